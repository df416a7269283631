//! The `query` subcommand.

mod answers;
mod graphs;
mod hints;
mod joins;
mod options;
mod repeats;
mod results;
mod status;
mod surprises;

use std::io::{BufRead, BufReader, Write};

use crate::support::{Folder, Ran, wait};

const DATA: &str = r#"@prefix : <urn:> .
:a :n 1 ; :label "=1+1", "x,\"y\"\n"@en .
:b :n -2 .
"#;

fn query_in(data: &str, text: &str, args: &str) -> Ran {
    Folder::new()
        .with("in.ttl", data)
        .with("q.rq", text)
        .run(&format!("query q.rq in.ttl {args}"))
}

fn query(text: &str, args: &str) -> Ran {
    query_in(DATA, text, args)
}

#[test]
fn each_format_of_results() {
    let select = "SELECT ?o ?unbound { ?s ?p ?o }";
    for (format, expected) in [
        (
            "",
            "?o\t?unbound\n1\t\n\"=1+1\"\t\n\"x,\\\"y\\\"\\n\"@en\t\n-2\t\n",
        ),
        (
            "--results csv",
            "o,unbound\r\n1,\r\n=1+1,\r\n\"x,\"\"y\"\"\n\",\r\n-2,\r\n",
        ),
        (
            "--results spreadsheet",
            "\u{FEFF}o,unbound\r\n1,\r\n'=1+1,\r\n\"x,\"\"y\"\"\n\",\r\n-2,\r\n",
        ),
        (
            "--results table",
            "?o              ?unbound\n--------------  --------\n1\n\"=1+1\"\n\"x,\\\"y\\\"\\n\"@en\n-2\n",
        ),
    ] {
        assert_eq!(query(select, format).clean(), expected);
    }
    let json: serde_json::Value =
        serde_json::from_str(&query(select, "--results json").clean()).unwrap();
    assert_eq!(json["results"]["bindings"][2]["o"]["xml:lang"], "en");
    let xml = query(select, "--results xml").clean();
    assert!(
        xml.matches("<result>").count() == 4 && xml.ends_with("</sparql>\n"),
        "{xml}"
    );
    let xml = query_in(r#"<urn:a> <urn:b> "a\r\nb" ."#, select, "--results xml").clean();
    assert!(xml.contains("<literal>a&#13;\nb</literal>"), "{xml}");
    query_in(r#"<urn:a> <urn:b> "\u0001" ."#, select, "--results xml")
        .expect(1, "error[inexpressible]");
}

#[test]
fn each_form_of_query() {
    assert_eq!(query("SELECT ?s { ?s a ?t }", "").clean(), "?s\n");
    assert_eq!(query("ASK { ?s ?p 1 }", "").clean(), "true\n");
    assert_eq!(
        query("ASK { ?s rdfs:label 1 }", "--results json").clean(),
        "{\"head\":{},\"boolean\":false}\n"
    );
    let construct = "CONSTRUCT { ?s <urn:m> [] } { ?s <urn:n> ?n }";
    assert_eq!(
        query(construct, "").clean(),
        "<urn:a> <urn:m> _:q_1 .\n<urn:b> <urn:m> _:q_2 .\n"
    );
    assert!(
        query(construct, "--to turtle")
            .clean()
            .contains(":b :m _:q_2 .")
    );
}

#[test]
fn a_query_that_cannot_run_is_a_wrong_call() {
    for (text, words) in [
        ("SELECT *\nWHERE { ?s ?p }", "q.rq:2:"),
        ("INSERT DATA { <urn:a> <urn:b> <urn:c> }", "update"),
        (
            "ASK { FILTER EXISTS { SERVICE <urn:s> { ?s ?p ?o } } }",
            "SERVICE",
        ),
        ("ASK { ?s ?p ?o FILTER <urn:f>(?o) }", "urn:f"),
    ] {
        assert_eq!(query(text, "").expect(2, words).stdout, "");
    }
    Folder::new()
        .run("query missing.rq")
        .expect(2, "missing.rq: error[io]");
}

#[test]
fn a_fault_in_the_data_counts_only_if_the_answer_needed_it() {
    let faulty = format!("{DATA} oops");
    assert_eq!(
        query_in(&faulty, "SELECT ?s { ?s ?p ?o } LIMIT 1", "").clean(),
        "?s\n<urn:a>\n"
    );
    assert_eq!(
        query_in(&faulty, "ASK { ?s ?p -2 }", "in.ttl").clean(),
        "true\n"
    );
    for text in [
        "ASK { ?s ?p 3 }",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
        "SELECT DISTINCT ?s { ?s ?p ?o }",
    ] {
        assert_eq!(
            query_in(&faulty, text, "")
                .expect(1, "in.ttl:4:2: error")
                .stdout,
            ""
        );
    }
    assert_eq!(
        query_in(&faulty, "SELECT ?s { ?s ?p 1 }", "")
            .expect(1, "in.ttl:4:2")
            .stdout,
        "?s\n<urn:a>\n"
    );
}

#[test]
fn options_choose_what_is_kept() {
    let count = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";
    assert_eq!(query(count, "in.ttl").clean(), "?n\n4\n");
    assert_eq!(query(count, "in.ttl --assume-distinct").clean(), "?n\n8\n");
    assert_eq!(query(count, "in.ttl --set-semantics").clean(), "?n\n4\n");
    assert!(query(count, "--explain").clean().starts_with("streaming"));
    assert!(
        query(count, "--explain --set-semantics")
            .clean()
            .starts_with("sorted")
    );
    query(count, "--set-semantics --max-kept-size 100")
        .expect(1, "in.ttl:2:")
        .expect(1, "--max-kept-size");
    let named = "<urn:g> { <urn:a> <urn:b> 1 }";
    assert_eq!(
        query_in(named, count, "--from trig").expect(0, "").stdout,
        "?n\n0\n"
    );
    assert_eq!(
        query_in(named, count, "--from trig --merge-graphs").clean(),
        "?n\n1\n"
    );
}

#[test]
fn answers_leave_and_limit_ends_the_run_while_the_input_is_open() {
    let folder = Folder::new().with("q.rq", "SELECT ?o { ?s ?p ?o } LIMIT 2");
    let mut child = folder.start("query q.rq");
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    input.write_all(b"<urn:s> <urn:p> <urn:1> .\n").unwrap();
    assert_eq!(
        lines.by_ref().take(2).collect::<Vec<_>>(),
        ["?o", "<urn:1>"]
    );
    input
        .write_all(b"<urn:s> <urn:p> <urn:2> .\n<urn:s> <urn:p> <urn:3> .\n")
        .unwrap();
    assert_eq!(lines.collect::<Vec<_>>(), ["<urn:2>"]);
    assert_eq!(wait(child).status, 0);
}
