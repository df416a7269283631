//! Where output goes. A regular file is replaced whole or not at all.

mod descriptor;
#[cfg(target_os = "linux")]
mod startup;
#[cfg(unix)]
mod unix;

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use self::descriptor::Descriptor;
#[cfg(unix)]
use self::unix::{check_is_no_input, check_is_writable, inherit, may_show, prepare};

/// The unfinished files, where a signal can find them. Dropping one removes it.
static DRAFTS: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<TempPath>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The unfinished files, which a folder that is being read may hold.
pub fn draft_paths() -> Vec<PathBuf> {
    drafts().iter().map(|draft| draft.to_path_buf()).collect()
}

/// Has a signal remove an unfinished file that is not ours to finish.
pub fn remove_on_signal(path: &Path) {
    if prepare(&mut File::options(), false, &DRAFTS).is_ok() {
        drafts().extend(TempPath::try_from_path(path));
    }
}

fn take_draft(drafts: &mut Vec<TempPath>, path: &Path) -> Option<TempPath> {
    let index = drafts.iter().position(|draft| **draft == *path)?;
    Some(drafts.swap_remove(index))
}

pub enum Destination {
    Stdout(io::StdoutLock<'static>),
    /// Standard output, where control characters in the data could do harm.
    Terminal(io::StdoutLock<'static>),
    /// A device, a pipe or an inherited descriptor.
    Direct(File),
    /// A temporary file beside the path that it will be renamed to.
    Draft {
        file: File,
        draft: PathBuf,
        path: PathBuf,
    },
}

impl Destination {
    /// Opens `path`, or standard output. Only a draft may take the place of one of the `inputs`.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf]) -> io::Result<Self> {
        let Some(path) = path else {
            return Self::stdout(inputs);
        };
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let append = || File::options().append(true).open(path);
        let is_regular = existing.as_ref().is_none_or(Metadata::is_file);
        match follow_links(path)? {
            Target::Path(path) if is_regular => Self::draft(path, existing),
            Target::Path(_) => append().map(Self::Direct),
            Target::Descriptor(descriptor) => {
                // Writing through the descriptor itself moves its place, for whoever writes next.
                let destination = if descriptor.is_stdout() {
                    Self::stdout(inputs)?
                } else {
                    let file = append()?;
                    check_is_no_input(&file, inputs)?;
                    Self::Direct(file)
                };
                let has_content = existing.is_some_and(|old| old.is_file() && old.len() > 0);
                if has_content && !descriptor.is_continued() {
                    File::options().write(true).truncate(true).open(path)?;
                }
                Ok(destination)
            }
        }
    }

    fn stdout(inputs: &[PathBuf]) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if startup::was_stdout_closed() {
            return Err(io::Error::other("it is closed"));
        }
        let out = io::stdout().lock();
        check_is_writable(&out)?;
        check_is_no_input(&out, inputs)?;
        Ok(if out.is_terminal() {
            Self::Terminal(out)
        } else {
            Self::Stdout(out)
        })
    }

    fn draft(path: PathBuf, existing: Option<Metadata>) -> io::Result<Self> {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        if name.is_empty() || !path.as_os_str().as_encoded_bytes().ends_with(name) {
            return Err(ErrorKind::IsADirectory.into());
        }
        // A rename would get round the file's write protection.
        let old = existing
            .map(|_| File::options().write(true).open(&path))
            .transpose()?;
        #[cfg(target_os = "linux")]
        unix::check_attributes(&path)?;
        let (file, draft) = create_draft(&path, old.is_some())?;
        let inherited = match old {
            Some(old) => inherit(&file, &old, folder_of(&path)),
            None => Ok(()),
        };
        let target = Self::Draft { file, draft, path };
        inherited.map(|()| target)
    }

    pub fn is_draft(&self) -> bool {
        matches!(self, Self::Draft { .. })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Terminal(_))
    }

    /// Whether the output may show up on the terminal, itself or through a pipe.
    pub fn shares_screen(&self) -> bool {
        match self {
            Self::Stdout(out) | Self::Terminal(out) => may_show(out),
            Self::Direct(file) => may_show(file),
            Self::Draft { .. } => false,
        }
    }

    /// Puts a draft in place. One that is dropped instead is removed.
    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        if let Self::Draft { file, draft, path } = &self {
            // A full disk or a lost server may show only now, and a crash must not leave a part.
            file.sync_all().or_else(|error| match error.kind() {
                ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
                _ => Err(error),
            })?;
            take_draft(&mut drafts(), draft)
                .ok_or(ErrorKind::NotFound)?
                .persist(path)?;
        }
        Ok(())
    }

    fn stream(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(out) | Self::Terminal(out) => out,
            Self::Direct(file) | Self::Draft { file, .. } => file,
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Terminal(out) => out
                .write_all(tame(&String::from_utf8_lossy(bytes)).as_bytes())
                .map(|()| bytes.len()),
            _ => self.stream().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream().flush()
    }
}

/// Escapes the control characters that are no layout, in a way that Turtle and JSON both read.
fn tame(text: &str) -> String {
    let mut tamed = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        if c.is_control() && !matches!(c, '\t' | '\n') && !text[at..].starts_with("\r\n") {
            tamed += &format!("\\u{:04X}", u32::from(c));
        } else {
            tamed.push(c);
        }
    }
    tamed
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Self::Draft { draft, .. } = self {
            take_draft(&mut drafts(), draft);
        }
    }
}

enum Target {
    /// It is no link, and need not exist.
    Path(PathBuf),
    Descriptor(Descriptor),
}

fn follow_links(path: &Path) -> io::Result<Target> {
    let mut path = path.to_owned();
    for _ in 0..64 {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if let Some(descriptor) = Descriptor::at(folder_of(&path), &name) {
            return Ok(Target::Descriptor(descriptor));
        }
        match fs::read_link(&path) {
            Ok(link) => path.set_file_name(link),
            Err(_) => return Ok(Target::Path(path)),
        }
    }
    Err(io::Error::other("it leads through too many links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."))
}

fn create_draft(path: &Path, private: bool) -> io::Result<(File, PathBuf)> {
    let mut options = File::options();
    options.write(true).create_new(true);
    prepare(&mut options, private, &DRAFTS)?;
    let mut drafts = drafts();
    let mut builder = tempfile::Builder::new();
    let made = builder
        .prefix(".rdfpush-")
        .make_in(folder_of(path), |path| options.open(path))?;
    let (file, path) = made.into_parts();
    let draft = path.to_path_buf();
    drafts.push(path);
    Ok((file, draft))
}

#[cfg(not(unix))]
fn prepare(_: &mut fs::OpenOptions, _: bool, _: &Mutex<Vec<TempPath>>) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn inherit(file: &File, old: &File, _: &Path) -> io::Result<()> {
    file.set_permissions(old.metadata()?.permissions())
}

#[cfg(not(unix))]
fn may_show(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
}

#[cfg(not(unix))]
fn check_is_writable<S>(_: &S) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn check_is_no_input<S>(_: &S, _: &[PathBuf]) -> io::Result<()> {
    Ok(())
}
