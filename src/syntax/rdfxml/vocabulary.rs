//! The names that mean something to RDF/XML (sections 5.1, 6.1 and 7.2.2 to 7.2.7).

use crate::common::terms::iri;
pub(super) use crate::common::terms::syntax_names::RDF;
use crate::common::terms::syntax_names::{ITS, SyntaxName};
use crate::engine::xml::Name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Term {
    // Attributes that a tag may have once
    Id,
    About,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    Annotation,
    AnnotationNodeId,
    Version,
    Lang,
    Base,
    Dir,
    BagId,

    Rdf,
    Description,
    Li,
    /// `rdf:aboutEach` or `rdf:aboutEachPrefix`.
    AboutEach,
    /// The attribute `rdf:type`, whose value is an IRI.
    Type,
    /// In the RDF namespace, and not defined there.
    Unknown,
    Unqualified,
    /// Unqualified, and named like a syntax attribute. Dropping it would change the element's
    /// meaning.
    UnqualifiedSyntax,
    Declaration,
    Ignored,
    #[default]
    Ordinary,
}

impl Term {
    /// Whether a tag may have only one attribute of this kind.
    pub(super) fn is_single(self) -> bool {
        self as usize <= Self::BagId as usize
    }
}

/// A set of terms.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Terms(u32);

impl Terms {
    pub const PROPERTY_ATTRIBUTES: Self = Self::of(&[Term::Type, Term::Unknown, Term::Ordinary]);
    /// Attributes that are wrong everywhere, and that the element can do without.
    pub const STRAY: Self = Self::of(&[Term::Rdf, Term::Description, Term::Li, Term::Unqualified]);
    pub const SCOPE: Self = Self::of(&[Term::Version, Term::Lang, Term::Base, Term::Dir]);

    pub const fn of(terms: &[Term]) -> Self {
        match terms {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    #[inline]
    pub fn insert(&mut self, term: Term) {
        self.0 |= 1 << term as u32;
    }

    #[inline]
    pub fn has(self, term: Term) -> bool {
        self.0 & 1 << term as u32 != 0
    }

    #[inline]
    pub fn has_any(self, terms: Self) -> bool {
        self.0 & terms.0 != 0
    }

    #[inline]
    pub fn has_several(self, terms: Self) -> bool {
        let common = self.0 & terms.0;
        common & common.wrapping_sub(1) != 0
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Class {
    pub term: Term,
    /// The expanded name is an absolute IRI.
    pub is_iri: bool,
}

pub(super) fn classify(name: &Name<Class>) -> Class {
    let term = if name.is_attribute {
        attribute(name)
    } else {
        element(name)
    };
    Class {
        term,
        is_iri: iri::is_valid(&name.expanded),
    }
}

fn element(name: &Name<Class>) -> Term {
    match name.expanded.strip_prefix(RDF).map(rdf_term) {
        Some(Term::Annotation | Term::AnnotationNodeId | Term::Version) => Term::Unknown,
        Some(Term::Type) => Term::Ordinary,
        Some(term) => term,
        None if name.namespace().is_empty() => Term::Unqualified,
        None => Term::Ordinary,
    }
}

fn attribute(name: &Name<Class>) -> Term {
    let reserved = name
        .qname
        .get(..3)
        .is_some_and(|start| start.eq_ignore_ascii_case("xml"));
    match (name.namespace(), name.local()) {
        _ if name.is_declaration => Term::Declaration,
        (_, "lang") if name.prefix() == "xml" => Term::Lang,
        (_, "base") if name.prefix() == "xml" => Term::Base,
        _ if reserved => Term::Ignored,
        (ITS, "dir") => Term::Dir,
        (ITS, "version") => Term::Ignored,
        ("", local @ ("ID" | "about" | "resource" | "parseType" | "type")) => rdf_term(local),
        ("", local) if syntax_name_like(local).is_some() => Term::UnqualifiedSyntax,
        ("", _) => Term::Unqualified,
        _ => name
            .expanded
            .strip_prefix(RDF)
            .map_or(Term::Ordinary, rdf_term),
    }
}

/// The attribute of the syntax that has this local name, in any case.
pub(super) fn syntax_name_like(local: &str) -> Option<&'static str> {
    "rdf:ID rdf:about rdf:resource rdf:parseType rdf:nodeID rdf:datatype xml:lang xml:base rdf:aboutEach rdf:aboutEachPrefix"
        .split(' ')
        .find(|name| name["rdf:".len()..].eq_ignore_ascii_case(local))
}

impl From<SyntaxName> for Term {
    fn from(name: SyntaxName) -> Self {
        match name {
            SyntaxName::Rdf => Self::Rdf,
            SyntaxName::Id => Self::Id,
            SyntaxName::About => Self::About,
            SyntaxName::ParseType => Self::ParseType,
            SyntaxName::Resource => Self::Resource,
            SyntaxName::NodeId => Self::NodeId,
            SyntaxName::Datatype => Self::Datatype,
            SyntaxName::Description => Self::Description,
            SyntaxName::Li => Self::Li,
            SyntaxName::BagId => Self::BagId,
            SyntaxName::AboutEach => Self::AboutEach,
        }
    }
}

fn rdf_term(local: &str) -> Term {
    if let Some(name) = SyntaxName::parse(local) {
        return name.into();
    }
    let is_index = |n: &str| n.starts_with(|c| c != '0') && n.bytes().all(|b| b.is_ascii_digit());
    match local {
        "annotation" => Term::Annotation,
        "annotationNodeID" => Term::AnnotationNodeId,
        "version" => Term::Version,
        "type" => Term::Type,
        "Seq" | "Bag" | "Alt" | "Statement" | "Property" | "List" | "subject" | "predicate"
        | "object" | "value" | "first" | "rest" | "nil" | "reifies" | "XMLLiteral" | "HTML"
        | "JSON" | "langString" | "dirLangString" | "PlainLiteral" | "langRange"
        | "CompoundLiteral" | "language" | "direction" => Term::Ordinary,
        _ if local.strip_prefix('_').is_some_and(is_index) => Term::Ordinary,
        _ => Term::Unknown,
    }
}
