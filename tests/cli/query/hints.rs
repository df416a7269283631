//! A query's warnings and limits. Each test follows the hint that it is given.

use super::query_in;
use crate::support::Folder;

/// Statements with ten predicates, whose objects count up.
fn many() -> String {
    (0..5000)
        .map(|n| format!("<urn:s{n}> <urn:p{}> {n} .\n", n % 10))
        .collect()
}

#[test]
fn one_last_line_counts_the_rows_that_errors_dropped() {
    let data = "<urn:s> <urn:p> 1, 'a', 'b', <urn:c>, 5 . <urn:s> <urn:p> <a b> .";
    for args in ["--skip-errors", "--skip-errors --set-semantics"] {
        let ran = query_in(data, "SELECT ?o { ?s ?p ?o\nFILTER (?o + 1 > 2) }", args);
        assert_eq!((ran.status, ran.stdout.as_str()), (0, "?o\n5\n"));
        assert_eq!(ran.stderr.matches("evaluation-error").count(), 1);
        let last = ran.stderr.lines().last().unwrap();
        let (place, message) = last.split_once(" warning[evaluation-error]:").unwrap();
        assert!(
            place.starts_with("q.rq:2:") && message.contains(" 3 "),
            "{last}"
        );
    }
}

#[test]
fn an_empty_answer_over_named_graphs_names_merge_graphs() {
    let (data, text) = ("<urn:g> { <urn:s> <urn:p> 1 }", "SELECT ?o { ?s ?p ?o }");
    let ran = query_in(data, text, "--from trig").expect(0, "warning[named-graphs-only]");
    assert_eq!(ran.expect(0, "--merge-graphs").stdout, "?o\n");
    assert_eq!(
        query_in(data, text, "--from trig --merge-graphs").clean(),
        "?o\n1\n"
    );
    let mixed = format!("{data} <urn:s> <urn:q> 2 .");
    assert_eq!(
        query_in(&mixed, "SELECT ?o { ?s <urn:p> ?o }", "--from trig").clean(),
        "?o\n"
    );
}

#[test]
fn a_forgotten_group_by_names_the_variable() {
    let (data, text) = (
        "<urn:s> <urn:p> 1, 2 .",
        "SELECT ?thing (COUNT(*) AS ?n) { ?thing ?p ?o }",
    );
    query_in(data, text, "")
        .expect(2, "?thing")
        .expect(2, "GROUP BY");
    let grouped = query_in(data, &format!("{text} GROUP BY ?thing"), "");
    assert_eq!(grouped.clean(), "?thing\t?n\n<urn:s>\t2\n");
}

#[test]
fn too_much_to_group_names_assume_distinct() {
    let text = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p ORDER BY ?p";
    let ran = query_in(&many(), text, "--max-kept-size 32K").expect(1, "error[limit-exceeded]");
    assert_eq!(ran.expect(1, "--assume-distinct").stdout, "");
    let expected: String = (0..10).map(|n| format!("<urn:p{n}>\t500\n")).collect();
    for args in ["--max-kept-size 32K --assume-distinct", ""] {
        assert_eq!(
            query_in(&many(), text, args).clean(),
            format!("?p\t?n\n{expected}")
        );
    }
}

#[test]
fn too_much_to_join_names_max_kept_size_alone() {
    let text = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o . ?s <urn:p0> ?x }";
    let ran = query_in(&many(), text, "--max-kept-size 32K").expect(1, "--max-kept-size");
    assert!(
        ran.stdout.is_empty() && !ran.stderr.contains("--assume-distinct"),
        "{ran:?}"
    );
    assert_eq!(
        query_in(&many(), text, "--max-kept-size 32M").clean(),
        "?n\n500\n"
    );
}

#[test]
fn distinct_and_top_rows_keep_only_their_answers() {
    let small = |text| query_in(&many(), text, "--max-kept-size 32K").clean();
    assert_eq!(small("SELECT DISTINCT ?p { ?s ?p ?o }").lines().count(), 11);
    assert_eq!(
        small("SELECT ?o { ?s ?p ?o } ORDER BY DESC(?o) LIMIT 2"),
        "?o\n4999\n4998\n"
    );
    // As over a set of statements, a repeat takes no second place.
    let top = query_in(
        &many(),
        "SELECT ?o { ?s ?p ?o } ORDER BY ?o LIMIT 2",
        "in.ttl",
    );
    assert_eq!(top.clean(), "?o\n0\n1\n");
}

#[test]
fn deep_brackets_name_max_query_depth() {
    let brackets = |depth: usize| {
        let (open, close) = ("(".repeat(depth), ")".repeat(depth));
        format!("ASK {{ FILTER {open}true{close} }}")
    };
    let groups = |depth: usize| format!("ASK {}{}", "{".repeat(depth), "}".repeat(depth));
    for nested in [brackets, groups] {
        assert_eq!(query_in("", &nested(250), "").clean(), "true\n");
        let ran = query_in("", &nested(1000), "").expect(2, "error[unsupported-query]");
        ran.expect(2, "--max-query-depth");
        assert_eq!(
            query_in("", &nested(1000), "--max-query-depth 1024").clean(),
            "true\n"
        );
        query_in("", &nested(100_000), "--max-query-depth 1M").expect(2, "unsupported-query");
    }
}

#[test]
fn a_format_for_the_other_form_of_query_names_the_right_option() {
    let folder = Folder::new()
        .with("in.ttl", "<urn:s> <urn:p> <urn:o> .")
        .with("select.rq", "SELECT ?o { ?s ?p ?o }")
        .with("describe.rq", "DESCRIBE <urn:s>");
    for (file, wrong, right) in [
        ("select.rq", "--to jsonld", "--results"),
        ("describe.rq", "--results json", "--to"),
    ] {
        let run = |args: &str| folder.run(&format!("query {file} in.ttl {args}"));
        let ran = run(wrong).expect(0, "warning[ignored-option]");
        assert_eq!(
            ran.expect(0, &format!("with {right})")).stdout,
            run("").clean()
        );
    }
    for (call, right) in [
        ("select.rq -o out.ttl", "--results json"),
        ("describe.rq -o out.csv", "--to jsonld"),
    ] {
        let hint = format!("with {})", right.split_once(' ').unwrap().0);
        folder
            .run(&format!("query {call} in.ttl"))
            .expect(0, "the extension .")
            .expect(0, &hint);
        folder.run(&format!("query {call} in.ttl {right}")).clean();
        assert!(
            folder
                .read(call.rsplit_once(' ').unwrap().1)
                .starts_with('{')
        );
    }
}
