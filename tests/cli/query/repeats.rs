//! A repeated statement counts once, in any memory.

use crate::support::Folder;

/// 700 statements in a scattered order, three times over.
fn folder(query: &str) -> Folder {
    let line = |n: usize| {
        format!(
            "<urn:s{}> <urn:p> \"{}\" .\n",
            n * 37 % 700 / 2,
            n * 37 % 700
        )
    };
    Folder::new()
        .with("in.nt", (0..2100).map(line).collect::<String>())
        .with("q.rq", query)
}

#[test]
fn the_answers_and_their_order_are_the_same_in_any_memory() {
    for (query, lines) in [
        ("SELECT ?o { ?s ?p ?o }", 701),
        ("SELECT ?o { ?s ?p ?o } OFFSET 100 LIMIT 500", 501),
        ("SELECT ?o { ?s ?p ?o FILTER STRENDS(?o, '7') }", 71),
        ("SELECT ?n { ?s ?p ?o BIND (STRLEN(?o) AS ?n) }", 701),
        ("CONSTRUCT WHERE { ?s ?p ?o }", 700),
        ("CONSTRUCT { ?s a <urn:T> } { ?s ?p ?o }", 350),
        ("CONSTRUCT { ?s a <urn:T> } { ?s ?p ?o ; ?p ?other }", 350),
    ] {
        let folder = folder(query);
        let expected = folder.run("query q.rq in.nt").clean();
        assert_eq!(expected.lines().count(), lines, "{query}");
        for options in [
            "--memory 0 -j1",
            "--memory 12K -j3 --chunk-size 512",
            "--max-kept-size 1M --memory 64K",
        ] {
            let answers = folder
                .run(&format!("query q.rq in.nt --temp-dir . {options}"))
                .clean();
            assert_eq!(answers, expected, "{query} {options}");
        }
        assert_eq!(folder.names(), ["in.nt", "q.rq"]);
    }
}

#[test]
fn what_is_remembered_is_not_bound_by_max_kept_size() {
    let folder = folder("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }");
    for memory in ["1G", "4K"] {
        let call = format!("query q.rq in.nt --max-kept-size 1 --memory {memory}");
        assert_eq!(folder.run(&call).clean(), "?n\n700\n");
    }
}

#[test]
fn merged_graphs_may_share_a_statement_whatever_is_assumed() {
    let quads = "<urn:a> <urn:p> <urn:b> .\n<urn:a> <urn:p> <urn:b> <urn:g> .\n<urn:a> <urn:p> <urn:b> <urn:h> .\n";
    for query in [
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    ] {
        let folder = Folder::new().with("in.nq", quads).with("q.rq", query);
        assert_eq!(
            folder
                .run("query q.rq in.nq --merge-graphs --assume-distinct")
                .clean(),
            "?n\n1\n"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_temporary_folder_that_fails_is_trouble() {
    for query in [
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
        "CONSTRUCT { ?s a ?o } { ?s ?p ?o ; ?p ?other }",
    ] {
        let ran = folder(query).shell("export TMPDIR=absent; rdfpush query q.rq in.nt --memory 4K");
        assert!(!ran.expect(2, "error[temp-storage]").stdout.contains("?n"));
    }
}
