//! Threads that do tasks in any order, and give the results back in theirs.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

type Task = Box<dyn FnOnce() + Send>;

/// With one job it starts no thread, and does each task as it is given. When it is dropped, each
/// thread ends after the task that it is at.
pub(super) struct Pool<T> {
    shared: Arc<Shared>,
    /// The threads that may yet be started, and those that have been.
    spare: usize,
    started: usize,
    results: VecDeque<Receiver<T>>,
}

struct Shared {
    /// `None` at the end.
    tasks: Mutex<Option<VecDeque<Task>>>,
    has_changed: Condvar,
}

impl Shared {
    fn tasks(&self) -> MutexGuard<'_, Option<VecDeque<Task>>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&self) -> Option<Task> {
        let is_idle =
            |tasks: &mut Option<VecDeque<Task>>| tasks.as_ref().is_some_and(VecDeque::is_empty);
        let tasks = self.has_changed.wait_while(self.tasks(), is_idle);
        tasks.ok()?.as_mut()?.pop_front()
    }
}

impl<T: Send + 'static> Pool<T> {
    pub fn new(jobs: usize) -> Self {
        Self {
            shared: Arc::new(Shared {
                tasks: Mutex::new(Some(VecDeque::new())),
                has_changed: Condvar::new(),
            }),
            spare: if jobs > 1 { jobs } else { 0 },
            started: 0,
            results: VecDeque::new(),
        }
    }

    /// How many results have yet to be taken.
    pub fn len(&self) -> usize {
        self.results.len()
    }

    pub fn push(&mut self, task: impl FnOnce() -> T + Send + 'static) {
        if self.spare > 0 && self.started <= self.len() {
            let shared = self.shared.clone();
            let work = move || {
                while let Some(task) = shared.next() {
                    task();
                }
            };
            // Where the system allows no more threads, those that there are will do.
            if thread::Builder::new().spawn(work).is_ok() {
                self.spare -= 1;
                self.started += 1;
            } else {
                self.spare = 0;
            }
        }
        let (sender, receiver) = sync_channel(1);
        self.results.push_back(receiver);
        let task = move || drop(sender.send(task()));
        if self.started == 0 {
            return task();
        }
        self.shared
            .tasks()
            .as_mut()
            .expect("it is not dropped")
            .push_back(Box::new(task));
        self.shared.has_changed.notify_one();
    }

    /// Waits for the oldest result.
    pub fn pop(&mut self) -> Option<T> {
        let result = self.results.pop_front()?.recv();
        Some(result.expect("a task has panicked"))
    }

    /// Gives up the oldest result, with no wait.
    pub fn forget(&mut self) {
        self.results.pop_front();
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        *self.shared.tasks() = None;
        self.shared.has_changed.notify_all();
    }
}
