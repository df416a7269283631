//! What is known between two tokens: the directives, the graph, and the open brackets.

use std::sync::Arc;

use hashbrown::HashMap;
use oxrdf::{GraphNameRef, NamedNodeRef, TermRef, Triple, TripleRef};

use super::recent::RecentPrefixes;
use super::value::Value;
use crate::Format;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Arena, Base, BlankNodes, Node, Span, triple_term};
use crate::common::text::Landmark;
use crate::engine::input::MAX_CONTEXT_SIZE;

/// What the actions keep between tokens.
#[derive(Clone)]
pub(super) struct State {
    pub format: Format,
    pub arena: Arena,
    /// The triple terms that a [`Value`] may refer to.
    pub triples: Vec<Triple>,
    pub triple_depth: usize,
    /// The latest term, until a rule takes it.
    pub kept: Value,
    /// The terms of the triples whose brackets are open.
    pub held: Vec<Value>,
    pub blank_nodes: BlankNodes,
    pub base: Option<Base>,
    /// The parsers of a document's parts share it, until one has a directive.
    pub prefixes: Arc<HashMap<Box<str>, Namespace>>,
    pub recent: RecentPrefixes,
    pub scratch: String,
    /// The bytes in `prefixes`.
    pub prefixes_size: usize,
    /// What the directive being read is about to replace.
    pub old_base: Option<Base>,
    pub old_prefix: Option<Box<str>>,
    pub prefix_name: String,
    /// Where the latest directive that changed anything is, and what that was before this one.
    pub changed_at: [u64; 2],
    pub graph_opened_at: u64,
    pub graph: Graph,
    /// The arena's length between statements, which covers the graph's name.
    pub graph_end: usize,
    pub scope: Scope,
    pub outer_scopes: Vec<Scope>,
    /// The latest `;` outside any bracket.
    pub semicolon: Landmark,
}

#[derive(Clone)]
pub(super) struct Namespace {
    pub iri: Box<str>,
    /// Any ASCII name characters after it make a sound IRI.
    pub takes_any_name: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Graph {
    /// No braces are open.
    Outside,
    Default,
    Named(Node),
    Skipped,
}

impl Graph {
    /// The name is `None` if it had a fault that was skipped.
    #[inline]
    pub fn named(name: Option<Node>) -> Self {
        name.map_or(Self::Skipped, Self::Named)
    }
}

/// The node that reifies a triple. It is `None` if it had a fault that was skipped.
#[derive(Clone, Copy)]
pub(super) struct Reifier(pub Option<Node>);

/// A subject with its properties, or a collection.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    pub subject: Option<Node>,
    pub predicate: Option<Span>,
    pub object: Option<Value>,
    /// The triple is yet to be stated.
    pub pending: bool,
    /// The latest reifier, which an annotation block takes if it comes next.
    pub reifier: Option<Reifier>,
    /// The numbers of a collection's first and last cell, once it has any.
    pub cells: Option<(u64, u64)>,
    pub is_collection: bool,
    /// The latest punctuation was a `;`.
    pub follows_semicolon: bool,
    /// The lengths to go back to for the next predicate, object and annotation.
    pub subject_end: usize,
    pub predicate_end: usize,
    pub object_end: usize,
    pub triples_before: usize,
}

impl State {
    pub fn new(format: Format, base: Option<Base>, blank_nodes: BlankNodes) -> Self {
        Self {
            format,
            arena: Arena::default(),
            triples: Vec::new(),
            triple_depth: 0,
            kept: Value::Skipped,
            held: Vec::new(),
            blank_nodes,
            base,
            prefixes: Arc::default(),
            recent: RecentPrefixes::default(),
            scratch: String::new(),
            prefixes_size: 0,
            old_base: None,
            old_prefix: None,
            prefix_name: String::new(),
            changed_at: [0; 2],
            graph_opened_at: 0,
            graph: Graph::Outside,
            graph_end: 0,
            scope: Scope::default(),
            outer_scopes: Vec::new(),
            semicolon: Landmark::Line(1),
        }
    }

    #[inline]
    pub fn is_lines(&self) -> bool {
        matches!(self.format, Format::NTriples | Format::NQuads)
    }

    /// What tells this state from others between statements: its directives and its graph.
    pub fn context(&self, offset: u64) -> Option<[u64; 2]> {
        let size =
            self.prefixes_size + 64 * self.prefixes.len() + self.base.as_ref().map_or(0, Base::len);
        (size <= MAX_CONTEXT_SIZE && self.blank_nodes.has_caught_up(offset))
            .then_some([self.changed_at[0], self.graph_opened_at])
    }

    /// A directive starts. If it turns out to change nothing, [`unchanged`](Self::unchanged) takes this back.
    pub fn changing(&mut self, offset: u64) {
        self.changed_at = [offset + 1, self.changed_at[0]];
    }

    pub fn unchanged(&mut self) {
        self.changed_at[0] = self.changed_at[1];
    }

    pub fn in_graph(&self) -> bool {
        !matches!(self.graph, Graph::Outside)
    }

    #[inline]
    pub fn in_collection(&self) -> bool {
        self.scope.is_collection
    }

    #[inline]
    pub fn state(&self, triple: Option<TripleRef<'_>>, out: &mut Output<'_>) -> Result {
        let graph = match self.graph {
            Graph::Outside | Graph::Default => GraphNameRef::DefaultGraph,
            Graph::Named(name) => self.arena.node(name).into(),
            Graph::Skipped => return Ok(()),
        };
        match triple {
            Some(triple) => out.quad(triple.in_graph(graph)),
            None => Ok(()),
        }
    }

    pub fn state_with(
        &self,
        subject: Node,
        predicate: NamedNodeRef<'_>,
        object: Value,
        out: &mut Output<'_>,
    ) -> Result {
        self.state(
            self.term(object)
                .map(|object| TripleRef::new(self.arena.node(subject), predicate, object)),
            out,
        )
    }

    pub fn reify(
        &self,
        reifier: Option<Node>,
        triple: Option<&Triple>,
        out: &mut Output<'_>,
    ) -> Result {
        let reifies = |(reifier, triple)| {
            TripleRef::new(
                self.arena.node(reifier),
                triple_term::REIFIES,
                triple_term::wrap(triple),
            )
        };
        self.state(reifier.zip(triple).map(reifies), out)
    }

    #[inline]
    pub fn forget(&mut self, arena_length: usize, triples: usize) {
        self.arena.text.truncate(arena_length);
        if self.triples.len() > triples {
            self.triples.truncate(triples);
        }
    }

    // With the inlining of what it calls, this saves 4% of the instructions for Turtle.
    #[inline(always)]
    pub fn term(&self, value: Value) -> Option<TermRef<'_>> {
        Some(match value {
            Value::Node(node) => self.arena.node(node).into(),
            Value::Literal(text, kind) => kind.literal(self.arena.get(text), &self.arena).into(),
            Value::Triple(index) => triple_term::wrap(&self.triples[index as usize]),
            Value::Skipped => return None,
        })
    }

    #[inline]
    pub fn triple(
        &self,
        subject: Option<Node>,
        predicate: Option<Span>,
        object: Value,
    ) -> Option<TripleRef<'_>> {
        Some(TripleRef {
            subject: self.arena.node(subject?),
            predicate: self.arena.iri(predicate?),
            object: self.term(object)?,
        })
    }
}
