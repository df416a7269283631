//! Recognises files that start like Turtle and are something else. These faults are fatal in every
//! mode, since what could be skipped to would mean nothing.

use super::token::{Lexeme, Token};

const NOT_RDF: &str = "save the ontology as RDF/XML or Turtle";

/// A format, and what to do about it.
pub(super) struct Mixup {
    pub format: &'static str,
    pub hint: Option<&'static str>,
}

/// Judges a token that has nothing but directives before it. `next` is the byte after it, if it is
/// a word.
pub(super) fn other_format(
    previous: Token,
    lexeme: &Lexeme<'_>,
    next: Option<u8>,
) -> Option<Mixup> {
    let is_first = previous == Token::Eof;
    let is_one_of = |words: &[&str]| {
        words
            .iter()
            .any(|word| word.eq_ignore_ascii_case(lexeme.text))
    };
    let (format, hint) = match lexeme.text {
        "Prefix" | "Ontology" if next == Some(b'(') => ("OWL's functional syntax", Some(NOT_RDF)),
        "(" if previous == Token::SparqlPrefix => ("OWL's functional syntax", Some(NOT_RDF)),
        "Prefix:" | "Ontology:" if is_first => ("OWL's Manchester syntax", Some(NOT_RDF)),
        "format-version:" | "data-version:" if is_first => ("an OBO flat file", Some(NOT_RDF)),
        "https:" if previous == Token::SparqlVersion => (
            "a pointer of Git LFS",
            Some("fetch the file itself with git lfs pull"),
        ),
        "TX" | "PA" | "H" if is_first => ("RDF Patch", None),
        "---" | "%YAML" | "\"@context\"" | "'@context'" if is_first => {
            ("YAML, such as YAML-LD", None)
        }
        _ if is_one_of(&["SELECT", "CONSTRUCT", "ASK", "DESCRIBE"]) => ("a SPARQL query", None),
        _ if is_one_of(&["INSERT", "DELETE"]) => ("a SPARQL update", None),
        _ => return None,
    };
    Some(Mixup { format, hint })
}

/// Whether a token can be a part of the directives at the start of a document.
pub(super) fn continues_prologue(previous: Token, token: Token) -> bool {
    match token {
        Token::PnameNs => matches!(previous, Token::Prefix | Token::SparqlPrefix),
        Token::IriRef => matches!(previous, Token::PnameNs | Token::Base | Token::SparqlBase),
        Token::Dot => true,
        _ => token.starts_directive(),
    }
}
