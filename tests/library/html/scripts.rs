//! JSON-LD in script elements.

use rdfpush::{Code, Extract, ParserBuilder, Severity};

use super::{bodies, html, page, xhtml, xml};
use crate::fixture::{assert_graph, parse};
use crate::support::{Outcome, run_loading};

fn script(json: &str) -> String {
    format!("<script type='application/ld+json'>{json}</script>")
}

#[test]
fn scripts_share_labels_with_each_other_and_not_with_rdfa() {
    let body = script(r#"{"@id": "_:a", "urn:p": {"urn:q": "&amp;"}}"#)
        + &script(r#"{"@id": "_:a", "urn:p": {"urn:q": 2}}"#)
        + "<p about=_:a property=ex:p>3";
    let expected = "[] <urn:p> [ <urn:q> '&amp;' ], [ <urn:q> 2 ] . [] ex:p '3' .";
    bodies().graphs(&[(&body, expected)]);
}

#[test]
fn the_bare_graph_of_the_first_script_is_the_default_graph() {
    let graph = script(r#"{"@graph": {"@id": "t", "urn:p": 1}}"#);
    bodies().graphs(&[
        (&graph, "<t> <urn:p> 1 ."),
        (&graph.repeat(2), "<t> <urn:p> 1 . _:g { <t> <urn:p> 1 }"),
    ]);
}

#[test]
fn extract_chooses() {
    let text = page(&(script(r#"{"@id": "t", "urn:p": 1}"#) + "<p property=ex:p>a"));
    for (extract, expected) in [
        (Extract::Rdfa, "<s> ex:p 'a' ."),
        (Extract::JsonLd, "<t> <urn:p> 1 ."),
        (Extract::Both, "<s> ex:p 'a' . <t> <urn:p> 1 ."),
    ] {
        assert_graph(
            parse(&html().extract(extract), &text).success().unwrap(),
            expected,
        );
    }
}

#[test]
fn a_bad_script_has_its_place_and_costs_only_itself() {
    let text = [
        "<p>\r\n",
        &script("\r\n{\"urn:p\": 1,\r\n  ?}"),
        &script(r#"{"@id": "t", "urn:p": 2}"#),
    ]
    .concat();
    let outcome = parse(&html(), &text);
    let (error, at) = (outcome.failure().unwrap(), text.find('?').unwrap() as u64);
    let place = error.position();
    assert_eq!((place.line(), place.column(), place.byte()), (4, 3, at));
    assert!(error.hint().unwrap().contains("skip_errors(true)"));
    let outcome = parse(&html().skip_errors(true), &text);
    assert_graph(outcome.success().unwrap(), "<t> <urn:p> 2 .");
    assert_eq!(outcome.reported(), [(Severity::Skipped, Code::JsonSyntax)]);
    assert_eq!(outcome.positions[0].line(), 4);
}

#[test]
fn lenient_mode_reads_the_json_of_pages() {
    let text = script("/*<![CDATA[*/{\"@id\": \"t\", \"urn:p\": 1,};//]]>");
    assert!(
        parse(&html(), &text)
            .failure()
            .unwrap()
            .hint()
            .unwrap()
            .contains("lenient(true)")
    );
    assert_graph(
        parse(&html().lenient(true), &text).success().unwrap(),
        "<t> <urn:p> 1 .",
    );
}

#[test]
fn a_pause_changes_neither_the_order_nor_the_places() {
    let body = [
        script(r#"{"@context": "urn:a", "@id": "t", "p": 1}"#),
        "\n<p property='ex:p'>a</p>\n".into(),
        script(r#"{"@context": "urn:missing", "@id": "t", "p": 2}"#),
        script(r#"{"@context": ["urn:a", "urn:b"], "@id": "t", "p": 3}"#),
    ];
    let load = |url: &str| {
        (url != "urn:missing").then(|| format!(r#"{{"@context": {{"@vocab": "{url}:"}}}}"#).into())
    };
    for (builder, text) in [
        (html(), page(&body.concat())),
        (xml(), xhtml(&body.concat())),
    ] {
        let unanswered = parse(&builder, &text);
        assert_eq!(
            unanswered.failure().unwrap().needed_context(),
            Some("urn:a")
        );
        let builder = builder.skip_errors(true);
        let whole = run_loading(&builder, [text.as_bytes()], load);
        whole
            .same_as(&run_loading(&builder, text.as_bytes().chunks(1), load))
            .unwrap();
        assert_graph(
            whole.success().unwrap(),
            "<t> <urn:a:p> 1 ; <urn:b:p> 3 . <s> ex:p 'a' .",
        );
        assert_eq!(whole.reported(), [(Severity::Skipped, Code::RemoteContext)]);
    }
}

#[test]
fn a_bad_byte_after_a_pause_loses_nothing_of_the_head() {
    let head =
        "<html xmlns='http://www.w3.org/1999/xhtml'><head><meta property='urn:p' content='a'/>";
    let text = [
        head.as_bytes(),
        script(r#"{"@context": "urn:a"}"#).as_bytes(),
        b"\xE9<",
    ]
    .concat();
    let outcome = run_loading(&xml(), [&text[..]], |_| Some(br#"{"@context": {}}"#.into()));
    assert_eq!(outcome.failure().unwrap().code(), Code::MalformedBytes);
    assert_graph(&outcome.quads, "<> <urn:p> 'a' .");
}

/// The outcome for a page whose contexts give a vocabulary that is their own URL.
fn loaded(builder: &ParserBuilder, page: &[u8]) -> Outcome {
    let load = |url: &str| Some(format!(r#"{{"@context": {{"@vocab": "{url}#"}}}}"#).into());
    let whole = run_loading(builder, [page], load);
    whole
        .same_as(&run_loading(builder, page.chunks(1), load))
        .unwrap();
    assert_eq!(whole.diagnostics, []);
    whole
}

#[test]
fn a_script_in_the_head_waits_for_the_base() {
    let head = script(r#"{"@context": "terms", "@id": "t", "p": 1}"#)
        + "<base href='http://example.org/b/'/><meta property='urn:p' content='a'/>";
    let text = format!("<html xmlns='http://www.w3.org/1999/xhtml'><head>{head}</head></html>");
    let expected = "</b/t> </b/terms#p> 1 .";
    for builder in [html(), xml()] {
        let outcome = loaded(&builder, text.as_bytes());
        assert_graph(
            outcome.success().unwrap(),
            &format!("{expected} </b/> <urn:p> 'a' ."),
        );
        let outcome = loaded(&builder.extract(Extract::JsonLd), text.as_bytes());
        assert_graph(outcome.success().unwrap(), expected);
    }
}

#[test]
fn a_script_that_waits_gets_its_context_though_the_page_ends_in_the_head() {
    let text = script(r#"{"@context": "u:c", "@id": "t", "p": "é"}"#);
    let outcome = loaded(&html(), text.as_bytes());
    assert_graph(outcome.success().unwrap(), "<t> <u:c#p> 'é' .");
    assert_eq!(
        parse(&html(), &text).failure().unwrap().needed_context(),
        Some("u:c")
    );
}

#[test]
fn an_encoding_that_is_declared_after_scripts_holds_for_them_too() {
    let text = "<meta property=urn:p content=?><script></script>".to_owned()
        + &script(r#"{"@context": "u:c", "@id": "t", "p": "?"}"#)
        + "<meta charset=windows-1251>";
    let bytes: Vec<_> = text
        .bytes()
        .map(|byte| if byte == b'?' { 0xDF } else { byte })
        .collect();
    let outcome = loaded(&html(), &bytes);
    assert_graph(
        outcome.success().unwrap(),
        "<> <urn:p> 'Я' . <t> <u:c#p> 'Я' .",
    );
}

#[test]
fn lenient_mode_reads_what_templates_do_to_a_script() {
    let json = r#"{"@id": "t", "urn:p": "a&b"}"#;
    let named = "<t> <urn:p> 'a&b' .";
    for (text, expected) in [
        (script(&format!("<!-- é --> <!--b-->\n{json}")), named),
        (script(&format!("<!--\n{json}\n-->")), named),
        (script(&format!("<!-- [a] -->{json}")), named),
        (script(&format!("<![CDATA[{json}]]>")), named),
        (
            script(&format!("<!--//--><![CDATA[//><!--\n{json}//--><!]]>")),
            named,
        ),
        (script(&format!("{json}}} é")), named),
        (
            script(&json.replace('&', "&amp;").replace('"', "&quot;")),
            named,
        ),
        (script("<!-- none -->") + &script(json), named),
        (
            script(" null ") + &script(&format!(r#"{{"@graph": {json}}}"#)),
            named,
        ),
        (
            script(r#"{"@id": null, "urn:p": {"@id": null}}"#),
            "[] <urn:p> [] .",
        ),
    ] {
        assert!(parse(&html(), &text).failure().is_ok(), "{text}");
        let outcome = parse(&html().lenient(true), &text);
        assert_graph(outcome.success().unwrap(), expected);
        assert!(!outcome.diagnostics.is_empty(), "{text}");
    }
    for text in ["<!-- a", "var a = {}", r#"{"urn:p": <!-- a --> 1}"#] {
        let outcome = parse(&html().lenient(true), script(text));
        assert_eq!(outcome.failure().unwrap().code(), Code::JsonSyntax);
    }
}
