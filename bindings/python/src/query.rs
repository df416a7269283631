//! SPARQL over a source.

use std::mem;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex, OnceLock};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdfpush::Error;
use rdfpush::oxrdf::TermRef;
use rdfpush::query::{Answer, Form, QuerySink, ResultsFormat, ResultsWriter};

use crate::background::Background;
use crate::batch::Batch;
use crate::errors::{bad_value, exception, fault, refusal};
use crate::listener::Listener;
use crate::objects::Objects;
use crate::options::keywords;
use crate::parser::unshared;
use crate::reading::{Reading, Source};
use crate::write::with_output;

const ANSWERS_AT_A_TIME: usize = 1024;

#[pyclass(frozen, module = "rdfpush._native")]
pub struct Query(rdfpush::query::Query);

#[pymethods]
impl Query {
    #[new]
    fn new(text: &str, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut builder = rdfpush::query::Query::builder();
        let mut later = Vec::new();
        for option in keywords(options) {
            match &*option.name {
                "base" => builder = builder.base_iri(&option.text()?).map_err(bad_value)?,
                "max_query_depth" => builder = builder.max_depth(option.limit()?),
                _ => later.push(option),
            }
        }
        let mut query = builder
            .parse(text)
            .map_err(|e| exception(options.py(), &e))?;
        let mut resources = rdfpush::Resources::default().temp_dir(std::env::temp_dir());
        for option in later {
            query = match &*option.name {
                "memory" => {
                    resources = resources.memory(option.limit()?);
                    query
                }
                "temp_dir" => {
                    resources = resources.temp_dir(option.get::<std::path::PathBuf>("a path")?);
                    query
                }
                "jobs" => {
                    resources = resources.jobs(option.size()?);
                    query
                }
                "set_semantics" => query.set_semantics(option.flag()?),
                "assume_distinct" => query.assume_distinct(option.flag()?),
                "merge_graphs" => query.merge_graphs(option.flag()?),
                "max_kept_size" => query.max_kept_size(option.limit()?),
                _ => return Err(option.unknown()),
            };
        }
        Ok(Self(query.resources(resources)))
    }

    fn is_ask(&self) -> bool {
        self.0.form() == Form::Ask
    }

    fn variables(&self) -> Vec<&str> {
        self.0.variables().iter().map(|it| it.as_str()).collect()
    }

    fn explain(&self) -> String {
        self.0.explain()
    }
}

/// Where the query puts its answers: in a list during the reading, and in a pipe after it.
#[derive(Default)]
struct Outlet {
    early: Mutex<Vec<Answer>>,
    late: OnceLock<SyncSender<Answer>>,
}

impl Outlet {
    fn put(&self, answer: Answer) -> ControlFlow<()> {
        let is_taken = match self.late.get() {
            Some(pipe) => pipe.send(answer).is_ok(),
            None => self
                .early
                .lock()
                .map(|mut early| early.push(answer))
                .is_ok(),
        };
        if is_taken {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

type Sink = QuerySink<Box<dyn FnMut(Answer) -> ControlFlow<()> + Send>>;

enum Stage {
    Reading(Box<Reading<Sink>>, Arc<Outlet>),
    /// The end of a query is one call that may give any number of answers. On a thread of its own
    /// it can wait for them to be taken, and Ctrl-C is still heard.
    Ending {
        work: Background<Answer, Result<Vec<Error>, Error>>,
        host: Py<PyAny>,
    },
    Over(Option<PyErr>),
}

impl Stage {
    fn advance(self, py: Python<'_>, answers: &mut Vec<Answer>) -> PyResult<Self> {
        match self {
            Self::Over(failure) => Ok(Self::Over(failure)),
            Self::Reading(mut reading, outlet) => {
                let advanced = reading.advance(py);
                let sink = &mut reading.listener.sink;
                let flushed = py.detach(|| sink.flush());
                if let Ok(mut early) = outlet.early.lock() {
                    answers.append(&mut early);
                }
                flushed.map_err(|error| exception(py, &error))?;
                // A fault after the statements that were needed does not count.
                let is_moot = |it: &PyErr| sink.is_done() && it.is_instance_of::<PyValueError>(py);
                if let Err(error) = advanced
                    && !is_moot(&error)
                {
                    return Err(error);
                }
                if !reading.is_over() && !reading.listener.sink.is_done() {
                    return Ok(Self::Reading(reading, outlet));
                }
                let (sender, receiver) = mpsc::sync_channel(ANSWERS_AT_A_TIME);
                outlet.late.get_or_init(|| sender);
                let Listener { sink, host, .. } = reading.listener;
                let work = Background::start(receiver, || sink.finish_with_warnings())?;
                Ok(Self::Ending { work, host })
            }
            Self::Ending { mut work, host } => {
                if let Some(late) = work.take(py, ANSWERS_AT_A_TIME)? {
                    answers.extend(late);
                    return Ok(Self::Ending { work, host });
                }
                for warning in work.join(py)?.map_err(|error| exception(py, &error))? {
                    host.call_method1(py, "report", (fault(py, &warning)?,))?;
                }
                host.call_method1(py, "finish", (0,))?;
                Ok(Self::Over(None))
            }
        }
    }
}

/// Iterates over lists of answers, each a list of terms, a `Triple`, a `Quad` or a `bool`.
#[pyclass(module = "rdfpush._native")]
pub struct Answers {
    stage: Mutex<Stage>,
    objects: Objects,
}

#[pymethods]
impl Answers {
    #[new]
    fn new(
        query: &Query,
        source: Source,
        options: &Bound<'_, PyDict>,
        walk: &Bound<'_, PyDict>,
        host: Py<PyAny>,
    ) -> PyResult<Self> {
        let (py, outlet) = (options.py(), Arc::<Outlet>::default());
        let inlet = outlet.clone();
        let sink: Result<Sink, _> = query.0.clone().into_sink(Box::new(move |it| inlet.put(it)));
        let listener = Listener::new(sink.map_err(|error| exception(py, &error))?, host);
        let reading = Reading::new(source, options, walk, listener)?;
        Ok(Self {
            stage: Stage::Reading(reading.into(), outlet).into(),
            objects: Objects::new(py, ANSWERS_AT_A_TIME)?,
        })
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Vec<Py<PyAny>>>> {
        let Some(answers) = self.next_batch(py)? else {
            return Ok(None);
        };
        let mut batch = Batch::default();
        let answers = answers.iter().map(|it| self.object(py, it, &mut batch));
        answers.collect::<PyResult<_>>().map(Some)
    }

    /// Writes the answers of `query` to the function `write`. Unless `results` names a format, the
    /// extension of `name` does, or else it is JSON.
    fn serialize(
        &mut self,
        py: Python<'_>,
        query: &Query,
        write: Py<PyAny>,
        name: PathBuf,
        results: Option<&str>,
    ) -> PyResult<()> {
        if !matches!(query.0.form(), Form::Select | Form::Ask) {
            return Err(PyValueError::new_err(
                "this query gives triples: write them with serialize(query(...))",
            ));
        }
        let format = match results {
            Some(results) => results_format(results)?,
            None => ResultsFormat::from_extension(&rdfpush::files::extension(&name))
                .unwrap_or(ResultsFormat::Json),
        };
        with_output(&write, name, |output| {
            let mut writer = ResultsWriter::new(format, query.0.variables(), output);
            while let Some(answers) = self.next_batch(py)? {
                py.check_signals()?;
                py.detach(|| answers.iter().try_for_each(|answer| writer.write(answer)))
                    .map_err(|error| refusal(py, error.into(), None))?;
            }
            writer
                .finish()
                .map_err(|error| refusal(py, error.into(), None))
        })
    }
}

impl Answers {
    /// `batch` only lends its buffers.
    fn object(
        &mut self,
        py: Python<'_>,
        answer: &Answer,
        batch: &mut Batch,
    ) -> PyResult<Py<PyAny>> {
        let mut term = |term: TermRef<'_>| {
            batch.clear();
            batch.push(term);
            self.objects.term(py, &batch.text, &mut batch.cells.iter())
        };
        match answer {
            Answer::Boolean(truth) => truth.into_py_any(py),
            Answer::Triple(triple) => term(TermRef::Triple(triple)),
            Answer::Quad(quad) => {
                batch.clear();
                batch.push_quad(quad.as_ref());
                self.objects.quads(py, batch)?.pop().into_py_any(py)
            }
            Answer::Solution(values) => {
                let values = values
                    .iter()
                    .map(|value| value.as_ref().map(|it| term(it.as_ref())).transpose());
                values.collect::<PyResult<Vec<_>>>()?.into_py_any(py)
            }
            _ => Err(PyRuntimeError::new_err("an answer is of an unknown kind")),
        }
    }

    /// Gives `None` at the end. A failure is raised only after the answers that came before it.
    fn next_batch(&mut self, py: Python<'_>) -> PyResult<Option<Vec<Answer>>> {
        let stage = unshared(&mut self.stage);
        let mut answers = Vec::new();
        *stage = match mem::replace(stage, Stage::Over(None)) {
            Stage::Over(Some(failure)) => return Err(failure),
            Stage::Over(None) => return Ok(None),
            stage => stage
                .advance(py, &mut answers)
                .unwrap_or_else(|error| Stage::Over(Some(error))),
        };
        Ok(Some(answers))
    }
}

fn results_format(name: &str) -> PyResult<ResultsFormat> {
    let found = ResultsFormat::ALL
        .iter()
        .find(|format| format.name() == name);
    found.copied().ok_or_else(|| {
        let names: Vec<_> = ResultsFormat::ALL
            .iter()
            .map(|format| format.name())
            .collect();
        PyValueError::new_err(format!(
            "results must be one of {}, not {name:?}",
            names.join(", ")
        ))
    })
}
