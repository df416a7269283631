//! The `rdfpush` command. Its manual is `docs/command.md`.

mod args;
mod check;
mod cli;
mod contexts;
mod destination;
mod diff;
mod flags;
mod fmt;
mod ignored;
mod in_place;
mod man;
mod messages;
mod names;
mod output;
mod output_name;
mod progress;
mod query;
mod report;
mod resources;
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
use crate::in_place::PathWatch;
use crate::output::Output;
use crate::report::{Status, say};
use crate::run::{Consumer, Mode};
use crate::writing::{WriteError, io_error};

fn main() -> ExitCode {
    ExitCode::from(execute(Cli::parse().command) as u8)
}

fn execute(command: Command) -> Status {
    ignored::warn_of_reading_options(&command);
    match command {
        Command::Convert(args) => {
            let has_format = args.writing.to.is_some() || args.to_grammar.is_some();
            if let Some(path) = &args.output
                && !has_format
                && let Err(status) = output_name::check(path, Some("--to"))
            {
                return status;
            }
            write_to(args.output.as_deref(), Some(&args.input), |output| {
                convert(&args, output)
            })
        }
        Command::Count(input) => write_to(None, Some(&input), |output| count(&input, output)),
        Command::Check(args) => check::check(&args),
        Command::Diff(args) => diff::diff(&args),
        Command::Fmt(args) => fmt::fmt(&args),
        Command::Query(args) => {
            if let Some(path) = args.output()
                && !args.has_format()
                && let Err(status) = output_name::check(path, Some("--to or --results"))
            {
                return status;
            }
            query::query(&args)
        }
        Command::Completions { shell } => write_to(None, None, |output| {
            // Straight into a closed pipe, the generator would panic.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rdfpush", &mut script);
            output.write_all(&script).map(|()| Status::Done)
        }),
        Command::Man => write_to(None, None, |output| {
            let page = man::page(Cli::command())?;
            output.write_all(page.as_bytes()).map(|()| Status::Done)
        }),
    }
}

/// Runs a subcommand with its output, and reports a failure to write.
fn write_to(
    path: Option<&Path>,
    input: Option<&InputArgs>,
    work: impl FnOnce(&mut Output) -> io::Result<Status>,
) -> Status {
    let path = path.filter(|&path| path != Path::new("-"));
    let name = path.map_or("<stdout>".into(), |path| {
        snippet::printable(&path.to_string_lossy())
    });
    let inputs = input.map(InputArgs::paths).unwrap_or_default();
    let jobs = input.map_or(1, InputArgs::jobs);
    let result = Output::open(path, &inputs, jobs).and_then(|mut output| {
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
        report::failed_output(&name, &error)
    })
}

fn convert(args: &ConvertArgs, output: &mut Output) -> io::Result<Status> {
    let mode = Mode {
        shares_screen: output.destination().shares_screen(),
        output: args.output.as_deref(),
        needs_all: args.canonical.is_some(),
        ..Mode::default()
    };
    let extension = args.output.as_deref().map(rdfpush::files::extension);
    let replaced = in_place::replaced_input(&args.input, args.output.as_deref());
    let builder = match args.to_grammar.as_deref().map(writing::with_grammar) {
        Some(Ok(builder)) => builder,
        Some(Err(status)) => return Ok(status),
        None => match replaced {
            Some(path) => args.writing.builder_in_place(path, &args.input)?,
            None => args.writing.builder(&extension.unwrap_or_default()),
        },
    };
    let builder = match args.writing.with_context(builder, &args.input) {
        Ok(builder) => builder,
        Err(status) => return Ok(status),
    };
    let resources = match args.resources.resources(&args.input) {
        Ok(resources) => resources,
        Err(status) => return Ok(status),
    };
    args.warn_of_idle_options();
    let mut writer = builder
        .sort(args.sort)
        .canonical(args.canonical)
        .resources(resources)
        .max_canonical_work(args.resources.max_canonical_work)
        .merge_graphs(args.merge_graphs)
        .max_kept_size(args.max_kept_size)
        .build_with_output(PathWatch::new(output, replaced));
    let status = run::read(&args.input, mode, &mut writer)?.status;
    writing::show_warning(&writer);
    if status == Status::Done {
        writer.output().warn();
    }
    Ok(status)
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
        let Err(error) = self.write(quad) else {
            return Ok(ControlFlow::Continue(()));
        };
        if error.code() != Code::Inexpressible {
            // This fails if the writer cannot go on, and then the statement is not to blame.
            Consumer::flush(self, false)?;
        }
        Err(error.into())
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
            Err(error) if matches!(error.code(), Code::Io | Code::TempStorage) => {
                return Err(io_error(error));
            }
            outcome => outcome.err().filter(|it| it.severity() == Severity::Fatal),
        };
        Ok(fatal.into_iter().chain(self.left_out()))
    }
}
