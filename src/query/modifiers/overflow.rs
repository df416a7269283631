//! The groups that do not fit in memory.
//!
//! Values are sorted by their group's keys and then by their arrival, so each aggregate takes them in the order
//! that it would have in memory, and even a sum of doubles comes out the same. A second sort puts the finished
//! groups back in the order of their first sight.

use std::mem;

use super::total::{Remarks, Total};
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::graph::spill::{Merge, Sorter};
use crate::query::algebra::{Aggregate, Grouping};
use crate::query::cell::{Cell, decode_row, recycle};
use crate::query::encoded::{
    self, ORDINAL_SIZE, push_field, push_number, push_term, take_field, take_number,
};
use crate::query::expression::Context;
use crate::query::stop::Flow;
use crate::query::value::{Accumulator, Fault, SetFunction, Value};

pub(super) struct Overflow {
    /// A record has a field with the keys, its number, and the values for some aggregates.
    by_keys: Sorter,
    count: u64,
    keys: String,
    key_field: String,
    values: String,
    /// A record names a fault by its place here.
    faults: Vec<Fault>,
    resources: Resources,
}

/// The place of an item in a short list, to which it is added if it is new.
fn place_of<T: PartialEq>(item: T, list: &mut Vec<T>) -> usize {
    list.iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            list.push(item);
            list.len() - 1
        })
}

impl Overflow {
    pub fn new(resources: Resources) -> Self {
        Self {
            by_keys: Sorter::new(&resources),
            count: 0,
            keys: String::new(),
            key_field: String::new(),
            values: String::new(),
            faults: Vec::new(),
            resources,
        }
    }

    /// Starts a record.
    pub fn open<'c>(&mut self, keys: impl Iterator<Item = Cell<'c>>, kept: &Dictionary) {
        self.keys.clear();
        for key in keys {
            key.encode(kept, &mut self.keys);
        }
        self.key_field.clear();
        push_field(&self.keys, &mut self.key_field);
        self.values.clear();
    }

    pub fn add(
        &mut self,
        index: usize,
        of: &Aggregate,
        value: Result<Value<'_>, Fault>,
        times: u64,
    ) {
        let out = &mut self.values;
        push_number(index, out);
        match value {
            Ok(value) => {
                push_number(times as usize, out);
                match of.function {
                    SetFunction::Count => push_field("", out),
                    _ => push_term(value.into_term().as_ref(), out),
                }
            }
            Err(fault) => {
                push_number(0, out);
                push_number(place_of(fault, &mut self.faults), out);
            }
        }
    }

    pub fn close(&mut self) -> Result {
        let number = encoded::ordinal(self.count);
        self.count += 1;
        self.by_keys
            .push(&[self.key_field.as_bytes(), &number, self.values.as_bytes()])
    }

    /// The first records were those of the groups whose accumulators are `held`.
    pub fn finish(
        self,
        held: Vec<Accumulator>,
        grouping: &Grouping,
        width: usize,
        context: &Context<'_>,
        take: &mut dyn FnMut(&mut [Cell<'_>]) -> Flow,
    ) -> Flow {
        let kept = context.dictionary;
        let mut totalling = Totalling {
            by_keys: self.by_keys.finish()?,
            faults: self.faults,
            held,
            remarks: Vec::new(),
        };
        let mut by_number = Sorter::new(&self.resources);
        while totalling.next_group(grouping, kept, &mut by_number)? {}
        let remarks = mem::take(&mut totalling.remarks);
        drop(totalling);
        let mut in_order = by_number.finish()?;
        let mut spare = vec![Cell::Unbound; width];
        while let Some(record) = in_order.record() {
            let mut text = encoded::text(&record[ORDINAL_SIZE..])?;
            let mut row = recycle(spare);
            decode_row(&mut take_field(&mut text), &grouping.keys, kept, &mut row);
            for aggregate in &grouping.aggregates {
                remarks[take_number(&mut text)].tell(aggregate, grouping, context);
                row[aggregate.result] = Cell::decode(take_field(&mut text), kept);
            }
            take(&mut row)?;
            spare = recycle(row);
            in_order.advance()?;
        }
        Ok(())
    }
}

struct Totalling {
    by_keys: Merge,
    faults: Vec<Fault>,
    held: Vec<Accumulator>,
    remarks: Vec<Remarks>,
}

impl Totalling {
    /// Writes a record with the next group's first number, its keys and its totals, if there is such a group.
    fn next_group(
        &mut self,
        grouping: &Grouping,
        kept: &Dictionary,
        out: &mut Sorter,
    ) -> Result<bool> {
        let Some(first) = self.by_keys.record() else {
            return Ok(false);
        };
        let (keys, rest) = encoded::split_key(first);
        let (keys, number) = (keys.to_vec(), encoded::read_ordinal(rest));
        let functions = grouping.aggregates.iter().map(|it| &it.function);
        let mut accumulators: Vec<_> = functions.map(Accumulator::new).collect();
        if let Some(held) = self
            .held
            .chunks_mut(accumulators.len().max(1))
            .nth(number as usize)
        {
            accumulators.swap_with_slice(held);
        }
        while let Some(rest) = self
            .by_keys
            .record()
            .and_then(|it| it.strip_prefix(&keys[..]))
        {
            let mut values = encoded::text(&rest[ORDINAL_SIZE..])?;
            while !values.is_empty() {
                let (index, times) = (take_number(&mut values), take_number(&mut values));
                let (accumulator, of) = (&mut accumulators[index], &grouping.aggregates[index]);
                if times == 0 {
                    accumulator.add(&of.function, Err(self.faults[take_number(&mut values)]));
                } else {
                    let cell = Cell::decode(take_field(&mut values), kept);
                    accumulator.add(&of.function, Ok(cell.value(kept).unwrap_or(true.into())));
                    accumulator.count_more(times as u64 - 1);
                }
            }
            self.by_keys.advance()?;
        }
        let mut totals = String::new();
        for Total { term, remarks } in accumulators.into_iter().map(Total::of) {
            push_number(place_of(remarks, &mut self.remarks), &mut totals);
            match term {
                Some(term) => push_term(term.as_ref(), &mut totals),
                None => push_field("", &mut totals),
            }
        }
        out.push(&[&encoded::ordinal(number), &keys, totals.as_bytes()])?;
        Ok(true)
    }
}
