//! Finds the greedy rule that a fault comes from. The latest terminals are read again, and wherever
//! a repetition or an optional part went on, the other way is tried.

use std::ops::RangeInclusive;

use super::rehearsal::Rehearsal;
use crate::common::error::Excerpt;
use crate::engine::lalr::Action;
use crate::syntax::annotated::lookahead::Ahead;
use crate::syntax::annotated::program::{Input, Program, Reduce};
use crate::syntax::annotated::terminals::{END, Terminal};

/// How many steps are remembered.
const LENGTH: usize = 256;
/// How many actions of the table may be tried for one fault.
const BUDGET: usize = 4000;

#[derive(Clone, Copy)]
pub(super) enum Step {
    Terminal(u16),
    /// A character of a run.
    Byte(u8),
    /// What a decision chose.
    Marker(u16),
    /// Any other empty match.
    Empty,
}

/// The latest steps, by the orders of their marks.
pub(super) struct History {
    /// `None` if greed cannot be to blame. In XML the chunks would decide which steps are there.
    steps: Option<Box<[Step; LENGTH]>>,
    /// The steps before this one do not lead to the stack as it is.
    start: u64,
}

/// A way that greed left untaken.
struct Detour<'p> {
    stack: Rehearsal<'p>,
    /// How many of the terminals came before it.
    place: usize,
    /// The rule that ended in taking it, if one did.
    ended: Option<usize>,
}

impl History {
    pub fn new(program: &Program) -> Self {
        let is_needed = program.has_greed() && !matches!(program.input, Input::Xml(_));
        Self {
            steps: is_needed.then(|| Box::new([Step::Empty; LENGTH])),
            start: 0,
        }
    }

    #[inline]
    pub fn note(&mut self, order: u64, step: Step) {
        if let Some(steps) = &mut self.steps {
            steps[order as usize % LENGTH] = step;
        }
    }

    /// The last of `bytes` has this `order`.
    #[inline]
    pub fn note_run(&mut self, order: u64, bytes: &[u8]) {
        if let Some(steps) = &mut self.steps {
            for (back, &byte) in bytes.iter().rev().take(LENGTH).enumerate() {
                steps[(order - back as u64) as usize % LENGTH] = Step::Byte(byte);
            }
        }
    }

    pub fn forget(&mut self, now: u64) {
        self.start = now + 1;
    }

    /// The order of the first step that can be read again.
    pub fn oldest(&self, now: u64) -> Option<u64> {
        self.steps.as_ref()?;
        Some(self.start.max((now + 1).saturating_sub(LENGTH as u64)))
    }

    /// `stack` is the one from before the steps with these `orders`. The latest culprit is named.
    pub fn blame(
        &self,
        program: &Program,
        stack: Rehearsal<'_>,
        orders: RangeInclusive<u64>,
        found: &[Terminal],
    ) -> Option<String> {
        let steps = self.steps.as_ref()?;
        let (mut terminals, mut markers) = (Vec::new(), Vec::new());
        for order in orders {
            match steps[order as usize % LENGTH] {
                Step::Terminal(terminal) => terminals.push(terminal.into()),
                Step::Byte(byte) => terminals.push(program.terminals.class(byte.into())),
                Step::Marker(marker) => markers.push(marker),
                Step::Empty => {}
            }
        }
        let detours = detours(program, stack, &terminals, &markers)?;
        terminals.extend(found);
        let mut budget = BUDGET;
        detours.iter().rev().find_map(|detour| {
            let rest = &terminals[detour.place..];
            let end = follow(program, detour.stack.clone(), rest, &mut budget)?;
            let name = |rule: Option<usize>| Excerpt(&program.rules[rule.unwrap_or(0)].name);
            let greedy = detour.ended.or_else(|| detour.stack.rule());
            let later = end.rule().filter(|_| !found.contains(&END));
            let needy = if later.unwrap_or(0) == greedy.unwrap_or(0) {
                "a later part of it".into()
            } else {
                name(later).to_string()
            };
            Some(format!(
                "; {} is greedy, and went on with an earlier {} that {needy} needed",
                name(greedy),
                program.terminals.describe(&rest[..1]),
            ))
        })
    }
}

/// Takes the steps as the parser did, and gathers the ways that it could have gone but for greed.
fn detours<'p>(
    program: &Program,
    mut stack: Rehearsal<'p>,
    terminals: &[Terminal],
    mut markers: &[u16],
) -> Option<Vec<Detour<'p>>> {
    let (mut detours, mut place) = (Vec::new(), 0);
    while let Some(&terminal) = terminals.get(place) {
        let mut forgone = Vec::from_iter(program.table.forgone(stack.top(), terminal));
        let mut action = stack.action(terminal);
        if let Action::Reduce(production) = action
            && let Reduce::Decision(decision) = program.reduction(production)
        {
            let marker = *markers.split_off_first()?;
            if let Some(stop) = decision.stop
                && stop != marker
            {
                forgone.push(stop);
            }
            action = Action::Reduce(marker);
        }
        for production in forgone {
            let mut stack = stack.clone();
            let ended = stack.reduce(production);
            detours.push(Detour {
                stack,
                place,
                ended,
            });
        }
        match action {
            Action::Shift(state) => {
                stack.shift(state);
                place += 1;
            }
            Action::Reduce(production) => {
                stack.reduce(production);
            }
            Action::Error => return None,
        }
    }
    Some(detours)
}

/// The stack after all of `terminals`, if the parser would find a place for them.
fn follow<'p>(
    program: &Program,
    mut stack: Rehearsal<'p>,
    mut terminals: &[Terminal],
    budget: &mut usize,
) -> Option<Rehearsal<'p>> {
    while let Some((&terminal, rest)) = terminals.split_first() {
        *budget = budget.checked_sub(1)?;
        match stack.action(terminal) {
            Action::Shift(state) => {
                stack.shift(state);
                terminals = rest;
            }
            Action::Reduce(mut production) => {
                if let Reduce::Decision(decision) = program.reduction(production) {
                    let ahead = rest.iter().copied().map(Ahead::Terminal);
                    production = program.lookahead.decide(decision, ahead)?.marker;
                }
                stack.reduce(production);
            }
            Action::Error => return None,
        }
    }
    Some(stack)
}
