//! Reads the manifests of the W3C's `rdf-tests` repository.

use std::path::PathBuf;

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{Graph, NamedNode, NamedOrBlankNodeRef, TermRef, Triple};

use crate::support::trig;
use crate::{folder, read};

/// Where the repository is published. A test's base IRI is its address there.
pub const SITE: &str = "https://w3c.github.io/rdf-tests/";
const MF: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";

/// Visits the entries of a manifest and of those that it includes.
pub fn for_each_entry(manifest: &str, visit: &mut dyn FnMut(&Graph, TermRef<'_>)) {
    let quads = trig(&read(&path(manifest)), manifest);
    let graph: Graph = quads.into_iter().map(Triple::from).collect();
    for included in members(&graph, "include") {
        for_each_entry(&iri(included), visit);
    }
    for entry in members(&graph, "entries") {
        visit(&graph, entry);
    }
}

/// The members of every list that is the value of an `mf:` property.
pub fn members<'g>(graph: &'g Graph, property: &str) -> Vec<TermRef<'g>> {
    let mut members = Vec::new();
    for triple in graph.triples_for_predicate(&mf(property)) {
        let mut list = triple.object;
        while list != rdf::NIL.into() {
            members.push(
                graph
                    .object_for_subject_predicate(node(list), rdf::FIRST)
                    .unwrap(),
            );
            list = graph
                .object_for_subject_predicate(node(list), rdf::REST)
                .unwrap();
        }
    }
    members
}

pub fn mf(name: &str) -> NamedNode {
    NamedNode::new(format!("{MF}{name}")).unwrap()
}

pub fn node(term: TermRef<'_>) -> NamedOrBlankNodeRef<'_> {
    match term {
        TermRef::NamedNode(node) => node.into(),
        TermRef::BlankNode(node) => node.into(),
        _ => panic!("{term} is no node"),
    }
}

pub fn iri(term: TermRef<'_>) -> String {
    let TermRef::NamedNode(node) = term else {
        panic!("{term} is no IRI")
    };
    node.as_str().into()
}

pub fn path(iri: &str) -> PathBuf {
    let relative = iri
        .strip_prefix(SITE)
        .unwrap_or_else(|| panic!("{iri} is outside the suite"));
    folder("RDFPUSH_W3C").join("rdf-tests").join(relative)
}
