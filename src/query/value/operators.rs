//! SPARQL's operator mapping for comparison and arithmetic.

use std::cmp::Ordering;

use super::term::Value;
use crate::common::xsd::datatype::Meaning;
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::moment::{Moment, compare_durations};
use crate::common::xsd::number::Arithmetic;

const NO_ORDER: Fault = Fault::Type("the operands of a comparison have no order");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn apply(self, a: &Value<'_>, b: &Value<'_>) -> Result<bool> {
        let holds = match self {
            Self::Equal => return equal(a, b),
            Self::NotEqual => return equal(a, b).map(|equal| !equal),
            Self::Less => Ordering::is_lt,
            Self::LessOrEqual => Ordering::is_le,
            Self::Greater => Ordering::is_gt,
            Self::GreaterOrEqual => Ordering::is_ge,
        };
        match order(a, b) {
            Ok(order) => Ok(order.is_some_and(holds)),
            Err(_) if a.same_term(b) => Ok(holds(Ordering::Equal)),
            Err(fault) => Err(fault),
        }
    }
}

fn equal(a: &Value<'_>, b: &Value<'_>) -> Result<bool> {
    match (a, b) {
        (Value::String(a, x), Value::String(b, y)) => Ok(a == b && x == y),
        (Value::Triple(a), Value::Triple(b)) => Ok(a.subject == b.subject
            && a.predicate == b.predicate
            && equal(&a.object.as_ref().into(), &b.object.as_ref().into())?),
        _ if !a.is_literal() || !b.is_literal() => Ok(a.same_term(b)),
        _ if a.tag().is_some() || b.tag().is_some() => Ok(false),
        _ => equal_values(a, b).or_else(|fault| a.same_term(b).then_some(true).ok_or(fault)),
    }
}

/// Values of different known types differ. Of an unknown type, nothing can be said.
fn equal_values(a: &Value<'_>, b: &Value<'_>) -> Result<bool> {
    let known = |value: &Value<'_>| match (value.meaning()?, value) {
        (None, Value::Typed(..)) => {
            Err(Fault::Type("a literal of an unknown datatype is compared"))
        }
        (meaning, _) => Ok(meaning),
    };
    Ok(match known(a)?.zip(known(b)?) {
        Some((Meaning::Boolean(a), Meaning::Boolean(b))) => a == b,
        Some((Meaning::Number(a), Meaning::Number(b))) => a.compare(&b) == Some(Ordering::Equal),
        Some((Meaning::Moment(a), Meaning::Moment(b))) => {
            a.kind == b.kind && order_moments(a, b)?.is_eq()
        }
        Some((Meaning::Duration(a), Meaning::Duration(b))) => {
            (a.months, a.ticks) == (b.months, b.ticks)
        }
        _ => false,
    })
}

fn order_moments(a: Moment, b: Moment) -> Result<Ordering> {
    a.compare(b).ok_or(Fault::Type(
        "of two dates that are near, only one has a time zone",
    ))
}

/// `None` for NaN, with which each comparison is false.
fn order(a: &Value<'_>, b: &Value<'_>) -> Result<Option<Ordering>> {
    match (a, b) {
        (Value::String(a, x), Value::String(b, y)) if x == y => return Ok(Some(a.cmp(b))),
        (Value::Triple(a), Value::Triple(b))
            if a.subject == b.subject && a.predicate == b.predicate =>
        {
            return order(&a.object.as_ref().into(), &b.object.as_ref().into());
        }
        _ => {}
    }
    Ok(Some(
        match a.meaning()?.zip(b.meaning()?).ok_or(NO_ORDER)? {
            (Meaning::Number(a), Meaning::Number(b)) => return Ok(a.compare(&b)),
            (Meaning::Boolean(a), Meaning::Boolean(b)) => a.cmp(&b),
            (Meaning::Moment(a), Meaning::Moment(b)) if a.kind == b.kind => order_moments(a, b)?,
            (Meaning::Duration(a), Meaning::Duration(b)) => {
                compare_durations(a, b).ok_or(NO_ORDER)?
            }
            _ => return Err(NO_ORDER),
        },
    ))
}

impl Arithmetic {
    pub fn apply(self, a: &Value<'_>, b: &Value<'_>) -> Result<Value<'static>> {
        use Meaning::{Duration, Moment, Number};
        let fault = Fault::Type(match self {
            Self::Add => "the operands of + are not numbers",
            Self::Subtract => "the operands of - are not numbers",
            Self::Multiply => "the operands of * are not numbers",
            Self::Divide => "the operands of / are not numbers",
        });
        let (a, b) = a.meaning()?.zip(b.meaning()?).ok_or(fault)?;
        Ok(Value::from(match (a, self, b) {
            (Number(a), _, Number(b)) => Number(self.on_numbers(&a, &b)?),
            (Duration(a), Self::Add, Duration(b)) => Duration(a.add(b)?),
            (Duration(a), Self::Subtract, Duration(b)) => Duration(a.add(b.negate())?),
            (Moment(a), Self::Add, Duration(b)) | (Duration(b), Self::Add, Moment(a)) => {
                Moment(a.add(b)?)
            }
            (Moment(a), Self::Subtract, Duration(b)) => Moment(a.add(b.negate())?),
            (Moment(a), Self::Subtract, Moment(b)) => Duration(a.since(b)?),
            _ => return Err(fault),
        }))
    }
}
