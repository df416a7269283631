//! GROUP BY and the aggregates. A group holds its keys and its running totals, not its solutions.

use std::ops::ControlFlow;

use super::tuples::{Inserted, Numbering, Tuples};
use crate::graph::dictionary::Id;
use crate::query::algebra::{Aggregate, Grouping, Operator};
use crate::query::cell::Cell;
use crate::query::expression::Context;
use crate::query::faults::Failure;
use crate::query::value::{Accumulator, Fault, SetFunction, Value};

#[derive(Default)]
pub(super) struct Groups {
    numbering: Numbering,
    keys: Tuples,
    /// Each group has one accumulator for each aggregate.
    accumulators: Vec<Accumulator>,
    heap_size: usize,
    /// The accumulator and the value, for each that a DISTINCT aggregate has taken.
    taken: Tuples,
    /// For `COUNT(DISTINCT *)`.
    solutions: Tuples,
    /// The group of the last solution.
    pub last: usize,
}

impl Groups {
    pub fn new(grouping: &Grouping) -> Self {
        let mut groups = Self::default();
        // With no keys there is one group, even of nothing.
        if grouping.keys.is_empty() {
            groups.find(grouping, &[]);
        }
        groups
    }

    pub fn size(&self) -> usize {
        let tuples = self.keys.size() + self.taken.size() + self.solutions.size();
        let totals = size_of_val(&self.accumulators[..]) + self.heap_size;
        self.numbering.size().saturating_add(tuples + totals)
    }

    #[inline]
    fn find(&mut self, grouping: &Grouping, row: &[Cell<'_>]) -> usize {
        let key = grouping
            .keys
            .iter()
            .map(|&s| self.numbering.number(&row[s]));
        let Inserted {
            index: group,
            is_new,
        } = self.keys.insert(key);
        if is_new {
            let functions = grouping.aggregates.iter().map(|a| &a.function);
            self.accumulators.extend(functions.map(Accumulator::new));
        }
        group
    }

    #[inline]
    pub fn push(&mut self, grouping: &Grouping, row: &mut [Cell<'_>], context: &Context<'_>) {
        context.bind(&grouping.expressions, row);
        let group = match grouping.keys[..] {
            [] => 0,
            _ => self.find(grouping, row),
        };
        self.last = group;
        for (index, aggregate) in (group * grouping.aggregates.len()..).zip(&grouping.aggregates) {
            let value = match &aggregate.argument {
                None => Ok(Value::from(true)),
                Some(argument) => context
                    .value(argument, row)
                    .map_err(|failure| tally(failure, aggregate, context)),
            };
            if aggregate.distinct
                && let Ok(value) = &value
            {
                let number = self.number(grouping, aggregate, value, row, context);
                let place = index as u64;
                let key = [(place >> 32) as Id, place as Id, number];
                if !self.taken.insert(key).is_new {
                    continue;
                }
            }
            let accumulator = &mut self.accumulators[index];
            self.heap_size -= accumulator.heap_size();
            accumulator.add(&aggregate.function, value);
            self.heap_size += accumulator.heap_size();
        }
    }

    /// Takes one more solution of a group whose aggregates all count every solution.
    #[inline]
    pub fn count(&mut self, group: usize, grouping: &Grouping) {
        let width = grouping.aggregates.len();
        for accumulator in &mut self.accumulators[group * width..][..width] {
            accumulator.add(&SetFunction::Count, Ok(Value::from(true)));
        }
    }

    /// Gives a value the number by which a DISTINCT aggregate recognises it.
    fn number(
        &mut self,
        grouping: &Grouping,
        aggregate: &Aggregate,
        value: &Value<'_>,
        row: &[Cell<'_>],
        context: &Context<'_>,
    ) -> Id {
        match aggregate.argument.as_ref().map(|a| &a.operator) {
            None => {
                let visible = grouping.visible.iter().map(|&slot| &row[slot]);
                let solution = visible.map(|cell| self.numbering.number(cell));
                self.solutions.insert(solution).index as Id
            }
            Some(Operator::Variable(slot)) => self.numbering.number(&row[*slot]),
            Some(_) => {
                let cell = Cell::new(value.borrowed().into_term(), context.dictionary);
                self.numbering.number(&cell)
            }
        }
    }

    /// Gives a solution for each group, in the order of their first sight.
    pub fn finish(
        self,
        grouping: &Grouping,
        width: usize,
        context: &Context<'_>,
        mut take: impl FnMut(&mut [Cell<'static>]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut accumulators = self.accumulators.into_iter();
        let mut row = vec![Cell::Unbound; width];
        for group in 0..self.keys.len() {
            row.fill(Cell::Unbound);
            for (&slot, &number) in grouping.keys.iter().zip(self.keys.get(group)) {
                row[slot] = self.numbering.cell(number);
            }
            for (aggregate, accumulator) in grouping.aggregates.iter().zip(&mut accumulators) {
                if let Some(value) = result(accumulator, aggregate, grouping, context) {
                    row[aggregate.result] = Cell::new(value.into_term(), context.dictionary);
                }
            }
            take(&mut row)?;
        }
        ControlFlow::Continue(())
    }
}

/// The value of an aggregate for a group. It notes what the user should be warned of.
fn result(
    accumulator: Accumulator,
    aggregate: &Aggregate,
    grouping: &Grouping,
    context: &Context<'_>,
) -> Option<Value<'static>> {
    let faults = &context.evaluation.faults;
    let date_types = accumulator.date_types();
    if date_types.is_mixed()
        && let Some(argument) = &aggregate.argument
    {
        let what = match aggregate.function {
            SetFunction::Min => "MIN",
            _ => "MAX",
        };
        faults.mixed_dates(what, argument, date_types);
    }
    let has_failed = accumulator.has_failed();
    match accumulator.finish() {
        Ok(value) => return Some(value),
        // MIN, MAX and SAMPLE of nothing are meant to be unbound.
        Err(Fault::Unbound) if !has_failed => {}
        Err(fault) => {
            let failure = context.failure(fault, aggregate.at);
            faults.failed_aggregate(aggregate, failure.fault, !grouping.keys.is_empty());
        }
    }
    None
}

/// Counts an argument's error if the aggregate passes over it. Any other is told with the result.
#[cold]
fn tally(failure: Failure, aggregate: &Aggregate, context: &Context<'_>) -> Fault {
    let skips = matches!(aggregate.function, SetFunction::Count | SetFunction::Sample);
    if skips && failure.fault != Fault::Unbound {
        context.evaluation.faults.lost_value(failure);
    }
    failure.fault
}
