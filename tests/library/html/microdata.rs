//! Microdata.

use rdfpush::{Code, Extract, Limit, ParserBuilder, Severity};

use super::{html, page, xhtml, xml};
use crate::fixture::{EX, Table, assert_graph, parse, table};
use crate::support::{run, run_pausing};

fn microdata() -> ParserBuilder {
    html().extract(Extract::Microdata)
}

/// `ITEM` stands for the attributes of an item of the type `ex:T`.
fn items(body: &str) -> String {
    body.replace("ITEM", &format!("itemscope='' itemtype='{EX}T'"))
}

fn pages() -> Table<fn(&str) -> String> {
    table(items as fn(&str) -> String).with(microdata())
}

#[test]
fn the_element_decides_the_value() {
    let xsd = "http://www.w3.org/2001/XMLSchema#";
    for (element, value) in [
        ("<b itemprop=p>a <i>b</i><!-- c -->&amp;</b>", "'a b&'@de"),
        ("<b itemprop=p lang=''>a</b>", "'a'"),
        ("<b itemprop=p content=9>nine</b>", "'9'@de"),
        ("<a itemprop=p>a</a>", "''@de"),
        ("<img itemprop=p src=' i '>", "<i>"),
        ("<data itemprop=p value=-3></data>", "-3"),
        ("<data itemprop=p value=1e3></data>", "1e3"),
        ("<data itemprop=p value=inf></data>", "'inf'"),
        ("<time itemprop=p>soon</time>", "'soon'@de"),
        (
            "<time itemprop=p>2031</time>",
            &format!("'2031'^^<{xsd}gYear>"),
        ),
        (
            "<b itemprop=p>a<i itemprop=p>b</i>c</b>",
            "'abc'@de, 'b'@de",
        ),
    ] {
        let body = format!("<div lang=de ITEM>{element}");
        pages().graphs(&[(&body, &format!("[] a ex:T ; ex:p {value} ."))]);
    }
}

#[test]
fn itemref_reaches_back_and_forth() {
    pages().graphs(&[
        (
            "<p id=a itemprop=p>1</p><p ITEM itemref='b a none'></p><p id=b itemprop=q>2<p id=a itemprop=p>3",
            "[] a ex:T ; ex:p '1' ; ex:q '2' .",
        ),
        (
            "<div id=a><p ITEM><b itemprop=p>1</b><b id=b itemprop=q>2</b></div><p ITEM itemref='a b'>",
            "[] a ex:T ; ex:p '1' ; ex:q '2' . [] a ex:T ; ex:q '2' .",
        ),
        (
            "<div ITEM><p id=a itemprop=p itemscope><b itemprop=q>1</b></div><p itemscope itemtype=u:v/T itemref=a>",
            "[] a ex:T ; ex:p _:a . [] a <u:v/T> ; <u:v/p> _:a . _:a ex:q '1' ; <u:v/q> '1' .",
        ),
        (
            "<div ITEM id=a><div id=b><p itemprop=p itemscope itemref=b></p><b itemprop=q>1",
            "[] a ex:T ; ex:q '1' ; ex:p [ ex:q '1' ] .",
        ),
    ]);
    let text =
        items("<p ITEM itemref='b a b c'><b id=c itemprop=q>1</b></p><p id=a><b id=b itemprop=p>2");
    assert_eq!(parse(&microdata(), text).quads.len(), 3);
}

#[test]
fn the_head_waits_for_the_base() {
    pages().graphs(&[(
        "<html ITEM itemid=s><title itemprop=p>a</title><base href=/b/>",
        "</b/s> a ex:T ; ex:p 'a' .",
    )]);
}

#[test]
fn the_kinds_combine_and_share_no_blank_node() {
    let body = items(
        "<p ITEM></p><p typeof='ex:R'></p><script type='application/ld+json'>{\"@type\": \"u:J\"}</script>",
    );
    let kinds = [
        ("rdfa", "[] a ex:R ."),
        ("jsonld", "[] a <u:J> ."),
        ("microdata", "[] a ex:T ."),
    ];
    for &extract in Extract::ALL {
        assert_eq!(Extract::from_name(extract.name()), Some(extract));
        let chosen = kinds.iter().filter(|kind| extract.name().contains(kind.0));
        let expected: String = chosen.map(|kind| kind.1).collect();
        for (builder, text) in [(html(), page(&body)), (xml(), xhtml(&body))] {
            let outcome = parse(&builder.extract(extract), text);
            assert_graph(outcome.success().unwrap(), &expected);
            let warning =
                (extract == Extract::Both).then_some((Severity::Warning, Code::UnreadMicrodata));
            assert_eq!(outcome.reported(), Vec::from_iter(warning));
        }
    }
    assert_eq!(Extract::from_name("rdfa,"), None);
}

#[test]
fn a_cycle_is_an_error_that_lenient_mode_keeps() {
    let text = "<p ITEM itemref=a><p id=a itemprop=p itemscope itemref=b><p id=b itemprop=q itemscope itemref=a>";
    pages().faults(Code::ItemrefCycle, &[text]);
    let expected = "[] a ex:T ; ex:p _:a . _:a ex:q [ ex:p _:a ] .";
    let lenient = pages().with(microdata().lenient(true));
    lenient.warnings(Code::ItemrefCycle, &[(text, expected)]);
}

#[test]
fn a_long_chain_that_doubles_at_each_link_is_followed_once() {
    let link = |n: usize| format!("<b itemprop=p itemscope itemref={}></b>", n + 1);
    let links = (0..10_000).map(|n| format!("<p id={n}>{}", link(n).repeat(2)));
    let text = items("<p ITEM itemref=0>") + &links.collect::<String>();
    let outcome = run(&microdata(), [text.as_bytes()]);
    assert_eq!(outcome.success().unwrap().len(), 3 + 4 * 9_999);
}

fn fan(count: usize) -> String {
    let properties = "<meta itemprop=p content=a>".repeat(count);
    items(&"<p ITEM itemref=a>".repeat(count)) + "<p id=a>" + &properties
}

#[test]
fn fan_out_pauses_and_meets_the_limit() {
    let text = fan(40);
    let whole = run(&microdata(), [text.as_bytes()]);
    assert_eq!(whole.success().unwrap().len(), 40 * 41);
    let paused = run_pausing(&microdata(), [text.as_bytes()], &[0, 300], None);
    whole.same_as(&paused).unwrap();
    let outcome = run(&microdata(), [fan(5000).as_bytes()]);
    assert_eq!(outcome.failure().unwrap().code(), Code::LimitExceeded);
}

#[test]
fn only_a_page_with_itemref_can_hold_too_much() {
    let builder = microdata().limit(Limit::HeldSize, 2000);
    let text =
        items("<body ITEM><div id=a>") + &"<p itemprop=p itemscope><b itemprop=q>a</b>".repeat(100);
    assert_eq!(parse(&builder, &text).success().unwrap().len(), 201);
    let outcome = parse(&builder, text + "<p itemscope itemref=a>");
    assert_eq!(outcome.failure().unwrap().code(), Code::LimitExceeded);
}

#[test]
fn an_item_that_is_a_property_of_nothing_draws_a_warning_whose_hint_reads_it() {
    let stray = "<p itemprop=main ITEM><b itemprop=p>1</b></p>";
    let read = |builder: ParserBuilder, text: &str| {
        let mut parser = builder.build();
        parser
            .feed(items(&format!("<p ITEM></p>{text}")).as_bytes())
            .unwrap();
        parser.finish().unwrap();
        (parser.triples().count(), parser.warning_count())
    };
    for text in [stray.into(), format!("<div id=a>{stray}{stray}</div>")] {
        let count = text.matches("ITEM").count();
        assert_eq!(read(microdata(), &text), (1, 1));
        assert_eq!(read(microdata().lenient(true), &text), (1 + 2 * count, 1));
    }
    let named = format!("<div id=a>{stray}</div><p ITEM itemref=a>");
    assert_eq!(read(microdata(), &named), (5, 0));
    assert_eq!(read(microdata().lenient(true), &named), (5, 0));
}
