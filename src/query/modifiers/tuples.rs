//! Solutions as short rows of numbers, which is how the modifiers hold them.

use std::hash::BuildHasher;
use std::hint::black_box;

use hashbrown::DefaultHashBuilder;
use oxrdf::Term;

use crate::common::text::slot;
use crate::graph::dictionary::{Dictionary, Id};
use crate::query::cell::Cell;
use crate::query::flat_table::{Entry, FlatTable};

/// Marks the numbers of terms that the run's dictionary lacks.
const OTHER: Id = 1 << 31;

const RECENT: usize = 512;
const MAX_RECENT_LENGTH: usize = 256;

/// A number for each cell, and 0 for an unbound one.
#[derive(Default)]
pub(super) struct Numbering {
    others: Dictionary,
    /// Some encoded terms that were numbered lately. They are found here without being taken apart.
    recent: Vec<(String, Id)>,
}

impl Numbering {
    #[inline]
    pub fn number(&mut self, cell: &Cell<'_>) -> Id {
        let content = match *cell {
            Cell::Encoded(content) if content.len() <= MAX_RECENT_LENGTH => content,
            _ => return self.look_up(cell),
        };
        let place = slot::of_text(content, RECENT);
        if let Some((known, number)) = self.recent.get(place)
            && known == content
        {
            return *number;
        }
        let number = self.look_up(cell);
        self.recent.resize(RECENT, Default::default());
        content.clone_into(&mut self.recent[place].0);
        self.recent[place].1 = number;
        number
    }

    #[inline]
    fn look_up(&mut self, cell: &Cell<'_>) -> Id {
        match cell.other() {
            Some(term) => self.others.insert(term) | OTHER,
            None => cell.id().unwrap_or(0),
        }
    }

    #[inline]
    pub fn cell(&self, number: Id) -> Cell<'_> {
        match number {
            0 => Cell::Unbound,
            OTHER.. => match self.others.parts(number - OTHER) {
                Some(parts) => Cell::Made(Term::from(self.others.triple(parts)).into()),
                None => Cell::Numbered(&self.others, number - OTHER),
            },
            _ => Cell::Kept(number),
        }
    }

    pub fn size(&self) -> usize {
        self.others.size()
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Slot {
    /// The high half of a row's hash.
    hash: u32,
    /// Its index, plus one.
    number: u32,
}

impl Entry for Slot {
    fn hash(self) -> u64 {
        u64::from(self.hash) << 32
    }
}

/// A set of rows of one length, in the order of their first sight.
#[derive(Default)]
pub(super) struct Tuples {
    numbers: Vec<Id>,
    table: FlatTable<Slot>,
    hasher: DefaultHashBuilder,
}

pub(super) struct Inserted {
    pub index: usize,
    pub is_new: bool,
}

impl Tuples {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn size(&self) -> usize {
        // The numbers must not run out.
        if self.len() > u32::MAX as usize / 2 {
            return usize::MAX / 2;
        }
        size_of_val(&self.numbers[..]) + self.table.size()
    }

    pub fn get(&self, index: usize) -> &[Id] {
        let width = self.numbers.len() / self.len();
        &self.numbers[index * width..][..width]
    }

    #[inline]
    fn hash(&self, row: &[Id]) -> u64 {
        self.hasher.hash_one(row) & !u64::from(u32::MAX)
    }

    /// Gets ready to insert these rows, which have this `width`.
    pub fn prefetch(&self, rows: &[Id], width: usize) {
        let hashes = || rows.chunks(width).map(|row| self.hash(row));
        self.table.prefetch(hashes());
        let starts =
            hashes().map(|hash| self.table.peek(hash).number.saturating_sub(1) as usize * width);
        black_box(starts.fold(0, |sum, start| sum ^ self.numbers.get(start).unwrap_or(&0)));
    }

    #[inline]
    pub fn insert(&mut self, row: impl IntoIterator<Item = Id>) -> Inserted {
        let (start, next) = (self.numbers.len(), self.len());
        self.numbers.extend(row);
        let (known, row) = self.numbers.split_at(start);
        let hash = self.hash(row);
        let is_wanted = |slot: Slot| {
            slot.hash() == hash
                && known[(slot.number as usize - 1) * row.len()..][..row.len()]
                    .iter()
                    .eq(row)
        };
        if let Some(slot) = self.table.find(hash, is_wanted) {
            self.numbers.truncate(start);
            return Inserted {
                index: slot.number as usize - 1,
                is_new: false,
            };
        }
        self.table.insert(Slot {
            hash: (hash >> 32) as u32,
            number: next as u32 + 1,
        });
        Inserted {
            index: next,
            is_new: true,
        }
    }
}
