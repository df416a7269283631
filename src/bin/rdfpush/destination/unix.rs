//! What writing a file takes on Unix: signals, owners, access and descriptors.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use rustix::fs::{OFlags, fcntl_getfl};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use tempfile::TempPath;

use crate::snippet::printable;

/// Hides a draft from other users if it is `private`, and has a signal remove it.
pub fn prepare(
    options: &mut OpenOptions,
    private: bool,
    drafts: &'static Mutex<Vec<TempPath>>,
) -> io::Result<()> {
    options.mode(if private { 0o600 } else { 0o666 });
    // One thread serves all drafts, however many a run makes.
    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    if IS_WATCHING.load(Ordering::Relaxed) {
        return Ok(());
    }
    // Where the system does not tell, `nohup` must still work.
    let ignored = ignored_signals().unwrap_or(bit(SIGHUP));
    let fatal = [SIGHUP, SIGINT, SIGTERM]
        .into_iter()
        .filter(|&signal| ignored & bit(signal) == 0);
    let mut signals = signal_hook::iterator::Signals::new(fatal)?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let mut drafts = drafts.lock().unwrap_or_else(PoisonError::into_inner);
            drafts.clear();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    IS_WATCHING.store(true, Ordering::Relaxed);
    Ok(())
}

fn bit(signal: i32) -> u128 {
    1 << (signal - 1)
}

/// Asking `sigaction` would take unsafe code.
fn ignored_signals() -> Option<u128> {
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

fn irreplaceable(cause: &str) -> io::Error {
    io::Error::other(format!(
        "{cause}, so no file can be renamed to it (redirect standard output instead)"
    ))
}

/// Fails where a rename to `path` would, for all that it can be written.
#[cfg(target_os = "linux")]
pub fn check_attributes(path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, StatxAttributes, StatxFlags, statx};

    let has = |path: &Path, attribute| {
        statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
            .is_ok_and(|found| found.stx_attributes.contains(attribute))
    };
    if has(path, StatxAttributes::MOUNT_ROOT) {
        return Err(irreplaceable("it is a mount point"));
    }
    if path
        .parent()
        .is_some_and(|folder| has(&Path::new(".").join(folder), StatxAttributes::APPEND))
    {
        return Err(irreplaceable("its folder is append-only"));
    }
    Ok(())
}

/// Gives a new `file` the owner and access of the one that it will replace in `folder`, or less.
pub fn inherit(file: &File, old: &File, folder: &Path) -> io::Result<()> {
    let (was, folder, user) = (old.metadata()?, folder.metadata()?, file.metadata()?.uid());
    if folder.mode() & 0o1000 != 0 && ![0, was.uid(), folder.uid()].contains(&user) {
        return Err(irreplaceable(
            "it is another user's file in a sticky folder",
        ));
    }
    // Most users may not give a file away, and that is no reason to fail.
    let _ = fchown(file, None, Some(was.gid()));
    let _ = fchown(file, Some(was.uid()), None);
    let now = file.metadata()?;
    let same_group = now.gid() == was.gid();
    let mut mode = was.mode()
        & if same_group && now.uid() == was.uid() {
            0o7777
        } else {
            0o777
        };
    let acl = acl::get(old)?;
    acl::set(file, acl.as_deref().filter(|_| same_group))?;
    if !same_group {
        // Users change class, so each class keeps only what all of them had.
        let shared = if acl.is_some() {
            0
        } else {
            mode & mode >> 3 & 0o7
        };
        mode = mode & 0o700 | shared << 3 | shared;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// With an access control list, the mode's group bits are its mask, and mean nothing without it.
#[cfg(target_os = "linux")]
mod acl {
    use std::fs::File;
    use std::io;

    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};
    use rustix::io::Errno;

    const NAME: &str = "system.posix_acl_access";

    pub fn get(file: &File) -> io::Result<Option<Vec<u8>>> {
        // No attribute is larger.
        let mut acl = vec![0; 64 << 10];
        match fgetxattr(file, NAME, &mut acl[..]) {
            Ok(length) => Ok(Some(acl[..length].to_vec())),
            Err(Errno::NODATA | Errno::NOTSUP) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// `None` removes a list that the file got from its folder.
    pub fn set(file: &File, acl: Option<&[u8]>) -> io::Result<()> {
        match acl {
            Some(acl) => fsetxattr(file, NAME, acl, XattrFlags::empty())?,
            None if get(file)?.is_some() => fremovexattr(file, NAME)?,
            None => {}
        }
        Ok(())
    }
}

/// Other systems keep their lists in other ways, which are not carried over.
#[cfg(not(target_os = "linux"))]
mod acl {
    use std::fs::File;
    use std::io;

    pub fn get(_: &File) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub fn set(_: &File, _: Option<&[u8]>) -> io::Result<()> {
        Ok(())
    }
}

fn metadata(stream: &impl AsFd) -> io::Result<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata()
}

/// Rust's standard output reports success where the system refuses the descriptor.
pub fn check_is_writable(stream: &impl AsFd) -> io::Result<()> {
    if fcntl_getfl(stream)? & OFlags::RWMODE == OFlags::RDONLY {
        return Err(io::Error::other("it is not open for writing"));
    }
    Ok(())
}

/// A file that is read while it is written would grow until the disk is full.
pub fn check_is_no_input(stream: &impl AsFd, inputs: &[PathBuf]) -> io::Result<()> {
    let output = metadata(stream)?;
    if !output.is_file() {
        return Ok(());
    }
    for path in inputs {
        let (name, input) = if path == Path::new("-") {
            ("<stdin>".into(), metadata(&io::stdin()))
        } else {
            (printable(&path.to_string_lossy()), fs::metadata(path))
        };
        if input.is_ok_and(|input| (input.dev(), input.ino()) == (output.dev(), output.ino())) {
            let message = format!("it is the same file as the input {name}");
            return Err(io::Error::other(message));
        }
    }
    Ok(())
}

pub fn may_show(stream: &(impl AsFd + IsTerminal)) -> bool {
    let kind = metadata(stream).map(|found| found.file_type());
    stream.is_terminal() || kind.is_ok_and(|kind| kind.is_fifo() || kind.is_socket())
}
