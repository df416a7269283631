//! Drops the statements that have come before, and keeps the order of the others.
//!
//! A statement is known by 128 bits of a keyed hash, so among a trillion the chance that two look the same
//! is under 10^-14, and no input can aim for it. Once the table of those has its share of the memory, each
//! further statement that it lacks is put off. At the end, one sort drops their repeats, and another puts
//! them back in order.

use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use hashbrown::HashTable;
use oxrdf::QuadRef;
use siphasher::sip128::SipHasher13;

use crate::Resources;
use crate::common::error::Result;
use crate::graph::line::Statement;
use crate::graph::spill::Sorter;
use crate::write::LineWriter;

const NUMBER_SIZE: usize = size_of::<u64>();

pub(super) struct Seen {
    digests: HashTable<[u64; 2]>,
    hasher: SipHasher13,
    lines: LineWriter,
    /// `None` sets no bound.
    resources: Option<Resources>,
    /// The lines that have been put off, each followed by its number among them.
    put_off: Option<Box<Sorter>>,
    count: u64,
}

impl Seen {
    pub fn new(resources: Option<Resources>) -> Self {
        let random = RandomState::new();
        Self {
            digests: HashTable::new(),
            hasher: SipHasher13::new_with_keys(random.hash_one(0), random.hash_one(1)),
            lines: LineWriter::default(),
            resources,
            put_off: None,
            count: 0,
        }
    }

    /// Whether to take the statement now. If not, it is a repeat, or [`finish`](Self::finish) will give it.
    pub fn admit(&mut self, quad: QuadRef<'_>) -> Result<bool> {
        let line = self.lines.line(quad);
        let hash = self.hasher.hash(line);
        let digest = [hash.h1, hash.h2];
        if self.digests.find(hash.h1, |seen| *seen == digest).is_some() {
            return Ok(false);
        }
        // The table doubles when it grows. Its share is a half, which leaves room for the old one too.
        if let Some(resources) = &self.resources
            && self.digests.len() == self.digests.capacity()
            && self.digests.allocation_size() >= resources.memory / 4
        {
            let sorter = self
                .put_off
                .get_or_insert_with(|| Sorter::new(&resources.share(1, 2)).into());
            sorter.push(&[line, &self.count.to_be_bytes()])?;
            self.count += 1;
            return Ok(false);
        }
        self.digests.insert_unique(hash.h1, digest, |seen| seen[0]);
        Ok(true)
    }

    /// Gives each statement that was put off, once.
    pub fn finish(self, mut take: impl FnMut(QuadRef<'_>) -> ControlFlow<()>) -> Result {
        let (Some(put_off), Some(resources)) = (self.put_off, self.resources) else {
            return Ok(());
        };
        drop(self.digests);
        let mut by_line = put_off.finish()?;
        let mut by_number = Sorter::new(&resources.share(1, 2));
        while let Some(record) = by_line.record() {
            let (line, number) = record.split_at(record.len() - NUMBER_SIZE);
            if !by_line.previous().starts_with(line) {
                by_number.push(&[number, line])?;
            }
            by_line.advance()?;
        }
        drop(by_line);
        let mut in_order = by_number.finish()?;
        while let Some(record) = in_order.record()
            && take(Statement::read(&record[NUMBER_SIZE..])?.quad()).is_continue()
        {
            in_order.advance()?;
        }
        Ok(())
    }
}
