//! The entries of a node object: steps 13 and 14 of Expansion.

use std::sync::Arc;

use super::frames::{FrameKind, NodeState, Slot, Wrap};
use super::head::LATE_TYPE;
use super::parts::{Graph, Link, Predicate};
use super::{Cursor, Step};
use crate::common::error::Excerpt;
use crate::common::terms::{Node, iri};
use crate::engine::json::Kind;
use crate::syntax::jsonld::context::{Context, Expanded, Relative, Term};
use crate::syntax::jsonld::keyword::Keyword;

const LATE_ID: &str = "an object over 64 KiB must have its @id before the rest";

/// Properties are cached only after this many bytes, as a short message would gain nothing.
const SHORT_INPUT: u64 = 4096;

impl Cursor<'_, '_> {
    /// Reads the entry at the cursor, for the node object in the frame `frame`.
    pub(super) fn entry(&mut self, context: &Arc<Context>, frame: usize) -> Step {
        let key = self.state.cursor;
        let FrameKind::Node(node, _) = self.state.frames[frame].kind else {
            unreachable!("entries belong to a node");
        };
        let name = self.tape.string(key);
        if !name.starts_with('@')
            && let Some(known) = self.state.properties.get(context, name)
            && !node.is_wrapper
            && self.peek(key + 1)? != Kind::Null
        {
            let term = if known.is_term {
                context.term(name)
            } else {
                None
            };
            let predicate = Predicate::Kept(self.state.arena.push(&known.iri, self.out)?);
            return self.property_value(context, term, node.subject.zip(Some(predicate)), false);
        }
        let Some(keyword) = context.keyword(name) else {
            return self.property(context, node.subject, false, node.is_wrapper);
        };
        if keyword == Keyword::Context && frame + 1 < self.state.frames.len() {
            self.dropped(key, "@context means nothing under @nest, and is dropped");
            self.skip(key + 1);
            return Ok(());
        }
        if node.seen.has(keyword) && !self.may_repeat(keyword) {
            return self.collision(keyword, key);
        }
        if key >= node.unseen {
            match keyword {
                Keyword::Context => return self.out_of_order(key, "it must be the first key"),
                Keyword::Id => return self.out_of_order(key, LATE_ID),
                _ if node.is_wrapper => return self.late_for_wrapper(key),
                _ => {}
            }
        }
        self.keyword_entry(keyword, context, node, frame)?;
        if let FrameKind::Node(node, _) = &mut self.state.frames[frame].kind {
            node.seen.insert(keyword);
        }
        Ok(())
    }

    fn late_for_wrapper(&mut self, key: u64) -> Step {
        self.out_of_order(key, "it would make the @graph before it a named graph")
    }

    fn keyword_entry(
        &mut self,
        keyword: Keyword,
        context: &Arc<Context>,
        node: NodeState,
        frame: usize,
    ) -> Step {
        let (key, graph) = (self.state.cursor, self.slot().graph);
        let value = key + 1;
        let is_nested = frame + 1 < self.state.frames.len();
        match keyword {
            Keyword::Context | Keyword::Id => match self.tape.after(value) {
                Some(next) => self.state.cursor = next,
                None => self.skip(value),
            },
            Keyword::Type => return self.types(context, node, frame),
            Keyword::Graph => {
                let graph = if node.is_wrapper {
                    graph
                } else {
                    Graph::named(node.subject)
                };
                self.open(FrameKind::Entry, Slot::free(context.clone(), graph), value);
            }
            Keyword::Included if !self.state.contexts.is_1_0 => {
                self.open(
                    FrameKind::Entry,
                    Slot::new(context.clone(), Link::Included, graph),
                    value,
                );
            }
            Keyword::Reverse => {
                if self.peek(value)? != Kind::Object {
                    return self.fault("invalid @reverse value", value, "@reverse takes an object");
                }
                self.whole(value)?;
                let context = self.object_context(&Slot::free(context.clone(), graph), value)?;
                self.open(
                    FrameKind::Reverse {
                        subject: node.subject,
                    },
                    Slot::free(context, graph),
                    value + 1,
                );
            }
            Keyword::Nest => {
                self.whole(value)?;
                let context = self.nest_context(context, key)?;
                if self.tape.kind(value) != Kind::Array {
                    return self.nest(frame, value, Some(context));
                }
                self.open(
                    FrameKind::NestArray(frame),
                    Slot::free(context, graph),
                    value + 1,
                );
            }
            Keyword::Index => {
                self.peek(value)?;
                self.check_index(Some(value))?;
                self.skip(value);
            }
            Keyword::Value if is_nested => {
                return self.fault("invalid @nest value", key, "@nest cannot hold @value");
            }
            Keyword::Value => {
                return self.fault(
                    "invalid value object",
                    key,
                    "a node object cannot have @value",
                );
            }
            Keyword::List | Keyword::Set => {
                return self.fault(
                    "invalid set or list object",
                    key,
                    "a node object cannot have @list or @set",
                );
            }
            _ => {
                self.peek(value)?;
                match keyword {
                    Keyword::Language => drop(self.language_of(Some(value))?),
                    Keyword::Direction => drop(self.direction_of(Some(value))?),
                    _ => {}
                }
                self.dropped(
                    key,
                    format!(
                        "{} means nothing in a node object, and is dropped",
                        keyword.name()
                    ),
                );
                self.skip(value);
            }
        }
        Ok(())
    }

    fn types(&mut self, active: &Arc<Context>, node: NodeState, frame: usize) -> Step {
        let (tape, key) = (self.tape, self.state.cursor);
        self.whole(key + 1)?;
        let FrameKind::Node(_, context) = &self.state.frames[frame].kind else {
            unreachable!("entries belong to a node");
        };
        let other = (!Arc::ptr_eq(context, active)).then(|| context.clone());
        let (context, graph) = (other.as_ref().unwrap_or(active), self.slot().graph);
        for item in self.unchecked_items(key + 1) {
            if tape.kind(item) != Kind::String {
                return self.fault(
                    "invalid type value",
                    item,
                    "@type takes a string, or an array of strings",
                );
            }
            if key >= node.unseen
                && context
                    .term(tape.string(item))
                    .is_some_and(|term| term.context.is_some())
            {
                return self.out_of_order(key, LATE_TYPE);
            }
        }
        self.each_item(key + 1, |this, item| {
            this.add_type(node.subject, context, item, graph)
        })
    }

    /// Enters the object at `at`, whose entries are those of the node in `frame`.
    pub(super) fn nest(&mut self, frame: usize, at: u64, context: Option<Arc<Context>>) -> Step {
        if self.tape.kind(at) != Kind::Object {
            return self.fault(
                "invalid @nest value",
                at,
                "@nest takes an object, or an array of objects",
            );
        }
        let slot = self.slot();
        let slot = Slot::free(context.unwrap_or_else(|| slot.context.clone()), slot.graph);
        self.open(FrameKind::Nest(frame), slot, at + 1);
        Ok(())
    }

    pub(super) fn reverse_entry(&mut self, context: &Arc<Context>, subject: Option<Node>) -> Step {
        let key = self.state.cursor;
        match context.keyword(self.tape.string(key)) {
            None => self.property(context, subject, true, false),
            Some(Keyword::Context) => {
                self.skip(key + 1);
                Ok(())
            }
            Some(_) => self.fault(
                "invalid reverse property map",
                key,
                "@reverse holds only properties",
            ),
        }
    }

    pub(super) fn warn_of_key(&mut self, context: &Context, key: u64) {
        let name = self.tape.string(key);
        // A term that maps to null asks for its values to be dropped.
        if !context.term(name).is_some_and(|term| term.is_null()) {
            self.dropped(
                key,
                format!(
                    "the key \"{}\" maps to no IRI, so it is dropped with its value",
                    Excerpt(name)
                ),
            );
        }
    }

    /// Steps 13.5 to 13.14.
    fn property(
        &mut self,
        context: &Arc<Context>,
        subject: Option<Node>,
        in_reverse: bool,
        in_wrapper: bool,
    ) -> Step {
        let key = self.state.cursor;
        let (name, value) = (self.tape.string(key), key + 1);
        let kind = self.peek(value)?;
        let term = context.term(name);
        let is_json = term.is_some_and(|term| term.is_json());
        if is_json {
            self.whole(value)?;
        }
        if kind == Kind::Null && !is_json {
            self.state.cursor = value + 1;
            return Ok(());
        }
        let start = self.state.arena.len();
        let expanded =
            context.expand_with(name, term, Relative::Vocabulary, &mut self.state.arena.text);
        if expanded != Expanded::Iri || !self.state.arena.text[start..].contains(':') {
            self.out.charge_term(self.state.arena.len() - start)?;
            self.warn_of_key(context, key);
            self.skip(value);
            return Ok(());
        }
        if in_wrapper {
            return self.late_for_wrapper(key);
        }
        let iri = &self.state.arena.text[start..];
        if !is_json && self.offset(key) > SHORT_INPUT && iri::is_plain(iri) {
            self.state
                .properties
                .insert(context, name, iri, term.is_some());
        }
        let ends = subject.zip(self.predicate(start, key)?);
        self.property_value(context, term, ends, in_reverse)
    }

    /// Starts on the value of the property at the cursor. Its first token has come.
    #[inline]
    fn property_value(
        &mut self,
        context: &Arc<Context>,
        term: Option<&Arc<Term>>,
        ends: Option<(Node, Predicate)>,
        in_reverse: bool,
    ) -> Step {
        let value = self.state.cursor + 1;
        let kind = self.tape.kind(value);
        let is_json = term.is_some_and(|term| term.is_json());
        let is_reverse = in_reverse != term.is_some_and(|term| term.is_reverse);
        let (link, graph) = (Link::Property { ends, is_reverse }, self.slot().graph);
        if !is_json && term.is_none_or(|term| term.is_ordinary()) {
            if kind == Kind::String && !is_reverse {
                return self.string(context, term.map(Arc::as_ref), link, graph, value);
            }
            if self.is_reference(context, value) {
                return Ok(self.reference(context, link, graph, value)?);
            }
        }
        let container = term.map(|term| term.container).unwrap_or_default();
        let is_map = container.has_any(&[Keyword::Index, Keyword::Id, Keyword::Type]);
        let wrap = match () {
            () if container.has(Keyword::List) => Wrap::List,
            () if container.has(Keyword::Graph) && !is_map => Wrap::Graph,
            () => Wrap::Nothing,
        };
        let slot = Slot {
            context: context.clone(),
            term: term.cloned(),
            link,
            graph,
            wrap,
            extra: None,
        };
        match kind {
            _ if is_json => {
                self.check_takes_literals(&slot, value)?;
                let literal = self.json_literal(value)?;
                self.place(&slot, Some(literal), value)?;
                return self.pass(value);
            }
            Kind::Object if container.has(Keyword::Language) => {
                self.open(FrameKind::LanguageMap, slot, value + 1)
            }
            Kind::Object if is_map => self.open(FrameKind::Map, slot, value + 1),
            Kind::Array if wrap != Wrap::List => self.open(FrameKind::Array, slot, value + 1),
            Kind::String if slot.term.as_ref().is_none_or(|term| term.context.is_none()) => {
                return self.scalar(&slot, value);
            }
            _ => self.open(FrameKind::Entry, slot, value),
        }
        Ok(())
    }
}
