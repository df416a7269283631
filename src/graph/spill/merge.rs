//! Reads sorted batches and runs as one sequence.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use super::batch::Batch;
use super::resources::Storage;
use super::run::RunReader;
use crate::common::error::Result;

pub(super) enum Source {
    /// With the number of records that have been taken.
    Batch(Batch, usize),
    Run(RunReader, Arc<dyn Storage>),
}

impl Source {
    /// Moves to the next record, and tells whether there is one.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        match self {
            Self::Batch(batch, taken) => {
                *taken += 1;
                Ok(batch.get(*taken - 1).is_some())
            }
            Self::Run(reader, storage) => reader.advance().map_err(|cause| storage.error(cause)),
        }
    }

    #[inline]
    fn record(&self) -> &[u8] {
        match self {
            Self::Batch(batch, taken) => batch.get(*taken - 1).unwrap_or_default(),
            Self::Run(reader, _) => &reader.record,
        }
    }
}

/// The heap gives its greatest, so the source with the least record is the greatest.
impl Ord for Source {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.record().cmp(self.record())
    }
}

impl PartialOrd for Source {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.record() == other.record()
    }
}

impl Eq for Source {}

/// A cursor over distinct records, in the order of their bytes.
pub(crate) struct Merge {
    sources: BinaryHeap<Box<Source>>,
    previous: Vec<u8>,
}

impl Merge {
    pub(super) fn new(all: impl IntoIterator<Item = Source>) -> Result<Self> {
        let mut sources = BinaryHeap::new();
        for mut source in all {
            if source.advance()? {
                sources.push(Box::new(source));
            }
        }
        Ok(Self {
            sources,
            previous: Vec::new(),
        })
    }

    /// The record that the cursor is at, unless it is at the end.
    #[inline]
    pub fn record(&self) -> Option<&[u8]> {
        Some(self.sources.peek()?.record())
    }

    /// The record before that, which is empty at first.
    #[inline]
    pub fn previous(&self) -> &[u8] {
        &self.previous
    }

    pub fn advance(&mut self) -> Result {
        self.previous.clear();
        let Some(least) = self.sources.peek() else {
            return Ok(());
        };
        self.previous.extend_from_slice(least.record());
        loop {
            if let Some(mut least) = self.sources.peek_mut()
                && !least.advance()?
            {
                PeekMut::pop(least);
            }
            if self.record() != Some(&self.previous) {
                return Ok(());
            }
        }
    }
}
