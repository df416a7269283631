//! An object, as it waits to be stated.

use crate::common::terms::literal::Kind;
use crate::common::terms::{Node, Span};

/// An object.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Node(Node),
    Literal(Span, Kind),
    /// An index into the state's triple terms.
    Triple(u32),
    Skipped,
}

impl Value {
    #[inline]
    pub(super) fn node(self) -> Option<Node> {
        match self {
            Self::Node(node) => Some(node),
            _ => None,
        }
    }
}

impl From<Option<Node>> for Value {
    #[inline]
    fn from(node: Option<Node>) -> Self {
        node.map_or(Self::Skipped, Self::Node)
    }
}

impl From<Option<Span>> for Value {
    #[inline]
    fn from(iri: Option<Span>) -> Self {
        iri.map(Node::Iri).into()
    }
}
