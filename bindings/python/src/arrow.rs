//! Record batches in and out, through the Arrow PyCapsule interface.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{io, mem};

use arrow_array::ffi::FFI_ArrowSchema;
use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::ArrowError;
use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};

use crate::columns::{Columns, SCHEMA};
use crate::listener::Listener;
use crate::reading::{Reading, Source};

const STREAM: &CStr = c"arrow_array_stream";

pub fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Only text crosses the interface, as a C string.
fn failure(message: &str) -> ArrowError {
    let message = message.replace('\0', "\\0");
    ArrowError::IoError(message, io::ErrorKind::Other.into())
}

/// Runs `work` for C code, which may be on any thread, with or without the GIL.
///
/// `Python::attach` alone is not enough. If we have called the Python code that led here, PyO3
/// believes that this thread still holds the GIL, although that code may have released it.
#[expect(unsafe_code)]
fn called_from_c<T>(work: impl FnOnce(Python<'_>) -> T) -> Result<T, ArrowError> {
    // SAFETY: this may be called at any time.
    if unsafe { ffi::Py_IsInitialized() } == 0 {
        return Err(failure("Python is shutting down"));
    }
    // SAFETY: Python runs, and the call may be nested.
    let state = unsafe { ffi::PyGILState_Ensure() };
    // A panic that reached C would end the process.
    let result = catch_unwind(AssertUnwindSafe(|| Python::attach(work)));
    // SAFETY: this undoes the call above, on the same thread.
    unsafe { ffi::PyGILState_Release(state) };
    result.map_err(|_| failure("rdfpush has met a fault of its own"))
}

/// The function may own Python objects, so it needs the GIL to be dropped too.
struct Batches<F>(Option<F>);

impl<F: FnMut(Python<'_>) -> Option<Result<RecordBatch, ArrowError>>> Iterator for Batches<F> {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        called_from_c(self.0.as_mut()?).unwrap_or_else(|error| Some(Err(error)))
    }
}

impl<F> Drop for Batches<F> {
    fn drop(&mut self) {
        let _ = called_from_c(|_| drop(self.0.take()));
        mem::forget(self.0.take());
    }
}

/// A capsule whose consumer calls `next` for each batch. That should release the GIL to parse.
pub fn export<'py>(
    py: Python<'py>,
    next: impl FnMut(Python<'_>) -> Option<Result<RecordBatch, ArrowError>> + Send + 'static,
) -> PyResult<Bound<'py, PyCapsule>> {
    let reader = RecordBatchIterator::new(Batches(Some(next)), SCHEMA.clone());
    PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), STREAM)
}

#[pyfunction]
pub fn export_schema(py: Python<'_>) -> PyResult<Bound<'_, PyCapsule>> {
    let schema = FFI_ArrowSchema::try_from(&**SCHEMA).map_err(arrow_error)?;
    PyCapsule::new_with_value(py, schema, c"arrow_schema")
}

#[pyfunction]
pub fn export_stream<'py>(
    source: Source,
    options: &Bound<'py, PyDict>,
    walk: &Bound<'py, PyDict>,
    host: Py<PyAny>,
) -> PyResult<Bound<'py, PyCapsule>> {
    let mut reading = Reading::new(
        source,
        options,
        walk,
        Listener::new(Columns::default(), host),
    )?;
    let mut fault = None;
    export(options.py(), move |py| {
        loop {
            if let Some(batch) = reading.listener.sink.pop() {
                return Some(batch);
            }
            if reading.is_over() || fault.is_some() {
                return fault.as_deref().map(|text| Err(failure(text)));
            }
            fault = reading.advance(py).err().map(|error| error.to_string());
            if reading.is_over() {
                reading.listener.sink.cut();
            }
        }
    })
}

/// Takes the stream out of what `__arrow_c_stream__` gave.
#[expect(unsafe_code)]
pub fn import(capsule: &Bound<'_, PyCapsule>) -> PyResult<RecordBatchStreamReader> {
    let stream = capsule.pointer_checked(Some(STREAM))?;
    // SAFETY: a capsule of this name holds an ArrowArrayStream, which its consumer is to move out.
    unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr().cast()) }.map_err(arrow_error)
}
