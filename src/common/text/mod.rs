//! Plain facts about text, for every layer: encodings, classes of characters, and positions.

mod charset;
pub(crate) mod escape;
pub(crate) mod jis;
mod line_ends;
pub(crate) mod name_chars;
pub(crate) mod percent;
mod position;
pub(crate) mod scan;
pub(crate) mod slot;
pub(crate) mod unescape;

pub(crate) use charset::{Charset, Evidence};
pub(crate) use line_ends::normalize_line_ends;
pub use position::Position;
#[cfg(feature = "files")]
pub(crate) use position::Shift;
pub(crate) use position::{Landmark, Lines};
