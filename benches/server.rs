//! The example server under load:
//! `cargo bench --features async --bench server -- [--corpus=FOLDER] [--costly=FOLDER]`.
//!
//! One thread takes every file of both folders at once, over loopback, while a timer ticks on it.
//! The folders may also be named by `RDFPUSH_CORPUS` and `RDFPUSH_COSTLY`. Small generated
//! documents stand in for one that is not named. Peak memory needs Linux.

mod common;
#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../examples/server.rs"]
mod example;

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rdfpush::oxrdf::QuadRef;
use rdfpush::{Format, ParserBuilder};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::{runtime, task, time};

use crate::common::documents::{format_of, generate};
use crate::common::table::print_row;
use crate::common::{Result, folder};

const TICK: Duration = Duration::from_millis(1);

/// The URLs of the contexts in the corpus, with the names of their files.
const CONTEXTS: [(&str, &str); 4] = [
    ("http://schema.org/", "schemaorg"),
    ("https://schema.org/", "schemaorg"),
    ("https://w3id.org/ro/crate/1.1/context", "ro-crate-1.1"),
    ("https://w3id.org/ro/crate/1.2/context", "ro-crate-1.2"),
];

/// The options of a port. All ports are served by the same thread.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    Plain,
    /// For RDF/XML inside other XML.
    Embedded,
    /// For costly documents, so that a fault does not end one early.
    Skipping,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Sound,
    Faulty,
    Costly,
}

#[derive(Clone)]
struct Upload {
    path: PathBuf,
    kind: Kind,
}

impl Upload {
    fn name(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .display()
            .to_string()
    }

    fn extension(&self) -> &str {
        self.path
            .extension()
            .unwrap_or_default()
            .to_str()
            .unwrap_or_default()
    }

    fn mode(&self) -> Mode {
        match self.extension() {
            _ if self.kind == Kind::Costly => Mode::Skipping,
            "svg" | "xmp" => Mode::Embedded,
            _ => Mode::Plain,
        }
    }

    fn format(&self) -> Option<Format> {
        match self.mode() {
            Mode::Embedded => Some(Format::RdfXml),
            _ => format_of(self.extension()),
        }
    }
}

/// The files that the corpus lists, each with its number of statements or its fault.
fn corpus_uploads(corpus: &Path) -> Result<Vec<Upload>> {
    let mut uploads = Vec::new();
    for row in fs::read_to_string(corpus.join("SOURCES.tsv"))?
        .lines()
        .skip(1)
    {
        let (name, rest) = row.split_once('\t').ok_or("a row has one column")?;
        let kind = if rest.starts_with("faulty") {
            Kind::Faulty
        } else {
            Kind::Sound
        };
        uploads.push(Upload {
            path: corpus.join(name),
            kind,
        });
    }
    Ok(uploads)
}

fn folder_uploads(folder: &Path, kind: Kind) -> Result<Vec<Upload>> {
    let mut uploads = Vec::new();
    for entry in fs::read_dir(folder)? {
        uploads.push(Upload {
            path: entry?.path(),
            kind,
        });
    }
    uploads.sort_by_key(Upload::name);
    Ok(uploads)
}

fn generated_sound(folder: &Path) -> Result<Vec<Upload>> {
    for &format in Format::ALL.iter().filter(|format| format.is_writable()) {
        let name = format!("generated.{}", format.file_extension());
        fs::write(folder.join(name), generate(format, 50))?;
    }
    folder_uploads(folder, Kind::Sound)
}

/// One document that is read in a burst, and one whose output is over the limit.
fn generated_costly(folder: &Path) -> Result<Vec<Upload>> {
    let burst = format!(r#"{{"@type": [{}"urn:A"]}}"#, r#""urn:A","#.repeat(2000));
    fs::write(folder.join("burst.jsonld"), burst)?;
    let (subject, objects) = ("s".repeat(200_000), "1,".repeat(2000));
    fs::write(
        folder.join("long-subject.ttl"),
        format!("<urn:{subject}> a {objects}1 ."),
    )?;
    folder_uploads(folder, Kind::Costly)
}

/// The example's options, in `mode` and with the contexts of the corpus.
fn builder(format: Option<Format>, mode: Mode, corpus: Option<&Path>) -> Result<ParserBuilder> {
    let mut builder = example::builder(format)
        .embedded(mode == Mode::Embedded)
        .skip_errors(mode == Mode::Skipping);
    let may_need_contexts = format.is_none_or(|format| {
        matches!(
            format,
            Format::JsonLd | Format::NdJsonLd | Format::Html | Format::RdfaXml
        )
    });
    if let Some(corpus) = corpus.filter(|_| may_need_contexts) {
        for (url, name) in CONTEXTS {
            let document = fs::read(corpus.join(format!("jsonld/contexts/{name}.jsonld")))?;
            builder = builder.remote_context(url, &document);
        }
    }
    Ok(builder)
}

/// Starts the example on a port of its own, with one builder for each format that it will get.
async fn listen(mode: Mode, uploads: &[Upload], corpus: Option<&Path>) -> Result<SocketAddr> {
    let mut builders = HashMap::new();
    for upload in uploads.iter().filter(|upload| upload.mode() == mode) {
        builders.insert(upload.format(), builder(upload.format(), mode, corpus)?);
    }
    let builders = Arc::new(builders);
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    task::spawn(example::serve_with(listener, move |format| {
        builders[&format].clone()
    }));
    Ok(address)
}

struct Answer {
    is_ok: bool,
    text: String,
    /// The time from connecting to the end of the answer.
    time: Duration,
}

/// Sends the file a block at a time, so that the clients add little to the peak memory.
async fn post(address: SocketAddr, upload: Upload) -> io::Result<Answer> {
    let start = Instant::now();
    let mut file = File::open(&upload.path)?;
    let mut socket = TcpStream::connect(address).await?;
    let head = format!(
        "POST / HTTP/1.1\r\nContent-Type: {}\r\nContent-Length: {}\r\n\r\n",
        upload.format().map_or("text/plain", Format::media_type),
        file.metadata()?.len()
    );
    socket.write_all(head.as_bytes()).await?;
    let mut block = vec![0; 16 << 10];
    while let length @ 1.. = file.read(&mut block)? {
        socket.write_all(&block[..length]).await?;
    }
    let mut response = String::new();
    socket.read_to_string(&mut response).await?;
    let (head, text) = response.split_once("\r\n\r\n").unwrap_or_default();
    Ok(Answer {
        is_ok: head.starts_with("HTTP/1.1 200"),
        text: text.trim_end().into(),
        time: start.elapsed(),
    })
}

/// Posts everything at once. The clients share a thread, which leaves a core to the server.
fn post_all(ports: &HashMap<Mode, SocketAddr>, uploads: Vec<Upload>) -> io::Result<Vec<Answer>> {
    let runtime = runtime::Builder::new_current_thread().enable_io().build()?;
    let mut clients = Vec::new();
    for upload in uploads {
        clients.push(runtime.spawn(post(ports[&upload.mode()], upload)));
    }
    clients
        .into_iter()
        .map(|client| runtime.block_on(client)?)
        .collect()
}

/// How late each tick of a timer is, in rising order.
async fn delays(is_over: Arc<AtomicBool>) -> Vec<Duration> {
    let mut delays = Vec::new();
    loop {
        let due = time::Instant::now() + TICK;
        time::sleep_until(due).await;
        delays.push(due.elapsed());
        if is_over.load(Ordering::Relaxed) {
            delays.sort();
            return delays;
        }
    }
}

/// The peak resident memory of this process so far, in MB.
fn own_peak() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmHWM:")?;
    let kibibytes: f64 = rest.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

/// Serves `uploads`, and prints what that took.
async fn measure(uploads: &[Upload], corpus: Option<&Path>) -> Result<Vec<Answer>> {
    let mut ports = HashMap::new();
    for mode in [Mode::Plain, Mode::Embedded, Mode::Skipping] {
        ports.insert(mode, listen(mode, uploads, corpus).await?);
    }
    let is_over = Arc::new(AtomicBool::new(false));
    // As a task, the timer waits for its turn behind the uploads.
    let timer = task::spawn(delays(is_over.clone()));
    let start = Instant::now();
    let to_post = uploads.to_vec();
    let answers = task::spawn_blocking(move || post_all(&ports, to_post)).await??;
    let time = start.elapsed();
    is_over.store(true, Ordering::Relaxed);
    let delays = timer.await?;

    let mut bytes = 0;
    for upload in uploads {
        bytes += fs::metadata(&upload.path)?.len();
    }
    let megabytes = bytes as f64 / 1e6;
    println!(
        "\n{} uploads of {megabytes:.1} MB in all take {time:.2?}",
        uploads.len()
    );
    let (median, greatest) = (delays[delays.len() / 2], delays[delays.len() - 1]);
    println!("A timer is late by at most {greatest:.1?}, and by {median:.1?} in the median");
    if let Some(peak) = own_peak() {
        println!("The server and its clients peak at {peak:.1} MB");
    }
    Ok(answers)
}

/// What the server should say, as a plain `feed` of the whole file has it.
fn expected_text(upload: &Upload, corpus: Option<&Path>) -> Result<String> {
    let mut count = 0u64;
    let mut parser = builder(upload.format(), upload.mode(), corpus)?
        .build_with_sink(|_: QuadRef<'_>| count += 1);
    let fed = parser.feed(&fs::read(&upload.path)?);
    Ok(match fed.and_then(|()| parser.finish()) {
        Ok(()) => count.to_string(),
        Err(error) => error.reworded("", |_| None).to_string(),
    })
}

fn check(uploads: &[Upload], answers: &[Answer], corpus: Option<&Path>) -> Result {
    let mut wrong = 0;
    for (upload, answer) in uploads.iter().zip(answers) {
        let is_fitting = match upload.kind {
            Kind::Sound => answer.is_ok,
            Kind::Faulty => !answer.is_ok,
            Kind::Costly => answer.is_ok || answer.text.contains("error[limit-exceeded]"),
        };
        let expected = expected_text(upload, corpus)?;
        if !is_fitting || answer.text != expected.trim_end() {
            wrong += 1;
            let name = upload.name();
            println!(
                "\n{name} gets {:?}, and `feed` gives {expected:?}",
                answer.text
            );
        }
    }
    if wrong > 0 {
        return Err(format!("{wrong} answers are wrong").into());
    }
    println!(
        "\nAll {} answers are those of a plain `feed`",
        answers.len()
    );
    Ok(())
}

fn print_costly(uploads: &[Upload], answers: &[Answer]) {
    println!();
    print_row(
        "Costly document",
        ["Statements", "Answered in"].map(String::from).into_iter(),
    );
    print_row("---", ["--:"; 2].map(String::from).into_iter());
    for (upload, answer) in uploads.iter().zip(answers) {
        if upload.kind == Kind::Costly {
            let result = if answer.is_ok {
                &answer.text
            } else {
                "refused"
            };
            let cells = [result.to_owned(), format!("{:.2?}", answer.time)];
            print_row(&upload.name(), cells.into_iter());
        }
    }
}

fn main() -> Result {
    let (sound, costly) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let corpus = folder("corpus", "RDFPUSH_CORPUS");
    let corpus = corpus.as_deref();
    let mut uploads = match folder("costly", "RDFPUSH_COSTLY") {
        Some(folder) => folder_uploads(&folder, Kind::Costly)?,
        None => generated_costly(costly.path())?,
    };
    uploads.extend(match corpus {
        Some(corpus) => corpus_uploads(corpus)?,
        None => generated_sound(sound.path())?,
    });
    let runtime = runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let answers = runtime.block_on(measure(&uploads, corpus))?;
    print_costly(&uploads, &answers);
    // This comes last, since whole files would add to the peak memory.
    check(&uploads, &answers, corpus)
}
