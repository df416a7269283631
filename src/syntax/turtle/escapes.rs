//! `ECHAR` and `UCHAR`.

use crate::Code;
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan;
use crate::common::text::unescape::{echar, uchar};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Iri,
    String,
}

/// Appends `text`, which stands at `offset`, with its escapes replaced. `false` means that a
/// fault was skipped.
pub(super) fn unescape(
    text: &str,
    offset: u64,
    within: Within,
    buffer: &mut String,
    out: &mut Output<'_>,
) -> Result<bool> {
    let mut at = 0;
    loop {
        at += unescape_sound(&text[at..], within, buffer);
        if at == text.len() {
            return Ok(true);
        }
        let (escape, offset) = (&text[at..], offset + at as u64);
        let mended = match uchar(escape) {
            Some((_, length)) => surrogates(escape, length, offset, out)?,
            None => no_escape(escape, within, offset, out)?,
        };
        let Some((c, length)) = mended else {
            return Ok(false);
        };
        buffer.push(c);
        at += length;
    }
}

/// Appends `text` with its escapes replaced, up to the first faulty one, and gives how much that was.
pub(super) fn unescape_sound(text: &str, within: Within, buffer: &mut String) -> usize {
    let mut at = 0;
    loop {
        if text.as_bytes().get(at) != Some(&b'\\') {
            let end = scan::find(text.as_bytes(), at, |b| b.is(b'\\'));
            buffer.push_str(&text[at..end]);
            if end == text.len() {
                return end;
            }
            at = end;
        }
        let (c, length) = if let Some(c) = short_uchar(&text.as_bytes()[at..]) {
            (c, r"\uXXXX".len())
        } else if within == Within::String
            && let Some(c) = echar(&text[at..])
        {
            (c, 2)
        } else if let Some((number, length)) = uchar(&text[at..])
            && let Some(c) = char::from_u32(number)
        {
            (c, length)
        } else {
            return at;
        };
        buffer.push(c);
        at += length;
    }
}

/// A backslash that starts no escape.
#[cold]
fn no_escape(
    escape: &str,
    within: Within,
    offset: u64,
    out: &mut Output<'_>,
) -> Result<Option<(char, usize)>> {
    let shown = if escape[1..].starts_with(['u', 'U']) {
        6
    } else {
        2
    };
    let allowed = match within {
        Within::Iri => r"an IRI allows only \uXXXX and \UXXXXXXXX",
        Within::String => r"write a backslash as \\",
    };
    let escape = Excerpt(&escape[..escape.ceil_char_boundary(shown)]);
    let message = format!("{escape} is not an escape: {allowed}");
    let error = out.error(Code::InvalidEscape, offset, message);
    let mended = out.mend(error, "the backslash is kept as a character")?;
    Ok(mended.then_some(('\\', 1)))
}

/// The character of a sound `\u` escape. Some dumps write all that is not ASCII that way.
#[inline]
fn short_uchar(escape: &[u8]) -> Option<char> {
    /// What is no digit is too large for any character.
    static DIGITS: [u32; 256] = {
        let (mut digits, mut byte) = ([u32::MAX; 256], 0);
        while byte < 128 {
            if let Some(digit) = (byte as u8 as char).to_digit(16) {
                digits[byte] = digit;
            }
            byte += 1;
        }
        digits
    };
    let [_, b'u', digits @ ..] = escape.first_chunk::<6>()? else {
        return None;
    };
    char::from_u32(
        digits
            .iter()
            .fold(0, |number, &byte| number << 4 | DIGITS[usize::from(byte)]),
    )
}

/// An escape that names no character. Two may be a pair, as Java and JavaScript write them.
#[cold]
fn surrogates(
    escape: &str,
    length: usize,
    offset: u64,
    out: &mut Output<'_>,
) -> Result<Option<(char, usize)>> {
    let (first, second) = (uchar(escape), uchar(&escape[length..]));
    let what = if matches!(first, Some((0xD800..=0xDFFF, _))) {
        "a surrogate"
    } else {
        "too large"
    };
    let message = format!(
        "{} is {what}, and not a Unicode character",
        &escape[..length]
    );
    let error = out.error(Code::InvalidEscape, offset, message);
    let (Some((high @ 0xD800..=0xDBFF, _)), Some((low @ 0xDC00..=0xDFFF, more))) = (first, second)
    else {
        return out.skip(error).map(|()| None);
    };
    let c = char::from_u32(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00));
    let mended = out.mend(error, "the pair of escapes is read as one character")?;
    Ok(c.filter(|_| mended).map(|c| (c, length + more)))
}
