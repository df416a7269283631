//! RDF Dataset Canonicalization (RDFC-1.0). The numbers of steps are those of the standard.
//!
//! It leaves the order of equal hashes and equal paths open, and not every such tie is a symmetry. Here
//! they go by the stable order, so the result is one that the standard allows, and always the same one.
//!
//! It does not cover triple terms. A blank node inside one counts as the object of its quad.

mod n_degree;

use sha2::Digest;
use sha2::digest::Output;

use self::n_degree::NDegree;
use super::group::{Node, places};
use super::held::{Lines, put_number};
use super::{Labeller, Work};
use crate::common::error::Result;
use crate::graph::line;

/// The canonicalization state.
struct State<'l, D: Digest> {
    lines: &'l Lines,
    /// The blank node to quads map.
    quads: Vec<Vec<u32>>,
    first_degree_hashes: Vec<Output<D>>,
    canonical_issuer: Issuer,
    /// For each node, its place in the stable order.
    ranks: Vec<u32>,
}

impl<D: Digest> State<'_, D> {
    /// The hash of the first of these nodes has visited them all, and so will that of each one which looks
    /// like it. This spares the wait for a long list of equal items to be refused.
    fn least_further_work(&self, visited: &[Node]) -> usize {
        let hash = |node: Node| &self.first_degree_hashes[node as usize];
        let alike = visited[1..]
            .iter()
            .filter(|&&node| hash(node) == hash(visited[0]));
        alike.count().saturating_mul(visited.len())
    }
}

/// An identifier issuer. An identifier is its prefix and a place in `issued`.
struct Issuer {
    prefix: &'static [u8],
    issued: Vec<Node>,
    numbers: Vec<Option<u32>>,
}

impl Issuer {
    fn new(prefix: &'static [u8], node_count: usize) -> Self {
        Self {
            prefix,
            issued: Vec::new(),
            numbers: vec![None; node_count],
        }
    }

    fn has(&self, node: Node) -> bool {
        self.numbers[node as usize].is_some()
    }

    /// 4.5, Issue Identifier.
    fn issue(&mut self, node: Node) {
        if !self.has(node) {
            self.numbers[node as usize] = Some(self.issued.len() as u32);
            self.issued.push(node);
        }
    }

    /// Appends the node's identifier, if it has one.
    fn write(&self, node: Node, out: &mut Vec<u8>) -> bool {
        let Some(number) = self.numbers[node as usize] else {
            return false;
        };
        out.extend_from_slice(self.prefix);
        put_number(number, out);
        true
    }

    /// Goes back to when it had issued `count`. This takes the place of the standard's copies.
    fn rewind(&mut self, count: usize) {
        for node in self.issued.drain(count..) {
            self.numbers[node as usize] = None;
        }
    }
}

/// 4.4, the canonicalization algorithm. Gives the number of each node's canonical identifier.
pub(super) fn canonicalize<D: Digest>(lines: &Lines, work: &mut Work) -> Result<Vec<u32>> {
    let node_count = lines.group.node_count();
    // Steps 2 and 3.
    let quads = blank_node_to_quads(lines);
    let first_degree_hashes = hash_first_degree_quads::<D>(lines, &quads);
    let hash = |node: Node| &first_degree_hashes[node as usize][..];
    let mut nodes: Vec<_> = (0..node_count as Node).collect();
    nodes.sort_unstable_by_key(|&node| hash(node));

    // Step 4.
    let mut canonical_issuer = Issuer::new(b"_:c14n", node_count);
    let mut shared = Vec::new();
    for identifier_list in nodes.chunk_by(|&a, &b| hash(a) == hash(b)) {
        match *identifier_list {
            [node] => canonical_issuer.issue(node),
            _ => shared.push(identifier_list),
        }
    }

    // The cost of the stable order varies a little with the input's order, so it is counted apart.
    let ranks = stable_ranks(lines, &canonical_issuer.issued, &mut work.clone())?;
    let mut state = State::<D> {
        lines,
        quads,
        first_degree_hashes,
        canonical_issuer,
        ranks,
    };

    // Step 5.
    work.start_on(lines.group.len());
    let mut n_degree = NDegree::new(node_count);
    let (mut hash_path_list, mut issued) = (Vec::new(), Vec::new());
    for identifier_list in shared {
        issued.clear();
        for &node in identifier_list {
            if !state.canonical_issuer.has(node) {
                let start = issued.len();
                let hash = n_degree.hash(&state, node, work)?;
                if start == 0 {
                    work.foresee(state.least_further_work(n_degree.issued()))?;
                }
                issued.extend_from_slice(n_degree.issued());
                hash_path_list.push((hash, state.ranks[node as usize], start..issued.len()));
            }
        }
        hash_path_list.sort_unstable_by(|a, b| (&a.0[..], a.1).cmp(&(&b.0[..], b.1)));
        for (_, _, range) in hash_path_list.drain(..) {
            for &node in &issued[range] {
                state.canonical_issuer.issue(node);
            }
        }
    }
    Ok(places(&state.canonical_issuer.issued))
}

fn blank_node_to_quads(lines: &Lines) -> Vec<Vec<u32>> {
    let mut map = vec![Vec::new(); lines.group.node_count()];
    for quad in 0..lines.group.len() as u32 {
        for &node in lines.group.nodes(quad as usize) {
            let quads = &mut map[node as usize];
            if quads.last() != Some(&quad) {
                quads.push(quad);
            }
        }
    }
    map
}

/// 4.6, for every node.
fn hash_first_degree_quads<D: Digest>(lines: &Lines, quads: &[Vec<u32>]) -> Vec<Output<D>> {
    let mut text = Vec::new();
    let hash = |(reference, quads): (Node, &Vec<u32>)| {
        text.clear();
        for &quad in quads {
            lines.write(quad as usize, &mut text, |node, text| {
                text.push(if node == reference { b'a' } else { b'z' });
            });
        }
        let mut nquads = Vec::with_capacity(quads.len());
        nquads.extend(line::split(&text));
        nquads.sort_unstable();
        let mut digest = D::new();
        for line in nquads {
            digest.update(line);
        }
        digest.finalize()
    };
    (0..).zip(quads).map(hash).collect()
}

/// The place of each node in an order that depends on the dataset alone, and starts with `unique`.
fn stable_ranks(lines: &Lines, unique: &[Node], work: &mut Work) -> Result<Vec<u32>> {
    let mut labeller = Labeller::default();
    let mut parts = Vec::new();
    for part in lines.group.parts(unique) {
        parts.push(labeller.order_part(&part, work)?);
    }
    parts.sort_unstable();
    let mut order = unique.to_vec();
    order.extend(parts.into_iter().flat_map(|part| part.nodes));
    Ok(places(&order))
}
