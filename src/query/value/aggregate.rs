//! The set functions, which take one value at a time.

use std::cmp::Ordering;

use super::size_limit::append;
use super::sort::{DateTypes, SortKey, compare_spelling};
use super::term::Value;
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::number::{Arithmetic, Number};

#[derive(Clone, Debug)]
pub(crate) enum SetFunction {
    Count,
    Sum,
    Avg,
    Min,
    Max,
    Sample,
    /// With the separator.
    GroupConcat(String),
}

/// The state of one set function for one group.
pub(crate) struct Accumulator(State);

enum State {
    Count(i64),
    Sum(Number),
    Avg(Number, i64),
    Extreme(Option<Box<(SortKey<'static>, Value<'static>)>>, DateTypes),
    Sample(Option<Box<Value<'static>>>),
    Concat(Option<String>),
    Failed(Fault),
}

impl Accumulator {
    pub fn new(function: &SetFunction) -> Self {
        let zero = Number::Integer(0.into());
        Self(match function {
            SetFunction::Count => State::Count(0),
            SetFunction::Sum => State::Sum(zero),
            SetFunction::Avg => State::Avg(zero, 0),
            SetFunction::Min | SetFunction::Max => State::Extreme(None, DateTypes::default()),
            SetFunction::Sample => State::Sample(None),
            SetFunction::GroupConcat(_) => State::Concat(None),
        })
    }

    /// COUNT and SAMPLE pass over an error. For the others, it becomes the result.
    #[inline]
    pub fn add(&mut self, function: &SetFunction, value: Result<Value<'_>>) {
        match (&mut self.0, value) {
            (State::Count(count), value) => *count += i64::from(value.is_ok()),
            (State::Failed(_), _) | (State::Sample(_), Err(_)) => {}
            (state, value) => {
                if let Err(fault) = value.and_then(|value| state.add(function, value)) {
                    *state = State::Failed(fault);
                }
            }
        }
    }

    /// Takes more values of which only their number matters, if any does.
    #[inline]
    pub fn count_more(&mut self, times: u64) {
        if let State::Count(count) = &mut self.0 {
            *count += times as i64;
        }
    }

    pub fn heap_size(&self) -> usize {
        match &self.0 {
            State::Sum(sum) | State::Avg(sum, _) => sum.heap_size(),
            State::Extreme(Some(best), _) => {
                size_of_val(&**best) + best.0.heap_size() + best.1.heap_size()
            }
            State::Sample(Some(value)) => size_of_val(&**value) + value.heap_size(),
            State::Concat(Some(text)) => text.capacity(),
            _ => 0,
        }
    }

    /// Whether an error has left it without a result.
    pub fn has_failed(&self) -> bool {
        matches!(self.0, State::Failed(_))
    }

    /// Those that MIN or MAX has met.
    pub fn date_types(&self) -> DateTypes {
        match self.0 {
            State::Extreme(_, date_types) => date_types,
            _ => DateTypes::default(),
        }
    }

    pub fn finish(self) -> Result<Value<'static>> {
        match self.0 {
            State::Count(count) => Ok(Value::integer(count)),
            State::Sum(sum) | State::Avg(sum, 0) => Ok(Value::Number(sum)),
            State::Avg(sum, count) => Arithmetic::Divide
                .on_numbers(&sum, &Number::Integer(count.into()))
                .map(Value::Number),
            State::Extreme(best, _) => best.map(|best| best.1).ok_or(Fault::Unbound),
            State::Sample(value) => value.map(|value| *value).ok_or(Fault::Unbound),
            State::Concat(text) => Ok(Value::plain(text.unwrap_or_default())),
            State::Failed(fault) => Err(fault),
        }
    }
}

impl State {
    fn add(&mut self, function: &SetFunction, value: Value<'_>) -> Result<()> {
        let plus = |sum: &Number| {
            Arithmetic::Add.on_numbers(sum, &value.number("a value of SUM or AVG is not a number")?)
        };
        match self {
            Self::Sum(sum) => *sum = plus(sum)?,
            Self::Avg(sum, count) => (*sum, *count) = (plus(sum)?, *count + 1),
            Self::Extreme(best, date_types) => {
                let wanted = match function {
                    SetFunction::Min => Ordering::Less,
                    _ => Ordering::Greater,
                };
                let key = SortKey::new(Some(value.borrowed()));
                date_types.note(&key);
                // Equal values go by their spelling, so that the order of the input does not matter.
                let better = best.as_deref().is_none_or(|(best_key, best)| {
                    key.cmp(best_key)
                        .then_with(|| compare_spelling(&value, best))
                        == wanted
                });
                if better {
                    *best = Some(Box::new((key.into_owned(), value.into_owned())));
                }
            }
            Self::Sample(sample @ None) => *sample = Some(Box::new(value.into_owned())),
            Self::Concat(whole) => {
                if let (Some(whole), SetFunction::GroupConcat(separator)) = (&mut *whole, function)
                {
                    append(whole, separator)?;
                }
                append(whole.get_or_insert_default(), &value.text()?)?;
            }
            Self::Count(_) | Self::Sample(_) | Self::Failed(_) => {}
        }
        Ok(())
    }
}
