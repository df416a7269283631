//! The spelling of terms, which is the one that most readers take.

use rdfpush::oxrdf::{GraphName, Literal, NamedNode, Quad};
use rdfpush::{Code, Format, Writer};

use super::text;
use crate::fixture::{BASE, EX, turtle};

#[test]
fn language_tags_are_lower_case() {
    let node = NamedNode::new_unchecked("a:b");
    let literal = Literal::new_language_tagged_literal_unchecked("x", "en-GB");
    let quad = Quad::new(node.clone(), node, literal, GraphName::DefaultGraph);
    let written = text(Writer::builder(Format::NQuads), &[quad]);
    assert_eq!(written, "<a:b> <a:b> \"x\"@en-gb .\n");
}

#[test]
fn turtle_is_short_only_where_every_reader_agrees() {
    let typed = |text, name| format!("\"{text}\"^^<http://www.w3.org/2001/XMLSchema#{name}>");
    let short = [
        "ex:a.b", "ex:1", "ex:a:b", "ex:", "ex:x%2Fy", "-12", "0.50", "2E-3", "false",
    ];
    let locals = ["Ltd.", "-x", ".x", "x/y", "x(y)", "x~y", "·x", "x?y&z"];
    let literals = [
        ("08", "integer"),
        ("+8", "integer"),
        ("8", "double"),
        ("8.", "decimal"),
        ("0", "boolean"),
    ];
    let objects = short
        .map(String::from)
        .into_iter()
        .chain(locals.map(|local| format!("<{EX}{local}>")))
        .chain(literals.map(|(text, name)| typed(text, name)));
    for object in objects {
        let statement = format!("ex:s ex:p {object} .\n");
        let written = text(Writer::builder(Format::Turtle), &turtle(&statement));
        assert_eq!(written, format!("@prefix ex: <{EX}> .\n{statement}"));
    }
}

#[test]
fn a_namespace_does_not_end_inside_a_percent_escape() {
    let quads = turtle("ex:s <urn:x:th%C3%A9s> 1 ; <urn:x:th%C3%A9> 1 .");
    let written = text(Writer::builder(Format::RdfXml), &quads[..1]);
    assert!(
        written.contains("<_ns:s xmlns:_ns=\"urn:x:th%C3%A9\""),
        "{written}"
    );
    let refused = Writer::builder(Format::RdfXml).build().write(&quads[1]);
    assert_eq!(refused.unwrap_err().code(), Code::Inexpressible);
}

#[test]
fn iris_under_the_base_are_relative() {
    let builder = Writer::builder(Format::Turtle).relative_to(BASE).unwrap();
    assert_eq!(
        text(
            builder,
            &turtle("<#it> ex:p <>, <a/b.png>, <../up>, <./a:b> .")
        ),
        format!(
            "@base <{BASE}> .\n@prefix ex: <{EX}> .\n<#it> ex:p <> , <a/b.png> , \
             <http://example.org/up> , <http://example.org/dir/a:b> .\n"
        )
    );
}

#[test]
fn a_reference_that_readers_would_resolve_differently_is_not_made() {
    for (base, iri) in [
        ("http://e", "http://e#a"),
        ("urn:x:y", "urn:x:y#a"),
        ("http://e/d?q", "http://e/d?q#a"),
        ("http://e/a//d", "http://e/a//b"),
        ("http://e/./d", "http://e/./d#a"),
        ("http://e/d", "http://e/a//b"),
        ("http://e/d", "http://e/a?"),
        ("http://e/d", "http://e/a?#b"),
        ("http://e/d", "http://e/a;"),
        ("tag://e/d", "tag://e/a"),
    ] {
        let builder = Writer::builder(Format::Turtle).relative_to(base).unwrap();
        assert_eq!(
            text(builder, &turtle(&format!("<{iri}> <u:p> 1 ."))),
            format!("@base <{base}> .\n@prefix ex: <{EX}> .\n<{iri}> <u:p> 1 .\n")
        );
    }
}

#[test]
fn a_document_that_knows_its_place_declares_no_base_and_may_go_up() {
    let builder = Writer::builder(Format::Turtle).stored_at("u:/").unwrap();
    let builder = builder.stored_at("http://example.org/a/b/c").unwrap();
    let quads = turtle("</a/b/c#it> ex:p </a/b/>, </a/b/.d>, </a/e#f>, </a/>, </g> .");
    assert_eq!(
        text(builder, &quads),
        format!(
            "@prefix ex: <{EX}> .\n\
             <#it> ex:p <./> , <.d> , <../e#f> , <../> , <http://example.org/g> .\n"
        )
    );
}

#[test]
fn a_quote_before_an_escape_is_escaped_in_a_long_string() {
    let builder = Writer::builder(Format::Turtle).pretty(true);
    let quads = turtle(r#"<u:s> <u:p> "\"a\"\r\n\"\u0001\"\n" ."#);
    assert_eq!(
        text(builder, &quads),
        "<u:s> <u:p> \"\"\"\"a\\\"\\r\n\\\"\\u0001\"\n\"\"\" .\n"
    );
}
