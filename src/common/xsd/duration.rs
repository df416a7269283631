//! The values of `xsd:duration` and its two subtypes.

use std::fmt;

use super::fault::{Fault, ILL_TYPED, Result};
use super::lexical::DurationFields;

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

/// The ticks that the digits after a point stand for.
pub(super) fn fraction_ticks(digits: &str) -> Result<u64> {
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

/// Adds up fields, each given as its digits and the size of its unit.
fn sum_fields(fields: &[(&str, i128)]) -> Result<i128> {
    let mut sum = 0i128;
    for &(digits, size) in fields {
        if digits.is_empty() {
            continue;
        }
        let count: i128 = digits.parse().map_err(|_| OUT_OF_RANGE)?;
        let amount = count.checked_mul(size).ok_or(OUT_OF_RANGE)?;
        sum = sum.checked_add(amount).ok_or(OUT_OF_RANGE)?;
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
        let fields = DurationFields::parse(text).ok_or(ILL_TYPED)?;
        let months = [(fields.years, 12), (fields.months, 1)];
        let ticks = [
            (fields.days, DAY),
            (fields.hours, 60 * MINUTE),
            (fields.minutes, MINUTE),
            (fields.seconds, SECOND),
        ];
        let not_allowed: &[_] = match kind {
            DurationKind::Any => &[],
            DurationKind::YearMonth => &ticks,
            DurationKind::DayTime => &months,
        };
        if not_allowed.iter().any(|(digits, _)| !digits.is_empty()) {
            return Err(ILL_TYPED);
        }
        let months = sum_fields(&months)?;
        let ticks = sum_fields(&ticks)?.saturating_add(fraction_ticks(fields.fraction)?.into());
        let sign = if fields.is_negative { -1 } else { 1 };
        Self::new(kind, sign * months, sign * ticks)
    }

    pub fn negate(self) -> Self {
        Self {
            kind: self.kind,
            months: -self.months,
            ticks: -self.ticks,
        }
    }

    pub fn add(self, other: Self) -> Result<Self> {
        let kind = if self.kind == other.kind {
            self.kind
        } else {
            DurationKind::Any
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
