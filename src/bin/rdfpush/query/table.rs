//! Solutions in columns, for a person. The first rows set the widths, so that the rest can stream.

use std::io::{self, Write};

use rdfpush::oxrdf::vocab::xsd;
use rdfpush::oxrdf::{Term, Variable};
use rdfpush::query::PREFIXES;
use unicode_width::UnicodeWidthStr;

use crate::names::short;

const MEASURED_ROWS: usize = 200;
/// A longer cell is not cut, but does not widen its column.
const MAX_WIDTH: usize = 72;

pub struct Table {
    /// The header comes first.
    waiting: Vec<Vec<String>>,
    widths: Option<Vec<usize>>,
}

impl Table {
    pub fn new(variables: &[Variable]) -> Self {
        Self {
            waiting: vec![variables.iter().map(Variable::to_string).collect()],
            widths: None,
        }
    }

    pub fn write(&mut self, values: &[Option<Term>], out: &mut dyn Write) -> io::Result<()> {
        self.waiting.push(
            values
                .iter()
                .map(|value| value.as_ref().map_or(String::new(), cell))
                .collect(),
        );
        if self.waiting.len() > MEASURED_ROWS {
            self.flush(out)
        } else {
            Ok(())
        }
    }

    /// Whether the widths are set.
    pub fn is_measured(&self) -> bool {
        self.widths.is_some()
    }

    /// Writes the rows so far, if there are any.
    pub fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.finish(false, out)
    }

    pub fn finish(&mut self, even_if_empty: bool, out: &mut dyn Write) -> io::Result<()> {
        if self.widths.is_none() && (even_if_empty || self.waiting.len() > 1) {
            let width = |column: usize| {
                self.waiting
                    .iter()
                    .map(|row| row[column].width().min(MAX_WIDTH))
                    .max()
                    .unwrap_or(0)
            };
            let widths: Vec<_> = (0..self.waiting[0].len()).map(width).collect();
            self.waiting
                .insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
            self.widths = Some(widths);
        }
        let Some(widths) = &self.widths else {
            return Ok(());
        };
        let mut text = String::new();
        for row in self.waiting.drain(..) {
            let padded = row.iter().zip(widths).map(|(cell, width)| {
                format!(
                    "{cell}{}",
                    " ".repeat(width.saturating_sub(cell.width()) + 2)
                )
            });
            text += padded.collect::<String>().trim_end();
            text.push('\n');
        }
        out.write_all(text.as_bytes())?;
        out.flush()
    }
}

fn cell(term: &Term) -> String {
    if let Term::Literal(literal) = term {
        let is_bare = match (literal.datatype(), literal.value()) {
            (xsd::INTEGER | xsd::DECIMAL, text) => text.parse::<f64>().is_ok_and(f64::is_finite),
            (xsd::BOOLEAN, text) => matches!(text, "true" | "false"),
            _ => false,
        };
        if is_bare {
            return literal.value().into();
        }
    }
    short(term.as_ref(), PREFIXES)
}
