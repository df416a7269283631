//! What RDF 1.2 XML Syntax adds: triple terms, annotations and base direction.

use rdfpush::Code;

use crate::fixture::{document, properties, table};

const ITS: &str = "xmlns:its='http://www.w3.org/2005/11/its'";

fn announced(properties: &str) -> String {
    document(&format!(
        "<rdf:RDF XMLNS {ITS} rdf:version='1.2' its:version='2.0'>\
         <rdf:Description rdf:about='s'>{properties}</rdf:Description></rdf:RDF>"
    ))
}

fn triple_term(node: &str) -> String {
    announced(&format!("<ex:p rdf:parseType='Triple'>{node}</ex:p>"))
}

#[test]
fn triple_terms() {
    table(triple_term).graphs(&[
        (" <ex:T rdf:about='a'/> ", "<s> ex:p <<(<a> a ex:T)>>."),
        (
            "<rdf:Description xml:lang='en' ex:q='v'/>",
            "<s> ex:p <<([] ex:q 'v'@en)>>.",
        ),
        (
            "<rdf:Description><rdf:li>v</rdf:li></rdf:Description>",
            "<s> ex:p <<([] rdf:_1 'v')>>.",
        ),
        (
            "<rdf:Description rdf:nodeID='n'><ex:q rdf:nodeID='n'/></rdf:Description>",
            "<s> ex:p <<(_:n ex:q _:n)>>.",
        ),
        (
            "<rdf:Description><ex:q rdf:parseType='Triple'><ex:T/></ex:q></rdf:Description>",
            "<s> ex:p <<([] ex:q <<([] a ex:T)>>)>>.",
        ),
    ]);
    table(announced).graphs(&[(
        "<ex:p rdf:parseType='Triple'><ex:T/></ex:p><ex:p rdf:parseType='Triple'><ex:U/></ex:p><ex:q/>",
        "<s> ex:p <<([] a ex:T)>>, <<([] a ex:U)>>; ex:q ''.",
    )]);
    table(triple_term).faults(
        Code::InvalidTripleTerm,
        &[
            "",
            "<rdf:Description/>",
            "<ex:T ex:q='v'/>",
            "<ex:T><ex:q/></ex:T>",
            "<rdf:Description><ex:q><ex:T/></ex:q></rdf:Description>",
        ],
    );
}

#[test]
fn annotations() {
    table(announced).graphs(&[
        (
            "<ex:p rdf:annotation='r'>v</ex:p><ex:q/>",
            "<s> ex:p 'v' ~ <r>; ex:q ''.",
        ),
        (
            "<ex:p rdf:annotation='#r' xml:base='/b' rdf:resource='o'/>",
            "<s> ex:p </o> ~ </b#r>.",
        ),
        (
            "<ex:p rdf:annotationNodeID='r' rdf:nodeID='r'/>",
            "<s> ex:p _:r ~ _:r.",
        ),
        (
            "<ex:p rdf:annotation='r' ex:q='v'/>",
            "<s> ex:p _:o ~ <r>. _:o ex:q 'v'.",
        ),
        (
            "<ex:p rdf:annotation='r'><ex:T/></ex:p>",
            "<s> ex:p _:o ~ <r>. _:o a ex:T.",
        ),
        (
            "<ex:p rdf:annotation='r' rdf:parseType='Collection'/>",
            "<s> ex:p rdf:nil ~ <r>.",
        ),
        (
            "<rdf:li rdf:annotation='r' rdf:datatype='d'>v</rdf:li>",
            "<s> rdf:_1 'v'^^<d> ~ <r>.",
        ),
    ]);
    table(announced).faults(
        Code::UnexpectedAttribute,
        &[
            "<ex:p rdf:annotation='r' rdf:annotationNodeID='r'/>",
            "<ex:p><ex:T rdf:annotation='r'/></ex:p>",
        ],
    );
    table(announced).faults(Code::InvalidId, &["<ex:p rdf:annotationNodeID='1'/>"]);
    table(announced).faults(Code::InvalidIri, &["<ex:p rdf:annotation='a b'/>"]);
}

#[test]
fn base_direction() {
    table(announced).graphs(&[
        (
            "<ex:p xml:lang='ar' its:dir='rtl'>v</ex:p>",
            "<s> ex:p 'v'@ar--rtl.",
        ),
        (
            "<ex:p xml:lang='ar' its:dir='rtl'/>",
            "<s> ex:p ''@ar--rtl.",
        ),
        ("<ex:p its:dir='rtl'>v</ex:p>", "<s> ex:p 'v'."),
        (
            "<ex:p xml:lang='ar' its:dir='rtl' rdf:datatype='d'>v</ex:p>",
            "<s> ex:p 'v'^^<d>.",
        ),
        (
            "<ex:p its:dir='rtl'><ex:T xml:lang='he' ex:a='1'><ex:b its:dir='ltr'>2</ex:b>\
             <ex:c>3</ex:c></ex:T></ex:p><ex:d xml:lang='en'>4</ex:d>",
            "<s> ex:p [a ex:T; ex:a '1'@he--rtl; ex:b '2'@he--ltr; ex:c '3'@he--rtl]; ex:d '4'@en.",
        ),
    ]);
    table(|dir| announced(&format!("<ex:p xml:lang='en' its:dir='{dir}'>v</ex:p>")))
        .faults(Code::InvalidDirection, &["LTR", "up"]);
}

#[test]
fn version_is_scoped() {
    table(|rest| properties(&rest.replace("ITS", ITS))).graphs(&[
        (
            "<ex:p ITS rdf:version='1.2' xml:lang='en' its:dir='ltr'>1</ex:p>\
             <ex:q ITS xml:lang='en' its:dir='ltr'>2</ex:q>",
            "<s> ex:p '1'@en--ltr; ex:q '2'@en.",
        ),
        (
            "<ex:p rdf:version='1.2' rdf:parseType='Triple'><ex:T/></ex:p>\
             <ex:q rdf:parseType='Triple'><ex:T/></ex:q>",
            "<s> ex:p <<([] a ex:T)>>.",
        ),
    ]);
}
