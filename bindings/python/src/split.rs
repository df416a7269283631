//! Where the parts of a file start and end, for Spark.

use std::io::{self, BufReader};
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use rdfpush::files::split::{self, ReadAt};

use crate::errors::{bad_value, exception};
use crate::options::parser_builder;
use crate::parser::unshared;

/// `read_at` takes a length and an offset, as in pyarrow.
fn file(read_at: Py<PyAny>) -> ReadAt {
    Arc::new(move |offset, output| {
        let bytes = Python::attach(|py| {
            let bytes = read_at.call1(py, (output.len(), offset))?;
            PyResult::Ok(bytes.extract::<PyBackedBytes>(py)?)
        })?;
        io::Read::read(&mut &*bytes, output)
    })
}

type Range = (u64, u64);

/// Each cut as its offset and its preamble.
#[pyfunction]
pub fn prove_cuts(
    py: Python<'_>,
    read_at: Py<PyAny>,
    options: &Bound<'_, PyDict>,
    size: u64,
) -> PyResult<Vec<(u64, Vec<Range>)>> {
    let parser = parser_builder(options)?;
    let input = BufReader::with_capacity(4 << 20, split::Cursor(file(read_at), 0));
    let cuts = py.detach(|| split::prove_cuts(parser, input, size))?;
    let plain = |cut: split::Cut| {
        let preamble = cut.preamble.iter().map(|range| (range.start, range.end));
        (cut.offset, preamble.collect())
    };
    Ok(cuts.into_iter().map(plain).collect())
}

#[pyfunction]
pub fn is_text(head: &[u8]) -> bool {
    split::is_text(head)
}

#[pyfunction]
pub fn are_wanted(paths: Vec<String>, globs: Vec<String>, any_name: bool) -> PyResult<Vec<bool>> {
    split::are_wanted(&paths, &globs, any_name).map_err(bad_value)
}

#[pyclass(module = "rdfpush._native")]
pub struct Lines {
    lines: Mutex<split::Lines>,
    #[pyo3(get)]
    offset: u64,
    #[pyo3(get)]
    block: Option<(u64, u64)>,
}

#[pymethods]
impl Lines {
    #[new]
    fn new(py: Python<'_>, read_at: Py<PyAny>, start: u64, end: u64) -> PyResult<Self> {
        let lines = py.detach(|| split::Lines::new(&file(read_at), start..end));
        let lines = lines.map_err(|error| exception(py, &error))?;
        Ok(Self {
            offset: lines.offset,
            block: lines.block,
            lines: lines.into(),
        })
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Vec<u8>>> {
        let lines = unshared(&mut self.lines);
        py.detach(|| lines.read())
            .map_err(|error| exception(py, &error))
    }
}
