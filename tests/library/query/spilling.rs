//! Queries that are larger than their memory, on several threads.

use std::fmt::Write;

use rdfpush::oxrdf::Literal;
use rdfpush::query::{Answer, Query};
use rdfpush::{Code, Format, Resources};

use super::{PREFIX, answers_to, query};
use crate::support::ways::{in_each_way, in_one_way};

/// Some statements are repeated, next to each other or far apart, and one subject has many.
fn data(people: usize) -> String {
    let mut text = String::from(PREFIX);
    for round in 0..2 {
        for n in (0..people).step_by(1 + 4 * round) {
            let (town, friend, weight) = (n % 7, n * n % people, 1.0 / (n + 1) as f64);
            writeln!(
                text,
                ":n{n} a :Person, :Person ; :town :t{town} ; :knows :n{friend} ."
            )
            .unwrap();
            writeln!(
                text,
                ":n{n} :id {n} ; :weight {weight:e} ; :name 'Name {}'@en .",
                n % 50
            )
            .unwrap();
            writeln!(text, ":club :member :n{n} .").unwrap();
            if n % 3 == 0 {
                writeln!(
                    text,
                    ":card{n} :of {n}.0 ; :says <<( :n{n} :owes 'much'@en--rtl )>> ."
                )
                .unwrap();
            }
        }
    }
    text
}

fn sorted(answers: &[Answer]) -> Vec<String> {
    let mut lines: Vec<_> = answers.iter().map(|it| format!("{it:?}")).collect();
    lines.sort();
    lines
}

/// Gives the answers, which with the warnings are the same in each way.
fn in_any_way(text: &str, data: &str) -> Vec<Answer> {
    let ways = in_each_way(&query(text), Format::Turtle, data).unwrap();
    let [usual, on_threads, spilled, both] = ways;
    let in_part = in_one_way(&query(text), Format::Turtle, data, 2, 40_000).unwrap();
    assert!(!usual.0.is_empty(), "{text}");
    assert!(usual == on_threads && spilled == both, "{text}");
    for other in [spilled, in_part] {
        // Once rows wait on disk, a LIMIT no longer stops the reading, so more errors are met.
        assert!(
            other.0 == usual.0 && (other.1 == usual.1 || text.contains("LIMIT")),
            "{text}"
        );
    }
    usual.0
}

fn with_disk(text: &str) -> Query {
    query(text).resources(Resources::default().temp_dir(std::env::temp_dir()))
}

#[test]
fn what_spills_gives_what_the_search_in_memory_gives() {
    let data = data(600);
    for text in [
        "SELECT * { ?s ?p ?o }",
        "SELECT DISTINCT ?o { ?s ?p ?o }",
        "SELECT DISTINCT ?o ?p { ?s ?p ?o } ORDER BY DESC(?o)",
        "SELECT DISTINCT ?p { ?s ?p ?o } ORDER BY ?o",
        "SELECT ?o { ?s ?p ?o } ORDER BY ?p DESC(?s) LIMIT 2000 OFFSET 5",
        "SELECT DISTINCT ?o { ?s ?p ?o } ORDER BY ?s LIMIT 1500",
        "SELECT ?o (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?m) (MIN(?s) AS ?a) { ?s ?p ?o } GROUP BY ?o",
        "SELECT ?s (SUM(?o) AS ?n) (COUNT(DISTINCT *) AS ?m) { ?s ?p ?o } GROUP BY ?s",
        "SELECT ?s { ?s ?p ?o } GROUP BY ?s (DATATYPE(?o) AS ?t) HAVING (COUNT(?o + 1) = 1)",
        "SELECT ?c ?p (COUNT(*) AS ?n) { ?s a ?c ; ?p ?o } GROUP BY ?c ?p",
        "SELECT * { ?a :knows ?b . ?b :knows ?c . ?c :name ?name FILTER (?name != 'Name 1'@en) }",
        "SELECT * { ?a :town ?t . :n3 :town ?t . :club :member ?a }",
        "SELECT * { ?a :id ?i OPTIONAL { ?card :of ?j FILTER (?i = ?j) } }",
        "SELECT * { ?a :id ?i FILTER NOT EXISTS { ?b :knows ?a } }",
        "SELECT * { ?a :town ?t FILTER EXISTS { ?b :town ?t ; :id ?j FILTER (?j > 595) } }",
        "SELECT * { ?a :id ?i MINUS { ?a :town :t2 } BIND (IRI(CONCAT('urn:card', STR(?i))) AS ?c) ?c :of ?j }",
        "SELECT * { ?card :says <<( ?who :owes ?what )>> . ?who :id ?i }",
        "SELECT * { ?a :id ?i { SELECT ?a (COUNT(*) AS ?n) { ?b :knows ?a } GROUP BY ?a } }",
        "SELECT * { VALUES ?t { :t1 :t9 } { ?a :town ?t } UNION { ?a :of 3.0 } }",
        "CONSTRUCT { ?t :has ?name } { ?a :town ?t ; :name ?name }",
    ] {
        let plan = with_disk(text).explain();
        assert!(!plan.starts_with("kept"), "{text}: {plan}");
        let searched = answers_to(query(text).set_semantics(true), &data).unwrap();
        let answers = in_any_way(text, &data);
        assert!(sorted(&answers) == sorted(&searched), "{text}");
        assert!(!text.contains("ORDER BY") || answers == searched, "{text}");
    }
}

#[test]
fn what_depends_on_order_is_the_same_for_any_jobs_and_memory() {
    let data = data(600);
    for text in [
        "SELECT ?t (SUM(?w) AS ?sum) (GROUP_CONCAT(DISTINCT ?n) AS ?all) (SAMPLE(?a) AS ?one)
         { ?a :town ?t ; :weight ?w ; :name ?n } GROUP BY ?t",
        "SELECT ?o (GROUP_CONCAT(?s) AS ?all) { ?s ?p ?o } GROUP BY ?o LIMIT 700",
        "SELECT * { ?s ?p ?o FILTER (?o > 100) } LIMIT 300",
        "SELECT DISTINCT ?o { ?s ?p ?o } LIMIT 900",
        "SELECT * { ?a :knows ?b ; ?p ?o FILTER (?o > 100) } LIMIT 300",
        "SELECT (BNODE() AS ?m) ?n { ?a :knows ?b ; :id ?i BIND (BNODE() AS ?n) }",
        "SELECT * { ?a :knows+ ?b } ORDER BY ?b",
        "CONSTRUCT { [] :of ?b } { ?a :knows ?b . ?b :town ?t }",
    ] {
        in_any_way(text, &data);
    }
}

#[test]
fn distinct_aggregates_take_each_of_many_values_once() {
    // Each of the three groups has 401 numbers, twice over.
    let statement = |n: usize| format!(":s{n} :p{} {} .\n", n % 3, n % 1203 / 3);
    let data = format!("{PREFIX}{}", String::from_iter((0..2406).map(statement)));
    for (aggregate, grouping, expected) in [
        ("COUNT(DISTINCT ?s)", "", &[2406][..]),
        ("COUNT(DISTINCT ?o)", "GROUP BY ?p", &[401; 3]),
        ("COUNT(DISTINCT ?o + 1)", "GROUP BY ?p", &[401; 3]),
        ("SUM(DISTINCT ?o)", "GROUP BY ?p", &[80_200; 3]),
    ] {
        let text = format!("SELECT ({aggregate} AS ?n) {{ ?s ?p ?o }} {grouping}");
        let row = |&n: &i32| Answer::Solution(vec![Some(Literal::from(n).into())]);
        let expected = Vec::from_iter(expected.iter().map(row));
        assert_eq!(in_any_way(&text, &data), expected, "{text}");
    }
}

#[test]
fn a_join_by_equality_promotes_numbers_as_the_filter_does() {
    let float = "^^<http://www.w3.org/2001/XMLSchema#float>";
    let numbers = [
        "16777217",
        "9007199254740993",
        "9007199254740992",
        "0.1",
        "-0.0",
        "1.00000005960464477539062500001",
    ];
    let doubles = [
        "9007199254740992e0",
        "1e-1",
        "-0e0",
        "1.000000059604644775390625e0",
    ];
    let floats = ["16777216", "0.1", "NaN", "1.0000001"].map(|it| format!("'{it}'{float}"));
    let (numbers, doubles, floats) = (numbers.join(","), doubles.join(","), floats.join(","));
    let text = "SELECT * { ?a :p ?x . ?b :q ?y FILTER (?x = ?y) }";
    for others in [&numbers, &doubles, &floats, &format!("{doubles},{floats}")] {
        let data = format!("{PREFIX} :a :p {numbers} . :b :q {others} .");
        let every_pair = text.replace("?x = ?y", "!(?x != ?y)");
        let expected = answers_to(query(&every_pair), &data).unwrap();
        assert_eq!(
            sorted(&in_any_way(text, &data)),
            sorted(&expected),
            "{others}"
        );
    }
}

#[test]
fn what_cannot_spill_is_refused_only_for_a_memory_that_was_chosen() {
    let long = "x".repeat(4000);
    let mut data = String::from(PREFIX);
    for n in 0..1500 {
        writeln!(
            data,
            ":hub :p '{n}{long}' . :n{n} :q '{n}{long}' ; :r '{n}{long}' ."
        )
        .unwrap();
    }
    for (text, cause) in [
        ("ASK { ?s :p+ ?o }", "property path"),
        ("ASK { ?s :p ?a, ?b }", "<urn:hub> that two patterns"),
        ("ASK { ?a :q ?x . ?b :r ?y }", "each with each"),
    ] {
        let error = in_one_way(&query(text), Format::Turtle, &data, 1, 1 << 20).unwrap_err();
        assert_eq!(error.code(), Code::LimitExceeded);
        assert!(error.message().contains(cause), "{error}");
        assert!(error.hint().unwrap().contains("memory"));
        let yes = [Answer::Boolean(true)];
        assert_eq!(
            in_one_way(&query(text), Format::Turtle, &data, 1, 1 << 28)
                .unwrap()
                .0,
            yes
        );
        assert_eq!(answers_to(with_disk(text), &data).unwrap(), yes);
    }
}

#[test]
fn a_subject_may_have_more_statements_than_fit_in_memory() {
    let long = "x".repeat(1000);
    let mut data = format!("{PREFIX} :a :kind 1 ; :p 0 . :hub :kind 1, 2 . :last :kind 3 ; :p 0 .");
    for n in (0..5000).chain(0..50) {
        writeln!(data, ":hub :p :n{n}{long} . :n{n}{long} :q {n} .").unwrap();
    }
    for (text, count) in [
        ("SELECT ?s ?k ?n { ?s :kind ?k ; :p/:q ?n }", 10_000),
        (
            "SELECT ?k (MD5(STR(?o)) AS ?m) { ?s :kind ?k ; :p|:kind ?o }",
            10_008,
        ),
    ] {
        let run =
            |jobs, memory| in_one_way(&query(text), Format::Turtle, &data, jobs, memory).unwrap();
        let expected = run(1, 1 << 30);
        assert_eq!(expected.0.len(), count, "{text}");
        assert!(run(2, 1 << 20) == expected, "{text}");
    }
}

#[test]
fn a_folder_that_cannot_be_used_is_an_error() {
    let resources = Resources::default().temp_dir("no/such/folder").memory(0);
    for text in [
        "SELECT * { ?s ?p ?o }",
        "SELECT DISTINCT ?o { ?s ?p ?o }",
        "SELECT ?o (MAX(?s) AS ?m) { ?s ?p ?o } GROUP BY ?o",
        "SELECT * { ?a :knows ?b . ?b :town ?t }",
        "SELECT * { ?a :knows+ ?b } ORDER BY ?b",
    ] {
        let error = answers_to(query(text).resources(resources.clone()), &data(200)).unwrap_err();
        assert_eq!(error.code(), Code::TempStorage, "{text}");
    }
}
