//! The options that keep spellings between which RDF 1.1 makes no difference.

use rdfpush::oxrdf::NamedNode;
use rdfpush::{Format, Parser, ParserBuilder};

const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";

fn objects(builder: &ParserBuilder, text: &str, chunk_size: usize) -> Vec<String> {
    let mut parser = builder.clone().build();
    for chunk in text.as_bytes().chunks(chunk_size) {
        parser.feed(chunk).unwrap();
    }
    parser.finish().unwrap();
    parser.quads().map(|quad| quad.object.to_string()).collect()
}

#[test]
fn spellings_are_kept_only_on_request() {
    let lines = "<u:s> <u:p> \"a\" .\n<u:s> <u:p> \"b\"^^<STRING> .\n<u:s> <u:p> \"c\"@en-GB .\n";
    let documents = [
        (Format::NTriples, lines),
        (Format::NQuads, lines),
        (Format::Turtle, "<u:s> <u:p> 'a', 'b'^^<STRING>, 'c'@en-GB."),
        (
            Format::RdfXml,
            "<r:Description xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='u:'>\
             <p>a</p><p r:datatype='STRING'>b</p><p xml:lang='en-GB'>c</p></r:Description>",
        ),
        #[cfg(feature = "jsonld")]
        (
            Format::JsonLd,
            r#"{"u:p": ["a", {"@value": "b", "@type": "STRING"}, {"@value": "c", "@language": "en-GB"}]}"#,
        ),
        #[cfg(feature = "html")]
        (
            Format::Html,
            "<p about=u:s><i property=urn:p>a</i><i property=urn:p datatype=STRING>b</i>\
             <i property=urn:p lang=en-GB>c</i>",
        ),
    ];
    for (format, text) in documents {
        let text = text.replace("STRING", STRING);
        let plain = Parser::builder(format).base_iri("u:base").unwrap();
        let keeping = (plain.clone().keep_language_case(true))
            .xsd_string_as(NamedNode::new("u:written").unwrap());
        for size in [1, text.len()] {
            let expected = [r#""a""#, r#""b""#, r#""c"@en-gb"#];
            assert_eq!(objects(&plain, &text, size), expected, "{format}");
            let expected = [r#""a""#, r#""b"^^<u:written>"#, r#""c"@en-GB"#];
            assert_eq!(objects(&keeping, &text, size), expected, "{format}");
        }
    }
}
