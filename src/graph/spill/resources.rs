//! What a sort may use. The host's side of it, files and threads, is in `files/`.

use std::any::Any;
use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read, Seek, Write};
use std::marker::PhantomData;
use std::sync::Arc;

use crate::{Code, Error};

/// The memory, the disk and the threads that sorting, comparing and queries may use. None of them changes a result.
///
/// By default there is no disk and no thread, so work that outgrows the memory ends with
/// [`Code::LimitExceeded`]. The `files` feature adds `temp_dir` and `jobs`.
#[derive(Clone)]
#[must_use]
pub struct Resources {
    pub(crate) memory: usize,
    /// Whether the host has chosen the memory. Only then is it a reason to refuse a query.
    pub(crate) is_chosen: bool,
    pub(crate) storage: Option<Arc<dyn Storage>>,
    pub(crate) jobs: usize,
    /// Makes a pool of that many threads.
    pub(crate) pool: fn(usize) -> Box<dyn Tasks>,
}

impl Resources {
    /// The default for [`memory`](Self::memory): 1 GiB.
    pub const DEFAULT_MEMORY: usize = 1 << 30;

    /// Bounds the bytes that statements take in memory. Only what is needed is allocated.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self.is_chosen = true;
        self
    }

    /// The same, with `parts` of each `whole` bytes of the memory.
    pub(crate) fn share(&self, parts: usize, whole: usize) -> Self {
        Self {
            memory: self.memory / whole * parts,
            ..self.clone()
        }
    }

    /// For a host that has asked for no bound.
    #[cfg(feature = "query")]
    pub(crate) fn unbounded() -> Self {
        Self {
            memory: usize::MAX,
            ..Self::default()
        }
    }

    pub(crate) fn workers<T>(&self, jobs: usize) -> Workers<T> {
        Workers {
            tasks: (self.pool)(jobs.min(self.jobs)),
            under_way: 0,
            result: PhantomData,
        }
    }
}

impl Default for Resources {
    fn default() -> Self {
        Self {
            memory: Self::DEFAULT_MEMORY,
            is_chosen: false,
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

/// The result of a task. Its type is hidden, so that one kind of pool serves every kind of work.
pub(crate) type Outcome = Box<dyn Any + Send + Sync>;

/// Does tasks, perhaps on other threads, and gives their results in order.
pub(crate) trait Tasks: Send + Sync {
    fn push(&mut self, task: Box<dyn FnOnce() -> Outcome + Send>);

    /// Waits for the oldest result.
    fn pop(&mut self) -> Option<Outcome>;
}

/// Does each task at once.
impl Tasks for VecDeque<Outcome> {
    fn push(&mut self, task: Box<dyn FnOnce() -> Outcome + Send>) {
        self.push_back(task());
    }

    fn pop(&mut self) -> Option<Outcome> {
        self.pop_front()
    }
}

/// Tasks whose results are of one type.
pub(crate) struct Workers<T> {
    tasks: Box<dyn Tasks>,
    pub under_way: usize,
    result: PhantomData<fn() -> T>,
}

impl<T: Send + Sync + 'static> Workers<T> {
    pub fn push(&mut self, task: impl FnOnce() -> T + Send + 'static) {
        self.under_way += 1;
        self.tasks.push(Box::new(|| Box::new(task())));
    }

    /// Waits for the oldest result.
    pub fn pop(&mut self) -> Option<T> {
        let result = self.tasks.pop()?;
        self.under_way -= 1;
        Some(*result.downcast().expect("every task gives this type"))
    }
}
