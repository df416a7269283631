//! The Turtle family. N-Triples, N-Quads, Turtle and TriG share their terminals, so they share
//! one lexer and one set of actions, under `grammar/nquads.lalrpop` or `grammar/trig.lalrpop`.
//! [`plain_lines`] is a shorter way for the usual lines of the first two.

mod actions;
mod escapes;
mod format;
mod grammar;
mod guess;
mod lexer;
mod messages;
mod mixups;
mod plain_lines;
mod recent;
mod recovery;
mod seeking;
mod state;
mod survey;
mod terms;
mod token;
mod token_end;
mod value;
mod words;

pub(crate) use self::format::FormattingParser;
use self::grammar::{Grammar, nquads, trig};
use self::lexer::Lexer;
use self::state::State;
use self::token::Token;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::{Seam, Split, Syntax, Tail, after_line_feed};
use crate::{Error, Format};

#[derive(Clone)]
struct TurtleParser<G> {
    tail: Tail,
    lexer: Lexer<G>,
}

pub(crate) fn syntax(
    format: Format,
    base: Option<Base>,
    blank_nodes: BlankNodes,
) -> Box<dyn Syntax> {
    fn boxed<G: Grammar>(state: State) -> Box<dyn Syntax> {
        Box::new(TurtleParser {
            tail: Tail::default(),
            lexer: Lexer::<G>::new(state),
        })
    }
    match format {
        Format::NTriples | Format::NQuads => {
            boxed::<nquads::Stacks>(State::new(format, base, blank_nodes.never_generating()))
        }
        _ => boxed::<trig::Stacks>(State::new(format, base, blank_nodes)),
    }
}

impl<G: Grammar> Syntax for TurtleParser<G> {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.tail.feed(text, &mut self.lexer, out)
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        self.tail.proceed(&mut self.lexer, out)
    }

    fn base(&self) -> Option<&Base> {
        self.lexer.state.base.as_ref()
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.lexer.at_end = true;
        self.tail.flush(&mut self.lexer, out)?;
        if out.is_paused() {
            return Ok(());
        }
        self.lexer.finish(out)
    }

    fn tail(&self) -> &str {
        self.tail.as_str()
    }

    fn split(&self) -> Option<&dyn Split> {
        Some(self)
    }

    fn skip_malformed(&mut self, error: Error, out: &mut Output<'_>) -> Result {
        out.skip(error)?;
        self.lexer.taint(out.offset(self.tail.as_str().len()));
        self.feed("\u{FFFD}", out)
    }
}

impl<G: Grammar> Split for TurtleParser<G> {
    fn seam(&self, offset: u64) -> Option<Seam> {
        let lexer = &self.lexer;
        let is_between = matches!(lexer.previous, Token::Eol) == G::LINES
            && matches!(lexer.previous, Token::Eol | Token::Dot | Token::BraceClose)
            && self.tail.as_str().is_empty()
            && !lexer.skipping_line
            && !lexer.recovery.needs_attention();
        let [directive, graph] = lexer.state.context(offset).filter(|_| is_between)?;
        Some(Seam {
            context: [directive, graph, lexer.recovery.was_surveyed.into(), 0],
            uses_offsets: !G::LINES,
        })
    }

    fn fork(&self) -> Option<Box<dyn Syntax>> {
        Some(Box::new(self.clone()))
    }

    fn guess(&self, bytes: &[u8]) -> Option<usize> {
        let state = &self.lexer.state;
        if G::LINES {
            after_line_feed(bytes)
        } else {
            guess::guess(bytes, state.format == Format::TriG && !state.in_graph())
        }
    }
}
