//! Places in the small caches that spare a hash table. `slots` is a power of two.

#[inline]
pub(crate) fn of_key(key: u64, slots: usize) -> usize {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - slots.ilog2())) as usize
}

/// Names and IRIs differ most at their ends.
#[inline]
pub(crate) fn of_text(text: &str, slots: usize) -> usize {
    of_bytes(text.as_bytes(), slots)
}

#[inline]
pub(crate) fn of_bytes(text: &[u8], slots: usize) -> usize {
    let end = match text.last_chunk() {
        Some(end) => u64::from_le_bytes(*end),
        None => text.iter().fold(0, |end, &byte| end << 8 | u64::from(byte)),
    };
    of_key(end ^ text.len() as u64, slots)
}
