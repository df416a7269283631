//! The order in which a group's steps are taken: of those that may change places, the one that
//! promises the fewest solutions comes next.

use std::collections::VecDeque;
use std::rc::Rc;

use super::bindings::Place;
use super::path::Route;
use super::scan::PathPattern;
use crate::graph::dictionary::Id;
use crate::query::algebra::{Group, Node, Slot, Slots, Step};
use crate::query::cell::Cell;
use crate::query::store::Store;

/// Only this many steps ahead are weighed, so that planning is linear in the query.
const WINDOW: usize = 64;

pub(super) enum Move {
    Triple([Place; 3]),
    /// The parts, and then the whole.
    TripleTerm([Place; 4]),
    Path(Rc<PathPattern>),
    /// Applies the filter with this index as soon as its variables are bound, to drop solutions early.
    EarlyFilter(usize),
    /// Any other step, by its index.
    Other(usize),
}

fn place(node: &Node, store: &Store) -> Place {
    match node {
        Node::Variable(slot) => Place::Variable(*slot),
        Node::Constant(term) => Place::Constant(Cell::new(term.clone(), &store.dictionary)),
    }
}

/// `bound` are the variables that have a value from the start.
pub(super) fn order(group: &Group, mut bound: Slots, store: &Store) -> Vec<Move> {
    let mut early_filters: Vec<_> = group
        .filters
        .iter()
        .enumerate()
        .filter(|(_, filter)| filter.is_pure())
        .map(|(index, filter)| (index, filter.variables()))
        .collect();
    let mut waiting: VecDeque<_> = group.steps.iter().zip(0..).collect();
    let mut moves = Vec::new();
    loop {
        let free = waiting.iter().take(WINDOW).take_while(|s| s.0.commutes());
        let best = match free.clone().count() {
            0 | 1 => None,
            _ => (0..)
                .zip(free.map(|step| estimate(step.0, &bound, store)))
                .min_by_key(|&(_, solutions)| solutions),
        };
        let Some((step, index)) = waiting.remove(best.map_or(0, |best| best.0)) else {
            return moves;
        };
        let ready =
            early_filters.extract_if(..early_filters.len().min(WINDOW), |s| s.1.is_subset(&bound));
        moves.extend(ready.map(|(index, _)| Move::EarlyFilter(index)));
        moves.push(match step {
            Step::Triple(nodes) => Move::Triple(nodes.each_ref().map(|n| place(n, store))),
            Step::TripleTerm(whole, nodes) => {
                let [s, p, o] = nodes.each_ref().map(|node| place(node, store));
                Move::TripleTerm([s, p, o, Place::Variable(*whole)])
            }
            Step::Path(path) => {
                let routes =
                    [true, false].map(|way| Route::new(&path.path, way, &store.dictionary));
                let places = [&path.subject, &path.object].map(|node| place(node, store));
                Move::Path(PathPattern::new(places, routes).into())
            }
            _ => Move::Other(index),
        });
        bound.extend(step.scope().certain);
    }
}

/// A guess at the solutions of a step for each solution before it.
fn estimate(step: &Step, bound: &Slots, store: &Store) -> usize {
    let is_given = |node: &Node| node.slot().is_some_and(|slot| bound.contains(&slot));
    let is_known = |node: &Node| is_given(node) || node.constant().is_some();
    let any_given = |slots: &[Slot]| slots.iter().any(|slot| bound.contains(slot));
    let least = |group: &Group, bound: &Slots| {
        let steps = group.steps.iter().take(WINDOW).filter(|s| s.commutes());
        steps.map(|s| estimate(s, bound, store)).min().unwrap_or(1)
    };
    match step {
        Step::TripleTerm(whole, _) if bound.contains(whole) => 0,
        Step::Triple(nodes) | Step::TripleTerm(_, nodes) => {
            let [s, p, o] = nodes.each_ref().map(|node| {
                let term = node.constant()?;
                Some(store.dictionary.find(term.as_ref()).unwrap_or(Id::MAX))
            });
            let index = match step {
                Step::Triple(_) => &store.statements,
                _ => &store.triple_terms,
            };
            let count = index.candidates([s, p, o, None]).len();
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
            (false, true) => store.statements.len().isqrt(),
            (false, false) => store.statements.len().saturating_mul(4).max(9),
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
