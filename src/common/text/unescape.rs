//! Reads `ECHAR` and `UCHAR`, the backslash escapes that Turtle and SPARQL share. Each function
//! takes the text from the backslash on.

/// The character of an escape such as `\n`, which is two bytes long.
#[inline]
pub(crate) fn echar(escape: &str) -> Option<char> {
    Some(match escape.as_bytes().get(1)? {
        b't' => '\t',
        b'b' => '\u{8}',
        b'n' => '\n',
        b'r' => '\r',
        b'f' => '\u{C}',
        &same @ (b'"' | b'\'' | b'\\') => same.into(),
        _ => return None,
    })
}

/// The length of the escape, if it starts with `\u` or `\U`.
#[inline]
pub(crate) fn uchar_length(escape: &str) -> Option<usize> {
    match escape.get(..2)? {
        r"\u" => Some(6),
        r"\U" => Some(10),
        _ => None,
    }
}

/// The number in a `\u` or `\U` escape, and the escape's length.
#[inline]
pub(crate) fn uchar(escape: &str) -> Option<(u32, usize)> {
    let length = uchar_length(escape)?;
    let mut number = 0;
    for digit in escape.get(2..length)?.chars() {
        number = number << 4 | digit.to_digit(16)?;
    }
    Some((number, length))
}
