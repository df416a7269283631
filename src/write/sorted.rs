//! Output in the order of N-Quads lines, with each statement once.

use std::io::{self, Write};

use oxrdf::QuadRef;

use super::buffered::BufferedWriter;
use super::checker::Checker;
use super::document::Document;
use super::nquads;
use super::pen::Pen;
use super::writer::BUFFER_SIZE;
use crate::common::error::Result;
use crate::graph::canon::Work;
use crate::graph::line::Statement;
use crate::graph::sort::LineSet;
use crate::graph::spill::Merge;
use crate::{Code, Error, Format};

pub(crate) struct Sorted {
    /// Once it has lost a statement, there is only the error. So a part is never taken for the whole.
    set: Result<LineSet>,
    checker: Checker,
    pen: Pen,
    /// What is written, if that may not depend on the prefixes of the input.
    fixed_document: Option<Document>,
    max_canonical_work: u64,
}

impl Sorted {
    pub(super) fn new(
        set: LineSet,
        document: &Document,
        takes_prefixes: bool,
        max_canonical_work: u64,
    ) -> Self {
        Self {
            set: Ok(set),
            checker: Checker::new(document.format),
            pen: Pen::default(),
            fixed_document: (!takes_prefixes).then(|| document.clone()),
            max_canonical_work,
        }
    }

    /// The canonical form of a part would pass for that of the whole, so it is given up.
    pub(super) fn note_stop(&mut self, error: &Error) {
        if self.fixed_document.is_some() {
            self.set = Err(error.clone());
        }
    }

    pub(super) fn failure(&self) -> Option<Error> {
        self.set.as_ref().err().cloned()
    }

    /// Keeps whole lines of statements that have been checked.
    pub(super) fn keep_lines(&mut self, text: &[u8]) -> Result {
        let set = self.set.as_mut().map_err(|error| error.clone())?;
        set.push(text)
            .inspect_err(|error| self.set = Err(error.clone()))
    }

    pub(super) fn take_lines(&mut self, work: &mut Work) -> Result<Merge> {
        let finished = Error::placeless(Code::Finished, "the document is finished");
        std::mem::replace(&mut self.set, Err(finished))?.finish(work)
    }
}

impl BufferedWriter for Sorted {
    fn keep(&mut self, quad: QuadRef<'_>) -> Result {
        self.checker.check(&quad)?;
        nquads::write(&mut self.pen, quad);
        let mut line = std::mem::take(&mut self.pen.text);
        let kept = self.keep_lines(&line);
        line.clear();
        self.pen.text = line;
        kept
    }

    fn write(&mut self, document: &Document, output: &mut dyn Write) -> io::Result<Result> {
        let mut lines = match self.take_lines(&mut Work::new(self.max_canonical_work)) {
            Ok(lines) => lines,
            Err(error) => return Ok(Err(error)),
        };
        let mut document = self.fixed_document.take().unwrap_or(document.clone());
        loop {
            let filled = fill(&mut document, &mut lines);
            output.write_all(&document.pen.text)?;
            document.pen.text.clear();
            if filled.is_err() || lines.record().is_none() {
                return Ok(filled);
            }
        }
    }

    fn as_sorted(&mut self) -> Option<&mut Sorted> {
        Some(self)
    }
}

/// Writes lines until the document's buffer is full, or the document is at its end.
fn fill(document: &mut Document, lines: &mut Merge) -> Result {
    while let Some(line) = lines.record() {
        if document.pen.text.len() >= BUFFER_SIZE {
            return Ok(());
        }
        match document.format {
            Format::NTriples | Format::NQuads => document.pen.text.extend_from_slice(line),
            _ => document.write(&Statement::read(line)?.quad())?,
        }
        lines.advance()?;
    }
    document.finish();
    Ok(())
}
