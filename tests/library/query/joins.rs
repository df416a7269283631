//! Shapes of query that must neither pair every solution with every other, nor keep the whole input.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rdfpush::Code;
use rdfpush::oxrdf::{NamedNode, Term};

use super::{answers_to, query, run, shown};

const SIZE: usize = 200;

/// Each `:a` has one `:b`, which it links to, and whose number and name are its own in another form.
fn pairs() -> String {
    let pair = |n: usize| {
        let id = 10u128.pow(20) + n as u128;
        format!(
            ":a{n} :n {n} ; :name 'N{n}' ; :id {id} ; :link :b{n} .
             :b{n} :m {n}e0 ; :label 'n{n}' ; :ref {id}.0 . :g {{ :a{n} :n {n} . :b{n} :m {n}.0 }}"
        )
    };
    (0..SIZE).map(pair).collect()
}

/// The number of answers, and of calls of `:seen`, which gives its first argument.
fn answers_and_calls(body: &str) -> (usize, usize) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let seen = move |arguments: &[Term]| {
        counter.fetch_add(1, Ordering::Relaxed);
        arguments.first().cloned()
    };
    let name = NamedNode::new("urn:seen").unwrap();
    let query = query(&format!("SELECT * {{ {body} }}")).function(name, seen);
    let answers = answers_to(query, &pairs()).unwrap();
    (answers.len(), calls.load(Ordering::Relaxed))
}

#[test]
fn a_join_takes_a_few_evaluations_for_each_solution() {
    for body in [
        "?a :n ?x . ?b :m ?y FILTER (:seen(?x) = ?y)",
        "?a :id ?x . ?b :ref ?y FILTER (:seen(?x) = ?y)",
        "?a :name ?x . ?b :label ?y FILTER (LCASE(STR(:seen(?x))) = STR(?y))",
        "?a :name ?x . ?b :label ?y FILTER sameTerm(:seen(?x), UCASE(?y))",
        "?a :n ?x . ?b :m ?y FILTER (:seen(?a) != ?b && isIRI(?a) = isIRI(?b) && ?x = ?y)",
        "?a :n ?x ; :name ?v . ?b :m ?y ; :label ?w \
         FILTER (CONCAT(:seen(?v), STR(?x + 1)) = CONCAT(UCASE(?w), STR(?y + 1)))",
        "?a :n ?x OPTIONAL { ?b :m ?y FILTER (:seen(?x) = ?y) } FILTER BOUND(?b)",
        "?a :n ?x FILTER NOT EXISTS { ?b :m ?y FILTER (:seen(?x) + 0.5 = ?y) }",
        "?a :n ?x FILTER EXISTS { GRAPH :g { ?b :m ?y FILTER (:seen(?x) = ?y) } }",
        "GRAPH ?g { ?a :n ?x . ?b :m ?y } FILTER (:seen(?x) = ?y)",
        "{ ?a :n ?x } { SELECT ?y { ?b :m ?y } } FILTER (:seen(?x) = ?y)",
        "?a :name ?x . ?b :label ?y BIND (LCASE(:seen(?x)) AS ?k) BIND (LCASE(?y) AS ?l) \
         FILTER (?k = ?l)",
        "?a :n ?x OPTIONAL { ?b :m ?y BIND (?y + 1 AS ?l) FILTER (?l = :seen(?x) + 1) }",
        "?a :n ?x . ?b :m ?y BIND (:seen(?x, ?y) AS ?k) ?a :link ?b",
        "?a :n ?x . ?b :m ?y OPTIONAL { ?b :label ?l FILTER isIRI(:seen(?a)) } ?a :link ?b",
        "?b :m ?y . ?a :name ?x BIND (LCASE(:seen(?x)) AS ?k) ?b :label ?k",
        "?a :name ?x BIND (LCASE(?x) AS ?k) ?b :m ?y . ?b :label ?k FILTER isIRI(:seen(?a, ?y))",
        "?b :m ?y . ?a :n ?x OPTIONAL { ?a :link ?c FILTER isIRI(:seen(?a)) } ?c :m ?y",
    ] {
        let (answers, calls) = answers_and_calls(body);
        assert_eq!(answers, SIZE, "{body}");
        assert!((1..=4 * SIZE).contains(&calls), "{body}: {calls} calls");
        let plan = query(&format!("SELECT * {{ {body} }}")).explain();
        assert!(!plan.contains("cross product"), "{plan}");
    }
}

#[test]
fn no_step_passes_one_that_makes_new_values() {
    let text = "SELECT DISTINCT ?n { ?a :p ?x . ?b :q ?y BIND (BNODE() AS ?n) ?a ?link ?b }";
    let data = ":a :p 1 ; :r :b ; :s :b . :c :p 2 . :b :q 3 . :d :q 4 .";
    assert_eq!(shown(query(text), data).len(), 1);
}

/// Terms on which a key for `=` could go wrong.
const TERMS: &str = "1 01 1.0 1e0 '1'^^xsd:float '1'^^xsd:byte '1' '1'@en '1'@en--rtl <urn:1> 'urn:1' \
    0 -0.0 -0e0 '-0'^^xsd:float 0.1 1e-1 '0.1'^^xsd:float 0.10000000149011612e0 \
    16777216 16777217 16777217e0 '16777216'^^xsd:float \
    9007199254740992 9007199254740993 9007199254740993.0 9007199254740992e0 \
    1.00000005960464477540 '1.0000001'^^xsd:float 1.0000000596046448e0 \
    'NaN'^^xsd:double 'NaN'^^xsd:float 'INF'^^xsd:double 'INF'^^xsd:float \
    true '1'^^xsd:boolean false 'one'^^xsd:integer '1'^^:unknown '2'^^:unknown \
    '2020-01-02+14:00'^^xsd:date '2020-01-01-10:00'^^xsd:date '2020-01-02'^^xsd:date \
    '2020-01-01'^^xsd:date '2020-03-01Z'^^xsd:date '2020'^^xsd:gYear '2020Z'^^xsd:gYear \
    '2020-01-01T00:00:00'^^xsd:dateTime '2020-01-01T01:00:00+01:00'^^xsd:dateTime \
    '12:00:00Z'^^xsd:time '13:00:00+01:00'^^xsd:time \
    'P1D'^^xsd:duration 'PT24H'^^xsd:dayTimeDuration 'P1Y'^^xsd:duration 'P12M'^^xsd:duration";
const XSD: &str = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>";

fn sorted(text: &str, data: &str) -> Vec<String> {
    let mut answers = shown(query(text), data);
    answers.sort();
    answers
}

#[test]
fn a_hash_join_finds_the_pairs_that_comparing_all_finds() {
    let statements = |term| format!(":s :p {term}, <<( :s :p {term} )>> .\n");
    let data = format!(
        "{XSD} :s :p [] . {}",
        String::from_iter(TERMS.split(' ').map(statements))
    );
    for test in ["?x = ?y", "sameTerm(?x, ?y)", "?x + 0 = ?y"] {
        let [hashed, compared] = [test.into(), format!("{test} || false")]
            .map(|test| format!("SELECT ?x ?y {{ ?a :p ?x . ?b :p ?y FILTER ({test}) }}"));
        assert!(query(&hashed).explain().contains("hash join"));
        assert!(query(&compared).explain().contains("cross product"));
        assert_eq!(sorted(&hashed, &data), sorted(&compared, &data), "{test}");
    }
}

#[test]
fn a_long_list_gives_the_truths_and_errors_of_comparing_each() {
    let terms: Vec<_> = TERMS.split(' ').collect();
    let data = format!("{XSD} :s :p {} .", terms.join(", "));
    for list in terms.windows(5).chain([&terms[..]]) {
        let each: Vec<_> = list.iter().map(|term| format!("?x = {term}")).collect();
        let [listed, compared] = [format!("?x IN ({})", list.join(", ")), each.join(" || ")]
            .map(|test| format!("SELECT ?x ({test} AS ?truth) {{ ?s :p ?x }}"));
        assert_eq!(sorted(&listed, &data), sorted(&compared, &data), "{listed}");
    }
}

#[test]
fn a_hash_join_tells_of_a_misspelt_variable_and_of_a_limit() {
    let data = format!(":a :n 1, 2, 3 . :b :m 1, 2, 3, {} .", "9".repeat(20_000));
    for (test, code) in [
        ("?typo = ?x", Code::EvaluationError),
        ("?x = ?y", Code::LimitExceeded),
    ] {
        let text = format!("SELECT * {{ ?a :n ?x . ?b :m ?y FILTER ({test}) }}");
        let warnings = run(query(&text), &data).unwrap().1;
        assert_eq!(warnings[0].code(), code, "{test}");
    }
}

#[test]
fn filters_and_values_narrow_what_is_kept() {
    let data = pairs();
    for (body, answers) in [
        ("{ VALUES ?s { :a1 :b2 :none } ?s ?p ?o }", 7),
        ("{ ?s ?p ?o } VALUES ?s { :a1 }", 4),
        ("{ VALUES ?s { :a1 } ?s :n ?n OPTIONAL { ?s ?p ?o } }", 4),
        (
            "{ VALUES ?s { :a1 } ?s :n ?n FILTER EXISTS { ?s ?p ?o } }",
            1,
        ),
        ("{ VALUES ?g { :h } GRAPH ?g { ?s ?p ?o } }", 0),
        (
            "{ ?s ?p ?o ; :n ?n FILTER (?s IN (:a1, :a2) && ?n > 1) }",
            4,
        ),
        ("{ ?a :n ?x . ?b :m ?y FILTER (?x < 2) FILTER (?y = 7) }", 2),
        ("{ :a1 :n ?x OPTIONAL { ?b :m ?y FILTER (?y < 3) } }", 3),
    ] {
        let narrow = query(&format!("SELECT * {body}")).max_kept_size(4000);
        assert_eq!(shown(narrow, &data).len(), answers, "{body}");
    }
    // Each of these needs the statements that fail its test.
    for body in [
        "{ ?a :n ?x OPTIONAL { ?a :link ?b } FILTER (?b = :b1 || !BOUND(?b)) }",
        "{ ?a :n ?x OPTIONAL { ?a :link ?b } VALUES ?b { :b1 } }",
        "{ ?a :n ?x FILTER (?x = 1) { SELECT (COUNT(*) AS ?n) { ?a :n ?x } } FILTER (?n > 1) }",
    ] {
        let answers = shown(query(&format!("SELECT ?a {body}")), &data);
        assert_eq!(answers, ["<urn:a1>"], "{body}");
    }
}

#[test]
fn the_plan_shows_joins_and_warns_of_a_cross_product() {
    let text = "SELECT * { ?a :n ?x . ?b :m ?y . ?c :k ?z FILTER (?x = ?y && ?z > 1) }";
    let plan = query(text).explain();
    let steps = "  match ?a <urn:n> ?x
  hash join from ?x to ?y, with
    match ?b <urn:m> ?y
  cross product with
    match ?c <urn:k> ?z
  filter ?x ?y ?z
warning: a cross product";
    assert!(plan.contains(steps), "{plan}");
    assert!(plan.contains("if a filter allows the object"), "{plan}");
    let text = "SELECT * { ?a :n ?x FILTER NOT EXISTS { ?b :m ?y FILTER (?y > ?x) } }";
    assert!(query(text).explain().contains("warning: a cross product"));
}
