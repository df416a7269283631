//! The lints over a source.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdfpush::files::{Host, Shortcut};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Linter, Locator, Sink};

use crate::listener::Listener;
use crate::reading::{Listening, Reading, Source};

struct Discard;

impl Sink for Discard {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Host for Discard {
    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Some(Shortcut::count())
    }
}

impl Listening<Discard> for Linter<Listener<Discard>> {
    fn listener(&mut self) -> &mut Listener<Discard> {
        self.sink_mut()
    }
}

/// Reports every diagnostic to `host`. Only a failure to read is raised.
#[pyfunction]
pub fn check(
    source: Source,
    options: &Bound<'_, PyDict>,
    walk: &Bound<'_, PyDict>,
    host: Py<PyAny>,
) -> PyResult<()> {
    let linter = Linter::new(Listener::new(Discard, host));
    let mut reading = Reading::new(source, options, walk, linter)?;
    while !reading.is_over() {
        reading.advance_past(options.py(), |fault| {
            !matches!(fault.code(), Code::Io | Code::Stopped)
        })?;
    }
    Ok(())
}

/// The name of every code.
#[pyfunction]
pub fn codes() -> Vec<&'static str> {
    Code::ALL.iter().map(|code| code.name()).collect()
}
