//! Escapes text for XML, and for the quoted strings of N-Triples, Turtle and JSON.
//!
//! Each caller gives the `set` of characters to escape, as a test of their first bytes, so that
//! the text between them is found by a vector scan and copied whole. A byte beyond ASCII starts
//! many characters, and those that have no escape are copied too.

use std::convert::Infallible;

use super::scan::{self, Block, Hits};

/// Where escaped text goes.
pub(crate) trait Buffer {
    fn append(&mut self, text: &str);

    fn append_char(&mut self, c: char) {
        self.append(c.encode_utf8(&mut [0; 4]));
    }
}

impl Buffer for String {
    #[inline]
    fn append(&mut self, text: &str) {
        self.push_str(text);
    }
}

impl Buffer for Vec<u8> {
    #[inline]
    fn append(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }
}

/// How XML's character references write their numbers.
#[derive(Clone, Copy)]
pub(crate) enum Radix {
    Decimal,
    Hexadecimal,
}

/// The case of the digits in a `\u` escape.
#[derive(Clone, Copy)]
pub(crate) enum Case {
    Upper,
    #[cfg_attr(not(any(feature = "jsonld", feature = "query")), expect(dead_code))]
    Lower,
}

/// A character that XML has no way to write.
pub(crate) struct Forbidden(pub char);

/// Appends `text`, but lets `write` append each character of the `set`. That function is also
/// given the text from the character on.
#[inline]
pub(crate) fn replace<B: Buffer, E>(
    text: &str,
    set: impl Fn(Block) -> Hits,
    out: &mut B,
    mut write: impl FnMut(char, &str, &mut B) -> Result<(), E>,
) -> Result<(), E> {
    let mut rest = text;
    loop {
        let (plain, special) = rest.split_at(scan::find(rest.as_bytes(), 0, &set));
        out.append(plain);
        let mut chars = special.chars();
        let Some(c) = chars.next() else {
            return Ok(());
        };
        write(c, special, out)?;
        rest = chars.as_str();
    }
}

/// Appends `text`, with a reference for each character of the `set`. Only HTML may put U+00A0 in
/// the set, because XML does not know `&nbsp;`.
#[inline]
pub(crate) fn xml(text: &str, set: impl Fn(Block) -> Hits, radix: Radix, out: &mut impl Buffer) {
    let Ok(()) = replace::<_, Infallible>(text, set, out, |c, _, out| {
        xml_char(c, radix, out);
        Ok(())
    });
}

/// Like [`xml`], but stops at a character that XML forbids.
#[inline]
pub(crate) fn checked_xml(
    text: &str,
    set: impl Fn(Block) -> Hits,
    radix: Radix,
    out: &mut impl Buffer,
) -> Result<(), Forbidden> {
    // 0xEF starts U+FFFE and U+FFFF.
    let suspect = |b: Block| (b.at_most(0x1F) & !b.is_space()) | b.is(0xEF);
    replace(
        text,
        |b| set(b) | suspect(b),
        out,
        |c, _, out| {
            if is_forbidden_in_xml(c) {
                return Err(Forbidden(c));
            }
            xml_char(c, radix, out);
            Ok(())
        },
    )
}

#[inline]
pub(crate) fn is_forbidden_in_xml(c: char) -> bool {
    matches!(c, '\0'..' ' | '\u{FFFE}' | '\u{FFFF}') && !matches!(c, '\t' | '\n' | '\r')
}

#[inline]
fn xml_char(c: char, radix: Radix, out: &mut impl Buffer) {
    match (c, radix) {
        ('&', _) => out.append("&amp;"),
        ('<', _) => out.append("&lt;"),
        ('>', _) => out.append("&gt;"),
        ('"', _) => out.append("&quot;"),
        ('\'', _) => out.append("&apos;"),
        ('\u{A0}', _) => out.append("&nbsp;"),
        ('\t', Radix::Decimal) => out.append("&#9;"),
        ('\n', Radix::Decimal) => out.append("&#10;"),
        ('\r', Radix::Decimal) => out.append("&#13;"),
        (' ', Radix::Decimal) => out.append("&#32;"),
        ('\t', Radix::Hexadecimal) => out.append("&#x9;"),
        ('\n', Radix::Hexadecimal) => out.append("&#xA;"),
        ('\r', Radix::Hexadecimal) => out.append("&#xD;"),
        (' ', Radix::Hexadecimal) => out.append("&#x20;"),
        _ => out.append_char(c),
    }
}

/// Appends `text`, with a backslash escape for each character of the `set`.
#[inline]
pub(crate) fn string(text: &str, set: impl Fn(Block) -> Hits, case: Case, out: &mut impl Buffer) {
    let Ok(()) = replace::<_, Infallible>(text, set, out, |c, _, out| {
        string_char(c, case, out);
        Ok(())
    });
}

/// Appends the backslash escape for `c`, or `c` itself if it never needs one.
pub(crate) fn string_char(c: char, case: Case, out: &mut impl Buffer) {
    match c {
        '\u{8}' => out.append("\\b"),
        '\t' => out.append("\\t"),
        '\n' => out.append("\\n"),
        '\u{C}' => out.append("\\f"),
        '\r' => out.append("\\r"),
        '"' => out.append("\\\""),
        '\\' => out.append("\\\\"),
        '\0'..' ' | '\u{7F}' | '\u{FFFE}' | '\u{FFFF}' => {
            let digits = match case {
                Case::Upper => "0123456789ABCDEF",
                Case::Lower => "0123456789abcdef",
            };
            out.append("\\u");
            for shift in [12, 8, 4, 0] {
                let digit = (c as usize >> shift) & 15;
                out.append(&digits[digit..=digit]);
            }
        }
        _ => out.append_char(c),
    }
}

/// Appends a JSON string with its quotes, escaping only what JSON requires.
#[cfg(any(feature = "jsonld", feature = "query"))]
pub(crate) fn json_string(text: &str, out: &mut String) {
    out.push('"');
    string(
        text,
        |b| b.at_most(0x1F) | b.is(b'"') | b.is(b'\\'),
        Case::Lower,
        out,
    );
    out.push('"');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_characters_of_the_set_are_escaped() {
        let text = "a<b>\r\u{1F}\u{FFFD}\u{FFFE}\"";
        let mut out = String::new();
        xml(
            text,
            |b| b.is(b'<') | b.is(b'\r'),
            Radix::Hexadecimal,
            &mut out,
        );
        assert_eq!(out, "a&lt;b>&#xD;\u{1F}\u{FFFD}\u{FFFE}\"");
        out.clear();
        string(
            text,
            |b| b.at_most(0x1F) | b.is(0xEF),
            Case::Upper,
            &mut out,
        );
        assert_eq!(out, "a<b>\\r\\u001F\u{FFFD}\\uFFFE\"");
    }

    #[test]
    fn checked_xml_stops_at_a_forbidden_character() {
        let mut out = String::new();
        let result = checked_xml(
            "\t&\u{FFFD}\u{FFFF}",
            |b| b.is(b'&'),
            Radix::Decimal,
            &mut out,
        );
        assert!(matches!(result, Err(Forbidden('\u{FFFF}'))));
        assert_eq!(out, "\t&amp;\u{FFFD}");
    }
}
