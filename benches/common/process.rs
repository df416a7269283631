//! Contenders that are whole processes.

use std::process::{Command, Stdio};

pub fn quiet(line: &[impl AsRef<str>]) -> Command {
    let mut command = Command::new(line[0].as_ref());
    command.args(line[1..].iter().map(AsRef::as_ref));
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command
}

/// The peak resident memory in MB. It needs GNU time.
pub fn peak(line: &[impl AsRef<str>]) -> Option<f64> {
    let output = quiet(&["time", "--format=%M"])
        .args(line.iter().map(AsRef::as_ref))
        .output()
        .ok()?;
    let kibibytes: f64 = String::from_utf8_lossy(&output.stderr)
        .lines()
        .last()?
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
