//! Makes triples of an item's types and properties.

use std::sync::Arc;

use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, LiteralRef, NamedNodeRef, QuadRef, TermRef};

use super::value::Value;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, iri};
use crate::syntax::html::rdfa::{Checked, Host, Node, charge};

/// What is put before a property's name. With none, the name is a fragment of the page.
pub(super) type Vocabulary = Option<Arc<str>>;

const SCHEMA_ORG: [&str; 2] = ["http://schema.org/", "https://schema.org/"];
const HCARD: &str = "http://microformats.org/profile/hcard";

pub(super) struct Item {
    pub subject: Node,
    itemtype: Box<str>,
    /// That of its first type.
    vocabulary: Vocabulary,
}

impl Item {
    pub fn new(subject: Node, itemtype: &str) -> Self {
        Self {
            subject,
            itemtype: itemtype.into(),
            vocabulary: types(itemtype).next().map(vocabulary_of),
        }
    }

    pub fn vocabulary(&self, inherited: &Vocabulary) -> Vocabulary {
        self.vocabulary.as_ref().or(inherited.as_ref()).cloned()
    }

    pub fn size(&self) -> usize {
        self.subject.size() + 2 * self.itemtype.len()
    }
}

fn types(itemtype: &str) -> impl Iterator<Item = &str> {
    let tokens = itemtype.split_ascii_whitespace();
    tokens.filter(|token| iri::has_scheme(token))
}

fn vocabulary_of(class: &str) -> Arc<str> {
    // These two are all that the note's registry has.
    if let Some(&known) = SCHEMA_ORG.iter().find(|&known| class.starts_with(known)) {
        return known.into();
    }
    if class.starts_with(HCARD) {
        return [HCARD, "#"].concat().into();
    }
    let authority = class.find("://").map_or(0, |at| at + "://".len());
    match class.rfind('#').or(class.rfind('/')) {
        Some(at) if at >= authority => class[..=at].into(),
        _ => [class, "#"].concat().into(),
    }
}

/// An element's `itemprop` and `itemprop-reverse`.
#[derive(Clone)]
pub(super) struct Names {
    forward: Box<str>,
    reverse: Box<str>,
}

impl Names {
    /// `None` if the element is no property.
    pub fn new(forward: Option<&str>, reverse: Option<&str>) -> Option<Self> {
        let [forward, reverse] = [forward, reverse].map(|it| it.unwrap_or_default().trim_ascii());
        (!forward.is_empty() || !reverse.is_empty()).then(|| Self {
            forward: forward.into(),
            reverse: reverse.into(),
        })
    }

    pub fn size(&self) -> usize {
        self.forward.len() + self.reverse.len()
    }
}

pub(in crate::syntax::html) struct Triples {
    pub host: Host,
    pub base: Option<Arc<Base>>,
    pub has_stated: bool,
}

impl Triples {
    pub(super) fn new(base: Option<Arc<Base>>) -> Self {
        Self {
            host: Host::Xml,
            base,
            has_stated: false,
        }
    }

    pub(super) fn iri(&self, reference: &str, what: &str, out: &mut Output<'_>) -> Result<Node> {
        Checked::iri(reference, self.base.as_deref(), what, out).map(Node::Iri)
    }

    pub(super) fn types(&mut self, item: &Item, out: &mut Output<'_>) -> Result {
        for class in types(&item.itemtype) {
            let class = self.iri(class, "itemtype", out)?;
            if let Some(class) = class.settle(self.host, out)? {
                self.state(&item.subject, rdf::TYPE.as_str(), class.into(), out)?;
            }
        }
        Ok(())
    }

    pub(super) fn property(
        &mut self,
        (subject, vocabulary): &(Node, Vocabulary),
        names: &Names,
        value: &Value,
        out: &mut Output<'_>,
    ) -> Result {
        for name in names.forward.split_ascii_whitespace() {
            if let Some(predicate) = self.predicate(name, vocabulary, out)?
                && let Some(object) = self.object(value, out)?
            {
                self.state(subject, &predicate, object, out)?;
                let local = SCHEMA_ORG.iter().find_map(|it| predicate.strip_prefix(it));
                if local == Some("additionalType") && !object.is_literal() {
                    self.state(subject, rdf::TYPE.as_str(), object, out)?;
                }
            }
        }
        for name in names.reverse.split_ascii_whitespace() {
            if let Value::Node(value) = value
                && let Some(predicate) = self.predicate(name, vocabulary, out)?
                && let Some(object) = subject.settle(self.host, out)?
            {
                self.state(value, &predicate, object.into(), out)?;
            }
        }
        Ok(())
    }

    fn predicate(
        &self,
        name: &str,
        vocabulary: &Vocabulary,
        out: &mut Output<'_>,
    ) -> Result<Option<Arc<str>>> {
        let start = if iri::has_scheme(name) {
            ""
        } else {
            vocabulary.as_deref().unwrap_or("#")
        };
        charge(start.len(), out)?;
        let reference = [start, name].concat();
        let iri = Checked::iri(&reference, self.base.as_deref(), "itemprop", out)?;
        Ok(iri.settle(self.host, out)?.cloned())
    }

    fn object<'v>(&self, value: &'v Value, out: &mut Output<'_>) -> Result<Option<TermRef<'v>>> {
        let literal = match value {
            Value::Node(node) => return Ok(node.settle(self.host, out)?.map(TermRef::from)),
            Value::Typed(text, datatype) => LiteralRef::new_typed_literal(text, *datatype),
            Value::Text(text, None) => LiteralRef::new_simple_literal(text),
            Value::Text(text, Some(language)) => match language.settle(self.host, out)? {
                Some(tag) => LiteralRef::new_language_tagged_literal_unchecked(text, tag),
                None if self.host == Host::Html => LiteralRef::new_simple_literal(text),
                None => return Ok(None),
            },
        };
        Ok(Some(literal.into()))
    }

    fn state(
        &mut self,
        subject: &Node,
        predicate: &str,
        object: TermRef<'_>,
        out: &mut Output<'_>,
    ) -> Result {
        let Some(subject) = subject.settle(self.host, out)? else {
            return Ok(());
        };
        self.has_stated = true;
        let (predicate, graph) = (
            NamedNodeRef::new_unchecked(predicate),
            GraphNameRef::DefaultGraph,
        );
        out.quad(QuadRef::new(subject, predicate, object, graph))
    }
}
