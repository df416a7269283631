//! Writes statements in any output format, as they come.
//!
//! All but the line syntaxes go through oxrdfio. Its serializers write what they are given, even
//! where it would be read back as something else, so each has a module here that guards it.

mod jsonld;
mod names;
mod prefixes;
mod rdfxml;
mod section;
mod turtle;

use std::io::{self, Write};

use clap::ValueEnum;
use oxrdfio::RdfFormat;
use rdfpush::oxrdf::QuadRef;
pub use rdfxml::first_forbidden_in_xml;

use self::prefixes::{Prefix, Prefixes};
use crate::nquads;
use crate::snippet::printable;

/// One chunk can expand to any number of statements, so the buffer is emptied at this size too.
const BUFFER_SIZE: usize = 256 << 10;

#[derive(Clone, Copy, Default, ValueEnum)]
#[value(rename_all = "lower")]
pub enum OutputFormat {
    NTriples,
    #[default]
    NQuads,
    Turtle,
    TriG,
    RdfXml,
    JsonLd,
}

impl OutputFormat {
    /// The format for an extension in lower case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "nt" => Some(Self::NTriples),
            "nq" => Some(Self::NQuads),
            "ttl" => Some(Self::Turtle),
            "rdf" | "rdfs" | "xml" | "owl" => Some(Self::RdfXml),
            "json" => Some(Self::JsonLd),
            name => Self::from_str(name, false).ok(),
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::NTriples => "N-Triples",
            Self::NQuads => "N-Quads",
            Self::Turtle => "Turtle",
            Self::TriG => "TriG",
            Self::RdfXml => "RDF/XML",
            Self::JsonLd => "JSON-LD",
        }
    }

    fn has_graphs(self) -> bool {
        matches!(self, Self::NQuads | Self::TriG | Self::JsonLd)
    }
}

/// Why a statement was not written.
pub enum WriteError {
    Io(io::Error),
    /// The format cannot express it, as this message says. The writer can go on.
    Inexpressible(String),
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// A syntax with more structure than lines. It appends its text to `out`.
trait Syntax {
    /// Names the part of a statement that cannot be expressed, if there is one.
    fn obstacle(&self, quad: QuadRef<'_>) -> Option<String>;

    /// Each call's `prefixes` start with those of the call before.
    fn write(
        &mut self,
        quad: QuadRef<'_>,
        prefixes: &[Prefix],
        out: &mut Vec<u8>,
    ) -> io::Result<()>;

    fn finish(&mut self, prefixes: &[Prefix], out: &mut Vec<u8>) -> io::Result<()>;
}

/// Writes one document, which is whole only after [`finish`](Self::finish).
pub struct Writer<W> {
    format: OutputFormat,
    kind: Kind<W>,
}

enum Kind<W> {
    Lines(nquads::Writer<W>),
    Document(Document<W>),
}

struct Document<W> {
    syntax: Box<dyn Syntax>,
    prefixes: Prefixes,
    buffer: Vec<u8>,
    out: W,
}

impl<W: Write> Writer<W> {
    pub fn new(format: OutputFormat, out: W) -> Self {
        let document = |syntax: Box<dyn Syntax>, out| {
            Kind::Document(Document {
                syntax,
                prefixes: Prefixes::default(),
                buffer: Vec::new(),
                out,
            })
        };
        let terse = |format| Box::new(turtle::Turtle::new(format));
        let kind = match format {
            OutputFormat::NTriples => Kind::Lines(nquads::Writer::ntriples(out)),
            OutputFormat::NQuads => Kind::Lines(nquads::Writer::nquads(out)),
            OutputFormat::Turtle => document(terse(RdfFormat::Turtle), out),
            OutputFormat::TriG => document(terse(RdfFormat::TriG), out),
            OutputFormat::RdfXml => document(Box::<rdfxml::RdfXml>::default(), out),
            OutputFormat::JsonLd => document(Box::<jsonld::JsonLd>::default(), out),
        };
        Self { format, kind }
    }

    /// Offers a prefix, which is declared if the format can take it at this point.
    pub fn prefix(&mut self, name: &str, iri: &str) {
        if let Kind::Document(document) = &mut self.kind {
            document.prefixes.add(name, iri);
        }
    }

    #[inline]
    pub fn write(&mut self, quad: QuadRef<'_>) -> Result<(), WriteError> {
        if !quad.graph_name.is_default_graph() && !self.format.has_graphs() {
            let graph = excerpt(&quad.graph_name.to_string());
            return Err(refuse(self.format, &format!("the named graph {graph}")));
        }
        match &mut self.kind {
            Kind::Lines(lines) => Ok(lines.write(quad)?),
            Kind::Document(document) => match document.syntax.obstacle(quad) {
                Some(obstacle) => Err(refuse(self.format, &obstacle)),
                None => Ok(document.write(quad)?),
            },
        }
    }

    /// Passes on every statement so far, though maybe not the punctuation after the last.
    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.kind {
            Kind::Lines(lines) => lines.flush(),
            Kind::Document(document) => document.flush(),
        }
    }

    /// Closes the document and flushes it.
    pub fn finish(mut self) -> io::Result<()> {
        if let Kind::Document(document) = &mut self.kind {
            (document.syntax).finish(document.prefixes.all(), &mut document.buffer)?;
        }
        self.flush()
    }
}

impl<W: Write> Document<W> {
    fn write(&mut self, quad: QuadRef<'_>) -> io::Result<()> {
        (self.syntax).write(quad, self.prefixes.all(), &mut self.buffer)?;
        if self.buffer.len() >= BUFFER_SIZE {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let written = self.out.write_all(&self.buffer);
        self.buffer.clear();
        written.and_then(|()| self.out.flush())
    }
}

#[cold]
fn refuse(format: OutputFormat, obstacle: &str) -> WriteError {
    WriteError::Inexpressible(format!(
        "{} cannot express {obstacle} (use --to trig or --to nquads)",
        format.title()
    ))
}

/// The start of a term, fit for a message.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => printable(&text[..end]) + "...",
        None => printable(text),
    }
}
