//! Decisions can settle what no LR(1) table would have: rules that open or end each other for ever,
//! with no terminal in between.

use super::bnf::{Bnf, MAX_EMPTY_STEPS, Symbol};

/// From a nonterminal to one that can come first in it.
#[derive(Clone, Copy)]
struct Corner {
    inner: usize,
    /// Something empty comes before that, and stays on the stack.
    is_hidden: bool,
    /// All that comes after it can be empty.
    is_whole: bool,
}

pub(super) fn is_possible(bnf: &Bnf) -> bool {
    let mut corners = vec![Vec::new(); bnf.nonterminals.len()];
    for production in &bnf.productions {
        let symbols = &production.body.symbols;
        let is_filled = |&symbol: &Symbol| !bnf.is_nullable(symbol);
        let first = symbols.iter().position(is_filled).unwrap_or(symbols.len());
        let last = symbols.iter().rposition(is_filled).unwrap_or(0);
        for (place, symbol) in symbols.iter().enumerate().take(first + 1) {
            if let Symbol::Nonterminal(inner) = *symbol {
                corners[production.nonterminal].push(Corner {
                    inner,
                    is_hidden: place > 0,
                    is_whole: place >= last,
                });
            }
        }
    }
    (0..corners.len()).any(|outer| {
        let all = &corners[outer];
        leads_to(
            &corners,
            all.iter().filter(|it| it.is_hidden),
            outer,
            |_| true,
        ) || leads_to(&corners, all.iter(), outer, |it| it.is_whole)
    }) || has_long_empty_match(bnf)
}

fn leads_to<'c>(
    corners: &'c [Vec<Corner>],
    first: impl Iterator<Item = &'c Corner>,
    target: usize,
    counts: fn(&Corner) -> bool,
) -> bool {
    let (mut waiting, mut seen) = (Vec::from_iter(first), vec![false; corners.len()]);
    while let Some(corner) = waiting.pop() {
        if counts(corner) && !std::mem::replace(&mut seen[corner.inner], true) {
            waiting.extend(&corners[corner.inner]);
        }
    }
    seen[target]
}

/// An earlier alternative is taken even if it matches nothing in a longer way.
fn has_long_empty_match(bnf: &Bnf) -> bool {
    let mut steps = vec![0; bnf.nonterminals.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for production in &bnf.productions {
            let empty = |&symbol| match symbol {
                Symbol::Nonterminal(inner) if bnf.is_nullable(symbol) => Some(steps[inner]),
                _ => None,
            };
            let inner: Option<usize> = production.body.symbols.iter().map(empty).sum();
            match inner {
                Some(MAX_EMPTY_STEPS..) => return true,
                Some(inner) if inner >= steps[production.nonterminal] => {
                    steps[production.nonterminal] = inner + 1;
                    has_grown = true;
                }
                _ => {}
            }
        }
    }
    false
}
