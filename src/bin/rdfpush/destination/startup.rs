//! Whether standard output was closed at the start. Rust opens `/dev/null` in its place before
//! `main`, and nothing then tells that from a `/dev/null` that the caller chose.

use std::sync::atomic::{AtomicBool, Ordering};

static WAS_CLOSED: AtomicBool = AtomicBool::new(false);

// The loader calls each function in this section once, before `main`. This one makes only system
// calls and an atomic store, so it needs nothing of the runtime.
#[used]
#[expect(unsafe_code)]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = look;

extern "C" fn look() {
    let exists = |path| rustix::fs::lstat(path).is_ok();
    let is_closed = exists(c"/proc/self/fd") && !exists(c"/proc/self/fd/1");
    WAS_CLOSED.store(is_closed, Ordering::Relaxed);
}

pub fn was_stdout_closed() -> bool {
    WAS_CLOSED.load(Ordering::Relaxed)
}
