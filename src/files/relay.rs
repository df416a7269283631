//! What stands between the parsers and the host: it counts diagnostics, and holds documents until they are sound.

use std::ops::ControlFlow;

use oxrdf::QuadRef;

#[cfg(feature = "graph")]
use super::harvest::Harvest;
use super::host::{Host, Shortcut};
use super::profiles::Profiles;
use crate::{Error, Locator, Severity, Sink};

/// What is kept from step to step.
#[derive(Default)]
pub(super) struct State {
    pub skipped: u64,
    pub warnings: u64,
    pub profiles: Option<Profiles>,
    /// `None` unless bad documents are skipped.
    #[cfg(feature = "graph")]
    pub harvest: Option<Box<Harvest>>,
    /// The documents at hand are known to be sound, since a worker has read them whole.
    pub is_vouched_for: bool,
}

pub(super) struct Relay<'h, H> {
    pub host: &'h mut H,
    pub state: &'h mut State,
}

impl<H: Host> Relay<'_, H> {
    pub fn holds_documents(&self) -> bool {
        #[cfg(feature = "graph")]
        return self.state.harvest.is_some();
        #[cfg(not(feature = "graph"))]
        false
    }

    /// Does `work` with the harvest, if there is one. Meanwhile all goes straight to the host.
    #[cfg(feature = "graph")]
    pub fn with_harvest<T>(
        &mut self,
        work: impl FnOnce(&mut Harvest, &mut Self) -> T,
    ) -> Option<T> {
        let mut harvest = self.state.harvest.take()?;
        let outcome = work(&mut harvest, self);
        self.state.harvest = Some(harvest);
        Some(outcome)
    }

    #[cfg(feature = "graph")]
    #[inline]
    fn holder(&mut self) -> Option<&mut Harvest> {
        self.state
            .harvest
            .as_deref_mut()
            .filter(|_| !self.state.is_vouched_for)
    }
}

impl<H: Host> Sink for Relay<'_, H> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        #[cfg(feature = "graph")]
        if let Some(harvest) = self.holder() {
            return harvest.hold(quad, locator.position());
        }
        self.host.quad(quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        #[cfg(feature = "graph")]
        if let Some(harvest) = self.holder() {
            return harvest.hold_prefix(name, iri);
        }
        self.host.prefix(name, iri);
    }

    fn wants_lints(&self) -> bool {
        self.host.wants_lints()
    }

    fn try_diagnostic(&mut self, diagnostic: Error) -> ControlFlow<()> {
        match diagnostic.severity() {
            Severity::Warning => self.state.warnings += 1,
            _ => self.state.skipped += 1,
        }
        self.host.try_diagnostic(diagnostic)
    }
}

impl<H: Host> Host for Relay<'_, H> {
    fn document(&mut self, name: &str) {
        #[cfg(feature = "graph")]
        self.with_harvest(|harvest, relay| harvest.start(name, relay));
        if let Some(profiles) = &mut self.state.profiles {
            profiles.start(name);
        }
        self.host.document(name);
    }

    fn end_document(&mut self) {
        if let Some(warning) = self.state.profiles.as_mut().and_then(Profiles::end) {
            let _ = self.try_diagnostic(warning);
        }
        #[cfg(feature = "graph")]
        if self
            .with_harvest(|harvest, relay| harvest.end(relay))
            .is_some()
        {
            return;
        }
        self.host.end_document();
    }

    #[cfg(feature = "graph")]
    fn bad_document(&mut self, fault: Error) {
        self.state.skipped += 1;
        self.host.bad_document(fault);
    }

    fn chunk(&mut self, bytes: &[u8]) {
        if let Some(profiles) = &mut self.state.profiles {
            profiles.sample(bytes);
        }
        self.host.chunk(bytes);
    }

    fn idle(&mut self) -> ControlFlow<()> {
        self.host.idle()
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        self.host.shortcut()
    }

    fn bypassed(&mut self, statements: u64) {
        self.host.bypassed(statements);
    }

    #[cfg(feature = "jsonld")]
    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        self.host.load_context(url)
    }
}
