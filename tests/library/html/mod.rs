//! Web pages. The W3C's suites cover the processing sequence, so these cover the rest.

mod encodings;
mod microdata;
mod rdfa;
mod scripts;
mod soup;

use rdfpush::{Code, Extract, Format, Parser, ParserBuilder, Writer};

use crate::fixture::{BASE, EX, Table, parse, table, turtle};

fn html() -> ParserBuilder {
    Parser::builder(Format::Html).base_iri(BASE).unwrap()
}

fn xml() -> ParserBuilder {
    Parser::builder(Format::RdfaXml).base_iri(BASE).unwrap()
}

/// A page whose body is about `<s>`, and has the prefix `ex:`.
fn page(body: &str) -> String {
    format!("<html prefix='ex: {EX}'><body about='s'>{body}")
}

fn xhtml(body: &str) -> String {
    page(body).replacen("<html", "<html xmlns='http://www.w3.org/1999/xhtml'", 1) + "</body></html>"
}

fn bodies() -> Table<fn(&str) -> String> {
    table(page as fn(&str) -> String).with(html())
}

#[test]
fn names_and_media_types_choose_the_formats() {
    for (format, extensions, media_type) in [
        (
            Format::Html,
            &["html", "HTM"][..],
            "text/html; charset=utf-8",
        ),
        (Format::RdfaXml, &["xhtml"], "application/xhtml+xml"),
    ] {
        assert!(
            extensions
                .iter()
                .all(|e| Format::from_extension(e) == Some(format))
        );
        assert_eq!(Format::from_media_type(media_type), Some(format));
    }
    assert_eq!(Format::from_extension("svg"), None);
}

#[test]
fn a_writer_refuses_pages_and_writes_nothing() {
    for format in [Format::Html, Format::RdfaXml] {
        for pretty in [false, true] {
            let mut writer = Writer::builder(format).pretty(pretty).build();
            let quads = turtle("<s> ex:p 1 .");
            assert_eq!(
                writer.write(&quads[0]).unwrap_err().code(),
                Code::Inexpressible
            );
            assert_eq!(writer.finish().unwrap_err().code(), Code::Inexpressible);
            assert_eq!(writer.take_bytes(), b"");
        }
    }
}

#[test]
fn a_page_without_statements_gets_a_warning() {
    for (builder, text, has_microdata) in [
        (html(), "", false),
        (html(), "<p>Not found", false),
        (html(), "<p itemscope><b itemprop=name>Soup", true),
        (
            html().extract(Extract::JsonLd),
            "<p property=dc:title>Soup",
            false,
        ),
        (xml(), "<svg/>", false),
    ] {
        let outcome = parse(&builder, text);
        assert_eq!(outcome.success(), Ok(&[][..]));
        let [warning] = &outcome.diagnostics[..] else {
            panic!("{text}: {:?}", outcome.diagnostics)
        };
        assert_eq!(warning.code(), Code::NoStatements);
        assert_eq!(warning.message().contains("Microdata"), has_microdata);
    }
}

#[test]
fn a_triple_leaves_in_the_feed_that_makes_it_certain() {
    let mut parser = html().build();
    for (chunk, count) in [
        ("<head><meta property=og:title content=Soup>", 0),
        ("</head>", 1),
        ("<p typeof=schema:Recipe>", 1),
        ("<b property=schema:name>Leek", 0),
        ("</b>", 1),
        ("<meta property=schema:step inlist content=Chop>", 2),
        ("<p>", 1),
    ] {
        parser.feed(chunk.as_bytes()).unwrap();
        assert_eq!(parser.triples().count(), count, "{chunk}");
    }
    assert!(parser.checkpoint().is_none());
}
