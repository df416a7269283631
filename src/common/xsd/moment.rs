//! The values of XSD's eight types of dates and times.
//!
//! oxsdatatypes is not used: it adds days a month at a time, so a long duration hangs it, and it
//! refuses `--02-29`.

use std::cmp::Ordering;
use std::fmt;

use super::duration::{
    DAY, Duration, DurationKind, MAX_YEARS, MINUTE, OUT_OF_RANGE, SECOND, fraction_ticks,
    write_fraction,
};
use super::fault::{Fault, ILL_TYPED, Result};
use super::lexical::{MomentFields, MomentKind};

/// Local fields. Those that the kind lacks are the ones of [`Moment::START`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub kind: MomentKind,
    pub year: i64,
    pub month: u8,
    pub day: u8,
    /// Whole seconds since midnight.
    pub seconds: u32,
    /// The ticks after those.
    pub fraction: u64,
    /// Minutes ahead of UTC.
    pub zone: Option<i16>,
}

fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

fn month_length(year: i64, month: u8) -> u8 {
    match month {
        2 => 28 + u8::from(is_leap(year)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from the start of the year 1 to the start of this month.
fn days_before(year: i64, month: u8) -> i64 {
    let (past, month) = (year - 1, i64::from(month));
    let leap_days = past.div_euclid(4) - past.div_euclid(100) + past.div_euclid(400);
    // The formula for the months takes February to have 30 days.
    let excess = i64::from(month > 2) * (2 - i64::from(is_leap(year)));
    past * 365 + leap_days + (367 * month - 362) / 12 - excess
}

fn parse_year(text: &str) -> Result<i64> {
    match text.parse() {
        Ok(year) if (-MAX_YEARS..=MAX_YEARS).contains(&year) => Ok(year),
        _ => Err(OUT_OF_RANGE),
    }
}

impl Moment {
    /// In a leap year and a long month, so that any day may be put in.
    const START: Self = Self {
        kind: MomentKind::DateTime,
        year: 1972,
        month: 1,
        day: 1,
        seconds: 0,
        fraction: 0,
        zone: None,
    };

    pub fn parse(kind: MomentKind, text: &str) -> Result<Self> {
        let fields = MomentFields::parse(kind, text).ok_or(ILL_TYPED)?;
        let moment = Self {
            kind,
            year: match fields.year {
                Some(year) => parse_year(year)?,
                None => Self::START.year,
            },
            month: fields.month.unwrap_or(Self::START.month),
            day: fields.day.unwrap_or(Self::START.day),
            seconds: fields.seconds,
            fraction: fraction_ticks(fields.fraction)?,
            zone: fields.zone,
        };
        let is_zone_too_far = moment.zone.is_some_and(|zone| zone.abs() > 14 * 60);
        if is_zone_too_far || moment.day > month_length(moment.year, moment.month) {
            return Err(ILL_TYPED);
        }
        match (moment.seconds, moment.fraction) {
            (..86_400, _) => Ok(moment),
            // 24:00:00 is the start of the next day.
            (86_400, 0) => moment.shift(0),
            _ => Err(ILL_TYPED),
        }
    }

    pub fn from_unix_time(ticks: i128) -> Result<Self> {
        let epoch = Self {
            year: 1970,
            zone: Some(0),
            ..Self::START
        };
        epoch.shift(ticks)
    }

    fn local_ticks(self) -> i128 {
        let days = days_before(self.year, self.month) + i64::from(self.day) - 1;
        (i128::from(days) * 86_400 + i128::from(self.seconds)) * SECOND + i128::from(self.fraction)
    }

    /// The place on the time line, in UTC if there is no zone.
    pub fn instant(self) -> i128 {
        self.local_ticks() - i128::from(self.zone.unwrap_or(0)) * MINUTE
    }

    /// Keeps only the fields that `kind` has.
    fn narrow(self, kind: MomentKind) -> Self {
        let from = |has: bool| if has { self } else { Self::START };
        Self {
            kind,
            year: from(kind.has_year()).year,
            month: from(kind.has_month()).month,
            day: from(kind.has_day()).day,
            seconds: from(kind.has_time()).seconds,
            fraction: from(kind.has_time()).fraction,
            zone: self.zone,
        }
    }

    fn shift(self, ticks: i128) -> Result<Self> {
        let ticks = self.local_ticks() + ticks;
        let (days, time) = (ticks.div_euclid(DAY) as i64, ticks.rem_euclid(DAY));
        // By the mean length of a year, this is the year or one of the two after it.
        let mut year = (days * 400).div_euclid(146_097) + 2;
        while days_before(year, 1) > days {
            year -= 1;
        }
        if year.abs() > MAX_YEARS {
            return Err(OUT_OF_RANGE);
        }
        let month = (2..=12)
            .rfind(|month| days_before(year, *month) <= days)
            .unwrap_or(1);
        let moment = Self {
            year,
            month,
            day: (days - days_before(year, month) + 1) as u8,
            seconds: (time / SECOND) as u32,
            fraction: (time % SECOND) as u64,
            ..self
        };
        Ok(moment.narrow(self.kind))
    }

    fn add_months(mut self, months: i64) -> Self {
        let months = self.year * 12 + i64::from(self.month) - 1 + months;
        self.year = months.div_euclid(12);
        self.month = months.rem_euclid(12) as u8 + 1;
        self.day = self.day.min(month_length(self.year, self.month));
        self
    }

    pub fn add(self, duration: Duration) -> Result<Self> {
        match (self.kind, duration.kind) {
            (MomentKind::Date | MomentKind::DateTime, _) => {
                self.add_months(duration.months).shift(duration.ticks)
            }
            (MomentKind::Time, DurationKind::Any | DurationKind::DayTime) => {
                self.shift(duration.ticks % DAY)
            }
            _ => Err(Fault::Type("a duration cannot be added to this type")),
        }
    }

    pub fn since(self, other: Self) -> Result<Duration> {
        if self.kind != other.kind || !(self.kind.has_time() || self.kind == MomentKind::Date) {
            return Err(Fault::Type(
                "dates or times of these types cannot be subtracted",
            ));
        }
        Duration::new(DurationKind::DayTime, 0, self.instant() - other.instant())
    }

    /// Compares two values of one kind. Two dates within 14 hours have no order if only one has a zone.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let gap = self.instant() - other.instant();
        let known = self.kind.has_time()
            || self.zone.is_some() == other.zone.is_some()
            || gap.abs() > 14 * 60 * MINUTE;
        known.then(|| gap.cmp(&0))
    }

    pub fn adjust(self, zone: Duration) -> Result<Self> {
        if zone.months != 0 || zone.ticks % MINUTE != 0 || zone.ticks.abs() > 14 * 60 * MINUTE {
            return Err(Fault::Type(
                "a time zone is not whole minutes within 14 hours",
            ));
        }
        let minutes = (zone.ticks / MINUTE) as i16;
        let ahead = minutes - self.zone.unwrap_or(minutes);
        Self {
            zone: Some(minutes),
            ..self
        }
        .shift(i128::from(ahead) * MINUTE)
    }

    /// `None` if it lacks a field of `kind`, other than the time of a date.
    pub fn cast(self, kind: MomentKind) -> Option<Self> {
        let fields = [
            MomentKind::has_year,
            MomentKind::has_month,
            MomentKind::has_day,
        ];
        let possible = match kind {
            MomentKind::Time => self.kind.has_time(),
            _ => fields.iter().all(|has| has(self.kind) || !has(kind)),
        };
        possible.then(|| self.narrow(kind))
    }

    pub fn zone_text(self) -> String {
        match self.zone {
            None => String::new(),
            Some(0) => "Z".into(),
            Some(zone) => {
                let sign = if zone < 0 { '-' } else { '+' };
                format!("{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}

/// XSD compares two durations by adding each to four dates. If the four results disagree, as they
/// do for P1M and P30D, there is no order.
pub(crate) fn compare_durations(a: Duration, b: Duration) -> Option<Ordering> {
    if a.months == b.months {
        return Some(a.ticks.cmp(&b.ticks));
    }
    let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| {
        let start = Moment {
            year,
            month,
            ..Moment::START
        };
        let end = |length: Duration| start.add_months(length.months).instant() + length.ticks;
        end(a).cmp(&end(b))
    });
    (orders == [orders[0]; 4]).then_some(orders[0])
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, seconds) = (self.kind, self.seconds);
        if kind.has_year() {
            let sign = if self.year < 0 { "-" } else { "" };
            write!(f, "{sign}{:04}", self.year.abs())?;
        }
        if kind.has_month() {
            let before = if kind.has_year() { "-" } else { "--" };
            write!(f, "{before}{:02}", self.month)?;
        }
        if kind.has_day() {
            let before = if kind.has_month() { "-" } else { "---" };
            write!(f, "{before}{:02}", self.day)?;
        }
        if kind.has_time() {
            let before = if kind.has_day() { "T" } else { "" };
            let (hour, minute) = (seconds / 3600, seconds / 60 % 60);
            write!(f, "{before}{hour:02}:{minute:02}:{:02}", seconds % 60)?;
            write_fraction(f, self.fraction.into())?;
        }
        f.write_str(&self.zone_text())
    }
}
