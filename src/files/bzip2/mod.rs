//! The layer that decompresses bzip2 a block at a time, on any number of threads.
//!
//! Like `jobs/`, it guesses and then proves. A block is taken to end at the next magic number, which may be
//! one by chance. If the decoder then wants more, the search goes on from there.

mod block;

use std::collections::VecDeque;

pub(super) use self::block::block_starts;
use self::block::{BLOCK, Block, MAGIC_BITS, Outcome, STREAM_END, bits, find_magic};
use super::layer::{Filter, Stack, cut_short, damaged, trailing_bytes};
use super::pool::Pool;
use crate::Error;
use crate::common::error::Result;

/// No block is longer, in bits.
const MAX_BLOCK: u64 = 8 * (3 << 20);

/// Each magic number within a block costs one more try at it.
const MAX_TRIES: u8 = 32;

pub(super) struct Bzip2 {
    /// The input from the oldest block that is not proved on. It starts at the bit `base`.
    input: Vec<u8>,
    base: u64,
    /// How the input has ended, if it has.
    end: Option<Result>,
    search: Search,
    level: u8,
    pieces: VecDeque<Piece>,
    pool: Pool<(Block, Outcome)>,
    jobs: usize,
    current: Option<CurrentBlock>,
    /// The checksum of the stream's blocks so far, if it has been read from its start.
    crc: Option<u32>,
}

/// The block whose output is being read.
struct CurrentBlock {
    start: u64,
    block: Block,
    outcome: Outcome,
    /// How many bytes of that output have been read.
    given: usize,
}

/// What is looked for next, and at which bit.
#[derive(Clone, Copy)]
enum Search {
    Header(u64),
    Magic(u64),
    BlockEnd { start: u64, from: u64, tries: u8 },
    Nothing,
}

enum Piece {
    /// `end` is `None` if no magic number follows.
    Block {
        start: u64,
        end: Option<u64>,
        level: u8,
        tries: u8,
    },
    StreamEnd(u32),
    TrailingBytes,
    End(Result),
}

impl Bzip2 {
    pub fn filter(jobs: usize) -> Box<dyn Filter> {
        Box::new(Self::new(jobs))
    }

    pub fn new(jobs: usize) -> Self {
        Self {
            input: Vec::new(),
            base: 0,
            end: None,
            search: Search::Header(0),
            level: b'9',
            pieces: VecDeque::new(),
            pool: Pool::new(jobs),
            jobs,
            current: None,
            crc: Some(0),
        }
    }

    /// For input from the byte that has this bit, at which a block starts.
    pub fn at_block(bit: u64) -> Self {
        Self {
            base: bit / 8 * 8,
            search: Search::Magic(bit),
            crc: None,
            ..Self::new(1)
        }
    }

    /// The bit at which the block starts that gave the latest bytes.
    pub fn block_start(&self) -> u64 {
        self.current.as_ref().map_or(0, |current| current.start)
    }

    /// Passes over the rest of that block, to come to its checksum.
    pub fn prove_block(&mut self) -> Result {
        let Some(mut current) = self.current.take() else {
            return Ok(());
        };
        loop {
            match current.outcome {
                Outcome::Whole => return Ok(()),
                Outcome::Paused => current.outcome = current.block.decode(),
                Outcome::Unfinished => return Err(self.cut()),
                Outcome::Damaged(cause) => return Err(damaged("bzip2", cause)),
            }
        }
    }

    fn bits(&self, start: u64, count: u64) -> Option<u64> {
        bits(&self.input, start - self.base, count)
    }

    /// The fault of input that ends too soon.
    fn cut(&self) -> Error {
        self.end
            .clone()
            .and_then(Result::err)
            .unwrap_or_else(|| cut_short("bzip2"))
    }

    fn stop(&mut self, piece: Piece) -> Search {
        self.pieces.push_back(piece);
        Search::Nothing
    }

    /// Takes one step of the search, unless that needs more input.
    fn advance(&mut self) -> Option<Search> {
        let (has_ended, total) = (self.end.is_some(), self.base + 8 * self.input.len() as u64);
        Some(match self.search {
            Search::Header(at) => match self.input[((at - self.base) / 8) as usize..] {
                // Zeros may pad an archive after a stream.
                [0, ..] => Search::Header(at + 8),
                [b'B', b'Z', b'h', level @ b'1'..=b'9', ..] => {
                    self.level = level;
                    Search::Magic(at + 32)
                }
                [b'B', b'Z', b'h', _, ..] => {
                    self.stop(Piece::End(Err(damaged("bzip2", "it has no block size"))))
                }
                [] => self.stop(Piece::End(self.end.clone()?)),
                [b'B'] | [b'B', b'Z'] | [b'B', b'Z', b'h'] => {
                    if !has_ended {
                        return None;
                    }
                    self.stop(Piece::End(Err(self.cut())))
                }
                _ => self.stop(Piece::TrailingBytes),
            },
            Search::Magic(at) => {
                match (self.bits(at, MAGIC_BITS), self.bits(at + MAGIC_BITS, 32)) {
                    (Some(BLOCK), _) => Search::BlockEnd {
                        start: at,
                        from: at + MAGIC_BITS,
                        tries: 0,
                    },
                    (Some(STREAM_END), Some(crc)) => {
                        self.pieces.push_back(Piece::StreamEnd(crc as u32));
                        Search::Header((at + MAGIC_BITS + 32).next_multiple_of(8))
                    }
                    (None | Some(STREAM_END), _) => {
                        if !has_ended {
                            return None;
                        }
                        self.stop(Piece::End(Err(self.cut())))
                    }
                    _ => self.stop(Piece::End(Err(damaged(
                        "bzip2",
                        "no block starts where one should",
                    )))),
                }
            }
            Search::BlockEnd { start, from, tries } => {
                let most = total.min(start + MAX_BLOCK);
                let end = find_magic(&self.input, from - self.base).map(|end| end + self.base);
                let end = end.filter(|&end| end + MAGIC_BITS <= most);
                if end.is_none() && !has_ended && most == total {
                    let from = from.max(total.saturating_sub(MAGIC_BITS));
                    self.search = Search::BlockEnd { start, from, tries };
                    return None;
                }
                let (range, level) = (
                    (start - self.base, end.unwrap_or(most) - self.base),
                    self.level,
                );
                let mut block = Block::new(&self.input, range, level, end.is_some());
                self.pool.push(move || {
                    let outcome = block.decode();
                    (block, outcome)
                });
                self.pieces.push_back(Piece::Block {
                    start,
                    end,
                    level,
                    tries,
                });
                end.map_or(Search::Nothing, Search::Magic)
            }
            Search::Nothing => Search::Nothing,
        })
    }

    /// Starts on as many blocks as the threads can take. It waits only if it has nothing to give.
    fn look_ahead(&mut self, below: &mut Stack<'_>) {
        let window = if self.jobs > 1 { self.jobs + 2 } else { 1 };
        while self.pieces.len() < 2 * window
            && self.pool.len() < window
            && !matches!(self.search, Search::Nothing)
        {
            if let Some(search) = self.advance() {
                self.search = search;
                continue;
            }
            if !self.pieces.is_empty() && (self.jobs == 1 || below.would_wait()) {
                return;
            }
            self.drop_proved();
            match below.peek(1) {
                Ok([]) => self.end = Some(Ok(())),
                Ok(bytes) => self.input.extend_from_slice(bytes),
                Err(fault) => self.end = Some(Err(fault)),
            }
            below.consume(below.buffer().len());
        }
    }

    fn drop_proved(&mut self) {
        let oldest = self.pieces.iter().find_map(|piece| match piece {
            Piece::Block { start, .. } => Some(*start),
            _ => None,
        });
        let (Search::Header(at) | Search::Magic(at) | Search::BlockEnd { start: at, .. }) =
            self.search
        else {
            return;
        };
        let length = (oldest.unwrap_or(at) - self.base) / 8;
        if length as usize >= self.input.len() / 2 {
            self.input.drain(..length as usize);
            self.base += 8 * length;
        }
    }

    /// Takes the oldest piece. `false` is the end.
    fn settle(&mut self, below: &mut Stack<'_>) -> Result<bool> {
        match self.pieces.pop_front() {
            None => return Ok(false),
            Some(Piece::End(end)) => return end.map(|()| false),
            Some(Piece::TrailingBytes) => return trailing_bytes("bzip2", below).map(|()| false),
            Some(Piece::StreamEnd(crc)) if self.crc.replace(0).is_none_or(|own| own == crc) => {}
            Some(Piece::StreamEnd(_)) => {
                return Err(damaged("bzip2", "a stream has the wrong checksum"));
            }
            Some(Piece::Block {
                start,
                end,
                level,
                tries,
            }) => {
                let (block, outcome) = self.pool.pop().expect("each block has a task");
                match (&outcome, end) {
                    (Outcome::Unfinished, Some(end)) if !block.has_given() && tries < MAX_TRIES => {
                        for _ in 0..self.pool.len() {
                            self.pool.forget();
                        }
                        self.pieces.clear();
                        let (from, tries) = (end + 1, tries + 1);
                        self.search = Search::BlockEnd { start, from, tries };
                        self.level = level;
                    }
                    _ => {
                        let crc = self.bits(start + MAGIC_BITS, 32).unwrap_or(0);
                        self.crc = self.crc.map(|own| own.rotate_left(1) ^ crc as u32);
                        self.current = Some(CurrentBlock {
                            start,
                            block,
                            outcome,
                            given: 0,
                        });
                    }
                }
            }
        }
        Ok(true)
    }
}

impl Filter for Bzip2 {
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        loop {
            match &mut self.current {
                Some(CurrentBlock { block, given, .. }) if *given < block.output.len() => {
                    let length = output.len().min(block.output.len() - *given);
                    output[..length].copy_from_slice(&block.output[*given..][..length]);
                    *given += length;
                    return Ok(length);
                }
                Some(CurrentBlock {
                    block,
                    outcome: outcome @ Outcome::Paused,
                    given,
                    ..
                }) => {
                    *outcome = block.decode();
                    *given = 0;
                }
                Some(CurrentBlock {
                    outcome: Outcome::Damaged(cause),
                    ..
                }) => return Err(damaged("bzip2", cause)),
                Some(CurrentBlock {
                    outcome: Outcome::Unfinished,
                    ..
                }) => {
                    if self.pieces.is_empty() && self.end.is_some() {
                        return Err(self.cut());
                    }
                    return Err(damaged("bzip2", "a block has no end"));
                }
                None
                | Some(CurrentBlock {
                    outcome: Outcome::Whole,
                    ..
                }) => {
                    self.current = None;
                    self.look_ahead(below);
                    if !self.settle(below)? {
                        return Ok(0);
                    }
                }
            }
        }
    }
}
