//! The LR(1) states of a grammar, from lrtable, which reads the Yacc format.

use std::collections::BTreeMap;
use std::fmt::Write;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use hashbrown::HashMap;
use lrtable::Minimiser;

use super::bnf::{Bnf, Item, Symbol};
use super::size::{self, MAX_STATES};
use crate::syntax::annotated::fault::{Result, fault, within};
use crate::syntax::annotated::terminals::Terminal;

/// States are numbered by their distance from the start.
#[derive(Default)]
pub(super) struct State {
    /// The items that have read something, in order.
    pub kernel: Vec<Item>,
    /// The complete productions, each with a terminal that may follow, in order.
    pub reductions: Vec<(Terminal, usize)>,
    pub edges: Vec<(Symbol, usize)>,
    /// The last step of a shortest way here.
    pub entry: Option<(usize, Symbol)>,
}

pub(super) fn build(bnf: &Bnf) -> Result<Vec<State>> {
    size::check(bnf)?;
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let unusable = || fault(0, "no table can be made of this grammar");
    let Ok(yacc) = YaccGrammar::<u32>::new(kind, &as_yacc(bnf)) else {
        return unusable();
    };
    let Ok((graph, _)) = lrtable::from_yacc(&yacc, Minimiser::Pager) else {
        return unusable();
    };
    within(graph.all_states_len().into(), MAX_STATES, 0, "states")?;

    // lrtable adds a start rule and an end of its own, whose names have no number.
    let number = |name: &str| name.get(1..)?.parse::<usize>().ok();
    let terminal = |index| number(yacc.token_name(index)?);
    let symbol = |symbol| match symbol {
        cfgrammar::Symbol::Rule(index) => {
            number(yacc.rule_name_str(index)).map(Symbol::Nonterminal)
        }
        cfgrammar::Symbol::Token(index) => terminal(index).map(Symbol::Terminal),
    };
    let mut productions = HashMap::new();
    for rule in yacc.iter_rules() {
        if let Some(index) = number(yacc.rule_name_str(rule)) {
            productions.extend(
                yacc.rule_to_prods(rule)
                    .iter()
                    .zip(&bnf.nonterminals[index].productions),
            );
        }
    }

    let mut order = vec![(graph.start_state(), None)];
    let mut numbers = HashMap::<_, _>::from_iter([(graph.start_state(), 0)]);
    let mut states = Vec::new();
    while let Some(&(theirs, entry)) = order.get(states.len()) {
        let mut state = State {
            entry,
            ..State::default()
        };
        for ((production, dot), lookaheads) in &graph.closed_state(theirs).items {
            let (Some(&&production), dot) = (productions.get(production), usize::from(*dot)) else {
                continue;
            };
            if dot > 0 {
                state.kernel.push((production, dot));
            }
            if dot == bnf.symbols(production).len() {
                let terminals = lookaheads
                    .iter_set_bits(..)
                    .filter_map(|index| terminal(cfgrammar::TIdx(index as u32)));
                state
                    .reductions
                    .extend(terminals.map(|terminal| (terminal, production)));
            }
        }
        state.kernel.sort_unstable();
        state.reductions.sort_unstable();
        let edges: BTreeMap<_, _> = graph
            .edges(theirs)
            .iter()
            .filter_map(|(&by, &to)| Some((symbol(by)?, to)))
            .collect();
        for (by, to) in edges {
            let to = *numbers.entry(to).or_insert_with(|| {
                order.push((to, Some((states.len(), by))));
                order.len() - 1
            });
            state.edges.push((by, to));
        }
        states.push(state);
    }
    Ok(states)
}

fn as_yacc(bnf: &Bnf) -> String {
    let mut text = format!("%start n{}\n%%\n", bnf.start);
    for (index, nonterminal) in bnf
        .nonterminals
        .iter()
        .enumerate()
        .filter(|(_, each)| !each.productions.is_empty())
    {
        let _ = write!(text, "n{index}");
        for (&production, mark) in nonterminal
            .productions
            .iter()
            .zip([':'].into_iter().chain(std::iter::repeat('|')))
        {
            text.push(mark);
            for symbol in bnf.symbols(production) {
                let _ = match symbol {
                    Symbol::Terminal(index) => write!(text, " 't{index}' "),
                    Symbol::Nonterminal(index) => write!(text, " n{index} "),
                };
            }
        }
        text.push_str(";\n");
    }
    text
}
