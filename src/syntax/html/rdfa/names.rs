//! Section 7.4: what the value of an attribute stands for, given the mappings in scope.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use super::element::{Host, Tag};
use super::initial_context::{self, XHV};
use super::term::{Checked, Node};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes, iri};
use crate::common::text::name_chars::is_ncname;

/// What an element inherits, apart from prefixes and the state of chaining.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub base: Option<Arc<Base>>,
    pub vocabulary: Option<Arc<str>>,
    pub language: Option<Checked>,
}

struct Declaration {
    /// As written. It is empty for the default namespace, which only literals need.
    name: Box<str>,
    iri: Arc<str>,
    is_xmlns: bool,
}

pub(super) struct Names {
    pub host: Host,
    pub blank_nodes: BlankNodes,
    /// Where the document is. A relative prefix resolves against that, whatever the base.
    location: Option<Arc<Base>>,
    declarations: Vec<Declaration>,
    /// By the prefix in lower case, with the innermost last.
    mappings: HashMap<Box<str>, Vec<Arc<str>>>,
    pub size: usize,
}

fn lower_case(name: &str) -> Cow<'_, str> {
    if name.bytes().any(|b| b.is_ascii_uppercase() || b > 0x7F) {
        name.to_lowercase().into()
    } else {
        name.into()
    }
}

/// What copying a tag or a declaration is counted as, however short it is.
pub(crate) const ITEM_COST: usize = 64;

/// Counts bytes that the document has not spelled out.
pub(crate) fn charge(size: usize, out: &mut Output<'_>) -> Result {
    out.input.rebased = out.input.rebased.saturating_add(size as u64);
    let what = "what prefixes, vocabularies, patterns and itemref add";
    out.check_expansion(out.input.rebased, out.marked(), what)
}

fn join(namespace: &str, local: &str, what: &str, out: &mut Output<'_>) -> Result<Node> {
    charge(namespace.len(), out)?;
    Checked::iri(&[namespace, local].concat(), None, what, out).map(Node::Iri)
}

impl Names {
    pub fn new(location: Option<Arc<Base>>, blank_nodes: BlankNodes) -> Self {
        Self {
            host: Host::Xml,
            blank_nodes,
            location,
            declarations: Vec::new(),
            mappings: HashMap::new(),
            size: 0,
        }
    }

    pub fn declared(&self) -> usize {
        self.declarations.len()
    }

    pub fn declare_xmlns(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        for (name, value) in tag.attributes() {
            match name.strip_prefix("xmlns:") {
                Some(name) if is_ncname(name) => self.declare(name, value, true, out)?,
                None if name == "xmlns" => self.declare("", value, true, out)?,
                _ => {}
            }
        }
        Ok(())
    }

    pub fn declare_prefixes(&mut self, list: &str, out: &mut Output<'_>) -> Result {
        let mut words = list.split_ascii_whitespace();
        while let Some(word) = words.next() {
            if let Some(name) = word.strip_suffix(':')
                && let Some(iri) = words.next()
                && is_ncname(name)
            {
                self.declare(name, iri, false, out)?;
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, iri: &str, is_xmlns: bool, out: &mut Output<'_>) -> Result {
        let mut mapping: Arc<str> = iri.trim_ascii().into();
        if let Some(location) = &self.location
            && !iri::has_scheme(&mapping)
        {
            charge(location.len(), out)?;
            mapping = location.resolve_unchecked(&mapping).into();
        }
        if !matches!(name, "" | "_") && iri::is_valid(&mapping) {
            out.prefix(name, &mapping);
        }
        self.size += name.len() + iri.len() + mapping.len();
        self.mappings
            .entry(lower_case(name).into())
            .or_default()
            .push(mapping);
        self.declarations.push(Declaration {
            name: name.into(),
            iri: iri.into(),
            is_xmlns,
        });
        Ok(())
    }

    pub fn truncate(&mut self, declared: usize) {
        for Declaration { name, iri, .. } in self.declarations.drain(declared..) {
            let key = lower_case(&name);
            if let Some(stack) = self.mappings.get_mut(&*key) {
                self.size -= name.len() + iri.len() + stack.pop().map_or(0, |iri| iri.len());
                if stack.is_empty() {
                    self.mappings.remove(&*key);
                }
            }
        }
    }

    /// What an XML literal has to declare. A true namespace wins over a `prefix` of its name.
    pub fn in_scope(&self) -> BTreeMap<Box<str>, Arc<str>> {
        let of_kind = |kind: bool| self.declarations.iter().filter(move |d| d.is_xmlns == kind);
        let mut all = BTreeMap::new();
        for Declaration { name, iri, .. } in of_kind(false).chain(of_kind(true)) {
            all.insert(name.clone(), iri.clone());
        }
        all.retain(|name, iri| !iri.is_empty() && !matches!(&**name, "xml" | "xmlns"));
        all
    }

    pub fn fresh_node(&mut self) -> Node {
        let (number, mut label) = (self.blank_nodes.generate(), String::new());
        self.blank_nodes.append_generated(number, &mut label);
        Node::Blank(label.into())
    }

    fn curie(&self, value: &str, what: &str, out: &mut Output<'_>) -> Result<Option<Node>> {
        let namespace = match value.split_once(':') {
            Some(("_", name)) => {
                let mut label = String::new();
                self.blank_nodes.append(name, &mut label);
                return Ok(Some(Node::Blank(label.into())));
            }
            // So no prefix can take over a scheme such as http.
            Some((_, reference)) if reference.starts_with("//") => None,
            Some(("", reference)) => Some((XHV, reference)),
            Some((prefix, reference)) => {
                let prefix = lower_case(prefix);
                let declared = self.mappings.get(&*prefix).and_then(|stack| stack.last());
                declared
                    .map(|iri| &**iri)
                    .or_else(|| initial_context::prefix(&prefix))
                    .map(|namespace| (namespace, reference))
            }
            None => None,
        };
        namespace
            .map(|(namespace, reference)| join(namespace, reference, what, out))
            .transpose()
    }

    /// SafeCURIEorCURIEorIRI. A safe CURIE that means nothing is ignored.
    pub fn resource(
        &self,
        value: Option<&str>,
        scope: &Scope,
        what: &str,
        out: &mut Output<'_>,
    ) -> Result<Option<Node>> {
        let Some(value) = value.map(str::trim_ascii) else {
            return Ok(None);
        };
        if let Some(safe) = value.strip_prefix('[').and_then(|v| v.strip_suffix(']')) {
            return self.curie(safe, what, out);
        }
        match self.curie(value, what, out)? {
            Some(node) => Ok(Some(node)),
            None => scope.iri(value, what, out).map(Some),
        }
    }

    /// TERMorCURIEorAbsIRI.
    pub fn term(
        &self,
        value: &str,
        scope: &Scope,
        what: &str,
        out: &mut Output<'_>,
    ) -> Result<Option<Node>> {
        if value.contains(':') {
            return match self.curie(value, what, out)? {
                None if iri::has_scheme(value) => scope.iri(value, what, out).map(Some),
                node => Ok(node),
            };
        }
        if let Some(vocabulary) = &scope.vocabulary {
            // A term is a name that may have slashes after its first character.
            let is_term =
                is_ncname(value) || !value.starts_with('/') && is_ncname(&value.replace('/', "_"));
            return is_term
                .then(|| join(vocabulary, value, what, out))
                .transpose();
        }
        let name = lower_case(value);
        initial_context::term(&name, self.host)
            .map(|namespace| join(namespace, &name, what, out))
            .transpose()
    }

    /// The IRIs that a list names. `skips_terms` leaves out those without a colon.
    pub fn predicates(
        &self,
        list: Option<&str>,
        skips_terms: bool,
        (scope, what): (&Scope, &str),
        out: &mut Output<'_>,
    ) -> Result<Vec<Arc<str>>> {
        let mut predicates = Vec::new();
        for value in list.unwrap_or_default().split_ascii_whitespace() {
            if (!skips_terms || value.contains(':'))
                && let Some(Node::Iri(iri)) = self.term(value, scope, what, out)?
            {
                predicates.extend(iri.settle(self.host, out)?.cloned());
            }
        }
        Ok(predicates)
    }
}

impl Scope {
    pub fn iri(&self, reference: &str, what: &str, out: &mut Output<'_>) -> Result<Node> {
        Checked::iri(reference, self.base.as_deref(), what, out).map(Node::Iri)
    }

    /// The document itself.
    pub fn document(&self, out: &mut Output<'_>) -> Result<Node> {
        self.iri("", "the document's own IRI", out)
    }
}
