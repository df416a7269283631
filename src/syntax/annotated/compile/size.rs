//! A small grammar can have exponentially many states, with or without lookaheads, and lrtable
//! cannot be told to give up. So its search, Pager's, is first rehearsed here on a budget.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::bnf::{Bnf, Item, Symbol};
use crate::syntax::annotated::fault::{Result, within};

pub(super) const MAX_TERMINALS: usize = 1000;
pub(super) const MAX_STATES: usize = 8000;
const MAX_WORK: usize = 2_000_000;

/// A set of terminals.
#[derive(Clone, Copy, Default, PartialEq)]
struct Ahead([u128; MAX_TERMINALS.div_ceil(128)]);

impl Ahead {
    /// Tells whether it grew.
    fn add(&mut self, more: &Self) -> bool {
        let before = *self;
        for (own, more) in self.0.iter_mut().zip(&more.0) {
            *own |= more;
        }
        *self != before
    }

    fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }
}

type Kernel = BTreeMap<Item, Ahead>;

struct Search<'g> {
    bnf: &'g Bnf,
    first: HashMap<Symbol, Ahead>,
    work: usize,
}

pub(super) fn check(bnf: &Bnf) -> Result {
    let mut search = Search {
        bnf,
        first: HashMap::new(),
        work: 0,
    };
    let start = (bnf.nonterminals[bnf.start].productions[0], 0);
    let mut states = vec![Kernel::from([(start, Ahead::default())])];
    let mut by_items = HashMap::<Vec<Item>, Vec<usize>>::new();
    let (mut waiting, mut current) = (BTreeSet::from([0]), 0);
    while let Some(&next) = waiting.range(current..).next().or(waiting.first()) {
        waiting.remove(&next);
        current = next + 1;
        'kernels: for kernel in search.successors(&states[next])?.into_values() {
            let alike = by_items.entry(kernel.keys().copied().collect());
            let alike = alike.or_default();
            for &index in &*alike {
                if search.can_merge(&states[index], &kernel)? {
                    for (known, more) in states[index].values_mut().zip(kernel.values()) {
                        if known.add(more) {
                            waiting.insert(index);
                        }
                    }
                    continue 'kernels;
                }
            }
            alike.push(states.len());
            waiting.insert(states.len());
            states.push(kernel);
            within(states.len(), MAX_STATES, 0, "states")?;
        }
    }
    Ok(())
}

impl Search<'_> {
    fn spend(&mut self, work: usize) -> Result {
        self.work += work;
        within(self.work, MAX_WORK, 0, "steps in making its table")
    }

    fn successors(&mut self, kernel: &Kernel) -> Result<BTreeMap<Symbol, Kernel>> {
        let bnf = self.bnf;
        let mut items: Vec<_> = kernel.iter().map(|(&item, &ahead)| (item, ahead)).collect();
        let mut next = BTreeMap::<Symbol, Kernel>::new();
        let mut opened = HashMap::<usize, Ahead>::new();
        while let Some(((production, dot), ahead)) = items.pop() {
            let Some((&symbol, rest)) = bnf.symbols(production)[dot..].split_first() else {
                continue;
            };
            let moved = next.entry(symbol).or_default().entry((production, dot + 1));
            moved.or_default().add(&ahead);
            if let Symbol::Nonterminal(index) = symbol {
                let (is_new, after) = (!opened.contains_key(&index), self.first(rest, ahead)?);
                let known = opened.entry(index).or_default();
                if known.add(&after) || is_new {
                    let productions = &bnf.nonterminals[index].productions;
                    self.spend(productions.len())?;
                    items.extend(productions.iter().map(|&inner| ((inner, 0), *known)));
                }
            }
        }
        self.spend(kernel.len())?;
        Ok(next)
    }

    /// What `symbols` can start with, when one of `after` follows them.
    fn first(&mut self, symbols: &[Symbol], after: Ahead) -> Result<Ahead> {
        let (bnf, mut all) = (self.bnf, Ahead::default());
        for &symbol in symbols {
            all.add(self.first.entry(symbol).or_insert_with(|| {
                let mut first = Ahead::default();
                for terminal in bnf.first(symbol) {
                    first.0[terminal / 128] |= 1 << (terminal % 128);
                }
                first
            }));
            if !bnf.is_nullable(symbol) {
                return Ok(all);
            }
            self.spend(1)?;
        }
        all.add(&after);
        Ok(all)
    }

    /// Pager's weak compatibility: merging two kernels with the same items makes no new conflict.
    fn can_merge(&mut self, a: &Kernel, b: &Kernel) -> Result<bool> {
        self.spend(1)?;
        if a == b {
            return Ok(true);
        }
        let pairs: Vec<_> = a.values().zip(b.values()).collect();
        for (index, (a, b)) in pairs.iter().enumerate() {
            self.spend(index)?;
            let clashes = |(c, d): &(&Ahead, &Ahead)| {
                (a.meets(d) || b.meets(c)) && !a.meets(c) && !b.meets(d)
            };
            if pairs[..index].iter().any(clashes) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
