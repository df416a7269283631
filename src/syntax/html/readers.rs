//! The readers that take a page's elements and text: those of RDFa and of Microdata.

use std::sync::Arc;

use super::Extract;
use super::microdata::Microdata;
use super::rdfa::{Host, Rdfa, Tag};
use crate::common::error::Result;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};

pub(super) struct Readers {
    pub rdfa: Rdfa,
    wants_rdfa: bool,
    microdata: Option<Box<Microdata>>,
}

impl Readers {
    pub fn new(base: Option<Arc<Base>>, blank_nodes: BlankNodes, extract: Extract) -> Self {
        let microdata = || Box::new(Microdata::new(base.clone(), &blank_nodes));
        Self {
            microdata: extract.has(Extract::Microdata).then(microdata),
            wants_rdfa: extract.has(Extract::Rdfa),
            rdfa: Rdfa::new(base, blank_nodes),
        }
    }

    pub fn has_stated(&self) -> bool {
        let microdata = self.microdata.as_ref();
        self.rdfa.has_stated() || microdata.is_some_and(|it| it.triples.has_stated)
    }

    pub fn set_host(&mut self, host: Host) {
        self.rdfa.set_host(host);
        if let Some(microdata) = &mut self.microdata {
            microdata.triples.host = host;
        }
    }

    pub fn rebase(&mut self, base: Option<Arc<Base>>, out: &mut Output<'_>) -> Result {
        if let Some(microdata) = &mut self.microdata {
            microdata.triples.base.clone_from(&base);
        }
        self.rdfa.rebase(base, out)
    }

    pub fn start(&mut self, tag: &dyn Tag, out: &mut Output<'_>) -> Result {
        if self.wants_rdfa {
            self.rdfa.start(tag, out)?;
        }
        let microdata = self.microdata.as_mut();
        microdata.map_or(Ok(()), |it| it.start(tag, out))
    }

    pub fn end(&mut self, out: &mut Output<'_>) -> Result {
        self.rdfa.end(out)?;
        self.microdata.as_mut().map_or(Ok(()), |it| it.end(out))
    }

    pub fn text(&mut self, text: &str, out: &mut Output<'_>) -> Result {
        self.rdfa.text(text, out)?;
        let microdata = self.microdata.as_mut();
        microdata.map_or(Ok(()), |it| it.text(text, out))
    }

    pub fn aside(&mut self, markup: &str, out: &mut Output<'_>) -> Result {
        self.rdfa.aside(markup, out)
    }

    /// States what had to wait for the end of the page. After a pause, call it again.
    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.rdfa.finish(out)?;
        match &mut self.microdata {
            Some(microdata) if !out.is_paused() => microdata.finish(out),
            _ => Ok(()),
        }
    }
}
