//! A subcommand's output, compressed if its name asks for that.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use rdfpush::files::{Compression, Compressor, extension};

use crate::destination::Destination;

/// Refuses a name that promises what cannot be written.
pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    const OTHERS: &[&str] = &[
        "7z", "br", "bzip2", "gzip", "lz", "lz4", "lzma", "tar", "tbz2", "tgz", "txz", "zip",
    ];
    PathBufValueParser::new().try_map(|path| match OTHERS.contains(&&*extension(&path)) {
        true => {
            Err("the output is one document, which may be compressed as .gz, .bz2, .xz or .zst")
        }
        false => Ok(path),
    })
}

pub enum Output {
    Plain(Destination),
    Compressed(Box<Compressor<Destination>>),
}

impl Output {
    /// Opens `path`, or standard output.
    pub fn open(path: Option<&Path>, jobs: usize) -> io::Result<Self> {
        let destination = Destination::open(path)?;
        Ok(match path.and_then(Compression::from_path) {
            Some(compression) => {
                Self::Compressed(Compressor::new(destination, compression).jobs(jobs).into())
            }
            None => Self::Plain(destination),
        })
    }

    pub fn destination(&self) -> &Destination {
        match self {
            Self::Plain(destination) => destination,
            Self::Compressed(compressor) => compressor.output(),
        }
    }

    pub fn commit(self) -> io::Result<()> {
        match self {
            Self::Plain(destination) => destination.commit(),
            Self::Compressed(compressor) => compressor.finish()?.commit(),
        }
    }

    fn stream(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(destination) => destination,
            Self::Compressed(compressor) => compressor,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream().flush()
    }
}
