//! Cuts a window of text into tokens, and pushes each into the grammar.

use super::actions::{Actions, State};
use super::recovery::Recovery;
use super::token::{Lexeme, Token};
use super::token_end::{self, Shape, TokenEnd};
use super::{Grammar, words};
use crate::error::Result;
use crate::input::Tokenizer;
use crate::lalr::Pushed;
use crate::output::Output;
use crate::terms::iri;
use crate::text::scan;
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
}

/// A run of words in the window, which is measured once however many tokens it holds.
#[derive(Default)]
struct Run {
    end: usize,
    escaped: bool,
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
    #[inline(always)]
    fn stop(&mut self, shape: Shape, bytes: &[u8], from: usize) -> Option<(usize, bool)> {
        let mut end = TokenEnd::new(shape);
        match end.find(bytes, from) {
            Some(stop) => Some((stop, end.escaped)),
            None => {
                self.unfinished = end;
                self.at_end.then_some((bytes.len(), end.escaped))
            }
        }
    }

    /// Whether the text at `at` starts with `word`, or `None` if that cannot be told yet.
    #[inline(always)]
    fn sees(&mut self, word: &str, bytes: &[u8], at: usize) -> Option<bool> {
        let rest = &bytes[at..];
        if rest.len() < word.len() && word.as_bytes().starts_with(rest) && !self.at_end {
            self.unfinished = TokenEnd::new(Shape::Punctuation);
            return None;
        }
        Some(rest.starts_with(word.as_bytes()))
    }

    /// The token at `at`, its end, and whether it has escapes.
    #[inline(always)]
    fn delimited(&mut self, bytes: &[u8], at: usize) -> Option<(Token, usize, bool)> {
        let (token, length) = match bytes[at] {
            b'<' if !self.sees("<<", bytes, at)? => {
                let (stop, _) = self.stop(Shape::Iri, bytes, at + 1)?;
                let closed = bytes.get(stop) == Some(&b'>');
                return Some(if closed {
                    (Token::IriRef, stop + 1, false)
                } else {
                    (Token::UnclosedIri, stop, false)
                });
            }
            quote @ (b'"' | b'\'') => {
                let long = !G::LINES
                    && self.sees(if quote == b'"' { "\"\"\"" } else { "'''" }, bytes, at)?;
                let (token, (stop, escaped)) = match long {
                    true => (
                        Token::StringLong,
                        self.stop(Shape::LongString(quote), bytes, at + 3)?,
                    ),
                    false if quote == b'"' => (
                        Token::StringQuote,
                        self.stop(Shape::String(quote), bytes, at + 1)?,
                    ),
                    false => (
                        Token::StringSingleQuote,
                        self.stop(Shape::String(quote), bytes, at + 1)?,
                    ),
                };
                let closed = bytes.get(stop) == Some(&quote);
                return Some(if closed {
                    (token, stop + 1, escaped)
                } else {
                    (Token::UnclosedString, stop, false)
                });
            }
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
            b'|' if self.sees("|}", bytes, at)? => (Token::AnnotationClose, 2),
            _ => (Token::Invalid, 1),
        };
        Some((token, at + length, false))
    }

    /// Whether a dot here must end a statement, so that there is no need to wait for a digit.
    #[inline(always)]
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
#[inline(always)]
fn starts_word(byte: u8) -> bool {
    !matches!(byte, 0..=b'#' | b'\''..=b')' | b',' | b';'..=b'>' | b'['..=b'^' | b'{'..=b'~')
}

impl<G: Grammar> Tokenizer for Lexer<G> {
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let bytes = window.as_bytes();
        let mut run = Run::default();
        let mut at = 0;
        loop {
            if self.skipping_line {
                at = token_end::line_end(bytes, at);
                self.skipping_line = at == bytes.len();
            }
            let Some(&first) = bytes.get(at) else {
                return Ok(at);
            };
            let offset = out.offset(at);
            let mut plain = false;
            let (token, end, escaped) = match first {
                b'<' if let Some(length) = iri::plain_length(&bytes[at + 1..])
                    && bytes.get(at + 1 + length) == Some(&b'>') =>
                {
                    out.check_limit(Limit::TokenSize, length + 2, offset, self.unfinished())?;
                    plain = true;
                    (Token::IriRef, at + length + 2, false)
                }
                b'a'..=b'z' | b'A'..=b'Z' | b':'
                    if !G::LINES
                        && at >= run.end
                        && let Some(end) = words::plain_name_end(bytes, at) =>
                {
                    out.check_limit(Limit::TokenSize, end - at, offset, self.unfinished())?;
                    plain = true;
                    (Token::PnameLn, end, false)
                }
                b' ' | b'\t' => {
                    at += 1;
                    continue;
                }
                b'\n' | b'\r' if !G::LINES => {
                    at = scan::skip_space(bytes, at);
                    continue;
                }
                b'#' => {
                    self.skipping_line = true;
                    continue;
                }
                b'.' if self.takes_dot(out) => (Token::Dot, at + 1, false),
                _ if starts_word(first) => {
                    if at >= run.end {
                        let Some((end, escaped)) = self.stop(Shape::Words, bytes, at) else {
                            return Ok(at);
                        };
                        out.check_limit(Limit::TokenSize, end - at, offset, self.unfinished())?;
                        run = Run { end, escaped };
                    }
                    let (token, length) =
                        words::first(&window[at..run.end], self.previous.is_string());
                    (token, at + length, run.escaped)
                }
                _ => {
                    let Some(found) = self.delimited(bytes, at) else {
                        return Ok(at);
                    };
                    out.check_limit(Limit::TokenSize, found.1 - at, offset, self.unfinished())?;
                    found
                }
            };
            let lexeme = Lexeme {
                token,
                text: &window[at..end],
                offset,
                escaped,
                plain,
            };
            if self.recovery.needs_attention() || self.at_end {
                self.push_warily(&lexeme, bytes.get(end).copied(), out)?;
            } else if self.push_inline(&lexeme, out)? == Pushed::Unexpected {
                self.unexpected(&lexeme, bytes.get(end).copied(), out)?;
            }
            // A version is the one string that no language tag can follow.
            if self.previous != Token::SparqlVersion || !token.is_string() {
                self.previous = token;
            }
            at = end + usize::from(bytes.get(end) == Some(&b' '));
        }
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
