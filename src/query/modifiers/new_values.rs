//! Finds the values that are new, for DISTINCT and its aggregates. They wait to be looked up as a batch, so
//! that the processor can fetch all their slots at once.

use std::mem;

use crate::Resources;
use crate::common::error::Result;
use crate::query::seen::{Digest, Digester, Seen};
use crate::query::stop::Flow;

/// A batch has this many values, or this many bytes.
const BATCH_LENGTH: usize = 64;
const BATCH_SIZE: usize = 16 << 10;

/// Until this many are known, each is looked up at once. They are in the cache anyway, and a small limit on what
/// is kept is met with no delay.
const FEW: usize = 512;

pub(super) struct NewValues {
    seen: Seen,
    digester: Digester,
    /// The values of the batch, and for each its digest and its end.
    text: String,
    waiting: Vec<(Digest, usize)>,
    /// How many have been given.
    pub count: usize,
}

impl NewValues {
    pub fn new(resources: Resources) -> Self {
        Self {
            seen: Seen::new(resources),
            digester: Digester::new(),
            text: String::new(),
            waiting: Vec::new(),
            count: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        let digest = self.digester.digest(&self.text[start..]);
        self.waiting.push((digest, self.text.len()));
    }

    /// Whether it is time to [`drain`](Self::drain) it, if no more than `wanted` are needed in all.
    #[inline]
    pub fn is_due(&self, wanted: usize) -> bool {
        self.count < FEW
            || self.waiting.len() >= BATCH_LENGTH.min(wanted.saturating_sub(self.count))
            || self.text.len() > BATCH_SIZE
    }

    /// Gives those of the batch that are new. Once the memory is full, they wait for [`finish`](Self::finish).
    pub fn drain(&mut self, mut take: impl FnMut(&str) -> Result) -> Result {
        self.seen.prefetch_alone(self.waiting.iter().map(|it| it.0));
        let mut start = 0;
        for (digest, end) in self.waiting.drain(..) {
            let value = &self.text[mem::replace(&mut start, end)..end];
            if self.seen.admit_alone(digest, value)? {
                self.count += 1;
                take(value)?;
            }
        }
        self.text.clear();
        Ok(())
    }

    /// Gives the new values that are left.
    pub fn finish(mut self, mut take: impl FnMut(&str) -> Result) -> Flow {
        self.drain(&mut take)?;
        self.seen.finish(|value| Ok(take(value)?))
    }
}
