//! How the parser came to a state: the productions that are open there, on a shortest way to it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, Item, Role, Symbol};
use super::states::State;
use crate::syntax::annotated::terminals::Terminal;

/// A fork lies near its conflict, so the search need not go on for ever.
const MAX_ITEMS: usize = 20_000;

pub(super) struct Ancestry<'g> {
    bnf: &'g Bnf,
    states: &'g [State],
    /// From the state back to the start.
    path: Vec<usize>,
}

impl<'g> Ancestry<'g> {
    /// The way ends with the states of `end`, which are given from the last.
    pub fn new(bnf: &'g Bnf, states: &'g [State], end: &[usize]) -> Self {
        let before = |&state: &usize| states[state].entry.map(|entry| entry.0);
        let rest = std::iter::successors(end.last().and_then(before), before);
        let path = end.iter().copied().chain(rest).collect();
        Self { bnf, states, path }
    }

    /// The items of the state `back` steps before, by the symbol that each waits for.
    fn closure(&self, back: usize) -> HashMap<Symbol, Vec<Item>> {
        let bnf = self.bnf;
        let mut waiting = match self.path[back] {
            0 => vec![(bnf.nonterminals[bnf.start].productions[0], 0)],
            state => self.states[state].kernel.clone(),
        };
        let mut items = HashMap::<_, Vec<_>>::new();
        while let Some((production, dot)) = waiting.pop() {
            let Some(&next) = bnf.symbols(production).get(dot) else {
                continue;
            };
            let known = items.entry(next).or_default();
            if let (Symbol::Nonterminal(index), []) = (next, &known[..]) {
                let inner = bnf.nonterminals[index].productions.iter();
                waiting.extend(inner.map(|&inner| (inner, 0)));
            }
            known.push((production, dot));
        }
        items
    }

    pub fn shifting(&self, terminal: Terminal) -> Vec<Item> {
        self.closure(0)
            .remove(&Symbol::Terminal(terminal))
            .unwrap_or_default()
    }

    /// These items and all that they came from, the nearest first, with how far back each is.
    fn ancestors(&self, items: &[Item]) -> impl Iterator<Item = (usize, Item)> {
        let mut waiting: VecDeque<_> = items.iter().map(|&item| (0, item)).collect();
        let (mut seen, mut closures) = (HashSet::new(), HashMap::new());
        std::iter::from_fn(move || {
            let next @ (back, (production, dot)) = waiting.pop_front()?;
            let nonterminal = Symbol::Nonterminal(self.bnf.productions[production].nonterminal);
            if dot > 0 && back + 1 < self.path.len() {
                waiting.push_front((back + 1, (production, dot - 1)));
            } else if dot == 0 && seen.insert((back, nonterminal)) {
                let closure = closures.entry(back).or_insert_with(|| self.closure(back));
                let users = closure.get(&nonterminal).into_iter().flatten();
                waiting.extend(users.map(|&user| (back, user)));
            }
            Some(next)
        })
        .take(MAX_ITEMS)
    }

    /// The production of the nearest rule that `item` is in.
    pub fn branch(&self, item: Item) -> Option<usize> {
        let items = [item];
        let mut productions = self.ancestors(&items).map(|(_, item)| item.0);
        productions.find(|&production| self.bnf.role(production) == Role::Rule)
    }

    /// The latest fork at which the two sides took different ways.
    pub fn fork(&self, one: &[Item], other: &[Item]) -> Option<usize> {
        let [one, other] = [one, other].map(|items| {
            let mut taken = BTreeMap::<_, BTreeSet<_>>::new();
            for (back, (production, dot)) in self.ancestors(items) {
                let ways = self.bnf.productions[production].body.ways.iter();
                for (_, (fork, way)) in ways.filter(|(place, _)| *place == dot) {
                    taken.entry((back, *fork)).or_default().insert(*way);
                }
            }
            taken
        });
        let differing = one.iter().filter_map(|(&(back, fork), ways)| {
            let others = other.get(&(back, fork))?;
            let differs = ways != others || ways.len() > 1;
            differs.then_some((ways.is_disjoint(others), Reverse(back), fork))
        });
        differing.max().map(|(.., fork)| fork)
    }
}
