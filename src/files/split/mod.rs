//! Parts of one file for tasks that cannot communicate, such as Spark's.
//!
//! Only the Python package uses this, and it is no part of the public interface.
//!
//! A task may give statements only if its start is proved, since the task before it may never run.
//! In a syntax of lines any line feed is such a start, so [`Lines`] needs no plan. In the others
//! only reading all that comes before can tell, and [`prove_cuts`] does that.

mod cuts;
mod lines;

pub use self::cuts::{Cut, prove_cuts};
pub use self::lines::{Cursor, Lines, ReadAt};
use super::names::Selection;
use super::signature::{Content, content};
use crate::Error;

/// Whether a file that starts so is neither compressed nor an archive.
pub fn is_text(head: &[u8]) -> bool {
    matches!(content(head, true), Some(Content::Text))
}

/// Whether [`Files`](super::Files) would read each of these paths under a folder.
///
/// # Errors
///
/// If one of the `globs` is malformed.
pub fn are_wanted(paths: &[String], globs: &[String], any_name: bool) -> Result<Vec<bool>, Error> {
    let mut selection = Selection::default();
    selection.takes_any_name = any_name;
    for glob in globs {
        selection.include(glob)?;
    }
    Ok(paths.iter().map(|path| selection.wants(path)).collect())
}
