use rdfpush::Code;
use rdfpush::Format::{NQuads, NTriples, TriG, Turtle};

use super::builder;
use crate::fixture::parse;
use crate::support::assert_all;

#[test]
fn a_message_names_the_place_and_the_cause() {
    let rows = [
        (
            NTriples,
            "\n<u:é> <u:p> \"open .\n",
            Code::InvalidToken,
            (2, 13),
            "not closed",
        ),
        (
            NTriples,
            "<u:s> <u:p> <u:o>\n",
            Code::UnexpectedToken,
            (1, 18),
            "expected \".\", but the line ends",
        ),
        (
            NTriples,
            "<u:s> <u:p> <u:o> <u:g> .\n",
            Code::UnexpectedToken,
            (1, 19),
            "Format::NQuads",
        ),
        (
            NTriples,
            "<u:s> <u:p> <u:o> ;\n",
            Code::UnexpectedToken,
            (1, 19),
            "Format::Turtle",
        ),
        (
            NTriples,
            "@prefix a: <u:> .",
            Code::WrongFormat,
            (1, 1),
            "Turtle",
        ),
        (
            NQuads,
            "<u:s> <u:p> <u:o> 1 .\n",
            Code::UnexpectedToken,
            (1, 19),
            "expected a graph name or \".\"",
        ),
        (
            NQuads,
            "<u:s> <u:p> \"cut",
            Code::Truncated,
            (1, 13),
            "inside a string",
        ),
        (
            NQuads,
            "<u:s> <u:p> <u:o>",
            Code::Truncated,
            (1, 18),
            "middle of a statement",
        ),
        (
            Turtle,
            "<s> <p> '''a\r\nb\\q''' .",
            Code::InvalidEscape,
            (2, 2),
            "\\q is not an escape",
        ),
        (
            Turtle,
            "<s>\r<p>\rno:o .",
            Code::UndefinedPrefix,
            (3, 1),
            "\"no:\"",
        ),
        (
            Turtle,
            "<s> 1 .",
            Code::UnexpectedToken,
            (1, 5),
            "expected a predicate",
        ),
        (
            Turtle,
            "<s> <p> .\n",
            Code::UnexpectedToken,
            (1, 9),
            "expected an object",
        ),
        (
            Turtle,
            "<s> <p> “v” .",
            Code::InvalidToken,
            (1, 9),
            "U+201C",
        ),
        (
            Turtle,
            "<g> { }",
            Code::UnexpectedToken,
            (1, 5),
            "Format::TriG",
        ),
        (
            Turtle,
            "<?xml version='1.0'?>\n<a/>",
            Code::WrongFormat,
            (1, 1),
            "Format::RdfXml",
        ),
        (
            TriG,
            "<!DOCTYPE html>\n<html>",
            Code::WrongFormat,
            (1, 1),
            "HTML",
        ),
        (TriG, "{ <s> <p> 1 .\n", Code::Truncated, (2, 1), "\"}\""),
    ];
    assert_all(rows.map(|(format, input, code, place, words)| {
        let outcome = parse(&builder(format), input);
        let verdict = outcome.failure().and_then(|error| {
            let text = format!("{} {}", error.message(), error.hint().unwrap_or(""));
            let at = (error.position().line(), error.position().column());
            let fits = (error.code(), at) == (code, place) && text.contains(words);
            fits.then_some(()).ok_or(format!("{error:?}"))
        });
        (input.to_owned(), verdict)
    }));
}

#[test]
fn a_statement_has_the_line_of_its_object() {
    for (format, input, expected) in [
        (NQuads, "\n_:a <u:p> _:b .\r\n#\r_:a <u:p> _:c .", [2, 4]),
        (Turtle, "<s>\n<p> 1 ,\n\n'''a\nb''' .", [2, 4]),
    ] {
        let positions = parse(&builder(format), input).positions;
        assert_eq!(
            positions.iter().map(|at| at.line()).collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn a_cut_document_gives_no_cut_term() {
    let document =
        "@prefix a: <u:> . a:s a:p 123, 'v'@en-GB, 'w'^^a:type ; a:q ( a:item ), a:object .";
    let whole = parse(&builder(Turtle), document).quads;
    for length in 0..document.len() {
        let outcome = parse(&builder(Turtle), &document[..length]);
        assert!(whole.starts_with(&outcome.quads), "cut at {length}");
    }
}

#[test]
fn a_hint_names_each_option_once() {
    for (line, option) in [
        ("<urn:a> a <urn:c> .\n", "Format::"),
        ("<urn:a> <urn:b> <urn:c> <urn:d> .\n", "Format::"),
        ("<a> <urn:b> <urn:c> .\n", "lenient(true)"),
    ] {
        let mut parser = rdfpush::Parser::builder(rdfpush::Format::NTriples).build();
        let error = parser.feed(line.as_bytes()).unwrap_err().to_string();
        assert_eq!(
            [option, "skip_errors(true)"].map(|option| error.matches(option).count()),
            [1, 1],
            "{error}"
        );
    }
}
