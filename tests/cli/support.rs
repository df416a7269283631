//! A folder to run the command in, and documents to give it.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

/// Ends a test that would otherwise hang. It measures nothing.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub const OPEN: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
                        xmlns:e='http://example.org/'>\n";
pub const CLOSE: &str = "</rdf:RDF>\n";
/// A line with a fault that can be skipped.
pub const BAD_IRI: &str = "<rdf:Description rdf:about='http://example.org/a b' e:p='x'/>\n";

/// A document whose `body` starts on line 2.
pub fn document(body: &str) -> String {
    format!("{OPEN}{body}{CLOSE}")
}

/// `count` lines of RDF/XML, which give [`statements`].
pub fn nodes(count: usize) -> String {
    (0..count)
        .map(|n| format!("<rdf:Description rdf:about='urn:n:{n}' e:p='{n}'/>\n"))
        .collect()
}

pub fn statements(count: usize) -> String {
    (0..count)
        .map(|n| format!("<urn:n:{n}> <http://example.org/p> \"{n}\" .\n"))
        .collect()
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The output of a run that must have gone without a word.
    #[track_caller]
    pub fn clean(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    #[track_caller]
    pub fn expect(self, status: i32, message: &str) -> Self {
        assert_eq!(self.status, status, "{}", self.stderr);
        assert!(
            self.stderr.contains(message),
            "no {message:?} in {}",
            self.stderr
        );
        self
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The command, with arguments that are split at spaces.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rdfpush"));
        command.current_dir(&self.0).args(args.split_whitespace());
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &str) -> Ran {
        wait(self.command(args).spawn().unwrap())
    }

    /// Runs a line of `sh`, in which `rdfpush` is the command.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Ran {
        let mut command = Command::new("sh");
        let script = format!("rdfpush() {{ \"$0\" \"$@\"; }}\n{line}");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_rdfpush")]);
        command.current_dir(&self.0).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        wait(command.spawn().unwrap())
    }

    /// Starts the command with a pipe for its input.
    pub fn start(&self, args: &str) -> Child {
        self.command(args).stdin(Stdio::piped()).spawn().unwrap()
    }
}

pub fn wait(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    Ran {
        status: output.status.code().expect("the command was killed"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs the command on standard input.
pub fn pipe(args: &str, input: impl AsRef<[u8]>) -> Ran {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).unwrap();
    file.rewind().unwrap();
    let folder = Folder::new();
    wait(folder.command(args).stdin(file).spawn().unwrap())
}
