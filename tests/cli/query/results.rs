//! The formats of results, on the terms that are hard to write.

use rdfpush::oxrdf::Term;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};

use super::query_in;
use crate::support::Folder;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// The result of selecting these objects, which are in Turtle.
fn written(objects: &str, format: &str) -> String {
    let data = format!("PREFIX xsd: <{XSD}> <urn:s> <urn:p> {objects} .");
    query_in(
        &data,
        "SELECT ?o { ?s ?p ?o }",
        &format!("--results {format}"),
    )
    .clean()
}

#[test]
fn csv_quotes_every_kind_of_cell() {
    for (object, cell) in [
        ("<http://e/a,=1+1>", r#""http://e/a,=1+1""#),
        ("<http://e/a>", "http://e/a"),
        ("_:b", "_:b"),
        (r#""a\rb""#, "\"a\rb\""),
        (r#"'"'@en--rtl"#, r#""""""#),
        (
            "<<( <urn:a,b> <urn:p> 1 )>>",
            r#""<<( urn:a,b urn:p ""1"" )>>""#,
        ),
        ("<<( <urn:a> <urn:p> _:b )>>", "<<( urn:a urn:p _:b )>>"),
        (
            r#"<<( _:b <urn:p> <<( <urn:a> <urn:p> 'x,"y"\n=1' )>> )>>"#,
            "\"<<( _:b urn:p <<( urn:a urn:p \"\"x,\"\"\"\"y\"\"\"\"\n=1\"\" )>> )>>\"",
        ),
    ] {
        let csv = format!("o\r\n{cell}\r\n");
        assert_eq!(written(object, "csv"), csv);
        assert_eq!(written(object, "spreadsheet"), format!("\u{FEFF}{csv}"));
    }
}

#[test]
fn no_row_of_csv_is_a_blank_line() {
    assert_eq!(written("''", "csv"), "o\r\n\"\"\r\n");
    let unbound = |text| query_in("", text, "--results csv").clean();
    assert_eq!(unbound("SELECT ?x {}"), "x\r\n\"\"\r\n");
    assert_eq!(unbound("SELECT ?x ?y {}"), "x,y\r\n,\r\n");
}

#[test]
fn no_cell_of_a_spreadsheet_starts_a_formula() {
    for (object, cell) in [
        ("'=A1,B1'", r#""'=A1,B1""#),
        ("' @x'@en", "' @x"),
        (r"'\tx'", "'\tx"),
        ("'＝1'", "'＝1"),
        ("'-1'", "'-1"),
        ("'-1+A1'^^xsd:integer", "'-1+A1"),
        ("'-INF'^^xsd:double", "'-INF"),
        ("-1.5e3", "-1.5e3"),
    ] {
        assert_eq!(
            written(object, "spreadsheet"),
            format!("\u{FEFF}o\r\n{cell}\r\n")
        );
    }
}

#[test]
fn tsv_abbreviates_only_what_reads_back_the_same() {
    for bare in ["007", "+1", "1.50", "-.5", "1.E0", ".1e-07", "1e3", "true"] {
        assert_eq!(written(bare, "tsv"), format!("?o\n{bare}\n"));
    }
    for (datatype, texts) in [
        ("integer", &["", "+", "1.0", " 1"][..]),
        ("decimal", &["1", "1.", "1e0"]),
        ("double", &["1.5", "INF", ".e1", "1e", "1.2.3e1"]),
        ("boolean", &["1", "TRUE"]),
        ("int", &["5"]),
    ] {
        for text in texts {
            let literal = format!("\"{text}\"^^<{XSD}{datatype}>");
            assert_eq!(written(&literal, "tsv"), format!("?o\n{literal}\n"));
        }
    }
}

#[test]
fn an_independent_reader_gets_each_term_back() {
    let objects = r#"<http://e/?a&b='c'>, _:b, "", " ", " \t a\r\nb \n", "<&>]]>'\"\\", "é\u0085😀",
        "a"@en, "a"@ar--rtl, "a"^^<http://e/?a&b>, 1.50,
        <<( _:b <urn:p> <<( <urn:s> <urn:p> " a\t"@en--ltr )>> )>>"#;
    let document = format!("<urn:s> <urn:p> {objects} .");
    let expected: Vec<Term> = oxttl::TurtleParser::new()
        .for_slice(&document)
        .map(|triple| triple.unwrap().object)
        .collect();
    for name in ["tsv", "json", "xml"] {
        let text = written(objects, name);
        let parser =
            QueryResultsParser::from_format(QueryResultsFormat::from_extension(name).unwrap());
        let Ok(SliceQueryResultsParserOutput::Solutions(rows)) = parser.for_slice(&text) else {
            panic!("{text}");
        };
        let terms: Vec<_> = rows.map(|row| row.unwrap()["o"].clone()).collect();
        assert_eq!(terms, expected, "{text}");
    }
}

#[test]
fn json_and_xml_are_whole_documents() {
    assert_eq!(
        written(r#""\u0001\b\f\u001F"@ar--rtl, 1"#, "json"),
        format!(
            r#"{{"head":{{"vars":["o"]}},"results":{{"bindings":[{{"o":{{"type":"literal","value":"\u0001\b\f\u001f","xml:lang":"ar","its:dir":"rtl"}}}},{{"o":{{"type":"literal","value":"1","datatype":"{XSD}integer"}}}}]}}}}"#
        ) + "\n"
    );
    let start = r#"<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#"><head><variable name="o"/></head><results>"#;
    let expected = format!(
        r#"{start}<result><binding name="o"><literal datatype="urn:a&amp;b">&#32;a&#13;b c&#10;</literal></binding></result></results></sparql>"#
    ) + "\n";
    let object = r#"" a\rb c\n"^^<urn:a&b>"#;
    assert_eq!(written(object, "xml"), expected);
    // The answers before one that XML cannot express still make a document.
    let data = format!(r#"<urn:s> <urn:p> {object}, <<( <urn:s> <urn:p> "\uFFFF" )>> ."#);
    let ran = query_in(&data, "SELECT ?o { ?s ?p ?o }", "--results xml");
    assert_eq!(
        ran.expect(1, "U+FFFF in an answer (use --results json)")
            .stdout,
        expected
    );
    let json = query_in(&data, "SELECT ?o { ?s ?p ?o }", "--results json");
    assert!(json.clean().contains('\u{FFFF}'));
}

#[test]
fn a_faulty_language_tag_cannot_break_out_of_its_attribute() {
    let data = r#"<e:C xmlns:e="urn:e" xml:lang="a&quot;&lt;b" e:p="x"/>"#;
    let folder = Folder::new()
        .with("in.rdf", data)
        .with("q.rq", "SELECT ?o { ?s <urn:ep> ?o }");
    let ran = folder.run("query q.rq in.rdf --lenient --results xml");
    let xml = ran.expect(0, "invalid-language").stdout;
    assert!(
        xml.contains(">x</literal>") && !xml.contains("\"<b"),
        "{xml}"
    );
}
