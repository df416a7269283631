//! The order of terms: IRIs, literals, blank nodes, and then triple terms.

use std::ops::Range;

use oxrdf::vocab::{rdf, rdfs};

use super::blanks::Blanks;
use super::graph::{Graph, Row};
use crate::graph::dictionary::Id;
use crate::write::terms::{Suffix, Term};

/// With this first, OWL's restrictions keep their places when one of them is edited.
const ON_PROPERTY: oxrdf::NamedNodeRef<'_> =
    oxrdf::NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#onProperty");

/// Blank nodes are compared by what they hold down to this depth, and beyond it by hashes.
const COMPARED_DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Ranks {
    /// For each term, its place. That of the default graph is 0.
    places: Vec<u32>,
    /// The predicates that go before all others.
    leading: [Id; 3],
}

/// A blank node, and the rows that it is the subject of.
#[derive(Clone)]
struct Subject {
    id: Id,
    /// Among the rows of all blank nodes.
    rows: Range<usize>,
}

impl Ranks {
    pub fn new(graph: &Graph, blanks: &Blanks) -> Self {
        let (mut named, mut triples) = (Vec::new(), Vec::new());
        for id in graph.ids() {
            match graph.term(id).term() {
                Some(term) => named.extend(spelling(term).map(|spelling| (spelling, id))),
                None => triples.push(id),
            }
        }
        named.sort_unstable();
        let first_blank = named.len() as u32 + 1;
        let mut ranks = Self {
            places: vec![first_blank; graph.dictionary.len() + 1],
            leading: [rdf::TYPE, rdfs::LABEL, ON_PROPERTY].map(|iri| graph.id(iri)),
        };
        ranks.places[0] = 0;
        for (place, (_, id)) in (1..).zip(named) {
            ranks.places[id as usize] = place;
        }
        ranks.rank_blanks(graph, blanks, &triples);
        ranks.rank_triples(graph, &triples);
        ranks
    }

    pub fn of(&self, id: Id) -> u32 {
        self.places[id as usize]
    }

    /// What orders the rows of a subject.
    pub fn of_row(&self, row: &Row) -> [u32; 3] {
        let predicate = match self.leading.iter().position(|&id| id == row.predicate) {
            Some(index) => index,
            None => self.leading.len() + self.of(row.predicate) as usize,
        };
        [predicate as u32, self.of(row.object), self.of(row.graph)]
    }

    /// They all start with one rank. Each round compares the rows of those that still share one, and so
    /// looks one level deeper. Thus no third node has a say in the order of two that differ.
    fn rank_blanks(&mut self, graph: &Graph, blanks: &Blanks, triples: &[Id]) {
        let mut rows = graph.rows.clone();
        rows.retain(|row| blanks.has(row.subject));
        rows.sort_by_key(|row| row.subject);
        let mut end = 0;
        let mut tied = Vec::new();
        for &id in blanks.ids() {
            let start = end;
            end += rows[start..].iter().take_while(|r| r.subject == id).count();
            let rows = start..end;
            tied.push(Subject { id, rows });
        }

        let mut keys = vec![[0; 3]; rows.len()];
        for _ in 0..COMPARED_DEPTH {
            self.rank_triples(graph, triples);
            for subject in &tied {
                for index in subject.rows.clone() {
                    keys[index] = self.of_row(&rows[index]);
                }
                keys[subject.rows.clone()].sort_unstable();
            }
            if !self.break_ties(&mut tied, |subject| &keys[subject.rows.clone()]) {
                break;
            }
        }
        self.break_ties(&mut tied, |subject| blanks.sort_key(subject.id));
    }

    /// Sorts each run of one rank by `key`, and keeps only what is still tied. A rank is the first place
    /// of its run, so others keep theirs. Tells whether any tie was broken.
    fn break_ties<K: Ord>(&mut self, tied: &mut Vec<Subject>, key: impl Fn(&Subject) -> K) -> bool {
        let mut is_broken = false;
        let mut still_tied = Vec::new();
        let mut rest = &mut tied[..];
        while let Some(first) = rest.first() {
            let mut place = self.of(first.id);
            let count = rest.iter().take_while(|s| self.of(s.id) == place).count();
            let run;
            (run, rest) = rest.split_at_mut(count);
            run.sort_unstable_by_key(&key);
            for equal in run.chunk_by(|a, b| key(a) == key(b)) {
                for subject in equal {
                    self.places[subject.id as usize] = place;
                }
                if equal.len() > 1 {
                    still_tied.extend_from_slice(equal);
                }
                is_broken |= equal.len() < count;
                place += equal.len() as u32;
            }
        }
        *tied = still_tied;
        is_broken
    }

    /// Orders them by the ranks that their terms have by now.
    fn rank_triples(&mut self, graph: &Graph, triples: &[Id]) {
        let mut keyed = Vec::new();
        for &id in triples {
            let mut key = Vec::new();
            graph.flatten(id, |term| key.push(self.of(term)));
            keyed.push((key, id));
        }
        keyed.sort_unstable();
        let first = (self.places.len() - triples.len()) as u32;
        for (place, equal) in (first..).zip(keyed.chunk_by(|a, b| a.0 == b.0)) {
            for &(_, id) in equal {
                self.places[id as usize] = place;
            }
        }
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
