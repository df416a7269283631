//! The `query` subcommand.

mod options;
mod results;
mod table;

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

pub use options::QueryArgs;
use rdfpush::files::{Host, Shortcut};
use rdfpush::oxrdf::QuadRef;
use rdfpush::query::{Answer, QuerySink};
use rdfpush::{Code, Error, Locator, Sink};

use self::results::Results;
use crate::args::InputArgs;
use crate::http::as_url;
use crate::output::Output;
use crate::report::Status;
use crate::run::{self, Consumer, Mode};
use crate::script::Script;
use crate::writing::WriteError;

pub fn query(args: &QueryArgs) -> Status {
    let input = (!args.explain).then_some(&args.input);
    let mut has_answer = None;
    let status = crate::write_to(args.output(), input, |output| {
        answer(args, output, &mut has_answer)
    });
    if !args.exit_status || args.explain {
        return status;
    }
    // As for `diff` and grep, status 1 is kept for the answer.
    match (status, has_answer) {
        (Status::Done, Some(true)) => Status::Done,
        (Status::Done, Some(false)) => Status::Fault,
        _ => Status::Failure,
    }
}

/// `has_answer` is set as soon as it is known, since a closed pipe may end the run at any time.
fn answer(args: &QueryArgs, out: &mut Output, has_answer: &mut Option<bool>) -> io::Result<Status> {
    let script = args.script();
    let query = match args.compile() {
        Ok(query) => query,
        Err(status) => return Ok(status),
    };
    if args.explain {
        return out
            .write_all(query.explain().as_bytes())
            .map(|()| Status::Done);
    }
    let resources = args.resources.resources(&args.input).ok();
    let mode = Mode {
        resources: resources.as_ref(),
        shares_screen: out.destination().shares_screen(),
        output: args.output(),
        ..Mode::default()
    };
    let (format, writer) = args.formats(query.form(), out.destination().is_terminal());
    let writer = match args.writing.with_context(writer, &args.input) {
        Ok(writer) => writer,
        Err(status) => return Ok(status),
    };
    let output = RefCell::new(Receiver {
        results: Results::new(&query, format, writer, out),
        failure: None,
        has_answer,
    });
    let sink = match query.into_sink(|answer| output.borrow_mut().write(answer)) {
        Ok(sink) => sink,
        Err(error) => return Ok(script.refuse("query", error)),
    };
    let mut consumer = Querying {
        sink,
        output: &output,
    };
    let outcome = run::read(&args.input, mode, &mut consumer)?;
    let mut status = outcome.status;
    if status == Status::Done && consumer.sink.is_done() {
        status = check_inputs(&args.input);
    }
    let mut diagnostics = Vec::new();
    // An answer over a part of the input would pass for one over the whole.
    if status == Status::Done {
        diagnostics = outcome
            .progress
            .during("joining and writing the answers", || {
                consumer.sink.finish_with_warnings()
            })
            .unwrap_or_else(|error| {
                status = match error.code() {
                    Code::LimitExceeded => Status::Fault,
                    _ => Status::Failure,
                };
                vec![error]
            });
    }
    let Receiver {
        results,
        failure,
        has_answer,
    } = &mut *output.borrow_mut();
    has_answer.get_or_insert(false);
    match failure.take() {
        Some(WriteError::Io(error)) => return Err(error),
        Some(WriteError::Refused(code, message)) => {
            script.print("query", format!(" error[{code}]: {message}"));
            status = Status::Fault;
        }
        None => {}
    }
    results.finish(status == Status::Done)?;
    // Where both streams go to one place, these follow the answers.
    for diagnostic in diagnostics {
        script.report("query", &diagnostic);
    }
    Ok(status)
}

/// An early answer leaves inputs unread, but a wrong name among them is still a wrong call.
fn check_inputs(input: &InputArgs) -> Status {
    for path in input
        .paths()
        .iter()
        .filter(|&path| path != Path::new("-") && as_url(path).is_none())
    {
        let opened = fs::metadata(path).and_then(|metadata| {
            if metadata.is_file() {
                File::open(path)?;
            } else if metadata.is_dir() {
                fs::read_dir(path)?;
            }
            // To open a FIFO might wait for ever.
            Ok(())
        });
        if let Err(error) = opened {
            return Script::File(path).unreadable("input", error);
        }
    }
    Status::Done
}

struct Receiver<'t> {
    results: Results<'t>,
    /// The query's receiver cannot return it.
    failure: Option<WriteError>,
    has_answer: &'t mut Option<bool>,
}

impl Receiver<'_> {
    fn write(&mut self, answer: Answer) -> ControlFlow<()> {
        *self.has_answer = Some(!matches!(answer, Answer::Boolean(false)));
        match self.results.write(answer) {
            Ok(()) => ControlFlow::Continue(()),
            Err(failure) => {
                self.failure = Some(failure);
                ControlFlow::Break(())
            }
        }
    }
}

struct Querying<'a, 't, F> {
    sink: QuerySink<F>,
    output: &'a RefCell<Receiver<'t>>,
}

impl<F: FnMut(Answer) -> ControlFlow<()>> Consumer for Querying<'_, '_, F> {
    #[inline]
    fn quad(
        &mut self,
        quad: QuadRef<'_>,
        locator: &mut Locator<'_>,
    ) -> Result<ControlFlow<()>, WriteError> {
        Ok(self.sink.quad(quad, locator))
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.output.borrow_mut().results.prefix(name, iri);
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        self.sink.shortcut()
    }

    fn flush(&mut self, is_idle: bool) -> io::Result<()> {
        self.output.borrow_mut().results.flush(is_idle)
    }

    fn ending(&mut self) -> Option<Result<(), Error>> {
        if !self.sink.is_done() {
            return None;
        }
        Some(self.sink.flush())
    }
}
