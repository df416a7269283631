//! An order for the blank nodes of a connected group, which is the same for isomorphic groups.
//!
//! Refinement comes first. The nodes that it leaves alone in their cells are fixed, and the rest falls
//! into parts, each of which is ordered by itself. That settles a tree, in parts that at least halve.
//! Only where no node stands out is there a search: each node of one cell is fixed in turn, and the
//! order with the least hash wins. A node is spared if a symmetry maps it to one that has been tried.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::group::{Classes, Group, Node, Part};
use super::partition::Partition;
use super::work::Work;
use crate::common::error::Result;

/// The steps that splitting a group, refining the parts and hashing them take for each mention.
const STEPS_FOR_EACH_MENTION: usize = 2;

/// It keeps its room from one group to the next.
#[derive(Default)]
pub(crate) struct Labeller {
    partition: Partition,
    order: Vec<Node>,
}

/// A part that has been ordered.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ordered {
    /// Parts with one hash are isomorphic, node for node.
    pub hash: u128,
    /// By their numbers in the whole.
    pub nodes: Vec<Node>,
}

impl Ordered {
    fn new(part: &Part, order: &[Node]) -> Self {
        Self {
            hash: part.group.hash(order),
            nodes: order.iter().map(|&n| part.members[n as usize]).collect(),
        }
    }
}

impl Labeller {
    pub fn order_part(&mut self, part: &Part, work: &mut Work) -> Result<Ordered> {
        Ok(Ordered::new(part, self.order(&part.group, work)?))
    }

    /// The nodes of a connected group, in order.
    pub fn order(&mut self, group: &Group, work: &mut Work) -> Result<&[Node]> {
        work.start_on(group.len());
        let Some(mut root) = self.start(group, false, work)? else {
            return Ok(&self.order);
        };
        // Parts within parts can go deeper than the call stack.
        let mut stack: Vec<(Part, Task)> = Vec::new();
        loop {
            let (group, task) = match stack.last_mut() {
                Some((part, task)) => (&part.group, task),
                None => (group, &mut root),
            };
            if let Some(part) = task.waiting.pop() {
                match self.start(&part.group, task.is_charged, work)? {
                    Some(inner) => stack.push((part, inner)),
                    None => task.ordered.push(Ordered::new(&part, &self.order)),
                }
            } else if let Some(order) = task.advance(group, work)? {
                let Some((part, _)) = stack.pop() else {
                    self.order = order;
                    return Ok(&self.order);
                };
                let outer = stack.last_mut().map_or(&mut root, |(_, task)| task);
                outer.ordered.push(Ordered::new(&part, &order));
            }
        }
    }

    /// There is no task if refinement is enough, and the result is then in `self.order`.
    fn start(&mut self, group: &Group, is_charged: bool, work: &mut Work) -> Result<Option<Task>> {
        self.order.clear();
        if group.node_count() <= 1 {
            self.order.extend(0..group.node_count() as Node);
            return Ok(None);
        }
        self.partition.refine(group);
        let alone = self.partition.cells().filter(|cell| cell.len() == 1);
        self.order.extend(alone.flatten());
        if self.order.len() == group.node_count() {
            return Ok(None);
        }
        let mut task = Task {
            is_charged,
            ..Task::default()
        };
        if self.order.is_empty() {
            let smallest = self.partition.cells().min_by_key(|cell| cell.len());
            let mut search = Search::new(group, smallest.unwrap_or_default());
            self.order.extend(search.candidates.pop());
            task.search = Some(search);
            task.is_charged = true;
        }
        task.fix(group, self.order.clone(), work)?;
        Ok(Some(task))
    }
}

/// A group that waits for its parts.
#[derive(Default)]
struct Task {
    fixed: Vec<Node>,
    waiting: Vec<Part>,
    ordered: Vec<Ordered>,
    search: Option<Search>,
    /// Whether it is a search, or within one. All else takes near-linear time, and is free.
    is_charged: bool,
}

impl Task {
    fn fix(&mut self, group: &Group, nodes: Vec<Node>, work: &mut Work) -> Result {
        if self.is_charged {
            work.spend(group.mention_count() * STEPS_FOR_EACH_MENTION)?;
        }
        self.waiting = group.parts(&nodes);
        self.fixed = nodes;
        Ok(())
    }

    /// For when all parts are ordered. Gives the group's order, or else starts on the next candidate.
    fn advance(&mut self, group: &Group, work: &mut Work) -> Result<Option<Vec<Node>>> {
        self.ordered.sort_unstable();
        let mut order = std::mem::take(&mut self.fixed);
        order.extend(self.ordered.drain(..).flat_map(|part| part.nodes));
        let Some(search) = &mut self.search else {
            return Ok(Some(order));
        };
        search.record(group.hash(&order), order);
        match search.next_candidate(group, work)? {
            Some(node) => self.fix(group, vec![node], work).map(|()| None),
            None => Ok(search.found.pop_first().map(|(_, order)| order)),
        }
    }
}

struct Search {
    /// The nodes of the cell that have yet to be fixed. The least is last.
    candidates: Vec<Node>,
    /// Nodes that a known symmetry maps to each other.
    orbits: Classes,
    /// The orders so far, by their hashes. Each starts with its candidate.
    found: BTreeMap<u128, Vec<Node>>,
}

impl Search {
    fn new(group: &Group, cell: &[Node]) -> Self {
        let mut candidates = cell.to_vec();
        candidates.sort_unstable_by(|a, b| b.cmp(a));
        Self {
            candidates,
            orbits: Classes::new(group.node_count()),
            found: BTreeMap::new(),
        }
    }

    fn record(&mut self, hash: u128, order: Vec<Node>) {
        match self.found.entry(hash) {
            Entry::Vacant(entry) => {
                entry.insert(order);
            }
            Entry::Occupied(entry) => {
                for (&a, b) in entry.get().iter().zip(order) {
                    self.orbits.join(a, b);
                }
            }
        }
    }

    fn next_candidate(&mut self, group: &Group, work: &mut Work) -> Result<Option<Node>> {
        while let Some(node) = self.candidates.pop() {
            // A lesser node of its orbit has had its turn.
            if self.orbits.least(node) != node {
                continue;
            }
            work.spend(group.mention_count() / 2)?;
            if !self.is_twin_of_best(group, node) {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    /// Whether nothing changes if the node trades places with the best candidate, as in a clique.
    fn is_twin_of_best(&self, group: &Group, node: Node) -> bool {
        self.found.first_key_value().is_some_and(|(&hash, order)| {
            let mut swapped = order.clone();
            let place = order.iter().position(|&other| other == node);
            swapped.swap(0, place.expect("an order has every node"));
            group.hash(&swapped) == hash
        })
    }
}
