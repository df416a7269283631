//! Proved cuts: reading on many threads, with the result that one thread would give.
//!
//! A feeder thread reads and unpacks. The host's thread cuts the bytes into parts where a statement
//! seems to start, and workers parse each part from a guessed state. The host's thread then takes
//! the parts in order. If the real parser has arrived at a part's first byte in the guessed state,
//! the cut is proved, and the worker's record is replayed to the host. If not, the real parser reads
//! the part itself. So a wrong guess costs time, and never changes the result.
//!
//! Of a plain file the feeder reads only enough to find the cuts, and each worker reads the rest of
//! its own part.
//!
//! If you change this, keep two invariants. Nothing from a worker reaches the host until every
//! earlier part is finished, and both `arrives` and `holds` have accepted the record. And the pool
//! has exactly one result for each queued part that has a worker, in the same order, so each such
//! part must pop or forget one.
//!
//! What breaks easily is state that the proof does not see. Whatever a parser or a writer carries
//! from one statement to the next must be compared (`is_at`, `can_join`, `takes`) or merged (`join`),
//! or else the output will depend on the number of threads. A worker counts lines from its part's
//! start, so `holds` refuses a record whose messages name a line. `tests/library/jobs.rs` compares
//! many threads with one.

mod block;
mod contexts;
mod cutter;
mod feeder;
mod replay;
mod worker;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, TryRecvError, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use self::block::{Slice, Spares};
use self::contexts::Contexts;
pub(super) use self::cutter::pieces;
use self::cutter::{Cutter, Document, Part, Start};
use self::feeder::{Batch, Feeder, Item};
use self::replay::{Replay, arrives, holds};
use self::worker::{Product, Record};
use super::host::{Host, Way, report};
use super::layer::stopped;
use super::pool::Pool;
use super::reading::Reading;
use super::relay::Relay;
use super::serial::Serial;
use crate::common::error::Result;
use crate::common::text::Shift;

/// Bytes from a slow input wait at most this long for more, before they are parsed.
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
    /// What is left of the latest batch. It is cut as late as can be, from the newest checkpoint.
    uncut: VecDeque<Item>,
    cutter: Cutter,
    /// The parts under way, in the order of the input.
    queue: VecDeque<QueuedPart>,
    window: usize,
    pool: Pool<Option<Record>>,
    spares: Spares,
    contexts: Contexts,
    skips_errors: bool,
    /// How many more parts get no worker, because guesses have failed.
    pause_left: usize,
    /// What `pause_left` becomes when the next guess fails.
    next_pause: usize,
    /// What is left of the part that the real parser is reading.
    unread: VecDeque<Item>,
    /// The number of the latest document that was opened.
    document_number: u64,
    /// The real parser, while that document is open.
    reading: Option<Reading>,
    pub consumed: u64,
    pub passed_over: u64,
}

struct QueuedPart {
    part: Arc<Part>,
    has_worker: bool,
}

/// How a wait for the feeder has ended.
enum Waited {
    Batch(Batch),
    /// No batch came in time, so the bytes at hand were made into a part.
    Flushed,
    /// The feeder has finished.
    End,
}

/// A thread that is ready to become the feeder.
pub(super) struct Starter {
    handover: SyncSender<(Feeder, SyncSender<Batch>)>,
    thread: JoinHandle<()>,
}

impl Starter {
    /// `None` if the system allows no thread.
    pub fn new() -> Option<Self> {
        let (sender, receiver) = sync_channel::<(Feeder, _)>(1);
        let work = move || {
            if let Ok((feeder, sender)) = receiver.recv() {
                feeder.run(sender);
            }
        };
        let thread = thread::Builder::new().spawn(work).ok()?;
        Some(Self {
            handover: sender,
            thread,
        })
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
            feeder: Some(self.thread),
            is_waiting: false,
            flushed: Instant::now(),
            abandoned: feeder.abandoned.clone(),
            uncut: VecDeque::new(),
            // A part starts a little way into a block, and should end a little way into the next.
            cutter: Cutter::new(part_size - part_size / 4, document),
            queue: VecDeque::new(),
            window: jobs.saturating_mul(2).saturating_add(2),
            pool: Pool::new(jobs),
            spares: Spares::default(),
            contexts: Contexts::default(),
            skips_errors: feeder.parsers.builder.options().skip_errors,
            pause_left: 0,
            next_pause: 0,
            unread: VecDeque::new(),
            document_number: feeder.parsers.count,
            reading,
            consumed: feeder.documents.notes.consumed,
            passed_over: feeder.documents.walk.passed_over,
        };
        let _ = self.handover.send((feeder, sender));
        jobs
    }
}

impl Jobs {
    pub fn step(&mut self, host: &mut Relay<'_, impl Host>) -> Result<bool> {
        let stepped = if let Some(reading) = self.reading.as_mut().filter(|it| it.has_more()) {
            reading.proceed(host, &|url, answer| self.contexts.remember(url, answer))
        } else if let Some(item) = self.unread.pop_front() {
            self.read(item, host)
        } else {
            self.top_up(host)?;
            debug_assert_eq!(
                self.pool.len(),
                self.queue.iter().filter(|it| it.has_worker).count(),
                "the pool has one result for each part with a worker"
            );
            let Some(QueuedPart { part, has_worker }) = self.queue.pop_front() else {
                return Ok(false);
            };
            self.settle(&part, has_worker, host)
        };
        self.reading.take_if(|reading| reading.is_over());
        if stepped.is_err() {
            self.reading = None;
            self.abandoned
                .store(self.document_number, Ordering::Relaxed);
        }
        stepped.map(|()| true)
    }

    /// Starts on as many parts as are at hand and fit. It waits only if none is under way.
    fn top_up(&mut self, host: &mut Relay<'_, impl Host>) -> Result {
        while self.queue.len() < self.window {
            if let Some(part) = self.cutter.parts.pop_front() {
                self.dispatch(part, host);
                continue;
            }
            if let Some(item) = self.uncut.pop_front() {
                self.cutter.push(item);
                continue;
            }
            let batch = match self.batches.try_recv() {
                Ok(batch) => Some(batch),
                Err(TryRecvError::Disconnected) => None,
                Err(TryRecvError::Empty) if !self.queue.is_empty() => break,
                Err(TryRecvError::Empty) => match self.wait(host)? {
                    Waited::Batch(batch) => Some(batch),
                    Waited::Flushed => continue,
                    Waited::End => None,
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
            self.uncut = batch.items.into();
        }
        Ok(())
    }

    /// Waits for the next batch. If the input is slow, it first passes on what it has.
    fn wait(&mut self, host: &mut impl Host) -> Result<Waited> {
        if self.is_waiting {
            let patience = PATIENCE.saturating_sub(self.flushed.elapsed());
            match self.batches.recv_timeout(patience) {
                Err(RecvTimeoutError::Timeout) => self.cutter.flush(),
                Err(RecvTimeoutError::Disconnected) => return Ok(Waited::End),
                Ok(batch) => return Ok(Waited::Batch(batch)),
            }
            if !self.cutter.parts.is_empty() {
                return Ok(Waited::Flushed);
            }
            if host.idle().is_break() {
                return Err(stopped());
            }
            self.flushed = Instant::now();
        }
        Ok(self.batches.recv().map_or(Waited::End, Waited::Batch))
    }

    fn dispatch(&mut self, part: Part, host: &mut Relay<'_, impl Host>) {
        let has_worker = !matches!(part.start, Start::Unknown) && self.pause_left == 0;
        self.pause_left = self.pause_left.saturating_sub(1);
        let part = Arc::new(part);
        self.queue.push_back(QueuedPart {
            part: part.clone(),
            has_worker,
        });
        if has_worker {
            let is_held = host.holds_documents() && !part.is_whole();
            let product = match host.shortcut().map(|shortcut| shortcut.0) {
                _ if is_held => Product::PlacedStatements,
                Some(Way::Count) => Product::Count,
                #[cfg(feature = "lint")]
                Some(Way::Lint) => Product::Lints(crate::graph::lint::Checks::new()),
                Some(Way::Write(writer)) => {
                    writer.draft().map_or(Product::Statements, Product::Text)
                }
                #[cfg(feature = "query")]
                Some(Way::Query(query)) => Product::Matches(query.fork().into()),
                None => Product::Statements,
            };
            let (spares, contexts) = (self.spares.clone(), self.contexts.clone());
            let wants_lints = host.host.wants_lints();
            self.pool
                .push(move || Record::of(&part, product, wants_lints, &spares, contexts));
        }
    }

    /// Replays the worker's record if the cut is proved, or else leaves the part to the real parser.
    fn settle(&mut self, part: &Part, has_worker: bool, host: &mut Relay<'_, impl Host>) -> Result {
        debug_assert!(self.unread.is_empty(), "every earlier part is finished");
        self.renew_checkpoint();
        let reading = self.reading.as_ref();
        let mut record = None;
        if has_worker && arrives(part, reading) {
            record = self.pool.pop().flatten();
        } else if has_worker {
            self.pool.forget();
        }
        let Some(mut record) = record.filter(|record| holds(part, record, reading, host)) else {
            if has_worker && self.pause_left == 0 {
                self.pause_left = self.next_pause;
                self.next_pause = MAX_PAUSE.min(2 * self.next_pause + 1);
            }
            self.unread.extend(part.items.iter().cloned());
            return Ok(());
        };
        self.next_pause = 0;
        debug_assert_eq!(
            self.reading.is_some(),
            record.resumed.is_some(),
            "a proved part resumes a document exactly if one is open"
        );
        let mut shift = Shift::default();
        if let (Some(reading), Some(after)) = (&mut self.reading, record.resumed.take()) {
            shift = reading.parser.join(after.parser);
        }
        for item in &part.items {
            match item {
                Item::Open(opening) => self.document_number = opening.number,
                Item::End => self.reading = None,
                _ => {}
            }
        }
        if let Some((_, opened)) = record.opened.take() {
            self.reading = Some(opened);
        }
        let replay = Replay {
            part,
            record: &record,
            shift,
            contexts: &self.contexts,
            skips_errors: self.skips_errors,
        };
        host.state.is_vouched_for = part.is_whole();
        let replayed = replay.run(host, &mut self.passed_over);
        host.state.is_vouched_for = false;
        record.recycle(&self.spares);
        replayed
    }

    /// The document that is being cut, if it is the real parser's.
    fn document(&mut self) -> Option<(&mut Document, &mut Reading)> {
        let document = self.cutter.document.as_mut();
        document
            .filter(|document| document.number == self.document_number)
            .zip(self.reading.as_mut())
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
        match (item, &mut self.reading) {
            (Item::Open(opening), _) => {
                host.document(&opening.name);
                let (name, parser) = (opening.name.clone(), opening.parser.clone().core());
                self.document_number = opening.number;
                self.reading = Some(Reading::new(name, parser));
            }
            (Item::PassedOver(count), _) => self.passed_over = count,
            (Item::Bytes(bytes), Some(_)) => self.read_bytes(&bytes, host)?,
            (Item::Deferred(deferred), Some(reading)) => {
                let bytes = deferred.bytes().map_err(|fault| reading.place(fault))?;
                self.read_bytes(&bytes, host)?;
            }
            (Item::End, Some(_)) => self.feed(&[], host)?,
            (Item::Warning(warning), Some(reading)) => report(reading.place(warning), host)?,
            (Item::Warning(warning), None) if warning.input_name().is_some() => {
                report(warning, host)?;
            }
            (Item::Fault(fault, _), Some(reading)) => return Err(reading.place(fault)),
            (Item::Fault(_, Some(fault)), None) => return Err(fault),
            // The item belongs to a document that has been given up.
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
        match &mut self.reading {
            Some(reading) => reading.feed(chunk, host, &remember),
            None => Ok(()),
        }
    }
}
