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

/// What [`scan`] has found at the start of a text.
#[derive(Clone, Copy)]
pub(super) struct Longest {
    pub token: Scanned,
    pub length: usize,
    /// How many bytes the scanner had to read to be sure.
    pub seen: usize,
}

/// A token's text, and the input that is at hand after it.
#[derive(Clone, Copy)]
pub(super) struct TokenText<'t, 'a> {
    pub text: &'t str,
    pub after: &'a str,
    /// The input ends with `after`.
    pub at_end: bool,
}

/// The longest token that `text` starts with, or else its first character. `None` if more text is
/// needed, with the scanner in `state`.
#[inline]
pub(super) fn scan(
    program: &Program,
    state: &mut usize,
    text: &str,
    at_end: bool,
) -> Option<Longest> {
    *state = 0;
    let (first, length) = first_char(text, at_end)?;
    let token = Scanned::Terminal(program.terminals.class(first));
    let mut longest = Longest {
        token,
        length,
        seen: 0,
    };
    while let Some((c, length)) = first_char(&text[longest.seen..], at_end) {
        longest.seen += length;
        let Some(state) = step(program, state, c) else {
            return Some(longest);
        };
        if let Some(token) = state.token {
            longest.token = token;
            longest.length = longest.seen;
        }
        if state.next.is_empty() {
            return Some(longest);
        }
    }
    at_end.then_some(longest)
}

/// The terminals in the first `room` bytes after a token. The input may end with or without a line
/// feed, whichever suits.
pub(super) fn ahead<'t>(
    program: &'t Program,
    token: TokenText<'_, 't>,
    room: usize,
) -> impl Iterator<Item = Ahead> + use<'t> {
    let text = token.after;
    let is_cut = text.len() > room;
    let mut rest = &text[..text.floor_char_boundary(room)];
    let at_end = token.at_end && !is_cut;
    let mut lacks_line_feed = !token.text.ends_with('\n');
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
            let Some(Longest { token, length, .. }) = scan(program, &mut 0, rest, at_end) else {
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
