//! Compressed output. It is made in blocks that do not depend on one another, so the bytes are the
//! same however the writes fall, and however many threads make them.

use std::io::{self, Write};
use std::path::Path;
use std::{fmt, mem};

use flate2::{Compress, FlushCompress};
use liblzma::stream::{Check, Filters, LzmaOptions, Stream};

use super::pool::Pool;

/// A way to compress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// One gzip member.
    Gzip,
    /// bzip2 streams, one after another.
    Bzip2,
    /// xz streams, one after another.
    Xz,
    /// zstd frames, one after another.
    Zstd,
}

/// No name and no time, so that every run gives the same.
const GZIP_HEADER: &[u8] = b"\x1F\x8B\x08\0\0\0\0\0\0\xFF";
/// A last deflate block, with nothing in it.
const DEFLATE_END: &[u8] = b"\x03\0";

impl Compression {
    /// The one that a file's last extension asks for, in any case.
    ///
    /// ```
    /// use rdfpush::files::Compression;
    /// assert_eq!(Compression::from_path("books.nt.gz"), Some(Compression::Gzip));
    /// ```
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match &*path.as_ref().extension()?.to_str()?.to_ascii_lowercase() {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    fn block_size(self) -> usize {
        match self {
            Self::Gzip => 1 << 20,
            // Just under one block of its own.
            Self::Bzip2 => 880_000,
            Self::Xz | Self::Zstd => 4 << 20,
        }
    }

    fn compress(self, block: &[u8]) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Gzip => {
                bytes.reserve(block.len() + block.len() / 4 + 64);
                let mut deflate = Compress::new(flate2::Compression::default(), false);
                deflate.compress_vec(block, &mut bytes, FlushCompress::Sync)?;
                if deflate.total_in() < block.len() as u64 || bytes.len() == bytes.capacity() {
                    return Err(io::Error::other("deflate has outgrown its bound"));
                }
            }
            Self::Bzip2 => {
                let mut encoder =
                    bzip2::write::BzEncoder::new(&mut bytes, bzip2::Compression::best());
                encoder.write_all(block)?;
                encoder.finish()?;
            }
            Self::Xz => {
                let mut options = LzmaOptions::new_preset(6)?;
                options.dict_size(self.block_size() as u32);
                let stream =
                    Stream::new_stream_encoder(Filters::new().lzma2(&options), Check::Crc64)?;
                let mut encoder = liblzma::write::XzEncoder::new_stream(&mut bytes, stream);
                encoder.write_all(block)?;
                encoder.finish()?;
            }
            Self::Zstd => {
                let mut encoder = zstd::bulk::Compressor::new(zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                bytes = encoder.compress(block)?;
            }
        }
        Ok(bytes)
    }
}

/// Compresses what is written to it. The result is whole only after [`finish`](Self::finish), and
/// `flush` passes on nothing but whole blocks.
///
/// ```
/// use std::io::{Cursor, Write};
/// use rdfpush::files::{Compression, Compressor, Files};
/// use rdfpush::{Parser, oxrdf::QuadRef};
///
/// let mut compressor = Compressor::new(Vec::new(), Compression::Zstd);
/// compressor.write_all(b"<urn:kettle> <urn:colour> \"blue\" .\n")?;
/// let bytes = Cursor::new(compressor.finish()?);
///
/// let mut count = 0;
/// let mut files = Files::builder(Parser::builder(None)).reader("kettle.nt.zst", bytes).build();
/// files.read(&mut |_: QuadRef<'_>| count += 1)?;
/// assert_eq!(count, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Compressor<W> {
    output: W,
    compression: Compression,
    block: Vec<u8>,
    /// The length and the checksum of the blocks so far, for gzip's trailer.
    length: u64,
    crc: crc32fast::Hasher,
    pool: Pool<io::Result<Vec<u8>>>,
    jobs: usize,
}

impl<W: Write> Compressor<W> {
    /// Nothing is written yet.
    pub fn new(output: W, compression: Compression) -> Self {
        Self {
            output,
            compression,
            block: Vec::new(),
            length: 0,
            crc: crc32fast::Hasher::new(),
            pool: Pool::new(1),
            jobs: 1,
        }
    }

    /// Compresses on this many threads, with the same result. The default is 1, which starts none.
    /// Once a block has been written, this does nothing.
    #[must_use]
    pub fn jobs(mut self, jobs: usize) -> Self {
        if self.length == 0 {
            self.pool = Pool::new(jobs);
            self.jobs = jobs.max(1);
        }
        self
    }

    /// The output.
    pub fn output(&self) -> &W {
        &self.output
    }

    fn end_block(&mut self) -> io::Result<()> {
        let block = mem::take(&mut self.block);
        if self.compression == Compression::Gzip {
            if self.length == 0 {
                self.output.write_all(GZIP_HEADER)?;
            }
            self.crc.update(&block);
        }
        self.length += block.len() as u64;
        let compression = self.compression;
        self.pool.push(move || compression.compress(&block));
        self.pass_on(if self.jobs > 1 { self.jobs } else { 0 })
    }

    /// Writes the oldest blocks, until only `left` are under way.
    fn pass_on(&mut self, left: usize) -> io::Result<()> {
        while self.pool.len() > left
            && let Some(bytes) = self.pool.pop()
        {
            self.output.write_all(&bytes?)?;
        }
        Ok(())
    }

    /// Writes what is left, and gives the output back.
    ///
    /// # Errors
    ///
    /// The output's.
    pub fn finish(mut self) -> io::Result<W> {
        if !self.block.is_empty() || self.length == 0 {
            self.end_block()?;
        }
        self.pass_on(0)?;
        if self.compression == Compression::Gzip {
            let [crc, length] = [self.crc.finalize(), self.length as u32].map(u32::to_le_bytes);
            self.output
                .write_all(&[DEFLATE_END, &crc, &length].concat())?;
        }
        self.output.flush().map(|()| self.output)
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let size = self.compression.block_size();
        if self.block.len() == size {
            self.end_block()?;
        }
        let length = bytes.len().min(size - self.block.len());
        self.block.reserve_exact(size - self.block.len());
        self.block.extend_from_slice(&bytes[..length]);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl<W> fmt::Debug for Compressor<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor")
            .field("compression", &self.compression)
            .finish_non_exhaustive()
    }
}
