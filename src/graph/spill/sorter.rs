//! Decides which batches stay in memory, and when runs are merged.

use std::mem;
use std::sync::Arc;

use super::batch::Batch;
use super::merge::{Merge, Source};
use super::resources::{Resources, Storage, Workers};
use super::run::{Run, RunReader, RunWriter};
use crate::common::error::Result;
use crate::{Code, Error};

/// A larger batch misses the cache too often, and leaves threads with nothing to do.
const MAX_BATCH_SIZE: usize = 32 << 20;
const MIN_BATCH_SIZE: usize = 1 << 10;

/// The memory is not divided into smaller batches than this for the sake of threads.
const THREAD_BATCH_SIZE: usize = 4 << 20;

const MAX_RECORD_SIZE: usize = (1 << 31) - 1;

/// This many runs are merged into one, as each is an open file.
const FAN_IN: usize = 100;

/// A sorted batch. If it has been written as a run, it is free to be filled again.
struct Finished(Batch, Option<Result<Run>>);

pub(crate) struct Sorter {
    filling: Batch,
    batch_size: usize,
    /// How many batches may be filled or sorted at one time.
    working: usize,
    /// How many more may stay in memory, beside those.
    room: usize,
    tasks: Workers<Finished>,
    kept: Vec<Batch>,
    /// The runs of each level come from merging those of the level before.
    levels: Vec<Vec<Run>>,
    storage: Option<Arc<dyn Storage>>,
    buffer_size: usize,
}

impl Sorter {
    pub fn new(resources: &Resources) -> Self {
        let Resources { memory, jobs, .. } = *resources;
        let working = match jobs {
            1 => 1,
            _ => (jobs + 1).min(memory / THREAD_BATCH_SIZE).max(1),
        };
        let batches = working.max(memory.div_ceil(MAX_BATCH_SIZE));
        Self {
            filling: Batch::default(),
            batch_size: (memory / batches).max(MIN_BATCH_SIZE),
            working,
            room: batches - working,
            tasks: resources.workers(working),
            kept: Vec::new(),
            levels: Vec::new(),
            storage: resources.storage.clone(),
            buffer_size: (memory / (8 * FAN_IN)).clamp(512, 64 << 10),
        }
    }

    /// Adds the record that `parts` make up. After an error the sorter must not be used.
    #[inline]
    pub fn push(&mut self, parts: &[&[u8]]) -> Result {
        let size: usize = parts.iter().map(|part| part.len()).sum();
        if self.filling.size() + size + Batch::OVERHEAD > self.batch_size {
            self.make_room(size)?;
        }
        self.filling.push(parts);
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, size: usize) -> Result {
        if size > MAX_RECORD_SIZE {
            let message = "a statement of over 2 GiB cannot be sorted";
            return Err(Error::placeless(Code::LimitExceeded, message));
        }
        if self.filling.size() == 0 {
            return Ok(());
        }
        let storage = self.place_for_batch()?;
        let (mut batch, buffer_size) = (mem::take(&mut self.filling), self.buffer_size);
        self.tasks.push(move || {
            batch.sort();
            let run = storage.map(|storage| {
                write_batch(&batch, &*storage, buffer_size).map_err(|cause| storage.error(cause))
            });
            Finished(batch, run)
        });
        while self.tasks.under_way >= self.working {
            self.filling = self.collect()?;
        }
        Ok(())
    }

    /// Where the batch that has been filled is to go. `None` keeps it in memory.
    fn place_for_batch(&mut self) -> Result<Option<Arc<dyn Storage>>> {
        if self.room > 0 {
            self.room -= 1;
        } else if self.storage.is_some() {
            return Ok(self.storage.clone());
        } else if self.working > 1 {
            self.working -= 1;
        } else {
            let message = "the statements do not fit in the memory that was allowed";
            return Err(Error::placeless(Code::LimitExceeded, message)
                .with_hint("raise `memory`|, or |give a folder for the rest with `temp-dir`"));
        }
        Ok(None)
    }

    /// Waits for the oldest task, and gives an empty batch.
    fn collect(&mut self) -> Result<Batch> {
        let Finished(mut batch, run) = self.tasks.pop().expect("one is under way");
        let Some(run) = run else {
            self.kept.push(batch);
            return Ok(Batch::default());
        };
        self.add_run(run?, 0)?;
        batch.clear();
        Ok(batch)
    }

    fn add_run(&mut self, run: Run, level: usize) -> Result {
        if level == self.levels.len() {
            self.levels.push(Vec::new());
        }
        self.levels[level].push(run);
        if self.levels[level].len() < FAN_IN {
            return Ok(());
        }
        let runs = mem::take(&mut self.levels[level]);
        let mut merge = Merge::new(runs.into_iter().map(|run| self.source(run)))?;
        let storage = self.storage();
        let failed = |cause| storage.error(cause);
        let mut writer = RunWriter::new(storage.create().map_err(failed)?, self.buffer_size);
        while let Some(record) = merge.record() {
            writer.write(record, merge.previous()).map_err(failed)?;
            merge.advance()?;
        }
        self.add_run(writer.finish().map_err(failed)?, level + 1)
    }

    fn storage(&self) -> Arc<dyn Storage> {
        self.storage.clone().expect("there are no runs without it")
    }

    fn source(&self, run: Run) -> Source {
        Source::Run(RunReader::new(run, self.buffer_size), self.storage())
    }

    pub fn finish(mut self) -> Result<Merge> {
        let mut last = mem::take(&mut self.filling);
        last.sort();
        while self.tasks.under_way > 0 {
            self.collect()?;
        }
        let batches = mem::take(&mut self.kept).into_iter().chain([last]);
        let runs = mem::take(&mut self.levels).into_iter().flatten();
        let in_memory = batches.map(|batch| Source::Batch(batch, 0));
        Merge::new(in_memory.chain(runs.map(|run| self.source(run))))
    }
}

fn write_batch(batch: &Batch, storage: &dyn Storage, buffer_size: usize) -> std::io::Result<Run> {
    let mut writer = RunWriter::new(storage.create()?, buffer_size);
    let mut previous: &[u8] = &[];
    for record in batch.records() {
        writer.write(record, previous)?;
        previous = record;
    }
    writer.finish()
}
