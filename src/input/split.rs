//! What a syntax offers if a parser can start in the middle of its documents.

use super::Syntax;

pub(crate) trait Split {
    /// `Some` between two top-level statements. `offset` is how much text has been read.
    fn seam(&self, offset: u64) -> Option<Seam>;

    /// A copy, for a time when there is a seam.
    fn fork(&self) -> Option<Box<dyn Syntax>>;

    /// Where in `bytes`, which start anywhere, the next seam is likely to be.
    fn guess(&self, bytes: &[u8]) -> Option<usize>;
}

/// Two parsers of one document that are at equal seams make the same of whatever follows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Seam {
    /// What it takes to tell such states apart, such as the offset of the last directive.
    pub context: [u64; 4],
    /// Blank node labels depend on offsets.
    pub uses_offsets: bool,
}

/// A state that holds more than this is not worth copying for each part.
pub(crate) const MAX_CONTEXT_SIZE: usize = 1 << 20;

pub(crate) fn after_line_feed(bytes: &[u8]) -> Option<usize> {
    memchr::memchr(b'\n', bytes).map(|at| at + 1)
}
