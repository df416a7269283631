//! JSON-LD 1.1 to RDF. Tokens go on a tape, and the expander takes them off as soon as it can.

pub(crate) mod context;
mod expansion;
pub(crate) mod keyword;
mod line_state;
mod lines;
mod mixups;
#[cfg(feature = "html")]
mod script;
#[cfg(feature = "html")]
mod script_flaws;
mod settings;

use std::collections::VecDeque;
use std::sync::Arc;

#[cfg(feature = "html")]
pub(crate) use script::{Script, ScriptReader};
pub(crate) use settings::Settings;
pub use settings::{ProcessingMode, RdfDirection};

use self::expansion::{Expander, Wait};
use self::line_state::Line;
use crate::common::error::{Excerpt, Result};
use crate::common::meter::Totals;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::{Split, Syntax};
use crate::engine::json::{Keys, Kind, Lexeme, Tape, Tokens};
use crate::{Code, Error, Format, Limit};

const HOW_TO_LOAD: &str =
    "give a local copy with `map:URL=PATH`|, or |allow downloads with `fetch-contexts`";

struct JsonLdParser {
    tape: Tape,
    tokens: Tokens,
    keys: Keys,
    expander: Expander,
    blank_nodes: BlankNodes,
    /// The line on which the document starts, unless it has ended on another.
    only_line: Option<u64>,
    /// Nobody has said that the input is one document.
    may_be_lines: bool,
    /// `Some` once each line is a document.
    line: Option<Line>,
    /// Malformed bytes in the tape's text that are yet to be reached, the first of each line.
    malformed: VecDeque<Error>,
    last_malformed: u64,
    /// No more text will come.
    at_end: bool,
    /// What the rehearsals of lines have counted.
    rehearsed: Totals,
}

/// What the text has next.
enum Next {
    /// With the size of what was held before it.
    Token(Kind, usize),
    /// A fault that was mended, and is no token.
    Gap,
    Nothing,
}

pub(crate) fn syntax(
    format: Format,
    base: Option<Base>,
    blank_nodes: BlankNodes,
    settings: Arc<Settings>,
    may_be_lines: bool,
) -> impl Syntax {
    let line = (format == Format::NdJsonLd).then(Line::default);
    let expander = Expander::new(base, blank_nodes.clone(), settings);
    JsonLdParser::new(expander, blank_nodes, line, may_be_lines)
}

impl JsonLdParser {
    fn new(
        expander: Expander,
        blank_nodes: BlankNodes,
        line: Option<Line>,
        may_be_lines: bool,
    ) -> Self {
        Self {
            tape: Tape::default(),
            tokens: Tokens::default(),
            keys: Keys::default(),
            only_line: None,
            may_be_lines,
            line,
            malformed: VecDeque::new(),
            last_malformed: 0,
            at_end: false,
            rehearsed: Totals::default(),
            expander,
            blank_nodes,
        }
    }

    /// Reads all the text there is, unless a remote context is needed first or it pauses.
    fn read(&mut self, out: &mut Output<'_>) -> Result {
        let at_end = self.at_end;
        if self.line.is_none() {
            self.read_document(at_end && self.malformed.is_empty(), out)?;
        }
        if let Some(line) = self.line {
            self.line = Some(self.read_lines(line, at_end, out)?);
        }
        match self.malformed.front() {
            Some(error) if self.can_go_on(out) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    #[inline]
    fn can_go_on(&self, out: &Output<'_>) -> bool {
        self.awaited().is_none() && !out.is_paused()
    }

    fn read_document(&mut self, at_end: bool, out: &mut Output<'_>) -> Result {
        let end = self.sound_length(out);
        let mut is_in_gap = true;
        while self.can_go_on(out) {
            if std::mem::take(&mut is_in_gap) && !self.pass_gap(end, at_end, out)? {
                break;
            }
            let next = self.next_token(end, at_end, out);
            let (kind, size) = match next.map_err(|error| self.other_syntax(error, out))? {
                Next::Token(kind, size) => (kind, size),
                Next::Gap => {
                    is_in_gap = true;
                    continue;
                }
                Next::Nothing => break,
            };
            if self.tape.end() == 1 || self.tape.depth() == 0 {
                self.note_line(out);
                is_in_gap = true;
            }
            if self.tape.end() <= mixups::TOKENS && kind == Kind::End {
                self.check_format(out)?;
            }
            if self.expander.may_go_on(&self.tape, kind, size) {
                self.expander
                    .run(&self.tape, &mut out.over(&self.tape.text))?;
            }
        }
        Ok(())
    }

    #[cold]
    fn check_format(&self, out: &mut Output<'_>) -> Result {
        // A context from the host may give those keys a meaning.
        if self.expander.cursor > 0 || self.expander.settings.expand_context.is_some() {
            return Ok(());
        }
        let Some(format) = mixups::other_format(&self.tape) else {
            return Ok(());
        };
        let message = format!("the input looks like {format}, not JSON-LD");
        let offset = self.offset(out);
        out.over(&self.tape.text)
            .fail(Code::WrongFormat, offset, message)
    }

    /// Puts the next token of the text up to `end` on the tape.
    // Inlining this and `record` saves 11% of the instructions.
    #[inline(always)]
    fn next_token(&mut self, end: usize, at_end: bool, out: &mut Output<'_>) -> Result<Next> {
        let bytes = &self.tape.text.as_bytes()[..end];
        let max_size = out.options.limit(Limit::TokenSize);
        let Some(lexeme) = self.tokens.next_plain(bytes, max_size) else {
            return self.next_other_token(end, at_end, out);
        };
        let size = self.check_size(lexeme.start, out)?;
        Ok(Next::Token(self.record(lexeme, out)?, size))
    }

    #[inline(never)]
    fn next_other_token(&mut self, end: usize, at_end: bool, out: &mut Output<'_>) -> Result<Next> {
        let next = self.tokens.next(
            &self.tape.text[..end],
            at_end,
            &mut out.over(&self.tape.text),
        );
        // The token itself has a limit of its own, whether it is cut or whole.
        let before = match &next {
            Ok(Some(lexeme)) => lexeme.start,
            _ => self.tokens.read(),
        };
        let size = self.check_size(before, out)?;
        let lexeme = match next {
            Ok(Some(lexeme)) => lexeme,
            Ok(None) => return Ok(Next::Nothing),
            Err(error) => match self.tokens.mend(error, self.tape.is_whole(), out)? {
                Some(lexeme) => lexeme,
                None => return Ok(Next::Gap),
            },
        };
        Ok(Next::Token(self.record(lexeme, out)?, size))
    }

    /// Puts a token on the tape, and checks the nesting and the keys.
    #[inline(always)]
    fn record(&mut self, lexeme: Lexeme, out: &mut Output<'_>) -> Result<Kind> {
        let (kind, start) = (lexeme.kind, lexeme.start);
        lexeme.record(&mut self.tape);
        match kind {
            Kind::Object | Kind::Array => {
                self.keys.open();
                if self.tape.depth() > out.options.limit(Limit::Depth) {
                    let (out, what) = (
                        &mut out.over(&self.tape.text),
                        "the nesting of objects and arrays",
                    );
                    return Err(out.limit_exceeded(Limit::Depth, out.offset(start), what));
                }
            }
            Kind::End => self.keys.close(),
            Kind::Key => {
                let key = self.tape.string(self.tape.end() - 1);
                if self.keys.repeats(key) {
                    let message = format!("the object has the key \"{}\" twice", Excerpt(key));
                    let out = &mut out.over(&self.tape.text);
                    out.warn(Code::DuplicateKey, out.offset(start), message);
                }
            }
            _ => {}
        }
        Ok(kind)
    }

    /// The size of what is held of the text up to `end`, unless that is too much.
    #[inline]
    fn check_size(&self, end: usize, out: &mut Output<'_>) -> Result<usize> {
        let size = self.tape.size(self.first_held(), end);
        if size > out.options.limit(Limit::HeldSize) {
            return Err(self.too_large(out));
        }
        Ok(size)
    }

    #[inline]
    fn first_held(&self) -> u64 {
        if self.line.is_some() {
            0
        } else {
            self.expander.cursor
        }
    }

    /// How much of the tape's text comes before any malformed bytes.
    fn sound_length(&self, out: &Output<'_>) -> usize {
        self.malformed
            .front()
            .map_or(self.tape.text.len(), |error| {
                (error.position().byte() - out.offset(0)) as usize
            })
    }

    /// Takes note of the document's first or last token, which was just read.
    #[cold]
    fn note_line(&mut self, out: &mut Output<'_>) {
        let offset = out.offset(self.tokens.read());
        let line = out.over(&self.tape.text).position(offset).line();
        self.only_line =
            Some(line).filter(|_| self.tape.end() == 1 || self.only_line == Some(line));
    }

    /// Passes any comment, and turns to lines at the end of a document's only line. Tells whether a
    /// token of this document may follow.
    fn pass_gap(&mut self, end: usize, at_end: bool, out: &mut Output<'_>) -> Result<bool> {
        let text = &self.tape.text[..end];
        if !self.tokens.pass_comment(text, at_end) {
            return self.check_size(self.tokens.read(), out).map(|_| false);
        }
        if !(self.may_be_lines && self.only_line.is_some() && self.tape.is_whole()) {
            return Ok(true);
        }
        let next = self.tokens.pass_spaces(text);
        if next == Some(b'\n') {
            self.line = Some(self.start_line(self.tokens.read() + 1, out));
        }
        Ok(!matches!(next, None | Some(b'\n')))
    }

    /// Drops what the expander has passed.
    fn release(&mut self, out: &mut Output<'_>) {
        let cursor = self.first_held();
        let length = if cursor < self.tape.end() {
            self.tape.start(cursor)
        } else {
            self.tokens.read()
        };
        if length > 0 {
            out.input.lines.consume(&self.tape.text[..length]);
        }
        self.tape.release(cursor, length);
        self.tokens.released(length);
        if let Some(line) = &mut self.line {
            line.searched -= length;
        }
    }

    /// Where the expander stands.
    fn offset(&self, out: &Output<'_>) -> u64 {
        let cursor = self.first_held();
        out.offset(if cursor < self.tape.end() {
            self.tape.start(cursor)
        } else {
            self.tokens.read()
        })
    }

    #[cold]
    fn too_large(&self, out: &mut Output<'_>) -> Error {
        let offset = self.offset(out);
        let out = &mut out.over(&self.tape.text);
        if let Some(url) = self.awaited() {
            let what = format!("the input that waits for the context <{}>", Excerpt(url));
            return out
                .limit_exceeded(Limit::HeldSize, offset, &what)
                .with_hint(HOW_TO_LOAD);
        }
        if self.line.is_some() {
            return out.limit_exceeded(Limit::HeldSize, offset, "a line");
        }
        let error = out.limit_exceeded(
            Limit::HeldSize,
            offset,
            "a value that cannot be read before its end",
        );
        if self.expander.is_streaming() {
            return error;
        }
        error.with_hint("if @context and @id come first in each object, use `streaming`|; or |raise `max-held-size`")
    }

    /// A better error, if the very first token is none of JSON, or another document follows.
    #[cold]
    fn other_syntax(&self, error: Error, out: &mut Output<'_>) -> Error {
        if self.tape.is_whole() && self.tape.text[self.tokens.read()..].starts_with(['{', '[']) {
            let offset = out.offset(self.tokens.read());
            let here = out.over(&self.tape.text).position(offset).line();
            if self.only_line.is_some_and(|line| line < here) {
                return error.with_hint("if each line is a document, use `from=ndjsonld`");
            }
        }
        if self.tape.end() > 0 {
            return error;
        }
        let first = self.tape.text[self.tokens.read()..]
            .trim_start_matches([' ', '\t', '\n', '\r'])
            .bytes()
            .next();
        let (code, message) = match first {
            None => (Code::EmptyInput, "the input is empty"),
            Some(b'<') => (
                Code::WrongFormat,
                "the input looks like HTML, XML or Turtle, not JSON-LD",
            ),
            Some(b'@' | b'#' | b'P' | b'_') => (
                Code::WrongFormat,
                "the input looks like Turtle, not JSON-LD",
            ),
            _ => return error,
        };
        Error::new(code, error.position(), message)
    }
}

impl Syntax for JsonLdParser {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        // The tape counts in 32 bits.
        if self.tape.text.len() + text.len() > u32::MAX as usize {
            return Err(self.too_large(out));
        }
        self.tape.text.push_str(text);
        self.read(out)?;
        // Dropping tokens moves all the others, which must not happen at each pause.
        if !out.is_paused() {
            self.release(out);
        }
        if self.awaited().is_some() && self.tape.text.len() > out.options.limit(Limit::HeldSize) {
            return Err(self.too_large(out));
        }
        Ok(())
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        if self.line.is_none() {
            self.expander
                .run(&self.tape, &mut out.over(&self.tape.text))?;
        }
        self.feed("", out)
    }

    fn base(&self) -> Option<&Base> {
        self.expander.base()
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.at_end = true;
        self.read(out)?;
        let Some(url) = self.awaited() else {
            return Ok(());
        };
        let cause = format!("<{}> was not supplied", Excerpt(url));
        let offset = out.marked();
        let error = out.over(&self.tape.text).spec_error(
            Code::RemoteContext,
            "loading remote context failed",
            offset,
            &cause,
        );
        Err(error.with_hint(HOW_TO_LOAD))
    }

    fn split(&self) -> Option<&dyn Split> {
        self.line.map(|_| self as &dyn Split)
    }

    fn tail(&self) -> &str {
        &self.tape.text
    }

    fn skip_malformed(&mut self, error: Error, out: &mut Output<'_>) -> Result {
        // After a pause, the bytes may turn out to be in a later line.
        if self.line.is_none() && !(self.may_be_lines && self.awaited().is_some()) {
            return Err(error);
        }
        let since = self.last_malformed.saturating_sub(out.offset(0)) as usize;
        self.last_malformed = out.offset(self.tape.text.len());
        if self.malformed.is_empty() || self.tape.text[since..].contains('\n') {
            self.malformed.push_back(error);
        }
        // One byte stands in for another, so that the offsets of later lines stay true.
        self.feed("?", out)
    }

    #[inline]
    fn awaited(&self) -> Option<&str> {
        match &self.expander.wait {
            Wait::Context(url) => Some(url),
            _ => None,
        }
    }

    fn resume(
        &mut self,
        document: std::result::Result<(&str, &[u8]), &str>,
        out: &mut Output<'_>,
    ) -> Result {
        self.expander
            .supply(document, &mut out.over(&self.tape.text))?;
        self.proceed(out)
    }
}
