//! A query's answers in each format. Nothing is written before the first, or the end.

use std::io;

use clap::ValueEnum;
use rdfpush::oxrdf::GraphNameRef;
use rdfpush::query::{Answer, Form, Query, ResultsFormat, ResultsWriter};
use rdfpush::{Code, Error, Writer, WriterBuilder};

use super::table::Table;
use crate::output::Output;
use crate::writing::{WriteError, io_error, show_warning};

/// The values of `--results`: the library's formats, and a table for the terminal.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ResultsChoice {
    Table,
    Csv,
    Spreadsheet,
    Tsv,
    Json,
    Xml,
}

impl ResultsChoice {
    /// The format for an extension in lower case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::from_str(ResultsFormat::from_extension(extension)?.name(), false).ok()
    }

    fn standard(self) -> ResultsFormat {
        match self {
            Self::Csv => ResultsFormat::Csv,
            Self::Spreadsheet => ResultsFormat::Spreadsheet,
            Self::Table | Self::Tsv => ResultsFormat::Tsv,
            Self::Json => ResultsFormat::Json,
            Self::Xml => ResultsFormat::Xml,
        }
    }
}

pub enum Results<'t> {
    Triples(Box<Writer<&'t mut Output>>),

    Table(Table, &'t mut Output),
    Standard(ResultsWriter<&'t mut Output>),
}

impl<'t> Results<'t> {
    pub fn new(
        query: &Query,
        format: ResultsChoice,
        writer: WriterBuilder,
        out: &'t mut Output,
    ) -> Self {
        let variables = query.variables();
        match query.form() {
            Form::Select if format == ResultsChoice::Table => {
                Self::Table(Table::new(variables), out)
            }
            Form::Select | Form::Ask => {
                Self::Standard(ResultsWriter::new(format.standard(), variables, out))
            }
            _ => Self::Triples(writer.build_with_output(out).into()),
        }
    }

    pub fn prefix(&mut self, name: &str, iri: &str) {
        if let Self::Triples(writer) = self {
            writer.prefix(name, iri);
        }
    }

    pub fn write(&mut self, answer: Answer) -> Result<(), WriteError> {
        match (self, answer) {
            (Self::Triples(writer), Answer::Triple(triple)) => {
                writer.write(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))?
            }
            (Self::Triples(writer), Answer::Quad(quad)) => {
                writer.write(quad.as_ref()).map_err(without_merging)?
            }
            (Self::Table(table, out), Answer::Solution(values)) => table.write(&values, out)?,
            (Self::Standard(writer), answer) => writer.write(&answer).map_err(with_way_out)?,
            _ => unreachable!("the answers of a query are of its form"),
        }
        Ok(())
    }

    /// `is_idle` says that no more may come for a while.
    pub fn flush(&mut self, is_idle: bool) -> io::Result<()> {
        match self {
            Self::Triples(writer) => writer.flush().map_err(io_error),
            // Only for a person who waits may the widths depend on when the input pauses.
            Self::Table(table, out)
                if is_idle && (table.is_measured() || out.destination().is_terminal()) =>
            {
                table.flush(out)
            }
            Self::Standard(writer) => writer.flush().map_err(io_error),
            _ => Ok(()),
        }
    }

    /// Closes what was started. A result with no answer is written only if it `is_whole`.
    pub fn finish(&mut self, is_whole: bool) -> io::Result<()> {
        match self {
            Self::Triples(writer) => {
                writer.finish().map_err(io_error)?;
                show_warning(writer);
                Ok(())
            }
            Self::Table(table, out) => table.finish(is_whole, out),
            Self::Standard(writer) if is_whole || writer.is_started() => {
                writer.finish().map_err(io_error)
            }
            Self::Standard(writer) => writer.flush().map_err(io_error),
        }
    }
}

/// `--merge-graphs` acts on a query's input, so it is no way to write a graph of the template.
fn without_merging(error: Error) -> WriteError {
    if error.code() != Code::Inexpressible {
        return error.into();
    }
    let message = format!("{} (use --to trig or --to nquads)", error.message());
    WriteError::Refused(error.code(), message)
}

/// Only XML refuses answers, and JSON can express them all.
fn with_way_out(error: Error) -> WriteError {
    if error.code() != Code::Inexpressible {
        return error.into();
    }
    WriteError::Refused(
        error.code(),
        format!("{} (use --results json)", error.message()),
    )
}
