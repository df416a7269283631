//! N-Quads that starts with a directive is either TriG under a wrong name, or lines of four terms
//! that no syntax reads. Only what follows tells which advice will help.

use super::token::{Lexeme, Token};
use crate::Error;

/// How far the input is searched for a sign.
const PATIENCE: u64 = 64 << 10;

#[derive(Clone)]
pub(super) struct Survey {
    /// What to report for TriG.
    pub as_trig: Error,
    /// The rest of the line is skipped, but still looked at.
    pub is_dropping: bool,
    /// The terms so far in this statement.
    terms: usize,
}

pub(super) enum Finding {
    TriG,
    FourTerms,
    NoSign,
}

impl Survey {
    pub fn new(as_trig: Error) -> Self {
        Self {
            as_trig,
            is_dropping: false,
            terms: 0,
        }
    }

    pub fn see(&mut self, lexeme: &Lexeme<'_>) -> Option<Finding> {
        use Token::{BraceOpen, BracketOpen, Comma, ParenOpen, Semicolon};
        match lexeme.token {
            BraceOpen | BracketOpen | Comma | ParenOpen | Semicolon => return Some(Finding::TriG),
            Token::Dot if self.terms == 4 => return Some(Finding::FourTerms),
            Token::Dot | Token::Eol => self.terms = 0,
            Token::Carets => self.terms = self.terms.saturating_sub(1),
            Token::LangDir => {}
            _ => self.terms += 1,
        }
        (lexeme.offset > self.as_trig.position().byte() + PATIENCE).then_some(Finding::NoSign)
    }
}
