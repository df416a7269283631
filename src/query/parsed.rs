//! A query as it was read.

use oxrdf::{NamedNode, Term, Variable};

use super::algebra::{Select, Slot, Step};
use crate::common::terms::Base;
use crate::common::text::Lines;
use crate::{Code, Error};

/// The form of a query, which tells the kind of its [`Answer`](super::Answer)s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Any number of [`Answer::Solution`](super::Answer::Solution)s.
    Select,
    /// One [`Answer::Boolean`](super::Answer::Boolean).
    Ask,
    /// Any number of [`Answer::Triple`](super::Answer::Triple)s, and of
    /// [`Answer::Quad`](super::Answer::Quad)s if the template has GRAPH.
    Construct,
    /// Any number of [`Answer::Triple`](super::Answer::Triple)s: the statements of each resource
    /// in the default graph, and those of the blank nodes that they lead to.
    Describe,
}

/// Whatever its form, a query is answered from the solutions of a SELECT.
pub(super) struct Parsed {
    pub text: String,
    pub form: Form,
    pub select: Select,
    /// The variable of each slot, or `None` for a blank node or a value with no name.
    pub names: Vec<Option<Variable>>,
    /// Those that a SELECT projects.
    pub variables: Vec<Variable>,
    /// The triples, triple terms and graphs of a CONSTRUCT.
    pub template: Vec<Step>,
    /// The IRIs after DESCRIBE.
    pub described: Vec<Term>,
    pub dataset: Option<Dataset>,
    pub calls: Vec<Call>,
    pub calls_bnode: bool,
    pub base: Option<Base>,
}

/// The graphs after FROM and FROM NAMED.
#[derive(Default)]
pub(super) struct Dataset {
    pub default: Vec<NamedNode>,
    pub named: Vec<NamedNode>,
}

/// A call of a function that is named by an IRI.
pub(super) struct Call {
    pub name: NamedNode,
    pub arguments: usize,
    pub at: usize,
}

impl Parsed {
    /// The length of a solution.
    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, slot: Slot) -> Option<&Variable> {
        self.names[slot].as_ref()
    }

    pub fn error(&self, code: Code, at: usize, message: impl Into<String>) -> Error {
        Error::new(code, Lines::position_in(&self.text, at), message)
    }
}
