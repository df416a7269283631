//! The other parsers. Rio's lend their terms as ours do, and Oxigraph's allocate them.

use std::error::Error;
use std::hint::black_box;

use oxiri::Iri;
use oxrdfxml::RdfXmlParser;
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParser};
use quick_xml::events::Event;
use rdfpush::Format;
use rio_api::parser::{QuadsParser, TriplesParser};

use crate::Contender;
use crate::common::{BASE, Result};

/// The first is the baseline.
pub fn peers(format: Format) -> &'static [Contender] {
    match format {
        Format::RdfXml => &[
            Contender {
                name: "oxrdfxml",
                run: |_, bytes| oxrdfxml(RdfXmlParser::new(), bytes),
            },
            Contender {
                name: "oxrdfxml, unchecked",
                run: |_, bytes| oxrdfxml(RdfXmlParser::new().lenient(), bytes),
            },
            Contender {
                name: "rio_xml",
                run: rio,
            },
            Contender {
                name: "quick-xml",
                run: |_, bytes| xml_events(bytes),
            },
        ],
        #[cfg(feature = "jsonld")]
        Format::JsonLd | Format::NdJsonLd => &[
            Contender {
                name: "oxjsonld",
                run: |format, bytes| oxjsonld(oxjsonld::JsonLdParser::new(), format, bytes),
            },
            Contender {
                name: "oxjsonld, unchecked",
                run: |format, bytes| {
                    // It keeps the statements with faulty IRIs that JSON-LD drops, so its count is another.
                    oxjsonld(oxjsonld::JsonLdParser::new().lenient(), format, bytes).map(|_| None)
                },
            },
        ],
        _ => &[
            Contender {
                name: "oxttl",
                run: oxttl,
            },
            Contender {
                name: "oxttl, unchecked",
                run: oxttl_unchecked,
            },
            Contender {
                name: "rio_turtle",
                run: rio,
            },
        ],
    }
}

fn oxrdfxml(parser: RdfXmlParser, bytes: &[u8]) -> Result<Option<usize>> {
    count(parser.with_base_iri(BASE)?.for_slice(bytes))
}

#[cfg(feature = "jsonld")]
fn oxjsonld(parser: oxjsonld::JsonLdParser, format: Format, bytes: &[u8]) -> Result<Option<usize>> {
    let parser = parser.with_base_iri(BASE)?;
    if format == Format::JsonLd {
        return count(parser.for_slice(bytes));
    }
    let lines = bytes
        .split(|&byte| byte == b'\n')
        .filter(|line| !line.trim_ascii().is_empty());
    count(lines.flat_map(|line| parser.clone().for_slice(line)))
}

fn oxttl(format: Format, bytes: &[u8]) -> Result<Option<usize>> {
    match format {
        Format::NTriples => count(NTriplesParser::new().for_slice(bytes)),
        Format::NQuads => count(NQuadsParser::new().for_slice(bytes)),
        Format::Turtle => count(TurtleParser::new().with_base_iri(BASE)?.for_slice(bytes)),
        _ => count(TriGParser::new().with_base_iri(BASE)?.for_slice(bytes)),
    }
}

fn oxttl_unchecked(format: Format, bytes: &[u8]) -> Result<Option<usize>> {
    match format {
        Format::NTriples => count(NTriplesParser::new().lenient().for_slice(bytes)),
        Format::NQuads => count(NQuadsParser::new().lenient().for_slice(bytes)),
        Format::Turtle => count(
            TurtleParser::new()
                .lenient()
                .with_base_iri(BASE)?
                .for_slice(bytes),
        ),
        _ => count(
            TriGParser::new()
                .lenient()
                .with_base_iri(BASE)?
                .for_slice(bytes),
        ),
    }
}

fn rio(format: Format, bytes: &[u8]) -> Result<Option<usize>> {
    let base = Some(Iri::parse(BASE.to_owned())?);
    match format {
        Format::RdfXml => rio_triples(rio_xml::RdfXmlParser::new(bytes, base)),
        Format::NTriples => rio_triples(rio_turtle::NTriplesParser::new(bytes)),
        Format::NQuads => rio_quads(rio_turtle::NQuadsParser::new(bytes)),
        Format::Turtle => rio_triples(rio_turtle::TurtleParser::new(bytes, base)),
        _ => rio_quads(rio_turtle::TriGParser::new(bytes, base)),
    }
}

fn rio_triples<P: TriplesParser<Error: 'static>>(mut parser: P) -> Result<Option<usize>> {
    let mut count = 0;
    parser.parse_all(&mut |triple| {
        black_box(triple);
        count += 1;
        Ok::<(), P::Error>(())
    })?;
    Ok(Some(count))
}

fn rio_quads<P: QuadsParser<Error: 'static>>(mut parser: P) -> Result<Option<usize>> {
    let mut count = 0;
    parser.parse_all(&mut |quad| {
        black_box(quad);
        count += 1;
        Ok::<(), P::Error>(())
    })?;
    Ok(Some(count))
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
