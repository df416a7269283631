//! Local copies of JSON-LD contexts.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rdfpush::files::ContextMap;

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
