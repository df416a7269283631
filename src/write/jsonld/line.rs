//! The line that is open, and all that a statement needs in it before its object.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;
use oxrdf::QuadRef;

use super::terms::{check, checked_name, id, is_mistaken_for_compact, name, value};
use crate::common::terms::iri;
use crate::write::pen::Pen;
use crate::write::spellings::Spellings;
use crate::write::terms::{Last, Term, graph_name};

/// The keys of a node object have to be remembered, so a long one is cut.
const MAX_STATEMENTS: usize = 1000;

#[derive(Clone, Default)]
pub(super) struct Line {
    node: Node,
    /// Each is spelt with the punctuation around its key.
    predicates: Spellings<Key>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Default)]
struct Key {
    hash: u64,
    is_mistaken: bool,
}

/// The node object that is open.
#[derive(Clone, Default)]
struct Node {
    graph: Last,
    subject: Last,
    /// The open array is that of `@type`.
    is_in_types: bool,
    /// The hashes of its keys, since none may come twice.
    keys: Vec<u64>,
    /// A bit for each of `keys`, which spares most searches.
    key_bits: u64,
    /// The statements that the line may yet take.
    room: usize,
    /// Each line is a document.
    is_document: bool,
}

impl Line {
    pub fn as_document() -> Self {
        let mut line = Self::default();
        line.node.is_document = true;
        line
    }

    /// `Ok` tells whether the node [is mistaken](is_mistaken_for_compact).
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn check_node(&self, pen: &mut Pen, node: Term<'_>) -> Result<bool, String> {
        match node {
            Term::Blank(_) if self.node.is_document => {
                Err("a blank node, since each line has its own".into())
            }
            Term::Blank(_) => Ok(false),
            Term::Iri(iri) if iri::is_valid(iri) => Ok(is_mistaken_for_compact(pen, iri)),
            _ => check(node).map(|_| false),
        }
    }

    /// Checks and puts what comes before an object that is sound, and tells whether that is left to
    /// put. It is not if any term [is mistaken](is_mistaken_for_compact), as the object may be.
    pub fn lead_to_object(
        &mut self,
        pen: &mut Pen,
        quad: &QuadRef<'_>,
        is_type: bool,
        mut is_mistaken: bool,
    ) -> Result<bool, String> {
        let subject = Term::new(quad.subject);
        let graph = graph_name(quad.graph_name).map(Term::new);
        let has_node =
            self.node.room > 0 && self.node.subject.is(subject) && self.node.graph.is(graph);
        if !has_node {
            is_mistaken |= self.check_node(pen, subject)?;
            if let Some(graph) = graph {
                is_mistaken |= self.check_node(pen, graph)?;
            }
        }
        let key = self
            .predicates
            .get::<String>(quad.predicate.as_str(), pen, |pen, iri| {
                pen.put(",");
                let is_mistaken = checked_name(pen, iri)?;
                pen.put(":[");
                let hash = self.hasher.hash_one(iri);
                Ok(Key { hash, is_mistaken })
            })?;
        let node = &mut self.node;
        if is_mistaken || key.facts.is_mistaken {
            node.write_in_full(pen, quad, is_type);
            return Ok(false);
        }
        if has_node && key.is_repeated && node.is_in_types == is_type {
            pen.put(",");
            node.room -= 1;
            return Ok(true);
        }
        let (hash, bit) = (key.facts.hash, 1 << (key.facts.hash % 64));
        let needs_node =
            is_type || node.key_bits & bit != 0 && has_node && node.keys.contains(&hash);
        if !has_node || needs_node && node.is_document {
            node.start_line(pen, subject, graph, false);
        } else if needs_node {
            // Types come first, where no reader has to go back for them.
            pen.put("]},");
            node.start(pen, subject, false);
        } else {
            pen.put("]");
        }
        if is_type {
            pen.put(",\"@type\":[");
        } else {
            pen.put_piece(&key.text);
        }
        node.keys.push(hash);
        node.key_bits |= bit;
        node.is_in_types = is_type;
        node.room -= 1;
        Ok(true)
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        match (self.node.end_line(pen), self.node.is_document) {
            (_, false) => pen.put("\n]}\n"),
            (true, true) => pen.put("\n"),
            (false, true) => {}
        }
    }
}

impl Node {
    /// A line of its own, with the context switched off.
    #[cold]
    fn write_in_full(&mut self, pen: &mut Pen, quad: &QuadRef<'_>, is_type: bool) {
        let (plain, graph) = (&mut Pen::default(), graph_name(quad.graph_name));
        self.start_line(plain, Term::new(quad.subject), graph.map(Term::new), true);
        let key = if is_type {
            "@type"
        } else {
            quad.predicate.as_str()
        };
        plain.put_all([",\"", key, "\":["]);
        match Term::new(quad.object) {
            Term::Iri(class) if is_type => name(plain, class),
            object => value::<false>(plain, object),
        }
        pen.text.append(&mut plain.text);
        self.room = 0;
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn start_line(
        &mut self,
        pen: &mut Pen,
        subject: Term<'_>,
        graph: Option<Term<'_>>,
        drops_context: bool,
    ) {
        match (self.end_line(pen), self.is_document) {
            (true, false) => pen.put(",\n"),
            (false, true) => {}
            _ => pen.put("\n"),
        }
        if let Some(graph) = graph {
            self.start(pen, graph, drops_context);
            pen.put(",\"@graph\":[");
        }
        self.start(pen, subject, drops_context && graph.is_none());
        self.subject.set(subject);
        self.graph.set(graph);
        self.room = MAX_STATEMENTS;
    }

    #[inline]
    fn start(&mut self, pen: &mut Pen, node: Term<'_>, drops_context: bool) {
        if drops_context {
            pen.put("{\"@context\":null,\"@id\":");
        } else {
            pen.put("{\"@id\":");
        }
        id(pen, node);
        self.keys.clear();
        self.key_bits = 0;
    }

    /// Tells whether there was a line.
    #[inline]
    fn end_line(&self, pen: &mut Pen) -> bool {
        if !self.subject.is_some() {
            return false;
        }
        pen.put("]}");
        if self.graph.is_some() {
            pen.put("]}");
        }
        true
    }
}
