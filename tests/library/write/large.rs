//! Long chains, rings and lists. `RDFPUSH_LENGTH` asks for another length.

use std::{env, thread};

use rdfpush::Format;
use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{BlankNode, GraphName, Literal, NamedNode, Quad, QuadRef, Term};

use super::{pretty, text};
use crate::round_trip::reader;

/// Writes cells that each hold their number, from a small stack, and follows them in what is read back.
fn check(is_list: bool, is_ring: bool) {
    let length: usize = env::var("RDFPUSH_LENGTH").map_or(5000, |n| n.parse().unwrap());
    let link = if is_list { rdf::REST } else { rdf::VALUE };
    let cell = |n: usize| BlankNode::new_unchecked(format!("n{n}"));
    let graph = || GraphName::DefaultGraph;
    let head = NamedNode::new_unchecked("urn:head");
    let mut quads = vec![Quad::new(head.clone(), link, cell(0), graph())];
    for n in 0..length {
        let next: Term = if n + 1 == length && !is_ring {
            rdf::NIL.into()
        } else {
            cell((n + 1) % length).into()
        };
        quads.push(Quad::new(
            cell(n),
            rdf::FIRST,
            Literal::from(n.to_string()),
            graph(),
        ));
        quads.push(Quad::new(cell(n), link, next, graph()));
    }
    for &format in Format::ALL.iter().filter(|format| format.is_writable()) {
        if matches!(format.name(), "ntriples" | "nquads" | "trig" | "ndjsonld") {
            continue;
        }
        let written = thread::scope(|scope| {
            let small = thread::Builder::new().stack_size(256 << 10);
            let writer = small.spawn_scoped(scope, || text(pretty(format), &quads));
            writer.unwrap().join().unwrap()
        });
        let is_short = is_list && !is_ring && format != Format::RdfXml;
        assert_eq!(written.contains("first"), !is_short, "{format}");
        let (mut found, mut count) = (std::collections::HashMap::new(), 0);
        let mut parser = reader(format).build_with_sink(|quad: QuadRef<'_>| {
            let key = (
                Term::from(quad.subject.into_owned()),
                quad.predicate == link,
            );
            found.insert(key, quad.object.into_owned());
            count += 1;
        });
        parser.feed(written.as_bytes()).unwrap();
        parser.finish().unwrap();
        drop(parser);
        assert_eq!(count, quads.len(), "{format}");
        let first = &found[&(head.clone().into(), true)];
        let last = (0..length).fold(first, |at, n| {
            assert_eq!(
                found[&(at.clone(), false)],
                Literal::from(n.to_string()).into()
            );
            &found[&(at.clone(), true)]
        });
        assert_eq!(
            *last,
            if is_ring {
                first.clone()
            } else {
                rdf::NIL.into()
            }
        );
    }
}

#[test]
fn a_chain() {
    check(false, false);
}

#[test]
fn a_list() {
    check(true, false);
}

#[test]
fn a_ring() {
    check(true, true);
}
