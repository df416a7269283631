//! The library's errors as the package's exceptions.

use std::error::Error as _;
use std::io;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use rdfpush::{Error, Severity};
use rdfpush_terms::Refusal;

use crate::remedy::{Wording, beside_a_source, in_python, in_spark};

fn make<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("rdfpush._errors")?.getattr(name)
}

/// The message and the hint, in the names of Spark's options.
fn for_spark(error: &Error) -> String {
    let worded = in_spark(error);
    match worded.hint() {
        Some(hint) => format!("{} ({hint})", worded.message()),
        None => worded.message().into(),
    }
}

/// A `ParseError`, whatever the severity.
pub fn fault<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let severity = match error.severity() {
        Severity::Warning => "warning",
        Severity::Skipped => "skipped",
        _ => "fatal",
    };
    let at = error.position();
    let position = error
        .has_position()
        .then(|| (at.line(), at.column(), at.byte()));
    let (code, name) = (error.code().name(), error.input_name());
    let worded = beside_a_source(error);
    let fields = (
        code,
        worded.message(),
        worded.hint(),
        for_spark(error),
        severity,
        name,
        position,
    );
    make(py, "parse_error")?.call1(fields)
}

fn os_error(error: &Error) -> Option<PyErr> {
    let cause = error.source()?.downcast_ref::<io::Error>()?;
    let name = error.input_name().map(str::to_owned);
    let fields = (cause.raw_os_error()?, error.message().to_owned(), name);
    Some(PyOSError::new_err(fields))
}

/// A `ParseError`, or an `OSError` if the system failed.
pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    os_error(error)
        .unwrap_or_else(|| fault(py, error).map_or_else(|failed| failed, PyErr::from_value))
}

/// Issues a `ParseWarning`.
pub fn warn(py: Python<'_>, warning: &Error) -> PyResult<()> {
    make(py, "warn")?.call1((fault(py, warning)?,))?;
    Ok(())
}

/// For an option that the library does not accept.
pub fn bad_value(error: Error) -> PyErr {
    PyValueError::new_err(error.message().to_owned())
}

/// A `WriteError`, or an `OSError` if the system failed. `index` counts the statements before this one.
pub fn refusal(py: Python<'_>, refusal: Refusal, index: Option<u64>) -> PyErr {
    worded_refusal(py, refusal, index, in_python)
}

/// The same, with the hint as `word` puts it.
pub fn worded_refusal(
    py: Python<'_>,
    refusal: Refusal,
    index: Option<u64>,
    word: Wording,
) -> PyErr {
    if let Some(failure) = refusal.error.as_ref().and_then(os_error) {
        return failure;
    }
    let worded = refusal.error.as_ref().map(word);
    let hint = worded.as_ref().and_then(Error::hint);
    let spark = refusal
        .error
        .as_ref()
        .map_or_else(|| refusal.message.clone(), for_spark);
    let fields = (refusal.code.name(), refusal.message, hint, spark, index);
    make(py, "write_error")
        .and_then(|make| make.call1(fields))
        .map_or_else(|failed| failed, PyErr::from_value)
}
