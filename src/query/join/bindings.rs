//! The one solution that a search changes as it goes, and takes back as it retreats.

use std::mem;

use crate::graph::dictionary::Id;
use crate::query::algebra::Slot;
use crate::query::cell::Cell;

/// A variable, or a constant of the query.
pub(super) enum Place {
    Variable(Slot),
    Constant(Cell<'static>),
}

pub(super) struct Bindings {
    pub cells: Vec<Cell<'static>>,
    /// The variables that EXISTS or LATERAL has put in. They are seen at any depth. Empty if none.
    fixed: Vec<bool>,
    /// What each change replaced.
    trail: Vec<(Slot, Cell<'static>)>,
}

impl Bindings {
    pub fn new(width: usize) -> Self {
        Self {
            cells: vec![Cell::Unbound; width],
            fixed: Vec::new(),
            trail: Vec::new(),
        }
    }

    pub fn fixing(cells: Vec<Cell<'static>>) -> Self {
        Self {
            fixed: cells.iter().map(Cell::is_bound).collect(),
            cells,
            trail: Vec::new(),
        }
    }

    /// The variable's value, if it was put in.
    pub fn fixed(&self, slot: Slot) -> Cell<'static> {
        if self.fixes_any([&slot]) {
            self.cells[slot].clone()
        } else {
            Cell::Unbound
        }
    }

    pub fn fixes_any<'s>(&self, slots: impl IntoIterator<Item = &'s Slot>) -> bool {
        !self.fixed.is_empty() && slots.into_iter().any(|&slot| self.fixed[slot])
    }

    pub fn binds_any<'s>(&self, slots: impl IntoIterator<Item = &'s Slot>) -> bool {
        slots.into_iter().any(|&slot| self.cells[slot].is_bound())
    }

    pub fn get<'s>(&'s self, place: &'s Place) -> &'s Cell<'static> {
        match place {
            Place::Variable(slot) => &self.cells[*slot],
            Place::Constant(cell) => cell,
        }
    }

    /// What a column has to hold, if anything. No statement has the highest number.
    #[inline]
    pub fn wanted(&self, place: &Place) -> Option<Id> {
        let cell = self.get(place);
        cell.is_bound().then(|| cell.id().unwrap_or(Id::MAX))
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((slot, cell)) = self.trail.pop()
        {
            self.cells[slot] = cell;
        }
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, cell: Cell<'static>) -> Cell<'static> {
        let old = mem::replace(&mut self.cells[slot], cell);
        self.trail.push((slot, old.clone()));
        old
    }

    /// Binds the variable if it is unbound, and tells whether the two are compatible.
    #[inline]
    pub fn unify(&mut self, slot: Slot, cell: &Cell<'static>) -> bool {
        if self.cells[slot].is_bound() {
            return self.is_compatible(slot, cell);
        }
        self.set(slot, cell.clone());
        true
    }

    #[inline]
    pub fn is_compatible(&self, slot: Slot, cell: &Cell<'static>) -> bool {
        !cell.is_bound() || !self.cells[slot].is_bound() || self.cells[slot].is(cell)
    }

    #[inline]
    pub fn unify_place(&mut self, place: &Place, cell: &Cell<'static>) -> bool {
        match place {
            Place::Variable(slot) => self.unify(*slot, cell),
            Place::Constant(constant) => constant.is(cell),
        }
    }
}
