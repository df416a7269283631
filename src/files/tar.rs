//! The members of a tar. The `tar` crate reads the headers. Its own loop over them would hold a
//! name of any length, and would take an archive that is cut between members for a whole one.

use tar::{EntryType, Header, PaxExtensions};

use super::layer::{Filter, Member, Stack, cut_short, damaged, fault};
use crate::Code;
use crate::error::Result;

pub(super) const BLOCK: usize = 512;

/// The most for a long name, or for the extended attributes of one member.
const MAX_EXTENSION: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct Tar {
    /// What is left of the member, and the zeros that then fill its last block.
    left: u64,
    padding: u64,
}

/// Whether a block is a header, by its checksum.
pub(super) fn is_header(block: &[u8]) -> bool {
    block.get(..BLOCK).is_some_and(|block| {
        let bytes = block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]);
        let sum: u32 = bytes.map(|&byte| u32::from(byte)).sum();
        Header::from_byte_slice(block)
            .cksum()
            .is_ok_and(|own| own == sum)
    })
}

/// What the headers before a member's own say of it.
#[derive(Default)]
struct Extensions {
    path: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

impl Tar {
    fn skip(&mut self, below: &mut Stack<'_>) -> Result {
        let mut left = self.left.saturating_add(self.padding);
        while left > 0 {
            let length = left.min(below.peek(1)?.len() as u64);
            if length == 0 {
                return Err(cut_short("tar"));
            }
            below.consume(length as usize);
            left -= length;
        }
        *self = Self::default();
        Ok(())
    }

    /// Blocks of zeros end an archive, though another may follow.
    fn header(&mut self, below: &mut Stack<'_>) -> Result<Option<Header>> {
        self.skip(below)?;
        let mut has_ended = false;
        loop {
            let block = below.peek(BLOCK)?;
            let block = &block[..block.len().min(BLOCK)];
            let is_zeros = block.iter().all(|&byte| byte == 0);
            if block.len() < BLOCK {
                return if has_ended && is_zeros {
                    Ok(None)
                } else {
                    Err(cut_short("tar"))
                };
            }
            if !is_zeros && !is_header(block) {
                return Err(damaged("tar", "a header has the wrong checksum"));
            }
            let header = Header::from_byte_slice(block).clone();
            below.consume(BLOCK);
            if !is_zeros {
                return Ok(Some(header));
            }
            has_ended = true;
        }
    }

    fn start(&mut self, size: u64) {
        (self.left, self.padding) = (size, size.wrapping_neg() % BLOCK as u64);
    }

    fn extension(&mut self, below: &mut Stack<'_>) -> Result<Vec<u8>> {
        if self.left > MAX_EXTENSION {
            return Err(damaged(
                "tar",
                "a member's name or attributes take over 1 MiB",
            ));
        }
        let (mut bytes, mut length) = (vec![0; self.left as usize], 0);
        while self.left > 0 {
            length += self.read(below, &mut bytes[length..])?;
        }
        Ok(bytes)
    }
}

impl Extensions {
    fn add(&mut self, records: &[u8]) -> Result {
        // An attribute may hold any bytes, which the crate cannot get past. Ours are text.
        for record in PaxExtensions::new(records).flatten() {
            match record.key_bytes() {
                b"path" | b"GNU.sparse.name" => self.path = Some(record.value_bytes().into()),
                b"size" => {
                    let size = record.value().ok().and_then(|size| size.parse().ok());
                    self.size = Some(size.ok_or_else(|| damaged("tar", "a size is no number"))?);
                }
                key => self.is_sparse |= key.starts_with(b"GNU.sparse."),
            }
        }
        Ok(())
    }
}

impl Filter for Tar {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        if self.left == 0 {
            return Ok(0);
        }
        let room = self.left.min(output.len() as u64) as usize;
        let length = below.read(&mut output[..room])?;
        self.left -= length as u64;
        if length == 0 {
            Err(cut_short("tar"))
        } else {
            Ok(length)
        }
    }

    fn next_member(&mut self, below: &mut Stack<'_>) -> Result<Option<Member>> {
        let mut extensions = Extensions::default();
        while let Some(header) = self.header(below)? {
            let size = header
                .entry_size()
                .map_err(|_| damaged("tar", "a size is no number"))?;
            self.start(size);
            let kind = header.entry_type();
            match kind {
                EntryType::GNULongName => {
                    let name = self.extension(below)?;
                    extensions.path = name.split(|&byte| byte == 0).next().map(Vec::from);
                }
                EntryType::XHeader => extensions.add(&self.extension(below)?)?,
                EntryType::XGlobalHeader | EntryType::GNULongLink => {}
                EntryType::Directory => extensions = Extensions::default(),
                _ => {
                    self.start(extensions.size.unwrap_or(size));
                    let path = extensions
                        .path
                        .unwrap_or_else(|| header.path_bytes().into());
                    let is_sparse = extensions.is_sparse || kind.is_gnu_sparse();
                    let message = "this member of the tar archive is sparse, which cannot be read";
                    return Ok(Some(Member {
                        path: String::from_utf8_lossy(&path).into(),
                        is_file: kind.is_file() || kind.is_contiguous() || is_sparse,
                        obstacle: is_sparse.then(|| {
                            fault(Code::WrongFormat, message).with_hint("unpack it with tar")
                        }),
                        filters: Vec::new(),
                    }));
                }
            }
        }
        Ok(None)
    }
}
