//! What [`Files`](super::Files) asks of the program that it works for.

use std::fmt;
use std::io::Write;
use std::ops::ControlFlow;

use oxrdf::QuadRef;

#[cfg(feature = "query")]
use crate::query::{Answer, Forks, QuerySink};
use crate::write::Drafts;
use crate::{Error, Locator, Sink, Writer};

/// A [`Sink`] that can do a little more. No method is needed, so `impl Host for MySink {}` will do.
/// Any `FnMut(QuadRef)` is one, and so is a [`Writer`], a `Box<dyn Sink>` or a pair of hosts.
pub trait Host: Sink {
    /// A document starts. `name` is its [`input_name`](Error::input_name) in diagnostics.
    fn document(&mut self, name: &str) {
        let _ = name;
    }

    /// The document has been read to its end, with no fatal fault.
    fn end_document(&mut self) {}

    /// A document is [left out](super::FilesBuilder::skip_bad_documents) for this fault.
    #[cfg(feature = "graph")]
    fn bad_document(&mut self, fault: Error) {
        let _ = self.try_diagnostic(fault);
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

    /// What it does with statements, if that can be done for it on other threads. It then gets
    /// only some statements and prefixes, and the number of the others through
    /// [`bypassed`](Self::bypassed). The answer must always be the same.
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        None
    }

    /// This many statements have taken the [`shortcut`](Self::shortcut).
    fn bypassed(&mut self, statements: u64) {
        let _ = statements;
    }

    /// Gives the JSON-LD context at `url`: the URL at which it was found in the end, and the
    /// document. An `Err` is the reason that it cannot be had.
    #[cfg(feature = "jsonld")]
    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        let _ = url;
        Err("the host loads no contexts".into())
    }
}

/// What a [`Host`] does with each statement.
pub struct Shortcut<'h>(pub(super) Way<'h>);

pub(super) enum Way<'h> {
    Count,
    #[cfg(feature = "lint")]
    Lint,
    Write(&'h mut dyn Drafts),
    #[cfg(feature = "query")]
    Query(&'h mut dyn Forks),
}

impl<'h> Shortcut<'h> {
    /// At most it counts them.
    pub fn count() -> Self {
        Self(Way::Count)
    }

    /// It hands them and the prefixes to `writer`. A statement that is refused still comes to the host.
    pub fn write<W: Write>(writer: &'h mut Writer<W>) -> Self {
        Self(Way::Write(writer))
    }
}

impl fmt::Debug for Shortcut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shortcut").finish_non_exhaustive()
    }
}

impl<F: FnMut(QuadRef<'_>)> Host for F {}

impl<W: Write> Host for Writer<W> {
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Some(Shortcut::write(self))
    }

    fn end_document(&mut self) {
        Sink::next_document(self);
    }

    fn idle(&mut self) -> ControlFlow<()> {
        // The writer keeps its error for `finish`.
        self.flush()
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

impl<W: Write> Host for &mut Writer<W> {
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Host::shortcut(&mut **self)
    }

    fn end_document(&mut self) {
        Host::end_document(&mut **self);
    }

    fn idle(&mut self) -> ControlFlow<()> {
        Host::idle(&mut **self)
    }
}

impl Host for Box<dyn Sink + '_> {}

/// A pair has no shortcut. The second is asked for a context that the first does not give.
impl<A: Host, B: Host> Host for (A, B) {
    fn document(&mut self, name: &str) {
        self.0.document(name);
        self.1.document(name);
    }

    fn end_document(&mut self) {
        self.0.end_document();
        self.1.end_document();
    }

    fn chunk(&mut self, bytes: &[u8]) {
        self.0.chunk(bytes);
        self.1.chunk(bytes);
    }

    fn idle(&mut self) -> ControlFlow<()> {
        self.0.idle()?;
        self.1.idle()
    }

    #[cfg(feature = "jsonld")]
    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        let first = self.0.load_context(url);
        first.or_else(|_| self.1.load_context(url))
    }
}

#[cfg(feature = "query")]
impl<F: FnMut(Answer) -> ControlFlow<()>> Host for QuerySink<F> {
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        self.can_fork().then_some(Shortcut(Way::Query(self)))
    }
}

/// If its sink only counts statements, other threads do the checking.
#[cfg(feature = "lint")]
impl<H: Host> Host for crate::Linter<H> {
    fn document(&mut self, name: &str) {
        self.document = Default::default();
        self.document.name = Some(name.into());
        self.sink_mut().document(name);
    }

    fn end_document(&mut self) {
        self.finish();
        self.sink_mut().end_document();
    }

    #[cfg(feature = "graph")]
    fn bad_document(&mut self, fault: Error) {
        self.sink_mut().bad_document(fault);
    }

    fn chunk(&mut self, bytes: &[u8]) {
        self.sink_mut().chunk(bytes);
    }

    fn idle(&mut self) -> ControlFlow<()> {
        self.sink_mut().idle()
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        let only_counts = matches!(self.sink_mut().shortcut(), Some(Shortcut(Way::Count)));
        only_counts.then_some(Shortcut(Way::Lint))
    }

    fn bypassed(&mut self, statements: u64) {
        self.document.has_statement = true;
        self.sink_mut().bypassed(statements);
    }

    #[cfg(feature = "jsonld")]
    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        self.sink_mut().load_context(url)
    }
}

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

    fn wants_lints(&self) -> bool {
        self.host.wants_lints()
    }

    fn try_diagnostic(&mut self, diagnostic: Error) -> ControlFlow<()> {
        self.host.try_diagnostic(diagnostic.named(self.name))
    }
}

/// Gives the host a diagnostic that comes from no parser of its own thread.
pub(super) fn report(diagnostic: Error, host: &mut impl Host) -> Result<(), Error> {
    if host.try_diagnostic(diagnostic.clone()).is_continue() {
        return Ok(());
    }
    let name = diagnostic.input_name().unwrap_or_default();
    Err(Error::stopped(diagnostic.position(), None).named(name))
}
