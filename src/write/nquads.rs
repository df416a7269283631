//! Canonical N-Triples and N-Quads, as RDF 1.2 defines them.

use oxrdf::{QuadRef, TripleRef};

use super::pen::Pen;
use super::terms::{Parts, Suffix, Term, graph_name};

#[inline]
pub(super) fn write(pen: &mut Pen, quad: QuadRef<'_>) {
    triple(pen, quad.into());
    if let Some(graph) = graph_name(quad.graph_name) {
        pen.put(" ");
        term(pen, Term::new(graph));
    }
    pen.put(" .\n");
}

/// The recursion, here and in the other syntaxes, is as deep as oxrdf's own when it drops the term.
fn triple(pen: &mut Pen, triple: TripleRef<'_>) {
    let Parts {
        subject,
        predicate,
        object,
    } = Term::all(triple);
    term(pen, subject);
    pen.put_all([" <", predicate, "> "]);
    term(pen, object);
}

#[inline]
fn term(pen: &mut Pen, term: Term<'_>) {
    match term {
        Term::Iri(iri) => pen.put_all(["<", iri, ">"]),
        Term::Blank(label) => pen.put_all(["_:", label]),
        Term::Literal(literal) => {
            pen.put("\"");
            pen.put_string(literal.value());
            pen.put("\"");
            match Suffix::of(literal) {
                Suffix::None => {}
                Suffix::Datatype(datatype) => pen.put_all(["^^<", datatype.as_str(), ">"]),
                Suffix::Language(tag, direction) => language(pen, tag, direction),
            }
        }
        Term::Triple(inner) => {
            pen.put("<<( ");
            triple(pen, inner.as_ref());
            pen.put(" )>>");
        }
    }
}

#[inline]
pub(super) fn language(pen: &mut Pen, tag: &str, direction: Option<&str>) {
    pen.put("@");
    pen.put_language(tag);
    if let Some(direction) = direction {
        pen.put_all(["--", direction]);
    }
}
