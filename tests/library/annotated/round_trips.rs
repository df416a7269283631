//! The example grammars write all that they read, from statements in any order.

use proptest::prelude::*;
use proptest::string::string_regex;
use rdfpush::Grammar;

use crate::properties::{config, holds};
use crate::unparsing::whole_round_trip;

/// `documents` is a regular expression. Most of what it matches has to be read.
fn check(path: &str, documents: &str) {
    let text = std::fs::read_to_string(format!("{}/{path}.ebnf", env!("CARGO_MANIFEST_DIR")));
    let (grammar, read) = (
        Grammar::parse(&text.unwrap()).unwrap(),
        std::cell::Cell::new(0),
    );
    let cases = (string_regex(documents).unwrap(), any::<u64>());
    let outcome = proptest::test_runner::TestRunner::new(config()).run(&cases, |(input, seed)| {
        let verdict = whole_round_trip(&grammar, input.as_bytes(), seed);
        holds(
            verdict.map(|is_read| read.set(read.get() + u32::from(is_read))),
            input.as_bytes(),
        )
    });
    outcome.unwrap();
    assert!(
        read.get() > config().cases / 2,
        "only {} were read",
        read.get()
    );
}

const CELL: &str = r#"([ab ;é][ab "]{0,2}|"([a,\n;]|""){0,3}"|)"#;

#[test]
fn the_grammars_of_the_first_release() {
    let release = "tests/releases/94b0907/grammars";
    check(
        &format!("{release}/hosts"),
        r"(([0-1a:]{1,2}([ \t]{1,2}[a-b.]{1,2}){1,3}|#.{0,3}|)\n){0,6}",
    );
    check(
        &format!("{release}/group"),
        r"([aé%][a #]{0,2}:x?:0?[12]:([aë/%]{1,2}(,[aë/%]{1,2}){0,3})? ?\n){0,5}",
    );
    check(
        &format!("{release}/csv"),
        &format!(r"a?,{CELL}\n({CELL}(,{CELL}){{0,3}}\n){{0,5}}"),
    );
}

#[test]
fn csv_with_named_columns() {
    let name = r#"([ab/é]{1,2}|"([a,;\t\n]|""){1,2}")"#;
    check(
        "examples/grammars/csv",
        &format!(r"{name},{name},{name}\n({CELL},{CELL},{CELL}\n){{0,5}}"),
    );
    check(
        "examples/grammars/csv",
        &format!(r"{name}\n({CELL}\n){{0,4}}"),
    );
}

#[test]
fn atom() {
    let words = r"([a \n]|&lt;|&#13;|<b>b</b>){0,3}";
    let link = r"<link href='[a ]?'( rel='a?')?/>";
    let title = format!("(<title( type='(html|text)')?>{words}</title>)?");
    let common = format!(
        "({link}){{0,2}}{title}(<id>{words}</id>)?(<author>(<name>{words}</name>)?</author>){{0,2}}"
    );
    let content = format!("<content src='[ab]'/>|<content( type='html')?>{words}</content>");
    let entry = format!("<entry>{common}(<category term='[ab]?'/>){{0,2}}<x/>({content})?</entry>");
    check(
        "examples/grammars/atom",
        &format!("<feed xmlns='http://www[.]w3[.]org/2005/Atom'>({entry}){{0,3}}{common}</feed>"),
    );
}

#[test]
fn icalendar() {
    let property = r#"([aB]{1,2}|summary)(;[pq]=(a|"a;"|)(,b)?){0,2}:([a:;é]|\\[n,\\]|\n ){0,4}\n"#;
    let event = format!(r"BEGIN:e\n({property}){{0,3}}END:E\n");
    check(
        "examples/grammars/icalendar",
        &format!(r"(begin:c\n({property}|{event}){{0,3}}end:c\n){{0,2}}"),
    );
}
