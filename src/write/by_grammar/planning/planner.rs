//! What is known while a plan is made.

use hashbrown::HashMap;

use super::facts::Facts;
use super::languages::{Languages, Place};
use super::names::Names;
use crate::graph::dictionary::Dictionary;
use crate::syntax::annotated::compile::{Source, Want};
use crate::syntax::annotated::fault::{Result, fault, within};
use crate::syntax::annotated::language::ast::Pattern;
use crate::write::by_grammar::plan::{Node, Slot, WHOLE};

const MAX_NODES: usize = 100_000;

/// A rule that has to be planned.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Request {
    pub rule: usize,
    /// It has to be written with a given text.
    pub is_spelled: bool,
}

pub(super) struct Planner<'g> {
    pub facts: &'g Facts<'g>,
    pub languages: Languages<'g>,
    pub names: Names<'g>,
    pub records: Option<&'g Pattern>,
    /// For each rule, whether the names of the columns are written in it.
    pub has_header: Vec<bool>,
    pub nodes: Vec<Node>,
    pub constants: Vec<oxrdf::Term>,
    pub dictionary: Dictionary,
    pub triples: usize,
    pub asked: Vec<Request>,
    pub place: Place,
    /// The slots of that branch, by the numbers that they have in reading.
    pub locals: HashMap<usize, Slot>,
    /// The labels around the current part whose nodes are wanted.
    pub labels: Vec<Slot>,
}

impl<'g> Planner<'g> {
    pub fn ask(&mut self, rule: usize, is_spelled: bool) {
        for is_spelled in [false, is_spelled] {
            let request = Request { rule, is_spelled };
            if !self.asked.contains(&request) {
                self.asked.push(request);
            }
        }
    }

    /// Starts on a branch, and gives what its slots after the new nodes are for.
    pub fn enter(&mut self, place: Place) -> Vec<(&'g Want, usize)> {
        let resolved = &self.facts.meanings.branches[place.0][place.1];
        let (whole, mut parts): (Vec<_>, Vec<_>) = resolved
            .wants
            .iter()
            .map(|(want, slot)| (want, *slot))
            .partition(|(want, _)| want.source == Source::Whole);
        parts.sort_unstable_by_key(|part| part.1);
        let first = WHOLE + 1 + resolved.meaning.new_nodes;
        self.locals = parts.iter().map(|part| part.1).zip(first..).collect();
        self.locals.extend(whole.iter().map(|part| (part.1, WHOLE)));
        self.place = place;
        parts
    }

    pub fn slot_of(&self, want: &Want) -> Option<Slot> {
        let slot = self.facts.meanings.branches[self.place.0][self.place.1]
            .wants
            .get(want)?;
        self.locals.get(slot).copied()
    }

    pub fn check_size(&self, at: usize) -> Result {
        within(self.nodes.len(), MAX_NODES, at, "parts to write")
    }

    pub fn refuse<T>(&self, at: usize, cause: &str) -> Result<T> {
        let rule = self.facts.rules.name(self.place.0);
        fault(at, format!("{rule} cannot be run backwards: {cause}"))
    }
}
