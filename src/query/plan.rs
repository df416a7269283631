//! Whether a query can be answered as the statements pass, and what it then holds.

use super::algebra::{Aggregate, Expression};
use super::parsed::{Form, Parsed};
use super::stream::Stream;
use super::value::SetFunction;

/// Beyond this many rows, keeping the statements takes less room than ranking them.
const MAX_RANKED: usize = 250_000;

/// What may be done about a statement that the input repeats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    /// It counts once.
    Usual,
    /// The same, and a query that would hold nothing keeps its statements instead.
    Kept,
    /// There is none.
    Absent,
    /// There are only those that merging graphs has made. The plan is as if there were none.
    Merged,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Nothing,
    Counts,
    DistinctAnswers,
    FirstRows(usize),
    Groups,
}

pub(super) struct Plan {
    pub stream: Stream,
    pub holds: Holds,
    /// A repeated statement would change the answers, and has to be dropped first.
    pub drops_repeats: bool,
}

/// `None` if statements have to be kept.
pub(super) fn plan(query: &Parsed, repeats: Repeats) -> Option<Plan> {
    let (stream, holds) = choose(query, repeats)?;
    let is_streamed = matches!(holds, Holds::Nothing | Holds::Counts);
    let drops_repeats = match repeats {
        Repeats::Usual | Repeats::Kept => is_streamed,
        Repeats::Absent => false,
        Repeats::Merged => is_streamed || choose(query, Repeats::Usual).is_none(),
    };
    Some(Plan {
        stream,
        holds,
        drops_repeats,
    })
}

fn choose(query: &Parsed, repeats: Repeats) -> Option<(Stream, Holds)> {
    let select = &query.select;
    if query.dataset.is_some() || query.form == Form::Describe {
        return None;
    }
    let stream = Stream::of(select)?;
    // Otherwise a repeat would give another solution.
    let is_pure = stream
        .expressions()
        .chain(select.all_expressions())
        .all(Expression::is_pure);
    let is_plain = select.order.is_empty() && !select.distinct && select.values.is_none();
    let may_stream = is_plain && repeats != Repeats::Kept;
    let has_none = matches!(repeats, Repeats::Absent | Repeats::Merged);
    let holds = if let Some(grouping) = &select.grouping {
        let all = |test: fn(&Aggregate) -> bool| grouping.aggregates.iter().all(test);
        if may_stream && grouping.keys.is_empty() && all(is_plain_count) {
            Holds::Counts
        } else {
            (has_none || is_pure && all(ignores_repeats)).then_some(Holds::Groups)?
        }
    } else if select.limit.is_none() && select.orders_distinct_answers() {
        (has_none || is_pure).then_some(Holds::DistinctAnswers)?
    } else if !select.order.is_empty() {
        let rows = select.limit?.saturating_add(select.offset);
        let tells_repeats = select.values.is_none() && (is_pure || !select.distinct);
        (rows <= MAX_RANKED && (has_none || tells_repeats)).then_some(Holds::FirstRows(rows))?
    } else if select.distinct {
        (has_none || is_pure).then_some(Holds::DistinctAnswers)?
    } else {
        may_stream.then_some(Holds::Nothing)?
    };
    Some((stream, holds))
}

fn is_plain_count(aggregate: &Aggregate) -> bool {
    matches!(aggregate.function, SetFunction::Count) && !aggregate.distinct
}

fn ignores_repeats(aggregate: &Aggregate) -> bool {
    use SetFunction::{Max, Min, Sample};
    aggregate.distinct || matches!(aggregate.function, Min | Max | Sample)
}
