//! All that a host is told by `Files`, to compare many threads with one.

use std::collections::HashSet;
use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use rdfpush::files::{Files, Host, Shortcut};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Error, Format, Locator, ParserBuilder, Sink, Writer};

/// What a host does with the statements.
#[derive(Clone, Copy, Debug)]
pub enum Job {
    /// It takes each, with its position.
    Take,
    Count,
    Write(Format),
}

/// Every job, with one for each syntax that can be written.
pub fn all_jobs() -> Vec<Job> {
    let writable = Format::ALL.iter().filter(|format| format.is_writable());
    let mut jobs = vec![Job::Take, Job::Count];
    jobs.extend(writable.map(|&format| Job::Write(format)));
    jobs
}

struct Transcript {
    job: Job,
    /// All else is put between the statements in its output.
    writer: Writer,
    statements: u64,
    bypassed: u64,
    prefixes: HashSet<[String; 2]>,
}

impl Transcript {
    fn note(&mut self, what: impl std::fmt::Debug) {
        self.writer.flush().unwrap();
        writeln!(self.writer.output_mut(), "{}: {what:?}", self.statements).unwrap();
    }
}

impl Sink for Transcript {
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.statements += 1;
        match self.job {
            Job::Take => self.note((quad.to_string(), locator.position())),
            Job::Write(_) if self.writer.write(quad).is_err() => self.note(locator.position()),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        match self.job {
            // A context that is cached does not give its prefixes again.
            Job::Take if self.prefixes.insert([name, iri].map(String::from)) => {
                self.note((name, iri))
            }
            _ => self.writer.prefix(name, iri),
        }
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        self.note((
            diagnostic.to_string(),
            diagnostic.position(),
            diagnostic.severity(),
        ));
    }
}

impl Host for Transcript {
    fn document(&mut self, name: &str) {
        self.note(name);
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        match self.job {
            Job::Take => None,
            Job::Count => Some(Shortcut::count()),
            Job::Write(_) => Some(Shortcut::write(&mut self.writer)),
        }
    }

    fn bypassed(&mut self, statements: u64) {
        self.statements += statements;
        self.bypassed += statements;
    }
}

fn transcript(
    parser: &ParserBuilder,
    inputs: &[&[u8]],
    job: Job,
    jobs: usize,
    chunk: usize,
) -> Transcript {
    let mut files = Files::builder(parser.clone()).jobs(jobs).chunk_size(chunk);
    for (number, input) in inputs.iter().enumerate() {
        files = files.reader(&number.to_string(), Cursor::new(input.to_vec()));
    }
    let format = if let Job::Write(format) = job {
        format
    } else {
        Format::NQuads
    };
    let mut host = Transcript {
        job,
        writer: Writer::builder(format).build(),
        statements: 0,
        bypassed: 0,
        prefixes: HashSet::new(),
    };
    let mut files = files.build();
    loop {
        match files.step(&mut host) {
            Ok(true) => {}
            Ok(false) => break,
            Err(fault) => host.diagnostic(fault),
        }
    }
    host.writer.finish().unwrap();
    host.note(files.passed_over());
    host
}

/// If three threads with parts of four chunks give what one gives, the share of the statements
/// that they took off the host's thread.
pub fn split_equals_whole(
    parser: &ParserBuilder,
    inputs: &[&[u8]],
    job: Job,
    chunk: usize,
) -> Result<f64, String> {
    let [whole, split] = [(1, 64 << 10), (3, chunk)]
        .map(|(jobs, chunk)| transcript(parser, inputs, job, jobs, chunk));
    let [one, many] = [&whole, &split].map(|host| String::from_utf8_lossy(host.writer.output()));
    if one != many {
        let lines = one.lines().zip(many.lines()).find(|(a, b)| a != b);
        return Err(format!(
            "{job:?} by {chunk}: one thread and three differ: {lines:#?}"
        ));
    }
    Ok(split.bypassed as f64 / split.statements.max(1) as f64)
}
