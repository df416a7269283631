//! RDF/XML. The prefixes that precede the first statement are declared on the root.

use std::io;

use oxrdfio::RdfFormat;
use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{
    BlankNode, GraphNameRef, NamedOrBlankNode, QuadRef, Term, TermRef, Triple, TripleRef,
};

use super::names::{is_name_char, is_name_start};
use super::prefixes::Prefix;
use super::section::Section;
use super::{Syntax, excerpt};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// As elements, these names in the RDF namespace are forbidden or mean something else.
const SYNTAX_NAMES: &[&str] = &[
    "RDF",
    "ID",
    "about",
    "parseType",
    "resource",
    "nodeID",
    "datatype",
    "Description",
    "li",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
];

#[derive(Default)]
pub struct RdfXml {
    section: Option<Section>,
}

/// The serializer itself leaves out `rdf` and `its`, which it binds as it needs them.
fn open(prefixes: &[Prefix]) -> io::Result<Section> {
    let usable = prefixes.iter().filter(|Prefix { name, iri }| {
        !name.to_ascii_lowercase().starts_with("xml") && may_be_declared(iri)
    });
    Section::new(RdfFormat::RdfXml, usable)
}

impl Syntax for RdfXml {
    fn obstacle(&self, quad: QuadRef<'_>) -> Option<String> {
        obstacle(quad.into())
    }

    fn write(
        &mut self,
        quad: QuadRef<'_>,
        prefixes: &[Prefix],
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        let section = match &mut self.section {
            Some(section) => section,
            none => none.insert(open(prefixes)?),
        };
        let relabelled = has_odd_label(quad.into()).then(|| relabel(TripleRef::from(quad).into()));
        let quad = (relabelled.as_ref()).map_or(quad, |triple| {
            triple.as_ref().in_graph(GraphNameRef::DefaultGraph)
        });
        if quad.predicate == rdf::TYPE
            && matches!(quad.object, TermRef::NamedNode(class) if !is_element(class.as_str()))
        {
            // The serializer would name a new node element after this class. A decoy makes it
            // open an rdf:Description instead, and the decoy's own line is taken back.
            let decoy = QuadRef::new(quad.subject, rdf::VALUE, rdf::NIL, quad.graph_name);
            section.write(decoy, out)?;
            out.truncate(memchr::memrchr(b'\n', out).unwrap_or(out.len()));
        }
        let start = out.len();
        section.write(quad, out)?;
        escape_carriage_returns(out, start);
        Ok(())
    }

    fn finish(&mut self, prefixes: &[Prefix], out: &mut Vec<u8>) -> io::Result<()> {
        let section = self.section.take().map_or_else(|| open(prefixes), Ok)?;
        section.finish(out)?;
        out.push(b'\n');
        Ok(())
    }
}

/// The XML serializers leave a literal's CR as it is, and it would be read back as a line feed.
fn escape_carriage_returns(xml: &mut Vec<u8>, start: usize) {
    if let Some(first) = memchr::memchr(b'\r', &xml[start..]) {
        for byte in xml.split_off(start + first) {
            match byte {
                b'\r' => xml.extend_from_slice(b"&#13;"),
                _ => xml.push(byte),
            }
        }
    }
}

/// The recursion, here and below, is bounded by the parser's limit on the depth of triple terms.
fn obstacle(triple: TripleRef<'_>) -> Option<String> {
    let predicate = triple.predicate.as_str();
    if !is_element(predicate) {
        let cause = match split(predicate) {
            (_, "") => "does not end in an XML name",
            _ => "has a reserved name",
        };
        let predicate = excerpt(predicate);
        return Some(format!("the predicate <{predicate}>, which {cause}"));
    }
    [
        triple.subject.into(),
        triple.predicate.into(),
        triple.object,
    ]
    .into_iter()
    .find_map(|term: TermRef<'_>| match term {
        TermRef::NamedNode(node) => forbidden_character(node.as_str()),
        TermRef::BlankNode(_) => None,
        TermRef::Literal(literal) => forbidden_character(literal.value())
            .or_else(|| forbidden_character(literal.datatype().as_str())),
        TermRef::Triple(inner) => obstacle(inner.as_ref()),
    })
}

pub fn first_forbidden_in_xml(text: &str) -> Option<char> {
    text.chars().find(|c| {
        matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
    })
}

fn forbidden_character(text: &str) -> Option<String> {
    let found = first_forbidden_in_xml(text)?;
    let code = u32::from(found);
    Some(format!("the character U+{code:04X}, which XML forbids"))
}

/// The namespace and the longest local name, as the serializer cuts them.
fn split(iri: &str) -> (&str, &str) {
    let tail = &iri[iri.trim_end_matches(is_name_char).len()..];
    let local = tail.trim_start_matches(|c| !is_name_start(c));
    iri.split_at(iri.len() - local.len())
}

/// Whether an element can stand for this predicate or class.
fn is_element(iri: &str) -> bool {
    match split(iri) {
        (_, "") => false,
        (RDF, local) => !SYNTAX_NAMES.contains(&local),
        (namespace, _) => may_be_declared(namespace),
    }
}

/// XML reserves two namespaces, and RDF/XML forbids those that extend its own.
fn may_be_declared(namespace: &str) -> bool {
    namespace == RDF || !(namespace.starts_with(RDF) || namespace == XML || namespace == XMLNS)
}

/// An XML name cannot start with a digit, so `1` is written `_1`. To make way, `_1` is `__1`.
fn is_odd(label: &str) -> bool {
    let rest = label.trim_start_matches('_');
    rest.starts_with(|c: char| c.is_ascii_digit())
}

fn has_odd_label(triple: TripleRef<'_>) -> bool {
    let mut terms = [triple.subject.into(), triple.object].into_iter();
    terms.any(|term| match term {
        TermRef::BlankNode(node) => is_odd(node.as_str()),
        TermRef::Triple(inner) => has_odd_label(inner.as_ref()),
        _ => false,
    })
}

fn relabel(mut triple: Triple) -> Triple {
    let rename = |node: &mut BlankNode| {
        if is_odd(node.as_str()) {
            *node = BlankNode::new_unchecked(format!("_{}", node.as_str()));
        }
    };
    let mut current = &mut triple;
    loop {
        if let NamedOrBlankNode::BlankNode(node) = &mut current.subject {
            rename(node);
        }
        match &mut current.object {
            Term::Triple(inner) => current = inner,
            Term::BlankNode(node) => break rename(node),
            _ => break,
        }
    }
    triple
}
