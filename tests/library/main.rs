//! Tests of the public API, on fixtures of our own.

#[cfg(feature = "annotated")]
mod annotated;
mod api;
mod blank_nodes;
mod causes;
mod costly;
mod fixture;
mod formats;
#[path = "../support/formatting.rs"]
mod formatting;
mod generator;
#[cfg(feature = "html")]
mod html;
#[cfg(all(feature = "files", feature = "jsonld"))]
mod jobs;
#[cfg(feature = "jsonld")]
mod jsonld;
#[cfg(feature = "graph")]
mod labels;
mod memory;
mod pausing;
mod properties;
#[cfg(all(feature = "query", feature = "files"))]
mod query;
mod rdfxml;
mod remedies;
#[path = "../support/round_trip.rs"]
mod round_trip;
mod sinks;
mod spelling;
#[cfg(feature = "graph")]
#[path = "../support/stability.rs"]
mod stability;
mod streaming;
#[path = "../support/mod.rs"]
mod support;
mod turtle;
#[cfg(feature = "annotated")]
#[path = "../support/unparsing.rs"]
mod unparsing;
mod write;
