//! Queries that an engine easily gets wrong. The expected values are model-labelled from the specs.

use std::collections::HashSet;

use super::query_in;

/// The lines of TSV after the header. The data is TriG, and `:` stands for `urn:` in both.
#[track_caller]
fn rows(data: &str, text: &str) -> Vec<String> {
    let prefixes = "PREFIX : <urn:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>";
    let ran = query_in(
        &format!("{prefixes} {data}"),
        &format!("{prefixes} {text}"),
        "--from trig",
    );
    ran.clean().lines().skip(1).map(Into::into).collect()
}

/// The value of an expression, in TSV.
#[track_caller]
fn value(expression: &str) -> String {
    rows("", &format!("SELECT ({expression} AS ?v) {{}}")).concat()
}

#[test]
fn decimal_arithmetic_has_a_value() {
    for condition in [
        "0/1.5 = 0",
        "ABS(1/3*0.5 - 0.1666666666666667) < 0.000000000000001",
        "ABS(1000/(2/3) - 1500) < 0.000000000001",
        "48.8566140123*2.3522219456 = 114.92159966744052833088",
    ] {
        assert_eq!(value(condition), "true", "{condition}");
        let filter = format!("SELECT ?o {{ ?s ?p ?o FILTER ({condition}) }}");
        assert_eq!(rows(":s :p 1 .", &filter), ["1"], "{condition}");
    }
}

#[test]
fn a_literal_stays_as_it_is_written() {
    assert_eq!(
        value(r#"DATATYPE("5"^^xsd:int)"#),
        "<http://www.w3.org/2001/XMLSchema#int>"
    );
    for (literal, text) in [
        ("1.50", "1.50"),
        (r#""007"^^xsd:integer"#, "007"),
        (
            r#""2020-01-01T00:00:00.500+00:00"^^xsd:dateTime"#,
            "2020-01-01T00:00:00.500+00:00",
        ),
    ] {
        let text = format!("\"{text}\"");
        assert_eq!(value(&format!("STR({literal})")), text);
        assert_eq!(
            value(&format!("STR(OBJECT(TRIPLE(:s, :p, {literal})))")),
            text
        );
        let data = format!(":s :p {literal} ; :q <<( :s :p {literal} )>> .");
        let query = "SELECT (STR(?o) AS ?a) (STR(OBJECT(?t)) AS ?b) { ?s :p ?o ; :q ?t }";
        assert_eq!(rows(&data, query), [format!("{text}\t{text}")]);
    }
    assert_eq!(value("<<( :s :p 1.50 )>>"), "<<( <urn:s> <urn:p> 1.50 )>>");
}

#[test]
fn long_numbers_are_numbers() {
    let (mass, wide, tiny) = (
        "5972000000000000000000000",
        "18446744073709551617",
        "0.0000000000000000000001",
    );
    let data = format!(r#":s :p "{mass}"^^xsd:decimal, 7, {tiny}, {wide}, 0 ."#);
    let texts = |rest| {
        rows(&data, &format!("SELECT (STR(?o) AS ?v) {rest}"))
            .join(" ")
            .replace('"', "")
    };
    assert_eq!(
        texts("{ ?s ?p ?o FILTER (?o > 0) }"),
        format!("{mass} 7 {tiny} {wide}")
    );
    assert_eq!(
        texts("{ ?s ?p ?o } ORDER BY ?o"),
        format!("0 {tiny} 7 {wide} {mass}")
    );
    assert_eq!(texts("{ SELECT (MAX(?n) AS ?o) { ?s ?p ?n } }"), mass);
    assert_eq!(value(&format!("{wide} + 1")), "18446744073709551618");
}

#[test]
fn count_passes_over_an_error_at_any_chunk_size() {
    let line = |n| match n {
        50_000 => "<urn:s> <urn:p> 'text' .\n".to_owned(),
        _ => format!("<urn:s> <urn:p> {n} .\n"),
    };
    let data: String = (0..100_000).map(line).collect();
    for args in ["", "--chunk-size 1000"] {
        let ran = query_in(&data, "SELECT (COUNT(?o + 1) AS ?n) { ?s ?p ?o }", args);
        assert_eq!((ran.status, ran.stdout.as_str()), (0, "?n\n99999\n"));
    }
}

#[test]
fn patterns_are_those_of_xpath() {
    let data = format!(":s :p '{}', '{}' .", "a".repeat(40), "a".repeat(51));
    let query = r#"SELECT (STRLEN(?t) AS ?n) { ?s ?p ?t FILTER REGEX(?t, "^\\w{1,50}$") }"#;
    assert_eq!(rows(&data, query), ["40"]);
    assert_eq!(
        value(r#"REPLACE("2020-01", "(\\d+)-(\\d+)", "$2_$1")"#),
        r#""01_2020""#
    );
}

#[test]
fn a_faulty_constant_pattern_is_an_error_at_the_pattern() {
    for call in [r#"REGEX(?o,   "(a")"#, r#"REPLACE(?o, "[a", "")"#] {
        let ran = query_in("", &format!("SELECT * {{ ?s ?p ?o FILTER\n{call} }}"), "");
        assert_eq!(ran.expect(2, "q.rq:2:13: error[").stdout, "");
    }
}

#[test]
fn a_local_name_may_have_several_dots() {
    for name in ["1.2.3", "J._R._R._Tolkien"] {
        let (data, iri) = (format!(":s :p :{name} ."), format!("<urn:{name}>"));
        assert_eq!(
            rows("", &format!("SELECT * {{ VALUES ?v {{ :{name} }} }}")),
            [iri]
        );
        assert_eq!(
            rows(&data, &format!("SELECT * {{ ?s :p :{name}. }}")),
            ["<urn:s>"]
        );
    }
}

#[test]
fn graph_gives_a_row_for_each_graph() {
    let data = ":g { :a :p 1, 2 ; :q 3 } :h { :a :p 1 }";
    for (inner, expected) in [
        (
            "SELECT (COUNT(*) AS ?v) { ?s :p ?o }",
            &["<urn:g>\t2", "<urn:h>\t1"][..],
        ),
        ("VALUES ?v { 5 }", &["<urn:g>\t5", "<urn:h>\t5"]),
        ("?s :p ?v MINUS { ?s :q ?o }", &["<urn:h>\t1"]),
        ("OPTIONAL { ?s :q ?v }", &["<urn:g>\t3", "<urn:h>\t"]),
    ] {
        let query = format!("SELECT ?g ?v {{ GRAPH ?g {{ {inner} }} }} ORDER BY ?g");
        assert_eq!(rows(data, &query), expected, "{inner}");
    }
}

#[test]
fn a_path_of_length_zero_needs_no_data() {
    for pattern in [":x :p* ?o", ":x :p? ?o", "?o :p* :x"] {
        assert_eq!(
            rows(":a :p :b .", &format!("SELECT ?o {{ {pattern} }}")),
            ["<urn:x>"]
        );
    }
}

#[test]
fn group_concat_gives_a_simple_literal() {
    for (values, expected) in [
        ("1 2.50", "1 2.50"),
        (":a :b", "urn:a urn:b"),
        ("'a'@en 'b'@en", "a b"),
    ] {
        let query = format!("SELECT (GROUP_CONCAT(?v) AS ?all) {{ VALUES ?v {{ {values} }} }}");
        assert_eq!(rows("", &query), [format!("\"{expected}\"")]);
    }
}

#[test]
fn bnode_gives_a_node_for_each_row_and_name() {
    let query = "SELECT (BNODE('x') AS ?a) (BNODE('x') AS ?b) { ?s ?p ?o }";
    let mut nodes = HashSet::new();
    for row in rows(":s :p 1, 2, 3 .", query) {
        let (a, b) = row.split_once('\t').unwrap();
        assert!(a.starts_with("_:") && a == b, "{row}");
        nodes.insert(row);
    }
    assert_eq!(nodes.len(), 3);
}

#[test]
fn unusual_queries_have_an_answer() {
    assert_eq!(value("TRUE"), "true");
    let data = ":s :p 1, 2 .";
    assert_eq!(
        rows(data, "SELECT (COUNT(*) AS ?n) (?n*2 AS ?m) { ?s ?p ?o }"),
        ["2\t4"]
    );
    let query = "SELECT ?o ?r { :s :p ?o OPTIONAL { ?r :q <<( ?o :p ?x )>> } } ORDER BY ?o";
    assert_eq!(
        rows(&format!("{data} :r :q <<( :s :p 1 )>> ."), query),
        ["1\t", "2\t"]
    );
}

#[test]
fn casts_to_derived_integer_types_check_the_range() {
    assert_eq!(
        value("xsd:byte('127')"),
        r#""127"^^<http://www.w3.org/2001/XMLSchema#byte>"#
    );
    assert_eq!(
        value("COALESCE(xsd:byte(128), xsd:positiveInteger(0), 'none')"),
        r#""none""#
    );
}

#[test]
fn describe_follows_blank_nodes() {
    let data = "PREFIX : <urn:> :a :p _:x, :b . _:x :q _:y . _:y :r _:x . :b :p 'other' .";
    for text in ["DESCRIBE <urn:a>", "DESCRIBE ?s { ?s ?p <urn:b> }"] {
        let written = query_in(data, text, "").clean();
        let mut lines: Vec<_> = written.lines().collect();
        lines.sort();
        let expected = [
            "<urn:a> <urn:p> <urn:b> .",
            "<urn:a> <urn:p> _:x .",
            "_:x <urn:q> _:y .",
            "_:y <urn:r> _:x .",
        ];
        assert_eq!(lines, expected, "{text}");
    }
}

#[test]
fn long_queries_run() {
    let data: String = (0..200).map(|n| format!(":s :p{n} {n} .\n")).collect();
    let unions: Vec<_> = (0..=150).map(|n| format!("{{ ?s :p{n} ?o }}")).collect();
    let query = format!("SELECT (SUM(?o) AS ?n) {{ {} }}", unions.join(" UNION "));
    assert_eq!(rows(&data, &query), [(150 * 151 / 2).to_string()]);
    let optionals: String = (1..=50)
        .map(|n| format!("OPTIONAL {{ ?s :p{n} ?o{n} FILTER (?o{n} > 25) }} "))
        .collect();
    let query = format!("SELECT ?o1 ?o25 ?o26 ?o50 {{ ?s :p0 0 {optionals} }}");
    assert_eq!(rows(&data, &query), ["\t\t26\t50"]);
}
