//! Text that is put many times.

/// A copy of this size takes no call, and has no branch on the length.
const BLOCK: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Piece {
    /// The text, and then padding up to a block.
    padded: Vec<u8>,
    length: usize,
}

impl Piece {
    pub fn new(text: &str) -> Self {
        let mut piece = Self::default();
        piece.set(text.as_bytes());
        piece
    }

    pub fn set(&mut self, text: &[u8]) {
        self.length = text.len();
        self.padded.clear();
        self.padded.reserve(BLOCK.max(text.len()));
        self.padded.extend_from_slice(text);
        self.padded.resize(BLOCK.max(text.len()), 0);
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn append_to(&self, text: &mut Vec<u8>) {
        let end = text.len() + self.length;
        match <&[u8; BLOCK]>::try_from(&*self.padded) {
            Ok(block) => text.extend_from_slice(block),
            Err(_) => text.extend_from_slice(&self.padded),
        }
        text.truncate(end);
    }
}
