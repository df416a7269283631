//! Random queries over random data, against the spec's definitions and against each other.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rdfpush::Format;
use rdfpush::query::Answer;

use super::{PREFIX, answers_to, oracle, query};
use crate::support::ways::in_each_way;

fn word(words: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    select(words).prop_map(String::from)
}

fn data() -> impl Strategy<Value = Vec<String>> {
    let statement = (
        word(&["", "", "", ":g", ":h", "_:g"]),
        word(&[":a", ":b", ":c", ":g", "_:n"]),
        word(&[":p", ":q", ":r", ":unused"]),
        word(&[
            ":a",
            ":b",
            ":c",
            ":d",
            "_:n",
            "1",
            "2",
            "'x'@en",
            "<<( :a :p 1 )>>",
        ]),
    );
    vec(
        statement.prop_map(|(g, s, p, o)| format!("{g} {{ {s} {p} {o} }}\n")),
        0..24,
    )
}

fn pattern() -> impl Strategy<Value = String> {
    let path = word(&[":p", ":q", ":r", "!:p", "!(:q|^:r)"]).prop_recursive(2, 4, 2, |path| {
        (path.clone(), path, 0..6).prop_map(|(a, b, kind)| match kind {
            0 => format!("({a}/{b})"),
            1 => format!("({a}|{b})"),
            2 => format!("(^{a})"),
            _ => format!("({a}{})", ["*", "+", "?"][kind as usize - 3]),
        })
    });
    let subject = word(&["?x", "?x", "?y", "?z", ":a", ":d", "[]"]);
    let object = word(&["?x", "?y", "?y", "?z", ":b", ":d", "1", "<<( ?x :p ?z )>>"]);
    let verb = prop_oneof![3 => word(&[":p", ":q", "?v"]), 1 => path];
    let triple = (subject, verb, object).prop_map(|(s, p, o)| format!("{s} {p} {o} ."));
    let leaf = prop_oneof![8 => triple, 1 => word(&["", "VALUES ?x { :a :d :nowhere }", "VALUES (?y ?g) { (1 UNDEF) (UNDEF :g) }"])];
    leaf.prop_recursive(4, 8, 2, |inner| {
        (inner.clone(), inner, 0..19).prop_map(|(a, b, kind)| match kind {
            0 => format!("{a} {b}"),
            1 => format!("{a} OPTIONAL {{ {b} }}"),
            2 => format!("{{ {a} }} UNION {{ {b} }}"),
            3 => format!("{a} MINUS {{ {b} }}"),
            4 => format!("{a} FILTER NOT EXISTS {{ {b} }}"),
            5 => format!("{a} FILTER (?y = 1 || EXISTS {{ {b} }})"),
            6 => format!("GRAPH ?g {{ {a} }}"),
            7 => format!("{a} GRAPH :g {{ {b} }}"),
            8 => format!("{a} GRAPH ?x {{ {b} }}"),
            9 => format!("{{ SELECT ?x ?y {{ {a} }} }}"),
            10 => format!("{{ SELECT ?x (STR(?y) AS ?w) {{ SELECT ?x ?y {{ {a} }} }} }}"),
            11 => format!("{a} {{ {b} }}"),
            12 => format!("{a} OPTIONAL {{ {b} FILTER (?x != ?z) }}"),
            13 => format!("{{ {a} FILTER (!BOUND(?z)) }} {b}"),
            14 => format!("{a} {{ {{ SELECT ?x {{ {b} }} }} BIND (?x AS ?y) }}"),
            15 => format!("{a} {{ SELECT DISTINCT ?y {{ {b} }} }}"),
            16 => format!("{a} {{ SELECT ?x (COUNT(*) AS ?z) {{ {b} }} GROUP BY ?x }}"),
            17 => format!("{a} FILTER EXISTS {{ GRAPH ?g {{ {b} }} }}"),
            _ => format!("{a} FILTER (?x != :b)"),
        })
    })
}

fn queries() -> impl Strategy<Value = String> {
    let head = word(&[
        "SELECT *",
        "SELECT ?y ?x",
        "SELECT DISTINCT ?x",
        "SELECT (COUNT(*) AS ?n) (COUNT(?y) + 1 AS ?m)",
        "SELECT (COUNT(DISTINCT ?x) AS ?n)",
        "SELECT * FROM :g FROM :h FROM NAMED :g",
    ]);
    (head, pattern()).prop_map(|(head, pattern)| format!("{head} WHERE {{ {pattern} }}"))
}

/// Terms of which many are equal, and some cannot be compared.
const VALUES: &[&str] = &[
    ":a",
    ":b",
    ":c",
    "1",
    "1.0",
    "1e0",
    "0.1",
    "1e-1",
    "'0.1'^^<http://www.w3.org/2001/XMLSchema#float>",
    "'1'",
    "'urn:a'",
    "'X'",
    "'x'",
    "'X'@en",
    "'1'^^:unknown",
];

fn data_of_values() -> impl Strategy<Value = String> {
    let node = word(&[":a", ":b", ":c"]);
    let triple_term = word(&["<<( :a :p 1 )>>", "<<( :a :p 1.0 )>>"]);
    let object = prop_oneof![8 => word(VALUES), 3 => node.clone(), 1 => triple_term];
    let graph = word(&["", "", "", "", ":a", ":b"]);
    let statement = (graph, node, word(&[":p", ":q"]), object);
    let line = statement.prop_map(|(g, s, p, o)| format!("{g} {{ {s} {p} {o} }}\n"));
    vec(line, 6..20).prop_map(|lines| lines.concat())
}

fn operand() -> impl Strategy<Value = String> + Clone {
    let variable = word(&["?x", "?x", "?y", "?y", "?z", "?a", "?b", "?k1", "?k2"]);
    (variable, 0..6).prop_map(|(variable, kind)| match kind {
        0 => format!("STR({variable})"),
        1 => format!("LCASE({variable})"),
        _ => variable,
    })
}

fn condition() -> impl Strategy<Value = String> {
    let list = vec(word(VALUES), 1..9).prop_map(|terms| terms.join(", "));
    let simple = (operand(), operand(), list, 0..10).prop_map(|(a, b, list, kind)| match kind {
        0 => format!("{a} IN ({list})"),
        1 => format!("{a} NOT IN ({list})"),
        2 => format!("{a} IN ({list}, {b})"),
        3 => format!("sameTerm({a}, {b})"),
        4 => format!("{a} != {b}"),
        5 | 6 => "?x = ?y".into(),
        _ => format!("{a} = {b}"),
    });
    let operator = word(&[" && ", " && ", " || "]);
    (vec(simple, 1..3), operator).prop_map(|(operands, operator)| operands.join(&operator))
}

/// Patterns that often share no variable, with what may join, separate or narrow them.
fn joins() -> impl Strategy<Value = String> {
    let triple = word(&[
        "?a :p ?x .",
        "?a :p ?x .",
        "?b :q ?y .",
        "?b :q ?y .",
        "?b :p ?z .",
        "?c :q ?z .",
        "?a :q ?b .",
        "?c :p ?k1 .",
        "?y :p? ?z .",
    ]);
    let values = word(&[
        "VALUES ?a { :a :b }",
        "VALUES ?y { 1 :a 'x' 2 }",
        "VALUES (?b ?x) { (:a UNDEF) (:c 1.0) }",
    ]);
    let bind = operand().prop_map(|operand| format!("BIND ({operand} AS ?NEW)"));
    let leaf = prop_oneof![8 => triple, 1 => values, 2 => bind];
    let group = |element: BoxedStrategy<String>, sizes| {
        let filter = proptest::option::weighted(0.7, condition());
        (vec(element, sizes), filter).prop_map(|(elements, filter)| {
            // BIND needs a variable that nothing before it has used.
            let mut text = String::new();
            for element in elements {
                let mut names = (1..).map(|n| format!("k{n}"));
                let name = names.find(|name| !text.contains(name)).unwrap();
                text += &element.replace("NEW", &name);
                text += " ";
            }
            text + &filter.map_or(String::new(), |filter| format!("FILTER ({filter})"))
        })
    };
    let element = leaf.prop_recursive(2, 4, 2, move |inner| {
        let keyword = word(&[
            "",
            "OPTIONAL",
            "OPTIONAL",
            "MINUS",
            "FILTER EXISTS",
            "FILTER NOT EXISTS",
            "GRAPH ?a",
            "{ ?c :p ?y } UNION",
        ]);
        (keyword, group(inner, 1..3)).prop_map(|(keyword, body)| format!("{keyword} {{ {body} }}"))
    });
    group(element.boxed(), 2..5).prop_map(|body| format!("SELECT * {{ {body} }}"))
}

fn sorted(answers: Vec<Answer>) -> Vec<String> {
    let mut answers: Vec<_> = answers.iter().map(|answer| format!("{answer:?}")).collect();
    answers.sort();
    answers
}

/// The answers of a query that may spill, which are the same for any jobs and memory.
fn in_any_way(text: &str, data: &str) -> Vec<Answer> {
    let data = format!("{PREFIX}{data}");
    let [usual, others @ ..] = in_each_way(&query(text), Format::TriG, &data).unwrap();
    for other in others {
        assert_eq!(other, usual, "{text}");
    }
    usual.0
}

/// Queries of one pattern that hold less than their matches.
fn summaries() -> impl Strategy<Value = String> {
    let pattern = word(&[
        "?s ?p ?o",
        "?s :p ?o",
        "GRAPH ?g { ?s ?p ?o }",
        "?s ?p ?o FILTER (?o != 1)",
    ]);
    let shape = select(&[
        ("DISTINCT ?o ?g", "ORDER BY ?o LIMIT 3"),
        ("DISTINCT ?s", "ORDER BY DESC(?o) LIMIT 2 OFFSET 1"),
        ("?p", "ORDER BY ?s LIMIT 4"),
        ("*", "ORDER BY DESC(?p) STR(?o) LIMIT 5"),
        (
            "?s (COUNT(DISTINCT ?o) AS ?n) (MAX(?o) AS ?m)",
            "GROUP BY ?s ORDER BY ?n",
        ),
        (
            "?p (COUNT(*) AS ?n)",
            "GROUP BY ?p HAVING (COUNT(?g) < 3) ORDER BY ?n",
        ),
    ]);
    (shape, pattern)
        .prop_map(|((head, tail), body)| format!("SELECT {head} {{ {body} #\n}} {tail}"))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(3000, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn random_queries_agree_with_the_definitions(text in queries(), lines in data()) {
        let expected = sorted(oracle::answers(&text, query(&text).variables(), &lines.concat()));
        let exact = answers_to(query(&text).set_semantics(true), &lines.concat()).unwrap();
        prop_assert_eq!(sorted(exact), expected.clone());
        prop_assert_eq!(sorted(in_any_way(&text, &lines.concat())), expected.clone());
        prop_assert_eq!(sorted(answers_to(query(&text), &lines.concat()).unwrap()), expected);
    }

    #[test]
    fn random_joins_agree_with_the_definitions(text in joins(), data in data_of_values()) {
        let expected = sorted(oracle::answers(&text, query(&text).variables(), &data));
        let exact = answers_to(query(&text).set_semantics(true), &data).unwrap();
        prop_assert_eq!(sorted(exact), expected.clone());
        prop_assert_eq!(sorted(in_any_way(&text, &data)), expected);
    }

    #[test]
    fn a_summary_gives_what_the_kept_statements_give(text in summaries(), mut lines in data()) {
        let kept = query(&text.replace('#', "FILTER EXISTS {}"));
        prop_assert!(kept.explain().starts_with("kept"));
        let expected = answers_to(kept, &lines.concat()).unwrap();
        prop_assert_eq!(answers_to(query(&text), &lines.concat()).unwrap(), expected.clone());
        prop_assert_eq!(in_any_way(&text, &lines.concat()), expected.clone());
        lines.sort();
        lines.dedup();
        let assuming = query(&text).assume_distinct(true);
        prop_assert!(assuming.explain().starts_with("summary"));
        prop_assert_eq!(answers_to(assuming, &lines.concat()).unwrap(), expected);
    }
}
