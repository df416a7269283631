//! `rdfpush fmt` beside a round trip through rdflib, as whole processes:
//! `cargo bench --bench fmt -- [--megabytes=50] [--rounds=3] [--python=python3] [FILE...]`.
//!
//! The Python needs the packages in `benches/python/requirements.txt`.

mod common;

use std::fs;

use rdfpush::Format;
use tempfile::TempDir;

use crate::common::documents::{documents, grown};
use crate::common::shell::{compare, size};
use crate::common::{Result, in_earnest, option};

const ROUND_TRIP: &str =
    "import sys, rdflib; rdflib.Graph().parse(sys.argv[1]).serialize(sys.argv[2], \"turtle\")";

fn main() -> Result {
    let python = option("python").unwrap_or("python3".into());
    let folder = TempDir::new()?;
    let input = folder.path().join("input.ttl");
    let out = folder.path().display();
    // Each run gets a fresh copy, so that it has to replace the file.
    let ours = format!("cp {out}/input.ttl {out}/ours.ttl && exec \"$0\" fmt {out}/ours.ttl");
    let theirs = format!("exec {python} -c '{ROUND_TRIP}' {out}/input.ttl {out}/theirs.ttl");
    for document in documents(Format::Turtle)? {
        let untidy = [&document.bytes[..], b"\n\n"].concat();
        fs::write(&input, &untidy)?;
        let contenders = [("rdflib", theirs.clone()), ("rdfpush", ours.clone())];
        compare(&document.name, &contenders)?;
        let large = if in_earnest() { size(50)? } else { 0 };
        fs::write(&input, grown(Format::Turtle, &untidy, large)?)?;
        compare("The same, repeated, for its memory", &contenders[1..])?;
    }
    Ok(())
}
