use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::ops::ControlFlow;

use oxrdf::{Quad, QuadRef};

use crate::common::text::Lines;
use crate::{Error, Position};

/// Takes what a [`Parser`](crate::Parser) finds, during the call that completes it.
///
/// Statements are borrowed from the parser's buffers, so this is the fast way to read. Any
/// `FnMut(QuadRef)` is a sink; implement the trait to get more, or to stop early.
///
/// ```
/// use std::ops::ControlFlow;
/// use rdfpush::{Code, Locator, Format, Parser, Sink, oxrdf::QuadRef};
///
/// struct FirstLine(Option<u64>);
///
/// impl Sink for FirstLine {
///     fn quad(&mut self, _: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
///         self.0 = Some(locator.position().line());
///         ControlFlow::Break(())
///     }
/// }
///
/// let mut parser = Parser::builder(Format::RdfXml).build_with_sink(FirstLine(None));
/// let stopped = parser.feed(b"\n<a:A xmlns:a='http://example.org/'/>").unwrap_err();
/// assert_eq!(stopped.code(), Code::Stopped);
/// assert_eq!(parser.sink().0, Some(2));
/// ```
pub trait Sink {
    /// Takes a statement. `Break` ends the parse with [`Code::Stopped`](crate::Code::Stopped).
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()>;

    /// Takes a prefix that the document declares, without its colon. It may be empty, and may be
    /// declared again later.
    fn prefix(&mut self, name: &str, iri: &str) {
        let _ = (name, iri);
    }

    /// Takes a warning or a skipped fault. A fatal one is the result of the call instead.
    fn diagnostic(&mut self, diagnostic: Error) {
        let _ = diagnostic;
    }
}

impl<F: FnMut(QuadRef<'_>)> Sink for F {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        self(quad);
        ControlFlow::Continue(())
    }
}

/// What a [`Sink`] may ask about the statement that it is given.
pub struct Locator<'a>(Place<'a>);

enum Place<'a> {
    Marked(&'a mut Lines, &'a str),
    #[cfg(feature = "files")]
    Known(&'a mut (dyn FnMut() -> Position + Send + Sync + std::panic::RefUnwindSafe)),
}

impl<'a> Locator<'a> {
    #[inline]
    pub(crate) fn in_window(lines: &'a mut Lines, window: &'a str) -> Self {
        Self(Place::Marked(lines, window))
    }

    #[cfg(feature = "files")]
    #[inline]
    pub(crate) fn by(
        locate: &'a mut (dyn FnMut() -> Position + Send + Sync + std::panic::RefUnwindSafe),
    ) -> Self {
        Self(Place::Known(locate))
    }

    /// Where the statement was written: the latest start tag in RDF/XML and RDFa, the subject in
    /// N-Triples and N-Quads, the latest term or value in Turtle, TriG and JSON-LD, and the end of the
    /// match under a grammar. It is worked out on demand.
    pub fn position(&mut self) -> Position {
        match &mut self.0 {
            Place::Marked(lines, window) => lines.locate(window, lines.marked()),
            #[cfg(feature = "files")]
            Place::Known(locate) => locate(),
        }
    }
}

impl fmt::Debug for Locator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Locator").finish_non_exhaustive()
    }
}

/// The default sink. It keeps owned statements until [`Parser::triples`](crate::Parser::triples)
/// or [`Parser::quads`](crate::Parser::quads) takes them.
#[derive(Debug, Default)]
pub struct Queue {
    quads: VecDeque<Quad>,
    pub(crate) diagnostics: VecDeque<Error>,
    pub(crate) prefixes: BTreeMap<Box<str>, Box<str>>,
    /// The bytes in `prefixes`.
    prefixes_size: usize,
}

/// A host that never asks for diagnostics must not run out of memory over them.
const WAITING_DIAGNOSTICS: usize = 10_000;

/// The most prefixes, and bytes of them. XML may declare a new one on every element.
const KEPT_PREFIXES: (usize, usize) = (10_000, 1 << 20);

impl Queue {
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Quad> {
        if self.quads.is_empty() {
            // The room would be most of what an idle parser holds.
            self.quads = VecDeque::new();
        }
        self.quads.pop_front()
    }
}

impl Sink for Queue {
    fn quad(&mut self, quad: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        self.quads.push_back(quad.into_owned());
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        if self.prefixes.get(name).is_some_and(|old| **old == *iri) {
            return;
        }
        // The old IRI goes even if the new one does not fit, since it is wrong by now.
        if let Some(old) = self.prefixes.remove(name) {
            self.prefixes_size -= name.len() + old.len();
        }
        let size = self.prefixes_size + name.len() + iri.len();
        if self.prefixes.len() < KEPT_PREFIXES.0 && size <= KEPT_PREFIXES.1 {
            self.prefixes.insert(name.into(), iri.into());
            self.prefixes_size = size;
        }
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        if self.diagnostics.len() < WAITING_DIAGNOSTICS {
            self.diagnostics.push_back(diagnostic);
        }
    }
}
