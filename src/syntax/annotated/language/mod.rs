//! From a grammar's text to its statements.

pub(crate) mod ast;
mod lexer;
pub(crate) mod pattern;
mod term;

#[allow(clippy::all, reason = "generated")]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/annotated.rs"));
}

use lalrpop_util::ParseError;

use self::ast::Statement;
use self::lexer::{Lexer, Token};
use super::fault::{Result, fault};
use crate::common::error::{Excerpt, one_of};

pub(crate) fn parse(text: &str) -> Result<Vec<Statement>> {
    let unexpected = |at, found: &str, expected: Vec<String>| {
        let takes_name = expected.iter().any(|name| name == "NAME");
        let described = expected
            .iter()
            .filter_map(|name| describe(name, takes_name));
        let expected = one_of(described);
        fault(at, format!("expected {expected}, but found {found}"))
    };
    match grammar::statementsParser::new().parse(Lexer::new(text)) {
        Ok(statements) => Ok(statements),
        Err(ParseError::User { error }) => Err(error),
        Err(ParseError::UnrecognizedToken {
            token: (at, Token::Fixed("::="), _),
            expected,
        }) if expected.iter().any(|name| name == "\";\"") => fault(
            at,
            "a new rule starts here, but the one before lacks its \";\"",
        ),
        Err(ParseError::UnrecognizedToken {
            token: (start, _, end),
            expected,
        }) => unexpected(
            start,
            &format!("'{}'", Excerpt(&text[start..end])),
            expected,
        ),
        Err(ParseError::UnrecognizedEof { location, expected }) => {
            unexpected(location, "the end", expected)
        }
        Err(
            ParseError::InvalidToken { location }
            | ParseError::ExtraToken {
                token: (location, ..),
            },
        ) => fault(location, "this has no place here"),
    }
}

fn describe(terminal: &str, takes_name: bool) -> Option<&str> {
    Some(match terminal {
        "NAME" => "a name",
        "PREFIXED_NAME" => "a name with a colon",
        "IRI" => "an IRI in <>",
        "STRING" => "a string",
        "COUNT" => "a count in {}",
        "SET" => "a set in []",
        "LANGUAGE" => "a language tag",
        // They are strings and names too.
        "CASELESS" | "ANY_NAMESPACE" | "\"prefix\"" | "\"tokens\"" | "\"ignore\"" => return None,
        "\"inherit\"" | "\"write\"" | "\"namespace\"" if takes_name => return None,
        _ => terminal,
    })
}
