//! A progress bar that appears only once the work has proved long.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// The bar is cleared on drop.
#[derive(Default)]
pub struct Progress {
    /// When the work began, or `None` if no bar is wanted.
    start: Option<Instant>,
    total: Arc<OnceLock<u64>>,
    done: u64,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(wanted: bool, total: Arc<OnceLock<u64>>) -> Self {
        Self {
            start: wanted.then(Instant::now),
            total,
            done: 0,
            bar: None,
        }
    }

    pub fn set(&mut self, bytes: u64) {
        self.done = bytes;
        if let Some(bar) = &self.bar {
            bar.set_position(self.done);
        } else if let Some(start) = self.start.filter(|start| start.elapsed() >= DELAY) {
            self.bar = Some(self.new_bar(start));
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Takes the bar off the screen for good.
    pub fn clear(&mut self) {
        self.start = None;
        self.bar = None;
    }

    /// Hands the screen over to the work after the reading, for [`during`](Self::during).
    pub fn end_reading(&mut self) -> Self {
        self.bar = None;
        Self {
            start: self.start.take(),
            ..Self::default()
        }
    }

    /// Shows that work of an unknown length is going on.
    pub fn during<T>(&self, what: &'static str, work: impl FnOnce() -> T) -> T {
        let Some(start) = self.start else {
            return work();
        };
        let (running, end) = mpsc::channel::<()>();
        let spin = move || {
            let style = ProgressStyle::with_template("{spinner} {msg}, {elapsed}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.expect("the template is valid"))
                .with_finish(ProgressFinish::AndClear)
                .with_elapsed(start.elapsed())
                .with_message(what);
            while end.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed() >= DELAY {
                    bar.tick();
                }
            }
        };
        thread::scope(|scope| {
            // Where the system allows no thread, the work is done with no spinner.
            let _ = thread::Builder::new().spawn_scoped(scope, spin);
            let _running = running;
            work()
        })
    }

    fn new_bar(&self, start: Instant) -> ProgressBar {
        let template = match self.total.get() {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}, {elapsed}",
        };
        let bar =
            ProgressBar::with_draw_target(self.total.get().copied(), ProgressDrawTarget::hidden())
                .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
                .with_finish(ProgressFinish::AndClear)
                .with_elapsed(start.elapsed())
                .with_position(self.done);
        // An unseen tick takes in what was read so far, which would inflate the speed.
        bar.tick();
        bar.reset_eta();
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar.tick();
        bar
    }
}
