//! The lexical forms of dates, times and durations. Nothing here computes a value or has a limit,
//! so RDFa can use it without the rest of this folder.

/// XSD's eight types of dates and times, in the order of their IRIs, which ORDER BY follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MomentKind {
    Date,
    DateTime,
    GDay,
    GMonth,
    GMonthDay,
    GYear,
    GYearMonth,
    Time,
}

impl MomentKind {
    pub fn has_year(self) -> bool {
        matches!(
            self,
            Self::Date | Self::DateTime | Self::GYear | Self::GYearMonth
        )
    }

    pub fn has_month(self) -> bool {
        !matches!(self, Self::GDay | Self::GYear | Self::Time)
    }

    pub fn has_day(self) -> bool {
        matches!(
            self,
            Self::Date | Self::DateTime | Self::GDay | Self::GMonthDay
        )
    }

    pub fn has_time(self) -> bool {
        matches!(self, Self::DateTime | Self::Time)
    }
}

/// The fields of a date or time as they are written. Each lies in its own range, but they are not
/// checked against each other, so the 31st of February and the time 24:30:00 pass.
pub(crate) struct MomentFields<'t> {
    /// The digits, with any minus sign.
    pub year: Option<&'t str>,
    pub month: Option<u8>,
    pub day: Option<u8>,
    /// Whole seconds since midnight.
    pub seconds: u32,
    /// The digits after the point, if there is one.
    pub fraction: &'t str,
    /// Minutes ahead of UTC.
    pub zone: Option<i16>,
}

impl<'t> MomentFields<'t> {
    #[inline]
    pub fn parse(kind: MomentKind, mut text: &'t str) -> Option<Self> {
        let text = &mut text;
        let mut fields = Self {
            year: None,
            month: None,
            day: None,
            seconds: 0,
            fraction: "",
            zone: None,
        };
        if kind.has_year() {
            fields.year = Some(take_year(text)?);
        }
        if kind.has_month() {
            let before = if kind.has_year() { "-" } else { "--" };
            fields.month = Some(take_pair(text, before, 1, 12)?);
        }
        if kind.has_day() {
            let before = if kind.has_month() { "-" } else { "---" };
            fields.day = Some(take_pair(text, before, 1, 31)?);
        }
        if kind.has_time() {
            let before = if kind.has_day() { "T" } else { "" };
            let hour = take_pair(text, before, 0, 24)?;
            let minute = take_pair(text, ":", 0, 59)?;
            let second = take_pair(text, ":", 0, 59)?;
            fields.seconds = u32::from(hour) * 3600 + u32::from(minute) * 60 + u32::from(second);
            fields.fraction = take_fraction(text);
        }
        if !text.is_empty() {
            fields.zone = Some(parse_zone(text)?);
        }
        Some(fields)
    }
}

/// The digits of each field of a duration. They are empty for a field that is left out.
pub(crate) struct DurationFields<'t> {
    pub is_negative: bool,
    pub years: &'t str,
    pub months: &'t str,
    pub days: &'t str,
    pub hours: &'t str,
    pub minutes: &'t str,
    pub seconds: &'t str,
    pub fraction: &'t str,
}

impl<'t> DurationFields<'t> {
    pub fn parse(text: &'t str) -> Option<Self> {
        let mut rest = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
        let mut fields = Self {
            is_negative: text.starts_with('-'),
            years: take_field(&mut rest, 'Y'),
            months: take_field(&mut rest, 'M'),
            days: take_field(&mut rest, 'D'),
            hours: "",
            minutes: "",
            seconds: "",
            fraction: "",
        };
        if let Some(time) = rest.strip_prefix('T') {
            rest = time;
            fields.hours = take_field(&mut rest, 'H');
            fields.minutes = take_field(&mut rest, 'M');
            let (seconds, mut after) = split_digits(rest);
            if !seconds.is_empty() {
                fields.seconds = seconds;
                fields.fraction = take_fraction(&mut after);
                rest = after.strip_prefix('S')?;
            }
        }
        (rest.is_empty() && !text.ends_with(['P', 'T'])).then_some(fields)
    }
}

/// The ASCII digits that `text` starts with, and the rest.
pub(crate) fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Takes `before` and two digits from the start of `text`.
#[inline]
fn take_pair(text: &mut &str, before: &str, least: u8, most: u8) -> Option<u8> {
    let rest = text.strip_prefix(before)?;
    let &[tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = rest.as_bytes() else {
        return None;
    };
    *text = &rest[2..];
    let value = (tens - b'0') * 10 + (ones - b'0');
    (least..=most).contains(&value).then_some(value)
}

fn take_year<'t>(text: &mut &'t str) -> Option<&'t str> {
    let (digits, rest) = split_digits(text.strip_prefix('-').unwrap_or(text));
    if digits.len() < 4 || digits.len() > 4 && digits.starts_with('0') {
        return None;
    }
    let year = &text[..text.len() - rest.len()];
    *text = rest;
    Some(year)
}

/// Takes a point and its digits from the start of `text`, if both are there.
fn take_fraction<'t>(text: &mut &'t str) -> &'t str {
    match text.strip_prefix('.').map(split_digits) {
        Some((digits, rest)) if !digits.is_empty() => {
            *text = rest;
            digits
        }
        _ => "",
    }
}

/// Takes digits and the `unit` from the start of `text`, if both are there.
fn take_field<'t>(text: &mut &'t str, unit: char) -> &'t str {
    let (digits, rest) = split_digits(text);
    match rest.strip_prefix(unit) {
        Some(rest) if !digits.is_empty() => {
            *text = rest;
            digits
        }
        _ => "",
    }
}

fn parse_zone(mut text: &str) -> Option<i16> {
    let (sign, before) = match text.as_bytes() {
        b"Z" => return Some(0),
        [b'-', ..] => (-1, "-"),
        _ => (1, "+"),
    };
    let hours = i16::from(take_pair(&mut text, before, 0, 14)?);
    let minutes = i16::from(take_pair(&mut text, ":", 0, 59)?);
    text.is_empty().then_some(sign * (hours * 60 + minutes))
}
