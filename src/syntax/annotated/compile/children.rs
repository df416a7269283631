//! Which elements a grammar names directly inside which. `xml(*)` matches all others.

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, Symbol};
use crate::syntax::annotated::terminals::{END_TAG, Named, Terminal, Terminals};

/// The pairs of a parent and a child.
pub(super) fn pairs(bnf: &Bnf, terminals: &Terminals) -> HashSet<(Terminal, Terminal)> {
    let is_element = |terminal| matches!(terminals.named(terminal), Some(Named::Element(_)));
    // The symbols right inside each start tag, and those outside all tags in each nonterminal.
    let mut inside = HashMap::<Symbol, Vec<Symbol>>::new();
    for production in &bnf.productions {
        let mut open = vec![Symbol::Nonterminal(production.nonterminal)];
        for &symbol in &production.body.symbols {
            inside.entry(open[open.len() - 1]).or_default().push(symbol);
            match symbol {
                Symbol::Terminal(END_TAG) => {
                    open.pop();
                }
                Symbol::Terminal(terminal) if is_element(terminal) => open.push(symbol),
                _ => {}
            }
        }
    }
    let mut pairs = HashSet::new();
    for (&parent, content) in &inside {
        let Symbol::Terminal(parent) = parent else {
            continue;
        };
        let (mut waiting, mut seen) = (content.clone(), HashSet::new());
        while let Some(symbol) = waiting.pop() {
            match symbol {
                Symbol::Terminal(child) if is_element(child) => {
                    pairs.insert((parent, child));
                }
                Symbol::Terminal(_) => {}
                _ if seen.insert(symbol) => {
                    if let Some(symbols) = inside.get(&symbol) {
                        waiting.extend(symbols);
                    }
                }
                _ => {}
            }
        }
    }
    pairs
}
