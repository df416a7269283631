//! Local copies of JSON-LD contexts, and the context of a writer.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rdfpush::WriterBuilder;
use rdfpush::files::ContextMap;

use crate::errors::bad_value;

/// The file for `url`, given pairs of a URL and a path.
#[pyfunction]
pub fn locate_context(copies: Vec<(String, PathBuf)>, url: &str) -> PyResult<Option<PathBuf>> {
    let mut map = ContextMap::default();
    for (url, path) in copies {
        map.insert(&url, path);
    }
    map.locate(url)
        .map_err(|error| PyValueError::new_err(error.to_string()))
}

/// `option` is the JSON of a context, and a function that loads a URL or says why it cannot.
pub fn with_context(builder: WriterBuilder, option: &Bound<'_, PyAny>) -> PyResult<WriterBuilder> {
    let (json, load): (String, Bound<'_, PyAny>) = option.extract()?;
    let mut raised = None;
    let builder = builder.to_context(json.as_bytes(), |url| match load.call1((url,)) {
        Ok(answer) => answer.extract().map_err(|_| answer.to_string()),
        Err(exception) => Err(raised.insert(exception).to_string()),
    });
    match raised {
        Some(exception) => Err(exception),
        None => builder.map_err(bad_value),
    }
}
