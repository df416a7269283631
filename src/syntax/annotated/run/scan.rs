//! Cuts text into terminals, for the lexer and for the decisions that look ahead of it.

use crate::syntax::annotated::lookahead::{Ahead, CUT, HORIZON};
use crate::syntax::annotated::program::{Input, Program, Scanned, ScannerState};
use crate::syntax::annotated::terminals::END;

/// The first character and its length, with any line end as a line feed. A last CR has to wait.
#[inline]
fn first_char(text: &str, at_end: bool) -> Option<(char, usize)> {
    match text.as_bytes() {
        [b'\r', b'\n', ..] => Some(('\n', 2)),
        [b'\r'] if !at_end => None,
        [b'\r', ..] => Some(('\n', 1)),
        _ => text.chars().next().map(|c| (c, c.len_utf8())),
    }
}

/// Moves the scanner over `c`, and gives its new state unless no token has `c` there.
#[inline]
pub(super) fn step<'p>(
    program: &'p Program,
    state: &mut usize,
    c: char,
) -> Option<&'p ScannerState> {
    let Input::Tokens(scanner) = &program.input else {
        return None;
    };
    let next = scanner.states[*state].next.get(program.terminals.class(c));
    *state = (*next?)?.into();
    Some(&scanner.states[*state])
}

/// The longest token that `text` starts with, or else its first character, and how many bytes
/// it took to be sure. `None` if more text is needed, with the scanner in `state`.
#[inline]
pub(super) fn scan(
    program: &Program,
    state: &mut usize,
    text: &str,
    at_end: bool,
) -> Option<((Scanned, usize), usize)> {
    *state = 0;
    let (first, length) = first_char(text, at_end)?;
    let mut longest = (Scanned::Terminal(program.terminals.class(first)), length);
    let mut seen = 0;
    while let Some((c, length)) = first_char(&text[seen..], at_end) {
        seen += length;
        let Some(state) = step(program, state, c) else {
            return Some((longest, seen));
        };
        longest = state.token.map_or(longest, |token| (token, seen));
        if state.next.is_empty() {
            return Some((longest, seen));
        }
    }
    at_end.then_some((longest, seen))
}

/// The terminals in the first `room` bytes of `text`, which comes after the token `before`. The input may end with or without
/// a line feed, whichever suits.
pub(super) fn ahead<'t>(
    program: &'t Program,
    (before, text, at_end): (&str, &'t str, bool),
    room: usize,
) -> impl Iterator<Item = Ahead> + use<'t> {
    let is_cut = text.len() > room;
    let (mut rest, at_end) = (&text[..text.floor_char_boundary(room)], at_end && !is_cut);
    let mut lacks_line_feed = !before.ends_with('\n');
    let mut is_ending = false;
    std::iter::from_fn(move || {
        loop {
            let is_last =
                rest.is_empty() && lacks_line_feed || matches!(rest, "\n" | "\r" | "\r\n");
            if is_last && !at_end && !is_cut {
                return Some(Ahead::Unknown);
            } else if is_last && at_end && !std::mem::replace(&mut is_ending, true) {
                rest = "\n";
                return Some(Ahead::Possibly(END));
            } else if rest.is_empty() && at_end {
                return Some(Ahead::Terminal(END));
            }
            let Some(((token, length), _)) = scan(program, &mut 0, rest, at_end) else {
                return (!is_cut).then_some(Ahead::Unknown);
            };
            lacks_line_feed = !rest[..length].ends_with(['\n', '\r']);
            rest = &rest[length..];
            if let Scanned::Terminal(terminal) = token {
                return Some(Ahead::Terminal(terminal));
            }
        }
    })
}

/// The characters in the rest of a token or of an attribute's value.
pub(super) fn inside(program: &Program, text: &str) -> impl Iterator<Item = Ahead> {
    let classes = text.chars().map(|c| program.terminals.class(c));
    classes.chain([CUT]).take(HORIZON).map(Ahead::Terminal)
}
