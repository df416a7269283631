//! Values, options, warnings, skipped faults and positions.

use rdfpush::{Code, Format, Parser, ProcessingMode, RdfDirection};

use super::{builder, entries, json, rows};
use crate::fixture::parse;

#[test]
fn numbers_take_their_canonical_forms() {
    let table = rows(|number| entries(&format!("'p':{number}")), builder());
    table.literals(
        "^^<http://www.w3.org/2001/XMLSchema#integer>",
        &[
            ("-0", "0"),
            ("-0.0", "0"),
            ("5.0", "5"),
            ("1e3", "1000"),
            ("9007199254740993", "9007199254740993"),
        ],
    );
    table.literals(
        "^^<http://www.w3.org/2001/XMLSchema#double>",
        &[
            ("0.5", "5.0E-1"),
            ("-12.25", "-1.225E1"),
            ("1000000000000000000000", "1.0E21"),
            ("1e400", "INF"),
        ],
    );
}

#[test]
fn options_change_the_graph() {
    let directed = "'p':{'@value':'a','@language':'he','@direction':'rtl'}";
    rows(entries, builder()).warnings(Code::DroppedData, &[(directed, "<s> ex:p 'a'@he .")]);
    for (direction, expected) in [
        (
            RdfDirection::I18nDatatype,
            "<s> ex:p 'a'^^<https://www.w3.org/ns/i18n#he_rtl> .",
        ),
        (
            RdfDirection::CompoundLiteral,
            "<s> ex:p [rdf:value 'a'; rdf:language 'he'; rdf:direction 'rtl'] .",
        ),
        #[cfg(feature = "rdf-12")]
        (RdfDirection::DirLangString, "<s> ex:p 'a'@he--rtl ."),
    ] {
        rows(entries, builder().rdf_direction(direction)).graphs(&[(directed, expected)]);
    }
    for context in ["{VOCAB}", "{'@context':{VOCAB}}"] {
        rows(json, builder().expand_context(json(context).as_bytes()))
            .graphs(&[("{'p':1}", "[] ex:p 1 .")]);
    }
    rows(json, builder().processing_mode(ProcessingMode::JsonLd10))
        .faults(Code::InvalidContext, &["{'@context':{'@version':1.1}}"]);
}

#[test]
fn dropped_data_gets_a_warning() {
    rows(entries, builder()).warnings(
        Code::DroppedData,
        &[
            ("'@future':1,'p':2", "<s> ex:p 2 ."),
            ("'_:p':1", ""),
            ("'@graph':[1,{'@value':2},{'@list':[3]}]", ""),
            ("'p':{'@language':'en'}", ""),
            (
                "'@nest':{'@context':{'p':'urn:other'},'p':1}",
                "<s> ex:p 1 .",
            ),
        ],
    );
    rows(json, Parser::builder(Format::JsonLd)).warnings(
        Code::DroppedData,
        &[
            ("{'p':1}", ""),
            (
                "{'@context':{'@vocab':'','p':{'@type':'@id'}},'p':'urn:o'}",
                "",
            ),
        ],
    );
}

#[test]
fn nulls_get_no_warning() {
    let outcome = parse(
        &builder(),
        json("{'@context':{'p':null},'p':1,'q':null,'urn:r':[null]}"),
    );
    outcome.gives(&[]).unwrap();
    assert_eq!(outcome.reported(), []);
}

#[test]
fn a_faulty_entry_or_value_is_an_error_or_is_skipped() {
    let cases = [
        ("'p':[{'@id':1,'q':2},3]", "<s> ex:p 3 ."),
        (
            "'p':[{'@value':'a','@type':'urn:t','@type':'urn:u'},3]",
            "<s> ex:p 3 .",
        ),
        ("'@type':['T',1],'p':3", "<s> ex:p 3 ."),
        ("'@reverse':{'q':[1,{'@id':'o'}]}", "<o> ex:q <s> ."),
        ("'@nest':[1,{'p':3}]", "<s> ex:p 3 ."),
        (
            "'p':{'@list':[{'@value':[]},3]}",
            "<s> ex:p [rdf:rest (3)] .",
        ),
        (
            "'@graph':[{'@id':[],'@graph':{'q':1}},{'@id':'o','p':3}]",
            "<s> { <o> ex:p 3 }",
        ),
    ];
    rows(entries, builder()).faults(Code::InvalidJsonLd, &cases.map(|(input, _)| input));
    rows(entries, builder().skip_errors(true)).graphs(&cases);
}

#[test]
fn what_is_not_json_is_named() {
    let table = rows(json, builder());
    table.faults(
        Code::JsonSyntax,
        &[
            "{'a':1,}",
            "[1 2]",
            "{} {}",
            " :",
            ",<",
            "    \u{C} :",
            "['\\x']",
            "[trxe]",
        ],
    );
    table.faults(Code::Truncated, &["{", "{'a':", "[{}"]);
    table.faults(Code::EmptyInput, &["", " \n"]);
    table.faults(Code::JsonSyntax, &["\u{FEFF}\u{FEFF}{}"]);
    table.faults(Code::WrongFormat, &["<html>", "@prefix a: <b> ."]);
}

#[test]
fn a_fault_in_a_word_is_reported_before_bad_bytes_after_it() {
    for word in ["1e400C", "1.000000.1", "t111111", "txxxxxx1", "truee"] {
        let outcome = parse(&builder(), [b"[", word.as_bytes(), b"\xFF]"].concat());
        assert_eq!(
            outcome.failure().unwrap().code(),
            Code::JsonSyntax,
            "{word}"
        );
    }
}

#[test]
fn the_first_bytes_tell_json_from_trig() {
    for (text, format, count) in [
        (" {\n'urn:p':1}", Format::JsonLd, 1),
        ("\u{FEFF}[ {'urn:p':1}]", Format::JsonLd, 1),
        ("{}", Format::JsonLd, 0),
        ("[ ]", Format::JsonLd, 0),
        ("[] <urn:p> 1 .", Format::TriG, 1),
        ("{ <urn:s> <urn:p> 1 }", Format::TriG, 1),
    ] {
        let mut parser = Parser::builder(None).build();
        json(text)
            .bytes()
            .try_for_each(|byte| parser.feed(&[byte]))
            .unwrap();
        parser.finish().unwrap();
        assert_eq!(
            (parser.format(), parser.quads().count()),
            (Some(format), count),
            "{text}"
        );
    }
}

#[test]
fn positions_are_those_of_the_values() {
    let outcome = parse(&builder(), entries("\n'p':1,\n'q':\n  [2,\n{'@id':false}]"));
    let error = outcome.failure().unwrap().position();
    let places: Vec<_> = outcome
        .positions
        .iter()
        .chain([&error])
        .map(|at| (at.line(), at.column()))
        .collect();
    assert_eq!(places, [(2, 5), (4, 4), (5, 8)]);
}

#[test]
fn the_context_of_a_type_reaches_into_an_index_map_but_not_into_reverse() {
    let typed = |entry: &str| {
        let terms = "'T':{'@context':{'p':'urn:p'}},'map':{'@container':'@index'}";
        json(&format!(
            "{{'@context':{{VOCAB,{terms}}},'@type':'T','@id':'s',{entry}}}"
        ))
    };
    rows(typed, builder()).graphs(&[
        ("'map':{'k':{'p':1}}", "<s> a ex:T; ex:map [<urn:p> 1] ."),
        (
            "'@reverse':{'p':{'@id':'o'}}",
            "<s> a ex:T . <o> ex:p <s> .",
        ),
    ]);
}

#[test]
fn steps_of_expansion_that_a_peer_takes_otherwise() {
    let contexts = "'@context':{VOCAB,'l':{'@container':'@list'},'T':{'@context':{'p':'urn:typed'}},'q':{'@context':{}}}";
    for (body, expected) in [
        ("'@graph':{'@id':'s','p':'x'},'l':null", "<s> ex:p 'x' ."),
        (
            "'@id':'s','@type':'T','q':{'p':'x'}",
            "<s> a ex:T ; ex:q [ ex:p 'x' ] .",
        ),
    ] {
        let outcome = parse(&builder(), json(&format!("{{{contexts},{body}}}")));
        outcome.gives(&crate::fixture::turtle(expected)).unwrap();
    }
}

#[test]
fn a_key_that_comes_again_late_in_a_document_takes_the_meaning_that_it_has_there() {
    let nodes = "{'@id':'a','p':'x','q':'y'},
        {'@context':{'p':{'@id':'urn:p','@type':'@id'},'q':null},'@graph':[],'@id':'b','p':'x','q':'y'},
        {'@context':{'p':{'@reverse':'urn:p'},'q':{'@container':'@list'}},'@id':'c','p':{'@id':'x'},'q':{'@id':'y'}},
        {'@id':'d','p':null,'q':{'@id':'y'},'not an IRI':'z'}";
    let read = |padding: &str| {
        let text = format!("{{'@context':{{VOCAB}},{padding}'@graph':[{nodes},{nodes}]}}");
        parse(&builder(), json(&text))
    };
    let expected = crate::fixture::turtle(
        "<a> ex:p 'x' ; ex:q 'y' . <b> <urn:p> <x> . <x> <urn:p> <c> . <c> ex:q (<y>), (<y>) .
        <d> ex:q <y> .",
    );
    for outcome in [read(""), read("PAD")] {
        outcome.gives(&expected).unwrap();
        assert_eq!(outcome.diagnostics.len(), 2);
    }
}
