//! Small documents that would cost far more to read than their size suggests.

use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Error, Format, Limit, ParserBuilder};

use crate::fixture::parse;
use crate::turtle::builder;

/// The limits scaled down, so that the documents can be small.
fn tight(format: Format) -> ParserBuilder {
    builder(format)
        .limit(Limit::OutputAllowance, 10_000)
        .limit(Limit::OutputRatio, 10)
        .limit(Limit::ExpansionAllowance, 20_000)
        .limit(Limit::ExpansionRatio, 20)
}

#[track_caller]
fn refusal(builder: &ParserBuilder, document: &str) -> Error {
    let error = parse(builder, document).error.expect(document);
    assert_eq!(error.code(), Code::LimitExceeded, "{error}");
    error
}

#[test]
fn output_out_of_proportion_is_refused_unless_the_limit_is_raised_or_off() {
    let long = format!("u:{}", "x".repeat(2000));
    for (format, document) in [
        (
            Format::Turtle,
            format!("PREFIX : <{long}> : : :{} .", ",:".repeat(100)),
        ),
        (
            Format::Turtle,
            format!("PREFIX : <{long}> <a> <b> 1{} .", ",''^^:".repeat(100)),
        ),
        (
            Format::RdfXml,
            format!("<A xmlns='{long}'>{}</A>", "<p/>".repeat(100)),
        ),
        #[cfg(feature = "jsonld")]
        (
            Format::JsonLd,
            format!(r#"{{"u:p": [{}1], "@id": "{long}"}}"#, "1,".repeat(100)),
        ),
        #[cfg(feature = "html")]
        (
            Format::Html,
            format!("<p about={long}>{}", "<br property=u:p>".repeat(100)),
        ),
    ] {
        assert!(
            refusal(&tight(format), &document)
                .message()
                .contains("max-output-ratio")
        );
        for (limit, value) in [
            (Limit::OutputRatio, usize::MAX),
            (Limit::OutputAllowance, 1 << 20),
        ] {
            let outcome = parse(&tight(format).limit(limit, value), &document);
            assert_eq!(
                outcome.success().unwrap().len(),
                101 - usize::from(document.contains("<br"))
            );
        }
    }
}

#[test]
fn terms_that_are_built_and_dropped_count_too() {
    let long = format!("u:{}", "x".repeat(2000));
    for (format, document) in [
        (
            Format::Turtle,
            format!("PREFIX : <{long}> no:a : :{} .", ",:".repeat(100)),
        ),
        (
            Format::RdfXml,
            format!(
                "<A xmlns='u:' xmlns:e='{long} '>{}</A>",
                "<e:p/>".repeat(100)
            ),
        ),
        #[cfg(feature = "jsonld")]
        (
            Format::JsonLd,
            format!(
                r#"{{"@context": {{"@vocab": "{long} "}}, "@graph": [{}1]}}"#,
                r#"{"p":1},"#.repeat(100)
            ),
        ),
    ] {
        refusal(&tight(format).skip_errors(true), &document);
    }
}

#[test]
fn one_huge_literal_is_no_output_out_of_proportion() {
    let text = "x".repeat(100_000);
    let property = format!("<ex:p rdf:ID='a'>{text}</ex:p>");
    for (format, document, count) in [
        (Format::NTriples, format!("<u:a> <u:b> \"{text}\" ."), 1),
        (Format::RdfXml, crate::fixture::properties(&property), 5),
    ] {
        let mut statements = 0;
        let mut parser = tight(format).build_with_sink(|_: QuadRef<'_>| statements += 1);
        parser.feed(document.as_bytes()).unwrap();
        parser.finish().unwrap();
        assert_eq!(statements, count);
    }
}

#[cfg(feature = "jsonld")]
fn terms(count: usize, namespace: &str) -> String {
    let terms: Vec<_> = (0..count)
        .map(|n| format!(r#""t{n}": "{namespace}{n}""#))
        .collect();
    format!("{{{}}}", terms.join(","))
}

#[cfg(feature = "jsonld")]
#[test]
fn the_contexts_of_an_input_share_one_limit() {
    let remote = format!(r#"{{"@context": {}}}"#, terms(100, "u:"));
    let tight = |format| tight(format).remote_context("u:c", remote.as_bytes());
    let items = |item: &str| -> Vec<_> {
        (0..100)
            .map(|n| item.replace('%', &n.to_string()))
            .collect()
    };
    let rebased = items(r#"{"@context": [{"@base": "u:%"}, "u:c"]}"#);
    let scoped = format!(
        r#"{{"@context": {{"p": {{"@id": "u:p", "@context": {}}}}}, "@graph": [{}]}}"#,
        terms(100, "u:"),
        items(r#"{"@context": {"@vocab": "u:%"}, "p": {}}"#).join(",")
    );
    let nested = format!(
        r#"{{"@context": {{"@vocab": "u:{}"}}, {}"@id": "u:a"{}"#,
        "a".repeat(5000),
        r#""u:p": {"@context": {"@vocab": "x"}, "#.repeat(100),
        "}".repeat(101)
    );
    for document in [format!("[{}]", rebased.join(",")), scoped, nested] {
        assert!(
            refusal(&tight(Format::JsonLd), &document)
                .message()
                .contains("contexts")
        );
    }
    refusal(&tight(Format::NdJsonLd), &rebased.join("\n"));
    // A context that is used again in the same way costs nothing more.
    let plain = items(r#"{"@context": ["u:c", {"@base": "u:%"}], "t1": 1}"#);
    for (format, document) in [
        (Format::NdJsonLd, plain.join("\n")),
        (Format::JsonLd, format!("[{}]", plain.join(","))),
    ] {
        assert_eq!(
            parse(&tight(format), document).success().unwrap().len(),
            100
        );
    }
}

#[cfg(feature = "jsonld")]
#[test]
fn many_scoped_contexts_in_turn_are_each_processed_once() {
    let scoped = |n| {
        format!(
            r#""p{n}": {{"@id": "u:p", "@context": {}}}"#,
            terms(100, "u:")
        )
    };
    let definitions: Vec<_> = (0..350).map(scoped).collect();
    let uses: Vec<_> = (0..3500)
        .map(|n| format!(r#"{{"p{}": {{}}}}"#, n % 350))
        .collect();
    let document = format!(
        r#"{{"@context": {{{}}}, "@graph": [{}]}}"#,
        definitions.join(","),
        uses.join(",")
    );
    // That is enough to check each and to apply each once, but not ten times.
    let builder = builder(Format::JsonLd).limit(Limit::ExpansionRatio, 40);
    assert_eq!(
        crate::support::run(&builder, [document.as_bytes()])
            .success()
            .unwrap()
            .len(),
        3500
    );
}

#[cfg(feature = "html")]
#[test]
fn work_that_leaves_no_trace_in_the_output_counts_too() {
    let context = format!(r#"{{"@base": "http://a/{}/"}}"#, "x".repeat(5000));
    let nodes = r#"{"@id": "../a"},"#.repeat(100);
    let resolved = format!(r#"{{"@context": {context}, "@graph": [{nodes}{{}}]}}"#);
    refusal(&tight(Format::JsonLd), &resolved);
    let literals = "<div property=u:p datatype=rdf:XMLLiteral>".repeat(50);
    let nested = literals + &"<i></i>".repeat(100);
    let unlimited = tight(Format::Html).limit(Limit::OutputRatio, usize::MAX);
    refusal(&unlimited, &nested);
}
