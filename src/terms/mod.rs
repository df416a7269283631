//! The checks and repairs of RDF terms that all syntaxes share.

mod arena;
mod base;
mod blank_node;
pub(crate) mod dictionary;
pub(crate) mod iri;
pub(crate) mod language;
pub(crate) mod literal;
mod prefixes;
pub(crate) mod triple_term;

pub(crate) use arena::{Arena, Node, Span};
pub(crate) use base::Base;
pub(crate) use blank_node::BlankNodes;
pub use prefixes::PREFIXES;
#[cfg(feature = "jsonld")]
pub(crate) use prefixes::STREAMING_TERM;

/// An IRI's place in a cache of `slots`, a power of two. IRIs differ most at their ends.
#[inline]
pub(crate) fn slot_of(iri: &str, slots: usize) -> usize {
    let tail = u64::from_le_bytes(*iri.as_bytes().last_chunk().unwrap_or(&[0; 8]));
    let mixed = (tail ^ iri.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> (64 - slots.ilog2())) as usize
}
