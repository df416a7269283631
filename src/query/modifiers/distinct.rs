//! DISTINCT. The answers keep the order of their first sight, however many of them have to wait on disk.

use std::mem;

use super::tuples::{Numbering, Tuples};
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::query::algebra::Slot;
use crate::query::cell::{Cell, decode_row, recycle};
use crate::query::seen::{Digester, PutOff};
use crate::query::stop::{Flow, Stop};

pub(super) struct Distinct {
    numbering: Numbering,
    answers: Tuples,
    /// No answer after this many is needed.
    wanted: usize,
    /// The answers of the tables that were full.
    earlier: Option<Box<(PutOff, Digester)>>,
    resources: Resources,
}

impl Distinct {
    pub fn new(wanted: usize, resources: Resources) -> Self {
        Self {
            numbering: Numbering::default(),
            answers: Tuples::default(),
            wanted,
            earlier: None,
            resources,
        }
    }

    pub fn size(&self) -> usize {
        self.numbering.size().saturating_add(self.answers.size())
    }

    #[inline]
    pub fn push(&mut self, row: &[Cell<'_>], columns: &[Slot], kept: &Dictionary) -> Flow {
        let numbers = columns
            .iter()
            .map(|&slot| self.numbering.number(&row[slot]));
        if !self.answers.insert(numbers).is_new {
            return Ok(());
        }
        if self.answers.len() >= self.wanted {
            return Err(Stop::Enough);
        }
        if self.size() > self.resources.memory / 2 {
            self.put_off(kept)?;
        }
        Ok(())
    }

    #[cold]
    fn put_off(&mut self, kept: &Dictionary) -> Result {
        let (numbering, answers) = (mem::take(&mut self.numbering), mem::take(&mut self.answers));
        let new = || (PutOff::new(self.resources.share(1, 3)), Digester::new()).into();
        let (earlier, digester) = &mut **self.earlier.get_or_insert_with(new);
        let mut text = String::new();
        for index in 0..answers.len() {
            text.clear();
            for &number in answers.get(index) {
                numbering.cell(number).encode(kept, &mut text);
            }
            earlier.push(digester.digest(&text), &text)?;
        }
        Ok(())
    }

    /// Gives each answer, which has `width` cells.
    pub fn finish(
        mut self,
        width: usize,
        kept: &Dictionary,
        take: &mut dyn FnMut(&[Cell<'_>]) -> Flow,
    ) -> Flow {
        if self.earlier.is_some() {
            self.put_off(kept)?;
        }
        let mut row = vec![Cell::Unbound; width];
        if let Some(earlier) = self.earlier {
            let columns = Vec::from_iter(0..width);
            return earlier.0.finish(|mut text| {
                let mut answer = recycle(mem::take(&mut row));
                decode_row(&mut text, &columns, kept, &mut answer);
                take(&answer)?;
                row = recycle(answer);
                Ok(())
            });
        }
        for index in 0..self.answers.len() {
            for (cell, &number) in row.iter_mut().zip(self.answers.get(index)) {
                *cell = self.numbering.cell(number);
            }
            take(&row)?;
        }
        Ok(())
    }
}
