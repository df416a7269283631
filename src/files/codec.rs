//! The compression formats, behind one interface.
//!
//! The crates' own `Read` adapters drop what a failing call had decoded, and may wait for input
//! while they still hold output. So their low-level decoders are used.

use std::io;

use liblzma::stream as xz;
use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

use super::window::{MAX_ZSTD_WINDOW_LOG, SMALL_WINDOW};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    /// These two are found only in a zip.
    Deflate,
    Deflate64,
}

/// An xz decoder takes a little memory beside its window.
const XZ_OVERHEAD: u64 = 1 << 20;

impl Codec {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Deflate | Self::Deflate64 => "zip",
        }
    }

    /// A decoder for one stream.
    pub fn decoder(self) -> io::Result<Box<dyn Decoder>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::Decompress::new_gzip(15)),
            Self::Bzip2 => Box::new(bzip2::Decompress::new(false)),
            Self::Deflate => Box::new(flate2::Decompress::new(false)),
            Self::Deflate64 => Box::new(deflate64::InflaterManaged::new()),
            Self::Xz => Box::new(xz::Stream::new_stream_decoder(
                SMALL_WINDOW + XZ_OVERHEAD,
                0,
            )?),
            Self::Zstd => {
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                decoder.set_parameter(DParameter::WindowLogMax(MAX_ZSTD_WINDOW_LOG))?;
                Box::new(decoder)
            }
        })
    }
}

/// What one call of a [`Decoder`] did.
pub(super) struct Step {
    pub consumed: usize,
    pub produced: usize,
    pub status: Status,
}

pub(super) enum Status {
    Continues,
    Ended,
    /// The next step will take about this much memory.
    NeedsWindow(u64),
    OutOfMemory,
    Damaged(String),
}

pub(super) trait Decoder: Send {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step;
}

/// These decoders have the same methods, but no trait in common.
macro_rules! counting_decoder {
    ($decoder:ty, $end:path, $method:ident $(, $mode:expr)?) => {
        impl Decoder for $decoder {
            fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
                let before = (self.total_in(), self.total_out());
                let status = self.$method(input, output $(, $mode)?);
                Step {
                    consumed: (self.total_in() - before.0) as usize,
                    produced: (self.total_out() - before.1) as usize,
                    status: match status {
                        Ok($end) => Status::Ended,
                        Ok(_) => Status::Continues,
                        Err(error) => Status::Damaged(error.to_string()),
                    },
                }
            }
        }
    };
}

counting_decoder!(
    flate2::Decompress,
    flate2::Status::StreamEnd,
    decompress,
    flate2::FlushDecompress::None
);
counting_decoder!(bzip2::Decompress, bzip2::Status::StreamEnd, decompress);

impl Decoder for xz::Stream {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let before = (self.total_in(), self.total_out());
        let status = match self.process(input, output, xz::Action::Run) {
            Ok(xz::Status::StreamEnd) => Status::Ended,
            Ok(_) => Status::Continues,
            Err(xz::Error::MemLimit) => {
                // It does not tell what it needs, but refuses any limit that is too low.
                let mut windows = (2..=64).map(|times| times * SMALL_WINDOW);
                match windows.find(|window| self.set_memlimit(window + XZ_OVERHEAD).is_ok()) {
                    Some(window) => Status::NeedsWindow(window),
                    None => Status::OutOfMemory,
                }
            }
            Err(xz::Error::Mem) => Status::OutOfMemory,
            Err(error) => Status::Damaged(error.to_string()),
        };
        Step {
            consumed: (self.total_in() - before.0) as usize,
            produced: (self.total_out() - before.1) as usize,
            status,
        }
    }
}

impl Decoder for deflate64::InflaterManaged {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let result = self.inflate(input, output);
        Step {
            consumed: result.bytes_consumed,
            produced: result.bytes_written,
            status: if result.data_error {
                Status::Damaged("invalid deflate64 data".into())
            } else if self.finished() {
                Status::Ended
            } else {
                Status::Continues
            },
        }
    }
}

impl Decoder for zstd::stream::raw::Decoder<'static> {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(output));
        // A call that fails does not tell what it wrote. So one call decodes a block and has no
        // room to write, and another writes it and has no input to fail on.
        let mut wanted = self.run(&mut input, &mut OutBuffer::around(&mut [0; 0][..]));
        if matches!(wanted, Ok(1..)) {
            wanted = self.run(&mut InBuffer::around(&[]), &mut output);
        }
        Step {
            consumed: input.pos(),
            produced: output.pos(),
            status: match wanted {
                Ok(0) => Status::Ended,
                Ok(_) => Status::Continues,
                Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Status::OutOfMemory,
                Err(error) => Status::Damaged(error.to_string()),
            },
        }
    }
}
