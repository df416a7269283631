//! From chunks of bytes to windows of text, for every syntax: decoding, and the tail that is
//! carried between chunks.

mod decoder;
mod seam;
mod syntax;
mod tail;

pub(crate) use decoder::Decoder;
pub(crate) use seam::{MAX_CONTEXT_SIZE, Seam, after_line_feed};
pub(crate) use syntax::{Split, Syntax};
pub(crate) use tail::{Tail, Tokenizer};
