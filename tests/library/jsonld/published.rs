//! JSON-LD as web pages and publishers have it.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdfpush::{Code, Format, Parser, ParserBuilder, RdfDirection};

use super::{builder, entries, json};
use crate::properties::{chunks_do_not_matter, config};
use crate::support::{Outcome, run_loading, run_whole_and_bytewise};

fn read(builder: &ParserBuilder, text: &str) -> Outcome {
    run_whole_and_bytewise(builder, text.as_bytes()).unwrap()
}

#[test]
fn lenient_reads_the_json_of_web_pages() {
    for (faulty, sound, warnings) in [
        (
            "{'urn:p':'a\r\n\tb\\n\\ud83d\\ude00'}",
            r"{'urn:p':'a\r\n\tb\n😀'}",
            1,
        ),
        (
            r"{'urn:p':'C:\users\d \é \\'}",
            r"{'urn:p':'C:\\users\\d \\é \\'}",
            1,
        ),
        (
            "// é\n{/**/'urn:p'/* * / **/:// x\r1}/* end",
            "{'urn:p':1}",
            5,
        ),
        ("{'urn:p':[1,2,],/**/};\n", "{'urn:p':[1,2]}", 4),
        (
            "{'@context':{/**/'a\tb':{'@id':'urn:p','@type':'@json',}},'a\tb':['\n',]}",
            r"{'urn:p':{'@type':'@json','@value':['\n']}}",
            6,
        ),
    ] {
        let expected = read(&builder(), &json(sound));
        for strict in [builder(), Parser::builder(None)] {
            let error = read(&strict, &json(faulty)).error.unwrap();
            assert_eq!(error.code(), Code::JsonSyntax);
            assert!(error.hint().unwrap().contains("lenient(true)"), "{faulty}");
            let mended = read(&strict.lenient(true), &json(faulty));
            assert_eq!(mended.success().unwrap(), expected.success().unwrap());
            assert_eq!(mended.diagnostics.len(), warnings, "{faulty}");
        }
    }
    let quote = read(&builder().lenient(true), r#"{"urn:p":"it\'s"}"#);
    assert_eq!(quote.quads[0].object.to_string(), "\"it's\"");
}

#[test]
fn lenient_is_not_suggested_where_it_cannot_help() {
    for faulty in [
        "{'urn:p':'open,\n'urn:q':1}",
        "{'urn:p':1 'a\nb':1}",
        "{'urn:p':'\t\\ud800'}",
        "{'urn:p':1;}",
        "{'urn:p':[,]}",
        "{'urn:p':[1,,]}",
        "{'urn:p':1/2}",
        "{}/",
    ] {
        for lenient in [false, true] {
            let error = read(&builder().lenient(lenient), &json(faulty))
                .error
                .unwrap();
            assert_eq!(
                (error.code(), error.hint()),
                (Code::JsonSyntax, None),
                "{faulty}"
            );
        }
    }
}

#[test]
fn a_repeated_key_gets_a_warning() {
    let many: String = (0..40).map(|n| format!("'k{n}':{n},")).collect();
    for (text, statements, warnings) in [
        (r"'p':1,'\u0070':2".into(), 2, 1),
        ("'p':{'p':1,'q':1},'q':[{'r':1},{'r':1}]".into(), 7, 0),
        (format!("{many}'k3':1,'k39':1"), 42, 2),
        (format!("'p':[{{{many}'a':1}},{{{many}'a':1}}]"), 84, 0),
    ] {
        let outcome = read(&builder(), &entries(&text));
        assert_eq!(outcome.success().unwrap().len(), statements);
        let codes: Vec<_> = outcome.diagnostics.iter().map(|d| d.code()).collect();
        assert_eq!(codes, vec![Code::DuplicateKey; warnings]);
    }
}

#[test]
fn a_base_is_suggested_only_where_it_helps() {
    for (text, helps) in [
        ("{'@id':'s','urn:p':1}", true),
        ("{'@context':{'@vocab':'#'},'p':1}", true),
        ("{'@context':{'@base':null},'@id':'s','urn:p':1}", false),
        (
            "{'@context':{'@base':null,'@vocab':'#'},'@type':'T'}",
            false,
        ),
        ("{'a/b:c':1}", false),
    ] {
        let without = read(&Parser::builder(Format::JsonLd), &json(text));
        let with = read(&builder(), &json(text));
        assert_eq!(with.quads.len(), usize::from(helps), "{text}");
        assert!(
            with.diagnostics
                .iter()
                .all(|warning| warning.hint().is_none())
        );
        let warning = &without.diagnostics[0];
        assert!(
            warning.code() != Code::RelativeIri || warning.hint().is_some() == helps,
            "{warning}"
        );
    }
}

#[test]
fn a_maps_own_context_may_alias_none() {
    for (container, value, expected) in [("@language", "'v'", "\"v\""), ("@id", "{}", "_:g0_2")] {
        let term =
            format!("{{'@id':'urn:p','@container':'{container}','@context':{{'none':'@none'}}}}");
        let text = json(&format!(
            "{{'@context':{{'p':{term}}},'p':{{'none':{value}}}}}"
        ));
        assert_eq!(
            read(&builder(), &text).quads[0].object.to_string(),
            expected
        );
    }
}

#[test]
fn a_compound_literal_is_stated_only_with_its_link() {
    let builder = builder().rdf_direction(RdfDirection::CompoundLiteral);
    let terms = "'@direction':'rtl','g':{'@id':'urn:p','@container':'@graph'},\
        'i':{'@id':'urn:p','@container':'@index','@index':'urn:q'}";
    for (entry, statements) in [
        ("'urn:p':'v'", 3),
        ("'@id':'urn:a b','urn:p':['v',{'@list':['v']}]", 0),
        ("'_:p':'v'", 0),
        ("'g':'v'", 1),
        ("'i':{'k':[]}", 0),
        ("'i':{'k':{}}", 4),
    ] {
        let outcome = read(
            &builder,
            &json(&format!("{{'@context':{{{terms}}},{entry}}}")),
        );
        assert_eq!(outcome.success().unwrap().len(), statements, "{entry}");
    }
}

#[test]
fn an_empty_document_is_read_with_a_remote_expand_context() {
    for builder in [
        builder(),
        Parser::builder(None),
        Parser::builder(Format::NdJsonLd),
    ] {
        for text in ["{}", "[]", "{}\n", " [ ] \n"] {
            let builder = builder.clone().expand_context(b"\"urn:c\"");
            let outcome = run_loading(&builder, text.as_bytes().chunks(1), |_| {
                Some(br#"{"@context":{}}"#.into())
            });
            assert_eq!(outcome.success(), Ok(&[][..]), "{text}");
        }
    }
}

#[test]
fn references_resolve_against_the_url_after_redirects() {
    let mut parser = builder().build();
    parser
        .feed(br#"{"@context":"http://example.org/old"}"#)
        .unwrap();
    parser
        .supply_context_from("http://example.com/v2/new", br#"{"@context":"more"}"#)
        .unwrap();
    assert_eq!(parser.needed_context(), Some("http://example.com/v2/more"));
}

const PIECES: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    ",",
    ";",
    "/",
    "*",
    "/*",
    "*/",
    "//",
    "\n",
    "\r",
    " ",
    "\"",
    "\\",
    "é",
    "1",
    "\"urn:p\":",
    "\"\t\"",
    "\"\\q\"",
    "{\"urn:p\":1}",
];

proptest! {
    #![proptest_config(config())]

    #[test]
    fn mending_does_not_depend_on_chunks(
        start in select(&["", "{\"urn:p\":[", "{\"urn:p\":1}"][..]),
        pieces in vec(select(PIECES), 0..12),
        sizes in vec(0..5usize, 0..4),
    ) {
        let text = start.to_owned() + &pieces.concat();
        for builder in [builder(), Parser::builder(Format::NdJsonLd), Parser::builder(None)] {
            chunks_do_not_matter(&builder, 4, text.as_bytes(), &sizes)?;
        }
    }
}
