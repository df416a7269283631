//! The compression formats, behind one interface.
//!
//! The crates' own `Read` adapters drop what a failing call had decoded, and may wait for input
//! while they still hold output. So their low-level decoders are used.

use std::io;

use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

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

/// The window that a stream within another may ask for, as a power of two. Each layer has its own.
const NESTED_WINDOW: u32 = 27;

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
    pub fn decoder(self, is_nested: bool) -> io::Result<Box<dyn Decoder>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::Decompress::new_gzip(15)),
            Self::Bzip2 => Box::new(bzip2::Decompress::new(false)),
            Self::Deflate => Box::new(flate2::Decompress::new(false)),
            Self::Deflate64 => Box::new(deflate64::InflaterManaged::new()),
            Self::Xz => {
                let memory = if is_nested {
                    1 << NESTED_WINDOW
                } else {
                    u64::MAX
                };
                Box::new(liblzma::stream::Stream::new_stream_decoder(memory, 0)?)
            }
            Self::Zstd => {
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                // Large dumps are often made with `zstd --long=31`.
                let largest = if usize::BITS < 64 { 30 } else { 31 };
                let largest = if is_nested { NESTED_WINDOW } else { largest };
                decoder.set_parameter(DParameter::WindowLogMax(largest))?;
                Box::new(decoder)
            }
        })
    }
}

/// What one call of a [`Decoder`] did.
pub(super) struct Step {
    pub consumed: usize,
    pub produced: usize,
    /// Whether the stream is over, or what is wrong with it.
    pub ended: Result<bool, String>,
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
                    ended: status.map(|status| status == $end).map_err(|error| error.to_string()),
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
counting_decoder!(
    liblzma::stream::Stream,
    liblzma::stream::Status::StreamEnd,
    process,
    liblzma::stream::Action::Run
);

impl Decoder for deflate64::InflaterManaged {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let result = self.inflate(input, output);
        Step {
            consumed: result.bytes_consumed,
            produced: result.bytes_written,
            ended: match result.data_error {
                true => Err("invalid deflate64 data".into()),
                false => Ok(self.finished()),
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
            ended: wanted
                .map(|wanted| wanted == 0)
                .map_err(|error| error.to_string()),
        }
    }
}
