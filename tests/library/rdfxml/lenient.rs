//! What lenient mode mends, and the harmless departures that every mode reads.

use rdfpush::{Code, ParserBuilder, Severity};

use crate::fixture::{
    assert_graph, builder, content, document, nodes, parse, properties, table, turtle,
};
use crate::support::run;

fn lenient() -> ParserBuilder {
    builder().lenient(true)
}

/// By default each input is refused with `code`, and a hint that names the mode. That mode gives
/// the graph with warnings, and skipping as well changes nothing.
#[track_caller]
fn mends<D: AsRef<[u8]>>(code: Code, wrap: impl Fn(&str) -> D, rows: &[(&str, &str)]) {
    table(&wrap).check(rows, |outcome, _| match outcome.failure()? {
        error
            if error.code() == code
                && error.hint().is_some_and(|h| h.contains("lenient(true)")) =>
        {
            Ok(())
        }
        error => Err(format!("by default: {error}")),
    });
    for builder in [lenient(), lenient().skip_errors(true)] {
        table(&wrap).with(builder).warnings(code, rows);
    }
}

#[test]
fn an_id_used_twice() {
    mends(
        Code::DuplicateId,
        nodes,
        &[(
            "<ex:A rdf:ID='a'/><ex:B rdf:ID='a'/>",
            "<#a> a ex:A, ex:B .",
        )],
    );
}

#[test]
fn ids_that_are_no_xml_names() {
    mends(
        Code::InvalidId,
        nodes,
        &[
            ("<ex:A rdf:ID='1'/>", "<#1> a ex:A ."),
            ("<ex:A rdf:ID='a:b/c'/>", "<#a:b/c> a ex:A ."),
            (
                "<ex:A rdf:nodeID='1'><ex:p rdf:nodeID='1'/></ex:A>",
                "_:a a ex:A; ex:p _:a .",
            ),
            (
                "<ex:A rdf:nodeID='a b'/><ex:B rdf:nodeID='a_b'/><ex:C rdf:nodeID='a b'/><ex:D rdf:nodeID=''/>",
                "[] a ex:A, ex:C . [] a ex:B . [] a ex:D .",
            ),
        ],
    );
}

#[test]
fn iris_are_mended_where_n_triples_cannot_carry_them() {
    mends(
        Code::InvalidIri,
        properties,
        &[
            ("<ex:p rdf:resource='a b'/>", "<s> ex:p <a%20b> ."),
            ("<ex:p rdf:resource=' urn:a&#10;'/>", "<s> ex:p <urn:a> ."),
            (
                "<ex:p rdf:resource='urn:&lt;>\"{}|^`\\&#9;é'/>",
                "<s> ex:p <urn:%3C%3E%22%7B%7D%7C%5E%60%5C%09é> .",
            ),
            (
                "<ex:p rdf:datatype='a b'>1</ex:p>",
                "<s> ex:p '1'^^<a%20b> .",
            ),
            (
                "<ex:p xml:base='a b/' rdf:resource='c'/>",
                "<s> ex:p <a%20b/c> .",
            ),
            ("<z:p xmlns:z='urn:a b#'>1</z:p>", "<s> <urn:a%20b#p> '1' ."),
            ("<z:p xmlns:z='ns#'>1</z:p>", "<s> <ns#p> '1' ."),
        ],
    );
}

#[test]
fn iris_are_kept_where_n_triples_can_carry_them() {
    for iri in [
        "http://example.org/100%",
        "http://example.org/a#b#c",
        "http://example.org/[1]",
    ] {
        let outcome = parse(
            &lenient(),
            properties(&format!("<ex:p rdf:resource='{iri}'/>")),
        );
        assert_eq!(outcome.quads[0].object.to_string(), format!("<{iri}>"));
        assert_eq!(outcome.reported(), [(Severity::Warning, Code::InvalidIri)]);
    }
}

#[test]
fn language_tags() {
    let tagged = |tag: &str| properties(&format!("<ex:p xml:lang='{tag}'>a</ex:p>"));
    mends(
        Code::InvalidLanguage,
        tagged,
        &[
            ("en_GB", "<s> ex:p 'a'@en-gb ."),
            (" en ", "<s> ex:p 'a'@en ."),
        ],
    );
    let kept = parse(&lenient(), tagged("Portuguese"));
    assert_eq!(kept.quads[0].object.to_string(), "\"a\"@portuguese");
    table(tagged)
        .with(lenient())
        .faults(Code::InvalidLanguage, &["123", "français", "-"]);
}

#[test]
fn lang_string_as_a_datatype() {
    let typed = |more: &str| {
        properties(&format!(
            "<ex:p {more} rdf:datatype='{}langString'>a</ex:p>",
            crate::fixture::RDF
        ))
    };
    mends(
        Code::LangStringDatatype,
        typed,
        &[("xml:lang='en'", "<s> ex:p 'a'@en .")],
    );
    table(typed).warnings(Code::LangStringDatatype, &[("", "<s> ex:p 'a' .")]);
}

#[test]
fn several_nodes_in_one_property() {
    mends(
        Code::MultipleNodes,
        properties,
        &[
            (
                "<ex:p><ex:A/> <ex:B rdf:about='b'/><ex:C ex:q='1'/></ex:p>",
                "<s> ex:p [a ex:A], <b>, [a ex:C; ex:q '1'] . <b> a ex:B .",
            ),
            (
                "<ex:p><ex:A xml:lang='en' xml:base='x/'/><ex:B rdf:about='b' ex:q='1'/></ex:p>",
                "<s> ex:p [a ex:A], <b> . <b> a ex:B; ex:q '1' .",
            ),
            (
                "<ex:p rdf:ID='i'><rdf:Description rdf:about='a'/><rdf:Description rdf:about='b'/></ex:p>",
                "<s> ex:p <a>, <b> . <#i> a rdf:Statement; rdf:subject <s>; rdf:predicate ex:p; rdf:object <a> .",
            ),
        ],
    );
}

#[test]
fn attributes_on_the_root() {
    mends(
        Code::UnexpectedAttribute,
        document,
        &[(
            "<rdf:RDF XMLNS ex:p='1' version='2'><ex:A/></rdf:RDF>",
            "[] a ex:A .",
        )],
    );
}

#[test]
fn wrongly_declared_encodings() {
    let declared =
        |label: &str| format!("<?xml version='1.0' encoding='{label}'?>{}", content("é"));
    let graph = "<s> ex:p 'é' .";
    mends(Code::UnknownEncoding, declared, &[("no-such", graph)]);
    mends(Code::EncodingMismatch, declared, &[("UTF-16", graph)]);
    mends(Code::MalformedBytes, declared, &[("US-ASCII", graph)]);
    let windows = |text: &str| {
        encoding_rs::WINDOWS_1252
            .encode(&content(text))
            .0
            .into_owned()
    };
    mends(
        Code::MalformedBytes,
        windows,
        &[("é €5", "<s> ex:p 'é €5' .")],
    );
}

#[test]
fn each_document_has_its_own_blank_nodes_and_ids() {
    let one = nodes("<ex:A rdf:nodeID='n'/><ex:B rdf:ID='i'/>");
    let graph = "[] a ex:A . [] a ex:A . <#i> a ex:B .";
    mends(
        Code::MultipleDocuments,
        |between| format!("{one}{between}{one}"),
        &[
            ("", graph),
            ("\n<?xml version='1.0'?>\n", graph),
            ("\n<!DOCTYPE rdf:RDF>", graph),
        ],
    );
}

#[test]
fn bag_id_makes_a_bag_of_reified_statements() {
    let said = "a rdf:Statement; rdf:subject";
    mends(
        Code::WithdrawnTerm,
        nodes,
        &[
            (
                "<ex:A rdf:about='s' rdf:bagID='b' ex:p='1'><ex:q rdf:ID='i'><ex:B rdf:about='o'/></ex:q></ex:A>",
                &format!(
                    "<s> a ex:A; ex:p '1'; ex:q <o> . <o> a ex:B . <#b> a rdf:Bag;
                 rdf:_1 [{said} <s>; rdf:predicate rdf:type; rdf:object ex:A];
                 rdf:_2 [{said} <s>; rdf:predicate ex:p; rdf:object '1']; rdf:_3 <#i> .
                 <#i> {said} <s>; rdf:predicate ex:q; rdf:object <o> ."
                ),
            ),
            (
                "<rdf:Description rdf:about='s'><ex:p rdf:resource='o' rdf:bagID='b' ex:q='1'/></rdf:Description>",
                &format!(
                    "<s> ex:p <o> . <o> ex:q '1' . <#b> a rdf:Bag; rdf:_1 [{said} <o>; rdf:predicate ex:q; rdf:object '1'] ."
                ),
            ),
        ],
    );
}

#[test]
fn what_has_no_clear_meaning_is_not_mended() {
    let rows = table(nodes).with(lenient());
    rows.faults(
        Code::WithdrawnTerm,
        &[
            "<ex:A rdf:aboutEach='a'/>",
            "<ex:A rdf:aboutEachPrefix='a'/>",
        ],
    );
    rows.faults(
        Code::UnexpectedAttribute,
        &["<ex:A rdf:about='a' rdf:nodeID='b'/>"],
    );
    rows.faults(Code::UnexpectedText, &["text"]);
}

#[test]
fn harmless_departures_are_warnings_by_default() {
    let graph = "<s> ex:p 'a' .";
    table(|before| format!("{before}<?xml version='1.0'?>{}", content("a"))).warnings(
        Code::XmlDeclaration,
        &[("\n\n", graph), (" ", graph), ("<!-- c -->\r\n", graph)],
    );
    table(|label| {
        format!(
            "\u{FEFF}<?xml version='1.0' encoding='{label}'?>{}",
            content("é")
        )
    })
    .warnings(Code::EncodingMismatch, &[("ISO-8859-1", "<s> ex:p 'é' .")]);
    let rows = table(properties);
    rows.warnings(
        Code::UnknownParseType,
        &[(
            "<ex:p rdf:parseType='x'>a</ex:p>",
            "<s> ex:p 'a'^^rdf:XMLLiteral .",
        )],
    );
    rows.warnings(
        Code::UnknownRdfName,
        &[("<rdf:label>a</rdf:label>", "<s> rdf:label 'a' .")],
    );
    rows.warnings(
        Code::UnexpectedText,
        &[("<ex:p rdf:resource='o'> </ex:p>", "<s> ex:p <o> .")],
    );
}

#[test]
fn common_spellings_of_encodings_need_no_warning() {
    for label in [
        "utf8",
        "UTF8",
        "utf-8",
        "latin1",
        "ISO8859-1",
        "ISO_8859-1",
        "cp1252",
        "ascii",
    ] {
        let outcome = parse(
            &builder(),
            format!("<?xml version='1.0' encoding='{label}'?>{}", content("a")),
        );
        assert_eq!(
            (outcome.gives(&turtle("<s> ex:p 'a' .")), outcome.reported()),
            (Ok(()), vec![]),
            "{label}"
        );
    }
}

#[test]
fn each_switch_turns_off_its_own_check() {
    let switches = [
        builder().check_iris(false),
        builder().check_language_tags(false),
        builder().check_unique_ids(false),
    ];
    let faults = [
        ("<ex:A rdf:about='a b'/>", "/dir/a b>"),
        ("<ex:A xml:lang='en_GB' ex:p='a'/>", "@en_gb"),
        ("<ex:A rdf:ID='a'/><ex:B rdf:ID='a'/>", "#B>"),
    ];
    for (i, builder) in switches.iter().enumerate() {
        for (j, (fault, kept)) in faults.iter().enumerate() {
            let outcome = run(builder, [nodes(fault).as_bytes()]);
            let passed = outcome
                .quads
                .iter()
                .any(|quad| quad.to_string().contains(kept));
            assert_eq!(
                (outcome.error.is_none(), passed),
                (i == j, i == j),
                "switch {i}: {fault}"
            );
            assert_eq!(outcome.reported(), []);
        }
    }
    let unchecked = parse(&switches[0], nodes("<ex:A rdf:about='../a'/>"));
    assert_graph(&unchecked.quads, "<../a> a ex:A .");
}
