//! Takes the solutions of stars through their pipelines' stages, and encodes those that are left.

use std::mem;

use super::pipeline::Plan;
use crate::graph::dictionary::Dictionary;
use crate::query::cell::{Cell, encode_row, recycle};
use crate::query::encoded::push_field;
use crate::query::expression::Evaluation;
use crate::query::rows::Rows;
use crate::query::stop::Flow;

/// No more solutions than this wait at one time.
const MAX_SIZE: usize = 2 << 20;

pub(super) struct Solutions<'a> {
    plan: &'a Plan,
    evaluation: &'a Evaluation,
    no_terms: Dictionary,
    row: Vec<Cell<'static>>,
    rows: &'a mut Rows,
    /// Takes the rows so far, whenever they are too many.
    make_room: &'a mut dyn FnMut(&Rows) -> Flow,
}

impl<'a> Solutions<'a> {
    pub fn new(
        plan: &'a Plan,
        evaluation: &'a Evaluation,
        rows: &'a mut Rows,
        make_room: &'a mut dyn FnMut(&Rows) -> Flow,
    ) -> Self {
        rows.clear();
        Self {
            plan,
            evaluation,
            no_terms: Dictionary::default(),
            row: vec![Cell::Unbound; plan.width],
            rows,
            make_room,
        }
    }

    /// `values` are the contents of the fields of a solution of the pipeline with this index.
    #[inline]
    pub fn take(&mut self, index: usize, values: &[&str]) -> Flow {
        let (pipeline, rows) = (&self.plan.pipelines[index], &mut *self.rows);
        if rows.size() > MAX_SIZE {
            (self.make_room)(rows)?;
            rows.clear();
        }
        if pipeline.stages.is_empty() {
            for &slot in &pipeline.columns {
                push_field(values[slot], &mut rows.text);
            }
        } else {
            let mut row = mem::take(&mut self.row);
            for (cell, content) in row.iter_mut().zip(values) {
                *cell = Cell::decode(content, &self.no_terms);
            }
            let passes = pipeline.passes(&mut row, &self.evaluation.context(&self.no_terms));
            rows.note(&self.evaluation.faults);
            if passes {
                encode_row(&row, &pipeline.columns, &self.no_terms, &mut rows.text);
            }
            self.row = recycle(row);
            if !passes {
                return Ok(());
            }
        }
        if pipeline.combines {
            rows.combine(index);
        } else {
            rows.close(index);
        }
        Ok(())
    }
}
