//! The internal DTD subset, as a non-validating processor must read it (XML 1.0, 4 and 5.1).

use rdfpush::Code;

use crate::fixture::{builder, content, document, nodes, parse, table};

/// Puts a row's input in the internal subset of `body`.
fn subset(body: String) -> impl Fn(&str) -> String {
    move |subset| format!("<!DOCTYPE rdf:RDF [{subset}]>{body}")
}

fn in_content() -> impl Fn(&str) -> String {
    subset(content("&e;"))
}

fn in_attribute() -> impl Fn(&str) -> String {
    subset(nodes("<rdf:Description rdf:about='s' ex:p='&e;'/>"))
}

#[test]
fn entities_give_the_same_text_in_content_and_attributes() {
    let rows = [
        ("<!ENTITY e 'a\"b'>", "a\"b"),
        ("<!ENTITY\ne\t\"a'b\" >", "a'b"),
        ("<!ENTITY e ''>", ""),
        ("<!ENTITY e ']> -->'>", "]> -->"),
        ("<!ENTITY f 'b'><!ENTITY e 'a&f;&f;'>", "abb"),
        ("<!ENTITY e 'a&f;'><!ENTITY f '&g;'><!ENTITY g 'c'>", "ac"),
        ("<!ENTITY e 'first'><!ENTITY e 'second'>", "first"),
        (
            "<!ENTITY e '&lt;&amp;amp;&#38;#60;&#38;amp;&#37;'>",
            "<&amp;<&%",
        ),
        (
            "<!ENTITY lt '&#38;#60;'><!ENTITY amp '&#38;#38;'><!ENTITY e '&lt;&amp;'>",
            "<&",
        ),
        (
            "<!ENTITY e 'v'><!ENTITY unused '&undeclared;<a>'><!ENTITY loop '&loop;'>",
            "v",
        ),
        (
            "<!-- ' ]> <!ENTITY e 'no'> --><?p \" ]> ?><!ENTITY e 'v'>",
            "v",
        ),
        ("<!ENTITY % e 'no'><!ENTITY e 'v'>", "v"),
        ("<!ENTITY % d '<!ENTITY e \"v\">'> %d; ", "v"),
        (
            "<!ENTITY % a '&#37;b;'><!ENTITY % b '&#60;!ENTITY e \"v\">'>%a;",
            "v",
        ),
        (
            "<!ENTITY x SYSTEM 'a>b'><!ENTITY y PUBLIC 'p' 'y' NDATA n><!ENTITY e 'v'>",
            "v",
        ),
        (
            "<!ELEMENT a (b, (c | d)*, e?)+><!ELEMENT b (#PCDATA | c)*><!ELEMENT c EMPTY>\
             <!NOTATION n PUBLIC 'p'><!ATTLIST a b (c | d) #IMPLIED n NOTATION (n) #REQUIRED>\
             <!ENTITY e 'v'>",
            "v",
        ),
    ];
    table(in_content()).strings(&rows);
    table(in_attribute()).strings(&rows);
}

#[test]
fn white_space_in_entities() {
    // 3.3.3 has this example: references in the declaration become white space in an attribute.
    let (referred, escaped) = (
        "<!ENTITY e '&#13;&#10;&#9;'>",
        "<!ENTITY e '&#38;#13;&#38;#10;'>",
    );
    let typed = "<!ENTITY e 'a\r\nb\r'>";
    table(in_content()).strings(&[(referred, "\r\n\t"), (escaped, "\r\n"), (typed, "a\nb\n")]);
    table(in_attribute()).strings(&[(referred, "   "), (escaped, "\r\n"), (typed, "a b ")]);
}

#[test]
fn entities_hold_markup_namespaces_and_bases() {
    table(in_content()).graphs(&[
        (
            "<!ENTITY e '<ex:T ex:q=\"&f;\"/>'><!ENTITY f 'v'>",
            "<s> ex:p [a ex:T; ex:q 'v'].",
        ),
        (
            "<!ENTITY e '&#60;ex:T>&f;&f;</ex:T>'><!ENTITY f '<rdf:li/>'>",
            "<s> ex:p [a ex:T; rdf:_1 ''; rdf:_2 ''].",
        ),
        (
            "<!ENTITY e 'a<![CDATA[&f;]]><!-- c -->b'>",
            "<s> ex:p 'a&f;b'.",
        ),
    ]);
    table(subset(nodes(
        "<a:T xmlns:a='&e;ns#' xml:base='&e;b/' rdf:about='s'/>",
    )))
    .graphs(&[("<!ENTITY e 'http://example.org/'>", "</b/s> a ex:T.")]);
}

#[test]
fn faulty_entities() {
    let rows = [
        "",
        "<!ENTITY e '&f;'>",
        "<!ENTITY e '&e;'>",
        "<!ENTITY e 'a&f;'><!ENTITY f '&e;'>",
        "<!ENTITY % e 'v'>",
    ];
    table(in_content()).faults(Code::XmlEntity, &rows);
    table(in_attribute()).faults(Code::XmlEntity, &rows);
    // 4.3.2: whatever starts in an entity ends in it. Several codes fit these.
    let refused = |wrap: &dyn Fn(&str) -> String, value: &str| {
        let outcome = parse(&builder(), wrap(&format!("<!ENTITY e '{value}'>")));
        assert!(outcome.error.is_some(), "{value} was accepted");
    };
    refused(&subset(content("&e;</ex:T>")), "<ex:T>");
    refused(&subset(content("<ex:T>&e;")), "</ex:T>");
    refused(&subset(content("&e;")), "</ex:p><ex:p>");
    refused(&subset(content("&e;/>")), "<ex:T");
    refused(&subset(content("&e;amp;")), "&#38;");
    refused(&subset(content("&e;-->")), "<!--");
    refused(&in_content(), "]]>");
    refused(&in_attribute(), "&#60;");
    refused(&subset(content("v") + "&e;"), "");
}

#[test]
fn nothing_external_is_loaded() {
    table(|id| format!("<!DOCTYPE rdf:RDF {id}>{}", content("v"))).strings(&[
        ("", "v"),
        ("SYSTEM 'absent[1]>.dtd'", "v"),
        ("PUBLIC '-//Example//DTD' \"absent.dtd\" [ ] ", "v"),
    ]);
    for wrap in [&in_content() as &dyn Fn(&str) -> String, &in_attribute()] {
        for id in ["SYSTEM 'absent.xml'", "PUBLIC 'p' 'absent.xml'"] {
            let outcome = parse(
                &builder(),
                wrap(&format!("<!ENTITY e '&chapter;'><!ENTITY chapter {id}>")),
            );
            let error = outcome.failure().unwrap();
            assert_eq!(error.code(), Code::XmlExternalEntity);
            assert!(error.message().contains("chapter"), "{error}");
        }
    }
    // 5.1: what was not read may have declared `e` otherwise.
    let unread = in_content()("<!ENTITY % x SYSTEM 'absent.ent'>%x;<!ENTITY e 'v'>");
    assert!(parse(&builder(), unread).error.is_some());
}

#[test]
fn attribute_defaults() {
    table(subset(nodes("<ex:T ex:p=' a  b '/>"))).graphs(&[
        (
            "<!ATTLIST ex:T ex:q CDATA 'v' ex:r CDATA #FIXED \"w\">",
            "[] a ex:T; ex:p ' a  b '; ex:q 'v'; ex:r 'w'.",
        ),
        (
            "<!ATTLIST ex:T ex:p CDATA 'no' ex:q CDATA #IMPLIED>",
            "[] a ex:T; ex:p ' a  b '.",
        ),
        (
            "<!ATTLIST ex:U ex:q CDATA 'no'><!ATTLIST T ex:q CDATA 'no'>",
            "[] a ex:T; ex:p ' a  b '.",
        ),
        (
            "<!ATTLIST ex:T ex:q CDATA '1'><!ATTLIST ex:T ex:q CDATA '2' ex:r CDATA '3'>",
            "[] a ex:T; ex:p ' a  b '; ex:q '1'; ex:r '3'.",
        ),
        (
            "<!ATTLIST ex:T ex:p NMTOKENS #IMPLIED ex:q (x | y) ' x '>",
            "[] a ex:T; ex:p 'a b'; ex:q 'x'.",
        ),
        (
            "<!ENTITY e 'v'><!ATTLIST ex:T ex:q CDATA '&e;\n&#10;>'>",
            r"[] a ex:T; ex:p ' a  b '; ex:q 'v \n>'.",
        ),
        (
            "<!ATTLIST ex:T xml:lang CDATA 'en' rdf:about CDATA 's'>",
            "<s> a ex:T; ex:p ' a  b '@en.",
        ),
        (
            "<!ATTLIST ex:T xmlns:ex CDATA 'urn:a:'>",
            "[] a <urn:a:T>; <urn:a:p> ' a  b '.",
        ),
    ]);
    table(document).graphs(&[(
        "<!DOCTYPE T [<!ATTLIST T xmlns CDATA #FIXED 'urn:a:'>]><T/>",
        "[] a <urn:a:T>.",
    )]);
}

#[test]
fn malformed_declarations() {
    table(subset(content("v"))).faults(
        Code::XmlDtd,
        &[
            "text",
            "<!ENTITY e>",
            "<!ENTITY e v>",
            "<!ENTITY e'v'>",
            "<!ENTITY e 'v' 'w'>",
            "<!entity e 'v'>",
            "<!ENTITY %e 'v'>",
            "<!ENTITY e '100%'>",
            "<!ENTITY % p 'v'><!ENTITY e '%p;'>",
            "<!ENTITY e PUBLIC 'p'>",
            "<!ENTITY e PUBLIC '{' 's'>",
            "<!ATTLIST a b CDATA>",
            "<!ATTLIST a b TEXT 'v'>",
            "<!ELEMENT a>",
            "<!ELEMENT a (b, c | d)>",
            "<!ELEMENT a (#PCDATA | b)>",
            "<!NOTATION n>",
            "<![INCLUDE[]]>",
        ],
    );
    table(document).faults(
        Code::XmlDtd,
        &[
            "<!DOCTYPE><ex:T XMLNS/>",
            "<!DOCTYPE a SYSTEM><ex:T XMLNS/>",
            "<!DOCTYPE a><!DOCTYPE a><ex:T XMLNS/>",
            "<ex:T XMLNS><!DOCTYPE a></ex:T>",
        ],
    );
}

#[test]
fn runaway_expansion_is_stopped() {
    let levels: String = (0..12)
        .map(|i| format!("<!ENTITY e{i} '{}'>", format!("&e{};", i + 1).repeat(10)))
        .collect();
    let tower = |leaf: &str| format!("<!ENTITY e '&e0;'>{levels}<!ENTITY e12 '{leaf}'>");
    let bounded = || builder().limit(rdfpush::Limit::ExpansionAllowance, 1000);
    table(in_content())
        .with(bounded())
        .faults(Code::LimitExceeded, &[&tower("v"), &tower("")]);
    table(in_attribute())
        .with(bounded())
        .faults(Code::LimitExceeded, &[&tower("v"), &tower("")]);
}
