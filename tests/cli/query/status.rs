//! The exit status of a query.

use super::{DATA, query, query_in};
use crate::support::Folder;

#[test]
fn a_missing_input_fails_even_if_the_answer_does_not_need_it() {
    for text in ["SELECT * { ?s ?p ?o } LIMIT 0", "ASK { ?s ?p ?o }"] {
        let folder = Folder::new().with("in.ttl", DATA).with("q.rq", text);
        for inputs in ["gone.ttl", "in.ttl gone.ttl", "gone.ttl in.ttl"] {
            let ran = folder.run(&format!("query q.rq {inputs}"));
            let ran = ran.expect(2, "gone.ttl: error[io]");
            assert_eq!(
                (ran.stdout.as_str(), ran.stderr.matches("error[").count()),
                ("", 1)
            );
        }
        folder.run("query q.rq in.ttl .").expect(0, "");
    }
}

#[test]
fn exit_status_tells_whether_there_was_an_answer() {
    for (text, status) in [
        ("SELECT * { ?s ?p 1 }", 0),
        ("SELECT * { ?s ?p 7 }", 1),
        ("SELECT * { ?s ?p 1 } OFFSET 1", 1),
        ("SELECT (COUNT(*) AS ?n) { ?s ?p 7 }", 0),
        ("ASK { ?s ?p 1 }", 0),
        ("ASK { ?s ?p 7 }", 1),
        ("CONSTRUCT { GRAPH ?s { ?s ?p ?s } } { ?s ?p 1 }", 0),
        ("CONSTRUCT { ?s ?p ?unbound } { ?s ?p 1 }", 1),
        ("DESCRIBE <urn:a>", 0),
        ("DESCRIBE <urn:z>", 1),
    ] {
        let ran = query(text, "--exit-status");
        assert_eq!((ran.status, ran.stderr.as_str()), (status, ""), "{text}");
        assert_eq!(ran.stdout, query(text, "").clean(), "{text}");
    }
    query("ASK { ?s ?p 7 }", "--exit-status --explain").clean();
}

#[test]
fn with_exit_status_all_trouble_is_status_2() {
    let faulty = format!("{DATA} oops");
    for text in ["SELECT * { ?s ?p 1 }", "SELECT * { ?s ?p 7 }"] {
        query_in(&faulty, text, "--exit-status").expect(2, "in.ttl:4:2");
    }
    query("SELECT {", "--exit-status").expect(2, "invalid-query");
}

#[test]
fn with_exit_status_an_empty_answer_is_still_written() {
    let folder = Folder::new()
        .with("in.ttl", DATA)
        .with("out.tsv", "old")
        .with("q.rq", "SELECT ?s { ?s ?p 7 }");
    let ran = folder.run("query q.rq in.ttl --exit-status -o out.tsv");
    assert_eq!((ran.status, ran.stderr.as_str()), (1, ""));
    assert_eq!(folder.read("out.tsv"), "?s\n");
}
