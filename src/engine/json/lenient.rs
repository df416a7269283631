//! What web pages write in place of JSON, where its meaning is clear.

/// A fault that can be mended.
pub(super) enum Flaw {
    Comment(Comment),
    TrailingComma,
    Semicolon,
    /// With its size as written, and its value.
    String(usize, String),
}

impl Flaw {
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::Comment(_) => "the comment is passed over",
            Self::TrailingComma => "the comma is passed over",
            Self::Semicolon => "the semicolon is passed over",
            Self::String(..) => "the string keeps its raw characters and unknown escapes",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Comment {
    Line,
    Block,
}

/// With a length.
pub(super) enum Extent {
    Ends(usize),
    GoesOn(usize),
}

impl Comment {
    /// How much of `rest` is sure to belong to the comment.
    pub fn extent(self, rest: &[u8]) -> Extent {
        let end = match self {
            Self::Line => memchr::memchr2(b'\n', b'\r', rest),
            Self::Block => memchr::memmem::find(rest, b"*/").map(|at| at + 2),
        };
        match end {
            Some(end) => Extent::Ends(end),
            None => Extent::GoesOn(rest.len() - usize::from(rest.ends_with(b"*"))),
        }
    }
}

/// The value of what stands between a string's quotes. `None` if it has no flaw, or has half of a
/// surrogate pair, which stands for nothing.
pub(super) fn mended_string(mut rest: &str) -> Option<String> {
    let mut has_flaw = rest.bytes().any(|byte| byte < b' ');
    let mut value = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        value.push_str(&rest[..at]);
        rest = &rest[at..];
        let (character, length) = match (rest.as_bytes().get(1), code_unit(rest)) {
            (_, Some(unit)) => {
                let units = [unit].into_iter().chain(code_unit(&rest[6..]));
                let character = char::decode_utf16(units).next()?.ok()?;
                (character, 6 * character.len_utf16())
            }
            (Some(&byte @ (b'"' | b'\\' | b'/')), _) => (byte.into(), 2),
            (Some(b'b'), _) => ('\u{8}', 2),
            (Some(b'f'), _) => ('\u{C}', 2),
            (Some(b'n'), _) => ('\n', 2),
            (Some(b'r'), _) => ('\r', 2),
            (Some(b't'), _) => ('\t', 2),
            (other, _) => {
                has_flaw = true;
                // The first is JavaScript's. Any other is likely a path or a pattern.
                if other == Some(&b'\'') {
                    ('\'', 2)
                } else {
                    ('\\', 1)
                }
            }
        };
        value.push(character);
        rest = &rest[length..];
    }
    has_flaw.then(|| value + rest)
}

/// The number in the `\uXXXX` that `text` starts with.
fn code_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix("\\u")?.get(..4)?;
    u16::from_str_radix(digits, 16)
        .ok()
        .filter(|_| !digits.starts_with('+'))
}
