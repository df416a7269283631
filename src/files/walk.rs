//! The inputs that a host gave, and the files under those that are folders.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::names::{Origin, Selection, file_iri};
use crate::error::Result;
use crate::{Error, Position};

pub(super) enum Input {
    Path(PathBuf),
    /// With a name and a base.
    Reader(String, Option<String>, Box<dyn Read + Send>),
}

pub(super) enum Opened {
    /// A regular file.
    File(File),
    /// Anything that may have to be waited for.
    Reader(Box<dyn Read + Send>),
}

#[derive(Default)]
pub(super) struct Walk {
    /// What is yet to be read, last first, each with its path under the host's input.
    pub waiting: Vec<(Input, String)>,
    /// The folders under the current input. A link to one of them leads to nothing new.
    seen: HashSet<PathBuf>,
    /// Files that no folder should give.
    pub excepted: Vec<Metadata>,
    pub passed_over: u64,
}

impl Walk {
    pub fn next(&mut self, selection: &Selection) -> Result<Option<(Origin, Opened)>> {
        while let Some((input, path)) = self.waiting.pop() {
            let file = match input {
                Input::Path(file) => file,
                Input::Reader(name, base, reader) => {
                    let origin = Origin {
                        name,
                        base,
                        ..Origin::default()
                    };
                    return Ok(Some((origin, Opened::Reader(reader))));
                }
            };
            let name = file.to_string_lossy().into_owned();
            let failed = |error| Error::io(error, Position::START).in_input(&name, None);
            if let Some(opened) = self.open(&file, &path, selection).map_err(failed)? {
                let base = Some(file_iri(&file).map_err(failed)?);
                return Ok(Some((Origin { name, base, path }, opened)));
            }
        }
        Ok(None)
    }

    fn open(
        &mut self,
        file: &Path,
        path: &str,
        selection: &Selection,
    ) -> io::Result<Option<Opened>> {
        let (is_given, metadata) = (path.is_empty(), fs::metadata(file));
        if is_given {
            self.seen.clear();
        }
        if metadata.as_ref().is_ok_and(Metadata::is_dir) && selection.may_enter(path) {
            return self.enter(file, path).map(|()| None);
        }
        let is_fit =
            |found: &Metadata| found.is_file() && !self.excepted.iter().any(|e| is_same(e, found));
        if !is_given && (!selection.wants(path) || !is_fit(metadata.as_ref().map_err(copy)?)) {
            self.passed_over += 1;
            return Ok(None);
        }
        let file = File::open(file)?;
        Ok(Some(match metadata?.is_file() {
            true => Opened::File(file),
            false => Opened::Reader(Box::new(file)),
        }))
    }

    fn enter(&mut self, folder: &Path, path: &str) -> io::Result<()> {
        if !self.seen.insert(fs::canonicalize(folder)?) {
            return Ok(());
        }
        let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name()));
        let mut names: Vec<_> = names.collect::<io::Result<_>>()?;
        names.sort_unstable();
        let slash = if path.is_empty() { "" } else { "/" };
        self.waiting.extend(names.into_iter().rev().map(|name| {
            let path = [path, slash, &name.to_string_lossy()].concat();
            (Input::Path(folder.join(name)), path)
        }));
        Ok(())
    }
}

fn copy(error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), error.to_string())
}

#[cfg(unix)]
fn is_same(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn is_same(_: &Metadata, _: &Metadata) -> bool {
    false
}
