//! The script elements of a page. As a line does, each goes on the tape whole, so that one that is
//! not JSON gives no statement. Unlike lines, they share their blank node labels.

use std::sync::Arc;

use super::expansion::Expander;
use super::script_flaws::{mark_length, unescaped};
use super::{HOW_TO_LOAD, JsonLdParser, Next, Settings};
use crate::common::error::{Excerpt, Result};
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::common::text::Lines;
use crate::engine::input::Syntax;
use crate::{Code, Error, Limit, Position};

/// The text of a script element.
#[derive(Clone)]
pub(crate) struct Script {
    pub text: String,
    pub start: Position,
    pub base: Option<Arc<Base>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Idle,
    Tokenizing,
    Expanding,
}

/// What a token takes from the budget, since the script's text was paid for long before.
const TOKEN_WORK: usize = 16;

pub(crate) struct ScriptReader {
    parser: JsonLdParser,
    /// For positions in the script that is on the tape.
    lines: Lines,
    stage: Stage,
    pub has_stated: bool,
}

impl ScriptReader {
    pub fn new(blank_nodes: &BlankNodes, settings: Arc<Settings>) -> Self {
        let blank_nodes = blank_nodes.for_line(0);
        let expander = Expander::new(None, blank_nodes.clone(), settings);
        Self {
            parser: JsonLdParser::new(expander, blank_nodes, None, false),
            lines: Lines::default(),
            stage: Stage::Idle,
            has_stated: false,
        }
    }

    pub fn awaited(&self) -> Option<&str> {
        self.parser.awaited()
    }

    /// Whether it has paused in a script, or waits there for a context.
    pub fn is_busy(&self) -> bool {
        self.stage != Stage::Idle
    }

    /// Starts on a script, in place of any that it is busy with.
    pub fn read(&mut self, script: Script, out: &mut Output<'_>) -> Result {
        self.lines = Lines::at(script.start);
        self.stage = Stage::Tokenizing;
        self.step(out, |parser, stage, out| {
            parser.start_script(script, stage, out)
        })
    }

    pub fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        self.step(out, JsonLdParser::read_script)
    }

    pub fn resume(
        &mut self,
        document: Result<(&str, &[u8]), &str>,
        out: &mut Output<'_>,
    ) -> Result {
        self.step(out, |parser, stage, out| {
            parser
                .expander
                .supply(document, &mut out.over(&parser.tape.text))?;
            parser.read_script(stage, out)
        })
    }

    /// One that reads as this does, with none of its state.
    pub fn twin(&self) -> Self {
        Self::new(
            &self.parser.blank_nodes,
            self.parser.expander.settings.clone(),
        )
    }

    /// Takes the answer to a request that its twin has made.
    pub fn learn(&mut self, url: &str, document: Result<(&str, &[u8]), &str>) {
        self.parser.expander.contexts.supply(url.into(), document);
    }

    /// Fails if a context is still needed.
    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        match self.awaited() {
            Some(_) => out.elsewhere(&mut self.lines, |out| self.parser.finish(out)),
            None => Ok(()),
        }
    }

    /// Fails if `size` bytes of the page are too many to wait for a context.
    pub fn check_pause(&mut self, size: usize, out: &mut Output<'_>) -> Result {
        match self.parser.awaited() {
            Some(url) if size > out.options.limit(Limit::HeldSize) => {
                let what = format!("the input that waits for the context <{}>", Excerpt(url));
                let error = out.elsewhere(&mut self.lines, |out| {
                    let out = &mut out.over(&self.parser.tape.text);
                    out.limit_exceeded(Limit::HeldSize, out.marked(), &what)
                });
                Err(error.with_hint(HOW_TO_LOAD))
            }
            _ => Ok(()),
        }
    }

    fn step(
        &mut self,
        out: &mut Output<'_>,
        step: impl FnOnce(&mut JsonLdParser, &mut Stage, &mut Output<'_>) -> Result,
    ) -> Result {
        let result = out.elsewhere(&mut self.lines, |out| {
            out.noting(&mut self.has_stated, |out| {
                step(&mut self.parser, &mut self.stage, out)
            })
        });
        if result.is_err() || self.parser.can_go_on(out) {
            self.stage = Stage::Idle;
        }
        match result {
            Err(error) if out.options.skip_errors && !ends_the_page(&error) => out.skip(error),
            result => result,
        }
    }
}

fn ends_the_page(error: &Error) -> bool {
    matches!(error.code(), Code::LimitExceeded | Code::Stopped)
}

impl JsonLdParser {
    fn start_script(&mut self, script: Script, stage: &mut Stage, out: &mut Output<'_>) -> Result {
        // The spec reads the first script alone as a document, and all of them as an array.
        self.expander.is_member = self.expander.contexts.is_for_lines();
        self.forget_tokens(0);
        self.tape.text = script.text;
        let (start, end) = (out.offset(0), self.tape.text.len());
        if self.tape.text.trim_ascii().is_empty() {
            out.warn(Code::EmptyInput, start, "a JSON-LD script is empty");
            return Ok(());
        }
        if out.options.lenient && self.tape.text.trim_ascii() == "null" {
            let error = out.error(Code::InvalidJsonLd, start, "a JSON-LD script is null");
            return out.mend_or_fail(error, "it is passed over");
        }
        if let Some(text) = unescaped(&self.tape.text) {
            let error = out.error(
                Code::JsonSyntax,
                start,
                "the script has &quot; for its quotes",
            );
            if !out.mend(
                invalid_script(&error),
                "its character references are decoded",
            )? {
                return Ok(());
            }
            self.tape.text = text;
        }
        // The tape counts in 32 bits.
        if end > u32::MAX as usize {
            return Err(out.limit_exceeded(Limit::HeldSize, start, "a script"));
        }
        let contexts = &mut self.expander.contexts;
        contexts.rebase(script.base);
        contexts.start_line(start, out.options.limit(Limit::HeldSize));
        self.read_script(stage, out)
    }

    fn read_script(&mut self, stage: &mut Stage, out: &mut Output<'_>) -> Result {
        while *stage == Stage::Tokenizing {
            if out.pauses() {
                return Ok(());
            }
            out.spend(TOKEN_WORK);
            self.tokens.pass_comment(&self.tape.text, true);
            match self.next_token(self.tape.text.len(), true, out) {
                Ok(Next::Nothing) => {
                    self.expander.rewind();
                    *stage = Stage::Expanding;
                }
                Ok(_) => {}
                Err(error) if ends_the_page(&error) => return Err(error),
                Err(error) => {
                    if !self.mend_script(&error, stage, out)? {
                        return Ok(());
                    }
                }
            }
        }
        self.expander
            .run(&self.tape, &mut out.over(&self.tape.text))
    }

    /// Passes over what stands around the JSON, if the mode allows, and tells whether to go on.
    fn mend_script(
        &mut self,
        error: &Error,
        stage: &mut Stage,
        out: &mut Output<'_>,
    ) -> Result<bool> {
        let (at, is_before) = (self.tokens.read(), self.tape.end() == 0);
        // A fault with a hint is one that the tokenizer could have mended.
        let is_after = !is_before && self.tape.is_whole() && error.ways().is_none();
        let error = invalid_script(error);
        if is_after {
            let goes_on = out.mend(error, "the text after the JSON is passed over")?;
            if goes_on {
                self.expander.rewind();
                *stage = Stage::Expanding;
            }
            Ok(goes_on)
        } else if is_before && let Some(length) = mark_length(&self.tape.text[at..]) {
            self.tokens.restart(at + length);
            let is_empty = self.tape.text[at + length..].trim_ascii_start().is_empty();
            Ok(out.mend(error, "the markup before the JSON is passed over")? && !is_empty)
        } else {
            out.skip(error).map(|()| false)
        }
    }
}

fn invalid_script(error: &Error) -> Error {
    const SPEC_CODE: &str = "invalid script element";
    let cause = error.message().replacen("the input", "the script", 1);
    let invalid = Error::new(
        Code::JsonSyntax,
        error.position(),
        format!("{SPEC_CODE}: {cause}"),
    );
    invalid
        .with_spec_code(SPEC_CODE)
        .with_optional_hint(error.ways())
}
