//! Statements come out as early as they can, and parsers are independent.

use crate::fixture::{assert_graph, builder, document, nodes};
use crate::generator::utf16;

#[test]
fn a_triple_is_there_right_after_the_byte_that_completes_it() {
    // Each piece, with the number of triples that its last byte completes.
    let pieces = [
        (
            "<!DOCTYPE r [<!ENTITY e '<ex:p>v</ex:p>'>]><rdf:RDF XMLNS rdf:version='1.2'>",
            0,
        ),
        ("<ex:T rdf:about='s' ex:a='1'>", 2),
        ("<ex:p>é</ex:p>", 1),
        ("<ex:p/>", 1),
        ("<ex:p rdf:resource='o' ex:a='1'/>", 2),
        ("<ex:p rdf:ID='r' rdf:annotation='a'>v</ex:p>", 6),
        ("&e;", 1),
        ("<ex:p><ex:T>", 2),
        ("</ex:T></ex:p><ex:p rdf:parseType='Resource'>", 1),
        ("</ex:p><ex:p rdf:parseType='Literal'><a>v</a></ex:p>", 1),
        ("<ex:p rdf:parseType='Collection'><rdf:Description/>", 2),
        ("<ex:T>", 3),
        ("</ex:T></ex:p>", 1),
        ("<ex:p rdf:parseType='Triple'><ex:T/></ex:p>", 1),
        ("</ex:T></rdf:RDF>", 0),
    ];
    let encodings: [fn(&str) -> Vec<u8>; 2] = [|text| text.into(), |text| utf16(text, false)];
    for (encode, chunk_size) in encodings
        .into_iter()
        .flat_map(|e| [(e, 1), (e, usize::MAX)])
    {
        let mut parser = builder().build();
        parser.feed(&encode("\u{FEFF}")).unwrap();
        for (piece, count) in pieces {
            for chunk in encode(&document(piece)).chunks(chunk_size) {
                assert_eq!(parser.triples().count(), 0, "before the end of {piece}");
                parser.feed(chunk).unwrap();
            }
            assert_eq!(parser.triples().count(), count, "after {piece}");
        }
        parser.finish().unwrap();
        assert_eq!(parser.triples().count(), 0);
    }
}

#[test]
fn thousands_of_half_fed_parsers_share_one_thread() {
    let documents: Vec<_> = (0..3000)
        .map(|i| {
            let node = format!(
                "<a:T xmlns:a='urn:{i}:' rdf:ID='s' xml:lang='x-{i}'><a:p>é&e;</a:p></a:T>"
            );
            format!("<!DOCTYPE r [<!ENTITY e '{i}'>]>{}", nodes(&node))
        })
        .collect();
    let mut parses: Vec<_> = documents
        .iter()
        .enumerate()
        .map(|(i, document)| (builder().build(), document.as_bytes().chunks(7 + i % 23)))
        .collect();
    while parses.iter().any(|(_, chunks)| chunks.len() > 0) {
        for (parser, chunks) in &mut parses {
            parser.feed(chunks.next().unwrap_or_default()).unwrap();
        }
    }
    for (i, (mut parser, _)) in parses.into_iter().enumerate() {
        parser.finish().unwrap();
        let expected = format!("<#s> a <urn:{i}:T>; <urn:{i}:p> 'é{i}'@x-{i}.");
        assert_graph(&parser.quads().collect::<Vec<_>>(), &expected);
    }
}
