//! The `query` subcommand.

mod formats;
mod results;
mod table;

use std::cell::RefCell;
use std::io::{self, Write};
use std::mem;
use std::ops::ControlFlow;
use std::path::Path;

use clap::{Args, ValueHint};
use rdfpush::oxrdf::QuadRef;
use rdfpush::query::{Answer, Query, QuerySink};
use rdfpush::{Error, Locator, Sink};

use self::results::{Results, ResultsFormat};
use crate::args::{InputArgs, size};
use crate::report::Status;
use crate::run::{self, Consumer, Mode};
use crate::script::Script;
use crate::target::Target;
use crate::writer::{OutputFormat, WriteError};

#[derive(Args)]
pub struct QueryArgs {
    /// A SPARQL SELECT, ASK or CONSTRUCT query, or a file that holds one
    #[arg(value_hint = ValueHint::FilePath)]
    query: String,
    /// The format for SELECT and ASK [default: table on a terminal, and else tsv]
    #[arg(long, value_name = "FORMAT")]
    results: Option<ResultsFormat>,
    /// The syntax for CONSTRUCT [default: nquads]
    #[arg(long, value_name = "FORMAT")]
    to: Option<OutputFormat>,
    /// Say how the query would run, and read nothing
    #[arg(long)]
    explain: bool,
    /// Count a repeated statement once in a query of one pattern too, by keeping its matches
    #[arg(long)]
    set_semantics: bool,
    /// Put every statement in the default graph
    #[arg(long)]
    merge_graphs: bool,
    /// The most memory for the statements that the query keeps
    #[arg(long, value_name = "BYTES", value_parser = size, default_value_t = Query::DEFAULT_MAX_KEPT_SIZE)]
    max_kept_size: usize,
    #[command(flatten)]
    input: InputArgs,
}

impl QueryArgs {
    /// Every query has a brace, and few file names do.
    fn script(&self) -> Script<'_> {
        let path = Path::new(&self.query);
        if !self.query.contains(['{', ' ']) || path.is_file() {
            Script::File(path)
        } else {
            Script::Text(&self.query)
        }
    }
}

pub fn query(args: &QueryArgs, target: &mut Target) -> io::Result<Status> {
    let script = args.script();
    let refuse = |error: Error| Ok(script.refuse("query", error));
    let query = match script.compile("query", Query::parse) {
        Ok(query) => query,
        Err(status) => return Ok(status),
    };
    let query = query
        .set_semantics(args.set_semantics)
        .merge_graphs(args.merge_graphs)
        .max_kept_size(args.max_kept_size);
    if args.explain {
        return target
            .write_all(query.explain().as_bytes())
            .map(|()| Status::Done);
    }
    let mode = Mode {
        shares_screen: target.shares_screen(),
        ..Mode::default()
    };
    let default = if target.is_terminal() {
        ResultsFormat::Table
    } else {
        ResultsFormat::Tsv
    };
    let results = Results::new(
        &query,
        args.results.unwrap_or(default),
        args.to.unwrap_or_default(),
        target,
    );
    let output = RefCell::new(Output {
        results,
        failure: None,
    });
    let sink = match query.into_sink(|answer| output.borrow_mut().write(answer)) {
        Ok(sink) => sink,
        Err(error) => return refuse(error),
    };
    let mut consumer = Querying {
        sink,
        output: &output,
    };
    let mut status = run::read(&args.input, mode, &mut consumer)?.status;
    // An answer over a part of the input would pass for one over the whole.
    if status == Status::Done
        && let Err(error) = consumer.sink.finish()
    {
        status = refuse(error)?;
    }
    let Output { results, failure } = &mut *output.borrow_mut();
    match mem::take(failure) {
        Some(WriteError::Io(error)) => return Err(error),
        Some(WriteError::Inexpressible(message)) => {
            script.refuse("query", format!(" error[inexpressible]: {message}"));
            status = Status::Fault;
        }
        None => {}
    }
    results.finish(status == Status::Done).map(|()| status)
}

struct Output<'t> {
    results: Results<'t>,
    /// The query's receiver cannot return it.
    failure: Option<WriteError>,
}

impl Output<'_> {
    fn write(&mut self, answer: Answer) -> ControlFlow<()> {
        self.failure = self.results.write(answer).err();
        if self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

struct Querying<'a, 't, F> {
    sink: QuerySink<F>,
    output: &'a RefCell<Output<'t>>,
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

    fn flush(&mut self) -> io::Result<()> {
        self.output.borrow_mut().results.flush(false)
    }

    fn catch_up(&mut self) -> io::Result<Option<Result<(), Error>>> {
        let flushed = self.sink.flush();
        self.output.borrow_mut().results.flush(true)?;
        Ok(self.sink.is_done().then_some(flushed))
    }
}
