//! What the benchmarks share: their arguments, their documents, and timing.
#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod documents;
#[cfg(feature = "files")]
pub mod knowledge_graph;
pub mod process;
#[cfg(feature = "cli")]
pub mod shell;
pub mod table;

use std::env;
use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub const BASE: &str = "http://example.org/dir/doc";

pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// `cargo bench` passes `--bench`. `cargo test --benches` does not, and gets a short trial.
pub fn in_earnest() -> bool {
    env::args().any(|argument| argument == "--bench")
}

/// The value of `--NAME=VALUE`.
pub fn option(name: &str) -> Option<String> {
    let prefix = format!("--{name}=");
    env::args().find_map(|argument| argument.strip_prefix(&prefix).map(str::to_owned))
}

/// The folder in `--NAME=FOLDER`, or else in `variable`, which a short trial ignores.
pub fn folder(name: &str, variable: &str) -> Option<PathBuf> {
    let given = option(name).map(PathBuf::from);
    given.or(env::var_os(variable)
        .filter(|_| in_earnest())
        .map(PathBuf::from))
}

/// The best time in seconds of each of `count` contenders. They take turns in each round, so that
/// a busy machine slows all alike.
pub fn race(rounds: usize, count: usize, mut run: impl FnMut(usize)) -> Vec<f64> {
    let mut best = vec![Duration::MAX; count];
    for _ in 0..rounds {
        for (contender, best) in best.iter_mut().enumerate() {
            let start = Instant::now();
            run(contender);
            *best = start.elapsed().min(*best);
        }
    }
    best.iter().map(Duration::as_secs_f64).collect()
}
