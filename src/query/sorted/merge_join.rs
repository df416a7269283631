//! A join that sorts each side by its key, and merges the two.
//!
//! The solutions with one key are read from both sides in step. Whichever side ends first is held in memory, and
//! the other passes by. So one side of a key may be of any size.

use std::mem;
use std::ops::Range;

use super::execution::Give;
use super::pipeline::{Join, Kind, Side};
use crate::Resources;
use crate::common::error::Result;
use crate::graph::spill::{Merge, Sorter};
use crate::query::cell::{Cell, decode_row, encode_row, recycle};
use crate::query::encoded::{self, ORDINAL_SIZE, push_field, take_field};
use crate::query::expression::Context;
use crate::query::settings::cannot_spill;
use crate::query::stop::{Flow, Stop};
use crate::query::value::NumberTypes;

/// The keys of left solutions that may fit any right one, which sort first, and of those that fit none.
const WILDCARD: &str = "";
const LONELY: &str = "-";

pub(super) struct MergeJoin<'p> {
    join: &'p Join,
    /// For each side. A record has a field with its key, its number, and its columns.
    sorters: [Sorter; 2],
    /// The records whose keys have numbers, and so cannot be written before all have come.
    waiting: [Sorter; 2],
    number_types: NumberTypes,
    count: u64,
    /// For the solutions that are held.
    limit: usize,
    key: String,
    text: String,
}

/// What is known of a solution's key.
#[derive(PartialEq)]
enum Key {
    Written,
    HasNumber,
    Unbound,
    /// An expression in it has no value.
    Failed,
}

impl<'p> MergeJoin<'p> {
    pub fn new(join: &'p Join, resources: &Resources, limit: usize) -> Self {
        let share = resources.share(1, if join.equalities.is_empty() { 2 } else { 4 });
        Self {
            join,
            sorters: [Sorter::new(&share), Sorter::new(&share)],
            waiting: [Sorter::new(&share), Sorter::new(&share)],
            number_types: NumberTypes::default(),
            count: 0,
            limit,
            key: String::new(),
            text: String::new(),
        }
    }

    pub fn push(&mut self, side: Side, row: &[Cell<'_>], context: &Context<'_>) -> Result {
        // Of the right side of a filter, one of each will do, and a sorter drops records that are the same.
        self.count += 1;
        let is_counted = side == Side::Left || !self.join.kind.is_filter();
        let number = encoded::ordinal(if is_counted { self.count } else { 0 });
        let key = self.write_key(side, row, context);
        if key != Key::HasNumber {
            return self.sort(side, key, &number, row, context);
        }
        self.text.clear();
        encode_row(
            row,
            &self.join.columns[side as usize],
            context.dictionary,
            &mut self.text,
        );
        self.waiting[side as usize].push(&[&number, self.text.as_bytes()])
    }

    fn write_key(&mut self, side: Side, row: &[Cell<'_>], context: &Context<'_>) -> Key {
        self.key.clear();
        self.key.push('=');
        encode_row(row, &self.join.key, context.dictionary, &mut self.key);
        if !self.join.key.iter().all(|&slot| row[slot].is_bound()) {
            return Key::Unbound;
        }
        let mut key = Key::Written;
        for equality in &self.join.equalities {
            match context.value(&equality[side as usize], row) {
                Ok(value) if self.number_types.write_key(&value, &mut self.key) => {
                    key = Key::HasNumber
                }
                Ok(_) => {}
                // No pair with this solution reaches the filter, which would have told the error.
                Err(failure) => {
                    context.evaluation.faults.dropped_row(failure);
                    return Key::Failed;
                }
            }
            self.key.push(' ');
        }
        key
    }

    fn sort(
        &mut self,
        side: Side,
        key: Key,
        number: &[u8],
        row: &[Cell<'_>],
        context: &Context<'_>,
    ) -> Result {
        let key = match key {
            Key::Written | Key::HasNumber => &self.key,
            _ if side == Side::Right => return Ok(()),
            Key::Unbound if self.join.has_wildcards => WILDCARD,
            _ => LONELY,
        };
        self.text.clear();
        push_field(key, &mut self.text);
        let key_length = self.text.len();
        encode_row(
            row,
            &self.join.columns[side as usize],
            context.dictionary,
            &mut self.text,
        );
        let (key, columns) = self.text.as_bytes().split_at(key_length);
        self.sorters[side as usize].push(&[key, number, columns])
    }

    fn sort_those_with_numbers(
        &mut self,
        side: Side,
        width: usize,
        context: &Context<'_>,
    ) -> Result {
        let empty = Sorter::new(&Resources::unbounded());
        let mut records = mem::replace(&mut self.waiting[side as usize], empty).finish()?;
        let mut spare = vec![Cell::Unbound; width];
        while let Some(record) = records.record() {
            let (number, columns) = record.split_at(ORDINAL_SIZE);
            let mut row = recycle(spare);
            decode_row(
                &mut encoded::text(columns)?,
                &self.join.columns[side as usize],
                context.dictionary,
                &mut row,
            );
            let key = self.write_key(side, &row, context);
            self.sort(side, key, number, &row, context)?;
            spare = recycle(row);
            records.advance()?;
        }
        Ok(())
    }

    pub fn run(mut self, width: usize, context: &Context<'_>, give: Give<'_>) -> Flow {
        self.sort_those_with_numbers(Side::Left, width, context)?;
        self.sort_those_with_numbers(Side::Right, width, context)?;
        let [left, right] = self.sorters;
        let mut pairing = Pairing {
            join: self.join,
            context,
            row: vec![Cell::Unbound; width],
            give,
        };
        pairing.merge(left.finish()?, right.finish()?, self.limit)
    }
}

/// The columns of the next record, if it has this key.
#[inline]
fn next_with<'m>(key: &[u8], records: &'m Merge) -> Result<Option<&'m str>> {
    match records.record().and_then(|record| record.strip_prefix(key)) {
        Some(rest) => encoded::text(&rest[ORDINAL_SIZE..]).map(Some),
        None => Ok(None),
    }
}

/// Solutions of one side that are in memory.
#[derive(Default)]
struct Held {
    text: String,
    /// Each with whether it has found a partner.
    rows: Vec<(Range<usize>, bool)>,
}

impl Held {
    fn push(&mut self, columns: &str, limit: usize) -> Result {
        if self.text.len() + size_of_val(&self.rows[..]) > limit / 2 {
            return Err(cannot_spill(
                "the solutions that a join has to pair each with each",
            ));
        }
        let start = self.text.len();
        self.text.push_str(columns);
        self.rows.push((start..self.text.len(), false));
        Ok(())
    }

    fn clear(&mut self) {
        self.text.clear();
        self.rows.clear();
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|row| &self.text[row.0.clone()])
    }
}

struct Pairing<'a, 'g> {
    join: &'a Join,
    context: &'a Context<'a>,
    row: Vec<Cell<'static>>,
    give: Give<'g>,
}

impl Pairing<'_, '_> {
    fn merge(&mut self, mut left: Merge, mut right: Merge, limit: usize) -> Flow {
        let (mut wildcards, mut lefts, mut rights) =
            (Held::default(), Held::default(), Held::default());
        while let Some(columns) = next_with(&[0], &left)? {
            wildcards.push(columns, limit)?;
            left.advance()?;
        }
        let mut key = Vec::new();
        while let Some(least) = left.record().into_iter().chain(right.record()).min() {
            key.clear();
            key.extend_from_slice(encoded::split_key(least).0);
            lefts.clear();
            rights.clear();
            while let (Some(a), Some(b)) = (next_with(&key, &left)?, next_with(&key, &right)?) {
                lefts.push(a, limit)?;
                rights.push(b, limit)?;
                left.advance()?;
                right.advance()?;
            }
            for columns in rights.iter() {
                self.pass_right(columns, &mut wildcards)?;
            }
            if next_with(&key, &right)?.is_none() {
                for columns in lefts.iter() {
                    self.pass_left(columns, &rights)?;
                }
                while let Some(columns) = next_with(&key, &left)? {
                    self.pass_left(columns, &rights)?;
                    left.advance()?;
                }
                continue;
            }
            for columns in rights.iter() {
                self.pass_right(columns, &mut lefts)?;
            }
            while let Some(columns) = next_with(&key, &right)? {
                self.pass_right(columns, &mut wildcards)?;
                self.pass_right(columns, &mut lefts)?;
                right.advance()?;
            }
            self.end_all(&lefts)?;
        }
        self.end_all(&wildcards)
    }

    /// Pairs a left solution with all the right ones that it may fit.
    fn pass_left(&mut self, left: &str, rights: &Held) -> Flow {
        let mut has_partner = false;
        for right in rights.iter() {
            has_partner |= self.pair(left, right)?;
            if has_partner && self.join.kind.is_filter() {
                break;
            }
        }
        self.end(left, has_partner)
    }

    /// Pairs a right solution with the left ones that it may fit.
    fn pass_right(&mut self, right: &str, lefts: &mut Held) -> Flow {
        let mut waiting = 0;
        for index in 0..lefts.rows.len() {
            let (range, had_partner) = lefts.rows[index].clone();
            let left = &lefts.text[range.clone()];
            let has_partner = had_partner | self.pair(left, right)?;
            if has_partner && self.join.kind.is_filter() {
                self.end(left, true)?;
            } else {
                lefts.rows[waiting] = (range, has_partner);
                waiting += 1;
            }
        }
        lefts.rows.truncate(waiting);
        Ok(())
    }

    /// Tells whether two solutions are partners. Unless the join is a filter, it then gives them as one.
    fn pair<'t>(&mut self, mut left: &'t str, mut right: &'t str) -> Result<bool, Stop> {
        let (join, no_terms) = (self.join, self.context.dictionary);
        let mut row = mem::take(&mut self.row);
        decode_row(&mut left, &join.columns[0], no_terms, &mut row);
        let mut columns = join.columns[1].iter();
        let fits = columns
            .all(|&slot| row[slot].unify(Cell::decode(take_field(&mut right), no_terms)))
            && self.context.passes(&join.conditions, &row);
        if fits && !join.kind.is_filter() {
            (self.give)(&mut row)?;
        }
        self.row = recycle(row);
        Ok(fits)
    }

    fn end_all(&mut self, lefts: &Held) -> Flow {
        for (range, has_partner) in &lefts.rows {
            self.end(&lefts.text[range.clone()], *has_partner)?;
        }
        Ok(())
    }

    /// Gives a left solution by itself, if the kind of join asks for that.
    fn end(&mut self, mut left: &str, has_partner: bool) -> Flow {
        let is_given = match self.join.kind {
            Kind::Inner => false,
            Kind::Exists => has_partner,
            Kind::Optional | Kind::NotExists => !has_partner,
        };
        if is_given {
            let mut row = mem::take(&mut self.row);
            decode_row(
                &mut left,
                &self.join.columns[0],
                self.context.dictionary,
                &mut row,
            );
            (self.give)(&mut row)?;
            self.row = recycle(row);
        }
        Ok(())
    }
}
