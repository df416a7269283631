//! The named graphs in which a group may have a solution, so that GRAPH need not try them all.

use super::bindings::Bindings;
use crate::graph::dictionary::Id;
use crate::graph::index::Row;
use crate::query::algebra::{Group, Node, Step};
use crate::query::store::Store;

/// Slices of the index. Each graph that has a solution has a statement in one of them.
type Slices<'s> = Vec<&'s [Row]>;

pub(super) fn graphs(name: &Node, group: &Group, bindings: &Bindings, store: &Store) -> Vec<Id> {
    let mut graphs: Vec<_> = match wanted(name, bindings, store) {
        Some(graph) => vec![graph],
        None => match slices(group, bindings, store) {
            Some(slices) if count(&slices) < store.graphs.len() => {
                slices.into_iter().flatten().map(|row| row[3]).collect()
            }
            _ => return store.graphs.clone(),
        },
    };
    graphs.sort_unstable();
    graphs.dedup();
    graphs.retain(|graph| store.graphs.binary_search(graph).is_ok());
    graphs
}

fn wanted(node: &Node, bindings: &Bindings, store: &Store) -> Option<Id> {
    match node {
        Node::Variable(slot) if !bindings.cells[*slot].is_bound() => None,
        Node::Variable(slot) => bindings.cells[*slot].id().or(Some(Id::MAX)),
        Node::Constant(term) => store.dictionary.find(term.as_ref()).or(Some(Id::MAX)),
    }
}

fn count(slices: &Slices<'_>) -> usize {
    slices.iter().map(|slice| slice.len()).sum()
}

/// `None` if any graph may have a solution.
fn slices<'s>(group: &Group, bindings: &Bindings, store: &'s Store) -> Option<Slices<'s>> {
    let wanted = |node: &Node| wanted(node, bindings, store);
    let slice = |[s, p, o]: [Option<Id>; 3]| store.statements.candidates([s, p, o, None]);
    let of_step = |step: &Step| match step {
        Step::Triple(nodes) => Some(vec![slice(nodes.each_ref().map(wanted))]),
        Step::Union(branches) => {
            let each = branches
                .iter()
                .map(|branch| slices(branch, bindings, store));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        }
        Step::Path(path) => {
            let ends = [&path.subject, &path.object];
            let is_variable = |end: &Node| end.slot().is_some_and(|s| !bindings.fixes_any([&s]));
            // Otherwise a path of length zero needs no statement.
            let are_nodes = ends.into_iter().all(is_variable)
                || matches!(ends.map(wanted), [Some(a), Some(b)] if a != b)
                || !path.path.may_be_empty();
            let of_node = |node| {
                vec![
                    slice([Some(node), None, None]),
                    slice([None, None, Some(node)]),
                ]
            };
            let each = ends.into_iter().filter_map(wanted).map(of_node);
            each.filter(|_| are_nodes).min_by_key(count)
        }
        _ => None,
    };
    group.steps.iter().filter_map(of_step).min_by_key(count)
}
