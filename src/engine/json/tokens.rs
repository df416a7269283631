//! Cuts a tape's text into its tokens.
//!
//! Brackets, separators and strings without escapes are cut here, which saves a third of the
//! instructions for JSON-LD. json-event-parser reads every other token, and words every fault.

use std::borrow::Cow;

use json_event_parser::{JsonEvent, JsonSyntaxError, LowLevelJsonParser};

use super::grammar::Grammar;
use super::lenient::{Comment, Extent, Flaw, mended_string};
use super::{Kind, Tape};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::text::scan::{self, Block};
use crate::{Code, Error, Limit};

#[derive(Default)]
pub(crate) struct Tokens {
    grammar: Grammar,
    /// How much of the tape's text is cut.
    read: usize,
    /// A cut token is read again from its start, so only once its end may have come. This much of
    /// it is known not to hold the end.
    searched: usize,
    /// What the last error was about, if that can be mended.
    flaw: Option<Flaw>,
    comment: Option<Comment>,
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
        self.grammar.restart();
        (self.read, self.searched) = (index, 0);
        (self.flaw, self.comment) = (None, None);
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
            Flaw::TrailingComma => (Some(self.grammar.close()), 1, None),
            Flaw::String(size, value) => match self.grammar.token(b'"') {
                Some(kind) => (Some(kind), size, Some(value)),
                None => return Err(error),
            },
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

    /// Passes spaces and separators, and gives the next token if it is a bracket or a string without
    /// escapes, of at most `max_size` bytes. Otherwise it is the turn of [`next`](Self::next).
    // Inlining saves 7% of the instructions for JSON-LD.
    #[inline(always)]
    pub fn next_plain(&mut self, bytes: &[u8], max_size: usize) -> Option<Lexeme> {
        if self.searched > 0 {
            return None;
        }
        // A separator mostly comes right after a token, and then takes no turn of the loop.
        if self.grammar.separator(*bytes.get(self.read)?).is_some() {
            self.read += 1;
        }
        loop {
            let start = scan::skip_space(bytes, self.read);
            self.read = start;
            let (kind, end) = match *bytes.get(start)? {
                b'"' => {
                    let special = |b: Block| b.is(b'"') | b.is(b'\\') | b.at_most(0x1F);
                    let last = scan::find(bytes, start + 1, special);
                    if bytes.get(last) != Some(&b'"') || last - start >= max_size {
                        return None;
                    }
                    (self.grammar.token(b'"')?, last + 1)
                }
                byte @ (b',' | b':') => {
                    self.grammar.separator(byte)?;
                    self.read += 1;
                    continue;
                }
                byte @ (b'{' | b'}' | b'[' | b']') if max_size > 0 => {
                    (self.grammar.token(byte)?, start + 1)
                }
                _ => return None,
            };
            self.read = end;
            return Some(Lexeme {
                kind,
                start,
                end,
                unescaped: None,
            });
        }
    }

    /// The token that [`next_plain`](Self::next_plain) has left, if it is whole. `out` reads the
    /// tape's text. After an error, [`read`](Self::read) is the start of the faulty token.
    pub fn next(
        &mut self,
        text: &str,
        at_end: bool,
        out: &mut Output<'_>,
    ) -> Result<Option<Lexeme>> {
        let (start, bytes) = (self.read, &text.as_bytes()[self.read..]);
        if bytes.is_empty() && (!at_end || self.grammar.is_whole()) {
            return Ok(None);
        }
        if self.searched > 0
            && !at_end
            && bytes.len() <= out.options.limit(Limit::TokenSize)
            && !self.may_have_ended(bytes)
        {
            return Ok(None);
        }
        self.searched = 0;
        let lead_in = self.grammar.lead_in(bytes.first().copied());
        let result = parser_after(lead_in).parse_next(bytes, at_end);
        let size = result.consumed_bytes;
        let unescaped = match result.event {
            Some(Ok(
                JsonEvent::ObjectKey(Cow::Owned(value)) | JsonEvent::String(Cow::Owned(value)),
            )) => Some(value),
            Some(Ok(_)) => None,
            Some(Err(cause)) => {
                let inside = (cause.location().start.offset as usize).saturating_sub(lead_in.len());
                let offset = out.offset(text.len().min(start + inside));
                let error = syntax_error(&cause, offset, at_end, out);
                return self
                    .fault(error, &cause, size, text, at_end, out)
                    .map(|()| None);
            }
            None => {
                self.searched = if bytes.starts_with(b"\"") {
                    1
                } else {
                    bytes.len()
                };
                return out
                    .check_limit(Limit::TokenSize, bytes.len(), out.offset(start), TOKEN)
                    .map(|()| None);
            }
        };
        out.check_limit(Limit::TokenSize, size, out.offset(start), TOKEN)?;
        let Some(kind) = self.grammar.token(bytes[0]) else {
            unreachable!("the lead-in has the parser expect the same tokens");
        };
        self.read += size;
        Ok(Some(Lexeme {
            kind,
            start,
            end: self.read,
            unescaped,
        }))
    }

    /// Gives the `error` for a faulty token of this `size`, and notes how to mend it. It is `Ok`
    /// while the byte after the token is needed to tell what it is.
    #[cold]
    fn fault(
        &mut self,
        error: Error,
        cause: &JsonSyntaxError,
        size: usize,
        text: &str,
        at_end: bool,
        out: &mut Output<'_>,
    ) -> Result {
        let (token, after) = text.as_bytes()[self.read..].split_at(size);
        // Had the token been cut, the limits would have been checked first.
        out.check_limit(Limit::TokenSize, size, out.offset(self.read), TOKEN)?;
        self.flaw = match (token, after.first()) {
            (b"/", None) if !at_end => return Ok(()),
            (b"/", Some(b'/')) => Some(Flaw::Comment(Comment::Line)),
            (b"/", Some(b'*')) => Some(Flaw::Comment(Comment::Block)),
            (b";", _) => Some(Flaw::Semicolon),
            (b"]" | b"}", _) if cause.message().starts_with("Trailing comma") => {
                Some(Flaw::TrailingComma)
            }
            ([b'"', .., b'"'], next) => {
                let value = mended_string(&text[self.read + 1..self.read + size - 1]);
                if value.is_some() && next.is_none() && !at_end {
                    return Ok(());
                }
                // Otherwise a quote is missing, and this is the start of the next string.
                let ends =
                    next.is_some_and(|&byte| scan::is_space(byte) || b",:]}/".contains(&byte));
                value
                    .filter(|_| ends)
                    .map(|value| Flaw::String(size, value))
            }
            _ => None,
        };
        Err(error)
    }
}

/// A parser that has read `text`.
fn parser_after(text: &str) -> LowLevelJsonParser {
    let (mut parser, mut rest) = (LowLevelJsonParser::new(), text.as_bytes());
    while !rest.is_empty() {
        rest = &rest[parser.parse_next(rest, false).consumed_bytes..];
    }
    parser
}

#[cold]
fn syntax_error(cause: &JsonSyntaxError, offset: u64, at_end: bool, out: &mut Output<'_>) -> Error {
    if at_end && cause.message() == "Unexpected end of file" {
        let message = "the input ends in the middle of the JSON";
        return out.error(Code::Truncated, offset, message);
    }
    let message = format!("the input is not JSON: {}", Excerpt(cause.message()));
    out.error(Code::JsonSyntax, offset, message)
}

pub(crate) struct Lexeme {
    pub kind: Kind,
    pub start: usize,
    end: usize,
    unescaped: Option<String>,
}

impl Lexeme {
    #[inline]
    pub fn record(self, tape: &mut Tape) {
        tape.push(self.kind, self.start..self.end, self.unescaped);
    }
}
