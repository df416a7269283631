//! The W3C's formats for the results of SELECT and ASK. They append to a string, and do no I/O.

mod csv;
mod json;
mod list;
mod tsv;
mod xml;

use rdfpush::oxrdf::{Term, Variable};
pub use xml::Forbidden;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    /// CSV with a byte-order mark, in which no cell is a formula.
    Spreadsheet,
    Tsv,
    Json,
    Xml,
}

impl Format {
    /// Writes the whole result of an ASK.
    pub fn boolean(self, value: bool, out: &mut String) {
        match self {
            Self::Csv | Self::Spreadsheet | Self::Tsv => *out += &format!("{value}\n"),
            Self::Json => json::boolean(value, out),
            Self::Xml => xml::boolean(value, out),
        }
    }
}

/// Writes the result of a SELECT.
pub struct Solutions {
    format: Format,
    variables: Vec<Variable>,
    is_started: bool,
}

impl Solutions {
    pub fn new(format: Format, variables: &[Variable]) -> Self {
        Self {
            format,
            variables: variables.to_vec(),
            is_started: false,
        }
    }

    /// Whether there is a document to [`finish`](Self::finish).
    pub fn is_started(&self) -> bool {
        self.is_started
    }

    fn start(&mut self, out: &mut String) {
        if std::mem::replace(&mut self.is_started, true) {
            return;
        }
        match self.format {
            Format::Csv => csv::head(&self.variables, out),
            Format::Spreadsheet => {
                out.push('\u{FEFF}');
                csv::head(&self.variables, out);
            }
            Format::Tsv => tsv::head(&self.variables, out),
            Format::Json => json::head(&self.variables, out),
            Format::Xml => xml::head(&self.variables, out),
        }
    }

    /// Writes a value for each variable. After an error, no part of the solution is in `out`.
    pub fn write(&mut self, values: &[Option<Term>], out: &mut String) -> Result<(), Forbidden> {
        let is_first = !self.is_started;
        self.start(out);
        let bindings = (self.variables.iter().zip(values))
            .filter_map(|(variable, value)| Some((variable, value.as_ref()?.as_ref())));
        match self.format {
            Format::Csv => csv::row(values, false, out),
            Format::Spreadsheet => csv::row(values, true, out),
            Format::Tsv => tsv::row(values, out),
            Format::Json => json::row(bindings, is_first, out),
            Format::Xml => xml::row(bindings, out)?,
        }
        Ok(())
    }

    /// Closes the document, which may have no solution.
    pub fn finish(&mut self, out: &mut String) {
        self.start(out);
        out.push_str(match self.format {
            Format::Csv | Format::Spreadsheet | Format::Tsv => "",
            Format::Json => json::TAIL,
            Format::Xml => xml::TAIL,
        });
    }
}
