//! The members of a zip. The `zip` crate reads the directory, and our own layers decompress, so
//! that a member can be read a piece at a time and nothing before a fault is lost.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::result::ZipError;
use zip::{CompressionMethod as Method, ZipArchive};

use super::codec::Codec;
use super::decompress::Decompress;
use super::layer::{Filter, Member, Stack, cut_short, damaged, fault};
use crate::error::Result;
use crate::{Code, Error, Position};

pub(super) struct Zip<R> {
    reader: BufReader<R>,
    entries: std::vec::IntoIter<Entry>,
    /// What is left of the member's bytes as they are stored.
    left: u64,
    /// Whether the bytes are yet to be counted as progress.
    is_file: bool,
}

struct Entry {
    path: String,
    is_file: bool,
    method: Method,
    is_encrypted: bool,
    start: u64,
    stored_size: u64,
    check: Check,
}

fn unreadable(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => cut_short("zip"),
        ZipError::Io(error) if error.kind() != io::ErrorKind::InvalidInput => {
            Error::io(error, Position::START)
        }
        ZipError::InvalidArchive(cause) if cause.contains("EOCD") => fault(
            Code::Truncated,
            "the zip archive is cut short or damaged: it does not end in a directory",
        ),
        error => damaged("zip", error),
    }
}

impl<R: Read + Seek + Send + 'static> Zip<R> {
    pub fn filter(reader: R, is_file: bool) -> Result<Box<dyn Filter>> {
        let mut archive = ZipArchive::new(BufReader::new(reader)).map_err(unreadable)?;
        // In one that is cut short, the crate may find the directory of a zip within.
        if archive.offset() != 0 {
            return Err(cut_short("zip"));
        }
        if archive.has_duplicate_names() {
            return Err(damaged("zip", "two members have one name"));
        }
        let mut entries = Vec::new();
        for index in 0..archive.len() {
            let file = archive.by_index_raw(index).map_err(unreadable)?;
            let name = file
                .name()
                .unwrap_or_else(|_| String::from_utf8_lossy(file.name_raw()));
            entries.extend((!file.is_dir()).then(|| Entry {
                path: name.replace('\\', "/"),
                is_file: !file.is_symlink(),
                method: file.compression(),
                is_encrypted: file.encrypted(),
                start: file.data_start().unwrap_or(u64::MAX),
                stored_size: file.compressed_size(),
                check: Check {
                    left: file.size(),
                    expected: file.crc32(),
                    crc: crc32fast::Hasher::new(),
                },
            }));
        }
        Ok(Box::new(Self {
            reader: archive.into_inner(),
            entries: entries.into_iter(),
            left: 0,
            is_file,
        }))
    }
}

impl<R: Read + Seek + Send> Filter for Zip<R> {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        let room = self.left.min(output.len() as u64) as usize;
        (self.reader.read_exact(&mut output[..room])).map_err(|e| unreadable(e.into()))?;
        self.left -= room as u64;
        below.notes.consumed += if self.is_file { room as u64 } else { 0 };
        Ok(room)
    }

    fn next_member(&mut self, _: &mut Stack<'_>) -> Result<Option<Member>> {
        let Some(entry) = self.entries.next() else {
            return Ok(None);
        };
        (self.reader.seek(SeekFrom::Start(entry.start))).map_err(|e| unreadable(e.into()))?;
        self.left = entry.stored_size;
        let codec = match entry.method {
            _ if entry.is_encrypted => Err("is encrypted".into()),
            Method::STORE => Ok(None),
            Method::DEFLATE => Ok(Some(Codec::Deflate)),
            Method::DEFLATE64 => Ok(Some(Codec::Deflate64)),
            Method::BZIP2 => Ok(Some(Codec::Bzip2)),
            Method::XZ => Ok(Some(Codec::Xz)),
            Method::ZSTD => Ok(Some(Codec::Zstd)),
            method => Err(format!("is compressed by the method {method}")),
        };
        let obstacle = codec.as_ref().err().map(|cause| {
            let message = format!("this member of the zip archive {cause}, which cannot be read");
            fault(Code::WrongFormat, message).with_hint("unpack it with another tool")
        });
        // An empty member may have no stream at all.
        let codec = codec.ok().flatten().filter(|_| entry.stored_size > 0);
        let mut filters = Vec::from_iter(codec.map(|codec| Decompress::filter(codec, true)));
        filters.push(Box::new(entry.check));
        Ok(Some(Member {
            path: entry.path,
            is_file: entry.is_file,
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
