use std::fmt;

use encoding_rs::{
    EUC_JP, Encoding, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252,
    WINDOWS_1254,
};

/// An encoding as its label means it. Browsers, and so encoding_rs, read ASCII and some ISO
/// encodings as Windows code pages, and the Japanese ones with Windows' mappings; XML
/// processors do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    Utf8,
    Ascii,
    /// This code page, but with the C1 controls at 0x80 to 0x9F.
    Iso(&'static Encoding),
    /// This encoding, but with the [JIS mappings](super::jis).
    Jis(&'static Encoding),
    Other(&'static Encoding),
}

/// Why the input is taken to be in its charset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    None,
    Declared,
    /// A byte-order mark, or the zero bytes of UTF-16.
    FirstBytes,
    Forced,
}

impl Charset {
    pub fn for_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        let bare: String = label.chars().filter(char::is_ascii_alphanumeric).collect();
        let prefixed = |prefixes: &[&str]| prefixes.iter().find_map(|p| bare.strip_prefix(p));
        let code_page = prefixed(&["windows", "xcp", "cp", "ms", "win"]);
        let respelled = match (bare.as_str(), code_page) {
            ("ascii" | "usascii" | "ansix341968" | "iso646us", _) => return Some(Self::Ascii),
            ("utf16" | "ucs2", _) | (_, Some("1200")) => "utf-16".into(),
            ("utf16le" | "utf16be", _) => bare.replace("16", "-16"),
            (_, Some("65001")) => "utf-8".into(),
            ("shiftjis", _) | (_, Some("932" | "31j")) => "shift_jis".into(),
            (_, Some("936")) => "gbk".into(),
            (_, Some("949")) | ("euckr", _) => "euc-kr".into(),
            (_, Some("950")) => "big5".into(),
            ("eucjp", _) => "euc-jp".into(),
            ("koi8r" | "koi8u", _) => bare.replace('8', "8-"),
            ("latin9", _) => "iso-8859-15".into(),
            (_, Some(number)) => format!("windows-{number}"),
            _ => prefixed(&["iso8859"]).map_or(bare.clone(), |part| format!("iso-8859-{part}")),
        };
        let encoding = [&label, &respelled]
            .into_iter()
            .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))?;
        let widened = [WINDOWS_1252, WINDOWS_1254, WINDOWS_874].contains(&encoding)
            && !["1252", "1254", "874"]
                .iter()
                .any(|number| bare.ends_with(number));
        Some(match encoding {
            _ if encoding == UTF_8 => Self::Utf8,
            _ if widened => Self::Iso(encoding),
            _ if [SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&encoding)
                && !matches!(code_page, Some("932" | "31j")) =>
            {
                Self::Jis(encoding)
            }
            _ => Self::Other(encoding),
        })
    }

    pub fn is_utf16(self) -> bool {
        self == Self::Other(UTF_16LE) || self == Self::Other(UTF_16BE)
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::Utf8 => "UTF-8",
            Self::Ascii => "US-ASCII",
            Self::Iso(page) if page == WINDOWS_1252 => "ISO-8859-1",
            Self::Iso(page) if page == WINDOWS_1254 => "ISO-8859-9",
            Self::Iso(_) => "ISO-8859-11",
            Self::Other(encoding) if encoding == SHIFT_JIS => "windows-31j",
            Self::Jis(encoding) | Self::Other(encoding) => encoding.name(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_spellings_are_known() {
        for (label, name) in [
            ("utf8", "UTF-8"),
            ("UTF_8", "UTF-8"),
            ("Latin-1", "ISO-8859-1"),
            ("ISO8859_1", "ISO-8859-1"),
            ("ISO_8859-1:1987", "ISO-8859-1"),
            ("iso8859-15", "ISO-8859-15"),
            ("Cp1252", "windows-1252"),
            ("windows1251", "windows-1251"),
            ("cp866", "IBM866"),
            ("Shift-JIS", "Shift_JIS"),
            ("CP936", "GBK"),
            ("UTF16", "UTF-16LE"),
            ("utf_16_be", "UTF-16BE"),
            ("ascii", "US-ASCII"),
        ] {
            assert_eq!(
                Charset::for_label(label).unwrap().to_string(),
                name,
                "{label}"
            );
        }
        for label in ["", "utf-32", "ebcdic-cp-us", "iso-2022-kr"] {
            assert_eq!(Charset::for_label(label), None, "{label}");
        }
    }
}
