//! What the rules for property elements do (7.2.14 to 7.2.21).

use oxrdf::LiteralRef;
use oxrdf::vocab::rdf;

use super::actions::{Actions, State, link};
use super::messages;
use super::scope::Inherited;
use super::vocabulary::{RDF, Term, Terms};
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::terms::literal::{self, Kind};
use crate::common::terms::{Node, triple_term};

impl Actions<'_, '_> {
    /// Enters a property element that cannot have `rdf:bagID`.
    #[inline(always)]
    pub(super) fn property(&mut self) -> Result {
        self.any_property()?;
        let Some(id) = self.tag().get(Term::BagId) else {
            return Ok(());
        };
        let error = messages::stray_attribute(&id, self.out);
        self.out
            .mend(
                error,
                "it is ignored, as there is nothing here to put in a bag",
            )
            .map(drop)
    }

    #[inline(always)]
    fn any_property(&mut self) -> Result {
        let tag = self.tag();
        let index = (tag.name() == Term::Li).then(|| self.next_index());
        self.element()?;
        let predicate = match index {
            None => self.name_iri(tag.xml.name, tag.xml.offset)?,
            Some(index) => {
                let arena = &mut self.state.scopes.arena;
                let start = arena.len();
                arena
                    .text
                    .extend([RDF, "_", itoa::Buffer::new().format(index)]);
                Some(arena.close(start, self.out)?)
            }
        };
        let element = self.state.scopes.top_mut();
        match predicate {
            Some(predicate) => element.predicate = predicate,
            None => element.scope.dropped = true,
        }
        if let Some(id) = tag.get(Term::Id) {
            self.state.scopes.top_mut().id = self.id(&id)?;
        }
        if tag.attributes.has_any(Terms::ANNOTATIONS) {
            self.annotation()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn annotation(&mut self) -> Result {
        for attribute in self.tag().all(Terms::ANNOTATIONS) {
            literal::require_rdf_12("an annotation", attribute.offset, self.out)?;
            self.state.statements.check_triple_depth(1, self.out)?;
            self.state.scopes.top_mut().reifier = match attribute.name.class.term {
                Term::Annotation => self.iri(&attribute)?.map(Node::Iri),
                _ => self.node_id(&attribute)?,
            };
        }
        Ok(())
    }

    /// 7.4
    fn next_index(&mut self) -> u64 {
        let counter = &mut self.state.scopes.top_mut().counter;
        *counter += 1;
        *counter
    }

    /// A skipped `rdf:li` uses up its number, so that the others keep theirs.
    pub(super) fn drop_property(&mut self) {
        if self.tag.is_some_and(|tag| tag.name() == Term::Li) {
            self.next_index();
        }
    }

    pub(super) fn typed_property(&mut self) -> Result {
        self.property()?;
        let Some(attribute) = self.tag().get(Term::Datatype) else {
            return Ok(());
        };
        let datatype = self.iri(&attribute)?;
        let Some(datatype) = self.needed(datatype) else {
            return Ok(());
        };
        if !literal::needs_language(self.state.scopes.arena.get(datatype)) {
            self.state.scopes.top_mut().datatype = Some(datatype);
            return Ok(());
        }
        // DBpedia publishes these. With no language in scope, reading a string loses nothing.
        if matches!(self.state.scopes.top().scope.language, Inherited::Absent) {
            let message = "rdf:langString is given as a datatype with no language tag; the literal is read as a plain string";
            self.out
                .warn(Code::LangStringDatatype, attribute.offset, message);
            return Ok(());
        }
        let message = "rdf:datatype overrides xml:lang, which leaves an rdf:langString literal with no language tag";
        let error = self
            .out
            .error(Code::LangStringDatatype, attribute.offset, message);
        let mended = self.out.mend(error, "the datatype is ignored")?;
        self.needed(mended.then_some(()));
        Ok(())
    }

    #[inline]
    pub(super) fn literal(&mut self) -> Result {
        let kind = match self.state.scopes.top().datatype {
            Some(datatype) => Some(Kind::written(
                datatype,
                &mut self.state.scopes.arena,
                self.out,
            )?),
            None => self.plain_kind()?,
        };
        let (
            Some(kind),
            State {
                scopes, statements, ..
            },
        ) = (kind, &mut *self.state)
        else {
            return Ok(());
        };
        link(
            scopes,
            statements,
            scopes.depth(),
            kind.literal(self.text, &scopes.arena).into(),
            self.out,
        )
    }

    /// A literal that is empty, or all white space.
    pub(super) fn empty_literal(&mut self) -> Result {
        if self.state.scopes.top().lost_attribute {
            Ok(())
        } else {
            self.literal()
        }
    }

    pub(super) fn xml_literal(&mut self) -> Result {
        self.link_term(LiteralRef::new_typed_literal(self.text, rdf::XML_LITERAL).into())
    }

    pub(super) fn other_property(&mut self) -> Result {
        if let Some(parse_type) = self.tag().get(Term::ParseType) {
            let message = format!(
                "the unknown rdf:parseType \"{}\" is read as \"Literal\"",
                Excerpt(parse_type.value)
            );
            let warning = self
                .out
                .error(Code::UnknownParseType, parse_type.offset, message);
            let hint = (parse_type.value == "Statements")
                .then_some("`statements-as-graphs` reads it as a graph");
            self.out.warn_of(warning.with_optional_hint(hint));
        }
        self.property()
    }

    pub(super) fn resource_property(&mut self) -> Result {
        self.property()?;
        let node = self.fresh_node()?;
        self.state.scopes.top_mut().node = Some(node);
        self.link_node(self.depth(), node)
    }

    pub(super) fn graph_property(&mut self) -> Result {
        self.property()?;
        let node = self.fresh_node()?;
        self.link_node(self.depth(), node)?;
        let (Node::Blank(label) | Node::Iri(label)) = node;
        let label = self.state.scopes.arena.get(label).to_owned();
        self.state.statements.graphs.push(label);
        Ok(())
    }

    pub(super) fn end_graph(&mut self) {
        self.state.statements.graphs.pop();
    }

    pub(super) fn triple_property(&mut self) -> Result {
        self.property()?;
        self.state.scopes.top_mut().is_triple_term = true;
        let offset = self.tag().xml.offset;
        if self.state.scopes.top().scope.rdf_12 {
            literal::require_rdf_12("a triple term", offset, self.out)?;
        } else {
            let message =
                "rdf:parseType=\"Triple\" gives no triple unless rdf:version=\"1.2\" is in scope";
            self.out.warn(Code::RdfVersion, offset, message);
            self.needed(None::<()>);
        }
        self.state.statements.open_triple_term(self.out)
    }

    pub(super) fn end_triple_term(&mut self) -> Result {
        let dropped = self.state.scopes.top().scope.dropped;
        match self.state.statements.close_triple_term(dropped, self.out)? {
            Some(triple) => self.link_term(triple_term::wrap(&triple)),
            None => Ok(()),
        }
    }

    /// Nothing is stated yet, because the element may turn out not to be empty.
    pub(super) fn empty_property(&mut self) -> Result {
        self.any_property()?;
        let tag = self.tag();
        let node = if let Some(resource) = tag.get(Term::Resource) {
            self.iri(&resource)?.map(Node::Iri)
        } else if let Some(id) = tag.get(Term::NodeId) {
            self.node_id(&id)?
        } else {
            Some(self.fresh_node()?)
        };
        let element = self.state.scopes.top_mut();
        element.node = node.filter(|_| !element.scope.dropped);
        self.bag()?;
        self.state.properties.clear();
        if self.has_properties() {
            self.read_properties()?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn empty_resource(&mut self) -> Result {
        if !self.text.is_empty() {
            let message = "this property element should be empty, and its white space is ignored";
            self.out
                .warn(Code::UnexpectedText, self.out.marked(), message);
        }
        let Some(node) = self.state.scopes.top().node else {
            return Ok(());
        };
        self.link_node(self.depth(), node)?;
        if self.state.properties.is_empty() {
            return Ok(());
        }
        self.state_properties()
    }
}
