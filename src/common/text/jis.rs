//! Six characters of JIS X 0208, for which encoding_rs gives Windows' look-alikes.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS};

fn standard(windows: char) -> Option<char> {
    Some(match windows {
        '\u{FF5E}' => '\u{301C}',
        '\u{2225}' => '\u{2016}',
        '\u{FF0D}' => '\u{2212}',
        '\u{FFE0}' => '\u{A2}',
        '\u{FFE1}' => '\u{A3}',
        '\u{FFE2}' => '\u{AC}',
        _ => return None,
    })
}

pub(crate) fn restore(text: &mut String) {
    if text.contains(|c| standard(c).is_some()) {
        *text = text.chars().map(|c| standard(c).unwrap_or(c)).collect();
    }
}

/// The index of the first byte that may end a look-alike's own code, in JIS X 0212 or a vendor's
/// rows. None of the six ends in such a byte, so what that byte alone gives needs no restoring.
pub(crate) fn own_code_end(encoding: &'static Encoding, bytes: &[u8]) -> Option<usize> {
    let endings: &[[u8; 2]] = match encoding {
        _ if encoding == SHIFT_JIS => &[[0xEE, 0xF9], [0xFA, 0x54]],
        _ if encoding == EUC_JP => &[[0xA2, 0xB7], [0xFC, 0xFB]],
        _ => &[[0x7C, 0x7B]],
    };
    (0..bytes.len()).find(|&at| {
        endings
            .iter()
            .any(|&[lead, last]| bytes[at] == last && (at == 0 || bytes[at - 1] == lead))
    })
}
