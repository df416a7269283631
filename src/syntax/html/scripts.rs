//! The JSON-LD scripts of a page. Those in the head wait until its base and its encoding are known.
//!
//! The page may end first, and then it is too late to ask the host for a remote context. So a script
//! that has to wait is rehearsed at once: a second reader reads it for the sake of those requests
//! alone, and all else that it finds is thrown away.

use std::sync::Arc;

use oxrdf::QuadRef;

use crate::common::error::Result;
use crate::common::input_state::InputState;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::syntax::jsonld::{Script, ScriptReader, Settings};

pub(super) struct Scripts {
    reader: ScriptReader,
    rehearser: Option<Box<ScriptReader>>,
    held: Vec<Script>,
    held_size: usize,
}

impl Scripts {
    pub fn new(blank_nodes: &BlankNodes, settings: Arc<Settings>) -> Self {
        Self {
            reader: ScriptReader::new(blank_nodes, settings),
            rehearser: None,
            held: Vec::new(),
            held_size: 0,
        }
    }

    pub fn has_stated(&self) -> bool {
        self.reader.has_stated
    }

    pub fn held_size(&self) -> usize {
        self.held_size
    }

    pub fn awaited(&self) -> Option<&str> {
        let rehearser = self.rehearser.as_deref();
        self.reader.awaited().or_else(|| rehearser?.awaited())
    }

    pub fn read(&mut self, script: Script, out: &mut Output<'_>) -> Result {
        self.reader.read(script, out)
    }

    pub fn hold(&mut self, script: Script, out: &Output<'_>) {
        self.rehearse(script.clone(), out);
        self.held_size += size_of::<Script>() + script.text.len();
        self.held.push(script);
    }

    /// Reads the scripts that were held.
    pub fn release(&mut self, base: Option<&Arc<Base>>, out: &mut Output<'_>) -> Result {
        self.held_size = 0;
        for mut script in std::mem::take(&mut self.held) {
            script.base = base.cloned();
            self.reader.read(script, out)?;
        }
        Ok(())
    }

    pub fn rehearse(&mut self, script: Script, out: &Output<'_>) {
        let rehearser = self
            .rehearser
            .get_or_insert_with(|| self.reader.twin().into());
        without_output(out, |out| rehearser.read(script, out));
    }

    pub fn resume(
        &mut self,
        document: Result<(&str, &[u8]), &str>,
        out: &mut Output<'_>,
    ) -> Result {
        if self.reader.awaited().is_some() {
            return self.reader.resume(document, out);
        }
        if let Some(rehearser) = &mut self.rehearser {
            self.reader
                .learn(rehearser.awaited().unwrap_or_default(), document);
            without_output(out, |out| rehearser.resume(document, out));
        }
        Ok(())
    }

    /// Fails if a context is still needed.
    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        self.waiting_reader().finish(out)
    }

    /// Fails if `size` bytes of the page are too many to wait for a context.
    pub fn check_pause(&mut self, size: usize, out: &mut Output<'_>) -> Result {
        self.waiting_reader().check_pause(size, out)
    }

    fn waiting_reader(&mut self) -> &mut ScriptReader {
        match &mut self.rehearser {
            Some(rehearser) if self.reader.awaited().is_none() => rehearser,
            _ => &mut self.reader,
        }
    }
}

fn without_output(out: &Output<'_>, work: impl FnOnce(&mut Output<'_>) -> Result) {
    let (mut sink, mut input) = (|_: QuadRef<'_>| (), InputState::new(None));
    // A fault comes again when the script is read in earnest.
    let _ = work(&mut Output::new(&mut sink, out.options, &mut input));
}
