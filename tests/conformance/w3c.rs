//! Runs the manifests of the W3C's `rdf-tests` repository.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rdfpush::oxrdf::NamedNode;
use rdfpush::oxrdf::vocab::rdf;
use rdfpush::{Format, Parser};

use crate::manifest::{SITE, for_each_entry, iri, mf, node, path};
use crate::read;
use crate::support::{Verdict, assert_all, run_whole_and_bytewise};

/// An entry's type is this, then a syntax of `SYNTAXES`, then the kind of test.
const TEST: &str = "http://www.w3.org/ns/rdftest#Test";
const SYNTAXES: &[(&str, Format)] = &[
    ("XML", Format::RdfXml),
    ("NTriples", Format::NTriples),
    ("NQuads", Format::NQuads),
    ("Turtle", Format::Turtle),
    ("Trig", Format::TriG),
];

const TURTLE_FAMILY: &[&str] = &["n-triples", "n-quads", "turtle", "trig"];

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn rdfxml() {
    run_suites(&["xml"], 197);
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn turtle_family() {
    run_suites(TURTLE_FAMILY, 1127);
}

/// The files that hold the result of an entry.
pub fn results() -> Vec<PathBuf> {
    let entries = entries(&[TURTLE_FAMILY, &["xml"]].concat());
    let results = entries
        .iter()
        .filter(|entry| !entry.kind.contains("Negative"));
    let paths: BTreeSet<_> = results
        .filter_map(|entry| entry.result.as_deref().map(path))
        .collect();
    paths.into_iter().collect()
}

fn entries(suites: &[&str]) -> BTreeSet<Entry> {
    let mut entries = BTreeSet::new();
    for version in ["rdf11", "rdf12"] {
        for suite in suites {
            gather(
                &format!("{SITE}rdf/{version}/rdf-{suite}/manifest.ttl"),
                &mut entries,
            );
        }
    }
    entries
}

fn run_suites(suites: &[&str], count: usize) {
    let entries = entries(suites);
    assert_all(
        entries
            .iter()
            .map(|entry| (entry.action.clone(), entry.run())),
    );
    assert_eq!(entries.len(), count, "the number of entries");
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    name: String,
    kind: String,
    action: String,
    result: Option<String>,
}

impl Entry {
    fn run(&self) -> Verdict {
        let unknown = || format!("unknown type of test: {}", self.kind);
        let (format, kind) = SYNTAXES
            .iter()
            .find_map(|(name, format)| {
                Some((*format, self.kind.strip_prefix(TEST)?.strip_prefix(name)?))
            })
            .ok_or_else(unknown)?;
        let builder = Parser::builder(format).base_iri(&self.action).unwrap();
        let outcome = run_whole_and_bytewise(&builder, &read(&path(&self.action)))?;
        match (kind, &self.result) {
            ("PositiveSyntax", _) => outcome.success().map(drop),
            ("NegativeSyntax" | "NegativeEval", _) => outcome.failure().map(drop),
            ("Eval", Some(result)) => {
                let expected = read(&path(result));
                let quads = oxttl::NQuadsParser::new()
                    .for_slice(&expected)
                    .collect::<Result<Vec<_>, _>>();
                outcome.gives(&quads.map_err(|error| format!("{result}: {error}"))?)
            }
            ("PositiveC14N", Some(result)) => {
                let mut written = Vec::new();
                let mut writer = rdfpush::Writer::builder(rdfpush::Format::NQuads)
                    .build_with_output(&mut written);
                outcome
                    .success()?
                    .iter()
                    .for_each(|quad| writer.write(quad.as_ref()).unwrap());
                writer.flush().unwrap();
                let same = written == read(&path(result));
                same.then_some(())
                    .ok_or_else(|| format!("wrote {}", String::from_utf8_lossy(&written)))
            }
            _ => Err(unknown()),
        }
    }
}

fn gather(manifest: &str, entries: &mut BTreeSet<Entry>) {
    for_each_entry(manifest, &mut |graph, entry| {
        let value = |predicate: NamedNode| {
            graph
                .object_for_subject_predicate(node(entry), &predicate)
                .map(iri)
        };
        entries.insert(Entry {
            name: entry.to_string(),
            kind: value(rdf::TYPE.into()).unwrap_or_else(|| panic!("{entry} has no type")),
            action: value(mf("action")).unwrap_or_else(|| panic!("{entry} has no action")),
            result: value(mf("result")),
        });
    });
}
