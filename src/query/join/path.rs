//! Property paths. A repetition is run as an automaton, so that however deeply repetitions nest,
//! each node is visited once in each state.

use std::rc::Rc;

use hashbrown::HashSet;

use super::budget::Budget;
use crate::graph::dictionary::{Dictionary, Id};
use crate::query::algebra::Path;
use crate::query::store::Store;

/// Nodes in order, each with the number of ways to it.
pub(super) type Reached = Vec<(Id, u64)>;

/// A path in one direction.
pub(super) enum Route {
    Edge(Edge),
    Sequence(Vec<Route>),
    Alternative(Vec<Route>),
    /// Each state's moves, of which those with no edge are free. It starts in 0 and ends in 1.
    Repeat(Vec<Vec<(Option<Edge>, usize)>>),
}

pub(super) struct Edge {
    only: Option<Id>,
    excluded: Vec<Id>,
    is_forward: bool,
}

impl Edge {
    fn follow(&self, from: Id, store: &Store, graph: Id) -> impl Iterator<Item = Id> {
        let (near, far) = if self.is_forward { (0, 2) } else { (2, 0) };
        let mut bound = [None, self.only, None, Some(graph)];
        bound[near] = Some(from);
        store
            .statements
            .matching(bound)
            .filter(|row| !self.excluded.contains(&row[1]))
            .map(move |row| row[far])
    }
}

impl Route {
    pub fn new(path: &Path, is_forward: bool, dictionary: &Dictionary) -> Self {
        let id = |iri: &oxrdf::NamedNode| dictionary.find(iri.into()).unwrap_or(Id::MAX);
        let edge = |only, excluded| {
            Self::Edge(Edge {
                only,
                excluded,
                is_forward,
            })
        };
        let route = |path| Self::new(path, is_forward, dictionary);
        match path {
            Path::Link(predicate) => edge(Some(id(predicate)), Vec::new()),
            Path::Negated(excluded) => edge(None, excluded.iter().map(id).collect()),
            Path::Inverse(path) => Self::new(path, !is_forward, dictionary),
            Path::Sequence(paths) if is_forward => {
                Self::Sequence(paths.iter().map(route).collect())
            }
            Path::Sequence(paths) => Self::Sequence(paths.iter().rev().map(route).collect()),
            Path::Alternative(paths) => Self::Alternative(paths.iter().map(route).collect()),
            Path::Repeat { path, zero, many } => {
                let mut states = vec![vec![(None, 2)], vec![], vec![], vec![(None, 1)]];
                if *zero {
                    states[0].push((None, 1));
                }
                if *many {
                    states[3].push((None, 2));
                }
                route(path).add_to(&mut states, 2, 3);
                Self::Repeat(states)
            }
        }
    }

    /// Adds no move into `from` or out of `to`, so routes can share them.
    fn add_to(self, states: &mut Vec<Vec<(Option<Edge>, usize)>>, mut from: usize, to: usize) {
        match self {
            Self::Edge(edge) => states[from].push((Some(edge), to)),
            Self::Alternative(routes) => {
                for route in routes {
                    route.add_to(states, from, to);
                }
            }
            Self::Sequence(routes) => {
                for route in routes {
                    let next = states.len();
                    states.push(Vec::new());
                    route.add_to(states, from, next);
                    from = next;
                }
                states[from].push((None, to));
            }
            Self::Repeat(mut inner) => {
                let start = states.len();
                for (_, next) in inner.iter_mut().flatten() {
                    *next += start;
                }
                inner[1].push((None, to));
                states.append(&mut inner);
                states[from].push((None, start));
            }
        }
    }

    /// Past the budget, it reaches nothing.
    pub fn follow(
        &self,
        from: &[(Id, u64)],
        store: &Store,
        graph: Id,
        budget: &Rc<Budget>,
    ) -> Reached {
        let (mut reached, share) = (Reached::new(), budget.share());
        let fits = |reached: &Reached, more: usize| {
            share.set(size_of_val(from) + size_of_val(&reached[..]) + more)
        };
        match self {
            Self::Sequence(routes) => {
                let step = |from: Reached, route: &Self| route.follow(&from, store, graph, budget);
                return routes.iter().fold(from.to_vec(), step);
            }
            Self::Alternative(routes) => {
                for route in routes {
                    reached.extend(route.follow(from, store, graph, budget));
                    if !fits(&reached, 0) {
                        return Reached::new();
                    }
                }
            }
            Self::Edge(edge) => {
                for &(node, ways) in from {
                    reached.extend(edge.follow(node, store, graph).map(|to| (to, ways)));
                    if !fits(&reached, 0) {
                        return Reached::new();
                    }
                }
            }
            Self::Repeat(states) => {
                for &(node, ways) in from {
                    let (mut seen, mut waiting) = (HashSet::new(), vec![(node, 0)]);
                    while let Some((node, state)) = waiting.pop() {
                        if state == 1 {
                            reached.push((node, ways));
                        }
                        for (edge, next) in &states[state] {
                            let mut visit = |node| {
                                if seen.insert((node, *next)) {
                                    waiting.push((node, *next));
                                }
                            };
                            match edge {
                                Some(edge) => {
                                    for far in edge.follow(node, store, graph) {
                                        visit(far);
                                    }
                                }
                                None => visit(node),
                            }
                        }
                        if !fits(&reached, seen.allocation_size() + size_of_val(&waiting[..])) {
                            return Reached::new();
                        }
                    }
                }
            }
        }
        reached.sort_unstable();
        reached.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            first.1 = first.1.saturating_add(if is_same { later.1 } else { 0 });
            is_same
        });
        reached
    }
}
