//! Our own JSON-LD is read as it arrives.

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
