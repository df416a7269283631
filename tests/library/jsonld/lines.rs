//! One document a line.

use std::cell::Cell;
use std::collections::HashSet;

use proptest::collection::vec;
use proptest::prelude::*;
use rdfpush::oxrdf::{BlankNode, GraphName, Literal, NamedNode, Quad, vocab::rdf};
use rdfpush::{Code, Format, Limit, Parser, ParserBuilder, Writer};

use super::json;
use crate::fixture::BASE;
use crate::generator::jsonld::generate;
use crate::generator::{Choices, damage};
use crate::properties::{choices, chunks_do_not_matter, config, holds};
use crate::support::{Outcome, run, run_loading, run_whole_and_bytewise};

fn lines() -> ParserBuilder {
    Parser::builder(Format::NdJsonLd)
}

fn read(builder: &ParserBuilder, text: &str) -> Outcome {
    run_whole_and_bytewise(builder, json(text).as_bytes()).unwrap()
}

fn objects(outcome: &Outcome) -> String {
    let quads = outcome.success().unwrap().iter();
    quads
        .map(|quad| quad.object.to_string().replace('"', ""))
        .collect()
}

#[test]
fn each_line_has_its_own_blank_nodes_and_context() {
    let line = "{'@context':{VOCAB},'@id':'_:a','p':{'q':1}}";
    let text = format!("{line}\r\n\r\n \n{line}\n{{'p':'dropped'}}\n{line}");
    for builder in [lines(), Parser::builder(None), lines().streaming(true)] {
        let outcome = read(&builder, &text);
        let subjects: HashSet<_> = outcome
            .success()
            .unwrap()
            .iter()
            .map(|q| &q.subject)
            .collect();
        assert_eq!((outcome.quads.len(), subjects.len()), (6, 6));
        assert_eq!(outcome.diagnostics.len(), 1);
        assert_eq!(outcome.positions[5].line(), 6);
    }
}

#[test]
fn lines_are_recognised_only_after_a_document_on_one_line() {
    for (text, format, is_read) in [
        ("{'urn:p':1}\n\n", Format::JsonLd, true),
        ("\n{'urn:p':1} \r\n[{'urn:p':2}]", Format::NdJsonLd, true),
        ("{}\n{'urn:p':1}", Format::NdJsonLd, true),
        ("{\n'urn:p':1}\n{'urn:p':2}", Format::JsonLd, false),
        ("{'urn:p':1}{'urn:p':2}", Format::JsonLd, false),
    ] {
        let mut parser = Parser::builder(None).build();
        let result = parser
            .feed(json(text).as_bytes())
            .and_then(|()| parser.finish());
        assert_eq!(
            (parser.format(), result.is_ok()),
            (Some(format), is_read),
            "{text}"
        );
        let error = read(&Parser::builder(Format::JsonLd), text).error;
        let has_hint =
            error.is_some_and(|e| e.hint().is_some_and(|h| h.contains("Format::NdJsonLd")));
        assert_eq!(has_hint, format == Format::NdJsonLd, "{text}");
        assert!(!has_hint || read(&lines(), text).error.is_none());
    }
}

const FIRST: &[u8] = br#"{"@context":"urn:c","p":"a"}"#;
const LAST: &[u8] = br#"{"@context":["urn:c","urn:d"],"p":"b"}"#;

fn terms(_: &str) -> Option<Vec<u8>> {
    Some(br#"{"@context":{"p":"urn:p"}}"#.into())
}

#[test]
fn a_bad_line_is_lost_whole_and_alone() {
    for bad in [
        &br#"[{"urn:p":"x"},{"urn:p":"cut"#[..],
        br#"{"@context":{},"@id":"urn:s","urn:p":"x",oops}"#,
        br#"{"urn:p":"x"} {"urn:p":"y"}"#,
        b"{\"urn:p\":\"\xFF x \xFE\"}",
        b"{\"urn:p\":\"x\"} \xE2\x82",
        b"42",
    ] {
        let text = [FIRST, bad, LAST].join(&b'\n');
        for builder in [lines(), Parser::builder(None)] {
            for size in [1, 7, 1000] {
                let strict = run_loading(&builder, text.chunks(size), terms);
                let error = strict.failure().unwrap();
                assert_eq!(
                    (strict.quads.len(), error.position().line()),
                    (1, 2),
                    "{error}"
                );
                assert!(error.hint().unwrap().contains("skip_errors(true)"));
                let skipped =
                    run_loading(&builder.clone().skip_errors(true), text.chunks(size), terms);
                assert_eq!((&*objects(&skipped), skipped.diagnostics.len()), ("ab", 1));
                let label = format!("_:g0_{}l1", text.len() - LAST.len());
                assert_eq!(skipped.quads[1].subject.to_string(), label);
            }
        }
    }
}

#[test]
fn a_context_is_loaded_and_processed_once() {
    let loads = Cell::new(0);
    let text = [FIRST; 50].join(&b'\n');
    let outcome = run_loading(&lines(), [&text[..]], |_| {
        loads.set(loads.get() + 1);
        Some(br#"{"@context":{"p":"urn:p","ex":"urn:ex:"}}"#.into())
    });
    assert_eq!(
        (objects(&outcome).len(), loads.get(), outcome.prefixes.len()),
        (50, 1, 1)
    );
}

#[test]
fn warnings_and_limits_are_those_of_the_line_alone() {
    let warned = read(&lines(), &"{'@context':{'@odd':'urn:p'}}\n".repeat(3));
    assert_eq!(warned.diagnostics.len(), 3);
    let tight = lines()
        .limit(Limit::ExpansionAllowance, 0)
        .limit(Limit::ExpansionRatio, 1);
    let (long, short) = (
        "{'urn:p':'PAD','@context':{'p':'urn:p'}}\n",
        "{'@context':{'p':'urn:p'}}\n",
    );
    let error = read(&tight, &format!("{long}{short}")).error.unwrap();
    assert_eq!(
        (error.code(), error.position().line()),
        (Code::LimitExceeded, 2)
    );
    let small = lines().limit(Limit::HeldSize, 200);
    assert_eq!(
        objects(&read(&small, &"{'urn:p':'a'}\n".repeat(99))).len(),
        99
    );
    assert_eq!(
        read(&small, long).error.unwrap().code(),
        Code::LimitExceeded
    );
}

#[test]
fn written_lines_read_back_and_refuse_blank_nodes() {
    let iri = |name| NamedNode::new_unchecked(format!("{BASE}{name}"));
    let quads = [
        Quad::new(
            iri("s"),
            iri("p"),
            Literal::from("a\nb"),
            GraphName::DefaultGraph,
        ),
        Quad::new(iri("s"), rdf::TYPE, iri("T"), GraphName::DefaultGraph),
        Quad::new(iri("s"), iri("p"), iri("o"), iri("g")),
    ];
    for pretty in [false, true] {
        let builder = Writer::builder(Format::NdJsonLd)
            .pretty(pretty)
            .relative_to(BASE)
            .unwrap();
        let mut writer = builder.prefix("b", BASE).unwrap().build();
        let blank = Quad::new(iri("s"), iri("p"), BlankNode::default(), iri("g"));
        for quad in &quads {
            writer.write(quad).unwrap();
            assert_eq!(
                writer.write(&blank).unwrap_err().code(),
                Code::Inexpressible
            );
        }
        writer.finish().unwrap();
        assert_eq!(
            run(&lines(), [&writer.take_bytes()[..]]).success().unwrap(),
            quads
        );
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_line_depends_on_neither_chunks_nor_other_lines(
        documents in vec(choices(), 1..3),
        edits in proptest::option::of(vec(any::<u8>(), 16)),
        sizes in vec(0..60usize, 0..8),
    ) {
        let line = |choices: &Vec<u8>| generate(&mut Choices::new(choices)).replace(['\n', '\r'], " ");
        let all: Vec<_> = documents.iter().map(line).collect();
        let (builder, before) = (lines().base_iri(BASE).unwrap(), all.join("\n") + "\n");
        let mut text = format!("{before}{}", all[0]).into_bytes();
        let alone = before.split('\n').map(|line| " ".repeat(line.len())).collect::<Vec<_>>().join("\n");
        let alone = run(&builder, [alone.as_bytes(), all[0].as_bytes()]);
        let together = run(&builder, [&text[..]]);
        holds(together.success().map(drop), &text)?;
        prop_assert!(together.quads.ends_with(&alone.quads));
        prop_assert!(together.diagnostics.ends_with(&alone.diagnostics));
        if let Some(edits) = edits {
            damage(&mut text, &mut Choices::new(&edits));
        }
        for builder in [builder, Parser::builder(None).base_iri(BASE).unwrap()] {
            chunks_do_not_matter(&builder, 4, &text, &sizes)?;
        }
    }
}
