//! The grammar's terminals, and how a start tag becomes one.

use super::vocabulary::{Class, Term, Terms};
use crate::engine::xml;

pub(super) type Attribute<'a> = xml::Attribute<'a, Class>;

/// The grammar file says what each one stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Bare,
    Described,
    NodeOnly,
    PropertyOnly,
    Resource,
    Datatype,
    ParseLiteral,
    ParseResource,
    ParseCollection,
    ParseTriple,
    ParseStatements,
    ParseOther,
    Rdf,
    Foreign,
    Text,
    Literal,
    End,
    Dropped,
    Another,
    /// A start tag that fits no production. The grammar has no terminal for it.
    Malformed,
}

/// A start tag with the kinds of its attributes.
pub(super) struct Tag<'a> {
    pub xml: &'a xml::StartTag<'a, Class>,
    pub attributes: Terms,
    /// One of the syntax's attributes was given twice, as in `about` and `rdf:about`.
    pub repeated: Option<Term>,
    /// The kind of the first attribute, which is mostly the only one.
    first: Term,
}

impl Terms {
    /// A node element takes at most one of these.
    pub(super) const SUBJECTS: Self = Self::of(&[Term::Id, Term::About, Term::NodeId]);
    /// A property element takes at most one of these.
    pub(super) const OBJECTS: Self = Self::of(&[
        Term::Resource,
        Term::NodeId,
        Term::Datatype,
        Term::ParseType,
    ]);
    /// And at most one of these.
    pub(super) const ANNOTATIONS: Self = Self::of(&[Term::Annotation, Term::AnnotationNodeId]);
    pub(super) const NOT_ON_NODES: Self = Self::of(&[
        Term::Resource,
        Term::Datatype,
        Term::ParseType,
        Term::Annotation,
        Term::AnnotationNodeId,
    ]);
    /// Attributes that are wrong everywhere, and take the element with them.
    pub(super) const RUINOUS: Self = Self::of(&[Term::AboutEach, Term::UnqualifiedSyntax]);
}

impl<'a> Tag<'a> {
    #[inline]
    pub fn new(xml: &'a xml::StartTag<'a, Class>) -> Self {
        let mut tag = Self {
            xml,
            attributes: Terms::default(),
            repeated: None,
            first: Term::Ignored,
        };
        let mut names = xml.attribute_names();
        if let Some(first) = names.next() {
            tag.first = first.class.term;
            tag.attributes.insert(tag.first);
        }
        for name in names {
            let term = name.class.term;
            if tag.attributes.has(term) && term.is_single() {
                tag.repeated = Some(term);
            }
            tag.attributes.insert(term);
        }
        tag
    }

    #[inline]
    pub fn name(&self) -> Term {
        self.xml.name.class.term
    }

    /// The attribute of a kind that a tag may have once.
    #[inline(always)]
    pub fn get(&self, term: Term) -> Option<Attribute<'a>> {
        if !self.attributes.has(term) {
            return None;
        }
        if self.first == term {
            return Some(self.xml.attribute(0));
        }
        self.find(term)
    }

    #[inline(never)]
    fn find(&self, term: Term) -> Option<Attribute<'a>> {
        let index = self
            .xml
            .attribute_names()
            .position(|name| name.class.term == term)?;
        Some(self.xml.attribute(index))
    }

    /// The attributes that are among `terms`, in document order.
    pub fn all(&self, terms: Terms) -> impl Iterator<Item = Attribute<'a>> + use<'a> {
        self.xml
            .attributes()
            .filter(move |attribute| terms.has(attribute.name.class.term))
    }

    #[inline]
    pub fn token(&self) -> Token {
        const NONE: Terms = Terms::of(&[]);
        const LANG: Terms = Terms::of(&[Term::Lang]);
        const RESOURCE: Terms = Terms::of(&[Term::Resource]);
        const DATATYPE: Terms = Terms::of(&[Term::Datatype]);
        const ABOUT: Terms = Terms::of(&[Term::About]);
        // These are nearly all tags, and the full rules would give the same.
        match (self.name(), self.attributes) {
            _ if self.repeated.is_some() => self.token_by_rules(),
            (Term::Ordinary, NONE | LANG) => Token::Bare,
            (Term::Ordinary, RESOURCE) => Token::Resource,
            (Term::Ordinary, DATATYPE) => Token::Datatype,
            (Term::Ordinary | Term::Description, ABOUT) => Token::NodeOnly,
            _ => self.token_by_rules(),
        }
    }

    #[inline(never)]
    fn token_by_rules(&self) -> Token {
        let (node_name, property_name) = match self.name() {
            Term::Rdf => return Token::Rdf,
            _ if self.repeated.is_some() || self.attributes.has_any(Terms::RUINOUS) => {
                return Token::Malformed;
            }
            Term::Ordinary | Term::Unknown => (true, true),
            Term::Description => (true, false),
            Term::Li => (false, true),
            _ => return Token::Malformed,
        };
        let as_node = node_name
            && !self.attributes.has_any(Terms::NOT_ON_NODES)
            && !self.attributes.has_several(Terms::SUBJECTS);
        match (
            as_node,
            if property_name {
                self.as_property()
            } else {
                None
            },
        ) {
            (true, Some(Token::PropertyOnly)) => Token::Bare,
            (true, Some(_)) => Token::Described,
            (true, None) => Token::NodeOnly,
            (false, token) => token.unwrap_or(Token::Malformed),
        }
    }

    #[inline]
    fn as_property(&self) -> Option<Token> {
        let has = self.attributes;
        let described = has.has_any(Terms::PROPERTY_ATTRIBUTES);
        if has.has(Term::About)
            || has.has_several(Terms::OBJECTS)
            || has.has_several(Terms::ANNOTATIONS)
        {
            return None;
        }
        if let Some(parse_type) = self.get(Term::ParseType) {
            return (!described).then_some(match parse_type.value {
                "Literal" => Token::ParseLiteral,
                "Resource" => Token::ParseResource,
                "Collection" => Token::ParseCollection,
                "Triple" => Token::ParseTriple,
                "Statements" => Token::ParseStatements,
                _ => Token::ParseOther,
            });
        }
        if has.has(Term::Datatype) {
            return (!described).then_some(Token::Datatype);
        }
        Some(if described || has.has_any(Terms::OBJECTS) {
            Token::Resource
        } else {
            Token::PropertyOnly
        })
    }
}
