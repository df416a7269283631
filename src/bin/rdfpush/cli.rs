//! The subcommands.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};
use rdfpush::{HashAlgorithm, WriterBuilder};

use crate::args::InputArgs;
use crate::check::CheckArgs;
use crate::diff::DiffArgs;
use crate::fmt::FmtArgs;
use crate::ignored;
use crate::output_name;
use crate::query::QueryArgs;
use crate::resources::ResourceArgs;
use crate::values::{limit, one_of};
use crate::writing::WritingArgs;

/// A push parser for RDF: convert, count, check, format, compare and query it as it streams in.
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
    /// Report every fault, and warn of likely mistakes in the data
    Check(CheckArgs),
    /// Print the statements in which two datasets differ
    Diff(DiffArgs),
    /// Lay out Turtle and TriG in one style, and keep the comments
    Fmt(FmtArgs),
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
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["to", "pretty", "prefix", "relative_to", "to_context"], help_heading = "Output")]
    pub to_grammar: Option<PathBuf>,
    /// Write each distinct statement once, in the byte order of its N-Quads line
    #[arg(long, conflicts_with_all = ["pretty", "to_grammar"], help_heading = "Output")]
    pub sort: bool,
    /// Write the canonical form of RDFC-1.0, whose bytes depend on the dataset alone
    #[arg(long, value_name = "HASH", num_args = 0..=1, require_equals = true, default_missing_value = "sha256", value_parser = one_of(HashAlgorithm::ALL, HashAlgorithm::name), conflicts_with_all = ["pretty", "to_grammar"], help_heading = "Output")]
    pub canonical: Option<HashAlgorithm>,
    /// Write whole documents of at most SIZE each, to files that are numbered where --output has an n in braces
    #[arg(long, value_name = "SIZE", value_parser = limit, requires = "output", conflicts_with_all = ["pretty", "sort", "canonical", "to_grammar", "rdf_id"], help_heading = "Output")]
    pub split_size: Option<usize>,
    /// In RDF/XML, name subjects by rdf:ID where the base allows, as readers of CIM need
    #[arg(long, conflicts_with = "to_grammar", help_heading = "Output")]
    pub rdf_id: bool,
    /// Put every statement in the default graph
    #[arg(long, help_heading = "Output")]
    pub merge_graphs: bool,
    /// The most memory for the statements that --pretty, --canonical or --to-grammar keeps
    #[arg(long, value_name = "BYTES", value_parser = limit, default_value_t = WriterBuilder::DEFAULT_MAX_KEPT_SIZE, help_heading = "Output")]
    pub max_kept_size: usize,
    #[command(flatten)]
    pub resources: ResourceArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

impl ConvertArgs {
    pub fn warn_of_idle_options(&self) {
        let is_given = self.resources.memory.is_some() || self.resources.temp_dir.is_some();
        let holds = self.split_size.is_some() || self.input.skip_bad_documents;
        if is_given && !holds && !self.sort && self.canonical.is_none() {
            ignored::warn(
                "--memory and --temp-dir apply only to --sort, --canonical, --split-size and --skip-bad-documents",
            );
        }
        let is_pattern = |path: &PathBuf| path.to_string_lossy().contains("{n}");
        if self.split_size.is_none() && self.output.as_ref().is_some_and(is_pattern) {
            ignored::warn("{n} in -o stands for a number only with --split-size");
        }
    }
}
