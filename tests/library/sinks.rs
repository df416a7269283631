//! Sinks compose, can fail, and lose no fault; and what else a host can ask of a parser.

use std::error::Error as _;
use std::io;
use std::ops::ControlFlow;

use rdfpush::oxrdf::{NamedNode, QuadRef};
use rdfpush::{Code, Error, Format, Locator, Parser, Queue, Severity, Sink, Writer};

use crate::fixture::{BASE, assert_graph, parse};
use crate::support::Outcome;
use crate::turtle::builder;

const QUADS: &[u8] = b"<u:a> <u:p> <u:o> .\n<u:b> <u:p> <u:o> <u:g> .\nbad\n<u:c> <u:p> <u:o> .\n";

#[test]
fn a_writer_leaves_out_what_it_cannot_write_if_errors_are_skipped() {
    for format in [None, Some(Format::NQuads)] {
        let (mut writer, mut outcome) = (
            Writer::builder(Format::NTriples).build(),
            Outcome::default(),
        );
        let other: &mut dyn Sink = &mut outcome;
        let mut parser = builder(format)
            .skip_errors(true)
            .build_with_sink((&mut writer, other));
        parser.feed(QUADS).unwrap();
        parser.finish().unwrap();
        assert_eq!((parser.skipped_count(), parser.warning_count()), (2, 0));
        let left_out = writer.finish().unwrap_err();
        assert_eq!(
            (left_out.severity(), left_out.position().line()),
            (Severity::Skipped, 2)
        );
        assert_eq!(
            writer.take_bytes(),
            b"<u:a> <u:p> <u:o> .\n<u:c> <u:p> <u:o> .\n"
        );
        assert_eq!(
            (outcome.quads.len(), &outcome.diagnostics[0]),
            (3, &left_out)
        );
    }
}

struct Full;

impl Sink for Full {
    fn quad(&mut self, _: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        locator.fail(io::Error::from(io::ErrorKind::StorageFull))
    }
}

#[test]
fn the_host_gets_the_error_of_its_sink_back() {
    let sink: Box<dyn Sink + Send> = Box::new(Full);
    let error = builder(None).build_with_sink(sink).feed(QUADS).unwrap_err();
    let own = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(
        (error.code(), own.kind()),
        (Code::Stopped, io::ErrorKind::StorageFull)
    );
}

/// Counts statements up to the first diagnostic.
struct Strict(usize);

impl Sink for Strict {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        self.0 += 1;
        ControlFlow::Continue(())
    }

    fn try_diagnostic(&mut self, _: Error) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

#[test]
fn a_sink_can_stop_the_parse_on_a_skipped_fault_or_a_warning() {
    let xml = crate::fixture::properties("<ex:p/><ex:p/>\n\n<rdf:odd/><ex:p/>");
    for (format, document) in [(Format::NQuads, QUADS), (Format::RdfXml, xml.as_bytes())] {
        let mut parser = builder(format).skip_errors(true).build_with_sink(Strict(0));
        let error = parser.feed(document).unwrap_err();
        assert_eq!(
            (error.code(), error.position().line(), parser.sink().0),
            (Code::Stopped, 3, 2)
        );
    }
}

#[test]
fn a_reader_delivers_every_fault() {
    let document = "bad\n".repeat(25_000) + "<u:a> <u:p> <u:o> .";
    let mut reader = builder(Format::NTriples)
        .skip_errors(true)
        .read(document.as_bytes());
    assert!(reader.next().unwrap().is_ok());
    assert_eq!(reader.diagnostics().count(), 25_000);
}

#[test]
fn diagnostics_for_which_there_is_no_room_are_counted() {
    let fault = builder(Format::NTriples)
        .build()
        .feed(b"bad\n")
        .unwrap_err();
    let mut parser = builder(Format::NTriples).build_with_sink(Queue::default());
    parser.sink_mut().diagnostic(fault.clone());
    parser.feed(b"<u:a> <u:b> <u:c> .\n").unwrap();
    assert_eq!(parser.quads().count(), 1);
    for _ in 1..200_000 {
        parser.sink_mut().diagnostic(fault.clone());
    }
    let kept: Vec<_> = parser.diagnostics().collect();
    let dropped = 200_001 - kept.len();
    assert!(
        kept.last()
            .unwrap()
            .message()
            .starts_with(&format!("{dropped} more"))
    );
}

#[test]
fn a_parser_that_is_reset_starts_afresh_with_other_blank_nodes() {
    let mut parser = builder(None).blank_node_scope(0).build();
    parser
        .feed(b"BASE <u:/> PREFIX a: <u:> [] a:p 1 . ?")
        .unwrap();
    assert!(parser.finish().is_err());
    assert_eq!(parser.base_iri(), Some("u:/"));
    parser.reset();
    assert_eq!(
        (parser.base_iri(), parser.prefixes().count()),
        (Some(BASE), 0)
    );
    parser.feed(b"<A xmlns='u:' xml:base='v:/'>").unwrap();
    assert_eq!(
        (parser.base_iri(), parser.format()),
        (Some("v:/"), Some(Format::RdfXml))
    );
    let subjects: Vec<_> = parser.quads().map(|quad| quad.subject).collect();
    assert!(subjects.len() == 2 && subjects[0] != subjects[1]);
}

#[test]
fn statements_can_be_moved_to_a_graph_and_named_graphs_refused() {
    let moved = builder(Format::NQuads)
        .skip_errors(true)
        .to_graph(NamedNode::new_unchecked("u:t"));
    let own = "<u:t> { <u:a> <u:p> <u:o> . <u:c> <u:p> <u:o> }";
    assert_graph(
        &parse(&moved, QUADS).quads,
        &format!("{own} <u:g> {{ <u:b> <u:p> <u:o> }}"),
    );
    let refusing = moved.refuse_named_graphs(true);
    assert_graph(&parse(&refusing, QUADS).quads, own);
    let error = parse(&refusing.skip_errors(false), QUADS).error.unwrap();
    assert_eq!(
        (error.code(), error.position().line()),
        (Code::NamedGraph, 2)
    );
}

#[test]
fn a_reader_tells_where_each_statement_is() {
    let mut reader = builder(None)
        .skip_errors(true)
        .keep_positions(true)
        .read(QUADS);
    let mut lines = Vec::new();
    while reader.next().is_some() {
        lines.push(reader.statement_position().unwrap().line());
    }
    assert_eq!(lines, [1, 2, 4]);
    assert_eq!(Parser::builder(None).read(QUADS).statement_position(), None);
}

#[cfg(feature = "jsonld")]
#[test]
fn a_blocking_reader_loads_contexts() {
    let document = br#"[{"@context": "u:c", "@id": "u:a", "p": 1}, {"@context": "u:missing"}]"#;
    let mut reader = builder(Format::JsonLd)
        .read(&document[..])
        .load_context(|url| match url {
            "u:c" => Ok(r#"{"@context": {"p": "u:p"}}"#),
            _ => Err("it is not there"),
        });
    assert_graph(&[reader.next().unwrap().unwrap()], "<u:a> <u:p> 1 .");
    assert!(
        reader
            .next()
            .unwrap()
            .unwrap_err()
            .message()
            .contains("it is not there")
    );
}

#[test]
fn the_hint_of_a_writer_that_stops_a_parse_can_be_reworded() {
    let writer = Writer::builder(Format::NTriples).build();
    let mut parser = Parser::builder(Format::TriG).build_with_sink(writer);
    let error = parser.feed(b"<u:g> { <u:a> <u:b> 2 }\n").unwrap_err();
    let cause = parser.sink_mut().finish().unwrap_err();
    assert!(error.message().ends_with(cause.message()), "{error}");
    assert_eq!(error.hint(), cause.hint());
    assert!(error.to_string().contains("Format::"), "{error}");
    let plain = error.reworded("", |_| None).to_string();
    assert!(!plain.contains("Format::"), "{plain}");
}

#[test]
fn a_reader_keeps_all_faults_before_its_first_statement() {
    let document = "bad\n".repeat(150_000);
    let builder = Parser::builder(Format::NTriples).skip_errors(true);
    let mut reader = builder.read(document.as_bytes());
    assert!(reader.next().is_none());
    assert_eq!(reader.diagnostics().count(), 150_000);
}

#[test]
fn a_reset_parser_of_xml_keeps_nothing_that_changes_a_result() {
    let documents = [
        "<e:A xmlns:e='urn:a:' xmlns='urn:d:' xml:lang='en'><p>1</p><e:p e:q='2'/></e:A>",
        "<e:A xmlns:e='urn:b:'><e:p>1</e:p><p>2</p></e:A>",
        "<e:A xmlns:e='urn:c:' xml:base='urn:base'><e:p><e:B><e:q>cut",
        "<e:A><e:p>undeclared</e:p></e:A>",
        "<A xml:lang='de'><p>unqualified</p></A>",
        "<A xmlns='urn:e:'><p>1</p></A>",
    ];
    let builder = builder(Format::RdfXml).skip_errors(true);
    let read = |parser: &mut Parser, document: &str| {
        let ended = parser.feed(document.as_bytes()).and(parser.finish());
        let faults: Vec<_> = parser.diagnostics().collect();
        let quads: Vec<_> = parser.quads().collect();
        format!("{quads:?} {faults:?} {ended:?}")
    };
    for first in documents {
        for second in documents {
            let mut reused = builder.clone().blank_node_scope(0).build();
            read(&mut reused, first);
            reused.reset();
            let mut fresh = builder.clone().blank_node_scope(1).build();
            assert_eq!(read(&mut reused, second), read(&mut fresh, second));
        }
    }
}
