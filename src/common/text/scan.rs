//! Searches for classes of bytes, sixteen at a time, where memchr's three needles are too few.

use wide::{i8x16, u8x16};

/// Sixteen bytes under test. Each test gives a [`Hits`].
#[derive(Clone, Copy)]
pub(crate) struct Block(u8x16);

pub(crate) type Hits = u8x16;

impl Block {
    #[inline]
    pub fn is(self, byte: u8) -> Hits {
        self.0.simd_eq(u8x16::splat(byte))
    }

    #[inline]
    pub fn at_most(self, last: u8) -> Hits {
        self.0.min(u8x16::splat(last)).simd_eq(self.0)
    }

    #[inline]
    pub fn within(self, first: u8, last: u8) -> Hits {
        // The range is moved to the top of the signed bytes, which one instruction compares.
        let moved = (self.0 + u8x16::splat(0x7F_u8.wrapping_sub(last))).cast_signed();
        let below = 0x7E_u8.wrapping_sub(last - first).cast_signed();
        moved.simd_gt(i8x16::splat(below)).cast_unsigned()
    }

    #[inline]
    pub fn is_letter(self) -> Hits {
        Self(self.0 | u8x16::splat(0x20)).within(b'a', b'z')
    }

    /// White space as XML, Turtle and JSON all define it.
    #[inline]
    pub fn is_space(self) -> Hits {
        self.is(b' ') | self.within(b'\t', b'\n') | self.is(b'\r')
    }
}

/// The index of the first byte at or after `from` that `class` hits, or else the length.
// Inlining this and `same` saves 0.5% of the instructions for N-Quads and RDF/XML.
#[inline(always)]
pub(crate) fn find(bytes: &[u8], from: usize, class: impl Fn(Block) -> Hits) -> usize {
    let hits = |block: &[u8; 16]| class(Block(u8x16::from_array(*block))).to_bitmask();
    let mut rest = bytes.get(from..).unwrap_or_default();
    let mut at = from;
    while let Some((block, more)) = rest.split_first_chunk() {
        match hits(block) {
            0 => (rest, at) = (more, at + 16),
            mask => return at + mask.trailing_zeros() as usize,
        }
    }
    let left = rest.len();
    let mask = match bytes.last_chunk() {
        // Overlaps bytes that were already seen, which the shift drops.
        Some(block) => hits(block) >> (16 - left),
        None => hits(&padded(rest)),
    };
    (at + mask.trailing_zeros() as usize).min(bytes.len())
}

/// A bit for each byte that `class` hits, the lowest for the first.
#[inline]
pub(crate) fn bits<const N: usize>(bytes: &[u8; N], class: impl Fn(Block) -> Hits) -> u64 {
    const { assert!(N <= 64 && N.is_multiple_of(16)) };
    let mut bits = 0;
    for (index, block) in bytes.as_chunks().0.iter().enumerate() {
        let hits = class(Block(u8x16::from_array(*block))).to_bitmask();
        bits |= u64::from(hits) << (16 * index);
    }
    bits
}

/// Whether `class` hits any byte. It does not stop early, which is faster where hits are rare.
#[inline]
pub(crate) fn any(bytes: &[u8], class: impl Fn(Block) -> Hits) -> bool {
    let (blocks, rest) = bytes.as_chunks();
    let hits = |hits, block: &[u8; 16]| hits | class(Block(u8x16::from_array(*block)));
    blocks.iter().fold(u8x16::splat(0), hits).to_bitmask() != 0
        || find(bytes, bytes.len() - rest.len(), &class) < bytes.len()
}

/// `a == b`, without a call for the lengths that names have.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            8..=16 => ends::<8>(a, b),
            17..=32 => ends::<16>(a, b),
            _ => a == b,
        }
}

#[inline(never)]
fn padded(bytes: &[u8]) -> [u8; 16] {
    let mut block = [0; 16];
    block[..bytes.len()].copy_from_slice(bytes);
    block
}

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The index of the first byte at or after `from` that is not white space, or else the length.
#[inline]
pub(crate) fn skip_space(bytes: &[u8], from: usize) -> usize {
    match bytes.get(from) {
        Some(&byte) if !is_space(byte) => from,
        _ => find(bytes, from, |block| !block.is_space()),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::common::testing::seeded(2000))]
        #[test]
        fn finds_what_a_plain_search_finds(
            bytes in prop::collection::vec(prop_oneof![0..=255u8, Just(b' '), 0..33u8], 0..50),
            from in 0..52usize,
            (first, width) in (0..=200u8, 0..20u8),
        ) {
            let plain = |test: &dyn Fn(u8) -> bool| {
                (from..bytes.len()).find(|&i| test(bytes[i])).unwrap_or(bytes.len())
            };
            let last = first + width;
            prop_assert_eq!(
                find(&bytes, from, |b| b.within(first, last)),
                plain(&|b| (first..=last).contains(&b))
            );
            prop_assert_eq!(find(&bytes, from, Block::is_letter), plain(&|b| b.is_ascii_alphabetic()));
            prop_assert_eq!(super::any(&bytes, |b| b.is(first)), bytes.contains(&first));
            let mut other = bytes.clone();
            if let Some(byte) = other.get_mut(from) {
                *byte = first;
            }
            prop_assert_eq!(same(&bytes, &other), bytes == other);
            prop_assert_eq!(skip_space(&bytes, from), plain(&|b| !is_space(b)));
        }
    }
}
