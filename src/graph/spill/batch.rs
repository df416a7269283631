//! Records in memory, and their sorting.
//!
//! Lines of RDF start alike for dozens of bytes, so comparing them whole is slow. Instead, each record of a
//! group is compared once, with a pivot. Where it parts from that and its next few bytes make a number,
//! and the group is sorted by those. Records that tie make a smaller group.

use std::ops::Range;

use super::common_length;

/// A group of this size is sorted by whole comparisons.
const SMALL_GROUP: usize = 8;

/// The bytes of a record that a key has.
const KEY_BYTES: usize = 6;

/// No more of a pivot is used, so that a round costs little for each record, however long they are.
const PIVOT_LENGTH: usize = 255;

/// From the highest bits down, it has the record's side of the pivot and how many bytes the two share, the
/// next bytes, and how many of those there are.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    #[inline]
    fn new(record: &[u8], pivot: &[u8]) -> Self {
        let shared = common_length(record, pivot);
        let rest = &record[shared..];
        // On either side, the more a record shares with the pivot, the nearer it is.
        let place = if rest.first() < pivot.get(shared) {
            shared
        } else {
            2 * PIVOT_LENGTH + 1 - shared
        };
        let mut bytes = [0; 8];
        match rest.first_chunk() {
            Some(start) => bytes = *start,
            None => bytes[..rest.len()].copy_from_slice(rest),
        }
        let bytes = u64::from_be_bytes(bytes) >> (64 - 8 * KEY_BYTES);
        Self((place as u64) << 55 | bytes << 7 | rest.len().min(KEY_BYTES) as u64)
    }

    /// How many bytes the records with this key share, unless they are the same to their end.
    fn shared_length(self) -> Option<usize> {
        let place = (self.0 >> 55) as usize;
        let with_pivot = place.min(2 * PIVOT_LENGTH + 1 - place);
        (self.0 & 0x7F == KEY_BYTES as u64).then_some(with_pivot + KEY_BYTES)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    start: u32,
    end: u32,
}

impl Entry {
    /// The record's bytes from `depth` on.
    #[inline]
    fn bytes<'t>(&self, text: &'t [u8], depth: usize) -> &'t [u8] {
        &text[self.start as usize + depth..self.end as usize]
    }
}

#[derive(Default)]
pub(super) struct Batch {
    text: Vec<u8>,
    entries: Vec<Entry>,
}

impl Batch {
    /// What a record takes beside its bytes.
    pub const OVERHEAD: usize = size_of::<Entry>();

    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.entries[..])
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
    }

    /// The batch must stay under 4 GiB.
    #[inline]
    pub fn push(&mut self, parts: &[&[u8]]) {
        let start = self.text.len() as u32;
        for part in parts {
            self.text.extend_from_slice(part);
        }
        let end = self.text.len() as u32;
        self.entries.push(Entry {
            key: Key::default(),
            start,
            end,
        });
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        Some(self.entries.get(index)?.bytes(&self.text, 0))
    }

    pub fn records(&self) -> impl Iterator<Item = &[u8]> {
        self.entries.iter().map(|entry| entry.bytes(&self.text, 0))
    }

    pub fn sort(&mut self) {
        let text = &self.text[..];
        // Each group has the number of bytes that its records are known to share.
        let mut groups: Vec<(Range<usize>, usize)> = vec![(0..self.entries.len(), 0)];
        while let Some((range, depth)) = groups.pop() {
            let mut start = range.start;
            let group = &mut self.entries[range];
            if group.len() <= SMALL_GROUP {
                group.sort_unstable_by_key(|entry| entry.bytes(text, depth));
                continue;
            }
            let pivot = group[group.len() / 2].bytes(text, depth);
            let pivot = &pivot[..pivot.len().min(PIVOT_LENGTH)];
            for entry in group.iter_mut() {
                entry.key = Key::new(entry.bytes(text, depth), pivot);
            }
            group.sort_unstable_by_key(|entry| entry.key);
            for ties in group.chunk_by(|a, b| a.key == b.key) {
                if ties.len() > 1
                    && let Some(shared) = ties[0].key.shared_length()
                {
                    groups.push((start..start + ties.len(), depth + shared));
                }
                start += ties.len();
            }
        }
    }
}
