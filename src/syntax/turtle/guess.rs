//! Guesses where a statement of Turtle or TriG starts: on the line after one that ends another.

use crate::common::text::scan::is_space;

/// `may_have_graphs` says that a dot may end a statement in a graph that the parser is not in.
pub(super) fn guess(bytes: &[u8], may_have_graphs: bool) -> Option<usize> {
    let mut quotes = long_quotes(bytes).peekable();
    let mut is_in_string = quotes.peek().is_some_and(|&at| closes(&bytes[at + 3..]));
    let (mut start, mut after_dot) = (0, None);
    let has_braces = may_have_graphs && memchr::memchr2(b'{', b'}', bytes).is_some();
    for end in memchr::memchr_iter(b'\n', bytes) {
        while quotes.next_if(|&at| at < end).is_some() {
            is_in_string = !is_in_string;
        }
        let (line, is_whole) = (bytes[start..end].trim_ascii(), start > 0);
        start = end + 1;
        // The start of a line shows whether it is a comment.
        if is_in_string || !is_whole || line.starts_with(b"#") || ends_in_comment(line) {
            continue;
        }
        let is_indented = bytes.get(start).is_none_or(|b| b" \t}".contains(b));
        match line {
            [.., b'|', b'}'] => {}
            [.., b'}'] => return Some(start),
            [.., b'.'] if !may_have_graphs => return Some(start),
            [.., b'.'] if is_indented => {}
            [.., b'.'] if !has_braces => return Some(start),
            [.., b'.'] => _ = after_dot.get_or_insert(start),
            [.., b'{'] => after_dot = None,
            _ => {}
        }
    }
    after_dot
}

fn long_quotes(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let mut from = 0;
    memchr::memchr2_iter(b'"', b'\'', bytes).filter(move |&at| {
        let is_long =
            at >= from && bytes[at..].starts_with(&[bytes[at]; 3]) && !bytes[..at].ends_with(b"\\");
        from = if is_long { at + 3 } else { from };
        is_long
    })
}

/// Whether what follows three quotes is what follows a literal.
fn closes(after: &[u8]) -> bool {
    match after {
        [b'@', letter, ..] if letter.is_ascii_alphabetic() => !after.starts_with(b"@prefix"),
        [b'^', b'^', ..] => true,
        _ => {
            matches!(after.trim_ascii_start(), [b';' | b',' | b'.' | b']' | b')', next, ..] if is_space(*next))
        }
    }
}

/// A `#` after white space, with no quote to close a string behind it.
fn ends_in_comment(line: &[u8]) -> bool {
    let after_string = memchr::memrchr(b'"', line).unwrap_or(0);
    line[after_string..]
        .windows(2)
        .any(|pair| is_space(pair[0]) && pair[1] == b'#')
}
