//! Bytes of a file that are passed over, for another thread to read.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::sync::Arc;

pub(super) struct Stretch {
    #[cfg_attr(not(unix), expect(dead_code))]
    file: Arc<File>,
    #[cfg_attr(not(unix), expect(dead_code))]
    offset: u64,
    pub length: usize,
}

impl Stretch {
    /// Passes over the next `length` bytes, if the file has that many. Only on Unix can a thread read
    /// without moving the place of the others.
    pub fn take(file: &mut Arc<File>, length: usize) -> Option<Self> {
        let offset = file.stream_position().ok()?;
        let end = offset.checked_add(length as u64)?;
        if !cfg!(unix) || end > file.metadata().ok()?.len() {
            return None;
        }
        file.seek(SeekFrom::Start(end)).ok()?;
        Some(Self {
            file: file.clone(),
            offset,
            length,
        })
    }

    /// Makes its bytes those of `buffer`. It fails if the file has become shorter.
    pub fn read(&self, buffer: &mut Vec<u8>) -> io::Result<()> {
        buffer.resize(self.length, 0);
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_exact_at(&*self.file, buffer, self.offset);
        #[cfg(not(unix))]
        Err(io::ErrorKind::Unsupported.into())
    }
}
