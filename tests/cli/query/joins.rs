//! Joins whose answer, or whose cost, depends on how they are planned.

use std::collections::BTreeSet;

use super::query_in;

/// So many that a run in quadratic time would not end.
const MANY: usize = 30_000;

fn data(count: usize, line: impl Fn(usize) -> String) -> String {
    "@prefix : <urn:> .\n".to_owned() + &(0..count).map(line).collect::<String>()
}

fn count(data: &str, pattern: &str) -> usize {
    let text = format!("PREFIX : <urn:> SELECT (COUNT(*) AS ?n) {{ {pattern} }}");
    let answer = query_in(data, &text, "--from trig").clean();
    answer["?n".len()..].trim().parse().unwrap()
}

#[test]
fn a_path_with_a_constant_end_is_followed_once() {
    let chain = data(MANY, |i| format!(":n{i} :next :n{} .\n", i + 1));
    for (path, expected) in [
        (":n10 :next+ ?s", MANY - 11),
        ("?s :next* :n20000", 20_001),
        ("?s :next* :absent", 0),
    ] {
        let pattern = format!("?s :next ?o FILTER EXISTS {{ {path} }}");
        assert_eq!(count(&chain, &pattern), expected, "{path}");
    }
    let pattern = "VALUES ?s { :absent :other :n1 } ?s :next* :absent";
    assert_eq!(count(&chain, pattern), 1);
    assert_eq!(count(&chain, ":n1 :next|:next :n2"), 2);
}

#[test]
fn a_group_that_is_joined_by_its_last_pattern_is_searched_once() {
    let data = data(MANY, |i| format!(":s{i} a :S . :x{i} a :X ; :of :s{i} .\n"));
    let pattern =
        "?s a :S OPTIONAL { ?x a :X OPTIONAL { ?x :name ?n } ?x :of ?s } FILTER BOUND(?x)";
    assert_eq!(count(&data, pattern), MANY);
}

#[test]
fn only_the_graphs_that_have_a_node_are_tried() {
    let data = data(MANY, |i| {
        format!(":s{i} a :S . :g{i} {{ :s{i} :p :o{i} }}\n")
    });
    for (inner, each) in [
        ("{ ?s :p ?o } UNION { ?o :p ?s }", 1),
        ("?s :p|:q ?o", 1),
        ("?s :p* ?o", 2),
    ] {
        let pattern = format!("?s a :S OPTIONAL {{ GRAPH ?g {{ {inner} }} }} FILTER BOUND(?g)");
        assert_eq!(count(&data, &pattern), MANY * each, "{inner}");
    }
    assert_eq!(count(&data, "GRAPH ?g { :s1 :p* ?o }"), MANY + 1);
}

#[test]
fn a_node_that_a_group_makes_is_the_same_in_each_row_that_joins_it() {
    let data = data(3, |i| format!(":a :name 'a' ; :tag {i} .\n"));
    for make in ["BNODE()", "UUID()"] {
        let text = format!(
            "SELECT ?id {{ ?s <urn:tag> ?t OPTIONAL {{ ?s <urn:name> ?n BIND ({make} AS ?id) }} }}"
        );
        let answer = query_in(&data, &text, "").clean();
        let ids: Vec<_> = answer.lines().skip(1).collect();
        assert_eq!((ids.len(), BTreeSet::from_iter(&ids).len()), (3, 1));
    }
}

#[test]
fn variables_that_are_64_apart_are_not_taken_for_each_other() {
    let padding: String = (1..63).map(|i| format!("; :p ?v{i} ")).collect();
    let pattern = format!("{{ ?a :p ?v0 {padding}. ?b :p ?v0 FILTER BOUND(?a) }}");
    // The first mention of a variable gives it its place.
    let pattern = format!(
        "FILTER EXISTS {pattern} VALUES (?a ?b) {{ (:x UNDEF) (UNDEF :x) }} OPTIONAL {{}} {pattern}"
    );
    assert_eq!(count(&data(1, |_| ":x :p :x .".into()), &pattern), 2);
}

#[test]
fn distinct_answers_in_order_keep_only_themselves() {
    let data = data(3000, |i| format!(":s{i} :p{} {i} .\n", i % 3));
    let run = |text| query_in(&data, text, "--max-kept-size 10000");
    assert_eq!(
        run("SELECT DISTINCT ?p { ?s ?p ?o } ORDER BY DESC(STR(?p)) OFFSET 1").clean(),
        "?p\n<urn:p1>\n<urn:p0>\n"
    );
    run("SELECT DISTINCT ?s { ?s ?p ?o } ORDER BY ?s").expect(1, "max-kept-size");
    let by_other = "SELECT DISTINCT ?p { ?s ?p ?o } ORDER BY DESC(?o)";
    assert_eq!(
        query_in(&data, by_other, "").clean(),
        "?p\n<urn:p2>\n<urn:p1>\n<urn:p0>\n"
    );
}
