//! The exact text of pretty output.

use rdfpush::Format;

use super::{pretty, text};
use crate::fixture::{EX, RDF, turtle};

/// Out of order, with a repeat, a nested node, a shared one, a list and two lines of text.
const KITCHEN: &str = r#"PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    ex:pot ex:lid _:lid . ex:kettle ex:note "hot\nwater" ; ex:lid _:lid ; a ex:Vessel .
    ex:pot ex:parts (ex:a ex:b) ; rdfs:label "Pot" ; ex:lid _:lid .
    ex:kettle ex:maker [ ex:name "Acme" ; a ex:Firm ] . _:lid ex:colour "red" ."#;

fn written(format: Format, input: &str) -> String {
    let builder = pretty(format).prefix("unused", "urn:unused:").unwrap();
    text(builder, &turtle(input))
}

#[test]
fn in_turtle_and_trig() {
    let expected = r#"@prefix ex: <http://example.org/ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .

ex:kettle a ex:Vessel ;
    ex:lid _:ba8e8e896 ;
    ex:maker [
        a ex:Firm ;
        ex:name "Acme"
    ] ;
    ex:note """hot
water""" .

ex:pot rdfs:label "Pot" ;
    ex:lid _:ba8e8e896 ;
    ex:parts ( ex:a ex:b ) .

_:ba8e8e896 ex:colour "red" .
"#;
    assert_eq!(written(Format::Turtle, KITCHEN), expected);
    assert_eq!(written(Format::TriG, KITCHEN), expected);
}

#[test]
fn in_rdfxml() {
    let expected = r#"<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
         xmlns:ex="http://example.org/ns#"
         xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">

  <ex:Vessel rdf:about="http://example.org/ns#kettle">
    <ex:lid rdf:nodeID="ba8e8e896"/>
    <ex:maker>
      <ex:Firm>
        <ex:name>Acme</ex:name>
      </ex:Firm>
    </ex:maker>
    <ex:note>hot
water</ex:note>
  </ex:Vessel>

  <rdf:Description rdf:about="http://example.org/ns#pot">
    <rdfs:label>Pot</rdfs:label>
    <ex:lid rdf:nodeID="ba8e8e896"/>
    <ex:parts rdf:parseType="Collection">
      <rdf:Description rdf:about="http://example.org/ns#a"/>
      <rdf:Description rdf:about="http://example.org/ns#b"/>
    </ex:parts>
  </rdf:Description>

  <rdf:Description rdf:nodeID="ba8e8e896">
    <ex:colour>red</ex:colour>
  </rdf:Description>

</rdf:RDF>
"#;
    assert_eq!(written(Format::RdfXml, KITCHEN), expected);
    let annotated = written(Format::RdfXml, "ex:s ex:p ex:o ~ ex:r .");
    let element = format!("<ex:p rdf:annotation=\"{EX}r\" rdf:resource=\"{EX}o\"/>");
    assert!(
        annotated.contains(&element) && !annotated.contains("reifies"),
        "{annotated}"
    );
}

#[cfg(feature = "jsonld")]
#[test]
fn in_jsonld() {
    let expected = r#"{
  "@context": {
    "ex": "http://example.org/ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#"
  },
  "@graph": [
    {
      "@id": "ex:kettle",
      "@type": "ex:Vessel",
      "ex:lid": { "@id": "_:ba8e8e896" },
      "ex:maker": {
        "@type": "ex:Firm",
        "ex:name": "Acme"
      },
      "ex:note": "hot\nwater"
    },

    {
      "@id": "ex:pot",
      "rdfs:label": "Pot",
      "ex:lid": { "@id": "_:ba8e8e896" },
      "ex:parts": { "@list": [{ "@id": "ex:a" }, { "@id": "ex:b" }] }
    },

    {
      "@id": "_:ba8e8e896",
      "ex:colour": "red"
    }
  ]
}
"#;
    assert_eq!(written(Format::JsonLd, KITCHEN), expected);
}

/// Calls the blank nodes `_:b1`, `_:b2` and so on, in the order in which they appear.
fn numbered(text: &str) -> String {
    let mut labels = Vec::new();
    for word in text
        .split_whitespace()
        .filter(|word| word.starts_with("_:"))
    {
        if !labels.contains(&word) {
            labels.push(word);
        }
    }
    let renamed = |piece: &str| match labels.iter().position(|&label| label == piece.trim_end()) {
        Some(index) => piece.replace(labels[index], &format!("_:b{}", index + 1)),
        None => piece.to_owned(),
    };
    text.split_inclusive([' ', '\n']).map(renamed).collect()
}

#[test]
fn these_stay_as_they_are() {
    for body in [
        "ex:s ex:p 1 {| ex:by ex:me |} .",
        "ex:s ex:p 1 {| ex:by ex:me |} {| ex:by ex:you |} .",
        "ex:s ex:p 1 ~ ex:r {| ex:by ex:me |} ~ _:b1 {| ex:by ex:you |} .",
        "ex:s ex:p 1 ~ .",
        "ex:s ex:p 1 ~ ex:r ~ _:b1 {| ex:by ex:me |} .",
        "<< ex:s ex:p 1 >> ex:by ex:me .",
        "ex:s ex:p <<( _:b1 ex:q 1 )>> .",
        "ex:s ex:p (), [] .",
        "_:b1 ex:p _:b2 .\n\n_:b2 ex:p _:b1 .",
        "ex:s ex:p [\n        rdf:first 1 ;\n        rdf:rest ex:o\n    ] .",
        "ex:s ex:p _:b1 .\n\nex:g {\n    _:b1 ex:p 1 .\n\n    [] ex:p 2 .\n}\n\n_:b2 {\n    ex:s ex:p 3 .\n}",
    ] {
        let rdf = format!("@prefix rdf: <{RDF}> .\n");
        let rdf = if body.contains("rdf:") { &rdf } else { "" };
        let expected = format!("@prefix ex: <{EX}> .\n{rdf}\n{body}\n");
        assert_eq!(numbered(&written(Format::TriG, body)), expected);
    }
}

#[test]
fn an_edited_restriction_keeps_its_place() {
    let with = |number| {
        let restrictions = format!(
            "[ owl:onProperty ex:a ; owl:cardinality {number} ], [ owl:onProperty ex:b ; owl:cardinality 2 ]"
        );
        let input =
            format!("PREFIX owl: <http://www.w3.org/2002/07/owl#> ex:C ex:is {restrictions} .");
        written(Format::Turtle, &input)
    };
    assert_eq!(with(1).replace("cardinality 1", "cardinality 3"), with(3));
}
