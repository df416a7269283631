//! Dumps as publishers offer them, and the hints that lead through them.

use rdfpush::Format::{NQuads, NTriples, RdfXml, TriG, Turtle};
use rdfpush::{Code, Limit, Parser, Severity};

use crate::fixture::{BASE, EX, assert_graph, builder, document, nodes, parse};
use crate::support::{Outcome, run};

#[track_caller]
fn hint(outcome: &Outcome, code: Code) -> &str {
    let error = outcome.failure().unwrap();
    assert_eq!(error.code(), code, "{error}");
    error.hint().unwrap_or("")
}

fn lines(outcome: &Outcome) -> Vec<String> {
    let quads = outcome.success().unwrap();
    quads.iter().map(ToString::to_string).collect()
}

#[test]
fn a_relative_iri_in_a_line_syntax_needs_lenient_and_a_base() {
    for (format, graph) in [(NTriples, ""), (NQuads, " <u:g>")] {
        let input = format!("<> <u:p> <o>{graph} .\n");
        let plain = Parser::builder(format);
        for builder in [plain.clone(), plain.clone().lenient(true)] {
            let outcome = parse(&builder, &input);
            let hint = hint(&outcome, Code::RelativeIri);
            assert!(hint.contains("lenient(true) and base_iri()") && !hint.contains("Format::"));
        }
        let based = plain.base_iri("u:/a/b").unwrap();
        assert!(hint(&parse(&based, &input), Code::RelativeIri).contains("lenient(true)"));
        let outcome = parse(&based.lenient(true), &input);
        assert_eq!(lines(&outcome), [format!("<u:/a/b> <u:p> <u:/a/o>{graph}")]);
        assert_eq!(
            outcome.reported(),
            [(Severity::Warning, Code::RelativeIri); 2]
        );
    }
}

#[test]
fn quads_with_prefixes_keep_their_good_lines() {
    let input = "@prefix a: <u:> .\n<u:s> <u:p> <u:o> .\na:s a:p \"1\"^^a:t a:g .\n\
                 a:s a:p a:o a:g .\n<u:s> <u:p> <u:o> <u:g> .\n";
    let outcome = parse(&Parser::builder(TriG), input);
    assert!(hint(&outcome, Code::UnexpectedToken).contains("Format::NQuads"));
    let outcome = parse(&Parser::builder(NQuads), input);
    assert!(hint(&outcome, Code::WrongFormat).starts_with("skip_errors(true)"));
    let outcome = parse(&Parser::builder(NQuads).skip_errors(true), input);
    assert_eq!(
        lines(&outcome),
        ["<u:s> <u:p> <u:o>", "<u:s> <u:p> <u:o> <u:g>"]
    );
    let hints: Vec<_> = outcome.diagnostics.iter().map(|e| e.hint()).collect();
    assert_eq!(hints, [None; 3]);
}

#[test]
fn trig_given_as_quads_is_still_named() {
    let graph = "PREFIX a: <u:>\na:g {\n<u:s> <u:p> <u:o> .\n}\n";
    for (input, skip) in [
        (graph, false),
        (graph, true),
        ("@prefix a: <u:> .\na:s a:p 1 .", false),
    ] {
        let outcome = parse(&Parser::builder(NQuads).skip_errors(skip), input);
        assert_eq!(hint(&outcome, Code::WrongFormat), "use Format::TriG");
        assert_eq!(outcome.quads, []);
        assert_eq!(lines(&parse(&Parser::builder(TriG), input)).len(), 1);
    }
}

#[test]
fn a_name_with_a_stray_character_is_refused_skipped_or_read_whole() {
    for (name, local) in [
        ("1–2", "1–2"),
        ("–", "–"),
        ("·a", "·a"),
        ("a.’s×", "a.’s×"),
        (r"a\:b", "a:b"),
    ] {
        let input = format!("PREFIX ex: <{EX}> ex:s ex:p ex:{name}, 1; ex:q ex:{name}.");
        let turtle = Parser::builder(Turtle);
        assert!(
            hint(&parse(&turtle, &input), Code::InvalidToken).starts_with("with lenient(true)")
        );
        let skipped = parse(&turtle.clone().skip_errors(true), &input);
        assert_graph(skipped.success().unwrap(), "ex:s ex:p 1 .");
        let read = parse(&turtle.lenient(true), &input);
        let expected = format!("ex:s ex:p <{EX}{local}>, 1; ex:q <{EX}{local}> .");
        assert_graph(read.success().unwrap(), &expected);
        assert_eq!(
            read.reported(),
            [(Severity::Warning, Code::InvalidToken); 2]
        );
    }
    for format in [NTriples, Turtle] {
        let input = "_:a–b <u:p> _:a–b .\n_:a—b <u:p> _:a .\n";
        let read = parse(&Parser::builder(format).lenient(true), input);
        assert_graph(read.success().unwrap(), "_:x <u:p> _:x . [] <u:p> [] .");
    }
    let spaced = parse(
        &Parser::builder(Turtle).lenient(true),
        "PREFIX : <u:> :s :p :o\u{A0}.",
    );
    assert_eq!(
        hint(&spaced, Code::InvalidToken),
        "skip_errors(true) drops this part and goes on"
    );
}

#[test]
fn an_unknown_escape_keeps_its_backslash() {
    for format in [NTriples, NQuads, Turtle, TriG] {
        let input = r#"<u:a\b> <u:p> "C:\users\é\d\t" ."#;
        let strict = Parser::builder(format);
        assert!(
            hint(&parse(&strict, input), Code::InvalidEscape).starts_with("with lenient(true)")
        );
        let read = parse(&strict.lenient(true), input);
        assert_eq!(lines(&read), [r#"<u:a%5Cb> <u:p> "C:\\users\\é\\d\t""#]);
    }
}

#[test]
fn a_line_with_an_iri_may_stand_before_each_document() {
    let record = |end| {
        let rdf = nodes("<ex:T rdf:nodeID='n'/>");
        format!("https://example.org/1/{end}<?xml version='1.0' encoding='UTF-8'?>{rdf}{end}")
    };
    let input = record("\n") + &record("\r\n");
    for strict in [Parser::builder(RdfXml), Parser::builder(None)] {
        assert!(hint(&parse(&strict, &input), Code::XmlSyntax).starts_with("with lenient(true)"));
        let lenient = strict.lenient(true);
        let read = parse(&lenient, &input);
        assert_graph(read.success().unwrap(), "[] a ex:T . [] a ex:T .");
        assert_eq!(read.reported(), [(Severity::Warning, Code::XmlSyntax); 2]);
        for (rest, code) in [
            ("http://example.org/3\n", Code::Truncated),
            ("http://example.org/3", Code::Truncated),
            ("http://example.org/3 failed\n", Code::XmlSyntax),
            ("hello", Code::XmlSyntax),
        ] {
            let cut = parse(&lenient, input.clone() + rest);
            assert_eq!((hint(&cut, code), cut.quads.len()), ("", 2));
        }
    }
}

#[test]
fn the_records_of_an_envelope_get_their_own_blank_nodes() {
    let envelope = |rdf: &str| {
        let record = format!(
            "<record><id>1</id><metadata>{}</metadata></record>",
            nodes(rdf)
        );
        format!(
            "<OAI-PMH xmlns='http://www.openarchives.org/OAI/2.0/'>{}</OAI-PMH>",
            record.repeat(3)
        )
    };
    let input = envelope("<ex:T rdf:nodeID='n'/><ex:U rdf:nodeID='n'/>");
    let refused = parse(&builder().skip_errors(true), &input);
    assert!(
        hint(&refused, Code::WrongFormat)
            .ends_with("embedded(true) and separate_blank_nodes(true)")
    );
    assert_eq!(refused.quads, []);
    let separate = builder().embedded(true).separate_blank_nodes(true);
    assert_graph(
        parse(&separate, &input).success().unwrap(),
        &"[] a ex:T, ex:U .".repeat(3),
    );
    // These would be one resource.
    let same_id = parse(&separate, envelope("<ex:T rdf:ID='a'/>"));
    assert_eq!(same_id.failure().unwrap().code(), Code::DuplicateId);
}

#[test]
fn what_relative_bases_and_prefixes_add_is_bounded() {
    let long = format!("{BASE}{}/", "a".repeat(20_000));
    let siblings = "<rdf:Description xml:base='a'/>".repeat(1000);
    for (format, input) in [
        (Turtle, "@base <a/> .\n".repeat(5000)),
        (
            TriG,
            format!("BASE <{long}>{}", "PREFIX a: <b>".repeat(1000)),
        ),
        (Turtle, format!("BASE <{long}>{}", "BASE <>".repeat(1000))),
        (
            RdfXml,
            document(&format!(
                "<rdf:RDF XMLNS xml:base='{long}'>{siblings}</rdf:RDF>"
            )),
        ),
    ] {
        let builder = Parser::builder(format).base_iri(BASE).unwrap();
        let refused = parse(&builder.clone().skip_errors(true), &input);
        assert!(hint(&refused, Code::LimitExceeded).ends_with("Limit::ExpansionRatio"));
        let raised = builder.limit(Limit::ExpansionRatio, 10_000);
        assert_eq!(run(&raised, [input.as_bytes()]).error, None);
    }
    let absolute = format!("BASE <{long}>{}", "PREFIX a: <u:b>".repeat(1000));
    assert_eq!(parse(&Parser::builder(Turtle), absolute).error, None);
}
