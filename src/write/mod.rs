//! Statements to bytes, with a file for each syntax.

mod document;
#[cfg(feature = "files")]
mod draft;
#[cfg(feature = "jsonld")]
mod jsonld;
mod nquads;
mod pen;
mod prefixes;
mod pretty;
mod rdfxml;
mod spellings;
mod terms;
mod turtle;
mod writer;

pub use self::writer::{Writer, WriterBuilder};
#[cfg(feature = "files")]
pub(crate) use self::{draft::Draft, writer::Drafts};
