//! The datatypes of XML Schema. RDFa needs only their lexical forms, and queries need their values. The
//! lints ask the code of queries whether a literal has one.

#![cfg_attr(not(feature = "query"), expect(dead_code))]

#[cfg(any(feature = "lint", feature = "query"))]
pub(crate) mod datatype;
#[cfg(any(feature = "lint", feature = "query"))]
pub(crate) mod decimal;
#[cfg(any(feature = "lint", feature = "query"))]
pub(crate) mod duration;
#[cfg(any(feature = "lint", feature = "query"))]
pub(crate) mod fault;
pub(crate) mod lexical;
#[cfg(any(feature = "lint", feature = "query"))]
pub(crate) mod moment;
#[cfg(any(feature = "lint", feature = "query"))]
pub(crate) mod number;
#[cfg(feature = "lint")]
pub(crate) mod strings;
