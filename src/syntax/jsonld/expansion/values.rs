//! What a value is, by its slot and its shape.

use std::sync::Arc;

use oxrdf::vocab::rdf;

use super::frames::{FrameKind, NodeState, Slot, Wrap};
use super::head::Head;
use super::parts::{Extra, Graph, Link, Object, Predicate};
use super::{Cursor, Halt, Step};
use crate::Code;
use crate::common::terms::Node;
use crate::engine::json::Kind;
use crate::syntax::jsonld::context::{Context, Relative, Term};
use crate::syntax::jsonld::keyword::{Keyword, Keywords};

impl Cursor<'_, '_> {
    /// Reads the value at the cursor.
    pub(super) fn value(&mut self, mut slot: Slot) -> Step {
        let at = self.state.cursor;
        // The frame of a list around one value is marked so, but its item is not wrapped again.
        if slot.wrap == Wrap::List && matches!(slot.link, Link::List(_)) {
            slot.wrap = Wrap::Nothing;
        }
        match self.tape.kind(at) {
            Kind::Null if matches!(slot.link, Link::Included) => self.not_included(at),
            Kind::Null => self.pass(at),
            Kind::Array if matches!(slot.wrap, Wrap::List | Wrap::ArrayInList) => {
                self.open_list(slot, at, at + 1)
            }
            Kind::Array => {
                self.open(FrameKind::Array, slot, at + 1);
                Ok(())
            }
            Kind::Object => self.object(slot, at),
            _ => self.scalar(&slot, at),
        }
    }

    fn not_included(&mut self, at: u64) -> Step {
        self.fault(
            "invalid @included value",
            at,
            "@included holds only node objects",
        )
    }

    #[inline]
    pub(super) fn scalar(&mut self, slot: &Slot, at: u64) -> Step {
        let scoped;
        let (context, term) = match &slot.term {
            Some(term) if term.context.is_some() => {
                scoped = self.property_scoped(&slot.context, slot, at)?;
                (&scoped, scoped.term(&term.name))
            }
            term => (&slot.context, term.as_ref()),
        };
        let term = term.map(Arc::as_ref);
        if self.coerced_reference(term, at).is_none() || matches!(slot.link, Link::Included) {
            self.check_takes_literals(slot, at)?;
        }
        if let Link::Free = slot.link {
            self.dropped(at, "a value that belongs to no property is dropped");
            return self.pass(at);
        }
        let object = self.scalar_object(context, term, at)?;
        self.place(slot, object, at)?;
        self.pass(at)
    }

    /// The node or literal for the scalar at `at`. `None` if it is dropped.
    #[inline]
    pub(super) fn scalar_object(
        &mut self,
        context: &Context,
        term: Option<&Term>,
        at: u64,
    ) -> Step<Option<Object>> {
        match self.coerced_reference(term, at) {
            Some(relative) => {
                let node = self.node(context, self.tape.string(at), relative, at)?;
                Ok(node.map(Object::Node))
            }
            None => self.plain_literal(context, term, at),
        }
    }

    pub(super) fn check_takes_literals(&mut self, slot: &Slot, at: u64) -> Step {
        match slot.link {
            Link::Included => self.not_included(at),
            Link::Property {
                is_reverse: true, ..
            } if slot.wrap != Wrap::Graph => self.fault(
                "invalid reverse property value",
                at,
                "a reverse property takes nodes, not literals or lists",
            ),
            _ if matches!(slot.extra, Some(Extra::Property(..))) && slot.wrap == Wrap::Nothing => {
                self.fault(
                    "invalid value object",
                    at,
                    "a literal cannot take the property of its index",
                )
            }
            _ => Ok(()),
        }
    }

    /// States a value that has no entries to read, inside what its container puts around it.
    #[inline]
    pub(super) fn place(&mut self, slot: &Slot, object: Option<Object>, at: u64) -> Step {
        self.out.mark(self.offset(at));
        match slot.wrap {
            Wrap::Nothing | Wrap::ArrayInList => {
                self.link(slot.link, object, slot.graph)?;
                if let (Some(extra), Some(Object::Node(node))) = (slot.extra, object) {
                    self.add(extra, Some(node), slot.graph)?;
                }
            }
            Wrap::List => {
                let link = self.list_of_one(slot)?;
                self.link(link, object, slot.graph)?;
            }
            Wrap::Graph | Wrap::GraphUnlessGraph => {
                self.wrap_in_graph(slot)?;
                self.dropped(
                    at,
                    "a graph holds only node objects, so this value is dropped",
                );
            }
        }
        Ok(())
    }

    /// Links a new graph, and gives its name.
    fn wrap_in_graph(&mut self, slot: &Slot) -> Step<Graph> {
        let name = self.unnamed_node(slot)?;
        self.link(slot.link, name.map(Object::Node), slot.graph)?;
        if let Some(extra) = slot.extra {
            self.add(extra, name, slot.graph)?;
        }
        Ok(Graph::named(name))
    }

    /// The node for an object with no `@id`.
    fn unnamed_node(&mut self, slot: &Slot) -> Step<Option<Node>> {
        match slot.extra {
            Some(Extra::Id(id)) => Ok(id),
            _ => Ok(Some(self.fresh_node()?)),
        }
    }

    fn list_frame(&mut self, slot: &Slot) -> Step<(FrameKind, Link)> {
        let head = self.anchor(slot.link)?;
        Ok((
            FrameKind::List { last: None, head },
            Link::List(self.state.frames.len()),
        ))
    }

    /// Opens a list that closes after the value at the cursor.
    fn list_of_one(&mut self, slot: &Slot) -> Step<Link> {
        let (kind, link) = self.list_frame(slot)?;
        self.open(
            kind,
            Slot {
                link,
                ..slot.clone()
            },
            self.state.cursor,
        );
        Ok(link)
    }

    /// Opens the list at `at`. Its items start at `next`, and end with an array's end, if any.
    pub(super) fn open_list(&mut self, slot: Slot, at: u64, next: u64) -> Step {
        self.check_takes_literals(&slot, at)?;
        self.out.mark(self.offset(at));
        let (kind, link) = self.list_frame(&slot)?;
        let nests = slot
            .term
            .as_ref()
            .is_some_and(|term| term.container.has(Keyword::List));
        let wrap = match next - at {
            0 => Wrap::List,
            _ if nests => Wrap::ArrayInList,
            _ => Wrap::Nothing,
        };
        self.open(
            kind,
            Slot {
                link,
                wrap,
                extra: None,
                ..slot
            },
            next,
        );
        Ok(())
    }

    fn object(&mut self, slot: Slot, at: u64) -> Step {
        let head = self.head(&slot, at)?;
        if head.keywords.has(Keyword::Value) {
            return self.value_object(&slot, &head);
        }
        if let Some(key) = head.key(Keyword::List).or(head.key(Keyword::Set)) {
            return self.list_or_set(slot, head, key);
        }
        if head.keywords.has(Keyword::Language) && self.has_only(&head, &[Keyword::Language]) {
            self.dropped(at, "an object with nothing but @language is dropped");
            return self.pass(at);
        }
        self.node_object(slot, head)
    }

    fn list_or_set(&mut self, mut slot: Slot, head: Head, key: u64) -> Step {
        let is_list = head.keywords.has(Keyword::List);
        if !self.has_only(
            &head,
            &[
                if is_list { Keyword::List } else { Keyword::Set },
                Keyword::Index,
            ],
        ) {
            return self.fault(
                "invalid set or list object",
                head.at,
                "it may have only @index beside @list or @set",
            );
        }
        self.check_index(head.value(Keyword::Index))?;
        if is_list {
            self.check_takes_literals(&slot, head.at)?;
        }
        self.warn_of_other_keys(&head);
        if is_list && matches!(slot.wrap, Wrap::Graph | Wrap::GraphUnlessGraph) {
            self.place(&slot, None, head.at)?;
            return self.pass(head.at);
        }
        if is_list && matches!(slot.link, Link::Free) {
            self.dropped(head.at, "a list that belongs to no property is dropped");
            return self.pass(head.at);
        }
        slot.context = head.context;
        self.open(FrameKind::Wrapper(key), slot, head.at + 1);
        Ok(())
    }

    /// An entry of a list or set object, of which only that at `key` is left to read.
    pub(super) fn wrapper_entry(&mut self, key: u64) -> Step {
        let (at, slot) = (self.state.cursor, self.slot().clone());
        if at != key {
            self.skip(at + 1);
        } else if slot.context.keyword(self.tape.string(key)) == Some(Keyword::Set) {
            self.open(FrameKind::Entry, slot, key + 1);
        } else {
            self.open_list(
                slot,
                key + 1,
                key + 1 + u64::from(self.tape.kind(key + 1) == Kind::Array),
            )?;
        }
        Ok(())
    }

    pub(super) fn check_index(&mut self, value: Option<u64>) -> Step {
        match value {
            Some(value) if self.tape.kind(value) != Kind::String => {
                self.fault("invalid @index value", value, "@index takes a string")
            }
            _ => Ok(()),
        }
    }

    fn node_object(&mut self, mut slot: Slot, head: Head) -> Step {
        let at = head.at;
        let mut id = head.value(Keyword::Id);
        if let Some(id) = id.take_if(|id| self.tape.kind(*id) != Kind::String) {
            let (code, cause) = ("invalid @id value", "@id takes a string");
            if self.tape.kind(id) != Kind::Null {
                return self.fault(code, id, cause);
            }
            let error = self
                .out
                .spec_error(Code::InvalidJsonLd, code, self.offset(id), cause);
            self.out
                .mend_or_fail(error, "the node has no @id")
                .map_err(Halt::Fault)?;
        }
        self.out.mark(self.offset(at));
        let has_graph = head.keywords.has(Keyword::Graph);
        let is_graph = |run: &Self| {
            has_graph && run.has_only(&head, &[Keyword::Graph, Keyword::Id, Keyword::Index])
        };
        match slot.wrap {
            Wrap::List => slot.link = self.list_of_one(&slot)?,
            Wrap::GraphUnlessGraph if is_graph(self) => {}
            Wrap::Graph | Wrap::GraphUnlessGraph => {
                let graph = self.wrap_in_graph(&slot)?;
                slot = Slot::free(slot.context, graph);
            }
            Wrap::Nothing | Wrap::ArrayInList => {}
        }
        let is_wrapper = at == 0
            && !self.state.is_member
            && has_graph
            && self.has_only(&head, &[Keyword::Graph]);
        let subject = match id {
            Some(id) => {
                let context = head.id_context.as_ref().unwrap_or(&head.context);
                self.node(context, self.tape.string(id), Relative::Document, id)?
            }
            None if is_wrapper => None,
            None => self.unnamed_node(&slot)?,
        };
        self.link(slot.link, subject.map(Object::Node), slot.graph)?;
        if let Some(extra) = slot.extra {
            self.add(extra, subject, slot.graph)?;
        }
        let state = NodeState {
            subject,
            is_wrapper,
            seen: Keywords::default(),
            unseen: self.tape.after(at).unwrap_or(self.tape.end()),
        };
        let slot = Slot::new(head.context, Link::Free, slot.graph);
        self.open(FrameKind::Node(state, head.type_context), slot, at + 1);
        Ok(())
    }

    pub(super) fn add_type(
        &mut self,
        subject: Option<Node>,
        context: &Context,
        at: u64,
        graph: Graph,
    ) -> Step {
        self.out.mark(self.offset(at));
        let class = self.node(context, self.tape.string(at), Relative::Either, at)?;
        if let (Some(subject), Some(class)) = (subject, class) {
            self.state(
                subject,
                Predicate::Known(rdf::TYPE),
                Object::Node(class),
                graph,
            )?;
        }
        Ok(())
    }
}
