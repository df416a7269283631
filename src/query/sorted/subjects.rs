//! The statements in the order of their subjects, and the pass over them that solves the stars.

use std::mem;
use std::sync::Arc;

use super::execution::Execution;
use super::hub::Hub;
use super::pipeline::Plan;
use super::solutions::Solutions;
use super::star::Scratch;
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::graph::spill::{Merge, Sorter};
use crate::query::encoded::{self, ORDINAL_SIZE, take_field, take_property};
use crate::query::expression::Evaluation;
use crate::query::modifiers::Emit;
use crate::query::parsed::Parsed;
use crate::query::rows::Rows;
use crate::query::settings::held_limit;
use crate::query::stop::{Flow, Stop, failure};

/// A thread takes the statements of whole subjects, of about this size in all.
const BATCH_SIZE: usize = 256 << 10;

/// The memory for each thread that solves stars.
const THREAD_MEMORY: usize = 16 << 20;

pub(in crate::query) struct Subjects {
    plan: Arc<Plan>,
    /// A record has a subject, its number, and the properties of some statements.
    sorter: Sorter,
    count: u64,
    resources: Resources,
}

/// The records of some subjects, and what has been made of them.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    solutions: Rows,
    is_solved: bool,
}

impl Subjects {
    pub fn new(plan: Arc<Plan>, resources: &Resources) -> Self {
        Self {
            plan,
            sorter: Sorter::new(&resources.share(1, 2)),
            count: 0,
            resources: resources.clone(),
        }
    }

    /// Takes a subject's field, and the properties after it.
    #[inline]
    pub fn push(&mut self, text: &str) -> Result {
        let (subject, properties) = encoded::split_key(text.as_bytes());
        self.count += 1;
        self.sorter
            .push(&[subject, &encoded::ordinal(self.count), properties])
    }

    pub fn answer(
        self,
        query: &Parsed,
        evaluation: &Evaluation,
        is_serial: bool,
        emit: Emit<'_>,
    ) -> Result {
        let Self {
            plan,
            sorter,
            resources,
            ..
        } = self;
        let (no_terms, rest) = (Dictionary::default(), resources.share(1, 2));
        let mut execution =
            Execution::new(&plan, &query.select, evaluation, &no_terms, &rest, emit);
        let pass = Pass {
            records: sorter.finish()?,
            batch_size: if is_serial { 0 } else { BATCH_SIZE },
            limit: held_limit(&resources.share(1, 4)),
            hub: None,
        };
        let jobs = if is_serial {
            1
        } else {
            resources.jobs.min(resources.memory / THREAD_MEMORY).max(1)
        };
        let flow = pass.run(&plan, evaluation, &resources, jobs, &mut execution);
        failure(flow.and_then(|()| execution.run_the_rest()))?;
        execution.finish()
    }
}

struct Pass {
    records: Merge,
    batch_size: usize,
    /// For the statements of one subject.
    limit: usize,
    /// The first records of a subject that is over that.
    hub: Option<Batch>,
}

impl Pass {
    fn run(
        mut self,
        plan: &Arc<Plan>,
        evaluation: &Evaluation,
        resources: &Resources,
        jobs: usize,
        execution: &mut Execution<'_, '_>,
    ) -> Flow {
        let mut workers = resources.workers::<Batch>(jobs);
        let (mut spare, own) = (Batch::default(), evaluation.fork());
        let mut is_large = false;
        loop {
            // A subject that is larger than a batch is held alone.
            is_large &= workers.under_way > 0;
            let has_room = workers.under_way < 2 * jobs && !is_large && self.hub.is_none();
            let mut batch = if has_room && self.fill(&mut spare)? {
                mem::take(&mut spare)
            } else if let Some(batch) = workers.pop() {
                spare = take_solutions(batch, plan, &own, execution)?;
                continue;
            } else if let Some(start) = self.hub.take() {
                self.solve_hub(start, plan, &own, &resources.share(1, 4), execution)?;
                continue;
            } else {
                return Ok(());
            };
            if jobs == 1 {
                spare = take_solutions(batch, plan, &own, execution)?;
                continue;
            }
            is_large = batch.bytes.len() > 2 * BATCH_SIZE;
            let (plan, evaluation) = (plan.clone(), evaluation.fork());
            // A thread gives up a batch with too many solutions. They are then taken as they are found.
            workers.push(move || {
                batch.is_solved = batch
                    .solve(&plan, &evaluation, &mut |_| Err(Stop::Enough))
                    .is_ok();
                batch
            });
        }
    }

    /// Tells whether there was a subject left.
    fn fill(&mut self, batch: &mut Batch) -> Result<bool> {
        batch.bytes.clear();
        batch.bytes.shrink_to(2 * BATCH_SIZE);
        batch.ends.clear();
        batch.is_solved = false;
        let mut subject_start = 0;
        while let Some(record) = self.records.record() {
            let (subject, _) = encoded::split_key(record);
            if !self.records.previous().starts_with(subject) {
                if batch.bytes.len() > self.batch_size {
                    break;
                }
                subject_start = batch.bytes.len();
            }
            // Taken apart, a statement needs its size again.
            if 2 * (batch.bytes.len() - subject_start) > self.limit {
                let first = batch.ends.partition_point(|&end| end <= subject_start);
                self.hub = Some(Batch {
                    bytes: batch.bytes.split_off(subject_start),
                    ends: batch
                        .ends
                        .drain(first..)
                        .map(|end| end - subject_start)
                        .collect(),
                    ..Batch::default()
                });
                break;
            }
            batch.bytes.extend_from_slice(record);
            batch.ends.push(batch.bytes.len());
            self.records.advance()?;
        }
        Ok(!batch.ends.is_empty())
    }

    fn solve_hub(
        &mut self,
        start: Batch,
        plan: &Plan,
        evaluation: &Evaluation,
        resources: &Resources,
        execution: &mut Execution<'_, '_>,
    ) -> Flow {
        let key = encoded::split_key(&start.bytes).0.to_vec();
        let mut hub = Hub::new(plan, take_field(&mut encoded::text(&key)?), resources);
        for (_, properties) in records(encoded::text(&start.bytes)?, &start.ends) {
            hub.push(properties)?;
        }
        drop(start);
        while let Some(rest) = self
            .records
            .record()
            .and_then(|it| it.strip_prefix(&key[..]))
        {
            hub.push(encoded::text(&rest[ORDINAL_SIZE..])?)?;
            self.records.advance()?;
        }
        let (mut rows, make_room) = (Rows::default(), &mut |rows: &Rows| {
            execution.take_rows(rows)
        });
        hub.solve(
            plan.width,
            self.limit,
            &mut Solutions::new(plan, evaluation, &mut rows, make_room),
        )?;
        execution.take_rows(&rows)
    }
}

/// Hands on a batch's solutions, which it finds first if no other thread has. It gives the batch back for reuse.
fn take_solutions(
    mut batch: Batch,
    plan: &Plan,
    evaluation: &Evaluation,
    execution: &mut Execution<'_, '_>,
) -> Result<Batch, Stop> {
    if !batch.is_solved {
        batch.solve(plan, evaluation, &mut |rows| execution.take_rows(rows))?;
    }
    execution.take_rows(&batch.solutions)?;
    Ok(batch)
}

impl Batch {
    /// Solves each star for each subject. Whenever the solutions are too many, `make_room` takes those so far.
    fn solve(
        &mut self,
        plan: &Plan,
        evaluation: &Evaluation,
        make_room: &mut dyn FnMut(&Rows) -> Flow,
    ) -> Flow {
        let mut solutions = Solutions::new(plan, evaluation, &mut self.solutions, make_room);
        let mut records = records(encoded::text(&self.bytes)?, &self.ends).peekable();
        let (mut scratch, mut properties) = (Scratch::new(plan.width), Vec::new());
        while let Some(&(subject, _)) = records.peek() {
            properties.clear();
            while let Some((_, mut rest)) = records.next_if(|record| record.0 == subject) {
                while !rest.is_empty() {
                    properties.push(take_property(&mut rest));
                }
            }
            for (index, star) in plan.stars() {
                let give = &mut |values: &[&str]| solutions.take(index, values);
                star.solve(subject, &properties, &mut scratch, give)?;
            }
        }
        Ok(())
    }
}

/// The subject and the properties of each record.
fn records<'t>(text: &'t str, ends: &[usize]) -> impl Iterator<Item = (&'t str, &'t str)> {
    let mut start = 0;
    ends.iter().map(move |&end| {
        let mut record = &text[mem::replace(&mut start, end)..end];
        (take_field(&mut record), &record[ORDINAL_SIZE..])
    })
}
