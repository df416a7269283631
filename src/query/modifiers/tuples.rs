//! Solutions as short rows of numbers, which is how the modifiers hold them.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use oxrdf::Term;

use crate::common::text::slot;
use crate::graph::dictionary::{Dictionary, Id};
use crate::query::cell::Cell;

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

/// A set of rows of one length, in the order of their first sight.
#[derive(Default)]
pub(super) struct Tuples {
    numbers: Vec<Id>,
    table: HashTable<usize>,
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
        size_of_val(&self.numbers[..]) + self.table.allocation_size()
    }

    pub fn get(&self, index: usize) -> &[Id] {
        let width = self.numbers.len() / self.len();
        &self.numbers[index * width..][..width]
    }

    #[inline]
    pub fn insert(&mut self, row: impl IntoIterator<Item = Id>) -> Inserted {
        let (start, next) = (self.numbers.len(), self.len());
        self.numbers.extend(row);
        let (known, row) = self.numbers.split_at(start);
        let get = |index: &usize| &known[index * row.len()..][..row.len()];
        match self.table.entry(
            self.hasher.hash_one(row),
            |index| get(index).iter().eq(row),
            |index| self.hasher.hash_one(get(index)),
        ) {
            Entry::Occupied(entry) => {
                self.numbers.truncate(start);
                Inserted {
                    index: *entry.get(),
                    is_new: false,
                }
            }
            Entry::Vacant(entry) => Inserted {
                index: *entry.insert(next).get(),
                is_new: true,
            },
        }
    }
}
