//! A query with one job and with several, in memory and with so little of it that everything spills.

use std::io::Cursor;
use std::ops::ControlFlow;

use rdfpush::files::Files;
use rdfpush::query::{Answer, Query};
use rdfpush::{Error, Format, Parser, Resources};

/// The answers and the warnings.
pub type Outcome = (Vec<Answer>, Vec<String>);

pub fn in_each_way(query: &Query, format: Format, data: &str) -> Result<[Outcome; 4], Error> {
    let run = |jobs, memory| in_one_way(query, format, data, jobs, memory);
    Ok([run(1, 1 << 30)?, run(3, 1 << 30)?, run(1, 0)?, run(3, 0)?])
}

pub fn in_one_way(
    query: &Query,
    format: Format,
    data: &str,
    jobs: usize,
    memory: usize,
) -> Result<Outcome, Error> {
    let resources = Resources::default().temp_dir(std::env::temp_dir());
    let query = query.clone().resources(resources.jobs(jobs).memory(memory));
    let mut answers = Vec::new();
    let mut sink = query.into_sink(|answer| {
        answers.push(answer);
        ControlFlow::Continue(())
    })?;
    // Chunks this small make parts of a few lines.
    let read = Files::builder(Parser::builder(format).blank_node_scope(0))
        .reader("data", Cursor::new(data.to_owned()))
        .jobs(jobs)
        .chunk_size((data.len() / 64).max(32))
        .build()
        .read(&mut sink);
    if !sink.is_done() {
        read?;
    }
    let warnings = sink.finish_with_warnings()?;
    Ok((answers, warnings.iter().map(Error::to_string).collect()))
}
