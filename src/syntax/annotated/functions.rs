//! What annotations do to text.

use percent_encoding::percent_decode_str;

use crate::common::terms::iri;
use crate::common::text::percent::percent_encode;

pub(crate) const BLANKS: [char; 2] = [' ', '\t'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    LowerCase,
    UpperCase,
    Trim,
    TrimEnd,
    NormalizeSpace,
    HexChar,
    DecimalChar,
    PercentDecode,
}

impl Function {
    pub const ALL: [Self; 8] = [
        Self::LowerCase,
        Self::UpperCase,
        Self::Trim,
        Self::TrimEnd,
        Self::NormalizeSpace,
        Self::HexChar,
        Self::DecimalChar,
        Self::PercentDecode,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::LowerCase => "lower-case",
            Self::UpperCase => "upper-case",
            Self::Trim => "trim",
            Self::TrimEnd => "trim-end",
            Self::NormalizeSpace => "normalize-space",
            Self::HexChar => "hex-char",
            Self::DecimalChar => "decimal-char",
            Self::PercentDecode => "percent-decode",
        }
    }

    /// `None` for an escape that stands for no text.
    pub fn apply(self, text: &str) -> Option<String> {
        Some(match self {
            Self::LowerCase => text.to_lowercase(),
            Self::UpperCase => text.to_uppercase(),
            Self::Trim => text.trim_ascii().into(),
            Self::TrimEnd => text.trim_end_matches(BLANKS).into(),
            Self::NormalizeSpace => Vec::from_iter(text.split_ascii_whitespace()).join(" "),
            Self::HexChar => {
                let number = number(text, 16)?;
                let pair = char::decode_utf16([(number >> 16) as u16, number as u16]).next()?;
                char::from_u32(number)
                    .or(pair.ok().filter(|c| c.len_utf16() == 2))?
                    .into()
            }
            Self::DecimalChar => char::from_u32(number(text, 10)?)?.into(),
            Self::PercentDecode => percent_decode_str(text).decode_utf8().ok()?.into(),
        })
    }

    /// Texts that it might make into `result`, the plainest first.
    pub fn sources(self, result: &str) -> Vec<String> {
        let mut chars = result.chars();
        let only = chars.next().filter(|_| chars.next().is_none());
        let encoded = |stays: &dyn Fn(u8) -> bool| {
            let mut text = result.to_owned();
            percent_encode(&mut text, 0, |text, at| text[at] != b'%' && stays(text[at]));
            text
        };
        match (self, only) {
            (Self::LowerCase, _) => vec![result.into(), result.to_uppercase()],
            (Self::UpperCase, _) => vec![result.into(), result.to_lowercase()],
            (Self::Trim | Self::NormalizeSpace, _) => vec![result.into(), format!(" {result}")],
            (Self::TrimEnd, _) => vec![result.into(), format!("{result} ")],
            (Self::HexChar, Some(c)) => {
                let units = c
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|it| format!("{it:04X}"))
                    .collect();
                let padded = [1, 2, 4, 6, 8].map(|width| format!("{:0width$X}", u32::from(c)));
                let upper = padded.into_iter().chain([units]);
                upper
                    .flat_map(|it: String| [it.clone(), it.to_lowercase()])
                    .collect()
            }
            (Self::DecimalChar, Some(c)) => (1..=7)
                .map(|width| format!("{:0width$}", u32::from(c)))
                .collect(),
            (Self::HexChar | Self::DecimalChar, None) => Vec::new(),
            (Self::PercentDecode, _) => vec![
                encoded(&|_| true),
                encoded(&|byte| !byte.is_ascii_control() && !b"&,;=".contains(&byte)),
                encoded(&|byte| byte.is_ascii_alphanumeric()),
            ],
        }
    }
}

fn number(digits: &str, radix: u32) -> Option<u32> {
    u32::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !digits.starts_with('+'))
}

/// Makes the text from `from` on fit for an IRI. In a `segment`, even `/` and `?` are data.
#[inline]
pub(crate) fn encode_for_iri(text: &mut String, from: usize, is_segment: bool) {
    if is_segment {
        percent_encode(text, from, |text, at| {
            text[at].is_ascii_alphanumeric() || b"-._~".contains(&text[at])
        });
    } else {
        percent_encode(text, from, |text, at| !iri::is_never_allowed(text, at));
    }
}
