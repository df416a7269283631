//! The public face of the writers.

use std::io::Write;
use std::ops::ControlFlow;
use std::{fmt, mem};

use oxrdf::QuadRef;

use super::buffered::BufferedWriter;
use super::document::Document;
#[cfg(feature = "files")]
use super::draft::Draft;
#[cfg(feature = "graph")]
use super::sorted::Sorted;
use crate::common::error::Result;
use crate::common::sink::forward_sink;
use crate::{Code, Error, Format, Locator, Severity, Sink, WriterBuilder};

/// Text is passed to the output once there is this much.
pub(super) const BUFFER_SIZE: usize = 128 << 10;

/// A stream of any length may be left out, so only this many errors are kept.
const KEPT_SKIPPED: usize = 10_000;

/// Writes statements as a document: push statements, get bytes.
///
/// It is a [`Sink`], so a parser can write straight into it, prefixes included.
///
/// ```
/// use rdfpush::{Format, Parser, Writer};
///
/// let writer = Writer::builder(Format::Turtle).pretty(true).build();
/// let mut parser = Parser::builder(Format::RdfXml).build_with_sink(writer);
/// let parsed = parser.feed(br#"<ex:Kettle xmlns:ex="http://example.org/" ex:colour="blue"/>"#);
/// let parsed = parsed.and_then(|()| parser.finish());
/// // If the writer has stopped the parser, it is the one that knows why.
/// parser.sink_mut().finish()?;
/// parsed?;
/// assert_eq!(
///     parser.sink_mut().take_bytes(),
///     b"@prefix ex: <http://example.org/> .\n\n[] a ex:Kettle ;\n    ex:colour \"blue\" .\n"
/// );
/// # Ok::<(), rdfpush::Error>(())
/// ```
///
/// Unless it is [`pretty`](WriterBuilder::pretty) or sorts, it keeps the order of the statements, holds
/// none of them, and allocates nothing for them. It trusts its terms, as oxrdf's constructors have
/// checked them. The document is whole only after [`finish`](Self::finish): dropping a writer writes nothing.
pub struct Writer<W = Vec<u8>> {
    pub(super) document: Document,
    buffered: Option<Box<dyn BufferedWriter>>,
    output: W,
    is_finished: bool,
    /// The output's error, after which nothing more is written.
    failure: Option<Error>,
    /// Why it stopped a parser.
    stop: Option<Error>,
    /// The first statements that it has left out as a sink.
    skipped: Vec<Error>,
}

impl Writer {
    /// Starts on the options for a document in `format`, which is N-Quads for `None`. If it is not
    /// [writable](Format::is_writable), every call of the writer fails with [`Code::Inexpressible`].
    pub fn builder(format: impl Into<Option<Format>>) -> WriterBuilder {
        WriterBuilder::new(format.into().unwrap_or(Format::NQuads))
    }

    /// Takes the text so far, which is whole characters of UTF-8.
    pub fn take_bytes(&mut self) -> Vec<u8> {
        self.output.append(&mut self.document.pen.text);
        mem::take(&mut self.output)
    }
}

impl<W: Write> Writer<W> {
    pub(super) fn new(
        document: Document,
        buffered: Option<Box<dyn BufferedWriter>>,
        output: W,
    ) -> Self {
        let format = document.format;
        let failure = (!format.is_writable()).then(|| {
            let message = format!("{format} can be read, but not written");
            Error::placeless(Code::Inexpressible, message).with_hint("use `to=trig` or `to=nquads`")
        });
        Self {
            document,
            buffered,
            output,
            is_finished: false,
            failure,
            stop: None,
            skipped: Vec::new(),
        }
    }

    #[cfg(feature = "graph")]
    pub(super) fn sorted(&mut self) -> Option<&mut Sorted> {
        self.buffered.as_mut()?.as_sorted()
    }

    #[cfg(all(feature = "files", feature = "graph"))]
    fn splitter(&mut self) -> Option<&mut super::splitter::Splitter> {
        self.buffered.as_mut()?.as_splitter()
    }

    /// A sort or a split that has lost a statement fails as an output does.
    #[cold]
    fn note_failed_sort(&mut self) {
        #[cfg(feature = "graph")]
        if let Some(sorted) = self.sorted() {
            self.failure = sorted.failure();
        }
        #[cfg(all(feature = "files", feature = "graph"))]
        if let Some(splitter) = self.splitter() {
            self.failure = splitter.failure.clone();
        }
    }

    /// Writes a statement.
    ///
    /// ```
    /// use rdfpush::oxrdf::{NamedNodeRef, QuadRef};
    /// use rdfpush::{Code, Format, Writer};
    ///
    /// let node = NamedNodeRef::new("http://example.org/kettle")?;
    /// let quad = QuadRef::new(node, node, node, node);
    /// let mut writer = Writer::builder(Format::Turtle).build_with_output(std::io::stdout());
    /// assert_eq!(writer.write(quad).unwrap_err().code(), Code::Inexpressible);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Code::Inexpressible`] if the syntax cannot express it, and [`Code::LimitExceeded`] if
    /// there is no room to keep it. It is then left out, and the writer can go on. [`Code::Io`]
    /// if the output has failed, and [`Code::Finished`] after the end. These have no place in an
    /// input, so their position is the start. A writer that sorts cannot go on after a want of room, or
    /// after [`Code::TempStorage`].
    #[inline]
    pub fn write<'q>(&mut self, quad: impl Into<QuadRef<'q>>) -> Result<(), Error> {
        if self.is_finished || self.failure.is_some() {
            return Err(self.closed());
        }
        let mut quad = quad.into();
        self.document.admit(&mut quad)?;
        if let Some(buffered) = &mut self.buffered {
            return buffered.keep(quad).inspect_err(|_| self.note_failed_sort());
        }
        self.document.write(&quad)?;
        if self.document.pen.text.len() >= BUFFER_SIZE {
            self.pass_on()?;
        }
        Ok(())
    }

    #[cold]
    fn closed(&self) -> Error {
        let finished = || Error::placeless(Code::Finished, "the document is finished");
        self.failure.clone().unwrap_or_else(finished)
    }

    /// Offers a prefix, which is declared if it is sound and the syntax can take it at this point.
    pub fn prefix(&mut self, name: &str, iri: &str) {
        #[cfg(all(feature = "files", feature = "graph"))]
        if self.splitter().is_some()
            && self.document.would_take(name, iri)
            && let Some(splitter) = self.splitter()
        {
            splitter.offer(name, iri);
        }
        self.document.offer(name, iri);
    }

    /// Does `work` on the output, unless that has failed before.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> std::io::Result<()>) -> Result {
        if self.failure.is_none() {
            self.failure = work(self)
                .err()
                .map(|e| Error::failed_to("write the output", e));
        }
        match &self.failure {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    fn pass_on(&mut self) -> Result {
        let passed = self.attempt(|this| this.output.write_all(&this.document.pen.text));
        self.document.pen.text.clear();
        passed
    }

    /// Passes every statement so far to the output, though maybe not the punctuation after the
    /// last, and flushes that. A pretty writer has nothing to pass before the end.
    ///
    /// # Errors
    ///
    /// [`Code::Io`], with the output's error as its source. Every later call returns it again.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.pass_on()?;
        self.attempt(|this| this.output.flush())
    }

    /// Ends the document, and flushes it. Call it after a fault in the input too, so that the
    /// statements before the fault make a whole document.
    ///
    /// # Errors
    ///
    /// As for [`flush`](Self::flush). If the writer has stopped a parser, this is the reason, with
    /// its position in the input. Otherwise it is the first of the statements that were
    /// [left out](Self::left_out), whose severity is [`Skipped`](crate::Severity::Skipped) as the
    /// document is whole without them, or else the reason why a grammar has written nothing.
    pub fn finish(&mut self) -> Result<(), Error> {
        if !mem::replace(&mut self.is_finished, true) {
            self.attempt(|this| {
                match &mut this.buffered {
                    Some(buffered) => {
                        let refusal = buffered.write(&this.document, &mut this.output)?.err();
                        this.stop = this.stop.take().or(refusal);
                    }
                    None => this.document.finish(),
                }
                Ok(())
            })?;
        }
        self.flush()?;
        if let Some(error) = &self.stop {
            return Err(error.clone());
        }
        match self.left_out().next() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// An error for each statement that is not in the document, though no call has failed for it. As
    /// the sink of a parser that [skips errors](crate::ParserBuilder::skip_errors), a writer leaves out
    /// what it cannot express. The first 10,000 of those are here, and the parser reports and counts
    /// all. After [`finish`](Self::finish), those that a grammar could not write follow.
    pub fn left_out(&self) -> impl Iterator<Item = Error> {
        let late = (0..).map_while(|index| self.buffered.as_ref()?.left_out(index));
        self.skipped.iter().cloned().chain(late)
    }

    /// After [`finish`](Self::finish), a warning with the code [`Code::UnstableOutput`] if
    /// [pretty](WriterBuilder::pretty) text is whole, but may depend on the order of the statements.
    pub fn warning(&self) -> Option<Error> {
        self.buffered.as_ref()?.warning()
    }

    /// The output, which has the text up to the last [`flush`](Self::flush) or beyond.
    pub fn output(&self) -> &W {
        &self.output
    }

    /// The output, to drain or to change.
    pub fn output_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// The output. Call [`finish`](Self::finish) first.
    pub fn into_output(self) -> W {
        self.output
    }
}

/// A writer that takes text which was written elsewhere.
#[cfg(feature = "files")]
pub(crate) trait Drafts {
    fn draft(&mut self) -> Option<Box<Draft>>;

    fn takes(&self, draft: &Draft) -> bool;

    /// Takes a piece of a draft's text, and with the last piece the draft itself.
    fn append(&mut self, text: &[u8], end: Option<&Draft>) -> Result;
}

#[cfg(feature = "files")]
impl<W: Write> Drafts for Writer<W> {
    fn draft(&mut self) -> Option<Box<Draft>> {
        #[cfg(feature = "graph")]
        if self.sorted().is_some() || self.splitter().is_some() {
            return Some(Draft::to_be_sorted(&self.document));
        }
        Draft::of(&mut self.document).filter(|_| self.buffered.is_none())
    }

    fn takes(&self, draft: &Draft) -> bool {
        !self.is_finished && draft.fits(&self.document)
    }

    fn append(&mut self, text: &[u8], end: Option<&Draft>) -> Result {
        #[cfg(feature = "graph")]
        if let Some(sorted) = self.sorted() {
            return sorted
                .keep_lines(text)
                .inspect_err(|_| self.note_failed_sort());
        }
        #[cfg(feature = "graph")]
        if let Some(splitter) = self.splitter() {
            return splitter
                .keep_lines(text)
                .inspect_err(|_| self.note_failed_sort());
        }
        if let Some(draft) = end {
            self.document.continue_from(&draft.document);
        }
        if self.document.pen.text.len() + text.len() < BUFFER_SIZE {
            self.document.pen.text.extend_from_slice(text);
            return Ok(());
        }
        self.pass_on()?;
        self.attempt(|this| this.output.write_all(text))
    }
}

impl<W: Write> Sink for Writer<W> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        let Err(error) = self.write(quad) else {
            return ControlFlow::Continue(());
        };
        let error = error.at(locator.position());
        if error.code() == Code::Inexpressible
            && self.failure.is_none()
            && locator.leave_out(&error)
        {
            if self.skipped.len() < KEPT_SKIPPED {
                self.skipped.push(error.with_severity(Severity::Skipped));
            }
            return ControlFlow::Continue(());
        }
        #[cfg(feature = "graph")]
        if let Some(sorted) = self.sorted() {
            sorted.note_stop(&error);
        }
        #[cfg(all(feature = "files", feature = "graph"))]
        if let Some(splitter) = self.splitter() {
            splitter.failure.get_or_insert(error.clone());
        }
        self.stop.get_or_insert(error.clone());
        locator.fail(error)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        Self::prefix(self, name, iri);
    }

    #[cfg(all(feature = "files", feature = "graph"))]
    fn next_document(&mut self) {
        if self
            .splitter()
            .is_some_and(|splitter| splitter.end_document().is_err())
        {
            self.note_failed_sort();
        }
    }
}

forward_sink!([W: Write] &mut Writer<W>);

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = &self.document.format;
        f.debug_struct("Writer")
            .field("format", format)
            .finish_non_exhaustive()
    }
}
