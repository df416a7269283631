//! Finds the fork that is to blame for a conflict, and explains the conflict in the grammar's own
//! terms. `order.rs` says how conflicts are settled.

use super::ancestry::Ancestry;
use super::bnf::{Bnf, Item, Role, Symbol};
use super::rules::Rules;
use super::states::State;
use crate::Code;
use crate::common::text::Lines;
use crate::engine::lalr::Action;
use crate::syntax::annotated::fault::Fault;
use crate::syntax::annotated::terminals::{Terminal, Terminals, quoted};

/// How many terminals of an example are shown.
const EXAMPLE_LENGTH: usize = 40;

pub(super) struct Conflict {
    state: usize,
    next: Terminal,
    pub reduced: usize,
    /// The other production that could end here. Without one, the rival goes on.
    pub rival: Option<usize>,
}

impl Conflict {
    pub fn new(state: usize, next: Terminal, reduced: usize, rival: Action<u16, u16>) -> Self {
        let rival = match rival {
            Action::Reduce(production) => Some(production.into()),
            _ => None,
        };
        Self {
            state,
            next,
            reduced,
            rival,
        }
    }

    /// For each way into the state, the innermost fork whose ways have led to the two sides. Rules
    /// that are written alike share their states, and would otherwise be found one at a time.
    pub fn forks(&self, bnf: &Bnf, states: &[State]) -> impl Iterator<Item = Option<usize>> {
        let leads_here = |&from: &usize| states[from].edges.iter().any(|edge| edge.1 == self.state);
        let ways = (0..states.len())
            .filter(leads_here)
            .map(|from| vec![self.state, from]);
        [vec![self.state]]
            .into_iter()
            .chain(ways.collect::<Vec<_>>())
            .map(move |way| {
                let ancestry = Ancestry::new(bnf, states, &way);
                let end = |production| (production, bnf.symbols(production).len());
                let rivals = match self.rival {
                    Some(production) => vec![end(production)],
                    None => ancestry.shifting(self.next),
                };
                ancestry.fork(&[end(self.reduced)], &rivals)
            })
    }

    pub fn explain(
        &self,
        text: &str,
        rules: &Rules,
        (bnf, states): (&Bnf, &[State]),
        terminals: &Terminals,
    ) -> Fault {
        let ancestry = Ancestry::new(bnf, states, &[self.state]);
        // Rules share their helpers, so the place where one was first met may be far off.
        let place = |item: Item| {
            let (own, branch) = (&bnf.productions[item.0], ancestry.branch(item));
            let nonterminal = &bnf.nonterminals[own.nonterminal];
            match branch.map(|branch| &bnf.productions[branch]) {
                Some(branch) if branch.nonterminal != nonterminal.rule => {
                    (branch.nonterminal, branch.at, "a part of")
                }
                _ => (nonterminal.rule, own.at, "the part of"),
            }
        };
        let name = |item: Item| {
            let (rule, at, part) = place(item);
            let (rule, position) = (rules.name(rule), Lines::position_in(text, at));
            match bnf.role(item.0) {
                Role::Rule | Role::Start => format!("{rule} ({position})"),
                _ => format!("{part} {rule} at {position}"),
            }
        };
        let end = |production| (production, bnf.symbols(production).len());
        let ending = |production| match bnf.symbols(production) {
            [] => format!("{} matches nothing here", name(end(production))),
            _ => format!("{} ends here", name(end(production))),
        };
        let goes_on = |&&(production, dot): &&Item| {
            bnf.symbols(production)
                .get(dot)
                .is_some_and(|&next| bnf.first(next).contains(&self.next))
        };
        let rival = match (self.rival, states[self.state].kernel.iter().find(goes_on)) {
            (Some(production), _) => ending(production),
            (None, Some(&item)) => format!("{} goes on", name(item)),
            (None, None) => "something else starts".into(),
        };
        let before = match self.example(bnf, states, terminals) {
            example if example.is_empty() => "at the start".into(),
            example => format!("after {}", quoted(&example)),
        };
        let message = format!(
            "{before}, with {} next, the parser cannot tell whether {} or {rival}",
            terminals.describe(&[self.next]),
            ending(self.reduced),
        );
        Fault {
            code: Code::GrammarConflict,
            at: place(end(self.reduced)).1,
            message,
        }
    }

    /// The end of a short input that leads to the conflict.
    fn example(&self, bnf: &Bnf, states: &[State], terminals: &Terminals) -> String {
        let steps =
            std::iter::successors(states[self.state].entry, |&(from, _)| states[from].entry);
        let mut waiting: Vec<_> = steps.map(|(_, symbol)| symbol).collect();
        waiting.reverse();
        let mut pieces = Vec::new();
        while pieces.len() < EXAMPLE_LENGTH
            && let Some(symbol) = waiting.pop()
        {
            match symbol {
                Symbol::Terminal(terminal) => pieces.push(terminals.sample(terminal)),
                Symbol::Nonterminal(index) => waiting.extend(
                    bnf.shortest[index]
                        .iter()
                        .flat_map(|shortest| bnf.symbols(shortest.production)),
                ),
            }
        }
        if !waiting.is_empty() {
            pieces.push("...".into());
        }
        pieces.into_iter().rev().collect()
    }
}
