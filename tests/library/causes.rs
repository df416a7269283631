//! Messages that name the likely cause, and other formats that are taken for ours.

use rdfpush::{Code, Format, Parser};

use crate::fixture::{BASE, assert_graph, builder, nodes, parse};
use crate::turtle::builder as builder_for;

fn hint_for(format: Format, document: &str) -> String {
    let error = parse(&builder_for(format), document).error.unwrap();
    error.hint().unwrap_or_default().into()
}

#[test]
fn another_format_is_named_and_gives_no_statement_in_any_mode() {
    let rows = [
        ("functional", "# Kettles\nPrefix(:=<u:>)\nOntology(<u:o>)"),
        ("functional", "Prefix (:=<u:>)"),
        ("functional", "Ontology(<u:o>\n)"),
        (
            "Manchester",
            "Prefix: : <u:>\nOntology: <u:o>\nClass: Kettle\n",
        ),
        ("OBO", "format-version: 1.2\n\n[Term]\nid: K:1\n"),
        ("Git LFS", "version https://example.org/spec/v1\nsize 12\n"),
        ("RDF Patch", "TX .\nA <u:s> <u:p> <u:o> .\nTC .\n"),
        ("YAML", "\"@context\":\n  name: u:name\n"),
        ("SPARQL query", "PREFIX e: <u:>\nselect * { ?s e:p ?o }"),
        ("SPARQL update", "INSERT DATA { <u:s> <u:p> <u:o> . }"),
        (
            "TriX",
            "<TriX xmlns='http://www.w3.org/2004/03/trix/trix-1/'><graph/></TriX>",
        ),
        (
            "SPARQL query",
            "<sparql xmlns='http://www.w3.org/2005/sparql-results#'/>",
        ),
        (
            "Atom",
            "<feed xmlns='http://www.w3.org/2005/Atom'><id>a</id></feed>",
        ),
        (
            "XML Schema",
            "<x:schema xmlns:x='http://www.w3.org/2001/XMLSchema'/>",
        ),
        #[cfg(feature = "jsonld")]
        (
            "RDF/JSON",
            r#"{"_:a": {"u:p": [{"value": "b", "lang": "en", "type": "literal"}]}}"#,
        ),
        #[cfg(feature = "jsonld")]
        (
            "SPARQL query",
            r#"{"head": {"vars": ["a"]}, "results": {"bindings": []}}"#,
        ),
    ];
    for (name, document) in rows {
        let strict = Parser::builder(None).base_iri(BASE).unwrap();
        for builder in [strict.clone().lenient(true).skip_errors(true), strict] {
            let outcome = parse(&builder, document);
            let error = outcome.failure().unwrap();
            assert_eq!(error.code(), Code::WrongFormat, "{document}: {error}");
            assert!(error.message().contains(name), "{document}: {error}");
            assert_eq!(outcome.quads, [], "{document}");
        }
    }
}

#[test]
fn rdf_that_resembles_another_format_is_read() {
    let documents = [
        "PREFIX Prefix: <u:> Prefix: Prefix: Prefix: .",
        "<a:feed xmlns:a='http://www.w3.org/2005/Atom' r:about='u:a' \
         xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>",
        #[cfg(feature = "jsonld")]
        r#"{"u:a": {"u:p": [{"@type": "u:Kettle", "u:value": "b"}]}}"#,
    ];
    for document in documents {
        let outcome = parse(&Parser::builder(None), document);
        assert!(!outcome.success().unwrap().is_empty(), "{document}");
    }
}

#[test]
fn the_equals_sign_of_n3_is_named_and_can_be_read() {
    let document = "<s> <p> 1 ;\n = <o> .";
    let error = parse(&builder_for(Format::Turtle), document).error.unwrap();
    assert!(error.message().contains("N3") && error.hint().unwrap().contains("lenient(true)"));
    let outcome = parse(&builder_for(Format::Turtle).lenient(true), document);
    assert_graph(
        outcome.success().unwrap(),
        "<s> <p> 1 ; <http://www.w3.org/2002/07/owl#sameAs> <o> .",
    );
    let rule = parse(&builder_for(Format::Turtle).lenient(true), "<s> => <o> .");
    assert!(rule.quads.is_empty() && rule.error.unwrap().hint().unwrap().contains("N3"));
}

#[test]
fn a_semicolon_that_should_be_a_dot_is_pointed_at() {
    for next in [
        "<c> <p> <d> .",
        "<c>\n a <D> .",
        "<c> <p> 'd' .",
        "[] <p> 1 .",
        "BASE <u:>",
    ] {
        let document = format!("\n<a> <p> 1 ;\n <q> [ <p> 1 ; <q> 2 ] ;\n\n{next}");
        let hint = hint_for(Format::Turtle, &document);
        assert!(
            hint.starts_with("the \";\" on line 3 may be meant as \".\""),
            "{hint}"
        );
        let mended = document.replace("] ;", "] .");
        assert_eq!(parse(&builder_for(Format::Turtle), mended).error, None);
    }
    for document in [
        "<a> <p> 1 ;\n <q> 2\n<c> <p> 3 .",
        "<a> <p> 1 ;\n <q> 2, 3 4 .",
        "<a> <p> [ <p> 1 ;\n <q> 2 3 ] .",
    ] {
        assert!(
            !hint_for(Format::Turtle, document).contains("meant"),
            "{document}"
        );
    }
}

#[test]
fn an_element_that_is_not_closed_is_named_with_its_line() {
    for (content, element, line) in [
        (
            "<ex:A>\n<ex:p>a\n<ex:q rdf:resource='b'/></ex:A>",
            "ex:p",
            3,
        ),
        (
            "<ex:A>\n\n<ex:p rdf:resource='b'>\n<ex:q>a</ex:q></ex:A>",
            "ex:p",
            4,
        ),
        ("<ex:A>\n<ex:p>\n<ex:B/>\n<ex:q>a</ex:q></ex:A>", "ex:p", 3),
        ("<ex:A>\n<ex:p>a\n</ex:A>", "ex:p", 3),
        ("<ex:A>\n<ex:p>a</ex:p>\n<ex:B rdf:about='b'/>", "ex:A", 2),
        ("<ex:A>\n<ex:p>a</ex:p>\n<rdf:Description/>", "ex:A", 2),
        ("\n<ex:A>\n<ex:p>a</ex:p>\n", "ex:A", 3),
    ] {
        let hint = hint_for(Format::RdfXml, &nodes(&format!("\n{content}")));
        let expected = format!("{element}, which begins on line {line}, may not be closed");
        assert!(hint.starts_with(&expected), "{content}: {hint}");
    }
}

#[test]
fn a_property_that_holds_properties_is_told_of_its_parse_type() {
    for content in ["<ex:q>a</ex:q>", "<ex:q rdf:resource='a'/>"] {
        let document = nodes(&format!("<rdf:Seq><rdf:li>{content}</rdf:li></rdf:Seq>"));
        let hint = hint_for(Format::RdfXml, &document);
        assert!(
            hint.contains("rdf:li may lack rdf:parseType=\"Resource\""),
            "{hint}"
        );
        let mended = document.replace("<rdf:li>", "<rdf:li rdf:parseType='Resource'>");
        assert_eq!(parse(&builder(), mended).success().unwrap().len(), 3);
    }
}
