//! A user's table on the push driver, with messages and recovery read from that table.

use std::mem;

use super::greed::{History, Step};
use super::matches::{Mark, Matches, check_held};
use super::rehearsal::Rehearsal;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::lalr::{Action, Driver, Pushed, Tables};
use crate::syntax::annotated::lookahead::{Chosen, Decision, HORIZON};
use crate::syntax::annotated::program::{Input, Program, Reduce, State};
use crate::syntax::annotated::terminals::{DROPPED, END, END_ATTRIBUTE, END_TAG, Named, Terminal};
use crate::{Code, Error, Limit};

pub(super) struct Engine {
    driver: Driver<State, Mark>,
    matches: Matches,
    history: History,
    has_started: bool,
    /// The markers that were chosen for the next terminal.
    chosen: Vec<u16>,
    /// If an open match was chosen by a guess, how many symbols came before.
    guess: Option<usize>,
}

struct Machine<'m, 'o> {
    program: &'m Program,
    matches: &'m mut Matches,
    history: &'m mut History,
    chosen: &'m [u16],
    out: &'m mut Output<'o>,
}

impl<'m> Tables for Machine<'m, '_> {
    type Token = (Terminal, &'m str);
    type State = State;
    type Symbol = Mark;
    type Production = u16;

    #[inline]
    fn terminal(&self, token: &Self::Token) -> Option<usize> {
        Some(token.0)
    }

    #[inline]
    fn action(&self, state: State, terminal: usize) -> Action<State, u16> {
        self.program.table.action(state, terminal)
    }

    #[inline]
    fn sole_reduction(&self, state: State) -> Option<u16> {
        self.program.table.states[usize::from(state)].sole_reduction
    }

    #[inline]
    fn shift(&mut self, terminal: usize, (_, text): Self::Token) -> Mark {
        let mark = self.matches.mark();
        self.history
            .note(mark.order, Step::Terminal(terminal as u16));
        match self.program.terminals.named(terminal) {
            Some(Named::Element(_) | Named::Attribute(_)) => self.matches.depth += 1,
            _ => self.matches.depth -= usize::from(matches!(terminal, END_TAG | END_ATTRIBUTE)),
        }
        self.matches.text.push_str(text);
        mark
    }

    #[inline]
    fn reduce(
        &mut self,
        production: u16,
        states: &mut Vec<State>,
        symbols: &mut Vec<((), Mark, ())>,
    ) -> Result<State> {
        let (reduction, step) = match self.program.reduction(production) {
            Reduce::Production(reduction) => (reduction, Step::Empty),
            Reduce::Decision(decision) => {
                let marker = *self.chosen.split_off_first().unwrap_or(&decision.usual);
                (
                    &self.program.reductions[usize::from(marker)],
                    Step::Marker(marker),
                )
            }
        };
        let base = symbols.len() - reduction.length;
        if reduction.length == 0 {
            symbols.push(((), self.matches.mark(), ()));
            self.history.note(self.matches.order, step);
        }
        self.matches
            .reduce(self.program, reduction, &symbols[base..], self.out)?;
        // A match starts where its first symbol does, so that one's mark stays.
        symbols.truncate(base + 1);
        states.truncate(base + 1);
        let state = self.program.table.goto(states[base], reduction.nonterminal);
        states.push(state);
        Ok(state)
    }
}

impl Engine {
    pub fn new(program: &Program, base: Option<Base>, blank_nodes: BlankNodes) -> Self {
        Self {
            driver: Driver::default(),
            matches: Matches::new(program, base, blank_nodes),
            history: History::new(program),
            has_started: false,
            chosen: Vec::new(),
            guess: None,
        }
    }

    /// How many XML elements are open, of those that the table has seen.
    pub fn depth(&self) -> usize {
        self.matches.depth
    }

    /// A terminal that is unexpected changes nothing.
    pub fn push(
        &mut self,
        program: &Program,
        token: (Terminal, &str),
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<Pushed> {
        // Merged states would end a rule, and state its triples, on what may follow it only elsewhere.
        if self.chosen.is_empty() && !self.accepts(program, token.0) {
            self.start(program, out);
            return Ok(Pushed::Unexpected);
        }
        self.push_accepted(program, token, offset, out)
            .map(|()| Pushed::Accepted)
    }

    #[inline]
    fn start(&mut self, program: &Program, out: &mut Output<'_>) {
        if !mem::replace(&mut self.has_started, true) {
            for (name, iri) in &program.prefixes {
                out.prefix(name, iri);
            }
        }
    }

    /// Whether `terminal` may come next, and needs no decision.
    #[inline]
    pub fn is_plain(&self, program: &Program, terminal: Terminal) -> bool {
        self.rehearse(program, terminal, |_| None) == Some(true)
    }

    pub fn push_accepted(
        &mut self,
        program: &Program,
        token: (Terminal, &str),
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        self.start(program, out);
        out.mark(offset);
        let mut machine = Machine {
            program,
            matches: &mut self.matches,
            history: &mut self.history,
            chosen: &self.chosen,
            out,
        };
        let _ = self.driver.push(&mut machine, token)?;
        self.chosen.clear();
        if self
            .guess
            .is_some_and(|before| self.driver.symbols().len() <= before)
        {
            self.guess = None;
        }
        out.check_limit(
            Limit::TokenSize,
            self.matches.text.len(),
            offset,
            "the text of a match",
        )?;
        let stack = mem::size_of_val(self.driver.symbols());
        check_held(stack + self.matches.held, out)
    }

    /// Takes what at the start of `text` only makes the latest repetition longer, and gives its length.
    #[inline]
    pub fn run(&mut self, program: &Program, text: &str, out: &Output<'_>) -> usize {
        let Some(run) = &program.table.states[usize::from(self.driver.top())].run else {
            return 0;
        };
        let mut length = text
            .bytes()
            .position(|byte| !run.bytes[usize::from(byte)])
            .unwrap_or(text.len());
        if run.keeps_text {
            // The character that passes the limit is left to `push`.
            let limit = out.options.limit(Limit::TokenSize);
            length = length.min(limit.saturating_sub(self.matches.text.len()));
            self.matches.text.push_str(&text[..length]);
        }
        self.matches.order += length as u64;
        self.history
            .note_run(self.matches.order, &text.as_bytes()[..length]);
        length
    }

    /// Whether `terminal` may come next.
    #[inline]
    pub fn accepts(&self, program: &Program, terminal: Terminal) -> bool {
        self.rehearse(program, terminal, |decision| Some(decision.usual)) == Some(true)
    }

    /// Makes the decisions that pushing `terminal` will need. `false` if one needs more input.
    #[inline]
    pub fn decide(
        &mut self,
        program: &Program,
        terminal: Terminal,
        mut choose: impl FnMut(&Decision) -> Option<Chosen>,
    ) -> bool {
        if program.lookahead.decisions.is_empty() {
            return true;
        }
        let mut chosen = mem::take(&mut self.chosen);
        chosen.clear();
        let mut has_guessed = false;
        let fits = self.rehearse(program, terminal, |decision| {
            let Chosen { marker, is_guess } = choose(decision)?;
            has_guessed |= is_guess;
            chosen.push(marker);
            Some(marker)
        });
        if has_guessed && fits.is_some() {
            self.guess = Some(self.driver.symbols().len().saturating_sub(1));
        }
        // A decision does not know what encloses its fork, and may want what has no place here.
        if fits != Some(true) {
            chosen.clear();
        }
        self.chosen = chosen;
        fits.is_some()
    }

    /// Makes the decisions for a terminal that none of them looks past.
    pub fn decide_without_lookahead(&mut self, program: &Program, terminal: Terminal) {
        let choose = |it: &Decision| program.lookahead.decide(it, std::iter::empty());
        self.decide(program, terminal, choose);
    }

    /// Simulates the reductions for `terminal`, and tells whether it would then be shifted.
    #[inline]
    fn rehearse(
        &self,
        program: &Program,
        terminal: Terminal,
        mut choose: impl FnMut(&Decision) -> Option<u16>,
    ) -> Option<bool> {
        // The stack is `real`, then `imagined`, then `top`. Only an empty match makes it grow.
        let (mut top, mut imagined) = (self.driver.top(), Vec::new());
        let mut real = &self.driver.states()[..self.driver.symbols().len()];
        loop {
            let reduction = match program.table.action(top, terminal) {
                Action::Reduce(production) => match program.reduction(production) {
                    Reduce::Production(reduction) => reduction,
                    Reduce::Decision(decision) => {
                        &program.reductions[usize::from(choose(decision)?)]
                    }
                },
                action => return Some(action != Action::Error),
            };
            match reduction.length.checked_sub(1) {
                Some(more) => {
                    real = &real[..real.len() - more.saturating_sub(imagined.len())];
                    imagined.truncate(imagined.len().saturating_sub(more));
                }
                None => imagined.push(top),
            }
            let below = imagined.last().or(real.last()).copied().unwrap_or(0);
            top = program.table.goto(below, reduction.nonterminal);
        }
    }

    /// Whether the start tag that has just been pushed lacks an attribute.
    #[inline]
    pub fn needs_attribute(&self, program: &Program) -> bool {
        program.table.states[usize::from(self.driver.top())].needs_attribute
    }

    /// The stack as it was before the open attribute or element that has `depth` others around it.
    pub fn before<'e>(&'e self, program: &'e Program, depth: usize) -> Rehearsal<'e> {
        let symbols = self.driver.symbols();
        let place = symbols.iter().rposition(|it| it.1.depth <= depth);
        Rehearsal::new(program, &self.driver.states()[..=place.unwrap_or(0)])
    }

    /// The end of a message, if `found` would have had a place but for a greedy rule.
    #[cold]
    pub fn blame_greed(&self, program: &Program, found: &[Terminal]) -> Option<String> {
        let symbols = self.driver.symbols();
        let oldest = self.history.oldest(self.now())?;
        let first = symbols.partition_point(|symbol| symbol.1.order < oldest);
        let stack = Rehearsal::new(program, &self.driver.states()[..=first]);
        let since = symbols.get(first)?.1.order;
        self.history
            .blame(program, stack, since..=self.now(), found)
    }

    /// A number that the marks of all later symbols are above.
    pub fn now(&self) -> u64 {
        self.matches.order
    }

    /// Gives up the symbols that have started since `then`, if the input could end without them.
    #[cold]
    pub fn end_at(&mut self, program: &Program, then: u64) {
        let symbols = self.driver.symbols();
        let kept = symbols.partition_point(|symbol| symbol.1.order <= then);
        let Some(&((), start, ())) = symbols.get(kept) else {
            return;
        };
        let whole = self.driver.clone();
        self.driver.truncate(kept);
        if self.accepts(program, END) {
            self.matches.forget_parts(start)
        } else {
            self.driver = whole
        }
    }

    #[cold]
    pub fn unexpected(
        &self,
        program: &Program,
        code: Code,
        found: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Error {
        let expected: Vec<_> = (0..program.terminals.len())
            .filter(|&terminal| self.accepts(program, terminal))
            .collect();
        let mut wanted = self.describe(program, expected);
        if matches!(program.input, Input::Tokens(_)) {
            wanted = wanted.replace("any character", "a character that starts no token");
        }
        out.error(code, offset, self.mismatch(program, &wanted, found))
    }

    #[cold]
    pub fn mismatch(&self, program: &Program, wanted: &str, found: &str) -> String {
        let mut rules = self
            .driver
            .states()
            .iter()
            .rev()
            .filter_map(|&state| program.table.states[usize::from(state)].rule);
        let place = rules.next().map_or(String::new(), |rule| {
            format!(" in {}", Excerpt(&program.rules[rule].name))
        });
        let guess = self.guess.map_or(String::new(), |_| {
            format!("; a later alternative may fit, but the first {HORIZON} bytes did not tell them apart")
        });
        format!("expected {wanted}{place}, but found {found}{guess}")
    }

    /// What ends a run of nearly any character would be lost in one set with it.
    fn describe(&self, program: &Program, expected: Vec<Terminal>) -> String {
        let terminals = &program.terminals;
        let run = program.table.states[usize::from(self.driver.top())]
            .run
            .as_ref();
        let is_more = |&it: &Terminal| {
            let lengthens = |byte: u8| run.is_some_and(|run| run.bytes[usize::from(byte)]);
            (0..128).any(|byte| lengthens(byte) && terminals.class(byte.into()) == it)
        };
        let (more, ends): (Vec<_>, Vec<_>) = expected.iter().partition(|it| is_more(it));
        if more.contains(&terminals.class(char::MAX))
            && ends.iter().any(|&it| terminals.is_class(it))
        {
            return format!(
                "{} or more of {}",
                terminals.describe(&ends),
                terminals.describe(&more)
            );
        }
        terminals.describe(&expected)
    }

    /// How many symbols come before the innermost open record. It lies within `depth` elements,
    /// none of which has been closed.
    fn record_start(&self, program: &Program, mut depth: usize) -> Option<usize> {
        let (states, symbols) = (self.driver.states(), self.driver.symbols());
        (0..states.len()).rev().find(|&index| {
            let here = symbols.get(index).map_or(self.depth(), |mark| mark.1.depth);
            depth = depth.min(here);
            let is_past = |&next: &State| program.table.states[usize::from(next)].is_past_records;
            here == depth
                && matches!(
                    program.table.action(states[index], DROPPED),
                    Action::Shift(_)
                )
                && !states.get(index + 1).is_some_and(is_past)
        })
    }

    /// Drops the record that `error` is in, if there is one and the mode allows. At a `boundary`
    /// the record before may still wait for a lookahead, and is kept. `depth` XML elements are open.
    #[cold]
    pub fn drop_record(
        &mut self,
        program: &Program,
        error: Error,
        boundary: bool,
        depth: usize,
        out: &mut Output<'_>,
    ) -> Result {
        self.chosen.clear();
        let kept = if boundary && self.depth() <= depth && self.accepts(program, DROPPED) {
            self.driver.symbols().len()
        } else if let Some(kept) = self.record_start(program, depth) {
            kept
        } else {
            return Err(error);
        };
        let offset = error.position().byte();
        if let Some(&((), start, ())) = self.driver.symbols().get(kept) {
            self.matches.forget(program, start);
            self.driver.truncate(kept);
        }
        let _ = self.push(program, (DROPPED, ""), offset, out)?;
        self.history.forget(self.now());
        out.skip(error)
    }
}
