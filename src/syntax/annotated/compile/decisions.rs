//! Makes the automata that choose among the ways of a fork, by following them all at once.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, STOP, Way};
use super::threads::{Thread, Threads};
use crate::syntax::annotated::fault::{Result, within};
use crate::syntax::annotated::lookahead::{CUT, Decision, Lookahead, Next, State};
use crate::syntax::annotated::terminals::{
    END_ATTRIBUTE, END_TAG, END_TOKEN, Named, OTHER_ELEMENT, Terminal, Terminals,
};

const MAX_WORK: usize = 3_000_000;
const MAX_STATES: usize = 4000;
const MAX_DECISIONS: usize = 20_000;

/// One possible reading of the input ahead, along one way. The preferred one sorts first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Reading {
    /// In a fork [by attributes](Decisions::by_attributes), which of them it has passed over.
    passed: Vec<bool>,
    way: u16,
    thread: Thread,
    /// In a start tag, the attributes that its pattern names.
    names: Vec<Terminal>,
    /// It is in the value of another attribute.
    is_passing: bool,
}

/// A state of the automaton: all the readings that still fit.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Subset {
    fork: usize,
    readings: Vec<Reading>,
    /// In a start tag: the attributes that may still come.
    attributes: Option<Vec<Terminal>>,
    is_in_value: bool,
}

/// One of the ways that a decision chooses among.
struct Contender {
    way: Way,
    marker: usize,
    threads: Vec<Thread>,
}

pub(super) struct Decisions<'g> {
    bnf: &'g Bnf,
    terminals: &'g Terminals,
    threads: Threads<'g>,
    /// The forks that the table could settle alone, by the first attribute that not all ways name.
    /// That order holds, and only what would be a fault goes another way.
    by_attributes: &'g HashSet<usize>,
    lookahead: Lookahead,
    subsets: Vec<Subset>,
    numbers: HashMap<Subset, u16>,
    known: HashMap<(Vec<usize>, Terminal), u16>,
    /// Of the forks by attributes, those that a start tag does not settle.
    pub undecided: HashSet<usize>,
    /// The ways of those that lose to a later one, for not naming this attribute.
    pub overtaken: BTreeMap<usize, Terminal>,
}

impl<'g> Decisions<'g> {
    pub fn new(bnf: &'g Bnf, terminals: &'g Terminals, by_attributes: &'g HashSet<usize>) -> Self {
        Self {
            bnf,
            terminals,
            threads: Threads::new(bnf, terminals),
            by_attributes,
            lookahead: Lookahead::default(),
            subsets: Vec::new(),
            numbers: HashMap::new(),
            known: HashMap::new(),
            undecided: HashSet::new(),
            overtaken: BTreeMap::new(),
        }
    }

    pub fn has_guessed(&self) -> bool {
        self.threads.has_guessed
    }

    fn is_too_large(&self) -> bool {
        self.threads.work >= MAX_WORK
            || self.subsets.len() > MAX_STATES
            || self.lookahead.decisions.len() > MAX_DECISIONS
    }

    /// What the table is to reduce where these markers compete: one of them, or a decision.
    pub fn decide(&mut self, markers: &[usize], terminal: Terminal) -> u16 {
        debug_assert!(markers.len() > 1, "a decision has a choice to make");
        let key = (markers.to_vec(), terminal);
        if let Some(&known) = self.known.get(&key) {
            return known;
        } else if self.is_too_large() {
            return markers[0] as u16;
        }
        let mut ways = Vec::new();
        for &marker in markers {
            let mut threads = self.threads.start(marker, MAX_WORK);
            threads
                .retain(|it| *it == Thread::Done || self.threads.expected(it).contains(&terminal));
            let way = self.bnf.marked(marker).unwrap_or_default();
            ways.push(Contender {
                way,
                marker,
                threads,
            });
        }
        ways.sort_by_key(|it| it.way);
        let (fork, _) = ways[0].way;
        debug_assert!(
            ways.iter().all(|it| it.way.0 == fork),
            "a decision is among the ways of one fork"
        );
        let at_string = |threads: &[Thread], wanted| {
            threads
                .iter()
                .any(|thread| self.threads.is_at_string(thread) == Some(wanted))
        };
        let is_stop = |way: Way| !self.bnf.forks[fork].is_choice && way.1 == STOP;
        let has_terminal = |it: &&Contender| {
            !is_stop(it.way) && (at_string(&it.threads, true) || at_string(&it.threads, false))
        };
        let usual = ways.iter().find(has_terminal).unwrap_or(&ways[0]).marker as u16;
        // A string that follows a repetition goes before a set in it.
        if is_stop(ways[1].way)
            && at_string(&ways[1].threads, true)
            && at_string(&ways[0].threads, false)
        {
            ways.reverse();
        }
        let stop = ways
            .iter()
            .find(|it| is_stop(it.way))
            .map(|it| it.marker as u16);
        let is_element = matches!(self.terminals.named(terminal), Some(Named::Element(_)));
        let mut readings = Vec::new();
        for (way, Contender { threads, .. }) in (0..).zip(&ways) {
            for thread in threads {
                let reading = Reading {
                    passed: Vec::new(),
                    way,
                    thread: thread.clone(),
                    names: self.threads.attributes(thread),
                    is_passing: false,
                };
                readings.extend(self.step(&reading));
            }
        }
        let subset = Subset {
            fork,
            readings,
            attributes: is_element.then(|| self.terminals.attributes(terminal).to_vec()),
            is_in_value: false,
        };
        let markers: Vec<_> = ways.iter().map(|it| it.marker as u16).collect();
        let reduced = match self.enter(subset, self.is_markup(terminal) && !is_element) {
            Next::Dead => usual,
            Next::Way(way) if markers[usize::from(way)] == usual => usual,
            start => {
                let decisions = &mut self.lookahead.decisions;
                decisions.push(Decision {
                    markers,
                    usual,
                    stop,
                    start,
                });
                (self.bnf.productions.len() + decisions.len() - 1) as u16
            }
        };
        self.known.insert(key, reduced);
        reduced
    }

    /// No decision looks past one of these, but for the attributes of the tag that it starts at.
    fn is_markup(&self, terminal: Terminal) -> bool {
        matches!(
            terminal,
            END_TAG | END_ATTRIBUTE | END_TOKEN | OTHER_ELEMENT
        ) || matches!(
            self.terminals.named(terminal),
            Some(Named::Element(_) | Named::Attribute(_))
        )
    }

    fn step(&mut self, reading: &Reading) -> Vec<Reading> {
        let threads = self.threads.step(&reading.thread, MAX_WORK).into_iter();
        let moved = |thread| Reading {
            thread,
            ..reading.clone()
        };
        threads.map(moved).collect()
    }

    fn enter(&mut self, mut subset: Subset, is_over: bool) -> Next {
        let readings = &mut subset.readings;
        self.threads.work += readings.len();
        readings.sort_unstable();
        readings.dedup();
        if let Some(done) = readings.iter().position(|it| it.thread == Thread::Done) {
            readings.truncate(done + 1);
        }
        let Some(best) = readings.first() else {
            return Next::Dead;
        };
        let is_tie = |other: &Reading| other.passed == best.passed && other.way != best.way;
        if self.by_attributes.contains(&subset.fork)
            && (is_over || best.thread == Thread::Done)
            && (!is_over || readings.iter().any(is_tie))
        {
            self.undecided.insert(subset.fork);
        }
        if is_over || readings.iter().all(|reading| reading.way == best.way) {
            return Next::Way(best.way);
        }
        Next::State(*self.numbers.entry(subset).or_insert_with_key(|subset| {
            self.subsets.push(subset.clone());
            (self.subsets.len() - 1) as u16
        }))
    }

    /// Where each terminal leads from a subset.
    fn row(&mut self, subset: &Subset) -> Vec<Next> {
        let mut after = vec![Vec::new(); self.terminals.len()];
        let coming = subset.attributes.as_deref().filter(|_| !subset.is_in_value);
        let in_value = (0..after.len()).filter(|&it| self.terminals.is_class(it));
        let possible: BTreeSet<_> = match (coming, subset.is_in_value) {
            (Some(attributes), _) => attributes.iter().copied().chain([CUT]).collect(),
            (None, true) => in_value.chain([END_ATTRIBUTE]).collect(),
            (None, false) => (0..after.len()).filter(|&it| !self.is_markup(it)).collect(),
        };
        for reading in &subset.readings {
            if reading.is_passing || reading.thread == Thread::Done {
                self.threads.work += possible.len();
                for &terminal in &possible {
                    after[terminal].push(Reading {
                        is_passing: reading.is_passing && terminal != END_ATTRIBUTE,
                        ..reading.clone()
                    });
                }
                continue;
            }
            let (expected, moved) = (self.threads.expected(&reading.thread), self.step(reading));
            self.threads.work += expected.len() * moved.len();
            let ranked = |reading: &Reading, is_passing| {
                let mut reading = Reading {
                    is_passing,
                    ..reading.clone()
                };
                if coming.is_some() && self.by_attributes.contains(&subset.fork) {
                    reading.passed.push(is_passing);
                }
                reading
            };
            for &terminal in &expected {
                let is_attribute =
                    matches!(self.terminals.named(terminal), Some(Named::Attribute(_)));
                if possible.contains(&terminal) {
                    after[terminal].extend(moved.iter().map(|reading| ranked(reading, false)));
                } else if possible.contains(&CUT) && !is_attribute {
                    after[CUT].push(reading.clone());
                }
                // Attributes come in the order of their terminals.
                for &other in coming.into_iter().flatten() {
                    if !reading.names.contains(&other) && (!is_attribute || other < terminal) {
                        after[other].push(ranked(reading, true));
                    }
                }
            }
            if self.is_too_large() {
                return Vec::new();
            }
        }
        let mut row = Vec::new();
        for (terminal, mut readings) in after.into_iter().enumerate() {
            let later =
                |names: &[Terminal]| names.iter().copied().filter(|&it| it > terminal).collect();
            self.rank(subset.fork, terminal, &mut readings);
            let next = Subset {
                fork: subset.fork,
                readings,
                attributes: coming.map(later).or_else(|| subset.attributes.clone()),
                is_in_value: subset.attributes.is_some() && terminal != END_ATTRIBUTE,
            };
            row.push(self.enter(next, terminal == CUT));
        }
        row
    }

    /// Notes a way that falls behind a later one at `attribute`.
    fn rank(&mut self, fork: usize, attribute: Terminal, readings: &mut [Reading]) {
        readings.sort_unstable();
        if let Some(best) = readings.first().filter(|best| !best.is_passing)
            && let Some((false, before)) = best.passed.split_last()
            && matches!(self.terminals.named(attribute), Some(Named::Attribute(_)))
            && readings
                .iter()
                .any(|it| it.way < best.way && it.passed.starts_with(before))
        {
            self.overtaken.entry(fork).or_insert(attribute);
        }
    }

    /// Works out every state, and gives the markers that a decision can choose too.
    pub fn finish(&mut self) -> Result<(Lookahead, HashSet<u16>)> {
        while let Some(subset) = self.subsets.get(self.lookahead.states.len()).cloned() {
            let next = self.row(&subset);
            let sound = subset
                .readings
                .iter()
                .find(|it| !self.threads.is_in_error(&it.thread));
            let first = sound.unwrap_or(&subset.readings[0]).way;
            self.lookahead.states.push(State { next, first });
            if self.is_too_large() {
                break;
            }
        }
        let size = if self.is_too_large() { usize::MAX } else { 0 };
        within(size, MAX_WORK, 0, "steps in telling its alternatives apart")?;
        let mut lookahead = std::mem::take(&mut self.lookahead);
        let outcomes = outcomes(&lookahead.states);
        // Where only one way can still win, there is no need to read on.
        let shorten = |next: &mut Next| {
            if let Next::State(state) = *next
                && let Some(&way) = outcomes[usize::from(state)].first()
                && outcomes[usize::from(state)].len() == 1
            {
                *next = Next::Way(way);
            }
        };
        for state in &mut lookahead.states {
            for next in &mut state.next {
                shorten(next);
            }
        }
        let mut chosen = HashSet::new();
        for decision in &mut lookahead.decisions {
            shorten(&mut decision.start);
            let ways = match decision.start {
                Next::State(state) => Vec::from_iter(outcomes[usize::from(state)].iter().copied()),
                Next::Way(way) => vec![way],
                Next::Dead => Vec::new(),
            };
            chosen.extend(ways.iter().map(|&way| decision.markers[usize::from(way)]));
        }
        Ok((lookahead, chosen))
    }
}

/// For each state, the ways that can win from there.
fn outcomes(states: &[State]) -> Vec<BTreeSet<u16>> {
    let (mut sources, mut waiting) = (vec![BTreeSet::new(); states.len()], BTreeSet::new());
    for (index, state) in states.iter().enumerate() {
        for next in &state.next {
            match *next {
                Next::State(target) => {
                    sources[usize::from(target)].insert(index);
                }
                Next::Way(way) => {
                    waiting.insert((index, way));
                }
                Next::Dead => {}
            }
        }
    }
    let mut outcomes = vec![BTreeSet::new(); states.len()];
    while let Some((index, way)) = waiting.pop_last() {
        if outcomes[index].insert(way) {
            waiting.extend(sources[index].iter().map(|&source| (source, way)));
        }
    }
    outcomes
}
