//! Statements to bytes, with a file for each syntax.

mod buffered;
mod builder;
#[cfg(feature = "annotated")]
mod by_grammar;
mod checker;
#[cfg(feature = "jsonld")]
mod compaction;
#[cfg(feature = "graph")]
mod diff;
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
#[cfg(feature = "graph")]
mod sorted;
mod spellings;
#[cfg(all(feature = "files", feature = "graph"))]
mod splitter;
mod terms;
mod turtle;
mod writer;

#[cfg(feature = "graph")]
pub use self::diff::Diff;
#[cfg(all(feature = "files", feature = "graph"))]
pub(crate) use self::splitter::PartOutput;
pub use self::{builder::WriterBuilder, writer::Writer};
#[cfg(feature = "files")]
pub(crate) use self::{draft::Draft, writer::Drafts};
