//! Makes a random graph, and writes it in randomly chosen RDF/XML. [`turtle`] has the Turtle family.
//!
//! Every choice is read from a string of bytes, and zeros give the plainest result. So proptest
//! can shrink a failure, and a fuzz target can steer it. It uses nothing outside
//! this folder, so one `#[path]` includes it.

#[cfg(feature = "graph")]
pub mod alike;
pub mod dataset;
mod graph;
#[cfg(feature = "jsonld")]
pub mod jsonld;
#[allow(dead_code, reason = "only a build with threads splits documents")]
pub mod long;
mod printer;
pub mod turtle;
mod writer;

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{NamedNode, NamedOrBlankNode, Triple};

/// The base IRI that a generated document must be parsed with.
pub const BASE: &str = "http://example.org/dir/doc";

const NAMESPACES: [(&str, &str); 4] = [
    ("ex", "http://example.org/ns#"),
    ("é", "urn:example:a?b&c="),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("its", "http://www.w3.org/2005/11/its"),
];
const BASES: &[&str] = &[
    BASE,
    "http://example.org/dir/sub/",
    "http://example.org/other",
];
const LANGUAGES: &[&str] = &["", "en", "de-ch"];
/// A canonical XML literal, and another way to write it.
const XML_LITERALS: &[(&str, &str)] = &[
    ("", "<![CDATA[]]>"),
    ("a &lt; b<!--c-->", "a <![CDATA[<]]> &#98;<!--c-->"),
    (
        r#"<i xmlns="urn:h" a="1" b="2"></i> "#,
        "<i b='2' xmlns:u='urn:u' a='1' xmlns='urn:h'/> ",
    ),
];

/// A source of choices. Once its bytes run out, it always makes the first one.
pub struct Choices<'a>(std::slice::Iter<'a, u8>);

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes.iter())
    }

    fn below(&mut self, bound: usize) -> usize {
        let width = if bound > 256 { 2 } else { 1 };
        self.0
            .by_ref()
            .take(width)
            .fold(0, |n, &byte| n << 8 | usize::from(byte))
            % bound
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// A graph, and a document that holds it.
pub fn generate(choices: &mut Choices<'_>) -> (Vec<Triple>, Vec<u8>) {
    let graph = graph::graph(choices);
    let root = writer::write(&graph, choices);
    (graph, printer::print(&root, choices))
}

/// Makes a few random edits, of the kinds that reach the parser's error paths.
pub fn damage(document: &mut Vec<u8>, choices: &mut Choices<'_>) {
    const BYTES: &[&[u8]] = &[
        b"<",
        b">",
        b"&",
        b"'",
        b"\"",
        b" ",
        b"\r",
        b"\0",
        b"\xFF",
        b"\xC3",
        b"]]>",
        b"--",
        b":",
        b"<!--",
        b"<?",
        b"\xEF\xBF\xBE",
        b"\xEF\xBB\xBF",
    ];
    const AFTER_A_TAG: &[&[u8]] = &[
        b"text",
        b"<ex:T/>",
        b"<a/>",
        b"<rdf:li/>",
        b"<rdf:RDF/>",
        b"&e;",
        b"<?xml version='1.0'?>",
        b"<ex:T rdf:about='a b'><ex:p/></ex:T>",
        b"<ex:p xml:lang='e_n' rdf:ID='1'>v</ex:p>",
        b"<ex:p a='1' rdf:bagID='b' rdf:resource='o'> </ex:p>",
    ];
    for _ in 0..=choices.below(3) {
        let at = choices.below(document.len() + 1);
        let rest = &document[at..];
        let tag_end = rest
            .iter()
            .position(|&byte| byte == b'>')
            .map_or(at, |i| at + i + 1);
        let (range, new) = match choices.below(8) {
            0 => (at..at + rest.len().min(1 + choices.below(8)), Vec::new()),
            1 => (at..document.len(), Vec::new()),
            2 => (document.len()..document.len(), document.clone()),
            3 | 4 => (at..at, choices.pick(BYTES).to_vec()),
            _ => (tag_end..tag_end, choices.pick(AFTER_A_TAG).to_vec()),
        };
        document.splice(range, new);
    }
}

pub fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    let bytes = if big_endian {
        u16::to_be_bytes
    } else {
        u16::to_le_bytes
    };
    text.encode_utf16().flat_map(bytes).collect()
}

fn reification(statement: &NamedOrBlankNode, triple: &Triple) -> [Triple; 4] {
    [
        Triple::new(statement.clone(), rdf::TYPE, rdf::STATEMENT),
        Triple::new(statement.clone(), rdf::SUBJECT, triple.subject.clone()),
        Triple::new(statement.clone(), rdf::PREDICATE, triple.predicate.clone()),
        Triple::new(statement.clone(), rdf::OBJECT, triple.object.clone()),
    ]
}

fn iri(iri: String) -> NamedNode {
    NamedNode::new_unchecked(iri)
}

fn rdf_name(local: &str) -> NamedNode {
    iri(NAMESPACES[2].1.to_owned() + local)
}

struct Element {
    name: NamedNode,
    /// Each name is an IRI, or begins with `xml`.
    attributes: Vec<(String, String)>,
    content: Content,
}

enum Content {
    Text(String),
    Markup(&'static str),
    Elements(Vec<Element>),
}

impl Element {
    fn new(name: NamedNode) -> Self {
        Self {
            name,
            attributes: Vec::new(),
            content: Content::Text(String::new()),
        }
    }

    fn set(&mut self, name: &str, value: impl Into<String>) {
        self.attributes.retain(|(own, _)| own != name);
        self.attributes.push((name.into(), value.into()));
    }

    fn set_rdf(&mut self, local: &str, value: impl Into<String>) {
        self.set(rdf_name(local).as_str(), value);
    }
}
