//! The W3C's `toRdf` and `stream-toRdf` manifests, and the corpus's JSON-LD.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use rdfpush::{Format, Parser, ParserBuilder, ProcessingMode, RdfDirection};
use serde_json::Value;

use crate::support::{Outcome, Verdict, assert_all, run, run_loading, same_dataset};
use crate::{files, folder, read, read_text};

/// These put a type with no context of its own after other keys, and expect an error. The note
/// asks only types with a context to come first, so they must be read.
const CONTRADICT_THE_NOTE: &[&str] = &["#tse08", "#tse09"];

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn to_rdf() {
    run_manifest("json-ld-api/tests/toRdf-manifest.jsonld", false, (467, 12));
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn stream_to_rdf() {
    run_manifest(
        "json-ld-streaming/tests/stream-toRdf-manifest.jsonld",
        true,
        (483, 12),
    );
}

/// `counts` are those of all entries, and of those that are left out.
fn run_manifest(path: &str, streaming: bool, counts: (usize, usize)) {
    let manifest: Value = serde_json::from_slice(&read(&folder("RDFPUSH_W3C").join(path))).unwrap();
    let site = manifest["baseIri"].as_str().unwrap();
    let entries = manifest["sequence"].as_array().unwrap();
    let (left_out, kept): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| is_left_out(entry));
    assert_all(kept.iter().map(|entry| {
        (
            format!("{} {}", entry["@id"], entry["name"]),
            check(entry, site, streaming),
        )
    }));
    assert_eq!((entries.len(), left_out.len()), counts);
}

fn is_left_out(entry: &Value) -> bool {
    entry["option"]["specVersion"] == "json-ld-1.0"
        || entry["option"]["produceGeneralizedRdf"] == true
}

/// The files that hold the result of a `toRdf` entry.
pub fn results() -> Vec<PathBuf> {
    let tests = folder("RDFPUSH_W3C").join("json-ld-api/tests");
    let manifest: Value =
        serde_json::from_slice(&read(&tests.join("toRdf-manifest.jsonld"))).unwrap();
    manifest["sequence"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|entry| !is_left_out(entry))
        .filter_map(|entry| Some(tests.join(entry["expect"].as_str()?)))
        .collect()
}

fn local(url: &str) -> Option<PathBuf> {
    Some(folder("RDFPUSH_W3C").join(url.strip_prefix("https://w3c.github.io/")?))
}

fn check(entry: &Value, site: &str, streaming: bool) -> Verdict {
    let url = |value: &Value| Some(format!("{site}{}", value.as_str()?));
    let file = |value: &Value| Some(read(&local(&url(value)?)?));
    let option = &entry["option"];
    let base = option["base"]
        .as_str()
        .map(Into::into)
        .or(url(&entry["input"]))
        .unwrap();
    let mut builder = Parser::builder(Format::JsonLd)
        .streaming(streaming)
        .base_iri(&base)
        .unwrap();
    if let Some(&mode) = ProcessingMode::ALL
        .iter()
        .find(|mode| option["processingMode"] == mode.name())
    {
        builder = builder.processing_mode(mode);
    }
    if let Some(&direction) = RdfDirection::ALL
        .iter()
        .find(|way| option["rdfDirection"] == way.name())
    {
        builder = builder.rdf_direction(direction);
    }
    if let Some(context) = file(&option["expandContext"]) {
        builder = builder.expand_context(&context);
    }
    let input = file(&entry["input"]).unwrap();
    let load = |url: &str| fs::read(local(url)?).ok();
    let outcome = run_loading(&builder, [&input[..]], load);
    outcome.same_as(&run_loading(&builder, input.chunks(1), load))?;
    if CONTRADICT_THE_NOTE.iter().any(|id| entry["@id"] == *id) {
        return outcome.gives(run(&builder.streaming(false), [&input[..]]).success()?);
    }
    if let Some(code) = entry["expectErrorCode"].as_str() {
        let error = outcome.failure()?;
        return (error.spec_code() == Some(code))
            .then_some(())
            .ok_or_else(|| format!("expected {code}, got {error}"));
    }
    let Some(expected) = file(&entry["expect"]) else {
        return outcome.success().map(drop);
    };
    let quads: Result<Vec<_>, _> = oxttl::NQuadsParser::new().for_slice(&expected).collect();
    outcome.gives(&quads.map_err(|error| error.to_string())?)
}

pub fn read_corpus_file(builder: &ParserBuilder, path: &str) -> Outcome {
    let corpus = folder("RDFPUSH_CORPUS");
    let load = |url: &str| {
        let name = match url {
            "https://w3id.org/ro/crate/1.1/context" => "ro-crate-1.1",
            "https://w3id.org/ro/crate/1.2/context" => "ro-crate-1.2",
            "http://schema.org/" => "schemaorg",
            _ => return None,
        };
        Some(read(&corpus.join(format!("jsonld/contexts/{name}.jsonld"))))
    };
    let builder = builder
        .clone()
        .base_iri("http://example.org/dir/doc")
        .unwrap();
    run_loading(&builder, read(&corpus.join(path)).chunks(1021), load)
}

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn corpus() {
    let corpus = folder("RDFPUSH_CORPUS");
    let sources = read_text(&corpus.join("SOURCES.tsv"));
    let rows = sources
        .lines()
        .filter(|row| row.starts_with("jsonld/") && !row.starts_with("jsonld/contexts/"));
    let checks: Vec<_> = rows
        .map(|row| {
            let columns: Vec<_> = row.split('\t').collect();
            let outcome = read_corpus_file(&Parser::builder(None), columns[0]);
            let verdict = outcome.success().and_then(|quads| {
                let distinct = quads.iter().collect::<HashSet<_>>().len();
                let is_right = columns[1]
                    .parse()
                    .map_or(distinct > 0, |count: usize| distinct == count);
                is_right
                    .then_some(())
                    .ok_or(format!("{distinct} distinct statements"))
            });
            (columns[0].to_owned(), verdict)
        })
        .collect();
    assert_eq!(
        checks.len(),
        files(&corpus.join("jsonld"))
            .iter()
            .filter(|path| path.is_file() && !path.starts_with(corpus.join("jsonld/contexts")))
            .count()
    );
    assert_all(checks);
}

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn schemaorg_gives_the_same_graph_as_in_n_triples() {
    let expected = read_corpus_file(
        &Parser::builder(Format::NTriples),
        "ntriples/schemaorg-30.nt",
    );
    for streaming in [false, true] {
        let builder = Parser::builder(Format::JsonLd).streaming(streaming);
        let outcome = read_corpus_file(&builder, "jsonld/schemaorg-30.jsonld");
        same_dataset(outcome.success().unwrap(), expected.success().unwrap()).unwrap();
    }
}
