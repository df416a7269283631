//! What a sort may use. The host's side of it, files and threads, is in `files/`.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

use super::sorter::Finished;
use crate::{Code, Error};

/// The memory, the disk and the threads that sorting and comparing may use. None of them changes a result.
///
/// By default there is no disk and no thread, so work that outgrows the memory ends with
/// [`Code::LimitExceeded`]. The `files` feature adds `temp_dir` and `jobs`.
#[derive(Clone)]
#[must_use]
pub struct Resources {
    pub(crate) memory: usize,
    pub(crate) storage: Option<Arc<dyn Storage>>,
    pub(crate) jobs: usize,
    /// Makes a pool of that many threads.
    pub(crate) pool: fn(usize) -> Box<dyn Tasks<Finished>>,
}

impl Resources {
    /// The default for [`memory`](Self::memory): 1 GiB.
    pub const DEFAULT_MEMORY: usize = 1 << 30;

    /// Bounds the bytes that statements take in memory. Only what is needed is allocated.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// The same, with `parts` of each `whole` bytes of the memory.
    pub(crate) fn share(&self, parts: usize, whole: usize) -> Self {
        self.clone().memory(self.memory / whole * parts)
    }
}

impl Default for Resources {
    fn default() -> Self {
        Self {
            memory: Self::DEFAULT_MEMORY,
            storage: None,
            jobs: 1,
            pool: |_| Box::new(VecDeque::new()),
        }
    }
}

impl fmt::Debug for Resources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resources")
            .field("memory", &self.memory)
            .field("jobs", &self.jobs)
            .finish_non_exhaustive()
    }
}

/// Room outside memory.
pub(crate) trait Storage: Send + Sync {
    /// Makes an empty file, which is gone once it is dropped.
    fn create(&self) -> io::Result<Box<dyn Spill>>;

    /// What a message calls it.
    fn name(&self) -> String;

    fn error(&self, cause: io::Error) -> Error {
        Error::failed_to(&format!("use the temporary folder {}", self.name()), cause)
            .with_code(Code::TempStorage)
            .with_hint("choose another with `temp-dir`")
    }
}

pub(crate) trait Spill: Read + Write + Seek + Send + Sync {}

impl<T: Read + Write + Seek + Send + Sync> Spill for T {}

/// Does tasks, perhaps on other threads, and gives their results in order.
pub(crate) trait Tasks<T>: Send + Sync {
    fn push(&mut self, task: Box<dyn FnOnce() -> T + Send>);

    /// Waits for the oldest result.
    fn pop(&mut self) -> Option<T>;
}

/// Does each task at once.
impl<T: Send + Sync> Tasks<T> for VecDeque<T> {
    fn push(&mut self, task: Box<dyn FnOnce() -> T + Send>) {
        self.push_back(task());
    }

    fn pop(&mut self) -> Option<T> {
        self.pop_front()
    }
}
