//! On real ontologies, a small edit gives a small difference, whatever the order and the labels.

use std::path::Path;

use rdfpush::Format;
use rdfpush::oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Quad, Term};

use crate::corpus::builder;
use crate::stability::{changes, pretty, text};
use crate::support::{Verdict, assert_all, run};
use crate::{files, folder, read};

/// Larger files take too long in a debug build.
const MAX_SIZE: u64 = if cfg!(debug_assertions) {
    500_000
} else {
    u64::MAX
};

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn three_added_statements_change_little() {
    let corpus = folder("RDFPUSH_CORPUS");
    let mut checks = Vec::new();
    for path in [files(&corpus.join("rdfxml")), files(&corpus.join("turtle"))].concat() {
        if path.metadata().unwrap().len() <= MAX_SIZE
            && let Some(quads) = ontology(&path)
        {
            checks.push((path.display().to_string(), check(&quads)));
        }
    }
    assert_all(checks);
}

/// The file's statements, if it is an ontology that has blank nodes.
fn ontology(path: &Path) -> Option<Vec<Quad>> {
    let quads = run(&builder(path).unwrap(), [&read(path)[..]]).quads;
    let header = Term::from(NamedNode::new("http://www.w3.org/2002/07/owl#Ontology").unwrap());
    let is_ontology = quads.iter().any(|quad| quad.object == header);
    let has_blank_nodes = quads.iter().any(|quad| quad.subject.is_blank_node());
    (is_ontology && has_blank_nodes).then_some(quads)
}

fn check(old: &[Quad]) -> Verdict {
    let mut new = disguise(old);
    let named: Vec<_> = old.iter().filter(|q| q.subject.is_named_node()).collect();
    for quarter in 1..=3 {
        new.push(Quad {
            object: Literal::from(format!("an addition, number {quarter}")).into(),
            ..named[named.len() * quarter / 4].clone()
        });
    }
    let found = changes(old, &new);
    if found.len() != 3 || !found.iter().all(|change| change.is_added()) {
        return Err(format!("there are {} changes", found.len()));
    }
    for format in [
        Format::Turtle,
        Format::RdfXml,
        #[cfg(feature = "jsonld")]
        Format::JsonLd,
    ] {
        let [old, new] = [old, &new].map(|quads| text(pretty(format), quads).unwrap());
        if old == new || !differ_by_fewer_lines(&old, &new, 40) {
            return Err(format!("too many lines of {format} change, or none"));
        }
    }
    Ok(())
}

/// Shuffles the statements, and gives their blank nodes other labels.
fn disguise(quads: &[Quad]) -> Vec<Quad> {
    let relabel = |node: &mut BlankNode| {
        let backwards: String = node.as_str().chars().rev().collect();
        *node = BlankNode::new_unchecked(format!("x{backwards}x"));
    };
    let mut keyed: Vec<_> = (0u64..).zip(quads.to_vec()).collect();
    keyed.sort_by_key(|(index, _)| index.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let mut quads: Vec<_> = keyed.into_iter().map(|(_, quad)| quad).collect();
    for quad in &mut quads {
        if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
            relabel(node);
        }
        if let Term::BlankNode(node) = &mut quad.object {
            relabel(node);
        }
    }
    quads
}

/// Whether fewer than `limit` removed and added lines turn one text into the other.
fn differ_by_fewer_lines(old: &str, new: &str, limit: usize) -> bool {
    let [old, new] = [old, new].map(|text| text.lines().collect::<Vec<_>>());
    // For each number of removals among the edits so far, how far into `old` they can lead.
    let mut reach = vec![0];
    for edits in 0..limit {
        for (removals, at) in reach.iter_mut().enumerate() {
            let in_new = |at: usize| at + edits - 2 * removals;
            while *at < old.len() && old.get(*at) == new.get(in_new(*at)) {
                *at += 1;
            }
            if *at >= old.len() && in_new(*at) >= new.len() {
                return true;
            }
        }
        let by_adding = reach.iter().copied().chain([0]);
        let by_removing = [0].into_iter().chain(reach.iter().map(|at| at + 1));
        reach = by_adding.zip(by_removing).map(|(a, b)| a.max(b)).collect();
    }
    false
}
