//! A document that was made of a graph, and has yet to be read back.

use std::ops::Range;

use super::graph::Statement;
use super::plan::Plan;
use crate::common::error::Excerpt;

#[derive(Default)]
pub(crate) struct Draft {
    pub text: String,
    /// What reading it should state, in that order.
    pub expected: Vec<Statement>,
    pub records: Vec<Record>,
    /// The statements that values were taken from, in the order of the text.
    pub sources: Vec<Statement>,
    /// For each statement, why it is not there, if it is not.
    pub reasons: Vec<Reason>,
}

/// Its parts of [`Draft`]'s lists.
pub(crate) struct Record {
    pub text: Range<usize>,
    pub expected: Range<usize>,
    pub sources: Range<usize>,
}

/// Which alternative is tried first for a value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// The text as it is.
    Plain,
    /// The next one, which tends to quote or escape it.
    Cautious,
}

/// Why there is no document at all.
pub(crate) enum Failure {
    /// Why the start rule failed, and the best reason that any statement has.
    NoMatch(Reason, Reason),
    TooLarge,
    TooSlow,
}

/// The numbers are of a branch, and of a slot or a triple in it. Later kinds are nearer the cause.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    #[default]
    NoRule,
    Unreached,
    Surplus(u16, u16),
    Terms(u16, u16),
    Node(u16),
    Unstated(u16, u16),
    Missing(u16, u16),
    Shared,
    TooDeep,
    Value(u16, u16),
    ReadsOtherwise,
}

impl Reason {
    pub fn describe(self, plan: &Plan) -> String {
        let rule = |branch: u16| Excerpt(&plan.rules[plan.branches[usize::from(branch)].rule].name);
        let slot = |branch: u16, slot: u16| {
            let slots = &plan.branches[usize::from(branch)].slots;
            Excerpt(
                slots
                    .get(usize::from(slot))
                    .map_or("a column", |slot| &slot.name),
            )
        };
        match self {
            Self::NoRule => "no rule states it".into(),
            Self::Unreached => "nothing that is written leads to its subject".into(),
            Self::Terms(branch, triple) => {
                format!(
                    "@add number {} of {} cannot give its terms",
                    triple + 1,
                    rule(branch)
                )
            }
            Self::Node(branch) => format!("{} cannot give a term in it", rule(branch)),
            Self::Surplus(branch, name) => {
                format!(
                    "{} has no place left for {}",
                    rule(branch),
                    slot(branch, name)
                )
            }
            Self::Unstated(branch, triple) => format!(
                "the graph lacks what @add number {} of {} would state with it",
                triple + 1,
                rule(branch)
            ),
            Self::Missing(branch, name) => {
                format!("{} lacks a value for {}", rule(branch), slot(branch, name))
            }
            Self::Shared => "a blank node in it would have to be written twice".into(),
            Self::TooDeep => "the rules for it would nest too deeply".into(),
            Self::Value(branch, name) if rule(branch).0 == slot(branch, name).0 => {
                format!("{} does not match its text", rule(branch))
            }
            Self::Value(branch, name) => {
                format!(
                    "{} in {} does not match its text",
                    slot(branch, name),
                    rule(branch)
                )
            }
            Self::ReadsOtherwise => {
                "the text for it or its record would be read as something else".into()
            }
        }
    }
}
