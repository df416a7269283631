//! 4.8, Hash N-Degree Quads. It calls itself once for each node of a chain, so the calls are kept in
//! a list and not on the stack.

use std::mem;
use std::ops::Range;

use sha2::Digest;
use sha2::digest::Output;

use super::{Issuer, State};
use crate::common::error::Result;
use crate::graph::canon::{Node, Work};

/// Hashing a long predicate takes a further step for every so many bytes.
const BYTES_FOR_EACH_STEP: usize = 256;

pub(super) struct NDegree<D: Digest> {
    issuer: Issuer,
    /// The calls in progress come first. The others are kept for their room.
    calls: Vec<Call<D>>,
    scratch: Vec<u8>,
}

impl<D: Digest> NDegree<D> {
    pub fn new(node_count: usize) -> Self {
        Self {
            issuer: Issuer::new(b"_:b", node_count),
            calls: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// The nodes that the last hash has issued identifiers for, in order.
    pub fn issued(&self) -> &[Node] {
        &self.issuer.issued
    }

    /// Hashes a node with a new temporary issuer.
    pub fn hash(&mut self, state: &State<'_, D>, node: Node, work: &mut Work) -> Result<Output<D>> {
        self.issuer.rewind(0);
        self.issuer.issue(node);
        let mut depth = 0;
        self.enter(depth, state, node, work)?;
        loop {
            let call = &mut self.calls[depth];
            if let Some(related) = call.run(state, &mut self.issuer, work)? {
                depth += 1;
                self.enter(depth, state, related, work)?;
                continue;
            }
            // Step 6.
            let hash = D::digest(&call.data_to_hash);
            if depth == 0 {
                return Ok(hash);
            }
            depth -= 1;
            self.calls[depth].resume(&hash, &self.issuer);
        }
    }

    /// Steps 1 to 4.
    fn enter(&mut self, depth: usize, state: &State<'_, D>, node: Node, work: &mut Work) -> Result {
        if depth == self.calls.len() {
            self.calls.push(Call::new());
        }
        let call = &mut self.calls[depth];
        call.related.clear();
        call.data_to_hash.clear();
        call.list = 0..0;
        let quads = &state.quads[node as usize];
        work.spend(1 + quads.len() / 8)?;
        for &quad in quads {
            let line = state.lines.line(quad as usize);
            for (related, label) in state.lines.mentions(quad as usize) {
                if related == node {
                    continue;
                }
                // 4.7, Hash Related Blank Node.
                let input = &mut self.scratch;
                input.clear();
                put_position(line, label, input);
                if !state.canonical_issuer.write(related, input)
                    && !self.issuer.write(related, input)
                {
                    put_hex(&state.first_degree_hashes[related as usize], input);
                }
                work.spend(1 + input.len() / BYTES_FOR_EACH_STEP)?;
                call.related.push(Related {
                    hash: D::digest(&input),
                    rank: state.ranks[related as usize],
                    node: related,
                });
            }
        }
        call.related
            .sort_unstable_by(|a, b| (&a.hash[..], a.rank).cmp(&(&b.hash[..], b.rank)));
        Ok(())
    }
}

struct Related<D: Digest> {
    hash: Output<D>,
    rank: u32,
    node: Node,
}

struct Call<D: Digest> {
    /// The hash to related blank nodes map, in order.
    related: Vec<Related<D>>,
    data_to_hash: Vec<u8>,
    /// The blank node list at hand, which is permuted in place. It is empty between two lists.
    list: Range<usize>,
    /// How many identifiers had been issued before that list.
    issued_before: usize,
    path: Vec<u8>,
    /// What is left of the recursion list, backwards.
    recursion_list: Vec<Node>,
    chosen_path: Vec<u8>,
    /// What the chosen issuer has issued for that list.
    chosen_issued: Vec<Node>,
}

impl<D: Digest> Call<D> {
    fn new() -> Self {
        Self {
            related: Vec::new(),
            data_to_hash: Vec::new(),
            list: 0..0,
            issued_before: 0,
            path: Vec::new(),
            recursion_list: Vec::new(),
            chosen_path: Vec::new(),
            chosen_issued: Vec::new(),
        }
    }

    /// Step 5, up to the next node whose hash it needs, or else to its end.
    fn run(
        &mut self,
        state: &State<'_, D>,
        issuer: &mut Issuer,
        work: &mut Work,
    ) -> Result<Option<Node>> {
        loop {
            if self.list.is_empty() && !self.start_list(issuer) {
                return Ok(None);
            }
            if self.path.is_empty() {
                work.spend(self.list.len() / 2)?;
                self.start_path(state, issuer);
            }
            if let Some(&related) = self.recursion_list.last()
                && !self.is_beaten()
            {
                return Ok(Some(related));
            }
            self.end_path(issuer, work)?;
        }
    }

    /// Steps 5.1 to 5.3, unless the last list is done.
    fn start_list(&mut self, issuer: &Issuer) -> bool {
        let rest = &self.related[self.list.end..];
        let Some(list) = rest.chunk_by(|a, b| a.hash == b.hash).next() else {
            return false;
        };
        put_hex(&list[0].hash, &mut self.data_to_hash);
        self.list.end += list.len();
        self.issued_before = issuer.issued.len();
        self.chosen_path.clear();
        true
    }

    /// Steps 5.4.1 to 5.4.4.
    fn start_path(&mut self, state: &State<'_, D>, issuer: &mut Issuer) {
        self.recursion_list.clear();
        for &Related { node, .. } in &self.related[self.list.clone()] {
            if state.canonical_issuer.write(node, &mut self.path) {
                continue;
            }
            if !issuer.has(node) {
                self.recursion_list.push(node);
                issuer.issue(node);
            }
            issuer.write(node, &mut self.path);
        }
        self.recursion_list.reverse();
    }

    /// Steps 5.4.5.2 and 5.4.5.3, with the hash that `run` has asked for.
    fn resume(&mut self, hash: &[u8], issuer: &Issuer) {
        let related = self.recursion_list.pop().expect("it has asked for one");
        issuer.write(related, &mut self.path);
        self.path.push(b'<');
        put_hex(hash, &mut self.path);
        self.path.push(b'>');
    }

    /// Whether the path is greater than the chosen one, however it goes on.
    fn is_beaten(&self) -> bool {
        !self.chosen_path.is_empty() && self.path > self.chosen_path
    }

    /// Step 5.4.6, and after the last permutation steps 5.5 and 5.6.
    fn end_path(&mut self, issuer: &mut Issuer, work: &mut Work) -> Result {
        let is_chosen = self.chosen_path.is_empty() || self.path < self.chosen_path;
        let has_next = next_permutation(&mut self.related[self.list.clone()]);
        if is_chosen && !has_next {
            // The issuer is the chosen one already. Most lists have a single permutation.
            self.data_to_hash.append(&mut self.path);
            self.list.start = self.list.end;
            return Ok(());
        }
        if is_chosen {
            mem::swap(&mut self.chosen_path, &mut self.path);
            issuer.issued[self.issued_before..].clone_into(&mut self.chosen_issued);
        }
        self.path.clear();
        work.spend((issuer.issued.len() - self.issued_before) / 16)?;
        issuer.rewind(self.issued_before);
        if !has_next {
            self.data_to_hash.append(&mut self.chosen_path);
            for &node in &self.chosen_issued {
                issuer.issue(node);
            }
            self.list.start = self.list.end;
        }
        Ok(())
    }
}

/// Goes on to the next distinct permutation in the order of ranks, if there is one.
fn next_permutation<D: Digest>(list: &mut [Related<D>]) -> bool {
    let Some(pivot) = list.windows(2).rposition(|w| w[0].rank < w[1].rank) else {
        return false;
    };
    let greater = list.iter().rposition(|r| r.rank > list[pivot].rank);
    list.swap(pivot, greater.expect("the next one is greater"));
    list[pivot + 1..].reverse();
    true
}

/// Appends the position of the blank node with this label, and the predicate unless that is `g`.
fn put_position(line: &[u8], label: Range<usize>, out: &mut Vec<u8>) {
    let mut spaces = memchr::memchr_iter(b' ', line);
    let (Some(after_subject), Some(after_predicate)) = (spaces.next(), spaces.next()) else {
        return;
    };
    let is_third = label.start == after_predicate + " _:".len();
    if label.end == after_subject {
        out.push(b's');
    } else if is_third || &line[label.end..] != b" .\n" {
        out.push(b'o');
    } else {
        return out.push(b'g');
    }
    out.extend_from_slice(&line[after_subject + 1..after_predicate]);
}

fn put_hex(hash: &[u8], out: &mut Vec<u8>) {
    let digit = |half: u8| b"0123456789abcdef"[usize::from(half)];
    out.extend(hash.iter().flat_map(|b| [digit(b >> 4), digit(b & 15)]));
}
