//! Numbers for terms. Each term is kept once, as its text and a small header.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use oxrdf::vocab::xsd;
use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, TermRef};
#[cfg(feature = "query")]
use oxrdf::{Term, Triple};

/// The number of a term. Terms start at 1, and 0 stands for the default graph.
pub(crate) type Id = u32;

/// A term's other parts are terms too. A language tag is kept as a string.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Iri,
    Blank,
    String,
    Typed(Id),
    Tagged(Id),
    #[cfg(feature = "rdf-12")]
    Directed(Id, oxrdf::BaseDirection),
    #[cfg_attr(not(feature = "rdf-12"), expect(dead_code))]
    Triple([Id; 3]),
}

/// What a number stands for.
#[derive(Clone, Copy)]
pub(crate) enum Stored<T> {
    Term(T),
    /// A triple term has no text to borrow, so this has the numbers of its subject, predicate and object.
    Triple([Id; 3]),
}

impl<T> Stored<T> {
    /// The term, unless it is a triple term.
    #[inline]
    pub fn term(self) -> Option<T> {
        match self {
            Self::Term(term) => Some(term),
            Self::Triple(_) => None,
        }
    }

    /// The parts, if it is a triple term.
    #[inline]
    pub fn triple(self) -> Option<[Id; 3]> {
        match self {
            Self::Term(_) => None,
            Self::Triple(parts) => Some(parts),
        }
    }
}

#[derive(Default)]
struct Terms {
    text: String,
    /// Each term's shape, and the end of its text.
    list: Vec<(Shape, usize)>,
}

impl Terms {
    #[inline]
    fn get(&self, id: Id) -> (Shape, &str) {
        let index = id as usize - 1;
        let start = index.checked_sub(1).map_or(0, |before| self.list[before].1);
        (self.list[index].0, &self.text[start..self.list[index].1])
    }
}

#[derive(Default)]
pub(crate) struct Dictionary {
    terms: Terms,
    table: HashTable<Id>,
    hasher: DefaultHashBuilder,
}

/// Takes a term apart, given the numbers of its parts.
#[inline]
fn split<'t>(
    term: TermRef<'t>,
    mut id: impl FnMut(TermRef<'_>) -> Option<Id>,
) -> Option<(Shape, &'t str)> {
    Some(match term {
        TermRef::NamedNode(node) => (Shape::Iri, node.as_str()),
        TermRef::BlankNode(node) => (Shape::Blank, node.as_str()),
        TermRef::Literal(literal) => {
            let shape = match literal.language() {
                #[cfg(feature = "rdf-12")]
                Some(tag) if let Some(direction) = literal.direction() => {
                    Shape::Directed(id(LiteralRef::new_simple_literal(tag).into())?, direction)
                }
                Some(tag) => Shape::Tagged(id(LiteralRef::new_simple_literal(tag).into())?),
                None if literal.datatype() == xsd::STRING => Shape::String,
                None => Shape::Typed(id(literal.datatype().into())?),
            };
            (shape, literal.value())
        }
        #[cfg(not(feature = "rdf-12"))]
        #[allow(unreachable_patterns)]
        _ => unreachable!("a writer refuses triple terms first"),
        #[cfg(feature = "rdf-12")]
        TermRef::Triple(triple) => {
            let oxrdf::Triple {
                subject,
                predicate,
                object,
            } = triple;
            (
                Shape::Triple([
                    id(subject.as_ref().into())?,
                    id(predicate.as_ref().into())?,
                    id(object.as_ref())?,
                ]),
                "",
            )
        }
    })
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.terms.list.len()
    }

    /// The bytes in use.
    pub fn size(&self) -> usize {
        // The numbers must not run out, and queries use the highest bit as a flag.
        if self.len() > Id::MAX as usize / 4 {
            return usize::MAX;
        }
        self.terms.text.len() + size_of_val(&self.terms.list[..]) + self.table.allocation_size()
    }

    /// Rebuilds the table in the order of the terms. Its own resizing would miss the cache for each.
    #[cold]
    fn grow(&mut self) {
        let hash = |&id: &Id| self.hasher.hash_one(self.terms.get(id));
        self.table = HashTable::new();
        self.table.reserve(self.terms.list.len() + 1, hash);
        for id in 1..=self.terms.list.len() as Id {
            self.table.insert_unique(hash(&id), id, hash);
        }
    }

    /// The recursion here and below is bounded by the parser's limit on triple terms.
    pub fn insert(&mut self, term: TermRef<'_>) -> Id {
        let key = split(term, |part| Some(self.insert(part))).expect("every part has a number");
        if self.table.len() == self.table.capacity() {
            self.grow();
        }
        let Self {
            terms,
            table,
            hasher,
        } = self;
        match table.entry(
            hasher.hash_one(key),
            |&id| terms.get(id) == key,
            |&id| hasher.hash_one(terms.get(id)),
        ) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                terms.text.push_str(key.1);
                terms.list.push((key.0, terms.text.len()));
                *entry.insert(terms.list.len() as Id).get()
            }
        }
    }

    pub fn find(&self, term: TermRef<'_>) -> Option<Id> {
        let key = split(term, |part| self.find(part))?;
        self.table
            .find(self.hasher.hash_one(key), |&id| self.terms.get(id) == key)
            .copied()
    }

    /// The subject, predicate and object of a triple term.
    #[cfg(feature = "query")]
    pub fn parts(&self, id: Id) -> Option<[Id; 3]> {
        match self.terms.get(id).0 {
            Shape::Triple(parts) => Some(parts),
            _ => None,
        }
    }

    #[inline]
    pub fn borrow(&self, id: Id) -> Stored<TermRef<'_>> {
        let text_of = |id| self.terms.get(id).1;
        let (shape, text) = self.terms.get(id);
        Stored::Term(match shape {
            Shape::Iri => NamedNodeRef::new_unchecked(text).into(),
            Shape::Blank => BlankNodeRef::new_unchecked(text).into(),
            Shape::String => LiteralRef::new_simple_literal(text).into(),
            Shape::Typed(datatype) => {
                let datatype = NamedNodeRef::new_unchecked(text_of(datatype));
                LiteralRef::new_typed_literal(text, datatype).into()
            }
            Shape::Tagged(tag) => {
                LiteralRef::new_language_tagged_literal_unchecked(text, text_of(tag)).into()
            }
            #[cfg(feature = "rdf-12")]
            Shape::Directed(tag, direction) => {
                let tag = text_of(tag);
                LiteralRef::new_directional_language_tagged_literal_unchecked(text, tag, direction)
                    .into()
            }
            Shape::Triple(parts) => return Stored::Triple(parts),
        })
    }

    #[cfg(feature = "query")]
    pub fn term(&self, id: Id) -> Term {
        match self.borrow(id) {
            Stored::Term(term) => term.into_owned(),
            Stored::Triple(parts) => self.triple(parts).into(),
        }
    }

    #[cfg(feature = "query")]
    pub fn triple(&self, parts: [Id; 3]) -> Triple {
        let [subject, predicate, object] = parts.map(|id| self.term(id));
        Triple::from_terms(subject, predicate, object).expect("they came from a triple")
    }
}
