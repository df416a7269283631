//! Chooses the way in which a query is answered.

use std::sync::Arc;

use super::algebra::{Aggregate, Expression, Select};
use super::parsed::{Form, Parsed};
use super::settings::Settings;
use super::sorted;
use super::stream::Stream;

/// Beyond this many rows, keeping the statements takes less room than ranking them.
const MAX_RANKED: usize = 250_000;

pub(super) enum Plan {
    /// Each statement is turned into a solution as it passes.
    Streamed(Streamed),
    /// The statements are sorted by subject, and joined by sorting. All of it can spill.
    Sorted(Arc<sorted::Plan>),
    /// The statements are kept in memory and searched. The text says why.
    Kept(&'static str),
}

pub(super) struct Streamed {
    pub stream: Stream,
    pub holds: Holds,
    /// A repeated statement would change the answers, and has to be dropped first.
    pub drops_repeats: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Nothing,
    Counts,
    DistinctAnswers,
    FirstRows(usize),
    AllRows,
    Groups,
}

pub(super) fn plan(query: &Parsed, settings: &Settings) -> Plan {
    if let Some(streamed) = streamed(query, settings) {
        return Plan::Streamed(streamed);
    }
    if let Some(reason) = settings.why_not_spill() {
        return Plan::Kept(reason);
    }
    match sorted::plan(query) {
        Ok(plan) => Plan::Sorted(plan.into()),
        Err(reason) => Plan::Kept(reason),
    }
}

pub(super) fn streamed(query: &Parsed, settings: &Settings) -> Option<Streamed> {
    if query.dataset.is_some() || query.form == Form::Describe {
        return None;
    }
    let select = &query.select;
    let stream = Stream::of(select)?;
    let holds = holds(select);
    // Otherwise a repeat would give another solution.
    let is_pure = stream
        .expressions()
        .chain(select.all_expressions())
        .all(Expression::is_pure);
    let ignores_repeats = is_pure
        && match (holds, &select.grouping) {
            (_, Some(grouping)) => grouping.aggregates.iter().all(Aggregate::ignores_repeats),
            (Holds::DistinctAnswers, _) => true,
            (Holds::FirstRows(_), _) => select.values.is_none(),
            _ => false,
        };
    let is_assumed = settings.assume_distinct && !settings.set_semantics;
    let is_kept = match holds {
        Holds::FirstRows(_) => false,
        _ if ignores_repeats => false,
        _ if settings.set_semantics => true,
        Holds::Nothing | Holds::Counts => false,
        // Where nothing spills, the limit on what is kept has to see all that the query holds.
        _ => settings.why_not_spill().is_some() && (holds == Holds::AllRows || !is_assumed),
    };
    (!is_kept).then_some(Streamed {
        stream,
        holds,
        drops_repeats: !ignores_repeats && (!is_assumed || settings.merge_graphs),
    })
}

fn holds(select: &Select) -> Holds {
    let is_plain = select.order.is_empty() && !select.distinct;
    match &select.grouping {
        Some(grouping) => {
            let only_counts = grouping.aggregates.iter().all(Aggregate::is_plain_count);
            if is_plain && grouping.keys.is_empty() && only_counts {
                Holds::Counts
            } else {
                Holds::Groups
            }
        }
        None if is_plain => Holds::Nothing,
        None if select.order.is_empty() => Holds::DistinctAnswers,
        None if select.limit.is_none() && select.orders_distinct_answers() => {
            Holds::DistinctAnswers
        }
        None if select.wanted() <= MAX_RANKED => Holds::FirstRows(select.wanted()),
        None => Holds::AllRows,
    }
}
