//! The inputs that a host gave, and the files under those that are folders.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::Download;
use super::layer::warning;
use super::names::{Origin, Selection, encoded_segments, file_iri};
use crate::common::error::{Excerpt, Result};
use crate::{Code, Error, Position};

pub(super) enum Input {
    Path(PathBuf),
    /// With a name and a base.
    Reader(String, Option<String>, Box<dyn Read + Send>),
    Download(String, Box<dyn FnOnce() -> io::Result<Download> + Send>),
}

pub(super) enum Opened {
    /// A regular file.
    File(File),
    /// Anything that may have to be waited for.
    Reader(Box<dyn Read + Send>),
    Download(Box<dyn Read + Send>),
}

pub(super) enum Found {
    Bytes(Opened),
    /// Why something in a folder is not read, though its name does not rule it out.
    Warning(Error),
}

/// Opening a FIFO waits for a writer. So it is left to the first read, which is known to wait.
struct LazyFile {
    path: PathBuf,
    file: Option<File>,
}

impl Read for LazyFile {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(File::open(&self.path)?),
        };
        file.read(output)
    }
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
    pub fn next(&mut self, selection: &Selection) -> Result<Option<(Origin, Found)>> {
        while let Some((input, path)) = self.waiting.pop() {
            let file = match input {
                Input::Path(file) => file,
                Input::Download(name, fetch) => {
                    let failed = |error| Error::io(error, Position::START).in_input(&name, None);
                    let (origin, body) = fetch().map_err(failed)?.open(name);
                    return Ok(Some((origin, Found::Bytes(Opened::Download(body)))));
                }
                Input::Reader(name, base, reader) => {
                    let origin = Origin {
                        segments: encoded_segments(Path::new(&name)),
                        name,
                        base,
                        ..Origin::default()
                    };
                    return Ok(Some((origin, Found::Bytes(Opened::Reader(reader)))));
                }
            };
            let name = file.to_string_lossy().into_owned();
            let failed = |error| Error::io(error, Position::START).in_input(&name, None);
            let found = if path.is_empty() {
                self.open_given(&file)
            } else {
                self.open_member(&file, &path, selection)
            };
            if let Some(found) = found.map_err(failed)? {
                let base = Some(file_iri(&file).map_err(failed)?);
                return Ok(Some((
                    Origin {
                        name,
                        base,
                        path,
                        segments: encoded_segments(&file),
                        ..Origin::default()
                    },
                    found,
                )));
            }
        }
        Ok(None)
    }

    fn open_given(&mut self, file: &Path) -> io::Result<Option<Found>> {
        self.seen.clear();
        let metadata = fs::metadata(file)?;
        if metadata.is_dir() {
            return self.enter(file, "").map(|()| None);
        }
        let opened = if metadata.is_file() {
            Opened::File(File::open(file)?)
        } else {
            let path = file.to_owned();
            Opened::Reader(Box::new(LazyFile { path, file: None }))
        };
        Ok(Some(Found::Bytes(opened)))
    }

    fn open_member(
        &mut self,
        file: &Path,
        path: &str,
        selection: &Selection,
    ) -> io::Result<Option<Found>> {
        let is_wanted = selection.wants(path);
        let metadata = match fs::metadata(file) {
            Ok(metadata) => metadata,
            Err(_) if !selection.may_enter(path) => {
                self.passed_over += 1;
                return Ok(None);
            }
            Err(error) => return unexamined(file, error, is_wanted),
        };
        if metadata.is_dir() && selection.may_enter(path) {
            return self.enter(file, path).map(|()| None);
        }
        if let Some(output) = self.excepted.iter().find(|e| is_same(e, &metadata)) {
            let is_missed = is_wanted && output.len() > 0;
            return Ok(is_missed.then(|| passed_over("the output")));
        }
        if !is_wanted {
            self.passed_over += 1;
            return Ok(None);
        }
        if !metadata.is_file() {
            return Ok(Some(passed_over("a device, a FIFO or a socket")));
        }
        Ok(Some(Found::Bytes(Opened::File(File::open(file)?))))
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

fn passed_over(what: &str) -> Found {
    let message = format!("this file is passed over, since it is {what}");
    Found::Warning(warning(Code::PassedOver, message))
}

/// Whatever its name, a member that cannot be examined may be a folder that is full of documents.
fn unexamined(file: &Path, error: io::Error, is_wanted: bool) -> io::Result<Option<Found>> {
    match fs::read_link(file) {
        Ok(target) if error.kind() != ErrorKind::PermissionDenied => {
            let target = target.to_string_lossy();
            let what = format!("a link to \"{}\", which leads nowhere", Excerpt(&target));
            if is_wanted {
                return Err(io::Error::new(error.kind(), format!("it is {what}")));
            }
            Ok(Some(passed_over(&what)))
        }
        // It has been removed since the folder was listed.
        _ if error.kind() == ErrorKind::NotFound && !is_wanted => Ok(None),
        _ => Err(error),
    }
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
