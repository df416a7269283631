//! The values of `xsd:duration` and its two subtypes.

use std::fmt;

use super::fault::{Fault, ILL_TYPED, Result};
use crate::common::xsd::decimal::split_digits;

/// Time is counted in ticks, of which a second has this many.
pub(crate) const SECOND: i128 = 10i128.pow(18);
pub(crate) const MINUTE: i128 = 60 * SECOND;
pub(crate) const DAY: i128 = 86_400 * SECOND;

pub(crate) const OUT_OF_RANGE: Fault = Fault::Limit("a date or duration is past 10^12 years");
pub(crate) const MAX_YEARS: i64 = 10i64.pow(12);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DurationKind {
    Any,
    YearMonth,
    DayTime,
}

/// The two parts never have opposite signs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duration {
    pub kind: DurationKind,
    pub months: i64,
    pub ticks: i128,
}

/// Takes a point and its digits, if there are any, from the start of `text`.
pub(crate) fn take_fraction(text: &mut &str) -> Result<u64> {
    let Some((digits, rest)) = text.strip_prefix('.').map(split_digits) else {
        return Ok(0);
    };
    if digits.is_empty() {
        return Err(ILL_TYPED);
    }
    *text = rest;
    let digits = digits.trim_end_matches('0');
    let Some(missing) = 18usize.checked_sub(digits.len()) else {
        return Err(Fault::Limit("a second has over 18 decimal places"));
    };
    let units = digits.bytes().fold(0, |n, d| n * 10 + u64::from(d - b'0'));
    Ok(units * 10u64.pow(missing as u32))
}

pub(crate) fn write_fraction(f: &mut fmt::Formatter<'_>, ticks: i128) -> fmt::Result {
    match ticks {
        0 => Ok(()),
        _ => f.write_str(format!(".{ticks:018}").trim_end_matches('0')),
    }
}

/// The sum of the fields of `text`, each a number and one of the `units`, in their order.
fn sum_fields(text: &mut &str, units: &[(char, i128)]) -> Result<i128> {
    let mut sum = 0i128;
    for &(letter, size) in units {
        let (digits, mut rest) = split_digits(text);
        let fraction = match letter {
            'S' => take_fraction(&mut rest)?,
            _ => 0,
        };
        if let Some(rest) = rest.strip_prefix(letter).filter(|_| !digits.is_empty()) {
            *text = rest;
            let field = |count: i128| count.checked_mul(size)?.checked_add(fraction.into());
            sum = (digits.parse().ok())
                .and_then(|count| sum.checked_add(field(count)?))
                .ok_or(OUT_OF_RANGE)?;
        }
    }
    Ok(sum)
}

impl Duration {
    pub fn new(kind: DurationKind, months: i128, ticks: i128) -> Result<Self> {
        let years = i128::from(MAX_YEARS);
        if months.unsigned_abs() > (years * 12).unsigned_abs()
            || ticks.unsigned_abs() > (years * 366 * DAY).unsigned_abs()
        {
            return Err(OUT_OF_RANGE);
        }
        if months.signum() * ticks.signum() < 0 {
            return Err(Fault::Type(
                "a duration's months and days have opposite signs",
            ));
        }
        Ok(Self {
            kind,
            months: months as i64,
            ticks,
        })
    }

    pub fn parse(kind: DurationKind, text: &str) -> Result<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let mut rest = text.strip_prefix('P').ok_or(ILL_TYPED)?;
        let (mut months, mut days, mut time) = (0, 0, 0);
        if kind != DurationKind::DayTime {
            months = sum_fields(&mut rest, &[('Y', 12), ('M', 1)])?;
        }
        if kind != DurationKind::YearMonth {
            days = sum_fields(&mut rest, &[('D', DAY)])?;
            if let Some(fields) = rest.strip_prefix('T') {
                rest = fields;
                time = sum_fields(
                    &mut rest,
                    &[('H', 60 * MINUTE), ('M', MINUTE), ('S', SECOND)],
                )?;
            }
        }
        if !rest.is_empty() || text.ends_with(['P', 'T']) {
            return Err(ILL_TYPED);
        }
        Self::new(kind, sign * months, sign * days.saturating_add(time))
    }

    pub fn negate(self) -> Self {
        Self {
            kind: self.kind,
            months: -self.months,
            ticks: -self.ticks,
        }
    }

    pub fn add(self, other: Self) -> Result<Self> {
        let kind = match self.kind == other.kind {
            true => self.kind,
            false => DurationKind::Any,
        };
        Self::new(
            kind,
            (self.months + other.months).into(),
            self.ticks + other.ticks,
        )
    }

    /// Drops the part that `kind` lacks.
    pub fn cast(self, kind: DurationKind) -> Self {
        Self {
            kind,
            months: self.months * i64::from(kind != DurationKind::DayTime),
            ticks: self.ticks * i128::from(kind != DurationKind::YearMonth),
        }
    }

    /// The length, with a month as the mean one of the Gregorian calendar.
    pub fn mean_ticks(self) -> i128 {
        i128::from(self.months) * 2_629_746 * SECOND + self.ticks
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind, self.months, self.ticks) {
            (DurationKind::YearMonth, 0, _) => return f.write_str("P0M"),
            (_, 0, 0) => return f.write_str("PT0S"),
            (_, ..0, _) | (_, _, ..0) => f.write_str("-P")?,
            _ => f.write_str("P")?,
        }
        let field = |f: &mut fmt::Formatter<'_>, count: i128, letter: char| match count {
            0 => Ok(()),
            _ => write!(f, "{count}{letter}"),
        };
        let (months, ticks) = (i128::from(self.months).abs(), self.ticks.abs());
        field(f, months / 12, 'Y')?;
        field(f, months % 12, 'M')?;
        field(f, ticks / DAY, 'D')?;
        if ticks % DAY != 0 {
            f.write_str("T")?;
            field(f, ticks % DAY / MINUTE / 60, 'H')?;
            field(f, ticks / MINUTE % 60, 'M')?;
        }
        if ticks % MINUTE != 0 {
            write!(f, "{}", ticks % MINUTE / SECOND)?;
            write_fraction(f, ticks % SECOND)?;
            f.write_str("S")?;
        }
        Ok(())
    }
}
