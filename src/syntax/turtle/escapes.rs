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
        if text.as_bytes().get(at) != Some(&b'\\') {
            let end = scan::find(text.as_bytes(), at, |b| b.is(b'\\'));
            buffer.push_str(&text[at..end]);
            if end == text.len() {
                return Ok(true);
            }
            at = end;
        }
        if let Some(c) = short_uchar(&text.as_bytes()[at..]) {
            buffer.push(c);
            at += r"\uXXXX".len();
            continue;
        }
        let (escape, offset) = (&text[at..], offset + at as u64);
        let (c, length) = match (
            echar(escape).filter(|_| within == Within::String),
            uchar(escape),
        ) {
            (Some(c), _) => (Some(c), 2),
            (_, Some((number, length))) => (char::from_u32(number), length),
            _ => {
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
                let error = out.error(
                    Code::InvalidEscape,
                    offset,
                    format!("{escape} is not an escape: {allowed}"),
                );
                if !out.mend(error, "the backslash is kept as a character")? {
                    return Ok(false);
                }
                (Some('\\'), 1)
            }
        };
        let Some((c, length)) = c
            .map(|c| Ok(Some((c, length))))
            .unwrap_or_else(|| surrogates(escape, length, offset, out))?
        else {
            return Ok(false);
        };
        buffer.push(c);
        at += length;
    }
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
