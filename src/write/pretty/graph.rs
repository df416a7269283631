//! The statements that are kept. Once sorted, their order depends on the graph alone.

use std::ops::Range;

use oxrdf::{NamedNodeRef, QuadRef};

use super::blanks::Blanks;
use super::ranks::Ranks;
use crate::graph::canon::Work;
use crate::graph::dictionary::{Dictionary, Id, Stored};
use crate::write::terms::{Term, graph_name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    /// 0 for the default graph.
    pub graph: Id,
    pub subject: Id,
    pub predicate: Id,
    pub object: Id,
}

#[derive(Default)]
pub(super) struct Graph {
    pub dictionary: Dictionary,
    /// After [`sort`](Self::sort), those of a subject are together, in the order of the output.
    pub rows: Vec<Row>,
    pub ranks: Ranks,
}

impl Graph {
    /// The bytes in use, and about those that laying it out will take.
    pub fn size(&self) -> usize {
        let tables = self.rows.len() * (size_of::<Row>() + 16) + self.dictionary.len() * 32;
        self.dictionary.size().saturating_add(tables)
    }

    pub fn insert(&mut self, quad: QuadRef<'_>) {
        // Repeats are dropped before the rows would need more room.
        if self.rows.len() == self.rows.capacity() {
            self.drop_repeats();
            self.rows.reserve(self.rows.len());
        }
        let mut id = |term| self.dictionary.insert(term);
        self.rows.push(Row {
            graph: graph_name(quad.graph_name).map_or(0, &mut id),
            subject: id(quad.subject.into()),
            predicate: id(quad.predicate.into()),
            object: id(quad.object),
        });
    }

    fn drop_repeats(&mut self) {
        self.rows.sort();
        self.rows.dedup();
    }

    pub fn term(&self, id: Id) -> Stored<Term<'_>> {
        match self.dictionary.borrow(id) {
            Stored::Term(term) => Stored::Term(Term::new(term)),
            Stored::Triple(parts) => Stored::Triple(parts),
        }
    }

    /// A predicate's IRI.
    pub fn iri(&self, id: Id) -> &str {
        match self.term(id) {
            Stored::Term(Term::Iri(iri)) => iri,
            _ => "",
        }
    }

    pub fn is_blank(&self, id: Id) -> bool {
        id != 0 && matches!(self.term(id), Stored::Term(Term::Blank(_)))
    }

    /// The IRI's number. An IRI that the graph lacks gets a number that matches no statement.
    pub fn id(&self, iri: NamedNodeRef<'_>) -> Id {
        self.dictionary.find(iri.into()).unwrap_or(Id::MAX)
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        1..=self.dictionary.len() as Id
    }

    /// Visits the terms of a triple term from left to right, or else the term itself.
    pub fn flatten(&self, mut id: Id, mut visit: impl FnMut(Id)) {
        while let Stored::Triple([subject, predicate, object]) = self.term(id) {
            visit(subject);
            visit(predicate);
            id = object;
        }
        visit(id);
    }

    pub fn sort(&mut self, work: &mut Work) -> Blanks {
        self.drop_repeats();
        let blanks = Blanks::new(self, work);
        let ranks = Ranks::new(self, &blanks);
        for rows in self
            .rows
            .chunk_by_mut(|a, b| (a.graph, a.subject) == (b.graph, b.subject))
        {
            rows.sort_unstable_by_key(|row| ranks.of_row(row));
        }
        self.ranks = ranks;
        blanks
    }

    /// The rows of each subject in each graph.
    pub fn subjects(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        self.rows
            .chunk_by(|a, b| (a.graph, a.subject) == (b.graph, b.subject))
            .map(|rows| {
                end += rows.len();
                end - rows.len()..end
            })
            .collect()
    }
}
