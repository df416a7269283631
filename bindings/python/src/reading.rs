//! Reads a source a little at a time, with the GIL released.

use std::io::{self, Cursor, Read};
use std::marker::PhantomData;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::exceptions::{PyEOFError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use rdfpush::files::{Download, Files, Host};
use rdfpush::{Code, Error};

use crate::errors::{bad_value, exception};
use crate::listener::Listener;
use crate::options::{keywords, parser_builder};

/// What the module `_source` makes of the user's argument.
#[derive(FromPyObject)]
pub enum Source {
    Path(PathBuf),
    /// With a name.
    Bytes(String, PyBackedBytes),
    /// A name, and a function like a file's `read`.
    Stream(String, Py<PyAny>),
    /// The same, with an IRI after the name.
    Fetched(String, String, Py<PyAny>),
    /// The URL as given and after redirects, the type, and a function that raises `EOFError` if the body is cut.
    Download(String, String, String, Py<PyAny>),
}

type Raised = Arc<Mutex<Option<PyErr>>>;

struct Stream {
    read: Py<PyAny>,
    raised: Raised,
    is_download: bool,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = Python::attach(|py| {
            let chunk: PyBackedBytes = self.read.call1(py, (buffer.len(),))?.extract(py)?;
            let room = buffer
                .get_mut(..chunk.len())
                .ok_or_else(|| PyValueError::new_err("read() gave more than it was asked for"))?;
            room.copy_from_slice(&chunk);
            Ok(chunk.len())
        });
        read.map_err(|error: PyErr| {
            if self.is_download && Python::attach(|py| error.is_instance_of::<PyEOFError>(py)) {
                return io::ErrorKind::UnexpectedEof.into();
            }
            if let Ok(mut raised) = self.raised.lock() {
                *raised = Some(error);
            }
            io::Error::other("an exception was raised")
        })
    }
}

/// A host that is a listener, or has one behind it.
pub trait Listening<S>: Host + Send {
    fn listener(&mut self) -> &mut Listener<S>;
}

impl<S: Host + Send> Listening<S> for Listener<S> {
    fn listener(&mut self) -> &mut Self {
        self
    }
}

pub struct Reading<S, H = Listener<S>> {
    /// `None` after the end.
    files: Option<Files>,
    pub listener: H,
    sink: PhantomData<S>,
    /// The library's error, if the sink has stopped the reading.
    pub stop: Option<Error>,
    raised: Raised,
}

impl<S, H: Listening<S>> Reading<S, H> {
    /// `walk` has the options of `Files`, and `options` those of its parsers.
    pub fn new(
        source: Source,
        options: &Bound<'_, PyDict>,
        walk: &Bound<'_, PyDict>,
        listener: H,
    ) -> PyResult<Self> {
        let mut builder = Files::builder(parser_builder(options)?);
        for option in keywords(walk) {
            builder = match &*option.name {
                "include" => {
                    for glob in option.texts()? {
                        builder = builder.include(&glob).map_err(bad_value)?;
                    }
                    builder
                }
                "jobs" => builder.jobs(option.size()?),
                "pass_over_foreign" => builder.pass_over_foreign(option.flag()?),
                "graph_per_document" => builder.graph_per_document(option.flag()?),
                "skip_bad_documents" if option.flag()? => builder.skip_bad_documents(
                    rdfpush::Resources::default().temp_dir(std::env::temp_dir()),
                ),
                "skip_bad_documents" => builder,
                "chunk_size" => builder.chunk_size(option.size()?),
                _ => return Err(option.unknown()),
            };
        }
        let raised = Raised::default();
        let stream = |read, is_download| Stream {
            read,
            raised: raised.clone(),
            is_download,
        };
        let builder = match source {
            Source::Path(path) => builder.path(path),
            Source::Bytes(name, bytes) => builder.reader(&name, Cursor::new(bytes)),
            // It may block, and only its own thread can be interrupted.
            Source::Stream(name, read) => builder.jobs(1).reader(&name, stream(read, false)),
            Source::Fetched(name, iri, read) => builder
                .jobs(1)
                .reader_at(&name, &iri, stream(read, false))
                .map_err(bad_value)?,
            Source::Download(name, url, content_type, read) => {
                let download = Download::new(&url, stream(read, true)).content_type(&content_type);
                builder.jobs(1).download(&name, || Ok(download))
            }
        };
        Ok(Self {
            files: Some(builder.build()),
            listener,
            sink: PhantomData,
            stop: None,
            raised,
        })
    }

    pub fn is_over(&self) -> bool {
        self.files.is_none()
    }

    /// Reads a little more into the sink. An error is the end, and comes after what is in the sink.
    pub fn advance(&mut self, py: Python<'_>) -> PyResult<()> {
        self.advance_past(py, |_| false)
    }

    /// The same, but a fault that `is_passed` is reported, and the reading goes on with the next document.
    pub fn advance_past(&mut self, py: Python<'_>, is_passed: fn(&Error) -> bool) -> PyResult<()> {
        let Some(mut files) = self.files.take() else {
            return Ok(());
        };
        let listener = &mut self.listener;
        let (stepped, passed_over, files) = py.detach(|| {
            let stepped = files.step(listener).or_else(|fault| {
                if !is_passed(&fault) {
                    return Err(fault);
                }
                listener.diagnostic(fault);
                Ok(true)
            });
            let (passed_over, goes_on) = (files.passed_over(), stepped == Ok(true));
            (stepped, passed_over, goes_on.then_some(files))
        });
        self.listener.listener().deliver(py)?;
        if let Some(raised) = self.raised.lock().ok().and_then(|mut raised| raised.take()) {
            return Err(raised);
        }
        py.check_signals()?;
        self.files = files;
        if self.is_over() {
            let passed_over = if stepped.is_ok() { passed_over } else { 0 };
            self.listener
                .listener()
                .host
                .call_method1(py, "finish", (passed_over,))?;
        }
        match stepped {
            Ok(_) => Ok(()),
            // A sink that stops the reading knows why.
            Err(error) if error.code() == Code::Stopped => {
                self.stop = Some(error);
                Ok(())
            }
            Err(error) => Err(exception(py, &error)),
        }
    }
}
