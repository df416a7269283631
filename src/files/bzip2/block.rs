//! One block of bzip2. Blocks start at any bit, and are found by their magic number. Given a
//! header and a trailer, each is a stream of its own.

use crate::files::codec::{Decoder, Status, Step};

pub(super) const BLOCK: u64 = 0x3141_5926_5359;
pub(super) const STREAM_END: u64 = 0x1772_4538_5090;
pub(super) const MAGIC_BITS: u64 = 48;

/// A block can give 45 MB, so a task stops here and leaves the rest to be taken as it is needed.
const MAX_OUTPUT: usize = 4 << 20;

/// For each byte, the shifts at which it could be the third last of a magic number.
const SHIFTS: [u8; 256] = {
    let (mut shifts, mut shift) = ([0; 256], 0);
    while shift < 8 {
        shifts[(BLOCK << shift >> 16) as u8 as usize] |= 1 << shift;
        shifts[(STREAM_END << shift >> 16) as u8 as usize] |= 1 << shift;
        shift += 1;
    }
    shifts
};

/// The bit at which the first magic number at or after `from` starts.
pub(super) fn find_magic(bytes: &[u8], from: u64) -> Option<u64> {
    let mut window = 0u64;
    for (end, &byte) in (1u64..).zip(bytes).skip((from / 8) as usize) {
        window = window << 8 | u64::from(byte);
        if SHIFTS[(window >> 16) as u8 as usize] == 0 {
            continue;
        }
        let is_magic = |shift: &u64| {
            matches!(
                (window >> shift) & ((1 << MAGIC_BITS) - 1),
                BLOCK | STREAM_END
            )
        };
        let starts = (0..8).rev().filter(is_magic);
        if let Some(start) = starts
            .filter_map(|s| (end * 8).checked_sub(s + MAGIC_BITS))
            .find(|&s| s >= from)
        {
            return Some(start);
        }
    }
    None
}

/// The bits at which blocks seem to start.
pub fn block_starts(bytes: &[u8]) -> impl Iterator<Item = u64> {
    std::iter::successors(find_magic(bytes, 0), |&at| find_magic(bytes, at + 1))
        .filter(|&at| bits(bytes, at, MAGIC_BITS) == Some(BLOCK))
}

/// Up to 56 bits, if they are all there.
pub(super) fn bits(bytes: &[u8], start: u64, count: u64) -> Option<u64> {
    let bytes = bytes.get((start / 8) as usize..(start + count).div_ceil(8) as usize)?;
    let all = bytes
        .iter()
        .fold(0, |all, &byte| all << 8 | u64::from(byte));
    Some((all >> ((start + count).wrapping_neg() % 8)) & ((1 << count) - 1))
}

pub(super) struct Block {
    /// The stream, and how much of it is the header and the block itself.
    stream: Vec<u8>,
    own: usize,
    consumed: usize,
    decoder: bzip2::Decompress,
    pub output: Vec<u8>,
}

pub(super) enum Outcome {
    Whole,
    /// It has more to give.
    Paused,
    /// It goes on past what was taken for its end.
    Unfinished,
    Damaged(String),
}

impl Block {
    /// The block from the bit `start` to `end`, which `is_magic` or else is where the input ends.
    pub fn new(bytes: &[u8], (start, end): (u64, u64), level: u8, is_magic: bool) -> Self {
        let (length, shift) = (end - start, start % 8);
        let mut stream = vec![b'B', b'Z', b'h', level];
        let source = &bytes[(start / 8) as usize..];
        let shifted = |index: usize| {
            let pair = [source[index], source.get(index + 1).copied().unwrap_or(0)];
            (u16::from_be_bytes(pair) << shift >> 8) as u8
        };
        stream.extend((0..(length / 8) as usize).map(shifted));
        let (left, mut own) = (length % 8, stream.len());
        if is_magic {
            let crc = bits(bytes, start + MAGIC_BITS, 32).unwrap_or(0);
            let last = u128::from(bits(bytes, end - left, left).unwrap_or(0));
            let trailer = (last << MAGIC_BITS | u128::from(STREAM_END)) << 32 | u128::from(crc);
            stream.extend(&(trailer << (48 - left)).to_be_bytes()[..11]);
            own += usize::from(left > 0);
        }
        Self {
            stream,
            own,
            consumed: 0,
            decoder: bzip2::Decompress::new(false),
            output: Vec::new(),
        }
    }

    /// Replaces the output with the next of it.
    pub fn decode(&mut self) -> Outcome {
        let mut length = 0;
        self.output.resize(1 << 20, 0);
        let outcome = loop {
            if length == MAX_OUTPUT {
                break Outcome::Paused;
            }
            if length == self.output.len() {
                self.output.resize(2 * length, 0);
            }
            // The trailer must not be taken for the rest of a block that is longer than was thought.
            let end = if self.decoder.total_out() == 0 {
                self.own
            } else {
                self.stream.len()
            };
            let Step {
                consumed,
                produced,
                status,
            } = self
                .decoder
                .step(&self.stream[self.consumed..end], &mut self.output[length..]);
            self.consumed += consumed;
            length += produced;
            match status {
                Status::Ended => break Outcome::Whole,
                Status::Damaged(cause) => break Outcome::Damaged(cause),
                _ if consumed + produced == 0 => break Outcome::Unfinished,
                _ => {}
            }
        };
        self.output.truncate(length);
        outcome
    }

    pub fn has_given(&self) -> bool {
        self.decoder.total_out() > 0
    }
}
