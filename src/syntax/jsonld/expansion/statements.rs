//! Terms, and the statements that link them. A term that is not well-formed is `None`, and a
//! statement that needs it is dropped, as the spec has it.

use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, NamedNodeRef, QuadRef, TermRef};

use super::Cursor;
use super::frames::FrameKind;
use super::parts::{Extra, Graph, Link, Object, Predicate, Text};
use crate::common::error::{Excerpt, Result};
use crate::common::terms::literal::Direction;
use crate::common::terms::{Node, Span, iri, literal};
use crate::syntax::jsonld::context::{Context, Expanded, Relative};
use crate::{Code, Error};

const LANGUAGE: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#language");
const DIRECTION: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#direction");

pub(super) fn direction_name(direction: Direction) -> &'static str {
    if direction == Direction::Ltr {
        "ltr"
    } else {
        "rtl"
    }
}

impl Cursor<'_, '_> {
    pub(super) fn push(&mut self, text: &str) -> Result<Span> {
        self.state.arena.push(text, self.out)
    }

    pub(super) fn fresh_node(&mut self) -> Result<Node> {
        let number = self.state.blank_nodes.generate();
        self.cell(number)
    }

    fn cell(&mut self, number: u64) -> Result<Node> {
        self.state
            .arena
            .generated_node(number, &self.state.blank_nodes, self.out)
    }

    /// Makes an object independent of the tape.
    pub(super) fn keep(&mut self, object: Object) -> Result<Object> {
        match object {
            Object::Literal(Text::Token(at), kind) => Ok(Object::Literal(
                Text::Kept(self.push(self.tape.string(at))?),
                kind,
            )),
            Object::Compound(Text::Token(at), language, direction) => {
                let text = Text::Kept(self.push(self.tape.string(at))?);
                Ok(Object::Compound(text, language, direction))
            }
            _ => Ok(object),
        }
    }

    /// Checks the IRI that ends the arena, from `start` on. A node's comes with its `context`.
    #[inline]
    pub(super) fn checked_iri(
        &mut self,
        start: usize,
        context: Option<&Context>,
        at: u64,
    ) -> Result<Option<Span>> {
        let offset = self.offset(at);
        let arena = &mut self.state.arena;
        if !iri::is_plain(&arena.text[start..]) {
            let expanded = arena.text.split_off(start);
            if let Err(error) = iri::append(
                &expanded,
                None,
                ("the identifier", offset),
                &mut arena.text,
                self.out,
            ) {
                self.drop_iri(error, context);
                return Ok(None);
            }
        }
        arena.close(start, self.out).map(Some)
    }

    /// Warns of a faulty IRI, and suggests a base only where that would make it absolute.
    #[cold]
    fn drop_iri(&mut self, mut error: Error, of_node: Option<&Context>) {
        let context = of_node.unwrap_or_else(|| &self.slot().context);
        let would_take_base =
            context.lacks_base() && (of_node.is_some() || context.has_vocabulary());
        if error.code() == Code::RelativeIri && !would_take_base {
            error = Error::new(error.code(), error.position(), error.message());
        }
        self.out
            .drop_with_warning(error, "its statements are dropped");
    }

    #[inline]
    pub(super) fn node(
        &mut self,
        context: &Context,
        value: &str,
        relative: Relative,
        at: u64,
    ) -> Result<Option<Node>> {
        self.charge_base(context)?;
        let arena = &mut self.state.arena;
        let start = arena.len();
        if context.expand(value, relative, &mut arena.text) != Expanded::Iri {
            self.dropped(
                at,
                format!(
                    "\"{}\" maps to no IRI, so its statements are dropped",
                    Excerpt(value)
                ),
            );
            return Ok(None);
        }
        if !arena.text[start..].starts_with("_:") {
            return Ok(self.checked_iri(start, Some(context), at)?.map(Node::Iri));
        }
        let identifier = arena.text.split_off(start);
        self.state
            .blank_nodes
            .append(&identifier["_:".len()..], &mut arena.text);
        arena
            .close(start, self.out)
            .map(|label| Some(Node::Blank(label)))
    }

    /// Resolving costs the length of the base, even if `..` makes the result short.
    #[inline]
    pub(super) fn charge_base(&mut self, context: &Context) -> Result {
        self.out
            .charge_term(context.base().map_or(0, |base| base.len()))
    }

    /// Checks the property that ends the arena, from `start` on.
    #[inline]
    pub(super) fn predicate(&mut self, start: usize, key: u64) -> Result<Option<Predicate>> {
        if self.state.arena.text[start..].starts_with("_:") {
            self.dropped(
                key,
                "a blank node cannot be a predicate in RDF, so its statements are dropped",
            );
            return Ok(None);
        }
        Ok(self.checked_iri(start, None, key)?.map(Predicate::Kept))
    }

    #[inline]
    pub(super) fn state(
        &mut self,
        subject: Node,
        predicate: Predicate,
        object: Object,
        graph: Graph,
    ) -> Result {
        let arena = &self.state.arena;
        let graph_name = match graph {
            Graph::Default => GraphNameRef::DefaultGraph,
            Graph::Named(name) => arena.node(name).into(),
            Graph::Dropped => return Ok(()),
        };
        let object: TermRef<'_> = match object {
            Object::Node(node) => arena.node(node).into(),
            Object::Literal(Text::Token(at), kind) => {
                kind.literal(self.tape.string(at), arena).into()
            }
            Object::Literal(Text::Kept(text), kind) => kind.literal(arena.get(text), arena).into(),
            Object::Compound(text, language, direction) => {
                return self.state_compound((subject, predicate), text, language, direction, graph);
            }
        };
        let predicate = match predicate {
            Predicate::Known(iri) => iri,
            Predicate::Kept(span) => arena.iri(span),
        };
        self.out.quad(QuadRef {
            subject: arena.node(subject),
            predicate,
            object,
            graph_name,
        })
    }

    #[cold]
    fn state_compound(
        &mut self,
        (subject, predicate): (Node, Predicate),
        text: Text,
        language: Option<Span>,
        direction: Direction,
        graph: Graph,
    ) -> Result {
        let (node, direction) = (self.fresh_node()?, self.push(direction_name(direction))?);
        for (part, text) in [
            (rdf::VALUE, Some(text)),
            (LANGUAGE, language.map(Text::Kept)),
            (DIRECTION, Some(Text::Kept(direction))),
        ] {
            if let Some(text) = text {
                let literal = Object::Literal(text, literal::Kind::Simple);
                self.state(node, Predicate::Known(part), literal, graph)?;
            }
        }
        self.state(subject, predicate, Object::Node(node), graph)
    }

    /// The subject and predicate for the next value. In a list, that takes a new cell.
    #[inline]
    pub(super) fn anchor(&mut self, link: Link) -> Result<Option<(Node, Predicate)>> {
        match link {
            Link::Free | Link::Included => Ok(None),
            Link::Property { ends, .. } => Ok(ends),
            Link::List(frame) => {
                let number = self.state.blank_nodes.generate();
                let cell = self.cell(number)?;
                let is_stated = self.extend_list(frame, cell)?;
                if let FrameKind::List { last, .. } = &mut self.state.frames[frame].kind {
                    *last = Some(number);
                }
                Ok(is_stated.then_some((cell, Predicate::Known(rdf::FIRST))))
            }
        }
    }

    /// Links `rest` to the end of the list in `frame`. `false` if that is no list, or is dropped.
    fn extend_list(&mut self, frame: usize, rest: Node) -> Result<bool> {
        let frame = &self.state.frames[frame];
        let (
            &FrameKind::List {
                last,
                head: Some(head),
            },
            graph,
        ) = (&frame.kind, frame.slot.graph)
        else {
            return Ok(false);
        };
        let (subject, predicate) = match last {
            Some(last) => (self.cell(last)?, Predicate::Known(rdf::REST)),
            None => head,
        };
        self.state(subject, predicate, Object::Node(rest), graph)
            .map(|()| true)
    }

    /// Ends the list in the top frame, if that is one.
    #[inline]
    pub(super) fn end_list(&mut self) -> Result {
        let top = self.state.frames.len() - 1;
        if matches!(self.state.frames[top].kind, FrameKind::List { .. }) {
            let nil = Node::Iri(self.push(rdf::NIL.as_str())?);
            self.extend_list(top, nil)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn link(&mut self, link: Link, object: Option<Object>, graph: Graph) -> Result {
        match (self.anchor(link)?, object, link) {
            (
                Some((subject, predicate)),
                Some(Object::Node(node)),
                Link::Property {
                    is_reverse: true, ..
                },
            ) => self.state(node, predicate, Object::Node(subject), graph),
            (Some((subject, predicate)), Some(object), _) => {
                self.state(subject, predicate, object, graph)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn add(&mut self, extra: Extra, node: Option<Node>, graph: Graph) -> Result {
        match (node, extra) {
            (Some(node), Extra::Type(Some(class))) => self.state(
                node,
                Predicate::Known(rdf::TYPE),
                Object::Node(class),
                graph,
            ),
            (Some(node), Extra::Property(Some((predicate, object)))) => {
                self.state(node, predicate, object, graph)
            }
            _ => Ok(()),
        }
    }
}
