//! IRIs and language tags: their scopes, their resolution and their checks.

use rdfpush::{Code, Format, Parser};

use crate::fixture::{builder, document, nodes, properties, table, turtle};

#[test]
fn references_resolve_by_rfc_3986() {
    let rows = [
        ("", "http://example.org/a/b/c?q"),
        ("#f", "http://example.org/a/b/c?q#f"),
        ("#", "http://example.org/a/b/c?q#"),
        ("?r", "http://example.org/a/b/c?r"),
        ("d", "http://example.org/a/b/d"),
        (".", "http://example.org/a/b/"),
        ("..", "http://example.org/a/"),
        ("./d:e", "http://example.org/a/b/d:e"),
        ("d/../e/./f", "http://example.org/a/b/e/f"),
        ("../../../d", "http://example.org/d"),
        ("..d/.e", "http://example.org/a/b/..d/.e"),
        ("/./d", "http://example.org/d"),
        ("d?x/../y#z/../w", "http://example.org/a/b/d?x/../y#z/../w"),
        ("//www.example.org", "http://www.example.org"),
        ("//h/a/../c?x/../y", "http://h/c?x/../y"),
        ("//h//a/.", "http://h//a/"),
        ("//h?a/../c", "http://h?a/../c"),
        ("urn:x:y", "urn:x:y"),
        ("é%c3%A9", "http://example.org/a/b/é%c3%A9"),
        ("HTTP://EXAMPLE.org:80/%7e", "HTTP://EXAMPLE.org:80/%7e"),
        (
            "http://u:p@[2001:db8::1]:8/?\u{E000}",
            "http://u:p@[2001:db8::1]:8/?\u{E000}",
        ),
    ];
    let wrap = |iri: &str| {
        properties(&format!(
            "<ex:p xml:base='/a/b/c?q#g' rdf:resource='{iri}'/>"
        ))
    };
    for check in [true, false] {
        table(wrap)
            .with(builder().check_iris(check))
            .check(&rows, |outcome, iri| {
                outcome.gives(&turtle(&format!("<s> ex:p <{iri}>.")))
            });
    }
}

#[test]
fn a_base_needs_no_authority() {
    let wrap = |row: &str| {
        let (base, reference) = row.split_once(' ').unwrap();
        properties(&format!(
            "<ex:p xml:base='{base}' rdf:resource='{reference}'/>"
        ))
    };
    let rows = [
        ("file:/a/b ../c", "file:/c"),
        ("file:/a/b ../../c", "file:/c"),
        ("file:/a /..", "file:/"),
        ("file:/a/../b/c d", "file:/b/d"),
        ("file:/a //h/./b", "file://h/b"),
        ("urn:a ../b", "urn:b"),
        ("urn:./a/b c", "urn:a/c"),
        ("urn:a/b/c ../d", "urn:a/d"),
    ];
    table(wrap).check(&rows, |outcome, iri| {
        outcome.gives(&turtle(&format!("<s> ex:p <{iri}>.")))
    });
    table(wrap).faults(Code::InvalidIri, &["file:/a .//b", "file:/a/b ..//c"]);
}

#[test]
fn base_is_scoped() {
    table(nodes).graphs(&[
        (
            "<ex:T rdf:about='s' xml:base='/a/'/><ex:T rdf:about='s'/>",
            "</a/s> a ex:T. <s> a ex:T.",
        ),
        (
            "<ex:T xml:base='/a/' rdf:about=''><ex:p xml:base='b/'><ex:U xml:base='c/' \
             rdf:about='o'/></ex:p><ex:q rdf:datatype='d'>v</ex:q></ex:T>",
            "</a/> a ex:T; ex:p </a/b/c/o>; ex:q 'v'^^</a/d>. </a/b/c/o> a ex:U.",
        ),
        ("<ex:T xml:base='' rdf:about=''/>", "<> a ex:T."),
        (
            "<ex:T xml:base='/a'><ex:p xml:base='' rdf:resource='#o'/></ex:T>",
            "[] a ex:T; ex:p </a#o>.",
        ),
        (
            "<ex:T xml:base='/a#f' rdf:ID='i' rdf:type=''/>",
            "</a#i> a ex:T, </a>.",
        ),
        (
            "<ex:T xml:base='http://example.org' rdf:about='s'/>",
            "</s> a ex:T.",
        ),
        (
            "<ex:T xml:base='urn:x:y' rdf:ID='i'/>",
            "<urn:x:y#i> a ex:T.",
        ),
    ]);
}

#[test]
fn relative_iris_need_a_base() {
    let table = table(nodes).with(Parser::builder(Format::RdfXml));
    table.faults(
        Code::RelativeIri,
        &[
            "<ex:T rdf:about=''/>",
            "<ex:T rdf:ID='i'/>",
            "<ex:T><ex:p rdf:resource='o'/></ex:T>",
        ],
    );
    table.graphs(&[(
        "<ex:T xml:base='http://example.org/' rdf:about='s'/>",
        "</s> a ex:T.",
    )]);
}

#[test]
fn iris_are_checked_everywhere() {
    let faulty = [
        "a b", "a&#10;", "a&lt;", "{a}", "a|b", "a\\b", "%", "%zz", "a#b#c", "[a]", "\u{E000}",
    ];
    for tag in [
        "<ex:T rdf:about='?'/>",
        "<ex:T rdf:about='http://example.org/?'/>",
        "<ex:T rdf:type='?'/>",
        "<ex:T xml:base='?' rdf:about=''/>",
        "<ex:T><ex:p rdf:resource='?'/></ex:T>",
        "<ex:T><ex:p rdf:datatype='?'>v</ex:p></ex:T>",
        "<a:T xmlns:a='http://example.org/?/'/>",
        "<ex:T xmlns:a='http://example.org/?/' a:p='v'/>",
    ] {
        table(|iri| nodes(&tag.replace('?', iri))).faults(Code::InvalidIri, &faulty);
    }
    table(nodes).faults(
        Code::InvalidIri,
        &[
            "<ex:T rdf:about='http://example.org:port/'/>",
            "<ex:T rdf:about='http://a@b@example.org/'/>",
            "<ex:T rdf:about='1a:b'/>",
            // Each part is sound, but not the two together.
            "<a:T xmlns:a='http://example.org:80'/>",
            "<ex:T\u{FFFD}/>",
        ],
    );
    table(nodes).graphs(&[("<ex:T xmlns:unused='not an IRI'/>", "[] a ex:T.")]);
    table(nodes).with(builder().check_iris(false)).graphs(&[(
        "<ex:T rdf:about='a#b#c'/>",
        "<http://example.org/dir/a#b#c> a ex:T.",
    )]);
}

#[test]
fn language_is_scoped() {
    table(document).graphs(&[(
        "<rdf:RDF XMLNS xml:lang='en'><ex:T rdf:about='s' ex:a='1'><ex:b xml:lang='fr'>2</ex:b>\
         <ex:c>3</ex:c><ex:d xml:lang=''>4</ex:d><ex:e xml:lang='de'><ex:T ex:f='5'/></ex:e>\
         <ex:g xml:lang='' rdf:parseType='Resource'><ex:h>6</ex:h></ex:g><ex:i/></ex:T></rdf:RDF>",
        "<s> a ex:T; ex:a '1'@en; ex:b '2'@fr; ex:c '3'@en; ex:d '4'; \
         ex:e [a ex:T; ex:f '5'@de]; ex:g [ex:h '6']; ex:i ''@en.",
    )]);
}

#[test]
fn language_tags_are_checked_and_lower_cased() {
    let tagged = |tag: &str| properties(&format!("<ex:p xml:lang='{tag}'>v</ex:p>"));
    table(tagged).graphs(&[
        ("EN-gb", "<s> ex:p 'v'@en-gb."),
        (
            "zh-Hant-TW-u-co-pinyin",
            "<s> ex:p 'v'@zh-hant-tw-u-co-pinyin.",
        ),
        ("x-default", "<s> ex:p 'v'@x-default."),
        ("i-klingon", "<s> ex:p 'v'@i-klingon."),
    ]);
    table(tagged).faults(
        Code::InvalidLanguage,
        &[
            "en_GB",
            "e",
            "en-",
            "-en",
            "en--ltr",
            " en",
            "en-abcdefghi",
            "12",
            "é",
        ],
    );
    table(tagged)
        .with(builder().check_language_tags(false))
        .graphs(&[("en-ABCDEFGHI", "<s> ex:p 'v'@en-abcdefghi.")]);
}

#[test]
fn dot_segments_leave_the_base_when_a_path_is_merged_with_it() {
    table(|attributes| properties(&format!("<ex:p {attributes}/>"))).graphs(&[
        (
            "xml:base='http://h/a/./b/c' rdf:resource='../../d'",
            "<s> ex:p <http://h/d>.",
        ),
        (
            "xml:base='http://h/a/../b/c' rdf:resource='d'",
            "<s> ex:p <http://h/b/d>.",
        ),
        (
            "xml:base='http://h/a/.b/..' rdf:resource='d'",
            "<s> ex:p <http://h/a/.b/d>.",
        ),
        (
            "xml:base='http://h/a/../b' rdf:resource='#f'",
            "<s> ex:p <http://h/a/../b#f>.",
        ),
    ]);
}

#[test]
fn one_attribute_in_both_spellings_is_refused() {
    table(properties).faults(
        Code::UnexpectedAttribute,
        &[
            "<ex:p rdf:resource='a' resource='b'/>",
            "<ex:p rdf:ID='a' ID='b'/>",
        ],
    );
}
