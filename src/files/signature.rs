//! What bytes are, by how they start. Each verdict depends on the bytes alone, and text is known
//! for text early, so that a pipe that trickles is not kept waiting.

use super::codec::Codec;
use super::tar;

#[derive(Clone, Copy)]
pub(super) enum Content {
    Text,
    Compressed(Codec),
    Tar,
    Zip,
    Empty,
    /// As many zeros as make an empty tar, or nothing but zeros.
    Zeros,
    /// With a name for it.
    Binary(&'static str),
}

const MAGIC: &[(&[u8], Content)] = &[
    (b"\x1F\x8B", Content::Compressed(Codec::Gzip)),
    (b"\xFD7zXZ\0", Content::Compressed(Codec::Xz)),
    (b"\x28\xB5\x2F\xFD", Content::Compressed(Codec::Zstd)),
    (b"PK\x03\x04", Content::Zip),
    (b"PK\x05\x06", Content::Zip),
    // A zip that was to be split, which may have needed only one part.
    (b"PK\x07\x08", Content::Zip),
    (b"PK00PK\x03\x04", Content::Zip),
    (b"070701", Content::Binary("a cpio archive")),
    (b"070702", Content::Binary("a cpio archive")),
    (b"070707", Content::Binary("a cpio archive")),
    (b"\xC7\x71", Content::Binary("a cpio archive")),
    (b"!<arch>\n", Content::Binary("an ar archive")),
    (b"7z\xBC\xAF\x27\x1C", Content::Binary("a 7z archive")),
    (b"Rar!\x1A\x07", Content::Binary("a RAR archive")),
    (b"\x04\x22\x4D\x18", Content::Binary("LZ4 data")),
    (b"LZIP\x01", Content::Binary("lzip data")),
    (b"\x5D\0\0", Content::Binary("LZMA data")),
    (b"\x1F\x9D", Content::Binary("the output of Unix compress")),
    (b"\xFF\x06\0\0sNaPpY", Content::Binary("Snappy data")),
    (b"$HDT", Content::Binary("an HDT file")),
    (b"BRDF\0", Content::Binary("RDF4J's binary RDF")),
    (b"PAR1\x15", Content::Binary("a Parquet file")),
    (b"ARROW1\0", Content::Binary("an Arrow file")),
    (b"Obj\x01", Content::Binary("an Avro file")),
    (b"SQLite format 3\0", Content::Binary("an SQLite database")),
    (b"\x89HDF", Content::Binary("an HDF5 file")),
    (b"%PDF-", Content::Binary("a PDF document")),
    (
        b"\xD0\xCF\x11\xE0",
        Content::Binary("a Microsoft Office document"),
    ),
    (b"\xFF\xD8\xFF", Content::Binary("a JPEG image")),
    (b"\x89PNG", Content::Binary("a PNG image")),
    (b"GIF87a", Content::Binary("a GIF image")),
    (b"GIF89a", Content::Binary("a GIF image")),
    (b"II*\0", Content::Binary("a TIFF image")),
    (b"MM\0*", Content::Binary("a TIFF image")),
    (b"\x7FELF", Content::Binary("a program")),
    (b"\0asm", Content::Binary("a program")),
];

/// The bytes for a name in a tar's header.
const NAME: usize = 100;

/// The magic numbers of a block of bzip2, and of the end of its stream.
const BZIP2_BLOCKS: [&[u8]; 2] = [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"];

/// Whether `bytes` agree with one of those as far as they go, or, if damaged, with half of one.
fn starts_bzip2_block(bytes: &[u8]) -> bool {
    BZIP2_BLOCKS.iter().any(|magic| {
        magic.starts_with(bytes)
            || bytes.starts_with(&magic[..3])
            || bytes.get(3..6) == Some(&magic[3..])
    })
}

/// `None` asks for more bytes, unless `head` `is_all` there are.
pub(super) fn content(head: &[u8], is_all: bool) -> Option<Content> {
    let known = MAGIC.iter().find(|(magic, _)| head.starts_with(magic));
    // A tar starts with a name, which may itself start like any of the magic that is text.
    let is_nul = |&byte: &u8| byte == 0;
    let name = head
        .iter()
        .take(NAME)
        .find(|b| b"\0\n<\"\x1A\x1F\x7F".contains(b) || **b >= 0xFD);
    let may_be_tar = name.is_none_or(is_nul) && !head.first().is_some_and(is_nul);
    match (head, known) {
        // A skippable frame, which is how pzstd starts.
        ([0x50..=0x5F, 0x2A, 0x4D, 0x18, ..], _) => return Some(Content::Compressed(Codec::Zstd)),
        ([], _) => return is_all.then_some(Content::Empty),
        // Text may start with `BZh`, so the magic number of the first block has to follow.
        ([b'B', b'Z', b'h', ..], _) if !is_all && head.len() < 10 => return None,
        ([b'B', b'Z', b'h', _, rest @ ..], _) if starts_bzip2_block(rest) => {
            return Some(Content::Compressed(Codec::Bzip2));
        }
        (_, Some((magic, content))) if !may_be_tar || !magic.iter().all(u8::is_ascii_graphic) => {
            return Some(*content);
        }
        ([0, ..], _) if head.iter().take(2 * tar::BLOCK).all(is_nul) => {
            let is_certain = is_all || head.len() >= 2 * tar::BLOCK;
            return is_certain.then_some(Content::Zeros);
        }
        // UTF-16 or UTF-32, with no byte-order mark.
        ([_, 0, 1..=255, 0, ..] | [b'<' | b'@' | b'#' | b'{' | b'[', 0, 0, 0, ..], _) => {
            return Some(Content::Text);
        }
        _ => {}
    }
    let is_begun = |(magic, _): &(&[u8], _)| magic.starts_with(head);
    if !is_all && (may_be_tar && head.len() < tar::BLOCK || MAGIC.iter().any(is_begun)) {
        return None;
    }
    Some(match known {
        _ if may_be_tar && (tar::has_magic(head) || tar::is_header(head)) => Content::Tar,
        Some(known) => known.1,
        None if may_be_tar && name.is_some() => Content::Binary("binary data"),
        None => Content::Text,
    })
}
