//! Encoded rows that wait in the order of their arrival, in memory or in the spill.

use std::mem;

use super::algebra::Slot;
use super::cell::{Cell, decode_row, recycle};
use super::encoded::{self, ORDINAL_SIZE, push_field, take_field};
use super::stop::Flow;
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::graph::spill::Sorter;

/// Rows go to the sorter in blocks of up to this size, so that it has next to nothing to sort.
const BLOCK_SIZE: usize = 16 << 10;

pub(super) struct Queue {
    blocks: Sorter,
    count: u64,
    block: String,
    block_size: usize,
}

impl Queue {
    pub fn new(resources: &Resources) -> Self {
        Self {
            blocks: Sorter::new(resources),
            count: 0,
            block: String::new(),
            block_size: BLOCK_SIZE.min(resources.memory / 1024),
        }
    }

    #[inline]
    pub fn push(&mut self, row: &str) -> Result {
        push_field(row, &mut self.block);
        if self.block.len() > self.block_size {
            self.end_block()?;
        }
        Ok(())
    }

    fn end_block(&mut self) -> Result {
        self.count += 1;
        self.blocks
            .push(&[&encoded::ordinal(self.count), self.block.as_bytes()])?;
        self.block.clear();
        Ok(())
    }

    pub fn finish_texts(mut self, mut take: impl FnMut(&str) -> Flow) -> Flow {
        self.end_block()?;
        let mut blocks = self.blocks.finish()?;
        while let Some(record) = blocks.record() {
            let mut block = encoded::text(&record[ORDINAL_SIZE..])?;
            while !block.is_empty() {
                take(take_field(&mut block))?;
            }
            blocks.advance()?;
        }
        Ok(())
    }

    /// Gives each row as a solution of this `width`, with its fields in the `columns`.
    pub fn finish(
        self,
        columns: &[Slot],
        width: usize,
        kept: &Dictionary,
        take: &mut dyn FnMut(&mut [Cell<'_>]) -> Flow,
    ) -> Flow {
        let mut spare = vec![Cell::Unbound; width];
        self.finish_texts(|mut text| {
            let mut row = mem::take(&mut spare);
            decode_row(&mut text, columns, kept, &mut row);
            take(&mut row)?;
            spare = recycle(row);
            Ok(())
        })
    }
}
