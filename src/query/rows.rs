//! Encoded solutions on their way from one thread to another.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::faults::{Counts, Faults};

#[derive(Clone, Copy)]
pub(super) struct Row {
    start: usize,
    end: usize,
    /// How many solutions it stands for.
    pub times: u64,
    /// A number of the caller's.
    pub label: usize,
}

#[derive(Default)]
pub(super) struct Rows {
    /// A row is written to the end of this, and then closed.
    pub text: String,
    pub list: Vec<Row>,
    /// The evaluation errors, each with the number of rows before it.
    pub faults: Vec<(usize, Counts)>,
    /// The hashes and indexes of the rows that others may be combined with.
    known: HashTable<(u64, usize)>,
    last_combined: Option<usize>,
    hasher: DefaultHashBuilder,
}

impl Rows {
    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.list[..]) + size_of_val(&self.faults[..])
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.list.clear();
        self.faults.clear();
        self.stop_combining();
    }

    /// No later row is combined with one of those so far.
    pub fn stop_combining(&mut self) {
        self.known.clear();
        self.last_combined = None;
    }

    #[inline]
    pub fn get(&self, row: &Row) -> &str {
        &self.text[row.start..row.end]
    }

    #[inline]
    fn closed_length(&self) -> usize {
        self.list.last().map_or(0, |row| row.end)
    }

    /// Ends the row that has been written, and gives its index.
    #[inline]
    pub fn close(&mut self, label: usize) -> usize {
        self.list.push(Row {
            start: self.closed_length(),
            end: self.text.len(),
            times: 1,
            label,
        });
        self.list.len() - 1
    }

    /// Adds what has been written to the last row.
    #[inline]
    pub fn extend_last(&mut self) {
        if let Some(row) = self.list.last_mut() {
            row.end = self.text.len();
        }
    }

    /// Like [`close`](Self::close), but if an earlier row is the same, that counts once more instead.
    #[inline]
    pub fn combine(&mut self, label: usize) -> usize {
        let (start, text) = (self.closed_length(), self.text.as_bytes());
        let is_same = |index: usize| {
            let row = &self.list[index];
            text[row.start..row.end] == text[start..]
        };
        let index = match self.last_combined {
            Some(index) if is_same(index) => index,
            _ => {
                let hash = self.hasher.hash_one(&text[start..]);
                let is_wanted = |known: &(u64, usize)| known.0 == hash && is_same(known.1);
                match self.known.entry(hash, is_wanted, |known| known.0) {
                    Entry::Occupied(entry) => entry.get().1,
                    Entry::Vacant(entry) => entry.insert((hash, self.list.len())).get().1,
                }
            }
        };
        self.last_combined = Some(index);
        let Some(row) = self.list.get_mut(index) else {
            return self.close(label);
        };
        row.times += 1;
        self.text.truncate(start);
        index
    }

    /// Takes over the errors that have been met, which come before the next row.
    #[inline]
    pub fn note(&mut self, faults: &Faults) {
        if let Some(counts) = faults.take() {
            self.faults.push((self.list.len(), counts));
        }
    }
}

/// Passes on the errors that come before the row at `index`, and takes them off `noted`.
#[inline]
pub(super) fn tell_faults(noted: &mut &[(usize, Counts)], index: usize, faults: &Faults) {
    while let [(place, counts), rest @ ..] = noted
        && *place <= index
    {
        faults.add(counts);
        *noted = rest;
    }
}
