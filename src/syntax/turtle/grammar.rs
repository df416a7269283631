//! The two generated grammars, behind one trait.

use super::actions::Actions;
use super::token::Token;
use crate::common::error::Result;
use crate::engine::lalr::Pushed;

/// The stacks of one of the two grammars.
pub(super) trait Grammar: Clone + Default + Send + Sync + 'static {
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
        pub(super) mod $name {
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
