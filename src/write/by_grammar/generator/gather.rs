//! Finds the statements for the triples of a match, and from them the values of its parts.

use std::ops::Range;

use super::state::{Binding, Claim, Generator, HintKey, NONE, Need, Source, Value, ValueMark};
use crate::graph::dictionary::Id;
use crate::write::by_grammar::draft::Reason;
use crate::write::by_grammar::graph::Statement;
use crate::write::by_grammar::plan::{Filter, OWN, Slot, SlotInfo, Term, Triple};

/// A node with more statements than this is not searched from the start each time.
const MANY: usize = 32;

/// A known subject or object, through which the index finds a triple's statements.
struct Lead {
    place: usize,
    node: Id,
}

impl<'g> Generator<'g> {
    /// `seed` is a triple, with the statement that it must have. The bindings of this match start at `first`.
    pub(super) fn gather(&mut self, seed: Option<(usize, Statement)>, first: usize) -> bool {
        let branch = self.branch();
        let mut is_searched = vec![false; branch.triples.len()];
        if let Some((number, statement)) = seed {
            let rows = self.rows(&branch.triples[number]);
            if !self.take_statement(number, statement, 0) {
                return false;
            }
            self.search(number, 1, rows);
            is_searched[number] = true;
        }
        // Each round allows more: a triple that loses something, and then one that nothing leads to.
        let mut round = 0;
        while self.spend(branch.triples.len()) {
            let (mut has_waited, before) = (false, self.changes.len());
            for (number, triple) in branch.triples.iter().enumerate() {
                let lacks = |&slot: &Slot| self.queue(slot).entries.is_empty();
                if is_searched[number] || !triple.slots.iter().any(lacks) {
                    continue;
                }
                let is_led = self.lead(triple, 0).is_some();
                if round < 1 && triple.is_lossy || round < 2 && !is_led {
                    has_waited = true;
                    continue;
                }
                match triple.cells {
                    Some(cells) => self.search_cells(number, cells),
                    None => self.search(number, 0, self.rows(triple)),
                }
                is_searched[number] = true;
            }
            if !has_waited {
                break;
            }
            round += usize::from(self.changes.len() == before);
        }
        if let Some(node) = branch.node.as_ref().filter(|node| node.is_lossy)
            && let Some(own) = self.entry(OWN, 0).map(|entry| entry.value.clone())
            && !matches!(own, Value::Absent)
            && !self.required(|this| this.bind(&node.term, own, 0))
        {
            return false;
        }
        self.check(first)
    }

    /// How many values the repeated parts of a triple have already.
    fn rows(&self, triple: &Triple) -> Option<usize> {
        let repeated = triple
            .direct
            .iter()
            .filter(|&&slot| self.branch().slots[slot].is_repeated);
        match repeated.map(|&slot| self.queue(slot).entries.len()).max() {
            Some(0) => None,
            rows => Some(rows.unwrap_or(1)),
        }
    }

    /// The triple's subject if that is known, or else its object if that is.
    fn lead(&self, triple: &Triple, index: usize) -> Option<Lead> {
        for place in [0, 2] {
            let term = &triple.terms[place];
            if (term.slot().is_some() || self.is_bound(term, index))
                && let Some(node) = self.id_of(term, index)
            {
                return Some(Lead { place, node });
            }
        }
        None
    }

    /// Binds a triple for each index from `index` on, up to `rows` or for as long as there are statements.
    fn search(&mut self, number: usize, mut index: usize, rows: Option<usize>) {
        let triple = &self.branch().triples[number];
        let mut resume = None;
        while rows.is_none_or(|rows| index < rows) {
            let all = match self.lead(triple, index) {
                Some(Lead { place, node }) => self.index.with(place, node),
                None => self.index.all(),
            };
            let from = resume.filter(|at| rows.is_none() && (all.start..=all.end).contains(at));
            let is_needed = |&slot: &Slot| {
                let info = &self.branch().slots[slot];
                self.entry(slot, index).is_none()
                    && (self.place(slot, index) < info.least || rows.is_some() && info.is_repeated)
            };
            let is_needed = triple.slots.iter().any(is_needed) && !self.would_circle(triple);
            resume = self.scan(number, index, all.clone(), from, Claim::Free);
            // Stating something twice does no harm, and the pattern needs a value.
            if resume.is_none()
                && (!is_needed
                    || self
                        .scan(number, index, all, None, Claim::Claimed)
                        .is_none())
            {
                return;
            }
            index += 1;
        }
    }

    /// Whether stating `triple` again would lead from a node that is open already to the same rules.
    fn would_circle(&self, triple: &Triple) -> bool {
        let own = || (self.branch().rule, self.id_of(&Term::Own, 0).unwrap_or(0));
        matches!(triple.terms[2], Term::Node(_)) && own().1 != 0 && self.path.contains(&own())
    }

    /// Takes the first statement that fits among some positions, and gives the position after it.
    fn scan(
        &mut self,
        number: usize,
        index: usize,
        Range { start, end }: Range<u32>,
        from: Option<u32>,
        wanted: Claim,
    ) -> Option<u32> {
        let triple = &self.branch().triples[number];
        let key = HintKey {
            triple: triple.number,
            start,
            wants_free: wanted == Claim::Free,
        };
        let has_hint = from.is_none() && (end - start) as usize > MANY;
        let hint = if has_hint {
            self.hints.get(&key).copied()
        } else {
            None
        };
        let first = from.or(hint).unwrap_or(start);
        // If no part has a value yet, a statement that does not fit now never will.
        let is_general = triple
            .direct
            .iter()
            .all(|&slot| self.entry(slot, index).is_none());
        let (mut found, mut pinned) = (None, None);
        for position in first..end {
            let statement = self.index.at(position);
            if self.claims[statement as usize] != wanted || !self.passes(&triple.filters, statement)
            {
                self.work += 1;
            } else if !self.spend(1) || self.take_statement(number, statement, index) {
                found = Some(position);
                break;
            } else if !is_general && !matches!(self.reason, Reason::Value(..)) {
                pinned.get_or_insert(position);
            }
        }
        // What is free now may be claimed later.
        let next = pinned.or(found).or((wanted == Claim::Free).then_some(end));
        if has_hint && let Some(next) = next {
            self.hints.insert(key, next);
        }
        found
            .filter(|_| self.failure.is_none())
            .map(|position| position + 1)
    }

    #[inline]
    pub(super) fn passes(&self, filters: &[Filter; 3], statement: Statement) -> bool {
        let ids = self.graph.get(statement);
        [1, 0, 2]
            .iter()
            .all(|&place| self.index.passes(&filters[place], ids[place]))
    }

    pub(super) fn take_statement(
        &mut self,
        number: usize,
        statement: Statement,
        index: usize,
    ) -> bool {
        let (triple, mark) = (&self.branch().triples[number], self.value_mark());
        let ids = self.graph.get(statement);
        let need = if triple.cells.is_some() {
            Need::Cell
        } else {
            Need::Droppable
        };
        self.source = Source { statement, need };
        self.fail(Reason::Terms, number);
        let mut places = (0..3).filter(|&place| place != 1 || triple.cells.is_none());
        if !places.all(|place| self.bind(&triple.terms[place], Value::Term(ids[place]), index)) {
            self.blame(statement);
            self.unbind(mark);
            return false;
        }
        self.claim(statement);
        self.note_binding(number + 1, index, mark);
        true
    }

    pub(super) fn note_binding(&mut self, annotation: usize, index: usize, mark: ValueMark) {
        self.bindings.push(Binding {
            annotation,
            index,
            statements: mark.bound..self.bound.len(),
            claims: mark.claims..self.claim_trail.len(),
        });
    }

    /// A statement that was never tried came after as many of its kind as the pattern takes, or is
    /// about a node that was not reached.
    pub(super) fn blame_the_rest(&mut self) {
        if self.claimed + self.index.repeats.len() == self.graph.len() {
            return;
        }
        let mut is_written = vec![false; self.is_owned.len()];
        for &it in &self.draft.expected {
            is_written[self.graph.get(it)[0] as usize] = true;
        }
        for statement in self.index.all() {
            let at = statement as usize;
            if self.claims[at] == Claim::Free && self.draft.reasons[at] == Reason::NoRule {
                let mut triples = (0..)
                    .zip(&self.plan.branches)
                    .flat_map(|(index, branch)| branch.triples.iter().map(move |it| (index, it)));
                let surplus = triples.find_map(|(branch, triple)| {
                    let slot = triple
                        .direct
                        .last()
                        .filter(|_| self.passes(&triple.filters, statement));
                    Some(Reason::Surplus(branch, *slot? as u16))
                });
                self.draft.reasons[at] = if is_written[self.graph.get(statement)[0] as usize] {
                    surplus.unwrap_or_default()
                } else {
                    surplus.map_or(Reason::NoRule, |_| Reason::Unreached)
                };
            }
        }
    }

    /// Looks up what the values so far would state besides, and makes sure that the pattern has enough.
    fn check(&mut self, first: usize) -> bool {
        let branch = self.branch();
        let is_lacking = |(slot, info): &(Slot, &SlotInfo)| {
            *slot != OWN
                && !info.is_optional()
                && info.is_stated
                && self.queue(*slot).entries.is_empty()
        };
        if let Some((slot, _)) = branch.slots.iter().enumerate().find(is_lacking) {
            return self.fail(Reason::Missing, slot);
        }
        self.bindings[first..].sort_by_key(|it| (it.annotation, it.index));
        let (mut next, known) = (first, self.bindings.len());
        for (number, triple) in branch.triples.iter().enumerate() {
            for index in 0..self.count(&triple.direct) {
                let key = |at: usize| (self.bindings[at].annotation, self.bindings[at].index);
                while next < known && key(next) < (number + 1, index) {
                    next += 1;
                }
                if next < known && key(next) == (number + 1, index) || triple.cells.is_some() {
                    continue;
                } else if !self.spend(1) || !self.look_up_statement(number, index) {
                    return false;
                }
            }
        }
        self.bindings[first..].sort_by_key(|it| (it.annotation, it.index));
        true
    }

    fn look_up_statement(&mut self, number: usize, index: usize) -> bool {
        let (triple, mark) = (&self.branch().triples[number], self.value_mark());
        let ids = triple
            .terms
            .each_ref()
            .map(|term| self.id_of(term, index).unwrap_or(0));
        let found = self
            .index
            .find(ids)
            .filter(|&it| self.claims[it as usize] != Claim::Banned);
        if found.is_none() {
            self.fail(Reason::Unstated, number);
            let is_droppable = |&&slot: &&Slot| {
                self.entry(slot, index)
                    .is_some_and(|it| it.need != Need::Required)
            };
            let droppable = triple.direct.iter().filter(is_droppable);
            let Some(&slot) = droppable.max_by_key(|&&slot| self.branch().slots[slot].is_repeated)
            else {
                return false;
            };
            let place = self.place(slot, index);
            let entry = &mut self.queue_mut(slot).entries[place];
            entry.need = Need::Unfit;
            let statement = entry.statement;
            self.blame(statement);
        }
        self.claim(found.unwrap_or(NONE));
        self.note_binding(number + 1, index, mark);
        true
    }
}
