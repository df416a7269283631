//! How many solutions a step promises, from the kept statements or else from its shape alone.

use super::order::WINDOW;
use crate::graph::dictionary::Id;
use crate::query::algebra::{Group, Node, Slot, Slots, Step};
use crate::query::store::Store;

/// The statements that are assumed where there is no store to ask.
const USUAL_SIZE: usize = 1 << 20;

/// A guess at the solutions of a step for each solution before it.
pub(super) fn estimate(step: &Step, bound: &Slots, store: Option<&Store>) -> usize {
    let is_given = |node: &Node| node.slot().is_some_and(|slot| bound.contains(&slot));
    let is_known = |node: &Node| is_given(node) || node.constant().is_some();
    let any_given = |slots: &[Slot]| slots.iter().any(|slot| bound.contains(slot));
    let least = |group: &Group, bound: &Slots| {
        let steps = group.steps.iter().take(WINDOW).filter(|s| s.commutes());
        steps.map(|s| estimate(s, bound, store)).min().unwrap_or(1)
    };
    let statements = store.map_or(USUAL_SIZE, |store| store.statements.len());
    match step {
        Step::TripleTerm(whole, _) if bound.contains(whole) => 0,
        Step::Triple(nodes) | Step::TripleTerm(_, nodes) => {
            let count = matches(step, nodes, store);
            match nodes.each_ref().map(is_given) {
                _ if nodes.iter().all(is_known) => 0,
                [true, ..] => count.min(2),
                [_, _, true] => count.isqrt(),
                [_, true, _] => count / 2,
                _ => count,
            }
        }
        Step::Path(path) => match (is_known(&path.subject), is_known(&path.object)) {
            (true, true) => 1,
            (true, false) => 8,
            (false, true) => statements.isqrt(),
            (false, false) => statements.saturating_mul(4).max(9),
        },
        Step::Union(branches) => branches
            .iter()
            .map(|branch| least(branch, bound))
            .fold(0, usize::saturating_add),
        Step::Graph(_, group) => least(group, bound),
        Step::Values(values) if any_given(&values.slots) => 1,
        Step::Values(values) => values.rows.len(),
        Step::Subquery(_, outer) if any_given(outer) => 1,
        Step::Subquery(select, _) => {
            least(&select.pattern, &Slots::new()).min(select.limit.unwrap_or(usize::MAX))
        }
        _ => 1,
    }
}

/// About how many statements or triple terms have the constants of a pattern.
fn matches(step: &Step, nodes: &[Node; 3], store: Option<&Store>) -> usize {
    let Some(store) = store else {
        return match nodes.each_ref().map(|node| node.constant().is_some()) {
            [true, ..] => 2,
            [_, _, true] => USUAL_SIZE / 64,
            [_, true, _] => USUAL_SIZE / 8,
            _ => USUAL_SIZE,
        };
    };
    let [s, p, o] = nodes.each_ref().map(|node| {
        let term = node.constant()?;
        Some(store.dictionary.find(term.as_ref()).unwrap_or(Id::MAX))
    });
    let index = match step {
        Step::Triple(_) => &store.statements,
        _ => &store.triple_terms,
    };
    index.candidates([s, p, o, None]).len()
}
