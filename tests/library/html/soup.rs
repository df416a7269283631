//! Markup that only the HTML Standard makes sense of.

use rdfpush::oxrdf::Term;
use rdfpush::{Code, Limit};

use super::{bodies, html, page};
use crate::fixture::{assert_graph, parse, table};
use crate::support::run;

#[test]
fn elements_end_where_a_browser_ends_them() {
    bodies().strings(&[
        ("<p property=ex:p>a<p>b", "a"),
        ("<p property=ex:p>a<b>b<div>c", "ab"),
        ("<p property=ex:p>a<button><p>b</button>c</p>d", "abc"),
        ("<ul><li property=ex:p>a<div>b<li>c</ul>", "ab"),
        ("<ul><li property=ex:p>a<ul><li>b</ul>c</ul>d", "abc"),
        ("<dl><dt property=ex:p>a<dd>b", "a"),
        ("<h1 property=ex:p>a</h2>b", "a"),
        ("<select><option property=ex:p>a<option>b", "a"),
        ("<table><td property=ex:p>a<td>b", "a"),
        ("<table><tr property=ex:p><td>a<td>b<tr><td>c", "ab"),
        ("<div><table><td property=ex:p>a</div>b</table>c", "ab"),
        ("<span property=ex:p>a<td>b</i></div>c</span>d", "abc"),
        ("<span property=ex:p>a<div>b</span>c</div>d</span>e", "abcd"),
        ("<a property=ex:p>a<a>b", "a"),
        ("<div property=ex:p>a<br>b<img/>c</p>d</br></div>e", "abcd"),
        ("<div property=ex:p />a</div>b", "a"),
        ("<br property=ex:p>a", ""),
        ("<svg><g property=ex:p />a</svg>", ""),
        ("<svg><g property=ex:p>a<![CDATA[<b>]]><p>c", "a<b>"),
        ("<svg property=ex:p><desc><p>a</p></desc>b</svg>c", "ab"),
        ("<P PROPERTY=ex:p property=ex:q>a</body></html>b", "ab"),
    ]);
}

#[test]
fn forms_tables_and_other_special_cases_nest_as_in_a_browser() {
    bodies().strings(&[
        ("<form><div property=ex:p>a</form>b</div>c", "ab"),
        ("<form property=ex:p><div>a</form>b</div>c", "ab"),
        ("<form property=ex:p><p>a</form>b", "a"),
        ("<span property=ex:p><form><q>a</form></span>b", "a"),
        (
            "<div><form></div><form property=ex:q></form><form property=ex:p>a",
            "a",
        ),
        ("<table><form property=ex:p><tr><td>a", ""),
        ("<p property=ex:p>a<table><td>b", "ab"),
        ("<image property=ex:p>a", ""),
        ("<select property=ex:p><option>a<input>b", "a"),
        ("<rt property=ex:p>a<rt>b", "ab"),
        ("<svg property=ex:p>a<font size=1>b", "a"),
        (
            "<math property=ex:p><annotation-xml encoding=text/html><p>a",
            "a",
        ),
        ("<font property=ex:p><p><font>a</p></font>b</font>c", "ab"),
    ]);
    table(|doctype| format!("{doctype}{}", page("<p property=ex:p>a<table><td>b")))
        .with(html())
        .strings(&[
            ("<!DOCTYPE html>", "a"),
            (
                "<!doctype html PUBLIC '-//W3C//DTD HTML 4.01 Transitional//EN' 'loose.dtd'>",
                "a",
            ),
            (
                "<!doctype html PUBLIC '-//W3C//DTD HTML 4.01 Transitional//EN'>",
                "ab",
            ),
            (
                "<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML 3.2 Final//EN\">",
                "ab",
            ),
            ("<!DOCTYPE other>", "ab"),
        ]);
}

#[test]
fn markup_in_a_literal_has_its_own_case_and_is_well_formed() {
    let literal = |datatype: &str, content: &str| {
        let text = format!("<p property=urn:p datatype=rdf:{datatype}>{content}");
        match &parse(&html(), text).success().unwrap()[0].object {
            Term::Literal(literal) => literal
                .value()
                .replace('"', "'")
                .replace("http://www.w3.org/", ""),
            other => panic!("{other}"),
        }
    };
    let svg =
        "<svg VIEWBOX=0><clippath xlink:href=a /><foreignObject><i></i></foreignObject></svg>";
    assert_eq!(
        literal("XMLLiteral", svg),
        "<svg viewBox='0' xmlns='2000/svg'>\
         <clipPath xlink:href='a' xmlns:xlink='1999/xlink'></clipPath>\
         <foreignObject><i xmlns='1999/xhtml'></i></foreignObject></svg>"
    );
    assert!(literal("HTML", svg).starts_with("<svg viewBox='0'><clipPath xlink:href='a'>"));
    assert_eq!(
        literal("XMLLiteral", "<o:p v:a=1 w:a=2 xmlns:w=u:></o:p>"),
        "<oU00003Ap vU00003Aa='1' w:a='2' xmlns:w='u:' xmlns='1999/xhtml'></oU00003Ap>"
    );
}

#[test]
fn what_a_browser_would_move_stays_where_it_is() {
    bodies().strings(&[
        ("<b property=ex:p>a<div>b</b>c</div>d", "abc"),
        ("<p><b property=ex:p>a<p>b", "a"),
        ("<table property=ex:p>a<td>b</table>", "ab"),
        ("<body about=t><p property=ex:p>a", "a"),
    ]);
}

#[test]
fn text_is_read_as_the_tokenizer_has_it() {
    bodies().strings(&[
        (
            "<p property=ex:p>&eacute;&amp &notit; &#x80;&#0;&x; & <3",
            "é& ¬it; €\u{FFFD}&x; & <3",
        ),
        (
            "<p property=ex:p content='?a&copy=1&lt;>\r\n'>",
            "?a&copy=1<>\n",
        ),
        ("<p property=ex:p>a\r\nb\rc\r\r\n&#13;\0", "a\nb\nc\n\n\r"),
        ("<pre property=ex:p>\r\n\r\na", "\na"),
        ("<p property=ex:p>a<!-- <p> -->b<!-->c<?x>d</>e", "abcde"),
        (
            "<title property=ex:p><b>&lt;</titles></TITLE >",
            "<b><</titles>",
        ),
        ("<style property=ex:p><b>&lt;</style>", "<b>&lt;"),
        (
            "<script property=ex:p><!--<script></script>--></script>a",
            "<!--<script></script>-->",
        ),
    ]);
    let rows = [("<p property=ex:p>a<b title='", "<s> ex:p 'a' .")];
    bodies().warnings(Code::Truncated, &rows);
}

#[test]
fn the_first_element_of_a_fragment_is_not_the_root() {
    let outcome = parse(&html(), "<div typeof=urn:T></div>");
    assert_graph(outcome.success().unwrap(), "[] a <urn:T> .");
}

#[test]
fn limits_hold() {
    for (limit, body) in [
        (Limit::Depth, "<b>".repeat(300)),
        (Limit::Attributes, format!("<b {}>", "a ".repeat(300))),
        (Limit::TokenSize, format!("<!--{}-->", "a".repeat(300))),
        (
            Limit::HeldSize,
            format!("<p property=ex:p>{}", "a".repeat(300)),
        ),
        (
            Limit::HeldSize,
            "<link property=rdfa:copy href=a>".repeat(9),
        ),
        (
            Limit::HeldSize,
            format!(
                "<script type=application/ld+json>{}[]</script>",
                " ".repeat(300)
            ),
        ),
    ] {
        let outcome = parse(&html().limit(limit, 256), page(&body));
        let error = outcome.failure().unwrap();
        assert!(
            error.hint().unwrap().contains(&format!("{limit:?}")),
            "{error}"
        );
        parse(&html().limit(limit, 4096), page(&body))
            .success()
            .unwrap();
    }
}

#[test]
fn nothing_is_held_for_long_text_long_lists_or_a_long_head() {
    let text = format!(
        "<head>{}</head>",
        "<meta property=og:a content=b>".repeat(100)
    ) + &"<p property=dc:a inlist>a</p>text".repeat(100);
    let outcome = run(&html().limit(Limit::HeldSize, 256), [text.as_bytes()]);
    assert_eq!(outcome.success().unwrap().len(), 100 + 201);
}
