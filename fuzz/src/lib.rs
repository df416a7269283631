//! The properties that the fuzz targets check, for any [`Format`]. Each panics if it is broken.

// Shared with the tests, which use the rest of each.
#[path = "../../tests/support/formatting.rs"]
mod formatting;
#[allow(dead_code)]
#[path = "../../tests/library/generator/mod.rs"]
mod generator;
#[path = "../../tests/support/jobs.rs"]
mod jobs;
#[path = "../../tests/support/round_trip.rs"]
mod round_trip;
#[path = "../../tests/support/stability.rs"]
mod stability;
#[allow(dead_code, unused_imports)]
#[path = "../../tests/support/mod.rs"]
mod support;
#[allow(dead_code)]
#[path = "../../tests/support/unparsing.rs"]
mod unparsing;

mod annotated;
mod case;
mod cost;
mod html;
mod jsonld;
mod pauses;
mod query;
mod rdfxml;
mod split;
mod turtle;

use oxttl::NQuadsParser;
use rdfpush::oxrdf::Quad;
use rdfpush::{Format, Parser};

pub use annotated::{any_grammar, any_grammar_input, any_grammar_round_trip};
use case::Case;
use cost::is_in_proportion;
use generator::{BASE, Choices};
pub use html::{any_page, microdata_page};
pub use jsonld::{any_jsonld_bytes, any_jsonld_document};
pub use pauses::pauses_change_nothing;
pub use query::any_query;
pub use split::split_changes_nothing;
use support::{Verdict, run, same_dataset};
pub use turtle::{any_formatted_document, any_turtle_bytes, any_turtle_document};

/// Any bytes, in any mode, parse without a panic, and an independent parser reads the same
/// statements back from our N-Quads. Output and work are in proportion to the limits.
pub fn output_parses_back(format: impl Into<Option<Format>>, data: &[u8]) {
    check_output(&Case::new(format.into(), data));
}

fn check_output(case: &Case<'_>) {
    case.check(is_in_proportion(&case.builder, case.document));
    let outcome = run(&case.builder, [case.document]);
    if !case.checks_terms {
        return;
    }
    let mut written = Vec::new();
    let mut writer =
        rdfpush::Writer::builder(rdfpush::Format::NQuads).build_with_output(&mut written);
    for quad in &outcome.quads {
        writer.write(quad.as_ref()).unwrap();
    }
    writer.flush().unwrap();

    // Lenient mode keeps terms that fit the N-Quads grammar but fail their RFCs.
    let parser = if case.lenient {
        NQuadsParser::new().lenient()
    } else {
        NQuadsParser::new()
    };
    let read: Result<Vec<_>, _> = parser.for_slice(&written).collect();
    let written = String::from_utf8_lossy(&written);
    case.check(match read {
        Ok(quads) if quads == outcome.quads => Ok(()),
        Ok(quads) => Err(format!("{written}is read back as {quads:#?}")),
        Err(error) => Err(format!("{written}is refused: {error}")),
    });
}

/// Statements, positions, prefixes, diagnostics and the error do not depend on where chunks end.
pub fn chunks_change_nothing(format: impl Into<Option<Format>>, data: &[u8]) {
    let case = Case::new(format.into(), data);
    case.check(is_in_proportion(&case.builder, case.document));
    check_chunks(&case, data);
}

fn check_chunks(case: &Case<'_>, data: &[u8]) {
    let whole = run(&case.builder, [case.document]);
    // Every byte has a say in the sizes, so that a mutation moves the cuts too.
    let sum: usize = data.iter().map(|&byte| usize::from(byte)).sum();
    for size in [1, 2 + sum % 15, 1 + sum % (data.len() + 1)] {
        let verdict = whole.same_as(&run(&case.builder, case.document.chunks(size)));
        case.check(verdict.map_err(|why| format!("whole, then in chunks of {size}: {why}")));
    }
}

/// A generated document gives the graph it was made from, in the modes for faulty input too.
/// So does a peer, unless the document has something that the peer is known to misread.
pub fn document_gives_its_graph(format: Format, data: &[u8]) {
    let sample = match format {
        Format::RdfXml => rdfxml::sample(&mut Choices::new(data)),
        _ if generator::turtle::FORMATS.contains(&format) => {
            turtle::sample(format, &mut Choices::new(data))
        }
        _ => panic!("there is no generator for {format}"),
    };
    let builder = Parser::builder(format).base_iri(BASE).unwrap();
    let strict = run(&builder, [&sample.document[..]]);
    let check = |who: &str, verdict: Verdict| {
        if let Err(why) = verdict {
            let document = String::from_utf8_lossy(&sample.document);
            panic!("{who}: {why}\nin {document:?}");
        }
    };
    check("rdfpush", strict.gives(&sample.quads));
    check(
        "under small limits",
        is_in_proportion(&builder, &sample.document),
    );
    let tolerant = builder.lenient(true).skip_errors(true);
    check(
        "lenient and skipping",
        strict.same_as(&run(&tolerant, [&sample.document[..]])),
    );
    if let Some(peer) = &sample.peer {
        let quads = peer.as_ref().map_err(String::clone);
        check(
            "the peer",
            quads.and_then(|quads| same_dataset(quads, &strict.quads)),
        );
    }
}

/// A generated dataset reads back from each syntax, and prettifying pretty output changes nothing.
pub fn dataset_reads_back(data: &[u8]) {
    let sample = generator::dataset::sample(&mut Choices::new(data));
    if let Err(why) = round_trip::round_trip(&sample) {
        panic!("{why}\nfrom {sample:?}");
    }
}

/// The order, the repeats and the labels of a generated dataset change nothing that is written of it.
pub fn text_is_stable(data: &[u8]) {
    let choices = &mut Choices::new(data);
    let lines = generator::alike::dataset(choices, 12);
    let disguised = generator::alike::disguise(choices, &lines);
    if let Err(why) =
        stability::look_the_same(&stability::quads(&lines), &stability::quads(&disguised))
    {
        panic!("{why}\nfrom {lines:#?}");
    }
}

/// A valid document, to be read against [`BASE`].
struct Sample {
    document: Vec<u8>,
    quads: Vec<Quad>,
    /// What another parser reads, if it can be trusted with this document.
    peer: Option<Verdict<Vec<Quad>>>,
}
