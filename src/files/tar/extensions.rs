//! What the headers before a member's own say of it: pax records, and GNU's long names.
//!
//! The `tar` crate splits pax records at line feeds, which a value may hold. Here each is
//! measured by its length, and only those that matter are kept in memory.

use super::bytes::{skip, take};
use super::header::before_nul;
use crate::common::error::Result;
use crate::files::layer::{Stack, cut_short, damaged, fault};
use crate::{Code, Error};

/// The most bytes for a name.
const MAX_VALUE: u64 = 1 << 20;

/// Enough of a record to hold its length and any keyword that matters.
const RECORD_HEAD: u64 = 64;

#[derive(Clone, Default)]
pub(super) struct Extensions {
    pub path: Option<Vec<u8>>,
    pub link_path: Option<Vec<u8>>,
    pub size: Option<u64>,
    pub is_sparse: bool,
    /// The true name of a sparse file, whose `path` is made up.
    pub sparse_path: Option<Vec<u8>>,
    /// The true name of a file that began in an earlier volume.
    pub continued_path: Option<Vec<u8>>,
}

/// Reads a name that takes `size` bytes.
pub(super) fn name(size: u64, below: &mut Stack<'_>) -> Result<Vec<u8>> {
    if size > MAX_VALUE {
        let message = "a name in the tar archive is over the limit of 1 MiB";
        return Err(fault(Code::LimitExceeded, message));
    }
    Ok(before_nul(&take(size as usize, below)?).into())
}

fn malformed() -> Error {
    damaged("tar", "an extended header is malformed")
}

fn decimal(digits: &[u8]) -> Option<u64> {
    str::from_utf8(digits).ok()?.parse().ok()
}

impl Extensions {
    /// Reads `size` bytes of records, each of the form `LENGTH KEYWORD=VALUE\n`.
    pub fn read_records(&mut self, size: u64, below: &mut Stack<'_>) -> Result {
        let mut left = size;
        while left > 0 {
            let wanted = left.min(RECORD_HEAD) as usize;
            let head = below.peek(wanted)?.get(..wanted);
            let head = head.ok_or_else(|| cut_short("tar"))?.to_vec();
            // Some writers count their padding.
            if head[0] == 0 {
                break;
            }
            let space = memchr::memchr(b' ', &head).ok_or_else(malformed)?;
            let length = decimal(&head[..space]).ok_or_else(malformed)?;
            if length > left || length < space as u64 + 3 {
                return Err(malformed());
            }
            let end = head.len().min(length.min(RECORD_HEAD) as usize - 1);
            let mut keyword = &head[space + 1..end];
            let mut value_start = end;
            if let Some(equals) = memchr::memchr(b'=', keyword) {
                keyword = &keyword[..equals];
                value_start = space + equals + 2;
            }
            below.consume(value_start);
            self.read_value(keyword, length - value_start as u64 - 1, below)?;
            if take(1, below)? != b"\n" {
                return Err(malformed());
            }
            left -= length;
        }
        skip(left, below)
    }

    fn read_value(&mut self, keyword: &[u8], size: u64, below: &mut Stack<'_>) -> Result {
        let field = match keyword {
            b"path" => &mut self.path,
            b"linkpath" => &mut self.link_path,
            b"GNU.sparse.name" => &mut self.sparse_path,
            b"GNU.volume.filename" => &mut self.continued_path,
            b"size" if size == 0 => {
                self.size = None;
                return Ok(());
            }
            b"size" => {
                let number = decimal(&name(size, below)?);
                self.size = Some(number.ok_or_else(|| damaged("tar", "a size is no number"))?);
                return Ok(());
            }
            _ => {
                self.is_sparse |= keyword.starts_with(b"GNU.sparse.");
                return skip(size, below);
            }
        };
        // An empty value takes back an earlier one.
        *field = Some(name(size, below)?).filter(|value| !value.is_empty());
        Ok(())
    }
}
