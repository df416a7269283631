//! The public parser, and the choice of a syntax for it.

mod builder;
mod checkpoint;
mod core;
mod detect;
pub(crate) mod pull;
mod setup;

use std::{fmt, iter};

pub use builder::ParserBuilder;
pub use checkpoint::Checkpoint;
use oxrdf::{Quad, Triple};

pub(crate) use self::core::Core;
use crate::{Error, Format, Position, Queue, Sink};

/// A push parser for one document. See the [crate docs](crate) for an example.
///
/// It is `Send`, `Sync` and `'static` if its sink is.
pub struct Parser<S = Queue> {
    core: Core,
    sink: S,
}

impl<S: Sink> Parser<S> {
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

    /// Takes the warnings and skipped faults found so far. At most 10,000 wait here, and more are
    /// dropped until those are taken; a [`Sink`] of your own gets every one.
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
        iter::from_fn(|| self.sink.diagnostics.pop_front())
    }
}

impl<S> fmt::Debug for Parser<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("end", &self.core.end)
            .finish_non_exhaustive()
    }
}

// Last, so that its methods come last in the docs.
#[cfg(feature = "jsonld")]
mod jsonld;
