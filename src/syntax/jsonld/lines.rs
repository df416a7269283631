//! One document a line. A line goes on the tape whole before it is expanded, so that a bad one
//! gives no statement. What it gives depends only on its text, its offset and the options.

use super::JsonLdParser;
use super::line_state::{Line, Stage};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::engine::input::{Seam, Split, Syntax, after_line_feed};
use crate::{Code, Error, Format, Limit};

impl JsonLdParser {
    /// Starts a line at `index` in the tape's text.
    pub(super) fn start_line(&mut self, index: usize, out: &Output<'_>) -> Line {
        self.forget_tokens(index);
        let room = out.options.limit(Limit::HeldSize);
        self.expander.contexts.start_line(out.offset(index), room);
        Line {
            offset: Some(out.offset(index)),
            searched: index,
            stage: Stage::Open,
        }
    }

    pub(super) fn forget_tokens(&mut self, index: usize) {
        self.tape.restart();
        self.tokens.restart(index);
        self.keys.close_all();
        self.expander.cursor = 0;
    }

    /// Reads all the lines there are, unless a remote context is needed first.
    pub(super) fn read_lines(
        &mut self,
        mut line: Line,
        at_end: bool,
        out: &mut Output<'_>,
    ) -> Result<Line> {
        if line.offset.is_none() {
            line = self.start_line(0, out);
        }
        while self.can_go_on(out) {
            let sound = self.sound_length(out);
            let feed = memchr::memchr(b'\n', &self.tape.text.as_bytes()[line.searched..sound]);
            line.searched = feed.map_or(sound, |at| line.searched + at);
            let is_malformed = feed.is_none() && !self.malformed.is_empty();
            let is_whole = feed.is_some() || at_end && !is_malformed;
            if matches!(line.stage, Stage::Open | Stage::Rehearsing)
                && let Err(error) = self.cut_line(line.searched, is_whole, out)
            {
                if error.code() == Code::LimitExceeded {
                    return Err(error);
                }
                self.drop_line(&mut line, explain(error, feed.is_some(), out), out)?;
            }
            if is_malformed && let Some(error) = self.malformed.pop_front() {
                self.drop_line(&mut line, error, out)?;
                continue;
            }
            if line.stage == Stage::Dropped {
                self.forget_tokens(line.searched);
            } else if self.tape.is_whole() {
                self.expand_line(&mut line, is_whole, out)?;
            }
            if feed.is_none() || !self.can_go_on(out) {
                break;
            }
            line = self.start_line(line.searched + 1, out);
        }
        Ok(line)
    }

    fn drop_line(&self, line: &mut Line, error: Error, out: &mut Output<'_>) -> Result {
        match std::mem::replace(&mut line.stage, Stage::Dropped) {
            Stage::Dropped => Ok(()),
            _ => out.skip(error),
        }
    }

    /// Puts the tokens of the text up to `end` on the tape.
    fn cut_line(&mut self, end: usize, is_whole: bool, out: &mut Output<'_>) -> Result {
        loop {
            if !self.tokens.pass_comment(&self.tape.text[..end], is_whole) {
                self.check_size(self.tokens.read(), out)?;
                return Ok(());
            }
            match self.next_token(end, is_whole, out) {
                Ok(super::Next::Nothing) => return Ok(()),
                Ok(_) => out.input.format = Some(Format::NdJsonLd),
                Err(_)
                    if self.tape.end() == 0
                        && self.tape.text[self.tokens.read()..end]
                            .trim_matches([' ', '\t', '\r'])
                            .is_empty() =>
                {
                    return Ok(());
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn expand_line(&mut self, line: &mut Line, is_whole: bool, out: &mut Output<'_>) -> Result {
        let stage = if is_whole {
            Stage::Expanding
        } else {
            Stage::Rehearsing
        };
        if std::mem::replace(&mut line.stage, stage) != stage {
            let offset = line.offset.unwrap_or(0);
            self.expander.restart(self.blank_nodes.for_line(offset));
        }
        if is_whole {
            return self
                .expander
                .run(&self.tape, &mut out.over(&self.tape.text));
        }
        self.rehearse(out);
        Ok(())
    }

    /// Expands a line into nothing, to learn of its remote contexts. It may be the last and have no
    /// line feed, and at the end of the input it is too late to ask for them.
    #[cold]
    fn rehearse(&mut self, out: &mut Output<'_>) {
        self.expander.contexts.swap_caches();
        let rehearsal = out.silently(&mut self.rehearsed, |out| {
            self.expander
                .run(&self.tape, &mut out.over(&self.tape.text))
        });
        if rehearsal.is_err() {
            self.expander.cursor = self.tape.end();
        }
        self.expander.contexts.swap_caches();
    }
}

impl Split for JsonLdParser {
    fn seam(&self, offset: u64) -> Option<Seam> {
        let is_between = self.line?.offset.is_none_or(|start| start == offset)
            && self.tape.text.is_empty()
            && self.malformed.is_empty();
        is_between.then_some(Seam {
            uses_offsets: true,
            ..Seam::default()
        })
    }

    fn fork(&self) -> Option<Box<dyn Syntax>> {
        let (expander, blank_nodes) = (self.expander.fork(), self.blank_nodes.clone());
        Some(Box::new(Self::new(
            expander,
            blank_nodes,
            Some(Line::default()),
            false,
        )))
    }

    fn guess(&self, bytes: &[u8]) -> Option<usize> {
        after_line_feed(bytes)
    }
}

/// Words the end of a line as that, and not as the end of the input.
fn explain(error: Error, has_line_feed: bool, out: &Output<'_>) -> Error {
    if error.code() != Code::Truncated || !has_line_feed {
        return error;
    }
    let position = error.position();
    let error = Error::new(
        Code::JsonSyntax,
        position,
        "the line ends in the middle of the JSON",
    );
    if out.is_on_first_line(position) {
        error.with_hint("if one document spans the lines, use `from=jsonld`")
    } else {
        error
    }
}
