//! DISTINCT. The answers keep the order of their first sight, however many of them have to wait on disk.

use super::new_values::NewValues;
use crate::Resources;
use crate::graph::dictionary::Dictionary;
use crate::query::algebra::Slot;
use crate::query::cell::{Cell, encode_row};
use crate::query::queue::Queue;
use crate::query::stop::{Flow, Stop};

/// What an answer counts for in the limit on what is kept, beside the mean length of its terms.
const ANSWER_SIZE: usize = 12;

pub(super) struct Distinct {
    new: NewValues,
    answers: Queue,
    /// How many answers are needed.
    wanted: usize,
    pub size: usize,
}

impl Distinct {
    pub fn new(wanted: usize, resources: Resources) -> Self {
        Self {
            new: NewValues::new(resources.share(2, 3)),
            answers: Queue::new(&resources.share(1, 3)),
            wanted,
            size: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, row: &[Cell<'_>], columns: &[Slot], kept: &Dictionary) -> Flow {
        self.new.push(|text| encode_row(row, columns, kept, text));
        if self.new.is_due(self.wanted) {
            self.new.drain(|answer| {
                self.size += ANSWER_SIZE + answer.len() / columns.len().max(1);
                self.answers.push(answer)
            })?;
        }
        if self.new.count >= self.wanted {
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
        self.new.finish(|answer| self.answers.push(answer))?;
        self.answers.finish(columns, width, kept, take)
    }
}
