//! What a plan is made of.

use super::star::Star;
use crate::query::algebra::{Expression, Node, Select, Slot, Values};
use crate::query::cell::Cell;
use crate::query::expression::Context;
use crate::query::stream::take_apart;

pub(in crate::query) struct Plan {
    /// Each hands its solutions to a later one.
    pub(super) pipelines: Vec<Pipeline>,
    /// The length of a solution.
    pub(super) width: usize,
}

pub(super) struct Pipeline {
    pub source: Source,
    pub stages: Vec<Stage>,
    pub target: Target,
    /// The variables that the target needs.
    pub columns: Vec<Slot>,
    /// Whether solutions that agree in those may be handed over as one.
    pub combines: bool,
}

pub(super) enum Source {
    Star(Star),
    Values(Values),
    Join(Join),
    /// With the outer variable for each that it projects.
    Subquery(Box<Select>, Vec<Slot>),
}

/// The numbers are those of pipelines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Answers,
    Join(usize, Side),
    Subquery(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left = 0,
    Right = 1,
}

#[derive(Clone)]
pub(super) enum Stage {
    /// Each in turn, in one solution.
    Bind(Vec<(Slot, Expression)>),
    Filter(Vec<Expression>),
    TripleTerm(Slot, Box<[Node; 3]>),
}

pub(super) struct Join {
    pub kind: Kind,
    /// Only solutions that agree in these are compared.
    pub key: Vec<Slot>,
    /// A left solution in which the key is unbound is compared with every right one, and not with none.
    pub has_wildcards: bool,
    /// Only solutions in which these may be equal are compared. There is an expression for each side.
    pub equalities: Vec<[Expression; 2]>,
    /// What a pair must pass, beside being compatible.
    pub conditions: Vec<Expression>,
    /// The variables that are held of each side.
    pub columns: [Vec<Slot>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Inner,
    Optional,
    /// The left solutions that have a partner.
    Exists,
    /// Those that have none, as for MINUS too.
    NotExists,
}

impl Kind {
    /// Whether it gives left solutions only.
    pub fn is_filter(self) -> bool {
        matches!(self, Self::Exists | Self::NotExists)
    }
}

impl Plan {
    /// Each with the index of its pipeline.
    pub(super) fn stars(&self) -> impl Iterator<Item = (usize, &Star)> {
        let sources = self.pipelines.iter().map(|it| &it.source).enumerate();
        sources.filter_map(|(index, source)| match source {
            Source::Star(star) => Some((index, star)),
            _ => None,
        })
    }
}

impl Pipeline {
    /// Applies the stages, and tells whether the solution is left.
    #[inline]
    pub fn passes(&self, row: &mut [Cell<'_>], context: &Context<'_>) -> bool {
        self.stages.iter().all(|stage| match stage {
            Stage::Bind(binds) => {
                context.bind(binds, row);
                true
            }
            Stage::Filter(filters) => context.passes(filters, row),
            Stage::TripleTerm(whole, parts) => take_apart(*whole, parts, row),
        })
    }
}
