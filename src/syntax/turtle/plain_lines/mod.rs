//! The fast path of N-Triples and N-Quads, under `grammar/plain_lines.lalrpop`.
//!
//! A line is plain if it lies whole in the window, is laid out as usual, and has no fault. Its terms
//! can then be lent from the window, which saves a third of the instructions. Any other line is
//! left untouched, and the full grammar reads it from its start.

pub(super) mod actions;
pub(super) mod token;

#[allow(clippy::all, reason = "generated")]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/plain_lines.rs"));
}

use self::actions::{Actions, Buffers, Line};
use self::token::{Token, token_at};
use super::state::State;
use crate::common::error::Result;
use crate::common::meter::LONG_TERM;
use crate::common::output::Output;
use crate::engine::lalr::Pushed;
use crate::{Format, Limit};

/// So few lines are counted as fast with the rest of the window.
const FEW_LINES: u64 = 3;

#[derive(Clone, Default)]
pub(super) struct PlainLines {
    stacks: grammar::Stacks,
    buffers: Buffers,
}

impl PlainLines {
    /// Reads the plain lines from `start` on, until the budget is spent, and gives their end.
    #[inline(never)]
    pub fn read(
        &mut self,
        window: &str,
        mut start: usize,
        state: &State,
        out: &mut Output<'_>,
    ) -> Result<usize> {
        // Each of three labels may grow.
        let growth = 3 * state.blank_nodes.longest_addition();
        let limit = out.options.limit(Limit::TokenSize);
        let cx = &mut Actions {
            line: Line::default(),
            takes_graphs: state.format == Format::NQuads,
            longest_line: limit.min(out.options.held_size.saturating_sub(growth)),
            longest_rest: LONG_TERM.saturating_sub(growth),
            blank_nodes: &state.blank_nodes,
            buffers: &mut self.buffers,
            out,
        };
        let (first, mut count) = (cx.out.offset(start), 0);
        while !cx.out.is_budget_spent() {
            if !read_line(&mut self.stacks, window, start, cx)? {
                self.stacks.unwind(&grammar::tables(cx), &Token::Dropped);
                break;
            }
            start += cx.line.length;
            count += 1;
        }
        // This spares two passes over the window, which is 5% of the instructions.
        if count > FEW_LINES {
            out.input.lines.count_to_mark(window, first, count - 1);
        }
        Ok(start)
    }
}

/// Pushes the tokens of the line at `start`, and tells whether it was stated.
#[inline]
fn read_line<'a>(
    stacks: &mut grammar::Stacks,
    window: &'a str,
    start: usize,
    cx: &mut Actions<'a, '_>,
) -> Result<bool> {
    cx.line.offset = cx.out.offset(start);
    cx.line.is_escaped = false;
    cx.line.is_stated = false;
    let mut at = start;
    for index in 0..cx.line.texts.len() {
        let Some(lexeme) = token_at(window, at, &mut cx.line.is_escaped) else {
            break;
        };
        cx.line.texts[index] = lexeme.text;
        cx.line.length = lexeme.end - start;
        let pushed = stacks.push(&mut grammar::tables(cx), lexeme.token)?;
        if pushed == Pushed::Unexpected || lexeme.token == Token::End {
            break;
        }
        at = lexeme.end;
        if let Some(b' ' | b'\t') = window.as_bytes().get(at) {
            at += 1;
        }
    }
    Ok(cx.line.is_stated)
}
