//! The loop that feeds each input to a parser, and its statements to a consumer.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Error, Grammar, Locator, ParserBuilder, Sink};

use crate::args::{InputArgs, When};
use crate::contexts::Loader;
use crate::input::Input;
use crate::progress::Progress;
use crate::report::{Report, Status};
use crate::script::Script;
use crate::source::Source;
use crate::writing::WriteError;

/// Where a subcommand wants the statements.
pub trait Consumer {
    /// `Break` says that it is done, as [`catch_up`](Self::catch_up) will then confirm.
    fn quad(
        &mut self,
        quad: QuadRef<'_>,
        locator: &mut Locator<'_>,
    ) -> Result<ControlFlow<()>, WriteError>;

    fn prefix(&mut self, _name: &str, _iri: &str) {}

    /// Passes on what is held back. It is called before each read and each diagnostic.
    fn flush(&mut self) -> io::Result<()>;

    /// Does any work that it has put off, before a wait or at the end of an input. `Some` says that
    /// it needs no more statements, and why.
    fn catch_up(&mut self) -> io::Result<Option<Result<(), Error>>> {
        Ok(None)
    }
}

/// Discards the statements.
impl Consumer for () {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> Result<ControlFlow<()>, WriteError> {
        Ok(ControlFlow::Continue(()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// How the subcommands differ in their reading.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// Look for every fault: skip what can be skipped, and go on to the next input.
    pub check: bool,
    /// Statements may reach the screen during the work, where a bar would garble them.
    pub shares_screen: bool,
}

pub struct Outcome {
    pub status: Status,
    pub statements: u64,
}

/// Reads all inputs and reports their faults. An `Err` is the consumer's.
pub fn read(args: &InputArgs, mode: Mode, consumer: &mut dyn Consumer) -> io::Result<Outcome> {
    let grammar = args
        .grammar
        .as_deref()
        .map(|path| Script::File(path).compile("grammar", Grammar::parse));
    let Ok(grammar) = grammar.transpose() else {
        return Ok(Outcome {
            status: Status::Failure,
            statements: 0,
        });
    };
    let inputs = Input::all(args);
    let bar = match args.progress {
        When::Auto => !mode.shares_screen && !inputs.iter().any(|input| input.is_typed()),
        When::Always => true,
        When::Never => false,
    };
    let total = inputs
        .iter()
        .try_fold(0u64, |sum, input| sum.checked_add(input.size()?));
    let progress = Progress::new(bar && io::stderr().is_terminal(), total);
    let max_reports = args
        .max_reports
        .unwrap_or(if mode.check { 1000 } else { 10 });
    let report = Report::new(max_reports, progress);
    let mut run = Run {
        consumer,
        report,
        statements: 0,
        skip_errors: args.skip_errors,
        refused: false,
        satisfied: false,
        failed: None,
    };
    let mut chunk = vec![0; args.chunk_size];
    let mut loader = Loader::new(&args.jsonld);
    let mut status = Status::Done;
    for (scope, input) in (0..).zip(&inputs) {
        run.report.begin(input.name());
        let opened = input
            .open()
            .and_then(|source| Ok((source, input.builder(args)?)));
        status = status.max(match opened {
            Ok((source, builder)) => {
                let builder = grammar
                    .iter()
                    .fold(builder, ParserBuilder::grammar)
                    .skip_errors(args.skip_errors || mode.check)
                    .blank_node_scope(scope)
                    .keep_blank_node_labels(inputs.len() == 1);
                run.parse(
                    (source, input.size().is_none()),
                    builder,
                    &mut loader,
                    &mut chunk,
                )?
            }
            Err(error) => run.report.failure(error.into(), None),
        });
        if status != Status::Done && !mode.check || run.satisfied {
            break;
        }
    }
    if run.report.has_errors() && !args.skip_errors {
        status = status.max(Status::Fault);
    }
    run.report.finish(run.statements);
    Ok(Outcome {
        status,
        statements: run.statements,
    })
}

struct Run<'a> {
    consumer: &'a mut dyn Consumer,
    report: Report,
    statements: u64,
    skip_errors: bool,
    /// Whether a statement that the consumer cannot express has ended the run.
    refused: bool,
    /// Whether the consumer needs no more.
    satisfied: bool,
    /// The consumer's error, which a sink cannot return.
    failed: Option<io::Error>,
}

impl Run<'_> {
    fn parse(
        &mut self,
        (mut source, may_wait): (Source, bool),
        builder: ParserBuilder,
        loader: &mut Loader<'_>,
        chunk: &mut [u8],
    ) -> io::Result<Status> {
        let mut parser = builder.build_with_sink(self);
        loop {
            let before = source.consumed();
            let length = match source.read(chunk) {
                Ok(length) => length,
                Err(failure) => {
                    let position = parser.position();
                    let run = parser.into_sink();
                    let status = run.catch_up()?;
                    return Ok(
                        status.unwrap_or_else(|| run.report.failure(failure, Some(position)))
                    );
                }
            };
            let report = &mut parser.sink_mut().report;
            report.progress.advance(source.consumed() - before);
            report.feeding(&chunk[..length]);
            let mut fed = if length == 0 {
                parser.finish()
            } else {
                parser.feed(&chunk[..length])
            };
            while let Some(url) = parser.needed_context() {
                fed = match loader.load(url) {
                    Ok((url, document)) => parser.supply_context_from(&url, &document),
                    Err(reason) => parser.refuse_context(&reason),
                };
            }
            let run = parser.sink_mut();
            run.failed
                .take()
                .map_or_else(|| run.consumer.flush(), Err)?;
            // A fault after the statements that the consumer needed does not count.
            if (may_wait || length == 0 || fed.is_err())
                && let Some(status) = run.catch_up()?
            {
                return Ok(status);
            }
            match fed {
                _ if run.refused => return Ok(Status::Fault),
                Ok(()) if length == 0 => return Ok(Status::Done),
                Ok(()) => {}
                Err(fault) => {
                    run.diagnostic(fault);
                    return Ok(Status::Fault);
                }
            }
        }
    }

    /// The status, if the consumer has ended the run.
    fn catch_up(mut self: &mut Self) -> io::Result<Option<Status>> {
        let ending = self.consumer.catch_up()?;
        self.satisfied = ending.is_some();
        Ok(match ending {
            None => None,
            Some(Ok(())) => Some(Status::Done),
            Some(Err(fault)) => {
                Sink::diagnostic(&mut self, fault);
                Some(Status::Fault)
            }
        })
    }

    #[cold]
    fn not_written(&mut self, error: WriteError, locator: &mut Locator<'_>) -> ControlFlow<()> {
        match error {
            WriteError::Io(error) => self.failed = Some(error),
            WriteError::Refused(code, message) => {
                self.refused = !self.skip_errors || code != Code::Inexpressible;
                if self.report.admit_refusal(code, self.refused) {
                    self.failed = self.consumer.flush().err();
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

impl Sink for &mut Run<'_> {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        if self.failed.is_some() {
            return ControlFlow::Break(());
        }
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
        if self.failed.is_none() && self.report.admit(&fault) {
            // Where both streams go to one place, a fault follows the statements before it.
            self.failed = self.consumer.flush().err();
            self.report.show(&fault);
        }
    }
}
