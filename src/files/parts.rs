//! The files of an output that is split.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{Compression, Compressor};
use crate::common::error::{Excerpt, Result};
use crate::write::PartOutput;
use crate::{Code, Error, Severity, Writer, WriterBuilder};

const NUMBER: &str = "{n}";
const MIN_DIGITS: usize = 5;

/// An output in files of a bounded size, each a whole document that shares no blank node with another.
///
/// They get their names only when the writer is finished, so do not finish it after a fault. It then replaces
/// the parts of an earlier run, and has a [warning](Writer::warning) if there were more of those.
///
/// ```
/// use rdfpush::files::{Files, Parts};
/// use rdfpush::{Format, Parser, Writer};
///
/// let folder = tempfile::tempdir()?;
/// let parts = Parts::new(folder.path().join("part-{n}.nt"), 40)?;
/// let mut writer = parts.writer(Writer::builder(Format::NTriples))?;
/// let text = "<urn:s> <urn:p> 'a', 'b' .".as_bytes();
/// Files::builder(Parser::builder(None)).reader("a.ttl", text).build().read(&mut writer)?;
/// writer.finish()?;
/// assert!(folder.path().join("part-00002.nt").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Parts {
    folder: PathBuf,
    /// The name, before and after its number.
    name: (String, String),
    max_size: u64,
    jobs: usize,
    on_draft: fn(&Path),
    open: Option<Open>,
    drafts: Vec<TempPath>,
}

enum Open {
    Plain(BufWriter<File>),
    // The mutex is never locked. It makes the writer `Sync`.
    Compressed(Box<std::sync::Mutex<Compressor<File>>>),
}

impl Parts {
    /// `pattern` is a path with `{n}` in its file name, which stands for a number of five digits or more, from 1.
    /// Its extension may choose a compression. No part has more than `max_size` bytes before that.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidToken`] unless the file name has `{n}` once.
    pub fn new(pattern: impl AsRef<Path>, max_size: u64) -> Result<Self, Error> {
        let pattern = pattern.as_ref();
        let name = pattern
            .file_name()
            .and_then(|name| name.to_str()?.split_once(NUMBER));
        let Some((before, after)) = name.filter(|name| !name.1.contains(NUMBER)) else {
            let message = "the file name of the parts, after any folder, must have {n} once, as in part-{n}.nq";
            return Err(Error::placeless(Code::InvalidToken, message));
        };
        let folder = pattern.parent().filter(|folder| *folder != Path::new(""));
        Ok(Self {
            folder: folder.unwrap_or(Path::new(".")).into(),
            name: (before.into(), after.into()),
            max_size,
            jobs: 1,
            on_draft: |_| {},
            open: None,
            drafts: Vec::new(),
        })
    }

    /// Compresses on this many threads.
    #[must_use]
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs;
        self
    }

    /// Tells `note` the hidden name of each unfinished part, for a host that removes those on a signal.
    #[must_use]
    #[doc(hidden)]
    pub fn on_draft(mut self, note: fn(&Path)) -> Self {
        self.on_draft = note;
        self
    }

    /// The files that have the name of a part now, in order. A host should not read them as its input.
    pub fn existing(&self) -> Vec<PathBuf> {
        let is_part = |name: &String| {
            let number = name
                .strip_prefix(&self.name.0)
                .and_then(|it| it.strip_suffix(&self.name.1));
            number.is_some_and(|it| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut paths: Vec<_> = names
            .filter(is_part)
            .map(|name| self.folder.join(name))
            .collect();
        paths.sort();
        paths
    }

    /// Makes the writer. As a [`Host`](super::Host), it cuts between documents where it can.
    ///
    /// # Errors
    ///
    /// [`Code::Inexpressible`] if it would be pretty, sort, or write by a grammar, and [`Code::Io`] if the
    /// folder takes no file.
    pub fn writer(mut self, builder: WriterBuilder) -> Result<Writer<io::Sink>, Error> {
        self.write(&[])?;
        builder.build_split(self.max_size, Box::new(self))
    }

    fn path(&self, number: usize, digits: usize) -> PathBuf {
        self.folder
            .join(format!("{}{number:0digits$}{}", self.name.0, self.name.1))
    }

    fn create(&mut self) -> io::Result<Open> {
        let mut builder = tempfile::Builder::new();
        let made = builder
            .prefix(".rdfpush-")
            .make_in(&self.folder, |path| File::create_new(path))?;
        let (file, draft) = made.into_parts();
        (self.on_draft)(&draft);
        self.drafts.push(draft);
        Ok(match Compression::from_path(self.path(0, 0)) {
            Some(compression) => Open::Compressed(Box::new(
                Compressor::new(file, compression).jobs(self.jobs).into(),
            )),
            None => Open::Plain(BufWriter::with_capacity(128 << 10, file)),
        })
    }

    /// The parts that an earlier run had beyond the `new` ones. A run leaves no gap in its numbers.
    fn stale(&self, new: &[PathBuf], digits: usize) -> Vec<PathBuf> {
        let all = (1..).map(|number| self.path(number, digits));
        let earlier = all.take_while(|path| path.is_file());
        earlier.skip(new.len()).collect()
    }

    /// Tells of the stale parts that were `removed`, and of any file that is left beside the `new` ones.
    fn warning(&self, new: &[PathBuf], removed: usize) -> Option<Error> {
        let mut remarks = Vec::new();
        match removed {
            0 => {}
            1 => remarks.push("1 further part of an earlier run was removed".to_owned()),
            _ => remarks.push(format!(
                "{removed} further parts of an earlier run were removed"
            )),
        }
        let mut others = self.existing();
        others.retain(|path| new.binary_search(path).is_err());
        if let Some((first, rest)) = others.split_first() {
            let name = first.to_string_lossy();
            let name = Excerpt(&name);
            remarks.push(match rest.len() {
                0 => format!("{name} is named like a part, and is not from this run"),
                more => format!(
                    "{name} and {more} more are named like parts, and are not from this run"
                ),
            });
        }
        if remarks.is_empty() {
            return None;
        }
        Some(
            Error::placeless(Code::StaleParts, remarks.join("; ")).with_severity(Severity::Warning),
        )
    }
}

fn failed(cause: io::Error) -> Error {
    Error::failed_to("write the output", cause)
}

impl PartOutput for Parts {
    fn write(&mut self, text: &[u8]) -> Result {
        let open = match self.open.take() {
            Some(open) => open,
            None => self.create().map_err(failed)?,
        };
        match self.open.insert(open) {
            Open::Plain(file) => file.write_all(text),
            Open::Compressed(compressor) => compressor
                .get_mut()
                .expect("it is never locked")
                .write_all(text),
        }
        .map_err(failed)
    }

    fn end_part(&mut self) -> Result {
        let file = match self.open.take() {
            Some(Open::Plain(file)) => file.into_inner().map_err(io::IntoInnerError::into_error),
            Some(Open::Compressed(compressor)) => compressor
                .into_inner()
                .expect("it is never locked")
                .finish(),
            None => return Ok(()),
        };
        // A full disk or a lost server may show only now. Some file systems cannot tell.
        match file.map_err(failed)?.sync_all() {
            Err(error)
                if !matches!(
                    error.kind(),
                    io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported
                ) =>
            {
                Err(failed(error))
            }
            _ => Ok(()),
        }
    }

    fn commit(&mut self) -> Result<Option<Error>> {
        let digits = MIN_DIGITS.max(self.drafts.len().to_string().len());
        let paths: Vec<_> = (1..=self.drafts.len())
            .map(|number| self.path(number, digits))
            .collect();
        let stale = self.stale(&paths, digits);
        for (draft, path) in self.drafts.drain(..).zip(&paths) {
            draft.persist(path).map_err(|error| failed(error.into()))?;
        }
        for path in &stale {
            fs::remove_file(path).map_err(failed)?;
        }
        Ok(self.warning(&paths, stale.len()))
    }
}

impl std::fmt::Debug for Parts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parts")
            .field("folder", &self.folder)
            .finish_non_exhaustive()
    }
}
