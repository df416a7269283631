//! The options for writing statements, and the writer that they ask for.

use std::error::Error as _;
use std::io;
use std::path::Path;
use std::sync::LazyLock;

use clap::{Args, ValueHint};
use rdfpush::files::{extension, file_iri};
use rdfpush::{Code, Error, Format, Writer, WriterBuilder};

use crate::args::InputArgs;
use crate::contexts::{Loader, context_argument};
use crate::flags::in_flags;
use crate::report::{Status, say};
use crate::script::Script;
use crate::values::one_of;
use crate::{ignored, in_place};

static WRITABLE: LazyLock<Vec<Format>> = LazyLock::new(|| {
    Format::ALL
        .iter()
        .copied()
        .filter(|f| f.is_writable())
        .collect()
});

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct WritingArgs {
    /// The syntax to write [default: by the extension of --output, or else nquads; with --pretty, trig]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&WRITABLE, Format::name))]
    pub to: Option<Format>,
    /// Write for people: sorted, with blank nodes and lists nested. It keeps the statements in memory
    #[arg(long)]
    pub pretty: bool,
    /// Declare a further prefix; may be given many times
    #[arg(long, value_name = "NAME=IRI", value_parser = prefix)]
    prefix: Vec<(String, String)>,
    /// Declare IRI as the base, and write the IRIs under it as relative ones
    #[arg(long, value_name = "IRI", value_parser = base)]
    pub relative_to: Option<String>,
    /// Write JSON-LD that is compacted with the context in this file, or at this URL
    #[arg(long, value_name = "FILE|URL", value_hint = ValueHint::FilePath, value_parser = context_argument)]
    to_context: Option<Box<[u8]>>,
}

fn any_writer() -> WriterBuilder {
    Writer::builder(Format::Turtle)
}

fn prefix(text: &str) -> Result<(String, String), String> {
    let (name, iri) = text.split_once('=').ok_or("expected NAME=IRI")?;
    let name = name.strip_suffix(':').unwrap_or(name);
    let iri = iri
        .strip_prefix('<')
        .and_then(|iri| iri.strip_suffix('>'))
        .unwrap_or(iri);
    match any_writer().prefix(name, iri) {
        Ok(_) => Ok((name.into(), iri.into())),
        Err(error) => Err(error.message().into()),
    }
}

fn base(iri: &str) -> Result<String, String> {
    match any_writer().relative_to(iri) {
        Ok(_) => Ok(iri.into()),
        Err(error) => Err(error.message().into()),
    }
}

/// The syntax that a file with this extension is written in.
pub fn format_for(extension: &str) -> Option<Format> {
    match extension {
        "owl" | "rdfs" => Some(Format::RdfXml),
        _ => Format::from_extension(extension).filter(|format| format.is_writable()),
    }
}

/// An `Err` has been reported.
pub fn with_grammar(path: &Path) -> Result<WriterBuilder, Status> {
    let script = Script::File(path);
    let builder = Writer::builder(None).grammar(&script.grammar()?);
    builder.map_err(|error| script.refuse("grammar", error))
}

impl WritingArgs {
    /// `extension` is the output's. It warns of the options that the syntax has no use for.
    pub fn builder(&self, extension: &str) -> WriterBuilder {
        self.builder_for(format_for(extension))
    }

    /// For output that replaces the input at `path`.
    pub fn builder_in_place(&self, path: &Path, input: &InputArgs) -> io::Result<WriterBuilder> {
        let own_format = in_place::own_format(path, input, self.pretty);
        let builder = self.builder_for(own_format.or(format_for(&extension(path))));
        if self.relative_to.is_some() {
            return Ok(builder);
        }
        builder
            .stored_at(&file_iri(path)?)
            .map_err(io::Error::other)
    }

    /// `implied` is the syntax to write if none was given.
    fn builder_for(&self, implied: Option<Format>) -> WriterBuilder {
        let default = if self.has_context() {
            Format::JsonLd
        } else if self.pretty {
            Format::TriG
        } else {
            Format::NQuads
        };
        let format = self.to.or(implied).unwrap_or(default);
        self.warn_of_ignored_options(format);
        const CHECKED: &str = "it was checked with the arguments";
        let mut builder = Writer::builder(format).pretty(self.pretty);
        for (name, iri) in &self.prefix {
            builder = builder.prefix(name, iri).expect(CHECKED);
        }
        if let Some(iri) = &self.relative_to {
            builder = builder.relative_to(iri).expect(CHECKED);
        }
        builder
    }

    fn warn_of_ignored_options(&self, format: Format) {
        let is_lines = matches!(format, Format::NTriples | Format::NQuads | Format::NdJsonLd);
        for option in self.given() {
            let remedy = match option {
                "--to-context" if format != Format::JsonLd => "use --to jsonld",
                "--prefix" if format == Format::JsonLd && self.has_context() => {
                    "with --to-context, put the prefix in the context"
                }
                _ if is_lines => "use --to trig",
                _ => continue,
            };
            ignored::warn(&format!("{option} does not apply to {format} ({remedy})"));
        }
    }

    pub fn has_context(&self) -> bool {
        self.to_context.is_some()
    }

    /// Loads the context of `--to-context`, if there is one. An `Err` has been reported.
    pub fn with_context(
        &self,
        builder: WriterBuilder,
        input: &InputArgs,
    ) -> Result<WriterBuilder, Status> {
        let Some(json) = &self.to_context else {
            return Ok(builder);
        };
        let mut loader = Loader::new(&input.jsonld);
        builder
            .to_context(json, |url| loader.load(url))
            .map_err(|error| {
                say(&format!("rdfpush: --to-context: {}\n", in_flags(&error)));
                Status::Failure
            })
    }

    /// The options that were given, other than `--to`.
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        let options = [
            ("--pretty", self.pretty),
            ("--prefix", !self.prefix.is_empty()),
            ("--relative-to", self.relative_to.is_some()),
            ("--to-context", self.has_context()),
        ];
        options.into_iter().filter(|o| o.1).map(|o| o.0)
    }
}

/// Prints the warning of a finished writer, if it has one.
pub fn show_warning(writer: &Writer<impl io::Write>) {
    if let Some(warning) = writer.warning() {
        say(&format!("rdfpush: {}\n", in_flags(&warning)));
    }
}

/// Why something was not written.
pub enum WriteError {
    Io(io::Error),
    /// With a message. The writer can go on.
    Refused(Code, String),
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        if error.code() == Code::Io {
            return Self::Io(io_error(error));
        }
        let error = in_flags(&error);
        let hint = error.hint().map(|hint| format!(" ({hint})"));
        Self::Refused(
            error.code(),
            error.message().to_owned() + &hint.unwrap_or_default(),
        )
    }
}

/// The output's own error, out of the writer's. Any other is wrapped.
pub fn io_error(error: Error) -> io::Error {
    match error.source().and_then(|e| e.downcast_ref::<io::Error>()) {
        Some(cause) if error.code() == Code::Io => io::Error::new(cause.kind(), cause.to_string()),
        _ => io::Error::other(error),
    }
}
