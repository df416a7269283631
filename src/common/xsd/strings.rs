//! The XSD datatypes that RDF lists beside those of `datatype.rs`. A query knows their values only as text.

use crate::common::text::name_chars::{is_ncname, is_ncname_char, is_ncname_start};

/// Whether `text` is a lexical form of the datatype with this local name, if that is one of these.
pub(crate) fn fits(name: &str, text: &str) -> Option<bool> {
    let is_name_char = |c| c == ':' || is_ncname_char(c);
    let is_normalized = || is_string(text) && !text.contains(['\t', '\n', '\r']);
    Some(match name {
        "string" | "anyURI" => is_string(text),
        "normalizedString" => is_normalized(),
        "token" => is_normalized() && text.trim_matches(' ') == text && !text.contains("  "),
        "language" => is_language(text),
        "NMTOKEN" => !text.is_empty() && text.chars().all(is_name_char),
        "Name" => {
            text.starts_with(|c| c == ':' || is_ncname_start(c)) && text.chars().all(is_name_char)
        }
        "NCName" => is_ncname(text),
        "hexBinary" => {
            text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
        }
        "base64Binary" => is_base64(text),
        _ => return None,
    })
}

/// XSD lets a string have the characters of XML 1.1, which are all but these.
#[inline]
pub(crate) fn is_string(text: &str) -> bool {
    memchr::memchr2(0, 0xEF, text.as_bytes()).is_none()
        || !text.contains(['\0', '\u{FFFE}', '\u{FFFF}'])
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let is_allowed =
            |byte: u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}

/// One space may stand between any two characters, and the bits before the padding are zero.
fn is_base64(text: &str) -> bool {
    if text.trim_matches(' ') != text || text.contains("  ") {
        return false;
    }
    let data = text.trim_end_matches([' ', '=']);
    let padding = text[data.len()..].matches('=').count();
    let mut digits = data.bytes().filter(|&byte| byte != b' ');
    let has_clean_end = match (padding, data.as_bytes().last()) {
        (0, _) => true,
        (1, Some(last)) => b"AEIMQUYcgkosw048".contains(last),
        (2, Some(last)) => b"AQgw".contains(last),
        _ => false,
    };
    has_clean_end
        && (digits.clone().count() + padding).is_multiple_of(4)
        && digits.all(|byte| byte.is_ascii_alphanumeric() || byte == b'+' || byte == b'/')
}
