//! The lexer for text: each character is a terminal, unless the grammar declares tokens.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use super::engine::Engine;
use super::scan::{Longest, TokenText, ahead, inside, scan, step};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::text::normalize_line_ends;
use crate::engine::input::{Syntax, Tail, Tokenizer};
use crate::engine::lalr::Pushed;
use crate::syntax::annotated::lookahead::{Decision, HORIZON};
use crate::syntax::annotated::program::{Input, Program, Scanned};
use crate::syntax::annotated::terminals::{END, END_TOKEN, Named, Terminal, quoted};
use crate::{Code, Error, Limit};

/// How far the search for a longer token may go in vain. Those bytes are read again, so without
/// a bound the time could be quadratic.
const MAX_OVERSHOOT: usize = 256;

pub(super) struct TextParser {
    tail: Tail,
    lexer: Lexer,
}

struct Lexer {
    program: Arc<Program>,
    reader: Reader,
    at_end: bool,
    /// Where the scanner stands after the tail, and whether a carriage return follows that.
    state: usize,
    after_return: bool,
    /// The tail starts with a whole token, whose meaning depends on what follows.
    is_undecided: bool,
}

/// Takes whole tokens.
struct Reader {
    engine: Engine,
    /// The rest of a faulty record is being passed over.
    is_skipping: bool,
    at_line_start: bool,
    at_record_start: bool,
    /// If the last token was a line feed, [when](Engine::now) it came.
    line_feed: Option<u64>,
    /// Malformed bytes that no token has reached yet, with the offsets of their stand-ins.
    malformed: VecDeque<(u64, Error)>,
}

impl TextParser {
    pub fn new(program: Arc<Program>, engine: Engine) -> Self {
        let reader = Reader {
            engine,
            is_skipping: false,
            at_line_start: true,
            at_record_start: true,
            line_feed: None,
            malformed: VecDeque::new(),
        };
        Self {
            tail: Tail::default(),
            lexer: Lexer {
                program,
                reader,
                at_end: false,
                state: 0,
                after_return: false,
                is_undecided: false,
            },
        }
    }
}

impl Syntax for TextParser {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.tail.feed(text, &mut self.lexer, out)
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        self.tail.proceed(&mut self.lexer, out)
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.lexer.at_end = true;
        self.tail.flush(&mut self.lexer, out)?;
        if out.is_paused() {
            return Ok(());
        }
        let line_feed = match self.lexer.usable_token("\n") {
            Some(Scanned::Terminal(terminal)) => terminal,
            _ => self.lexer.program.terminals.class('\n'),
        };
        self.lexer
            .reader
            .finish(&self.lexer.program, line_feed, out)
    }

    fn tail(&self) -> &str {
        self.tail.as_str()
    }

    fn skip_malformed(&mut self, error: Error, out: &mut Output<'_>) -> Result {
        if !out.options.skip_errors {
            return Err(error);
        }
        let (offset, malformed) = (
            out.offset(self.tail.as_str().len()),
            &mut self.lexer.reader.malformed,
        );
        malformed.push_back((offset, error));
        // So far back it is in the same token as the first, for which one fault is enough.
        if malformed.len() > MAX_OVERSHOOT + HORIZON {
            malformed.remove(1);
        }
        self.feed("\u{FFFD}", out)
    }
}

impl Lexer {
    /// The token that all of `text` is, if the parser can use it now.
    #[cold]
    fn usable_token(&self, text: &str) -> Option<Scanned> {
        let (mut state, mut token) = (0, None);
        for c in normalize_line_ends(text).chars() {
            token = step(&self.program, &mut state, c)?.token;
        }
        token.filter(|&token| match token {
            Scanned::Terminal(terminal) => self.reader.engine.accepts(&self.program, terminal),
            Scanned::Ignored => true,
        })
    }
}

impl Tokenizer for Lexer {
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let mut at = 0;
        loop {
            if out.pauses() {
                return Ok(at);
            }
            at += self.reader.run(&self.program, &window[at..], out);
            let (rest, offset) = (&window[at..], out.offset(at));
            if self.reader.plain(&self.program, rest, offset, out)? {
                at += 1;
                continue;
            }
            self.after_return = rest.ends_with('\r');
            self.is_undecided = false;
            let Some(Longest {
                token,
                length,
                seen,
            }) = scan(&self.program, &mut self.state, rest, self.at_end)
            else {
                return Ok(at);
            };
            out.check_limit(Limit::TokenSize, seen, offset, self.unfinished())?;
            // The last token may lack its line feed.
            if self.at_end
                && seen == rest.len()
                && !rest.ends_with(['\n', '\r'])
                && self.usable_token(rest).is_none()
                && let whole = format!("{rest}\n")
                && let Some(token) = self.usable_token(&whole)
            {
                let text = TokenText {
                    text: &whole,
                    after: "",
                    at_end: true,
                };
                self.reader.take(&self.program, token, text, offset, out)?;
                return Ok(window.len());
            }
            if seen - length > MAX_OVERSHOOT {
                let message = format!(
                    "the token that starts {} does not end",
                    quoted(&rest[..rest.floor_char_boundary(20)])
                );
                let error = out.error(Code::InvalidToken, offset, message);
                let last = rest[..seen].chars().next_back().map_or(0, char::len_utf8);
                self.reader.fail(&self.program, error, out)?;
                at += seen - last;
            } else {
                let (text, after) = rest.split_at(length);
                let text = TokenText {
                    text,
                    after,
                    at_end: self.at_end,
                };
                if !self.reader.take(&self.program, token, text, offset, out)? {
                    self.is_undecided = true;
                    return Ok(at);
                }
                at += length;
            }
        }
    }

    fn find_end(&mut self, more: &str) -> Option<usize> {
        if self.is_undecided {
            return (!more.is_empty()).then(|| more.len().min(HORIZON));
        }
        let mut goes_on =
            |c| step(&self.program, &mut self.state, c).is_some_and(|state| !state.next.is_empty());
        let (at, c) = more.char_indices().find(|&(_, c)| {
            let had_return = mem::replace(&mut self.after_return, c == '\r');
            had_return && c != '\n' && !goes_on('\n') || c != '\r' && !goes_on(c)
        })?;
        Some(at + c.len_utf8())
    }

    fn unfinished(&self) -> &'static str {
        "a token"
    }
}

impl Reader {
    #[inline]
    fn run(&mut self, program: &Program, text: &str, out: &Output<'_>) -> usize {
        if self.is_skipping || !matches!(program.input, Input::Characters) {
            return 0;
        }
        let length = self.engine.run(program, text, out);
        if let Some(&last) = text.as_bytes()[..length].last() {
            self.at_line_start = last == b'\n';
            self.line_feed = None;
            self.at_record_start = program.terminals.class(last.into()) == program.record_end;
        }
        length
    }

    /// Takes the first byte of `text` if it is an ASCII character that fits and needs no decision.
    #[inline]
    fn plain(
        &mut self,
        program: &Program,
        text: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<bool> {
        let (Input::Characters, Some(&byte @ b' '..0x80)) =
            (&program.input, text.as_bytes().first())
        else {
            return Ok(false);
        };
        let terminal = program.terminals.class(byte.into());
        if self.is_skipping
            || !self.malformed.is_empty()
            || out.options.limit(Limit::TokenSize) == 0
            || !self.engine.is_plain(program, terminal)
        {
            return Ok(false);
        }
        self.engine
            .push_accepted(program, (terminal, &text[..1]), offset, out)?;
        self.at_line_start = false;
        self.line_feed = None;
        self.at_record_start = terminal == program.record_end;
        Ok(true)
    }

    /// Takes a token. `false` means that a decision needs more of the text after it.
    #[inline]
    fn take(
        &mut self,
        program: &Program,
        token: Scanned,
        TokenText {
            text,
            after,
            at_end,
        }: TokenText<'_, '_>,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result<bool> {
        while let Some((_, error)) = self
            .malformed
            .pop_front_if(|(at, _)| *at < offset + text.len() as u64)
        {
            self.fail(program, error, out)?;
        }
        let (length, text) = (text.len(), normalize_line_ends(text));
        let terminal = if let Scanned::Terminal(terminal) = token {
            Some(terminal)
        } else {
            None
        };
        let is_record_end = terminal == Some(program.record_end)
            || program.record_end == program.terminals.class('\n') && text.contains('\n');
        if let Some(terminal) = terminal
            && !self.is_skipping
        {
            let (now, engine) = (self.engine.now(), &mut self.engine);
            // What is looked at may have to wait as the tail, which has this limit.
            let room = HORIZON
                .min(out.options.limit(Limit::TokenSize))
                .saturating_sub(length);
            let ahead = || {
                ahead(
                    program,
                    TokenText {
                        text: &text,
                        after,
                        at_end,
                    },
                    room,
                )
            };
            let choose = |decision: &Decision| program.lookahead.decide(decision, ahead());
            if !engine.decide(program, terminal, choose) {
                return Ok(false);
            }
            self.line_feed = (text == "\n").then_some(now);
            let is_opened = program.opened.contains(&terminal);
            let own = if is_opened { "" } else { &text };
            if engine.push(program, (terminal, own), offset, out)? == Pushed::Unexpected {
                // A last line feed needs no place in the grammar.
                if text == "\n" && after.is_empty() && engine.accepts(program, END) {
                    return Ok(at_end);
                }
                self.refuse(program, terminal, &text, offset, out)?;
            } else if is_opened {
                self.open(program, &text, offset, out)?;
            }
        }
        if self.is_skipping && is_record_end {
            self.resume(
                program,
                terminal.map(|terminal| (terminal, &*text)),
                offset,
                out,
            )?;
        }
        self.at_line_start = text.ends_with('\n');
        self.at_record_start = is_record_end || self.at_record_start && terminal.is_none();
        Ok(true)
    }

    /// Pushes the characters of a token whose parts are named.
    fn open(&mut self, program: &Program, text: &str, offset: u64, out: &mut Output<'_>) -> Result {
        let mut rest = text;
        loop {
            rest = &rest[self.engine.run(program, rest, out)..];
            let first = rest.chars().next();
            let terminal = first.map_or(END_TOKEN, |c| program.terminals.class(c));
            let (own, after) = rest.split_at(first.map_or(0, char::len_utf8));
            let choose = |it: &Decision| program.lookahead.decide(it, inside(program, after));
            self.engine.decide(program, terminal, choose);
            if self.engine.push(program, (terminal, own), offset, out)? == Pushed::Unexpected {
                let found = first.map_or("the end of ".into(), |_| quoted(own) + " in ");
                let found = format!("{found}the token {}", quoted(text));
                let error =
                    self.engine
                        .unexpected(program, Code::UnexpectedToken, &found, offset, out);
                self.at_record_start = false;
                return self.fail(program, error, out);
            } else if first.is_none() {
                return Ok(());
            }
            rest = after;
        }
    }

    #[cold]
    fn refuse(
        &mut self,
        program: &Program,
        terminal: Terminal,
        text: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let mut found = quoted(text);
        let fits = |c| self.engine.accepts(program, program.terminals.class(c));
        if let Some(named) = program.terminals.named(terminal)
            && text.starts_with(fits)
        {
            let what = match named {
                Named::Token(..) => {
                    format!("the token {}", program.terminals.describe(&[terminal]))
                }
                _ => "a string of the grammar, and so a token".into(),
            };
            found += &format!(", which is {what}; a set never matches a token");
        }
        if let Some(blame) = self.engine.blame_greed(program, &[terminal]) {
            found += &blame;
        }
        let error = self
            .engine
            .unexpected(program, Code::UnexpectedToken, &found, offset, out);
        self.fail(program, error, out)
    }

    #[cold]
    fn fail(&mut self, program: &Program, error: Error, out: &mut Output<'_>) -> Result {
        if mem::replace(&mut self.is_skipping, true) {
            return Ok(());
        }
        let boundary = self.at_record_start && program.record_has_end;
        self.engine.drop_record(program, error, boundary, 0, out)
    }

    /// Where records are separated and not ended, the separator belongs to the next.
    #[cold]
    fn resume(
        &mut self,
        program: &Program,
        token: Option<(Terminal, &str)>,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        self.is_skipping = false;
        if let Some(token) = token
            && !program.record_has_end
        {
            let _ = self.engine.push(program, token, offset, out)?;
        }
        Ok(())
    }

    fn finish(&mut self, program: &Program, line_feed: Terminal, out: &mut Output<'_>) -> Result {
        let offset = out.offset(0);
        // Many files lack their last line feed.
        if !self.at_line_start && !self.is_skipping && !self.engine.accepts(program, END) {
            let last = TokenText {
                text: "\n",
                after: "",
                at_end: true,
            };
            let choose = |it: &Decision| program.lookahead.decide(it, ahead(program, last, 0));
            self.engine.decide(program, line_feed, choose);
            let _ = self.engine.push(program, (line_feed, "\n"), offset, out)?;
        } else if let Some(then) = self.line_feed.filter(|_| !self.is_skipping)
            && !self.engine.accepts(program, END)
        {
            // It was taken for a separator, but nothing follows.
            self.engine.end_at(program, then);
        }
        for is_last_try in [self.is_skipping, true] {
            self.engine.decide_without_lookahead(program, END);
            if self.engine.push(program, (END, ""), offset, out)? == Pushed::Accepted {
                break;
            }
            let mut found = String::from("the end of the input");
            let mut blame = self.engine.blame_greed(program, &[END]);
            if blame.is_none() && !self.at_line_start {
                blame = self.engine.blame_greed(program, &[line_feed, END]);
            }
            if let Some(blame) = blame {
                found += &blame;
            }
            let error = self
                .engine
                .unexpected(program, Code::Truncated, &found, offset, out);
            if is_last_try {
                return Err(error);
            }
            self.fail(program, error, out)?;
        }
        Ok(())
    }
}
