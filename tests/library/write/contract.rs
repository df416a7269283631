//! What a `Writer` promises of its errors and its output.

use std::error::Error as _;
use std::io;

use rdfpush::{Code, Format, Parser, Writer};

use super::{builders, pretty, text};
use crate::fixture::{EX, turtle};

#[test]
fn as_a_sink_it_stops_the_parser_and_knows_where() {
    let writer = Writer::builder(Format::Turtle).build();
    let mut parser = Parser::builder(Format::TriG).build_with_sink(writer);
    let fed = parser.feed(b"PREFIX e: <urn:e:> e:s e:p 1 .\ne:g { e:s e:p 2 }\ne:s e:p 3 .\n");
    assert!(fed.and_then(|()| parser.finish()).is_err());
    let error = parser.sink_mut().finish().unwrap_err();
    assert_eq!(error.code(), Code::Inexpressible);
    assert!(error.position().to_string().starts_with("2:"), "{error}");
    assert_eq!(
        parser.sink_mut().take_bytes(),
        b"@prefix e: <urn:e:> .\ne:s e:p 1 .\n"
    );
}

#[test]
fn a_refused_statement_leaves_no_trace() {
    let quads = turtle(
        r"ex:g { ex:s ex:p 0 } ex:s ex:p 1, '\u0001', <<( ex:s ex:p '\u0001' )>>, 2 .
          ex:t <urn:1> 3 . ex:s ex:p 4 .",
    );
    for (format, builder) in builders() {
        let mut writer = builder.clone().build();
        writer.prefix("ex", EX);
        let mut kept = quads.clone();
        kept.retain(|quad| {
            let written = writer.write(quad);
            written
                .inspect_err(|e| assert_eq!(e.code(), Code::Inexpressible))
                .is_ok()
        });
        let refused = match format {
            Format::NQuads | Format::TriG => 0,
            Format::RdfXml => 4,
            _ => 1,
        };
        assert_eq!(kept.len() + refused, quads.len(), "{format}");
        writer.finish().unwrap();
        assert_eq!(writer.take_bytes(), text(builder, &kept).as_bytes());
    }
}

#[test]
fn the_failure_of_the_output_is_returned_from_then_on() {
    let quads = turtle("ex:s ex:p 1 .");
    for (_, builder) in builders() {
        let mut room = [0; 10];
        let mut writer = builder.build_with_output(&mut room[..]);
        writer.write(&quads[0]).unwrap();
        for result in [
            writer.finish(),
            writer.write(&quads[0]),
            writer.flush(),
            writer.finish(),
        ] {
            let error = result.unwrap_err();
            let cause = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
            assert_eq!(
                (error.code(), cause.kind()),
                (Code::Io, io::ErrorKind::WriteZero)
            );
        }
    }
}

#[test]
fn the_bytes_can_be_taken_at_any_time_and_the_end_comes_once() {
    let quads = turtle("ex:s ex:p 'é', 2 . ex:t a ex:T .");
    for (_, builder) in builders() {
        let (mut writer, mut taken) = (builder.clone().build(), Vec::new());
        writer.prefix("ex", EX);
        for quad in &quads {
            writer.write(quad).unwrap();
            taken.extend(writer.take_bytes());
        }
        for _ in 0..2 {
            writer.finish().unwrap();
            assert_eq!(writer.write(&quads[0]).unwrap_err().code(), Code::Finished);
            taken.extend(writer.take_bytes());
        }
        assert_eq!(taken, text(builder, &quads).as_bytes());
    }
}

#[test]
fn what_fitted_the_limit_is_written() {
    let quads = turtle(
        &(0..500)
            .map(|n| format!("ex:s ex:p {n} ."))
            .collect::<String>(),
    );
    let mut writer = pretty(Format::Turtle).max_kept_size(10_000).build();
    writer.prefix("ex", EX);
    let kept = quads
        .iter()
        .take_while(|&quad| writer.write(quad).is_ok())
        .count();
    assert!((10..200).contains(&kept), "{kept}");
    let error = writer.write(&quads[kept]).unwrap_err();
    assert_eq!(error.code(), Code::LimitExceeded);
    assert!(error.message().contains("max-kept-size (10000)"));
    writer.finish().unwrap();
    assert_eq!(
        writer.take_bytes(),
        text(pretty(Format::Turtle), &quads[..kept]).as_bytes()
    );
}

#[test]
fn unsound_options_are_refused() {
    let builder = || Writer::builder(Format::Turtle);
    assert_eq!(
        builder().prefix("a b", EX).unwrap_err().code(),
        Code::XmlName
    );
    assert_eq!(
        builder().prefix("a", "ns#").unwrap_err().code(),
        Code::InvalidIri
    );
    assert_eq!(
        builder().relative_to("dir/").unwrap_err().code(),
        Code::InvalidIri
    );
}
