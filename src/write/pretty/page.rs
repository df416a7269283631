//! Lines of indented text.

use std::io::{self, Write};

use super::graph::Row;
use super::layout::Layout;
use crate::graph::dictionary::{Id, Stored};
use crate::write::pen::Pen;
use crate::write::terms::Term;

const BUFFER_SIZE: usize = 128 << 10;

/// A few short things share a line if it then stays within this many bytes.
const WIDTH: usize = 100;
pub(super) const FEW: usize = 12;

pub(super) struct Page<'p> {
    pub layout: &'p Layout<'p>,
    pub pen: Pen,
    /// The namespaces that elements need and no prefix has, in order.
    pub undeclared: Vec<&'p str>,
    /// The bytes that have been passed on.
    pub length: usize,
    output: &'p mut dyn Write,
    failure: Option<io::Error>,
    line_start: usize,
}

/// The rows of one predicate, each with its index.
pub(super) type PredicateRows<'g> = Vec<(usize, &'g Row)>;

pub(super) fn by_predicate<'g>(
    rows: impl Iterator<Item = (usize, &'g Row)>,
) -> impl Iterator<Item = PredicateRows<'g>> {
    let mut rows = rows.peekable();
    std::iter::from_fn(move || {
        let predicate = rows.peek()?.1.predicate;
        Some(std::iter::from_fn(|| rows.next_if(|row| row.1.predicate == predicate)).collect())
    })
}

impl<'p> Page<'p> {
    pub fn new(layout: &'p Layout<'p>, pen: Pen, output: &'p mut dyn Write) -> Self {
        Self {
            layout,
            pen,
            undeclared: Vec::new(),
            length: 0,
            output,
            failure: None,
            line_start: 0,
        }
    }

    pub fn put(&mut self, text: &str) {
        self.pen.put(text);
    }

    pub fn new_line(&mut self, spaces: usize) {
        self.put("\n");
        if self.pen.text.len() >= BUFFER_SIZE {
            self.pass_on();
        }
        self.line_start = self.pen.text.len();
        self.pen.text.resize(self.line_start + spaces, b' ');
    }

    /// Keeps what `write` puts only if the line is then short. It must start no new line.
    pub fn try_on_line(&mut self, write: impl FnOnce(&mut Self)) -> bool {
        let start = self.pen.text.len();
        write(self);
        let fits = self.pen.text.len() - self.line_start <= WIDTH
            && !self.pen.text[start..].contains(&b'\n');
        if !fits {
            self.pen.text.truncate(start);
        }
        fits
    }

    /// Hands a term that is no triple term to `write`. A blank node must not be anonymous.
    pub fn with_term<T>(&mut self, id: Id, write: impl FnOnce(&mut Pen, Term<'_>) -> T) -> T {
        match self.layout.graph.term(id) {
            Stored::Term(term @ (Term::Iri(_) | Term::Literal(_))) => write(&mut self.pen, term),
            _ => write(&mut self.pen, Term::Blank(&self.layout.labels[&id])),
        }
    }

    fn pass_on(&mut self) {
        if self.failure.is_none() {
            self.failure = self.output.write_all(&self.pen.text).err();
        }
        self.length += self.pen.text.len();
        self.pen.text.clear();
    }

    /// The blocks at the top, until the output fails.
    pub fn root(&self, index: usize) -> Option<usize> {
        self.layout
            .roots
            .get(index)
            .copied()
            .filter(|_| self.failure.is_none())
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.pass_on();
        match self.failure.take() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}
