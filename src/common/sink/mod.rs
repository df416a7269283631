//! What a parser hands its results to.

mod locator;
pub(crate) mod packed;
mod queue;

use std::ops::ControlFlow;

use oxrdf::QuadRef;

pub use self::locator::Locator;
pub use self::queue::Queue;
use crate::Error;

/// Takes what a [`Parser`](crate::Parser) finds, during the call that completes it.
///
/// Statements are borrowed from the parser's buffers, so this is the fast way to read. Any
/// `FnMut(QuadRef)` is a sink; implement the trait to get more, or to stop early. A pair of sinks is a
/// sink, and so is a `Box<dyn Sink>` or a `&mut dyn Sink`.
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

    /// Implement this in place of [`diagnostic`](Self::diagnostic) to end the parse on one. `Break`
    /// does that, with [`Code::Stopped`](crate::Code::Stopped) at the diagnostic's position.
    fn try_diagnostic(&mut self, diagnostic: Error) -> ControlFlow<()> {
        self.diagnostic(diagnostic);
        ControlFlow::Continue(())
    }

    /// Whether the parser is also to warn of what its syntax allows and is probably a mistake, such as a
    /// prefix that is declared again. The answer must always be the same.
    fn wants_lints(&self) -> bool {
        false
    }

    /// The parser has been [reset](crate::Parser::reset), so what follows is another document.
    fn next_document(&mut self) {}
}

impl<F: FnMut(QuadRef<'_>)> Sink for F {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        self(quad);
        ControlFlow::Continue(())
    }
}

/// Each gets everything, the first before the second. Either may end the parse.
impl<A: Sink, B: Sink> Sink for (A, B) {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.0.quad(quad, locator)?;
        self.1.quad(quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.0.prefix(name, iri);
        self.1.prefix(name, iri);
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        let _ = self.try_diagnostic(diagnostic);
    }

    fn try_diagnostic(&mut self, diagnostic: Error) -> ControlFlow<()> {
        self.0.try_diagnostic(diagnostic.clone())?;
        self.1.try_diagnostic(diagnostic)
    }

    fn wants_lints(&self) -> bool {
        self.0.wants_lints() || self.1.wants_lints()
    }

    fn next_document(&mut self) {
        self.0.next_document();
        self.1.next_document();
    }
}

/// Makes a pointer to a sink a sink. It cannot be done for all at once, because a pointer to a
/// closure is a closure.
macro_rules! forward_sink {
    ([$($generics:tt)*] $pointer:ty) => {
        impl<$($generics)*> $crate::Sink for $pointer {
            #[inline]
            fn quad(
                &mut self,
                quad: oxrdf::QuadRef<'_>,
                locator: &mut $crate::Locator<'_>,
            ) -> std::ops::ControlFlow<()> {
                $crate::Sink::quad(&mut **self, quad, locator)
            }

            fn prefix(&mut self, name: &str, iri: &str) {
                $crate::Sink::prefix(&mut **self, name, iri);
            }

            fn diagnostic(&mut self, diagnostic: $crate::Error) {
                $crate::Sink::diagnostic(&mut **self, diagnostic);
            }

            fn try_diagnostic(&mut self, diagnostic: $crate::Error) -> std::ops::ControlFlow<()> {
                $crate::Sink::try_diagnostic(&mut **self, diagnostic)
            }

            fn wants_lints(&self) -> bool {
                $crate::Sink::wants_lints(&**self)
            }

            fn next_document(&mut self) {
                $crate::Sink::next_document(&mut **self);
            }
        }
    };
}
pub(crate) use forward_sink;

forward_sink!([] &mut (dyn Sink + '_));
forward_sink!([] Box<dyn Sink + '_>);
forward_sink!([] Box<dyn Sink + Send + '_>);
forward_sink!([] Box<dyn Sink + Send + Sync + '_>);
forward_sink!([] &mut Queue);
