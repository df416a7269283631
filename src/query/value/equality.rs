//! Finds the values that may be equal to a given one, without comparing it with each.
//!
//! `=` is not transitive: two integers can differ and yet equal the same float. So no one key will
//! do. A number is stored once for each type that it may be compared with, as that comparison would
//! promote it.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::DefaultHashBuilder;

use super::operators::Comparison;
use super::term::{Shared, Value};
use crate::common::xsd::datatype::Meaning;
use crate::common::xsd::duration::MINUTE;
use crate::common::xsd::fault::Fault;
use crate::common::xsd::moment::Moment;
use crate::common::xsd::number::Number;

const DAY: i128 = 24 * 60 * MINUTE;

/// Values, each known by a number of the caller's.
#[derive(Clone)]
pub(crate) struct EqualityIndex {
    /// Keys with their numbers, in order.
    entries: Arc<[(u64, usize)]>,
    hasher: DefaultHashBuilder,
}

#[derive(Default)]
pub(crate) struct EqualityIndexBuilder {
    entries: Vec<(u64, usize)>,
    hasher: DefaultHashBuilder,
}

/// The numbers of some values, each once.
pub(crate) struct Matches {
    entries: Arc<[(u64, usize)]>,
    ranges: Vec<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Stored,
    Sought,
}

/// In the order of promotion.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precision {
    Exact,
    Float,
    Double,
}

/// It is a part of each key, so that no value is found by two of them.
enum Section {
    Plain,
    Number {
        stored: Precision,
        sought: Precision,
    },
    Date {
        has_zone: bool,
    },
    Day {
        has_zone: bool,
    },
}

impl Section {
    fn key(self, hash: u64) -> u64 {
        let section = match self {
            Self::Plain => 0,
            Self::Number { stored, sought } => 1 + 3 * stored as u64 + sought as u64,
            Self::Date { has_zone } => 10 + u64::from(has_zone),
            Self::Day { has_zone } => 12 + u64::from(has_zone),
        };
        hash << 4 | section
    }
}

impl EqualityIndexBuilder {
    pub fn insert(&mut self, value: &Value<'_>, number: usize) {
        keys(value, Role::Stored, &self.hasher, &mut |key| {
            self.entries.push((key, number));
        });
    }

    pub fn build(mut self) -> EqualityIndex {
        self.entries.sort_unstable();
        EqualityIndex {
            entries: self.entries.into(),
            hasher: self.hasher,
        }
    }
}

impl EqualityIndex {
    /// Among these are all that are equal to `value` or the same term, and all dates that are too
    /// near to it to be compared.
    pub fn find(&self, value: &Value<'_>) -> Matches {
        let mut ranges = Vec::new();
        keys(value, Role::Sought, &self.hasher, &mut |key| {
            let start = self.entries.partition_point(|entry| entry.0 < key);
            let rest = &self.entries[start..];
            if rest.first().is_some_and(|entry| entry.0 == key) {
                ranges.push(start..start + rest.partition_point(|entry| entry.0 == key));
            }
        });
        Matches {
            entries: self.entries.clone(),
            ranges,
        }
    }
}

impl Matches {
    pub fn remaining(&self) -> usize {
        self.ranges.iter().map(Range::len).sum()
    }
}

impl Iterator for Matches {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let index = self.ranges.iter_mut().find_map(Range::next)?;
        Some(self.entries[index].1)
    }
}

impl Value<'_> {
    /// Whether it is a literal with no language. Only between two such can a datatype make `=` fail.
    pub fn is_untagged_literal(&self) -> bool {
        self.is_literal() && self.tag().is_none()
    }

    /// Why `=` fails between this and any other untagged literal, if it does.
    pub fn comparison_fault(&self) -> Option<Fault> {
        Comparison::Equal.apply(self, &Value::plain("")).err()
    }
}

/// The types of all the numbers that a join by sorting compares. Once those are known, one key does for each value.
#[derive(Default)]
pub(crate) struct NumberTypes {
    has_float: bool,
    has_double: bool,
    /// Whether an exact number rounds to another float if it goes by way of a double.
    has_double_rounding: bool,
}

impl NumberTypes {
    /// Writes a key that all values have that are equal to this one, and few others. If it returns true, the
    /// value is a number, and its key holds only once every number has been here.
    pub fn write_key(&mut self, value: &Value<'_>, out: &mut String) -> bool {
        let _ = match (value.meaning(), value) {
            (Ok(Some(Meaning::Number(number))), _) => {
                self.write_number(&number, out);
                return true;
            }
            (Ok(Some(Meaning::Moment(moment))), _) => write!(out, "{}", moment.instant()),
            (Ok(Some(Meaning::Duration(it))), _) => write!(out, "{} {}", it.months, it.ticks),
            (Ok(Some(Meaning::Boolean(truth))), _) => write!(out, "{truth}"),
            (_, Value::Triple(triple)) => write!(out, "{} {}", triple.subject, triple.predicate),
            (_, Value::Blank(label)) => out.write_str(label),
            _ => out.write_str(&value.text().unwrap_or_default()),
        };
        false
    }

    fn write_number(&mut self, number: &Number, out: &mut String) {
        // Adding zero takes the sign from a zero.
        let double = number.to_double() + 0.0;
        match number {
            Number::Float(_) => self.has_float = true,
            Number::Double(_) => self.has_double = true,
            _ => self.has_double_rounding |= number.to_float() != double as f32,
        }
        let _ = if double.is_nan() || self.has_float && self.has_double && self.has_double_rounding
        {
            Ok(())
        } else if self.has_float {
            write!(out, "{:x}", (number.to_float() + 0.0).to_bits())
        } else if self.has_double || double.abs() < 1e15 {
            write!(out, "{:x}", double.to_bits())
        } else {
            // Many long integers share a double.
            out.write_str(number.to_string().split('.').next().unwrap_or_default())
        };
    }
}

fn keys(value: &Value<'_>, role: Role, hasher: &DefaultHashBuilder, give: &mut dyn FnMut(u64)) {
    let (mut value, mut outer) = (value.borrowed(), 0);
    while let Value::Triple(Shared::Borrowed(triple)) = value {
        outer = hasher.hash_one((outer, &triple.subject, &triple.predicate));
        value = triple.object.as_ref().into();
    }
    let give = &mut |section: Section, hash: u64| give(section.key(hash.wrapping_add(outer)));
    let hash = match value.meaning() {
        Ok(Some(Meaning::Number(number))) => return number_keys(&number, role, hasher, give),
        Ok(Some(Meaning::Moment(date))) if !date.kind.has_time() => {
            return date_keys(date, role, hasher, give);
        }
        Ok(Some(Meaning::Moment(moment))) => hasher.hash_one(moment.instant()),
        Ok(Some(Meaning::Duration(length))) => hasher.hash_one((length.months, length.ticks)),
        Ok(Some(Meaning::Boolean(truth))) => hasher.hash_one(truth),
        _ => match &value {
            Value::Blank(label) => hasher.hash_one(label),
            _ => {
                let language = value.tag().map(|tag| &tag.language);
                hasher.hash_one((value.text().ok(), language, value.is_literal()))
            }
        },
    };
    give(Section::Plain, hash);
}

fn number_keys(
    number: &Number,
    role: Role,
    hasher: &DefaultHashBuilder,
    give: &mut dyn FnMut(Section, u64),
) {
    let own = match number {
        Number::Integer(_) | Number::Decimal(_) => Precision::Exact,
        Number::Float(_) => Precision::Float,
        Number::Double(_) => Precision::Double,
    };
    // Adding zero takes the sign from a zero.
    let bits = |value: f64| (!value.is_nan()).then(|| (value + 0.0).to_bits());
    let double = number.to_double();
    for other in [Precision::Exact, Precision::Float, Precision::Double] {
        let hash = match own.max(other) {
            // Many long integers share a double.
            Precision::Exact if double.abs() >= 1e15 => {
                hasher.hash_one(number.to_string().split('.').next())
            }
            Precision::Float => hasher.hash_one(bits(number.to_float().into())),
            _ => hasher.hash_one(bits(double)),
        };
        let (stored, sought) = match role {
            Role::Stored => (own, other),
            Role::Sought => (other, own),
        };
        give(Section::Number { stored, sought }, hash);
    }
}

fn date_keys(
    date: Moment,
    role: Role,
    hasher: &DefaultHashBuilder,
    give: &mut dyn FnMut(Section, u64),
) {
    let has_zone = date.zone.is_some();
    give(Section::Date { has_zone }, hasher.hash_one(date.instant()));
    let day = date.instant().div_euclid(DAY) as u64;
    if role == Role::Stored {
        return give(Section::Day { has_zone }, day);
    }
    let has_zone = !has_zone;
    for near in [day.wrapping_sub(1), day, day.wrapping_add(1)] {
        give(Section::Day { has_zone }, near);
    }
}
