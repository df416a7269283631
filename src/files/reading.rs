//! One document being parsed for a host.

use super::host::{Host, Naming};
use super::names::{Origin, extension};
use crate::common::error::Result;
use crate::parser::Core;
use crate::{Error, Format, ParserBuilder};

/// Makes a parser for each document.
pub(super) struct Parsers {
    pub builder: ParserBuilder,
    /// There is one input, so if that is a document, no other can share its blank node labels.
    pub is_alone: bool,
    pub count: u64,
}

impl Parsers {
    pub fn next(&mut self, origin: &Origin) -> ParserBuilder {
        let extension = extension(&origin.name);
        let is_host = matches!(&*extension, "svg" | "svgz" | "xmp");
        let is_alone = self.is_alone && origin.path.is_empty();
        self.count += 1;
        self.builder
            .clone()
            .or_else(
                Format::from_extension(&extension),
                is_host,
                origin.base.as_deref(),
            )
            .for_document(self.count - 1, is_alone)
    }
}

/// A host's answer for a remote context.
pub(super) type Context = Result<(String, Vec<u8>), String>;

pub(super) struct Reading {
    pub name: String,
    pub parser: Core,
}

impl Reading {
    /// An empty chunk is the end.
    pub fn feed(&mut self, chunk: &[u8], host: &mut impl Host) -> Result {
        self.feed_noting(chunk, host, &|_, _| {})
    }

    /// `note` is told of each remote context that the host gives.
    #[cfg_attr(not(feature = "jsonld"), expect(unused_variables))]
    pub fn feed_noting(
        &mut self,
        chunk: &[u8],
        host: &mut impl Host,
        note: &dyn Fn(&str, &Context),
    ) -> Result {
        let sink = &mut Naming {
            host,
            name: &self.name,
        };
        #[cfg_attr(not(feature = "jsonld"), expect(unused_mut))]
        let mut fed = match chunk {
            [] => self.parser.finish(sink),
            _ => self.parser.feed(chunk, sink),
        };
        #[cfg(feature = "jsonld")]
        while let Some(url) = self.parser.needed_context() {
            let context = sink.host.load_context(url);
            note(url, &context);
            fed = match context {
                Ok((url, document)) => self.parser.resume(Ok((&url, &document)), sink),
                Err(reason) => self.parser.resume(Err(&reason), sink),
            };
        }
        fed.map_err(|error| {
            let position = error.position();
            error.in_input(&self.name, Some(position))
        })
    }

    /// Places a fault of the bytes' source at the end of what has been read.
    pub fn place(&mut self, fault: Error) -> Error {
        match fault.input_name() {
            Some(_) => fault,
            None => fault.in_input(&self.name, Some(self.parser.position())),
        }
    }
}
