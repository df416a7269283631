//! What a query holds, and when it answers.

use std::ops::ControlFlow;

use rdfpush::oxrdf::{Literal, NamedNode, Term};
use rdfpush::query::{Answer, Query, QuerySink};
use rdfpush::{Code, Format, Parser};

use super::{PREFIX, answers_to, query, shown};

#[test]
fn one_pattern_streams_and_the_rest_is_kept() {
    for (text, way) in [
        (
            "SELECT ?n { ?s :p ?o FILTER (?o > 1) BIND (?o + 1 AS ?n) } OFFSET 1 LIMIT 2",
            "streaming",
        ),
        (
            "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }",
            "streaming",
        ),
        ("ASK { ?s ^:p ?o }", "streaming"),
        ("CONSTRUCT WHERE { ?s :p ?o } LIMIT 1", "streaming"),
        ("SELECT DISTINCT ?s { ?s :p ?o }", "summary"),
        ("SELECT * { ?s :p ?o } ORDER BY ?o LIMIT 10", "summary"),
        ("SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s :p ?o }", "summary"),
        (
            "SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o } GROUP BY ?s",
            "kept",
        ),
        ("SELECT DISTINCT (RAND() AS ?r) { ?s :p ?o }", "kept"),
        ("SELECT * { ?s :p ?o } ORDER BY ?o", "kept"),
        ("SELECT * { ?s :p ?o FILTER EXISTS { ?o :p ?s } }", "kept"),
    ] {
        assert!(query(text).explain().starts_with(way), "{text}");
    }
}

#[test]
fn offset_and_limit_count_streamed_answers() {
    let data = ":a :p :1 .\n:a :p :2, :3 .\n:a :p :4, :5 .\n";
    assert_eq!(
        shown(query("SELECT ?o { ?s :p ?o } OFFSET 2 LIMIT 2"), data),
        ["<urn:3>", "<urn:4>"]
    );
    assert_eq!(shown(query("ASK { ?s :p ?o } OFFSET 5"), data), ["false"]);
    assert_eq!(
        shown(query("SELECT ?o { ?s :p ?o } LIMIT 0"), data),
        [""; 0]
    );
}

#[test]
fn an_answered_query_stops_the_parser() {
    let sink = query("ASK { ?s :p ?o }")
        .into_sink(|_| ControlFlow::Continue(()))
        .unwrap();
    let mut parser = Parser::builder(Format::Turtle).build_with_sink(sink);
    let data = format!("{PREFIX} :a :p 1 ; :q {} 0 .", "0,".repeat(20_000));
    assert_eq!(
        parser.feed(data.as_bytes()).unwrap_err().code(),
        Code::Stopped
    );
}

#[test]
fn literals_compare_by_value() {
    let data = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
        :a :p '25.43E2'^^xsd:float . :b :p '2020-01-02+14:00'^^xsd:date . :c :p '2020-01-01-14:00'^^xsd:date .\n";
    assert_eq!(
        shown(
            query("SELECT ?s { ?s :p ?o FILTER (?o = '254.3E1'^^xsd:float) }"),
            data
        ),
        ["<urn:a>"]
    );
    assert_eq!(
        shown(
            query("SELECT ?s { ?s :p ?o FILTER (?o < '2020-01-01-12:00'^^xsd:date) }"),
            data
        ),
        ["<urn:b>"]
    );
}

#[test]
fn a_function_of_the_users_own() {
    let length = |arguments: &[Term]| match arguments {
        [Term::Literal(tally)] if tally.datatype().as_str() == "urn:tally" => {
            Some(Literal::from(tally.value().len() as i64).into())
        }
        _ => None,
    };
    let counted = query("SELECT ?s { ?s :p ?o FILTER (:value(?o) > 2) }")
        .function(NamedNode::new("urn:value").unwrap(), length);
    assert_eq!(
        shown(
            counted,
            ":a :p 'III'^^:tally . :b :p 'I'^^:tally, 'IIII' .\n"
        ),
        ["<urn:a>"]
    );
}

#[test]
fn the_time_and_new_blank_nodes_hold_across_statements() {
    let data = "_:q_1 :p 1 .\n_:q_1 :p 2 .\n";
    let times = shown(query("SELECT (NOW() AS ?t) { ?s ?p ?o }"), data);
    assert!(
        times[0].contains("dateTime") && times[0] == times[1],
        "{times:?}"
    );
    assert_eq!(
        shown(query("CONSTRUCT { ?s :q [] } { ?s ?p ?o }"), data),
        ["_:q_q_1 <urn:q> _:q_1", "_:q_q_1 <urn:q> _:q_2"]
    );
}

#[test]
fn only_what_can_match_counts_toward_the_limit() {
    let data: String = (0..2000)
        .map(|i| format!(":s{i} :p :o{i} . :a :q :b .\n"))
        .collect();
    let run = |text| answers_to(query(text).max_kept_size(2000), &data);
    assert_eq!(run("SELECT * { ?s :q* :b }").unwrap().len(), 2);
    assert_eq!(run("SELECT * { ?s :p ?o }").unwrap().len(), 2000);
    for text in ["SELECT DISTINCT * { ?s :p ?o }", "SELECT * { ?s :q* ?o }"] {
        assert_eq!(run(text).unwrap_err().code(), Code::LimitExceeded);
    }
}

#[test]
fn the_first_rows_are_found_in_little_room_whatever_their_order() {
    for step in [1, 4999, 3571] {
        let line = |n: usize| format!(":s :p {0}, {0} .\n", n * step % 5000);
        let data: String = (0..10_000).map(line).collect();
        let top =
            query("SELECT (STR(?o) AS ?n) { ?s ?p ?o } ORDER BY ?s DESC(?o) OFFSET 1 LIMIT 2");
        assert_eq!(
            shown(top.max_kept_size(2000), &data),
            ["\"4998\"", "\"4997\""]
        );
    }
}

#[test]
fn a_node_of_bnode_is_no_node_of_the_data() {
    let made = shown(query("SELECT (BNODE() AS ?b) {}"), "").remove(0);
    let text = "ASK { ?s ?p ?o BIND (BNODE() AS ?b) FILTER (?b = ?s) }";
    assert_eq!(shown(query(text), &format!("{made} :p 1 .")), ["false"]);
}

#[test]
fn a_query_and_its_sink_can_cross_threads() {
    fn crosses<T: Send + Sync>() {}
    crosses::<Query>();
    crosses::<QuerySink<fn(Answer) -> ControlFlow<()>>>();
}

#[test]
fn a_census_gives_what_the_kept_statements_give() {
    // There are more IRIs than it remembers, with literals and long IRIs between them.
    let long = "x".repeat(300);
    let record = |n: usize| {
        let (class, text) = (n * n % 601, n % 7);
        format!(
            ":s{n} a :c{class} ; :p{text} 'urn:c{text}', :{long}{text}, :s{n} . :g {{ :s{n} :q :c1 }}"
        )
    };
    let data: String = (0..1200).map(record).collect();
    for text in [
        "SELECT DISTINCT ?o { ?s ?p ?o }",
        "SELECT DISTINCT ?p { ?s ?p ?s }",
        "SELECT ?o (COUNT(*) AS ?n) (COUNT(?s) AS ?m) { ?s ?p ?o } GROUP BY ?o",
        "SELECT ?o (COUNT(*) AS ?n) { ?s a ?o } GROUP BY ?o HAVING (COUNT(*) > 3)",
        "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?s } GROUP BY ?p",
        "SELECT ?p (COUNT(?unbound) AS ?n) { ?s ?p ?o } GROUP BY ?p",
        "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o FILTER isIRI(?o) } GROUP BY ?p",
        "SELECT ?o (COUNT(?g) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?o",
    ] {
        // A second pattern, which changes nothing, has the statements kept.
        let kept = query(&text.replacen('{', "{ :s0 a :c0 .", 1));
        assert!(kept.explain().starts_with("kept"), "{text}");
        let [mut passing, mut kept] =
            [query(text).assume_distinct(true), kept].map(|query| shown(query, &data));
        passing.sort();
        kept.sort();
        assert!(!kept.is_empty() && passing == kept, "{text}");
    }
}

#[test]
fn statements_that_differ_only_in_the_kind_or_place_of_a_term_are_no_repeats() {
    let objects = "<urn:a>, _:a, 'urn:a', 'a', 'a'@en, 'a'@en--ltr, 'a'@en--rtl, 'en'@en, 'a'^^:a, \
                   'urn:a'^^:a, <<( :a :a :a )>>, <<( :a :a 'urn:a' )>>";
    let triples = format!(":a :a {objects} . _:a :a {objects} . :b :a :a . :a :b :a . :a :a :b .");
    let once = format!("{triples} :a {{ {triples} }} _:a {{ {triples} }}");
    for (pattern, expected) in [("?s ?p ?o", 27), ("GRAPH ?g { ?s ?p ?o }", 54)] {
        let text = format!("SELECT * {{ {pattern} }}");
        let answers = answers_to(query(&text), &once.repeat(2)).unwrap();
        assert_eq!(answers.len(), expected, "{pattern}");
    }
}
