//! Patterns beyond the W3C's tests, and the warnings at the end of a run.

use rdfpush::Code;

use super::{query, run, shown};

const DATA: &str = ":a :p :x, :y . :b :p :z . :c :q [ :r _:loop ] . _:loop :r _:loop .";

#[test]
fn lateral_sees_the_solution_on_its_left() {
    let text = "SELECT ?s ?o { VALUES ?s { :a :b :c } \
                LATERAL { SELECT ?s ?o { ?s :p ?o } ORDER BY DESC(?o) LIMIT 1 } }";
    assert_eq!(
        shown(query(text), DATA),
        ["<urn:a> <urn:y>", "<urn:b> <urn:z>"]
    );
}

#[test]
fn a_description_follows_blank_nodes_and_ends() {
    for (text, statements) in [
        ("DESCRIBE :c", 3),
        ("DESCRIBE :c :c :nowhere", 3),
        ("DESCRIBE ?s :b { ?s :p :x }", 3),
        ("DESCRIBE * { ?s :p ?o }", 3),
    ] {
        assert_eq!(shown(query(text), DATA).len(), statements, "{text}");
    }
}

#[test]
fn after_grouping_values_are_joined_and_other_variables_are_sampled() {
    let text =
        "SELECT ?s ?t { ?s :p ?o } GROUP BY ?s HAVING (isIRI(?o)) VALUES (?s ?t) { (:b :t) }";
    assert_eq!(shown(query(text), DATA), ["<urn:b> <urn:t>"]);
}

#[test]
fn a_template_has_its_own_nodes_and_triple_terms() {
    let text = "CONSTRUCT { _:n :says <<( ?s :p _:n )>>, <<( ?unbound :p 1 )>> } { ?s :p :z }";
    assert_eq!(
        shown(query(text), DATA),
        ["_:q_1 <urn:says> <<( <urn:b> <urn:p> _:q_1 )>>"]
    );
}

#[test]
fn errors_are_counted_where_they_cost_something() {
    let data = ":a :n 1, 'x', 'y' ; a :T . :b :n 'z' .";
    for (text, expected) in [
        (
            "SELECT * { ?s :n ?n FILTER (?n > 0) }",
            Some("3 rows, first"),
        ),
        (
            "SELECT * { ?s :n ?n ; a :T FILTER (?n > 0) }",
            Some("2 rows, first"),
        ),
        (
            "SELECT * { ?s :n ?n FILTER (?m > 0) }",
            Some("?m is unbound"),
        ),
        (
            "SELECT (?n + 1 AS ?m) { ?s :n ?n }",
            Some("3 values, first"),
        ),
        (
            "SELECT (SUM(?m) AS ?t) { ?s a :T }",
            Some("the sum has no value"),
        ),
        (
            "SELECT * { ?s :n ?n FILTER (?n > 0) FILTER isNumeric(?n) }",
            None,
        ),
        ("SELECT (COALESCE(?n + 1, 0) AS ?m) { ?s :n ?n }", None),
        ("SELECT (STR(?m) AS ?t) { ?s :n ?n } ORDER BY ?m", None),
        ("SELECT (COUNT(?m) AS ?t) { ?s :n ?n }", None),
    ] {
        let warnings = run(query(text), data).unwrap().1;
        assert_eq!(warnings.len(), usize::from(expected.is_some()), "{text}");
        for (warning, words) in warnings.iter().zip(expected) {
            assert_eq!(warning.code(), Code::EvaluationError);
            assert!(warning.message().contains(words), "{text}: {warning}");
        }
    }
}

#[test]
fn a_limit_is_told_even_if_the_query_handles_the_error() {
    let data = format!(":a :n {} .", "9".repeat(20_000));
    let warnings = run(
        query("SELECT (COALESCE(?n + 1, 0) AS ?m) { ?s :n ?n }"),
        &data,
    );
    let codes: Vec<_> = warnings.unwrap().1.iter().map(|w| w.code()).collect();
    assert_eq!(codes, [Code::LimitExceeded]);
}
