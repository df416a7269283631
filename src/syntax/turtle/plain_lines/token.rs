//! The terminals of plain lines.

use crate::common::terms::{iri, literal};
use crate::common::text::name_chars::ascii_name_end;
use crate::common::text::scan;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    IriRef,
    BlankNodeLabel,
    String,
    LangTag,
    Datatype,
    End,
    Dropped,
}

pub(super) struct Lexeme<'a> {
    pub token: Token,
    /// Without its quotes, brackets or other marks.
    pub text: &'a str,
    /// The index after it.
    pub end: usize,
}

/// The token at `at`, if it is plain. A string with a backslash in it sets `is_escaped`.
#[inline]
pub(super) fn token_at<'a>(
    window: &'a str,
    at: usize,
    is_escaped: &mut bool,
) -> Option<Lexeme<'a>> {
    let bytes = window.as_bytes();
    let first = *bytes.get(at)?;
    // Most tokens are IRIs, and this test costs less than the jump of a `match`.
    if first == b'<' {
        let close = at + 1 + iri::closed_length(&bytes[at + 1..])?;
        return lexeme(
            Token::IriRef,
            window.get(..close)?.get(at + 1..)?,
            close + 1,
        );
    }
    match bytes[at..] {
        [b'.', b'\n', ..] => lexeme(Token::End, "", at + 2),
        [b'.', b'\r', b'\n', ..] => lexeme(Token::End, "", at + 3),
        [b'"', ..] => {
            let close = closing_quote(bytes, at + 1, is_escaped)?;
            lexeme(Token::String, window.get(at + 1..close)?, close + 1)
        }
        [b'@', ..] => {
            let end = scan::find(bytes, at + 1, |b| {
                !(b.is_letter() | b.within(b'0', b'9') | b.is(b'-'))
            });
            lexeme(Token::LangTag, window.get(at + 1..end)?, end)
        }
        [b'^', b'^', b'<', ..] => {
            let close = at + 3 + iri::closed_length(&bytes[at + 3..])?;
            let datatype = window.get(at + 3..close)?;
            if literal::needs_language(datatype) {
                return None;
            }
            lexeme(Token::Datatype, datatype, close + 1)
        }
        [b'_', b':', first, ..] if first.is_ascii_alphanumeric() => {
            let mut end = ascii_name_end(bytes, at + 2);
            end -= usize::from(bytes[end - 1] == b'.');
            if bytes[end - 1] == b'.' {
                return None;
            }
            lexeme(Token::BlankNodeLabel, window.get(at + 2..end)?, end)
        }
        _ => None,
    }
}

#[inline]
fn lexeme(token: Token, text: &str, end: usize) -> Option<Lexeme<'_>> {
    Some(Lexeme { token, text, end })
}

#[inline]
fn closing_quote(bytes: &[u8], mut at: usize, is_escaped: &mut bool) -> Option<usize> {
    loop {
        at = scan::find(bytes, at, |b| {
            b.is(b'"') | b.is(b'\\') | b.within(b'\n', b'\r')
        });
        match bytes.get(at)? {
            b'"' => return Some(at),
            b'\\' => *is_escaped = true,
            _ => return None,
        }
        at += 2;
    }
}
