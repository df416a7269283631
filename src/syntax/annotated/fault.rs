//! What is wrong with a grammar.

use crate::common::text::Lines;
use crate::{Code, Error};

/// `at` is an offset in the grammar's text.
#[derive(Debug)]
pub(crate) struct Fault {
    pub code: Code,
    pub at: usize,
    pub message: String,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Fault>;

impl Fault {
    pub fn in_text(self, text: &str) -> Error {
        Error::new(self.code, Lines::position_in(text, self.at), self.message)
    }
}

pub(crate) fn fault<T>(at: usize, message: impl Into<String>) -> Result<T> {
    Err(Fault {
        code: Code::InvalidGrammar,
        at,
        message: message.into(),
    })
}

/// Fails if the grammar has more of `what` than `limit`.
pub(crate) fn within(count: usize, limit: usize, at: usize, what: &str) -> Result {
    if count <= limit {
        return Ok(());
    }
    let message = format!("the grammar is too large: it has over {limit} {what}");
    Err(Fault {
        code: Code::LimitExceeded,
        at,
        message,
    })
}
