//! Finds where a token ends, a little at a time. The lexer uses it on whole tokens too, so a
//! token ends in the same place wherever the chunks do.

use crate::common::text::scan::{self, Block, Hits};

#[derive(Clone, Copy, Default)]
pub(super) struct TokenEnd {
    pub shape: Shape,
    /// A backslash was seen.
    pub escaped: bool,
    /// The last byte seen was a backslash that escapes the next.
    escaping: bool,
    /// How many quotes in a row were last seen.
    quotes: u8,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Shape {
    /// Punctuation that the next byte may make longer.
    #[default]
    Punctuation,
    Iri,
    String(u8),
    LongString(u8),
    /// Names, numbers, keywords and dots, with no delimiter between them.
    Words,
}

#[inline]
fn is_line_end(b: Block) -> Hits {
    b.is(b'\n') | b.is(b'\r')
}

pub(super) fn line_end(bytes: &[u8], from: usize) -> usize {
    scan::find(bytes, from, is_line_end)
}

/// The end of the string in double quotes at `at`, if it is short, not empty and has no escape.
#[inline]
pub(super) fn plain_string_end(bytes: &[u8], at: usize) -> Option<usize> {
    let stop = scan::find(bytes, at + 1, |b| {
        b.is(b'"') | b.is(b'\\') | b.at_most(b'\r')
    });
    (stop > at + 1 && bytes.get(stop) == Some(&b'"')).then_some(stop + 1)
}

/// What ends words, and the backslash, which does not.
#[inline]
fn is_delimiter(b: Block) -> Hits {
    b.at_most(b'#')
        | b.within(b'\'', b')')
        | b.is(b',')
        | b.within(b';', b'>')
        | b.within(b'[', b'^')
        | b.within(b'{', b'~')
}

impl TokenEnd {
    #[inline]
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            ..Self::default()
        }
    }

    /// The index, from `at` on, of the byte that closes the token or shows it to be over.
    #[inline]
    pub fn find(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            if self.escaping {
                // A line end closes a short token even after a backslash.
                let next = *bytes.get(at)?;
                at += usize::from(next != b'\n' && next != b'\r');
                self.escaping = false;
            }
            let stop = match self.shape {
                Shape::Punctuation => at,
                Shape::Iri => scan::find(bytes, at, |b| b.is(b'>') | b.is(b'<') | is_line_end(b)),
                Shape::String(quote) => {
                    scan::find(bytes, at, |b| b.is(quote) | b.is(b'\\') | is_line_end(b))
                }
                Shape::LongString(quote) => scan::find(bytes, at, |b| b.is(quote) | b.is(b'\\')),
                Shape::Words => scan::find(bytes, at, is_delimiter),
            };
            if stop > at {
                self.quotes = 0;
            }
            match (*bytes.get(stop)?, self.shape) {
                (_, Shape::Punctuation) => return Some(stop),
                (b'\\', _) => (self.escaped, self.escaping, self.quotes) = (true, true, 0),
                (_, Shape::LongString(_)) if self.quotes < 2 => self.quotes += 1,
                _ => return Some(stop),
            }
            at = stop + 1;
        }
    }
}
