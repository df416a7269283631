//! Formatting. The lexer and the grammar read the document as they always do, and each token that
//! the grammar accepts is noted. [`layout`] then writes those tokens, with new space between them.

mod layout;
mod page;

use self::layout::Layout;
use super::actions::Actions;
use super::grammar::{Grammar, trig};
use super::lexer::Lexer;
use super::state::State;
use super::token::Token;
use crate::Format;
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::engine::input::{Syntax, Tail, Tokenizer};
use crate::engine::lalr::Pushed;

/// A parser of Turtle or TriG that also writes the document in the house style. It must be run
/// strictly, and with no budget.
pub(crate) struct FormattingParser {
    tail: Tail,
    tokenizer: FormattingLexer,
}

impl FormattingParser {
    pub fn new(format: Format, base: Base, blank_nodes: BlankNodes) -> Self {
        Self {
            tail: Tail::default(),
            tokenizer: FormattingLexer {
                lexer: Lexer::new(State::new(format, Some(base), blank_nodes)),
                layout: Layout::default(),
            },
        }
    }

    /// Takes the text that has been written since the last call.
    pub fn take_text(&mut self) -> String {
        self.tokenizer.layout.page.take_text()
    }
}

impl Syntax for FormattingParser {
    fn feed(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.tail.feed(text, &mut self.tokenizer, out)
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        self.tail.proceed(&mut self.tokenizer, out)
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.tokenizer.lexer.at_end = true;
        self.tail.flush(&mut self.tokenizer, out)?;
        self.tokenizer.layout.page.finish();
        self.tokenizer.lexer.finish(out)
    }

    fn tail(&self) -> &str {
        self.tail.as_str()
    }
}

struct FormattingLexer {
    lexer: Lexer<NotingGrammar>,
    layout: Layout,
}

impl Tokenizer for FormattingLexer {
    fn read(&mut self, window: &str, out: &mut Output<'_>) -> Result<usize> {
        let read = self.lexer.read(window, out)?;
        let mut gap_start = 0;
        for accepted in self.lexer.stacks.accepted.drain(..) {
            let start = (accepted.offset - out.offset(0)) as usize;
            self.layout.gap(&window[gap_start..start]);
            gap_start = start + accepted.length;
            self.layout.token(accepted.token, &window[start..gap_start]);
        }
        self.layout.gap(&window[gap_start..read]);
        Ok(read)
    }

    fn find_end(&mut self, more: &str) -> Option<usize> {
        self.lexer.find_end(more)
    }

    fn unfinished(&self) -> &'static str {
        self.lexer.unfinished()
    }
}

/// The grammar of TriG, with the tokens that it has accepted in the current window.
#[derive(Clone, Default)]
struct NotingGrammar {
    stacks: trig::Stacks,
    accepted: Vec<Accepted>,
}

#[derive(Clone, Copy)]
struct Accepted {
    token: Token,
    offset: u64,
    length: usize,
}

impl Grammar for NotingGrammar {
    const LINES: bool = false;

    fn push(&mut self, token: Token, actions: &mut Actions<'_, '_>) -> Result<Pushed> {
        let pushed = Grammar::push(&mut self.stacks, token, actions)?;
        if pushed == Pushed::Accepted {
            self.accepted.push(Accepted {
                token,
                offset: actions.lexeme.offset,
                length: actions.lexeme.text.len(),
            });
        }
        Ok(pushed)
    }

    fn expects(&self, token: Token, actions: &mut Actions<'_, '_>) -> bool {
        Grammar::expects(&self.stacks, token, actions)
    }

    fn expected(&self, actions: &mut Actions<'_, '_>) -> Vec<String> {
        Grammar::expected(&self.stacks, actions)
    }

    fn drop_statement(&mut self, actions: &mut Actions<'_, '_>) -> Result {
        self.stacks.drop_statement(actions)
    }
}
