//! The cursors that read the statements themselves.

use std::rc::Rc;
use std::{slice, vec};

use super::bindings::{Bindings, Place};
use super::path::{Reached, Route};
use crate::query::algebra::Slot;
use crate::query::cell::Cell;
use crate::query::dictionary::Id;
use crate::query::index::{Index, Row, fits};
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
                (self.slots.iter().zip(row))
                    .all(|(slot, &id)| slot.is_none_or(|s| bindings.unify(s, &Cell::Kept(id))))
            }
        })
    }
}

/// A path pattern: its ends, and the way from each to the other.
pub(super) type PathPattern = ([Place; 2], [Route; 2]);

/// The pairs of nodes that a path connects.
pub(super) struct Walk {
    pattern: Rc<PathPattern>,
    /// The end that it starts from.
    near: usize,
    starts: vec::IntoIter<Id>,
    start: Cell<'static>,
    /// The far ends that are left, last first.
    ends: Reached,
    graph: Id,
    mark: usize,
}

impl Walk {
    pub fn new(pattern: Rc<PathPattern>, store: &Store, graph: Id, bindings: &Bindings) -> Self {
        let places = &pattern.0;
        let near = (places.iter().position(|p| bindings.get(p).is_bound())).unwrap_or(0);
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
            ends: Reached::new(),
            graph,
            mark: bindings.mark(),
            pattern,
        }
    }

    pub fn next(&mut self, store: &Store, bindings: &mut Bindings) -> bool {
        let (places, routes) = &*self.pattern;
        loop {
            let Some((end, ways)) = self.ends.pop() else {
                let Some(start) = self.starts.next() else {
                    return false;
                };
                if start != Id::MAX {
                    self.start = Cell::Kept(start);
                }
                self.ends = routes[self.near].follow(&[(start, 1)], store, self.graph);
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
                self.ends.extend((ways > 1).then(|| (end, ways - 1)));
                return true;
            }
        }
    }
}
