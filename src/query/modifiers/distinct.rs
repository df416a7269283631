//! DISTINCT. The answers keep the order of their first sight, however many of them have to wait on disk.

use crate::Resources;
use crate::graph::dictionary::Dictionary;
use crate::query::algebra::Slot;
use crate::query::cell::{Cell, encode_row};
use crate::query::queue::Queue;
use crate::query::seen::{Digester, Seen};
use crate::query::stop::{Flow, Stop};

/// What an answer counts for in the limit on what is kept, beside the mean length of its terms.
const ANSWER_SIZE: usize = 12;

pub(super) struct Distinct {
    seen: Seen,
    digester: Digester,
    answers: Queue,
    /// How many more answers are needed.
    wanted: usize,
    text: String,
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
            size: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, row: &[Cell<'_>], columns: &[Slot], kept: &Dictionary) -> Flow {
        self.text.clear();
        encode_row(row, columns, kept, &mut self.text);
        if self
            .seen
            .admit_alone(self.digester.digest(&self.text), &self.text)?
        {
            self.answers.push(&self.text)?;
            self.size += ANSWER_SIZE + self.text.len() / columns.len().max(1);
            self.wanted = self.wanted.saturating_sub(1);
        }
        if self.wanted == 0 {
            return Err(Stop::Enough);
        }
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
        self.seen.finish(|answer| Ok(self.answers.push(answer)?))?;
        self.answers.finish(columns, width, kept, take)
    }
}
