//! A grammar turned round: all that `planning/` hands to `generator/`.

use std::ops::Range;
use std::sync::Arc;

use regex_automata::meta::Regex;

use crate::graph::dictionary::Id;
use crate::syntax::annotated::compile::Kinds;
use crate::syntax::annotated::functions::Function;
use crate::syntax::annotated::program::Program;

/// An index into [`Plan::nodes`].
pub(super) type NodeId = usize;

/// A name that a branch's annotations use, and which holds values while it is written.
pub(super) type Slot = usize;
/// Every branch has these: for its own node, and for its whole text.
pub(super) const OWN: Slot = 0;
pub(super) const WHOLE: Slot = 1;
/// The names of the columns, which belong to no branch.
pub(super) const HEADER: Slot = Slot::MAX;

/// A set of characters, as bits. The last stands for all that are beyond ASCII too.
pub(super) type Chars = u128;

pub(super) fn chars(first: char, last: char) -> Chars {
    let [first, last] = [first, last].map(|c| u32::from(c).min(127));
    Chars::MAX << first & Chars::MAX >> (127 - last)
}

pub(crate) struct Plan {
    pub(super) program: Arc<Program>,
    pub(super) nodes: Vec<Node>,
    pub(super) rules: Vec<Rule>,
    pub(super) branches: Vec<Branch>,
    pub(super) seeds: Vec<Seed>,
    /// How many seeds have no anchor.
    pub(super) cursors: usize,
    /// A graph numbers these first, in this order.
    pub(super) constants: Vec<oxrdf::Term>,
    pub(super) columns: Option<Columns>,
    /// Whether a triple can have a blank node as its object.
    pub(super) links_blank_nodes: bool,
    pub(super) layout: Layout,
}

/// Where a header's names are paired with the cells of a row.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    /// The rule whose matches have a header.
    pub scope: usize,
    /// The branch of a row, and its triple that takes its predicate from the header.
    pub branch: usize,
    pub triple: usize,
}

pub(super) enum Layout {
    Characters,
    /// With ignored text, which goes between all tokens, or only where they would run together.
    Tokens {
        gap: String,
        is_always: bool,
    },
    /// With the declarations for the root element.
    Xml(String),
}

pub(super) struct Node {
    pub kind: Kind,
    /// What has a site in it.
    pub slots: Vec<Slot>,
    /// The rules in it whose nodes nothing names, so that they have to find their own statements.
    pub free: Vec<usize>,
}

pub(super) enum Kind {
    Text(String),
    /// The text that is asked for, if it matches. It would go on with these.
    Verbatim(Regex, Chars),
    Sequence(Vec<NodeId>),
    /// As written, and with the shortest first.
    Choice(Vec<NodeId>, Vec<NodeId>),
    Repeat(Repeat),
    Site(Site),
    Element(Element),
}

pub(super) struct Repeat {
    pub item: NodeId,
    pub least: usize,
    pub most: usize,
    pub is_records: bool,
    /// What an item can start with.
    pub first: Chars,
    /// An item that states nothing, and so can keep others apart.
    pub spacer: Option<String>,
}

/// A rule or a label, where the next values of these slots are written.
pub(super) struct Site {
    pub nodes: Vec<Slot>,
    pub texts: Vec<Slot>,
    pub target: Target,
    /// Another alternative may take a value that this cannot.
    pub is_contested: bool,
}

pub(super) enum Target {
    /// With `is_spelled`, the match is to have the text that is asked for around it.
    Rule { rule: usize, is_spelled: bool },
    /// How to write a text, and what to write if the text does not matter.
    Text { spelled: NodeId, filler: NodeId },
}

pub(super) struct Element {
    pub name: String,
    /// Each is an [`Element`] in a [`Repeat`] or alone, with the value as its content.
    pub attributes: Vec<NodeId>,
    pub content: Option<NodeId>,
    pub is_attribute: bool,
    /// It has no place for characters, so white space in it is layout.
    pub is_indented: bool,
}

#[derive(Default)]
pub(super) struct Rule {
    pub name: String,
    pub is_token: bool,
    pub branches: Range<usize>,
    /// Its branches with the shortest first, and in the order to try them for a value.
    pub shortest: Vec<usize>,
    pub plainest: Vec<usize>,
    /// How many seeds are anchored at it.
    pub cursors: usize,
}

pub(super) struct Branch {
    pub rule: usize,
    pub body: NodeId,
    /// The body for a given whole text.
    pub spelled: Option<NodeId>,
    pub slots: Vec<SlotInfo>,
    pub node: Option<Each>,
    pub triples: Vec<Triple>,
    /// Whether a triple, here or further in, has its node.
    pub uses_own: bool,
    /// The seeds that start it, and those of the rules in it for which it has to be there.
    pub seeds: Vec<usize>,
    pub inner_seeds: Vec<usize>,
    /// Those of the triples that have its node as their subject.
    pub predicates: Vec<Filter>,
}

#[derive(Default)]
pub(super) struct SlotInfo {
    pub name: String,
    pub is_text: bool,
    pub is_repeated: bool,
    /// How many values the pattern needs.
    pub least: usize,
    /// A triple has it, so that whatever is written there is stated.
    pub is_stated: bool,
    /// The [`Kind::Verbatim`] of each site, if all have one.
    pub patterns: Vec<NodeId>,
    /// If another triple could take the same statements: the rules that it stands for.
    pub rivalled: Vec<usize>,
}

impl SlotInfo {
    pub fn is_optional(&self) -> bool {
        self.least == 0
    }
}

pub(super) struct Triple {
    /// Among those of all branches.
    pub number: usize,
    pub terms: [Term; 3],
    pub filters: [Filter; 3],
    /// It is stated for each match of these.
    pub direct: Vec<Slot>,
    /// With those that are gathered in it, and its own and new nodes.
    pub slots: Vec<Slot>,
    pub awaits: Option<usize>,
    /// The slot of the cells, if the predicate comes from the header.
    pub cells: Option<Slot>,
    /// It loses something of a text, so it is better left to other triples to give that.
    pub is_lossy: bool,
}

pub(super) struct Each {
    pub term: Term,
    pub direct: Vec<Slot>,
    pub is_lossy: bool,
}

pub(super) enum Term {
    Constant(Id),
    Own,
    New(Slot),
    Enclosing(usize),
    Node(Slot),
    Text(Slot),
    /// With the ways to cut an IRI into the pieces: as it is, and with its escapes decoded.
    Iri(Vec<Term>, Option<Box<[Regex; 2]>>),
    Join(Vec<Piece>, Option<Regex>),
    List(Box<Each>),
    Typed(Box<[Term; 2]>),
    Tagged(Box<Term>, Box<Each>),
    Applied(Function, Box<Term>),
}

pub(super) struct Piece {
    pub each: Each,
    /// If it has several values: what finds the first in a text.
    pub item: Option<Regex>,
}

/// A quick test of what a term could be.
#[derive(Clone, PartialEq)]
pub(super) enum Filter {
    Id(Id),
    Kinds(Kinds),
    Prefix(String),
}

/// A triple whose statements call for a match of a branch.
pub(super) struct Seed {
    pub branch: usize,
    /// Its index in that branch, unless it is in a rule further in.
    pub triple: Option<usize>,
    pub filters: [Filter; 3],
    /// The place of the branch's node.
    pub own: Option<usize>,
    /// A node that something links to is left for the rule that writes the link.
    pub wants_root: bool,
    /// An enclosing rule, and the place of its node.
    pub anchor: Option<(usize, usize)>,
    /// Among the cursors of that rule, or else among those with no anchor.
    pub cursor: usize,
}

impl Term {
    /// Calls `visit` for it and for every term in it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Iri(pieces, _) => {
                for piece in pieces {
                    piece.walk(visit);
                }
            }
            Self::Join(pieces, _) => {
                for piece in pieces {
                    piece.each.term.walk(visit);
                }
            }
            Self::List(item) => item.term.walk(visit),
            Self::Typed(pair) => {
                pair[0].walk(visit);
                pair[1].walk(visit);
            }
            Self::Tagged(value, tag) => {
                value.walk(visit);
                tag.term.walk(visit);
            }
            Self::Applied(_, inner) => inner.walk(visit),
            _ => {}
        }
    }

    pub fn slot(&self) -> Option<Slot> {
        match *self {
            Self::Own => Some(OWN),
            Self::New(slot) | Self::Node(slot) | Self::Text(slot) => Some(slot),
            _ => None,
        }
    }
}
