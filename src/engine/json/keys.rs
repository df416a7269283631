//! Finds the keys that an object has twice. Its keys may have left the tape, so hashes are kept.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet};

/// This many first keys of an object are searched one by one.
const FEW: usize = 24;

/// The most keys that are remembered, so that a map of any size can be streamed.
const MAX_KEYS: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Keys {
    hasher: DefaultHashBuilder,
    /// Those of each open object in turn.
    hashes: Vec<u64>,
    /// Where the innermost container's hashes start, and those of the containers around it.
    start: usize,
    outer: Vec<usize>,
    /// Each hash past an object's first few, with that object's start.
    many: HashSet<(usize, u64)>,
}

impl Keys {
    #[inline]
    pub fn open(&mut self) {
        self.outer.push(self.start);
        self.start = self.hashes.len();
    }

    #[inline(always)]
    pub fn close(&mut self) {
        for &hash in self.hashes.get(self.start + FEW..).unwrap_or_default() {
            self.many.remove(&(self.start, hash));
        }
        self.hashes.truncate(self.start);
        self.start = self.outer.pop().unwrap_or(0);
    }

    pub fn close_all(&mut self) {
        while !self.outer.is_empty() {
            self.close();
        }
    }

    /// Notes a key of the innermost object, and tells whether that had it already.
    #[inline(always)]
    pub fn repeats(&mut self, key: &str) -> bool {
        let (hash, own) = (self.hasher.hash_one(key), &self.hashes[self.start..]);
        let is_large = own.len() >= FEW;
        if own[..own.len().min(FEW)].contains(&hash)
            || is_large && self.many.contains(&(self.start, hash))
        {
            return true;
        }
        if self.hashes.len() < MAX_KEYS {
            self.hashes.push(hash);
            if is_large {
                self.many.insert((self.start, hash));
            }
        }
        false
    }
}
