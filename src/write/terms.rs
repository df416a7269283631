//! Terms as the writers see them, whichever features this build and oxrdf's have.

use oxrdf::vocab::xsd;
use oxrdf::{GraphNameRef, LiteralRef, NamedNodeRef, TermRef, TripleRef};

#[derive(Clone, Copy)]
pub(super) enum Term<'a> {
    Iri(&'a str),
    Blank(&'a str),
    Literal(LiteralRef<'a>),
    /// Without the feature `rdf-12`, it is refused before it gets this far.
    #[cfg_attr(not(feature = "rdf-12"), expect(dead_code))]
    Triple(&'a oxrdf::Triple),
}

impl<'a> Term<'a> {
    #[inline]
    pub fn new(term: impl Into<TermRef<'a>>) -> Self {
        match term.into() {
            TermRef::NamedNode(node) => Self::Iri(node.as_str()),
            TermRef::BlankNode(node) => Self::Blank(node.as_str()),
            TermRef::Literal(literal) => Self::Literal(literal),
            #[cfg(feature = "rdf-12")]
            TermRef::Triple(triple) => Self::Triple(triple),
            #[cfg(not(feature = "rdf-12"))]
            #[allow(unreachable_patterns)]
            _ => unreachable!("a writer refuses triple terms first"),
        }
    }

    #[inline]
    pub fn all(triple: impl Into<TripleRef<'a>>) -> Parts<'a> {
        let triple = triple.into();
        Parts {
            subject: Self::new(triple.subject),
            predicate: triple.predicate.as_str(),
            object: Self::new(triple.object),
        }
    }
}

/// The terms of a statement or a triple term.
pub(super) struct Parts<'a> {
    pub subject: Term<'a>,
    pub predicate: &'a str,
    pub object: Term<'a>,
}

#[inline]
pub(super) fn graph_name(name: GraphNameRef<'_>) -> Option<TermRef<'_>> {
    match name {
        GraphNameRef::NamedNode(node) => Some(node.into()),
        GraphNameRef::BlankNode(node) => Some(node.into()),
        GraphNameRef::DefaultGraph => None,
    }
}

/// What follows a literal's text.
pub(super) enum Suffix<'a> {
    None,
    Datatype(NamedNodeRef<'a>),
    /// With any base direction.
    Language(&'a str, Option<&'static str>),
}

impl<'a> Suffix<'a> {
    #[inline]
    pub fn of(literal: LiteralRef<'a>) -> Self {
        #[cfg(feature = "rdf-12")]
        let direction = literal.direction().map(|direction| match direction {
            oxrdf::BaseDirection::Ltr => "ltr",
            oxrdf::BaseDirection::Rtl => "rtl",
        });
        #[cfg(not(feature = "rdf-12"))]
        let direction = None;
        match literal.language() {
            Some(tag) => Self::Language(tag, direction),
            None if literal.datatype() == xsd::STRING => Self::None,
            None => Self::Datatype(literal.datatype()),
        }
    }
}

/// Another crate may have turned on oxrdf's RDF 1.2, which this build then cannot look into.
#[inline]
pub(super) fn is_beyond_this_build(object: TermRef<'_>) -> bool {
    !cfg!(feature = "rdf-12")
        && match object {
            TermRef::Literal(literal) => {
                literal.language().is_some() && literal.datatype() != oxrdf::vocab::rdf::LANG_STRING
            }
            _ => !object.is_named_node() && !object.is_blank_node(),
        }
}

/// A subject or graph of the statement before.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Last {
    text: String,
    /// `None` if there is none, as for the default graph.
    is_blank: Option<bool>,
}

impl Last {
    #[inline]
    fn parts(term: Option<Term<'_>>) -> (Option<bool>, &str) {
        match term {
            Some(Term::Iri(text)) => (Some(false), text),
            Some(Term::Blank(text)) => (Some(true), text),
            _ => (None, ""),
        }
    }

    #[inline]
    pub fn is<'t>(&self, term: impl Into<Option<Term<'t>>>) -> bool {
        let (is_blank, text) = Self::parts(term.into());
        self.is_blank == is_blank && (is_blank.is_none() || self.text == text)
    }

    #[inline]
    pub fn set<'t>(&mut self, term: impl Into<Option<Term<'t>>>) {
        let (is_blank, text) = Self::parts(term.into());
        self.is_blank = is_blank;
        self.text.clear();
        if is_blank.is_some() {
            self.text.push_str(text);
        }
    }

    pub fn is_some(&self) -> bool {
        self.is_blank.is_some()
    }
}
