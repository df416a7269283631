//! The options of `query`, and the query and the formats that they choose.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rdfpush::files::{extension, file_iri};
use rdfpush::query::{Form, Query};
use rdfpush::{Format, Writer, WriterBuilder};

use super::results::ResultsChoice;
use crate::args::InputArgs;
use crate::ignored;
use crate::output_name;
use crate::report::Status;
use crate::resources::ResourceArgs;
use crate::script::Script;
use crate::values::limit;
use crate::writing::{WritingArgs, format_for};

#[derive(Args)]
pub struct QueryArgs {
    /// A SPARQL SELECT, ASK, CONSTRUCT or DESCRIBE query, or a file that holds one
    #[arg(value_hint = ValueHint::FilePath)]
    query: String,
    /// The format for SELECT and ASK; spreadsheet is CSV in which no text acts as a formula [default: by the extension of --output, or table on a terminal, or else tsv]
    #[arg(long, value_name = "FORMAT")]
    results: Option<ResultsChoice>,
    /// Write to FILE, which is replaced only if the run succeeds; .gz, .bz2, .xz and .zst compress
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = output_name::path())]
    output: Option<PathBuf>,
    /// End with status 0 if there is a row, a statement or a true ASK, 1 if there is none, and 2 for any trouble
    #[arg(long)]
    pub exit_status: bool,
    /// Say how the query would run, and read nothing
    #[arg(long)]
    pub explain: bool,
    /// Have a query of one pattern keep its matches, and answer at the end; the answers are the same
    #[arg(long)]
    set_semantics: bool,
    /// Trust that no statement is repeated, so that a query of one pattern remembers none
    #[arg(long)]
    assume_distinct: bool,
    /// Put every statement in the default graph
    #[arg(long)]
    merge_graphs: bool,
    /// Fail rather than keep more than this in memory [default: 1G for what cannot spill, unless --memory is given]
    #[arg(long, value_name = "BYTES", value_parser = limit)]
    max_kept_size: Option<usize>,
    /// How deeply the query's brackets may nest, up to 1024
    #[arg(long, value_name = "N", value_parser = limit, default_value_t = Query::DEFAULT_MAX_DEPTH)]
    max_query_depth: usize,
    #[command(flatten)]
    pub writing: WritingArgs,
    #[command(flatten)]
    pub resources: ResourceArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

impl QueryArgs {
    /// The file for the answer. An explanation must not take its place.
    pub fn output(&self) -> Option<&Path> {
        self.output.as_deref().filter(|_| !self.explain)
    }

    /// Whether an option chooses the format, so that the output's name does not.
    pub fn has_format(&self) -> bool {
        self.results.is_some() || self.writing.to.is_some()
    }

    /// A query has a brace, an IRI or white space, and few file names do.
    pub fn script(&self) -> Script<'_> {
        let path = Path::new(&self.query);
        if !self.query.contains(['{', '<', ' ', '\t', '\n']) || path.is_file() {
            Script::File(path)
        } else {
            Script::Text(&self.query)
        }
    }

    /// An `Err` has been reported.
    pub fn compile(&self) -> Result<Query, Status> {
        let script = self.script();
        let base = match (&self.input.base, script) {
            (None, Script::File(path)) => {
                Some(file_iri(path).map_err(|error| script.unreadable("query", error))?)
            }
            (base, _) => base.clone(),
        };
        let query = script.compile("query", |text| {
            let builder = Query::builder().max_depth(self.max_query_depth);
            match &base {
                Some(base) => builder.base_iri(base)?.parse(text),
                None => builder.parse(text),
            }
        })?;
        let query = query
            .set_semantics(self.set_semantics)
            .assume_distinct(self.assume_distinct)
            .merge_graphs(self.merge_graphs)
            .resources(self.resources.resources(&self.input)?);
        Ok(match self.max_kept_size {
            Some(limit) => query.max_kept_size(limit),
            None => query,
        })
    }

    /// The formats for solutions and for statements. It warns of a wish that `form` cannot meet.
    pub fn formats(&self, form: Form, is_terminal: bool) -> (ResultsChoice, WriterBuilder) {
        let extension = self.output().map(extension).unwrap_or_default();
        let results = self.results.or(ResultsChoice::from_extension(&extension));
        let to = self.writing.to.or(format_for(&extension));
        let warn = |is_given: bool, wrong: &str, forms: &str, right: &str| {
            let what = if is_given {
                wrong.to_owned()
            } else {
                format!("the extension .{extension}")
            };
            ignored::warn(&format!(
                "{what} does not apply to {forms} (choose the format with {right})"
            ));
        };
        if matches!(form, Form::Select | Form::Ask) {
            if self.writing.to.is_some() || to.is_some() && results.is_none() {
                warn(
                    self.writing.to.is_some(),
                    "--to",
                    "SELECT or ASK",
                    "--results",
                );
            }
            for option in self.writing.given() {
                warn(true, option, "SELECT or ASK", "--results");
            }
        } else if self.results.is_some() || results.is_some() && to.is_none() {
            warn(
                self.results.is_some(),
                "--results",
                "CONSTRUCT or DESCRIBE",
                "--to",
            );
        }
        let default = if is_terminal {
            ResultsChoice::Table
        } else {
            ResultsChoice::Tsv
        };
        let writer = match form {
            Form::Select | Form::Ask => Writer::builder(Format::NQuads),
            _ => self.writing.builder(&extension),
        };
        (
            results.unwrap_or(default),
            writer
                .max_kept_size(self.max_kept_size.unwrap_or(Query::DEFAULT_MAX_KEPT_SIZE))
                .max_canonical_work(self.resources.max_canonical_work),
        )
    }
}
