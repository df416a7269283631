//! Solutions that are worked out once, and then looked up by the variables that are bound.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::iter::Chain;
use std::ops::Range;
use std::rc::Rc;

use hashbrown::{DefaultHashBuilder, HashMap};
use oxrdf::{Term, TermRef};

use super::budget::{Budget, Share};
use crate::query::algebra::Slot;
use crate::query::cell::Cell;

/// The hash of some columns of each row, with the row, in order.
type Hashes = Rc<[(u64, usize)]>;

pub(super) struct Table {
    pub slots: Vec<Slot>,
    cells: Vec<Cell<'static>>,
    len: usize,
    /// Whether each column is bound in every row.
    is_full: Vec<bool>,
    indexes: RefCell<HashMap<Vec<usize>, Hashes>>,
    hasher: DefaultHashBuilder,
    share: Share,
}

/// The rows that may be compatible with a solution. Every compatible row is among them.
pub(super) struct Candidates {
    hashes: Hashes,
    ranges: Chain<Range<usize>, Range<usize>>,
}

impl Iterator for Candidates {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.ranges.next().map(|index| self.hashes[index].1)
    }
}

impl Table {
    pub fn new(slots: Vec<Slot>, budget: &Rc<Budget>) -> Self {
        let share = budget.share();
        share.add(size_of::<Self>() + size_of_val(&slots[..]));
        Self {
            is_full: vec![true; slots.len()],
            slots,
            cells: Vec::new(),
            len: 0,
            indexes: RefCell::default(),
            hasher: DefaultHashBuilder::default(),
            share,
        }
    }

    /// Past the budget, it takes no more rows.
    pub fn push(&mut self, row: impl Iterator<Item = Cell<'static>>) {
        if !self.share.add(self.slots.len() * size_of::<Cell<'_>>()) {
            return;
        }
        for (cell, is_full) in row.zip(&mut self.is_full) {
            *is_full &= cell.is_bound();
            if let Some(term) = cell.other() {
                self.share.add(made_size(term));
            }
            self.cells.push(cell);
        }
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = (Slot, &Cell<'static>)> + Clone {
        self.slots
            .iter()
            .copied()
            .zip(&self.cells[row * self.slots.len()..])
    }

    /// The hash is 0 exactly when a cell is unbound. Such a row may fit any solution.
    fn hash<'c>(&self, cells: impl Iterator<Item = &'c Cell<'static>>) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        for cell in cells {
            if !cell.is_bound() {
                return 0;
            }
            (cell.id(), cell.other()).hash(&mut hasher);
        }
        hasher.finish() | 1
    }

    pub fn candidates(&self, solution: &[Cell<'static>]) -> Candidates {
        let width = self.slots.len();
        let mut bound = (0..width).filter(|&column| solution[self.slots[column]].is_bound());
        let mut columns: Vec<_> = bound.clone().filter(|&c| self.is_full[c]).collect();
        if columns.is_empty()
            && let Some(column) = bound.next()
        {
            columns.push(column);
        }
        let wanted = self.hash(columns.iter().map(|&c| &solution[self.slots[c]]));
        let mut indexes = self.indexes.borrow_mut();
        let hashes = indexes.entry(columns).or_insert_with_key(|columns| {
            if !self
                .share
                .add(self.len.saturating_mul(size_of::<(u64, usize)>()))
            {
                return Hashes::default();
            }
            let hash = |row| self.hash(columns.iter().map(|c| &self.cells[row * width + c]));
            let mut hashes: Vec<_> = (0..self.len).map(|row| (hash(row), row)).collect();
            hashes.sort_unstable();
            hashes.into()
        });
        let range =
            |of| hashes.partition_point(|h| h.0 < of)..hashes.partition_point(|h| h.0 <= of);
        Candidates {
            ranges: range(0).chain(range(wanted)),
            hashes: hashes.clone(),
        }
    }
}

/// The bytes of a term that the dictionary lacks.
fn made_size(term: TermRef<'_>) -> usize {
    let text = match term {
        TermRef::NamedNode(node) => node.as_str().len(),
        TermRef::BlankNode(node) => node.as_str().len(),
        TermRef::Literal(literal) => literal.value().len() + literal.datatype().as_str().len(),
        TermRef::Triple(triple) => triple.to_string().len(),
    };
    size_of::<Term>() + text
}
