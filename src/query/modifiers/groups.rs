//! GROUP BY and the aggregates. A group holds its keys and its running totals, not its solutions.

use std::mem;

use super::new_values::NewValues;
use super::overflow::Overflow;
use super::total::Total;
use super::tuples::{Numbering, Tuples};
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::{Dictionary, Id};
use crate::query::algebra::{Aggregate, Grouping, Operator};
use crate::query::cell::{Cell, decode_row, encode_row, recycle};
use crate::query::encoded::{push_number, push_term, take_field, take_number};
use crate::query::expression::Context;
use crate::query::faults::Failure;
use crate::query::stop::Flow;
use crate::query::value::{Accumulator, Fault, SetFunction, Value};

/// What a value of a DISTINCT aggregate counts for in the limit on what is kept.
const TAKEN_SIZE: usize = 20;

/// Solutions that are only counted wait until there are this many.
const WAITING: usize = 256;

pub(super) struct Groups {
    numbering: Numbering,
    keys: Tuples,
    /// Each group has one accumulator for each aggregate.
    accumulators: Vec<Accumulator>,
    heap_size: usize,
    /// The keys of some solutions that are only counted, and how many each stands for. They are looked up as a batch.
    waiting_keys: Vec<Id>,
    waiting_times: Vec<u64>,
    only_counts: bool,
    /// The values of DISTINCT aggregates, each after its group's keys and the number of its aggregate.
    distinct: Option<Box<NewValues>>,
    /// Whether an error may overtake those values. Only COUNT does not mind which comes first.
    may_wait: bool,
    spare_row: Vec<Cell<'static>>,
    /// Once the groups have filled their memory, every further value goes here.
    overflow: Option<Box<Overflow>>,
    resources: Resources,
}

impl Groups {
    pub fn new(grouping: &Grouping, mut resources: Resources) -> Self {
        let mut distinct = None;
        if grouping.aggregates.iter().any(|it| it.distinct) {
            resources = resources.share(1, if grouping.keys.is_empty() { 1 } else { 2 });
            distinct = Some(NewValues::new(resources.clone()).into());
        }
        let may_wait = |it: &Aggregate| !it.distinct || matches!(it.function, SetFunction::Count);
        let mut groups = Self {
            numbering: Numbering::default(),
            keys: Tuples::default(),
            accumulators: Vec::new(),
            heap_size: 0,
            waiting_keys: Vec::new(),
            waiting_times: Vec::new(),
            only_counts: !grouping.keys.is_empty()
                && grouping.aggregates.iter().all(|it| it.is_plain_count()),
            distinct,
            may_wait: grouping.aggregates.iter().all(may_wait),
            spare_row: Vec::new(),
            overflow: None,
            resources,
        };
        // With no keys there is one group, even of nothing.
        if grouping.keys.is_empty() {
            groups.find(grouping, &[]);
        }
        groups
    }

    #[inline]
    fn table_size(&self) -> usize {
        let totals = size_of_val(&self.accumulators[..]) + self.heap_size;
        self.numbering
            .size()
            .saturating_add(self.keys.size() + totals)
    }

    pub fn size(&self) -> usize {
        let taken = self.distinct.as_ref().map_or(0, |values| values.count);
        self.table_size().saturating_add(taken * TAKEN_SIZE)
    }

    #[inline]
    fn find(&mut self, grouping: &Grouping, row: &[Cell<'_>]) -> usize {
        let key = grouping
            .keys
            .iter()
            .map(|&s| self.numbering.number(&row[s]));
        let group = self.keys.insert(key);
        if group.is_new {
            let functions = grouping.aggregates.iter().map(|a| &a.function);
            self.accumulators.extend(functions.map(Accumulator::new));
        }
        group.index
    }

    /// Starts on a solution, and gives the index of its group's first accumulator.
    #[inline]
    fn open(&mut self, grouping: &Grouping, row: &[Cell<'_>], kept: &Dictionary) -> usize {
        match &mut self.overflow {
            _ if grouping.keys.is_empty() => 0,
            None => self.find(grouping, row) * grouping.aggregates.len(),
            Some(overflow) => {
                overflow.open(grouping.keys.iter().map(|&slot| row[slot].clone()), kept);
                0
            }
        }
    }

    #[inline]
    fn add(&mut self, index: usize, of: &Aggregate, value: Result<Value<'_>, Fault>, times: u64) {
        if let Some(overflow) = &mut self.overflow {
            return overflow.add(index, of, value, times);
        }
        let accumulator = &mut self.accumulators[index];
        self.heap_size -= accumulator.heap_size();
        if value.is_ok() {
            accumulator.count_more(times - 1);
        }
        accumulator.add(&of.function, value);
        self.heap_size += accumulator.heap_size();
    }

    #[inline]
    fn close(&mut self, grouping: &Grouping, kept: &Dictionary) -> Result {
        if let Some(overflow) = &mut self.overflow {
            return overflow.close();
        }
        if !grouping.keys.is_empty() && self.table_size() > self.resources.memory / 2 {
            self.count_the_waiting(grouping);
            self.overflow(kept)?;
        }
        Ok(())
    }

    /// The groups so far keep their totals in memory, and their keys go first among the records.
    #[cold]
    fn overflow(&mut self, kept: &Dictionary) -> Result {
        let (numbering, keys) = (mem::take(&mut self.numbering), mem::take(&mut self.keys));
        let overflow = Overflow::new(self.resources.share(1, 3));
        let overflow = self.overflow.insert(overflow.into());
        for group in 0..keys.len() {
            overflow.open(keys.get(group).iter().map(|&n| numbering.cell(n)), kept);
            overflow.close()?;
        }
        Ok(())
    }

    /// Takes a solution `times` times. Only [`combines`](super::combines) may allow more than once.
    #[inline]
    pub fn push(
        &mut self,
        grouping: &Grouping,
        row: &mut [Cell<'_>],
        times: u64,
        context: &Context<'_>,
    ) -> Result {
        let kept = context.dictionary;
        context.bind(&grouping.expressions, row);
        let is_counted =
            |aggregate: &Aggregate| match aggregate.argument.as_ref().map(|it| &it.operator) {
                None => true,
                Some(Operator::Variable(slot)) => row[*slot].is_bound(),
                Some(_) => false,
            };
        if self.only_counts && self.overflow.is_none() && grouping.aggregates.iter().all(is_counted)
        {
            let key = grouping
                .keys
                .iter()
                .map(|&s| self.numbering.number(&row[s]));
            self.waiting_keys.extend(key);
            self.waiting_times.push(times);
            if self.waiting_times.len() == WAITING {
                self.count_the_waiting(grouping);
            }
            return self.close(grouping, kept);
        }
        self.count_the_waiting(grouping);
        let first = self.open(grouping, row, kept);
        for (index, aggregate) in grouping.aggregates.iter().enumerate() {
            let value = match &aggregate.argument {
                None => Ok(Value::from(true)),
                Some(argument) => context
                    .value(argument, row)
                    .map_err(|failure| tally(failure, aggregate, context)),
            };
            match (&mut self.distinct, &value) {
                (Some(values), Ok(value)) if aggregate.distinct => {
                    values.push(|text| encode_value(grouping, index, value, row, kept, text));
                }
                _ => self.add(first + index, aggregate, value, times),
            }
        }
        self.close(grouping, kept)?;
        let is_due = |values: &mut Box<NewValues>| !self.may_wait || values.is_due(usize::MAX);
        if let Some(mut values) = self.distinct.take_if(is_due) {
            values.drain(|text| self.add_distinct(grouping, text, row.len(), kept))?;
            self.distinct = Some(values);
        }
        Ok(())
    }

    /// Adds what [`encode_value`] has written. `width` is the length of a solution.
    fn add_distinct(
        &mut self,
        grouping: &Grouping,
        mut text: &str,
        width: usize,
        kept: &Dictionary,
    ) -> Result {
        let mut row = mem::take(&mut self.spare_row);
        row.resize(width, Cell::Unbound);
        decode_row(&mut text, &grouping.keys, kept, &mut row);
        let first = self.open(grouping, &row, kept);
        let index = take_number(&mut text);
        let aggregate = &grouping.aggregates[index];
        let cell = match aggregate.argument {
            Some(_) => Cell::decode(take_field(&mut text), kept),
            None => Cell::Unbound,
        };
        let value = cell.value(kept).unwrap_or(true.into());
        self.add(first + index, aggregate, Ok(value), 1);
        self.spare_row = recycle(row);
        self.close(grouping, kept)
    }

    #[inline]
    fn count_the_waiting(&mut self, grouping: &Grouping) {
        if self.waiting_times.is_empty() {
            return;
        }
        self.keys.prefetch(&self.waiting_keys, grouping.keys.len());
        let (mut groups, width) = ([0; WAITING], grouping.aggregates.len());
        for (key, group) in self
            .waiting_keys
            .chunks(grouping.keys.len())
            .zip(&mut groups)
        {
            *group = self.keys.insert(key.iter().copied()).index;
        }
        let zero = || Accumulator::new(&SetFunction::Count);
        self.accumulators.resize_with(self.keys.len() * width, zero);
        for (group, times) in groups.into_iter().zip(self.waiting_times.drain(..)) {
            for accumulator in &mut self.accumulators[group * width..][..width] {
                accumulator.count_more(times);
            }
        }
        self.waiting_keys.clear();
    }

    /// Gives a solution for each group, in the order of their first sight.
    pub fn finish(
        mut self,
        grouping: &Grouping,
        width: usize,
        context: &Context<'_>,
        take: &mut dyn FnMut(&mut [Cell<'_>]) -> Flow,
    ) -> Flow {
        self.count_the_waiting(grouping);
        if let Some(values) = self.distinct.take() {
            values.finish(|text| self.add_distinct(grouping, text, width, context.dictionary))?;
        }
        if let Some(overflow) = self.overflow {
            return overflow.finish(self.accumulators, grouping, width, context, take);
        }
        let mut accumulators = self.accumulators.into_iter();
        let mut row = vec![Cell::Unbound; width];
        for group in 0..self.keys.len() {
            row.fill(Cell::Unbound);
            for (&slot, &number) in grouping.keys.iter().zip(self.keys.get(group)) {
                row[slot] = self.numbering.cell(number);
            }
            for (aggregate, accumulator) in grouping.aggregates.iter().zip(&mut accumulators) {
                let Total { term, remarks } = Total::of(accumulator);
                remarks.tell(aggregate, grouping, context);
                if let Some(term) = term {
                    row[aggregate.result] = Cell::new(term, context.dictionary);
                }
            }
            take(&mut row)?;
        }
        Ok(())
    }
}

/// Writes the group's keys, the `index` of a DISTINCT aggregate, and its value.
fn encode_value(
    grouping: &Grouping,
    index: usize,
    value: &Value<'_>,
    row: &[Cell<'_>],
    kept: &Dictionary,
    text: &mut String,
) {
    encode_row(row, &grouping.keys, kept, text);
    push_number(index, text);
    let argument = grouping.aggregates[index].argument.as_ref();
    match argument.map(|it| &it.operator) {
        None => encode_row(row, &grouping.visible, kept, text),
        Some(Operator::Variable(slot)) => row[*slot].encode(kept, text),
        Some(_) => push_term(value.borrowed().into_term().as_ref(), text),
    }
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
