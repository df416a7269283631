//! The `rdfpush` command. Its manual is `docs/command.md`.

mod args;
mod check;
mod cli;
mod contexts;
mod convert;
mod destination;
mod diff;
mod flags;
mod fmt;
mod http;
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
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::InputArgs;
use crate::cli::{Cli, Command};
use crate::output::Output;
use crate::report::{Status, say};
use crate::run::Mode;

fn main() -> ExitCode {
    ExitCode::from(execute(Cli::parse().command) as u8)
}

fn execute(command: Command) -> Status {
    ignored::warn_of_reading_options(&command);
    match command {
        Command::Convert(args) => convert::convert(&args),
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

fn count(input: &InputArgs, output: &mut Output) -> io::Result<Status> {
    let outcome = run::read(input, Mode::default(), &mut ())?;
    // The count of a part would pass for the count of the whole.
    if outcome.status == Status::Done {
        writeln!(output, "{}", outcome.statements)?;
    }
    Ok(outcome.status)
}
