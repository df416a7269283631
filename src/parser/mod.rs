//! The public parser, and the choice of a syntax for it.

mod builder;
mod checkpoint;
mod core;
mod detect;
mod formatter;
pub(crate) mod pull;
mod setup;

use std::{fmt, iter};

pub use builder::ParserBuilder;
pub use checkpoint::Checkpoint;
pub use formatter::Formatter;
use oxrdf::{Quad, Triple};

pub(crate) use self::core::Core;
use crate::{Error, Format, Position, Queue, Sink};

/// A push parser for one document. See the [crate docs](crate) for an example.
///
/// It is `Send`, `Sync` and `'static` if its sink is.
pub struct Parser<S = Queue> {
    core: Core,
    sink: S,
    /// How often it has been reset.
    resets: u64,
}

/// How far a call with a budget has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Progress {
    taken: usize,
    has_more: bool,
}

impl Progress {
    /// How many bytes of the chunk the parser has taken. The next call must start with the others.
    pub fn taken(self) -> usize {
        self.taken
    }

    /// Whether to call again before fetching more input, even if all of the chunk was taken.
    pub fn has_more(self) -> bool {
        self.has_more
    }
}

impl<S: Sink> Parser<S> {
    fn new(core: Core, sink: S) -> Self {
        Self {
            core,
            sink,
            resets: 0,
        }
    }

    /// Parses the next bytes of the document. A chunk may have any size and end anywhere. Every
    /// statement that it completes reaches the sink before the call returns. JSON-LD may have
    /// to wait for the end of an object, or for a remote context.
    ///
    /// # Errors
    ///
    /// The first fatal fault. Every later call returns it again.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.core.feed(chunk, &mut self.sink)
    }

    /// Tells the parser that the document is over. This may yield the last statements.
    ///
    /// # Errors
    ///
    /// As for [`feed`](Self::feed), and if the document is cut short. After success, later calls
    /// return [`Code::Finished`](crate::Code::Finished).
    pub fn finish(&mut self) -> Result<(), Error> {
        self.core.finish(&mut self.sink)
    }

    /// Like [`feed`](Self::feed), but returns once it has done about `budget` units of work, or the sink
    /// has asked for a [pause](crate::Locator::pause). So a few bytes that stand for a million statements
    /// cannot hold up an event loop, or fill a queue. The results are exactly those of `feed`.
    ///
    /// A unit is a byte that is read or a byte of a term that is given, and 64 KiB of them take well under
    /// a millisecond. Every call does some work. It overruns by what one token takes, such as a tag
    /// with all of its attributes, or one JSON-LD context.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let mut chunk = &b"<urn:a> <urn:b> (1 2 3 4 5 6 7 8 9) ."[..];
    /// let mut parser = Parser::builder(Format::Turtle).build();
    /// loop {
    ///     let progress = parser.feed_some(chunk, 100)?;
    ///     assert!(parser.triples().count() <= 2);
    ///     if !progress.has_more() {
    ///         break;
    ///     }
    ///     chunk = &chunk[progress.taken()..];
    /// }
    /// while parser.finish_some(100)?.has_more() {}
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`feed`](Self::feed).
    pub fn feed_some(&mut self, chunk: &[u8], budget: usize) -> Result<Progress, Error> {
        self.core.feed_some(chunk, budget, &mut self.sink)
    }

    /// Like [`finish`](Self::finish), within a budget as for [`feed_some`](Self::feed_some). Call it until
    /// it has no more.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn finish_some(&mut self, budget: usize) -> Result<Progress, Error> {
        self.core.finish_some(budget, &mut self.sink)
    }

    /// Starts on another document, with the same options and the same sink, wherever the last one has
    /// ended. A [scope](ParserBuilder::blank_node_scope) counts up by one, so that generated blank nodes
    /// stay apart. Statements and diagnostics that have not been taken stay queued.
    pub fn reset(&mut self) {
        self.resets += 1;
        self.core.reset(self.resets);
        self.sink.next_document();
    }

    /// How many faults have been skipped in this document, whatever the sink did with them.
    pub fn skipped_count(&self) -> u64 {
        self.core.input.meter.totals.skipped
    }

    /// How many warnings there have been in this document, whatever the sink did with them.
    pub fn warning_count(&self) -> u64 {
        self.core.input.meter.totals.warnings
    }

    /// The base that is in force: the document's own if it has set one, or else the builder's.
    pub fn base_iri(&self) -> Option<&str> {
        self.core.base_iri()
    }

    /// How far the input has been read, which is the place to name if its source fails.
    pub fn position(&mut self) -> Position {
        self.core.position()
    }

    /// The syntax being read, once it is known. Recognition tells only as much apart as it has
    /// to: it takes N-Triples for N-Quads, and Turtle for TriG.
    pub fn format(&self) -> Option<Format> {
        self.core.input.format
    }

    /// The sink.
    pub fn sink(&self) -> &S {
        &self.sink
    }

    /// The sink, to take what it has gathered between chunks.
    pub fn sink_mut(&mut self) -> &mut S {
        &mut self.sink
    }

    /// Ends the parse where it is, and gives the sink back.
    pub fn into_sink(self) -> S {
        self.sink
    }
}

/// With the default sink.
impl Parser {
    /// Takes the statements found so far, without their graph names. Those that the iterator does
    /// not reach stay queued. After an error it still yields what came before.
    pub fn triples(&mut self) -> impl Iterator<Item = Triple> + '_ {
        self.quads().map(Triple::from)
    }

    /// Like [`triples`](Self::triples), with graph names.
    pub fn quads(&mut self) -> impl Iterator<Item = Quad> + '_ {
        iter::from_fn(|| self.sink.pop())
    }

    /// Where the statement that was taken last is written, as [`Locator::position`](crate::Locator::position)
    /// has it. It needs [`keep_positions`](ParserBuilder::keep_positions).
    pub fn statement_position(&self) -> Option<Position> {
        self.sink.position
    }

    /// The prefixes declared so far, sorted by name, each with its latest IRI. At most 10,000 are
    /// kept, in at most 1 MiB of text; a [`Sink`] of your own gets every declaration.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let mut parser = Parser::builder(Format::Turtle).build();
    /// parser.feed(b"@prefix ex: <http://example.org/> .\n")?;
    /// assert!(parser.prefixes().eq([("ex", "http://example.org/")]));
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.sink
            .prefixes
            .iter()
            .map(|(name, iri)| (&**name, &**iri))
    }

    /// Takes the warnings and skipped faults found so far. Those that wait here may take 256 MiB, or
    /// 32 MiB if the host takes statements and never asks for them. Past that, one last warning counts
    /// the rest. A [`Sink`] of your own gets every one.
    ///
    /// ```
    /// use rdfpush::{Code, Format, Parser};
    ///
    /// let mut parser = Parser::builder(Format::RdfXml).skip_errors(true).build();
    /// parser.feed(b"<a:Kettle xmlns:a='http://example.org/' colour='blue'/>")?;
    /// assert_eq!(parser.diagnostics().next().unwrap().code(), Code::UnqualifiedName);
    /// assert_eq!(parser.triples().count(), 1);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    pub fn diagnostics(&mut self) -> impl Iterator<Item = Error> + '_ {
        iter::from_fn(|| self.sink.pop_diagnostic())
    }
}

impl<S> fmt::Debug for Parser<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("stage", &self.core.stage)
            .finish_non_exhaustive()
    }
}

// Last, so that its methods come last in the docs.
#[cfg(feature = "jsonld")]
mod jsonld;
