//! The checks and repairs of RDF terms that all syntaxes share.

mod arena;
mod base;
mod blank_node;
pub(crate) mod iri;
pub(crate) mod language;
pub(crate) mod literal;
mod plain_path;
mod prefixes;
pub(crate) mod syntax_names;
pub(crate) mod triple_term;

pub(crate) use arena::{Arena, Node, Span};
pub(crate) use base::Base;
pub(crate) use blank_node::BlankNodes;
pub use prefixes::PREFIXES;
#[cfg(feature = "jsonld")]
pub(crate) use prefixes::STREAMING_TERM;
