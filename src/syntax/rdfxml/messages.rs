//! Says why a token has no place, in RDF/XML's own terms. What was expected comes from the LALR
//! state, as in section 5 of Carroll's paper.

use super::mixups::EMBEDDED;
use super::token::{Attribute, Tag, Token};
use super::vocabulary::{Class, Term, Terms, syntax_name_like};
use crate::common::error::Excerpt;
use crate::common::output::Output;
use crate::engine::xml::{Ancestors, Name};
use crate::{Code, Error};

const ALTERNATE: &str = "node and property elements alternate";

/// What the grammar would have taken.
pub(super) struct Expected {
    node: bool,
    property: bool,
    text: bool,
    end: bool,
    pub another: bool,
    pub recovers: bool,
    after_text: bool,
    in_triple_term: bool,
}

impl Expected {
    pub fn new(takes: impl Fn(Token) -> bool, after_text: bool, in_triple_term: bool) -> Self {
        Self {
            node: takes(Token::NodeOnly),
            property: takes(Token::PropertyOnly),
            text: takes(Token::Text),
            end: takes(Token::End),
            another: takes(Token::Another),
            recovers: takes(Token::Dropped),
            after_text,
            in_triple_term,
        }
    }

    /// Whether white space here is mere layout.
    pub fn only_elements(&self) -> bool {
        (self.node || self.property) && !self.text
    }

    fn in_words(&self, parent: &str) -> String {
        let end = format!("</{}>", Excerpt(parent));
        let options = [
            (!self.end, "rdf:RDF"),
            (self.text, "text"),
            (self.node, "a node element"),
            (self.property, "a property element"),
            (self.end, &end),
        ];
        let words: Vec<_> = options
            .iter()
            .filter(|(takes, _)| *takes)
            .map(|(_, words)| *words)
            .collect();
        format!("expected {}", words.join(" or "))
    }

    /// The usual cause of a fault in the states where there is one.
    fn lesson(&self) -> &'static str {
        match self {
            Self {
                after_text: true, ..
            } => {
                ": text and elements do not mix, unless the property has rdf:parseType=\"Literal\""
            }
            Self {
                in_triple_term: true,
                ..
            } => ": rdf:parseType=\"Triple\" holds one node element",
            Self { another: true, .. } => {
                ": a property element holds either text or one node element"
            }
            Self {
                node: false,
                property: false,
                text: false,
                ..
            } => {
                ": a property element with rdf:resource, rdf:nodeID or property attributes must be empty"
            }
            Self {
                node: false,
                property: false,
                ..
            } => ": a literal holds only text, unless the property has rdf:parseType=\"Literal\"",
            _ => "",
        }
    }
}

pub(super) fn unexpected_text(
    ancestors: &Ancestors<'_, Class>,
    expected: &Expected,
    offset: u64,
    out: &mut Output<'_>,
) -> Error {
    let parent = ancestors.qname(0);
    let lesson = if expected.property {
        ": text belongs inside a property element"
    } else {
        expected.lesson()
    };
    let message = format!(
        "text is not allowed here in {}{lesson}; {}",
        Excerpt(parent),
        expected.in_words(parent)
    );
    let error = out.error(Code::UnexpectedText, offset, message);
    // A node directly in `rdf:RDF` has no property around it.
    if expected.property && ancestors.depth() > 2 {
        return error.with_hint(lacks_parse_type(parent, ancestors.qname(1)));
    }
    error
}

fn lacks_parse_type(element: &str, parent: &str) -> String {
    let (element, parent) = (Excerpt(element), Excerpt(parent));
    format!("if {element} is a property, {parent} may lack rdf:parseType=\"Resource\"")
}

/// Adds a hint to the fault of a start tag that would fit one level further out or in.
pub(super) fn suggest_cause(
    error: Error,
    tag: &Tag<'_>,
    expected: &Expected,
    out: &mut Output<'_>,
) -> Error {
    let ancestors = &tag.xml.ancestors;
    let (may_be_node, is_like_property) = match tag.token() {
        Token::Malformed | Token::Rdf => return error,
        Token::NodeOnly => (true, false),
        // By custom the names of properties start in lower case, and those of classes do not.
        Token::Bare | Token::Described => {
            (true, tag.xml.name.local().starts_with(char::is_lowercase))
        }
        _ => (false, true),
    };
    if expected.node && expected.text && !may_be_node {
        // The first child of a property is a property too.
        let hint = lacks_parse_type(&tag.xml.name.qname, ancestors.qname(0));
        return ancestors.suggest_unclosed(error, out).also_hint(hint);
    }
    let would_be_sibling = if expected.property {
        may_be_node
    } else {
        is_like_property || !expected.another
    };
    if would_be_sibling {
        return ancestors.suggest_unclosed(error, out);
    }
    error
}

pub(super) fn second_node(tag: &Tag<'_>, out: &mut Output<'_>) -> Error {
    let (parent, name) = (
        Excerpt(tag.xml.ancestors.qname(0)),
        Excerpt(&tag.xml.name.qname),
    );
    let message = format!(
        "the property element {parent} holds a second node element, {name}, and only one is allowed"
    );
    out.error(Code::MultipleNodes, tag.xml.offset, message)
}

pub(super) fn unexpected_element(
    tag: &Tag<'_>,
    expected: &Expected,
    out: &mut Output<'_>,
) -> Error {
    let (name, offset) = (Excerpt(&tag.xml.name.qname), tag.xml.offset);
    let parent = tag.xml.ancestors.qname(0);
    let in_words = expected.in_words(parent);
    if !expected.node && !expected.property {
        let message = format!(
            "{name} is not allowed here in {}{}; {in_words}",
            Excerpt(parent),
            expected.lesson()
        );
        return out.error(Code::UnexpectedElement, offset, message);
    }
    let role = if expected.node {
        "a node element"
    } else {
        "a property element"
    };
    let (code, message) = match tag.name() {
        Term::Unqualified if expected.text && !tag.attributes.has_any(Terms::SUBJECTS) => (
            Code::UnqualifiedName,
            format!(
                "the element {name} has no namespace; if it is markup in a literal, {} needs rdf:parseType=\"Literal\"",
                Excerpt(parent)
            ),
        ),
        Term::Unqualified => (
            Code::UnqualifiedName,
            format!("the element {name} has no namespace; {in_words}"),
        ),
        Term::BagId | Term::AboutEach => (Code::WithdrawnTerm, withdrawn(&tag.xml.name.qname)),
        Term::Ordinary | Term::Unknown => return misfit_attributes(tag, expected, role, out),
        Term::Description if expected.node => return misfit_attributes(tag, expected, role, out),
        Term::Li if expected.property => return misfit_attributes(tag, expected, role, out),
        Term::Description | Term::Li => (
            Code::UnexpectedElement,
            format!("{name} is not allowed as {role}: {ALTERNATE}; {in_words}"),
        ),
        _ => (
            Code::UnexpectedElement,
            format!("{name} is not allowed as {role}; {in_words}"),
        ),
    };
    let error = out.error(code, offset, message);
    if tag.name() == Term::Rdf && !out.options.embedded || parent.is_empty() {
        error.with_hint(EMBEDDED)
    } else {
        error
    }
}

fn misfit_attributes(
    tag: &Tag<'_>,
    expected: &Expected,
    role: &str,
    out: &mut Output<'_>,
) -> Error {
    if let Some(attribute) = tag.all(Terms::RUINOUS).next() {
        return stray_attribute(&attribute, out);
    }
    let name = Excerpt(&tag.xml.name.qname);
    let forbidden = if expected.node {
        Terms::NOT_ON_NODES
    } else {
        Terms::of(&[Term::About])
    };
    if let Some(attribute) = tag.all(forbidden).next() {
        let advice = match attribute.name.class.term {
            Term::Resource => "; a node is named with rdf:about",
            Term::About => "; a property's value is named with rdf:resource",
            _ => "",
        };
        let message = format!(
            "{} is not allowed on {name}, which is {role} here: {ALTERNATE}{advice}",
            Excerpt(&attribute.name.qname)
        );
        return out.error(Code::UnexpectedAttribute, attribute.offset, message);
    }
    let rivals = match tag.repeated {
        Some(term) => Terms::of(&[term]),
        None if expected.node => Terms::SUBJECTS,
        None if tag.attributes.has_several(Terms::ANNOTATIONS) => Terms::ANNOTATIONS,
        None => Terms::OBJECTS,
    };
    let mut rivals = tag.all(rivals).chain(tag.all(Terms::PROPERTY_ATTRIBUTES));
    let mut next = || rivals.next().map_or("", |attribute| &attribute.name.qname);
    let message = format!(
        "{name} is {role} here, and cannot have both {} and {}",
        Excerpt(next()),
        Excerpt(next())
    );
    out.error(Code::UnexpectedAttribute, tag.xml.offset, message)
}

/// An attribute that no element may have.
pub(super) fn stray_attribute(attribute: &Attribute<'_>, out: &mut Output<'_>) -> Error {
    let name = Excerpt(&attribute.name.qname);
    let (code, message) = match attribute.name.class.term {
        Term::BagId | Term::AboutEach => (Code::WithdrawnTerm, withdrawn(&attribute.name.qname)),
        Term::Unqualified | Term::UnqualifiedSyntax => {
            let advice = syntax_name_like(attribute.name.local()).map_or(
                ": give it a prefix, as a default namespace does not apply to attributes".into(),
                |meant| format!("; did you mean {meant}?"),
            );
            (
                Code::UnqualifiedName,
                format!("the attribute \"{name}\" has no namespace{advice}"),
            )
        }
        _ => (
            Code::UnexpectedAttribute,
            format!("{name} is not allowed as an attribute"),
        ),
    };
    out.error(code, attribute.offset, message)
}

fn withdrawn(qname: &str) -> String {
    format!("{} was withdrawn from RDF/XML in 2004", Excerpt(qname))
}

/// A name in the RDF namespace that RDF does not define.
pub(super) fn unknown_name(name: &Name<Class>) -> String {
    let advice = syntax_name_like(name.local())
        .or(name
            .local()
            .eq_ignore_ascii_case("Description")
            .then_some("rdf:Description"))
        .filter(|meant| meant.strip_prefix("rdf:") != Some(name.local()))
        .map_or(String::new(), |meant| format!("; did you mean {meant}?"));
    format!(
        "RDF does not define {}, so it is read as an ordinary name{advice}",
        Excerpt(&name.qname)
    )
}
