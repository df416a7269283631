//! The layer that decompresses, one stream after another.

use super::codec::{Codec, Decoder, Status};
use super::layer::{Filter, Stack, cut_short, damaged, fault, trailing_bytes};
use super::window::{Window, ZSTD_HEADER, zstd_window};
use crate::common::error::Result;
use crate::{Code, Error, Position};

pub(super) struct Decompress {
    codec: Codec,
    state: State,
    /// Whether the decoder may have output that needs no more input.
    is_pending: bool,
}

enum State {
    Start,
    Within(Box<dyn Decoder>, Window),
    Between,
    /// A fault waits here until the bytes before it are taken.
    End(Option<Error>),
}

impl Decompress {
    pub fn filter(codec: Codec) -> Box<dyn Filter> {
        Box::new(Self {
            codec,
            state: State::Start,
            is_pending: false,
        })
    }

    fn start(&self, below: &mut Stack<'_>) -> Result<State> {
        let mut window = below.notes.windows.open();
        if self.codec == Codec::Zstd {
            // A fault below is met again, after the bytes before it.
            let _ = below.peek(ZSTD_HEADER);
            window.grow_to(zstd_window(below.buffer())?)?;
        }
        let decoder = self.codec.decoder();
        let decoder = decoder.map_err(|error| Error::io(error, Position::START))?;
        Ok(State::Within(decoder, window))
    }

    /// What follows a whole stream.
    fn next_stream(&self, below: &mut Stack<'_>) -> Result<State> {
        let magic: &[u8] = match self.codec {
            Codec::Deflate | Codec::Deflate64 => return Ok(State::End(None)),
            Codec::Gzip => b"\x1F\x8B",
            Codec::Bzip2 => b"BZh",
            Codec::Xz | Codec::Zstd => b"",
        };
        // Zeros may pad an archive after a stream.
        below.skip_zeros()?;
        let next = below.peek(magic.len())?;
        if next.is_empty() {
            return Ok(State::End(None));
        }
        if next.starts_with(magic) || magic.starts_with(next) {
            return self.start(below);
        }
        trailing_bytes(self.codec.name(), below).map(|()| State::End(None))
    }
}

impl Filter for Decompress {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        loop {
            let (decoder, window) = match &mut self.state {
                State::Within(decoder, window) => (decoder, window),
                State::End(Some(fault)) => return Err(fault.clone()),
                State::End(None) => return Ok(0),
                State::Start => {
                    self.state = self.start(below)?;
                    continue;
                }
                State::Between => {
                    self.state = self.next_stream(below)?;
                    continue;
                }
            };
            if !self.is_pending && below.peek(1)?.is_empty() {
                return Err(cut_short(self.codec.name()));
            }
            let step = decoder.step(below.buffer(), output);
            let is_stuck = !below.buffer().is_empty() && step.consumed == 0 && step.produced == 0;
            below.consume(step.consumed);
            self.is_pending = step.produced > 0 && matches!(step.status, Status::Continues);
            let name = self.codec.name();
            let failure = match step.status {
                Status::Continues if is_stuck => Some(damaged(name, "it cannot be decoded")),
                Status::Continues => None,
                Status::Ended => {
                    self.state = State::Between;
                    None
                }
                Status::NeedsWindow(size) => window.grow_to(size).err(),
                Status::OutOfMemory => {
                    let message = format!("there is not enough memory for the {name} window");
                    Some(fault(Code::LimitExceeded, message))
                }
                Status::Damaged(cause) => Some(damaged(name, cause)),
            };
            if failure.is_some() {
                self.state = State::End(failure);
            }
            if step.produced > 0 {
                return Ok(step.produced);
            }
        }
    }
}
