//! Random datasets, rich in all that a writer nests, shortens or escapes.

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{
    BaseDirection, BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term, Triple,
};

use super::Choices;
use crate::round_trip::Sample;

const IRIS: &str = "EX/a EX/b EX/c EX/dir/doc EX/dir/doc#me EX/dir/ EX/dir/x EX/dir/x/y EX/dir/a:b \
    EX/dir/doc?q EX/dir/doc?q#f EX/dir/@id EX/dir/_:a EX/dir//x EX/dir/doc# EX/ EX/1 EX/1a EX/a. \
    EX/-a EX/a.b EX/é語 EX/caf%C3%A9 EX/%C3%A9e EX/?a=b&c EX/a'b EX/(a) EX/a/b#c EX///a urn:a:b \
    urn:p e:p owl:x xsd:y streaming:z ns1:p mailto:a@example.org RDF#nil RDF#type RDF#li RDF#List \
    RDF#Description RDF#_2 RDF#_10 OWL#Ontology OWL#Class http://schema.org/name \
    https://schema.org/name http://purl.org/dc/terms/title";
const NAMESPACES: &str = "EX/ EX/a EX/dir/ EX/dir/doc# EX/caf EX/caf%C3 EX/?a=b& urn: urn:a: e: \
    http: RDF# XSD# OWL# http://schema.org/ http://www.w3.org/XML/1998/namespace";
const NAMES: &[&str] = &[
    "",
    "e",
    "a",
    "urn",
    "http",
    "rdf",
    "owl",
    "xsd",
    "schema",
    "ns1",
    "its",
    "xml",
    "_",
    "_ns",
    "a.",
    "é",
    "true",
    "graph",
    "streaming",
];
const BASES: &[&str] = &[
    "http://example.org/dir/doc",
    "http://example.org/dir/",
    "http://example.org/dir/doc?q",
    "http://example.org/dir/doc#me",
    "http://example.org/dir/x/../doc",
    "http://example.org",
    "urn:a:b",
];
const FRAGMENTS: &[&str] = &[
    "a",
    "\n",
    "\"",
    "\"\"\"",
    "\\",
    " ",
    "\r",
    "\t",
    "'",
    "&",
    "<",
    "]]>",
    "é😀",
    "\u{85}",
    "\u{2028}",
    "\u{7F}",
    "\0",
    "\u{FFFF}",
    "@id",
    "a text that fills a good part of a line",
];
const NUMBERS: &str = "1 -1 01 +1 -0 1. .1 1.0 -0.0 1.e1 1e1 1.5E-3 1E+1 INF true TRUE";
const DATATYPES: &str = "XSD#integer XSD#decimal XSD#double XSD#boolean RDF#JSON RDF#XMLLiteral";
const LABELS: &[&str] = &["a", "b1", "b2", "1", "_1", "x.y"];

pub fn sample(choices: &mut Choices<'_>) -> Sample {
    let prefixes = (0..choices.below(6))
        .map(|_| (choices.pick(NAMES).into(), word(choices, NAMESPACES)))
        .collect();
    let base = choices.one_in(3).then(|| choices.pick(BASES));
    let mut maker = Maker {
        has_graphs: choices.one_in(3),
        choices,
        quads: Vec::new(),
        graph: GraphName::DefaultGraph,
        fresh: 0,
    };
    for _ in 0..=maker.choices.below(10) {
        maker.step();
    }
    let mut quads = maker.quads;
    for _ in 0..choices.below(8) {
        let [a, b] = [(); 2].map(|()| choices.below(quads.len()));
        quads.swap(a, b);
    }
    Sample {
        quads,
        prefixes,
        base,
    }
}

fn word(choices: &mut Choices<'_>, words: &str) -> String {
    choices
        .pick(&words.split_whitespace().collect::<Vec<_>>())
        .replace("EX/", "http://example.org/")
        .replace("RDF#", "http://www.w3.org/1999/02/22-rdf-syntax-ns#")
        .replace("XSD#", "http://www.w3.org/2001/XMLSchema#")
        .replace("OWL#", "http://www.w3.org/2002/07/owl#")
}

struct Maker<'m, 'c> {
    choices: &'m mut Choices<'c>,
    quads: Vec<Quad>,
    has_graphs: bool,
    graph: GraphName,
    fresh: usize,
}

impl Maker<'_, '_> {
    fn step(&mut self) {
        if self.has_graphs && self.choices.one_in(2) {
            self.graph = if self.choices.one_in(3) {
                GraphName::DefaultGraph
            } else {
                self.node().into()
            };
        }
        match (self.choices.below(8), self.earlier()) {
            (4..7, Some(triple)) => self.reify(triple),
            (7, Some(triple)) => self.quads.push(triple.in_graph(self.graph.clone())),
            _ => {
                let subject = self.node();
                self.describe(&subject, 3);
            }
        }
    }

    fn add(&mut self, subject: &NamedOrBlankNode, predicate: impl Into<NamedNode>, object: Term) {
        let graph = self.graph.clone();
        self.quads
            .push(Quad::new(subject.clone(), predicate, object, graph));
    }

    fn earlier(&mut self) -> Option<Triple> {
        let index = self.choices.below(self.quads.len().max(1));
        self.quads.get(index).cloned().map(Triple::from)
    }

    fn reify(&mut self, triple: Triple) {
        for _ in 0..=self.choices.below(3) {
            let reifier = if self.choices.one_in(2) {
                self.node()
            } else {
                self.fresh()
            };
            self.add(&reifier, rdf::REIFIES, triple.clone().into());
            if self.choices.one_in(2) {
                self.describe(&reifier, 1);
            }
        }
    }

    fn describe(&mut self, subject: &NamedOrBlankNode, depth: u8) {
        for _ in 0..=self.choices.below(2) {
            let (predicate, object) = (self.predicate(), self.object(depth));
            self.add(subject, predicate, object);
        }
    }

    fn iri(&mut self, words: &str) -> NamedNode {
        NamedNode::new(word(self.choices, words)).unwrap()
    }

    fn predicate(&mut self) -> NamedNode {
        match self.choices.below(8) {
            0..5 => self.iri("EX/p EX/p EX/q RDF#type"),
            5 => self.iri("RDF#first RDF#rest RDF#reifies"),
            _ => self.iri(IRIS),
        }
    }

    fn fresh(&mut self) -> NamedOrBlankNode {
        self.fresh += 1;
        BlankNode::new_unchecked(format!("n{}", self.fresh)).into()
    }

    /// An earlier subject makes a shared node, a cycle or a list that is not sound.
    fn node(&mut self) -> NamedOrBlankNode {
        match (self.choices.below(6), self.earlier()) {
            (0, _) => self.iri("EX/a EX/b").into(),
            (1 | 2, _) => self.iri(IRIS).into(),
            (3, Some(triple)) => triple.subject,
            _ => BlankNode::new_unchecked(self.choices.pick(LABELS)).into(),
        }
    }

    fn object(&mut self, depth: u8) -> Term {
        match self.choices.below(if depth == 0 { 6 } else { 11 }) {
            0..3 => self.node().into(),
            3 | 4 => self.literal().into(),
            5 => self.fresh().into(),
            6 | 7 => {
                let node = self.fresh();
                self.describe(&node, depth - 1);
                node.into()
            }
            8 | 9 => self.list(depth - 1),
            _ => Triple::new(self.node(), self.predicate(), self.object(depth - 1)).into(),
        }
    }

    fn list(&mut self, depth: u8) -> Term {
        let mut rest = if self.choices.one_in(8) {
            self.object(0)
        } else {
            rdf::NIL.into()
        };
        for _ in 0..self.choices.below(4) {
            let cell = if self.choices.one_in(12) {
                self.node()
            } else {
                self.fresh()
            };
            if !self.choices.one_in(16) {
                let item = self.object(depth);
                self.add(&cell, rdf::FIRST, item);
            }
            self.add(&cell, rdf::REST, rest);
            rest = cell.into();
        }
        rest
    }

    fn literal(&mut self) -> Literal {
        let text: String = (0..self.choices.below(5))
            .map(|_| self.choices.pick(FRAGMENTS))
            .collect();
        match self.choices.below(6) {
            0 | 1 => text.into(),
            2 => Literal::new_language_tagged_literal(text, "en-GB").unwrap(),
            3 => {
                let direction = self.choices.pick(&[BaseDirection::Ltr, BaseDirection::Rtl]);
                Literal::new_directional_language_tagged_literal(text, "ar", direction).unwrap()
            }
            4 => Literal::new_typed_literal(text, self.iri(IRIS)),
            _ => Literal::new_typed_literal(word(self.choices, NUMBERS), self.iri(DATATYPES)),
        }
    }
}
