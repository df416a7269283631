//! JSON, with json-event-parser for all but the plainest tokens. It knows nothing of RDF.

mod canonical;
mod grammar;
mod keys;
mod lenient;
mod tape;
mod tokens;
mod tree;

pub(crate) use keys::Keys;
pub(crate) use tape::{Kind, Tape};
pub(crate) use tokens::{Lexeme, Tokens};
pub(crate) use tree::{Json, Map};
