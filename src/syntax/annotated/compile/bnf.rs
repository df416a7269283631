//! A grammar as plain productions, and what follows from them.

use std::mem;
use std::sync::Arc;

use super::rules::Rules;
use crate::syntax::annotated::fault::{Result, fault, within};
use crate::syntax::annotated::program::{Bound, Capture, Effect, Meaning, Reduction};
use crate::syntax::annotated::terminals::{DROPPED, Terminal};

/// Rules that match nothing can double each other, and would then stall the parser.
pub(super) const MAX_EMPTY_STEPS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Symbol {
    Terminal(Terminal),
    Nonterminal(usize),
}

/// A production, and how many of its symbols have been read.
pub(super) type Item = (usize, usize);

/// A place where a pattern can go on in several ways.
pub(super) struct Fork {
    pub rule: usize,
    /// Where each way is written.
    pub ways: Vec<usize>,
    /// Of alternatives. Otherwise the ways are [`GO_ON`] and [`STOP`].
    pub is_choice: bool,
}

/// The number of a fork, and of one of its ways.
pub(super) type Way = (usize, usize);

pub(super) const GO_ON: usize = 0;
pub(super) const STOP: usize = 1;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Body {
    pub symbols: Vec<Symbol>,
    /// What is wanted by a label, and what by a rule's name.
    pub labels: Vec<Capture>,
    pub names: Vec<Capture>,
    /// The places where a part starts that another spelling leaves out.
    pub optional_starts: Vec<usize>,
    /// The places where a way starts.
    pub ways: Vec<(usize, Way)>,
    /// The places of `~`.
    pub commits: Vec<usize>,
    /// The place of each start tag, with the attributes that its pattern names.
    pub tags: Vec<(usize, Vec<Terminal>)>,
}

impl Body {
    pub fn of(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        Self {
            symbols: symbols.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn append(&mut self, next: &Self) {
        let by = self.symbols.len();
        let moved = |capture: &Capture| match capture {
            Capture::Text(slot, range) => Capture::Text(*slot, range.start + by..range.end + by),
            Capture::Node(slot, place) => Capture::Node(*slot, place + by),
        };
        self.symbols.extend(&next.symbols);
        self.labels.extend(next.labels.iter().map(moved));
        self.names.extend(next.names.iter().map(moved));
        self.optional_starts
            .extend(next.optional_starts.iter().map(|place| place + by));
        self.commits
            .extend(next.commits.iter().map(|place| place + by));
        self.ways
            .extend(next.ways.iter().map(|&(place, way)| (place + by, way)));
        self.tags.extend(
            next.tags
                .iter()
                .map(|(place, names)| (place + by, names.clone())),
        );
    }

    pub fn captures(&self) -> impl Iterator<Item = &Capture> {
        self.labels.iter().chain(&self.names)
    }
}

pub(super) struct Production {
    pub nonterminal: usize,
    pub body: Body,
    /// The first of the productions that spell the same alternative.
    pub origin: usize,
    pub at: usize,
    /// Only the branches of rules have one.
    pub meaning: Option<Arc<Meaning>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Rule,
    Group,
    /// One character of a set.
    Set,
    /// It matches nothing, and commits the parser to a way.
    Marker(Way),
    /// With its number in [`Bnf::bounds`].
    Interleave(usize),
    /// Its first production has only the item.
    Repetition,
    Attribute,
    Start,
}

pub(super) struct Nonterminal {
    pub role: Role,
    /// The rule that it was first met in.
    pub rule: usize,
    pub at: usize,
    pub productions: Vec<usize>,
}

/// The cheapest match of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shortest {
    terminals: usize,
    steps: usize,
    pub production: usize,
}

pub(super) struct Bnf {
    pub nonterminals: Vec<Nonterminal>,
    pub productions: Vec<Production>,
    pub start: usize,
    pub records: Option<usize>,
    pub forks: Vec<Fork>,
    pub bounds: Vec<Arc<[Bound]>>,
    /// The tokens whose characters follow them.
    pub opened: Vec<Terminal>,
    /// For each rule, whether a production captures its node.
    pub wanted: Vec<bool>,
    /// For each nonterminal, once [`check`](Self::check) has passed.
    pub shortest: Vec<Option<Shortest>>,
}

fn nonterminals(symbols: &[Symbol]) -> impl Iterator<Item = usize> {
    symbols.iter().filter_map(|symbol| match *symbol {
        Symbol::Nonterminal(index) => Some(index),
        Symbol::Terminal(_) => None,
    })
}

impl Bnf {
    pub fn new(rules: &Rules) -> Self {
        let nonterminal = |rule: usize| Nonterminal {
            role: Role::Rule,
            rule,
            at: rules.list[rule].name.at,
            productions: Vec::new(),
        };
        Self {
            nonterminals: (0..rules.list.len()).map(nonterminal).collect(),
            productions: Vec::new(),
            start: 0,
            records: None,
            forks: Vec::new(),
            bounds: Vec::new(),
            opened: Vec::new(),
            wanted: vec![false; rules.list.len()],
            shortest: Vec::new(),
        }
    }

    pub fn symbols(&self, production: usize) -> &[Symbol] {
        &self.productions[production].body.symbols
    }

    pub fn role(&self, production: usize) -> Role {
        self.nonterminals[self.productions[production].nonterminal].role
    }

    /// The way that a production marks.
    pub fn marked(&self, production: usize) -> Option<Way> {
        match self.role(production) {
            Role::Marker(way) => Some(way),
            _ => None,
        }
    }

    /// Refuses what could never match, or never end.
    pub fn check(&mut self, rules: &Rules) -> Result {
        self.find_shortest();
        for (index, nonterminal) in self.nonterminals.iter().enumerate() {
            let (Some(&first), at) = (nonterminal.productions.first(), nonterminal.at) else {
                continue;
            };
            match &self.shortest[index] {
                None => {
                    let nonterminal = self.endless_rule(index);
                    return fault(
                        nonterminal.at,
                        format!(
                            "{} can never match: every alternative leads back to a rule that is still open",
                            rules.name(nonterminal.rule)
                        ),
                    );
                }
                Some(Shortest {
                    terminals: 0,
                    steps,
                    ..
                }) => within(*steps, MAX_EMPTY_STEPS, at, "rules in one empty match")?,
                Some(_) => {}
            }
            if nonterminal.role == Role::Repetition && self.is_nullable(self.symbols(first)[0]) {
                return fault(
                    at,
                    "this can match nothing, so it could be repeated for ever; make it match at least one character",
                );
            }
        }
        Ok(())
    }

    /// The rule to blame for `start` having no match: one that leads back to itself.
    fn endless_rule(&self, start: usize) -> &Nonterminal {
        let needs = |&index: &usize| {
            nonterminals(self.symbols(self.nonterminals[index].productions[0]))
                .find(|&used| self.shortest[used].is_none())
        };
        let mut seen = vec![false; self.nonterminals.len()];
        let blamed = std::iter::successors(Some(start), needs).find(|&index| {
            self.nonterminals[index].role == Role::Rule && mem::replace(&mut seen[index], true)
        });
        &self.nonterminals[blamed.unwrap_or(start)]
    }

    fn find_shortest(&mut self) {
        let mut users = vec![Vec::new(); self.nonterminals.len()];
        let mut unknown = vec![0; self.productions.len()];
        for (index, production) in self.productions.iter().enumerate() {
            for used in nonterminals(&production.body.symbols) {
                users[used].push(index);
                unknown[index] += 1;
            }
        }
        // Dijkstra's algorithm, as Knuth extends it to grammars.
        self.shortest = vec![None; self.nonterminals.len()];
        let ready = (0..unknown.len()).filter(|&index| unknown[index] == 0);
        let mut queue: std::collections::BTreeSet<_> =
            ready.filter_map(|index| self.cost(index)).collect();
        while let Some(best) = queue.pop_first() {
            let nonterminal = self.productions[best.production].nonterminal;
            if self.shortest[nonterminal].is_none() {
                self.shortest[nonterminal] = Some(best);
                for &user in &users[nonterminal] {
                    unknown[user] -= 1;
                    if unknown[user] == 0
                        && let Some(cost) = self.cost(user)
                    {
                        queue.insert(cost);
                    }
                }
            }
        }
    }

    fn cost(&self, production: usize) -> Option<Shortest> {
        let start = Shortest {
            terminals: 0,
            steps: 1,
            production,
        };
        self.symbols(production)
            .iter()
            .try_fold(start, |sum, &symbol| {
                let (terminals, steps) = match symbol {
                    Symbol::Terminal(DROPPED) => return None,
                    Symbol::Terminal(_) => (1, 0),
                    Symbol::Nonterminal(index) => {
                        self.shortest[index].map(|inner| (inner.terminals, inner.steps))?
                    }
                };
                Some(Shortest {
                    terminals: sum.terminals.saturating_add(terminals),
                    steps: sum.steps.saturating_add(steps),
                    production,
                })
            })
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(index) if self.shortest[index].is_some_and(|shortest| shortest.terminals == 0))
    }

    /// The terminals that a match of `symbol` can start with, in order.
    pub fn first(&self, symbol: Symbol) -> Vec<Terminal> {
        self.outermost(symbol, |symbols, index| symbols[index])
    }

    pub fn last(&self, nonterminal: usize) -> Vec<Terminal> {
        self.outermost(Symbol::Nonterminal(nonterminal), |symbols, index| {
            symbols[symbols.len() - 1 - index]
        })
    }

    fn outermost(&self, symbol: Symbol, nth: fn(&[Symbol], usize) -> Symbol) -> Vec<Terminal> {
        let (mut found, mut waiting, mut seen) =
            (Vec::new(), vec![symbol], hashbrown::HashSet::new());
        while let Some(symbol) = waiting.pop() {
            match symbol {
                _ if !seen.insert(symbol) => {}
                Symbol::Terminal(DROPPED) => {}
                Symbol::Terminal(terminal) => found.push(terminal),
                Symbol::Nonterminal(index) => {
                    for symbols in self.nonterminals[index]
                        .productions
                        .iter()
                        .map(|&index| self.symbols(index))
                    {
                        for index in 0..symbols.len() {
                            let symbol = nth(symbols, index);
                            waiting.push(symbol);
                            if !self.is_nullable(symbol) {
                                break;
                            }
                        }
                    }
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// For each nonterminal, whether its match may lie in a part whose text is wanted. An
    /// attribute's value is no part of its element's text.
    pub fn keeps_text(&self) -> Vec<bool> {
        let mut waiting = Vec::new();
        for Production { body, .. } in &self.productions {
            for capture in body.captures() {
                if let Capture::Text(_, range) = capture {
                    waiting.extend(nonterminals(&body.symbols[range.clone()]));
                }
            }
        }
        let mut keeps = vec![false; self.nonterminals.len()];
        while let Some(index) = waiting.pop() {
            let nonterminal = &self.nonterminals[index];
            if nonterminal.role != Role::Attribute && !mem::replace(&mut keeps[index], true) {
                waiting.extend(
                    nonterminal
                        .productions
                        .iter()
                        .flat_map(|&index| nonterminals(self.symbols(index))),
                );
            }
        }
        keeps
    }

    pub fn reductions(&self) -> Vec<Reduction> {
        let (keeps_text, in_records) = (self.keeps_text(), self.in_records());
        let reduction = |production: &Production| {
            let Production {
                nonterminal,
                body,
                meaning,
                ..
            } = production;
            let gives_node = |index| self.wanted.get(index) == Some(&true);
            Reduction {
                nonterminal: *nonterminal,
                length: body.symbols.len(),
                captures: body.captures().cloned().collect(),
                keeps_text: keeps_text[*nonterminal],
                is_in_record: in_records[*nonterminal],
                effect: match meaning {
                    _ if let Role::Interleave(index) = self.nonterminals[*nonterminal].role => {
                        Effect::Count(self.bounds[index].clone())
                    }
                    Some(meaning) => Effect::Branch(*nonterminal, meaning.clone()),
                    None if nonterminals(&body.symbols).any(gives_node) => Effect::Sift,
                    None => Effect::Pass,
                },
            }
        };
        self.productions.iter().map(reduction).collect()
    }

    /// For each nonterminal, whether it can lie in a record.
    fn in_records(&self) -> Vec<bool> {
        let mut is_inside = vec![false; self.nonterminals.len()];
        let mut waiting = Vec::from_iter(self.records);
        while let Some(index) = waiting.pop() {
            if !mem::replace(&mut is_inside[index], true) {
                let productions = self.nonterminals[index].productions.iter();
                waiting.extend(productions.flat_map(|&index| nonterminals(self.symbols(index))));
            }
        }
        is_inside
    }

    /// For each nonterminal, whether the records can lie in it.
    pub fn holders_of_records(&self) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.nonterminals.len()];
        for production in &self.productions {
            for used in nonterminals(&production.body.symbols) {
                users[used].push(production.nonterminal);
            }
        }
        let (mut holds, mut waiting) = (vec![false; users.len()], Vec::from_iter(self.records));
        while let Some(index) = waiting.pop() {
            waiting.extend(
                users[index]
                    .iter()
                    .filter(|&&user| !mem::replace(&mut holds[user], true)),
            );
        }
        holds
    }
}
