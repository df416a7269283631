//! Web pages.

use crate::support::{Folder, document, nodes, pipe, statements};

const PAGE: &str = "<!DOCTYPE html><p about=urn:s property=urn:p>a";
const STATEMENT: &str = "<urn:s> <urn:p> \"a\" .\n";
const XML: &str = "<svg xmlns='http://www.w3.org/2000/svg' about='urn:s' property='urn:p'>a</svg>";

#[test]
fn a_page_is_read_if_it_is_named_as_one() {
    let folder = Folder::new()
        .with("a.html", PAGE)
        .with("a.HTM", PAGE)
        .with("a.xhtml", XML);
    for name in ["a.html", "a.HTM", "a.xhtml"] {
        assert_eq!(folder.run(&format!("convert {name}")).clean(), STATEMENT);
    }
    let folder = folder
        .with("a.owl", PAGE)
        .with("a.ttl", PAGE)
        .with("a.svg", XML);
    for name in ["a.owl", "a.ttl"] {
        folder
            .run(&format!("convert {name}"))
            .expect(1, "--from html");
        assert_eq!(
            folder.run(&format!("convert --from html {name}")).clean(),
            STATEMENT
        );
    }
    pipe("convert", PAGE).expect(1, "--from html");
    assert_eq!(pipe("convert --from html", PAGE).clean(), STATEMENT);
    folder.run("convert a.svg").expect(0, "no-embedded-rdf");
    assert_eq!(
        folder.run("convert --from rdfa-xml a.svg").clean(),
        STATEMENT
    );
}

#[test]
fn embedded_still_reads_rdf_xml_in_a_page() {
    let folder = Folder::new().with("a.xhtml", format!("<html>{}</html>", document(&nodes(1))));
    assert_eq!(
        folder.run("convert --embedded a.xhtml").clean(),
        statements(1)
    );
}

#[test]
fn pages_in_a_folder_are_read_only_on_request() {
    let folder = Folder::new()
        .with("site/a.html", PAGE)
        .with("site/b.nt", statements(1));
    assert_eq!(
        folder.run("convert site").expect(0, "--include").stdout,
        statements(1)
    );
    assert_eq!(
        folder.run("convert site --include *.html").stdout,
        STATEMENT
    );
}

#[test]
fn pages_cannot_be_written() {
    for format in ["html", "rdfa-xml"] {
        pipe(&format!("convert --to {format}"), STATEMENT).expect(2, "possible values");
    }
    let folder = Folder::new().with("a.nt", STATEMENT);
    folder.run("convert a.nt -o b.html").expect(2, "a web page");
}

#[test]
fn one_map_serves_both_spellings_of_schema_org() {
    let page = ["http://schema.org", "https://www.schema.org/"].map(|url| {
        format!(r#"<script type=application/ld+json>{{"@context": "{url}", "@id": "urn:s", "p": "a"}}</script>"#)
    });
    let folder = Folder::new()
        .with("a.html", page.concat())
        .with("schema.json", r#"{"@context": {"@vocab": "urn:"}}"#);
    folder.run("convert a.html").expect(1, "--map URL=PATH");
    for url in [
        "http://schema.org/",
        "https://schema.org",
        "http://www.schema.org",
    ] {
        let ran = folder.run(&format!("convert a.html --map {url}=schema.json"));
        assert_eq!(ran.clean(), STATEMENT.repeat(2));
    }
    folder
        .run("convert a.html --extract rdfa")
        .expect(0, "--extract rdfa,jsonld");
    let ran = folder.run("count a.html --extract rdfa,jsonld --map http://schema.org=schema.json");
    assert_eq!(ran.clean(), "2\n");
}

#[test]
fn jobs_change_nothing() {
    let folder = Folder::new().with(
        "a.html",
        "<p typeof=urn:T property=urn:p>a\n".repeat(20_000),
    );
    let run = |jobs| {
        folder
            .run(&format!("convert --chunk-size 1K -j {jobs} a.html a.html"))
            .clean()
    };
    assert_eq!(run(1), run(4));
}

#[test]
fn microdata_that_is_passed_over_names_the_option() {
    let item = "<p itemscope itemid=urn:s><b itemprop=urn:p>a</b>";
    let folder = Folder::new()
        .with("a.html", item)
        .with("b.html", format!("{item}<p about=urn:s property=urn:p>a"));
    for (name, count) in [("a.html", 1), ("b.html", 2)] {
        folder
            .run(&format!("convert {name}"))
            .expect(0, "--extract rdfa,jsonld,microdata");
        for list in ["rdfa,jsonld,microdata", "microdata,rdfa"] {
            let ran = folder.run(&format!("convert {name} --extract {list}"));
            assert_eq!(ran.clean(), STATEMENT.repeat(count));
        }
    }
}

#[test]
fn a_query_warns_of_the_named_graph_of_a_script() {
    let page = [r#"{"urn:p": 1}"#, r#"{"@graph": {"urn:p": 2}}"#]
        .map(|json| format!("<script type=application/ld+json>{json}</script>"));
    let folder = Folder::new()
        .with("a.html", page.concat())
        .with("a.trig", "[] <urn:p> 1 . [] { [] <urn:p> 2 }")
        .with("plain.rq", "SELECT ?o { ?s <urn:p> ?o }")
        .with("named.rq", "SELECT ?o { GRAPH ?g { ?s <urn:p> ?o } }");
    let ran = folder
        .run("query plain.rq a.html")
        .expect(0, "--merge-graphs");
    assert_eq!(ran.stdout, "?o\n1\n");
    for (args, expected) in [
        ("plain.rq a.html --merge-graphs", "?o\n1\n2\n"),
        ("named.rq a.html", "?o\n2\n"),
        ("plain.rq a.trig", "?o\n1\n"),
    ] {
        assert_eq!(folder.run(&format!("query {args}")).clean(), expected);
    }
}
