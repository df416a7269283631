//! A stack of layers, each of which makes its bytes from those of the one below: a file, say, then
//! gzip, then a member of a tar.

use std::ops::ControlFlow;

use super::stretch::Stretch;
use super::window::Windows;
use crate::common::error::Result;
use crate::{Code, Error, Position, Severity};

pub(super) const BUFFER_SIZE: usize = 64 << 10;

/// A read of this size goes past the buffer.
pub(super) const LARGE_READ: usize = 16 << 10;

pub(super) trait Filter: Send {
    /// Like [`std::io::Read::read`]. It waits for input only while it has nothing to give.
    fn read(&mut self, below: &mut Stack<'_>, output: &mut [u8]) -> Result<usize>;

    /// Whether a read might have to wait. To find out, it may start a thread.
    fn would_wait(&mut self) -> bool {
        true
    }

    /// Leaves the next `length` bytes to be read later. Only a regular file can.
    fn pass_over(&mut self, _length: usize) -> Option<Stretch> {
        None
    }

    /// Moves an archive on to its next member. Other layers have none.
    fn next_member(&mut self, _below: &mut Stack<'_>) -> Result<Option<Member>> {
        Ok(None)
    }
}

pub(super) struct Member {
    pub path: Vec<u8>,
    pub kind: Kind,
    /// Why it cannot be read, should it be wanted.
    pub obstacle: Option<Error>,
    /// What its bytes have yet to pass through.
    pub filters: Vec<Box<dyn Filter>>,
}

pub(super) enum Kind {
    File,
    /// With the path of the member that has its bytes.
    HardLink(Vec<u8>),
    SymbolicLink,
    /// A device or a FIFO.
    Special,
}

pub(super) struct Layer {
    filter: Box<dyn Filter>,
    /// The bytes from `start` to `end` have been made and not yet taken.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Once the buffer has been read, every further read gives this fault.
    pub fault: Option<Error>,
}

impl Layer {
    pub fn new(filter: Box<dyn Filter>) -> Self {
        Self {
            filter,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            fault: None,
        }
    }
}

/// The progress, warnings and memory use that all layers share.
#[derive(Default)]
pub(super) struct Notes {
    /// The bytes that have been taken from files and readers.
    pub consumed: u64,
    pub warnings: Vec<Error>,
    pub windows: Windows,
}

/// Is called before a read that may have to wait.
pub(super) type BeforeWait<'w> = &'w mut dyn FnMut() -> ControlFlow<()>;

/// The last of the `layers`, to read from.
pub(super) struct Stack<'s> {
    pub layers: &'s mut [Layer],
    pub notes: &'s mut Notes,
    pub before_wait: BeforeWait<'s>,
}

impl Stack<'_> {
    fn with_top<T>(
        &mut self,
        work: impl FnOnce(&mut Layer, &mut Stack<'_>) -> Result<T>,
    ) -> Result<T> {
        let (top, layers) = self
            .layers
            .split_last_mut()
            .expect("only a source is at the bottom");
        if let Some(fault) = &top.fault {
            return Err(fault.clone());
        }
        let below = &mut Stack {
            layers,
            notes: self.notes,
            before_wait: self.before_wait,
        };
        work(top, below).inspect_err(|fault| top.fault = Some(fault.clone()))
    }

    /// The bytes that are at hand.
    pub fn buffer(&self) -> &[u8] {
        self.layers
            .last()
            .map_or(&[], |top| &top.buffer[top.start..top.end])
    }

    /// Adds to the bytes at hand, which must be few. `false` is the end.
    pub fn fill(&mut self) -> Result<bool> {
        self.with_top(|top, below| {
            top.buffer.resize(BUFFER_SIZE, 0);
            top.buffer.copy_within(top.start..top.end, 0);
            top.end -= top.start;
            top.start = 0;
            let length = top.filter.read(below, &mut top.buffer[top.end..])?;
            top.end += length;
            Ok(length > 0)
        })
    }

    /// At least `length` bytes, unless they end first.
    pub fn peek(&mut self, length: usize) -> Result<&[u8]> {
        while self.buffer().len() < length && self.fill()? {}
        Ok(self.buffer())
    }

    pub fn would_wait(&mut self) -> bool {
        self.buffer().is_empty()
            && self
                .layers
                .last_mut()
                .is_some_and(|top| top.filter.would_wait())
    }

    pub fn consume(&mut self, length: usize) {
        if let Some(top) = self.layers.last_mut() {
            top.start += length;
        }
    }

    pub fn read(&mut self, output: &mut [u8]) -> Result<usize> {
        // A large read needs no copy, and a small one should not reach the system.
        if self.buffer().is_empty() && output.len() >= LARGE_READ {
            return self.with_top(|top, below| top.filter.read(below, output));
        }
        let bytes = self.peek(1)?;
        let length = bytes.len().min(output.len());
        output[..length].copy_from_slice(&bytes[..length]);
        self.consume(length);
        Ok(length)
    }

    /// As [`Filter::pass_over`], if no bytes are at hand.
    pub fn pass_over(&mut self, length: usize) -> Option<Stretch> {
        let top = self.layers.last_mut()?;
        if top.start < top.end || top.fault.is_some() {
            return None;
        }
        let stretch = top.filter.pass_over(length)?;
        self.notes.consumed += length as u64;
        Some(stretch)
    }

    /// Takes all that is left, so that the layers below are checked to their end.
    pub fn drain(&mut self) -> Result {
        while let length @ 1.. = self.peek(1)?.len() {
            self.consume(length);
        }
        Ok(())
    }

    /// Takes the zeros that come next, and tells how many they were.
    pub fn skip_zeros(&mut self) -> Result<u64> {
        let mut count = 0;
        while let zeros @ 1.. = self.peek(1)?.iter().take_while(|&&b| b == 0).count() {
            self.consume(zeros);
            count += zeros as u64;
        }
        Ok(count)
    }

    pub fn next_member(&mut self) -> Result<Option<Member>> {
        self.with_top(|top, below| {
            top.start = top.end;
            top.filter.next_member(below)
        })
    }
}

/// Warns of what follows a whole stream, and takes it.
pub(super) fn trailing_bytes(format: &str, below: &mut Stack<'_>) -> Result {
    below.notes.warnings.push(left_out(format));
    below.drain()
}

pub(super) fn left_out(format: &str) -> Error {
    let message = format!("bytes follow the end of the {format} data, and are left out");
    warning(Code::TrailingBytes, message)
}

pub(super) fn warning(code: Code, message: impl Into<String>) -> Error {
    fault(code, message).with_severity(Severity::Warning)
}

/// A fault in what holds a document. Its place is set by whoever knows one.
pub(super) fn fault(code: Code, message: impl Into<String>) -> Error {
    Error::new(code, Position::START, message).of_source(true)
}

pub(super) fn stopped() -> Error {
    fault(Code::Stopped, "the sink stopped the reading")
}

pub(super) fn cut_short(format: &str) -> Error {
    fault(
        Code::Truncated,
        format!("the {format} archive is cut short"),
    )
}

pub(super) fn damaged(format: &str, cause: impl std::fmt::Display) -> Error {
    let message = format!("the {format} archive is damaged: {cause}");
    fault(Code::CorruptArchive, message)
}
