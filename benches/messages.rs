//! Messages of about 500 bytes, each parsed apart: `cargo bench --bench messages -- [--corpus=FOLDER]`.
//!
//! The JSON-LD names schema.org, whose context comes from the corpus, which `RDFPUSH_CORPUS` may
//! name too. Without one, a small context stands in. Every contender has the context in memory, and
//! keeps its options from one message to the next. The command is timed on such messages too.

mod common;

use std::fs;
use std::hint::black_box;
use std::process::Stdio;
use std::sync::Arc;

use oxrdfio::{LoadedDocument, RdfFormat, RdfParser};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Format, Parser, ParserBuilder};

use crate::common::process::quiet;
use crate::common::table::print_row;
use crate::common::{BASE, Result, folder, in_earnest, race};

const ROUNDS: usize = 15;
const SCHEMA_ORG: &str = "https://schema.org/";
const SMALL_CONTEXT: &str =
    r#"{"@context": {"@vocab": "http://schema.org/", "url": {"@type": "@id"}}}"#;

// `%` stands for the message's number.
const RDF_XML: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="http://schema.org/">
  <s:Product rdf:about="http://example.org/products/%">
    <s:name xml:lang="en">Copper kettle %</s:name>
    <s:sku>KT-%</s:sku>
    <s:url rdf:resource="http://example.org/shop/kettles/%"/>
    <s:offers>
      <s:Offer>
        <s:price>%.50</s:price>
        <s:priceCurrency>EUR</s:priceCurrency>
      </s:Offer>
    </s:offers>
  </s:Product>
</rdf:RDF>
"#;
const TURTLE: &str = r#"@prefix s: <http://schema.org/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

<http://example.org/products/%> a s:Product ;
    s:name "Copper kettle %"@en ;
    s:description "A kettle of two litres, with a whistle and a handle of beech." ;
    s:sku "KT-%" ;
    s:url <http://example.org/shop/kettles/%> ;
    s:releaseDate "2024-05-17"^^xsd:date ;
    s:offers [
        a s:Offer ;
        s:price %.50 ;
        s:priceCurrency "EUR"
    ] .
"#;
const JSON_LD: &str = r#"{
  "@context": "https://schema.org/",
  "@id": "http://example.org/products/%",
  "@type": "Product",
  "name": "Copper kettle %",
  "description": "A kettle of two litres, with a whistle and a handle of beech.",
  "sku": "KT-%",
  "url": "http://example.org/shop/kettles/%",
  "releaseDate": "2024-05-17",
  "brand": {"@type": "Brand", "name": "Example Metalworks"},
  "offers": {
    "@type": "Offer",
    "price": "%.50",
    "priceCurrency": "EUR"
  }
}
"#;

fn messages(template: &str, count: usize) -> Vec<String> {
    let count = if in_earnest() { count } else { 3 };
    (0..count)
        .map(|number| template.replace('%', &number.to_string()))
        .collect()
}

fn rounds() -> usize {
    if in_earnest() { ROUNDS } else { 1 }
}

/// Messages in one syntax, and all that is made once to read them.
struct Job {
    messages: Vec<String>,
    ours: ParserBuilder,
    peer: RdfParser,
    context: Option<Arc<[u8]>>,
}

struct Contender {
    name: &'static str,
    /// Gives the number of statements in all messages.
    run: fn(&Job) -> Result<usize>,
}

/// The first is the baseline.
const CONTENDERS: [Contender; 5] = [
    Contender {
        name: "oxrdfio",
        run: oxrdfio,
    },
    Contender {
        name: "fresh, sink",
        run: fresh_sink,
    },
    Contender {
        name: "reset, sink",
        run: reset_sink,
    },
    Contender {
        name: "fresh, owned",
        run: fresh_owned,
    },
    Contender {
        name: "reset, owned",
        run: reset_owned,
    },
];

fn oxrdfio(job: &Job) -> Result<usize> {
    let mut count = 0;
    for message in &job.messages {
        let mut quads = job.peer.clone().for_slice(message);
        if let Some(context) = job.context.clone() {
            quads = quads.with_document_loader(move |url| {
                Ok(LoadedDocument {
                    url: url.into(),
                    content: context.to_vec(),
                    format: RdfFormat::from_extension("jsonld").ok_or("no JSON-LD")?,
                })
            });
        }
        for quad in quads {
            black_box(quad?);
            count += 1;
        }
    }
    Ok(count)
}

fn counter(count: &mut usize) -> impl FnMut(QuadRef<'_>) {
    move |quad| {
        black_box(quad);
        *count += 1;
    }
}

fn fresh_sink(job: &Job) -> Result<usize> {
    let mut count = 0;
    for message in &job.messages {
        let mut parser = job.ours.clone().build_with_sink(counter(&mut count));
        parser.feed(message.as_bytes())?;
        parser.finish()?;
    }
    Ok(count)
}

fn reset_sink(job: &Job) -> Result<usize> {
    let mut count = 0;
    let mut parser = job.ours.clone().build_with_sink(counter(&mut count));
    for message in &job.messages {
        parser.feed(message.as_bytes())?;
        parser.finish()?;
        parser.reset();
    }
    drop(parser);
    Ok(count)
}

fn fresh_owned(job: &Job) -> Result<usize> {
    let mut count = 0;
    for message in &job.messages {
        let mut parser = job.ours.clone().build();
        parser.feed(message.as_bytes())?;
        parser.finish()?;
        count += parser.quads().map(black_box).count();
    }
    Ok(count)
}

fn reset_owned(job: &Job) -> Result<usize> {
    let mut count = 0;
    let mut parser = job.ours.clone().build();
    for message in &job.messages {
        parser.feed(message.as_bytes())?;
        parser.finish()?;
        count += parser.quads().map(black_box).count();
        parser.reset();
    }
    Ok(count)
}

fn compare(format: Format, messages: Vec<String>, context: Option<&[u8]>) -> Result {
    let peer = RdfFormat::from_extension(format.file_extension()).ok_or("unknown syntax")?;
    let mut job = Job {
        messages,
        ours: Parser::builder(format).base_iri(BASE)?,
        peer: RdfParser::from_format(peer).with_base_iri(BASE)?,
        context: context.map(Arc::from),
    };
    if let Some(context) = context {
        job.ours = job.ours.remote_context(SCHEMA_ORG, context);
    }
    let expected = oxrdfio(&job)?;
    assert!(expected > job.messages.len(), "{format}");
    let times = race(rounds(), CONTENDERS.len(), |index| {
        let Contender { name, run } = CONTENDERS[index];
        let count = run(black_box(&job)).map_err(|error| error.to_string());
        assert_eq!(count, Ok(expected), "{name} on {format}");
    });
    let count = job.messages.len();
    let cell = |time: &f64| format!("{:.1} ({:.2})", time * 1e6 / count as f64, times[0] / time);
    let size = job.messages.concat().len() / count;
    print_row(&format!("{format}, {size} bytes"), times.iter().map(cell));
    Ok(())
}

/// Times the command on a folder of small files, and on the same records in one file of lines.
fn compare_files_with_lines(context: &[u8]) -> Result {
    let root = tempfile::tempdir()?;
    let path = |name: &str| root.path().join(name).display().to_string();
    fs::write(path("context.jsonld"), context)?;
    fs::create_dir(path("files"))?;
    let messages = messages(JSON_LD, 1000);
    let mut lines = String::new();
    for (number, message) in messages.iter().enumerate() {
        fs::write(path(&format!("files/{number}.jsonld")), message)?;
        lines += &message.replace('\n', " ");
        lines.push('\n');
    }
    fs::write(path("lines"), lines)?;

    println!("\nThe command on {} records: ms\n", messages.len());
    print_row(
        "Command",
        ["files", "lines", "files / lines"]
            .map(String::from)
            .into_iter(),
    );
    print_row("---", ["--:"; 3].map(String::from).into_iter());
    let map = format!("--map={SCHEMA_ORG}={}", path("context.jsonld"));
    let inputs = [
        vec![path("files")],
        vec!["--from=ndjsonld".into(), path("lines")],
    ];
    let run = |job: &[&str], input: &[String], stdout: Stdio| {
        let mut command = quiet(&[env!("CARGO_BIN_EXE_rdfpush")]);
        let output = command
            .args(job)
            .arg(&map)
            .args(input)
            .stdout(stdout)
            .output();
        let output = output.expect("the command starts");
        assert!(output.status.success(), "{}", output.stderr.escape_ascii());
        output.stdout
    };
    let [in_files, in_lines] = inputs.each_ref().map(|input| {
        let nquads = run(&["convert", "--to=nquads"], input, Stdio::piped());
        nquads.iter().filter(|&&byte| byte == b'\n').count()
    });
    assert!(in_files > messages.len());
    assert_eq!(in_files, in_lines);
    for job in [
        &["count"][..],
        &["count", "-j1"],
        &["convert"],
        &["convert", "-j1"],
    ] {
        let times = race(rounds(), inputs.len(), |index| {
            run(job, &inputs[index], Stdio::null());
        });
        let cells = [times[0] * 1e3, times[1] * 1e3, times[0] / times[1]];
        print_row(
            &job.join(" "),
            cells.iter().map(|cell| format!("{cell:.1}")),
        );
    }
    Ok(())
}

fn main() -> Result {
    let context = match folder("corpus", "RDFPUSH_CORPUS") {
        Some(corpus) => fs::read(corpus.join("jsonld/contexts/schemaorg.jsonld"))?,
        None => {
            println!("There is no corpus, so a small context stands in for that of schema.org.");
            SMALL_CONTEXT.into()
        }
    };
    println!("\nMicroseconds for a message (times as fast as oxrdfio)\n");
    print_row(
        "Messages",
        CONTENDERS.iter().map(|contender| contender.name.into()),
    );
    print_row("---", CONTENDERS.iter().map(|_| "--:".into()));
    compare(Format::RdfXml, messages(RDF_XML, 1000), None)?;
    compare(Format::Turtle, messages(TURTLE, 1000), None)?;
    // oxrdfio takes milliseconds for each of these.
    compare(Format::JsonLd, messages(JSON_LD, 50), Some(&context))?;
    compare_files_with_lines(&context)
}
