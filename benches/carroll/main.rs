//! Carroll's experiment: `cargo bench --bench carroll -- [FILE...]`.
//!
//! The inverted driver runs against LALRPOP's ordinary pull parser, which gets its tokens from an
//! XML thread through a bounded channel. Both use the same XML layer, tables and actions. Those
//! are private to the library, so this program compiles its own copy of them.
#![allow(
    dead_code,
    unused_imports,
    reason = "only a part of the library is used"
)]

#[path = "../../src/common/mod.rs"]
mod common;
mod engine;
#[path = "../common/mod.rs"]
mod support;
mod syntax;

use std::hint::black_box;

use oxrdf::QuadRef;
use rdfpush::{Format, Parser};

use crate::common::code::Code;
use crate::common::error::{Error, Severity};
use crate::common::options::Limit;
use crate::common::sink::{Locator, Sink};
use crate::common::text::Position;
use crate::support::documents::{Document, documents};
use crate::support::table::Table;
use crate::support::{BASE, Result, in_earnest, race};
use crate::syntax::rdfxml;

const CHUNK: usize = 64 << 10;

/// The name of each run, and how many tokens cross the channel at a time.
const RUNS: [(&str, Option<usize>); 3] = [
    ("inverted", None),
    ("threads, 1", Some(1)),
    ("threads, 256", Some(256)),
];

fn count(document: &str, batch: Option<usize>) -> Result<usize> {
    let mut count = 0;
    let sink = |quad: QuadRef<'_>| {
        black_box(quad);
        count += 1;
    };
    if let Some(batch) = batch {
        rdfxml::parse_on_two_threads(document, batch, sink)?;
    } else {
        let mut parser = Parser::builder(Format::RdfXml)
            .base_iri(BASE)?
            .build_with_sink(sink);
        document
            .as_bytes()
            .chunks(CHUNK)
            .try_for_each(|chunk| parser.feed(chunk))?;
        parser.finish()?;
    }
    Ok(count)
}

fn main() -> Result {
    let mut rows = Vec::new();
    for Document { name, bytes } in documents(Format::RdfXml)? {
        let document = str::from_utf8(&bytes)?;
        let Ok(expected) = count(document, None) else {
            println!("{name} is faulty, and left out");
            continue;
        };
        let times = race(if in_earnest() { 25 } else { 1 }, RUNS.len(), |run| {
            assert_eq!(count(document, RUNS[run].1).unwrap(), expected, "{name}");
        });
        let speed = |time| Some(bytes.len() as f64 / 1e6 / time);
        rows.push((name, times.into_iter().map(speed).collect()));
    }
    let table = Table {
        title: "RDF/XML".into(),
        columns: RUNS.map(|(name, _)| name).into(),
        baseline: 0,
        rows,
    };
    table.print();
    Ok(())
}
