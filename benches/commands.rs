//! Whole processes side by side: `cargo bench --bench commands -- [--job=check] [--megabytes=30] [FILE...]`.
//!
//! Each document is repeated up to that size. The oxrdfio peer is this program, started again.
//! Other peers run if they are installed. Peak memory needs GNU time.

mod common;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::process::Stdio;
use std::{env, fs};

use oxrdfio::{RdfFormat, RdfParser, RdfSerializer};
use rdfpush::Format;

use crate::common::documents::{documents, grown};
use crate::common::process::{peak, quiet};
use crate::common::table::Table;
use crate::common::{BASE, Result, in_earnest, option, race};

const ROUNDS: usize = 5;

/// A name and a command line.
type Contender = (&'static str, Vec<String>);

/// Ours comes first, and the baseline second.
fn contenders(job: &str, format: Format, file: &str) -> Result<Vec<Contender>> {
    let this = env::current_exe()?.display().to_string();
    let syntax = format.name();
    let ours = env!("CARGO_BIN_EXE_rdfpush");
    let rapper_job = if job == "count" {
        "--count"
    } else {
        "--output=nquads"
    };
    let mut all = vec![
        (
            "rdfpush",
            vec![ours, job, "-j1", "--from", syntax, "--base", BASE, file],
        ),
        ("oxrdfio", vec![&this, "--oxrdfio", job, syntax, file]),
        (
            "rapper",
            vec!["rapper", "-q", rapper_job, "-i", syntax, file, BASE],
        ),
    ];
    if job == "check" {
        let mut count = all[0].1.clone();
        count[1] = "count";
        all = vec![all.swap_remove(0), ("rdfpush count", count)];
    } else if format == Format::JsonLd {
        all.truncate(2);
    } else if job == "convert" && format != Format::RdfXml {
        // `-b` writes in blocks, which is its fastest way.
        all.push((
            "serdi",
            vec!["serdi", "-b", "-i", syntax, "-o", "nquads", file, BASE],
        ));
    }
    let installed = |(_, line): &(&str, Vec<&str>)| {
        line[0] == this
            || quiet(&[line[0], "-v"])
                .stderr(Stdio::null())
                .status()
                .is_ok()
    };
    let owned = |(name, line): (_, Vec<&str>)| (name, line.into_iter().map(Into::into).collect());
    Ok(all.into_iter().filter(installed).map(owned).collect())
}

/// The same jobs, as a user of oxrdfio would write them.
fn oxrdfio(job: &str, syntax: &str, file: &str) -> Result {
    let format = match Format::from_name(syntax) {
        Some(Format::RdfXml) => RdfFormat::RdfXml,
        Some(Format::NTriples) => RdfFormat::NTriples,
        Some(Format::NQuads) => RdfFormat::NQuads,
        Some(Format::Turtle) => RdfFormat::Turtle,
        Some(Format::TriG) => RdfFormat::TriG,
        Some(Format::JsonLd) => RdfFormat::from_extension("jsonld").ok_or("no JSON-LD")?,
        _ => return Err("unknown syntax".into()),
    };
    let parser = RdfParser::from_format(format).with_base_iri(BASE)?;
    let mut quads = parser.for_reader(File::open(file)?);
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    if job == "count" {
        let count = quads.try_fold(0u64, |count, quad| quad.map(|_| count + 1))?;
        writeln!(out, "{count}")?;
    } else {
        let mut serializer = RdfSerializer::from_format(RdfFormat::NQuads).for_writer(&mut out);
        for quad in quads {
            serializer.serialize_quad(&quad?)?;
        }
        serializer.finish()?;
    }
    Ok(out.flush()?)
}

fn compare(job: &str, format: Format, size: usize) -> Result {
    let file = tempfile::NamedTempFile::new()?;
    let contenders = contenders(job, format, &file.path().display().to_string())?;
    let (mut rows, mut most) = (Vec::new(), None::<f64>);
    for document in documents(format)? {
        let bytes = grown(format, &document.bytes, size)?;
        fs::write(&file, &bytes)?;
        let mut reads = vec![true; contenders.len()];
        let rounds = option("rounds").map_or(Ok(ROUNDS), |rounds| rounds.parse())?;
        let times = race(rounds, contenders.len(), |index| {
            let status = quiet(&contenders[index].1).stderr(Stdio::null()).status();
            reads[index] &= status.is_ok_and(|status| status.success());
        });
        assert!(
            in_earnest() || !reads.contains(&false),
            "{job} {format}: {reads:?}"
        );
        most = peak(&contenders[0].1).map(|peak| most.map_or(peak, |most| most.max(peak)));
        let speed = |(time, read): (f64, bool)| read.then_some(bytes.len() as f64 / 1e6 / time);
        rows.push((
            document.name,
            times.into_iter().zip(reads).map(speed).collect(),
        ));
    }
    let table = Table {
        title: format!("{job}, {format}"),
        columns: contenders.iter().map(|(name, _)| *name).collect(),
        baseline: 1,
        rows,
    };
    table.print();
    if let Some(most) = most {
        println!("\nrdfpush peaks at {most:.1} MB");
    }
    Ok(())
}

fn main() -> Result {
    if let [_, flag, job, syntax, file] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--oxrdfio"
    {
        return oxrdfio(job, syntax, file);
    }
    let default = if in_earnest() { 30 } else { 0 };
    let megabytes = option("megabytes").map_or(Ok(default), |size| size.parse())?;
    // No other command reads a document a line.
    for &format in Format::ALL
        .iter()
        .filter(|&&format| format.is_writable() && format != Format::NdJsonLd)
    {
        for job in ["count", "convert", "check"] {
            if option("job").is_none_or(|only| only == job) {
                compare(job, format, megabytes * 1_000_000)?;
            }
        }
    }
    Ok(())
}
