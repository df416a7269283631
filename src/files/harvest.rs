//! Holds each document's statements until its end, so that a document with a fatal fault is left out whole.

use std::collections::{HashSet, VecDeque};
use std::ops::ControlFlow;

use oxrdf::QuadRef;

use super::host::{Host, report};
use super::layer::fault;
use crate::common::error::Result;
use crate::common::meter::Requests;
use crate::common::sink::packed::Packed;
use crate::graph::line::Statement;
use crate::graph::spill::{Merge, Sorter};
use crate::{Code, Error, Format, Locator, Position, Resources, Severity, Writer};

/// Statements are held, and later passed on, in blocks of this size.
const BLOCK_SIZE: usize = 1 << 20;

/// RDF/XML may declare a prefix on each element.
const MAX_PREFIXES: usize = 10_000;

pub(super) struct Harvest {
    resources: Resources,
    skips_errors: bool,
    name: String,
    held: Held,
    /// The document has proved sound, and some of it has yet to be passed on.
    is_releasing: bool,
    /// Why the reading has to stop.
    stop: Option<Error>,
    sound: u64,
    bad: u64,
    is_over: bool,
}

#[derive(Default)]
struct Held {
    blocks: VecDeque<(Packed, Vec<Position>)>,
    size: usize,
    /// What comes after the blocks. A record has a statement's number, its position and its line.
    spilled: Option<Box<(Sorter, Writer)>>,
    unspilled: Option<Merge>,
    /// Each with the number of the statements before it.
    prefixes: VecDeque<(u64, String, String)>,
    known_prefixes: HashSet<(String, String)>,
    count: u64,
    released: u64,
}

impl Harvest {
    pub fn new(resources: &Resources, skips_errors: bool) -> Self {
        Self {
            // The rest is for what the host does with the statements.
            resources: resources.share(1, 4),
            skips_errors,
            name: String::new(),
            held: Held::default(),
            is_releasing: false,
            stop: None,
            sound: 0,
            bad: 0,
            is_over: false,
        }
    }

    pub fn start(&mut self, name: &str, host: &mut impl Host) {
        while self.go_on(host) {}
        name.clone_into(&mut self.name);
    }

    pub fn hold(&mut self, quad: QuadRef<'_>, position: Position) -> ControlFlow<()> {
        if self.stop.is_none() {
            self.stop = self.held.push(quad, position, &self.resources).err();
        }
        match self.stop {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }

    pub fn hold_prefix(&mut self, name: &str, iri: &str) {
        let held = &mut self.held;
        if held.prefixes.len() < MAX_PREFIXES
            && held.known_prefixes.insert((name.into(), iri.into()))
        {
            held.prefixes
                .push_back((held.count, name.into(), iri.into()));
        }
    }

    pub fn end(&mut self, host: &mut impl Host) {
        self.sound += 1;
        self.is_releasing = true;
        self.release_some(host);
    }

    /// Tells whether a sound document was still being passed on, of which it has then passed on some more.
    pub fn go_on(&mut self, host: &mut impl Host) -> bool {
        let was_releasing = self.is_releasing;
        if was_releasing {
            self.release_some(host);
        }
        was_releasing
    }

    /// Passes on a block, and after the last one the end of the document.
    fn release_some(&mut self, host: &mut impl Host) {
        let released = match self.stop.take() {
            Some(stop) => Err(stop),
            None => self.release_block(host),
        };
        if released == Ok(true) {
            return;
        }
        self.stop = released.err();
        if self.stop.is_none() {
            self.held.release_prefixes(host);
            host.end_document();
        }
        (self.held, self.is_releasing) = (Held::default(), false);
    }

    /// Tells whether any statement is left.
    fn release_block(&mut self, host: &mut impl Host) -> Result<bool> {
        let (statements, positions) = match self.held.blocks.pop_front() {
            Some(block) => block,
            None => self.held.unspill_block()?,
        };
        let mut requests = Requests::new(self.skips_errors);
        for (quad, position) in statements.iter().zip(positions) {
            self.held.release_prefixes(host);
            self.held.released += 1;
            let flow = host.quad(quad, &mut Locator::by(&mut || position, &mut requests));
            for error in std::mem::take(&mut requests.left_out) {
                report(
                    error.with_severity(Severity::Skipped).named(&self.name),
                    host,
                )?;
            }
            if flow.is_break() {
                return Err(Error::stopped(position, requests.failure.take()).named(&self.name));
            }
        }
        Ok(self.held.released < self.held.count)
    }

    /// Gives the outcome of a step, in which the fault of a document is none.
    pub fn settle(&mut self, stepped: Result<bool>, host: &mut impl Host) -> Result<bool> {
        if let Some(stop) = self.stop.take() {
            self.held = Held::default();
            return Err(stop);
        }
        match stepped {
            Ok(false) if self.sound == 0 && self.bad > 0 && !self.is_over => {
                self.is_over = true;
                Err(Error::placeless(Code::NoRdf, "no document was sound"))
            }
            Ok(is_more) => Ok(is_more || self.is_releasing),
            Err(error) => {
                self.held = Held::default();
                if !is_of_one_document(&error) {
                    return Err(error);
                }
                self.bad += 1;
                host.bad_document(error.leaving_out("the document is left out"));
                Ok(true)
            }
        }
    }
}

fn is_of_one_document(error: &Error) -> bool {
    match error.code() {
        Code::Io | Code::NoRdf | Code::Stopped | Code::TempStorage => false,
        // What else a damaged archive held cannot be known.
        Code::CorruptArchive | Code::Truncated => !error.is_of_source(),
        _ => true,
    }
}

impl Held {
    fn push(&mut self, quad: QuadRef<'_>, position: Position, resources: &Resources) -> Result {
        self.count += 1;
        if self.size > resources.memory / 2 {
            let new = || {
                (
                    Sorter::new(&resources.share(1, 2)),
                    Writer::builder(Format::NQuads).build(),
                )
                    .into()
            };
            let (sorter, writer) = &mut **self.spilled.get_or_insert_with(new);
            writer.write(quad)?;
            let numbers = [
                self.count,
                position.byte(),
                position.line(),
                position.column(),
            ]
            .map(u64::to_be_bytes);
            return sorter.push(&[numbers.as_flattened(), &writer.take_bytes()]);
        }
        if self
            .blocks
            .back()
            .is_none_or(|block| block.0.size() > BLOCK_SIZE)
        {
            self.blocks.push_back(Default::default());
        }
        if let Some((statements, positions)) = self.blocks.back_mut() {
            let before = statements.size();
            statements.push(quad);
            positions.push(position);
            self.size += statements.size() - before + size_of::<Position>();
        }
        Ok(())
    }

    fn unspill_block(&mut self) -> Result<(Packed, Vec<Position>)> {
        if let Some(spilled) = self.spilled.take() {
            self.unspilled = Some(spilled.0.finish()?);
        }
        let (mut statements, mut positions) = (Packed::default(), Vec::new());
        while let Some(records) = &mut self.unspilled
            && let Some(record) = records.record().filter(|_| statements.size() < BLOCK_SIZE)
        {
            let (&[_, byte, line, column, ..], Some(text)) =
                (record.as_chunks().0, record.get(32..))
            else {
                return Err(fault(Code::TempStorage, "a temporary file was damaged"));
            };
            let [byte, line, column] = [byte, line, column].map(u64::from_be_bytes);
            positions.push(Position::new(byte, line, column));
            statements.push(Statement::read(text)?.quad());
            records.advance()?;
        }
        Ok((statements, positions))
    }

    /// Passes on those that came before the next statement.
    fn release_prefixes(&mut self, host: &mut impl Host) {
        while let Some((_, name, iri)) = self
            .prefixes
            .pop_front_if(|prefix| prefix.0 <= self.released)
        {
            host.prefix(&name, &iri);
        }
    }
}
