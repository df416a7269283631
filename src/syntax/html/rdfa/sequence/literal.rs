//! Step 11: the value of `property`, which may have to wait for the element's end.

use oxrdf::LiteralRef;
use oxrdf::vocab::rdf;

use super::pending::Pending;
use super::{Incomplete, Rdfa, Resources};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::literal::needs_language;
use crate::syntax::html::rdfa::element::{Attributes, Host, Tag};
use crate::syntax::html::rdfa::markup::Markup;
use crate::syntax::html::rdfa::names::{ITEM_COST, Scope, charge};
use crate::syntax::html::rdfa::term::Node;
use crate::syntax::html::rdfa::time;

/// A buffer that one huge literal made larger than this is given back.
const KEPT_CAPACITY: usize = 1 << 20;

impl Rdfa {
    pub(super) fn property(
        &mut self,
        tag: &dyn Tag,
        attributes: &Attributes<'_>,
        found: &Resources,
        (scope, lists): (&Scope, usize),
        out: &mut Output<'_>,
    ) -> Result<Option<Box<Pending>>> {
        let predicates =
            self.names
                .predicates(attributes.property, false, (scope, "property"), out)?;
        if predicates.is_empty() {
            return Ok(None);
        }
        let host = self.names.host;
        let given = attributes.content.or(attributes.datetime);
        if given.is_none() && attributes.datatype.is_none() {
            let has_links = attributes.rel.is_some() || attributes.rev.is_some();
            let named = found.named.as_ref().filter(|_| !has_links);
            if let Some(object) =
                named.or(found.typed.as_ref().filter(|_| attributes.about.is_none()))
            {
                let links = Incomplete {
                    forward: predicates,
                    reverse: Vec::new(),
                    list_mapping: attributes.inlist.map(|_| lists),
                };
                return self
                    .state_links(&links, &found.subject, object, out)
                    .map(|()| None);
            }
        }
        let mut datatype = None;
        if let Some(value) = attributes.datatype.map(str::trim_ascii)
            && let Some(Node::Iri(iri)) = self.names.term(value, scope, "datatype", out)?
        {
            let Some(iri) = iri.settle(host, out)? else {
                return Ok(None);
            };
            datatype = Some(iri.clone()).filter(|iri| !needs_language(iri));
        }
        let is_time = attributes.datetime.is_some() || tag.html_name() == "time";
        let mut pending = Pending {
            places: Vec::with_capacity(predicates.len()),
            language: scope.language.clone(),
            is_time: is_time && attributes.content.is_none() && attributes.datatype.is_none(),
            start: None,
            datatype,
        };
        for predicate in predicates {
            pending.places.push(if attributes.inlist.is_some() {
                let cell = self.names.fresh_node();
                self.graph.append((lists, &predicate), &cell, out)?;
                (cell, rdf::FIRST.as_str().into())
            } else {
                (found.subject.clone(), predicate)
            });
        }
        match (pending.datatype.as_deref(), given) {
            (Some(iri), _) if rdf::XML_LITERAL == iri => {
                charge(self.names.size + self.names.declared() * ITEM_COST, out)?;
                self.literals
                    .markups
                    .push(Markup::new(Some(self.names.in_scope()), host));
            }
            (Some(iri), None) if rdf::HTML == iri && host != Host::Xml => {
                self.literals.markups.push(Markup::new(None, host));
            }
            (_, Some(value)) => return self.state_literal(&pending, value, out).map(|()| None),
            _ => {
                pending.start = Some(self.literals.text.len());
                self.literals.open += 1;
            }
        }
        Ok(Some(pending.into()))
    }

    pub(super) fn end_literal(&mut self, pending: &Pending, out: &mut Output<'_>) -> Result {
        let Some(start) = pending.start else {
            let markup = self.literals.markups.pop();
            return self.state_literal(pending, markup.as_ref().map_or("", |m| &m.text), out);
        };
        let mut text = std::mem::take(&mut self.literals.text);
        self.state_literal(pending, &text[start..], out)?;
        self.literals.open -= 1;
        if self.literals.open == 0 {
            text.clear();
            text.shrink_to(KEPT_CAPACITY);
        }
        self.literals.text = text;
        Ok(())
    }

    fn state_literal(&mut self, pending: &Pending, value: &str, out: &mut Output<'_>) -> Result {
        let (host, options) = (self.names.host, out.options);
        let datatype = pending
            .datatype
            .as_deref()
            .map(|written| options.datatype(written))
            .or_else(|| pending.is_time.then(|| time::datatype(value))?);
        let literal = match (datatype, &pending.language) {
            (Some(datatype), _) => LiteralRef::new_typed_literal(value, datatype),
            (None, Some(language)) => match language.settle(host, out)? {
                Some(tag) => LiteralRef::new_language_tagged_literal_unchecked(value, tag),
                // Only the tag is wrong, so only that is dropped.
                None => LiteralRef::new_simple_literal(value),
            },
            (None, None) => LiteralRef::new_simple_literal(value),
        };
        for (subject, predicate) in &pending.places {
            self.graph.state(subject, predicate, literal.into(), out)?;
        }
        Ok(())
    }
}
