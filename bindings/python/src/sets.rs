//! What takes a whole dataset: sorting, the canonical form, splitting, and the difference between two.

use std::error::Error as _;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{self, SyncSender};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdfpush::files::Parts;
use rdfpush::{Change, Diff, Error, HashAlgorithm, Resources, Severity, Writer};

use crate::background::Background;
use crate::batch::Batch;
use crate::errors::{bad_value, refusal, warn, worded_refusal};
use crate::listener::Listener;
use crate::objects::Objects;
use crate::options::{keywords, writer_builder};
use crate::parser::unshared;
use crate::reading::{Reading, Source};
use crate::remedy::beside_a_source;
use crate::terms::Quad;
use crate::write::{Refusals, with_output, write_items};

const CHANGES_AT_A_TIME: usize = 1024;

/// What the module `_sets` makes of the user's argument.
#[derive(FromPyObject)]
pub enum Dataset<'py> {
    /// With the options of the parser, those of the walk, and the host.
    Source(Source, Bound<'py, PyDict>, Bound<'py, PyDict>, Py<PyAny>),
    /// The `items` and the `skip` of [`serialize`](crate::write::serialize).
    Statements(Bound<'py, PyAny>, Option<Py<PyAny>>),
}

impl Dataset<'_> {
    /// After an error the writer has only a part, and must not be finished.
    fn give_to(self, writer: &mut Writer<impl Write + Send>) -> PyResult<()> {
        match self {
            Self::Source(source, options, walk, host) => {
                let listener = Listener::new(&mut *writer, host);
                let mut reading = Reading::new(source, &options, &walk, listener)?;
                while !reading.is_over() {
                    reading.advance(options.py())?;
                }
                let Some(stop) = reading.stop.take() else {
                    return Ok(());
                };
                let reason = why_stopped(writer, stop).into();
                Err(worded_refusal(options.py(), reason, None, beside_a_source))
            }
            Self::Statements(items, skip) => {
                let word = beside_a_source;
                write_items(&items, writer, &Refusals { skip, word })
            }
        }
    }
}

/// `finish` would say so too, but only after it has written the statements so far.
fn why_stopped(writer: &mut Writer<impl Write>, stop: Error) -> Error {
    match stop
        .source()
        .and_then(|cause| cause.downcast_ref::<Error>())
    {
        Some(refused) => refused.clone(),
        None => writer.flush().err().unwrap_or(stop),
    }
}

fn read_resources(options: &Bound<'_, PyDict>) -> PyResult<Resources> {
    let mut resources = Resources::default().temp_dir(std::env::temp_dir());
    for option in keywords(options) {
        resources = match &*option.name {
            "memory" => resources.memory(option.limit()?),
            "temp_dir" => resources.temp_dir(option.get::<PathBuf>("a path")?),
            "jobs" => resources.jobs(option.size()?),
            _ => return Err(option.unknown()),
        };
    }
    Ok(resources)
}

/// Takes text to the thread that may call Python. A writer that sorts has none before its end.
struct Pipe(SyncSender<Vec<u8>>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.send(bytes.to_vec()) {
            Ok(()) => Ok(bytes.len()),
            Err(_) => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a dataset in order to the function `write`, in the canonical form if there is an `algorithm`
/// among the `options`. `name` chooses the compression.
#[pyfunction]
pub fn sort(
    dataset: Dataset<'_>,
    write: Py<PyAny>,
    name: PathBuf,
    options: &Bound<'_, PyDict>,
    resources: &Bound<'_, PyDict>,
) -> PyResult<()> {
    let py = options.py();
    let rest = options.copy()?;
    let mut algorithm = None;
    if let Some(option) = keywords(options).find(|option| option.name == "algorithm") {
        algorithm = Some(option.choice(HashAlgorithm::ALL, HashAlgorithm::name)?);
        rest.del_item("algorithm")?;
    }
    let (sender, receiver) = mpsc::sync_channel(2);
    let mut writer = writer_builder(&rest)?
        .sort(true)
        .canonical(algorithm)
        .resources(read_resources(resources)?)
        .build_with_output(Pipe(sender));
    dataset.give_to(&mut writer)?;
    let mut work = Background::start(receiver, move || writer.finish())?;
    with_output(&write, name, |output| {
        while let Some(pieces) = work.take(py, 1)? {
            py.detach(|| pieces.iter().try_for_each(|piece| output.write_all(piece)))?;
        }
        match work.join(py)? {
            // The parser has reported the statements that were left out.
            Err(error) if error.severity() == Severity::Fatal => {
                Err(refusal(py, error.into(), None))
            }
            _ => Ok(()),
        }
    })
}

/// Writes a dataset to files of at most `size` bytes, which are named by `pattern`.
#[pyfunction]
pub fn split(
    dataset: Dataset<'_>,
    pattern: PathBuf,
    size: u64,
    options: &Bound<'_, PyDict>,
    resources: &Bound<'_, PyDict>,
) -> PyResult<()> {
    let py = options.py();
    let builder = writer_builder(options)?.resources(read_resources(resources)?);
    let writer = Parts::new(pattern, size)
        .map_err(bad_value)?
        .writer(builder);
    let mut writer = writer.map_err(|error| refusal(py, error.into(), None))?;
    dataset.give_to(&mut writer)?;
    // The parser has reported the statements that were left out.
    if let Err(error) = py.detach(|| writer.finish())
        && error.severity() == Severity::Fatal
    {
        return Err(refusal(py, error.into(), None));
    }
    writer
        .warning()
        .map_or(Ok(()), |warning| warn(py, &warning))
}

/// Whether it was added, and the quad.
type SignedQuad = (bool, Py<Quad>);

/// Iterates over lists of changes.
#[pyclass(module = "rdfpush._native")]
pub struct Changes {
    /// `None` after the end.
    work: Mutex<Option<Background<Change, Result<(), Error>>>>,
    objects: Objects,
}

#[pymethods]
impl Changes {
    /// Reads both datasets.
    #[new]
    fn new(
        old: Dataset<'_>,
        new: Dataset<'_>,
        options: &Bound<'_, PyDict>,
        resources: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let mut diff = Diff::new(read_resources(resources)?);
        for option in keywords(options) {
            diff = match &*option.name {
                "merge_graphs" => diff.merge_graphs(option.flag()?),
                "max_canonical_work" => diff.max_canonical_work(option.limit()? as u64),
                _ => return Err(option.unknown()),
            };
        }
        old.give_to(diff.old_side())?;
        new.give_to(diff.new_side())?;
        let (sender, receiver) = mpsc::sync_channel(CHANGES_AT_A_TIME);
        let work = Background::start(receiver, move || {
            for change in diff.changes()? {
                if sender.send(change?).is_err() {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(Self {
            work: Some(work).into(),
            objects: Objects::new(options.py(), CHANGES_AT_A_TIME)?,
        })
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Vec<SignedQuad>>> {
        let Some(mut work) = unshared(&mut self.work).take() else {
            return Ok(None);
        };
        let Some(changes) = work.take(py, CHANGES_AT_A_TIME)? else {
            work.join(py)?
                .map_err(|error| refusal(py, error.into(), None))?;
            return Ok(None);
        };
        *unshared(&mut self.work) = Some(work);
        let mut batch = Batch::default();
        for change in &changes {
            batch.push_quad(change.quad().as_ref());
        }
        let quads = self.objects.quads(py, &mut batch)?;
        Ok(Some(
            changes.iter().map(Change::is_added).zip(quads).collect(),
        ))
    }
}
