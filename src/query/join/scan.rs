//! The cursors that read the statements themselves.

use std::cell::RefCell;
use std::rc::Rc;
use std::{slice, vec};

use super::bindings::{Bindings, Place};
use super::budget::{Budget, Share};
use super::path::{Reached, Route};
use crate::graph::dictionary::Id;
use crate::graph::index::{Index, Row, fits};
use crate::query::algebra::Slot;
use crate::query::cell::Cell;
use crate::query::store::Store;

/// The rows that match a triple pattern or a triple term.
pub(super) struct Scan<'c> {
    rows: slice::Iter<'c, Row>,
    bound: [Option<Id>; 4],
    /// The variables that the columns bind.
    slots: [Option<Slot>; 4],
    mark: usize,
}

impl<'c> Scan<'c> {
    /// The fourth column is `graph` if there are three places.
    pub fn new(index: &'c Index, places: &[Place], graph: Id, bindings: &Bindings) -> Self {
        let (mut bound, mut slots) = ([Some(graph); 4], [None; 4]);
        for (column, place) in places.iter().enumerate() {
            bound[column] = bindings.wanted(place);
            if let (Place::Variable(slot), None) = (place, bound[column]) {
                slots[column] = Some(*slot);
            }
        }
        Self {
            rows: index.candidates(bound).iter(),
            bound,
            slots,
            mark: bindings.mark(),
        }
    }

    #[inline]
    pub fn next(&mut self, bindings: &mut Bindings) -> bool {
        self.rows.any(|row| {
            fits(row, self.bound) && {
                bindings.undo(self.mark);
                self.slots
                    .iter()
                    .zip(row)
                    .all(|(slot, &id)| slot.is_none_or(|s| bindings.unify(s, &Cell::Kept(id))))
            }
        })
    }
}

/// A path pattern: its ends, and the way from each to the other.
pub(super) struct PathPattern {
    places: [Place; 2],
    routes: [Route; 2],
    /// For each end, the last node and graph that it was followed from, to reach a given node.
    last: RefCell<[((Id, Id), Reached); 2]>,
    last_share: Share,
    budget: Rc<Budget>,
}

impl PathPattern {
    pub fn new(places: [Place; 2], routes: [Route; 2], budget: &Rc<Budget>) -> Self {
        Self {
            places,
            routes,
            last: RefCell::default(),
            last_share: budget.share(),
            budget: budget.clone(),
        }
    }

    /// The ways from one node to another. An end that stays the same, as a constant does, is
    /// followed only once.
    fn ways(&self, ends: [Id; 2], store: &Store, graph: Id) -> u64 {
        let mut last = self.last.borrow_mut();
        let known = (0..2).find(|&end| last[end].0 == (ends[end], graph));
        // If the graph changes from one solution to the next, nothing would be saved.
        let is_first = last[1].0 == (0, 0);
        let is_constant = matches!(self.places, [Place::Variable(_), Place::Constant(_)]);
        let near = known.unwrap_or(usize::from(is_constant && is_first));
        if known.is_none() {
            let reached = self.routes[near].follow(&[(ends[near], 1)], store, graph, &self.budget);
            last[near] = ((ends[near], graph), reached);
            self.last_share
                .set(last.iter().map(|end| size_of_val(&end.1[..])).sum());
        }
        let reached = &last[near].1;
        reached
            .binary_search_by_key(&ends[1 - near], |end| end.0)
            .map_or(0, |at| reached[at].1)
    }
}

/// The pairs of nodes that a path connects.
pub(super) struct Walk {
    pattern: Rc<PathPattern>,
    /// The end that it starts from.
    near: usize,
    starts: vec::IntoIter<Id>,
    start: Cell<'static>,
    /// The object, if both ends are given.
    goal: Option<Id>,
    /// The far ends that are left, last first.
    ends: Reached,
    /// For `starts` and `ends`.
    share: Share,
    graph: Id,
    mark: usize,
}

impl Walk {
    pub fn new(pattern: Rc<PathPattern>, store: &Store, graph: Id, bindings: &Bindings) -> Self {
        let places = &pattern.places;
        let near = places
            .iter()
            .position(|p| bindings.get(p).is_bound())
            .unwrap_or(0);
        // A constant is connected to itself. A variable stands only for the nodes of the graph.
        let has_constant = places.iter().any(|place| match place {
            Place::Variable(slot) => bindings.fixed(*slot).is_bound(),
            Place::Constant(_) => true,
        });
        let starts = match bindings.wanted(&places[near]) {
            None => store.nodes(graph),
            Some(node) if has_constant || store.has_node(node, graph) => vec![node],
            Some(_) => Vec::new(),
        };
        Self {
            near,
            starts: starts.into_iter(),
            start: bindings.get(&places[near]).clone(),
            goal: bindings.wanted(&places[0]).and(bindings.wanted(&places[1])),
            ends: Reached::new(),
            share: pattern.budget.share(),
            graph,
            mark: bindings.mark(),
            pattern,
        }
    }

    pub fn next(&mut self, store: &Store, bindings: &mut Bindings) -> bool {
        let PathPattern {
            places,
            routes,
            budget,
            ..
        } = &*self.pattern;
        loop {
            let Some((end, ways)) = self.ends.pop() else {
                let Some(start) = self.starts.next() else {
                    return false;
                };
                if start != Id::MAX {
                    self.start = Cell::Kept(start);
                }
                self.ends = match self.goal {
                    Some(goal) => match self.pattern.ways([start, goal], store, self.graph) {
                        0 => continue,
                        ways => vec![(goal, ways)],
                    },
                    None => routes[self.near].follow(&[(start, 1)], store, self.graph, budget),
                };
                if !self
                    .share
                    .set(size_of_val(self.starts.as_slice()) + size_of_val(&self.ends[..]))
                {
                    return false;
                }
                self.ends.reverse();
                continue;
            };
            let cell = match end {
                Id::MAX => &self.start,
                _ => &Cell::Kept(end),
            };
            bindings.undo(self.mark);
            if bindings.unify_place(&places[self.near], &self.start)
                && bindings.unify_place(&places[1 - self.near], cell)
            {
                if ways > 1 {
                    self.ends.push((end, ways - 1));
                }
                return true;
            }
        }
    }
}
