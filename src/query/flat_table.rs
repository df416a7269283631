//! A hash table that can be told what is about to be looked up.
//!
//! A table of millions misses the cache for each lookup, and that is most of the time for DISTINCT and for groups.
//! Reading the slots of a batch first, with no branch between them, lets the processor wait for them all at once.

use std::hint::black_box;

const MIN_SLOTS: usize = 8;

const CACHE_LINE: usize = 64;

/// The default is an empty slot.
pub(super) trait Entry: Copy + Default + PartialEq {
    /// Its highest bits choose the slot.
    fn hash(self) -> u64;
}

#[derive(Default)]
pub(super) struct FlatTable<T> {
    slots: Vec<T>,
    len: usize,
}

impl<T: Entry> FlatTable<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn size(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// Whether the next entry makes it grow.
    pub fn is_full(&self) -> bool {
        self.len >= self.slots.len() / 4 * 3
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The entry in the first slot that a lookup would read.
    #[inline]
    pub fn peek(&self, hash: u64) -> T {
        self.slots.get(self.home(hash)).copied().unwrap_or_default()
    }

    /// The search for an entry that is not there often runs into the next line of the cache, so it reads that too.
    #[inline]
    pub fn prefetch(&self, hashes: impl Iterator<Item = u64>) {
        let read = |index: usize| self.slots.get(index).map_or(0, |entry| entry.hash());
        let mut sum = 0;
        for hash in hashes {
            let home = self.home(hash);
            sum ^= read(home) ^ read(home + CACHE_LINE / size_of::<T>());
        }
        black_box(sum);
    }

    /// The slots from a hash's own on, up to the first empty one.
    #[inline]
    fn probe(&self, hash: u64, mut is_wanted: impl FnMut(T) -> bool) -> usize {
        let mut index = self.home(hash);
        while self.slots[index] != T::default() && !is_wanted(self.slots[index]) {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    #[inline]
    pub fn find(&self, hash: u64, is_wanted: impl FnMut(T) -> bool) -> Option<T> {
        if self.slots.is_empty() {
            return None;
        }
        Some(self.slots[self.probe(hash, is_wanted)]).filter(|&entry| entry != T::default())
    }

    /// The entry must be new.
    #[inline]
    pub fn insert(&mut self, entry: T) {
        if self.is_full() {
            self.grow();
        }
        let index = self.probe(entry.hash(), |_| false);
        self.slots[index] = entry;
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let slots = vec![T::default(); MIN_SLOTS.max(2 * self.slots.len())];
        for entry in std::mem::replace(&mut self.slots, slots) {
            if entry != T::default() {
                let index = self.probe(entry.hash(), |_| false);
                self.slots[index] = entry;
            }
        }
    }
}
