//! Where a piece of text stands in the input.

/// Maps an index into some text to an offset in the input.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    start: u64,
    /// The text is an entity's, so all of it stands at the reference.
    pub(super) pinned: bool,
}

impl Origin {
    pub(super) fn new(start: u64) -> Self {
        Self {
            start,
            pinned: false,
        }
    }

    pub(super) fn pinned(start: u64) -> Self {
        Self {
            start,
            pinned: true,
        }
    }

    #[inline]
    pub fn at(self, index: usize) -> u64 {
        if self.pinned {
            self.start
        } else {
            self.start + index as u64
        }
    }

    #[inline]
    pub(super) fn skip(self, index: usize) -> Self {
        Self {
            start: self.at(index),
            ..self
        }
    }
}
