//! A query or a grammar: text that is read whole, and whose faults make a wrong call.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rdfpush::{Error, Grammar};

use crate::flags::in_flags;
use crate::report::{Status, say};
use crate::snippet::printable;

/// A dump that is given in a script's place must not fill the memory.
const MAX_SIZE: u64 = 64 << 20;

#[derive(Clone, Copy)]
pub enum Script<'a> {
    File(&'a Path),
    Text(&'a str),
}

impl Script<'_> {
    /// `what` is its kind, for messages. An `Err` has been reported.
    pub fn compile<T>(
        self,
        what: &str,
        parse: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<T, Status> {
        let text = match self {
            Self::File(path) => read(path).map_err(|error| self.unreadable(what, error))?,
            Self::Text(text) => text.into(),
        };
        parse(&text).map_err(|error| self.refuse(what, error))
    }

    /// Loads a grammar, and prints its warnings.
    pub fn grammar(self) -> Result<Grammar, Status> {
        let grammar = self.compile("grammar", Grammar::parse)?;
        for warning in grammar.warnings() {
            self.report("grammar", warning);
        }
        Ok(grammar)
    }

    pub fn unreadable(self, what: &str, error: io::Error) -> Status {
        self.print(what, format!(" error[io]: cannot read the {what}: {error}"));
        Status::Failure
    }

    pub fn refuse(self, what: &str, error: Error) -> Status {
        self.report(what, &error);
        Status::Failure
    }

    /// Prints a diagnostic after the script's name.
    pub fn report(self, what: &str, diagnostic: &Error) {
        let space = if diagnostic.has_position() { "" } else { " " };
        self.print(what, format_args!("{space}{}", in_flags(diagnostic)));
    }

    pub fn print(self, what: &str, diagnostic: impl Display) {
        let name = match self {
            Self::File(path) => printable(&path.to_string_lossy()),
            Self::Text(_) => format!("<{what}>"),
        };
        say(&format!("{name}:{diagnostic}\n"));
    }
}

/// UTF-8, or UTF-16 with a byte-order mark, as Windows saves it.
fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    if File::open(path)?.take(MAX_SIZE).read_to_end(&mut bytes)? as u64 == MAX_SIZE {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => Ok(text.into_owned()),
        _ => Err(io::Error::other("it is not UTF-8")),
    }
}
