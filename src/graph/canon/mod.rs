//! Labels for blank nodes that depend on the statements alone.

use crate::common::error::Result;

/// The hash function of RDFC-1.0.
#[cfg(feature = "graph")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HashAlgorithm {
    /// SHA-256, which the standard asks for unless another is agreed on.
    #[default]
    Sha256,
    /// SHA-384.
    Sha384,
}

#[cfg(feature = "graph")]
impl HashAlgorithm {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Sha256, Self::Sha384];

    /// Its name as the value of an option, such as `sha256`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sha256 => "sha256",
            Self::Sha384 => "sha384",
        }
    }
}

/// The steps that may yet be taken to tell blank nodes apart, over the whole input.
pub(crate) struct Work(u64);

impl Work {
    pub const DEFAULT: u64 = 1;

    pub fn new(steps: u64) -> Self {
        Self(steps)
    }
}

/// Lines that have blank nodes. One may be given twice.
#[derive(Default)]
pub(crate) struct Held(Vec<u8>);

impl Held {
    pub fn push(&mut self, line: &[u8]) {
        self.0.extend_from_slice(line);
    }

    /// The bytes in use, and about those that labelling will take.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// Gives each line with the labels of RDFC-1.0, in any order.
    pub fn canonicalize(
        self,
        _: HashAlgorithm,
        _: &mut Work,
        _emit: &mut dyn FnMut(&[u8]) -> Result,
    ) -> Result {
        todo!()
    }

    /// For one connected group. Appends its distinct lines in order, with the labels 0, 1, 2 and so on,
    /// such that isomorphic groups give the same text. It is then empty, and keeps its room.
    pub fn take_stable_text(&mut self, _: &mut Work, _text: &mut Vec<u8>) -> Result {
        todo!()
    }
}
