//! The fast check of what follows the authority in an IRI.

use crate::common::text::scan::{self, Block, Hits};

/// Every byte that needs a closer look in a path, query or fragment.
#[inline]
fn is_special(b: Block) -> Hits {
    !(b.within(b'&', b';') | b.within(b'?', b'Z') | b.within(b'a', b'z') | b.is(b'_') | b.is(b'='))
}

/// Where the sound path, query and fragment at `from` end.
#[inline]
pub(super) fn plain_path_end(bytes: &[u8], mut from: usize) -> usize {
    let mut in_fragment = false;
    loop {
        let at = scan::find(bytes, from, is_special);
        from = at + 1;
        if matches!(bytes.get(at), None | Some(b'>')) {
            return at;
        }
        match bytes[at..] {
            [b'#', ..] if !in_fragment => in_fragment = true,
            [b'%', ..] if is_escape(bytes, at) => {}
            [b'!' | b'$' | b'~', ..] => {}
            // U+00A0 to U+CFFF, all of which are allowed, and the bytes that continue them.
            [0xC2, 0xA0..=0xBF, ..] | [0xC3..=0xEC | 0x80..=0xBF, ..] => {}
            _ => return at,
        }
    }
}

pub(super) fn is_escape(bytes: &[u8], at: usize) -> bool {
    matches!(bytes[at + 1..], [a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit())
}
