//! The character classes of XML 1.0 (fifth edition) and 1.1.

use std::borrow::Cow;

use crate::common::error::CodePoint;
use crate::common::text::name_chars::{is_ncname_char, is_ncname_start};
use crate::common::text::scan::{self, Block};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Version {
    #[default]
    V1_0,
    V1_1,
}

impl Version {
    /// Whether a character reference may name `c`.
    pub fn allows_reference(self, c: char) -> bool {
        match c {
            '\0' | '\u{FFFE}' | '\u{FFFF}' => false,
            '\t' | '\n' | '\r' | ' '.. => true,
            _ => self == Self::V1_1,
        }
    }

    /// Rewrites the two further line ends of XML 1.1. After a CR, NEL is part of the same line end
    /// and LS is not.
    pub fn unify_line_ends(self, text: &str) -> Cow<'_, str> {
        if self == Self::V1_1 && text.contains(['\u{85}', '\u{2028}']) {
            return text
                .replace('\u{85}', "\n")
                .replace('\u{2028}', "\r\n")
                .into();
        }
        text.into()
    }
}

pub(super) struct Checked {
    /// Where the first character that XML forbids is, or else the length.
    pub legal_length: usize,
    /// There is no CR and no `]]` before that, so character data needs no closer look.
    pub plain: bool,
}

/// Checks all the characters of a window in one pass.
pub(super) fn check(text: &str, version: Version) -> Checked {
    let bytes = text.as_bytes();
    let control = |b: Block| b.at_most(0x1F) & !(b.within(b'\t', b'\n') | b.is(b'\r'));
    let suspect = |b: Block| control(b) | b.is(0xEF);
    // Most windows have nothing to look at, which one pass and a faster search show.
    let is_dull = |at: usize| bytes[at] == b']' && bytes.get(at + 1) != Some(&b']');
    if version == Version::V1_0
        && memchr::memchr3_iter(b'\r', b']', 0xEF, bytes).all(is_dull)
        && !scan::any(bytes, |b| b.at_most(0x1F) ^ b.within(b'\t', b'\n'))
    {
        return Checked {
            legal_length: bytes.len(),
            plain: true,
        };
    }
    let mut at = if scan::any(bytes, suspect) {
        0
    } else {
        bytes.len()
    };
    let mut legal_length = loop {
        at = scan::find(bytes, at, suspect);
        match bytes[at..] {
            [0xEF, 0xBF, 0xBE | 0xBF, ..] => break at,
            [0xEF, ..] => at += 1,
            _ => break at,
        }
    };
    if version == Version::V1_1 {
        let restricted = |c| matches!(c, '\u{7F}'..='\u{9F}');
        legal_length = text[..legal_length]
            .find(restricted)
            .unwrap_or(legal_length);
    }
    let plain = memchr::memchr2_iter(b'\r', b']', bytes).all(is_dull);
    Checked {
        legal_length,
        plain,
    }
}

pub(super) fn is_name_char(c: char) -> bool {
    c == ':' || is_ncname_char(c)
}

pub(super) fn is_name_start(c: char) -> bool {
    c == ':' || is_ncname_start(c)
}

#[cold]
pub(crate) fn why_not_ncname(name: &str) -> String {
    match (
        name.chars().next(),
        name.chars().find(|&c| !is_ncname_char(c)),
    ) {
        (None, _) => "it is empty".into(),
        (_, Some(c)) => format!("it contains {}", CodePoint(c)),
        (Some('0'..='9'), None) => "it starts with a digit".into(),
        (Some(c), None) => format!("it starts with {}", CodePoint(c)),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::{matching, seeded};
    use crate::common::text::name_chars::is_ncname;

    proptest! {
        #![proptest_config(seeded(5000))]
        #[test]
        fn the_survey_agrees_with_a_plain_check(
            text in matching("([a\\]\t\r\n]|[\u{0}-\u{21}]|[\u{FFFC}-\u{10001}]|[a-z]{9}){0,8}"),
        ) {
            let survey = check(&text, Version::V1_0);
            let illegal = text.find(|c| !Version::V1_0.allows_reference(c));
            prop_assert_eq!(survey.legal_length, illegal.unwrap_or(text.len()));
            prop_assert_eq!(survey.plain, !text.contains('\r') && !text.contains("]]"));
        }

        #[test]
        fn the_name_check_agrees_with_a_plain_one(name in matching("([a-z0-9._-]{1,9}|[ -~]|\\PC){0,4}")) {
            let plain = name.starts_with(is_ncname_start) && name.chars().all(is_ncname_char);
            prop_assert_eq!(is_ncname(&name), plain);
        }
    }
}
