//! Queries as sinks.

mod joins;
mod oracle;
mod order;
mod patterns;
mod plans;
mod properties;
mod spilling;
mod syntax;

use std::ops::ControlFlow;

use rdfpush::oxrdf::Term;
use rdfpush::query::{Answer, Query};
use rdfpush::{Code, Error, Format, Parser};

const PREFIX: &str = "PREFIX : <urn:> ";

/// The answers and the warnings.
fn run(query: Query, data: &str) -> Result<(Vec<Answer>, Vec<Error>), Error> {
    let mut answers = Vec::new();
    let sink = query.into_sink(|answer| {
        answers.push(answer);
        ControlFlow::Continue(())
    })?;
    let mut parser = Parser::builder(Format::TriG)
        .blank_node_scope(0)
        .build_with_sink(sink);
    if let Err(error) = parser.feed(format!("{PREFIX}{data}\n").as_bytes()) {
        assert!(
            error.code() == Code::Stopped && parser.sink().is_done(),
            "{error}"
        );
    }
    let warnings = parser.into_sink().finish_with_warnings()?;
    Ok((answers, warnings))
}

fn answers_to(query: Query, data: &str) -> Result<Vec<Answer>, Error> {
    Ok(run(query, data)?.0)
}

fn query(text: &str) -> Query {
    Query::parse(&format!("{PREFIX}{text}")).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn shown(query: Query, data: &str) -> Vec<String> {
    let show = |answer| match answer {
        Answer::Solution(values) => values
            .iter()
            .flatten()
            .map(Term::to_string)
            .collect::<Vec<_>>()
            .join(" "),
        Answer::Boolean(value) => value.to_string(),
        Answer::Triple(triple) => triple.to_string(),
        _ => unreachable!(),
    };
    answers_to(query, data)
        .unwrap()
        .into_iter()
        .map(show)
        .collect()
}
