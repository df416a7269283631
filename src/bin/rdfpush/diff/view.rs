//! Prints the changes, or their counts.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use rdfpush::Change;
use rdfpush::oxrdf::{GraphNameRef, NamedNode, QuadRef, TermRef};

use super::side::Prefixes;
use crate::names::short;
use crate::output::Output;

const BUFFER_SIZE: usize = 64 << 10;

const RED: &str = "\x1b[31m";
const GREEN: &str = "\x1b[32m";
const PLAIN: &str = "\x1b[0m";

#[derive(Default)]
struct Counts {
    removed: u64,
    added: u64,
}

pub(super) struct View {
    /// `None` unless the output is a terminal.
    prefixes: Option<Prefixes>,
    has_colour: bool,
    /// `None` if each change is printed.
    counts: Option<BTreeMap<NamedNode, Counts>>,
    text: Vec<u8>,
}

impl View {
    pub fn new(is_stat: bool, prefixes: Option<Prefixes>) -> Self {
        let refuses_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self {
            has_colour: prefixes.is_some() && !refuses_colour,
            prefixes,
            counts: is_stat.then(BTreeMap::new),
            text: Vec::new(),
        }
    }

    pub fn show(&mut self, change: &Change, output: &mut Output) -> io::Result<()> {
        if let Some(counts) = &mut self.counts {
            let counts = counts.entry(change.quad().predicate.clone()).or_default();
            if change.is_added() {
                counts.added += 1;
            } else {
                counts.removed += 1;
            }
            return Ok(());
        }
        let Some(prefixes) = &self.prefixes else {
            writeln!(self.text, "{change}")?;
            if self.text.len() >= BUFFER_SIZE {
                output.write_all(&self.text)?;
                self.text.clear();
            }
            return Ok(());
        };
        let (sign, colour) = if change.is_added() {
            ("+", GREEN)
        } else {
            ("-", RED)
        };
        let line = format!("{sign} {} .", shortened(change.quad().as_ref(), prefixes));
        // The output would escape the colours. The terms have been made safe already.
        if self.has_colour {
            writeln!(io::stdout(), "{colour}{line}{PLAIN}")
        } else {
            writeln!(output, "{line}")
        }
    }

    pub fn finish(self, output: &mut Output) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        output.write_all(&self.text)?;
        let mut total = Counts::default();
        for (predicate, counts) in self.counts.iter().flatten() {
            let name = match &self.prefixes {
                Some(prefixes) => short(predicate.into(), prefixes),
                None => predicate.to_string(),
            };
            writeln!(output, "-{}\t+{}\t{name}", counts.removed, counts.added)?;
            total.removed += counts.removed;
            total.added += counts.added;
        }
        if self.counts.is_some() {
            writeln!(output, "-{}\t+{}\ttotal", total.removed, total.added)?;
        }
        output.flush()
    }
}

fn shortened(quad: QuadRef<'_>, prefixes: &Prefixes) -> String {
    let mut terms: Vec<TermRef<'_>> = vec![quad.subject.into(), quad.predicate.into(), quad.object];
    match quad.graph_name {
        GraphNameRef::NamedNode(node) => terms.push(node.into()),
        GraphNameRef::BlankNode(node) => terms.push(node.into()),
        GraphNameRef::DefaultGraph => {}
    }
    let terms: Vec<_> = terms
        .into_iter()
        .map(|term| short(term, prefixes))
        .collect();
    terms.join(" ")
}
