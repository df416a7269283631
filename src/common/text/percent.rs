//! Percent-encoding for IRIs. The crate percent-encoding does the rest of this work, but the
//! smallest build lacks it, and it cannot leave the characters beyond ASCII as they are.

use std::fmt::Write;

/// Encodes each character from `from` on, unless `stays` accepts the byte that starts it.
/// It must treat all bytes beyond ASCII alike.
#[inline]
pub(crate) fn percent_encode(text: &mut String, from: usize, stays: impl Fn(&[u8], usize) -> bool) {
    let Some(first) = (from..text.len()).find(|&at| !stays(text.as_bytes(), at)) else {
        return;
    };
    let rest = text.split_off(first);
    for (at, c) in rest.char_indices() {
        if stays(rest.as_bytes(), at) {
            text.push(c);
            continue;
        }
        for byte in c.encode_utf8(&mut [0; 4]).bytes() {
            let _ = write!(text, "%{byte:02X}");
        }
    }
}
