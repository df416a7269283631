//! A folder for each syntax that is read. None uses another, except that pages hold JSON-LD.

#[cfg(feature = "annotated")]
pub(crate) mod annotated;
#[cfg(feature = "html")]
pub(crate) mod html;
#[cfg(feature = "jsonld")]
pub(crate) mod jsonld;
pub(crate) mod rdfxml;
pub(crate) mod turtle;
