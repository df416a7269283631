//! Sorted records outside memory. Each is stored as the number of bytes that it shares with the one
//! before, the number of its other bytes, and those bytes. That halves the size of typical RDF.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use super::common_length;
use super::resources::Spill;

/// A run that has been written. It has no buffer until it is read.
pub(super) struct Run {
    file: Box<dyn Spill>,
    count: u64,
}

pub(super) struct RunWriter {
    file: BufWriter<Box<dyn Spill>>,
    count: u64,
}

impl RunWriter {
    pub fn new(file: Box<dyn Spill>, buffer_size: usize) -> Self {
        Self {
            file: BufWriter::with_capacity(buffer_size, file),
            count: 0,
        }
    }

    /// `previous` is the record that was written last, or else empty. A repeat is dropped.
    #[inline]
    pub fn write(&mut self, record: &[u8], previous: &[u8]) -> io::Result<()> {
        let shared = common_length(record, previous);
        if shared == record.len() && self.count > 0 {
            return Ok(());
        }
        let lengths = (shared as u64) << 32 | (record.len() - shared) as u64;
        self.count += 1;
        self.file.write_all(&lengths.to_le_bytes())?;
        self.file.write_all(&record[shared..])
    }

    pub fn finish(self) -> io::Result<Run> {
        let mut file = self
            .file
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?;
        file.rewind()?;
        Ok(Run {
            file,
            count: self.count,
        })
    }
}

pub(super) struct RunReader {
    file: BufReader<Box<dyn Spill>>,
    /// How many records have yet to be read. So a file that is cut short gives an error.
    left: u64,
    pub record: Vec<u8>,
}

impl RunReader {
    pub fn new(run: Run, buffer_size: usize) -> Self {
        Self {
            file: BufReader::with_capacity(buffer_size, run.file),
            left: run.count,
            record: Vec::new(),
        }
    }

    /// Reads the next record, and tells whether there is one.
    #[inline]
    pub fn advance(&mut self) -> io::Result<bool> {
        if self.left == 0 {
            return Ok(false);
        }
        self.left -= 1;
        let mut lengths = [0; 8];
        self.file.read_exact(&mut lengths)?;
        let lengths = u64::from_le_bytes(lengths);
        let (shared, own) = ((lengths >> 32) as usize, lengths as u32 as usize);
        self.record.resize(shared + own, 0);
        self.file.read_exact(&mut self.record[shared..])?;
        Ok(true)
    }
}
