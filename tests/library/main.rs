//! Tests of the public API, on fixtures of our own.

#[cfg(feature = "annotated")]
mod annotated;
mod api;
mod blank_nodes;
mod causes;
mod dtd;
mod embedded;
mod encodings;
mod fixture;
mod generator;
mod grammar;
#[cfg(feature = "html")]
mod html;
#[cfg(all(feature = "files", feature = "jsonld"))]
mod jobs;
#[cfg(feature = "jsonld")]
mod jsonld;
mod lenient;
mod limits;
mod memory;
mod messages;
mod properties;
mod published;
#[cfg(feature = "query")]
mod query;
mod rdf12;
#[path = "../support/round_trip.rs"]
mod round_trip;
mod skipping;
mod streaming;
#[path = "../support/mod.rs"]
mod support;
mod terms;
mod turtle;
#[cfg(feature = "annotated")]
#[path = "../support/unparsing.rs"]
mod unparsing;
mod write;
mod xml;
mod xml_literals;
