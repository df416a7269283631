//! The options for reading, which all subcommands have.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use clap::builder::TypedValueParser;
use clap::{Arg, ArgMatches, Args, FromArgMatches, ValueEnum, ValueHint};
use rdfpush::files::{Files, FilesBuilder};
use rdfpush::oxrdf::NamedNode;
use rdfpush::{Error, Extract, Format, Limit, Parser, ParserBuilder};

use crate::contexts::JsonLdArgs;
use crate::http;
use crate::values::{self, one_of, size};

#[derive(Clone, Copy, ValueEnum)]
pub enum When {
    Auto,
    Always,
    Never,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// Files, folders, http or https URLs, or tar or zip archives, plain or compressed with gzip, bzip2, xz or zstd; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = None::<&str>)]
    pub files: Vec<PathBuf>,
    /// Read the members of folders and archives that match GLOB; may be given many times [default: those with an extension of RDF, but no web pages]
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    pub include: Vec<String>,
    /// The syntax to read [default: by the extension, or else the content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name))]
    pub from: Option<Format>,
    /// Read the input with the annotated grammar in FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["from", "embedded"])]
    pub grammar: Option<PathBuf>,
    /// Resolve relative IRIs against IRI [default: the file's own file: IRI]
    #[arg(long, value_name = "IRI", value_parser = accepted_by(ParserBuilder::base_iri))]
    pub base: Option<String>,
    /// Read on where the meaning is clear, with a warning
    #[arg(long)]
    pub lenient: bool,
    /// Drop the smallest part that is wrong, report it and go on
    #[arg(long)]
    pub skip_errors: bool,
    /// Report a document that has a fatal fault, leave it out whole, and go on
    #[arg(long)]
    pub skip_bad_documents: bool,
    /// Put the statements of the default graph in this graph
    #[arg(long, value_name = "IRI", value_parser = graph)]
    pub to_graph: Option<NamedNode>,
    /// Put them in a graph that is named by their document's base
    #[arg(long, conflicts_with = "to_graph")]
    pub graph_per_document: bool,
    /// Read rdf:parseType="Statements" as a graph, for the difference models of CIM
    #[arg(long)]
    pub statements_as_graphs: bool,
    /// Read every rdf:RDF inside other XML; implied by .svg and .xmp
    #[arg(long)]
    pub embedded: bool,
    /// With --embedded, give each rdf:RDF its own blank nodes
    #[arg(long)]
    pub separate_blank_nodes: bool,
    /// What to take from a web page [default: rdfa,jsonld]
    #[arg(long, value_name = "WHAT", value_delimiter = ',', value_parser = one_of(&[Extract::Rdfa, Extract::JsonLd, Extract::Microdata], Extract::name))]
    pub extract: Vec<Extract>,
    /// Read in this encoding, whatever the file declares
    #[arg(long, value_name = "LABEL", value_parser = accepted_by(ParserBuilder::encoding))]
    pub encoding: Option<String>,
    /// The threads to work on; 1 starts none [default: the cores that may be used]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    jobs: Option<u32>,
    /// Give up on a URL whose server sends nothing for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// How much is read at a time
    #[arg(long, value_name = "BYTES", default_value = "64K", value_parser = chunk_size)]
    pub chunk_size: usize,
    /// Show N diagnostics of each code, or all if 0 [default: 10; for check, 1000]
    #[arg(long, value_name = "N", help_heading = "Reporting")]
    pub max_reports: Option<u64>,
    /// When long work shows a progress bar on a terminal
    #[arg(
        long,
        value_name = "WHEN",
        default_value = "auto",
        help_heading = "Reporting"
    )]
    pub progress: When,
    #[command(flatten)]
    pub jsonld: JsonLdArgs,
    #[command(flatten)]
    pub limits: Limits,
}

impl InputArgs {
    pub fn jobs(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.jobs.map_or_else(cores, |jobs| jobs as usize)
    }

    pub fn reads_stdin(&self) -> bool {
        self.files.is_empty() || self.files.iter().any(|path| path == Path::new("-"))
    }

    /// The options for each document's parser.
    pub fn parser(&self) -> ParserBuilder {
        let mut parser = Parser::builder(self.from)
            .lenient(self.lenient)
            .extract(
                self.extract
                    .iter()
                    .copied()
                    .reduce(|a, b| a | b)
                    .unwrap_or_default(),
            )
            .embedded(self.embedded)
            .statements_as_graphs(self.statements_as_graphs)
            .separate_blank_nodes(self.separate_blank_nodes);
        if let Some(base) = &self.base {
            parser = parser.base_iri(base).expect(CHECKED);
        }
        if let Some(graph) = &self.to_graph {
            parser = parser.to_graph(graph.clone());
        }
        if let Some(label) = &self.encoding {
            parser = parser.encoding(label).expect(CHECKED);
        }
        for &(limit, value) in &self.limits.0 {
            parser = parser.limit(limit, value);
        }
        self.jsonld.apply(parser)
    }

    /// The inputs, of which `-` is standard input.
    pub fn paths(&self) -> Vec<PathBuf> {
        if self.files.is_empty() {
            return vec!["-".into()];
        }
        self.files.clone()
    }

    /// A server may tell the `size` of the only input.
    pub fn files(
        &self,
        parser: ParserBuilder,
        paths: Vec<PathBuf>,
        size: &Arc<OnceLock<u64>>,
    ) -> FilesBuilder {
        let mut files = Files::builder(parser)
            .chunk_size(self.chunk_size)
            .graph_per_document(self.graph_per_document)
            .jobs(self.jobs());
        for glob in &self.include {
            files = files.include(glob).expect(CHECKED);
        }
        let size = if paths.len() == 1 {
            size.clone()
        } else {
            Arc::default()
        };
        for path in paths {
            files = if path == Path::new("-") {
                files.reader("<stdin>", io::stdin())
            } else if let Some(url) = http::as_url(&path).map(String::from) {
                let (timeout, size) = (Duration::from_secs(self.timeout.into()), size.clone());
                files.download(&http::without_password(&url), move || {
                    let (download, length) = http::download(&url, timeout)?;
                    if let Some(length) = length {
                        size.get_or_init(|| length);
                    }
                    Ok(download)
                })
            } else {
                files.path(path)
            };
        }
        files
    }
}

const CHECKED: &str = "it was checked with the arguments";

fn graph(iri: &str) -> Result<NamedNode, String> {
    NamedNode::new(iri).map_err(|cause| format!("it is not an absolute IRI: {cause}"))
}

fn glob(text: &str) -> Result<String, String> {
    match Files::builder(Parser::builder(None)).include(text) {
        Ok(_) => Ok(text.into()),
        Err(error) => Err(error.message().into()),
    }
}

/// The limits that were given, out of one option for each of [`Limit::ALL`].
#[derive(Default)]
pub struct Limits(pub Vec<(Limit, usize)>);

impl Args for Limits {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(Limit::ALL.iter().map(|&limit| {
            Arg::new(limit.name())
                .long(limit.name())
                .value_name("N")
                .value_parser(values::limit)
                .help(format!(
                    "{} [default: {}]",
                    describe(limit),
                    limit.default_value()
                ))
                .help_heading("Limits (N may end in K, M or G, or be off)")
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Limits {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut limits = Self::default();
        limits.update_from_arg_matches(matches)?;
        Ok(limits)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let given = |&limit: &Limit| Some((limit, *matches.get_one::<usize>(limit.name())?));
        self.0.extend(Limit::ALL.iter().filter_map(given));
        Ok(())
    }
}

fn describe(limit: Limit) -> &'static str {
    match limit {
        Limit::Depth => "How deeply elements and brackets may nest",
        Limit::TripleDepth => "How deeply triple terms may nest, up to 1024",
        Limit::Attributes => "Attributes on one element",
        Limit::TokenSize => "Bytes in one literal, tag, comment or DTD",
        Limit::ExpansionAllowance => {
            "Bytes that XML entities, relative bases or a JSON-LD context may add to any input"
        }
        Limit::ExpansionRatio => "Further bytes that they may add for each byte read",
        Limit::HeldSize => "Memory for input whose meaning depends on what comes later",
        Limit::OutputAllowance => "Bytes that the terms of all statements may have, for any input",
        Limit::OutputRatio => "Further bytes that they may have for each byte read",
        _ => "A bound on what input can cost",
    }
}

/// Lets the library judge a value, so that a bad one is a wrong call before any work starts.
fn accepted_by(
    option: fn(ParserBuilder, &str) -> Result<ParserBuilder, Error>,
) -> impl TypedValueParser<Value = String> {
    move |value: &str| match option(Parser::builder(Format::RdfXml), value) {
        Ok(_) => Ok(value.to_owned()),
        Err(error) => Err(error.message().to_owned()),
    }
}

fn chunk_size(text: &str) -> Result<usize, &'static str> {
    match size(text)? {
        0 => Err("a chunk holds at least one byte"),
        size => Ok(size),
    }
}
