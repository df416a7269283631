//! Matches that nothing names, which are written because a statement calls for them.

use std::cmp::Reverse;
use std::mem;
use std::ops::Range;

use hashbrown::HashMap;

use super::matches::Demand;
use super::state::{Claim, Generator, NONE, Value};
use crate::graph::dictionary::Id;
use crate::write::by_grammar::graph::Statement;
use crate::write::by_grammar::plan::{Kind, NodeId, Seed, Target};

/// So many nodes are tried for a rule that matches only once.
const MAX_CANDIDATES: usize = 8;

/// The next thing that a part has to write.
#[derive(Clone, PartialEq)]
pub(super) struct Call {
    statement: Statement,
    /// The branches that could have the node in it, and that node or 0.
    branches: Range<usize>,
    node: Id,
    /// Unless it is a value, or the seed of a rule further in.
    seed: Option<usize>,
}

/// How well a node suits a branch.
struct Score {
    /// How many of the branch's seeds have a statement about the node.
    seeds: usize,
    first_statement: Statement,
    /// The seed that was counted last.
    last_seed: Option<usize>,
}

/// A node for a rule that matches only once. The least is tried first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    is_linked: bool,
    seeds: Reverse<usize>,
    first_statement: Statement,
    branch: usize,
    node: Id,
}

impl<'g> Generator<'g> {
    /// Where a seed's cursor is, and the positions that it goes through.
    #[inline]
    fn cursor(&self, seed: &Seed) -> (usize, Range<u32>) {
        match seed.anchor {
            Some((rule, place)) => {
                let frame = &self.open[rule];
                (
                    frame.cursors + seed.cursor,
                    self.index.with(place, frame.own),
                )
            }
            None => (seed.cursor, self.index.all()),
        }
    }

    #[inline]
    fn calls(&self, seed: &Seed, statement: Statement) -> bool {
        if self.claims[statement as usize] != Claim::Free || !self.passes(&seed.filters, statement)
        {
            return false;
        }
        let Some(node) = seed.own.map(|place| self.graph.get(statement)[place]) else {
            return true;
        };
        let is_linked = || seed.wants_root && !self.index.with(2, node).is_empty();
        !(self.index.is_blank(node) && (self.is_owned[node as usize] || is_linked()))
            && (self.failed.is_empty() || !self.failed.contains(&(seed.branch, node)))
    }

    fn next_statement(&mut self, seed: &Seed) -> Option<Statement> {
        let (cursor, all) = self.cursor(seed);
        if all.is_empty() {
            return None;
        }
        let from = all.start + self.cursors[cursor];
        let found = (from..all.end).find(|&position| self.calls(seed, self.index.at(position)));
        self.cursors[cursor] = found.unwrap_or(all.end) - all.start;
        self.work += 1 + (found.unwrap_or(all.end) - from) as usize;
        found.map(|position| self.index.at(position))
    }

    /// How many statements about `node` the best of some branches has the predicates for.
    pub(super) fn coverage(&mut self, branches: Range<usize>, node: Id) -> usize {
        let (index, statements) = (self.index, self.index.with(0, node));
        let covered = self.plan.branches[branches].iter().map(|branch| {
            self.work += statements.len() * (1 + branch.predicates.len() / 8);
            let predicates = statements
                .clone()
                .map(|it| index.graph.get(index.at(it))[1]);
            predicates
                .filter(|&id| branch.predicates.iter().any(|it| index.passes(it, id)))
                .count()
        });
        covered.max().unwrap_or(0)
    }

    /// Of two calls the earlier goes first. For one blank node, the rule that leaves less of it does.
    pub(super) fn precedes(&mut self, call: &Call, best: Option<&Call>) -> bool {
        best.is_none_or(|best| {
            call.statement < best.statement
                || (call.statement, call.node) == (best.statement, best.node)
                    && call.branches != best.branches
                    && self.index.is_blank(call.node)
                    && self.coverage(call.branches.clone(), call.node)
                        > self.coverage(best.branches.clone(), call.node)
        })
    }

    fn call_of_rule(&mut self, rule: usize, excluded: &[usize]) -> Option<Call> {
        let (plan, mut best) = (self.plan, None);
        for index in plan.rules[rule]
            .branches
            .clone()
            .filter(|it| !excluded.contains(it))
        {
            let branch = &plan.branches[index];
            for (count, &number) in branch.seeds.iter().chain(&branch.inner_seeds).enumerate() {
                let seed = &plan.seeds[number];
                let Some(statement) = self.next_statement(seed) else {
                    continue;
                };
                let is_own = count < branch.seeds.len();
                let call = Call {
                    statement,
                    branches: index..index + 1,
                    node: seed
                        .own
                        .filter(|_| is_own)
                        .map_or(0, |it| self.graph.get(statement)[it]),
                    seed: is_own.then_some(number),
                };
                if self.precedes(&call, best.as_ref()) {
                    best = Some(call);
                }
            }
        }
        best
    }

    /// What a part of the current match has to write next, if anything.
    pub(super) fn call(&mut self, node: NodeId) -> Option<Call> {
        let (node, mut best) = (&self.plan.nodes[node], None::<Call>);
        self.work += node.slots.len();
        for entry in node.slots.iter().filter_map(|&slot| self.pending(slot)) {
            let statement = if entry.statement == NONE {
                0
            } else {
                entry.statement
            };
            if best.as_ref().is_none_or(|best| statement < best.statement) {
                let (branches, node) = match (&node.kind, &entry.value) {
                    (Kind::Site(site), Value::Term(id))
                        if let Target::Rule { rule, .. } = site.target =>
                    {
                        (self.plan.rules[rule].branches.clone(), *id)
                    }
                    _ => (0..0, 0),
                };
                best = Some(Call {
                    statement,
                    branches,
                    node,
                    seed: None,
                });
            }
        }
        for &rule in &node.free {
            if let Some(call) = self.call_of_rule(rule, &[])
                && self.precedes(&call, best.as_ref())
            {
                best = Some(call);
            }
        }
        best
    }

    /// Writes a match of `rule` for the next statement that calls for one, or else its shortest.
    pub(super) fn free(&mut self, rule: usize) -> bool {
        let (plan, is_choosing) = (self.plan, mem::take(&mut self.is_choosing));
        if !self.is_repeating && self.for_best_node(rule) {
            return true;
        }
        let (mut excluded, mut first) = (Vec::new(), None);
        while let Some(call) = self.call_of_rule(rule, &excluded) {
            if !self.spend(1)
                || is_choosing && *first.get_or_insert(call.statement) != call.statement
            {
                return false;
            }
            let (branch, seed) = (call.branches.start, call.seed.map(|it| &plan.seeds[it]));
            let demand = Demand {
                node: (call.node != 0).then_some(Value::Term(call.node)),
                text: None,
                seed: seed
                    .and_then(|seed| seed.triple)
                    .filter(|_| call.node == 0)
                    .map(|it| (it, call.statement)),
            };
            self.is_choosing = is_choosing && seed.is_none();
            let is_written = self.guarded(true, |this| this.attempt(branch, &demand));
            self.is_choosing = false;
            if is_written {
                return true;
            }
            self.blame(seed.map_or(NONE, |_| call.statement));
            match seed {
                // Outside repetitions the cursors are put back, so it would be tried for every statement.
                Some(seed) if self.is_repeating || call.node == 0 => {
                    let cursor = self.cursor(seed).0;
                    self.cursors[cursor] += 1;
                    if call.node != 0 && seed.anchor.is_none() {
                        self.failed.insert((branch, call.node));
                    }
                }
                _ if self.is_repeating && self.call_of_rule(rule, &excluded) != Some(call) => {}
                _ => excluded.push(branch),
            }
        }
        let reason = self.reason;
        let is_written = first.is_none()
            && plan.rules[rule].shortest.iter().any(|&branch| {
                self.guarded(false, |this| this.attempt(branch, &Demand::default()))
            });
        if !excluded.is_empty() {
            self.reason = reason;
        }
        is_written
    }

    /// A rule that matches only once gets the node that looks most like its own.
    fn for_best_node(&mut self, rule: usize) -> bool {
        let plan = self.plan;
        let mut scores = HashMap::new();
        for branch in plan.rules[rule].branches.clone() {
            for &number in &plan.branches[branch].seeds {
                let (seed, all) = (&plan.seeds[number], self.cursor(&plan.seeds[number]).1);
                let Some(place) = seed.own.filter(|_| self.spend(all.len())) else {
                    continue;
                };
                for statement in all
                    .map(|it| self.index.at(it))
                    .filter(|&it| self.calls(seed, it))
                {
                    let key = (branch, self.graph.get(statement)[place]);
                    let score = scores.entry(key).or_insert(Score {
                        seeds: 0,
                        first_statement: statement,
                        last_seed: None,
                    });
                    if score.last_seed != Some(number) {
                        score.last_seed = Some(number);
                        score.seeds += 1;
                    }
                }
            }
        }
        let rank = |((branch, node), score): ((usize, Id), Score)| Candidate {
            is_linked: !self.index.with(2, node).is_empty(),
            seeds: Reverse(score.seeds),
            first_statement: score.first_statement,
            branch,
            node,
        };
        let mut ranked: Vec<_> = scores.into_iter().map(rank).collect();
        if ranked.len() > MAX_CANDIDATES {
            ranked.select_nth_unstable(MAX_CANDIDATES);
            ranked.truncate(MAX_CANDIDATES);
        }
        ranked.sort_unstable();
        ranked.into_iter().any(|Candidate { branch, node, .. }| {
            let demand = Demand {
                node: Some(Value::Term(node)),
                ..Demand::default()
            };
            self.guarded(true, |this| this.attempt(branch, &demand))
        })
    }
}
