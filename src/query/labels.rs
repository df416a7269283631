//! Keeps the blank nodes of the data apart from those that a query makes.

use oxrdf::{
    BlankNode, GraphName, GraphNameRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, QuadRef, Term,
    TermRef,
};

/// A new node's label is this and a number, or for BNODE a letter and a number. A label in the
/// data that starts so gets it once more.
pub(super) const PREFIX: &str = "q_";

/// The statement with other labels, if it has one that a new node could get.
#[inline]
pub(super) fn relabel_clashes(quad: QuadRef<'_>) -> Option<Quad> {
    let is_taken = |label: &str| label.starts_with(PREFIX);
    let subject_is_taken =
        |s| matches!(s, NamedOrBlankNodeRef::BlankNode(node) if is_taken(node.as_str()));
    let mut clashes = subject_is_taken(quad.subject)
        || matches!(quad.graph_name, GraphNameRef::BlankNode(node) if is_taken(node.as_str()));
    let mut object = quad.object;
    while let TermRef::Triple(triple) = object {
        clashes |= subject_is_taken(triple.subject.as_ref());
        object = triple.object.as_ref();
    }
    clashes |= matches!(object, TermRef::BlankNode(node) if is_taken(node.as_str()));
    clashes.then(|| relabelled(quad.into_owned()))
}

#[cold]
fn relabelled(mut quad: Quad) -> Quad {
    let relabel = |node: &mut BlankNode| {
        if node.as_str().starts_with(PREFIX) {
            *node = BlankNode::new_unchecked([PREFIX, node.as_str()].concat());
        }
    };
    if let GraphName::BlankNode(node) = &mut quad.graph_name {
        relabel(node);
    }
    let (mut subject, mut object) = (&mut quad.subject, &mut quad.object);
    loop {
        if let NamedOrBlankNode::BlankNode(node) = subject {
            relabel(node);
        }
        match object {
            Term::Triple(triple) => {
                subject = &mut triple.subject;
                object = &mut triple.object;
            }
            Term::BlankNode(node) => {
                relabel(node);
                break;
            }
            _ => break,
        }
    }
    quad
}
