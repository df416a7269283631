//! The two ways to get `Quad`s: pull them from a source, or push chunks.

use std::mem;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use rdfpush::files::Host;

use crate::batch::Batch;
use crate::errors::exception;
use crate::listener::Listener;
use crate::objects::Objects;
use crate::options::parser_builder;
use crate::reading::{Reading, Source};
use crate::terms::Quad;

const CACHED_IRIS: usize = 4096;
/// The work between two turns of an event loop.
const BUDGET: usize = 256 << 10;

/// A class must be `Sync`. The mutex is never locked, since PyO3 checks that `&mut self` is unique.
pub fn unshared<T>(mutex: &mut Mutex<T>) -> &mut T {
    mutex.get_mut().unwrap_or_else(PoisonError::into_inner)
}

/// Iterates over lists of quads.
#[pyclass(module = "rdfpush._native")]
pub struct Reader {
    reading: Mutex<Reading<Batch>>,
    objects: Objects,
    /// It is raised after the statements before it.
    failure: Option<PyErr>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        source: Source,
        options: &Bound<'_, PyDict>,
        walk: &Bound<'_, PyDict>,
        host: Py<PyAny>,
        positions: bool,
    ) -> PyResult<Self> {
        let listener = Listener::new(Batch::new(positions), host);
        Ok(Self {
            reading: Reading::new(source, options, walk, listener)?.into(),
            objects: Objects::new(options.py(), CACHED_IRIS)?,
            failure: None,
        })
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Vec<Py<Quad>>>> {
        let reading = unshared(&mut self.reading);
        if reading.is_over() {
            return match self.failure.take() {
                Some(failure) => Err(failure),
                None => Ok(None),
            };
        }
        self.failure = reading.advance(py).err();
        self.objects.quads(py, &mut reading.listener.sink).map(Some)
    }
}

/// Makes a call without the GIL, and then supplies the contexts that it asks for.
pub fn run<S: Host + Send>(
    py: Python<'_>,
    parser: &mut rdfpush::Parser<Listener<S>>,
    call: impl FnOnce(&mut rdfpush::Parser<Listener<S>>) -> Result<(), rdfpush::Error> + Send,
) -> PyResult<()> {
    let result = py.detach(|| {
        let mut result = call(parser);
        while let Some(url) = parser.needed_context().map(str::to_owned) {
            result = match parser.sink_mut().load_context(&url) {
                Ok((url, document)) => parser.supply_context_from(&url, &document),
                Err(reason) => parser.refuse_context(&reason),
            };
        }
        result
    });
    parser.sink_mut().deliver(py)?;
    result.map_err(|error| exception(py, &error))
}

#[pyclass(module = "rdfpush._native")]
pub struct Parser(Mutex<rdfpush::Parser<Listener<Batch>>>);

#[pymethods]
impl Parser {
    #[new]
    fn new(options: &Bound<'_, PyDict>, host: Py<PyAny>, positions: bool) -> PyResult<Self> {
        let listener = Listener::new(Batch::new(positions), host);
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

    /// Parses some of `chunk` from `start`. If work is left, it gives the start for the next call.
    fn feed_some(
        &mut self,
        py: Python<'_>,
        chunk: PyBackedBytes,
        start: usize,
    ) -> PyResult<Option<usize>> {
        let mut next = None;
        run(py, unshared(&mut self.0), |parser| {
            let progress = parser.feed_some(chunk.get(start..).unwrap_or_default(), BUDGET)?;
            // The answer to a context keeps to the budget too, so it may leave work.
            if progress.has_more() || parser.needed_context().is_some() {
                next = Some(start + progress.taken());
            }
            Ok(())
        })?;
        Ok(next)
    }

    /// Does some of the work at the end of the document, and tells whether any is left.
    fn finish_some(&mut self, py: Python<'_>) -> PyResult<bool> {
        let mut has_more = false;
        run(py, unshared(&mut self.0), |parser| {
            has_more = parser.finish_some(BUDGET)?.has_more();
            Ok(())
        })?;
        Ok(has_more)
    }

    /// Keeps no buffer and no cache, so that a waiting parser stays small.
    fn quads(&mut self, py: Python<'_>) -> PyResult<Vec<Py<Quad>>> {
        let sink = &mut unshared(&mut self.0).sink_mut().sink;
        let empty = Batch::new(sink.positions.is_some());
        let mut batch = mem::replace(sink, empty);
        Objects::new(py, batch.cells.len().min(CACHED_IRIS))?.quads(py, &mut batch)
    }
}
