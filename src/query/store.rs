//! The statements that are kept.

use hashbrown::HashSet;
use oxrdf::{GraphNameRef, QuadRef, TermRef};

use crate::graph::dictionary::{Dictionary, Id};
use crate::graph::index::Index;

pub(super) const DEFAULT_GRAPH: Id = 0;

#[derive(Default)]
pub(super) struct Store {
    pub dictionary: Dictionary,
    pub statements: Index,
    /// The parts of each triple term, and then its own number.
    pub triple_terms: Index,
    /// After [`close`](Self::close), the named graphs in order.
    pub graphs: Vec<Id>,
    /// The nodes of each graph that have a witness, and with node 0 the graphs that have.
    witnessed: HashSet<(Id, Id)>,
}

impl Store {
    /// The bytes in use, and those that the indexes may come to take.
    pub fn size(&self) -> usize {
        self.dictionary
            .size()
            .saturating_add(self.statements.size() + self.witnessed.allocation_size())
    }

    fn graph(&mut self, name: GraphNameRef<'_>) -> Id {
        match name {
            GraphNameRef::DefaultGraph => DEFAULT_GRAPH,
            GraphNameRef::NamedNode(node) => self.dictionary.insert(node.into()),
            GraphNameRef::BlankNode(node) => self.dictionary.insert(node.into()),
        }
    }

    pub fn insert(&mut self, quad: QuadRef<'_>) {
        let [subject, predicate, object] =
            [quad.subject.into(), quad.predicate.into(), quad.object]
                .map(|term| self.dictionary.insert(term));
        let graph = self.graph(quad.graph_name);
        self.statements.insert([subject, predicate, object, graph]);
    }

    /// Whether this is the first sight of `node` in `graph`, or with no node, of the graph.
    pub fn witness(&mut self, node: Option<TermRef<'_>>, graph: GraphNameRef<'_>) -> bool {
        let key = (
            node.map_or(0, |node| self.dictionary.insert(node)),
            self.graph(graph),
        );
        self.witnessed.insert(key)
    }

    /// Makes it ready for a query. The graphs that are `named` exist even if they are empty.
    pub fn close<'n>(&mut self, named: impl Iterator<Item = TermRef<'n>>) {
        self.statements.sort();
        let mut graphs: HashSet<_> = named.map(|name| self.dictionary.insert(name)).collect();
        let in_use = self.statements.matching([None; 4]).map(|row| row[3]);
        for graph in in_use.filter(|&graph| graph != DEFAULT_GRAPH) {
            graphs.insert(graph);
        }
        self.graphs = graphs.into_iter().collect();
        self.graphs.sort_unstable();
        for id in 1..=self.dictionary.len() as Id {
            if let Some([subject, predicate, object]) = self.dictionary.parts(id) {
                self.triple_terms.insert([subject, predicate, object, id]);
            }
        }
        self.triple_terms.sort();
    }

    /// The subjects and objects of a graph, in order.
    pub fn nodes(&self, graph: Id) -> Vec<Id> {
        let rows = self.statements.matching([None, None, None, Some(graph)]);
        let mut nodes: Vec<_> = rows.flat_map(|row| [row[0], row[2]]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    pub fn has_node(&self, node: Id, graph: Id) -> bool {
        let (node, graph) = (Some(node), Some(graph));
        [[node, None, None, graph], [None, None, node, graph]]
            .into_iter()
            .any(|bound| self.statements.matching(bound).next().is_some())
    }
}
