//! Drops what has come before, be it a statement or a value, and keeps the order of the rest.
//!
//! An item is known by 128 bits of a keyed hash, so among a trillion the chance that two look the same is
//! under 10^-14, and no input can aim for it. Once the digests have their share of the memory, each further
//! item that they lack is put off. At the end, one sort drops the repeats among those, and another puts them
//! back in order.
//!
//! A large table misses the cache for each item. But most dumps give a subject's statements together, so the
//! digests of a subject's first run go to the end of a list, and only the subject goes into a table.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use siphasher::sip128::SipHasher13;

use super::encoded::{self, ORDINAL_SIZE};
use super::flat_table::{Entry, FlatTable};
use super::stop::Flow;
use crate::Resources;
use crate::common::error::Result;
use crate::graph::spill::Sorter;

/// A first run is searched from end to end, so it has no more digests than this.
const MAX_RUN: usize = 48;

type Bits = [u64; 2];

impl Entry for Bits {
    fn hash(self) -> u64 {
        self[0]
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Digest {
    /// Items that are the same have the same family. That others share it costs only time.
    family: u64,
    bits: Bits,
}

impl Digest {
    /// Adds a part of a statement, which keeps the family of its subject.
    #[inline]
    pub fn with(self, part: Self) -> Self {
        let [a, b] = [self.bits, part.bits];
        Self {
            family: self.family,
            bits: [a[0] ^ b[0], a[1] ^ b[1]],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Digester(SipHasher13);

impl Digester {
    pub fn new() -> Self {
        let random = RandomState::new();
        Self(SipHasher13::new_with_keys(
            random.hash_one(0),
            random.hash_one(1),
        ))
    }

    #[inline]
    pub fn digest(&self, text: &str) -> Digest {
        let hash = self.0.hash(text.as_bytes());
        Digest {
            family: hash.h1,
            bits: [hash.h1, hash.h2],
        }
    }
}

/// Where the digests of a family's first run are.
#[derive(Clone, Copy, Default, PartialEq)]
struct FirstRun {
    family: u64,
    start: u32,
    end: u32,
}

impl Entry for FirstRun {
    fn hash(self) -> u64 {
        self.family
    }
}

pub(super) struct Seen {
    in_runs: Vec<Bits>,
    runs: FlatTable<FirstRun>,
    others: FlatTable<Bits>,
    /// The last item's family, and its run. If that is open, it may still grow, and is not yet in the table.
    family: Option<u64>,
    run: Range<usize>,
    is_open: bool,
    resources: Resources,
    put_off: Option<Box<PutOff>>,
}

/// The bytes of a table, and of its successor if the next entry would make it grow.
#[inline]
fn size_at_worst<T: Entry>(table: &FlatTable<T>) -> usize {
    table.size() * if table.is_full() { 3 } else { 1 }
}

impl Seen {
    pub fn new(resources: Resources) -> Self {
        Self {
            in_runs: Vec::new(),
            runs: FlatTable::default(),
            others: FlatTable::default(),
            family: None,
            run: 0..0,
            is_open: false,
            resources,
            put_off: None,
        }
    }

    /// Gets ready to [`admit`](Self::admit) these.
    #[inline]
    pub fn prefetch(&self, digests: impl Iterator<Item = Digest>) {
        self.runs.prefetch(digests.map(|digest| digest.family));
    }

    /// Gets ready to [`admit_alone`](Self::admit_alone) these.
    #[inline]
    pub fn prefetch_alone(&self, digests: impl Iterator<Item = Digest>) {
        self.others.prefetch(digests.map(|digest| digest.bits[0]));
    }

    /// Whether to take the item now. If not, it is a repeat, or [`finish`](Self::finish) will give its `text`.
    #[inline]
    pub fn admit<'t>(&mut self, digest: Digest, text: impl FnOnce() -> &'t str) -> Result<bool> {
        let Digest { family, bits } = digest;
        if self.family != Some(family) {
            self.turn_to(family);
        }
        if self.in_runs[self.run.clone()].contains(&bits) {
            return Ok(false);
        }
        if !self.is_open {
            return self.admit_alone(digest, text());
        }
        self.in_runs.push(bits);
        self.run.end += 1;
        if self.run.len() == MAX_RUN {
            self.close_run();
        }
        Ok(true)
    }

    /// Like [`admit`](Self::admit), but past the first runs. It suits items that have no families.
    #[inline]
    pub fn admit_alone(&mut self, digest: Digest, text: &str) -> Result<bool> {
        let bits = digest.bits;
        if self.others.find(bits[0], |seen| seen == bits).is_some() {
            return Ok(false);
        }
        if let Some(put_off) = &mut self.put_off {
            put_off.push(digest, text)?;
            return Ok(false);
        }
        self.others.insert(bits);
        self.check_size();
        Ok(true)
    }

    fn turn_to(&mut self, family: u64) {
        self.close_run();
        let known = self.runs.find(family, |run| run.family == family);
        let end = self.in_runs.len();
        let has_numbers = end < u32::MAX as usize - MAX_RUN;
        self.is_open = known.is_none() && has_numbers && self.put_off.is_none();
        self.family = Some(family);
        self.run = known.map_or(end..end, |run| run.start as usize..run.end as usize);
    }

    fn close_run(&mut self) {
        if self.is_open
            && let Some(family) = self.family
        {
            self.runs.insert(FirstRun {
                family,
                start: self.run.start as u32,
                end: self.run.end as u32,
            });
            self.is_open = false;
            self.check_size();
        }
    }

    fn check_size(&mut self) {
        let tables = size_at_worst(&self.runs) + size_at_worst(&self.others);
        if tables + size_of_val(&self.in_runs[..]) > self.resources.memory / 2 {
            self.put_off = Some(PutOff::new(self.resources.share(1, 2)).into());
        }
    }

    /// Gives each item that was put off, once.
    pub fn finish(mut self, take: impl FnMut(&str) -> Flow) -> Flow {
        let put_off = self.put_off.take();
        drop(self);
        put_off.map_or(Ok(()), |put_off| put_off.finish(take))
    }
}

/// Items that wait on disk. It takes its memory a second time at the end.
struct PutOff {
    /// Each record has an item's digest, its number and its text.
    by_digest: Sorter,
    count: u64,
    resources: Resources,
}

impl PutOff {
    fn new(resources: Resources) -> Self {
        Self {
            by_digest: Sorter::new(&resources),
            count: 0,
            resources,
        }
    }

    fn push(&mut self, digest: Digest, text: &str) -> Result {
        let [high, low] = digest.bits.map(u64::to_le_bytes);
        self.count += 1;
        let number = encoded::ordinal(self.count);
        self.by_digest
            .push(&[&high, &low, &number, text.as_bytes()])
    }

    /// Gives each item once, in the order of their first sight.
    fn finish(self, mut take: impl FnMut(&str) -> Flow) -> Flow {
        let mut by_digest = self.by_digest.finish()?;
        let mut by_number = Sorter::new(&self.resources);
        while let Some(record) = by_digest.record() {
            let (digest, rest) = record.split_at(size_of::<Bits>());
            if !by_digest.previous().starts_with(digest) {
                by_number.push(&[rest])?;
            }
            by_digest.advance()?;
        }
        drop(by_digest);
        let mut in_order = by_number.finish()?;
        while let Some(record) = in_order.record() {
            take(encoded::text(&record[ORDINAL_SIZE..])?)?;
            in_order.advance()?;
        }
        Ok(())
    }
}
