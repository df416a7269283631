//! Writes quads and record batches to a Python function.

use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyDict};
use rdfpush::files::{Compression, Compressor};
use rdfpush::{Code, Severity, Writer, WriterBuilder};
use rdfpush_terms::{Refusal, Statement, Term};

use crate::arrow::{arrow_error, import};
use crate::errors::{refusal, warn, worded_refusal};
use crate::options::writer_builder;
use crate::remedy::{Wording, in_python};
use crate::rows;
use crate::terms::{BlankNode, Literal, NamedNode, Quad, Triple};

struct Output<'a> {
    write: &'a Py<PyAny>,
    raised: Option<PyErr>,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written =
            Python::attach(|py| self.write.call1(py, (PyBytes::new(py, bytes),)).map(drop));
        written.map(|()| bytes.len()).map_err(|error| {
            self.raised = Some(error);
            io::Error::other("an exception was raised")
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `None` for the default graph.
fn flat<'a>(py: Python<'a>, term: &'a Py<PyAny>) -> PyResult<Option<Term<'a>>> {
    let term = term.bind(py);
    Ok(if let Ok(iri) = term.cast::<NamedNode>() {
        Some(Term::Iri(iri.get().value.to_str(py)?))
    } else if let Ok(node) = term.cast::<BlankNode>() {
        Some(Term::blank_node(node.get().value.to_str(py)?))
    } else if let Ok(literal) = term.cast::<Literal>() {
        let literal = literal.get();
        let language = &literal.language;
        let language = match language {
            Some(tag) => tag.to_str(py)?,
            None => "",
        };
        let datatype = literal.datatype.get().value.to_str(py)?;
        Some(Term::literal(
            literal.value.to_str(py)?,
            Some(datatype),
            language,
            literal.direction,
        ))
    } else {
        None
    })
}

fn write_quad(
    py: Python<'_>,
    quad: &Quad,
    writer: &mut Writer<impl Write>,
) -> PyResult<Result<(), Refusal>> {
    let term = |term| PyResult::Ok(flat(py, term)?.unwrap_or(Term::Other("no term")));
    let head = [term(&quad.subject)?, term(&quad.predicate)?];
    let mut statement = Statement::new(flat(py, &quad.graph_name)?, head);
    let mut object = &quad.object;
    while let Ok(triple) = object.bind(py).cast::<Triple>() {
        let triple = triple.get();
        if let Err(refused) = statement.nest([term(&triple.subject)?, term(&triple.predicate)?]) {
            return Ok(Err(refused));
        }
        object = &triple.object;
    }
    Ok(statement.write(&term(object)?, writer))
}

/// A triple, or any three or four terms.
fn to_quad(item: &Bound<'_, PyAny>) -> PyResult<Quad> {
    let terms = item.try_iter()?.take(5).collect::<PyResult<Vec<_>>>()?;
    match &terms[..] {
        [s, p, o, graph @ ..] if graph.len() < 2 => {
            let graph = graph.first().filter(|name| !name.is_none());
            Quad::new(s.clone(), p.clone(), o.clone(), graph.cloned())
        }
        _ => Err(PyTypeError::new_err(format!(
            "{item:?} is not three or four terms"
        ))),
    }
}

/// What becomes of the statements that a writer refuses.
pub struct Refusals {
    /// Takes those that only cannot be expressed. Any other is an error.
    pub skip: Option<Py<PyAny>>,
    pub word: Wording,
}

impl Refusals {
    fn take(&self, py: Python<'_>, refused: Refusal, index: Option<u64>) -> PyResult<()> {
        let code = refused.code;
        let error = worded_refusal(py, refused, index, self.word);
        match (code, &self.skip) {
            (Code::Inexpressible, Some(skip)) => skip.call1(py, (error,)).map(drop),
            _ => Err(error),
        }
    }
}

/// `items` are as for [`serialize`].
pub fn write_items(
    items: &Bound<'_, PyAny>,
    writer: &mut Writer<impl Write + Send>,
    refusals: &Refusals,
) -> PyResult<()> {
    let py = items.py();
    let mut count = 0;
    for item in items.try_iter()? {
        let item = item?;
        py.check_signals()?;
        if let Ok(prefixes) = item.cast::<PyDict>() {
            for (name, iri) in prefixes {
                writer.prefix(name.extract()?, iri.extract()?);
            }
        } else if let Ok(capsule) = item.cast::<PyCapsule>() {
            let mut batches = import(capsule)?;
            while let Some(batch) = py.detach(|| batches.next()) {
                let batch = batch.map_err(arrow_error)?;
                let mut rows = rows::rows(&batch).map_err(PyValueError::new_err)?;
                while let Err(it) = py.detach(|| {
                    rows.try_for_each(|row| rows::write(row, writer).map(|()| count += 1))
                }) {
                    refusals.take(py, it, Some(count))?;
                    count += 1;
                }
                py.check_signals()?;
            }
        } else {
            for statement in item.try_iter()? {
                let statement = statement?;
                let written = match statement.cast::<Quad>() {
                    Ok(quad) => write_quad(py, quad.get(), writer)?,
                    Err(_) => write_quad(py, &to_quad(&statement)?, writer)?,
                };
                written.or_else(|it| refusals.take(py, it, Some(count)))?;
                count += 1;
            }
        }
    }
    Ok(())
}

fn write_all(
    items: &Bound<'_, PyAny>,
    builder: WriterBuilder,
    refusals: &Refusals,
    output: &mut (dyn Write + Send),
) -> PyResult<()> {
    let py = items.py();
    let mut writer = builder.build_with_output(output);
    write_items(items, &mut writer, refusals)?;
    if let Err(error) = py.detach(|| writer.finish())
        && error.severity() == Severity::Fatal
    {
        return Err(refusal(py, error.into(), None));
    }
    for left_out in writer.left_out() {
        refusals.take(py, left_out.into(), None)?;
    }
    match writer.warning() {
        Some(warning) => warn(py, &warning),
        None => Ok(()),
    }
}

/// Each item is a dict of prefixes, a capsule with an Arrow stream, or a list of statements.
/// `name` chooses the compression. A statement that cannot be expressed is an error, unless that can
/// go to `skip`.
#[pyfunction]
#[pyo3(signature = (items, write, name, options, skip = None))]
pub fn serialize(
    items: &Bound<'_, PyAny>,
    write: Py<PyAny>,
    name: PathBuf,
    options: &Bound<'_, PyDict>,
    skip: Option<Py<PyAny>>,
) -> PyResult<()> {
    let builder = writer_builder(options)?;
    let refusals = Refusals {
        skip,
        word: in_python,
    };
    with_output(&write, name, |output| {
        write_all(items, builder, &refusals, output)
    })
}

/// Gives `work` an output that calls the Python function `write`. `name` chooses the compression.
pub fn with_output(
    write: &Py<PyAny>,
    name: PathBuf,
    work: impl FnOnce(&mut (dyn Write + Send)) -> PyResult<()>,
) -> PyResult<()> {
    let mut output = Output {
        write,
        raised: None,
    };
    let result = match Compression::from_path(name) {
        None => work(&mut output),
        Some(compression) => {
            let mut compressor = Compressor::new(&mut output, compression);
            work(&mut compressor).and_then(|()| {
                compressor.finish()?;
                Ok(())
            })
        }
    };
    // The function's own exception says more than the I/O error that stands for it.
    match output.raised {
        Some(exception) => Err(exception),
        None => result,
    }
}
