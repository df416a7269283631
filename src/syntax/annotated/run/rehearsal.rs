//! Simulates the table on a copy of the stack, so that a message can say what other input would have done.

use crate::engine::lalr::Action;
use crate::syntax::annotated::program::{Effect, Program, Reduce, State};
use crate::syntax::annotated::terminals::Terminal;

/// A stack of states. What it shares with the parser's, which may be deep, is not copied.
#[derive(Clone)]
pub(super) struct Rehearsal<'p> {
    program: &'p Program,
    real: &'p [State],
    imagined: Vec<State>,
}

impl<'p> Rehearsal<'p> {
    pub fn new(program: &'p Program, real: &'p [State]) -> Self {
        Self {
            program,
            real,
            imagined: Vec::new(),
        }
    }

    /// From the top down.
    fn states(&self) -> impl Iterator<Item = State> {
        self.real.iter().chain(&self.imagined).rev().copied()
    }

    pub fn top(&self) -> State {
        self.states().next().unwrap_or(0)
    }

    /// The innermost rule that is known to be open.
    pub fn rule(&self) -> Option<usize> {
        let table = &self.program.table;
        self.states()
            .find_map(|state| table.states[usize::from(state)].rule)
    }

    pub fn action(&self, terminal: Terminal) -> Action<State, u16> {
        self.program.table.action(self.top(), terminal)
    }

    /// The stack from before the decision for `terminal`, if the last symbol is its marker.
    pub fn undecided(&self, terminal: Terminal) -> Option<Self> {
        let (&top, below) = self.real.split_last()?;
        let before = Self::new(self.program, below);
        let Action::Reduce(production) = before.action(terminal) else {
            return None;
        };
        let Reduce::Decision(decision) = self.program.reduction(production) else {
            return None;
        };
        let leads_here = |&marker: &u16| {
            let mut way = before.clone();
            way.reduce(marker);
            way.top() == top
        };
        let is_marker = !below.is_empty() && decision.markers.iter().any(leads_here);
        is_marker.then_some(before)
    }

    pub fn shift(&mut self, state: State) {
        self.imagined.push(state);
    }

    /// `production` is no decision. Gives the rule that it ends, unless it is empty or a piece of one.
    pub fn reduce(&mut self, production: u16) -> Option<usize> {
        let reduction = &self.program.reductions[usize::from(production)];
        let imagined = reduction.length.min(self.imagined.len());
        self.imagined.truncate(self.imagined.len() - imagined);
        self.real = &self.real[..self.real.len() - (reduction.length - imagined)];
        self.shift(self.program.table.goto(self.top(), reduction.nonterminal));
        match reduction.effect {
            Effect::Branch(rule, _) if reduction.length > 0 => Some(rule),
            _ => None,
        }
    }

    /// The stacks after `terminal`, one for each way that a decision could go. Each step is taken
    /// from the `budget`, and none is made once that is spent.
    pub fn after(&self, terminal: Terminal, budget: &mut usize) -> Vec<Self> {
        if self.action(terminal) == Action::Error {
            return Vec::new();
        }
        let (mut waiting, mut shifted) = (vec![self.clone()], Vec::new());
        while let Some(mut stack) = waiting.pop()
            && *budget > 0
        {
            *budget -= 1;
            match stack.action(terminal) {
                Action::Shift(state) => {
                    stack.shift(state);
                    shifted.push(stack);
                }
                Action::Reduce(production) => match self.program.reduction(production) {
                    Reduce::Production(_) => {
                        stack.reduce(production);
                        waiting.push(stack);
                    }
                    Reduce::Decision(decision) => {
                        for &marker in &decision.markers {
                            let mut way = stack.clone();
                            way.reduce(marker);
                            waiting.push(way);
                        }
                    }
                },
                Action::Error => {}
            }
        }
        shifted
    }
}
