//! A variable's value in a solution.

use std::sync::Arc;

use oxrdf::{Term, TermRef};

use super::algebra::Slot;
use super::encoded;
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
    /// The content of a term's field. Like the next, it is never a triple term.
    Encoded(&'a str),
    /// A term of a dictionary other than the run's.
    Numbered(&'a Dictionary, Id),
    Made(Arc<Term>),
}

impl<'a> Cell<'a> {
    /// From the content of a field. `dictionary` is the run's.
    #[inline]
    pub fn decode(content: &'a str, dictionary: &Dictionary) -> Self {
        if content.is_empty() {
            Self::Unbound
        } else if dictionary.len() == 0 && !encoded::is_triple(content) {
            Self::Encoded(content)
        } else {
            encoded::own(content).map_or(Self::Unbound, |term| Cell::new(term, dictionary))
        }
    }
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
            Self::Encoded(content) => encoded::borrow(content),
            Self::Numbered(dictionary, id) => dictionary.borrow(*id).term(),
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
            Self::Made(term) => Cell::Made(term.clone()),
            _ => match self.other() {
                Some(term) => Cell::Made(term.into_owned().into()),
                None => Cell::Unbound,
            },
        }
    }

    /// Writes its field.
    #[inline]
    pub fn encode(&self, dictionary: &Dictionary, out: &mut String) {
        match *self {
            Self::Encoded(content) => encoded::push_field(content, out),
            Self::Kept(id) => encoded::push_term(dictionary.term(id).as_ref(), out),
            _ => match self.other() {
                Some(term) => encoded::push_term(term, out),
                None => encoded::push_field("", out),
            },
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

/// Writes a field for each of the columns.
#[inline]
pub(super) fn encode_row(row: &[Cell<'_>], columns: &[Slot], kept: &Dictionary, out: &mut String) {
    for &slot in columns {
        row[slot].encode(kept, out);
    }
}

/// Reads a field for each of the columns, and leaves the other variables unbound.
#[inline]
pub(super) fn decode_row<'a>(
    text: &mut &'a str,
    columns: &[Slot],
    kept: &Dictionary,
    row: &mut [Cell<'a>],
) {
    row.fill_with(Cell::default);
    for &slot in columns {
        row[slot] = Cell::decode(encoded::take_field(text), kept);
    }
}

/// An unbound solution. It reuses the allocation of an earlier one, whose terms had another lifetime.
#[inline]
pub(super) fn recycle<'b>(cells: Vec<Cell<'_>>) -> Vec<Cell<'b>> {
    cells.into_iter().map(|_| Cell::Unbound).collect()
}
