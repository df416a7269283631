//! The W3C's formats for the results of SELECT and ASK, with a file for each.

mod csv;
mod json;
mod list;
mod tsv;
mod xml;

use std::fmt;
use std::io::Write;

use oxrdf::{Term, Variable};

use super::Answer;
use crate::common::text::escape::Forbidden;
use crate::{Code, Error};

/// A query can give any number of answers at once, so the buffer is emptied at this size.
const BUFFER_SIZE: usize = 64 << 10;

/// A format for the answers of SELECT and ASK.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ResultsFormat {
    /// CSV, which has the text of each term but not its kind.
    Csv,
    /// CSV with a byte-order mark, in which text that looks like a formula stays text.
    Spreadsheet,
    /// TSV, which has each term as Turtle writes it.
    Tsv,
    /// The SPARQL Query Results JSON Format.
    Json,
    /// The SPARQL Query Results XML Format.
    Xml,
}

impl ResultsFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::Spreadsheet,
        Self::Tsv,
        Self::Json,
        Self::Xml,
    ];

    /// The name that the command's `--results` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Spreadsheet => "spreadsheet",
            Self::Tsv => "tsv",
            Self::Json => "json",
            Self::Xml => "xml",
        }
    }

    /// The format for a file's extension, which is given without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match &*extension.to_ascii_lowercase() {
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            "json" | "srj" => Some(Self::Json),
            "xml" | "srx" => Some(Self::Xml),
            _ => None,
        }
    }
}

/// Writes the answers of a SELECT or an ASK. It has its own buffer, so call
/// [`finish`](Self::finish) at the end. Triples are written by a [`Writer`](crate::Writer).
///
/// ```
/// use rdfpush::oxrdf::{Literal, Variable};
/// use rdfpush::query::{Answer, ResultsFormat, ResultsWriter};
///
/// let mut text = Vec::new();
/// let mut writer = ResultsWriter::new(ResultsFormat::Tsv, &[Variable::new("mass")?], &mut text);
/// writer.write(&Answer::Solution(vec![Some(Literal::from(2).into())]))?;
/// writer.finish()?;
/// assert_eq!(text, b"?mass\n2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ResultsWriter<W> {
    format: ResultsFormat,
    variables: Vec<Variable>,
    stage: Stage,
    buffer: String,
    output: W,
    failure: Option<Error>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Empty,
    /// The head has been written, but no solution yet.
    Head,
    Solutions,
    Finished,
}

impl<W: Write> ResultsWriter<W> {
    /// Makes a writer for a query with these [`variables`](super::Query::variables). It writes
    /// nothing before the first answer or the end.
    pub fn new(format: ResultsFormat, variables: &[Variable], output: W) -> Self {
        Self {
            format,
            variables: variables.to_vec(),
            stage: Stage::Empty,
            buffer: String::new(),
            output,
            failure: None,
        }
    }

    /// Writes a solution, or the boolean that is the whole result of an ASK.
    ///
    /// # Errors
    ///
    /// [`Code::Inexpressible`] for a character that XML forbids, and for an answer that does not
    /// fit the document, such as a triple. The answer is then left out, and the writer can go on.
    /// [`Code::Io`] once the output has failed, and [`Code::Finished`] after the end.
    pub fn write(&mut self, answer: &Answer) -> Result<(), Error> {
        self.check_output()?;
        match answer {
            _ if self.stage == Stage::Finished => {
                let message = "the results are already finished";
                return Err(Error::placeless(Code::Finished, message));
            }
            Answer::Solution(values) if values.len() == self.variables.len() => {
                self.solution(values)?
            }
            Answer::Boolean(value) if self.stage == Stage::Empty => self.boolean(*value),
            _ => {
                return Err(inexpressible(
                    "results hold one boolean, or solutions with a place for each variable",
                ));
            }
        }
        if self.buffer.len() >= BUFFER_SIZE {
            self.flush()?;
        }
        Ok(())
    }

    /// Whether a document has been begun. After a failed query, finish only one that has, because
    /// an empty document would pass for a result.
    pub fn is_started(&self) -> bool {
        self.stage != Stage::Empty
    }

    /// Hands the answers so far to the output, and flushes that.
    ///
    /// # Errors
    ///
    /// [`Code::Io`] if the output fails. Every later call returns it again.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.check_output()?;
        let written = self.output.write_all(self.buffer.as_bytes());
        self.buffer.clear();
        if let Err(error) = written.and_then(|()| self.output.flush()) {
            self.failure = Some(Error::failed_to("write the output", error));
        }
        self.check_output()
    }

    /// Closes the document, which may have no solution, and flushes it.
    ///
    /// # Errors
    ///
    /// As for [`flush`](Self::flush).
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.stage != Stage::Finished {
            self.start();
            self.buffer.push_str(match self.format {
                ResultsFormat::Csv | ResultsFormat::Spreadsheet | ResultsFormat::Tsv => "",
                ResultsFormat::Json => json::TAIL,
                ResultsFormat::Xml => xml::TAIL,
            });
            self.stage = Stage::Finished;
        }
        self.flush()
    }

    fn check_output(&self) -> Result<(), Error> {
        match &self.failure {
            Some(failure) => Err(failure.clone()),
            None => Ok(()),
        }
    }

    fn boolean(&mut self, value: bool) {
        match self.format {
            ResultsFormat::Csv | ResultsFormat::Spreadsheet | ResultsFormat::Tsv => {
                self.buffer += &format!("{value}\n");
            }
            ResultsFormat::Json => json::boolean(value, &mut self.buffer),
            ResultsFormat::Xml => xml::boolean(value, &mut self.buffer),
        }
        self.stage = Stage::Finished;
    }

    fn start(&mut self) {
        if self.is_started() {
            return;
        }
        self.stage = Stage::Head;
        let out = &mut self.buffer;
        match self.format {
            ResultsFormat::Csv => csv::head(&self.variables, out),
            ResultsFormat::Spreadsheet => {
                out.push('\u{FEFF}');
                csv::head(&self.variables, out);
            }
            ResultsFormat::Tsv => tsv::head(&self.variables, out),
            ResultsFormat::Json => json::head(&self.variables, out),
            ResultsFormat::Xml => xml::head(&self.variables, out),
        }
    }

    fn solution(&mut self, values: &[Option<Term>]) -> Result<(), Error> {
        self.start();
        let out = &mut self.buffer;
        let pairs = self.variables.iter().zip(values);
        let bindings =
            pairs.filter_map(|(variable, value)| Some((variable, value.as_ref()?.as_ref())));
        match self.format {
            ResultsFormat::Csv => csv::row(values, false, out),
            ResultsFormat::Spreadsheet => csv::row(values, true, out),
            ResultsFormat::Tsv => tsv::row(values, out),
            ResultsFormat::Json => json::row(bindings, self.stage == Stage::Head, out),
            ResultsFormat::Xml => {
                if let Err(Forbidden(c)) = xml::row(bindings, out) {
                    let number = u32::from(c);
                    return Err(inexpressible(format!(
                        "XML cannot express the character U+{number:04X} in an answer"
                    )));
                }
            }
        }
        self.stage = Stage::Solutions;
        Ok(())
    }
}

fn inexpressible(message: impl Into<String>) -> Error {
    Error::placeless(Code::Inexpressible, message)
}

impl<W> fmt::Debug for ResultsWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResultsWriter")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
