//! The result of an aggregate for one group.

use oxrdf::Term;

use crate::query::algebra::{Aggregate, Grouping};
use crate::query::expression::Context;
use crate::query::value::{Accumulator, DateTypes, Fault, SetFunction};

pub(super) struct Total {
    pub term: Option<Term>,
    pub remarks: Remarks,
}

/// What the user should be warned of.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Remarks {
    fault: Option<Fault>,
    date_types: DateTypes,
}

impl Total {
    pub fn of(accumulator: Accumulator) -> Self {
        let (date_types, has_failed) = (accumulator.date_types(), accumulator.has_failed());
        let (term, fault) = match accumulator.finish() {
            Ok(value) => (Some(value.into_term()), None),
            // MIN, MAX and SAMPLE of nothing are meant to be unbound.
            Err(Fault::Unbound) if !has_failed => (None, None),
            Err(fault) => (None, Some(fault)),
        };
        Self {
            term,
            remarks: Remarks { fault, date_types },
        }
    }
}

impl Remarks {
    pub fn tell(self, aggregate: &Aggregate, grouping: &Grouping, context: &Context<'_>) {
        let faults = &context.evaluation.faults;
        if self.date_types.is_mixed()
            && let Some(argument) = &aggregate.argument
        {
            let what = match aggregate.function {
                SetFunction::Min => "MIN",
                _ => "MAX",
            };
            faults.mixed_dates(what, argument, self.date_types);
        }
        if let Some(fault) = self.fault {
            let failure = context.failure(fault, aggregate.at);
            faults.failed_aggregate(aggregate, failure.fault, !grouping.keys.is_empty());
        }
    }
}
