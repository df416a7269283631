//! What messages say: the usual mix-ups, the options that get past a fault, and the list of codes.

use rdfpush::{Code, Format, Parser};

use crate::fixture::{builder, document, nodes, parse, properties, table};
use crate::support::{Outcome, Verdict, run};

/// The first fault shows all these words.
fn says(outcome: &Outcome, words: &[&str]) -> Verdict {
    let fault = outcome
        .diagnostics
        .first()
        .map_or_else(|| outcome.failure(), Ok)?
        .to_string();
    match words.iter().find(|word| !fault.contains(**word)) {
        Some(word) => Err(format!("no {word:?} in {fault}")),
        None => Ok(()),
    }
}

#[test]
fn other_formats_are_named_and_give_no_triple_in_any_mode() {
    let (html, turtle) = (["HTML", "Format::Html"], ["Turtle", "Format::Turtle"]);
    let rows = [
        ("<!DOCTYPE html><html lang=en>", html),
        ("<html><body>404</body></html>", html),
        (
            "<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'/>",
            html,
        ),
        ("@prefix ex: <urn:a> .", turtle),
        ("PREFIX ex: <urn:a>", turtle),
        ("# comment\n<a> <b> <c> .", turtle),
        ("<http://example.org/s> <urn:p> 'a=b' .", turtle),
        ("<http://example.org/s?a=b> <urn:p> 1 .", turtle),
        ("<#me> a <Person> .", turtle),
        ("{\"@id\": \"a\"}", ["JSON", "Format::JsonLd"]),
        (
            "<svg xmlns='http://www.w3.org/2000/svg'/>",
            ["SVG", "embedded(true)"],
        ),
        (
            "<Ontology xmlns='http://www.w3.org/2002/07/owl#' ontologyIRI='urn:a'/>",
            ["OWL/XML", "save"],
        ),
        ("<rdf:rdf XMLNS/>", ["case-sensitive", "rdf:RDF"]),
        ("<RDF/>", ["no namespace", crate::fixture::RDF]),
        (
            "<r:RDF xmlns:r='http://www.w3.org/TR/WD-rdf-syntax#'/>",
            ["WD-rdf-syntax", crate::fixture::RDF],
        ),
    ];
    for builder in [builder(), builder().lenient(true).skip_errors(true)] {
        table(document)
            .with(builder)
            .check(&rows, |outcome, words| {
                says(outcome, &["error[wrong-format]"])?;
                says(outcome, words)?;
                outcome
                    .quads
                    .first()
                    .map_or(Ok(()), |quad| Err(format!("gave {quad}")))
            });
    }
}

#[test]
fn the_rdf_in_an_xmp_packet_is_never_skipped() {
    let packet = "<x:xmpmeta xmlns:x='adobe:ns:meta/' x:xmptk='a'><rdf:RDF XMLNS/></x:xmpmeta>";
    for builder in [builder(), builder().skip_errors(true)] {
        let outcome = parse(&builder, document(packet));
        says(&outcome, &["wrong-format", "XMP", "embedded(true)"]).unwrap();
    }
}

#[test]
fn faults_of_the_whole_input_name_their_cause() {
    table(document).check(
        &[
            ("", ["empty-input", "empty"]),
            (" \n", ["empty-input", "no root"]),
            (
                "<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Declaration/></Ontology>",
                ["wrong-format", "OWL/XML"],
            ),
            (
                "<ex:wrapper XMLNS><rdf:RDF/></ex:wrapper>",
                ["rdf:RDF", "embedded(true)"],
            ),
        ],
        |outcome, words| says(outcome, words),
    );
    let no_base = parse(
        &Parser::builder(Format::RdfXml),
        nodes("<ex:A rdf:about='a'/>"),
    );
    says(&no_base, &["relative-iri", "base_iri()"]).unwrap();
    says(
        &parse(&builder(), b"<!-- \xE9 -->"),
        &["malformed-bytes", "0xE9", "encoding("],
    )
    .unwrap();
}

#[test]
fn common_slips_get_their_lesson() {
    table(properties).check(
        &[
            ("<ex:p>a<b/></ex:p>", "text and elements do not mix"),
            ("<ex:p><b/></ex:p>", "ex:p needs rdf:parseType=\"Literal\""),
            (
                "<ex:p rdf:datatype='d'><ex:A/></ex:p>",
                "a literal holds only text",
            ),
            (
                "<ex:p rdf:resource='o'>a</ex:p>",
                "must be empty; expected </ex:p>",
            ),
            (
                "<ex:p rdf:version='1.2' rdf:parseType='Triple'><ex:A/><ex:B/></ex:p>",
                "\"Triple\" holds one node",
            ),
            ("a", "expected a property element or </rdf:Description>"),
            ("<rdf:Description/>", "node and property elements alternate"),
            ("<ex:p rdf:about='o'/>", "named with rdf:resource"),
            (
                "<ex:p><ex:A rdf:resource='o'/></ex:p>",
                "named with rdf:about",
            ),
            (
                "<ex:p rdf:resource='o' rdf:nodeID='n'/>",
                "both rdf:resource and rdf:nodeID",
            ),
            ("<ex:p lang='en'/>", "did you mean xml:lang?"),
            ("<ex:p rdf:Resource='o'/>", "did you mean rdf:resource?"),
            (
                "<ex:p><rdf:description/></ex:p>",
                "did you mean rdf:Description?",
            ),
            ("<ex:p colour='red'/>", "give it a prefix"),
            ("<ex:p rdf:bagID='b'/>", "rdf:bagID was withdrawn"),
            (
                "<ex:p rdf:aboutEachPrefix='b'/>",
                "rdf:aboutEachPrefix was withdrawn",
            ),
        ],
        |outcome, words| says(outcome, &[words]),
    );
}

/// Puts every shape of tag, and text, in every place that the grammar has.
#[test]
fn no_message_names_a_token_or_a_rule() {
    let grammar = include_str!("../../../grammar/rdfxml.lalrpop");
    let words = |text: &'static str| text.split(|c: char| !c.is_alphanumeric());
    // Plain words are English too. The names to keep out are in camel case.
    let mut private: Vec<_> = words(grammar)
        .filter(|word| {
            word.chars().skip(1).any(char::is_uppercase) && word.contains(char::is_lowercase)
        })
        .filter(|word| !["parseType", "nodeID"].contains(word))
        .collect();
    private.extend([
        "Bare",
        "Described",
        "Foreign",
        "Dropped",
        "Malformed",
        "Token",
        "token",
        "state",
    ]);
    assert!(private.contains(&"nodeElementList"));

    let attributes = [
        "",
        "rdf:about='a'",
        "rdf:resource='a'",
        "rdf:datatype='a'",
        "ex:q='1'",
        "rdf:parseType='Resource'",
        "rdf:parseType='Collection'",
        "rdf:parseType='Triple'",
        "rdf:parseType='Literal' ex:q='1'",
        "rdf:about='a' rdf:ID='b'",
    ];
    let mut children = vec!["text".to_owned()];
    for name in [
        "ex:c",
        "rdf:li",
        "rdf:Description",
        "rdf:RDF",
        "rdf:about",
        "c",
    ] {
        children.extend(attributes.map(|attributes| format!("<{name} {attributes}/>")));
    }
    let mut seen = 0;
    for outer in attributes {
        for before in ["", "text", "<ex:A/>"] {
            for child in &children {
                let input = properties(&format!("<ex:p {outer}>{before}{child}</ex:p>"));
                for fault in run(&builder().skip_errors(true), [input.as_bytes()]).diagnostics {
                    let message = fault.message();
                    let leak = message
                        .split(|c: char| !c.is_alphanumeric())
                        .find(|word| private.contains(word));
                    assert_eq!(leak, None, "{message}");
                    assert!(
                        !message.ends_with(' ') && !message.contains("  "),
                        "a name is missing: {message}"
                    );
                    seen += 1;
                }
            }
        }
    }
    assert!(seen > 1000);
}

#[test]
fn the_manual_lists_exactly_the_codes() {
    let mut listed: Vec<_> = include_str!("../../../docs/errors.md")
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
        .collect();
    let of_the_command = ["ignored-option"];
    let mut codes: Vec<_> = Code::ALL
        .iter()
        .map(|code| code.name())
        .chain(of_the_command)
        .collect();
    listed.sort_unstable();
    codes.sort_unstable();
    assert_eq!(listed, codes);
}
