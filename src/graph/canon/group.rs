//! Statements as labelling sees them: each is a shape, and the blank nodes that fill its gaps.

use std::hash::Hasher;
use std::ops::Range;

use siphasher::sip128::{Hasher128, SipHasher13};

/// The number of a blank node in its group, from 0.
pub(crate) type Node = u32;

/// A hash that is the same on every platform, and wide enough to stand for what was hashed.
#[derive(Default)]
pub(crate) struct Digest(SipHasher13);

impl Digest {
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    pub fn number(&mut self, number: u32) {
        self.bytes(&number.to_le_bytes());
    }

    pub fn hash(&mut self, hash: u128) {
        self.bytes(&hash.to_le_bytes());
    }

    pub fn finish(&self) -> u128 {
        self.0.finish128().as_u128()
    }

    /// One hash for several whose order means nothing.
    pub fn of_unordered(hashes: &mut [u128]) -> u128 {
        hashes.sort_unstable();
        let mut digest = Self::default();
        for &hash in &*hashes {
            digest.hash(hash);
        }
        digest.finish()
    }
}

/// Distinct statements, each of which has a blank node.
#[derive(Default)]
pub(crate) struct Group {
    /// For each statement, a hash of all but its blank nodes.
    shapes: Vec<u128>,
    /// For each statement, where its mentions end.
    ends: Vec<u32>,
    /// The blank nodes of one statement after another.
    mentions: Vec<Node>,
    node_count: usize,
    /// How many groups it is a part of. Each has had its own list of fixed nodes, and the shapes must
    /// keep those lists apart.
    depth: u32,
}

/// A connected part of a group, with its own numbers for its nodes.
#[derive(Default)]
pub(crate) struct Part {
    pub group: Group,
    /// The number that each node has in the whole.
    pub members: Vec<Node>,
}

impl Group {
    /// Adds a blank node to the statement that is being made.
    pub fn mention(&mut self, node: Node) {
        self.mentions.push(node);
        self.node_count = self.node_count.max(node as usize + 1);
    }

    pub fn end_statement(&mut self, shape: u128) {
        self.shapes.push(shape);
        self.ends.push(self.mentions.len() as u32);
    }

    #[cfg(feature = "graph")]
    pub fn clear(&mut self) {
        self.shapes.clear();
        self.ends.clear();
        self.mentions.clear();
        self.node_count = 0;
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn node_count(&self) -> usize {
        self.node_count
    }

    pub fn mention_count(&self) -> usize {
        self.mentions.len()
    }

    pub fn shape(&self, statement: usize) -> u128 {
        self.shapes[statement]
    }

    /// Where a statement's mentions are among all.
    pub fn span(&self, statement: usize) -> Range<usize> {
        let start = statement.checked_sub(1).map_or(0, |last| self.ends[last]);
        start as usize..self.ends[statement] as usize
    }

    pub fn nodes(&self, statement: usize) -> &[Node] {
        &self.mentions[self.span(statement)]
    }

    /// A hash of the statements, with each node replaced by its place in `order`.
    pub fn hash(&self, order: &[Node]) -> u128 {
        let places = places(order);
        let hash = |statement| {
            let mut digest = Digest::default();
            digest.hash(self.shape(statement));
            for &node in self.nodes(statement) {
                digest.number(places[node as usize]);
            }
            digest.finish()
        };
        Digest::of_unordered(&mut (0..self.len()).map(hash).collect::<Vec<_>>())
    }

    /// The parts that it falls into once the `fixed` nodes are as good as IRIs. Their places in that
    /// list go into the shapes.
    pub fn parts(&self, fixed: &[Node]) -> Vec<Part> {
        const NONE: u32 = u32::MAX;
        let mut places = vec![NONE; self.node_count];
        for (place, &node) in (0..).zip(fixed) {
            places[node as usize] = place;
        }
        let free_nodes = |statement| {
            let nodes = self.nodes(statement).iter().copied();
            nodes.filter(|&node| places[node as usize] == NONE)
        };
        let mut connected = Classes::new(self.node_count);
        for statement in 0..self.len() {
            for (a, b) in free_nodes(statement).zip(free_nodes(statement).skip(1)) {
                connected.join(a, b);
            }
        }

        let mut parts = Vec::new();
        let mut part_of = vec![NONE; self.node_count];
        let mut numbers = vec![NONE; self.node_count];
        for statement in 0..self.len() {
            let Some(first) = free_nodes(statement).next() else {
                continue;
            };
            let index = &mut part_of[connected.least(first) as usize];
            if *index == NONE {
                *index = parts.len() as u32;
                parts.push(Part::default());
            }
            let part = &mut parts[*index as usize];
            part.group.depth = self.depth + 1;
            for node in free_nodes(statement) {
                let number = &mut numbers[node as usize];
                if *number == NONE {
                    *number = part.members.len() as Node;
                    part.members.push(node);
                }
                part.group.mention(*number);
            }
            let mut shape = self.shape(statement);
            if free_nodes(statement).count() < self.nodes(statement).len() {
                let mut digest = Digest::default();
                digest.hash(shape);
                digest.number(self.depth);
                for &node in self.nodes(statement) {
                    digest.number(places[node as usize]);
                }
                shape = digest.finish();
            }
            part.group.end_statement(shape);
        }
        parts
    }
}

/// For each node, its place in an order of them all.
pub(super) fn places(order: &[Node]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    for (place, &node) in (0..).zip(order) {
        places[node as usize] = place;
    }
    places
}

/// Disjoint sets of nodes.
pub(super) struct Classes {
    parents: Vec<Node>,
}

impl Classes {
    pub fn new(node_count: usize) -> Self {
        Self {
            parents: (0..node_count as Node).collect(),
        }
    }

    /// The least node of the class.
    pub fn least(&mut self, mut node: Node) -> Node {
        while self.parents[node as usize] != node {
            let grandparent = self.parents[self.parents[node as usize] as usize];
            self.parents[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }

    pub fn join(&mut self, a: Node, b: Node) {
        let (a, b) = (self.least(a), self.least(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}
