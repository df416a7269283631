//! Cuts what is read into parts: between documents, and where a top-level statement seems to start.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use oxrdf::QuadRef;

use super::block::{Deferred, Slice};
use super::feeder::{Item, Opening};
use crate::Checkpoint;

/// How far a guess may look.
const SIGHT: usize = 32 << 10;

/// A part with no place to end grows to this many times the usual size, and is then given up.
const GROWTH: usize = 6;

#[derive(Clone)]
pub(super) enum Start {
    /// Between documents.
    Fresh,
    /// At this offset, in this state if the guess is right.
    Guess(u64, Arc<Checkpoint>),
    /// Only the parser that has read the bytes before can read on.
    Unknown,
}

pub(super) struct Part {
    pub start: Start,
    pub items: Vec<Item>,
    /// The document that is open at its start.
    pub name: String,
}

impl Part {
    /// Whether it has only whole documents.
    pub fn is_whole(&self) -> bool {
        let mut items = self.items.iter();
        let last = items.rfind(|item| matches!(item, Item::Open(_) | Item::End));
        matches!((&self.start, last), (Start::Fresh, Some(Item::End) | None))
    }
}

pub(super) struct Cutter {
    part_size: usize,
    part: Part,
    size: usize,
    pub document: Option<Document>,
    pub parts: VecDeque<Part>,
}

/// The document that the latest bytes belong to.
pub(super) struct Document {
    pub number: u64,
    pub name: String,
    pub offset: u64,
    pub checkpoint: Option<Arc<Checkpoint>>,
    /// The document's opening and first bytes, which are parsed if a first checkpoint is needed.
    pub head: Option<(Arc<Opening>, Option<Slice>)>,
}

impl Document {
    /// A parser of its own reads the head, so that no part has to wait for the real one.
    fn checkpoint(&mut self, sight: usize) -> Option<Arc<Checkpoint>> {
        if self.checkpoint.is_none()
            && let Some((opening, Some(head))) = self.head.take()
        {
            let mut parser = opening.parser.clone().build_with_sink(|_: QuadRef<'_>| {});
            let (first, rest) = head.split_at((sight / 2).min(head.len() / 2));
            let mut pieces = [first]
                .into_iter()
                .chain(pieces(&rest[..rest.len().min(sight)]));
            let found = pieces
                .find_map(|piece| parser.feed(piece).map(|()| parser.checkpoint()).transpose());
            self.checkpoint = found.and_then(Result::ok).map(Arc::new);
        }
        self.checkpoint.clone()
    }
}

/// Pieces that end wherever a statement may.
pub fn pieces(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'>'))
}

impl Cutter {
    pub fn new(part_size: usize, document: Option<Document>) -> Self {
        Self {
            part_size,
            part: Part {
                start: if document.is_some() {
                    Start::Unknown
                } else {
                    Start::Fresh
                },
                items: Vec::new(),
                name: String::new(),
            },
            size: 0,
            document,
            parts: VecDeque::new(),
        }
    }

    pub fn push(&mut self, item: Item) {
        let ends_document = matches!(item, Item::End | Item::Fault(..));
        match item {
            Item::Bytes(bytes) => return self.push_bytes(bytes),
            Item::Deferred(bytes) => return self.push_deferred(bytes),
            Item::Open(ref opening) => {
                // The document before was given up.
                if self.document.is_some() {
                    self.part.start = Start::Unknown;
                    self.cut(Start::Fresh);
                }
                self.document = Some(Document {
                    number: opening.number,
                    name: opening.name.clone(),
                    offset: 0,
                    checkpoint: None,
                    head: Some((opening.clone(), None)),
                });
            }
            _ => {}
        }
        self.add(item);
        if ends_document {
            self.document = None;
            if self.size >= self.part_size || !matches!(self.part.start, Start::Fresh) {
                self.cut(Start::Fresh);
            }
        }
    }

    fn push_bytes(&mut self, mut bytes: Slice) {
        let Some(document) = &mut self.document else {
            return;
        };
        if let Some((_, head)) = &mut document.head {
            head.get_or_insert_with(|| bytes.clone());
        }
        let offset = document.offset;
        document.offset += bytes.len() as u64;
        let is_lost = matches!(self.part.start, Start::Unknown);
        if (is_lost || self.size >= self.part_size)
            && let Some(checkpoint) = document.checkpoint(SIGHT)
            && let Some(at) = checkpoint.guess(&bytes[..bytes.len().min(SIGHT)])
        {
            if at > 0 {
                self.add(Item::Bytes(bytes.split_off_head(at)));
            }
            self.cut(Start::Guess(offset + at as u64, checkpoint));
        }
        if !bytes.is_empty() {
            self.add(Item::Bytes(bytes));
        }
        self.flush_if_lost();
    }

    fn push_deferred(&mut self, bytes: Arc<Deferred>) {
        let Some(document) = &mut self.document else {
            return;
        };
        document.offset += bytes.len() as u64;
        self.size += bytes.len();
        self.add(Item::Deferred(bytes));
        self.flush_if_lost();
    }

    /// No worker will take a part that has no known start, or no end in sight.
    fn flush_if_lost(&mut self) {
        if matches!(self.part.start, Start::Unknown) || self.size > GROWTH * self.part_size {
            self.flush();
        }
    }

    fn add(&mut self, item: Item) {
        self.size += item.size();
        self.part.items.push(item);
    }

    fn cut(&mut self, start: Start) {
        let next = Part {
            start,
            items: Vec::new(),
            name: self
                .document
                .as_ref()
                .map_or(String::new(), |d| d.name.clone()),
        };
        let part = mem::replace(&mut self.part, next);
        if !part.items.is_empty() {
            self.parts.push_back(part);
        }
        self.size = 0;
    }

    /// Ends the part wherever it is.
    pub fn flush(&mut self) {
        if self.document.is_none() {
            return self.cut(Start::Fresh);
        }
        if !self.part.items.is_empty() {
            // A resumed parser can be joined only at a seam.
            if let Start::Guess(..) = self.part.start {
                self.part.start = Start::Unknown;
            }
            self.cut(Start::Unknown);
        }
    }
}
