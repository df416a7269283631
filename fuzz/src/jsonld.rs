//! JSON-LD, and what oxjsonld makes of it.

use oxjsonld::JsonLdParser;
use rdfpush::oxrdf::Quad;
use rdfpush::{Format, Parser, ProcessingMode, RdfDirection};

use crate::case::Case;
use crate::cost::is_in_proportion;
use crate::generator::jsonld::generate;
use crate::generator::{BASE, Choices};
use crate::support::{Outcome, Verdict, run, same_dataset};
use crate::{check_chunks, check_output};

const REMOTE: &[u8] = br#"{"@context":{"@vocab":"urn:v:","T":{"@context":"urn:c"},"id":"@id"}}"#;

/// Checks every property of arbitrary bytes. The last byte chooses the options of JSON-LD, and a
/// line feed leaves them as they are.
pub fn any_jsonld_bytes(data: &[u8]) {
    let Some((choice, data)) = data.split_last() else {
        return;
    };
    let choice = usize::from(choice ^ b'\n');
    let mut case = Case::new(Some(Format::JsonLd), data);
    case.builder = case
        .builder
        .streaming(choice & 1 == 1)
        .remote_context("urn:c", REMOTE);
    if choice & 2 != 0 {
        case.builder = case.builder.processing_mode(ProcessingMode::JsonLd10);
    }
    if let Some(&direction) = RdfDirection::ALL.get((choice >> 2 & 3).wrapping_sub(1)) {
        case.builder = case.builder.rdf_direction(direction);
    }
    check_output(&case);
    // A pause that gets no answer holds whatever the chunks bring, up to the limit.
    let mut parser = case.builder.clone().build();
    let pauses = case
        .document
        .iter()
        .any(|&byte| parser.feed(&[byte]).is_ok() && parser.needed_context().is_some());
    if !pauses {
        check_chunks(&case, data);
    }
    let strict = Parser::builder(Format::JsonLd).remote_context("urn:c", REMOTE);
    let default = run(&strict, [case.document]);
    case.check(streaming_agrees(
        &default,
        &run(&strict.streaming(true), [case.document]),
    ));
}

fn streaming_agrees(default: &Outcome, streamed: &Outcome) -> Verdict {
    match streamed.error {
        Some(_) => Ok(()),
        None if default.success()? == streamed.quads => Ok(()),
        None => Err(format!("streaming gives {:#?}", streamed.quads)),
    }
}

/// Checks a generated document.
pub fn any_jsonld_document(data: &[u8]) {
    let document = generate(&mut Choices::new(data));
    let builder = Parser::builder(Format::JsonLd).base_iri(BASE).unwrap();
    let ours = run(&builder, [document.as_bytes()]);
    let streamed = run(&builder.clone().streaming(true), [document.as_bytes()]);
    let verdict = ours.success().and_then(|quads| {
        is_in_proportion(&builder, document.as_bytes())?;
        streaming_agrees(&ours, &streamed)?;
        // Comparing datasets with many like blank nodes is slow.
        if quads.len() > 24 || oxjsonld_may_misread(&document) {
            return Ok(());
        }
        same_dataset(quads, &oxjsonld(&document)?)
    });
    if let Err(why) = verdict {
        panic!("{why}\nin {document}");
    }
}

/// oxjsonld refuses a node with an `@id` in a type map. And it keeps a type's context inside
/// `@reverse` and under a property with a context, where step 7 of Expansion reverts it, but reverts
/// it in an index map, where step 13.8.3 keeps it. A null entry, which step 13.10 drops, can make it
/// name the graph of an object that has only `@graph` besides.
fn oxjsonld_may_misread(document: &str) -> bool {
    let has = |key: &str| document.contains(&format!(r#""{key}": "#));
    let has_typed_context = document.contains(r#""T":{"#) && document.contains(r#""@type": "T""#);
    has("byType")
        || has("@graph") && document.contains(r#"": null"#)
        || has_typed_context && ["@reverse", "byIndex", "scoped"].into_iter().any(has)
}

fn oxjsonld(document: &str) -> Verdict<Vec<Quad>> {
    let parser = JsonLdParser::new().with_base_iri(BASE).unwrap();
    let quads: Result<_, _> = parser.for_slice(document).collect();
    quads.map_err(|error| format!("oxjsonld refuses it: {error}"))
}
