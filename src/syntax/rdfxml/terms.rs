//! Terms from names and attribute values. Each function gives `None` after a skipped fault.

use super::actions::Actions;
use super::messages;
use super::token::Attribute;
use super::vocabulary::{Class, RDF, Term};
use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::terms::literal::{self, Kind};
use crate::common::terms::{Node, Span, iri};
use crate::engine::xml::{self, Name};

impl Actions<'_, '_> {
    /// The IRI that an element or attribute name stands for.
    #[inline(always)]
    pub(super) fn name_iri(&mut self, name: &Name<Class>, offset: u64) -> Result<Option<Span>> {
        if name.class.is_iri && name.class.term != Term::Unknown {
            return self
                .state
                .scopes
                .arena
                .push(&name.expanded, self.out)
                .map(Some);
        }
        self.odd_name_iri(name, offset)
    }

    #[cold]
    fn odd_name_iri(&mut self, name: &Name<Class>, offset: u64) -> Result<Option<Span>> {
        let qname = Excerpt(&name.qname);
        match name.class.term {
            Term::Type => {
                return self
                    .state
                    .scopes
                    .arena
                    .push(&format!("{RDF}type"), self.out)
                    .map(Some);
            }
            Term::Unknown => {
                self.out
                    .warn(Code::UnknownRdfName, offset, messages::unknown_name(name))
            }
            _ if !iri::has_scheme(name.expanded.trim_start()) => {
                let message = format!(
                    "the namespace of {qname}, \"{}\", is not an absolute IRI",
                    Excerpt(name.namespace())
                );
                let error = self.out.error(Code::InvalidIri, offset, message);
                if !self.out.mend(error, "it is resolved against the base")? {
                    return Ok(None);
                }
            }
            _ => {}
        }
        self.state.scopes.iri(
            &name.expanded,
            (&format!("the full name of {qname}"), offset),
            self.out,
        )
    }

    #[inline]
    pub(super) fn iri(&mut self, attribute: &Attribute<'_>) -> Result<Option<Span>> {
        self.state.scopes.iri(
            attribute.value,
            (&attribute.name.qname, attribute.offset),
            self.out,
        )
    }

    /// Whether to go on with the value of `rdf:ID` or `rdf:nodeID`.
    #[inline]
    fn check_ncname(&mut self, attribute: &Attribute<'_>) -> Result<bool> {
        if xml::is_ncname(attribute.value) {
            return Ok(true);
        }
        let (name, value) = (Excerpt(&attribute.name.qname), Excerpt(attribute.value));
        let message = format!(
            "{name} \"{value}\" is not an XML name (NCName): {}",
            xml::why_not_ncname(attribute.value)
        );
        let error = self.out.error(Code::InvalidId, attribute.offset, message);
        self.out.mend(error, "it is used all the same")
    }

    /// 7.2.22 idAttr, with constraint-id.
    pub(super) fn id(&mut self, id: &Attribute<'_>) -> Result<Option<Span>> {
        if !self.check_ncname(id)? {
            return Ok(None);
        }
        let state = &mut *self.state;
        state.scratch.clear();
        state.scratch.extend(["#", id.value]);
        let Some(span) = state
            .scopes
            .iri(&state.scratch, (&id.name.qname, id.offset), self.out)?
        else {
            return Ok(None);
        };
        let iri = state.scopes.arena.get(span);
        if self.out.options.check_unique_ids && !self.out.input.ids.insert(iri, state.document) {
            let base = Excerpt(iri.split_once('#').map_or(iri, |(base, _)| base));
            let message = format!(
                "{} \"{}\" is used twice with the base {base}",
                Excerpt(&id.name.qname),
                Excerpt(id.value)
            );
            let error = self.out.error(Code::DuplicateId, id.offset, message);
            return Ok(self
                .out
                .mend(error, "both name the same resource")?
                .then_some(span));
        }
        Ok(Some(span))
    }

    /// 7.2.23 nodeIdAttr
    pub(super) fn node_id(&mut self, id: &Attribute<'_>) -> Result<Option<Node>> {
        let legal = xml::is_ncname(id.value) && !id.value.ends_with('.');
        if !legal && !self.check_ncname(id)? {
            return Ok(None);
        }
        let (arena, labels) = (
            &mut self.state.scopes.arena,
            &self.state.statements.blank_nodes,
        );
        let start = arena.len();
        if legal {
            labels.append_legal(id.value, &mut arena.text)
        } else {
            labels.append(id.value, &mut arena.text)
        }
        Ok(Some(Node::Blank(arena.close(start, self.out)?)))
    }

    pub(super) fn fresh_node(&mut self) -> Result<Node> {
        let number = self
            .state
            .statements
            .blank_nodes
            .generate_at(self.out.marked());
        self.generated_node(number)
    }

    pub(super) fn generated_node(&mut self, number: u64) -> Result<Node> {
        let state = &mut *self.state;
        state
            .scopes
            .arena
            .generated_node(number, &state.statements.blank_nodes, self.out)
    }

    /// The kind of a literal with no datatype, from the language and direction in scope.
    #[inline(always)]
    pub(super) fn plain_kind(&mut self) -> Result<Option<Kind>> {
        let scopes = &self.state.scopes;
        let scope = &scopes.top().scope;
        let kind = scopes
            .get(scope.language)
            .and_then(|language| match language {
                None => Ok(Kind::Simple),
                Some(language) if scope.rdf_12 => {
                    Ok(Kind::Tagged(language, scopes.get(scope.direction)?))
                }
                Some(language) => Ok(Kind::Tagged(language, None)),
            });
        match kind {
            Ok(kind @ Kind::Tagged(_, Some(_))) => {
                literal::require_rdf_12("a base direction", self.out.marked(), self.out)
                    .map(|()| Some(kind))
            }
            Ok(kind) => Ok(Some(kind)),
            Err(error) => self.out.skip(error).map(|()| None),
        }
    }
}
