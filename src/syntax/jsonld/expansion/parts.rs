//! The parts of a statement, as they wait until it is whole.

use oxrdf::NamedNodeRef;

use crate::common::terms::literal::{self, Direction};
use crate::common::terms::{Node, Span};

#[derive(Clone, Copy)]
pub(super) enum Graph {
    Default,
    Named(Node),
    Dropped,
}

impl Graph {
    pub fn named(name: Option<Node>) -> Self {
        name.map_or(Self::Dropped, Self::Named)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Predicate {
    Known(NamedNodeRef<'static>),
    Kept(Span),
}

#[derive(Clone, Copy)]
pub(super) enum Text {
    Token(u64),
    Kept(Span),
}

#[derive(Clone, Copy)]
pub(super) enum Object {
    Node(Node),
    Literal(Text, literal::Kind),
    /// A compound literal, with its language. Its node is made only when something refers to it.
    Compound(Text, Option<Span>, Direction),
}

/// What refers to a value.
#[derive(Clone, Copy)]
pub(super) enum Link {
    Free,
    Included,
    Property {
        ends: Option<(Node, Predicate)>,
        is_reverse: bool,
    },
    /// The list in this frame.
    List(usize),
}

/// What a map's key says of the nodes under it.
#[derive(Clone, Copy)]
pub(super) enum Extra {
    Nothing,
    Id(Option<Node>),
    Type(Option<Node>),
    Property(Option<(Predicate, Object)>),
}
