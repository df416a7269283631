//! Reading on many threads, with the result of one: guess, then prove.
//!
//! A feeder reads and unpacks. The host's own thread cuts that into parts, which workers parse
//! from a guessed state. It then takes the parts in order. If the real parser has arrived at a
//! part's first byte in that state, the worker's record is the truth. If not, the real parser
//! reads the part itself.

mod block;
mod contexts;
mod cutter;
mod feeder;
mod replay;
mod statements;
mod worker;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, TryRecvError, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use self::block::{Slice, Spares};
use self::contexts::Contexts;
use self::cutter::{Cutter, Document, Part, Start, pieces};
use self::feeder::{Batch, Feeder, Item};
use self::replay::{arrives, holds, replay};
use self::worker::{Product, Record};
use super::host::{Host, Way};
use super::layer::stopped;
use super::pool::Pool;
use super::reading::Reading;
use super::serial::Serial;
use crate::common::error::Result;
use crate::common::text::Shift;

/// What has trickled in waits no longer than this for more.
const PATIENCE: Duration = Duration::from_millis(20);

/// After guesses that fail, up to this many parts are read with no guess.
const MAX_PAUSE: usize = 64;

/// How far into each block the real parser looks for a checkpoint, while there is none.
const SEARCH: usize = 8 << 10;

pub(super) struct Jobs {
    batches: Receiver<Batch>,
    feeder: Option<JoinHandle<()>>,
    is_waiting: bool,
    flushed: Instant,
    abandoned: Arc<AtomicU64>,
    cutter: Cutter,
    /// The parts under way, each with whether a worker has it.
    queue: VecDeque<(Arc<Part>, bool)>,
    window: usize,
    pool: Pool<Option<Record>>,
    spares: Spares,
    contexts: Contexts,
    /// How many parts get no worker now, and after the next guess that fails.
    pause: (usize, usize),
    /// What is left of the part that the real parser is reading.
    own: VecDeque<Item>,
    /// The open document's number, and its real parser.
    reading: (u64, Option<Reading>),
    pub consumed: u64,
    pub passed_over: u64,
}

/// A thread that is ready to become the feeder.
pub(super) struct Starter(SyncSender<(Feeder, SyncSender<Batch>)>, JoinHandle<()>);

impl Starter {
    /// `None` if the system allows no thread.
    pub fn new() -> Option<Self> {
        let (sender, receiver) = sync_channel::<(Feeder, _)>(1);
        let work = move || {
            receiver
                .into_iter()
                .for_each(|(feeder, sender)| feeder.run(sender))
        };
        Some(Self(sender, thread::Builder::new().spawn(work).ok()?))
    }

    /// Takes over from one thread.
    pub fn start(self, serial: Serial, jobs: usize, part_size: usize) -> Jobs {
        let Serial {
            documents,
            parsers,
            reading,
            offset,
            ..
        } = serial;
        let (sender, batches) = sync_channel(4);
        let document = reading.as_ref().map(|reading| Document {
            number: parsers.count,
            name: reading.name.clone(),
            offset,
            checkpoint: None,
            head: None,
        });
        let feeder = Feeder {
            is_in_document: reading.is_some(),
            block_size: part_size,
            abandoned: Arc::default(),
            documents,
            parsers,
        };
        let jobs = Jobs {
            batches,
            feeder: Some(self.1),
            is_waiting: false,
            flushed: Instant::now(),
            abandoned: feeder.abandoned.clone(),
            // A part starts a little way into a block, and should end a little way into the next.
            cutter: Cutter::new(part_size - part_size / 4, document),
            queue: VecDeque::new(),
            window: jobs.saturating_mul(2).saturating_add(2),
            pool: Pool::new(jobs),
            spares: Spares::default(),
            contexts: Contexts::default(),
            pause: (0, 0),
            own: VecDeque::new(),
            reading: (feeder.parsers.count, reading),
            consumed: feeder.documents.notes.consumed,
            passed_over: feeder.documents.walk.passed_over,
        };
        let _ = self.0.send((feeder, sender));
        jobs
    }
}

impl Jobs {
    pub fn step(&mut self, host: &mut impl Host) -> Result<bool> {
        let stepped = if let Some(item) = self.own.pop_front() {
            self.read(item, host)
        } else {
            self.top_up(host)?;
            let Some((part, has_worker)) = self.queue.pop_front() else {
                return Ok(false);
            };
            self.settle(&part, has_worker, host)
        };
        if stepped.is_err() {
            self.reading.1 = None;
            self.abandoned.store(self.reading.0, Ordering::Relaxed);
        }
        stepped.map(|()| true)
    }

    /// Starts on as many parts as are at hand and fit. It waits only if none is under way.
    fn top_up(&mut self, host: &mut impl Host) -> Result {
        while self.queue.len() < self.window {
            if let Some(part) = self.cutter.parts.pop_front() {
                self.dispatch(part, host);
                continue;
            }
            let batch = match self.batches.try_recv() {
                Ok(batch) => Some(batch),
                Err(TryRecvError::Disconnected) => None,
                Err(TryRecvError::Empty) if !self.queue.is_empty() => break,
                Err(TryRecvError::Empty) => match self.wait(host)? {
                    Err(RecvTimeoutError::Timeout) => continue,
                    batch => batch.ok(),
                },
            };
            let Some(batch) = batch else {
                if let Some(Err(panic)) = self.feeder.take().map(JoinHandle::join) {
                    std::panic::resume_unwind(panic);
                }
                self.cutter.flush();
                if self.cutter.parts.is_empty() {
                    break;
                }
                continue;
            };
            self.consumed = batch.consumed;
            self.is_waiting = batch.is_waiting;
            batch
                .items
                .into_iter()
                .for_each(|item| self.cutter.push(item));
        }
        Ok(())
    }

    /// A `Timeout` says that there is a part now, of what had been waiting for more.
    fn wait(&mut self, host: &mut impl Host) -> Result<Result<Batch, RecvTimeoutError>> {
        if self.is_waiting {
            match self
                .batches
                .recv_timeout(PATIENCE.saturating_sub(self.flushed.elapsed()))
            {
                Err(RecvTimeoutError::Timeout) => self.cutter.flush(),
                batch => return Ok(batch),
            }
            if !self.cutter.parts.is_empty() {
                return Ok(Err(RecvTimeoutError::Timeout));
            }
            if host.idle().is_break() {
                return Err(stopped());
            }
            self.flushed = Instant::now();
        }
        Ok(self.batches.recv().map_err(RecvTimeoutError::from))
    }

    fn dispatch(&mut self, part: Part, host: &mut impl Host) {
        let has_worker = !matches!(part.start, Start::Unknown) && self.pause.0 == 0;
        self.pause.0 = self.pause.0.saturating_sub(1);
        let part = Arc::new(part);
        self.queue.push_back((part.clone(), has_worker));
        if has_worker {
            let product = match host.shortcut().map(|shortcut| shortcut.0) {
                Some(Way::Count) => Product::Count,
                Some(Way::Write(writer)) => {
                    writer.draft().map_or(Product::Statements, Product::Text)
                }
                None => Product::Statements,
            };
            let (spares, contexts) = (self.spares.clone(), self.contexts.clone());
            self.pool
                .push(move || Record::of(&part, product, &spares, contexts));
        }
    }

    fn settle(&mut self, part: &Part, has_worker: bool, host: &mut impl Host) -> Result {
        self.renew_checkpoint();
        let reading = self.reading.1.as_ref();
        let mut record = None;
        if has_worker && arrives(part, reading) {
            record = self.pool.pop().flatten();
        } else if has_worker {
            self.pool.forget();
        }
        let Some(mut record) = record.filter(|record| holds(part, record, reading, host)) else {
            if has_worker && self.pause.0 == 0 {
                self.pause = (self.pause.1, MAX_PAUSE.min(2 * self.pause.1 + 1));
            }
            self.own.extend(part.items.iter().cloned());
            return Ok(());
        };
        self.pause.1 = 0;
        let mut shift = Shift::default();
        if let (Some(reading), Some(after)) = (&mut self.reading.1, record.resumed.take()) {
            shift = reading.parser.join(after.parser);
        }
        for item in &part.items {
            match item {
                Item::Open(opening) => self.reading.0 = opening.number,
                Item::End => self.reading.1 = None,
                _ => {}
            }
        }
        if let Some((_, opened)) = record.opened.take() {
            self.reading.1 = Some(opened);
        }
        let replayed = replay(
            part,
            &record,
            shift,
            &self.contexts,
            host,
            &mut self.passed_over,
        );
        record.recycle(&self.spares);
        replayed
    }

    /// The document that is being cut, if it is the real parser's.
    fn document(&mut self) -> Option<(&mut Document, &mut Reading)> {
        let document = self.cutter.document.as_mut();
        document
            .filter(|document| document.number == self.reading.0)
            .zip(self.reading.1.as_mut())
    }

    /// Later guesses start from the newer state.
    fn renew_checkpoint(&mut self) {
        if let Some((document, Reading { parser, .. })) = self.document()
            && document
                .checkpoint
                .as_ref()
                .is_none_or(|old| parser.is_past(old))
            && let Some(checkpoint) = parser.checkpoint()
        {
            document.checkpoint = Some(checkpoint.into());
        }
    }

    /// Does what one thread would do.
    fn read(&mut self, item: Item, host: &mut impl Host) -> Result {
        match (item, &mut self.reading.1) {
            (Item::Open(opening), _) => {
                host.document(&opening.name);
                let (name, parser) = (opening.name.clone(), opening.parser.clone().core());
                self.reading = (opening.number, Some(Reading { name, parser }));
            }
            (Item::PassedOver(count), _) => self.passed_over = count,
            (Item::Bytes(bytes), Some(_)) => self.read_bytes(&bytes, host)?,
            (Item::End, Some(_)) => {
                self.feed(&[], host)?;
                self.reading.1 = None;
            }
            (Item::Warning(warning), Some(reading)) => host.diagnostic(reading.place(warning)),
            (Item::Warning(warning), None) if warning.input_name().is_some() => {
                host.diagnostic(warning)
            }
            (Item::Fault(fault, _), Some(reading)) => return Err(reading.place(fault)),
            (Item::Fault(_, Some(fault)), None) => return Err(fault),
            // It is of a document that has been given up.
            _ => {}
        }
        Ok(())
    }

    fn read_bytes(&mut self, bytes: &Slice, host: &mut impl Host) -> Result {
        host.chunk(bytes);
        let mut done = 0;
        for piece in pieces(&bytes[..bytes.len().min(SEARCH)]) {
            let lacks = |(document, reading): (&mut Document, &mut Reading)| {
                document.checkpoint.is_none() && reading.parser.split().is_some()
            };
            if !self.document().is_some_and(lacks) {
                break;
            }
            self.feed(piece, host)?;
            self.renew_checkpoint();
            done += piece.len();
        }
        if done < bytes.len() {
            self.feed(&bytes[done..], host)?;
        }
        Ok(())
    }

    fn feed(&mut self, chunk: &[u8], host: &mut impl Host) -> Result {
        let remember = |url: &str, answer: &_| self.contexts.remember(url, answer);
        self.reading.1.as_mut().map_or(Ok(()), |reading| {
            reading.feed_noting(chunk, host, &remember)
        })
    }
}
