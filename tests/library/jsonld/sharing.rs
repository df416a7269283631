//! Parsers of one builder share processed contexts, and none can tell.

use rdfpush::{Format, Parser, ParserBuilder};

use crate::support::run_loading;

const OUTER: &str = r#"{"@context": ["u:inner", {"ex": "http://example.org/", "@odd": "u:odd"}]}"#;
const DOCUMENT: &str =
    r#"{"@context": ["u:outer", "u:last"], "@id": "a", "p": 1, "ex:q": 2, "r": 3}"#;

#[test]
fn a_parser_gives_what_it_would_if_it_were_the_first() {
    let fresh = || Parser::builder(Format::JsonLd).expand_context(br#"{"r": "u:r"}"#);
    let shared = fresh();
    for (base, inner) in [
        ("u:/a/", r#"{"p": "u:p"}"#),
        ("u:/b/", r#"{"p": "u:p"}"#),
        ("u:/b/", r#"{"p": "u:other"}"#),
        ("u:/a/", r#"{"@vocab": "v/"}"#),
        ("u:/b/", r#"{"@vocab": "v/"}"#),
        ("u:/b/", "7"),
        ("u:/c/", r#"{"p": "u:p"}"#),
    ] {
        let load = |url: &str| match url {
            "u:outer" => Some(OUTER.into()),
            "u:inner" => Some(format!(r#"{{"@context": {inner}}}"#).into()),
            _ => Some(br#"{"@context": {"s": "u:s"}}"#.into()),
        };
        let parse = |builder: ParserBuilder| {
            run_loading(
                &builder.base_iri(base).unwrap(),
                [DOCUMENT.as_bytes()],
                load,
            )
        };
        let expected = parse(fresh());
        assert!(inner == "7" || expected.quads.len() == 3 && !expected.diagnostics.is_empty());
        let on_another_thread =
            std::thread::scope(|scope| scope.spawn(|| parse(shared.clone())).join());
        expected.same_as(&on_another_thread.unwrap()).unwrap();
        expected.same_as(&parse(shared.clone())).unwrap();
    }
}

#[test]
fn a_context_is_not_processed_again() {
    let terms: Vec<_> = (0..1000).map(|n| format!(r#""t{n}": "u:{n}""#)).collect();
    let context = format!(r#"{{"@context": {{{}}}}}"#, terms.join(","));
    let builder = Parser::builder(None).remote_context("u:c", context.as_bytes());
    let parse = || {
        let message = br#"{"@context": "u:c", "t1": 1}"#;
        assert_eq!(
            builder
                .clone()
                .read(&message[..])
                .map(Result::unwrap)
                .count(),
            1
        );
    };
    assert!(crate::memory::allocations(parse) > 1000);
    assert!(crate::memory::allocations(parse) < 200);
}
