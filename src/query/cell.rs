//! A variable's value in a solution.

use std::sync::Arc;

use oxrdf::{Term, TermRef};

use super::value::Value;
use crate::graph::dictionary::{Dictionary, Id, Stored};

/// A term that the run's dictionary has is always `Kept`, so cells compare without it.
#[derive(Clone, Default)]
pub(super) enum Cell<'a> {
    #[default]
    Unbound,
    Kept(Id),
    /// A term of the statement that is passing.
    Read(&'a TermRef<'a>),
    Made(Arc<Term>),
}

impl Cell<'_> {
    pub fn new(term: Term, dictionary: &Dictionary) -> Cell<'static> {
        match dictionary.find(term.as_ref()) {
            Some(id) => Cell::Kept(id),
            None => Cell::Made(term.into()),
        }
    }

    #[inline]
    pub fn is_bound(&self) -> bool {
        !matches!(self, Self::Unbound)
    }

    #[inline]
    pub fn id(&self) -> Option<Id> {
        match self {
            Self::Kept(id) => Some(*id),
            _ => None,
        }
    }

    /// The term, if it is not in the dictionary.
    #[inline]
    pub fn other(&self) -> Option<TermRef<'_>> {
        match self {
            Self::Unbound | Self::Kept(_) => None,
            Self::Read(term) => Some(**term),
            Self::Made(term) => Some(Term::as_ref(term)),
        }
    }

    #[inline]
    pub fn value<'v>(&'v self, dictionary: &'v Dictionary) -> Option<Value<'v>> {
        match *self {
            Self::Kept(id) => Some(match dictionary.borrow(id) {
                Stored::Term(term) => term.into(),
                Stored::Triple(_) => dictionary.term(id).into(),
            }),
            _ => self.other().map(Value::from),
        }
    }

    pub fn term(&self, dictionary: &Dictionary) -> Option<Term> {
        match *self {
            Self::Kept(id) => Some(dictionary.term(id)),
            _ => self.other().map(TermRef::into_owned),
        }
    }

    pub fn detached(&self) -> Cell<'static> {
        match self {
            Self::Unbound => Cell::Unbound,
            Self::Kept(id) => Cell::Kept(*id),
            Self::Read(term) => Cell::Made(term.into_owned().into()),
            Self::Made(term) => Cell::Made(term.clone()),
        }
    }

    /// Whether both are the same term, or unbound.
    #[inline]
    pub fn is(&self, other: &Cell<'_>) -> bool {
        self.id() == other.id() && self.other() == other.other()
    }

    /// Takes `other` if it is unbound, and tells whether the two are compatible.
    #[inline]
    pub fn unify(&mut self, other: Self) -> bool {
        if self.is_bound() {
            return !other.is_bound() || self.is(&other);
        }
        *self = other;
        true
    }
}

/// Reuses one solution's allocation for the next, whose terms have another lifetime.
#[inline]
pub(super) fn recycle<'b>(mut cells: Vec<Cell<'_>>) -> Vec<Cell<'b>> {
    cells.clear();
    cells.into_iter().map(|_| Cell::Unbound).collect()
}
