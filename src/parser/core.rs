//! A parser without its sink, which each call is given.

use std::sync::Arc;

use super::{ParserBuilder, Progress};
use crate::common::error::Result;
use crate::common::input_state::InputState;
use crate::common::output::Output;
use crate::common::text::{Charset, Evidence, Lines};
use crate::engine::input::{Decoder, Seam, Split, Syntax};
use crate::{Code, Error, Format, Position, Sink};
#[cfg(feature = "files")]
use crate::{Limit, common::meter::Totals};

/// The budget of a call that is to run to its end.
const NO_BUDGET: usize = usize::MAX;

pub(crate) struct Core {
    decoder: Decoder,
    pub(super) syntax: Box<dyn Syntax>,
    pub input: InputState,
    pub(super) builder: Arc<ParserBuilder>,
    pub(super) stage: Stage,
    /// That of the latest call, under which a remote context is read on from.
    budget: usize,
    /// The offset of the next byte, as the host has it.
    pub(super) fed: u64,
    /// The offset in the text at which it was resumed, or else 0.
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    start: u64,
}

#[derive(Clone, Debug)]
pub(super) enum Stage {
    Reading,
    /// The host has said that the input is over.
    Finishing,
    /// A fault was found in input that the syntax has yet to reach, because it has paused.
    FaultAhead(Error),
    /// A fault has been reached, and the syntax is giving what it held back.
    WindingUp(Error),
    /// With what every further call returns.
    Over(Error),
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
    pub(super) fn new(
        syntax: Box<dyn Syntax>,
        builder: Arc<ParserBuilder>,
        mut input: InputState,
    ) -> Self {
        input.meter.requests.may_leave_out = builder.options().skip_errors;
        Self {
            decoder: Decoder::default(),
            syntax,
            input,
            builder,
            stage: Stage::Reading,
            budget: NO_BUDGET,
            fed: 0,
            start: 0,
        }
    }

    /// Starts on the document with this number.
    pub fn reset(&mut self, number: u64) {
        let mut next = ParserBuilder::core_of(self.builder.clone(), number);
        next.syntax.recycle(&mut *self.syntax);
        *self = next;
    }

    pub fn feed(&mut self, mut chunk: &[u8], sink: &mut dyn Sink) -> Result {
        loop {
            let progress = self.feed_some(chunk, NO_BUDGET, sink)?;
            if !progress.has_more() {
                return Ok(());
            }
            chunk = &chunk[progress.taken()..];
        }
    }

    pub fn finish(&mut self, sink: &mut dyn Sink) -> Result {
        while self.finish_some(NO_BUDGET, sink)?.has_more() {}
        Ok(())
    }

    pub fn feed_some(
        &mut self,
        chunk: &[u8],
        budget: usize,
        sink: &mut dyn Sink,
    ) -> Result<Progress> {
        if matches!(self.stage, Stage::Finishing) {
            return Err(self.finished());
        }
        self.grant(budget);
        let was_waiting = self.is_waiting();
        let mut rest = chunk;
        // The host should hear of a needed context at once. If it feeds on, the input is held.
        while !self.is_budget_spent() && (was_waiting || !self.is_waiting()) {
            let Some(taken) = self.step(rest, false, sink)? else {
                break;
            };
            rest = &rest[taken..];
        }
        let has_work = self.input.meter.is_paused
            || self.decoder.has_work(false)
            || !matches!(self.stage, Stage::Reading);
        Ok(Progress {
            taken: chunk.len() - rest.len(),
            has_more: !rest.is_empty() || has_work && !self.is_waiting(),
        })
    }

    pub fn finish_some(&mut self, budget: usize, sink: &mut dyn Sink) -> Result<Progress> {
        self.grant(budget);
        let mut has_more = true;
        while has_more && !self.is_budget_spent() {
            if matches!(self.stage, Stage::Reading) {
                self.stage = Stage::Finishing;
            }
            has_more = self.step(&[], true, sink)?.is_some();
        }
        Ok(Progress { taken: 0, has_more })
    }

    fn grant(&mut self, budget: usize) {
        self.budget = budget;
        self.input.meter.requests.budget = i64::try_from(budget).unwrap_or(i64::MAX);
    }

    fn is_budget_spent(&self) -> bool {
        self.input.meter.requests.budget < 0
    }

    /// Whether nothing can be read until the host supplies a remote context.
    fn is_waiting(&self) -> bool {
        !matches!(self.stage, Stage::WindingUp(_) | Stage::Over(_))
            && self.syntax.awaited().is_some()
    }

    fn finished(&mut self) -> Error {
        Error::new(
            Code::Finished,
            self.position(),
            "the input has already ended",
        )
    }

    /// Does the next piece of work, and gives the number of `bytes` that it took. `None` means that
    /// there is nothing to do.
    fn step(&mut self, bytes: &[u8], last: bool, sink: &mut dyn Sink) -> Result<Option<usize>> {
        let is_waiting = self.is_waiting();
        let out = &mut Output::new(sink, self.builder.options(), &mut self.input);
        let mut taken = 0;
        let mut is_end = false;
        let result = match &self.stage {
            Stage::Over(error) => return Err(error.clone()),
            _ if out.is_paused() && !is_waiting => {
                out.input.meter.is_paused = false;
                self.syntax.proceed(out)
            }
            Stage::WindingUp(error) => {
                self.stage = Stage::Over(error.clone());
                Ok(())
            }
            Stage::FaultAhead(error) if !is_waiting => Err(error.clone()),
            // Nothing after the fault will be read.
            Stage::FaultAhead(_) if !last => {
                return Ok(Some(bytes.len()).filter(|&length| length > 0));
            }
            Stage::Reading | Stage::Finishing
                if !bytes.is_empty() || self.decoder.has_work(last) =>
            {
                let room = usize::try_from(out.input.meter.requests.budget).unwrap_or(usize::MAX);
                let bytes = &bytes[..bytes.len().min(room.max(1))];
                let stepped = self.decoder.step(bytes, last, &mut *self.syntax, out);
                // After a fault, how much was taken no longer matters.
                taken = *stepped.as_ref().unwrap_or(&bytes.len());
                out.spend(taken);
                stepped.map(drop)
            }
            _ if !last => return Ok(None),
            _ => {
                is_end = true;
                self.syntax.finish(out)
            }
        };
        self.fed += taken as u64;
        self.note(result, sink)?;
        if is_end && matches!(self.stage, Stage::Finishing) && !self.input.meter.is_paused {
            self.stage = Stage::Over(self.finished());
            return Ok(None);
        }
        Ok(Some(taken))
    }

    /// Moves to the stage that the result of some work calls for. It fails if the parse is over.
    fn note(&mut self, result: Result, sink: &mut dyn Sink) -> Result {
        if let Some(error) = self.input.meter.halt.take().or(result.err()) {
            #[cfg(feature = "jsonld")]
            let error = error.while_awaiting(self.syntax.awaited());
            self.stage = self.stage_after(error, sink);
        }
        match &self.stage {
            Stage::Over(error) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    #[cold]
    fn stage_after(&mut self, mut error: Error, sink: &mut dyn Sink) -> Stage {
        // These are about the parse as a whole, and not about input that is yet to be reached.
        let is_immediate = matches!(error.code(), Code::LimitExceeded | Code::RemoteContext);
        if error.code() == Code::Stopped {
            return Stage::Over(error);
        }
        if !is_immediate && (self.input.meter.is_paused || self.is_waiting()) {
            return Stage::FaultAhead(error);
        }
        self.input.meter.is_paused = false;
        let out = &mut Output::new(sink, self.builder.options(), &mut self.input);
        let wound_up = self.syntax.wind_up(&mut error, out);
        // What was held back came before the fault, and so does a fault in it.
        match self.input.meter.halt.take().or(wound_up.err()) {
            Some(earlier) => self.stage_after(earlier, sink),
            None if self.input.meter.is_paused => Stage::WindingUp(error),
            None => Stage::Over(error),
        }
    }

    pub fn position(&mut self) -> Position {
        self.input.lines.locate(self.syntax.tail(), u64::MAX)
    }

    pub fn base_iri(&self) -> Option<&str> {
        Some(self.syntax.base().or(self.builder.base())?.as_str())
    }

    #[cfg(feature = "jsonld")]
    pub fn needed_context(&self) -> Option<&str> {
        let can_take_one = matches!(self.stage, Stage::Reading | Stage::FaultAhead(_));
        self.syntax.awaited().filter(|_| can_take_one)
    }

    /// Reads on with the needed context and its URL after redirects, or with the reason that there
    /// is none.
    #[cfg(feature = "jsonld")]
    pub fn resume(&mut self, document: Result<(&str, &[u8]), &str>, sink: &mut dyn Sink) -> Result {
        if self.needed_context().is_none() {
            return self.note(Ok(()), sink);
        }
        self.grant(self.budget);
        self.input.meter.is_paused = false;
        let out = &mut Output::new(sink, self.builder.options(), &mut self.input);
        let resumed = self.syntax.resume(document, out);
        self.note(resumed, sink)?;
        if self.budget == NO_BUDGET {
            return self.feed(&[], sink);
        }
        Ok(())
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
        let is_clear = matches!(self.stage, Stage::Reading)
            && !self.input.meter.is_paused
            && self.decoder.is_between_characters()
            && !lines.is_after_cr();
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
            ..Self::new(self.split()?.fork()?, self.builder.clone(), input)
        })
    }
}

/// Going on where the parser of the next part has stopped. `later` was resumed where this one is.
#[cfg(feature = "files")]
impl Core {
    /// Whether what crosses parts would have made no difference to `later`.
    pub fn can_join(&self, later: &Self) -> bool {
        let allowed = self.builder.options().expansion(self.input.lines.start());
        let is_within = |own: u64, more: u64| more == 0 || own.saturating_add(more) <= allowed;
        // Only at a seam does it hold no position that would have to be moved.
        (matches!(later.stage, Stage::Over(_)) || later.seam_state().is_some())
            && is_within(self.input.expanded, later.input.expanded)
            && is_within(self.input.rebased, later.input.rebased)
            && self.has_room_for(&later.input.meter.totals)
            && self.input.ids.can_join(&later.input.ids)
    }

    /// Whether a part that has counted `more` would have stayed within the limits from here on too.
    fn has_room_for(&self, more: &Totals) -> bool {
        let (options, own) = (self.builder.options(), &self.input.meter.totals);
        let offset = self.input.lines.start();
        // Lines of JSON-LD start afresh, unless those before have defined more than they paid for.
        let paid = offset.saturating_mul(options.limit(Limit::ExpansionRatio) as u64);
        own.output + more.output <= options.output(offset) && own.definitions <= paid
    }

    /// Gives what moves `later`'s positions to their true places.
    pub fn join(&mut self, mut later: Self) -> crate::common::text::Shift {
        std::mem::swap(self, &mut later);
        let (earlier, input) = (later.input, &mut self.input);
        input.is_part = earlier.is_part;
        let (totals, before) = (&mut input.meter.totals, earlier.meter.totals);
        totals.output += before.output;
        totals.output_checked = 0;
        totals.largest = totals.largest.max(before.largest);
        totals.skipped += before.skipped;
        totals.warnings += before.warnings;
        input.expanded += earlier.expanded;
        input.rebased += earlier.rebased;
        let ids = std::mem::replace(&mut input.ids, earlier.ids);
        input.ids.join(ids);
        input.lines.follow(&earlier.lines, self.start)
    }
}
