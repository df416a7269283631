//! The members of a zip. Our own layers decompress, so that a member can be read a piece at a time
//! and nothing before a fault is lost.

mod directory;
mod entry;
mod record;

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use self::directory::Directory;
use self::entry::Entry;
use self::record::{LOCAL_HEADER, number, read_at, unreadable};
use super::codec::Codec;
use super::decompress::Decompress;
use super::layer::{Filter, Kind, Member, Stack, damaged, fault, left_out};
use crate::Code;
use crate::common::error::Result;

pub(super) struct Zip<R> {
    reader: BufReader<R>,
    entries: std::vec::IntoIter<Entry>,
    has_trailing_bytes: bool,
    /// What is left of the member's bytes as they are stored.
    left: u64,
    /// Whether the bytes are yet to be counted as progress.
    is_file: bool,
}

/// Whether a file ends as a zip does, whatever it starts with. Its position stays as it was.
pub(super) fn ends_in_directory(file: &mut File) -> Result<bool> {
    let position = file.stream_position().map_err(unreadable)?;
    let has_end = directory::has_end(file)?;
    file.seek(SeekFrom::Start(position)).map_err(unreadable)?;
    Ok(has_end)
}

/// `None` for a member that is stored as it is.
fn codec(entry: &Entry) -> Result<Option<Codec>> {
    let cause = match entry.method {
        _ if entry.is_encrypted => "is encrypted".into(),
        0 => return Ok(None),
        8 => return Ok(Some(Codec::Deflate)),
        9 => return Ok(Some(Codec::Deflate64)),
        12 => return Ok(Some(Codec::Bzip2)),
        20 | 93 => return Ok(Some(Codec::Zstd)),
        95 => return Ok(Some(Codec::Xz)),
        14 => "is compressed by the method LZMA".into(),
        98 => "is compressed by the method PPMd".into(),
        method => format!("is compressed by the method {method}"),
    };
    let message = format!("this member of the zip archive {cause}, which cannot be read");
    Err(fault(Code::WrongFormat, message).with_hint("unpack it with another tool"))
}

impl<R: Read + Seek + Send + 'static> Zip<R> {
    pub fn filter(reader: R, is_file: bool) -> Result<Box<dyn Filter>> {
        let mut reader = BufReader::new(reader);
        let directory = Directory::read(&mut reader)?;
        Ok(Box::new(Self {
            reader,
            entries: directory.entries.into_iter(),
            has_trailing_bytes: directory.has_trailing_bytes,
            left: 0,
            is_file,
        }))
    }
}

impl<R: Read + Seek> Zip<R> {
    /// Moves to a member's bytes, and gives what they have to pass through.
    fn start(&mut self, entry: &Entry) -> Result<Vec<Box<dyn Filter>>> {
        let codec = codec(entry)?;
        let header = read_at(&mut self.reader, entry.offset, 30)?;
        if !header.starts_with(LOCAL_HEADER) {
            return Err(damaged("zip", "a member is not where the directory says"));
        }
        let name_and_extra = number(&header[26..28]) + number(&header[28..30]);
        let skipped = self.reader.seek_relative(name_and_extra as i64);
        skipped.map_err(unreadable)?;
        self.left = entry.stored_size;
        // An empty member may have no stream at all.
        let codec = codec.filter(|_| entry.stored_size > 0);
        let mut filters = Vec::new();
        if let Some(codec) = codec {
            filters.push(Decompress::filter(codec));
        }
        filters.push(Box::new(Check {
            left: entry.size,
            expected: entry.crc,
            crc: crc32fast::Hasher::new(),
        }));
        Ok(filters)
    }
}

impl<R: Read + Seek + Send> Filter for Zip<R> {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        let room = self.left.min(output.len() as u64) as usize;
        let read = self.reader.read_exact(&mut output[..room]);
        read.map_err(unreadable)?;
        self.left -= room as u64;
        if self.is_file {
            below.notes.consumed += room as u64;
        }
        Ok(room)
    }

    fn next_member(&mut self, below: &mut Stack<'_>) -> Result<Option<Member>> {
        let Some(entry) = self.entries.find(|entry| !entry.path.ends_with('/')) else {
            if self.has_trailing_bytes {
                below.notes.warnings.push(left_out("zip"));
            }
            return Ok(None);
        };
        let (filters, obstacle) = match self.start(&entry) {
            Ok(filters) => (filters, None),
            Err(obstacle) => (Vec::new(), Some(obstacle)),
        };
        let kind = if entry.is_link {
            Kind::SymbolicLink
        } else {
            Kind::File
        };
        Ok(Some(Member {
            path: entry.path.into(),
            kind,
            obstacle,
            filters,
        }))
    }
}

/// Holds a member to the size and the checksum in the directory.
struct Check {
    left: u64,
    expected: u32,
    crc: crc32fast::Hasher,
}

impl Filter for Check {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        let room = self.left.clamp(1, output.len() as u64) as usize;
        let length = below.read(&mut output[..room])?;
        if (length == 0) != (self.left == 0) {
            return Err(damaged(
                "zip",
                "a member does not have the size that it should",
            ));
        }
        self.left -= length as u64;
        self.crc.update(&output[..length]);
        if length == 0 && self.crc.clone().finalize() != self.expected {
            return Err(damaged("zip", "a member has the wrong checksum"));
        }
        Ok(length)
    }
}
