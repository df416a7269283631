//! The statements that are kept, and their order. It depends on the order of the input only
//! between blank nodes, and there it is the order that reading the output gives again.

use std::ops::Range;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, QuadRef};

use crate::graph::dictionary::{Dictionary, Id, Stored};
use crate::write::terms::{Suffix, Term, graph_name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    /// 0 for the default graph.
    pub graph: Id,
    pub subject: Id,
    pub predicate: Id,
    pub object: Id,
    /// How many statements came before it.
    pub arrival: u64,
}

#[derive(Default)]
pub(super) struct Graph {
    pub dictionary: Dictionary,
    /// After [`sort`](Self::sort), those of a subject are together, in the order of the output.
    pub rows: Vec<Row>,
    arrivals: u64,
    /// For each term, its place among the IRIs and literals. The others come after them all.
    ranks: Vec<u32>,
}

impl Graph {
    /// The bytes in use, and about those that laying it out will take.
    pub fn size(&self) -> usize {
        let tables = self.rows.len() * (size_of::<Row>() + 8) + self.dictionary.len() * 32;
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
            arrival: self.arrivals,
        });
        self.arrivals += 1;
    }

    fn drop_repeats(&mut self) {
        self.rows.sort();
        self.rows.dedup_by_key(|row| Row { arrival: 0, ..*row });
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

    pub fn rank(&self, id: Id) -> u32 {
        self.ranks[id as usize]
    }

    pub fn sort(&mut self) {
        self.drop_repeats();
        let mut named: Vec<_> = self
            .ids()
            .filter_map(|id| Some((spelling(self.term(id).term()?)?, id)))
            .collect();
        named.sort_unstable();
        let mut ranks = vec![u32::MAX; self.dictionary.len() + 1];
        ranks[0] = 0;
        for (rank, (_, id)) in (1..).zip(named) {
            ranks[id as usize] = rank;
        }
        let first = [rdf::TYPE, rdfs::LABEL].map(|iri| self.id(iri));
        for rows in self
            .rows
            .chunk_by_mut(|a, b| (a.graph, a.subject) == (b.graph, b.subject))
        {
            rows.sort_unstable_by_key(|row| {
                let [predicate, object] = [row.predicate, row.object].map(|id| ranks[id as usize]);
                (
                    first.map(|id| id != row.predicate),
                    predicate,
                    object,
                    row.arrival,
                )
            });
        }
        self.ranks = ranks;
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

/// What orders IRIs and literals. It is kept small, since there is one for every term.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Spelling<'t> {
    is_literal: bool,
    text: &'t str,
    /// The members of a container go by number, and `rdf:_9` is shorter than `rdf:_10`.
    length: u8,
    suffix: &'t str,
}

fn spelling(term: Term<'_>) -> Option<Spelling<'_>> {
    const MEMBER: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#_";
    let (is_literal, text, length, suffix) = match term {
        Term::Iri(iri) => match iri.strip_prefix(MEMBER) {
            Some(number) => (false, MEMBER, number.len().min(255) as u8, number),
            None => (false, iri, 0, ""),
        },
        Term::Literal(literal) => match Suffix::of(literal) {
            Suffix::None => (true, literal.value(), 0, ""),
            Suffix::Language(tag, direction) => (
                true,
                literal.value(),
                direction.map_or(1, |d| d.as_bytes()[0]),
                tag,
            ),
            Suffix::Datatype(datatype) => (true, literal.value(), 2, datatype.as_str()),
        },
        Term::Blank(_) | Term::Triple(_) => return None,
    };
    Some(Spelling {
        is_literal,
        text,
        length,
        suffix,
    })
}
