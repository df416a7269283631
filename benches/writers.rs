//! Writing, as whole processes on one core: `cargo bench --bench writers -- [--megabytes=20] [FILE.ttl...]`.
//!
//! Each document is repeated up to that size, except for pretty output, which would drop the
//! repeats. The peers run if they are installed. Peak memory needs GNU time.

mod common;

use std::fs;
use std::process::Stdio;

use rdfpush::Format;

use crate::common::documents::{documents, grown};
use crate::common::process::{peak, quiet};
use crate::common::table::Table;
use crate::common::{BASE, Result, in_earnest, option, race};

const OURS: &str = env!("CARGO_BIN_EXE_rdfpush");

/// A name, and a command line in which `{}` is the file.
type Contender = (&'static str, Vec<&'static str>);

fn ours(name: &'static str, options: &[&'static str]) -> Contender {
    let line = [
        OURS,
        "convert",
        "-j1",
        "--from=turtle",
        "--base",
        BASE,
        "{}",
    ];
    (name, [&line, options].concat())
}

/// The first of the `contenders` is the baseline.
fn compare(title: &str, contenders: &[Contender], size: usize, shows_memory: bool) -> Result {
    let is_installed = |(_, line): &&Contender| {
        quiet(&[line[0], "-v"])
            .stderr(Stdio::null())
            .status()
            .is_ok()
    };
    let contenders: Vec<_> = contenders.iter().filter(is_installed).collect();
    let file = tempfile::NamedTempFile::new()?;
    let path = file.path().display().to_string();
    let fill = |line: &[&str]| line.iter().map(|word| word.replace("{}", &path)).collect();
    let lines: Vec<Vec<String>> = contenders.iter().map(|(_, line)| fill(line)).collect();
    let (mut rows, mut peaks) = (Vec::new(), Vec::new());
    for document in documents(Format::Turtle)? {
        let bytes = grown(Format::Turtle, &document.bytes, size)?;
        fs::write(&file, &bytes)?;
        let rounds = option("rounds").map_or(Ok(5), |rounds| rounds.parse())?;
        let times = race(rounds, lines.len(), |index| {
            let status = quiet(&lines[index]).status();
            assert!(status.is_ok_and(|s| s.success()), "{:?}", lines[index]);
        });
        for ((name, _), line) in contenders.iter().zip(&lines).filter(|_| shows_memory) {
            peaks.extend(
                peak(line).map(|mb| format!("{}: {name} peaks at {mb:.1} MB", document.name)),
            );
        }
        let speeds = times
            .iter()
            .map(|time| Some(bytes.len() as f64 / 1e6 / time));
        rows.push((document.name, speeds.collect()));
    }
    let table = Table {
        title: title.into(),
        columns: contenders.iter().map(|(name, _)| *name).collect(),
        baseline: 0,
        rows,
    };
    table.print();
    peaks.iter().for_each(|line| println!("{line}"));
    Ok(())
}

fn main() -> Result {
    let default = if in_earnest() { 20 } else { 0 };
    let size = 1_000_000 * option("megabytes").map_or(Ok(default), |size| size.parse())?;
    let serdi = vec!["serdi", "-b", "-i", "turtle", "-o", "turtle", "{}", BASE];
    let turtle = [("serdi", serdi), ours("rdfpush", &["--to=turtle"])];
    compare("Turtle to Turtle", &turtle, size, false)?;
    let syntaxes = [
        ours("N-Quads", &["--to=nquads"]),
        ours("RDF/XML", &["--to=rdfxml"]),
        ours("JSON-LD", &["--to=jsonld"]),
    ];
    compare("Turtle to others", &syntaxes, size, false)?;
    let rapper = vec!["rapper", "-q", "-i", "turtle", "-o", "turtle", "{}", BASE];
    let pretty = [
        ("rapper", rapper),
        ours("rdfpush", &["--to=turtle", "--pretty"]),
    ];
    compare("Pretty Turtle", &pretty, 0, true)
}
