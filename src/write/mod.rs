//! Statements to bytes, with a file for each syntax.

mod buffered;
#[cfg(feature = "annotated")]
mod by_grammar;
mod document;
#[cfg(feature = "files")]
mod draft;
#[cfg(feature = "jsonld")]
mod jsonld;
mod nquads;
mod pen;
mod piece;
mod prefixes;
mod pretty;
mod rdfxml;
mod relative;
mod spellings;
mod terms;
mod turtle;
mod writer;

pub use self::writer::{Writer, WriterBuilder};
#[cfg(feature = "files")]
pub(crate) use self::{draft::Draft, writer::Drafts};
