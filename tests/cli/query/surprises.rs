//! Answers that SPARQL allows but few expect. Each is either put right, or comes with a hint that works.

use super::query_in;
use crate::support::Ran;

fn csv(data: &str, text: &str) -> Ran {
    let prefixes = "PREFIX : <urn:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>";
    let (data, text) = (format!("{prefixes} {data}"), format!("{prefixes} {text}"));
    let mut ran = query_in(&data, &text, "--results csv");
    let rows: Vec<_> = ran.stdout.lines().skip(1).collect();
    ran.stdout = rows.join(" ");
    ran
}

const LABELS: &str = ":lift :label 'lift'@en-GB, 'winda'@pl .";

#[test]
fn a_tag_is_compared_with_a_constant_in_any_case() {
    for (test, expected) in [
        ("LANG(?l) = 'en-GB'", "lift"),
        ("'EN-gb' = LANG(?l)", "lift"),
        ("LANG(?l) != 'en-GB'", "winda"),
        ("LANG(?l) IN ('de', 'en-GB')", "lift"),
        ("LANG(?l) NOT IN ('de', 'en-GB')", "winda"),
        ("'en-GB' IN (LANG(?l))", "lift"),
        ("'PL' IN (LANG(?l), 'pl')", "winda"),
        ("'PL' IN (LANG(?l), 'PL')", "lift winda"),
        ("STR(LANG(?l)) = 'en-GB'", "lift"),
        ("sameTerm('en-GB', LANG(?l))", "lift"),
        ("LANG(?l) <= 'en-GB'", "lift"),
        ("STRENDS(LANG(?l), '-GB')", "lift"),
        ("EXISTS { FILTER (LANG(?l) = 'en-GB') }", "lift"),
        ("?tag = 'en-GB'", "lift"),
        ("UCASE(LANG(?l)) = 'EN-GB'", "lift"),
        ("LCASE(LANG(?l)) = 'en-GB'", ""),
        ("STR(?l) = 'LIFT'", ""),
    ] {
        let text = format!(
            "SELECT ?l {{ FILTER ({test}) ?s :label ?l BIND (LANG(?l) AS ?tag) }} ORDER BY ?l"
        );
        assert_eq!(csv(LABELS, &text).clean(), expected, "{test}");
    }
}

#[test]
fn a_tag_is_compared_so_in_every_clause() {
    for (text, expected) in [
        (
            "SELECT (LANG(?l) = 'PL' AS ?x) { ?s ?p ?l } ORDER BY ?l",
            "false true",
        ),
        (
            "SELECT ?l { ?s ?p ?l } ORDER BY DESC(LANG(?l) = 'PL')",
            "winda lift",
        ),
        (
            "SELECT (SUM(IF(LANG(?l) = 'PL', 1, 0)) AS ?n) { ?s ?p ?l }",
            "1",
        ),
        (
            "SELECT ?t { ?s ?p ?l } GROUP BY (LANG(?l) AS ?t) HAVING (?t = 'en-GB')",
            "en-gb",
        ),
        (
            "SELECT ?l { OPTIONAL { ?s ?p ?l FILTER (LANG(?l) = 'PL') } }",
            "winda",
        ),
        (
            "SELECT ?t { BIND (LANG(:iri) AS ?t) VALUES ?t { 'PL' } FILTER (?t = 'PL') }",
            "PL",
        ),
    ] {
        assert_eq!(csv(LABELS, text).expect(0, "").stdout, expected, "{text}");
    }
}

#[test]
fn a_mix_of_dates_says_what_to_write() {
    let years = ":a :on '1815'^^xsd:gYear . :b :on '1901-02-03'^^xsd:date .";
    let days = ":a :on '1815-01-01T09:00:00'^^xsd:dateTime . :b :on '1901-02-03'^^xsd:date .";
    for (data, key, least, greatest) in [
        (years, "YEAR(?d)", "1815", "1901"),
        (years, "STR(?d)", "1815", "1901-02-03"),
        (
            days,
            "xsd:dateTime(?d)",
            "1815-01-01T09:00:00",
            "1901-02-03T00:00:00",
        ),
    ] {
        for (text, expected) in [
            ("SELECT (MIN(KEY) AS ?x) { ?s :on ?d }", least),
            ("SELECT (MAX(KEY) AS ?x) { ?s :on ?d }", greatest),
            ("SELECT ?s { ?s :on ?d } ORDER BY KEY", "urn:a urn:b"),
            ("SELECT ?s { ?s :on ?d } ORDER BY KEY LIMIT 1", "urn:a"),
        ] {
            let ran = csv(data, &text.replace("KEY", "?d")).expect(0, "warning[mixed-dates]");
            assert_ne!(ran.expect(0, key).stdout, expected);
            assert_eq!(csv(data, &text.replace("KEY", key)).clean(), expected);
        }
    }
    // Each group has one type.
    csv(years, "SELECT (MIN(?d) AS ?x) { ?s :on ?d } GROUP BY ?s").clean();

    let times = ":a :on '09:00:00'^^xsd:time, '1901-02-03'^^xsd:date .";
    let filter = "FILTER (DATATYPE(?d) = xsd:date)";
    csv(times, "SELECT (MAX(?d) AS ?x) { ?s :on ?d }").expect(0, filter);
    let text = format!("SELECT (MAX(?d) AS ?x) {{ ?s :on ?d {filter} }}");
    assert_eq!(csv(times, &text).clean(), "1901-02-03");
}

#[test]
fn an_aggregate_with_no_value_says_so_and_names_coalesce() {
    let unbound = ":a a :T ; :n 4 . :b a :T .";
    let blank = ":a a :T ; :n 4 . :b a :T ; :n [] .";
    let concat = "GROUP_CONCAT";
    for (data, function, noun, argument, test, expected) in [
        (unbound, "SUM", "sum", "COALESCE(?n, 0)", "BOUND", "4"),
        (unbound, "AVG", "average", "COALESCE(?n, 0)", "BOUND", "2"),
        (unbound, "MIN", "minimum", "COALESCE(?n, 0)", "BOUND", "0"),
        (unbound, "MAX", "maximum", "COALESCE(?n, 0)", "BOUND", "4"),
        (
            unbound,
            concat,
            "concatenation",
            "COALESCE(?n, \"\")",
            "BOUND",
            "4",
        ),
        (blank, "SUM", "sum", "COALESCE(?n * 1, 0)", "isNumeric", "4"),
        (
            blank,
            concat,
            "concatenation",
            "COALESCE(STR(?n), \"\")",
            "!isBlank",
            "4",
        ),
    ] {
        let run = |argument: &str, filter: &str| {
            let pattern = format!("?s a :T OPTIONAL {{ ?s :n ?n }} {filter}");
            csv(
                data,
                &format!("SELECT ({function}({argument}) AS ?x) {{ {pattern} }}"),
            )
        };
        let filter = format!("FILTER ({test}(?n))");
        let ran = run("?n", "").expect(0, &format!("the {noun} has no value, because"));
        let ran = ran.expect(0, argument).expect(0, &filter);
        assert_eq!(
            (ran.stdout.as_str(), ran.stderr.lines().count()),
            ("\"\"", 1)
        );
        assert_eq!(run(argument, "").clean().trim(), expected);
        assert_eq!(run("?n", &filter).clean(), "4");
    }
    let grouped = "SELECT (SUM(?m + 1) AS ?x) { ?s a :T } GROUP BY ?s";
    csv(unbound, grouped).expect(0, "no value in 2 groups");
    // No error is to blame for the minimum of nothing.
    csv(unbound, "SELECT (MIN(?n) AS ?x) { ?s :none ?n }").clean();
}
