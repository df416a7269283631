//! The lines that belong to a range of a file, which is plain or in bzip2.
//!
//! A range owns the bytes, or the blocks, that start in it. Its text runs from the first line feed
//! in those to the first one in any that come later. So ranges that adjoin give each line once.

use std::io::{self, BufReader, Read};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use memchr::memchr;

use crate::common::error::Result;
use crate::files::bzip2::{Bzip2, block_starts};
use crate::files::codec::Codec;
use crate::files::layer::{BUFFER_SIZE, Filter, Layer, Notes, Stack, fault};
use crate::files::signature::{Content, content};
use crate::{Code, Error, Position};

/// A store far away answers few large requests faster than many small ones.
const REQUEST: u64 = 1 << 20;

/// No byte of bzip2 gives more than this many, so offsets that are made with it never overlap.
const SPREAD: u64 = 1 << 23;

/// Like [`Read::read`], from an offset.
pub type ReadAt = Arc<dyn Fn(u64, &mut [u8]) -> io::Result<usize> + Send + Sync>;

/// Reads a file on from an offset.
pub struct Cursor(pub ReadAt, pub u64);

impl Read for Cursor {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let length = self.0(self.1, output)?;
        self.1 += length as u64;
        Ok(length)
    }
}

impl Filter for BufReader<Cursor> {
    fn read(&mut self, _: &mut Stack<'_>, output: &mut [u8]) -> Result<usize> {
        Read::read(self, output).map_err(unread)
    }
}

fn unread(error: io::Error) -> Error {
    Error::io(error, Position::START)
}

fn slice(file: &ReadAt, start: u64, length: u64) -> Result<Vec<u8>> {
    let mut bytes = vec![0; length as usize];
    let length = file(start, &mut bytes).map_err(unread)?;
    bytes.truncate(length);
    Ok(bytes)
}

/// The text of a file from some place on.
struct Text {
    source: [Layer; 1],
    notes: Notes,
    bzip2: Option<Bzip2>,
    /// The next byte of a plain file.
    offset: u64,
}

impl Text {
    fn new(file: &ReadAt, range: &Range<u64>, bzip2: Option<Bzip2>) -> Self {
        let request = (range.end - range.start).clamp(1024, REQUEST) as usize;
        let reader = BufReader::with_capacity(request, Cursor(file.clone(), range.start));
        Self {
            source: [Layer::new(Box::new(reader))],
            notes: Notes::default(),
            bzip2,
            offset: range.start,
        }
    }

    fn at_block(file: &ReadAt, bit: u64) -> Self {
        let range = bit / 8..bit / 8 + REQUEST;
        Self::new(file, &range, Some(Bzip2::at_block(bit)))
    }

    /// Gives more text, and the byte at which it or its block starts. It lies on one side of `edge`.
    fn read(&mut self, edge: u64) -> Result<(Vec<u8>, u64)> {
        let stack = &mut Stack {
            layers: &mut self.source,
            notes: &mut self.notes,
            before_wait: &mut || ControlFlow::Continue(()),
        };
        let Some(bzip2) = &mut self.bzip2 else {
            let (start, bytes) = (self.offset, stack.peek(1)?);
            let most = edge
                .checked_sub(start + 1)
                .map_or(u64::MAX, |left| left + 1);
            let bytes = bytes[..(bytes.len() as u64).min(most) as usize].to_vec();
            stack.consume(bytes.len());
            self.offset += bytes.len() as u64;
            return Ok((bytes, start));
        };
        let mut bytes = vec![0; BUFFER_SIZE];
        let length = bzip2.read(stack, &mut bytes)?;
        bytes.truncate(length);
        if !self.notes.warnings.is_empty() {
            return Err(fault(
                Code::TrailingBytes,
                "bytes follow the end of the bzip2 data",
            ));
        }
        Ok((bytes, bzip2.block_start() / 8))
    }

    /// Checks the block that has been begun, if there is one.
    fn prove(&mut self) -> Result {
        self.bzip2.as_mut().map_or(Ok(()), Bzip2::prove_block)
    }
}

/// The first block in a range that its checksum proves, as a bit. The range before meets any that
/// is damaged.
fn first_block(file: &ReadAt, range: &Range<u64>) -> Result<Option<u64>> {
    for start in range.clone().step_by(REQUEST as usize) {
        let length = REQUEST.min(range.end - start);
        let window = slice(file, start, length + 6)?;
        for bit in block_starts(&window).take_while(|bit| bit / 8 < length) {
            let mut text = Text::at_block(file, 8 * start + bit);
            match text.read(0).and_then(|_| text.prove()) {
                Ok(()) => return Ok(Some(8 * start + bit)),
                Err(error) if error.code() == Code::Io => return Err(error),
                Err(_) => {}
            }
        }
    }
    Ok(None)
}

/// Gives the text of a range in chunks.
pub struct Lines {
    /// `None` after the end.
    text: Option<Text>,
    end: u64,
    first: Option<Vec<u8>>,
    /// What a parser is to take for the offset of the first byte.
    pub offset: u64,
    /// In bzip2, the byte at which the first block starts, and the `offset` of that block's text.
    pub block: Option<(u64, u64)>,
}

impl Lines {
    /// Finds the first line.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is damaged.
    pub fn new(file: &ReadAt, range: Range<u64>) -> Result<Self> {
        let head = slice(file, 0, 16)?;
        let is_bzip2 = matches!(
            content(&head, true),
            Some(Content::Compressed(Codec::Bzip2))
        );
        let mut lines = Self {
            text: None,
            end: range.end,
            first: None,
            offset: range.start,
            block: None,
        };
        if range.start == 0 {
            lines.text = Some(Text::new(file, &range, is_bzip2.then(|| Bzip2::new(1))));
        } else if !is_bzip2 {
            lines.start_after_line_feed(Text::new(file, &range, None))?;
        } else if let Some(bit) = first_block(file, &range)? {
            lines.offset = (bit / 8).wrapping_mul(SPREAD);
            lines.block = Some((bit / 8, lines.offset));
            lines.start_after_line_feed(Text::at_block(file, bit))?;
        }
        Ok(lines)
    }

    fn start_after_line_feed(&mut self, mut text: Text) -> Result {
        loop {
            let (mut bytes, start) = text.read(self.end)?;
            if bytes.is_empty() || start >= self.end {
                return Ok(());
            }
            let line_feed = memchr(b'\n', &bytes);
            self.offset += line_feed.map_or(bytes.len(), |at| at + 1) as u64;
            if let Some(at) = line_feed {
                (self.first, self.text) = (Some(bytes.split_off(at + 1)), Some(text));
                return Ok(());
            }
        }
    }

    /// The next chunk, unless all have been given.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn read(&mut self) -> Result<Option<Vec<u8>>> {
        if self.first.is_some() {
            return Ok(self.first.take());
        }
        let Some(mut text) = self.text.take() else {
            return Ok(None);
        };
        let (mut bytes, start) = text.read(self.end)?;
        match memchr(b'\n', &bytes) {
            _ if bytes.is_empty() => return Ok(None),
            Some(at) if start >= self.end => {
                bytes.truncate(at + 1);
                text.prove()?;
            }
            _ => self.text = Some(text),
        }
        Ok(Some(bytes))
    }
}
