//! The places where a parser can start in the middle of a document.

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
