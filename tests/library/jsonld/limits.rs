//! Limits, and documents that are large or deep.

use rdfpush::{Code, Limit};

use super::{builder, entries, json, rows};
use crate::fixture::parse;
use crate::support::run;

#[test]
fn each_limit_admits_its_value_and_no_more() {
    for (limit, value, text) in [
        (Limit::Depth, 3, "[{'urn:p':[1]}]"),
        (
            Limit::TokenSize,
            202,
            &format!("{{'urn:p':'{}'}}", "a".repeat(200)),
        ),
        // Ten bytes and three tokens of 16.
        (Limit::HeldSize, 58, "{'urn:p':1}"),
    ] {
        let within = parse(&builder().limit(limit, value), json(text));
        assert_eq!(within.success().unwrap().len(), 1, "{text}");
        let over = parse(&builder().limit(limit, value - 1), json(text));
        let error = over.failure().unwrap().to_string();
        assert!(error.contains(limit.name()), "{error}");
        assert_eq!(error.contains("streaming(true)"), limit == Limit::HeldSize);
    }
}

#[test]
fn no_limit_depends_on_chunks() {
    let long = "a".repeat(90);
    for text in [
        format!("{{'@context':{{}},'@id':'s','urn:p':'{long}{long}'}}"),
        format!("[{{'urn:p':  '{long}\\x'}}]"),
        format!("[{{'urn:p':true{long}}}]"),
        "[{'urn:p':[1,   ,   2]}]".into(),
    ] {
        for value in 4..200 {
            for limit in [Limit::HeldSize, Limit::TokenSize] {
                // It compares the whole with its bytes.
                parse(&builder().limit(limit, value), json(&text));
            }
        }
    }
}

#[test]
fn a_json_literal_nests_128_deep() {
    let literal = |depth| {
        format!(
            "'p':{{'@type':'@json','@value':{}{}}}",
            "[".repeat(depth),
            "]".repeat(depth)
        )
    };
    assert_eq!(
        parse(&builder(), entries(&literal(128)))
            .success()
            .unwrap()
            .len(),
        1
    );
    rows(entries, builder()).faults(Code::InvalidJsonLd, &[&literal(129)]);
}

#[test]
fn depth_takes_no_stack() {
    const DEPTH: usize = 20_000;
    for (key, open, close, count) in [
        ("p", "{'p':", "}", DEPTH + 1),
        ("p", "[", "]", 1),
        ("p", "{'@list':", "}", 2 * DEPTH + 1),
        ("@future", "{'p':", "}", 0),
    ] {
        let document = entries(&format!(
            "'{key}':{}1{}",
            open.repeat(DEPTH),
            close.repeat(DEPTH)
        ));
        for streaming in [false, true] {
            let builder = builder()
                .streaming(streaming)
                .limit(Limit::Depth, usize::MAX);
            let outcome = run(&builder, document.as_bytes().chunks(512));
            assert_eq!(outcome.success().unwrap().len(), count, "{open}");
        }
    }
}

#[test]
fn a_long_token_is_not_read_again_for_each_chunk() {
    let (string, digits) = ("abcdefgh\\n".repeat(200_000), "1".repeat(2_000_000));
    let document = entries(&format!("'p':['{string}',0.{digits}]"));
    let outcome = run(&builder(), document.as_bytes().chunks(64));
    assert_eq!(outcome.success().unwrap().len(), 2);
}

#[test]
fn a_line_end_is_no_token() {
    let builder = builder().limit(Limit::TokenSize, 0);
    let outcome = crate::support::run_whole_and_bytewise(&builder, b"    \r\r\n[]").unwrap();
    assert_eq!(outcome.failure().unwrap().position().line(), 3);
}
