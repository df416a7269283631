//! The subcommands.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};
use rdfpush::WriterBuilder;

use crate::args::InputArgs;
use crate::output_name;
use crate::query::QueryArgs;
use crate::values::limit;
use crate::writing::WritingArgs;

/// Convert, count, check and query RDF as it streams in.
#[derive(clap::Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done, 1 a fault in the data, 2 a wrong call or an I/O failure."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the statements in another syntax
    Convert(ConvertArgs),
    /// Print the number of statements
    Count(InputArgs),
    /// Report every fault that can be found
    Check(InputArgs),
    /// Answer a SPARQL query without loading a database
    Query(QueryArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct ConvertArgs {
    /// Write to FILE, which is replaced only if the run succeeds; .gz, .bz2, .xz and .zst compress
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = output_name::path(), help_heading = "Output")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub writing: WritingArgs,
    /// Write text or XML that the annotated grammar in FILE reads back as the same graph
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["to", "pretty", "prefix", "relative_to"], help_heading = "Output")]
    pub to_grammar: Option<PathBuf>,
    /// Put every statement in the default graph
    #[arg(long, help_heading = "Output")]
    pub merge_graphs: bool,
    /// The most memory for the statements that --pretty or --to-grammar keeps
    #[arg(long, value_name = "BYTES", value_parser = limit, default_value_t = WriterBuilder::DEFAULT_MAX_KEPT_SIZE, help_heading = "Output")]
    pub max_kept_size: usize,
    #[command(flatten)]
    pub input: InputArgs,
}
