//! What the rules of both grammars do.

use std::sync::Arc;

use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, QuadRef, TripleRef};

use super::state::{Graph, Namespace, Reifier, Scope, State};
use super::token::Lexeme;
use super::value::Value;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::iri::is_plain;
use crate::common::terms::{Base, Node, Span, triple_term};
use crate::common::text::Landmark;
use crate::{Code, Format, Limit};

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
        self.state.scope.subject = subject;
        self.state.graph = Graph::Default;
    }

    #[inline]
    pub(super) fn graph_label(&mut self, name: Option<Node>) -> Result {
        if self.state.format != Format::NQuads {
            return self.fourth_term();
        }
        self.state.graph = Graph::named(name);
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
            .skip(error.with_hint("for N-Quads, use `from=nquads`"))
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
        let prefixes = Arc::make_mut(&mut state.prefixes);
        if let Some((name, old)) = prefixes.remove_entry(state.prefix_name.as_str()) {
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
            if let Some(old) = state
                .old_prefix
                .as_ref()
                .filter(|_| !is_same && self.out.wants_lints())
            {
                let (name, old) = (Excerpt(name), Excerpt(old));
                let message = format!(
                    "the prefix {name}: is declared again, and stood for <{old}> until here"
                );
                self.out
                    .warn(Code::RedefinedPrefix, self.lexeme.offset, message);
            }
            Arc::make_mut(&mut state.prefixes).insert(name.into(), namespace);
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
        let new = self
            .declared_iri()?
            .map(|iri| Base::new(self.state.arena.get(iri)));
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
        state.scope = Scope::default();
        state.triple_depth = 0;
    }

    pub(super) fn end_statement(&mut self) -> Result {
        self.state_pending()?;
        self.clear();
        Ok(())
    }

    pub(super) fn open_graph(&mut self, graph: Graph) {
        self.state.graph = graph;
        self.state.graph_end = self.state.arena.len();
        self.state.graph_opened_at = self.lexeme.offset + 1;
    }

    pub(super) fn end_graph(&mut self) -> Result {
        self.state_pending()?;
        self.state.graph = Graph::Outside;
        self.state.graph_end = 0;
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
        self.state.scope.predicate = predicate;
        self.state.scope.predicate_end = self.state.arena.len();
    }

    #[inline]
    pub(super) fn object(&mut self, object: Value) {
        let scope = &mut self.state.scope;
        scope.object = Some(object);
        scope.pending = true;
        scope.reifier = None;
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
        let State { scope, arena, .. } = &*self.state;
        // The usual statement is built in the sink's argument, which saves a copy of it.
        if let (Graph::Outside | Graph::Default, Some(subject), Some(predicate), Some(object)) = (
            self.state.graph,
            scope.subject,
            scope.predicate,
            scope.object,
        ) && let Some(object) = self.state.term(object)
        {
            let (subject, predicate) = (arena.node(subject), arena.iri(predicate));
            let graph = GraphNameRef::DefaultGraph;
            return self
                .out
                .quad(QuadRef::new(subject, predicate, object, graph));
        }
        self.state_in_graph()
    }

    #[inline(never)]
    fn state_in_graph(&mut self) -> Result {
        self.state.state(Self::current_triple(self.state), self.out)
    }

    #[inline]
    pub(super) fn next_object(&mut self) -> Result {
        self.state.scope.follows_semicolon = false;
        self.state_pending()?;
        self.state.forget(
            self.state.scope.predicate_end,
            self.state.scope.triples_before,
        );
        Ok(())
    }

    #[inline]
    pub(super) fn semicolon(&mut self) -> Result {
        if self.state.outer_scopes.is_empty() {
            self.state.scope.follows_semicolon = true;
            self.state.semicolon = Landmark::Offset(self.lexeme.offset);
        }
        self.next_predicate()
    }

    #[inline]
    fn next_predicate(&mut self) -> Result {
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
            .state_with(last, rdf::REST, Value::Node(rest), self.out)?;
        Ok(Some(first))
    }

    /// `written` is absent for a bare `~`.
    fn reifier(&mut self, written: Option<Reifier>) -> Result<Option<Node>> {
        match written {
            Some(Reifier(node)) => Ok(node),
            None => Ok(Some(self.fresh_node()?)),
        }
    }

    pub(super) fn reified_triple(&mut self, reifier: Option<Reifier>) -> Result {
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

    pub(super) fn annotate(&mut self, reifier: Option<Reifier>) -> Result {
        let reifier = self.reifier(reifier)?;
        self.state.scope.reifier = Some(Reifier(reifier));
        let triple = Self::current_triple(self.state).map(TripleRef::into_owned);
        self.state.reify(reifier, triple.as_ref(), self.out)
    }

    pub(super) fn open_annotation(&mut self) -> Result {
        if self.state.scope.reifier.is_none() {
            self.start_annotation()?;
            self.annotate(None)?;
        }
        let reifier = self
            .state
            .scope
            .reifier
            .take()
            .and_then(|Reifier(node)| node);
        self.nest(reifier)
    }

    pub(super) fn close_annotation(&mut self) -> Result {
        self.unnest()
    }
}
