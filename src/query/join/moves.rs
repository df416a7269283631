//! A group's steps in their order, made ready for the kept statements.

use std::rc::Rc;

use super::bindings::Place;
use super::hash_join::HashJoin;
use super::order::{Choice, WINDOW, order};
use super::path::Route;
use super::scan::PathPattern;
use super::search::Search;
use crate::query::algebra::{Expression, Group, Node, Slots, Step};
use crate::query::cell::Cell;
use crate::query::store::Store;

pub(super) enum Move {
    Triple([Place; 3]),
    /// The parts, and then the whole.
    TripleTerm([Place; 4]),
    Path(Rc<PathPattern>),
    HashJoin(Box<HashJoin>),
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

/// The arguments are as for [`order`].
pub(super) fn moves(
    group: &Group,
    conditions: &[Expression],
    mut bound: Slots,
    search: &Search<'_>,
) -> Vec<Move> {
    let mut early_filters: Vec<_> = group
        .filters
        .iter()
        .enumerate()
        .filter(|(_, filter)| filter.is_pure())
        .map(|(index, filter)| (index, filter.variables()))
        .collect();
    let mut moves = Vec::new();
    for choice in order(group, conditions, &bound, Some(search.store)) {
        let ready =
            early_filters.extract_if(..early_filters.len().min(WINDOW), |s| s.1.is_subset(&bound));
        moves.extend(ready.map(|(index, _)| Move::EarlyFilter(index)));
        moves.push(match &choice {
            Choice::Step(index) | Choice::CrossProduct(index) => of_step(group, *index, search),
            Choice::HashJoin(steps, equalities) => Move::HashJoin(
                HashJoin::new(group, conditions, steps, equalities, &search.budget).into(),
            ),
        });
        for &index in choice.steps() {
            bound.extend(group.steps[index].scope().certain);
        }
    }
    moves
}

fn of_step(group: &Group, index: usize, search: &Search<'_>) -> Move {
    let store = search.store;
    match &group.steps[index] {
        Step::Triple(nodes) => Move::Triple(nodes.each_ref().map(|n| place(n, store))),
        Step::TripleTerm(whole, nodes) => {
            let [s, p, o] = nodes.each_ref().map(|node| place(node, store));
            Move::TripleTerm([s, p, o, Place::Variable(*whole)])
        }
        Step::Path(path) => {
            let routes = [true, false].map(|way| Route::new(&path.path, way, &store.dictionary));
            let places = [&path.subject, &path.object].map(|node| place(node, store));
            Move::Path(PathPattern::new(places, routes, &search.budget).into())
        }
        _ => Move::Other(index),
    }
}
