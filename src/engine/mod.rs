//! The inversion. Each layer is plain data with a method that takes a little input and returns:
//! `input` turns bytes into text, `xml` and `json` turn text into events, and `lalr` takes tokens.
//! None of them knows any syntax of RDF.

pub(crate) mod input;
#[cfg(feature = "jsonld")]
pub(crate) mod json;
pub(crate) mod lalr;
pub(crate) mod xml;
