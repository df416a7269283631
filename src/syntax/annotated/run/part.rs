//! What a match leaves for the annotations that name it.

use crate::syntax::annotated::program::{Slot, Value};

pub(super) struct Part {
    pub slot: Slot,
    /// Later parts have greater ones.
    pub order: u64,
    pub value: Value,
}

/// The bytes that holding these takes.
pub(super) fn size(values: &[Value]) -> usize {
    values
        .iter()
        .map(|value| size_of::<Part>() + value.text.len())
        .sum()
}

impl Part {
    pub fn size(&self) -> usize {
        size(std::slice::from_ref(&self.value))
    }
}
