//! What the grammar's rules do, but for those of [property elements](super::property_elements).
//!
//! Each `#[inline(always)]` in this folder is on the way of most elements, and marks a function that the
//! compiler would otherwise call. With those of the driver and `Output`, they save 10% of the instructions.

use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, QuadRef, TermRef, TripleRef};

use super::messages;
use super::scope::Scopes;
use super::statements::{Reifiers, Statements};
use super::token::{Attribute, Tag};
use super::vocabulary::{Term, Terms};
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::literal::Kind;
use crate::common::terms::{Base, BlankNodes, Node, Span};

/// What the actions keep between tokens.
#[derive(Clone)]
pub(super) struct State {
    pub scopes: Scopes,
    pub statements: Statements,
    /// Which document of the input this is, for its `rdf:ID`s.
    pub document: u64,
    pub scratch: String,
    /// The latest tag's property attributes.
    pub properties: Vec<(Span, Value)>,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Iri(Span),
    Literal(Span, Kind),
}

impl State {
    pub fn new(base: Option<Base>, blank_nodes: BlankNodes) -> Self {
        Self {
            scopes: Scopes::new(base),
            statements: Statements::new(blank_nodes),
            document: 0,
            scratch: String::new(),
            properties: Vec::new(),
        }
    }

    pub fn next_document(&mut self) {
        self.statements.blank_nodes.next_document();
        self.document += 1;
    }
}

/// The state, with the data of the token being pushed.
pub(crate) struct Actions<'a, 'o> {
    pub(super) state: &'a mut State,
    pub(super) tag: Option<&'a Tag<'a>>,
    /// The character data since the last start tag.
    pub(super) text: &'a str,
    pub(super) out: &'a mut Output<'o>,
}

/// States that the property element at `depth` has this value.
#[inline(always)]
pub(super) fn link(
    scopes: &Scopes,
    statements: &mut Statements,
    depth: usize,
    object: TermRef<'_>,
    out: &mut Output<'_>,
) -> Result {
    let (property, arena) = (scopes.at(depth), &scopes.arena);
    let (Some(subject), false) = (scopes.at(depth - 1).node, property.scope.dropped) else {
        return Ok(());
    };
    let (subject, predicate) = (arena.node(subject), arena.iri(property.predicate));
    // The usual statement is built in the sink's argument, which saves two copies of it.
    if property.id.is_none() && property.reifier.is_none() && statements.is_plain() {
        return out.quad(QuadRef::new(
            subject,
            predicate,
            object,
            GraphNameRef::DefaultGraph,
        ));
    }
    let triple = TripleRef::new(subject, predicate, object);
    statements.add(triple, out)?;
    let by = Reifiers {
        id: property.id.map(|id| arena.iri(id)),
        annotation: property.reifier.map(|node| arena.node(node)),
    };
    statements.reify(triple, depth - 1, by, out)
}

impl<'a> Actions<'a, '_> {
    #[inline]
    pub(super) fn tag(&self) -> &'a Tag<'a> {
        self.tag
            .expect("a start tag's rule is reduced while that tag is being pushed")
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.state.scopes.depth()
    }

    /// Passes `term` on, and drops the element if it was skipped.
    #[inline]
    pub(super) fn needed<T>(&mut self, term: Option<T>) -> Option<T> {
        self.state.scopes.top_mut().scope.dropped |= term.is_none();
        term
    }

    #[inline(always)]
    pub(super) fn link_node(&mut self, depth: usize, node: Node) -> Result {
        let State {
            scopes, statements, ..
        } = self.state;
        link(
            scopes,
            statements,
            depth,
            scopes.arena.node(node).into(),
            self.out,
        )
    }

    #[inline]
    pub(super) fn link_term(&mut self, object: TermRef<'_>) -> Result {
        let State {
            scopes, statements, ..
        } = self.state;
        link(scopes, statements, scopes.depth(), object, self.out)
    }

    #[inline(always)]
    pub(super) fn enter(&mut self) -> Result {
        self.state.scopes.enter(self.tag(), self.out)
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        self.state.statements.close_bag(self.depth());
        self.state.scopes.leave();
    }

    pub(super) fn rdf(&mut self) -> Result {
        self.enter()?;
        for attribute in self.tag().xml.attributes() {
            let term = attribute.name.class.term;
            if !Terms::SCOPE.has(term) && !matches!(term, Term::Declaration | Term::Ignored) {
                let message = format!(
                    "rdf:RDF takes no attribute such as {}",
                    Excerpt(&attribute.name.qname)
                );
                let error = self
                    .out
                    .error(Code::UnexpectedAttribute, attribute.offset, message);
                self.out.mend(error, "it is ignored")?;
            }
        }
        Ok(())
    }

    /// Enters a node or property element.
    #[inline(always)]
    pub(super) fn element(&mut self) -> Result {
        self.enter()?;
        if self.tag().attributes.has_any(Terms::STRAY) {
            for attribute in self.tag().all(Terms::STRAY) {
                let error = messages::stray_attribute(&attribute, self.out);
                self.out.skip(error)?;
                self.state.scopes.top_mut().lost_attribute = true;
            }
        }
        Ok(())
    }

    /// Enters a node element, and gives its subject unless it is dropped.
    #[inline]
    fn node(&mut self) -> Result<Option<Node>> {
        self.element()?;
        let tag = self.tag();
        let node = if let Some(about) = tag.get(Term::About) {
            self.iri(&about)?.map(Node::Iri)
        } else if let Some(id) = tag.get(Term::NodeId) {
            self.node_id(&id)?
        } else if let Some(id) = tag.get(Term::Id) {
            self.id(&id)?.map(Node::Iri)
        } else {
            Some(self.fresh_node()?)
        };
        self.needed(node);
        let element = self.state.scopes.top_mut();
        element.node = node.filter(|_| !element.scope.dropped);
        Ok(element.node)
    }

    /// States a node element's type and property attributes.
    #[inline]
    fn describe_node(&mut self) -> Result {
        self.bag()?;
        let tag = self.tag();
        if tag.name() != Term::Description
            && let Some(class) = self.name_iri(tag.xml.name, tag.xml.offset)?
            && let Some(node) = self.state.scopes.top().node
        {
            let State {
                scopes, statements, ..
            } = self.state;
            let triple =
                TripleRef::new(scopes.arena.node(node), rdf::TYPE, scopes.arena.iri(class));
            statements.describe(triple, scopes.depth(), self.out)?;
        }
        if self.has_properties() {
            self.state.properties.clear();
            self.read_properties()?;
            self.state_properties()?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn bag(&mut self) -> Result {
        match self.tag().get(Term::BagId) {
            Some(id) => self.open_bag(&id),
            None => Ok(()),
        }
    }

    #[cold]
    fn open_bag(&mut self, id: &Attribute<'_>) -> Result {
        let error = messages::stray_attribute(id, self.out);
        if self.out.mend(
            error,
            "it makes a bag of reified statements, as it did in 1999",
        )? && let Some(bag) = self.id(id)?
            && !self.state.scopes.top().scope.dropped
        {
            let State {
                scopes, statements, ..
            } = self.state;
            statements.open_bag(scopes.arena.iri(bag), scopes.depth(), self.out)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn has_properties(&self) -> bool {
        self.tag().attributes.has_any(Terms::PROPERTY_ATTRIBUTES)
    }

    /// 7.2.25 propertyAttr
    pub(super) fn read_properties(&mut self) -> Result {
        for attribute in self.tag().all(Terms::PROPERTY_ATTRIBUTES) {
            let Some(predicate) = self.name_iri(attribute.name, attribute.offset)? else {
                continue;
            };
            let value = if attribute.name.class.term == Term::Type {
                self.iri(&attribute)?.map(Value::Iri)
            } else {
                let value = self.state.scopes.arena.push(attribute.value, self.out)?;
                self.plain_kind()?.map(|kind| Value::Literal(value, kind))
            };
            self.state
                .properties
                .extend(value.map(|value| (predicate, value)));
        }
        Ok(())
    }

    pub(super) fn state_properties(&mut self) -> Result {
        let State {
            scopes,
            statements,
            properties,
            ..
        } = self.state;
        let (Some(node), arena) = (scopes.top().node, &scopes.arena) else {
            return Ok(());
        };
        for &(predicate, value) in properties.iter() {
            let object: TermRef<'_> = match value {
                Value::Iri(iri) => arena.iri(iri).into(),
                Value::Literal(value, kind) => kind.literal(arena.get(value), arena).into(),
            };
            let triple = TripleRef::new(arena.node(node), arena.iri(predicate), object);
            statements.describe(triple, scopes.depth(), self.out)?;
        }
        Ok(())
    }

    pub(super) fn subject_node(&mut self) -> Result {
        self.node()?;
        self.describe_node()
    }

    pub(super) fn object_node(&mut self) -> Result {
        let property = self.depth();
        if let Some(node) = self.node()? {
            self.link_node(property, node)?;
        }
        // These name one statement, so they do not pass to a lenient second node.
        let property = self.state.scopes.at_mut(property);
        property.id = None;
        property.reifier = None;
        self.describe_node()
    }

    pub(super) fn item_node(&mut self) -> Result {
        let collection = self.depth();
        let node = self.node()?;
        let cell = self.next_cell(collection)?;
        if let Some(node) = node {
            let State {
                scopes, statements, ..
            } = self.state;
            statements.add(
                TripleRef::new(scopes.arena.node(cell), rdf::FIRST, scopes.arena.node(node)),
                self.out,
            )?;
        }
        self.describe_node()
    }

    /// A skipped item keeps its cell, so that the others keep their places.
    pub(super) fn drop_item(&mut self) -> Result {
        if self.tag.is_some() {
            let length = self.state.scopes.arena.len();
            self.next_cell(self.depth())?;
            self.state.scopes.arena.text.truncate(length);
        }
        Ok(())
    }

    fn next_cell(&mut self, collection: usize) -> Result<Node> {
        let number = self
            .state
            .statements
            .blank_nodes
            .generate_at(self.out.marked());
        let cell = self.generated_node(number)?;
        self.continue_collection(collection, cell)?;
        self.state.scopes.at_mut(collection).counter = number;
        Ok(cell)
    }

    pub(super) fn end_collection(&mut self) -> Result {
        let nil = self.state.scopes.arena.push(rdf::NIL.as_str(), self.out)?;
        self.continue_collection(self.depth(), Node::Iri(nil))
    }

    fn continue_collection(&mut self, depth: usize, rest: Node) -> Result {
        let collection = self.state.scopes.at(depth);
        if collection.counter == 0 || collection.scope.dropped {
            return self.link_node(depth, rest);
        }
        let last = self.generated_node(collection.counter)?;
        let State {
            scopes, statements, ..
        } = self.state;
        statements.add(
            TripleRef::new(scopes.arena.node(last), rdf::REST, scopes.arena.node(rest)),
            self.out,
        )
    }
}
