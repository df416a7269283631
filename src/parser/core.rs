//! A parser without its sink, which each call is given.

use crate::common::error::Result;
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::common::output::Output;
use crate::common::text::{Charset, Evidence, Lines};
use crate::engine::input::{Decoder, Seam, Split, Syntax};
use crate::{Code, Error, Format, Position, Sink};

pub(crate) struct Core {
    decoder: Decoder,
    syntax: Box<dyn Syntax>,
    pub input: InputState,
    options: Options,
    /// What every further call returns, once the parse is over.
    pub(super) end: Option<Error>,
    /// A fault in the bytes that a paused syntax has yet to reach.
    ahead: Option<Error>,
    /// The offset of the next byte, as the host has it.
    pub(super) fed: u64,
    /// The offset in the text at which it was resumed, or else 0.
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    start: u64,
}

/// A seam is the place between two top-level statements. Two parsers that have the same state there
/// give the same results for the same further bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct SeamState {
    seam: Seam,
    format: Option<Format>,
    encoding: (Charset, Evidence),
    /// By how much mended bytes have made the text longer than the input, if that matters.
    drift: u64,
}

impl Core {
    pub(super) fn new(syntax: Box<dyn Syntax>, options: Options, input: InputState) -> Self {
        Self {
            decoder: Decoder::default(),
            syntax,
            input,
            options,
            end: None,
            ahead: None,
            fed: 0,
            start: 0,
        }
    }

    pub fn feed(&mut self, chunk: &[u8], sink: &mut dyn Sink) -> Result {
        if let Some(error) = &self.end {
            return Err(error.clone());
        }
        if self.ahead.is_some() {
            return Ok(());
        }
        self.fed += chunk.len() as u64;
        let fed = self.run(sink, |decoder, syntax, out| {
            decoder.feed(chunk, syntax, out)
        });
        if self.syntax.awaited().is_some()
            && fed
                .as_ref()
                .is_err_and(|error| error.code() == Code::MalformedBytes)
        {
            self.ahead = self.end.take();
            return Ok(());
        }
        fed
    }

    pub fn finish(&mut self, sink: &mut dyn Sink) -> Result {
        self.run(sink, Decoder::finish)?;
        self.end = Some(Error::new(
            Code::Finished,
            self.position(),
            "the input has already ended",
        ));
        Ok(())
    }

    fn run(
        &mut self,
        sink: &mut dyn Sink,
        step: impl FnOnce(&mut Decoder, &mut dyn Syntax, &mut Output<'_>) -> Result,
    ) -> Result {
        if let Some(error) = &self.end {
            return Err(error.clone());
        }
        let mut out = Output::new(sink, &self.options, &mut self.input);
        let result = step(&mut self.decoder, &mut *self.syntax, &mut out);
        #[cfg(feature = "jsonld")]
        let result = result.map_err(|error| error.while_awaiting(self.syntax.awaited()));
        result.inspect_err(|error| self.end = Some(error.clone()))
    }

    pub fn position(&mut self) -> Position {
        self.input.lines.locate(self.syntax.tail(), u64::MAX)
    }

    #[cfg(feature = "jsonld")]
    pub fn needed_context(&self) -> Option<&str> {
        self.syntax.awaited().filter(|_| self.end.is_none())
    }

    /// Reads on with the needed context and its URL after redirects, or with the reason that there
    /// is none.
    #[cfg(feature = "jsonld")]
    pub fn resume(&mut self, document: Result<(&str, &[u8]), &str>, sink: &mut dyn Sink) -> Result {
        let ahead = self.ahead.clone();
        self.run(sink, |_, syntax, out| {
            if syntax.awaited().is_some() {
                syntax.resume(document, out)?;
            }
            match ahead {
                Some(error) if syntax.awaited().is_none() => Err(error),
                _ => Ok(()),
            }
        })
    }
}

/// Splitting a document.
impl Core {
    /// In any other encoding, offsets in the text are not those in the input.
    pub fn split(&self) -> Option<&dyn Split> {
        let is_utf8 = matches!(self.input.charset, Charset::Utf8 | Charset::Ascii);
        self.syntax.split().filter(|_| is_utf8)
    }

    fn drift(&self) -> u64 {
        self.input.lines.start().wrapping_sub(self.fed)
    }

    pub(super) fn seam_state(&self) -> Option<SeamState> {
        let InputState { lines, .. } = &self.input;
        let seam = self.split()?.seam(lines.start())?;
        let is_clear =
            self.end.is_none() && self.decoder.is_between_characters() && !lines.is_after_cr();
        is_clear.then(|| SeamState {
            seam,
            format: self.input.format,
            encoding: (self.input.charset, self.input.evidence),
            drift: if seam.uses_offsets { self.drift() } else { 0 },
        })
    }

    /// A copy that is to be fed from `offset` on.
    pub(super) fn fork(&self, offset: u64) -> Option<Self> {
        let start = offset.wrapping_add(self.drift());
        let input = InputState {
            format: self.input.format,
            lines: Lines::starting_at(start),
            charset: self.input.charset,
            evidence: self.input.evidence,
            is_part: true,
            ..InputState::new(None)
        };
        Some(Self {
            decoder: Decoder::resumed(),
            fed: offset,
            start,
            ..Self::new(self.split()?.fork()?, self.options.clone(), input)
        })
    }
}

/// Going on where the parser of the next part has stopped. `later` was resumed where this one is.
#[cfg(feature = "files")]
impl Core {
    /// Whether what crosses parts would have made no difference to `later`.
    pub fn can_join(&self, later: &Self) -> bool {
        let allowed = self.options.expansion(self.input.lines.start());
        let is_within = |own: u64, more: u64| more == 0 || own.saturating_add(more) <= allowed;
        // Only at a seam does it hold no position that would have to be moved.
        (later.end.is_some() || later.seam_state().is_some())
            && is_within(self.input.expanded, later.input.expanded)
            && is_within(self.input.rebased, later.input.rebased)
            && self.input.ids.can_join(&later.input.ids)
    }

    /// Gives what moves `later`'s positions to their true places.
    pub fn join(&mut self, mut later: Self) -> crate::common::text::Shift {
        std::mem::swap(self, &mut later);
        let (earlier, input) = (later.input, &mut self.input);
        input.is_part = earlier.is_part;
        input.skipped += earlier.skipped;
        input.expanded += earlier.expanded;
        input.rebased += earlier.rebased;
        let ids = std::mem::replace(&mut input.ids, earlier.ids);
        input.ids.join(ids);
        input.lines.follow(&earlier.lines, self.start)
    }
}
