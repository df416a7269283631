//! Output in parts of a bounded size, each a whole document.
//!
//! Loaders give each file its own blank nodes, so statements are placed in *units* that share none: an input's
//! document if that fits in a part, and else each statement with no blank node and each group that blank nodes
//! connect. Statements wait as lines of N-Quads. A unit is written on trial, and goes to the next part if this one
//! would then be too large.

use std::io::{self, Write};
use std::mem;

use oxrdf::QuadRef;

use super::buffered::BufferedWriter;
use super::checker::Checker;
use super::document::Document;
use super::nquads;
use super::pen::Pen;
use crate::common::error::Result;
use crate::graph::diff::groups::Groups;
use crate::graph::line::{self, Statement};
use crate::{Code, Error, Format, Resources};

/// Small units are tried together, in batches of this size.
const BATCH_SIZE: usize = 64 << 10;

/// Where the parts go.
pub(crate) trait PartOutput: Send + Sync {
    /// Adds to the part at hand, which it opens if need be.
    fn write(&mut self, text: &[u8]) -> Result;

    fn end_part(&mut self) -> Result;

    /// Puts all parts in place, and gives any warning.
    fn commit(&mut self) -> Result<Option<Error>>;
}

pub(crate) struct Splitter {
    placer: Placer,
    checker: Checker,
    pen: Pen,
    /// The lines of the document at hand, until it proves too large.
    lines: Vec<u8>,
    /// From then on, those with blank nodes.
    groups: Option<Box<Groups>>,
    resources: Resources,
    pub failure: Option<Error>,
    warning: Option<Error>,
}

struct Placer {
    output: Box<dyn PartOutput>,
    max_size: u64,
    /// A part in which nothing has been written.
    empty: Document,
    part: Document,
    size: u64,
    has_statement: bool,
    /// The input's prefixes, and how many of them the part has been offered.
    prefixes: Vec<(String, String)>,
    offered: usize,
    /// The lines of the units that wait, and where each ends.
    batch: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    pub fn new(
        document: &Document,
        max_size: u64,
        output: Box<dyn PartOutput>,
        resources: &Resources,
    ) -> Self {
        Self {
            placer: Placer {
                output,
                max_size,
                empty: document.clone(),
                part: document.clone(),
                size: 0,
                has_statement: false,
                prefixes: Vec::new(),
                offered: 0,
                batch: Vec::new(),
                ends: Vec::new(),
            },
            checker: Checker::new(document.format),
            pen: Pen::default(),
            lines: Vec::new(),
            groups: None,
            resources: resources.share(1, 2),
            failure: None,
            warning: None,
        }
    }

    pub fn offer(&mut self, name: &str, iri: &str) {
        self.placer.prefixes.push((name.into(), iri.into()));
    }

    /// After a failure, no part is put in place.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result) -> Result {
        if self.failure.is_none() {
            self.failure = work(self).err();
        }
        match &self.failure {
            Some(failure) => Err(failure.clone()),
            None => Ok(()),
        }
    }

    /// Takes whole lines of statements that have been checked.
    pub fn keep_lines(&mut self, text: &[u8]) -> Result {
        self.attempt(|this| {
            if let Some(groups) = &mut this.groups {
                return this.placer.place_apart(text, groups);
            }
            this.lines.extend_from_slice(text);
            if this.lines.len() > this.resources.memory / 2 {
                this.take_apart()?;
            }
            Ok(())
        })
    }

    /// The document gets a part of its own, so that it is cut only if it has to be.
    fn take_apart(&mut self) -> Result {
        self.placer.end_part_if_used()?;
        let groups = self.groups.insert(Groups::new(&self.resources).into());
        self.placer.place_apart(&mem::take(&mut self.lines), groups)
    }

    pub fn end_document(&mut self) -> Result {
        self.attempt(|this| {
            if this.groups.is_none() && !this.placer.place_whole(&this.lines)? {
                this.take_apart()?;
            }
            this.lines.clear();
            if let Some(groups) = this.groups.take() {
                // A part's text can be much shorter than its lines.
                let most = this
                    .placer
                    .max_size
                    .saturating_mul(64)
                    .min(this.resources.memory.max(16 << 20) as u64);
                let too_large = this.placer.too_large(true);
                groups.each(most as usize, too_large, &mut |unit| this.placer.add(unit))?;
                this.placer.place_batch()?;
            }
            Ok(())
        })
    }
}

impl Placer {
    /// Tells whether the lines fit in the part at hand, and then writes them.
    fn try_to_place(&mut self, lines: &[u8]) -> Result<bool> {
        let room = self.max_size - self.size;
        if matches!(self.part.format, Format::NTriples | Format::NQuads) {
            return self.write_if(lines.len() as u64 <= room, lines);
        }
        let mut trial = self.part.clone();
        for (name, iri) in &self.prefixes[self.offered..] {
            trial.offer(name, iri);
        }
        for line in line::split(lines) {
            trial.write(&Statement::read(line)?.quad())?;
            if trial.pen.text.len() as u64 > room {
                return Ok(false);
            }
        }
        let text = mem::take(&mut trial.pen.text);
        let mut ended = trial.clone();
        ended.finish();
        let fits = self.write_if((text.len() + ended.pen.text.len()) as u64 <= room, &text)?;
        if fits {
            (self.part, self.offered) = (trial, self.prefixes.len());
        }
        Ok(fits)
    }

    fn write_if(&mut self, fits: bool, text: &[u8]) -> Result<bool> {
        if fits {
            self.output.write(text)?;
            self.size += text.len() as u64;
            self.has_statement = true;
        }
        Ok(fits)
    }

    /// Tells whether the lines fit in this part or the next, and then writes them.
    fn place_whole(&mut self, lines: &[u8]) -> Result<bool> {
        if lines.is_empty() || self.try_to_place(lines)? {
            return Ok(true);
        }
        Ok(self.end_part_if_used()? && self.try_to_place(lines)?)
    }

    fn end_part_if_used(&mut self) -> Result<bool> {
        let is_used = self.has_statement;
        if is_used {
            self.end_part()?;
        }
        Ok(is_used)
    }

    fn end_part(&mut self) -> Result {
        let mut part = mem::replace(&mut self.part, self.empty.clone());
        part.finish();
        (self.size, self.has_statement, self.offered) = (0, false, 0);
        self.output.write(&part.pen.text)?;
        self.output.end_part()
    }

    fn place_apart(&mut self, text: &[u8], groups: &mut Groups) -> Result {
        for line in line::split(text) {
            if line::has_blank_node(line) {
                groups.push(line)?;
            } else {
                self.add(line)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, unit: &[u8]) -> Result {
        self.batch.extend_from_slice(unit);
        self.ends.push(self.batch.len());
        if self.batch.len() > BATCH_SIZE {
            self.place_batch()?;
        }
        Ok(())
    }

    fn place_batch(&mut self) -> Result {
        let (batch, ends) = (mem::take(&mut self.batch), mem::take(&mut self.ends));
        self.place_units(&batch, 0, &ends)
    }

    /// Places the units from `start` to each of the `ends`, by halves where they do not fit together.
    fn place_units(&mut self, batch: &[u8], start: usize, ends: &[usize]) -> Result {
        match *ends {
            [] => Ok(()),
            [end] if self.place_whole(&batch[start..end])? => Ok(()),
            [end] => Err(self.too_large(line::has_blank_node(&batch[start..end]))),
            [.., end] if self.try_to_place(&batch[start..end])? => Ok(()),
            _ => {
                let (first, second) = ends.split_at(ends.len() / 2);
                self.place_units(batch, start, first)?;
                self.place_units(batch, first[first.len() - 1], second)
            }
        }
    }

    fn too_large(&self, has_blank_nodes: bool) -> Error {
        let size = self.max_size;
        let message = if has_blank_nodes {
            format!(
                "the statements that some blank nodes connect do not fit in one part of {size} bytes, and to cut them would tear those nodes"
            )
        } else {
            format!("a statement, with the prefixes, does not fit in one part of {size} bytes")
        };
        Error::placeless(Code::LimitExceeded, message).with_hint("raise `split-size`")
    }
}

impl BufferedWriter for Splitter {
    fn keep(&mut self, quad: QuadRef<'_>) -> Result {
        self.checker.check(&quad)?;
        nquads::write(&mut self.pen, quad);
        let mut line = mem::take(&mut self.pen.text);
        let kept = self.keep_lines(&line);
        line.clear();
        self.pen.text = line;
        kept
    }

    fn write(&mut self, _: &Document, _: &mut dyn Write) -> io::Result<Result> {
        let _ = self.end_document();
        Ok(self.attempt(|this| {
            this.placer.end_part()?;
            this.warning = this.placer.output.commit()?;
            Ok(())
        }))
    }

    fn as_splitter(&mut self) -> Option<&mut Splitter> {
        Some(self)
    }

    fn warning(&self) -> Option<Error> {
        self.warning.clone()
    }
}
