//! Work that is one long call of the library. On a thread of its own, Ctrl-C is still heard.

use std::iter;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// Enough for a query of the greatest depth.
const STACK_SIZE: usize = 64 << 20;

/// Once this is dropped, the work learns so when it next sends an item.
pub struct Background<T, R> {
    items: Receiver<T>,
    thread: JoinHandle<R>,
}

impl<T: Send, R: Send + 'static> Background<T, R> {
    /// `work` must own the only sender of `items`.
    pub fn start(items: Receiver<T>, work: impl FnOnce() -> R + Send + 'static) -> PyResult<Self> {
        let thread = thread::Builder::new().stack_size(STACK_SIZE).spawn(work)?;
        Ok(Self { items, thread })
    }

    /// Waits for an item, and takes it with those behind it, up to `most` in all. `None` is the end.
    pub fn take(&mut self, py: Python<'_>, most: usize) -> PyResult<Option<Vec<T>>> {
        loop {
            let items = &mut self.items;
            let first = py.detach(move || items.recv_timeout(SIGNAL_INTERVAL));
            py.check_signals()?;
            match first {
                Ok(first) => {
                    let ready = iter::once(first).chain(self.items.try_iter());
                    return Ok(Some(ready.take(most).collect()));
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// What the work has returned. Call it after the end of the items.
    pub fn join(self, py: Python<'_>) -> PyResult<R> {
        let thread = self.thread;
        py.detach(|| thread.join())
            .map_err(|_| PyRuntimeError::new_err("rdfpush has met a fault of its own"))
    }
}
