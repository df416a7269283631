//! The `check` subcommand.

use clap::Args;
use rdfpush::Code;

use crate::args::InputArgs;
use crate::messages::MessageFormat;
use crate::report::Status;
use crate::run::{self, Mode};

#[derive(Args)]
pub struct CheckArgs {
    /// End with status 1 if there is a warning
    #[arg(long, help_heading = "Reporting")]
    deny_warnings: bool,
    /// Do not report warnings with this code; may be given many times
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code, help_heading = "Reporting")]
    allow: Vec<Code>,
    /// How to write diagnostics; JSON lines and GitHub's workflow commands go to standard output
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "text",
        help_heading = "Reporting"
    )]
    message_format: MessageFormat,
    #[command(flatten)]
    pub input: InputArgs,
}

fn code(name: &str) -> Result<Code, &'static str> {
    let found = Code::ALL.iter().find(|code| code.name() == name);
    found
        .copied()
        .ok_or("it is not a code; each diagnostic has its code in brackets")
}

pub fn check(args: &CheckArgs) -> Status {
    let mode = Mode {
        check: true,
        allowed: &args.allow,
        message_format: args.message_format,
        shares_screen: args.message_format != MessageFormat::Text,
        ..Mode::default()
    };
    match run::read(&args.input, mode, &mut ()) {
        Ok(outcome) if args.deny_warnings && outcome.warnings > 0 => {
            outcome.status.max(Status::Fault)
        }
        Ok(outcome) => outcome.status,
        // Only writing fails in this way, and no statement is written.
        Err(_) => Status::Failure,
    }
}
