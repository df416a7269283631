//! Our own JSON-LD is read as it arrives.

use rdfpush::oxrdf::{GraphNameRef, NamedNodeRef, QuadRef};
use rdfpush::{Code, Format, Limit, Parser, Writer};

use super::{pretty, text};
use crate::fixture::turtle;
use crate::support::run;

#[test]
fn it_reads_back_in_far_less_memory_than_its_size() {
    let filler = "x".repeat(400);
    let each = |form: &str| -> String {
        (0..4000)
            .map(|n| {
                form.replace('?', &format!("'{n}{filler}'"))
                    .replace('!', &n.to_string())
            })
            .collect()
    };
    for input in [
        each("ex:s! a ex:T ; ex:p [ ex:q (?) ] ."),
        each("ex:g { ex:s! ex:p ? }"),
        each("ex:s ex:p ? ."),
        format!("[] ex:p [ {} ] .", each("ex:p! ? ;")),
    ] {
        let quads = turtle(&input);
        for builder in [Writer::builder(Format::JsonLd), pretty(Format::JsonLd)] {
            let written = text(builder, &quads);
            assert!(written.len() > 1500 << 10);
            let reader = Parser::builder(Format::JsonLd).limit(Limit::HeldSize, 300 << 10);
            let outcome = run(&reader, written.as_bytes().chunks(8192));
            assert_eq!(
                outcome.success().map(<[_]>::len),
                Ok(quads.len()),
                "{:.40}",
                input
            );
        }
    }
}

#[test]
fn a_late_key_is_an_error_whose_hint_works() {
    let written = text(Writer::builder(Format::JsonLd), &turtle("ex:s ex:p 'x' ."));
    let edited = written.replace(r#"["x"]"#, r#"["x"],"@context":{"ex":"urn:new:"}"#);
    let reader = Parser::builder(Format::JsonLd);
    let outcome = run(&reader, [edited.as_bytes()]);
    let error = outcome.failure().unwrap();
    assert_eq!(error.code(), Code::KeyOrder);
    assert!(
        error
            .hint()
            .unwrap()
            .contains("without the term \"streaming\"")
    );
    let lines = edited
        .lines()
        .filter(|line| !line.starts_with("\"streaming\""));
    let outcome = run(&reader, lines.map(str::as_bytes));
    outcome
        .gives(&turtle("<urn:new:s> <urn:new:p> 'x' ."))
        .unwrap();
}

#[test]
fn an_invalid_iri_under_a_prefix_is_refused_each_time_and_leaves_no_trace() {
    let mut writer = Writer::builder(Format::JsonLd).build();
    writer.prefix("a", "http://example.org/");
    writer.prefix("b", "http://example.org/bb/");
    writer.prefix("port", "http://example.org:");
    let mut write = |terms: [&str; 3]| {
        let iris = terms.map(|rest| format!("http://example.org{rest}"));
        let [s, p, o] = iris.each_ref().map(|iri| NamedNodeRef::new_unchecked(iri));
        writer
            .write(QuadRef::new(s, p, o, GraphNameRef::DefaultGraph))
            .is_ok()
    };
    for object in ["/b", "/bb/c"] {
        assert!(write(["/s", "/p", object]));
        assert!(!write(["/s", "/q", "/o o"]));
        assert!(!write(["/s", "/q", ":o"]));
        assert!(!write(["/s", "/q q", "/o"]));
        assert!(!write(["/s s", "/q", "/o"]));
    }
    assert!(write(["/s", "/q", "/o"]));
    writer.finish().unwrap();
    let written = String::from_utf8(writer.take_bytes()).unwrap();
    assert_eq!(
        written.lines().rev().nth(1),
        Some(r#"{"@id":"a:s","a:p":[{"@id":"a:b"},{"@id":"b:c"}],"a:q":[{"@id":"a:o"}]}"#)
    );
}
