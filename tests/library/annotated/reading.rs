//! Line ends, faults in the input, and when triples leave.

use rdfpush::{Code, Parser};

use super::{builder, faults, graphs, load, reading};
use crate::fixture::{assert_graph, parse};
use crate::support::run;

const LINES: &str = "file ::= line* ;
    line ::= key=[a-z]+ '=' value=[^\\n!]* '\\n' @add (ex:s, iri(ex:, text(key)), text(value)) ;";

#[test]
fn line_ends() {
    reading(builder(LINES)).graphs(&[
        ("", ""),
        ("\u{FEFF}", ""),
        (
            "a=\u{FEFF}\r\nb=\rc=1\rd=2",
            "ex:s ex:a '\u{FEFF}' ; ex:b '' ; ex:c '1' ; ex:d '2' .",
        ),
        ("a=1\r", "ex:s ex:a '1' ."),
    ]);
    graphs(&[
        (
            "f ::= 'a\\r\\n' @add (ex:s, ex:p, text(f)) ;",
            "a\r\n",
            "ex:s ex:p 'a\\n' .",
        ),
        (
            "f ::= [^]* @add (ex:s, ex:p, text(f)) ;",
            "a",
            "ex:s ex:p 'a' .",
        ),
    ]);
}

#[test]
fn utf_16_is_read_by_its_mark() {
    let bytes: Vec<_> = "\u{FEFF}a=é\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_graph(
        parse(&builder(LINES), bytes).success().unwrap(),
        "ex:s ex:a 'é' .",
    );
}

#[test]
fn faults_have_a_place_and_say_what_was_expected() {
    faults(
        LINES,
        &[
            (
                "a=\r\nb:",
                r#"2:2: error[unexpected-token]: expected [=a-z] in line, but found ":""#,
            ),
            (
                "a=é!",
                r#"1:4: error[unexpected-token]: expected "\n" or more of [^\n!] in line, but found "!""#,
            ),
            (
                "a=\n\n\n",
                r#"2:1: error[unexpected-token]: expected [a-z] or the end of the input in file, but found "\n""#,
            ),
            (
                "a=\nb",
                "2:2: error[truncated]: expected [=a-z] in line, but found the end of the input",
            ),
        ],
    );
}

#[test]
fn terms_from_the_input_are_checked() {
    let term = |term| format!("f ::= [^]* @add (ex:s, ex:p, {term}) ;");
    let lang_string = format!("{}langString", crate::fixture::RDF);
    for (written, input, code) in [
        ("iri(text(f))", "a#b#c", Code::InvalidIri),
        ("lang('v', text(f))", "e n", Code::InvalidLanguage),
        ("'v'^^iri(text(f))", &lang_string, Code::LangStringDatatype),
    ] {
        reading(builder(&term(written))).faults(code, &[input]);
    }
    let without_base = Parser::builder(None).grammar(&load(&term("iri(text(f))")).unwrap());
    reading(without_base).faults(Code::RelativeIri, &["a"]);
}

#[test]
fn triples_leave_in_the_feed_that_completes_them() {
    let item = "i ::= [a-z]+ ';' @add (o, ex:p, text(i)) ;";
    // Each `|` follows a byte that gives a triple. The first four wait for the encoding to show.
    for (grammar, marked) in [
        (LINES.into(), "a=1\n|b=2\r\n|"),
        (format!("o ::= i* '.' ; {item}"), "abc;|b;|."),
        (format!("o ::= i* '.' @node iri('') ; {item}"), "abc;|b;|."),
        (
            format!("o ::= i* n='.' @node iri(text(n)) ; {item}"),
            "abc;b;.||",
        ),
        (
            format!("ignore s ; o ::= i* ; s ::= ' '+ ; {item}"),
            "abc ;| b;|",
        ),
        (
            "f ::= (w ' ')* ; w ::= [a-z]+ @add (w, ex:p, 'v') ;".into(),
            "abc |d |",
        ),
        (
            "f ::= xml(a, b*) ; b ::= xml(b) @add (f, ex:p, b) ;".into(),
            "<a><b/>|<b></b>|</a>",
        ),
    ] {
        let (mut parser, mut found) = (builder(&grammar).build(), String::new());
        for byte in marked.replace('|', "").bytes() {
            parser.feed(&[byte]).unwrap();
            found.push(byte.into());
            found += &"|".repeat(parser.triples().count());
        }
        assert_eq!(found, marked, "{grammar}");
    }
}

#[test]
fn the_sink_gets_the_prefixes_and_the_place_where_each_rule_ends() {
    let outcome = parse(&builder(LINES), "a=1\nb=22\n");
    assert_eq!(outcome.prefixes, [("ex".into(), crate::fixture::EX.into())]);
    let places: Vec<_> = outcome.positions.iter().map(ToString::to_string).collect();
    assert_eq!(places, ["1:4", "2:5"]);
}

#[test]
fn one_grammar_serves_several_threads() {
    let grammar = &load(LINES).unwrap();
    std::thread::scope(|scope| {
        for thread in 0..4 {
            scope.spawn(move || {
                let input: String = (0..200).map(|n| format!("a={thread}.{n}\n")).collect();
                let expected: String = (0..200)
                    .map(|n| format!("ex:s ex:a '{thread}.{n}' ."))
                    .collect();
                let outcome = run(
                    &Parser::builder(None).grammar(grammar),
                    input.as_bytes().chunks(3),
                );
                assert_graph(outcome.success().unwrap(), &expected);
            });
        }
    });
}
