//! The contracts of `Parser`, `Sink`, `Reader` and `Error`.

use std::error::Error as _;
use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::thread;

use rdfpush::oxrdf::QuadRef;
use rdfpush::{
    Code, Error, Format, Limit, Locator, Parser, ParserBuilder, Position, Reader, Severity, Sink,
};

use crate::fixture::{
    EX, RDF, assert_graph, builder, content, document, nodes, parse, properties, table,
};

#[test]
fn a_half_fed_parser_moves_to_another_thread() {
    fn assert_plain_data<T: Send + Sync + 'static>() {}
    assert_plain_data::<(Parser, ParserBuilder, Reader<io::Empty>, Error)>();

    let document = content("v");
    let (first, second) = document.split_at(document.find("v<").unwrap());
    let (mut parser, second) = (builder().build(), second.to_owned());
    parser.feed(first.as_bytes()).unwrap();
    let quads = thread::spawn(move || {
        parser.feed(second.as_bytes()).unwrap();
        parser.finish().unwrap();
        parser.quads().collect::<Vec<_>>()
    });
    assert_graph(&quads.join().unwrap(), "<s> ex:p 'v'.");
}

#[test]
fn an_error_is_final_and_loses_nothing() {
    for fault in [&b"<rdf:RDF/>"[..], b"</ex:q>", b"\0", b"\xFF", b"&e;"] {
        let mut parser = builder().build();
        let start = document("<ex:T XMLNS rdf:about='s'><ex:p>v</ex:p>");
        let error = parser
            .feed(&[start.as_bytes(), fault, b"<ex:r/>"].concat())
            .unwrap_err();
        assert_eq!(error.severity(), Severity::Fatal);
        assert_eq!(parser.feed(b"<ex:r/></ex:T>"), Err(error.clone()));
        assert_eq!(parser.feed(b""), Err(error.clone()));
        assert_eq!(parser.finish(), Err(error));
        assert_graph(&parser.quads().collect::<Vec<_>>(), "<s> a ex:T; ex:p 'v'.");
    }
}

#[test]
fn nothing_follows_finish_but_the_queue() {
    let mut parser = builder().build();
    parser
        .feed(properties("<ex:p/><ex:q/><ex:r/>").as_bytes())
        .unwrap();
    parser.finish().unwrap();
    assert_eq!(parser.feed(b" ").unwrap_err().code(), Code::Finished);
    assert_eq!(parser.finish().unwrap_err().code(), Code::Finished);
    assert_eq!(
        parser.triples().next().unwrap().predicate.as_str(),
        format!("{EX}p")
    );
    assert_graph(&parser.quads().collect::<Vec<_>>(), "<s> ex:q ''; ex:r ''.");
    assert_eq!(parser.triples().count(), 0);
}

#[test]
fn a_sink_that_stops_gets_no_more() {
    struct Take(usize);
    impl Sink for Take {
        fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
            self.0 = self.0.checked_sub(1).expect("a statement after the stop");
            if self.0 == 0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }
    }
    let document =
        nodes("<ex:T ex:a='1'><ex:p rdf:ID='r' rdf:parseType='Collection'><ex:T/></ex:p></ex:T>");
    for count in 1..=10 {
        // Skipping errors must not skip the stop.
        let mut parser = builder().skip_errors(true).build_with_sink(Take(count));
        assert_eq!(
            parser.feed(document.as_bytes()).unwrap_err().code(),
            Code::Stopped
        );
        assert_eq!(parser.finish().unwrap_err().code(), Code::Stopped);
        assert_eq!(parser.into_sink().0, 0);
    }
}

#[test]
fn the_sink_gets_prefixes() {
    let outcome = parse(
        &builder(),
        nodes("<T xmlns='urn:a:' xmlns:ex='urn:&#98;:'/>"),
    );
    let prefixes: Vec<_> = outcome
        .prefixes
        .iter()
        .map(|(name, iri)| (&**name, &**iri))
        .collect();
    assert_eq!(
        prefixes,
        [("rdf", RDF), ("ex", EX), ("", "urn:a:"), ("ex", "urn:b:")]
    );
}

#[test]
fn positions_count_bytes_lines_and_characters() {
    let text = document("<ex:T XMLNS>\r\n<ex:a>é\n😀</ex:a><ex:b/>\r\t<ex:c/>\n\n<!--é--></ex:U>");
    let outcome = parse(&builder(), &text);
    let seen = |at: Position| (at.byte(), at.line(), at.column());
    let at = |tag, line, column| (text.find(tag).unwrap() as u64, line, column);
    assert_eq!(
        outcome
            .positions
            .iter()
            .copied()
            .map(seen)
            .collect::<Vec<_>>(),
        [
            at("<ex:T", 1, 1),
            at("<ex:a", 2, 1),
            at("<ex:b", 3, 9),
            at("<ex:c", 4, 2)
        ]
    );
    let error = outcome.failure().unwrap();
    assert_eq!(seen(error.position()), at("</ex:U", 6, 9));
    assert!(
        error
            .to_string()
            .starts_with("6:9: error[xml-mismatched-tag]: "),
        "{error}"
    );
}

#[test]
fn a_faulty_base_is_refused() {
    for base in ["", "relative", "http://example.org/a b"] {
        assert_eq!(
            builder().base_iri(base).unwrap_err().code(),
            Code::InvalidIri
        );
    }
}

#[test]
fn limits_are_fatal_and_named() {
    let long = "v".repeat(2000);
    for (limit, value, document) in [
        (Limit::Depth, 3, content("<ex:T/>")),
        (
            Limit::Attributes,
            2,
            content("<ex:T ex:a='' ex:b='' ex:c=''/>"),
        ),
        (Limit::TokenSize, 1000, content(&long)),
        (Limit::TokenSize, 1000, content(&"v<!---->".repeat(2000))),
        (Limit::TokenSize, 1000, content(&format!("<!--{long}-->"))),
        (
            Limit::TokenSize,
            1000,
            content(&format!("<ex:T ex:p='{long}'/>")),
        ),
    ] {
        parse(&builder(), &document).success().unwrap();
        let outcome = parse(
            &builder()
                .lenient(true)
                .skip_errors(true)
                .limit(limit, value),
            document,
        );
        let error = outcome.failure().unwrap();
        assert_eq!(error.code(), Code::LimitExceeded);
        assert!(error.to_string().contains(limit.name()), "{error}");
    }
    table(content)
        .with(builder().limit(Limit::Depth, 3).limit(Limit::Attributes, 2))
        .strings(&[("v", "v")]);
}

#[test]
fn depth_costs_no_call_stack() {
    let depth = 30_000;
    let document = nodes(&("<ex:T><ex:p>".repeat(depth) + &"</ex:p></ex:T>".repeat(depth)));
    let quads = builder()
        .limit(Limit::Depth, usize::MAX)
        .read(document.as_bytes());
    assert_eq!(quads.map(Result::unwrap).count(), 2 * depth);
}

/// Gives each of its results to one call of `read`.
struct Script(std::vec::IntoIter<io::Result<String>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .next()
            .expect("a read that is not needed")?
            .as_bytes()
            .read(buffer)
    }
}

#[test]
fn the_reader_retries_an_interruption_and_ends_with_a_failure() {
    let script = vec![
        Ok(document("<ex:T XMLNS><ex:p>")),
        Err(ErrorKind::Interrupted.into()),
        Ok("v</ex:p>".into()),
        Err(io::Error::other("unplugged")),
    ];
    let mut reader = builder().read(Script(script.into_iter()));
    let quads: Vec<_> = reader.by_ref().take(2).map(Result::unwrap).collect();
    assert_graph(&quads, "[] a ex:T; ex:p 'v'.");
    let error = reader.next().unwrap().unwrap_err();
    assert_eq!(error.code(), Code::Io);
    assert_eq!(error.source().unwrap().to_string(), "unplugged");
    assert!(reader.next().is_none() && reader.next().is_none());
}

#[test]
fn the_reader_gives_statements_before_their_error_and_keeps_diagnostics() {
    let text = document("<ex:T XMLNS colour='blue'><ex:p/>");
    let mut reader = builder().skip_errors(true).read(text.as_bytes());
    let items: Vec<_> = reader
        .by_ref()
        .map(|item| item.err().map(|error| error.code()))
        .collect();
    assert_eq!(items, [None, None, Some(Code::Truncated)]);
    let skipped: Vec<_> = reader
        .diagnostics()
        .map(|fault| (fault.code(), fault.severity()))
        .collect();
    assert_eq!(skipped, [(Code::UnqualifiedName, Severity::Skipped)]);
}

#[test]
fn a_reader_gives_its_prefixes_format_and_position() {
    let document =
        "@prefix b: <urn:old:> .\n@prefix : <urn:a:> .\n@prefix b: <urn:b:> .\n:s b:p 1 .\n";
    let mut reader = Parser::builder(None).read(document.as_bytes());
    assert_eq!((reader.format(), reader.prefixes().count()), (None, 0));
    assert_eq!(reader.position().byte(), 0);

    assert_eq!(reader.by_ref().map(Result::unwrap).count(), 1);
    let prefixes: Vec<_> = reader.prefixes().collect();
    assert_eq!(prefixes, [("", "urn:a:"), ("b", "urn:b:")]);
    assert_eq!(reader.format(), Some(Format::TriG));
    let end = reader.position();
    assert_eq!((end.line(), end.byte()), (5, document.len() as u64));
}

#[test]
fn the_prefixes_that_are_kept_are_bounded_and_never_stale() {
    let declare = |parser: &mut Parser, name: &str, iri: &str| {
        let element = format!("<r:Description xmlns:{name}='{iri}'/>");
        parser.feed(element.as_bytes()).unwrap();
    };
    let iri_of = |parser: &Parser, name: &str| {
        let found = parser.prefixes().find(|prefix| prefix.0 == name);
        found.map(|prefix| prefix.1.to_owned())
    };
    let filled = |count: usize, iri: &str| {
        let mut parser = builder().build();
        parser
            .feed(format!("<r:RDF xmlns:r='{RDF}'>").as_bytes())
            .unwrap();
        (0..count).for_each(|i| declare(&mut parser, &format!("p{i}"), iri));
        parser
    };

    let mut many = filled(10_100, "urn:a:");
    assert_eq!(many.prefixes().count(), 10_000);
    declare(&mut many, "p0", "urn:b:");
    assert_eq!(iri_of(&many, "p0").as_deref(), Some("urn:b:"));

    let long = format!("urn:{}", "a".repeat(100_000));
    let mut large = filled(12, &long);
    assert_eq!(large.prefixes().count(), 1 + 10);
    declare(&mut large, "p0", &long.repeat(2));
    assert_eq!(iri_of(&large, "p0"), None);
    declare(&mut large, "q", &long);
    assert_eq!(iri_of(&large, "q"), Some(long));
}
