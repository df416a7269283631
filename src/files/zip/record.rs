//! The fixed parts of a zip's records, as its APPNOTE lays them out.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use crate::common::error::Result;
use crate::files::layer::cut_short;
use crate::{Error, Position};

pub(super) const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
pub(super) const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";

pub(super) fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        // The second is a seek to where no file reaches.
        ErrorKind::UnexpectedEof | ErrorKind::InvalidInput => cut_short("zip"),
        _ => Error::io(error, Position::START),
    }
}

/// The little-endian number in up to eight bytes.
pub(super) fn number(field: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..field.len()].copy_from_slice(field);
    u64::from_le_bytes(bytes)
}

pub(super) fn read(reader: &mut impl Read, length: u64) -> Result<Vec<u8>> {
    let mut bytes = vec![0; length as usize];
    reader.read_exact(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

pub(super) fn read_at(reader: &mut (impl Read + Seek), at: u64, length: u64) -> Result<Vec<u8>> {
    reader.seek(SeekFrom::Start(at)).map_err(unreadable)?;
    read(reader, length)
}
