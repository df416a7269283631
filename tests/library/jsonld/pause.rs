//! The pause for a remote context.

use rdfpush::{Code, Parser, ParserBuilder};

use super::{builder, json, rows};
use crate::fixture::assert_graph;
use crate::support::{Outcome, run, run_loading};

const REMOTE: [(&str, &str); 3] = [
    ("urn:a", "{'@context':{'a':'urn:a/','@future':'urn:f'}}"),
    ("urn:b", "{'@context':{VOCAB,'T':{'@context':'urn:c'}}}"),
    ("urn:c", "{'@context':{'p':'urn:p'}}"),
];

fn load(url: &str) -> Option<Vec<u8>> {
    let (_, document) = REMOTE.iter().find(|(name, _)| *name == url)?;
    Some(json(document).into())
}

fn paused(builder: ParserBuilder) -> Parser {
    let mut parser = builder.build();
    parser
        .feed(json("[{'urn:p':1},{'@context':'urn:c','p':2},{'urn:p':3}").as_bytes())
        .unwrap();
    assert_eq!(parser.needed_context(), Some("urn:c"));
    assert_eq!(parser.quads().count(), 1);
    parser
}

#[test]
fn it_does_not_matter_when_contexts_come() {
    let given = REMOTE.iter().fold(builder(), |builder, (url, document)| {
        builder.remote_context(url, json(document).as_bytes())
    });
    let start = json(
        "[{'@context':['urn:a','urn:b'],\n'@type':'T','p':1},\n{'@context':{'@import':'urn:c'},'p':2}\n",
    );
    for end in [&b"]"[..], b",\n\xFF]", b",}"] {
        let document = [start.as_bytes(), end].concat();
        let expected = run(&given, [&document[..]]);
        assert_eq!(
            (
                expected.quads.len(),
                expected.prefixes.len(),
                expected.diagnostics.len()
            ),
            (3, 1, 1)
        );
        assert_eq!(expected.error.is_none(), end == b"]");
        for size in [1, 7, document.len()] {
            expected
                .same_as(&run_loading(&builder(), document.chunks(size), load))
                .unwrap();
        }
        let mut parser = builder()
            .blank_node_scope(0)
            .build_with_sink(Outcome::default());
        document
            .chunks(1)
            .try_for_each(|byte| parser.feed(byte))
            .unwrap();
        let mut result = Ok(());
        while let Some(url) = parser.needed_context() {
            result = parser.supply_context(&load(url).unwrap());
        }
        let error = result.and_then(|()| parser.finish()).err();
        expected
            .same_as(&Outcome {
                error,
                ..parser.into_sink()
            })
            .unwrap();
    }
}

#[test]
fn a_refusal_is_an_error_or_drops_its_object() {
    let error = paused(builder()).refuse_context("offline").unwrap_err();
    assert_eq!(error.code(), Code::RemoteContext);
    assert!(error.to_string().contains("<urn:c>: offline"), "{error}");

    let mut parser = paused(builder().skip_errors(true));
    parser.refuse_context("offline").unwrap();
    assert_eq!(
        (parser.quads().count(), parser.diagnostics().count()),
        (1, 1)
    );
}

#[test]
fn finishing_while_paused_names_the_url_and_the_options() {
    for rest in [&b"]"[..], b"\xFF"] {
        let mut parser = paused(builder());
        parser.feed(rest).unwrap();
        let error = parser.finish().unwrap_err().to_string();
        for word in ["<urn:c>", "remote_context", "supply_context"] {
            assert!(error.contains(word), "{error}");
        }
        assert_eq!(parser.needed_context(), None);
    }
}

#[test]
fn a_failed_finish_is_final() {
    let mut parser = paused(builder());
    parser.feed(b"\xC3").unwrap();
    let error = parser.finish().unwrap_err();
    assert_eq!(parser.feed(b"]"), Err(error.clone()));
    assert_eq!(parser.supply_context(b"{}"), Err(error));
}

#[test]
fn the_expand_context_may_be_remote() {
    let builder = builder().expand_context(br#""urn:c""#);
    let outcome = run_loading(&builder, [&br#"{"p":1}"#[..]], load);
    assert_graph(outcome.success().unwrap(), "[] <urn:p> 1 .");
}

#[test]
fn contexts_that_include_each_other_without_end_are_refused() {
    // Each includes the next one twice, up to the last.
    for last in [40, 1000] {
        let load = |url: &str| {
            let next = url["urn:".len()..].parse::<u32>().ok()? + 1;
            let context = if next > last {
                "{}".into()
            } else {
                format!("['urn:{next}','urn:{next}']")
            };
            Some(json(&format!("{{'@context':{context}}}")).into())
        };
        let outcome = run_loading(&builder(), [json("{'@context':'urn:0'}").as_bytes()], load);
        let cause = if last == 40 {
            "max-expansion-ratio"
        } else {
            "64 deep"
        };
        let error = outcome.failure().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
    rows(
        json,
        builder().remote_context("urn:a", br#"{"@context":"urn:a"}"#),
    )
    .faults(Code::InvalidContext, &["{'@context':'urn:a'}"]);
}
