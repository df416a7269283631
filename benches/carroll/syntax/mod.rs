//! The one syntax that the experiment reads.

pub mod rdfxml;
