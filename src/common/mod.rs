//! What every other folder shares: text, terms, errors, options, and the way out to a sink.

pub(crate) mod code;
pub(crate) mod error;
pub(crate) mod format;
pub(crate) mod hint;
pub(crate) mod ids;
pub(crate) mod input_state;
pub(crate) mod meter;
pub(crate) mod options;
pub(crate) mod output;
pub(crate) mod sink;
pub(crate) mod terms;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod text;
#[cfg(any(feature = "html", feature = "lint", feature = "query"))]
pub(crate) mod xsd;
