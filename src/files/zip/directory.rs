//! Finds a zip's directory, and reads all of it. The number of entries that the zip gives is only
//! a lower bound, since some writers let it wrap at 65,536.

use std::io::{Read, Seek, SeekFrom};

use super::entry::Entry;
use super::record::{CENTRAL_HEADER, LOCAL_HEADER, number, read_at, unreadable};
use crate::common::error::Result;
use crate::files::layer::{damaged, fault};
use crate::{Code, Error};

const END: &[u8] = b"PK\x05\x06";
const END_SIZE: usize = 22;
const ZIP64_END: &[u8] = b"PK\x06\x06";
const ZIP64_END_SIZE: u64 = 56;
const ZIP64_LOCATOR: &[u8] = b"PK\x06\x07";
const ZIP64_LOCATOR_SIZE: u64 = 20;
/// The start of the first part of a split archive.
const SPLIT: &[u8] = b"PK\x07\x08";

/// The end record is followed by a comment of up to 64 KiB, and perhaps by padding.
const MAX_TAIL: u64 = 128 << 10;

pub(super) struct Directory {
    pub entries: Vec<Entry>,
    pub has_trailing_bytes: bool,
}

/// What the end records say of the directory.
struct End {
    /// Where they really start, which is where the directory ends.
    position: u64,
    disk: u64,
    count: u64,
    size: u64,
    offset: u64,
    has_trailing_bytes: bool,
}

fn split() -> Error {
    let message = "the input is a part of a split zip archive, which cannot be read as RDF";
    fault(Code::WrongFormat, message)
}

pub(super) fn has_end(reader: &mut (impl Read + Seek)) -> Result<bool> {
    Ok(End::find(reader)?.is_some())
}

impl Directory {
    pub fn read(reader: &mut (impl Read + Seek)) -> Result<Self> {
        let first = read_at(reader, 0, 4)?;
        let end = match End::find(reader)? {
            Some(end) if end.disk == 0 => end,
            None if first != SPLIT => {
                let message =
                    "the zip archive is cut short or damaged: it does not end in a directory";
                return Err(fault(Code::Truncated, message));
            }
            _ => return Err(split()),
        };
        let prepended = end.prepended(reader)?;
        if prepended > 0 && (first == LOCAL_HEADER || first == SPLIT) {
            // It is the directory of a zip within this one, or of one that was joined to it.
            let message = "the zip archive is cut short, or is several that were joined: \
                           the directory at its end is not its own";
            return Err(fault(Code::Truncated, message));
        }
        let mut position = end.offset + prepended;
        reader.seek(SeekFrom::Start(position)).map_err(unreadable)?;
        let mut entries = Vec::new();
        while position < end.position {
            let mut entry = Entry::read(reader)?;
            position += entry.length;
            entry.offset = entry.offset.saturating_add(prepended);
            entries.push(entry);
        }
        if position > end.position || (entries.len() as u64) < end.count {
            return Err(damaged("zip", "its directory lacks some of its entries"));
        }
        Ok(Self {
            entries,
            has_trailing_bytes: end.has_trailing_bytes,
        })
    }
}

impl End {
    fn find(reader: &mut (impl Read + Seek)) -> Result<Option<Self>> {
        let length = reader.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let start = length.saturating_sub(MAX_TAIL);
        let tail = read_at(reader, start, length - start)?;
        // A comment may hold the signature too, so each is tried.
        for at in memchr::memmem::rfind_iter(&tail, END) {
            let Some((record, rest)) = tail[at..].split_at_checked(END_SIZE) else {
                continue;
            };
            let Some(trailing) = rest.get(number(&record[20..22]) as usize..) else {
                continue;
            };
            let mut end = Self {
                position: start + at as u64,
                disk: number(&record[4..6]),
                count: number(&record[10..12]),
                size: number(&record[12..16]),
                offset: number(&record[16..20]),
                has_trailing_bytes: false,
            };
            end.widen(reader)?;
            if end.offset.saturating_add(end.size) <= end.position {
                end.has_trailing_bytes = trailing.iter().any(|&byte| byte != 0);
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// Takes the values of the zip64 record, if there is one.
    fn widen(&mut self, reader: &mut (impl Read + Seek)) -> Result {
        let both = ZIP64_END_SIZE + ZIP64_LOCATOR_SIZE;
        let Some(usual) = self.position.checked_sub(both) else {
            return Ok(());
        };
        let locator = read_at(reader, usual + ZIP64_END_SIZE, ZIP64_LOCATOR_SIZE)?;
        if !locator.starts_with(ZIP64_LOCATOR) {
            return Ok(());
        }
        // The locator is wrong where bytes were put before the archive.
        for position in [usual, number(&locator[8..16]).min(usual)] {
            let record = read_at(reader, position, ZIP64_END_SIZE)?;
            if record.starts_with(ZIP64_END) {
                self.position = position;
                self.disk = number(&record[16..20]);
                self.count = number(&record[32..40]);
                self.size = number(&record[40..48]);
                self.offset = number(&record[48..56]);
                break;
            }
        }
        Ok(())
    }

    /// How many bytes come before the archive that its offsets do not count, such as a program
    /// that unpacks it.
    fn prepended(&self, reader: &mut (impl Read + Seek)) -> Result<u64> {
        let gap = self.position - self.size - self.offset;
        // If the directory is where it should be, it is its size that is wrong.
        if gap > 0 && read_at(reader, self.offset, 4)? == CENTRAL_HEADER {
            return Ok(0);
        }
        Ok(gap)
    }
}
