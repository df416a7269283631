//! The `rdfpush` command. Its manual is `docs/command.md`.
#![forbid(unsafe_code)]

mod args;
mod cli;
mod contexts;
mod destination;
mod man;
mod output;
mod progress;
mod query;
mod report;
mod run;
mod script;
mod snippet;
mod values;
mod writing;

use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use rdfpush::files::Shortcut;
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Error, Locator, Severity, Writer};

use crate::args::InputArgs;
use crate::cli::{Cli, Command, ConvertArgs};
use crate::output::Output;
use crate::report::{Status, say};
use crate::run::{Consumer, Mode};
use crate::writing::{WriteError, io_error};

fn main() -> ExitCode {
    let status = match Cli::parse().command {
        Command::Convert(args) => write_to(args.output.as_deref(), args.input.jobs(), |output| {
            convert(&args, output)
        }),
        Command::Count(input) => write_to(None, 1, |output| count(&input, output)),
        Command::Check(input) => write_to(None, 1, |_| {
            Ok(run::read(
                &input,
                Mode {
                    check: true,
                    ..Mode::default()
                },
                &mut (),
            )?
            .status)
        }),
        Command::Query(args) => write_to(args.output(), args.input.jobs(), |output| {
            query::query(&args, output)
        }),
        Command::Completions { shell } => write_to(None, 1, |output| {
            // Straight into a closed pipe, the generator would panic.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rdfpush", &mut script);
            output.write_all(&script).map(|()| Status::Done)
        }),
        Command::Man => write_to(None, 1, |output| {
            let page = man::page(Cli::command());
            output.write_all(page.as_bytes()).map(|()| Status::Done)
        }),
    };
    ExitCode::from(status as u8)
}

/// Runs a subcommand with its output, and reports a failure to write.
fn write_to(
    path: Option<&Path>,
    jobs: usize,
    work: impl FnOnce(&mut Output) -> io::Result<Status>,
) -> Status {
    let path = path.filter(|&path| path != Path::new("-"));
    let name = path.map_or("<stdout>".into(), |path| {
        snippet::printable(&path.to_string_lossy())
    });
    let result = Output::open(path, jobs).and_then(|mut output| {
        let status = work(&mut output)?;
        if status != Status::Done && output.destination().is_draft() {
            say(&format!("rdfpush: nothing was written to {name}\n"));
        } else {
            output.commit()?;
        }
        Ok(status)
    });
    result.unwrap_or_else(|error| {
        if error.kind() == ErrorKind::BrokenPipe {
            return Status::Done;
        }
        say(&format!(
            "{name}: error[io]: cannot write the output: {error}\n"
        ));
        Status::Failure
    })
}

fn convert(args: &ConvertArgs, output: &mut Output) -> io::Result<Status> {
    let mode = Mode {
        shares_screen: output.destination().shares_screen(),
        output: args.output.as_deref(),
        ..Mode::default()
    };
    let extension = args.output.as_deref().map(rdfpush::files::extension);
    let builder = match args.to_grammar.as_deref().map(writing::with_grammar) {
        Some(Ok(builder)) => builder,
        Some(Err(status)) => return Ok(status),
        None => args.writing.builder(&extension.unwrap_or_default()),
    };
    let mut writer = builder
        .merge_graphs(args.merge_graphs)
        .max_kept_size(args.max_kept_size)
        .build_with_output(output);
    Ok(run::read(&args.input, mode, &mut writer)?.status)
}

fn count(input: &InputArgs, output: &mut Output) -> io::Result<Status> {
    let outcome = run::read(input, Mode::default(), &mut ())?;
    // The count of a part would pass for the count of the whole.
    if outcome.status == Status::Done {
        writeln!(output, "{}", outcome.statements)?;
    }
    Ok(outcome.status)
}

impl<W: Write> Consumer for Writer<W> {
    #[inline]
    fn quad(
        &mut self,
        quad: QuadRef<'_>,
        _: &mut Locator<'_>,
    ) -> Result<ControlFlow<()>, WriteError> {
        Ok(self.write(quad).map(ControlFlow::Continue)?)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        Writer::prefix(self, name, iri);
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Some(Shortcut::write(self))
    }

    fn flush(&mut self, _: bool) -> io::Result<()> {
        Writer::flush(self).map_err(io_error)
    }

    fn finish(&mut self) -> io::Result<impl Iterator<Item = Error>> {
        let fatal = match Writer::finish(self) {
            Err(error) if error.code() == Code::Io => return Err(io_error(error)),
            outcome => outcome.err().filter(|it| it.severity() == Severity::Fatal),
        };
        Ok(fatal.into_iter().chain(self.left_out()))
    }
}
