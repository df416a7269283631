//! Proves a part's guess, and tells the host what a worker has recorded.

use std::panic::AssertUnwindSafe;

use super::contexts::Contexts;
use super::cutter::{Part, Start};
use super::worker::{Event, Mark, Product, Record};
use crate::common::error::Result;
use crate::common::meter::Requests;
use crate::common::text::Shift;
use crate::files::host::{Host, Way, report};
use crate::files::layer::stopped;
use crate::files::reading::Reading;
use crate::{Error, Locator, Position, Severity};

/// Whether the real parser has arrived where the part starts, in the state that was guessed.
pub(super) fn arrives(part: &Part, reading: Option<&Reading>) -> bool {
    match (&part.start, reading) {
        (Start::Fresh, None) => true,
        (Start::Guess(offset, checkpoint), Some(reading)) => {
            reading.parser.is_at(checkpoint, *offset)
        }
        _ => false,
    }
}

/// Whether the record is still true, given what the worker could not know: the state of the host's
/// writer, and what the real parser has met before the part.
pub(super) fn holds(
    part: &Part,
    record: &Record,
    reading: Option<&Reading>,
    host: &mut impl Host,
) -> bool {
    let fits_host = match (&record.product, host.shortcut().map(|shortcut| shortcut.0)) {
        (Product::Statements, _) | (Product::Count, Some(Way::Count)) => true,
        (Product::Text(draft), Some(Way::Write(writer))) => writer.takes(draft),
        #[cfg(feature = "lint")]
        (Product::Lints(_), Some(Way::Lint)) => true,
        #[cfg(feature = "query")]
        (Product::Matches(_), Some(Way::Query(_))) => true,
        _ => false,
    };
    let is_placed = |offset: u64| {
        record.events.iter().all(|event| match &event.1 {
            Event::Diagnostic(diagnostic) => {
                diagnostic.position().byte() >= offset && !diagnostic.names_a_line()
            }
            _ => true,
        })
    };
    fits_host
        && match (&part.start, reading, &record.resumed) {
            (Start::Guess(offset, _), Some(before), Some(after)) => {
                is_placed(*offset) && before.parser.can_join(&after.parser)
            }
            _ => true,
        }
}

/// A proved part, which is yet to be told to the host.
pub(super) struct Replay<'a> {
    pub part: &'a Part,
    pub record: &'a Record,
    /// It moves the part's positions to where they are in its document.
    pub shift: Shift,
    pub contexts: &'a Contexts,
    pub skips_errors: bool,
}

impl Replay<'_> {
    pub fn run(self, host: &mut impl Host, passed_over: &mut u64) -> Result {
        let Self { record, shift, .. } = self;
        let (mut statements, mut done) = (record.statements.iter(), Mark::default());
        let mut name = &self.part.name;
        let mut requests = Requests::new(self.skips_errors);
        let mut positions: Option<Vec<Position>> = record.positions.clone();
        // A locator has always been safe to unwind past, and the part is only read.
        let source = &AssertUnwindSafe(self.part);
        let contexts = self.contexts;
        let events = record
            .events
            .iter()
            .map(|(mark, event)| (*mark, Some(event)));
        for (mark, event) in events.chain([(record.mark, None)]) {
            for (index, quad) in (done.statements..mark.statements).zip(&mut statements) {
                let mut locate = || {
                    let positions = positions
                        .get_or_insert_with(|| Record::positions(source, contexts.clone()));
                    shift.apply(positions[index])
                };
                let flow = host.quad(quad, &mut Locator::by(&mut locate, &mut requests));
                for error in std::mem::take(&mut requests.left_out) {
                    report(error.with_severity(Severity::Skipped).named(name), host)?;
                }
                if flow.is_break() {
                    return Err(Error::stopped(locate(), requests.failure.take()).named(name));
                }
            }
            self.bypass(done, mark, host)?;
            done = mark;
            match event {
                Some(Event::Document(next)) => {
                    name = next;
                    host.document(name);
                }
                Some(Event::EndOfDocument) => host.end_document(),
                Some(Event::Chunk(bytes)) => host.chunk(bytes),
                Some(Event::Prefix(name, iri)) => host.prefix(name, iri),
                Some(Event::Diagnostic(diagnostic)) => {
                    let position = shift.apply(diagnostic.position());
                    report(diagnostic.clone().at(position).named(name), host)?;
                }
                Some(Event::PassedOver(count)) => *passed_over = *count,
                None => {}
            }
        }
        Ok(())
    }

    /// Passes on what the worker has counted, written or matched between two marks.
    fn bypass(&self, from: Mark, to: Mark, host: &mut impl Host) -> Result {
        debug_assert!(
            from.statements <= to.statements && from.others <= to.others,
            "events are replayed in order"
        );
        if from.others == to.others {
            return Ok(());
        }
        if let (Product::Text(draft), Some(Way::Write(writer))) =
            (&self.record.product, host.shortcut().map(|s| s.0))
        {
            let text = &draft.text()[from.text..to.text];
            let end = (to.others == self.record.mark.others).then_some(&**draft);
            writer.append(text, end).map_err(|_| stopped())?;
        }
        #[cfg(feature = "query")]
        if let (Product::Matches(fork), Some(Way::Query(query))) =
            (&self.record.product, host.shortcut().map(|s| s.0))
        {
            let (needed, flow) = query.merge(fork, from.text);
            host.bypassed(needed);
            return flow.continue_value().ok_or_else(stopped);
        }
        host.bypassed(to.others - from.others);
        Ok(())
    }
}
