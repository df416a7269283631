//! Threads, archives and compression, as whole processes on generated data:
//! `cargo bench --bench dumps -- [--job=NAME] [--megabytes=N] [--rounds=3]`.
//!
//! The bzip2 job needs lbzip2, and peak memory needs GNU time. oxttl's parallel parser is this
//! program, started again.

mod common;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::{env, thread};

use rdfpush::Format;
use tempfile::NamedTempFile;

use crate::common::documents::generate;
use crate::common::process::quiet;
use crate::common::shell::{Contender, OURS, compare, size};
use crate::common::{BASE, Result, option};

fn generated(format: Format, size: usize) -> Result<NamedTempFile> {
    let mut file = NamedTempFile::with_suffix(format!(".{}", format.name()))?;
    let record = generate(format, 20_000).len() / 20_000;
    file.write_all(generate(format, size / record).as_bytes())?;
    Ok(file)
}

fn ours<'a>(name: &'a str, arguments: &str, file: &NamedTempFile) -> Contender<'a> {
    let path = file.path().display();
    (
        name,
        format!("exec \"$0\" {arguments} --base {BASE} {path}"),
    )
}

fn threads() -> Result {
    for format in [Format::RdfXml, Format::Turtle, Format::NTriples] {
        let file = generated(format, size(200)?)?;
        let one = ours("1 job", "convert --jobs 1", &file);
        let twice = (
            "1 job, twice at once",
            format!("({0}) & ({0}); wait", one.1),
        );
        let two = ours("2 jobs", "convert --jobs 2", &file);
        compare(&format!("convert, {format}"), &[one, two, twice])?;
        serial_share(&file)?;
    }
    Ok(())
}

/// The time of the two threads that no more cores can share, out of that of all. Linux tells it.
fn serial_share(file: &NamedTempFile) -> Result {
    let path = file.path().display().to_string();
    let mut child = quiet(&[OURS, "convert", "--jobs=2", "--base", BASE, &path]).spawn()?;
    let mut times = std::collections::BTreeMap::new();
    while child.try_wait()?.is_none() {
        for task in fs::read_dir(format!("/proc/{}/task", child.id()))
            .into_iter()
            .flatten()
            .flatten()
        {
            let schedule = fs::read_to_string(task.path().join("schedstat")).unwrap_or_default();
            let id = task.file_name().to_string_lossy().parse::<u64>()?;
            times.extend(
                schedule
                    .split(' ')
                    .next()
                    .and_then(|time| Some((id, time.parse::<f64>().ok()?))),
            );
        }
        thread::sleep(std::time::Duration::from_millis(5));
    }
    if let [main, feeder, _, ..] = times.values().collect::<Vec<_>>()[..] {
        let [main, feeder] = [main, feeder].map(|time| 100.0 * time / times.values().sum::<f64>());
        println!("  of the work, cutting and writing is {main:.0}%, and reading {feeder:.0}%");
    }
    Ok(())
}

fn oxttl_in_parallel(path: &str) -> Result {
    let parts = oxttl::NTriplesParser::new().split_file_for_parallel_parsing(path, 2)?;
    let count: usize = thread::scope(|scope| {
        let spawn = |part: oxttl::ntriples::ReaderNTriplesParser<_>| {
            scope.spawn(|| part.inspect(|triple| assert!(triple.is_ok())).count())
        };
        let threads: Vec<_> = parts.into_iter().map(spawn).collect();
        threads.into_iter().map(|t| t.join().unwrap()).sum()
    });
    println!("{count}");
    Ok(())
}

fn peers() -> Result {
    let file = generated(Format::NTriples, size(200)?)?;
    let (this, path) = (env::current_exe()?, file.path().display());
    let oxttl = (
        "oxttl, 2 threads",
        format!("exec {} --oxttl {path}", this.display()),
    );
    let [one, two] = [("1 job", "count --jobs 1"), ("2 jobs", "count --jobs 2")];
    compare(
        "count, N-Triples",
        &[oxttl, ours(one.0, one.1, &file), ours(two.0, two.1, &file)],
    )
    .map(drop)
}

fn bzip2() -> Result {
    let (plain, file) = (
        generated(Format::NTriples, size(74)?)?,
        NamedTempFile::new()?,
    );
    let mut encoder = bzip2::write::BzEncoder::new(&file, bzip2::Compression::best());
    std::io::copy(&mut File::open(&plain)?, &mut encoder)?;
    encoder.finish()?;
    let piped = format!(
        "lbzip2 -dc < {} | \"$0\" count --from ntriples",
        file.path().display()
    );
    let contenders = [
        ("lbzip2 and a pipe", piped),
        ours("rdfpush", "count --from ntriples", &file),
    ];
    compare("count, N-Triples in one stream of bzip2", &contenders).map(drop)
}

fn tar() -> Result {
    let (member, archive) = (generate(Format::RdfXml, 27), NamedTempFile::new()?);
    let count = size(1000)? / 10_000;
    let mut builder = tar::Builder::new(BufWriter::new(&archive));
    for number in 0..count {
        let mut header = tar::Header::new_gnu();
        header.set_size(member.len() as u64);
        builder.append_data(&mut header, format!("{number}.rdf"), member.as_bytes())?;
    }
    builder.into_inner()?.flush()?;
    let (head, rest) = member.split_at(member.find('\n').unwrap_or(0));
    let (body, tail) = rest.split_at(rest.rfind("</").unwrap_or(0));
    let whole = NamedTempFile::new()?;
    fs::write(&whole, [head, &body.repeat(count), tail].concat())?;
    let title = format!("convert, {count} files of {} bytes", member.len());
    let job = "convert --jobs 1";
    compare(
        &title,
        &[
            ours("as one file", job, &whole),
            ours("as a tar", job, &archive),
            ours("2 jobs", "convert --jobs 2", &archive),
        ],
    )
    .map(drop)
}

fn lines() -> Result {
    let file = generated(Format::NdJsonLd, size(1000)?)?;
    let [one, two] = [
        ("1 job", "convert --jobs 1"),
        ("2 jobs", "convert --jobs 2"),
    ];
    compare(
        "convert, JSON-LD lines",
        &[ours(one.0, one.1, &file), ours(two.0, two.1, &file)],
    )
    .map(drop)
}

fn main() -> Result {
    if let [_, flag, file] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--oxttl"
    {
        return oxttl_in_parallel(file);
    }
    let names = ["threads", "peers", "bzip2", "tar", "lines"];
    for (name, job) in names.into_iter().zip([threads, peers, bzip2, tar, lines]) {
        if option("job").is_none_or(|only| only == name) {
            job()?;
        }
    }
    Ok(())
}
