//! `rdf:RDF` elements inside other XML.

use rdfpush::Code;

use crate::fixture::{builder, document, table};

#[test]
fn every_rdf_element_is_read_in_its_context() {
    table(document).with(builder().embedded(true)).graphs(&[
        ("<rdf:RDF XMLNS><ex:T/></rdf:RDF>", "[] a ex:T."),
        ("<svg XMLNS><rdf:RDF/></svg>", ""),
        (
            "<svg XMLNS width='1'>text<ex:No rdf:about='a b' rdf:bagID=''/><g><rdf:RDF><ex:T/>\
             </rdf:RDF>text</g><rdf:li/><rdf:RDF><ex:U/></rdf:RDF></svg>",
            "[] a ex:T. [] a ex:U.",
        ),
        (
            "<svg XMLNS xml:base='/a/' xml:lang='en'><g xml:base='b/' xml:lang='fr'><rdf:RDF>\
             <ex:T rdf:about='s' ex:p='1'/></rdf:RDF></g><g xml:lang='de'/><rdf:RDF>\
             <ex:T rdf:about='s' ex:p='2'/></rdf:RDF></svg>",
            "</a/b/s> a ex:T; ex:p '1'@fr. </a/s> a ex:T; ex:p '2'@en.",
        ),
        ("<svg XMLNS><g xml:lang='en_GB' xml:base='a b'/><rdf:RDF><ex:T/></rdf:RDF></svg>", "[] a ex:T."),
        (
            "<svg XMLNS><rdf:RDF><ex:T rdf:nodeID='n'/></rdf:RDF><rdf:RDF><ex:U rdf:nodeID='n'/></rdf:RDF></svg>",
            "[] a ex:T, ex:U.",
        ),
        (
            "<svg XMLNS><!--<rdf:RDF><ex:T/></rdf:RDF>--><![CDATA[<rdf:RDF><ex:T/></rdf:RDF>]]>\
             <ex:RDF><ex:T/></ex:RDF><rdf:RDF/></svg>",
            "",
        ),
        (
            "<?xpacket begin='\u{FEFF}'?><x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF XMLNS>\
             <rdf:Description rdf:about='' ex:p='v'/></rdf:RDF></x:xmpmeta>\n  <?xpacket end='w'?>",
            "<> ex:p 'v'.",
        ),
    ]);
}

#[test]
fn faults() {
    let table = table(document).with(builder().embedded(true));
    table.faults(
        Code::UnexpectedText,
        &["<svg XMLNS><rdf:RDF>v</rdf:RDF></svg>"],
    );
    table.faults(
        Code::UnexpectedElement,
        &["<svg XMLNS><rdf:RDF><rdf:RDF/></rdf:RDF></svg>"],
    );
    table.faults(Code::XmlMismatchedTag, &["<svg XMLNS><rdf:RDF/><g></svg>"]);
    table.faults(Code::Truncated, &["<svg XMLNS><rdf:RDF/>"]);
    table.faults(
        Code::InvalidLanguage,
        &["<svg XMLNS xml:lang='en_GB'><rdf:RDF><ex:T ex:p='v'/></rdf:RDF></svg>"],
    );
}

#[test]
fn a_host_with_no_rdf_is_reported() {
    table(document).with(builder().embedded(true)).check(
        &[("<svg><g/></svg>", ())],
        |outcome, ()| {
            let codes: Vec<_> = outcome
                .error
                .iter()
                .chain(&outcome.diagnostics)
                .map(|e| e.code())
                .collect();
            if codes == [Code::NoEmbeddedRdf] {
                Ok(())
            } else {
                Err(format!("{codes:?}"))
            }
        },
    );
}
