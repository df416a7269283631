//! Each limit on both sides, and input that is cut short.

use rdfpush::{Code, Limit, ParserBuilder};

use crate::fixture::{builder, content, document, nodes, parse, properties};
use crate::support::{Outcome, run};

fn in_chunks(builder: &ParserBuilder, input: &str) -> Outcome {
    run(builder, input.as_bytes().chunks(509))
}

#[track_caller]
fn assert_refused(outcome: &Outcome, limit: Limit) {
    let error = outcome.failure().unwrap();
    assert_eq!(error.code(), Code::LimitExceeded, "{error}");
    assert!(error.message().contains(limit.name()), "{error}");
    assert!(error.hint().unwrap().contains("Limit::"), "{error}");
}

/// An input of size `most` is read, and one more is refused whatever the mode.
#[track_caller]
fn assert_bound(
    builder: &ParserBuilder,
    limit: Limit,
    most: usize,
    input: impl Fn(usize) -> String,
) {
    assert_eq!(in_chunks(builder, &input(most)).error, None);
    let over = input(most + 1);
    assert_refused(&run(builder, [over.as_bytes()]), limit);
    assert_refused(
        &in_chunks(&builder.clone().lenient(true).skip_errors(true), &over),
        limit,
    );
}

/// The same at the default, which must be `default`, and at a value that is set.
#[track_caller]
fn assert_adjustable(limit: Limit, default: usize, input: impl Fn(usize) -> String) {
    assert_bound(&builder(), limit, default, &input);
    assert_bound(&builder().limit(limit, 7), limit, 7, &input);
}

fn nested(open: &str, close: &str, depth: usize, inner: &str) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

#[test]
fn depth() {
    assert_adjustable(Limit::Depth, 10_000, |n| {
        nodes(&nested("<ex:a>", "</ex:a>", n - 1, ""))
    });
    assert_adjustable(Limit::Depth, 10_000, |n| {
        properties(&format!(
            "<ex:p rdf:parseType='Literal'>{}</ex:p>",
            nested("<a>", "</a>", n - 3, "")
        ))
    });
    let skipping = builder().skip_errors(true).limit(Limit::Depth, 7);
    assert_bound(&skipping, Limit::Depth, 7, |n| {
        nodes(&nested("<a>", "</a>", n - 1, ""))
    });
}

#[test]
fn triple_depth() {
    let terms = |n, inner| {
        let open = "<ex:p rdf:version='1.2' rdf:parseType='Triple'><rdf:Description>";
        properties(&nested(open, "</rdf:Description></ex:p>", n, inner))
    };
    assert_adjustable(Limit::TripleDepth, 128, |n| terms(n, "<ex:p/>"));
    let raised = builder().limit(Limit::TripleDepth, usize::MAX);
    assert_bound(&raised, Limit::TripleDepth, 1024, |n| terms(n, "<ex:p/>"));
}

#[test]
fn attributes() {
    assert_adjustable(Limit::Attributes, 10_000, |n| {
        let attributes: String = (0..n).map(|i| format!(" ex:p{i}=''")).collect();
        nodes(&format!("<ex:A{attributes}/>"))
    });
}

#[test]
fn token_size() {
    assert_eq!(Limit::TokenSize.default_value(), 256 << 20);
    let small = builder().limit(Limit::TokenSize, 2000);
    let padded = |open: &str, close: &str, size: usize| {
        [open, &"a".repeat(size - open.len() - close.len()), close].concat()
    };
    let inputs: [&dyn Fn(usize) -> String; 8] = [
        &|n| content(&"a".repeat(n)),
        &|n| content(&" ".repeat(n)),
        &|n| content(&"&amp;".repeat(n)),
        &|n| {
            properties(&format!(
                "<ex:p rdf:parseType='Literal'>{}</ex:p>",
                padded("<b>", "</b>", n)
            ))
        },
        &|n| nodes(&padded("<ex:A ex:p='", "'/>", n)),
        &|n| nodes(&padded("<!--", "-->", n)),
        &|n| nodes(&padded("<?pi ", "?>", n)),
        &|n| padded("<!DOCTYPE r [<!ENTITY e '", "'>]>", n) + &nodes(""),
    ];
    for input in inputs {
        assert_bound(&small, Limit::TokenSize, 2000, input);
    }
    assert_eq!(
        in_chunks(&small, &nodes(&" ".repeat(5000))).error,
        None,
        "layout is no literal"
    );
}

/// A literal of `uses` references to an entity of `size` bytes.
fn expansion(size: usize, uses: usize) -> String {
    format!(
        "<!DOCTYPE r [<!ENTITY e '{}'>]>{}",
        "a".repeat(size),
        content(&"&e;".repeat(uses))
    )
}

#[test]
fn entity_allowance() {
    let no_ratio = builder().limit(Limit::ExpansionRatio, 0);
    assert_bound(&no_ratio, Limit::ExpansionAllowance, 128, |n| {
        expansion(64 << 10, n)
    });
    let small = no_ratio.limit(Limit::ExpansionAllowance, 1000);
    assert_bound(&small, Limit::ExpansionAllowance, 1000, |n| expansion(n, 1));
}

#[test]
fn entity_ratio() {
    // The references are a small part of the input, so each adds about the input's size.
    let no_allowance = builder().limit(Limit::ExpansionAllowance, 0);
    assert_bound(&no_allowance, Limit::ExpansionRatio, 100, |n| {
        expansion(100_000, n)
    });
    assert_bound(
        &no_allowance.limit(Limit::ExpansionRatio, 7),
        Limit::ExpansionRatio,
        7,
        |n| expansion(100_000, n),
    );
}

#[test]
fn every_kind_of_expansion_is_counted() {
    let laughs = |kind: &str, reference: &str, first: &str| {
        let more = (1..12).map(|i| {
            format!(
                "<!ENTITY {kind} e{i} '{}'>",
                format!("{reference}e{};", i - 1).repeat(10)
            )
        });
        format!("<!ENTITY {kind} e0 '{first}'>{}", more.collect::<String>())
    };
    let default = format!("<!ATTLIST ex:p ex:q CDATA '{}'>", "a".repeat(5000));
    for (dtd, body) in [
        (laughs("", "&", "ha"), content("&e11;")),
        (laughs("", "&", ""), content("&e11;")),
        (laughs("", "&", "ha"), properties("<ex:p ex:q='&e11;'/>")),
        (laughs("%", "&#37;", "<!---->") + "%e11;", nodes("")),
        (default, properties(&"<ex:p/>".repeat(1000))),
    ] {
        let builder = builder().limit(Limit::ExpansionAllowance, 1000);
        assert_refused(
            &in_chunks(&builder, &format!("<!DOCTYPE r [{dtd}]>{body}")),
            Limit::ExpansionRatio,
        );
    }
}

#[test]
fn a_million_ordinary_entity_uses_pass() {
    let outcome = in_chunks(&builder(), &expansion(20, 1_000_000));
    let rdfpush::oxrdf::Term::Literal(literal) = &outcome.success().unwrap()[0].object else {
        panic!("no literal");
    };
    assert_eq!(literal.value().len(), 20_000_000);
}

#[test]
fn a_document_cut_anywhere_gives_an_error_after_a_prefix_of_its_triples() {
    let text = document(
        "<?xml version='1.0'?>\r\n<!DOCTYPE r [<!ENTITY e 'é'>]><!-- c --><rdf:RDF XMLNS>\
         <ex:A rdf:about='a' ex:p='&e;'><ex:p rdf:ID='i'>日本 &e;&#x41;<![CDATA[<]]></ex:p><?pi?>\
         <ex:p rdf:parseType='Collection'><ex:B/><ex:C/></ex:p><ex:p rdf:resource='o'></ex:p>\
         <ex:p rdf:parseType='Literal'><b>𝄞</b></ex:p><ex:p> </ex:p></ex:A></rdf:RDF >",
    );
    let utf16 = crate::generator::utf16(&format!("\u{FEFF}{text}"), false);
    for bytes in [text.as_bytes(), &utf16] {
        let whole = parse(&builder(), bytes);
        assert_eq!(whole.success().unwrap().len(), 17);
        for builder in [builder(), builder().lenient(true).skip_errors(true)] {
            for end in 0..bytes.len() {
                let cut = run(&builder, [&bytes[..end]]);
                let error = cut
                    .failure()
                    .unwrap_or_else(|why| panic!("at {end}: {why}"));
                // Half a character may be taken for a wrong encoding instead.
                if str::from_utf8(&bytes[..end]).is_ok() {
                    assert!(
                        matches!(error.code(), Code::Truncated | Code::EmptyInput),
                        "at {end}: {error}"
                    );
                }
                assert!(whole.quads.starts_with(&cut.quads), "at {end}");
            }
        }
    }
}
