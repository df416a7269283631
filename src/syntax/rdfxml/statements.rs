//! Where a triple goes: to the sink or into a triple term, with its reification and annotation.

use oxrdf::vocab::rdf;
use oxrdf::{
    BlankNodeRef, GraphNameRef, NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef,
};

use super::vocabulary::RDF;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{BlankNodes, triple_term};
use crate::{Code, Limit};

/// What an open `rdf:parseType="Triple"` has found.
#[derive(Clone)]
struct Capture {
    first: Option<Triple>,
    count: u64,
    skipped_before: u64,
}

impl Capture {
    #[cold]
    fn add(&mut self, triple: TripleRef<'_>) {
        self.count += 1;
        self.first.get_or_insert_with(|| triple.into_owned());
    }
}

/// An open element with `rdf:bagID`. By the 1999 spec, each statement that it makes is reified
/// and becomes a member.
#[derive(Clone)]
struct Bag {
    depth: usize,
    iri: String,
    members: u64,
}

/// What is to be said about a statement.
#[derive(Clone, Copy, Default)]
pub(super) struct Reifiers<'a> {
    /// `rdf:ID`
    pub id: Option<NamedNodeRef<'a>>,
    /// `rdf:annotation` or `rdf:annotationNodeID`
    pub annotation: Option<NamedOrBlankNodeRef<'a>>,
}

#[derive(Clone)]
pub(super) struct Statements {
    pub blank_nodes: BlankNodes,
    captures: Vec<Capture>,
    bags: Vec<Bag>,
    /// The label of each open `rdf:parseType="Statements"`.
    pub graphs: Vec<String>,
}

impl Statements {
    pub fn new(blank_nodes: BlankNodes) -> Self {
        Self {
            blank_nodes,
            captures: Vec::new(),
            bags: Vec::new(),
            graphs: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, triple: TripleRef<'_>, out: &mut Output<'_>) -> Result {
        let Some(capture) = self.captures.last_mut() else {
            let graph = match self.graphs.last() {
                Some(label) => BlankNodeRef::new_unchecked(label).into(),
                None => GraphNameRef::DefaultGraph,
            };
            return out.quad(triple.in_graph(graph));
        };
        capture.add(triple);
        Ok(())
    }

    /// Adds a statement about the node of the element at `depth`.
    #[inline]
    pub fn describe(
        &mut self,
        triple: TripleRef<'_>,
        depth: usize,
        out: &mut Output<'_>,
    ) -> Result {
        self.add(triple, out)?;
        if self.bags.is_empty() {
            Ok(())
        } else {
            self.reify(triple, depth, Reifiers::default(), out)
        }
    }

    /// Says what has to be said about a statement that was added (7.3).
    #[inline(never)]
    pub fn reify(
        &mut self,
        triple: TripleRef<'_>,
        depth: usize,
        by: Reifiers<'_>,
        out: &mut Output<'_>,
    ) -> Result {
        if let Some(reifier) = by.annotation {
            let term = triple.into_owned();
            self.add(
                TripleRef::new(reifier, triple_term::REIFIES, triple_term::wrap(&term)),
                out,
            )?;
        }
        // The innermost bag may be that of the object, which is already open.
        let bag = self
            .bags
            .iter_mut()
            .rev()
            .take(2)
            .find(|bag| bag.depth == depth)
            .map(|bag| {
                bag.members += 1;
                (bag.iri.clone(), format!("{RDF}_{}", bag.members))
            });
        let mut label = String::new();
        let statement: NamedOrBlankNodeRef<'_> = match by.id {
            Some(id) => id.into(),
            None if bag.is_some() => {
                let number = self.blank_nodes.generate_at(out.marked());
                self.blank_nodes.append_generated(number, &mut label);
                BlankNodeRef::new_unchecked(&label).into()
            }
            None => return Ok(()),
        };
        let parts: [(_, TermRef<'_>); 4] = [
            (rdf::TYPE, rdf::STATEMENT.into()),
            (rdf::SUBJECT, triple.subject.into()),
            (rdf::PREDICATE, triple.predicate.into()),
            (rdf::OBJECT, triple.object),
        ];
        for (predicate, object) in parts {
            self.add(TripleRef::new(statement, predicate, object), out)?;
        }
        let Some((bag, member)) = &bag else {
            return Ok(());
        };
        self.add(
            TripleRef::new(
                NamedNodeRef::new_unchecked(bag),
                NamedNodeRef::new_unchecked(member),
                statement,
            ),
            out,
        )
    }

    /// Whether a statement goes straight to the sink, as it is in no triple term, bag or graph.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.captures.is_empty() && self.bags.is_empty() && self.graphs.is_empty()
    }

    pub fn open_bag(
        &mut self,
        iri: NamedNodeRef<'_>,
        depth: usize,
        out: &mut Output<'_>,
    ) -> Result {
        self.bags.push(Bag {
            depth,
            iri: iri.as_str().into(),
            members: 0,
        });
        self.add(TripleRef::new(iri, rdf::TYPE, rdf::BAG), out)
    }

    #[inline]
    pub fn close_bag(&mut self, depth: usize) {
        self.bags.pop_if(|bag| bag.depth == depth);
    }

    pub fn open_triple_term(&mut self, out: &mut Output<'_>) -> Result {
        self.captures.push(Capture {
            first: None,
            count: 0,
            skipped_before: out.input.meter.totals.skipped,
        });
        self.check_triple_depth(0, out)
    }

    /// Checks the nesting with `more` triple terms inside those that are open.
    pub fn check_triple_depth(&self, more: usize, out: &mut Output<'_>) -> Result {
        out.check_limit(
            Limit::TripleDepth,
            self.captures.len() + more,
            out.marked(),
            "the nesting of triple terms",
        )
    }

    /// The term's triple, unless it is `dropped` or something in it was.
    pub fn close_triple_term(
        &mut self,
        dropped: bool,
        out: &mut Output<'_>,
    ) -> Result<Option<Triple>> {
        let whole = |capture: &Capture| {
            !dropped && capture.skipped_before == out.input.meter.totals.skipped
        };
        let Some(Capture { first, count, .. }) = self.captures.pop().filter(whole) else {
            return Ok(None);
        };
        if count == 1 {
            return Ok(first);
        }
        let message = format!(
            "rdf:parseType=\"Triple\" must hold exactly one triple, and this one holds {count}"
        );
        let error = out.error(Code::InvalidTripleTerm, out.marked(), message);
        out.skip(error).map(|()| None)
    }
}
