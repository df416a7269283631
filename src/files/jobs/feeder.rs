//! The thread that reads and unpacks, beside the parsing.

use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::SyncSender;

use super::block::{Deferred, Slice, Spares};
use crate::files::documents::{Documents, Next};
use crate::files::layer::LARGE_READ;
use crate::files::reading::Parsers;
use crate::{Error, ParserBuilder};

/// How much it reads of each block of a plain file, in which to look for a cut.
const SAMPLE_SIZE: usize = LARGE_READ;

/// What one thread would meet, in order.
#[derive(Clone)]
pub(super) enum Item {
    Open(Arc<Opening>),
    /// They are never empty.
    Bytes(Slice),
    Deferred(Arc<Deferred>),
    End,
    Warning(Error),
    /// The first error ends the document, if one is open. The second is what the archive around
    /// that document reports, and is used if the document has already been given up.
    Fault(Error, Option<Error>),
    /// How many members have been passed over so far.
    PassedOver(u64),
}

pub(super) struct Opening {
    /// From 1.
    pub number: u64,
    pub name: String,
    pub parser: ParserBuilder,
}

impl Item {
    /// About the bytes that it holds.
    pub fn size(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len() + 64,
            _ => 256,
        }
    }
}

#[derive(Default)]
pub(super) struct Batch {
    pub items: Vec<Item>,
    size: usize,
    pub consumed: u64,
    /// The feeder is waiting for input, so the next batch may take long.
    pub is_waiting: bool,
}

pub(super) struct Feeder {
    pub documents: Documents,
    pub parsers: Parsers,
    pub is_in_document: bool,
    pub block_size: usize,
    /// The number of the latest document that has been given up.
    pub abandoned: Arc<AtomicU64>,
}

struct Outbox {
    sender: SyncSender<Batch>,
    batch: Batch,
    was_waiting: bool,
}

impl Outbox {
    fn push(&mut self, item: Item) {
        self.batch.size += item.size();
        self.batch.items.push(item);
    }

    /// Blocks while the parsing is behind. `Break` means that the receiver has been dropped.
    fn send(&mut self, is_waiting: bool) -> ControlFlow<()> {
        if mem::replace(&mut self.was_waiting, is_waiting) && self.batch.items.is_empty() {
            return ControlFlow::Continue(());
        }
        self.batch.is_waiting = is_waiting;
        let next = Batch {
            consumed: self.batch.consumed,
            ..Batch::default()
        };
        self.sender
            .send(mem::replace(&mut self.batch, next))
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

#[derive(Default)]
struct Buffers {
    blocks: Spares,
    samples: Spares,
    /// The latest bytes were deferred, so a sample comes next.
    wants_sample: bool,
}

impl Feeder {
    pub fn run(mut self, sender: SyncSender<Batch>) {
        let mut outbox = Outbox {
            sender,
            batch: Batch::default(),
            was_waiting: false,
        };
        let (mut buffers, mut is_over) = (Buffers::default(), false);
        while !is_over {
            self.is_in_document &= self.abandoned.load(Ordering::Relaxed) < self.parsers.count;
            let item = if self.is_in_document {
                Some(self.read(&mut buffers, &mut outbox))
            } else {
                buffers.wants_sample = false;
                self.open(&mut outbox)
            };
            self.is_in_document = matches!(
                item,
                Some(Item::Open(_) | Item::Bytes(_) | Item::Deferred(_))
            );
            is_over = item.is_none();
            let notes = &mut self.documents.notes;
            let warnings = notes.warnings.drain(..).map(Item::Warning);
            for warning in warnings {
                outbox.push(warning);
            }
            if let Some(item) = item {
                outbox.push(item);
            }
            outbox.batch.consumed = notes.consumed;
            if is_over || outbox.batch.size >= self.block_size {
                is_over |= outbox.send(false).is_break();
            }
        }
    }

    fn open(&mut self, outbox: &mut Outbox) -> Option<Item> {
        let before = self.documents.walk.passed_over;
        let next = self.documents.next(&mut || outbox.send(true));
        if self.documents.walk.passed_over > before {
            outbox.push(Item::PassedOver(self.documents.walk.passed_over));
        }
        Some(match next {
            Ok(Next::End) => return None,
            Ok(Next::Warning(warning)) => Item::Warning(warning),
            Ok(Next::Document(origin)) => match self.parsers.next(&origin) {
                Ok(parser) => Item::Open(Arc::new(Opening {
                    parser,
                    number: self.parsers.count,
                    name: origin.name,
                })),
                Err(fault) => Item::Fault(fault.clone(), Some(fault)),
            },
            Err(fault) => Item::Fault(fault.clone(), Some(fault)),
        })
    }

    fn read(&mut self, buffers: &mut Buffers, outbox: &mut Outbox) -> Item {
        if mem::take(&mut buffers.wants_sample) {
            return self.read_block(SAMPLE_SIZE, &buffers.samples, outbox);
        }
        if self.block_size >= 4 * SAMPLE_SIZE
            && let Some(stretch) = self.documents.pass_over(self.block_size - SAMPLE_SIZE)
        {
            buffers.wants_sample = true;
            return Item::Deferred(Deferred::new(stretch, buffers.blocks.clone()).into());
        }
        self.read_block(self.block_size, &buffers.blocks, outbox)
    }

    fn read_block(&mut self, size: usize, spares: &Spares, outbox: &mut Outbox) -> Item {
        let mut block = spares.take();
        block.resize(size, 0);
        let item = match self.documents.read(&mut block, &mut || outbox.send(true)) {
            Ok(0) => Item::End,
            Ok(length) if length > block.len() / 2 => {
                return Item::Bytes(Slice::new(block, length, Some(spares.clone())));
            }
            Ok(length) => Item::Bytes(Slice::new(block[..length].into(), length, None)),
            Err(fault) => Item::Fault(fault, self.documents.archive_fault()),
        };
        spares.give(block);
        item
    }
}
