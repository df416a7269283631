//! Records in memory, and their sorting.
//!
//! Lines of RDF start alike for dozens of bytes, so comparing them whole is slow. Instead, a group of
//! records skips what all of them share, and is sorted by the next few bytes, which are kept as a
//! number beside each. Records that tie make a smaller group.

use std::ops::Range;

use super::common_length;

/// A group of this size is sorted by whole comparisons.
const SMALL_GROUP: usize = 8;

/// The bytes of a record that a key has. Its last byte tells how many of those exist.
const KEY_BYTES: usize = 7;

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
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
        self.entries.push(Entry { key: 0, start, end });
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
            let depth = depth + shared_length(group, text, depth);
            for entry in group.iter_mut() {
                entry.key = key(entry.bytes(text, depth));
            }
            group.sort_unstable_by_key(|entry| entry.key);
            for ties in group.chunk_by(|a, b| a.key == b.key) {
                let may_differ = usize::from(ties[0].key as u8) == KEY_BYTES;
                if ties.len() > 1 && may_differ {
                    groups.push((start..start + ties.len(), depth + KEY_BYTES));
                }
                start += ties.len();
            }
        }
    }
}

/// How many bytes after `depth` all of the group share. Past a bound it stops looking, so that one
/// round costs little for each record, however long they are.
fn shared_length(group: &[Entry], text: &[u8], depth: usize) -> usize {
    let first = group[0].bytes(text, depth);
    let mut shared = first.len().min(256);
    for entry in &group[1..] {
        shared = common_length(&first[..shared], entry.bytes(text, depth));
        if shared == 0 {
            break;
        }
    }
    shared
}

#[inline]
fn key(bytes: &[u8]) -> u64 {
    let mut key = [0; 8];
    match bytes.first_chunk() {
        Some(start) => key = *start,
        None => key[..bytes.len()].copy_from_slice(bytes),
    }
    key[KEY_BYTES] = bytes.len().min(KEY_BYTES) as u8;
    u64::from_be_bytes(key)
}
