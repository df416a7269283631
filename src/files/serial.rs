//! Reading on the host's own thread.

use super::documents::{Documents, Next};
use super::host::{Host, report};
use super::layer::fault;
use super::reading::{Parsers, Reading};
use crate::common::error::Result;
use crate::{Code, Error};

pub(super) struct Serial {
    pub documents: Documents,
    pub parsers: Parsers,
    pub reading: Option<Reading>,
    /// The bytes that have been parsed: of the open document, and in all.
    pub offset: u64,
    pub total: u64,
    pub chunk: Vec<u8>,
    /// The name of the first input, until something has been found or has gone wrong.
    pub first: Option<String>,
}

impl Serial {
    pub fn step(&mut self, host: &mut impl Host) -> Result<bool> {
        let Some(mut reading) = self.reading.take() else {
            return self.open(host);
        };
        if reading.has_more() {
            reading.proceed(host, &|_, _| {})?;
        } else {
            self.read(&mut reading, host)?;
        }
        self.reading = (!reading.is_over()).then_some(reading);
        Ok(true)
    }

    fn read(&mut self, reading: &mut Reading, host: &mut impl Host) -> Result {
        let read = self.documents.read(&mut self.chunk, &mut || host.idle());
        for warning in self.documents.notes.warnings.drain(..) {
            report(reading.place(warning), host)?;
        }
        let chunk = &self.chunk[..read.map_err(|fault| reading.place(fault))?];
        self.offset += chunk.len() as u64;
        self.total += chunk.len() as u64;
        host.chunk(chunk);
        reading.feed(chunk, host, &|_, _| {})
    }

    fn open(&mut self, host: &mut impl Host) -> Result<bool> {
        let first = self.first.take();
        let next = self.documents.next(&mut || host.idle());
        for warning in self.documents.notes.warnings.drain(..) {
            report(warning, host)?;
        }
        let origin = match (next?, first) {
            (Next::Document(origin), _) => origin,
            (Next::Warning(warning), first) => {
                self.first = first;
                report(warning, host)?;
                return Ok(true);
            }
            (Next::End, Some(name)) => return Err(self.no_rdf().in_input(&name, None)),
            (Next::End, None) => return Ok(false),
        };
        let parser = self.parsers.next(&origin)?.core();
        host.document(&origin.name);
        self.offset = 0;
        self.reading = Some(Reading::new(origin.name, parser));
        Ok(true)
    }

    fn no_rdf(&self) -> Error {
        if self.documents.walk.passed_over == 0 {
            return fault(Code::NoRdf, "no RDF was found: it holds no files to read");
        }
        let (cause, hint) = if self.documents.selection.has_globs() {
            ("no member matches", "widen `include`")
        } else {
            (
                "no member has an extension of RDF",
                "choose members with `include:GLOB`",
            )
        };
        fault(Code::NoRdf, format!("no RDF was found: {cause}")).with_hint(hint)
    }
}
