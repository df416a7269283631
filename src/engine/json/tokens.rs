//! Cuts a tape's text into its tokens.

use std::borrow::Cow;

use json_event_parser::{JsonEvent, JsonSyntaxError, LowLevelJsonParser};

use super::lenient::{Comment, Extent, Flaw, mended_string};
use super::{Kind, Tape};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan;
use crate::{Code, Error, Limit};

pub(crate) struct Tokens {
    parser: LowLevelJsonParser,
    /// How much of the tape's text is cut.
    read: usize,
    /// How much the tokeniser has taken in all, which is what its offsets count in.
    total: u64,
    /// It starts again on a cut token, so that is offered only once its end may have come. This
    /// much of it is known not to hold the end.
    searched: usize,
    /// What the last error was about, if that can be mended.
    flaw: Option<Flaw>,
    comment: Option<Comment>,
}

impl Default for Tokens {
    fn default() -> Self {
        let mut parser = LowLevelJsonParser::new().with_max_stack_size(usize::MAX);
        // At its very start it would drop a byte-order mark, and the input's own is already gone.
        let total = parser.parse_next(b"   ", false).consumed_bytes as u64;
        Self {
            parser,
            read: 0,
            total,
            searched: 0,
            flaw: None,
            comment: None,
        }
    }
}

const TOKEN: &str = "a string or number";

impl Tokens {
    #[inline]
    pub fn read(&self) -> usize {
        self.read
    }

    /// The tape has dropped this much text.
    pub fn released(&mut self, length: usize) {
        self.read -= length;
    }

    /// Starts another document at `index`.
    pub fn restart(&mut self, index: usize) {
        *self = Self {
            read: index,
            ..Self::default()
        };
    }

    /// Passes spaces up to a line feed, and gives the byte after them.
    pub fn pass_spaces(&mut self, text: &str) -> Option<u8> {
        let rest = text[self.read..].trim_start_matches([' ', '\t', '\r']);
        self.read = text.len() - rest.len();
        rest.bytes().next()
    }

    /// Passes the comment that [`mend`](Self::mend) started, if any. `false` if it goes on.
    pub fn pass_comment(&mut self, text: &str, at_end: bool) -> bool {
        if let Some(comment) = self.comment {
            match comment.extent(&text.as_bytes()[self.read..]) {
                Extent::Ends(length) => {
                    self.read += length;
                    self.comment = None;
                }
                Extent::GoesOn(_) if at_end => {
                    self.read = text.len();
                    self.comment = None;
                }
                Extent::GoesOn(length) => self.read += length,
            }
        }
        self.comment.is_none()
    }

    /// Reads past the `error` that [`next`](Self::next) gave, if the fault and the mode allow. That
    /// may give a token, or start a comment. `is_whole` says that the document's value has ended.
    #[cold]
    pub fn mend(
        &mut self,
        error: Error,
        is_whole: bool,
        out: &mut Output<'_>,
    ) -> Result<Option<Lexeme>> {
        let Some(flaw) = self.flaw.take() else {
            return Err(error);
        };
        let remedy = flaw.remedy();
        let (kind, size, unescaped) = match flaw {
            Flaw::Semicolon if is_whole => (None, 1, None),
            Flaw::Semicolon => return Err(error),
            Flaw::Comment(comment) => {
                self.comment = Some(comment);
                (None, 2, None)
            }
            Flaw::TrailingComma => {
                // The tokeniser has the end ready, as the event after its error.
                self.parser.parse_next(b"", false);
                (Some(Kind::End), 1, None)
            }
            Flaw::String(size, value) => {
                // It has not counted the faulty string as a value, so another stands in.
                let result = self.parser.parse_next(b"\"\"", false);
                self.total += result.consumed_bytes as u64;
                match result.event {
                    Some(Ok(JsonEvent::ObjectKey(_))) => (Some(Kind::Key), size, Some(value)),
                    Some(Ok(_)) => (Some(Kind::String), size, Some(value)),
                    _ => return Err(error),
                }
            }
        };
        out.mend_or_fail(error, remedy)?;
        let start = self.read;
        self.read += size;
        Ok(kind.map(|kind| Lexeme {
            kind,
            start,
            end: self.read,
            unescaped,
        }))
    }

    /// Whether the cut token that `bytes` start with may have ended.
    fn may_have_ended(&mut self, bytes: &[u8]) -> bool {
        if bytes[0] != b'"' {
            // A longer token is a number that goes on with digits, or a faulty word with letters.
            if self.searched <= "false".len() {
                return true;
            }
            let goes_on = if bytes[0].is_ascii_alphabetic() {
                u8::is_ascii_alphabetic
            } else {
                u8::is_ascii_digit
            };
            self.searched += bytes[self.searched..]
                .iter()
                .copied()
                .take_while(goes_on)
                .count();
            return self.searched < bytes.len();
        }
        while self.searched < bytes.len() {
            self.searched = scan::find(bytes, self.searched, |b| b.is(b'"') | b.is(b'\\'));
            match bytes.get(self.searched) {
                Some(b'"') => return true,
                Some(_) => self.searched += 2,
                None => {}
            }
        }
        false
    }

    /// The next token, if there is a whole one. `out` reads the tape's text. After an error,
    /// [`read`](Self::read) is the start of the faulty token.
    #[inline(always)]
    pub fn next(
        &mut self,
        text: &str,
        at_end: bool,
        out: &mut Output<'_>,
    ) -> Result<Option<Lexeme>> {
        let bytes = &text.as_bytes()[self.read..];
        if self.searched > 0
            && !at_end
            && bytes.len() <= out.options.limit(Limit::TokenSize)
            && !self.may_have_ended(bytes)
        {
            return Ok(None);
        }
        let result = self.parser.parse_next(bytes, at_end);
        let length = result.consumed_bytes;
        let event = match result.event {
            Some(Ok(event)) => event,
            Some(Err(error)) => {
                return self.fault(&error, length, text, at_end, out).map(|()| None);
            }
            None => {
                self.advance(length);
                // A last carriage return is left too, until it is known whether a line feed follows.
                let left = match bytes[length..] {
                    [b'\r'] => 0,
                    _ => bytes.len() - length,
                };
                let is_string = bytes.get(length) == Some(&b'"');
                self.searched = if is_string { 1 } else { left };
                return out
                    .check_limit(Limit::TokenSize, left, out.offset(self.read), TOKEN)
                    .map(|()| None);
            }
        };
        self.advance(length);
        let mut unescaped = None;
        let (kind, size) = match event {
            JsonEvent::StartObject => (Kind::Object, 1),
            JsonEvent::StartArray => (Kind::Array, 1),
            JsonEvent::EndObject | JsonEvent::EndArray => (Kind::End, 1),
            JsonEvent::Null => (Kind::Null, 4),
            JsonEvent::Boolean(value) => (Kind::Boolean, if value { 4 } else { 5 }),
            JsonEvent::Number(number) => (Kind::Number, number.len()),
            JsonEvent::ObjectKey(key) => (
                Kind::Key,
                written_size(key, &bytes[..length], &mut unescaped),
            ),
            JsonEvent::String(value) => (
                Kind::String,
                written_size(value, &bytes[..length], &mut unescaped),
            ),
        };
        let start = self.read - size;
        out.check_limit(Limit::TokenSize, size, out.offset(start), TOKEN)
            .inspect_err(|_| self.read = start)?;
        Ok(Some(Lexeme {
            kind,
            start,
            end: self.read,
            unescaped,
        }))
    }

    #[inline(always)]
    fn advance(&mut self, length: usize) {
        self.read += length;
        self.total += length as u64;
        self.searched = 0;
    }

    /// The error for a fault that ends the next `length` bytes. It is `Ok` while the byte after it
    /// is needed to tell what it is.
    #[cold]
    fn fault(
        &mut self,
        cause: &JsonSyntaxError,
        length: usize,
        text: &str,
        at_end: bool,
        out: &mut Output<'_>,
    ) -> Result {
        let error = self.syntax_error(cause, text, at_end, out);
        let (taken, after) = text.as_bytes()[self.read..].split_at(length);
        let is_gap = |&&byte: &&u8| scan::is_space(byte) || b",:".contains(&byte);
        // The last byte is the token's, even if it is a stray separator.
        let gap = taken[..length.saturating_sub(1)]
            .iter()
            .take_while(is_gap)
            .count();
        self.advance(gap);
        // The tokeniser has taken the token too, though it may be offered again.
        self.total += (length - gap) as u64;
        // Had the token been cut, the limits would have been checked first.
        out.check_limit(Limit::TokenSize, length - gap, out.offset(self.read), TOKEN)?;
        self.flaw = match (&taken[gap..], after.first()) {
            (b"/", None) if !at_end => return Ok(()),
            (b"/", Some(b'/')) => Some(Flaw::Comment(Comment::Line)),
            (b"/", Some(b'*')) => Some(Flaw::Comment(Comment::Block)),
            (b";", _) => Some(Flaw::Semicolon),
            (b"]" | b"}", _) if cause.message().starts_with("Trailing comma") => {
                Some(Flaw::TrailingComma)
            }
            (token @ [b'"', .., b'"'], next) => {
                let value = mended_string(&text[self.read + 1..self.read + token.len() - 1]);
                if value.is_some() && next.is_none() && !at_end {
                    return Ok(());
                }
                // Otherwise a quote is missing, and this is the start of the next string.
                let ends =
                    next.is_some_and(|&byte| scan::is_space(byte) || b",:]}/".contains(&byte));
                value
                    .filter(|_| ends)
                    .map(|value| Flaw::String(token.len(), value))
            }
            _ => None,
        };
        Err(error)
    }

    #[cold]
    fn syntax_error(
        &self,
        error: &JsonSyntaxError,
        text: &str,
        at_end: bool,
        out: &mut Output<'_>,
    ) -> Error {
        let index = self.read + error.location().start.offset.saturating_sub(self.total) as usize;
        let offset = out.offset(index.min(text.len()));
        if at_end && error.message() == "Unexpected end of file" {
            return out.error(
                Code::Truncated,
                offset,
                "the input ends in the middle of the JSON",
            );
        }
        let message = format!("the input is not JSON: {}", Excerpt(error.message()));
        out.error(Code::JsonSyntax, offset, message)
    }
}

/// The size of a string as it is written at the end of `taken`. If it has escapes, its value is kept.
#[inline(always)]
fn written_size(value: Cow<'_, str>, taken: &[u8], unescaped: &mut Option<String>) -> usize {
    match value {
        Cow::Borrowed(value) => value.len() + 2,
        Cow::Owned(value) => {
            *unescaped = Some(value);
            taken.len() - memchr::memchr(b'"', taken).unwrap_or(0)
        }
    }
}

pub(crate) struct Lexeme {
    pub kind: Kind,
    pub start: usize,
    end: usize,
    unescaped: Option<String>,
}

impl Lexeme {
    #[inline(always)]
    pub fn record(self, tape: &mut Tape) {
        tape.push(self.kind, self.start..self.end, self.unescaped);
    }
}
