//! Buffers that pass between threads, and are then returned for reuse. Allocating new ones would add
//! a quarter to the time for parsing.

use std::mem;
use std::ops::{Deref, Range};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::common::error::Result;
use crate::files::stretch::Stretch;
use crate::{Error, Position};

#[derive(Clone, Default)]
pub(super) struct Spares(Arc<Mutex<Vec<Vec<u8>>>>);

impl Spares {
    /// It may hold old bytes.
    pub fn take(&self) -> Vec<u8> {
        let mut spares = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        spares.pop().unwrap_or_default()
    }

    pub fn give(&self, buffer: Vec<u8>) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(buffer);
    }
}

struct Block {
    bytes: Vec<u8>,
    home: Option<Spares>,
}

impl Drop for Block {
    fn drop(&mut self) {
        if let Some(home) = &self.home {
            home.give(mem::take(&mut self.bytes));
        }
    }
}

/// Some bytes of a document, which cost nothing to share or to cut.
#[derive(Clone)]
pub(super) struct Slice {
    block: Arc<Block>,
    range: Range<usize>,
}

impl Slice {
    pub fn new(bytes: Vec<u8>, length: usize, home: Option<Spares>) -> Self {
        Self {
            block: Arc::new(Block { bytes, home }),
            range: 0..length,
        }
    }

    /// Takes the first `length` bytes away.
    pub fn split_off_head(&mut self, length: usize) -> Self {
        let start = self.range.start;
        self.range.start += length;
        Self {
            block: self.block.clone(),
            range: start..start + length,
        }
    }
}

impl Deref for Slice {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.block.bytes[self.range.clone()]
    }
}

/// Bytes of a document that are read by the thread that parses them, so that they are in its cache.
pub(super) struct Deferred {
    stretch: Stretch,
    spares: Spares,
    bytes: OnceLock<Result<Slice>>,
}

impl Deferred {
    pub fn new(stretch: Stretch, spares: Spares) -> Self {
        Self {
            stretch,
            spares,
            bytes: OnceLock::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.stretch.length
    }

    /// They are read once, however often they are parsed.
    pub fn bytes(&self) -> Result<Slice> {
        let read = || {
            let mut block = self.spares.take();
            match self.stretch.read(&mut block) {
                Ok(()) => Ok(Slice::new(block, self.len(), Some(self.spares.clone()))),
                Err(error) => Err(Error::io(error, Position::START)),
            }
        };
        self.bytes.get_or_init(read).clone()
    }
}
