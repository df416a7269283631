//! The bytes that a search holds beside the kept statements.

use std::cell::Cell;
use std::rc::Rc;

pub(super) struct Budget {
    limit: usize,
    held: Cell<usize>,
    /// It stays so, because what was cut short meanwhile is incomplete.
    is_passed: Cell<bool>,
}

/// The bytes of one holder, which count until it is dropped.
pub(super) struct Share {
    budget: Rc<Budget>,
    bytes: Cell<usize>,
}

impl Budget {
    pub fn new(limit: usize) -> Rc<Self> {
        Rc::new(Self {
            limit,
            held: Cell::new(0),
            is_passed: Cell::new(false),
        })
    }

    #[inline]
    pub fn is_passed(&self) -> bool {
        self.is_passed.get()
    }

    pub fn share(self: &Rc<Self>) -> Share {
        Share {
            budget: self.clone(),
            bytes: Cell::new(0),
        }
    }
}

impl Share {
    /// Tells whether the search may go on.
    #[inline]
    pub fn set(&self, bytes: usize) -> bool {
        let budget = &*self.budget;
        let others = budget.held.get() - self.bytes.get();
        match others.checked_add(bytes) {
            Some(held) if held <= budget.limit => {
                budget.held.set(held);
                self.bytes.set(bytes);
            }
            _ => budget.is_passed.set(true),
        }
        !budget.is_passed()
    }

    /// Tells whether the search may go on.
    #[inline]
    pub fn add(&self, bytes: usize) -> bool {
        self.set(self.bytes.get().saturating_add(bytes))
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.set(0);
    }
}
