//! The `convert` subcommand.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::path::Path;

use rdfpush::files::{Parts, Shortcut, extension, file_iri};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{
    Code, Error, Format, Locator, Parser, Resources, Severity, Sink, Writer, WriterBuilder,
};

use crate::cli::ConvertArgs;
use crate::destination::remove_on_signal;
use crate::http::{as_url, without_password};
use crate::ignored;
use crate::in_place::{self, PathWatch};
use crate::output::Output;
use crate::output_name;
use crate::report::{Status, failed_output, say};
use crate::run::{self, Consumer, Mode};
use crate::snippet::printable;
use crate::writing::{self, WriteError, io_error};

pub fn convert(args: &ConvertArgs) -> Status {
    let has_format = args.writing.to.is_some() || args.to_grammar.is_some();
    if let Some(path) = &args.output
        && !has_format
        && let Err(status) = output_name::check(path, Some("--to"))
    {
        return status;
    }
    let resources = match args.resources.resources(&args.input) {
        Ok(resources) => resources,
        Err(status) => return status,
    };
    args.warn_of_idle_options();
    if let (Some(pattern), Some(size)) = (&args.output, args.split_size) {
        let name = printable(&pattern.to_string_lossy());
        let status = write_parts(args, pattern, size, &resources);
        let status = status.unwrap_or_else(|error| failed_output(&name, &error));
        if status != Status::Done {
            say(&format!("rdfpush: nothing was written to {name}\n"));
        }
        return status;
    }
    crate::write_to(args.output.as_deref(), Some(&args.input), |output| {
        write_document(args, &resources, output)
    })
}

fn with_options(
    builder: WriterBuilder,
    args: &ConvertArgs,
    resources: &Resources,
) -> WriterBuilder {
    builder
        .sort(args.sort)
        .canonical(args.canonical)
        .resources(resources.clone())
        .max_canonical_work(args.resources.max_canonical_work)
        .merge_graphs(args.merge_graphs)
        .max_kept_size(args.max_kept_size)
        .rdf_id(args.rdf_id)
}

fn write_document(
    args: &ConvertArgs,
    resources: &Resources,
    output: &mut Output,
) -> io::Result<Status> {
    let mode = Mode {
        shares_screen: output.destination().shares_screen(),
        output: args.output.as_deref(),
        resources: Some(resources),
        needs_all: args.canonical.is_some(),
        ..Mode::default()
    };
    let extension = args.output.as_deref().map(extension);
    let replaced = in_place::replaced_input(&args.input, args.output.as_deref());
    let mut builder = match args.to_grammar.as_deref().map(writing::with_grammar) {
        Some(Ok(builder)) => builder,
        Some(Err(status)) => return Ok(status),
        None => match replaced {
            Some(path) => args.writing.builder_in_place(path, &args.input)?,
            None => args.writing.builder(&extension.unwrap_or_default()),
        },
    };
    if let Some(base) = base_of_ids(args, replaced.is_some()) {
        builder = builder.relative_to(&base).map_err(io::Error::other)?;
    }
    let builder = match args.writing.with_context(builder, &args.input) {
        Ok(builder) => builder,
        Err(status) => return Ok(status),
    };
    let output = IdWatch {
        output: PathWatch::new(output, replaced),
        lacks_id: args.rdf_id,
    };
    let mut writer = with_options(builder, args, resources).build_with_output(output);
    let status = run::read(&args.input, mode, &mut writer)?.status;
    writing::show_warning(&writer);
    if status == Status::Done {
        writer.output().warn();
    }
    Ok(status)
}

fn write_parts(
    args: &ConvertArgs,
    pattern: &Path,
    size: usize,
    resources: &Resources,
) -> io::Result<Status> {
    let parts = Parts::new(pattern, size as u64).map_err(io::Error::other)?;
    let mode = Mode {
        earlier_parts: &parts.existing(),
        resources: Some(resources),
        needs_all: true,
        ..Mode::default()
    };
    let builder = args.writing.builder(&extension(pattern));
    let builder = match args.writing.with_context(builder, &args.input) {
        Ok(builder) => with_options(builder, args, resources),
        Err(status) => return Ok(status),
    };
    let parts = parts.jobs(args.input.jobs()).on_draft(remove_on_signal);
    let mut writer = parts.writer(builder).map_err(io_error)?;
    let status = run::read(&args.input, mode, &mut writer)?.status;
    writing::show_warning(&writer);
    Ok(status)
}

/// The base that the input's own `rdf:ID`s had, unless another is to be used.
fn base_of_ids(args: &ConvertArgs, is_in_place: bool) -> Option<String> {
    if !args.rdf_id || args.writing.relative_to.is_some() {
        return None;
    }
    if let [file] = &args.input.files[..]
        && let Some(base) = root_base(file)
    {
        return Some(base);
    }
    match (&args.input.base, &args.input.files[..]) {
        (Some(base), _) => Some(base.clone()),
        (None, [file]) if let Some(url) = as_url(file) => Some(without_password(url)),
        (None, [file]) if file.is_file() && !is_in_place => file_iri(file).ok(),
        _ => None,
    }
}

/// The absolute `xml:base` that a file of RDF/XML declares before its first statement.
fn root_base(path: &Path) -> Option<String> {
    // What is read from a pipe would be lost.
    if !path.is_file() {
        return None;
    }
    let mut start = Vec::new();
    File::open(path)
        .ok()?
        .take(64 << 10)
        .read_to_end(&mut start)
        .ok()?;
    let mut parser = Parser::builder(Format::RdfXml).build();
    for tag in start.split_inclusive(|&byte| byte == b'>') {
        if parser.feed(tag).is_err() || parser.quads().next().is_some() {
            return None;
        }
        if let Some(base) = parser.base_iri() {
            return Some(base.into());
        }
    }
    None
}

/// Notices if `--rdf-id` has had no effect.
struct IdWatch<W> {
    output: W,
    lacks_id: bool,
}

impl IdWatch<PathWatch<'_, &mut Output>> {
    fn warn(&self) {
        self.output.warn();
        if self.lacks_id {
            ignored::warn(
                "--rdf-id has named no subject (write RDF/XML, and give the base of the subjects with --relative-to)",
            );
        }
    }
}

impl<W: Write> Write for IdWatch<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lacks_id = self.lacks_id && memchr::memmem::find(bytes, b" rdf:ID=\"").is_none();
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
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

    fn end_document(&mut self) {
        Sink::next_document(self);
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
