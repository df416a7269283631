//! Cuts a window of text into tokens, and pushes each into the grammar.

use super::actions::Actions;
use super::grammar::Grammar;
use super::plain_lines::PlainLines;
use super::seeking::Recovery;
use super::state::State;
use super::token::{Lexeme, Token};
use super::token_end::{self, Shape, TokenEnd};
use super::words;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::iri;
use crate::common::text::scan;
use crate::engine::input::Tokenizer;
use crate::engine::lalr::Pushed;
use crate::{Format, Limit};

#[derive(Clone)]
pub(super) struct Lexer<G> {
    pub(super) stacks: G,
    pub(super) state: State,
    pub(super) recovery: Recovery,
    /// The rest of the line is a comment, or is being skipped. It is never held.
    pub(super) skipping_line: bool,
    /// No more text will come.
    pub(super) at_end: bool,
    pub(super) previous: Token,
    unfinished: TokenEnd,
    /// What is left of the words in which it has paused.
    paused_in: Extent,
    plain_lines: Option<Box<PlainLines>>,
}

/// How far a token reaches in the window, or a series of words with no space between them.
#[derive(Clone, Copy, Default)]
struct Extent {
    end: usize,
    /// It has a backslash in it.
    escaped: bool,
}

impl Extent {
    #[inline]
    fn plain(end: usize) -> Self {
        Self {
            end,
            escaped: false,
        }
    }
}

impl<G: Grammar> Lexer<G> {
    pub fn new(state: State) -> Self {
        Self {
            stacks: G::default(),
            state,
            recovery: Recovery::default(),
            skipping_line: false,
            at_end: false,
            previous: Token::Eof,
            unfinished: TokenEnd::default(),
            paused_in: Extent::default(),
            plain_lines: None,
        }
    }

    #[inline(always)]
    pub(super) fn act<T>(
        &mut self,
        lexeme: &Lexeme<'_>,
        out: &mut Output<'_>,
        step: impl FnOnce(&mut G, &mut Actions<'_, '_>) -> T,
    ) -> T {
        step(
            &mut self.stacks,
            &mut Actions {
                state: &mut self.state,
                lexeme,
                out,
            },
        )
    }

    #[inline(never)]
    pub(super) fn push(&mut self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) -> Result<Pushed> {
        self.push_inline(lexeme, out)
    }

    // With `act` and `Grammar::push`, it puts the driver in the loop of `read_tokens`. That saves 8%
    // of the instructions for Turtle.
    #[inline(always)]
    fn push_inline(&mut self, lexeme: &Lexeme<'_>, out: &mut Output<'_>) -> Result<Pushed> {
        let is_graph = matches!(lexeme.token, Token::BraceOpen | Token::Graph);
        if !G::LINES && is_graph && self.state.format == Format::Turtle {
            return Ok(Pushed::Unexpected);
        }
        self.act(
            lexeme,
            out,
            #[inline(always)]
            |stacks, actions| stacks.push(lexeme.token, actions),
        )
    }

    /// The index at which a token of this shape stops, searching from `from`. `None` means that
    /// more text is needed.
    #[inline]
    fn stop(&mut self, shape: Shape, bytes: &[u8], from: usize) -> Option<Extent> {
        let mut end = TokenEnd::new(shape);
        let stop = match end.find(bytes, from) {
            Some(stop) => stop,
            None if self.at_end => bytes.len(),
            None => {
                self.unfinished = end;
                return None;
            }
        };
        Some(Extent {
            end: stop,
            escaped: end.escaped,
        })
    }

    /// Whether the text at `at` starts with `word`, or `None` if that cannot be told yet.
    #[inline]
    fn sees(&mut self, word: &str, bytes: &[u8], at: usize) -> Option<bool> {
        let rest = &bytes[at..];
        if rest.len() < word.len() && word.as_bytes().starts_with(rest) && !self.at_end {
            self.unfinished = TokenEnd::new(Shape::Punctuation);
            return None;
        }
        Some(rest.starts_with(word.as_bytes()))
    }

    /// The string that starts with the quote at `at`.
    #[inline]
    fn string(&mut self, bytes: &[u8], at: usize) -> Option<(Token, Extent)> {
        let quote = bytes[at];
        let long_opening = if quote == b'"' { "\"\"\"" } else { "'''" };
        let (token, content) = if !G::LINES && self.sees(long_opening, bytes, at)? {
            (
                Token::StringLong,
                self.stop(Shape::LongString(quote), bytes, at + 3)?,
            )
        } else if quote == b'"' {
            (
                Token::StringQuote,
                self.stop(Shape::String(quote), bytes, at + 1)?,
            )
        } else {
            (
                Token::StringSingleQuote,
                self.stop(Shape::String(quote), bytes, at + 1)?,
            )
        };
        if bytes.get(content.end) != Some(&quote) {
            return Some((Token::UnclosedString, Extent::plain(content.end)));
        }
        Some((
            token,
            Extent {
                end: content.end + 1,
                ..content
            },
        ))
    }

    /// The token at `at`, which is no word.
    #[inline]
    fn delimited(&mut self, bytes: &[u8], at: usize) -> Option<(Token, Extent)> {
        let (token, length) = match bytes[at] {
            b'<' if !self.sees("<<", bytes, at)? => {
                let stop = self.stop(Shape::Iri, bytes, at + 1)?.end;
                if bytes.get(stop) == Some(&b'>') {
                    (Token::IriRef, stop + 1 - at)
                } else {
                    (Token::UnclosedIri, stop - at)
                }
            }
            b'"' | b'\'' => return self.string(bytes, at),
            b'\n' | b'\r' => (Token::Eol, 1),
            b',' => (Token::Comma, 1),
            b';' => (Token::Semicolon, 1),
            b'[' => (Token::BracketOpen, 1),
            b']' => (Token::BracketClose, 1),
            b'(' => (Token::ParenOpen, 1),
            b'}' => (Token::BraceClose, 1),
            b'~' => (Token::Tilde, 1),
            b'<' if self.sees("<<(", bytes, at)? => (Token::TripleOpen, 3),
            b'<' => (Token::ReifiedOpen, 2),
            b')' if self.sees(")>>", bytes, at)? => (Token::TripleClose, 3),
            b')' => (Token::ParenClose, 1),
            b'{' if self.sees("{|", bytes, at)? => (Token::AnnotationOpen, 2),
            b'{' => (Token::BraceOpen, 1),
            b'^' if self.sees("^^", bytes, at)? => (Token::Carets, 2),
            b'>' if self.sees(">>", bytes, at)? => (Token::ReifiedClose, 2),
            b'=' if self.sees("=>", bytes, at)? => (Token::Invalid, 2),
            b'|' if self.sees("|}", bytes, at)? => (Token::AnnotationClose, 2),
            _ => (Token::Invalid, 1),
        };
        Some((token, Extent::plain(at + length)))
    }

    fn is_wary(&self) -> bool {
        self.recovery.needs_attention() || self.at_end
    }

    /// Where to go on from `at`, which is later if the line is being skipped.
    fn skip_line(&mut self, bytes: &[u8], mut at: usize) -> usize {
        if self.skipping_line {
            at = token_end::line_end(bytes, at);
            self.skipping_line = at == bytes.len();
        }
        at
    }

    /// Whether a dot here must end a statement, so that there is no need to wait for a digit.
    #[inline]
    fn takes_dot(&mut self, out: &mut Output<'_>) -> bool {
        G::LINES
            || !self.recovery.is_active()
                && !self.state.in_collection()
                && self.act(&Lexeme::implied(Token::Dot, 0), out, |stacks, actions| {
                    stacks.expects(Token::Dot, actions)
                })
    }
}

/// Whether a token that starts with `byte` is a word.
#[inline]
fn starts_word(byte: u8) -> bool {
    !matches!(byte, 0..=b'#' | b'\''..=b')' | b',' | b';'..=b'>' | b'['..=b'^' | b'{'..=b'~')
}

impl<G: Grammar> Lexer<G> {
    fn read_tokens(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let bytes = window.as_bytes();
        // Words with no space between them are measured once, however many tokens they hold.
        let mut run = std::mem::take(&mut self.paused_in);
        let (start, limit) = (out.offset(0), out.options.limit(Limit::TokenSize));
        let what = self.unfinished();
        let check_size = |size, offset, out: &mut Output<'_>| {
            if size > limit {
                Err(out.limit_exceeded(Limit::TokenSize, offset, what))
            } else {
                Ok(())
            }
        };
        // Only a wary push changes this, and only a fault or a comment starts the skipping of a line.
        let mut is_wary = self.is_wary();
        let mut at = self.skip_line(bytes, 0);
        loop {
            if G::LINES && self.previous == Token::Eol && !is_wary && at < bytes.len() {
                let plain_lines = self.plain_lines.get_or_insert_default();
                at = plain_lines.read(window, at, &self.state, out)?;
            }
            let Some(&first) = bytes.get(at) else {
                return Ok(at);
            };
            if out.pauses() {
                run.end = run.end.saturating_sub(at);
                self.paused_in = run;
                return Ok(at);
            }
            let offset = start + at as u64;
            let mut plain = false;
            let (token, text, escaped) = match first {
                b'<' if let Some(length) = iri::closed_length(&bytes[at + 1..]) => {
                    check_size(length + 2, offset, out)?;
                    plain = true;
                    (Token::IriRef, &window[at..at + length + 2], false)
                }
                b'"' if let Some(end) = token_end::plain_string_end(bytes, at) => {
                    check_size(end - at, offset, out)?;
                    (Token::StringQuote, &window[at..end], false)
                }
                b'a' if !G::LINES && at >= run.end && bytes.get(at + 1) == Some(&b' ') => {
                    check_size(1, offset, out)?;
                    (Token::A, "a", false)
                }
                b'a'..=b'z' | b'A'..=b'Z' | b':'
                    if !G::LINES
                        && at >= run.end
                        && let Some(length) = words::plain_name_length(&bytes[at..]) =>
                {
                    check_size(length, offset, out)?;
                    plain = true;
                    (Token::PnameLn, &window[at..at + length], false)
                }
                b'@' if at >= run.end && words::is_plain_tag(&bytes[at..]) => {
                    check_size(3, offset, out)?;
                    plain = true;
                    (Token::LangDir, &window[at..at + 3], false)
                }
                b' ' | b'\t' | b'\n' | b'\r' if !G::LINES => {
                    at = scan::skip_space(bytes, at);
                    continue;
                }
                b' ' | b'\t' => {
                    at += 1;
                    continue;
                }
                b'\n' if limit > 0 => (Token::Eol, "\n", false),
                b';' if !G::LINES && limit > 0 => (Token::Semicolon, ";", false),
                b',' if !G::LINES && limit > 0 => (Token::Comma, ",", false),
                b'#' => {
                    self.skipping_line = true;
                    at = self.skip_line(bytes, at);
                    continue;
                }
                b'.' if self.takes_dot(out) => (Token::Dot, ".", false),
                _ if starts_word(first) => {
                    if at >= run.end {
                        let Some(words) = self.stop(Shape::Words, bytes, at) else {
                            return Ok(at);
                        };
                        check_size(words.end - at, offset, out)?;
                        run = words;
                    }
                    let (token, length) =
                        words::first(&window[at..run.end], self.previous.is_string());
                    (token, &window[at..at + length], run.escaped)
                }
                _ => {
                    let Some((token, Extent { end, escaped })) = self.delimited(bytes, at) else {
                        return Ok(at);
                    };
                    check_size(end - at, offset, out)?;
                    (token, &window[at..end], escaped)
                }
            };
            let end = at + text.len();
            let lexeme = Lexeme {
                token,
                text,
                offset,
                escaped,
                plain,
            };
            // Space that is passed over here takes no turn of the loop.
            at = match bytes.get(end) {
                Some(b' ') => end + 1,
                Some(b'\n' | b'\r') if !G::LINES => scan::skip_space(bytes, end),
                _ => end,
            };
            if is_wary || self.push_inline(&lexeme, out)? == Pushed::Unexpected {
                if is_wary {
                    self.push_warily(&lexeme, bytes.get(end).copied(), out)?
                } else {
                    self.unexpected(&lexeme, bytes.get(end).copied(), out)?
                }
                is_wary = self.is_wary();
                at = self.skip_line(bytes, at);
            }
            // A version is the one string that no language tag can follow.
            if self.previous != Token::SparqlVersion || !token.is_string() {
                self.previous = token;
            }
        }
    }
}

impl<G: Grammar> Tokenizer for Lexer<G> {
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let read = self.read_tokens(window, out)?;
        self.state.semicolon.settle(|offset| out.position(offset));
        Ok(read)
    }

    fn find_end(&mut self, more: &str) -> Option<usize> {
        self.unfinished
            .find(more.as_bytes(), 0)
            .map(|stop| stop + 1)
    }

    fn unfinished(&self) -> &'static str {
        "a literal, IRI or name"
    }
}
