//! What is dropped when errors are skipped, and above all what is not made up.

use rdfpush::{Code, ParserBuilder, Severity};

use crate::fixture::{
    assert_graph, builder, content, document, nodes, parse, properties, table, turtle,
};

fn skipping() -> ParserBuilder {
    builder().skip_errors(true)
}

/// By default each input is refused with `code`, and a hint that names the mode. That mode
/// reports the same place first, and gives the graph.
#[track_caller]
fn skips(code: Code, wrap: impl Fn(&str) -> String, rows: &[(&str, &str)]) {
    let rows: Vec<_> = rows
        .iter()
        .map(|&(input, graph)| (input, (parse(&builder(), wrap(input)), graph)))
        .collect();
    table(&wrap)
        .with(skipping())
        .check(&rows, |outcome, (strict, graph)| {
            outcome.gives(&turtle(graph))?;
            let (error, first) = (
                strict.failure()?,
                outcome.diagnostics.first().ok_or("no report")?,
            );
            let agree = (first.severity(), first.code(), first.position())
                == (Severity::Skipped, code, error.position());
            let hinted = error
                .hint()
                .is_some_and(|hint| hint.contains("skip_errors(true)"));
            (agree && hinted)
                .then_some(())
                .ok_or_else(|| format!("by default {error}\nand skipped {first}"))
        });
}

/// Each faulty property element gives nothing, and its neighbours are whole.
#[track_caller]
fn drops_property(code: Code, faulty: &[&str]) {
    let rows: Vec<_> = faulty
        .iter()
        .map(|input| (*input, "<s> ex:a '1'; ex:z '2' ."))
        .collect();
    skips(
        code,
        |faulty| properties(&format!("<ex:a>1</ex:a>{faulty}<ex:z>2</ex:z>")),
        &rows,
    );
}

#[test]
fn a_node_with_a_bad_subject_does_not_become_blank() {
    for (code, attributes) in [
        (Code::InvalidIri, "rdf:about='a b'"),
        (Code::InvalidIri, "xml:base='a b' rdf:about='c'"),
        (Code::InvalidId, "rdf:ID='1'"),
        (Code::InvalidId, "rdf:nodeID='1'"),
        (Code::UnexpectedAttribute, "rdf:about='a' rdf:nodeID='b'"),
        (Code::UnexpectedAttribute, "rdf:about='a' about='b'"),
        (Code::UnexpectedAttribute, "rdf:resource='a'"),
        (Code::UnqualifiedName, "nodeID='a'"),
        (Code::WithdrawnTerm, "rdf:aboutEach='a'"),
        (Code::WithdrawnTerm, "rdf:aboutEachPrefix='a'"),
    ] {
        let node = format!(
            "<ex:A {attributes} ex:q='1'><ex:q><ex:B/></ex:q><ex:r rdf:parseType='Collection'><ex:C/></ex:r></ex:A>"
        );
        drops_property(code, &[&format!("<ex:p>{node}</ex:p>")]);
        skips(code, nodes, &[(&format!("{node}<ex:Z/>"), "[] a ex:Z .")]);
    }
    skips(
        Code::DuplicateId,
        nodes,
        &[(
            "<ex:A rdf:ID='a'/><ex:B rdf:ID='a' ex:p='1'/>",
            "<#a> a ex:A .",
        )],
    );
}

#[test]
fn a_bad_term_takes_its_statement() {
    drops_property(
        Code::InvalidIri,
        &[
            "<ex:p rdf:resource='a b' ex:q='1' rdf:ID='i'/>",
            "<ex:p rdf:datatype='a b'>1</ex:p>",
            "<z:p xmlns:z='urn:a b'><ex:A/></z:p>",
            "<z:p xmlns:z='ns#' rdf:parseType='Resource'><ex:q>1</ex:q></z:p>",
            "<z:p xmlns:z='ns#' rdf:parseType='Collection'><ex:A/><bad/><ex:B/></z:p>",
        ],
    );
    drops_property(Code::InvalidId, &["<ex:p rdf:nodeID='1' ex:q='1'/>"]);
    drops_property(
        Code::InvalidLanguage,
        &["<ex:p xml:lang='en_GB'>a</ex:p>", "<ex:p xml:lang='1'/>"],
    );
    drops_property(
        Code::InvalidDirection,
        &[
            "<ex:p rdf:version='1.2' xml:lang='en' xmlns:its='http://www.w3.org/2005/11/its' its:dir='up'>a</ex:p>",
        ],
    );
    drops_property(
        Code::LangStringDatatype,
        &[&format!(
            "<ex:p xml:lang='en' rdf:datatype='{}langString'>a</ex:p>",
            crate::fixture::RDF
        )],
    );
}

#[test]
fn a_faulty_property_gives_no_value_that_was_not_written() {
    drops_property(
        Code::UnexpectedElement,
        &[
            "<ex:p>a<ex:B/>c</ex:p>",
            "<ex:p rdf:datatype='d'><ex:B/></ex:p>",
            "<ex:p rdf:resource='o'><ex:B/></ex:p>",
            "<ex:p><rdf:li/></ex:p>",
            "<rdf:Description><ex:p>1</ex:p></rdf:Description>",
        ],
    );
    drops_property(
        Code::UnexpectedText,
        &[
            "<ex:p rdf:resource='o'>a</ex:p>",
            "<ex:p ex:q='1'>a</ex:p>",
            "stray",
        ],
    );
    drops_property(
        Code::UnqualifiedName,
        &[
            "<p><ex:A/></p>",
            "<ex:p><b>a</b> c</ex:p>",
            "<ex:p href='o'/>",
            "<ex:p lang='en'>a</ex:p>",
            "<ex:p datatype='d'>a</ex:p>",
        ],
    );
    drops_property(
        Code::UnexpectedAttribute,
        &[
            "<ex:p rdf:about='o'/>",
            "<ex:p rdf:resource='o' rdf:datatype='d'/>",
        ],
    );
}

#[test]
fn an_attribute_goes_alone_where_the_rest_stands_without_it() {
    let rest = "<s> a ex:A; ex:p '1' .";
    let with = |attribute: &str| nodes(&format!("<ex:A rdf:about='s' {attribute} ex:p='1'/>"));
    skips(Code::UnqualifiedName, with, &[("colour='red'", rest)]);
    skips(Code::UnexpectedAttribute, with, &[("rdf:li='a'", rest)]);
    skips(Code::WithdrawnTerm, with, &[("rdf:bagID='b'", rest)]);
    skips(
        Code::InvalidIri,
        with,
        &[("rdf:type='a b'", rest), ("xmlns:z='ns#' z:q='2'", rest)],
    );
    skips(
        Code::InvalidLanguage,
        with,
        &[("xml:lang='1'", "<s> a ex:A .")],
    );
    skips(
        Code::UnexpectedAttribute,
        document,
        &[("<rdf:RDF XMLNS ex:p='1'><ex:A/></rdf:RDF>", "[] a ex:A .")],
    );
    skips(
        Code::InvalidId,
        properties,
        &[("<ex:p rdf:ID='1'>a</ex:p>", "<s> ex:p 'a' .")],
    );
    skips(
        Code::InvalidIri,
        properties,
        &[("<ex:p rdf:annotation='a b'>a</ex:p>", "<s> ex:p 'a' .")],
    );
}

#[test]
fn what_follows_the_first_node_goes() {
    let first = "<s> ex:p [a ex:A] .";
    skips(
        Code::MultipleNodes,
        content,
        &[("<ex:A/><ex:B><ex:q>1</ex:q></ex:B><ex:C/>", first)],
    );
    skips(Code::UnexpectedText, content, &[("<ex:A/>text", first)]);
}

#[test]
fn members_keep_their_places() {
    let ends = "<s> rdf:_1 'a'; rdf:_3 'c' .";
    let between = |item: &str| properties(&format!("<rdf:li>a</rdf:li>{item}<rdf:li>c</rdf:li>"));
    skips(
        Code::InvalidIri,
        between,
        &[("<rdf:li rdf:resource='a b'/>", ends)],
    );
    skips(
        Code::UnexpectedAttribute,
        between,
        &[("<rdf:li rdf:about='b'/>", ends)],
    );

    let gap = "<s> ex:p [rdf:first [a ex:A]; rdf:rest [rdf:rest ([a ex:C])]] .";
    let between = |item: &str| {
        properties(&format!(
            "<ex:p rdf:parseType='Collection'><ex:A/>{item}<ex:C/></ex:p>"
        ))
    };
    skips(
        Code::InvalidIri,
        between,
        &[("<ex:B rdf:about='a b'/>", gap)],
    );
    skips(Code::UnqualifiedName, between, &[("<B/>", gap)]);
    skips(
        Code::UnexpectedText,
        between,
        &[("text", "<s> ex:p ([a ex:A] [a ex:C]) .")],
    );
}

#[test]
fn a_triple_term_is_whole_or_absent() {
    let term = |node: &str| format!("<ex:p rdf:version='1.2' rdf:parseType='Triple'>{node}</ex:p>");
    drops_property(
        Code::InvalidTripleTerm,
        &[&term(""), &term("<ex:A ex:q='1'/>")],
    );
    drops_property(
        Code::InvalidIri,
        &[&term("<ex:A><ex:q rdf:resource='a b'/></ex:A>")],
    );
    drops_property(Code::UnexpectedElement, &[&term("<ex:A/><ex:B/>")]);
}

#[test]
fn every_fault_is_reported_and_lenient_mends_what_it_can() {
    let input = properties("<ex:p rdf:resource='a b'/><p/><ex:p xml:lang='1'>a</ex:p>");
    let outcome = parse(&skipping().lenient(true), input);
    assert_graph(&outcome.quads, "<s> ex:p <a%20b> .");
    assert_eq!(
        outcome.reported(),
        [
            (Severity::Warning, Code::InvalidIri),
            (Severity::Skipped, Code::UnqualifiedName),
            (Severity::Skipped, Code::InvalidLanguage),
        ]
    );
}

#[test]
fn xml_that_is_not_well_formed_stays_fatal() {
    let rows = table(properties).with(skipping().lenient(true));
    rows.faults(
        Code::XmlMismatchedTag,
        &["<ex:p></ex:q>", "<skipped><a></b></skipped>"],
    );
    rows.faults(Code::XmlEntity, &["<skipped>&no;</skipped>"]);
    rows.faults(Code::XmlNamespace, &["<no:p/>"]);
}

/// Spoils each attribute and element name in turn, and each pair of them. With every node named,
/// a triple that is not in the sound document's graph was made up or has the wrong subject.
#[test]
fn spoiling_a_document_only_takes_triples_away() {
    let sound = "<ex:A rdf:about='a' ex:p='1' xml:lang='en'>\
        <rdf:li rdf:resource='b' ex:q='2'/><rdf:li rdf:datatype='d'>3</rdf:li>\
        <rdf:li rdf:ID='i'><ex:B rdf:ID='c' xml:base='other'><ex:r xml:lang='fr'>4</ex:r>\
        <ex:s><ex:C rdf:about='e' rdf:type='T'/></ex:s></ex:B></rdf:li>\
        <rdf:li rdf:parseType='Literal'>5</rdf:li><ex:t/></ex:A><ex:D rdf:about='f' ex:u='6'/>";
    let graph = parse(&builder(), nodes(sound)).quads;
    let mut edits = Vec::new();
    for (at, _) in sound.match_indices("='") {
        if !sound[..at].ends_with(|c| "pqu".contains(c)) && !sound[..at].ends_with("parseType") {
            edits.push((at + 2, "1 ^"));
        }
    }
    for (at, _) in sound.match_indices('>') {
        let tag = &sound[sound[..at].rfind('<').unwrap()..at];
        if !tag.starts_with("</") {
            let end = at - usize::from(tag.ends_with('/'));
            edits.extend(
                [" stray='x'", " nodeID='x'", " rdf:aboutEach='x'"].map(|more| (end, more)),
            );
        }
        if !tag.ends_with("'Literal'") {
            edits.push((at + 1, "<bad><ex:Z rdf:about='z'/></bad>"));
        }
    }
    edits.sort();
    for (i, &(first, early)) in edits.iter().enumerate() {
        for &(second, late) in &edits[i..] {
            let late = if first == second { "" } else { late };
            let spoilt = [
                &sound[..first],
                early,
                &sound[first..second],
                late,
                &sound[second..],
            ]
            .concat();
            let outcome = crate::support::run(&skipping(), [nodes(&spoilt).as_bytes()]);
            assert_eq!(outcome.error, None, "{spoilt}");
            assert!(!outcome.diagnostics.is_empty(), "{spoilt}");
            let invented = outcome.quads.iter().find(|quad| !graph.contains(quad));
            assert_eq!(invented, None, "{spoilt}");
        }
    }
}
