//! Literals, the base, and faulty terms.

use rdfpush::{Code, Format, Parser, Severity};

use super::{bodies, html, page, xhtml, xml};
use crate::fixture::{assert_graph, parse, table};

#[test]
fn markup_literals_are_serialised() {
    bodies().literals(
        "^^rdf:HTML",
        &[(
            "<div property=ex:p datatype=rdf:HTML><P Title='\"'>a&nbsp;&lt;<br><!--c--><style>a>b</style></div>",
            "<p title=\"&quot;\">a&nbsp;&lt;<br><!--c--><style>a>b</style></p>",
        )],
    );
    bodies().literals(
        "^^rdf:XMLLiteral",
        &[(
            "<div property=ex:p datatype=rdf:XMLLiteral>&amp;<i a=1 a=2 @b><br></div>",
            "&amp;<i a=\"1\" xmlns=\"http://www.w3.org/1999/xhtml\" xmlns:ex=\"http://example.org/ns#\"><br></br></i>",
        )],
    );
}

#[test]
fn a_time_has_a_datatype_only_if_it_has_its_shape() {
    let times = table(|text| page(&format!("<time property=ex:p>{text}</time>"))).with(html());
    for (datatype, text) in [
        ("duration", "-P1YT2.5S"),
        ("dateTime", "2020-01-02T24:00:00+14:00"),
        ("date", "-0044-03-15"),
        ("time", "03:04:05.6Z"),
        ("gYearMonth", "2020-01"),
        ("gYear", "12020-05:00"),
    ] {
        times.literals(
            &format!("^^<http://www.w3.org/2001/XMLSchema#{datatype}>"),
            &[(text, text)],
        );
    }
    let others = [
        "P",
        "P1YT",
        "P1S",
        "2020-13",
        "2020-01-02T03:04",
        "03:04",
        "020",
        "2020-é",
    ];
    times.strings(&others.map(|text| (text, text)));
}

#[test]
fn lists_keep_the_order_of_the_start_tags() {
    bodies().graphs(&[
        (
            "<p property=ex:p inlist>a<b property=ex:p inlist>b",
            "<s> ex:p ('ab' 'b') .",
        ),
        (
            "<p rel=ex:p resource=o><b property=ex:q inlist>a</b><b property=ex:q inlist>b</b>",
            "<s> ex:p <o> . <o> ex:q ('a' 'b') .",
        ),
    ]);
}

#[test]
fn a_role_is_that_of_the_element() {
    bodies().graphs(&[(
        "<nav id=n role='menu ex:r'><a role=link>",
        "PREFIX x: <http://www.w3.org/1999/xhtml/vocab#> <#n> x:role x:menu, ex:r . [] x:role x:link .",
    )]);
}

#[test]
fn patterns_that_copy_each_other_come_to_an_end() {
    bodies().graphs(&[(
        "<link property=rdfa:copy href=a><p about=a typeof='ex:T rdfa:Pattern'><link property=rdfa:copy href=a>",
        "<s> a ex:T .",
    )]);
}

#[test]
fn a_base_holds_for_the_head_before_it() {
    let text = "<html typeof=urn:T>\n<title property=urn:p>a</title>\n<base href=/b/><base href=/c/>\n<a rel=urn:q href=o>";
    let outcome = parse(&html(), text);
    assert_graph(
        outcome.success().unwrap(),
        "</b/> a <urn:T> ; <urn:p> 'a' ; <urn:q> </b/o> .",
    );
    assert_eq!(outcome.reported(), []);
    let lines: Vec<_> = outcome.positions.iter().map(|at| at.line()).collect();
    assert_eq!(lines, [1, 2, 4]);
}

#[test]
fn a_late_base_gets_a_warning_whose_hint_helps() {
    let text = "<p property=urn:p>a</p><base href=http://example.org/b/><p property=urn:p>b";
    let outcome = parse(&html(), text);
    assert_graph(
        outcome.success().unwrap(),
        "<> <urn:p> 'a' . </b/> <urn:p> 'b' .",
    );
    assert_eq!(outcome.reported(), [(Severity::Warning, Code::LateBase)]);
    let outcome = parse(&html().base_iri("http://example.org/b/").unwrap(), text);
    assert_graph(outcome.success().unwrap(), "</b/> <urn:p> 'a', 'b' .");
    assert_eq!(outcome.reported(), []);
}

#[test]
fn only_a_statement_needs_a_base() {
    let without = Parser::builder(Format::Html);
    let outcome = parse(
        &without,
        "<a href=x></a><p about=urn:s property=urn:p>a</p><p property=urn:p>b",
    );
    assert_eq!(outcome.quads.len(), 1);
    assert_eq!(outcome.failure().unwrap().code(), Code::RelativeIri);
    let outcome = parse(&without, "<body><base href=urn:s><p property=urn:p>a");
    assert_graph(outcome.success().unwrap(), "<urn:s> <urn:p> 'a' .");
}

#[test]
fn html_is_not_refused_for_a_faulty_term() {
    bodies().warnings(
        Code::InvalidIri,
        &[
            ("<a rel=ex:p href='a b'>", "<s> ex:p <a%20b> ."),
            (
                "<a rel=ex:p href='%'></a><a rel=ex:p href=o>",
                "<s> ex:p <o> .",
            ),
            (
                "<a rel=ex:p inlist href='%'></a><a rel=ex:p inlist href=o>",
                "<s> ex:p (<o>) .",
            ),
        ],
    );
    bodies().warnings(
        Code::InvalidLanguage,
        &[
            ("<p property=ex:p lang=en_GB>a", "<s> ex:p 'a'@en-gb ."),
            ("<p property=ex:p lang=1>a", "<s> ex:p 'a' ."),
        ],
    );
    let unused = parse(&html(), page("<a href='%' lang=1></a><p property=ex:p>a"));
    assert_eq!(unused.reported(), []);
}

#[test]
fn xml_has_the_usual_modes() {
    let text = xhtml("<a rel='ex:p' href='a b'/><a rel='ex:p' href='o'/>");
    let strict = parse(&xml(), &text);
    let hint = strict.failure().unwrap().hint().unwrap();
    assert!(hint.contains("lenient(true)") && hint.contains("skip_errors(true)"));
    assert_graph(
        parse(&xml().lenient(true), &text).success().unwrap(),
        "<s> ex:p <a%20b>, <o> .",
    );
    assert_graph(
        parse(&xml().skip_errors(true), &text).success().unwrap(),
        "<s> ex:p <o> .",
    );
}

#[test]
fn xml_knows_the_entities_of_html() {
    let bodies = table(xhtml).with(xml());
    bodies.strings(&[
        (
            "<p property='ex:p'>&eacute;&nbsp;&LT;&semi;</p>",
            "é\u{A0}<;",
        ),
        ("<p property='ex:p' content='&euro;'/>", "€"),
    ]);
    bodies.faults(Code::XmlEntity, &["&notable;", "&soup;"]);
    let own = format!(
        "<!DOCTYPE html [<!ENTITY euro 'EUR'>]>{}",
        xhtml("<p property='ex:p'>&euro;</p>")
    );
    assert_graph(parse(&xml(), own).success().unwrap(), "<s> ex:p 'EUR' .");
}

#[test]
fn a_fault_in_the_head_loses_nothing_before_it() {
    let text = "<html xmlns='http://www.w3.org/1999/xhtml'><head><meta property='urn:p' content='a'></head>";
    let outcome = parse(&xml(), text);
    assert_graph(&outcome.quads, "<> <urn:p> 'a' .");
    assert!(
        outcome
            .failure()
            .unwrap()
            .hint()
            .unwrap()
            .contains("Format::Html")
    );
    assert_graph(parse(&html(), text).success().unwrap(), "<> <urn:p> 'a' .");
}
