//! Any text as a query.

use std::ops::ControlFlow;

use rdfpush::query::{Answer, Form, Query};
use rdfpush::{Error, Format, Parser, Resources};

/// No statement is repeated, and no graph has more than six.
const DATA: &str = r#"PREFIX : <urn:>
:a :p :b, 1 . :b :p :a ; :q "x"@en . _:n :q 2.5 ; :r <<( :a :p 1 )>> .
:g { :a :q "2024-02-29T12:00:00Z"^^<http://www.w3.org/2001/XMLSchema#dateTime> . :b :p :c }
:h { :c <http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies> <<( :b :p :c )>> ; :q 1e0 }
"#;

const MAX_LENGTH: usize = 400;

/// With more patterns that can multiply the solutions, a run may rightly take very long.
const MAX_FACTORS: usize = 6;

/// With these, the answers depend on chance or on the order of the solutions. Sums of doubles do too.
const UNSETTLED: &[&str] = &[
    "AVG",
    "BNODE",
    "GROUP_CONCAT",
    "LIMIT",
    "NOW",
    "OFFSET",
    "RAND",
    "SAMPLE",
    "SUM",
    "UUID",
];

/// A query is refused at a place in it, or else runs, and gives the same in each way of running.
pub fn any_query(text: &str) {
    let query = match Query::parse(text) {
        Ok(query) => query,
        Err(error) => return assert_placed(&error, text),
    };
    let capitals = text.to_ascii_uppercase();
    let has = |word: &&str| capitals.contains(word);
    assert!(!query.explain().is_empty());
    if text.len() > MAX_LENGTH || factors(&capitals) > MAX_FACTORS {
        return;
    }
    // These may take a sample of a variable that is no key.
    let samples = ["GROUP", "COUNT", "MIN", "MAX"].iter().any(has)
        && ["HAVING", "COALESCE", "BOUND", "EXISTS"].iter().any(has);
    let is_settled = !samples && !UNSETTLED.iter().any(has);
    let usual = answers(query.clone(), text);
    let none = Resources::default()
        .memory(0)
        .temp_dir(std::env::temp_dir());
    for other in [
        query.clone().set_semantics(true),
        query.clone().resources(none),
        query.assume_distinct(true),
    ] {
        let other = answers(other, text);
        assert!(!is_settled || usual == other, "{usual:#?} {other:#?}");
    }
}

/// Roughly, the patterns that a query joins. Each but the first has a mark before it, and a
/// string that feeds on itself grows as fast.
fn factors(capitals: &str) -> usize {
    let marks = capitals.matches(['.', ';', ',', '[', '{', '/', '|', '~']);
    marks.count() + capitals.matches("REPLACE").count() + capitals.matches("VALUES").count()
}

fn assert_placed(error: &Error, text: &str) {
    let position = error.position();
    assert!(position.byte() <= text.len() as u64, "{error}");
    assert!(position.line() >= 1 && position.column() >= 1, "{error}");
}

/// In order, and without the labels of a template's blank nodes, which follow the solutions' order.
fn answers(query: Query, text: &str) -> Option<Vec<String>> {
    let (mut answers, form) = (Vec::new(), query.form());
    let sink = query.into_sink(|answer| {
        answers.push(match answer {
            Answer::Triple(triple) if triple.to_string().contains("_:") => "blank".into(),
            Answer::Quad(quad) if quad.to_string().contains("_:") => "blank".into(),
            other => format!("{other:?}"),
        });
        ControlFlow::Continue(())
    });
    let sink = sink.inspect_err(|error| assert_placed(error, text)).ok()?;
    let mut parser = Parser::builder(Format::TriG).build_with_sink(sink);
    let parsed = parser.feed(DATA.as_bytes()).and_then(|()| parser.finish());
    assert!(parsed.is_ok() || parser.sink().is_done(), "{parsed:?}");
    for warning in parser.into_sink().finish_with_warnings().unwrap() {
        assert_placed(&warning, text);
    }
    answers.sort_unstable();
    // A streaming CONSTRUCT may give a triple twice.
    if form == Form::Construct {
        answers.dedup();
    }
    Some(answers)
}
