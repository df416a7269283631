//! JSON, on json-event-parser's push tokeniser. It knows nothing of RDF.

mod canonical;
mod keys;
mod lenient;
mod tape;
mod tokens;
mod tree;

pub(crate) use keys::Keys;
pub(crate) use tape::{Kind, Tape};
pub(crate) use tokens::Tokens;
pub(crate) use tree::{Json, Map};
