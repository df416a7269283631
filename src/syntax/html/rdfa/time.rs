//! HTML+RDFa 3.1: a `datetime`, or the text of a `<time>`, gets the datatype that its shape shows.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

pub(super) fn datatype(text: &str) -> Option<NamedNodeRef<'static>> {
    if is_duration(text) {
        return Some(xsd::DURATION);
    }
    let ends = |rest: &str| {
        let offset = rest
            .strip_prefix(['+', '-'])
            .and_then(|rest| field(rest, "", 0, 14));
        matches!(rest, "" | "Z") || offset.and_then(|rest| field(rest, ":", 0, 59)) == Some("")
    };
    let year = year(text);
    let month = year.and_then(|rest| field(rest, "-", 1, 12));
    let day = month.and_then(|rest| field(rest, "-", 1, 31));
    let instant = day.and_then(|rest| time(rest.strip_prefix('T')?));
    let shapes = [
        (instant, xsd::DATE_TIME),
        (day, xsd::DATE),
        (time(text), xsd::TIME),
        (month, xsd::G_YEAR_MONTH),
        (year, xsd::G_YEAR),
    ];
    Some(
        shapes
            .into_iter()
            .find(|shape| shape.0.is_some_and(ends))?
            .1,
    )
}

/// What follows a mark and two digits, if those are in range.
fn field<'t>(text: &'t str, mark: &str, least: u8, most: u8) -> Option<&'t str> {
    let (number, rest) = text.strip_prefix(mark)?.split_at_checked(2)?;
    let is_in_range = (least..=most).contains(&number.parse().ok()?);
    (is_in_range && !number.starts_with('+')).then_some(rest)
}

/// What follows one or more digits.
fn digits(text: &str) -> Option<&str> {
    Some(text.trim_start_matches(|c: char| c.is_ascii_digit()))
        .filter(|rest| rest.len() < text.len())
}

fn fraction(text: &str) -> &str {
    text.strip_prefix('.').and_then(digits).unwrap_or(text)
}

fn year(text: &str) -> Option<&str> {
    let text = text.strip_prefix('-').unwrap_or(text);
    let rest = digits(text)?;
    let length = text.len() - rest.len();
    (length == 4 || length > 4 && !text.starts_with('0')).then_some(rest)
}

fn time(text: &str) -> Option<&str> {
    let usual = || field(field(field(text, "", 0, 23)?, ":", 0, 59)?, ":", 0, 59);
    text.strip_prefix("24:00:00")
        .or_else(|| usual().map(fraction))
}

fn is_duration(text: &str) -> bool {
    let has_units = |part: &str, units: &str| {
        let rest = units.chars().fold(part, |rest, unit| {
            let number = digits(rest).map(|rest| if unit == 'S' { fraction(rest) } else { rest });
            number
                .and_then(|rest| rest.strip_prefix(unit))
                .unwrap_or(rest)
        });
        rest.is_empty() && !part.is_empty()
    };
    let Some(parts) = text.strip_prefix('-').unwrap_or(text).strip_prefix('P') else {
        return false;
    };
    match parts.split_once('T') {
        Some((days, time)) => (days.is_empty() || has_units(days, "YMD")) && has_units(time, "HMS"),
        None => has_units(parts, "YMD"),
    }
}
