//! Decides what is written inside what: blank nodes, lists and annotations.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use oxrdf::NamedNodeRef;
use oxrdf::vocab::rdf;

use super::blanks::Blanks;
use super::graph::{Graph, Row};
use crate::graph::dictionary::{Id, Stored};
use crate::write::terms::Term;

/// A deeper node is written at the top level with a label, because deep nesting is hard for parsers
/// and people to read. The limit also bounds our own recursion.
const MAX_DEPTH: u8 = 40;

pub(super) const REIFIES: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies");
const ONTOLOGY: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#Ontology");

/// What the syntax can nest.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// A list can hold literals and triple terms.
    pub lists_anything: bool,
    /// A statement can have any number of annotations, each with its own statements inside.
    /// Otherwise it can name one reifier.
    pub nests_annotations: bool,
}

/// The statements of one subject in one graph.
pub(super) struct Block {
    rows: Range<usize>,
    /// The block that it is written in.
    parent: Option<usize>,
    /// It is a sound list from here on.
    pub is_list: bool,
}

#[derive(Clone, Copy, Default)]
struct Uses {
    /// As an object.
    count: u8,
    /// The first graph that it is in, plus 1.
    graph: Id,
    needs_label: bool,
}

pub(super) struct Layout<'g> {
    pub graph: &'g Graph,
    pub blocks: Vec<Block>,
    /// For each term, the last block of which it is the subject. It spares most searches, which took
    /// more than half of the time for long lists.
    last_blocks: Vec<Option<u32>>,
    /// The blocks at the top, in order.
    pub roots: Vec<usize>,
    /// For each blank node.
    uses: Vec<Uses>,
    /// For a row, the `rdf:reifies` rows that are written as its annotations.
    annotations: HashMap<usize, Vec<usize>>,
    absorbed: HashSet<usize>,
    /// Those of the blank nodes that are not anonymous.
    pub labels: HashMap<Id, String>,
}

impl<'g> Layout<'g> {
    pub fn new(graph: &'g Graph, blanks: &Blanks, style: Style) -> Self {
        let block = |rows| Block {
            rows,
            parent: None,
            is_list: false,
        };
        let mut layout = Self {
            graph,
            blocks: graph.subjects().into_iter().map(block).collect(),
            last_blocks: vec![None; graph.dictionary.len() + 1],
            roots: Vec::new(),
            uses: vec![Uses::default(); graph.dictionary.len() + 1],
            annotations: HashMap::new(),
            absorbed: HashSet::new(),
            labels: HashMap::new(),
        };
        for block in 0..layout.blocks.len() {
            let subject = layout.head(block).subject;
            layout.last_blocks[subject as usize] = Some(block as u32);
        }
        layout.find_annotations(style);
        layout.count_uses();
        layout.find_parents(style);
        layout.find_lists(style);
        layout.cut();
        layout.label_reifiers();
        layout.order_roots();
        layout.labels = blanks.labels(|id| layout.is_anonymous(id));
        layout
    }

    /// A block's first row, for its graph and subject.
    pub fn head(&self, block: usize) -> &'g Row {
        &self.graph.rows[self.blocks[block].rows.start]
    }

    /// The rows that are written in a block, each with its index.
    pub fn rows(&self, block: usize) -> impl Iterator<Item = (usize, &'g Row)> + Clone {
        self.blocks[block]
            .rows
            .clone()
            .filter(|index| !self.absorbed.contains(index))
            .map(|index| (index, &self.graph.rows[index]))
    }

    pub fn block(&self, graph: Id, subject: Id) -> Option<usize> {
        let last = self.last_blocks[subject as usize]? as usize;
        if self.head(last).graph == graph {
            return Some(last);
        }
        let key = |block: &Block| {
            let row = &self.graph.rows[block.rows.start];
            (row.graph, row.subject)
        };
        self.blocks
            .binary_search_by_key(&(graph, subject), key)
            .ok()
    }

    /// Whether it is a blank node that is written in one place, with no label.
    pub fn is_anonymous(&self, node: Id) -> bool {
        let uses = self.uses[node as usize];
        uses.graph != 0 && !uses.needs_label
    }

    /// The reifiers that are written with a row, each with its block if that goes there too.
    pub fn annotations(&self, row: usize) -> impl Iterator<Item = (Id, Option<usize>)> {
        self.annotations
            .get(&row)
            .into_iter()
            .flatten()
            .map(|&index| {
                let Row { graph, subject, .. } = self.graph.rows[index];
                let is_inside =
                    |&b: &usize| self.blocks[b].parent.is_some() && self.rows(b).next().is_some();
                (subject, self.block(graph, subject).filter(is_inside))
            })
    }

    /// The items of the list that starts with a block.
    pub fn items(&self, block: usize) -> impl Iterator<Item = Id> + Clone {
        let rows = |block: usize| &self.graph.rows[self.blocks[block].rows.clone()];
        let rest = move |&block: &usize| {
            let rest = rows(block)[1];
            if !self.graph.is_blank(rest.object) {
                return None;
            }
            self.block(rest.graph, rest.object)
        };
        std::iter::successors(Some(block), rest).map(move |block| rows(block)[0].object)
    }

    fn find_annotations(&mut self, style: Style) {
        let (rows, reifies) = (&self.graph.rows, self.graph.id(REIFIES));
        let mut wanted: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, row) in rows.iter().enumerate().filter(|r| r.1.predicate == reifies) {
            if let Stored::Triple(triple) = self.graph.term(row.object) {
                wanted.entry((row.graph, triple)).or_default().push(index);
            }
        }
        for (index, row) in rows.iter().enumerate().filter(|r| r.1.predicate != reifies) {
            let triple = [row.subject, row.predicate, row.object];
            if let Some(mut reifiers) = wanted.remove(&(row.graph, triple)) {
                reifiers.sort_by_key(|&r| self.graph.ranks.of(rows[r].subject));
                if !style.nests_annotations {
                    reifiers.truncate(1);
                }
                self.absorbed.extend(&reifiers);
                self.annotations.insert(index, reifiers);
            }
        }
    }

    fn count_uses(&mut self) {
        let graph = self.graph;
        for (index, row) in graph.rows.iter().enumerate() {
            for (node, count) in [(row.subject, 0), (row.object, 1)] {
                if graph.is_blank(node) {
                    let uses = &mut self.uses[node as usize];
                    uses.count = uses.count.saturating_add(count);
                    uses.needs_label |= uses.count > 1 || ![0, row.graph + 1].contains(&uses.graph);
                    uses.graph = row.graph + 1;
                }
            }
            self.uses[row.graph as usize].needs_label = true;
            let mut object = row.object;
            while let Stored::Triple([subject, _, inner]) = graph.term(object)
                && !self.absorbed.contains(&index)
            {
                self.uses[subject as usize].needs_label = true;
                self.uses[inner as usize].needs_label = true;
                object = inner;
            }
        }
    }

    fn find_parents(&mut self, style: Style) {
        let rows = &self.graph.rows;
        let mut mentions: HashMap<_, u32> = HashMap::new();
        for &index in &self.absorbed {
            *mentions
                .entry((rows[index].graph, rows[index].subject))
                .or_default() += 1;
        }
        for (&(_, reifier), &count) in &mentions {
            let uses = &mut self.uses[reifier as usize];
            uses.needs_label |= count > 1 || uses.count > 0 || !style.nests_annotations;
        }
        for parent in 0..self.blocks.len() {
            for index in self.blocks[parent].rows.clone() {
                let Row { graph, object, .. } = rows[index];
                let reifiers = self.annotations.get(&index).into_iter().flatten();
                let children: Vec<_> = reifiers
                    .map(|&index| rows[index].subject)
                    .filter(|&reifier| style.nests_annotations && mentions[&(graph, reifier)] == 1)
                    .chain(self.is_anonymous(object).then_some(object))
                    .filter_map(|child| self.block(graph, child))
                    .collect();
                for child in children {
                    self.blocks[child].parent = Some(parent);
                }
            }
        }
    }

    /// Marks the lists, by following each from its `rdf:nil` back to its head.
    fn find_lists(&mut self, style: Style) {
        let [first, rest, nil] = [rdf::FIRST, rdf::REST, rdf::NIL].map(|iri| self.graph.id(iri));
        for last in 0..self.blocks.len() {
            let (mut cell, mut tail) = (Some(last), nil);
            while let Some(block) = cell
                && let range = self.blocks[block].rows.clone()
                && let [item, link] = self.graph.rows[range.clone()]
                && (item.predicate, link.predicate, link.object) == (first, rest, tail)
                && self.is_anonymous(item.subject)
                && self.blocks[block].parent.is_some()
                && !range
                    .into_iter()
                    .any(|row| self.annotations.contains_key(&row))
                && (style.lists_anything
                    || matches!(
                        self.graph.term(item.object),
                        Stored::Term(Term::Iri(_) | Term::Blank(_))
                    ))
            {
                self.blocks[block].is_list = true;
                cell = self.blocks[block].parent;
                tail = item.subject;
            }
        }
    }

    /// Takes out of their parents the blocks that are on a cycle, or too deep.
    fn cut(&mut self) {
        const UNKNOWN: u8 = u8::MAX;
        const ON_PATH: u8 = u8::MAX - 1;
        let (mut depths, mut path) = (vec![UNKNOWN; self.blocks.len()], Vec::new());
        for start in 0..self.blocks.len() {
            let mut next = Some(start);
            while let Some(block) = next.filter(|&block| depths[block] == UNKNOWN) {
                depths[block] = ON_PATH;
                path.push(block);
                next = self.blocks[block].parent;
            }
            // No node of a cycle has a better claim to its label than another.
            let mut cycle = next.filter(|&block| depths[block] == ON_PATH);
            while let Some(block) = path.pop() {
                let depth = match self.blocks[block].parent {
                    None => 0,
                    Some(_) if cycle.is_some() => UNKNOWN,
                    Some(parent) => depths[parent] + u8::from(!self.is_tail(block, parent)),
                };
                cycle = cycle.filter(|&first| first != block);
                depths[block] = if depth > MAX_DEPTH { 0 } else { depth };
                if depth > MAX_DEPTH {
                    let subject = self.head(block).subject;
                    self.uses[subject as usize].needs_label = true;
                    self.blocks[block].parent = None;
                }
            }
        }
    }

    /// Labels the reifiers that follow a `~`. Without a label, a reader would give their blocks to the
    /// reifier of that `~`.
    fn label_reifiers(&mut self) {
        let is_block_alone =
            |&(reifier, block): &(Id, Option<usize>)| self.is_anonymous(reifier) && block.is_some();
        let followers: Vec<_> = self
            .annotations
            .keys()
            .flat_map(|&row| self.annotations(row).skip_while(is_block_alone).skip(1))
            .map(|(reifier, _)| reifier)
            .collect();
        for reifier in followers {
            self.uses[reifier as usize].needs_label = true;
        }
    }

    fn is_tail(&self, block: usize, parent: usize) -> bool {
        let parent = &self.blocks[parent];
        parent.is_list && self.graph.rows[parent.rows.end - 1].object == self.head(block).subject
    }

    fn order_roots(&mut self) {
        let graph = self.graph;
        let (kind, ontology) = (graph.id(rdf::TYPE), graph.id(ONTOLOGY));
        let key = |block: usize| {
            let head = self.head(block);
            let is_header = self
                .rows(block)
                .any(|(_, row)| (row.predicate, row.object) == (kind, ontology));
            let [name, subject] = [head.graph, head.subject].map(|id| graph.ranks.of(id));
            (name, !is_header, subject)
        };
        let is_root = |&block: &usize| {
            self.blocks[block].parent.is_none() && self.rows(block).next().is_some()
        };
        let mut roots: Vec<_> = (0..self.blocks.len()).filter(is_root).collect();
        roots.sort_by_cached_key(|&block| key(block));
        self.roots = roots;
    }
}
