//! Hands the inputs' statements to a subcommand, and their faults to the report.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rdfpush::files::{Files, Host, Shortcut};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Error, Linter, Locator, Resources, Severity, Sink};

use crate::args::{InputArgs, When};
use crate::contexts::Loader;
use crate::destination::draft_paths;
use crate::messages::MessageFormat;
use crate::progress::Progress;
use crate::report::{Report, Status};
use crate::script::Script;
use crate::writing::WriteError;

/// What is held back is passed on whenever this many more bytes have been read.
const FLUSH_INTERVAL: usize = 256 << 10;

/// Where a subcommand wants the statements.
pub trait Consumer {
    /// `Break` says that it needs no more.
    fn quad(
        &mut self,
        quad: QuadRef<'_>,
        locator: &mut Locator<'_>,
    ) -> Result<ControlFlow<()>, WriteError>;

    fn prefix(&mut self, _name: &str, _iri: &str) {}

    fn end_document(&mut self) {}

    /// What other threads may do in its place.
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        None
    }

    /// Passes on what is held back. `is_idle` says that no more may come for a while.
    fn flush(&mut self, is_idle: bool) -> io::Result<()>;

    /// Ends its work, and gives the faults that it could not know of before.
    fn finish(&mut self) -> io::Result<impl Iterator<Item = Error>> {
        Ok(std::iter::empty())
    }

    /// `Some` if it needs no more statements, with its fault if that is why.
    fn ending(&mut self) -> Option<Result<(), Error>> {
        None
    }
}

/// Discards the statements.
impl Consumer for () {
    #[inline]
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> Result<ControlFlow<()>, WriteError> {
        Ok(ControlFlow::Continue(()))
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Some(Shortcut::count())
    }

    fn flush(&mut self, _: bool) -> io::Result<()> {
        Ok(())
    }
}

/// How the subcommands differ in their reading.
#[derive(Clone, Copy, Default)]
pub struct Mode<'a> {
    /// Look for every fault: skip what can be skipped, run the lints, and go on to the next document.
    pub check: bool,
    /// Warnings with these codes are dropped.
    pub allowed: &'a [Code],
    pub message_format: MessageFormat,
    /// Statements may reach the screen during the work, where a bar would garble them.
    pub shares_screen: bool,
    /// The file that is being written.
    pub output: Option<&'a Path>,
    /// The files that it will replace.
    pub earlier_parts: &'a [PathBuf],
    /// For the documents that have to wait, if not the default.
    pub resources: Option<&'a Resources>,
    /// Read this one of the inputs, and no other.
    pub only: Option<&'a Path>,
    /// The consumer's result would be wrong for a part of the input, so it is not finished after a fault.
    pub needs_all: bool,
}

pub struct Outcome {
    pub status: Status,
    pub statements: u64,
    pub warnings: u64,
    /// For any work that follows.
    pub progress: Progress,
}

/// Reads all inputs and reports their faults. An `Err` is the consumer's.
pub fn read(args: &InputArgs, mode: Mode<'_>, consumer: &mut impl Consumer) -> io::Result<Outcome> {
    let grammar = args
        .grammar
        .as_deref()
        .map(|path| Script::File(path).grammar());
    let Ok(grammar) = grammar.transpose() else {
        return Ok(Outcome {
            status: Status::Failure,
            statements: 0,
            warnings: 0,
            progress: Progress::default(),
        });
    };
    let mut parser = args.parser();
    if let Some(grammar) = &grammar {
        parser = parser.grammar(grammar);
    }
    let paths = mode
        .only
        .map_or_else(|| args.paths(), |path| vec![path.into()]);
    let size = Arc::default();
    let mut files = args.files(
        parser.skip_errors(args.skip_errors || mode.check),
        paths,
        &size,
    );
    files = match mode.output {
        Some(path) if path != Path::new("-") => files.except(path),
        _ => files.except("/dev/stdout"),
    };
    for path in draft_paths().iter().chain(mode.earlier_parts) {
        files = files.except(path);
    }
    if args.skip_bad_documents {
        let default = || Resources::default().temp_dir(std::env::temp_dir());
        files = files.skip_bad_documents(mode.resources.cloned().unwrap_or_else(default));
    }
    // Options can make RDF of any XML or JSON.
    let is_told = args.from.is_some() || args.embedded || args.jsonld.has_context();
    let mut files = files.pass_over_foreign(mode.check && !is_told).build();
    let bar = match args.progress {
        When::Auto => !(mode.shares_screen || args.reads_stdin() && io::stdin().is_terminal()),
        When::Always => true,
        When::Never => false,
    };
    if let Some(known) = files.size() {
        size.get_or_init(|| known);
    }
    let progress = Progress::new(bar && io::stderr().is_terminal(), size);
    let max_reports = args
        .max_reports
        .unwrap_or(if mode.check { 1000 } else { 10 });
    let mut reading = Reading {
        consumer,
        report: Report::new(max_reports, mode.message_format, progress),
        allowed: mode.allowed,
        loader: Loader::new(&args.jsonld),
        statements: 0,
        unflushed: 0,
        skip_errors: args.skip_errors,
        refused: false,
        failed: None,
    };
    let mut status = Status::Done;
    if mode.check {
        (reading, status) = check_all(&mut files, reading);
    }
    while status == Status::Done && !mode.check {
        let step = files.step(&mut reading);
        reading.report.progress.set(files.consumed());
        if step.is_err() {
            // If the output has failed, that is the cause.
            reading.flush(false);
        }
        if let Some(error) = reading.failed.take() {
            return Err(error);
        }
        // A fault after the statements that the consumer needed does not count.
        if let Some(ending) = reading.consumer.ending() {
            if let Err(fault) = ending {
                status = reading.fail(&fault);
            }
            break;
        }
        match step {
            _ if reading.refused => status = Status::Fault,
            Ok(true) => {}
            Ok(false) => break,
            Err(fault) => status = status.max(reading.fail(&fault)),
        }
    }
    reading.flush(false);
    if let Some(error) = reading.failed.take() {
        return Err(error);
    }
    // The consumer finishes after a fault too, so that the statements before it make a whole document.
    // What it leaves out of half a graph is not reported, because that would hide the real cause.
    let is_whole = status == Status::Done;
    let progress = reading.report.progress.end_reading();
    let late = (is_whole || !mode.needs_all)
        .then(|| progress.during("writing", || reading.consumer.finish()));
    for fault in late
        .transpose()?
        .into_iter()
        .flatten()
        .take_while(|_| is_whole)
    {
        let is_skipped = args.skip_errors && fault.severity() == Severity::Skipped;
        reading.statements -= u64::from(fault.severity() == Severity::Skipped);
        if reading.report.admit(&fault) {
            reading.report.show_late(&fault, !is_skipped);
        }
        if !is_skipped {
            status = status.max(Status::Fault);
        }
    }
    if reading.report.has_errors() && !args.skip_errors {
        status = status.max(Status::Fault);
    }
    reading
        .report
        .passed_over(files.passed_over(), !args.include.is_empty(), mode.check);
    reading.report.finish(reading.statements);
    Ok(Outcome {
        status,
        statements: reading.statements,
        warnings: reading.report.warnings,
        progress,
    })
}

fn check_all<'a, C: Consumer>(
    files: &mut Files,
    reading: Reading<'a, C>,
) -> (Reading<'a, C>, Status) {
    let (mut linter, mut status) = (Linter::new(reading), Status::Done);
    loop {
        let step = files.step(&mut linter);
        let reading = linter.sink_mut();
        reading.report.progress.set(files.consumed());
        match step {
            Ok(true) => {}
            Ok(false) => return (linter.into_sink(), status),
            Err(fault) => status = status.max(reading.fail(&fault)),
        }
    }
}

struct Reading<'a, C> {
    consumer: &'a mut C,
    report: Report,
    allowed: &'a [Code],
    loader: Loader<'a>,
    statements: u64,
    /// The bytes that have been read since the last flush.
    unflushed: usize,
    skip_errors: bool,
    /// Whether a statement that the consumer cannot take has ended the run.
    refused: bool,
    /// The consumer's error, which a sink cannot return.
    failed: Option<io::Error>,
}

impl<C: Consumer> Reading<'_, C> {
    fn flush(&mut self, is_idle: bool) {
        self.unflushed = 0;
        if self.failed.is_none() {
            self.failed = self.consumer.flush(is_idle).err();
        }
    }

    fn fail(&mut self, fault: &Error) -> Status {
        self.diagnostic(fault.clone());
        match fault.code() {
            Code::Io | Code::TempStorage => Status::Failure,
            _ => Status::Fault,
        }
    }

    #[cold]
    fn not_written(&mut self, error: WriteError, locator: &mut Locator<'_>) -> ControlFlow<()> {
        match error {
            WriteError::Io(error) => self.failed = Some(error),
            WriteError::Refused(code, message) => {
                self.refused = !self.skip_errors || code != Code::Inexpressible;
                if self.report.admit_refusal(code, self.refused) {
                    self.flush(false);
                    self.report.show_refusal(code, &message, locator.position());
                }
            }
        }
        if self.refused || self.failed.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl<C: Consumer> Sink for Reading<'_, C> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        match self.consumer.quad(quad, locator) {
            Ok(flow) => {
                self.statements += 1;
                flow
            }
            Err(error) => self.not_written(error, locator),
        }
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.consumer.prefix(name, iri);
    }

    fn diagnostic(&mut self, fault: Error) {
        let is_allowed =
            fault.severity() == Severity::Warning && self.allowed.contains(&fault.code());
        if !is_allowed && self.failed.is_none() && self.report.admit(&fault) {
            // Where both streams go to one place, a fault follows the statements before it.
            self.flush(false);
            self.report.show(&fault);
        }
    }
}

impl<C: Consumer> Host for Reading<'_, C> {
    fn document(&mut self, name: &str) {
        self.report.begin(name);
    }

    fn end_document(&mut self) {
        self.report.sound_documents += 1;
        self.consumer.end_document();
    }

    fn bad_document(&mut self, fault: Error) {
        self.flush(false);
        self.report.show_bad_document(&fault);
    }

    fn chunk(&mut self, bytes: &[u8]) {
        self.report.feeding(bytes);
        self.unflushed += bytes.len();
        if self.unflushed > FLUSH_INTERVAL {
            self.flush(false);
        }
    }

    fn idle(&mut self) -> ControlFlow<()> {
        self.flush(true);
        if self.failed.is_some() || self.consumer.ending().is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        self.consumer.shortcut()
    }

    fn bypassed(&mut self, statements: u64) {
        self.statements += statements;
    }

    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        self.loader.load(url)
    }
}
