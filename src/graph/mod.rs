//! What treats statements as a set.

pub(crate) mod dictionary;
#[cfg(feature = "query")]
pub(crate) mod index;
