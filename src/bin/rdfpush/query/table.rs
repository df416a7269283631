//! Solutions in columns, for a person. The first rows set the widths, so that the rest can stream.

use std::io::{self, Write};

use rdfpush::oxrdf::vocab::xsd;
use rdfpush::oxrdf::{NamedNodeRef, Term, Variable};
use rdfpush::query::PREFIXES;
use unicode_width::UnicodeWidthStr;

use crate::snippet::printable;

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
    printable(&match term {
        Term::NamedNode(node) => iri(node.as_ref()),
        Term::Literal(literal) if literal.language().is_none() => {
            match (literal.datatype(), literal.value()) {
                (xsd::STRING, _) => literal.to_string(),
                (xsd::INTEGER | xsd::DECIMAL, text)
                    if text.parse::<f64>().is_ok_and(f64::is_finite) =>
                {
                    text.into()
                }
                (xsd::BOOLEAN, text @ ("true" | "false")) => text.into(),
                (datatype, text) => format!(
                    "{}^^{}",
                    rdfpush::oxrdf::LiteralRef::new_simple_literal(text),
                    iri(datatype)
                ),
            }
        }
        _ => term.to_string(),
    })
}

fn iri(node: NamedNodeRef<'_>) -> String {
    let short = |&(name, namespace): &(&str, &str)| {
        let local = node
            .as_str()
            .strip_prefix(namespace)
            .filter(|local| local.chars().all(char::is_alphanumeric))?;
        Some(format!("{name}:{local}"))
    };
    PREFIXES
        .iter()
        .find_map(short)
        .unwrap_or_else(|| node.to_string())
}
