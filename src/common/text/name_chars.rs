//! The characters of XML names. Turtle took them over as `PN_CHARS_U` and `PN_CHARS`.

use super::scan::{self, Block, Hits};

#[inline]
pub(crate) fn is_ncname_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | '_'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

#[inline]
pub(crate) fn is_ncname_char(c: char) -> bool {
    is_ncname_start(c)
        || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

#[inline]
pub(crate) fn is_ncname(name: &str) -> bool {
    name.starts_with(is_ncname_start)
        && name[ascii_name_end(name.as_bytes(), 0)..]
            .chars()
            .all(is_ncname_char)
}

/// The index of the first byte at or after `from` that is not an ASCII name character.
#[inline]
pub(crate) fn ascii_name_end(bytes: &[u8], from: usize) -> usize {
    scan::find(bytes, from, is_no_ascii_name_char)
}

#[inline]
pub(crate) fn is_no_ascii_name_char(b: Block) -> Hits {
    !(b.is_letter() | b.within(b'0', b'9') | b.within(b'-', b'.') | b.is(b'_'))
}
