//! What a format says of itself, and errors as `io::Error`.

use std::io::{self, ErrorKind};

use rdfpush::{Code, Format, Parser, Writer};

#[test]
fn every_name_of_a_format_leads_back_to_it() {
    for &format in Format::ALL {
        for text in [format.name(), format.file_extension(), format.media_type()] {
            assert_eq!(text.parse(), Ok(format), "{text}");
        }
    }
    let error = "owl".parse::<Format>().unwrap_err();
    assert_eq!(error.code(), Code::WrongFormat);
    assert!(error.hint().unwrap().contains("turtle"));
}

#[test]
fn a_writer_takes_named_graphs_if_its_format_supports_datasets() {
    for &format in Format::ALL.iter().filter(|format| format.is_writable()) {
        let writer = Writer::builder(format).build_with_output(Vec::new());
        let mut parser = Parser::builder(Format::NQuads).build_with_sink(writer);
        let fed = parser.feed(b"<urn:a> <urn:x:b> <urn:c> <urn:g> .\n");
        assert_eq!(fed.is_ok(), format.supports_datasets(), "{format}");
    }
}

#[test]
#[cfg(feature = "jsonld")]
fn only_some_types_of_json_are_json_ld() {
    for subtype in ["activity+json; charset=utf-8", "td+json", "did+ld+json"] {
        assert_eq!(format!("application/{subtype}").parse(), Ok(Format::JsonLd));
    }
    assert_eq!(Format::from_media_type("application/problem+json"), None);
}

#[test]
fn an_io_error_has_the_kind_of_its_cause() {
    let kind = |input: &str| {
        let mut parser = Parser::builder(Format::Turtle).build();
        let result = parser.feed(input.as_bytes()).and_then(|()| parser.finish());
        io::Error::from(result.unwrap_err()).kind()
    };
    assert_eq!(kind("<urn:a> <urn:b> "), ErrorKind::UnexpectedEof);
    assert_eq!(kind("<urn:a> 1 2 .\n"), ErrorKind::InvalidData);

    let mut full = [0; 0];
    let writer = Writer::builder(Format::NTriples).build_with_output(&mut full[..]);
    let mut parser = Parser::builder(Format::Turtle).build_with_sink(writer);
    parser.feed(b"<urn:a> <urn:b> 1 .\n").unwrap();
    let error = parser.into_sink().finish().unwrap_err();
    assert!(error.to_string().starts_with("error[io]: "), "{error}");
    assert_eq!(io::Error::from(error).kind(), ErrorKind::WriteZero);
}
