//! Runs the pipelines of a plan, and holds what each has been handed.

use std::mem;

use super::merge_join::MergeJoin;
use super::pipeline::{Plan, Source, Target};
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::query::algebra::{Select, Slot, Values};
use crate::query::cell::{Cell, decode_row, encode_row};
use crate::query::expression::Evaluation;
use crate::query::modifiers::{Emit, Modifiers};
use crate::query::queue::Queue;
use crate::query::rows::{Rows, tell_faults};
use crate::query::settings::held_limit;
use crate::query::stop::{Flow, failure};

pub(super) struct Execution<'p, 'e> {
    plan: &'p Plan,
    select: &'p Select,
    evaluation: &'p Evaluation,
    no_terms: &'p Dictionary,
    /// For each pipeline.
    inputs: Vec<Input<'p>>,
    modifiers: Modifiers,
    emit: Emit<'e>,
}

enum Input<'p> {
    None,
    Join(Box<MergeJoin<'p>>),
    Subquery(Box<Subquery<'p>>),
}

struct Subquery<'p> {
    select: &'p Select,
    modifiers: Modifiers,
    has_enough: bool,
    answers: Queue,
}

/// Takes a subquery's answers, which wait for the pipeline that starts with them.
fn enqueue<'q>(
    answers: &'q mut Queue,
    no_terms: &'q Dictionary,
) -> impl FnMut(&[Cell<'_>], &[Slot]) -> Flow + 'q {
    let mut text = String::new();
    move |row, columns| {
        text.clear();
        encode_row(row, columns, no_terms, &mut text);
        Ok(answers.push(&text)?)
    }
}

impl<'p, 'e> Execution<'p, 'e> {
    pub fn new(
        plan: &'p Plan,
        select: &'p Select,
        evaluation: &'p Evaluation,
        no_terms: &'p Dictionary,
        resources: &Resources,
        emit: Emit<'e>,
    ) -> Self {
        let sources = plan.pipelines.iter().map(|pipeline| &pipeline.source);
        let holds = |source: &&Source| matches!(source, Source::Join(_) | Source::Subquery(..));
        let share = resources.share(1, 1 + sources.clone().filter(holds).count());
        let input = |source: &'p Source| match source {
            Source::Star(_) | Source::Values(_) => Input::None,
            Source::Join(join) => {
                Input::Join(MergeJoin::new(join, &share, held_limit(resources)).into())
            }
            Source::Subquery(select, _) => Input::Subquery(Box::new(Subquery {
                select,
                modifiers: Modifiers::new(select, None, &share.share(1, 2)),
                has_enough: false,
                answers: Queue::new(&share.share(1, 2)),
            })),
        };
        Self {
            plan,
            select,
            evaluation,
            no_terms,
            inputs: sources.map(input).collect(),
            modifiers: Modifiers::new(select, None, &share),
            emit,
        }
    }

    /// Takes solutions of the stars, each labelled with its pipeline.
    pub fn take_rows(&mut self, rows: &Rows) -> Flow {
        let (mut row, mut faults) = (vec![Cell::Unbound; self.plan.width], &rows.faults[..]);
        for (index, solution) in rows.list.iter().enumerate() {
            tell_faults(&mut faults, index, &self.evaluation.faults);
            let pipeline = &self.plan.pipelines[solution.label];
            decode_row(
                &mut rows.get(solution),
                &pipeline.columns,
                self.no_terms,
                &mut row,
            );
            self.hand_over(pipeline.target, &mut row, solution.times)?;
        }
        tell_faults(&mut faults, usize::MAX, &self.evaluation.faults);
        Ok(())
    }

    #[inline]
    fn hand_over(&mut self, target: Target, row: &mut [Cell<'_>], times: u64) -> Flow {
        let context = self.evaluation.context(self.no_terms);
        let (Target::Join(index, _) | Target::Subquery(index)) = target else {
            return self
                .modifiers
                .push(self.select, row, times, &context, self.emit);
        };
        match (&mut self.inputs[index], target) {
            (Input::Join(join), Target::Join(_, side)) => join.push(side, row, &context)?,
            (Input::Subquery(subquery), _) if !subquery.has_enough => {
                let Subquery {
                    select,
                    modifiers,
                    has_enough,
                    answers,
                } = &mut **subquery;
                let emit = &mut enqueue(answers, self.no_terms);
                let flow = modifiers.push(select, row, times, &context, emit);
                *has_enough = flow.is_err();
                failure(flow)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Runs the pipelines that do not start with a star.
    pub fn run_the_rest(&mut self) -> Flow {
        let (plan, context) = (self.plan, self.evaluation.context(self.no_terms));
        for (index, pipeline) in plan.pipelines.iter().enumerate() {
            let input = mem::replace(&mut self.inputs[index], Input::None);
            let give = &mut |row: &mut [Cell<'_>]| {
                if pipeline.passes(row, &context) {
                    self.hand_over(pipeline.target, row, 1)?;
                }
                Ok(())
            };
            match (input, &pipeline.source) {
                (Input::Join(join), _) => join.run(plan.width, &context, give)?,
                (Input::Subquery(subquery), Source::Subquery(_, outer)) => {
                    let Subquery {
                        select,
                        modifiers,
                        mut answers,
                        ..
                    } = *subquery;
                    modifiers.finish(
                        select,
                        plan.width,
                        &context,
                        &mut enqueue(&mut answers, context.dictionary),
                    )?;
                    answers.finish(outer, plan.width, context.dictionary, give)?;
                }
                (_, Source::Values(values)) => give_values(values, plan.width, give)?,
                _ => {}
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result {
        drop(self.inputs);
        let context = self.evaluation.context(self.no_terms);
        self.modifiers
            .finish(self.select, self.plan.width, &context, self.emit)
    }
}

/// Takes a solution, which it may write over.
pub(super) type Give<'g> = &'g mut dyn FnMut(&mut [Cell<'_>]) -> Flow;

fn give_values(values: &Values, width: usize, give: Give<'_>) -> Flow {
    let mut row = vec![Cell::Unbound; width];
    for terms in &values.rows {
        row.fill(Cell::Unbound);
        let fits = values.slots.iter().zip(terms).all(|(&slot, term)| {
            row[slot].unify(
                term.clone()
                    .map_or(Cell::Unbound, |term| Cell::Made(term.into())),
            )
        });
        if fits {
            give(&mut row)?;
        }
    }
    Ok(())
}
