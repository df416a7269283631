//! The lines that wait for their blank nodes to be labelled.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use sha2::{Sha256, Sha384};

use super::group::{Digest, Group, Node, places};
use super::{HashAlgorithm, Labeller, Work, rdfc};
use crate::common::error::Result;
use crate::graph::line;

/// Emptying a table takes time for all of its room, so it keeps only this much.
const KEPT_ENTRIES: usize = 64;

/// Lines that have blank nodes. One may be given twice.
#[derive(Default)]
pub(crate) struct Held {
    lines: Lines,
    /// The numbers of the lines.
    distinct: HashTable<u32>,
    /// Each node, with its first mention.
    nodes: HashTable<(Node, u32)>,
    hasher: DefaultHashBuilder,
    labeller: Labeller,
    scratch: Vec<u8>,
}

/// Distinct lines, each of which is the statement of that number in `group`.
#[derive(Default)]
pub(super) struct Lines {
    pub group: Group,
    text: Vec<u8>,
    ends: Vec<usize>,
    /// Where in the text each mention has its label.
    labels: Vec<Range<usize>>,
}

impl Lines {
    fn range(&self, statement: usize) -> Range<usize> {
        statement.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[statement]
    }

    pub fn line(&self, statement: usize) -> &[u8] {
        &self.text[self.range(statement)]
    }

    /// The blank nodes of a line, each with the place of its label in that line.
    pub fn mentions(&self, statement: usize) -> impl Iterator<Item = (Node, Range<usize>)> {
        let start = self.range(statement).start;
        let labels = self.labels[self.group.span(statement)].iter();
        let labels = labels.map(move |label| label.start - start..label.end - start);
        self.group.nodes(statement).iter().copied().zip(labels)
    }

    /// Appends a line, but lets `label` append the label of each blank node.
    pub fn write(&self, statement: usize, out: &mut Vec<u8>, label: impl Fn(Node, &mut Vec<u8>)) {
        let (line, mut copied) = (self.line(statement), 0);
        for (node, range) in self.mentions(statement) {
            out.extend_from_slice(&line[copied..range.start]);
            label(node, out);
            copied = range.end;
        }
        out.extend_from_slice(&line[copied..]);
    }
}

impl Held {
    pub fn push(&mut self, line: &[u8]) {
        let (lines, hasher) = (&mut self.lines, &self.hasher);
        let Entry::Vacant(entry) = self.distinct.entry(
            hasher.hash_one(line),
            |&other| lines.line(other as usize) == line,
            |&other| hasher.hash_one(lines.line(other as usize)),
        ) else {
            return;
        };
        entry.insert(lines.ends.len() as u32);
        let start = lines.text.len();
        lines.text.extend_from_slice(line);
        lines.ends.push(lines.text.len());

        let (mut shape, mut hashed) = (Digest::default(), 0);
        for label in line::blank_labels(line) {
            shape.bytes(&line[hashed..label.start]);
            hashed = label.end;
            self.mention(start + label.start..start + label.end);
        }
        shape.bytes(&line[hashed..]);
        self.lines.group.end_statement(shape.finish());
    }

    fn mention(&mut self, range: Range<usize>) {
        let (lines, hasher) = (&mut self.lines, &self.hasher);
        let new = (self.nodes.len() as Node, lines.labels.len() as u32);
        lines.labels.push(range);
        let label =
            |&(_, mention): &(Node, u32)| &lines.text[lines.labels[mention as usize].clone()];
        let entry = self.nodes.entry(
            hasher.hash_one(label(&new)),
            |other| label(other) == label(&new),
            |other| hasher.hash_one(label(other)),
        );
        lines.group.mention(entry.or_insert(new).get().0);
    }

    /// The bytes in use, and about those that labelling will take.
    pub fn size(&self) -> usize {
        let Lines { group, text, .. } = &self.lines;
        // The numbers must not run out.
        if group.mention_count() > u32::MAX as usize / 4 {
            return usize::MAX;
        }
        let tables = (group.len() + group.mention_count()).saturating_mul(40);
        let nodes = group.node_count().saturating_mul(100);
        text.len().saturating_add(tables).saturating_add(nodes)
    }

    /// Gives each line with the labels of RDFC-1.0, in any order.
    pub fn canonicalize(
        self,
        algorithm: HashAlgorithm,
        work: &mut Work,
        emit: &mut dyn FnMut(&[u8]) -> Result,
    ) -> Result {
        drop((self.distinct, self.nodes));
        let numbers = match algorithm {
            HashAlgorithm::Sha256 => rdfc::canonicalize::<Sha256>(&self.lines, work)?,
            HashAlgorithm::Sha384 => rdfc::canonicalize::<Sha384>(&self.lines, work)?,
        };
        let mut line = Vec::new();
        for statement in 0..self.lines.group.len() {
            line.clear();
            self.lines.write(statement, &mut line, |node, line| {
                line.extend_from_slice(b"c14n");
                put_number(numbers[node as usize], line);
            });
            emit(&line)?;
        }
        Ok(())
    }

    /// For one connected group. Appends its distinct lines in order, with the labels 0, 1, 2 and so on,
    /// such that isomorphic groups give the same text. It is then empty, and keeps its room.
    pub fn take_stable_text(&mut self, work: &mut Work, text: &mut Vec<u8>) -> Result {
        let places = places(self.labeller.order(&self.lines.group, work)?);
        self.scratch.clear();
        for statement in 0..self.lines.group.len() {
            self.lines.write(statement, &mut self.scratch, |node, out| {
                put_number(places[node as usize], out);
            });
        }
        let mut sorted = Vec::with_capacity(self.lines.group.len());
        sorted.extend(line::split(&self.scratch));
        sorted.sort_unstable();
        for line in sorted {
            text.extend_from_slice(line);
        }
        self.clear();
        Ok(())
    }

    fn clear(&mut self) {
        self.lines.group.clear();
        self.lines.text.clear();
        self.lines.ends.clear();
        self.lines.labels.clear();
        empty(&mut self.distinct);
        empty(&mut self.nodes);
    }
}

fn empty<T>(table: &mut HashTable<T>) {
    if table.capacity() > KEPT_ENTRIES {
        *table = HashTable::new();
    }
    table.clear();
}

pub(super) fn put_number(number: u32, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
