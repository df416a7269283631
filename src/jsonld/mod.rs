//! JSON-LD 1.1 to RDF. Tokens go on a tape, and the expander takes them off as soon as it can.

mod context;
mod expansion;
mod keyword;
mod settings;

use std::sync::Arc;

pub(crate) use settings::Settings;
pub use settings::{ProcessingMode, RdfDirection};

use self::expansion::{Expander, Wait};
use crate::error::{Excerpt, Result};
use crate::input::Syntax;
use crate::json::{Kind, Tape, Tokens};
use crate::output::Output;
use crate::terms::{Base, BlankNodes};
use crate::{Code, Error, Limit};

const HOW_TO_LOAD: &str =
    "give a local copy with --map URL=PATH, or allow downloads with --fetch-contexts";

struct JsonLdParser {
    tape: Tape,
    tokens: Tokens,
    expander: Expander,
}

pub(crate) fn syntax(
    base: Option<Base>,
    blank_nodes: BlankNodes,
    settings: Arc<Settings>,
) -> impl Syntax {
    JsonLdParser {
        tape: Tape::default(),
        tokens: Tokens::default(),
        expander: Expander::new(base, blank_nodes, settings),
    }
}

impl JsonLdParser {
    /// Reads all the text there is, unless a remote context is needed first.
    fn read(&mut self, at_end: bool, out: &mut Output<'_>) -> Result {
        while self.awaited().is_none() {
            let next = self
                .tokens
                .next(&self.tape.text, at_end, &mut out.over(&self.tape.text));
            // The token itself has a limit of its own, whether it is cut or whole.
            let end = match &next {
                Ok(Some(lexeme)) => lexeme.start,
                _ => self.tokens.read(),
            };
            let size = self.tape.size(self.expander.cursor, end);
            if size > out.options.limit(Limit::HeldSize) {
                return Err(self.too_large(out));
            }
            let Some(lexeme) = next.map_err(|error| self.other_syntax(error))? else {
                break;
            };
            let (kind, offset) = (lexeme.kind, out.offset(lexeme.start));
            lexeme.record(&mut self.tape);
            if matches!(kind, Kind::Object | Kind::Array) {
                let out = &mut out.over(&self.tape.text);
                out.check_limit(
                    Limit::Depth,
                    self.tape.depth(),
                    offset,
                    "the nesting of objects and arrays",
                )?;
            }
            if self.expander.may_go_on(&self.tape, kind, size) {
                self.expander
                    .run(&self.tape, &mut out.over(&self.tape.text))?;
            }
        }
        Ok(())
    }

    /// Drops what the expander has passed.
    fn release(&mut self, out: &mut Output<'_>) {
        let cursor = self.expander.cursor;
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
    }

    /// Where the expander stands.
    fn offset(&self, out: &Output<'_>) -> u64 {
        let cursor = self.expander.cursor;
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
        let error = out.limit_exceeded(
            Limit::HeldSize,
            offset,
            "a value that cannot be read before its end",
        );
        if self.expander.is_streaming() {
            return error;
        }
        error.with_hint("if @context and @id come first in each object, use --streaming; or raise --max-held-size")
    }

    /// A better error, if the very first token is none of JSON.
    #[cold]
    fn other_syntax(&self, error: Error) -> Error {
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
        self.read(false, out)?;
        self.release(out);
        if self.awaited().is_some() && self.tape.text.len() > out.options.limit(Limit::HeldSize) {
            return Err(self.too_large(out));
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.read(true, out)?;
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

    fn tail(&self) -> &str {
        &self.tape.text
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
        let window = &mut out.over(&self.tape.text);
        self.expander.supply(document, window)?;
        self.expander.run(&self.tape, window)?;
        self.feed("", out)
    }
}
