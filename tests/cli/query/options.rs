//! Where a query comes from and where its answer goes, and what must not change the answer.

use std::io::Write;
use std::thread;

use super::DATA;
use crate::support::{Folder, wait};

fn folder() -> Folder {
    Folder::new()
        .with("in.ttl", DATA)
        .with("select.rq", "SELECT * { ?s ?p ?o }")
        .with("ask.rq", "ASK { ?s ?p ?o }")
        .with("construct.rq", "CONSTRUCT WHERE { ?s ?p ?o }")
        .with("describe.rq", "DESCRIBE <urn:a>")
}

#[test]
fn the_extension_of_the_output_chooses_the_format() {
    let folder = folder();
    for (query, name, option) in [
        ("select", "a.csv", "--results csv"),
        ("select", "a.tsv", "--results tsv"),
        ("select", "a.JSON", "--results json"),
        ("select", "a.srx", "--results xml"),
        ("select", "a.txt", "--results tsv"),
        ("ask", "a.srj", "--results json"),
        ("ask", "a.xml", "--results xml"),
        ("construct", "a.ttl", "--to turtle"),
        ("construct", "a.xml", "--to rdfxml"),
        ("describe", "a.json", "--to jsonld"),
        ("describe", "a", "--to nquads"),
    ] {
        let run = |args: &str| {
            folder
                .run(&format!("query {query}.rq in.ttl {args}"))
                .clean()
        };
        assert_eq!(run(&format!("-o {name}")), "");
        assert_eq!(folder.read(name), run(option), "{name}");
    }
    folder
        .run("query select.rq in.ttl -o a.csv --results spreadsheet")
        .clean();
    assert!(folder.read("a.csv").starts_with('\u{FEFF}'));
    assert_eq!(folder.run("query ask.rq in.ttl -o -").clean(), "true\n");
    folder
        .run("query ask.rq in.ttl -o a.csv.zip")
        .expect(2, "one document");
}

#[test]
fn only_a_whole_answer_replaces_the_output() {
    let folder = folder()
        .with("out.csv", "old")
        .with("bad.ttl", format!("{DATA} oops"))
        .with("bad.rq", "SELECT {");
    let names = folder.names();
    for (args, status, message) in [
        ("select.rq bad.ttl", 1, "nothing was written to out.csv"),
        ("bad.rq in.ttl", 2, "nothing was written to out.csv"),
        ("select.rq in.ttl --explain", 0, ""),
    ] {
        folder
            .run(&format!("query {args} -o out.csv"))
            .expect(status, message);
        assert_eq!(
            (folder.read("out.csv").as_str(), &folder.names()),
            ("old", &names)
        );
    }
}

#[test]
fn the_base_is_the_query_s_own_or_the_option_or_the_file() {
    let text = "SELECT (<x> AS ?a) (IRI('x') AS ?b) {}";
    let folder = folder()
        .with("sub/q.rq", text)
        .with("own.rq", format!("BASE <http://own/> {text}"));
    let iri = |args: &str| {
        let written = folder.run(&format!("query {args} in.ttl")).clean();
        let (a, b) = written.lines().nth(1).unwrap().split_once('\t').unwrap();
        assert_eq!(a, b);
        a.to_owned()
    };
    let of_file = iri("sub/q.rq");
    assert!(
        of_file.starts_with("<file:///") && of_file.ends_with("/sub/x>"),
        "{of_file}"
    );
    assert_eq!(iri("sub/q.rq --base http://given/"), "<http://given/x>");
    assert_eq!(iri("own.rq --base http://given/"), "<http://own/x>");
    // A query and data that lie side by side mean the same by a relative IRI.
    let folder = folder
        .with("rel.ttl", "<a> <b> <c> .")
        .with("rel.rq", "ASK { <a> <b> <c> }");
    assert_eq!(folder.run("query rel.rq rel.ttl").clean(), "true\n");
    folder
        .run("query ASK{<a><b><c>} rel.ttl")
        .expect(2, "<query>:1:");
    assert_eq!(
        folder
            .run("query ASK{<a><b><c>} rel.ttl --base http://given/")
            .clean(),
        "true\n"
    );
}

#[test]
fn a_query_needs_no_brace_or_space() {
    let written = folder().run("query DESCRIBE<urn:b> in.ttl").clean();
    assert!(
        written.starts_with("<urn:b> <urn:n> \"-2\"") && written.lines().count() == 1,
        "{written}"
    );
}

#[test]
fn chunks_and_pipes_change_no_result_and_no_warning() {
    let line = |n: usize| match n % 50 {
        7 => format!("<urn:s{n}> <urn:p0> \"text {n}\" .\n"),
        _ => format!("<urn:s{n}> <urn:p{}> {} .\n", n % 3, n * n % 41),
    };
    let data: String = (0..300).map(line).collect();
    for (text, args, warns) in [
        ("SELECT * { ?s ?p ?o FILTER (?o > 20) }", "", true),
        (
            "SELECT * { ?s ?p ?o FILTER (?o > 20) } OFFSET 9 LIMIT 30",
            "",
            true,
        ),
        ("SELECT * { ?s ?p ?o }", "--results table", false),
        (
            "SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER (?o > 20) }",
            "",
            true,
        ),
        ("SELECT DISTINCT ?o { ?s ?p ?o }", "", false),
        ("SELECT * { ?s ?p ?o } ORDER BY ?o LIMIT 10", "", false),
        (
            "SELECT ?o (COUNT(*) AS ?n) (SAMPLE(?s) AS ?x) { ?s ?p ?o } GROUP BY ?o",
            "--assume-distinct",
            false,
        ),
        (
            "SELECT * { ?s <urn:p0> ?o . ?t <urn:p1> ?o }",
            "--results json",
            false,
        ),
        (
            "CONSTRUCT { [] ?p ?b } { ?s ?p ?o BIND (BNODE() AS ?b) }",
            "--to turtle",
            false,
        ),
    ] {
        let folder = Folder::new().with("in.ttl", &data).with("q.rq", text);
        let call = format!("query q.rq --from turtle {args}");
        let expected = folder.run(&format!("{call} in.ttl")).expect(0, "");
        assert_eq!(
            expected.stderr.contains("evaluation-error"),
            warns,
            "{text}"
        );
        assert!(!expected.stdout.is_empty());
        for size in ["1", "1000", "64K"] {
            let call = format!("{call} --chunk-size {size}");
            let mut child = folder.start(&call);
            let (mut input, data) = (child.stdin.take().unwrap(), data.clone());
            // A LIMIT may close the pipe early.
            let feeder = thread::spawn(move || drop(input.write_all(data.as_bytes())));
            for ran in [wait(child), folder.run(&format!("{call} in.ttl"))] {
                assert_eq!(
                    (ran.status, &ran.stdout, &ran.stderr),
                    (0, &expected.stdout, &expected.stderr),
                    "{text} with {call}"
                );
            }
            feeder.join().unwrap();
        }
    }
}
