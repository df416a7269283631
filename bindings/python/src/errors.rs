//! The library's errors as the package's exceptions.

use std::error::Error as _;
use std::io;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use rdfpush::{Error, Severity};
use rdfpush_terms::Refusal;

use crate::remedy::{in_python, in_spark};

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
    let worded = in_python(error);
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

/// A `ParseError`, or an `OSError` if the system failed.
pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let cause = error.source().and_then(|e| e.downcast_ref::<io::Error>());
    match cause.and_then(io::Error::raw_os_error) {
        Some(number) => {
            let name = error.input_name().map(str::to_owned);
            PyOSError::new_err((number, error.message().to_owned(), name))
        }
        None => fault(py, error).map_or_else(|failed| failed, PyErr::from_value),
    }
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

/// A `WriteError`. `index` counts the statements before this one.
pub fn refusal(py: Python<'_>, refusal: Refusal, index: Option<u64>) -> PyErr {
    let worded = refusal.error.as_ref().map(in_python);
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
