//! DISTINCT. The answers keep the order of their first sight, however many of them have to wait on disk.

use std::mem;

use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::query::algebra::Slot;
use crate::query::cell::{Cell, encode_row};
use crate::query::queue::Queue;
use crate::query::seen::{Digest, Digester, Seen};
use crate::query::stop::{Flow, Stop};

/// What an answer counts for in the limit on what is kept, beside the mean length of its terms.
const ANSWER_SIZE: usize = 12;

/// Answers are looked up in batches of this many, or of this many bytes.
const WAITING: usize = 64;
const WAITING_SIZE: usize = 16 << 10;

pub(super) struct Distinct {
    seen: Seen,
    digester: Digester,
    answers: Queue,
    /// How many more answers are needed.
    wanted: usize,
    /// The answers of the batch, and for each its digest and its end.
    text: String,
    waiting: Vec<(Digest, usize)>,
    pub size: usize,
}

impl Distinct {
    pub fn new(wanted: usize, resources: Resources) -> Self {
        Self {
            seen: Seen::new(resources.share(2, 3)),
            digester: Digester::new(),
            answers: Queue::new(&resources.share(1, 3)),
            wanted,
            text: String::new(),
            waiting: Vec::new(),
            size: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, row: &[Cell<'_>], columns: &[Slot], kept: &Dictionary) -> Flow {
        let start = self.text.len();
        encode_row(row, columns, kept, &mut self.text);
        self.waiting
            .push((self.digester.digest(&self.text[start..]), self.text.len()));
        // Few answers are in the cache anyway, and so a small limit on what is kept is met at once.
        if self.waiting.len() >= WAITING.min(self.wanted)
            || self.text.len() > WAITING_SIZE
            || self.size < WAITING_SIZE
        {
            self.take_the_waiting(columns.len())?;
        }
        if self.wanted == 0 {
            return Err(Stop::Enough);
        }
        Ok(())
    }

    fn take_the_waiting(&mut self, width: usize) -> Result {
        self.seen.prefetch_alone(self.waiting.iter().map(|it| it.0));
        let mut start = 0;
        for (digest, end) in self.waiting.drain(..) {
            let answer = &self.text[mem::replace(&mut start, end)..end];
            if self.seen.admit_alone(digest, answer)? {
                self.answers.push(answer)?;
                self.size += ANSWER_SIZE + answer.len() / width.max(1);
                self.wanted = self.wanted.saturating_sub(1);
            }
        }
        self.text.clear();
        Ok(())
    }

    /// Gives each answer as a solution of this `width`, with its terms in the `columns`.
    pub fn finish(
        mut self,
        columns: &[Slot],
        width: usize,
        kept: &Dictionary,
        take: &mut dyn FnMut(&mut [Cell<'_>]) -> Flow,
    ) -> Flow {
        self.take_the_waiting(columns.len())?;
        self.seen.finish(|answer| Ok(self.answers.push(answer)?))?;
        self.answers.finish(columns, width, kept, take)
    }
}
