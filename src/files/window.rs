//! The memory that decompression takes for its windows. A stream may ask for as much within an
//! archive as outside one, but nested streams must not multiply that.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::common::error::Result;
use crate::{Code, Error, Position};

/// Windows up to this size are not counted. The limit on nesting bounds them.
pub(super) const SMALL_WINDOW: u64 = 128 << 20;

/// The most for several large windows at once.
const MAX_TOTAL: u64 = 4 << 30;

/// The largest window of zstd, as a power of two. Large dumps are often made with `--long=31`.
pub(super) const MAX_ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

/// The bytes in all large windows that are open.
#[derive(Clone, Default)]
pub(super) struct Windows(Arc<AtomicU64>);

/// One stream's part of the [`Windows`], which it gives back when it is dropped.
pub(super) struct Window {
    all: Windows,
    size: u64,
}

fn over_limit(message: String) -> Error {
    Error::new(Code::LimitExceeded, Position::START, message)
}

impl Windows {
    pub fn open(&self) -> Window {
        Window {
            all: self.clone(),
            size: 0,
        }
    }
}

impl Window {
    pub fn grow_to(&mut self, size: u64) -> Result {
        if size <= SMALL_WINDOW {
            return Ok(());
        }
        let others = self.all.0.load(Ordering::Relaxed) - self.size;
        if others > 0 && others + size > MAX_TOTAL {
            let message = format!(
                "the windows of the compressions that nest here are together over the limit of {} GiB",
                MAX_TOTAL >> 30
            );
            return Err(over_limit(message));
        }
        self.all.0.store(others + size, Ordering::Relaxed);
        self.size = size;
        Ok(())
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.all.0.fetch_sub(self.size, Ordering::Relaxed);
    }
}

/// The most bytes in the header of a zstd frame.
pub(super) const ZSTD_HEADER: usize = 18;

/// The window that a zstd frame asks for (RFC 8878, 3.1.1.1). It is 0 for any other bytes.
pub(super) fn zstd_window(head: &[u8]) -> Result<u64> {
    let [0x28, 0xB5, 0x2F, 0xFD, frame_descriptor, descriptor, ..] = *head else {
        return Ok(0);
    };
    let is_single_segment = frame_descriptor & 0x20 != 0;
    let size = if is_single_segment {
        let content_size = zstd::zstd_safe::get_frame_content_size(head);
        content_size.ok().flatten().unwrap_or(0)
    } else {
        let base = 1u64 << (10 + (descriptor >> 3));
        base + base / 8 * u64::from(descriptor & 7)
    };
    if size > 1 << MAX_ZSTD_WINDOW_LOG {
        return Err(over_limit(format!(
            "the zstd data asks for a window of {} MiB, which is over the limit of {} GiB",
            size.div_ceil(1 << 20),
            1 << (MAX_ZSTD_WINDOW_LOG - 30)
        )));
    }
    Ok(size)
}
