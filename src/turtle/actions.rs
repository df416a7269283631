//! What the rules of both grammars do.

use hashbrown::HashMap;
use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, NamedNodeRef, Triple, TripleRef};

use super::recent::RecentPrefixes;
use super::terms::Value;
use super::token::Lexeme;
use crate::error::Result;
use crate::input::MAX_CONTEXT_SIZE;
use crate::output::Output;
use crate::terms::iri::is_plain;
use crate::terms::{Arena, Base, BlankNodes, Node, Span, triple_term};
use crate::{Code, Format, Limit};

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
    pub prefixes: HashMap<Box<str>, Namespace>,
    pub recent: RecentPrefixes,
    pub scratch: String,
    /// The bytes in `prefixes`.
    prefixes_size: usize,
    /// What the directive being read is about to replace.
    old_base: Option<Base>,
    old_prefix: Option<Box<str>>,
    prefix_name: String,
    /// Where the latest directive that changed anything is, and what that was before this one.
    changed_at: [u64; 2],
    graph_opened_at: u64,
    graph: Graph,
    /// The arena's length between statements, which covers the graph's name.
    graph_end: usize,
    scope: Scope,
    outer_scopes: Vec<Scope>,
}

#[derive(Clone)]
pub(super) struct Namespace {
    pub iri: Box<str>,
    /// Any ASCII name characters after it make a sound IRI.
    pub takes_any_name: bool,
}

#[derive(Clone, Copy)]
enum Graph {
    /// No braces are open.
    Outside,
    Default,
    Named(Node),
    Skipped,
}

/// A subject with its properties, or a collection.
#[derive(Clone, Copy, Default)]
struct Scope {
    subject: Option<Node>,
    predicate: Option<Span>,
    object: Option<Value>,
    /// The triple is yet to be stated.
    pending: bool,
    /// The latest reifier, which an annotation block takes if it comes next.
    reifier: Option<Option<Node>>,
    /// The numbers of a collection's first and last cell, once it has any.
    cells: Option<(u64, u64)>,
    is_collection: bool,
    /// The lengths to go back to for the next predicate, object and annotation.
    subject_end: usize,
    predicate_end: usize,
    object_end: usize,
    triples_before: usize,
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
            prefixes: HashMap::new(),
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
    fn changing(&mut self, offset: u64) {
        self.changed_at = [offset + 1, self.changed_at[0]];
    }

    fn unchanged(&mut self) {
        self.changed_at[0] = self.changed_at[1];
    }

    pub fn in_graph(&self) -> bool {
        !matches!(self.graph, Graph::Outside)
    }

    #[inline]
    pub fn in_collection(&self) -> bool {
        self.scope.is_collection
    }

    #[inline(always)]
    fn state(&self, triple: Option<TripleRef<'_>>, out: &mut Output<'_>) -> Result {
        let graph = match self.graph {
            Graph::Outside | Graph::Default => GraphNameRef::DefaultGraph,
            Graph::Named(name) => self.arena.node(name).into(),
            Graph::Skipped => return Ok(()),
        };
        triple.map_or(Ok(()), |triple| out.quad(triple.in_graph(graph)))
    }

    fn state_with(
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

    fn reify(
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
    fn forget(&mut self, arena_length: usize, triples: usize) {
        self.arena.text.truncate(arena_length);
        if self.triples.len() > triples {
            self.triples.truncate(triples);
        }
    }
}

/// The state, with the token being pushed.
pub(crate) struct Actions<'a, 'o> {
    pub(super) state: &'a mut State,
    pub(super) lexeme: &'a Lexeme<'a>,
    pub(super) out: &'a mut Output<'o>,
}

/// The line syntaxes
impl Actions<'_, '_> {
    #[inline]
    pub(super) fn start_line(&mut self) {
        self.out.mark(self.lexeme.offset);
    }

    #[inline]
    pub(super) fn subject(&mut self, subject: Option<Node>) {
        (self.state.scope.subject, self.state.graph) = (subject, Graph::Default);
    }

    #[inline]
    pub(super) fn graph_label(&mut self, name: Option<Node>) -> Result {
        if self.state.format != Format::NQuads {
            return self.fourth_term();
        }
        self.state.graph = Graph::new(Some(name));
        Ok(())
    }

    #[cold]
    fn fourth_term(&mut self) -> Result {
        self.state.graph = Graph::Skipped;
        let error = self.out.error(
            Code::UnexpectedToken,
            self.lexeme.offset,
            "expected \".\", but found a fourth term",
        );
        self.out
            .skip(error.with_hint("for N-Quads, use --from nquads"))
    }

    #[inline(never)]
    pub(super) fn quad(&mut self) -> Result {
        let state = &mut *self.state;
        let triple = state.triple(state.scope.subject, state.scope.predicate, state.kept);
        state.state(triple, self.out)?;
        state.forget(0, 0);
        Ok(())
    }
}

impl Graph {
    /// From a name that may be absent, or else skipped.
    #[inline]
    fn new(name: Option<Option<Node>>) -> Self {
        name.map_or(Self::Default, |name| {
            name.map_or(Self::Skipped, Self::Named)
        })
    }
}

/// Directives. The old value goes first, so that it is not used after a faulty directive.
impl Actions<'_, '_> {
    pub(super) fn unbind_prefix(&mut self) {
        let state = &mut *self.state;
        self.lexeme
            .text
            .trim_end_matches(':')
            .clone_into(&mut state.prefix_name);
        state.changing(self.lexeme.offset);
        state.old_prefix = None;
        state.recent.forget(self.lexeme.text);
        if let Some((name, old)) = state.prefixes.remove_entry(state.prefix_name.as_str()) {
            state.prefixes_size -= name.len() + old.iri.len();
            state.old_prefix = Some(old.iri);
        }
    }

    pub(super) fn bind_prefix(&mut self) -> Result {
        if let Some(iri) = self.declared_iri()? {
            let state = &mut *self.state;
            let (name, iri) = (state.prefix_name.as_str(), state.arena.get(iri));
            state.prefixes_size += name.len() + iri.len();
            self.out.check_held(state.prefixes_size)?;
            self.out.prefix(name, iri);
            let namespace = Namespace {
                iri: iri.into(),
                // The letter rules out an IRI that ends in its port.
                takes_any_name: is_plain(iri) && is_plain(&format!("{iri}x")),
            };
            let is_same = state.old_prefix.as_deref() == Some(iri);
            state.prefixes.insert(name.into(), namespace);
            if is_same {
                state.unchanged();
            }
        }
        self.clear();
        Ok(())
    }

    pub(super) fn unset_base(&mut self) {
        self.state.changing(self.lexeme.offset);
        self.state.old_base = self.state.base.take();
    }

    pub(super) fn set_base(&mut self) -> Result {
        self.state.base = self.state.old_base.take();
        let new = (self.declared_iri()?).map(|iri| Base::new(self.state.arena.get(iri)));
        if new.as_ref().map(Base::as_str) == self.state.base.as_ref().map(Base::as_str) {
            self.state.unchanged();
        }
        self.state.base = new;
        self.clear();
        Ok(())
    }
}

/// Turtle and TriG
impl Actions<'_, '_> {
    /// Forgets the statement being read.
    #[inline]
    pub(super) fn clear(&mut self) {
        let state = &mut *self.state;
        state.forget(state.graph_end, 0);
        state.outer_scopes.clear();
        state.held.clear();
        (state.scope, state.triple_depth) = (Scope::default(), 0);
    }

    pub(super) fn end_statement(&mut self) -> Result {
        self.state_pending()?;
        self.clear();
        Ok(())
    }

    pub(super) fn open_graph(&mut self, name: Option<Option<Node>>) {
        (self.state.graph, self.state.graph_end) = (Graph::new(name), self.state.arena.len());
        self.state.graph_opened_at = self.lexeme.offset + 1;
    }

    pub(super) fn end_graph(&mut self) -> Result {
        self.state_pending()?;
        (self.state.graph, self.state.graph_end) = (Graph::Outside, 0);
        self.state.graph_opened_at = 0;
        self.clear();
        Ok(())
    }

    #[inline]
    pub(super) fn open_subject(&mut self, subject: Option<Node>) {
        let state = &mut *self.state;
        state.scope = Scope {
            subject,
            subject_end: state.arena.len(),
            triples_before: state.triples.len(),
            ..Scope::default()
        };
    }

    /// Opens a scope inside the current one.
    fn nest(&mut self, subject: Option<Node>) -> Result {
        self.state.outer_scopes.push(self.state.scope);
        self.open_subject(subject);
        self.out.check_limit(
            Limit::Depth,
            self.state.outer_scopes.len(),
            self.lexeme.offset,
            "the nesting of brackets",
        )
    }

    fn unnest(&mut self) -> Result {
        self.next_predicate()?;
        self.state.scope = self.state.outer_scopes.pop().unwrap_or_default();
        Ok(())
    }

    #[inline]
    pub(super) fn predicate(&mut self, predicate: Option<Span>) {
        (self.state.scope.predicate, self.state.scope.predicate_end) =
            (predicate, self.state.arena.len());
    }

    #[inline]
    pub(super) fn object(&mut self, object: Value) {
        let scope = &mut self.state.scope;
        (scope.object, scope.pending, scope.reifier) = (Some(object), true, None);
        scope.object_end = self.state.arena.len();
    }

    #[inline]
    fn current_triple(state: &State) -> Option<TripleRef<'_>> {
        state.triple(
            state.scope.subject,
            state.scope.predicate,
            state.scope.object?,
        )
    }

    fn state_pending(&mut self) -> Result {
        if !std::mem::take(&mut self.state.scope.pending) {
            return Ok(());
        }
        self.state.state(Self::current_triple(self.state), self.out)
    }

    #[inline]
    pub(super) fn next_object(&mut self) -> Result {
        self.state_pending()?;
        self.state.forget(
            self.state.scope.predicate_end,
            self.state.scope.triples_before,
        );
        Ok(())
    }

    #[inline]
    pub(super) fn next_predicate(&mut self) -> Result {
        self.state_pending()?;
        self.state.forget(
            self.state.scope.subject_end,
            self.state.scope.triples_before,
        );
        Ok(())
    }

    pub(super) fn open_node(&mut self) -> Result {
        self.out.mark(self.lexeme.offset);
        let node = self.fresh_node()?;
        self.nest(Some(node))
    }

    pub(super) fn close_node(&mut self) -> Result {
        self.keep(self.state.scope.subject);
        self.unnest()
    }

    pub(super) fn open_collection(&mut self) -> Result {
        self.out.mark(self.lexeme.offset);
        self.nest(None)?;
        self.state.scope.is_collection = true;
        Ok(())
    }

    /// A skipped item keeps its cell, so that the others keep their places.
    pub(super) fn item(&mut self, item: Value) -> Result {
        let number = self.state.blank_nodes.generate_at(self.lexeme.offset);
        let cell = self.cell(number)?;
        let first = self.link_last_cell(cell)?.unwrap_or(number);
        self.state.scope.cells = Some((first, number));
        self.state.state_with(cell, rdf::FIRST, item, self.out)?;
        self.next_predicate()
    }

    pub(super) fn close_collection(&mut self) -> Result<Node> {
        let nil = Node::Iri(self.state.arena.push(rdf::NIL.as_str(), self.out)?);
        let first = self.link_last_cell(nil)?;
        self.unnest()?;
        match first {
            Some(first) => self.cell(first),
            None => self
                .state
                .arena
                .push(rdf::NIL.as_str(), self.out)
                .map(Node::Iri),
        }
    }

    fn cell(&mut self, number: u64) -> Result<Node> {
        self.state
            .arena
            .generated_node(number, &self.state.blank_nodes, self.out)
    }

    /// Returns the number of the first cell, if there is one.
    fn link_last_cell(&mut self, rest: Node) -> Result<Option<u64>> {
        let Some((first, last)) = self.state.scope.cells else {
            return Ok(None);
        };
        let last = self.cell(last)?;
        self.state
            .state_with(last, rdf::REST, Value::Node(rest), self.out)
            .map(|()| Some(first))
    }

    /// `written` is absent for a bare `~`.
    fn reifier(&mut self, written: Option<Option<Node>>) -> Result<Option<Node>> {
        written.map_or_else(|| self.fresh_node().map(Some), Ok)
    }

    pub(super) fn reified_triple(&mut self, reifier: Option<Option<Node>>) -> Result {
        let object = self.release();
        let triple = self.close_triple(object);
        let reifier = self.reifier(reifier)?;
        self.keep(reifier);
        self.state.reify(reifier, triple.as_ref(), self.out)
    }

    pub(super) fn start_annotation(&mut self) -> Result {
        let inside = self
            .state
            .scope
            .object
            .and_then(|object| self.state.term(object));
        self.check_triple_term(inside.map_or(0, triple_term::depth))?;
        self.state_pending()?;
        self.state.arena.text.truncate(self.state.scope.object_end);
        Ok(())
    }

    pub(super) fn annotate(&mut self, reifier: Option<Option<Node>>) -> Result {
        let reifier = self.reifier(reifier)?;
        self.state.scope.reifier = Some(reifier);
        let triple = Self::current_triple(self.state).map(TripleRef::into_owned);
        self.state.reify(reifier, triple.as_ref(), self.out)
    }

    pub(super) fn open_annotation(&mut self) -> Result {
        if self.state.scope.reifier.is_none() {
            self.start_annotation()?;
            self.annotate(None)?;
        }
        let reifier = self.state.scope.reifier.take().flatten();
        self.nest(reifier)
    }

    pub(super) fn close_annotation(&mut self) -> Result {
        self.unnest()
    }
}
