//! The stack of frames, which says what each value means.

use std::sync::Arc;

use super::parts::{Extra, Graph, Link, Predicate};
use crate::common::terms::Node;
use crate::syntax::jsonld::context::{Context, Term};
use crate::syntax::jsonld::keyword::Keywords;

/// The place of a value: what it is read with, and where it goes.
#[derive(Clone)]
pub(super) struct Slot {
    pub context: Arc<Context>,
    /// The definition of the active property.
    pub term: Option<Arc<Term>>,
    pub link: Link,
    pub graph: Graph,
    pub wrap: Wrap,
    /// What the key of an index, id or type map adds. `Some` even if that is nothing.
    pub extra: Option<Extra>,
}

/// What a container puts around a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrap {
    Nothing,
    List,
    /// In a list: a nested array is a list too.
    ArrayInList,
    Graph,
    GraphUnlessGraph,
}

pub(super) struct Frame {
    pub kind: FrameKind,
    pub slot: Slot,
    /// The arena's length between this frame's values.
    pub floor: usize,
}

pub(super) enum FrameKind {
    Array,
    /// The one value of the entry whose key was just read.
    Entry,
    /// The number of the last cell, and the link to the first. It is `None` if the list is dropped.
    List {
        last: Option<u64>,
        head: Option<(Node, Predicate)>,
    },
    /// With the context in which its types are expanded.
    Node(NodeState, Arc<Context>),
    /// An object under `@nest`, or an array of them, for the node in this frame.
    Nest(usize),
    NestArray(usize),
    Reverse {
        subject: Option<Node>,
    },
    /// A list or set object, with the token of the key that counts.
    Wrapper(u64),
    Map,
    LanguageMap,
    /// A value that is dropped, with this many containers open in it.
    Skip(usize),
}

#[derive(Clone, Copy)]
pub(super) struct NodeState {
    /// `None` if it is not well-formed.
    pub subject: Option<Node>,
    /// The object is the document's wrapper, and its `@graph` the default graph.
    pub is_wrapper: bool,
    pub seen: Keywords,
    /// The tokens from here on were not there when the object was started.
    pub unseen: u64,
}

impl Slot {
    /// For the values of the document or of a graph, which no property links to.
    pub fn free(context: Arc<Context>, graph: Graph) -> Self {
        Self::new(context, Link::Free, graph)
    }

    pub fn new(context: Arc<Context>, link: Link, graph: Graph) -> Self {
        Self {
            context,
            term: None,
            link,
            graph,
            wrap: Wrap::Nothing,
            extra: None,
        }
    }

    /// Whether a node here is only linked, and is read with the slot's own context.
    #[inline]
    pub fn is_ordinary(&self) -> bool {
        matches!(self.link, Link::Property { .. })
            && self.wrap == Wrap::Nothing
            && self.extra.is_none()
            && self.term.as_ref().is_none_or(|term| term.context.is_none())
    }
}
