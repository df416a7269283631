//! The Turtle family. N-Triples, N-Quads, Turtle and TriG share their terminals, so they share
//! one lexer and one set of actions, under `grammar/nquads.lalrpop` or `grammar/trig.lalrpop`.

mod actions;
mod escapes;
mod lexer;
mod messages;
mod recovery;
mod survey;
mod terms;
mod token;
mod token_end;
mod words;

use self::actions::{Actions, State};
use self::lexer::Lexer;
use self::token::Token;
use crate::error::Result;
use crate::input::{Syntax, Tail};
use crate::lalr::Pushed;
use crate::output::Output;
use crate::terms::{Base, BlankNodes};
use crate::{Error, Format};

/// The stacks of one of the two grammars.
trait Grammar: Default + Send + Sync {
    /// Whether this is the grammar of the line syntaxes.
    const LINES: bool;

    fn push(&mut self, token: Token, actions: &mut Actions<'_, '_>) -> Result<Pushed>;

    fn expects(&self, token: Token, actions: &mut Actions<'_, '_>) -> bool;

    /// The names of the terminals that may come next.
    fn expected(&self, actions: &mut Actions<'_, '_>) -> Vec<String>;

    /// Abandons the statement being read.
    fn drop_statement(&mut self, actions: &mut Actions<'_, '_>) -> Result;
}

macro_rules! grammar {
    ($name:ident, $file:literal, lines: $lines:literal) => {
        #[allow(clippy::all, reason = "generated")]
        mod $name {
            include!(concat!(env!("OUT_DIR"), $file));
        }

        impl Grammar for $name::Stacks {
            const LINES: bool = $lines;

            #[inline(always)]
            fn push(&mut self, token: Token, actions: &mut Actions<'_, '_>) -> Result<Pushed> {
                self.push(&mut $name::tables(actions), token)
            }

            #[inline]
            fn expects(&self, token: Token, actions: &mut Actions<'_, '_>) -> bool {
                self.expects(&$name::tables(actions), &token)
            }

            fn expected(&self, actions: &mut Actions<'_, '_>) -> Vec<String> {
                self.expected(&$name::tables(actions))
            }

            fn drop_statement(&mut self, actions: &mut Actions<'_, '_>) -> Result {
                actions.clear();
                self.unwind(&$name::tables(actions), &Token::Dropped);
                Grammar::push(self, Token::Dropped, actions).map(drop)
            }
        }
    };
}

grammar!(nquads, "/nquads.rs", lines: true);
grammar!(trig, "/trig.rs", lines: false);

struct TurtleParser<G> {
    tail: Tail,
    lexer: Lexer<G>,
}

pub(crate) fn syntax(
    format: Format,
    base: Option<Base>,
    blank_nodes: BlankNodes,
) -> Box<dyn Syntax> {
    fn boxed<G: Grammar + 'static>(state: State) -> Box<dyn Syntax> {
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

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.lexer.at_end = true;
        self.tail.flush(&mut self.lexer, out)?;
        self.lexer.finish(out)
    }

    fn tail(&self) -> &str {
        self.tail.as_str()
    }

    fn skip_malformed(&mut self, error: Error, out: &mut Output<'_>) -> Result {
        out.skip(error)?;
        self.lexer.taint(out.offset(self.tail.as_str().len()));
        self.feed("\u{FFFD}", out)
    }
}
