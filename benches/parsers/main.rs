//! Speed beside other parsers, in one process:
//! `cargo bench --bench parsers -- [--plot=FILE.svg] [FILE...]`.

#[path = "../common/mod.rs"]
mod common;
mod plot;

use std::error::Error;
use std::fs;
use std::hint::black_box;

use oxrdfxml::RdfXmlParser;
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParser};
use quick_xml::events::Event;
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Format, Parser, ParserBuilder};

use crate::common::documents::{Document, documents};
use crate::common::table::Table;
use crate::common::{BASE, Result, in_earnest, option, race};

const ROUNDS: usize = 25;
const CHUNK: usize = 64 << 10;
/// About one network packet.
const SMALL_CHUNK: usize = 1500;

struct Contender {
    name: &'static str,
    /// Gives the number of statements, unless it reads at a lower level.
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

/// The first is the baseline.
fn peers(format: Format) -> &'static [Contender] {
    match format {
        Format::RdfXml => &[
            Contender {
                name: "oxrdfxml",
                run: |_, bytes| count(RdfXmlParser::new().with_base_iri(BASE)?.for_slice(bytes)),
            },
            Contender {
                name: "oxrdfxml, unchecked",
                run: |_, bytes| {
                    count(
                        RdfXmlParser::new()
                            .lenient()
                            .with_base_iri(BASE)?
                            .for_slice(bytes),
                    )
                },
            },
            Contender {
                name: "quick-xml",
                run: |_, bytes| xml_events(bytes),
            },
        ],
        #[cfg(feature = "jsonld")]
        Format::JsonLd => &[Contender {
            name: "oxjsonld",
            run: |_, bytes| {
                count(
                    oxjsonld::JsonLdParser::new()
                        .with_base_iri(BASE)?
                        .for_slice(bytes),
                )
            },
        }],
        #[cfg(feature = "jsonld")]
        Format::NdJsonLd => &[Contender {
            name: "oxjsonld",
            run: |_, bytes| {
                let parser = oxjsonld::JsonLdParser::new().with_base_iri(BASE)?;
                let lines = bytes
                    .split(|&byte| byte == b'\n')
                    .filter(|line| !line.trim_ascii().is_empty());
                count(lines.flat_map(|line| parser.clone().for_slice(line)))
            },
        }],
        _ => &[Contender {
            name: "oxttl",
            run: oxttl,
        }],
    }
}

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

fn oxttl(format: Format, bytes: &[u8]) -> Result<Option<usize>> {
    match format {
        Format::NTriples => count(NTriplesParser::new().for_slice(bytes)),
        Format::NQuads => count(NQuadsParser::new().for_slice(bytes)),
        Format::Turtle => count(TurtleParser::new().with_base_iri(BASE)?.for_slice(bytes)),
        _ => count(TriGParser::new().with_base_iri(BASE)?.for_slice(bytes)),
    }
}

fn count<T, E: Error + 'static>(
    mut statements: impl Iterator<Item = std::result::Result<T, E>>,
) -> Result<Option<usize>> {
    let count = statements.try_fold(0, |count, statement| {
        black_box(statement).map(|_| count + 1)
    })?;
    Ok(Some(count))
}

fn xml_events(bytes: &[u8]) -> Result<Option<usize>> {
    let mut reader = quick_xml::Reader::from_reader(bytes);
    while !matches!(black_box(reader.read_event()?), Event::Eof) {}
    Ok(None)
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
