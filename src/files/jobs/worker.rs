//! Parses a part on speculation, and records what the host is to be told if the guess holds.
//! Whatever is out of the ordinary makes it give up, and the part is then read in its turn.

use std::ops::ControlFlow;

use oxrdf::QuadRef;

use super::block::{Slice, Spares};
use super::contexts::Contexts;
use super::cutter::{Part, Start};
use super::feeder::Item;
use crate::common::sink::packed::Packed;
use crate::files::host::Host;
use crate::files::reading::Reading;
use crate::write::Draft;
use crate::{Error, Locator, Position, Sink};

/// A part may give this much. Prefixes and entities can make it give any amount.
const MAX_SIZE: usize = 6 << 20;

/// A block may take this many steps. Whether a costlier one is within the limits depends on what came
/// before it, and every worker would spend the whole allowance to find out.
const MAX_STEPS: usize = 64;

/// What is made of the statements.
pub(super) enum Product {
    Count,
    Statements,
    /// The same, with the position of each.
    PlacedStatements,
    /// The first statements are kept as they are, until the text no longer depends on those before.
    Text(Box<Draft>),
    /// They are counted, and what the lints find is told as diagnostics.
    #[cfg(feature = "lint")]
    Lints(crate::graph::lint::Checks),
    #[cfg(feature = "query")]
    Matches(Box<crate::query::Matcher>),
}

pub(super) enum Event {
    Document(String),
    EndOfDocument,
    Chunk(Slice),
    Prefix(String, String),
    Diagnostic(Error),
    PassedOver(u64),
}

/// How much had been made at some point.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub statements: usize,
    /// The statements that are only counted, or are in the text.
    pub others: u64,
    /// The bytes of the text, or the pieces of the matches.
    pub text: usize,
}

pub(super) struct Record {
    pub product: Product,
    pub statements: Packed,
    pub events: Vec<(Mark, Event)>,
    pub mark: Mark,
    /// The parser of the document that was open at the start, as it ended that one or the part.
    pub resumed: Option<Reading>,
    /// That of a later document, which is open at the end.
    pub opened: Option<(u64, Reading)>,
    /// The place of each statement, if that is what is asked for.
    pub positions: Option<Vec<Position>>,
    events_size: usize,
    has_given_up: bool,
    wants_lints: bool,
    #[cfg_attr(not(feature = "jsonld"), expect(dead_code))]
    contexts: Contexts,
}

impl Record {
    fn new(product: Product, buffer: Vec<u8>, contexts: Contexts) -> Self {
        Self {
            product,
            statements: Packed::with_buffer(buffer),
            events: Vec::new(),
            mark: Mark::default(),
            resumed: None,
            opened: None,
            positions: None,
            events_size: 0,
            has_given_up: false,
            wants_lints: false,
            contexts,
        }
    }

    pub fn of(
        part: &Part,
        product: Product,
        wants_lints: bool,
        spares: &Spares,
        contexts: Contexts,
    ) -> Option<Self> {
        let mut record = match product {
            Product::Statements => Self::new(product, spares.take(), contexts),
            Product::PlacedStatements => Self {
                positions: Some(Vec::new()),
                ..Self::new(Product::Statements, spares.take(), contexts)
            },
            Product::Text(draft) => Self::new(
                Product::Text(draft.with_buffer(spares.take())),
                Vec::new(),
                contexts,
            ),
            _ => Self::new(product, Vec::new(), contexts),
        };
        record.wants_lints = wants_lints;
        record.parse(part).map(|()| record)
    }

    /// Few hosts ask where a statement is, so for those that do the part is parsed once more.
    pub fn positions(part: &Part, contexts: Contexts) -> Vec<Position> {
        let mut record = Self::new(Product::Count, Vec::new(), contexts);
        record.positions = Some(Vec::new());
        record.parse(part);
        record.positions.unwrap_or_default()
    }

    pub fn recycle(self, spares: &Spares) {
        match self.product {
            Product::Statements => spares.give(self.statements.into_buffer()),
            Product::Text(draft) => spares.give(draft.into_buffer()),
            _ => {}
        }
    }

    fn parse(&mut self, part: &Part) -> Option<()> {
        let mut open = match &part.start {
            Start::Guess(offset, checkpoint) => {
                let (name, parser) = (part.name.clone(), checkpoint.core_at(*offset));
                Some((0, Reading::new(name, parser)))
            }
            _ => None,
        };
        for item in &part.items {
            match (item, &mut open) {
                (Item::Open(opening), None) => {
                    self.note(Event::Document(opening.name.clone()), opening.name.len());
                    let (name, parser) = (opening.name.clone(), opening.parser.clone().core());
                    open = Some((opening.number, Reading::new(name, parser)));
                }
                (Item::Bytes(bytes), Some((_, reading))) => {
                    self.note(Event::Chunk(bytes.clone()), 0);
                    self.read(bytes, reading)?;
                }
                (Item::Deferred(deferred), Some((_, reading))) => {
                    let bytes = deferred.bytes().ok()?;
                    self.note(Event::Chunk(bytes.clone()), 0);
                    self.read(&bytes, reading)?;
                }
                (Item::End, Some((_, reading))) => {
                    self.read(&[], reading)?;
                    if let Some((0, reading)) = open.take() {
                        self.resumed = Some(reading);
                    }
                }
                (Item::PassedOver(count), _) => self.note(Event::PassedOver(*count), 0),
                _ => return None,
            }
        }
        match open {
            Some((0, reading)) => self.resumed = Some(reading),
            _ => self.opened = open,
        }
        self.end_piece();
        (!self.has_given_up).then_some(())
    }

    /// Matches are passed on a piece at a time, so one has to end wherever the host is told something else.
    fn end_piece(&mut self) {
        #[cfg(feature = "query")]
        if let Product::Matches(matcher) = &mut self.product {
            self.mark.text = matcher.cut();
        }
    }

    fn read(&mut self, chunk: &[u8], reading: &mut Reading) -> Option<()> {
        reading.feed(chunk, self, &|_, _| {}).ok()?;
        let mut steps = 0;
        while reading.has_more() {
            steps += 1;
            if self.has_given_up || steps > MAX_STEPS {
                return None;
            }
            reading.proceed(self, &|_, _| {}).ok()?;
        }
        Some(())
    }

    fn note(&mut self, event: Event, size: usize) {
        self.events_size += size + 2 * size_of::<(Mark, Event)>();
        self.has_given_up |= self.events_size > MAX_SIZE / 2;
        if !self.has_given_up {
            self.end_piece();
            self.events.push((self.mark, event));
        }
    }
}

impl Sink for Record {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        if let Some(positions) = &mut self.positions {
            positions.push(locator.position());
        }
        let is_kept = match &mut self.product {
            Product::Count => {
                self.mark.others += 1;
                return ControlFlow::Continue(());
            }
            #[cfg(feature = "query")]
            Product::Matches(matcher) => {
                matcher.take(quad);
                self.mark.others += 1;
                if matcher.size() > MAX_SIZE {
                    return ControlFlow::Break(());
                }
                return ControlFlow::Continue(());
            }
            #[cfg(feature = "lint")]
            Product::Lints(checks) => {
                checks.statement(quad);
                if !checks.found.is_empty() {
                    for finding in std::mem::take(&mut checks.found) {
                        self.diagnostic(finding.at(locator.position()));
                    }
                }
                self.mark.others += 1;
                return ControlFlow::Continue(());
            }
            Product::Statements | Product::PlacedStatements => true,
            Product::Text(draft) => {
                let Ok(is_in_text) = draft.write(quad) else {
                    return ControlFlow::Break(());
                };
                self.mark.text = draft.text().len();
                !is_in_text
            }
        };
        if is_kept {
            self.statements.push(quad);
            self.mark.statements += 1;
        } else {
            self.mark.others += 1;
        }
        if self.mark.text + self.statements.size() > MAX_SIZE {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        match &self.product {
            Product::Text(draft) => self.has_given_up |= draft.would_declare(name, iri),
            Product::Count => {}
            #[cfg(feature = "lint")]
            Product::Lints(_) => {}
            _ => self.note(
                Event::Prefix(name.into(), iri.into()),
                name.len() + iri.len(),
            ),
        }
    }

    fn wants_lints(&self) -> bool {
        self.wants_lints
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        let size = diagnostic.message().len() + 256;
        self.note(Event::Diagnostic(diagnostic), size);
    }
}

impl Host for Record {
    fn end_document(&mut self) {
        self.note(Event::EndOfDocument, 0);
    }

    #[cfg(feature = "jsonld")]
    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        self.contexts.get(url).unwrap_or_else(|| {
            self.has_given_up = true;
            Err(String::new())
        })
    }
}
