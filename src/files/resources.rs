//! Temporary files and threads for sorting.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::MAX_JOBS;
use super::pool::Pool;
use crate::Resources;
use crate::graph::spill::{Outcome, Spill, Storage, Tasks};

impl Resources {
    /// Puts what does not fit in memory in this folder, such as [`std::env::temp_dir`]. The files have
    /// no names, so they vanish with the process however that ends. The folder is not touched before it
    /// is needed, and its faults have the code [`TempStorage`](crate::Code::TempStorage).
    pub fn temp_dir(mut self, path: impl Into<PathBuf>) -> Self {
        self.storage = Some(Arc::new(TempDir(path.into())));
        self
    }

    /// Sorts and joins on up to this many threads. The default is 1, which starts none.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs.clamp(1, MAX_JOBS);
        self.pool = |jobs| Box::new(Mutex::new(Pool::new(jobs)));
        self
    }
}

struct TempDir(PathBuf);

impl Storage for TempDir {
    fn create(&self) -> io::Result<Box<dyn Spill>> {
        Ok(Box::new(tempfile::tempfile_in(&self.0)?))
    }

    fn name(&self) -> String {
        format!("{:?}", self.0)
    }
}

/// The mutex is never locked. It makes a writer that has a pool `Sync`.
impl Tasks for Mutex<Pool<Outcome>> {
    fn push(&mut self, task: Box<dyn FnOnce() -> Outcome + Send>) {
        self.get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .push(task);
    }

    fn pop(&mut self) -> Option<Outcome> {
        self.get_mut().unwrap_or_else(PoisonError::into_inner).pop()
    }
}
