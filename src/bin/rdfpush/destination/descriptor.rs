//! Paths such as `/dev/stdout` and `/proc/self/fd/3`, which stand for a file that is already open.
//! Whoever holds it would not see a file that is renamed into its place.

use std::fs;
use std::path::{Path, PathBuf};

pub struct Descriptor {
    /// The folder of all its process's descriptors.
    folder: PathBuf,
    number: u32,
}

impl Descriptor {
    /// The one that `name` stands for in `folder`. Other paths through `/proc`, such as
    /// `/proc/self/cwd/out.nt`, lead to ordinary files.
    pub fn at(folder: &Path, name: &str) -> Option<Self> {
        let number = name.parse().ok()?;
        let folder = fs::canonicalize(folder).ok()?;
        let is_list =
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd");
        is_list.then_some(Self { folder, number })
    }

    fn is_own(&self) -> bool {
        let own = fs::canonicalize("/proc/self").unwrap_or_else(|_| "/dev".into());
        self.folder.starts_with(own)
    }

    pub fn is_stdout(&self) -> bool {
        self.number == 1 && self.is_own()
    }

    /// Whether the output belongs after what the file holds: it was opened as by `>>`, or it was
    /// handed to us in the middle of being written.
    pub fn is_continued(&self) -> bool {
        let path = self.folder.with_file_name("fdinfo");
        // Other systems duplicate the descriptor, with its place in the file.
        let Ok(info) = fs::read_to_string(path.join(self.number.to_string())) else {
            return true;
        };
        let field = |name: &str| {
            let value = info.lines().find_map(|line| line.strip_prefix(name));
            value.unwrap_or_default().trim()
        };
        let appends = u32::from_str_radix(field("flags:"), 8).is_ok_and(has_append_flag);
        appends || self.is_own() && field("pos:") != "0"
    }
}

#[cfg(unix)]
fn has_append_flag(flags: u32) -> bool {
    flags & rustix::fs::OFlags::APPEND.bits() != 0
}

#[cfg(not(unix))]
fn has_append_flag(_: u32) -> bool {
    true
}
