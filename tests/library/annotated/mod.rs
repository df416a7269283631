//! Annotated grammars.

mod annotations;
mod commits;
mod examples;
mod formats;
mod greed;
mod limits;
mod loading;
mod oracle;
mod order;
mod patterns;
mod properties;
mod reading;
mod round_trips;
mod saved_files;
mod skipping;
mod tokens;
mod writing;
mod xml;

use rdfpush::{Code, Grammar, ParserBuilder};

use crate::fixture::{EX, Table, table, turtle};
use crate::support::{Verdict, assert_all, run_whole_and_bytewise};

/// The prefix `ex:` is declared last, so that it moves no position.
fn load(grammar: &str) -> Result<Grammar, rdfpush::Error> {
    Grammar::parse(&format!("{grammar}\nprefix ex: <{EX}> ;"))
}

#[track_caller]
pub fn builder(grammar: &str) -> ParserBuilder {
    let loaded = load(grammar).unwrap_or_else(|error| panic!("{error}\nin {grammar}"));
    crate::turtle::builder(None).grammar(&loaded)
}

fn reading(builder: ParserBuilder) -> Table<impl Fn(&str) -> String> {
    table(str::to_owned).with(builder)
}

/// Each grammar makes of its input the graph of some Turtle.
#[track_caller]
fn graphs(rows: &[(&str, &str, &str)]) {
    assert_all(rows.iter().map(|(grammar, input, expected)| {
        let outcome = run_whole_and_bytewise(&builder(grammar), input.as_bytes());
        let verdict = outcome.and_then(|outcome| outcome.gives(&turtle(expected)));
        (format!("{grammar}\n{input:?}"), verdict)
    }));
}

/// Each input ends in this error, as it is displayed but for the usual hint.
#[track_caller]
fn faults(grammar: &str, rows: &[(&str, &str)]) {
    reading(builder(grammar)).check(rows, |outcome, expected| {
        let error = outcome.failure()?.to_string();
        same(
            error.trim_end_matches(" (skip_errors(true) drops this part and goes on)"),
            expected,
        )
    });
}

/// Each grammar is refused at its `▸`, or else at its start, with a message that has this in it.
#[track_caller]
fn refused(code: Code, rows: &[(impl AsRef<str>, &str)]) {
    assert_all(rows.iter().map(|(marked, message)| {
        let marked = marked.as_ref();
        let at = marked.find('▸').unwrap_or(0) as u64;
        let verdict = match load(&marked.replace('▸', "")) {
            Ok(_) => Err("it loads".into()),
            Err(error) if !error.message().contains(message) => Err(error.to_string()),
            Err(error) => same((error.code(), error.position().byte()), (code, at)),
        };
        (marked.chars().take(200).collect(), verdict)
    }));
}

fn same<T: PartialEq + std::fmt::Debug>(found: T, expected: T) -> Verdict {
    (found == expected)
        .then_some(())
        .ok_or_else(|| format!("found {found:?}, not {expected:?}"))
}
