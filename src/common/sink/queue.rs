//! The sink that keeps what it is given until the host takes it.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;

use oxrdf::{Quad, QuadRef};

use super::packed::{Cursor, Packed};
use crate::{Code, Error, Locator, Position, Severity, Sink};

/// The default sink. It keeps statements until [`Parser::triples`](crate::Parser::triples)
/// or [`Parser::quads`](crate::Parser::quads) takes them.
#[derive(Debug, Default)]
pub struct Queue {
    /// Terms are only allocated as they are taken, so they reuse what the host has just freed.
    front: Packed,
    cursor: Cursor,
    /// The statements that come after those of `front`.
    back: Packed,
    /// One for each statement, if the host has asked for them.
    positions: Option<VecDeque<Position>>,
    /// That of the statement that was taken last.
    pub(crate) position: Option<Position>,
    diagnostics: VecDeque<Error>,
    /// The bytes in `diagnostics`.
    diagnostics_size: usize,
    /// Diagnostics for which there was no room: how many, and the place of the first.
    overflow: Option<(u64, Position)>,
    has_been_asked: bool,
    /// The host has taken a statement while diagnostics were waiting, so it could have asked for them.
    has_had_a_turn: bool,
    pub(crate) prefixes: BTreeMap<Box<str>, Box<str>>,
    /// The bytes in `prefixes`.
    prefixes_size: usize,
}

/// A host that never asks for diagnostics must not run out of memory over them.
const UNASKED_DIAGNOSTICS_SIZE: usize = 32 << 20;

/// One that does ask cannot do so while a reader looks for the next statement, so it gets more room.
const DIAGNOSTICS_SIZE: usize = 256 << 20;

/// The most prefixes, and bytes of them. XML may declare a new one on every element.
const KEPT_PREFIXES: (usize, usize) = (10_000, 1 << 20);

impl Queue {
    pub(crate) fn new(keeps_positions: bool) -> Self {
        Self {
            positions: keeps_positions.then(VecDeque::new),
            ..Self::default()
        }
    }

    pub(crate) fn pop_diagnostic(&mut self) -> Option<Error> {
        self.has_been_asked = true;
        if let Some(diagnostic) = self.diagnostics.pop_front() {
            self.diagnostics_size -= diagnostic.size();
            return Some(diagnostic);
        }
        self.diagnostics = VecDeque::new();
        let (count, position) = self.overflow.take()?;
        let message =
            format!("{count} more diagnostics were dropped from here on, as too many were waiting");
        Some(Error::new(Code::LimitExceeded, position, message).with_severity(Severity::Warning))
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Quad> {
        if self.front.ends_at(self.cursor) {
            // The room is given back, as it would be most of what an idle parser holds.
            self.front = std::mem::take(&mut self.back);
            self.cursor = Cursor::default();
        }
        if let Some(positions) = &mut self.positions {
            self.position = positions.pop_front().or(self.position);
        }
        let quad = self.front.next(&mut self.cursor)?;
        self.has_had_a_turn |= !self.diagnostics.is_empty();
        Some(quad.into_owned())
    }
}

impl Sink for Queue {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        if let Some(positions) = &mut self.positions {
            positions.push_back(locator.position());
        }
        self.back.push(quad);
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        if self.prefixes.get(name).is_some_and(|old| **old == *iri) {
            return;
        }
        // The old IRI goes even if the new one does not fit, since it is wrong by now.
        if let Some(old) = self.prefixes.remove(name) {
            self.prefixes_size -= name.len() + old.len();
        }
        let size = self.prefixes_size + name.len() + iri.len();
        if self.prefixes.len() < KEPT_PREFIXES.0 && size <= KEPT_PREFIXES.1 {
            self.prefixes.insert(name.into(), iri.into());
            self.prefixes_size = size;
        }
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        let room = if self.has_been_asked || !self.has_had_a_turn {
            DIAGNOSTICS_SIZE
        } else {
            UNASKED_DIAGNOSTICS_SIZE
        };
        if self.overflow.is_none() && self.diagnostics_size < room {
            self.diagnostics_size += diagnostic.size();
            self.diagnostics.push_back(diagnostic);
        } else {
            self.overflow.get_or_insert((0, diagnostic.position())).0 += 1;
        }
    }

    fn next_document(&mut self) {
        self.prefixes.clear();
        self.prefixes_size = 0;
    }
}
