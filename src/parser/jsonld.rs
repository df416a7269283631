//! The public side of JSON-LD: setting its options, and the pause for a remote context.

use std::sync::Arc;

use crate::syntax::jsonld::{ProcessingMode, RdfDirection, Settings};
use crate::{Error, Parser, ParserBuilder, Sink};

/// JSON-LD, with the `jsonld` feature.
impl ParserBuilder {
    fn jsonld(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        let settings = Arc::make_mut(&mut self.jsonld);
        change(settings);
        // Contexts that were processed under other options may not hold under these.
        settings.shared = Arc::default();
        self
    }

    /// Relies on the key order of [Streaming JSON-LD](https://www.w3.org/TR/json-ld11-streaming/),
    /// so that a `@graph` of any size takes constant memory. A key out of order is an error.
    pub fn streaming(self, streaming: bool) -> Self {
        self.jsonld(|settings| settings.streaming = streaming)
    }

    /// Gives the JSON document at `url` in advance, so that the parser does not
    /// [pause](Parser::needed_context) for it.
    pub fn remote_context(self, url: &str, document: &[u8]) -> Self {
        self.jsonld(|settings| drop(settings.documents.insert(url.into(), document.into())))
    }

    /// Applies a context before the document's own. `json` is a context, a URL as a JSON string,
    /// or a document with a `@context`. A fault in it shows when the parse starts.
    pub fn expand_context(self, json: &[u8]) -> Self {
        self.jsonld(|settings| settings.expand_context = Some(json.into()))
    }

    /// Sets the version of JSON-LD, which is 1.1 by default.
    pub fn processing_mode(self, mode: ProcessingMode) -> Self {
        self.jsonld(|settings| settings.processing_mode = mode)
    }

    /// Keeps the `@direction` of strings, which by default is dropped with a warning.
    pub fn rdf_direction(self, direction: RdfDirection) -> Self {
        self.jsonld(|settings| settings.rdf_direction = Some(direction))
    }
}

/// JSON-LD, with the `jsonld` feature.
impl<S: Sink> Parser<S> {
    /// The URL of the remote context that the parser waits for. Ask after each call.
    ///
    /// A paused parser still takes chunks, and holds them. [`finish`](Self::finish) fails with an
    /// error that names the URL.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let mut parser = Parser::builder(Format::JsonLd).build();
    /// parser.feed(br#"{"@context": "https://example.org/terms", "colour": "blue"}"#)?;
    /// while let Some(url) = parser.needed_context() {
    ///     assert_eq!(url, "https://example.org/terms");
    ///     parser.supply_context(br#"{"@context": {"@vocab": "urn:example:"}}"#)?;
    /// }
    /// parser.finish()?;
    /// assert_eq!(parser.triples().count(), 1);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn needed_context(&self) -> Option<&str> {
        self.core.needed_context()
    }

    /// Gives the JSON document that the parser [waits for](Self::needed_context), and reads on.
    /// If it waits for none, nothing happens. After [`feed_some`](Self::feed_some) it keeps to the budget
    /// of that call, so call that again until it has no more.
    ///
    /// # Errors
    ///
    /// As for [`feed`](Self::feed).
    pub fn supply_context(&mut self, document: &[u8]) -> Result<(), Error> {
        let url = self.needed_context().unwrap_or_default().to_owned();
        self.supply_context_from(&url, document)
    }

    /// The same as [`supply_context`](Self::supply_context), for a document that redirects led to.
    /// The references in it resolve against `url`, where it was found.
    ///
    /// # Errors
    ///
    /// As for [`feed`](Self::feed).
    pub fn supply_context_from(&mut self, url: &str, document: &[u8]) -> Result<(), Error> {
        self.core.resume(Ok((url, document)), &mut self.sink)
    }

    /// Says why the document that the parser [waits for](Self::needed_context) cannot be had.
    ///
    /// # Errors
    ///
    /// [`Code::RemoteContext`](crate::Code::RemoteContext), unless errors are skipped.
    pub fn refuse_context(&mut self, reason: &str) -> Result<(), Error> {
        self.core.resume(Err(reason), &mut self.sink)
    }
}
