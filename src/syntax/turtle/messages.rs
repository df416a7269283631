//! Says why a token has no place. What was expected comes from the LALR tables.

use super::token::{Lexeme, Token};
use crate::common::error::{CodePoint, Excerpt, one_of};
use crate::common::output::Output;
use crate::{Code, Error, Format};

/// Sums up the names of the terminals that may come next.
fn in_words(terminals: &[String], format: Format) -> String {
    let has = |name: &str| terminals.iter().any(|terminal| terminal == name);
    let term = if has("\"<<(\"") {
        "an object"
    } else if has("\"a\"") {
        "a predicate"
    } else if has("BLANK_NODE_LABEL") && has("\".\"") && format != Format::TriG {
        if format == Format::NQuads {
            "a graph name"
        } else {
            ""
        }
    } else if has("BLANK_NODE_LABEL") {
        if has("dropped") {
            "a subject"
        } else {
            "an IRI or a blank node"
        }
    } else if has("IRIREF") {
        if has("PNAME_LN") {
            "an IRI"
        } else {
            "an IRI in angle brackets"
        }
    } else if has("PNAME_NS") {
        "a prefix such as \"ex:\""
    } else if has("STRING_LITERAL_QUOTE") {
        "a version in quotes"
    } else if has("EOL") {
        "the end of the line"
    } else {
        ""
    };
    let marks = [",", ";", ".", "]", ")", "}", ">>", ")>>", "|}"].map(|mark| format!("\"{mark}\""));
    let mut words: Vec<&str> = marks
        .iter()
        .map(String::as_str)
        .filter(|mark| has(mark))
        .collect();
    words.splice(..0, [term].into_iter().filter(|term| !term.is_empty()));
    one_of(words)
}

/// Where a token stands in the document.
pub(super) struct Place {
    pub is_first: bool,
    /// The input ends right after it.
    pub is_cut: bool,
}

pub(super) fn unexpected(
    lexeme: &Lexeme<'_>,
    terminals: &[String],
    format: Format,
    Place { is_first, is_cut }: Place,
    out: &mut Output<'_>,
) -> Error {
    let Lexeme {
        token,
        text,
        offset,
        ..
    } = *lexeme;
    if is_first && let Some(error) = other_syntax(lexeme, format, out) {
        return error;
    }
    let expected = in_words(terminals, format);
    let (code, message) = match token {
        Token::UnclosedString if is_cut => (
            Code::Truncated,
            "the input ends inside a string literal".into(),
        ),
        Token::UnclosedIri if is_cut => (Code::Truncated, "the input ends inside an IRI".into()),
        Token::Eol | Token::Eof if is_cut => (
            Code::Truncated,
            format!("the input ends in the middle of a statement; expected {expected}"),
        ),
        _ if is_cut && !is_first && token != Token::Dot => (
            Code::Truncated,
            format!(
                "the input ends in the middle of a statement, with {}",
                Excerpt(text)
            ),
        ),
        Token::UnclosedString => (
            Code::InvalidToken,
            "the string literal is not closed before the end of the line".into(),
        ),
        Token::UnclosedIri => (
            Code::InvalidToken,
            format!(
                "the IRI {} is not closed by \">\"",
                Excerpt(text.trim_end())
            ),
        ),
        Token::Eol => (
            Code::UnexpectedToken,
            format!("expected {expected}, but the line ends"),
        ),
        Token::Invalid => {
            let found = match text.chars().next() {
                Some('\u{FEFF}') => "a byte-order mark, as if files had been joined here".into(),
                Some(c) if c.len_utf8() == text.len() || !c.is_ascii() && !c.is_alphanumeric() => {
                    CodePoint(c).to_string()
                }
                _ => format!("\"{}\", which is no name, number or keyword", Excerpt(text)),
            };
            (
                Code::InvalidToken,
                format!("expected {expected}, but found {found}"),
            )
        }
        _ if token.is_string() || token == Token::IriRef => (
            Code::UnexpectedToken,
            format!("expected {expected}, but found {}", Excerpt(text)),
        ),
        _ => (
            Code::UnexpectedToken,
            format!("expected {expected}, but found \"{}\"", Excerpt(text)),
        ),
    };
    out.error(code, offset, message)
}

/// A hint, if another syntax has a place for the token.
pub(super) fn other_reading(
    lexeme: &Lexeme<'_>,
    terminals: &[String],
    format: Format,
    out: &mut Output<'_>,
) -> Option<&'static str> {
    let token = lexeme.token;
    let terse = token.starts_directive()
        || matches!(
            token,
            Token::PnameLn | Token::A | Token::Semicolon | Token::Comma | Token::BracketOpen
        );
    let is_n3 = lexeme.text.starts_with('?')
        || matches!(lexeme.text, "=>" | "@forAll" | "@forSome" | "@keywords");
    match (format, token) {
        _ if is_n3 => Some("this is N3, whose rules and variables are not RDF"),
        (Format::Turtle, Token::BraceOpen | Token::Graph) => {
            Some("Turtle has no graphs|; |for TriG, use `from=trig`")
        }
        (Format::NTriples | Format::NQuads, _) if terse => {
            Some("if the input is Turtle, use `from=turtle`")
        }
        // On a later line, the term is more likely the next subject, after a lost dot.
        (Format::Turtle | Format::TriG, Token::IriRef | Token::PnameLn | Token::BlankNodeLabel)
            if terminals.iter().any(|terminal| terminal == "\",\"")
                && out.position(out.marked()).line() == out.position(lexeme.offset).line() =>
        {
            Some("if this is a graph name, as in N-Quads, use `from=nquads`")
        }
        _ => None,
    }
}

/// The fault at the place of `as_trig`, for input that may not be TriG either.
pub(super) fn directive_in_quads(as_trig: &Error) -> Error {
    let message = "N-Quads has no directives, so only lines with every IRI written out can be read";
    Error::new(Code::WrongFormat, as_trig.position(), message)
}

/// Judges by the document's first token. These faults are fatal in every mode, but for a
/// [surveyed](super::survey) directive.
pub(super) fn other_syntax(
    lexeme: &Lexeme<'_>,
    format: Format,
    out: &mut Output<'_>,
) -> Option<Error> {
    let text = lexeme.text;
    let lines = matches!(format, Format::NTriples | Format::NQuads);
    let starts = |start: &str| {
        text.get(..start.len())
            .is_some_and(|text| text.eq_ignore_ascii_case(start))
    };
    let (other, hint) = match lexeme.token {
        _ if starts("<!doctype html") || starts("<html ") => (
            "an HTML page",
            "a download may have saved an error page|; |to read its RDFa and JSON-LD, use `from=html`",
        ),
        _ if starts("<?xml ")
            || starts("<!") && text.contains(' ')
            || starts("<") && text.contains(" xmlns") =>
        {
            ("XML", "for RDF/XML, use `from=rdfxml`")
        }
        Token::Prefix | Token::Base | Token::SparqlPrefix | Token::SparqlBase if lines => {
            ("Turtle or TriG", "use `from=trig`")
        }
        Token::BraceOpen | Token::BracketOpen if lines => {
            ("JSON or TriG", "use `from=jsonld` or `from=trig`")
        }
        _ => return None,
    };
    let message = format!("the input looks like {other}, not {format}");
    Some(
        out.error(Code::WrongFormat, lexeme.offset, message)
            .with_hint(hint),
    )
}
