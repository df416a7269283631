//! One header block of a tar, in any of its dialects: V7, ustar and GNU.

use crate::common::error::Result;
use crate::files::layer::damaged;

pub(in crate::files) const BLOCK: usize = 512;

pub(super) struct Header(tar::Header);

/// Whether a block is a header, by its checksum.
pub(in crate::files) fn is_header(block: &[u8]) -> bool {
    let Some(block) = block.get(..BLOCK) else {
        return false;
    };
    let Ok(checksum) = tar::Header::from_byte_slice(block).cksum() else {
        return false;
    };
    let bytes = || block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]);
    let unsigned: i64 = bytes().map(|&byte| i64::from(byte)).sum();
    // Some old tars add the bytes up with a sign.
    let signed: i64 = bytes().map(|&byte| i64::from(byte.cast_signed())).sum();
    // Text may add up by chance, but it has no NUL.
    [unsigned, signed].contains(&i64::from(checksum)) && block.contains(&0)
}

/// Whether a block calls itself a header, though it may be damaged or cut short.
pub(in crate::files) fn has_magic(block: &[u8]) -> bool {
    let magic = block.get(257..).unwrap_or_default();
    magic.starts_with(b"ustar\0") || magic.starts_with(b"ustar  \0")
}

pub(super) fn before_nul(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}

impl Header {
    pub fn new(block: &[u8]) -> Self {
        Self(tar::Header::from_byte_slice(block).clone())
    }

    pub fn typeflag(&self) -> u8 {
        self.0.as_old().linkflag[0]
    }

    pub fn size(&self) -> Result<u64> {
        // A volume label leaves the field blank.
        if self
            .0
            .as_old()
            .size
            .iter()
            .all(|byte| b"\0 ".contains(byte))
        {
            return Ok(0);
        }
        let size = self.0.entry_size();
        size.map_err(|_| damaged("tar", "a size is no number"))
    }

    /// The crate would drop the prefix of a header whose version is not `00`.
    pub fn path(&self) -> Vec<u8> {
        let block = self.0.as_bytes();
        let (name, prefix) = (before_nul(&block[..100]), before_nul(&block[345..500]));
        if block[257..].starts_with(b"ustar\0") && !prefix.is_empty() {
            [prefix, b"/", name].concat()
        } else {
            name.into()
        }
    }

    pub fn link_path(&self) -> Vec<u8> {
        before_nul(&self.0.as_old().linkname).into()
    }

    /// Whether the map of a sparse file goes on in the next block.
    pub fn is_extended(&self) -> bool {
        self.0.as_gnu().is_some_and(tar::GnuHeader::is_extended)
    }
}
