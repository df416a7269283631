//! What a zip's directory says of one member.

use std::io::Read;

use super::record::{CENTRAL_HEADER, number, read};
use crate::common::error::Result;
use crate::files::layer::damaged;

/// The upper half of code page 437, in which names were written before UTF-8.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

const ZIP64_FIELD: u64 = 0x0001;
const UNICODE_PATH_FIELD: u64 = 0x7075;

pub(super) struct Entry {
    pub path: String,
    pub is_link: bool,
    pub is_encrypted: bool,
    pub method: u64,
    pub crc: u32,
    pub size: u64,
    pub stored_size: u64,
    /// Where its local header is.
    pub offset: u64,
    /// The bytes that it takes in the directory.
    pub length: u64,
}

impl Entry {
    pub fn read(reader: &mut impl Read) -> Result<Self> {
        let header = read(reader, 46)?;
        if !header.starts_with(CENTRAL_HEADER) {
            return Err(damaged(
                "zip",
                "its directory holds something that is no entry",
            ));
        }
        let name = read(reader, number(&header[28..30]))?;
        let extra = read(reader, number(&header[30..32]))?;
        let comment = read(reader, number(&header[32..34]))?;
        let is_from_unix = matches!(header[5], 3 | 19);
        let mut entry = Self {
            path: path(&name, &extra).replace('\\', "/"),
            is_link: is_from_unix && number(&header[40..42]) & 0o170_000 == 0o120_000,
            is_encrypted: header[8] & 1 == 1,
            method: number(&header[10..12]),
            crc: number(&header[16..20]) as u32,
            stored_size: number(&header[20..24]),
            size: number(&header[24..28]),
            offset: number(&header[42..46]),
            length: (header.len() + name.len() + extra.len() + comment.len()) as u64,
        };
        let zip64 = extra_field(&extra, ZIP64_FIELD).unwrap_or_default();
        let mut wide_values = zip64.chunks_exact(8);
        for value in [&mut entry.size, &mut entry.stored_size, &mut entry.offset] {
            if *value == u64::from(u32::MAX)
                && let Some(wide) = wide_values.next()
            {
                *value = number(wide);
            }
        }
        Ok(entry)
    }
}

fn extra_field(mut extra: &[u8], id: u64) -> Option<&[u8]> {
    loop {
        let (head, rest) = extra.split_at_checked(4)?;
        let (data, rest) = rest.split_at_checked(number(&head[2..]) as usize)?;
        if number(&head[..2]) == id {
            return Some(data);
        }
        extra = rest;
    }
}

fn path(name: &[u8], extra: &[u8]) -> String {
    // The checksum shows that the member has not been renamed since the field was written.
    if let Some(field) = extra_field(extra, UNICODE_PATH_FIELD)
        && field.get(1..5) == Some(&crc32fast::hash(name).to_le_bytes())
    {
        return String::from_utf8_lossy(&field[5..]).into();
    }
    // Many writers use UTF-8 without the flag that says so.
    if let Ok(name) = str::from_utf8(name) {
        return name.into();
    }
    let decode = |&byte: &u8| match byte.checked_sub(0x80) {
        Some(index) => CP437.chars().nth(index.into()).unwrap_or('\u{FFFD}'),
        None => char::from(byte),
    };
    name.iter().map(decode).collect()
}
