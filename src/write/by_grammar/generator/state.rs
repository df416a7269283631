//! What a draft in the making consists of, and how to take back a part of it.

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use crate::graph::dictionary::Id;
use crate::write::by_grammar::draft::{Draft, Failure, Reason, Record, Style};
use crate::write::by_grammar::graph::{Graph, Index, Statement};
use crate::write::by_grammar::pen::{self, Pen};
use crate::write::by_grammar::plan::{Branch, HEADER, Plan, Slot, SlotInfo};

/// No statement has this number.
pub(super) const NONE: Statement = Statement::MAX;

#[derive(Clone)]
pub(super) enum Value<'g> {
    Term(Id),
    /// Any term with this text.
    Text(Cow<'g, str>),
    Absent,
}

pub(super) struct Entry<'g> {
    pub value: Value<'g>,
    pub statement: Statement,
    pub need: Need,
    /// Its turn has come, and it was passed over.
    pub is_dropped: bool,
}

/// The statement that a value comes from, and how much the match needs that value.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub statement: Statement,
    pub need: Need,
}

/// Identifies a search for a triple's statements, so that the next can start where it stopped.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct HintKey {
    pub triple: usize,
    /// The first position of the node's statements in the index.
    pub start: u32,
    pub wants_free: bool,
}

/// What happens if a value cannot be written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// Only its statement is left out.
    Droppable,
    /// The value is already known not to fit, and its statement is left out.
    Unfit,
    /// It is a cell, which stays empty.
    Cell,
    /// The match fails.
    Required,
}

#[derive(Default)]
pub(super) struct Queue<'g> {
    pub entries: Vec<Entry<'g>>,
    pub next: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    Free,
    Claimed,
    Banned,
}

/// A change to a queue of the current match.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Pushed(usize),
    Took(usize),
}

/// What one triple of the current match states for one index.
pub(super) struct Binding {
    /// 0 for the `@node`, and then the triples.
    pub annotation: usize,
    pub index: usize,
    /// In [`Generator::bound`]: the cells of its lists, and then the statement itself.
    pub statements: Range<usize>,
    pub claims: Range<usize>,
}

/// A match that is being written.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub branch: usize,
    /// Where its queues and its cursors start.
    pub queues: usize,
    pub cursors: usize,
    /// Its node, or 0.
    pub own: Id,
    /// Its node is asked for, so whatever goes into that has to be right.
    pub node_matters: bool,
    /// Nothing has called for it, so it may not help itself to a blank node.
    pub is_uncalled: bool,
}

pub(super) struct Generator<'g> {
    pub plan: &'g Plan,
    pub graph: &'g Graph,
    pub index: &'g Index<'g>,
    /// `rdf:first`, `rdf:rest` and `rdf:nil`.
    pub list_terms: [Id; 3],
    pub pen: Pen<'g>,
    pub draft: Draft,

    pub claims: Vec<Claim>,
    pub claim_trail: Vec<Statement>,
    pub claimed: usize,
    /// A blank node can be that of only one match, or it would be read back as two.
    pub is_owned: Vec<bool>,
    pub owned_trail: Vec<Id>,
    /// Statements that are read only when this enclosing rule ends.
    pub waiting: Vec<(usize, Statement)>,

    pub frame: Frame,
    /// For each rule, its nearest open match.
    pub open: Vec<Frame>,
    /// The rule and the node of every open match.
    pub path: Vec<(usize, Id)>,
    /// Those from `used_queues` on are empty, and kept for their room.
    pub queues: Vec<Queue<'g>>,
    pub used_queues: usize,
    pub changes: Vec<Change>,
    pub bindings: Vec<Binding>,
    pub bound: Vec<Statement>,
    /// What goes into the entries that are made now.
    pub source: Source,
    /// The text that the next verbatim part is to have.
    pub asked: Option<Cow<'g, str>>,

    pub header: Queue<'g>,
    /// The predicates of the header's entries, with their places.
    pub columns: Option<HashMap<Id, Range<usize>>>,

    /// How far each seed has got. They only move on, so no statement is tried twice.
    pub cursors: Vec<u32>,
    /// The same for a triple among the many statements of one node.
    pub hints: HashMap<HintKey, u32>,
    /// Each pair is a branch, and a node for which it has failed.
    pub failed: HashSet<(usize, Id)>,
    /// The cells from which no list leads to its end.
    pub broken_cells: HashSet<Id>,
    pub is_repeating: bool,
    pub is_in_record: bool,
    /// A choice is waiting to try another alternative, if the next seed fails.
    pub is_choosing: bool,
    /// Matches are only looked for, and not written.
    pub is_trial: bool,
    pub style: Style,

    pub reason: Reason,
    /// The best reason for a value of the current match that was not written.
    pub cause: Reason,
    pub depth: usize,
    pub work: usize,
    pub max_work: usize,
    pub max_size: usize,
    pub failure: Option<Failure>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark<'g> {
    text: usize,
    pen: pen::State<'g>,
    expected: usize,
    records: usize,
    sources: usize,
    waiting: usize,
    header: usize,
    pub values: ValueMark,
}

/// Enough of a [`Mark`] while nothing is written.
#[derive(Clone, Copy)]
pub(super) struct ValueMark {
    pub claims: usize,
    pub claimed: usize,
    owned: usize,
    pub changes: usize,
    pub bound: usize,
}

impl<'g> Generator<'g> {
    pub fn branch(&self) -> &'g Branch {
        &self.plan.branches[self.frame.branch]
    }

    /// `None` for the header.
    pub fn info(&self, slot: Slot) -> Option<&'g SlotInfo> {
        self.branch().slots.get(slot)
    }

    #[inline]
    pub fn queue(&self, slot: Slot) -> &Queue<'g> {
        match slot {
            HEADER => &self.header,
            _ => &self.queues[self.frame.queues + slot],
        }
    }

    #[inline]
    pub fn queue_mut(&mut self, slot: Slot) -> &mut Queue<'g> {
        match slot {
            HEADER => &mut self.header,
            _ => &mut self.queues[self.frame.queues + slot],
        }
    }

    /// Where a slot has its value for the `index`th match of a triple's repeated part.
    #[inline]
    pub fn place(&self, slot: Slot, index: usize) -> usize {
        match self.info(slot) {
            Some(info) if !info.is_repeated => 0,
            _ => index,
        }
    }

    #[inline]
    pub fn entry(&self, slot: Slot, index: usize) -> Option<&Entry<'g>> {
        self.queue(slot).entries.get(self.place(slot, index))
    }

    /// The value of a slot that is to be written next.
    #[inline]
    pub fn pending(&self, slot: Slot) -> Option<&Entry<'g>> {
        let queue = self.queue(slot);
        queue.entries.get(queue.next)
    }

    pub fn push(&mut self, slot: Slot, value: Value<'g>) {
        let Source { statement, need } = self.source;
        self.queue_mut(slot).entries.push(Entry {
            value,
            statement,
            need,
            is_dropped: false,
        });
        if slot != HEADER {
            self.changes.push(Change::Pushed(self.frame.queues + slot));
        }
    }

    /// Moves past the pending value of a slot, if there is one.
    pub fn take(&mut self, slot: Slot, is_dropped: bool) {
        let queue = self.queue_mut(slot);
        let Some(entry) = queue.entries.get_mut(queue.next) else {
            return;
        };
        entry.is_dropped = is_dropped;
        queue.next += 1;
        let statement = entry.statement;
        if is_dropped {
            self.blame(statement);
        } else if statement != NONE && slot != HEADER {
            self.draft.sources.push(statement);
        }
        if slot != HEADER {
            self.changes.push(Change::Took(self.frame.queues + slot));
        }
    }

    #[inline]
    pub fn claim(&mut self, statement: Statement) {
        self.bound.push(statement);
        if let Some(claim @ Claim::Free) = self.claims.get_mut(statement as usize) {
            *claim = Claim::Claimed;
            self.claim_trail.push(statement);
            self.claimed += 1;
        }
    }

    /// Frees the statements of a part of the trail.
    pub fn release(&mut self, claims: Range<usize>) {
        for at in claims {
            let statement = std::mem::replace(&mut self.claim_trail[at], NONE);
            if let Some(claim) = self.claims.get_mut(statement as usize) {
                debug_assert!(
                    *claim == Claim::Claimed,
                    "the trail holds only claimed statements"
                );
                *claim = Claim::Free;
                self.claimed -= 1;
                self.blame(statement);
            }
        }
    }

    /// Notes the latest reason for a statement, unless it has a better one.
    pub fn blame(&mut self, statement: Statement) {
        if let Some(reason) = self.draft.reasons.get_mut(statement as usize) {
            *reason = self.reason.max(*reason);
        }
    }

    pub fn reason_of(&self, statement: Statement) -> Reason {
        self.draft
            .reasons
            .get(statement as usize)
            .map_or(self.reason, |reason| *reason)
    }

    /// Gives `false`, for the caller to return. `part` is a slot or a triple of this branch.
    pub fn fail(&mut self, reason: fn(u16, u16) -> Reason, part: usize) -> bool {
        self.reason = reason(self.frame.branch as u16, part as u16);
        false
    }

    pub fn own(&mut self, id: Id) -> bool {
        if !self.index.is_blank(id) {
            return self.fail(|branch, _| Reason::Node(branch), 0);
        } else if std::mem::replace(&mut self.is_owned[id as usize], true) {
            return self.fail(|_, _| Reason::Shared, 0);
        }
        self.owned_trail.push(id);
        true
    }

    /// Counts work, and tells whether to go on. What is allowed grows with the input and the output.
    #[inline]
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work;
        if self.pen.text.len() > self.max_size {
            self.failure.get_or_insert(Failure::TooLarge);
        } else if self.work / 64 > self.max_work.saturating_add(self.pen.text.len()) {
            self.failure.get_or_insert(Failure::TooSlow);
        }
        self.failure.is_none()
    }

    #[inline]
    pub fn value_mark(&self) -> ValueMark {
        ValueMark {
            claims: self.claim_trail.len(),
            claimed: self.claimed,
            owned: self.owned_trail.len(),
            changes: self.changes.len(),
            bound: self.bound.len(),
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark<'g> {
        Mark {
            text: self.pen.text.len(),
            pen: self.pen.state,
            expected: self.draft.expected.len(),
            records: self.draft.records.len(),
            sources: self.draft.sources.len(),
            waiting: self.waiting.len(),
            header: self.header.next,
            values: self.value_mark(),
        }
    }

    /// Whether a statement or a value of the current match has been used since `mark`.
    pub fn has_progressed(&self, mark: &Mark<'g>) -> bool {
        self.claimed > mark.values.claimed
            || self.changes.len() > mark.values.changes
            || self.header.next > mark.header
    }

    pub fn unbind(&mut self, mark: ValueMark) {
        self.release(mark.claims..self.claim_trail.len());
        self.claim_trail.truncate(mark.claims);
        for id in self.owned_trail.drain(mark.owned..) {
            self.is_owned[id as usize] = false;
        }
        for change in self.changes.drain(mark.changes..).rev() {
            match change {
                Change::Pushed(queue) => {
                    self.queues[queue].entries.pop();
                }
                Change::Took(queue) => self.queues[queue].next -= 1,
            }
        }
        self.bound.truncate(mark.bound);
        debug_assert!(
            self.claimed <= mark.claimed,
            "no claim since the mark is left"
        );
    }

    pub fn rewind(&mut self, mark: &Mark<'g>) {
        self.work += (self.pen.text.len() - mark.text) / 16;
        self.pen.text.truncate(mark.text);
        self.pen.state = mark.pen;
        self.draft.expected.truncate(mark.expected);
        self.draft.records.truncate(mark.records);
        self.draft.sources.truncate(mark.sources);
        self.waiting.truncate(mark.waiting);
        self.header.next = mark.header;
        self.unbind(mark.values);
    }

    /// Does `write`, and takes it back if it fails, or if it `must_progress` and does not.
    #[inline]
    pub fn guarded(&mut self, must_progress: bool, write: impl FnOnce(&mut Self) -> bool) -> bool {
        let (mark, asked) = (self.mark(), self.asked.clone());
        // Outside repetitions there are few attempts, so each may look at every statement again.
        let cursors = (!self.is_repeating).then(|| self.cursors.clone());
        if write(self) && (!must_progress || self.has_progressed(&mark)) {
            return true;
        }
        self.rewind(&mark);
        self.asked = asked;
        if let Some(cursors) = cursors {
            self.work += cursors.len();
            self.cursors = cursors;
        }
        false
    }

    /// Notes all since `mark` as a record.
    pub fn note_record(&mut self, mark: &Mark<'g>) {
        self.draft.records.push(Record {
            text: mark.text..self.pen.text.len(),
            expected: mark.expected..self.draft.expected.len(),
            sources: mark.sources..self.draft.sources.len(),
        });
    }
}
