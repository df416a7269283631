//! Cuts the first token from a run of names, numbers, keywords and dots.

use super::token::Token;
use crate::common::text::name_chars::{
    ascii_name_end, is_ncname_char, is_ncname_start, is_no_ascii_name_char,
};
use crate::common::text::scan;

/// The token that `words` starts with, and its length. `words` is not empty.
#[inline]
pub(super) fn first(words: &str, after_string: bool) -> (Token, usize) {
    let token = match words.as_bytes() {
        [b'@', ..] => at_word(words, after_string),
        [b'_', b':', ..] => blank_node_label(words),
        [b'.', b'0'..=b'9', ..] | [b'0'..=b'9' | b'+' | b'-', ..] => number(words.as_bytes()),
        [b'.', ..] => Some((Token::Dot, 1)),
        _ => name(words),
    };
    // Half a word might be read as something else, but a last dot still ends the statement.
    token.unwrap_or_else(|| {
        (
            Token::Invalid,
            words.strip_suffix('.').unwrap_or(words).len(),
        )
    })
}

/// The length of the prefixed name that `bytes` start with, if it is of the usual kind and the only
/// word of its run. The first byte must be a letter or a colon.
#[inline]
pub(super) fn plain_name_length(bytes: &[u8]) -> Option<usize> {
    // One test of this many bytes finds both the colon and the end of most names.
    const HEAD: usize = 32;
    let head = bytes.first_chunk::<{ HEAD + 2 }>()?;
    let stops = scan::bits::<HEAD>(head.first_chunk()?, is_no_ascii_name_char) as u32;
    let colon = stops.trailing_zeros() as usize;
    if head[colon] != b':'
        || !head[colon + 1].is_ascii_alphanumeric()
        || head[colon.saturating_sub(1)] == b'.'
    {
        return None;
    }
    let end = match stops & stops.wrapping_sub(1) {
        0 => ascii_name_end(bytes, HEAD.max(colon + 1)),
        later => later.trailing_zeros() as usize,
    };
    let is_whole = bytes[end - 1] != b'.' && ENDS_NAME[usize::from(*bytes.get(end)?)];
    is_whole.then_some(end)
}

/// What usually follows a name. A `match` would be a jump that is hard to predict.
static ENDS_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte] = matches!(
            byte as u8,
            b' ' | b'\t' | b'\n' | b'\r' | b';' | b',' | b')' | b']'
        );
        byte += 1;
    }
    table
};

/// Whether `bytes` start with a run that is only a language tag such as `@en`.
#[inline]
pub(super) fn is_plain_tag(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [
            b'@',
            b'a'..=b'z',
            b'a'..=b'z',
            b' ' | b'\n' | b';' | b',',
            ..
        ]
    )
}

/// The end of `(PN_CHARS | '.')*`.
#[inline]
fn name_end(text: &str, from: usize) -> usize {
    let end = ascii_name_end(text.as_bytes(), from);
    match text.as_bytes().get(end) {
        Some(0x80..) => text[end..]
            .find(|c| !is_ncname_char(c))
            .map_or(text.len(), |length| end + length),
        _ => end,
    }
}

#[inline]
fn without_dots(text: &str) -> &str {
    &text[..text
        .bytes()
        .rposition(|byte| byte != b'.')
        .map_or(0, |last| last + 1)]
}

#[inline]
fn starts_label(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || is_ncname_start(c))
}

const ESCAPABLE: &str = "_~.-!$&'()*+,;=/?#@%";

/// A character beyond ASCII can start no token after a name. So it is taken into the name, for
/// [`stray`] to find, and no half of a name is ever used.
#[inline]
fn stray_length(text: &str) -> Option<usize> {
    let first = text.chars().next();
    first
        .filter(|c| !c.is_ascii() && !c.is_whitespace() && !c.is_control())
        .map(char::len_utf8)
}

/// The first character of a local name or a label that the grammar does not allow, and its index.
pub(super) fn stray(name: &str) -> Option<(usize, char)> {
    name.char_indices().find(|&(at, c)| match at {
        _ if c.is_ascii() => name[..at].ends_with('\\') && !ESCAPABLE.contains(c),
        0 => !is_ncname_start(c),
        _ => !is_ncname_char(c),
    })
}

fn blank_node_label(words: &str) -> Option<(Token, usize)> {
    let mut end = name_end(words, 2);
    while let Some(length) = stray_length(&words[end..]) {
        end = name_end(words, end + length);
    }
    let label = without_dots(&words[..end]);
    starts_label(&words[2..]).then_some((Token::BlankNodeLabel, label.len()))
}

fn at_word(words: &str, after_string: bool) -> Option<(Token, usize)> {
    // An underscore is let in, so that `en_GB` is one token for the language check to explain.
    let bytes = words.as_bytes();
    let is_part = |i: usize| match bytes[i..] {
        [b'_', b':', ..] => false,
        [byte, ..] => byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_',
        [] => false,
    };
    let end = (1..bytes.len())
        .find(|&i| !is_part(i))
        .unwrap_or(bytes.len());
    let token = match &words[1..end] {
        "" => return None,
        _ if after_string => Token::LangDir,
        "prefix" => Token::Prefix,
        "base" => Token::Base,
        "version" => Token::Version,
        _ => Token::LangDir,
    };
    Some((token, end))
}

fn number(bytes: &[u8]) -> Option<(Token, usize)> {
    let sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let digits = |at: usize| {
        at + bytes[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let exponent = |at: usize| {
        let start = matches!(bytes.get(at), Some(b'e' | b'E')).then(|| sign(at + 1))?;
        Some(digits(start)).filter(|&end| end > start)
    };
    let start = sign(0);
    let point = digits(start);
    let end = if bytes.get(point) == Some(&b'.') {
        digits(point + 1)
    } else {
        point
    };
    let (has_integer, has_fraction) = (point > start, end > point + 1);
    match exponent(end) {
        _ if !has_integer && !has_fraction => None,
        Some(end) => Some((Token::Double, end)),
        None if has_fraction => Some((Token::Decimal, end)),
        None => Some((Token::Integer, point)),
    }
}

/// A prefixed name or a keyword.
#[inline]
fn name(words: &str) -> Option<(Token, usize)> {
    let end = name_end(words, 0);
    let word = without_dots(&words[..end]);
    if words.as_bytes().get(word.len()) == Some(&b':') {
        if !word.is_empty() && !word.starts_with(|c| c != '_' && is_ncname_start(c)) {
            return None;
        }
        let length = local_end(words, end + 1);
        return Some((
            if length > end + 1 {
                Token::PnameLn
            } else {
                Token::PnameNs
            },
            length,
        ));
    }
    let keywords = [
        ("PREFIX", Token::SparqlPrefix),
        ("BASE", Token::SparqlBase),
        ("VERSION", Token::SparqlVersion),
        ("GRAPH", Token::Graph),
    ];
    let token = match word {
        "a" => Token::A,
        "true" | "false" => Token::Boolean,
        _ => {
            keywords
                .iter()
                .find(|(keyword, _)| keyword.eq_ignore_ascii_case(word))?
                .1
        }
    };
    Some((token, word.len()))
}

/// The end of `PN_LOCAL`, with any [stray] characters in it.
#[inline]
fn local_end(words: &str, start: usize) -> usize {
    let bytes = words.as_bytes();
    let mut end = start;
    let mut at = if starts_label(&words[start..]) {
        name_end(words, start)
    } else {
        start
    };
    loop {
        end += without_dots(&words[end..at]).len();
        end = at
            + match bytes[at..] {
                [b':', ..] => 1,
                [b'%', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => 3,
                [b'\\', escaped, ..] if escaped.is_ascii_punctuation() && escaped != b'\\' => 2,
                _ if let Some(length) = stray_length(&words[at..]) => length,
                _ => return end,
            };
        at = name_end(words, end);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::common::testing::{matching, seeded};

    proptest! {
        #![proptest_config(seeded(10_000))]
        #[test]
        fn the_fast_path_finds_the_same_name(
            word in matching("(a(a{28})?[a1_.é-]{0,3})?:(a{26})?[a1_.:%é-]{0,4}"),
        ) {
            if let Some(end) = plain_name_length(format!("{word:80}").as_bytes()) {
                prop_assert_eq!((first(&word, false), end), ((Token::PnameLn, end), word.len()));
            }
        }
    }
}
