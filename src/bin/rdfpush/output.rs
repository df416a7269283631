//! A subcommand's output, compressed if its name asks for that.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rdfpush::files::{Compression, Compressor};

use crate::destination::Destination;

pub enum Output {
    Plain(Destination),
    Compressed(Box<Compressor<Destination>>),
}

impl Output {
    /// Opens `path`, or standard output. `inputs` are read while it is written.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf], jobs: usize) -> io::Result<Self> {
        let destination = Destination::open(path, inputs)?;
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
