//! The functions on strings, other than those with a pattern.

use std::borrow::Cow;
use std::ops::Range;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use sha2::Digest;

use super::size_limit::{append, check_size};
use super::term::{Text, Value};
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::number::round_half_up;

fn slice<'a>(text: &Text<'a>, range: Range<usize>) -> Text<'a> {
    match text {
        Cow::Borrowed(text) => text[range].into(),
        Cow::Owned(text) => text[range].to_owned().into(),
    }
}

/// The texts of two strings, of which the second has the tag of the first, or none.
pub(super) fn compatible<'v>(a: &'v Value<'_>, b: &'v Value<'_>) -> Result<(&'v str, &'v str)> {
    let ((a, x), (b, y)) = (a.string()?, b.string()?);
    if y.is_some() && x != y {
        return Err(Fault::Type("two strings have different language tags"));
    }
    Ok((a, b))
}

/// STRBEFORE, or else STRAFTER.
pub(super) fn beside<'a>(value: &Value<'a>, mark: &Value<'a>, before: bool) -> Result<Value<'a>> {
    let (text, mark) = compatible(value, mark)?;
    let range = match text.find(mark) {
        None => return Ok(Value::plain("")),
        Some(start) if before => 0..start,
        Some(start) => start + mark.len()..text.len(),
    };
    let (text, tag) = value.string()?;
    Ok(Value::String(slice(text, range), tag.clone()))
}

/// XPath's `fn:substring`, which counts from 1 and takes the part that lies within the string.
pub(super) fn substring<'a>(
    value: &Value<'a>,
    start: &Value<'_>,
    length: Option<&Value<'_>>,
) -> Result<Value<'a>> {
    let (text, tag) = value.string()?;
    let rounded = |value: &Value<'_>| {
        let number = value.number("a position in a string is not a number")?;
        Ok(round_half_up(number.to_double()))
    };
    let start = rounded(start)?;
    let end = match length {
        Some(length) => start + rounded(length)?,
        None => f64::INFINITY,
    };
    let offset = |position: f64| {
        let found = text.char_indices().nth((position - 1.0) as usize);
        found.map_or(text.len(), |(offset, _)| offset)
    };
    let range = if start < end {
        offset(start)..offset(end)
    } else {
        0..0
    };
    Ok(Value::String(slice(text, range), tag.clone()))
}

pub(super) fn concat<'a>(parts: &[Value<'a>]) -> Result<Value<'a>> {
    let mut tag = parts.first().and_then(Value::tag);
    let mut whole = String::new();
    for part in parts {
        append(&mut whole, part.string()?.0)?;
        tag = tag.filter(|_| tag == part.tag());
    }
    Ok(Value::String(whole.into(), tag.cloned()))
}

pub(super) fn change_case<'a>(value: &Value<'a>, change: fn(&str) -> String) -> Result<Value<'a>> {
    let (text, tag) = value.string()?;
    let changed = change(text);
    check_size(changed.len())?;
    Ok(Value::String(changed.into(), tag.clone()))
}

pub(super) fn encode_for_uri(text: &str) -> Result<String> {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'-')
        .remove(b'_')
        .remove(b'.')
        .remove(b'~');
    let mut encoded = String::with_capacity(text.len());
    for piece in utf8_percent_encode(text, RESERVED) {
        append(&mut encoded, piece)?;
    }
    Ok(encoded)
}

fn hex(byte: u8) -> [char; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)].into())
}

pub(super) fn hash<H: Digest>(text: &str) -> String {
    H::digest(text).iter().copied().flat_map(hex).collect()
}

/// The basic filtering of RFC 4647.
pub(super) fn language_matches(tag: &str, range: &str) -> bool {
    if range == "*" {
        return !tag.is_empty();
    }
    tag.split_at_checked(range.len())
        .is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
        })
}
