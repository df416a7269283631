//! One document being parsed for a host.

use std::collections::VecDeque;
use std::mem;

use oxrdf::NamedNode;

use super::host::{Host, Naming};
use super::layer::fault;
use super::names::{Origin, extension};
use crate::common::error::Result;
use crate::parser::Core;
use crate::{Code, Error, Format, ParserBuilder};

/// Makes a parser for each document.
pub(super) struct Parsers {
    pub builder: ParserBuilder,
    /// There is one input, so if that is a document, no other can share its blank node labels.
    pub is_alone: bool,
    pub graph_per_document: bool,
    pub count: u64,
}

impl Parsers {
    pub fn next(&mut self, origin: &Origin) -> Result<ParserBuilder> {
        let mut builder = self.builder.clone();
        if self.graph_per_document {
            let Some(graph) = origin.graph(builder.given_base(), self.is_alone) else {
                let error = fault(
                    Code::RelativeIri,
                    "the document has no base to name its graph by",
                );
                return Err(error
                    .with_hint("give one with `base:IRI`")
                    .in_input(&origin.name, None));
            };
            builder = builder.to_graph(NamedNode::new_unchecked(graph));
        }
        let extension = extension(origin.file_name());
        let is_host = matches!(&*extension, "svg" | "svgz" | "xmp");
        let is_alone = self.is_alone && origin.path.is_empty();
        self.count += 1;
        Ok(builder
            .or_else(
                origin.format.or(Format::from_extension(&extension)),
                is_host,
                origin.base.as_deref(),
            )
            .or_encoding(origin.charset.as_deref())
            .for_document(self.count - 1, is_alone))
    }
}

/// A host's answer for a remote context.
pub(super) type Context = Result<(String, Vec<u8>), String>;

pub(super) type Note<'a> = &'a dyn Fn(&str, &Context);

/// The work of one step. Only a chunk that gives far more than usual needs several.
const BUDGET: usize = 1 << 20;

pub(super) struct Reading {
    pub name: String,
    pub parser: Core,
    /// Input that the parser has yet to take, because it has paused.
    backlog: VecDeque<u8>,
    has_more: bool,
    is_at_end: bool,
}

impl Reading {
    pub fn new(name: String, parser: Core) -> Self {
        Self {
            name,
            parser,
            backlog: VecDeque::new(),
            has_more: false,
            is_at_end: false,
        }
    }

    /// Whether it has paused, and wants [`proceed`](Self::proceed).
    pub fn has_more(&self) -> bool {
        self.has_more
    }

    pub fn is_over(&self) -> bool {
        self.is_at_end && !self.has_more
    }

    /// Starts on a chunk. An empty one is the end. `note` is told of each remote context that the
    /// host gives.
    pub fn feed(&mut self, chunk: &[u8], host: &mut impl Host, note: Note<'_>) -> Result {
        debug_assert!(!(chunk.is_empty() && self.has_more), "the end comes last");
        self.is_at_end = chunk.is_empty();
        let mut taken = 0;
        if !self.has_more {
            taken = self.advance(chunk, host, note)?;
        }
        self.backlog.extend(&chunk[taken..]);
        Ok(())
    }

    pub fn proceed(&mut self, host: &mut impl Host, note: Note<'_>) -> Result {
        let mut backlog = mem::take(&mut self.backlog);
        let taken = self.advance(backlog.make_contiguous(), host, note)?;
        backlog.drain(..taken);
        self.backlog = backlog;
        Ok(())
    }

    /// Does one step's work, and gives the number of `bytes` that were taken.
    #[cfg_attr(not(feature = "jsonld"), expect(unused_variables))]
    fn advance(&mut self, bytes: &[u8], host: &mut impl Host, note: Note<'_>) -> Result<usize> {
        let name = &self.name;
        let sink = &mut Naming { host, name };
        let progress = if self.is_at_end {
            self.parser.finish_some(BUDGET, sink)
        } else {
            self.parser.feed_some(bytes, BUDGET, sink)
        };
        let progress = progress.map_err(|error| error.named(name))?;
        self.has_more = progress.has_more();
        #[cfg(feature = "jsonld")]
        if let Some(url) = self.parser.needed_context() {
            let context = sink.host.load_context(url);
            note(url, &context);
            let resumed = match context {
                Ok((url, document)) => self.parser.resume(Ok((&url, &document)), sink),
                Err(reason) => self.parser.resume(Err(&reason), sink),
            };
            resumed.map_err(|error| error.named(name))?;
            self.has_more = true;
        }
        if self.is_over() {
            host.end_document();
        }
        Ok(progress.taken())
    }

    /// Places a fault of the bytes' source at the end of what has been read.
    pub fn place(&mut self, fault: Error) -> Error {
        match fault.input_name() {
            Some(_) => fault,
            None => fault.in_input(&self.name, Some(self.parser.position())),
        }
    }
}
