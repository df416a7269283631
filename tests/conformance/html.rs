//! The RDFa 1.1 manifests, the `toRdf` tests of JSON-LD in HTML, and those of Microdata to RDF.

use std::ops::ControlFlow;
use std::path::PathBuf;

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{Graph, Quad, Triple};
use rdfpush::query::{Answer, Query};
use rdfpush::{Code, Extract, Format, Parser};
use serde_json::Value;

use crate::manifest::{iri, members, mf, node};
use crate::support::{Verdict, assert_all, run_whole_and_bytewise, trig};
use crate::{folder, read, read_text};

const SITE: &str = "http://rdfa.info/test-suite/test-cases/rdfa1.1/";

/// For these the query alone decides. Test 0180 is negative: in XHTML its graph is the one that
/// must not result, and in XML it honours a `<base>` that only XHTML has. Test 0295 is many others
/// pasted into one page, and its graph is their graphs pasted together: it keeps lists apart that
/// the page joins, and in XML and SVG it has what `datetime` and `lang` give in HTML. It also
/// removes `..` from an absolute IRI, which we keep as it is written.
const WRONG_GRAPHS: &[&str] = &[
    "svg/0295",
    "xhtml1/0180",
    "xhtml1/0295",
    "xml/0180",
    "xml/0295",
];

fn path(iri: &str) -> PathBuf {
    let suite = folder("RDFPUSH_W3C").join("rdfa/test-suite/test-cases/rdfa1.1");
    suite.join(iri.strip_prefix(SITE).unwrap())
}

fn ask(query: &str, base: &str, quads: &[Quad]) -> Verdict<bool> {
    let query = Query::builder().base_iri(base).unwrap().parse(query);
    let mut answer = None;
    let sink = query
        .map_err(|error| error.to_string())?
        .into_sink(|found| {
            if let Answer::Boolean(found) = found {
                answer = Some(found);
            }
            ControlFlow::Continue(())
        });
    let lines: String = quads.iter().map(|quad| format!("{quad} .\n")).collect();
    let mut parser = Parser::builder(Format::NQuads).build_with_sink(sink.unwrap());
    let parsed = parser.feed(lines.as_bytes()).and_then(|()| parser.finish());
    assert!(parsed.is_ok() || parser.sink().is_done(), "{parsed:?}");
    parser.into_sink().finish().unwrap();
    answer.ok_or("the query gives no answer".into())
}

fn check(format: Format, name: &str, action: &str, is_positive: bool) -> Verdict {
    let page = path(action);
    let builder = Parser::builder(format).base_iri(action).unwrap();
    let outcome = run_whole_and_bytewise(&builder, &read(&page))?;
    let query = read_text(&page.with_extension("sparql"));
    if ask(&query, action, outcome.success()?)? != is_positive {
        return Err(format!("the query does not answer {is_positive}"));
    }
    let same = outcome.gives(&trig(&read(&page.with_extension("ttl")), action));
    if WRONG_GRAPHS.contains(&name) {
        same.err()
            .map(drop)
            .ok_or("its graph is right after all".into())
    } else {
        same
    }
}

fn run_manifest(host: &str, format: Format, count: usize) {
    let manifest = format!("{SITE}{host}/manifest.ttl");
    let quads = trig(&read(&path(&manifest)), &manifest);
    let graph: Graph = quads.into_iter().map(Triple::from).collect();
    let entries = members(&graph, "entries");
    assert_eq!(entries.len(), count);
    assert_all(entries.into_iter().map(|entry| {
        let value = |property| {
            iri(graph
                .object_for_subject_predicate(node(entry), property)
                .unwrap())
        };
        let name = format!("{host}/{}", iri(entry).rsplit('#').next().unwrap());
        let action = mf("action");
        let is_positive = value(rdf::TYPE).ends_with("PositiveEvaluationTest");
        let verdict = check(format, &name, &value(action.as_ref()), is_positive);
        (name, verdict)
    }));
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn rdfa_in_html5() {
    run_manifest("html5", Format::Html, 170);
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn rdfa_in_xhtml1() {
    run_manifest("xhtml1", Format::RdfaXml, 181);
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn rdfa_in_xml() {
    run_manifest("xml", Format::RdfaXml, 126);
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn rdfa_in_svg() {
    run_manifest("svg", Format::RdfaXml, 31);
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn jsonld_in_scripts() {
    let tests = folder("RDFPUSH_W3C").join("json-ld-api/tests");
    let manifest: Value =
        serde_json::from_slice(&read(&tests.join("html-manifest.jsonld"))).unwrap();
    let to_rdf = manifest["sequence"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|entry| {
            entry["@type"]
                .as_array()
                .unwrap()
                .contains(&"jld:ToRDFTest".into())
        });
    let (choose_one, kept): (Vec<_>, Vec<_>) = to_rdf.partition(|entry| {
        entry["option"]["extractAllScripts"] == false
            || entry["input"].as_str().unwrap().contains('#')
    });
    assert_eq!((kept.len(), choose_one.len()), (14, 6));
    let check = |entry: &Value| {
        let input = entry["input"].as_str().unwrap();
        let url = format!("{}{input}", manifest["baseIri"].as_str().unwrap());
        let base = entry["option"]["base"].as_str().unwrap_or(&url);
        let builder = Parser::builder(Format::Html).base_iri(base).unwrap();
        let outcome = run_whole_and_bytewise(&builder, &read(&tests.join(input)))?;
        match entry["expect"].as_str() {
            Some(expected) => {
                let text = read(&tests.join(expected));
                let quads: Result<Vec<_>, _> =
                    oxttl::NQuadsParser::new().for_slice(&text).collect();
                outcome.gives(&quads.unwrap())
            }
            None => match outcome.failure()? {
                error if error.spec_code() == entry["expectErrorCode"].as_str() => Ok(()),
                error => Err(format!("another error: {error}")),
            },
        }
    };
    assert_all(
        kept.into_iter()
            .map(|entry| (entry["@id"].to_string(), check(entry))),
    );
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn microdata() {
    const SITE: &str = "http://w3c.github.io/microdata-rdf/tests/";
    let tests = folder("RDFPUSH_W3C").join("microdata-rdf/tests");
    let path = |iri: &str| tests.join(iri.strip_prefix(SITE).unwrap());
    let manifest = format!("{SITE}manifest.ttl");
    let quads = trig(&read(&path(&manifest)), &manifest);
    let graph: Graph = quads.into_iter().map(Triple::from).collect();
    let (action, result) = (mf("action"), mf("result"));
    let mut verdicts = Vec::new();
    for entry in graph.triples_for_predicate(&action) {
        let url = iri(entry.object);
        // Two tests need a registry of their own, and our copy lacks the examples from schema.org.
        if ["0073", "0074", "sdo_eg_md"]
            .iter()
            .any(|name| url.contains(name))
        {
            continue;
        }
        let builder = Parser::builder(Format::Html).extract(Extract::Microdata);
        let outcome = run_whole_and_bytewise(&builder.base_iri(&url).unwrap(), &read(&path(&url)));
        let expected = graph.object_for_subject_predicate(entry.subject, &result);
        let verdict = outcome.and_then(|outcome| match expected.map(iri) {
            Some(expected) => outcome.gives(&trig(&read(&path(&expected)), &expected)),
            None => match outcome.failure()? {
                error if error.code() == Code::ItemrefCycle => Ok(()),
                error => Err(format!("another error: {error}")),
            },
        });
        verdicts.push((url, verdict));
    }
    assert_eq!(verdicts.len(), 52);
    assert_all(verdicts);
}
