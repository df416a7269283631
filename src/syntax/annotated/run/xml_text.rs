//! Pushes the terminals of XML, and tells the white space that is layout from text.

use std::collections::VecDeque;

use super::engine::Engine;
use crate::Code;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::text::scan;
use crate::engine::lalr::Pushed;
use crate::engine::xml::Origin;
use crate::syntax::annotated::lookahead::{Ahead, CUT, Decision, HORIZON};
use crate::syntax::annotated::program::Program;
use crate::syntax::annotated::terminals::{Terminal, quoted};

pub(super) struct Reader {
    pub engine: Engine,
    /// How many elements are open. What is deeper than the engine's depth is being passed over.
    pub depth: usize,
    text: Text,
    /// Characters that wait for a decision, with their offsets.
    held: VecDeque<(char, u64)>,
    /// How far decisions have looked. What was held counts as standing there, since only the text
    /// at hand has positions.
    seen: u64,
}

/// What has come since the last tag. White space next to a tag is layout where the grammar has
/// no place for it.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    Nothing,
    LeadingSpace,
    Characters,
    TrailingSpace,
    Faulty,
}

fn is_space(c: char) -> bool {
    u8::try_from(c).is_ok_and(scan::is_space)
}

impl Reader {
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            depth: 0,
            text: Text::Nothing,
            held: VecDeque::new(),
            seen: 0,
        }
    }

    pub fn is_passing_over(&self) -> bool {
        self.depth > self.engine.depth()
    }

    fn takes_text(&self) -> bool {
        self.text != Text::Faulty && !self.is_passing_over()
    }

    /// Pushes a terminal, or else drops the record, and tells which.
    pub fn push(
        &mut self,
        program: &Program,
        (terminal, text): (Terminal, &str),
        offset: u64,
        found: impl FnOnce() -> (Code, String),
        out: &mut Output<'_>,
    ) -> Result<bool> {
        if self.engine.push(program, (terminal, text), offset, out)? == Pushed::Accepted {
            return Ok(true);
        }
        self.fail(program, found(), offset, out).map(|()| false)
    }

    #[cold]
    pub fn fail(
        &mut self,
        program: &Program,
        (code, found): (Code, String),
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let error = self.engine.unexpected(program, code, &found, offset, out);
        self.engine
            .drop_record(program, error, true, self.depth, out)
    }

    pub fn text(
        &mut self,
        program: &Program,
        text: &str,
        origin: Origin,
        out: &mut Output<'_>,
    ) -> Result {
        let mut at = 0;
        while self.takes_text() {
            if self.text == Text::Characters && self.held.is_empty() {
                at += self.engine.run(program, &text[at..], out);
            }
            let mut chars = text[at..].chars();
            let Some(c) = chars.next() else { break };
            let offset = origin.at(at);
            let needs_more =
                |it: &Decision| program.lookahead.decide(it, [Ahead::Unknown].into_iter());
            let class = program.terminals.class(c);
            if self.held.is_empty() && self.engine.decide(program, class, needs_more) {
                self.character(program, c, offset.max(self.seen), out)?;
                at += c.len_utf8();
                continue;
            }
            // Doubling what is held keeps the attempts few.
            for c in text[at..].chars().take(self.held.len().clamp(8, HORIZON)) {
                self.held.push_back((c, origin.at(at)));
                at += c.len_utf8();
            }
            self.release(program, None, out)?;
        }
        Ok(())
    }

    /// A tag starts at `offset`.
    pub fn end_text(&mut self, program: &Program, offset: u64, out: &mut Output<'_>) -> Result {
        if !self.held.is_empty() {
            self.release(program, Some(offset), out)?;
        }
        self.text = Text::Nothing;
        Ok(())
    }

    /// Pushes what is held, as far as it can be decided. `end` is where the text ends, if it has.
    fn release(&mut self, program: &Program, end: Option<u64>, out: &mut Output<'_>) -> Result {
        while let Some(&(c, offset)) = self.held.front() {
            if !self.takes_text() {
                self.held.clear();
                break;
            }
            let (held, mut seen) = (&self.held, self.seen.max(offset));
            let choose = |it: &Decision| {
                program
                    .lookahead
                    .decide(it, ahead(program, held, end, &mut seen))
            };
            if !self
                .engine
                .decide(program, program.terminals.class(c), choose)
            {
                break;
            }
            self.seen = seen;
            self.held.pop_front();
            self.character(program, c, seen, out)?;
        }
        Ok(())
    }

    fn character(
        &mut self,
        program: &Program,
        c: char,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Result {
        let (class, is_space) = (program.terminals.class(c), is_space(c));
        let mut buffer = [0; 4];
        let text = &*c.encode_utf8(&mut buffer);
        self.text = match self.text {
            Text::LeadingSpace | Text::TrailingSpace if is_space => self.text,
            Text::Nothing if is_space && !self.engine.accepts(program, class) => Text::LeadingSpace,
            Text::Characters if is_space && !self.engine.accepts(program, class) => {
                Text::TrailingSpace
            }
            Text::TrailingSpace => {
                let found = format!("white space before {}", quoted(text));
                self.fail(program, (Code::UnexpectedText, found), offset, out)?;
                Text::Faulty
            }
            _ => {
                let found = || (Code::UnexpectedText, quoted(text));
                if self.push(program, (class, text), offset, found, out)? {
                    Text::Characters
                } else {
                    Text::Faulty
                }
            }
        };
        Ok(())
    }
}

/// What follows the first of the `held` characters. It moves `seen` to the last that it looks at.
fn ahead(
    program: &Program,
    held: &VecDeque<(char, u64)>,
    end: Option<u64>,
    seen: &mut u64,
) -> impl Iterator<Item = Ahead> {
    let (mut next, mut checked) = (1, 0);
    std::iter::from_fn(move || {
        let mut look = |index: usize| {
            let item = held.get(index);
            *seen = (*seen).max(item.map(|item| item.1).or(end).unwrap_or(0));
            item.map(|item| item.0)
        };
        // White space may be layout, if only a tag comes after it.
        if next >= checked && next < HORIZON && look(next).is_some_and(is_space) {
            let is_past = |&index: &usize| !look(index).is_some_and(is_space);
            checked = (next..HORIZON).find(is_past).unwrap_or(HORIZON);
            if checked == held.len() && checked < HORIZON {
                return Some(end.map_or(Ahead::Unknown, |_| Ahead::Possibly(CUT)));
            }
        }
        next += 1;
        (next <= HORIZON).then(|| match look(next - 1) {
            Some(c) => Ahead::Terminal(program.terminals.class(c)),
            None => end.map_or(Ahead::Unknown, |_| Ahead::Terminal(CUT)),
        })
    })
}
