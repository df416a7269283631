//! Everything but statements goes to a Python object: the `Host` of the module `_host`.

use std::mem;
use std::ops::ControlFlow;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdfpush::files::{Host, Shortcut};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Error, Locator, Sink};

use crate::errors::fault;

/// Holds prefixes and diagnostics back until the GIL is taken anyway.
pub struct Listener<S> {
    pub sink: S,
    pub host: Py<PyAny>,
    /// What Python raised during a call that could not pass it on.
    pub raised: Option<PyErr>,
    prefixes: Vec<(String, String)>,
    /// Each with the host's method for it.
    diagnostics: Vec<(&'static str, Error)>,
}

impl<S> Listener<S> {
    pub fn new(sink: S, host: Py<PyAny>) -> Self {
        Self {
            sink,
            host,
            raised: None,
            prefixes: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    /// Passes on what has been held back.
    pub fn deliver(&mut self, py: Python<'_>) -> PyResult<()> {
        let host = self.host.bind(py);
        if !self.prefixes.is_empty() {
            host.call_method1("declare", (mem::take(&mut self.prefixes),))?;
        }
        if let Some(raised) = self.raised.take() {
            return Err(raised);
        }
        for (method, diagnostic) in mem::take(&mut self.diagnostics) {
            host.call_method1(method, (fault(py, &diagnostic)?,))?;
        }
        Ok(())
    }
}

impl<S: Sink> Sink for Listener<S> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.sink.quad(quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.sink.prefix(name, iri);
        self.prefixes.push((name.into(), iri.into()));
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        self.diagnostics.push(("report", diagnostic));
    }
}

impl<S: Host> Host for Listener<S> {
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        self.sink.shortcut()
    }

    fn end_document(&mut self) {
        self.sink.end_document();
    }

    fn bad_document(&mut self, fault: Error) {
        self.diagnostics.push(("report_bad_document", fault));
    }

    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        let loaded = Python::attach(|py| -> PyResult<_> {
            let answer = self.host.bind(py).call_method1("load_context", (url,))?;
            if let Ok(reason) = answer.extract::<String>() {
                return Ok(Err(reason));
            }
            let (url, document): (String, PyBackedBytes) = answer.extract()?;
            Ok(Ok((url, document.to_vec())))
        });
        loaded.unwrap_or_else(|raised| {
            self.raised = Some(raised);
            Err("an exception was raised".into())
        })
    }
}
