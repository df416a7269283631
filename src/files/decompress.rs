//! The layer that decompresses, one stream after another.

use super::codec::{Codec, Decoder};
use super::layer::{Filter, Stack, cut_short, damaged, trailing_bytes};
use crate::error::Result;
use crate::{Error, Position};

pub(super) struct Decompress {
    codec: Codec,
    is_nested: bool,
    state: State,
    /// Whether the decoder may have output that needs no more input.
    is_pending: bool,
}

enum State {
    Start,
    Within(Box<dyn Decoder>),
    Between,
    /// A fault waits here until the bytes before it are taken.
    End(Option<Error>),
}

impl Decompress {
    pub fn filter(codec: Codec, is_nested: bool) -> Box<dyn Filter> {
        Box::new(Self {
            codec,
            is_nested,
            state: State::Start,
            is_pending: false,
        })
    }

    fn start(&self) -> Result<State> {
        let decoder = self.codec.decoder(self.is_nested);
        Ok(State::Within(
            decoder.map_err(|error| Error::io(error, Position::START))?,
        ))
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
        while let zeros @ 1.. = below.peek(1)?.iter().take_while(|&&b| b == 0).count() {
            below.consume(zeros);
        }
        let next = below.peek(magic.len())?;
        if next.is_empty() {
            return Ok(State::End(None));
        }
        if next.starts_with(magic) || magic.starts_with(next) {
            return self.start();
        }
        trailing_bytes(self.codec.name(), below).map(|()| State::End(None))
    }
}

impl Filter for Decompress {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        loop {
            let decoder = match &mut self.state {
                State::Within(decoder) => decoder,
                State::End(fault) => return fault.clone().map_or(Ok(0), Err),
                State::Start => {
                    self.state = self.start()?;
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
            self.is_pending = step.produced > 0 && step.ended == Ok(false);
            match step.ended {
                Ok(true) => self.state = State::Between,
                Ok(false) if !is_stuck => {}
                ended => {
                    let cause = ended.err().unwrap_or_else(|| "it cannot be decoded".into());
                    self.state = State::End(Some(damaged(self.codec.name(), cause)));
                }
            }
            if step.produced > 0 {
                return Ok(step.produced);
            }
        }
    }
}
