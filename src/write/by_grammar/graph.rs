//! The statements to write, numbered in the order that they came.

use std::ops::Range;

use hashbrown::HashMap;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef, TripleRef};

use super::plan::{Filter, Plan, Term};
use crate::graph::dictionary::{Dictionary, Id};
use crate::syntax::annotated::compile::{BLANK, IRI, Kinds, LITERAL};

/// A subject with more statements than this has them in a hash table.
const MANY: usize = 16;

/// The number of a statement.
pub(crate) type Statement = u32;

#[derive(Default)]
pub(crate) struct Graph {
    pub(super) dictionary: Dictionary,
    statements: Vec<[Id; 3]>,
    /// The predicates that some triple of the grammar could have.
    predicates: Vec<Filter>,
}

impl Graph {
    pub fn new(plan: &Plan) -> Self {
        let mut graph = Self::default();
        for constant in &plan.constants {
            graph.dictionary.insert(constant.as_ref());
        }
        let mut has_list = false;
        for branch in &plan.branches {
            let terms = branch.triples.iter().flat_map(|triple| &triple.terms);
            for term in terms.chain(branch.node.iter().map(|node| &node.term)) {
                term.walk(&mut |term| has_list |= matches!(term, Term::List(_)));
            }
            graph
                .predicates
                .extend(branch.triples.iter().map(|it| it.filters[1].clone()));
        }
        if has_list {
            for predicate in [rdf::FIRST, rdf::REST] {
                let id = graph.dictionary.insert(predicate.into());
                graph.predicates.push(Filter::Id(id));
            }
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.statements.len()
    }

    pub fn terms(&self) -> usize {
        self.dictionary.len()
    }

    /// The bytes in use, and about those that writing will take beside the text.
    pub fn size(&self) -> usize {
        if self.len() > Statement::MAX as usize / 4 {
            return usize::MAX;
        }
        self.dictionary
            .size()
            .saturating_add(self.len() * 56 + self.terms() * 16)
    }

    /// `false` if no rule has its predicate, and so it is not kept.
    pub fn insert(&mut self, triple: TripleRef<'_>) -> bool {
        let known = self.dictionary.find(triple.predicate.into());
        let fits = |filter: &Filter| match filter {
            Filter::Id(id) => known == Some(*id),
            Filter::Kinds(_) => true,
            Filter::Prefix(start) => triple.predicate.as_str().starts_with(start),
        };
        if !self.predicates.iter().any(fits) {
            return false;
        }
        let mut id = |term| self.dictionary.insert(term);
        let predicate = known.unwrap_or_else(|| id(triple.predicate.into()));
        let ids = [id(triple.subject.into()), predicate, id(triple.object)];
        self.statements.push(ids);
        true
    }

    #[inline]
    pub fn get(&self, statement: Statement) -> [Id; 3] {
        self.statements[statement as usize]
    }

    /// The writer lets no triple term in.
    #[inline]
    pub fn term(&self, id: Id) -> TermRef<'_> {
        self.dictionary
            .borrow(id)
            .term()
            .unwrap_or(NamedNodeRef::new_unchecked("").into())
    }

    /// An IRI's text or a literal's lexical form.
    #[inline]
    pub(super) fn text(&self, id: Id) -> Option<&str> {
        match self.term(id) {
            TermRef::NamedNode(iri) => Some(iri.as_str()),
            TermRef::Literal(literal) => Some(literal.value()),
            _ => None,
        }
    }
}

/// A whole graph, with what finds its statements.
pub(crate) struct Index<'g> {
    pub graph: &'g Graph,
    kinds: Vec<Kinds>,
    /// For subjects and for objects: where each term's statements start in `sorted`.
    starts: [Vec<u32>; 2],
    /// All statements as they came, by subject, and by object.
    sorted: Vec<Statement>,
    /// The statements of the subjects that have many.
    table: HashMap<[Id; 3], Statement>,
    /// The statements that repeat an earlier one.
    pub repeats: Vec<Statement>,
}

impl<'g> Index<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let kind = |id| match graph.term(id) {
            TermRef::NamedNode(_) => IRI,
            TermRef::BlankNode(_) => BLANK,
            _ => LITERAL,
        };
        let kinds = [0].into_iter().chain((1..=graph.terms() as Id).map(kind));
        let count = graph.len() as u32;
        let mut sorted: Vec<_> = (0..3 * count).collect();
        let starts = [(0, count), (2, 2 * count)].map(|(place, mut end)| {
            let mut starts = vec![0; graph.terms() + 2];
            for ids in &graph.statements {
                starts[ids[place] as usize] += 1;
            }
            for start in &mut starts {
                end += *start;
                *start = end;
            }
            for (statement, ids) in graph.statements.iter().enumerate().rev() {
                let start = &mut starts[ids[place] as usize];
                *start -= 1;
                sorted[*start as usize] = statement as Statement;
            }
            starts
        });
        let mut index = Self {
            graph,
            kinds: kinds.collect(),
            starts,
            sorted,
            table: HashMap::new(),
            repeats: Vec::new(),
        };
        index.find_repeats();
        index
    }

    fn find_repeats(&mut self) {
        let own = &self.sorted[self.graph.len()..2 * self.graph.len()];
        let rows: Vec<_> = own.iter().map(|&it| (self.graph.get(it), it)).collect();
        for rows in rows.chunk_by(|a, b| a.0[0] == b.0[0]) {
            for (place, &(ids, statement)) in rows.iter().enumerate() {
                let is_repeat = if rows.len() > MANY {
                    *self.table.entry(ids).or_insert(statement) != statement
                } else {
                    rows[..place].iter().any(|row| row.0 == ids)
                };
                if is_repeat {
                    self.repeats.push(statement);
                }
            }
        }
    }

    /// The statements with this subject.
    #[inline]
    pub(super) fn about(&self, subject: Id) -> &[Statement] {
        let positions = self.with(0, subject);
        &self.sorted[positions.start as usize..positions.end as usize]
    }

    pub(super) fn find(&self, ids: [Id; 3]) -> Option<Statement> {
        match self.about(ids[0]) {
            all if all.len() > MANY => self.table.get(&ids).copied(),
            all => all.iter().copied().find(|&it| self.graph.get(it) == ids),
        }
    }

    /// The positions of all statements.
    pub(super) fn all(&self) -> Range<u32> {
        0..self.graph.len() as u32
    }

    /// The positions of the statements that have `id` as their subject, at `place` 0, or object.
    #[inline]
    pub(super) fn with(&self, place: usize, id: Id) -> Range<u32> {
        let starts = &self.starts[place / 2];
        starts[id as usize]..starts[id as usize + 1]
    }

    #[inline]
    pub(super) fn at(&self, position: u32) -> Statement {
        self.sorted[position as usize]
    }

    #[inline]
    pub fn is_blank(&self, id: Id) -> bool {
        self.kinds[id as usize] == BLANK
    }

    #[inline]
    pub(super) fn passes(&self, filter: &Filter, id: Id) -> bool {
        match filter {
            Filter::Id(wanted) => id == *wanted,
            Filter::Kinds(kinds) => self.kinds[id as usize] & kinds != 0,
            Filter::Prefix(start) => {
                self.kinds[id as usize] == IRI
                    && self
                        .graph
                        .text(id)
                        .is_some_and(|iri| iri.starts_with(start))
            }
        }
    }
}
