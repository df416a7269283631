//! A call with a budget does a bounded piece of the work, and the pieces add up to what `feed` gives.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdfpush::{Code, Format, Parser, ParserBuilder};

use crate::generator::{Choices, long};
use crate::properties::{choices, config, holds};
use crate::support::{run, run_pausing};
use crate::turtle::builder;

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config() })]

    #[test]
    fn random_pauses_change_nothing_in_a_sound_or_a_damaged_document(
        format in select(Vec::from_iter(Format::ALL.iter().filter(|format| format.is_writable()).copied())),
        choices in choices(),
        edits in vec(any::<u8>(), 16),
        budgets in vec(0..600usize, 1..5),
        (mode, chunk) in (0..8u8, 1..2000usize),
    ) {
        let valid = long::generate(format, &[&choices]);
        let mut damaged = valid.clone();
        long::damage(format, &mut damaged, &mut Choices::new(&edits));
        let builder = builder((mode & 4 == 0).then_some(format)).lenient(mode & 1 != 0).skip_errors(mode & 2 != 0);
        for document in [valid, damaged] {
            let paused = run_pausing(&builder, document.chunks(chunk), &budgets, None);
            holds(run(&builder, [&document[..]]).same_as(&paused), &document)?;
        }
    }
}

/// Entities of which `&b3;` stands for a thousand times `leaf`.
fn entities(leaf: &str) -> String {
    let level = |n: usize| format!("<!ENTITY b{} '{}'>", n + 1, format!("&b{n};").repeat(10));
    format!(
        "<!DOCTYPE A [<!ENTITY b0 '{leaf}'>{}]>",
        (0..3).map(level).collect::<String>()
    )
}

/// Documents in which one token, or the end, sets off about a thousand statements.
fn bursts() -> Vec<(Format, String)> {
    let thousand = |text: &str| text.repeat(1000);
    #[cfg_attr(not(feature = "html"), expect(unused_mut))]
    let mut bursts = vec![
        (Format::RdfXml, entities("<p/>") + "<A xmlns='u:'>&b3;</A>"),
        (Format::Turtle, format!("<a> <b> ({}) .", thousand("+1"))),
    ];
    #[cfg(feature = "html")]
    {
        let list = format!(r#"{{"u:p": {{"@list": [{}1]}}}}"#, thousand("1,"));
        let script = format!("<script type='application/ld+json'>{list}</script>");
        let languages = r#""@context": {"p": {"@id": "u:p", "@container": "@language"}}"#;
        let metas = thousand("<meta property='u:p' content='a'/>");
        let pattern = format!("<p resource=#a typeof=rdfa:Pattern>{metas}</p>");
        bursts.extend([
            (
                Format::JsonLd,
                format!(r#"{{"@type": [{}"u:A"]}}"#, thousand(r#""u:A","#)),
            ),
            (
                Format::JsonLd,
                format!(
                    r#"{{{languages}, "p": {{"en": [{}null]}}}}"#,
                    thousand(r#""a","#)
                ),
            ),
            (Format::JsonLd, list.clone()),
            (Format::NdJsonLd, format!("{list}\n{list}")),
            (Format::Html, format!("<body>{script}")),
            (
                Format::Html,
                format!("<head>{script}{metas}<base href=/a><body typeof=u:A>"),
            ),
            (
                Format::Html,
                format!("<head>{metas}<script type=application/ld+json>?</script>"),
            ),
            (Format::Html, thousand("<b property=u:p>")),
            (
                Format::Html,
                format!(
                    "<p itemscope itemref=a><p id=a>{}",
                    thousand("<br itemprop=u:p>")
                ),
            ),
            (
                Format::Html,
                format!("{pattern}<link property=rdfa:copy href=#a>"),
            ),
            (
                Format::RdfaXml,
                entities("<p property=\"u:p\"/>") + "<A>&b3;</A>",
            ),
            (
                Format::RdfaXml,
                format!("<html xmlns='http://www.w3.org/1999/xhtml'><head>{metas}</body>"),
            ),
        ]);
    }
    bursts
}

/// The most statements that one call gives under a small budget.
fn largest_burst(builder: &ParserBuilder, mut document: &[u8]) -> usize {
    let mut parser = builder.clone().build();
    let mut largest = 0;
    let mut is_fed = false;
    loop {
        let progress = if is_fed {
            parser.finish_some(1000)
        } else {
            parser.feed_some(document, 1000)
        };
        largest = largest.max(parser.quads().count());
        match progress {
            Ok(progress) if progress.has_more() => document = &document[progress.taken()..],
            Ok(_) if !is_fed => is_fed = true,
            _ => return largest,
        }
    }
}

#[test]
fn a_burst_of_statements_comes_a_few_at_a_time() {
    for (format, document) in bursts() {
        let (builder, bytes) = (builder(format), document.as_bytes());
        #[cfg(feature = "html")]
        let builder = builder.extract(rdfpush::Extract::All);
        let whole = run(&builder, [bytes]);
        assert!(whole.quads.len() >= 1000, "{document}: {:?}", whole.error);
        assert!(largest_burst(&builder, bytes) < 20, "{document}");
        for budgets in [&[0][..], &[100_001], &[300, 20, 7]] {
            whole
                .same_as(&run_pausing(&builder, [bytes], budgets, None))
                .unwrap();
        }
    }
}

#[test]
fn a_fault_behind_a_pause_comes_after_the_statements_before_it() {
    let start = entities("<p/>") + "<A xmlns='u:'>&b3;";
    let utf16: Vec<u8> = start.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for document in [
        [start.as_bytes(), b"\xFF"],
        [start.as_bytes(), b"\x01"],
        [&utf16, b"\0\xDCa\0"],
    ] {
        let (builder, document) = (builder(Format::RdfXml), document.concat());
        let whole = run(&builder, [&document[..]]);
        assert_eq!((whole.quads.len(), whole.error.is_some()), (1001, true));
        assert!(largest_burst(&builder, &document) < 20);
        whole
            .same_as(&run_pausing(&builder, [&document[..]], &[100_001], None))
            .unwrap();
    }
}

#[cfg(feature = "html")]
#[test]
fn a_context_that_is_supplied_is_read_on_from_within_the_budget() {
    use crate::support::run_loading;
    let json = format!(r#"{{"@context": "u:c", "p": [{}1]}}"#, "1,".repeat(1000));
    let page = format!(
        "<html xmlns='http://www.w3.org/1999/xhtml'><head>\
         <script type='application/ld+json'>{json}</script></head><p property='u:p'/></html>"
    );
    let context = br#"{"@context": {"p": "u:p"}}"#;
    for (format, document) in [
        (Format::JsonLd, &json),
        (Format::NdJsonLd, &json),
        (Format::Html, &page),
        (Format::RdfaXml, &page),
    ] {
        let (builder, bytes) = (builder(format), document.as_bytes());
        let load = |_: &str| Some(context.to_vec());
        let whole = run_loading(&builder, [bytes], load);
        assert!(whole.success().unwrap().len() > 1000);
        for budgets in [&[0][..], &[100_001], &[300, 20]] {
            whole
                .same_as(&run_pausing(&builder, [bytes], budgets, Some(&load)))
                .unwrap();
        }
    }
    let mut parser = builder(Format::JsonLd).build();
    let mut rest = json.as_bytes();
    while parser.needed_context().is_none() {
        rest = &rest[parser.feed_some(rest, 1000).unwrap().taken()..];
    }
    parser.supply_context(context).unwrap();
    assert!(parser.quads().count() < 20);
}

#[test]
fn a_sink_can_ask_for_a_pause_after_each_statement() {
    let sink = crate::support::Outcome {
        is_pausing: true,
        ..Default::default()
    };
    let mut parser = builder(Format::Turtle).build_with_sink(sink);
    let mut rest = &b"<a> <b> 1, 2, 3 . # The end."[..];
    for count in 1..=3 {
        let progress = parser.feed_some(rest, usize::MAX).unwrap();
        assert_eq!(
            (parser.sink().quads.len(), progress.has_more()),
            (count, true)
        );
        rest = &rest[progress.taken()..];
    }
    assert!(!parser.feed_some(rest, usize::MAX).unwrap().has_more());
}

#[test]
fn feed_and_finish_do_what_a_pause_has_left() {
    let mut parser = Parser::builder(Format::Turtle).build();
    let text = b"<u:a> <u:b> 1, 2, 3 .";
    let taken = parser.feed_some(text, 20).unwrap().taken();
    parser.feed(&text[taken..]).unwrap();
    assert_eq!(parser.quads().count(), 3);
    while parser.finish_some(0).unwrap().has_more() {}
    assert_eq!(parser.feed_some(b"", 1).unwrap_err().code(), Code::Finished);
}
