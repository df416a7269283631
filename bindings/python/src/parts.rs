//! Record batches on demand, for Spark's tasks, each of which reads its own part.

use std::sync::Mutex;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyCapsule, PyDict};

use crate::arrow::export;
use crate::columns::Columns;
use crate::listener::Listener;
use crate::options::parser_builder;
use crate::parser::{run, unshared};
use crate::reading::{Reading, Source};

const STEPS_FOR_A_BATCH: usize = 16;

#[pyclass(module = "rdfpush._native")]
pub struct Part(Mutex<rdfpush::Parser<Listener<Columns>>>);

#[pymethods]
impl Part {
    /// The first part of a document.
    #[new]
    fn new(options: &Bound<'_, PyDict>, host: Py<PyAny>) -> PyResult<Self> {
        let listener = Listener::new(Columns::default(), host);
        Ok(Self(
            parser_builder(options)?.build_with_sink(listener).into(),
        ))
    }

    fn feed(&mut self, py: Python<'_>, chunk: PyBackedBytes) -> PyResult<()> {
        run(py, unshared(&mut self.0), |parser| parser.feed(&chunk))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        run(py, unshared(&mut self.0), rdfpush::Parser::finish)
    }

    fn checkpoint(&mut self) -> Option<Checkpoint> {
        unshared(&mut self.0).checkpoint().map(Checkpoint)
    }

    /// Takes the statements so far, as an Arrow stream.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &mut self,
        py: Python<'py>,
        requested_schema: Option<Py<PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep to its own schema.
        drop(requested_schema);
        take(py, &mut unshared(&mut self.0).sink_mut().sink)
    }
}

fn take<'py>(py: Python<'py>, columns: &mut Columns) -> PyResult<Bound<'py, PyCapsule>> {
    let mut columns = std::mem::take(columns);
    columns.cut();
    export(py, move |_| columns.pop())
}

/// A whole source. Unlike in an Arrow stream, its faults are raised as they are.
#[pyclass(module = "rdfpush._native")]
pub struct Batches(Mutex<Reading<Columns>>);

#[pymethods]
impl Batches {
    #[new]
    fn new(
        source: Source,
        options: &Bound<'_, PyDict>,
        walk: &Bound<'_, PyDict>,
        host: Py<PyAny>,
    ) -> PyResult<Self> {
        let listener = Listener::new(Columns::default(), host);
        Ok(Self(Reading::new(source, options, walk, listener)?.into()))
    }

    /// Reads on, unless all has been read.
    fn advance(&mut self, py: Python<'_>) -> PyResult<bool> {
        let reading = unshared(&mut self.0);
        let was_over = reading.is_over();
        (0..STEPS_FOR_A_BATCH).try_for_each(|_| reading.advance(py))?;
        Ok(!was_over)
    }

    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &mut self,
        py: Python<'py>,
        requested_schema: Option<Py<PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        take(py, &mut unshared(&mut self.0).listener.sink)
    }
}

#[pyclass(frozen, module = "rdfpush._native")]
pub struct Checkpoint(rdfpush::Checkpoint);

#[pymethods]
impl Checkpoint {
    fn resume(&self, offset: u64, host: Py<PyAny>) -> Part {
        let listener = Listener::new(Columns::default(), host);
        Part(self.0.resume(offset, listener).into())
    }
}
