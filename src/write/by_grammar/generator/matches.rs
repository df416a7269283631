//! One match of a branch: its values are gathered, its pattern is written, and its triples are noted.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::mem;

use super::state::{Frame, Generator, NONE, Need, Source, Value};
use crate::write::by_grammar::draft::{Reason, Style};
use crate::write::by_grammar::graph::Statement;
use crate::write::by_grammar::plan::{HEADER, Term, WHOLE};

/// What is known of a match beforehand.
#[derive(Clone, Default)]
pub(super) struct Demand<'g> {
    pub node: Option<Value<'g>>,
    pub text: Option<Cow<'g, str>>,
    /// A triple, and its statement.
    pub seed: Option<(usize, Statement)>,
}

impl<'g> Generator<'g> {
    /// Writes a match of `rule` that has a given node or text.
    pub(super) fn demanded(&mut self, rule: usize, demand: &Demand<'g>) -> bool {
        let rule = &self.plan.rules[rule];
        let mut branches = Cow::from(match &demand.node {
            Some(Value::Term(id)) if self.graph.text(*id) != Some("") => &rule.plainest,
            Some(Value::Text(text)) if !text.is_empty() => &rule.plainest,
            _ => &rule.shortest,
        });
        if let Some(Value::Term(id)) = demand.node
            && branches.len() > 1
            && self.index.is_blank(id)
        {
            branches
                .to_mut()
                .sort_by_cached_key(|&it| Reverse(self.coverage(it..it + 1, id)));
        }
        if self.style == Style::Cautious
            && rule.plainest == *branches
            && !matches!(demand.node, Some(Value::Absent))
        {
            branches.to_mut().rotate_left(rule.plainest.len().min(1));
        }
        let mut reason = Reason::NoRule;
        let is_written = branches.iter().any(|&branch| {
            self.reason = Reason::Node(branch as u16);
            let is_written = self.guarded(false, |this| this.attempt(branch, demand));
            reason = reason.max(self.reason);
            is_written
        });
        self.reason = reason;
        is_written
    }

    /// Whether one of `rules` finds what it needs for `value`, leaving aside the rules in it.
    pub(super) fn could_be(&mut self, rules: &[usize], value: &Value<'g>) -> bool {
        if mem::replace(&mut self.is_trial, true) {
            return true;
        }
        let demand = Demand {
            node: Some(value.clone()),
            ..Demand::default()
        };
        let (mark, source) = (self.mark(), self.source);
        let could = rules.iter().any(|&rule| self.demanded(rule, &demand));
        self.rewind(&mark);
        self.is_trial = false;
        self.source = source;
        could
    }

    /// After `false`, the caller has to [`rewind`](Self::rewind).
    pub(super) fn attempt(&mut self, index: usize, demand: &Demand<'g>) -> bool {
        let branch = &self.plan.branches[index];
        let frame = Frame {
            branch: index,
            queues: self.used_queues,
            cursors: self.cursors.len(),
            own: 0,
            node_matters: demand.node.is_some() || branch.uses_own,
            is_uncalled: demand.node.is_none() && demand.seed.is_none(),
        };
        self.used_queues += branch.slots.len();
        if self.queues.len() < self.used_queues {
            self.queues.resize_with(self.used_queues, Default::default);
        }
        self.cursors
            .resize(frame.cursors + self.plan.rules[branch.rule].cursors, 0);
        let (outer, enclosing) = (mem::replace(&mut self.frame, frame), self.open[branch.rule]);
        let changes = self.changes.len();
        let bindings = self.bindings.len();
        let bound = self.bound.len();
        debug_assert!(
            self.queues[frame.queues..self.used_queues]
                .iter()
                .all(|queue| queue.entries.is_empty()),
            "a match starts with empty queues"
        );

        let cause = mem::take(&mut self.cause);
        let is_written = self.spend(1 + branch.slots.len())
            && self.find_values(demand, bindings)
            && (self.is_trial || self.write_values(bindings));

        self.reason = self.reason.max(mem::replace(&mut self.cause, cause));
        debug_assert_eq!(
            self.used_queues,
            frame.queues + branch.slots.len(),
            "inner matches have given back their queues"
        );
        for queue in &mut self.queues[frame.queues..self.used_queues] {
            queue.entries.clear();
            queue.next = 0;
        }
        self.used_queues = frame.queues;
        self.cursors.truncate(frame.cursors);
        self.changes.truncate(changes);
        self.bindings.truncate(bindings);
        self.bound.truncate(bound);
        self.frame = outer;
        self.open[branch.rule] = enclosing;
        is_written
    }

    fn find_values(&mut self, demand: &Demand<'g>, bindings: usize) -> bool {
        let mark = self.value_mark();
        self.source = Source {
            statement: NONE,
            need: Need::Required,
        };
        let text = demand.text.clone().map(Value::Text);
        if let Some(text) = text
            && !self.bind(&Term::Text(WHOLE), text, 0)
        {
            return false;
        }
        if let Some(node) = demand.node.clone()
            && !self.bind(&Term::Own, node, 0)
        {
            return false;
        }
        if self.bound.len() > mark.bound {
            self.note_binding(0, 0, mark);
        }
        self.branch().triples.is_empty()
            && self.branch().node.as_ref().is_none_or(|it| !it.is_lossy)
            || self.gather(demand.seed, bindings)
    }

    fn write_values(&mut self, bindings: usize) -> bool {
        let (plan, branch, waiting) = (self.plan, self.branch(), self.waiting.len());
        if branch.uses_own {
            self.frame.own = self.id_of(&Term::Own, 0).unwrap_or(0);
        }
        self.open[branch.rule] = self.frame;
        if let Some(columns) = plan.columns
            && columns.scope == branch.rule
        {
            if self.columns.is_none() {
                self.find_columns(&plan.branches[columns.branch].triples[columns.triple]);
            }
            self.header.next = 0;
        }
        self.path.push((branch.rule, self.frame.own));
        let token = if plan.rules[branch.rule].is_token {
            Some(self.pen.start_token())
        } else {
            None
        };
        let is_written = match (
            self.pending(WHOLE).map(|it| it.value.clone()),
            branch.spelled,
        ) {
            (Some(Value::Text(text)), Some(spelled)) => {
                self.take(WHOLE, false);
                self.spell(WHOLE, spelled, text)
            }
            (_, Some(_)) if self.frame.node_matters && self.node_has_whole() => {
                self.fail(Reason::Missing, WHOLE)
            }
            _ => self.walk(branch.body),
        };
        if let Some(token) = token {
            self.pen.end_token(token);
        }
        self.path.pop();
        if !is_written || !self.note_triples(bindings) {
            return false;
        }
        if self.waiting.len() > waiting {
            self.work += self.waiting.len() - waiting;
            let own = self.waiting.extract_if(waiting.., |it| it.0 == branch.rule);
            self.draft.expected.extend(own.map(|it| it.1));
        }
        true
    }

    fn node_has_whole(&self) -> bool {
        self.branch()
            .node
            .as_ref()
            .is_some_and(|node| node.direct.contains(&WHOLE))
    }

    /// Notes the triples whose values were written, and frees the statements of the others.
    fn note_triples(&mut self, first: usize) -> bool {
        let branch = self.branch();
        for &slot in self.plan.nodes[branch.body]
            .slots
            .iter()
            .filter(|&&it| it != HEADER)
        {
            let queue = self.queue(slot);
            if queue.entries[queue.next..]
                .iter()
                .any(|it| it.need == Need::Required)
            {
                return self.fail(Reason::Surplus, slot);
            }
        }
        for at in first..self.bindings.len() {
            let binding = &self.bindings[at];
            let triple = binding
                .annotation
                .checked_sub(1)
                .map(|it| &branch.triples[it]);
            let is_unwritten = |&&slot: &&usize| {
                let (queue, place) = (self.queue(slot), self.place(slot, binding.index));
                place >= queue.next || queue.entries[place].is_dropped
            };
            let statements = &self.bound[binding.statements.clone()];
            if let Some(&slot) = triple.and_then(|triple| triple.direct.iter().find(is_unwritten)) {
                let claims = binding.claims.clone();
                self.fail(Reason::Surplus, slot);
                self.release(claims);
            } else if statements.last() == Some(&NONE) {
                return self.fail(Reason::Unstated, binding.annotation - 1);
            } else {
                self.draft.sources.extend(statements);
                match (triple.and_then(|triple| triple.awaits), statements) {
                    (Some(rule), [cells @ .., last]) => {
                        self.draft.expected.extend(cells);
                        self.waiting.push((rule, *last));
                    }
                    _ => self.draft.expected.extend(statements),
                }
            }
        }
        true
    }
}
