//! Labels for blank nodes that depend on the statements alone.
//!
//! There are two labellings. `rdfc` is the W3C's, in which one edit can renumber every node. `stable`
//! takes each connected group of blank nodes by itself, and also settles the ties that `rdfc` leaves.

mod group;
#[cfg(feature = "graph")]
mod held;
mod partition;
#[cfg(feature = "graph")]
mod rdfc;
mod stable;
mod work;

pub(crate) use self::group::{Digest, Group, Node};
#[cfg(feature = "graph")]
pub(crate) use self::held::Held;
pub(crate) use self::stable::Labeller;
pub(crate) use self::work::Work;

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
