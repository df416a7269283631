//! The members of a tar, as GNU tar lists them. The `tar` crate's own loop over them would hold a
//! name of any length, and would take an archive that is cut between members for a whole one.

mod bytes;
mod extensions;
mod header;

use self::bytes::{skip, take};
use self::extensions::Extensions;
use self::header::Header;
pub(super) use self::header::{BLOCK, has_magic, is_header};
use super::layer::{Filter, Kind, Member, Stack, cut_short, damaged, fault, trailing_bytes};
use crate::Code;
use crate::common::error::Result;

/// pixz puts a list of the members after the end of the archive.
const PIXZ_INDEX: &[u8] = b"\xA6\x4C\x32\x2E\xD6\x14\xAE\xDB";

#[derive(Default)]
pub(super) struct Tar {
    /// What is left of the member, and the zeros that then fill its last block.
    left: u64,
    padding: u64,
    /// What holds for all further members.
    global: Extensions,
}

fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK as u64
}

fn is_zeros(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

/// A block, or less at the end.
fn peek_block<'s>(below: &'s mut Stack<'_>) -> Result<&'s [u8]> {
    let bytes = below.peek(BLOCK)?;
    Ok(&bytes[..bytes.len().min(BLOCK)])
}

impl Tar {
    /// Blocks of zeros end an archive, though another may follow.
    fn header(&mut self, below: &mut Stack<'_>) -> Result<Option<Header>> {
        let mut zero_blocks = 0u64;
        loop {
            let block = peek_block(below)?;
            if is_header(block) {
                let header = Header::new(block);
                below.consume(BLOCK);
                return Ok(Some(header));
            }
            let is_whole = block.len() == BLOCK;
            if is_zeros(block) && is_whole {
                below.consume(BLOCK);
                zero_blocks += 1;
                self.global = Extensions::default();
            } else if is_zeros(block) && zero_blocks >= 1 {
                return Ok(None);
            } else if block.starts_with(PIXZ_INDEX) && zero_blocks >= 1 {
                return below.drain().map(|()| None);
            } else if !has_magic(block) && zero_blocks >= 2 {
                // One block of zeros would not do: it may be a header that was wiped.
                return trailing_bytes("tar", below).map(|()| None);
            } else if is_whole {
                return Err(damaged("tar", "a header has the wrong checksum"));
            } else {
                return Err(cut_short("tar"));
            }
        }
    }

    /// The next header of a member, with all that the headers before it have said.
    fn entry(&mut self, below: &mut Stack<'_>) -> Result<Option<(Header, Extensions)>> {
        let mut own: Option<Extensions> = None;
        let (mut long_path, mut long_link_path) = (None, None);
        while let Some(header) = self.header(below)? {
            let size = header.size()?;
            match header.typeflag() {
                b'L' => long_path = Some(extensions::name(size, below)?),
                b'K' => long_link_path = Some(extensions::name(size, below)?),
                b'x' | b'X' => {
                    let own = own.get_or_insert_with(|| self.global.clone());
                    own.read_records(size, below)?;
                }
                b'g' => self.global.read_records(size, below)?,
                // Solaris's access control list for the next member.
                b'A' => skip(size, below)?,
                _ => {
                    let mut extensions = own.unwrap_or_else(|| self.global.clone());
                    extensions.path = extensions.path.or(long_path);
                    extensions.link_path = extensions.link_path.or(long_link_path);
                    self.global.continued_path = None;
                    return Ok(Some((header, extensions)));
                }
            }
            skip(padding(size), below)?;
        }
        Ok(None)
    }

    /// Gets ready to read what follows `header`. `None` is no file of any kind, such as a folder.
    fn start(
        &mut self,
        header: &Header,
        extensions: Extensions,
        below: &mut Stack<'_>,
    ) -> Result<Option<Member>> {
        let typeflag = header.typeflag();
        let is_continued = typeflag == b'M' || extensions.continued_path.is_some();
        let is_sparse =
            typeflag == b'S' || extensions.is_sparse || extensions.sparse_path.is_some();
        let path = extensions.continued_path.or(extensions.sparse_path);
        let path = path.or(extensions.path).unwrap_or_else(|| header.path());
        let target = extensions.link_path.unwrap_or_else(|| header.link_path());
        let kind = match typeflag {
            b'1' => Some(Kind::HardLink(target)),
            b'2' => Some(Kind::SymbolicLink),
            b'3' | b'4' | b'6' => Some(Kind::Special),
            // A folder, one with a list of its files, a list of renamings, and a volume's label.
            b'5' | b'D' | b'N' | b'V' => None,
            // V7 has no type for a folder.
            _ if path.ends_with(b"/") => None,
            // POSIX has an unknown type read as a regular file.
            _ => Some(Kind::File),
        };

        let mut size = extensions.size.unwrap_or(header.size()?);
        let has_data = matches!(kind, Some(Kind::File)) || b"DNV".contains(&typeflag);
        if !has_data && size > 0 {
            // Most writers that give a folder or a link a size store nothing for it, but some do.
            let next = peek_block(below)?;
            if is_header(next) || is_zeros(next) {
                size = 0;
            }
        }
        let mut has_more_map = typeflag == b'S' && header.is_extended();
        while has_more_map {
            has_more_map = take(BLOCK, below)?[504] != 0;
        }
        self.left = size;
        self.padding = padding(size);

        let refusal = |cause: &str, hint: &'static str| {
            let message = format!("this member of the tar archive {cause}, which cannot be read");
            Some(fault(Code::WrongFormat, message).with_hint(hint))
        };
        let obstacle = if is_continued {
            let cause = "is the rest of a file from an earlier volume";
            refusal(cause, "unpack all volumes with tar --multi-volume")
        } else if is_sparse {
            refusal("is sparse", "unpack it with tar")
        } else {
            None
        };
        Ok(kind.map(|kind| Member {
            path,
            kind,
            obstacle,
            filters: Vec::new(),
        }))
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
        loop {
            skip(self.left.saturating_add(self.padding), below)?;
            self.left = 0;
            self.padding = 0;
            let Some((header, extensions)) = self.entry(below)? else {
                return Ok(None);
            };
            if let Some(member) = self.start(&header, extensions, below)? {
                return Ok(Some(member));
            }
        }
    }
}
