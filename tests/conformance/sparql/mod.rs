//! The W3C's query tests for SPARQL 1.0, 1.1 and 1.2.

#[cfg(feature = "cli")]
mod command;
mod compare;
mod entry;
mod outline;
mod results;

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};

use rdfpush::oxrdf::GraphName;
use rdfpush::query::{Answer, Form, Query};
use rdfpush::{Code, Error, Format, Parser};

use self::entry::{Entry, Kind, entries};
use self::results::Results;
use crate::support::ways::in_each_way;
use crate::support::{Verdict, assert_all};

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn syntax() {
    let entries = entries(&[Kind::PositiveSyntax, Kind::NegativeSyntax]);
    check_all(&entries, check_syntax);
    assert_eq!(entries.len(), 485, "the number of entries");
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn evaluation() {
    let entries = entries(&[Kind::Evaluation]);
    check_all(&entries, check_evaluation);
    assert_eq!(entries.len(), 577, "the number of entries");
}

/// A panic in one entry must not hide the verdicts of the others.
fn check_all(entries: &[Entry], check: fn(&Entry) -> Verdict) {
    assert_all(entries.iter().map(|entry| {
        let verdict = panic::catch_unwind(AssertUnwindSafe(|| check(entry)));
        let verdict = verdict.unwrap_or_else(|_| Err("it panicked".into()));
        (entry.title(), verdict)
    }));
}

fn parse(entry: &Entry) -> Result<Query, Error> {
    Query::builder().base_iri(&entry.query)?.parse(&entry.text)
}

fn check_syntax(entry: &Entry) -> Verdict {
    let is_unsupported = |error: &Error| error.code() == Code::UnsupportedQuery;
    match (parse(entry), entry.kind) {
        (Err(error), _) if is_unsupported(&error) && entry.outline.has_service => Ok(()),
        (Err(error), Kind::NegativeSyntax) if error.code() == Code::InvalidQuery => Ok(()),
        (Err(error), _) => Err(error.to_string()),
        (Ok(_), Kind::NegativeSyntax) => Err(format!("it was accepted:\n{}", entry.text)),
        (Ok(query), _) => match query.into_sink(|_| ControlFlow::Continue(())) {
            Err(error) if is_unsupported(&error) && error.message().contains("function") => Ok(()),
            sink => sink
                .and_then(|sink| sink.finish())
                .map_err(|error| error.to_string()),
        },
    }
}

fn check_evaluation(entry: &Entry) -> Verdict {
    let query = parse(entry).map_err(|error| error.to_string())?;
    let (data, expected) = (entry.dataset(), Results::expected(entry, query.form())?);
    let check = |plan: &str, answers: Result<Vec<Answer>, Error>, is_set: bool| {
        answers
            .map_err(|error| error.to_string())
            .and_then(|answers| match &results(&query, answers) {
                Results::Graph(quads)
                    if is_set && HashSet::<_>::from_iter(quads).len() < quads.len() =>
                {
                    Err("a triple is given twice".into())
                }
                actual => compare::same_results(entry, actual, &expected),
            })
            .map_err(|fault| format!("with {plan}: {fault}"))
    };
    let twice = data.repeat(2);
    let exact = query.clone().set_semantics(true);
    for query in [&query, &exact] {
        check("no disk", evaluate(query.clone(), &twice), true)?;
        let ways = in_each_way(query, Format::NQuads, &twice).map_err(|error| error.to_string())?;
        let names = [
            "one job",
            "several jobs",
            "no memory",
            "several jobs and no memory",
        ];
        for (name, (answers, _)) in names.into_iter().zip(ways) {
            check(name, Ok(answers), true)?;
        }
    }
    check(
        "assume_distinct",
        evaluate(query.clone().assume_distinct(true), &data),
        false,
    )
}

fn results(query: &Query, answers: Vec<Answer>) -> Results {
    let mut results = match query.form() {
        Form::Select => Results::Solutions(query.variables().to_vec(), Vec::new()),
        Form::Ask => Results::Booleans(Vec::new()),
        _ => Results::Graph(Vec::new()),
    };
    for answer in answers {
        match (&mut results, answer) {
            (Results::Solutions(_, rows), Answer::Solution(row)) => rows.push(row),
            (Results::Booleans(values), Answer::Boolean(value)) => values.push(value),
            (Results::Graph(quads), Answer::Triple(triple)) => {
                quads.push(triple.in_graph(GraphName::DefaultGraph));
            }
            (_, answer) => panic!("{answer:?} is not of the query's form"),
        }
    }
    results
}

fn evaluate(query: Query, nquads: &str) -> Result<Vec<Answer>, Error> {
    let mut answers = Vec::new();
    let sink = query.into_sink(|answer| {
        answers.push(answer);
        ControlFlow::Continue(())
    })?;
    let mut parser = Parser::builder(Format::NQuads).build_with_sink(sink);
    let parsed = parser
        .feed(nquads.as_bytes())
        .and_then(|()| parser.finish());
    if !parser.sink().is_done() {
        parsed?;
    }
    parser.into_sink().finish()?;
    Ok(answers)
}
