//! All that goes to standard error: diagnostics, their totals and the progress bar.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use rdfpush::{Code, Error, Position, Severity};

use crate::flags::in_flags;
use crate::messages::{self, MessageFormat};
use crate::progress::Progress;
use crate::snippet::{Recent, printable};

/// The exit status. A run ends with the worst that it met.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    Fault = 1,
    Failure = 2,
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Reports why the output with this name was given up, which may be an error of the writer itself.
pub fn failed_output(name: &str, error: &io::Error) -> Status {
    let own = error.get_ref().and_then(|e| e.downcast_ref::<Error>());
    let Some(own) = own.filter(|own| own.code() != Code::Io).map(in_flags) else {
        say(&format!(
            "{name}: error[io]: cannot write the output: {error}\n"
        ));
        return Status::Failure;
    };
    // Only `diff` ends so for a statement that cannot be written, and its files have no `--to`.
    let (name, hint) = match own.code() {
        Code::Inexpressible => (name, Some("give the file the extension .trig or .nq")),
        _ => ("rdfpush", own.hint()),
    };
    let hint = hint.map_or(String::new(), |hint| format!(" ({hint})"));
    say(&format!(
        "{name}: error[{}]: {}{hint}\n",
        own.code(),
        own.message()
    ));
    match own.code() {
        Code::LimitExceeded => Status::Fault,
        _ => Status::Failure,
    }
}

pub struct Report {
    pub progress: Progress,
    name: String,
    format: MessageFormat,
    /// Kept only where snippets are shown.
    recent: Option<Recent>,
    max_reports: u64,
    /// How often each code was met in faults that did not end an input.
    counts: BTreeMap<&'static str, u64>,
    errors: u64,
    pub warnings: u64,
    pub sound_documents: u64,
    bad_documents: u64,
}

impl Report {
    pub fn new(max_reports: u64, format: MessageFormat, progress: Progress) -> Self {
        let has_snippets = match format {
            MessageFormat::Text => io::stderr().is_terminal(),
            MessageFormat::Json => true,
            MessageFormat::Github => false,
        };
        Self {
            progress,
            name: String::new(),
            format,
            recent: has_snippets.then(Recent::default),
            max_reports: if max_reports == 0 {
                u64::MAX
            } else {
                max_reports
            },
            counts: BTreeMap::new(),
            errors: 0,
            warnings: 0,
            sound_documents: 0,
            bad_documents: 0,
        }
    }

    /// Starts on the document that further diagnostics are about.
    pub fn begin(&mut self, name: &str) {
        name.clone_into(&mut self.name);
        if let Some(recent) = &mut self.recent {
            *recent = Recent::default();
        }
    }

    /// Notes the chunk that is about to be fed.
    pub fn feeding(&mut self, chunk: &[u8]) {
        if let Some(recent) = &mut self.recent {
            recent.push(chunk);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Counts a fault, and tells whether to [`show`](Self::show) it.
    pub fn admit(&mut self, fault: &Error) -> bool {
        match fault.severity() {
            Severity::Warning => self.warnings += 1,
            _ => self.errors += 1,
        }
        fault.severity() == Severity::Fatal || self.within_quota(fault.code().name())
    }

    /// Like [`admit`](Self::admit), for a statement that the writer refuses.
    pub fn admit_refusal(&mut self, code: Code, fatal: bool) -> bool {
        self.errors += 1;
        fatal || self.within_quota(code.name())
    }

    fn within_quota(&mut self, code: &'static str) -> bool {
        let count = self.counts.entry(code).or_default();
        *count += 1;
        *count <= self.max_reports
    }

    pub fn show(&self, fault: &Error) {
        let fault = &in_flags(fault);
        let place = (fault.input_name() == Some(&self.name)).then(|| fault.position());
        if self.format != MessageFormat::Text {
            return self.show_to_a_program(fault, place);
        }
        match fault.input_name() {
            Some(_) => self.print(fault, place),
            None if !fault.has_position() => self.print(format_args!("rdfpush: {fault}"), None),
            None => self.print(
                format_args!("{}:{fault}", printable(&self.name)),
                Some(fault.position()),
            ),
        }
    }

    /// Each is named, however many there are.
    pub fn show_bad_document(&mut self, fault: &Error) {
        self.bad_documents += 1;
        self.show(fault);
    }

    fn show_to_a_program(&self, fault: &Error, place: Option<Position>) {
        let file = fault.input_name().unwrap_or(&self.name);
        let line = if self.format == MessageFormat::Json {
            let place = place.filter(|_| fault.has_position());
            messages::json(fault, file, self.snippet(place).as_deref())
        } else {
            messages::github(fault, file)
        };
        // The status still tells of the faults if nobody reads them.
        let _ = writeln!(io::stdout(), "{line}");
    }

    fn snippet(&self, place: Option<Position>) -> Option<String> {
        self.recent.as_ref()?.show(place?)
    }

    pub fn show_refusal(&self, code: Code, message: &str, position: Position) {
        let line = format!(
            "{}:{position}: error[{code}]: {message}",
            printable(&self.name)
        );
        self.print(line, Some(position));
    }

    /// For a fault that the writer found at the end, which has no place in the input.
    pub fn show_late(&self, fault: &Error, is_fatal: bool) {
        let fault = in_flags(fault);
        let can_skip = is_fatal && fault.severity() == Severity::Skipped;
        let hint = fault
            .hint()
            .or(can_skip.then_some("--skip-errors leaves it out"));
        let (code, hint) = (
            fault.code(),
            hint.map_or(String::new(), |it| format!(" ({it})")),
        );
        self.print(
            format_args!("rdfpush: error[{code}]: {}{hint}", fault.message()),
            None,
        );
    }

    /// `place` is in the current document.
    fn print(&self, line: impl Display, place: Option<Position>) {
        let text = format!("{line}\n{}", self.snippet(place).unwrap_or_default());
        self.progress.suspend(|| say(&text));
    }

    /// Tells how many members of folders and archives were not read.
    pub fn passed_over(&self, count: u64, has_globs: bool, has_looked: bool) {
        let (files, are) = if count == 1 {
            ("file", "is")
        } else {
            ("files", "are")
        };
        let cause = if has_globs {
            "that --include does not choose".into()
        } else if has_looked {
            format!("that {are} not RDF (--include GLOB chooses)")
        } else {
            format!("that {are} not RDF by name (--include GLOB chooses)")
        };
        if count > 0 {
            self.progress
                .suspend(|| say(&format!("rdfpush: passed over {count} {files} {cause}\n")));
        }
    }

    /// Clears the bar, and sums up if there were diagnostics.
    pub fn finish(&mut self, statements: u64) {
        self.progress.clear();
        for (code, count) in self
            .counts
            .iter()
            .filter(|&(_, &count)| count > self.max_reports)
        {
            let hidden = count - self.max_reports;
            say(&format!(
                "rdfpush: {hidden} more [{code}] not shown (--max-reports 0 shows all)\n"
            ));
        }
        if self.bad_documents > 0 {
            let (bad, all) = (
                self.bad_documents,
                self.bad_documents + self.sound_documents,
            );
            say(&format!("rdfpush: left out {bad} of {all} documents\n"));
        }
        if self.errors + self.warnings + self.bad_documents > 0 {
            let totals = [
                (self.errors + self.bad_documents, "error"),
                (self.warnings, "warning"),
                (statements, "statement"),
            ]
            .map(|(n, noun)| format!("{n} {noun}{}", if n == 1 { "" } else { "s" }));
            say(&format!("rdfpush: {}\n", totals.join(", ")));
        }
    }
}
