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

/// The better of two comes first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Runner {
    /// In a fork [by attributes](Decisions::by_attributes), which of them it has passed over.
    passed: Vec<bool>,
    way: u16,
    thread: Thread,
    /// In a start tag, the attributes that its pattern names.
    names: Vec<Terminal>,
    /// It is in the value of another attribute.
    is_passing: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Race {
    fork: usize,
    runners: Vec<Runner>,
    /// In a start tag: the attributes that may still come.
    attributes: Option<Vec<Terminal>>,
    is_in_value: bool,
}

pub(super) struct Decisions<'g> {
    bnf: &'g Bnf,
    terminals: &'g Terminals,
    threads: Threads<'g>,
    /// The forks that the table could settle alone, by the first attribute that not all ways name.
    /// That order holds, and only what would be a fault goes another way.
    by_attributes: &'g HashSet<usize>,
    lookahead: Lookahead,
    races: Vec<Race>,
    numbers: HashMap<Race, u16>,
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
            races: Vec::new(),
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
            || self.races.len() > MAX_STATES
            || self.lookahead.decisions.len() > MAX_DECISIONS
    }

    /// What the table is to reduce where these markers compete: one of them, or a decision.
    pub fn decide(&mut self, markers: &[usize], terminal: Terminal) -> u16 {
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
            ways.push((self.bnf.marked(marker).unwrap_or_default(), marker, threads));
        }
        ways.sort_by_key(|way| way.0);
        let fork = ways[0].0.0;
        let at_string = |threads: &[Thread], wanted| {
            threads
                .iter()
                .any(|thread| self.threads.is_at_string(thread) == Some(wanted))
        };
        let is_stop = |way: Way| !self.bnf.forks[fork].is_choice && way.1 == STOP;
        let has_terminal = |way: &&(Way, usize, Vec<Thread>)| {
            !is_stop(way.0) && (at_string(&way.2, true) || at_string(&way.2, false))
        };
        let usual = ways.iter().find(has_terminal).unwrap_or(&ways[0]).1 as u16;
        // A string that follows a repetition goes before a set in it.
        if is_stop(ways[1].0) && at_string(&ways[1].2, true) && at_string(&ways[0].2, false) {
            ways.reverse();
        }
        let stop = ways
            .iter()
            .find(|way| is_stop(way.0))
            .map(|way| way.1 as u16);
        let is_element = matches!(self.terminals.named(terminal), Some(Named::Element(_)));
        let mut runners = Vec::new();
        for (way, (.., threads)) in (0..).zip(&ways) {
            for thread in threads {
                let runner = Runner {
                    passed: Vec::new(),
                    way,
                    thread: thread.clone(),
                    names: self.threads.attributes(thread),
                    is_passing: false,
                };
                runners.extend(self.step(&runner));
            }
        }
        let race = Race {
            fork,
            runners,
            attributes: is_element.then(|| self.terminals.attributes(terminal).to_vec()),
            is_in_value: false,
        };
        let markers: Vec<_> = ways.iter().map(|way| way.1 as u16).collect();
        let reduced = match self.enter(race, self.is_markup(terminal) && !is_element) {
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

    fn step(&mut self, runner: &Runner) -> Vec<Runner> {
        let threads = self.threads.step(&runner.thread, MAX_WORK).into_iter();
        let moved = |thread| Runner {
            thread,
            ..runner.clone()
        };
        threads.map(moved).collect()
    }

    fn enter(&mut self, mut race: Race, is_over: bool) -> Next {
        let runners = &mut race.runners;
        self.threads.work += runners.len();
        runners.sort_unstable();
        runners.dedup();
        if let Some(done) = runners.iter().position(|it| it.thread == Thread::Done) {
            runners.truncate(done + 1);
        }
        let Some(best) = runners.first() else {
            return Next::Dead;
        };
        let is_tie = |other: &Runner| other.passed == best.passed && other.way != best.way;
        if self.by_attributes.contains(&race.fork)
            && (is_over || best.thread == Thread::Done)
            && (!is_over || runners.iter().any(is_tie))
        {
            self.undecided.insert(race.fork);
        }
        if is_over || runners.iter().all(|runner| runner.way == best.way) {
            return Next::Way(best.way);
        }
        Next::State(*self.numbers.entry(race).or_insert_with_key(|race| {
            self.races.push(race.clone());
            (self.races.len() - 1) as u16
        }))
    }

    /// Where each terminal leads from a race.
    fn row(&mut self, race: &Race) -> Vec<Next> {
        let mut after = vec![Vec::new(); self.terminals.len()];
        let coming = race.attributes.as_deref().filter(|_| !race.is_in_value);
        let in_value = (0..after.len()).filter(|&it| self.terminals.is_class(it));
        let possible: BTreeSet<_> = match (coming, race.is_in_value) {
            (Some(attributes), _) => attributes.iter().copied().chain([CUT]).collect(),
            (None, true) => in_value.chain([END_ATTRIBUTE]).collect(),
            (None, false) => (0..after.len()).filter(|&it| !self.is_markup(it)).collect(),
        };
        for runner in &race.runners {
            if runner.is_passing || runner.thread == Thread::Done {
                self.threads.work += possible.len();
                for &terminal in &possible {
                    after[terminal].push(Runner {
                        is_passing: runner.is_passing && terminal != END_ATTRIBUTE,
                        ..runner.clone()
                    });
                }
                continue;
            }
            let (expected, moved) = (self.threads.expected(&runner.thread), self.step(runner));
            self.threads.work += expected.len() * moved.len();
            let ranked = |runner: &Runner, is_passing| {
                let mut runner = Runner {
                    is_passing,
                    ..runner.clone()
                };
                if coming.is_some() && self.by_attributes.contains(&race.fork) {
                    runner.passed.push(is_passing);
                }
                runner
            };
            for &terminal in &expected {
                let is_attribute =
                    matches!(self.terminals.named(terminal), Some(Named::Attribute(_)));
                if possible.contains(&terminal) {
                    after[terminal].extend(moved.iter().map(|runner| ranked(runner, false)));
                } else if possible.contains(&CUT) && !is_attribute {
                    after[CUT].push(runner.clone());
                }
                // Attributes come in the order of their terminals.
                for &other in coming.into_iter().flatten() {
                    if !runner.names.contains(&other) && (!is_attribute || other < terminal) {
                        after[other].push(ranked(runner, true));
                    }
                }
            }
            if self.is_too_large() {
                return Vec::new();
            }
        }
        let mut row = Vec::new();
        for (terminal, mut runners) in after.into_iter().enumerate() {
            let later =
                |names: &[Terminal]| names.iter().copied().filter(|&it| it > terminal).collect();
            self.rank(race.fork, terminal, &mut runners);
            let next = Race {
                fork: race.fork,
                runners,
                attributes: coming.map(later).or_else(|| race.attributes.clone()),
                is_in_value: race.attributes.is_some() && terminal != END_ATTRIBUTE,
            };
            row.push(self.enter(next, terminal == CUT));
        }
        row
    }

    /// Notes a way that falls behind a later one at `attribute`.
    fn rank(&mut self, fork: usize, attribute: Terminal, runners: &mut [Runner]) {
        runners.sort_unstable();
        if let Some(best) = runners.first().filter(|best| !best.is_passing)
            && let Some((false, before)) = best.passed.split_last()
            && matches!(self.terminals.named(attribute), Some(Named::Attribute(_)))
            && runners
                .iter()
                .any(|it| it.way < best.way && it.passed.starts_with(before))
        {
            self.overtaken.entry(fork).or_insert(attribute);
        }
    }

    /// Works out every state, and gives the markers that a decision can choose too.
    pub fn finish(&mut self) -> Result<(Lookahead, HashSet<u16>)> {
        while let Some(race) = self.races.get(self.lookahead.states.len()).cloned() {
            let next = self.row(&race);
            let sound = race
                .runners
                .iter()
                .find(|it| !self.threads.is_in_error(&it.thread));
            let first = sound.unwrap_or(&race.runners[0]).way;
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
        lookahead
            .states
            .iter_mut()
            .flat_map(|state| &mut state.next)
            .for_each(shorten);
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
                Next::State(target) => drop(sources[usize::from(target)].insert(index)),
                Next::Way(way) => drop(waiting.insert((index, way))),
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
