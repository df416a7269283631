//! What [`Files`](super::Files) asks of the program that it works for.

use std::ops::ControlFlow;

use oxrdf::QuadRef;

use crate::{Error, Locator, Sink};

/// A [`Sink`] that can do a little more. No method is needed, so `impl Host for MySink {}` will do.
/// Any `FnMut(QuadRef)` is one, and so is a [`Writer`](crate::Writer).
pub trait Host: Sink {
    /// A document starts. `name` is its [`input_name`](Error::input_name) in diagnostics.
    fn document(&mut self, name: &str) {
        let _ = name;
    }

    /// These bytes of the document are about to be parsed.
    fn chunk(&mut self, bytes: &[u8]) {
        let _ = bytes;
    }

    /// More input may take a while to come, so this is the time to flush. `Break` ends the
    /// reading with [`Code::Stopped`](crate::Code::Stopped).
    fn idle(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Gives the JSON-LD context at `url`: the URL at which it was found in the end, and the
    /// document. An `Err` is the reason that it cannot be had.
    #[cfg(feature = "jsonld")]
    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        let _ = url;
        Err("the host loads no contexts".into())
    }
}

impl<F: FnMut(QuadRef<'_>)> Host for F {}

impl<W: std::io::Write> Host for crate::Writer<W> {
    fn idle(&mut self) -> ControlFlow<()> {
        // The writer keeps its error for `finish`.
        self.flush()
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

#[cfg(feature = "query")]
impl<F: FnMut(crate::query::Answer) -> ControlFlow<()>> Host for crate::query::QuerySink<F> {}

/// Puts a document's name on its diagnostics.
pub(super) struct Naming<'h, H> {
    pub host: &'h mut H,
    pub name: &'h str,
}

impl<H: Host> Sink for Naming<'_, H> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.host.quad(quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.host.prefix(name, iri);
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        let position = diagnostic.position();
        (self.host).diagnostic(diagnostic.in_input(self.name, Some(position)));
    }
}
