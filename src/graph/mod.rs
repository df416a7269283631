//! What treats statements as a set.

pub(crate) mod canon;
pub(crate) mod dictionary;
#[cfg(feature = "graph")]
pub(crate) mod diff;
#[cfg(feature = "query")]
pub(crate) mod index;
#[cfg(feature = "graph")]
pub(crate) mod line;
#[cfg(feature = "lint")]
pub(crate) mod lint;
#[cfg(feature = "graph")]
pub(crate) mod sort;
#[cfg(feature = "graph")]
pub(crate) mod spill;
