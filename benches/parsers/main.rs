//! Speed beside other parsers, in one process:
//! `cargo bench --bench parsers -- [--plot=FILE.svg] [FILE...]`.

#[path = "../common/mod.rs"]
mod common;
mod peers;
mod plot;

use std::fs;
use std::hint::black_box;

use rdfpush::oxrdf::QuadRef;
use rdfpush::{Format, Parser, ParserBuilder};

use crate::common::documents::{Document, documents};
use crate::common::table::Table;
use crate::common::{BASE, Result, in_earnest, option, race};
use crate::peers::peers;

const ROUNDS: usize = 25;
const CHUNK: usize = 64 << 10;
/// About one network packet.
const SMALL_CHUNK: usize = 1500;

struct Contender {
    name: &'static str,
    /// Gives the number of statements, if that can be compared with ours.
    run: fn(Format, &[u8]) -> Result<Option<usize>>,
}

const OURS: &[Contender] = &[
    Contender {
        name: "sink",
        run: |format, bytes| borrowed(format, bytes, CHUNK),
    },
    Contender {
        name: "sink, 1500 B",
        run: |format, bytes| borrowed(format, bytes, SMALL_CHUNK),
    },
    Contender {
        name: "owned",
        run: owned,
    },
];

fn builder(format: Format) -> Result<ParserBuilder> {
    Ok(Parser::builder(format).base_iri(BASE)?)
}

fn borrowed(format: Format, bytes: &[u8], chunk_size: usize) -> Result<Option<usize>> {
    let mut count = 0;
    let mut parser = builder(format)?.build_with_sink(|quad: QuadRef<'_>| {
        black_box(quad);
        count += 1;
    });
    bytes
        .chunks(chunk_size)
        .try_for_each(|chunk| parser.feed(chunk))?;
    parser.finish()?;
    Ok(Some(count))
}

fn owned(format: Format, bytes: &[u8]) -> Result<Option<usize>> {
    let mut count = 0;
    let mut parser = builder(format)?.build();
    for chunk in bytes.chunks(CHUNK) {
        parser.feed(chunk)?;
        count += parser.triples().map(black_box).count();
    }
    parser.finish()?;
    Ok(Some(count + parser.triples().count()))
}

/// Each contender's speed in MB/s, or `None` where it refuses the document.
fn measure(format: Format, contenders: &[&Contender], document: &Document) -> Vec<Option<f64>> {
    let Document { name, bytes } = document;
    let mut agreed = None;
    let mut reads = Vec::new();
    for contender in contenders {
        let result = (contender.run)(format, bytes);
        match result {
            Ok(Some(count)) => {
                assert_eq!(
                    count,
                    *agreed.get_or_insert(count),
                    "{} on {name}",
                    contender.name
                );
            }
            Ok(None) => {}
            Err(ref error) => println!("`{}` refuses {name}: {error}", contender.name),
        }
        reads.push(result.is_ok());
    }
    let rounds = if in_earnest() { ROUNDS } else { 1 };
    let times = race(rounds, contenders.len(), |index| {
        black_box((contenders[index].run)(format, black_box(bytes)).ok());
    });
    let speed = |(time, read): (f64, bool)| read.then_some(bytes.len() as f64 / 1e6 / time);
    times.into_iter().zip(reads).map(speed).collect()
}

fn main() -> Result {
    let mut tables = Vec::new();
    for &format in Format::ALL.iter().filter(|format| format.is_writable()) {
        let contenders: Vec<_> = OURS.iter().chain(peers(format)).collect();
        let row = |document: &Document| {
            (
                document.name.clone(),
                measure(format, &contenders, document),
            )
        };
        let table = Table {
            title: format.to_string(),
            columns: contenders.iter().map(|contender| contender.name).collect(),
            baseline: OURS.len(),
            rows: documents(format)?.iter().map(row).collect(),
        };
        table.print();
        tables.push(table);
    }
    if let Some(path) = option("plot") {
        fs::write(path, plot::svg(&tables))?;
    }
    Ok(())
}
