//! A query's answers in each format. Nothing is written before the first, or the end.

use std::io::{self, Write};

use clap::ValueEnum;
use rdfpush::oxrdf::GraphNameRef;
use rdfpush::query::{Answer, Form, Query};
use rdfpush::{Code, Writer, WriterBuilder};

use super::formats::{Forbidden, Format, Solutions};
use super::table::Table;
use crate::output::Output;
use crate::writing::{WriteError, io_error};

/// A query can give any number of answers at once, so the buffer is emptied at this size too.
const BUFFER_SIZE: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ResultsFormat {
    Table,
    Csv,
    /// CSV with a byte-order mark, in which text that looks like a formula stays text
    Spreadsheet,
    Tsv,
    Json,
    Xml,
}

impl ResultsFormat {
    /// The format for an extension in lower case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            "json" | "srj" => Some(Self::Json),
            "xml" | "srx" => Some(Self::Xml),
            _ => None,
        }
    }

    fn standard(self) -> Format {
        match self {
            Self::Csv => Format::Csv,
            Self::Spreadsheet => Format::Spreadsheet,
            Self::Table | Self::Tsv => Format::Tsv,
            Self::Json => Format::Json,
            Self::Xml => Format::Xml,
        }
    }
}

pub enum Results<'t> {
    Triples(Box<Writer<&'t mut Output>>),
    Boolean(Format, &'t mut Output),
    Table(Table, &'t mut Output),
    Solutions(Solutions, String, &'t mut Output),
}

impl<'t> Results<'t> {
    pub fn new(
        query: &Query,
        format: ResultsFormat,
        writer: WriterBuilder,
        out: &'t mut Output,
    ) -> Self {
        let variables = query.variables();
        match query.form() {
            Form::Ask => Self::Boolean(format.standard(), out),
            Form::Select if format == ResultsFormat::Table => {
                Self::Table(Table::new(variables), out)
            }
            Form::Select => {
                let solutions = Solutions::new(format.standard(), variables);
                Self::Solutions(solutions, String::new(), out)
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
            (Self::Boolean(format, out), Answer::Boolean(value)) => {
                let mut text = String::new();
                format.boolean(value, &mut text);
                out.write_all(text.as_bytes())?;
            }
            (Self::Table(table, out), Answer::Solution(values)) => table.write(&values, out)?,
            (Self::Solutions(solutions, buffer, out), Answer::Solution(values)) => {
                solutions.write(&values, buffer).map_err(inexpressible)?;
                if buffer.len() >= BUFFER_SIZE {
                    pass_on(buffer, out)?;
                }
            }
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
            Self::Solutions(_, buffer, out) => pass_on(buffer, out),
            _ => Ok(()),
        }
    }

    /// Closes what was started. A result with no answer is written only if it `is_whole`.
    pub fn finish(&mut self, is_whole: bool) -> io::Result<()> {
        match self {
            Self::Triples(writer) => writer.finish().map_err(io_error),
            Self::Boolean(_, out) => out.flush(),
            Self::Table(table, out) => table.finish(is_whole, out),
            Self::Solutions(solutions, buffer, out) => {
                if is_whole || solutions.is_started() {
                    solutions.finish(buffer);
                }
                pass_on(buffer, out)
            }
        }
    }
}

fn pass_on(buffer: &mut String, out: &mut Output) -> io::Result<()> {
    let written = out.write_all(buffer.as_bytes());
    buffer.clear();
    written.and_then(|()| out.flush())
}

fn inexpressible(Forbidden(c): Forbidden) -> WriteError {
    WriteError::Refused(
        Code::Inexpressible,
        format!(
            "XML cannot express the character U+{:04X} in an answer (use --results json)",
            u32::from(c)
        ),
    )
}
