//! The options of a writer.

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use super::buffered::BufferedWriter;
use super::document::Document;
use super::pretty::Pretty;
use super::relative::OutputBase;
#[cfg(feature = "graph")]
use super::sorted::Sorted;
#[cfg(feature = "jsonld")]
use super::{compaction::Compaction, jsonld::compaction::OutputContext};
use crate::common::error::Excerpt;
use crate::common::terms::iri;
use crate::common::text::name_chars::is_ncname;
use crate::graph::canon::Work;
#[cfg(feature = "graph")]
use crate::graph::sort::{Labels, LineSet};
use crate::{Code, Error, Format, Writer};
#[cfg(feature = "graph")]
use crate::{HashAlgorithm, Resources};

/// Its argument is `max_kept_size`.
type MakeBufferedWriter = dyn Fn(usize) -> Box<dyn BufferedWriter> + Send + Sync;

/// The options of a [`Writer`].
#[derive(Clone)]
#[must_use]
pub struct WriterBuilder {
    document: Document,
    pretty: bool,
    /// It takes the place of the format.
    buffered: Option<Arc<MakeBufferedWriter>>,
    max_kept_size: usize,
    max_canonical_work: u64,
    #[cfg(feature = "graph")]
    sort: bool,
    /// It implies `sort`.
    #[cfg(feature = "graph")]
    labels: Option<Labels>,
    #[cfg(feature = "graph")]
    resources: Resources,
}

impl WriterBuilder {
    /// The default for [`max_kept_size`](Self::max_kept_size): 1 GiB.
    pub const DEFAULT_MAX_KEPT_SIZE: usize = 1 << 30;

    /// The default for [`max_canonical_work`](Self::max_canonical_work).
    pub const DEFAULT_MAX_CANONICAL_WORK: u64 = Work::DEFAULT;

    pub(super) fn new(format: Format) -> Self {
        Self {
            document: Document::new(format),
            pretty: false,
            buffered: None,
            max_kept_size: Self::DEFAULT_MAX_KEPT_SIZE,
            max_canonical_work: Self::DEFAULT_MAX_CANONICAL_WORK,
            #[cfg(feature = "graph")]
            sort: false,
            #[cfg(feature = "graph")]
            labels: None,
            #[cfg(feature = "graph")]
            resources: Resources::default(),
        }
    }

    /// Writes for people: sorted, each subject and statement once, with blank nodes and lists
    /// nested. The text depends on the graph and the prefixes alone, unless there is a
    /// [warning](Writer::warning). The statements are kept until the end. N-Triples and N-Quads ignore this.
    pub fn pretty(mut self, pretty: bool) -> Self {
        self.pretty = pretty;
        self
    }

    /// Adds a prefix, which goes before any that a parser offers. One that the syntax has no
    /// way to declare is left out.
    ///
    /// # Errors
    ///
    /// [`Code::XmlName`] unless `name` is empty or an XML name with no colon, and
    /// [`Code::InvalidIri`] unless `iri` is an absolute IRI.
    pub fn prefix(mut self, name: &str, iri: &str) -> Result<Self, Error> {
        let (code, message) = if !name.is_empty() && !is_ncname(name) {
            let message = format!("\"{}\" cannot be the name of a prefix", Excerpt(name));
            (Code::XmlName, message)
        } else if !iri::is_valid(iri) {
            let message = format!("\"{}\" is not an absolute IRI", Excerpt(iri));
            (Code::InvalidIri, message)
        } else {
            if self.document.can_declare(name, iri) {
                self.document.pen.add_prefix(name, iri);
            }
            return Ok(self);
        };
        Err(Error::placeless(code, message))
    }

    /// Declares `iri` as the base, and makes the IRIs in its document or under its folder
    /// relative. N-Triples and N-Quads ignore this.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidIri`] unless it is an absolute IRI.
    pub fn relative_to(mut self, iri: &str) -> Result<Self, Error> {
        self.document.pen.base = Some(OutputBase::new(iri, true)?);
        Ok(self)
    }

    /// Says that the document will be stored at `iri`, in place of [`relative_to`](Self::relative_to).
    /// The IRIs near it become relative and no base is declared, so they move with the document.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidIri`] unless it is an absolute IRI.
    pub fn stored_at(mut self, iri: &str) -> Result<Self, Error> {
        self.document.pen.base = Some(OutputBase::new(iri, false)?);
        Ok(self)
    }

    /// Has RDF/XML name a subject by `rdf:ID`, once, if its IRI is the base, `#` and an XML name. Readers of
    /// CIM need that. The base is that of [`relative_to`](Self::relative_to) or [`stored_at`](Self::stored_at).
    pub fn rdf_id(mut self, by_id: bool) -> Self {
        self.document.pen.names_by_id = by_id;
        self
    }

    /// Puts every statement in the default graph, whatever its own.
    pub fn merge_graphs(mut self, merge: bool) -> Self {
        self.document.merge_graphs = merge;
        self
    }

    /// Bounds the bytes for the statements that [`pretty`](Self::pretty) or a grammar keeps, and for those
    /// with blank nodes that the canonical form keeps.
    pub fn max_kept_size(mut self, bytes: usize) -> Self {
        self.max_kept_size = bytes;
        self
    }

    /// Bounds the steps that may go into telling apart blank nodes that look alike. A step takes about as
    /// long as hashing a line. Each statement with a blank node is granted 32 more, so the size of
    /// ordinary data does not matter. Beyond the limit the canonical form is refused, and
    /// [`pretty`](Self::pretty) text comes with a [warning](Writer::warning).
    pub fn max_canonical_work(mut self, steps: u64) -> Self {
        self.max_canonical_work = steps;
        self
    }

    #[cfg(feature = "annotated")]
    pub(crate) fn keeping(
        mut self,
        make: impl Fn(usize) -> Box<dyn BufferedWriter> + Send + Sync + 'static,
    ) -> Self {
        self.document.format = Format::NQuads;
        self.buffered = Some(Arc::new(make));
        self
    }

    /// A writer whose text waits for [`take_bytes`](Writer::take_bytes), so that it never blocks.
    pub fn build(self) -> Writer {
        self.build_with_output(Vec::new())
    }

    /// A writer into `output`, which needs no buffer of its own.
    pub fn build_with_output<W: Write>(self, output: W) -> Writer<W> {
        let buffered = self.buffered_writer();
        Writer::new(self.document, buffered, output)
    }

    fn buffered_writer(&self) -> Option<Box<dyn BufferedWriter>> {
        if let Some(make) = &self.buffered {
            return Some(make(self.max_kept_size));
        }
        #[cfg(feature = "graph")]
        if self.sort || self.labels.is_some() {
            let labels = self.labels.unwrap_or(Labels::AsGiven);
            let set = LineSet::new(labels, &self.resources, self.max_kept_size);
            let takes_prefixes = self.labels.is_none();
            return Some(Box::new(Sorted::new(
                set,
                &self.document,
                takes_prefixes,
                self.max_canonical_work,
            )));
        }
        if self.pretty && !self.document.is_lines() {
            return Some(Box::new(Pretty::new(
                self.document.format,
                self.max_kept_size,
                self.max_canonical_work,
            )));
        }
        None
    }
}

/// With the `jsonld` feature.
#[cfg(feature = "jsonld")]
impl WriterBuilder {
    /// Compacts JSON-LD with a context, which takes the place of any prefixes. Other syntaxes ignore
    /// this. The statements of a subject are held until another subject follows.
    ///
    /// `json` is a context, a URL as a JSON string, or a document with a `@context`. It is written as
    /// it is. `load` is asked for each remote context in it, and gives the URL at which that was found
    /// and the document, or the reason that it cannot be had.
    ///
    /// ```
    /// use rdfpush::{Format, Parser, Writer};
    ///
    /// let terms = br#"{"@context": {"@vocab": "urn:example:"}}"#;
    /// let writer = Writer::builder(Format::JsonLd)
    ///     .to_context(br#""urn:terms""#, |url| Ok((url.into(), terms.into())))?
    ///     .build();
    /// let mut parser = Parser::builder(Format::Turtle).build_with_sink(writer);
    /// parser.feed(b"<urn:kettle> <urn:example:litres> 2 .")?;
    /// parser.finish()?;
    /// parser.sink_mut().finish()?;
    /// assert_eq!(
    ///     parser.sink_mut().take_bytes().trim_ascii_end(),
    ///     br#"{"@context":"urn:terms","@id":"urn:kettle","litres":2}"#
    /// );
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Code::RemoteContext`] if a context cannot be loaded, [`Code::InvalidContext`] if one is invalid, and
    /// [`Code::LimitExceeded`] if it is far larger than any in use.
    #[allow(
        clippy::wrong_self_convention,
        reason = "it is the option's name in every host"
    )]
    pub fn to_context(
        mut self,
        json: &[u8],
        mut load: impl FnMut(&str) -> Result<(String, Vec<u8>), String>,
    ) -> Result<Self, Error> {
        if self.document.format == Format::JsonLd {
            self.document.compaction = Some(Compaction::new(OutputContext::new(json, &mut load)?));
        }
        Ok(self)
    }
}

/// With the `graph` feature.
#[cfg(feature = "graph")]
impl WriterBuilder {
    /// Writes each distinct statement once, in the byte order of its line of N-Quads, and not before
    /// the end. Blank nodes keep their labels. It takes the place of [`pretty`](Self::pretty).
    ///
    /// ```
    /// use rdfpush::{Format, Parser, Writer};
    ///
    /// let writer = Writer::builder(Format::NTriples).sort(true).build();
    /// let mut parser = Parser::builder(Format::Turtle).build_with_sink(writer);
    /// parser.feed(b"<urn:s> <urn:p> 'b', 'a', 'b' .")?;
    /// parser.finish()?;
    /// parser.sink_mut().finish()?;
    /// assert_eq!(parser.sink_mut().take_bytes(), b"<urn:s> <urn:p> \"a\" .\n<urn:s> <urn:p> \"b\" .\n");
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn sort(mut self, sort: bool) -> Self {
        self.sort = sort;
        self
    }

    /// [Sorts](Self::sort), with the labels that [RDFC-1.0](https://www.w3.org/TR/rdf-canon/) gives to
    /// blank nodes, and with no prefix of the input. In N-Quads that is the canonical form of the dataset.
    /// If the labels cannot be found, [`Writer::finish`] fails and nothing is written. After a fault
    /// in the input do not finish it, since that would give the form of another dataset.
    pub fn canonical(mut self, algorithm: impl Into<Option<HashAlgorithm>>) -> Self {
        self.labels = algorithm.into().map(Labels::Canonical);
        self
    }

    /// What sorting may use.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }

    #[cfg(feature = "files")]
    pub(crate) fn build_split(
        self,
        max_size: u64,
        output: Box<dyn super::PartOutput>,
    ) -> Result<Writer<std::io::Sink>, Error> {
        if self.buffered_writer().is_some() {
            let message = "output that is pretty, sorted or written by a grammar cannot be split";
            return Err(Error::placeless(Code::Inexpressible, message));
        }
        let splitter =
            super::splitter::Splitter::new(&self.document, max_size, output, &self.resources);
        Ok(Writer::new(
            self.document,
            Some(Box::new(splitter)),
            std::io::sink(),
        ))
    }

    pub(super) fn for_diff(mut self) -> Self {
        self.labels = Some(Labels::ByContent);
        self
    }
}

impl fmt::Debug for WriterBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = &self.document.format;
        f.debug_struct("WriterBuilder")
            .field("format", format)
            .finish_non_exhaustive()
    }
}
