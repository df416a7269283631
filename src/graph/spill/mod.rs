//! The one way to outgrow memory: byte strings are sorted in batches, written out as runs when the
//! memory is full, and merged as they are read. Each distinct string comes out once.

mod batch;
mod merge;
mod resources;
mod run;
mod sorter;
#[cfg(test)]
mod tests;

pub(crate) use self::merge::Merge;
pub use self::resources::Resources;
#[cfg(feature = "files")]
pub(crate) use self::resources::{Outcome, Spill, Storage, Tasks};
pub(crate) use self::sorter::Sorter;

/// How many bytes `a` and `b` start with alike.
#[inline]
fn common_length(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    let rest = a[length..].iter().zip(&b[length..]);
    length + rest.take_while(|(a, b)| a == b).count()
}
