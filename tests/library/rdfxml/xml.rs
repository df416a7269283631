//! XML 1.0 (fifth edition), XML 1.1 and Namespaces in XML, but for the DTD.

use rdfpush::Code;

use crate::fixture::{EX, RDF, builder, content, document, nodes, parse, properties, table};

fn attribute(value: &str) -> String {
    nodes(&format!("<rdf:Description rdf:about='s' ex:p='{value}'/>"))
}

fn prolog(prolog: &str) -> String {
    prolog.to_owned() + &content("v")
}

fn epilog(epilog: &str) -> String {
    content("v") + epilog
}

fn xml_1_1(wrap: fn(&str) -> String) -> impl Fn(&str) -> String {
    move |input| format!("<?xml version='1.1'?>{}", wrap(input))
}

#[test]
fn text_is_joined_and_line_ends_are_normalised() {
    table(content).strings(&[
        ("a<![CDATA[<b>&amp;]]>c<!-- d -->e<?f g?>h", "a<b>&amp;ceh"),
        (" <!-- c --> <![CDATA[ ]]>", "   "),
        ("&lt;&gt;&amp;&apos;&quot;&amp;lt;", "<>&'\"&lt;"),
        (
            "&#65;&#x41;&#x0000000041;&#x1f600;&#x10FFFF;",
            "AAA😀\u{10FFFF}",
        ),
        ("a\r\nb\rc\n\rd\r\r\ne\r", "a\nb\nc\n\nd\n\ne\n"),
        ("<![CDATA[a\r\nb\r]]>\n", "a\nb\n\n"),
        ("\r<!---->\n", "\n\n"),
        ("&#13;&#10;&#13;\n\r&#10;", "\r\n\r\n\n\n"),
        (
            "> ]> ]] > ]]&gt; ]]<!---->> ]&#93;>",
            "> ]> ]] > ]]> ]]> ]]>",
        ),
        ("<![CDATA[]]]]><![CDATA[>]]>]]", "]]>]]"),
        ("\u{FEFF}a<!---->\u{FEFF}", "\u{FEFF}a\u{FEFF}"),
        (
            "\u{7F}\u{85}\u{2028}\u{FFFD}\r\u{85}",
            "\u{7F}\u{85}\u{2028}\u{FFFD}\n\u{85}",
        ),
        ("<!-->--><!--->--><!-- - <a> & ' --><?p ? > ' ??>", ""),
    ]);
}

#[test]
fn attribute_values_are_normalised() {
    table(attribute).strings(&[
        (" a  b ", " a  b "),
        ("a\tb\nc\rd\r\ne", "a b c d e"),
        ("&#9;&#10;&#13;&#32;", "\t\n\r "),
        ("\"&apos;&lt;>/>]]>&amp;amp;", "\"'<>/>]]>&amp;"),
        ("\u{85}\u{2028}", "\u{85}\u{2028}"),
    ]);
}

#[test]
fn characters_and_references() {
    let forbidden = [
        "\0", "\u{1}", "\u{B}", "\u{C}", "\u{1F}", "\u{FFFE}", "\u{FFFF}",
    ];
    for place in [
        "_",
        "<![CDATA[_]]>",
        "<!--_-->",
        "<?p _?>",
        "<ex:T ex:p='_'/>",
    ] {
        table(|c| content(&place.replace('_', c))).faults(Code::XmlCharacter, &forbidden);
    }
    for wrap in [content, attribute] {
        table(wrap).faults(
            Code::XmlCharacter,
            &[
                "&#0;",
                "&#1;",
                "&#xD800;",
                "&#xFFFE;",
                "&#x110000;",
                "&#4294967361;",
            ],
        );
        table(wrap).faults(Code::XmlSyntax, &["a & b", "&", "&;", "&amp", "&amp ;"]);
        table(wrap).faults(Code::XmlEntity, &["&nbsp;", "&AMP;"]);
    }
}

#[test]
fn tags() {
    table(nodes).graphs(&[
        (
            "<ex:T\r\n\tex:p\n=\t\"'\"\rex:q = '\"' ></ex:T\n>",
            r#"[] a ex:T; ex:p "'"; ex:q '"'."#,
        ),
        (
            "<ex:_a-b.c·1 /><ex:名\u{301}/><ex:𐀀/>",
            "[] a <../ns#_a-b.c·1>. [] a ex:名\u{301}. [] a ex:𐀀.",
        ),
    ]);
    table(nodes).faults(
        Code::XmlSyntax,
        &[
            "<ex:T ex:p/>",
            "<ex:T ex:p=/>",
            "<ex:T ex:p=v/>",
            "<ex:T ex:p 'v'/>",
            "<ex:T ex:p='1'ex:q='2'/>",
            "<ex:T ex:p='<'/>",
            "<ex:T / >",
        ],
    );
    table(nodes).faults(
        Code::XmlName,
        &[
            "<1/>",
            "<ex:1/>",
            "<ex:-a/>",
            "<ex:a×/>",
            "<ex:/>",
            "<:T/>",
            "<ex:a:b/>",
            "<ex:T ex:1=''/>",
        ],
    );
    table(nodes).faults(
        Code::XmlMismatchedTag,
        &[
            "<ex:T></ex:t>",
            "<ex:T></ex:TT>",
            "<ex:TT></ex:T>",
            "<ex:T><ex:p></ex:T></ex:p>",
            "<ex:T xmlns:a='http://example.org/ns#'></a:T>",
        ],
    );
    let many: String = (0..100).map(|i| format!(" ex:p{i}=''")).collect();
    table(|attributes| nodes(&format!("<ex:T {attributes}/>"))).faults(
        Code::XmlDuplicateAttribute,
        &[
            "ex:p='1' ex:p='1'",
            "rdf:about='a' rdf:about='a'",
            "xml:lang='en' xml:lang='en'",
            "xmlns:a='urn:a' xmlns:a='urn:a'",
            "xmlns='urn:a' xmlns='urn:a'",
            "ex:p='1' a:p='2' xmlns:a='http://example.org/ns#'",
            &format!("{many} ex:p50=''"),
        ],
    );
}

#[test]
fn other_markup() {
    table(content).faults(
        Code::XmlSyntax,
        &[
            "]]>",
            "a]]]>",
            "<!-- a -- b -->",
            "<!-- a --->",
            "<!- a -->",
            "<![cdata[a]]>",
            "<!a>",
        ],
    );
    // Several codes fit these.
    let malformed = [
        "a < b",
        "<>",
        "</>",
        "<??>",
        "<? a?>",
        "<?1?>",
        "<?a:b?>",
        "<?XmL?>",
        "<ex:T></ex:T a>",
        "<ex:T></ ex:T>",
    ];
    table(content).check(&malformed.map(|input| (input, ())), |outcome, ()| {
        outcome.failure().map(drop)
    });
}

#[test]
fn namespaces() {
    table(|text| nodes(&text.replace("RDF", RDF).replace("EX", EX))).graphs(&[
        ("<T xmlns='EX'><p>v</p></T>", "[] a ex:T; ex:p 'v'."),
        (
            "<ex:T ex:p='v' xmlns:ex='urn:a:'/><ex:T/>",
            "[] a <urn:a:T>; <urn:a:p> 'v'. [] a ex:T.",
        ),
        (
            "<ex:T><ex:p/><ex:p xmlns:ex='urn:a:'/><ex:p>v</ex:p></ex:T>",
            "[] a ex:T; ex:p '', 'v'; <urn:a:p> ''.",
        ),
        (
            "<ex:Description xmlns:ex='RDF' xmlns:rdf='EX' ex:about='s' rdf:about='v'/>",
            "<s> ex:about 'v'.",
        ),
        ("<a:T xmlns:a='urn:a?b&amp;&#99;'/>", "[] a <urn:a?b&cT>."),
        (
            "<ex:T xmlns:xml='http://www.w3.org/XML/1998/namespace' xmlns=''/>",
            "[] a ex:T.",
        ),
    ]);
    table(nodes).faults(
        Code::XmlNamespace,
        &[
            "<a:T/>",
            "<ex:T a:p='v'/>",
            "<ex:T xmlns:a='urn:a:'/><a:T/>",
            "<a:T xmlns:a='urn:a:'></a:T><a:T/>",
            "<xmlns:T/>",
            "<ex:T xmlns:a=''/>",
            "<ex:T xmlns:xml='urn:a'/>",
            "<ex:T xmlns:xmlns='urn:a'/>",
            "<ex:T xmlns:a='http://www.w3.org/XML/1998/namespace'/>",
            "<ex:T xmlns='http://www.w3.org/XML/1998/namespace'/>",
            "<ex:T xmlns:a='http://www.w3.org/2000/xmlns/'/>",
            "<ex:T xmlns='http://www.w3.org/2000/xmlns/'/>",
        ],
    );
    table(nodes).faults(
        Code::UnqualifiedName,
        &["<T xmlns='urn:a:'><p xmlns=''/></T>"],
    );
}

#[test]
fn prolog_and_epilog() {
    let misc = "\n<!-- c --> <?xml-stylesheet href='a'?>\r\n";
    table(prolog).strings(&[
        (misc, "v"),
        ("<?xml version=\"1.0\"?>", "v"),
        (
            "<?xml\nversion = '1.0'\tencoding = 'utf-8' standalone='yes' ?>",
            "v",
        ),
        ("<?xml version='1.0' standalone='no'?>", "v"),
        // 2.8: any other 1.x is read as 1.0.
        ("<?xml version='1.23'?>", "v"),
    ]);
    table(epilog).strings(&[(misc, "v")]);
    table(prolog).faults(
        Code::XmlDeclaration,
        &[
            "<?xml version='1.0'?><?xml version='1.0'?>",
            "<?xml?>",
            "<?xml encoding='utf-8'?>",
            "<?xml version='2.0'?>",
            "<?xml version='1.'?>",
            "<?xml version='1.0\"?>",
            "<?xml version='1.0'encoding='utf-8'?>",
            "<?xml version='1.0' standalone='maybe'?>",
            "<?xml version='1.0' standalone='no' encoding='utf-8'?>",
            "<?xml version='1.0' colour='blue'?>",
        ],
    );
    let outside = ["<!---->v", "<!---->&#32;", "<![CDATA[ ]]>"];
    table(prolog).faults(Code::XmlSyntax, &["<!---->\u{FEFF}"]);
    table(prolog).faults(Code::XmlSyntax, &outside);
    table(epilog).faults(Code::XmlSyntax, &outside);
    table(epilog).faults(
        Code::MultipleDocuments,
        &[&content("v"), "<?xml version='1.0'?>"],
    );
    table(epilog).faults(Code::Truncated, &["<", "<!-- c", "<?p"]);
    table(document).faults(Code::EmptyInput, &["", " \n", "\u{FEFF}"]);
}

#[test]
fn every_truncation_is_an_error_and_invents_nothing() {
    let text = "<?xml version='1.0'?><!DOCTYPE r [<!ENTITY e 'é'>]><!-- c -->".to_owned()
        + &properties(
            "<ex:p>é&e;&#65;<![CDATA[c]]><?p?></ex:p><ex:q rdf:resource='o'/><ex:r>v</ex:r>",
        );
    let complete = parse(&builder(), &text);
    assert_eq!(complete.success().unwrap().len(), 3);
    for length in 0..text.len() {
        let cut = parse(&builder(), &text.as_bytes()[..length]);
        let code = cut.failure().unwrap().code();
        let expected = [Code::Truncated, Code::EmptyInput, Code::MalformedBytes];
        assert!(expected.contains(&code), "{code} after {length} bytes");
        assert!(
            complete.quads.starts_with(&cut.quads),
            "after {length} bytes"
        );
    }
}

#[test]
fn version_1_1() {
    table(xml_1_1(content)).strings(&[
        ("a\u{85}b\u{2028}c\r\u{85}d\r\u{2028}e", "a\nb\nc\nd\n\ne"),
        ("<![CDATA[\u{85}]]>", "\n"),
        (
            "&#1;&#x1F;&#x7F;&#x85;&#x2028;",
            "\u{1}\u{1F}\u{7F}\u{85}\u{2028}",
        ),
    ]);
    table(xml_1_1(attribute))
        .strings(&[("a\u{85}b\r\u{85}c\u{2028}&#x85;&#1;", "a b c \u{85}\u{1}")]);
    table(xml_1_1(content)).faults(
        Code::XmlCharacter,
        &["&#0;", "\u{1}", "\u{7F}", "\u{84}", "\u{86}", "\u{9F}"],
    );
    table(xml_1_1(nodes)).graphs(&[
        (
            "\u{85}<ex:T\u{2028}ex:p='v'\u{85}/>",
            "[] a ex:T; ex:p 'v'.",
        ),
        ("<rdf:Bag xmlns:ex=''/><ex:T/>", "[] a rdf:Bag. [] a ex:T."),
    ]);
    table(xml_1_1(nodes)).faults(Code::XmlNamespace, &["<ex:T xmlns:ex=''/>"]);
}

#[test]
fn a_malformed_character_reference_is_a_syntax_error() {
    for wrap in [content, attribute] {
        table(wrap).faults(
            Code::XmlSyntax,
            &["&#;", "&#x;", "&#X41;", "&#+65;", "&#6a;"],
        );
    }
}

/// The start of a tag is recognised if one like it came before, and is then read in another way.
#[test]
fn a_tag_is_read_alike_whether_or_not_one_like_it_came_before() {
    let endings = [
        r#" rdf:resource="b"/>"#,
        r#" rdf:resource="b" />"#,
        r#" rdf:resource="a>b"/>"#,
        r#" rdf:resource="a&amp;b"/>"#,
        r#" rdf:resource="a<b"/>"#,
        r#" rdf:resource="b"ex:q="c"/>"#,
        r#" rdf:resource="b" ex:q='c">'/>"#,
        r#" rdf:resource="b" rdf:resource="c"/>"#,
        r#" rdf:resource="b" xmlns:ex="http://example.org/other#"/>"#,
        r#" rdf:resource="b" xmlns:rdf="http://example.org/other#"/>"#,
        r#" rdf:resource="b"/ >"#,
        r#" rdf:resource="b"">"#,
        r#" rdf:resources="b"/>"#,
        r#" rdf:resource/>"#,
        "/>",
        "/x>",
        ">text</ex:p >",
    ];
    for ending in endings {
        let [first, later] = ["ex:o", "ex:p"].map(|earlier| {
            let earlier = format!(r#"<{earlier} rdf:resource="a"/>"#).repeat(2);
            let text = properties(&format!("{earlier}<ex:p{ending}<ex:p rdf:resource=\"z\"/>"));
            let mut outcome = parse(&builder(), text);
            outcome.quads.drain(..2);
            outcome
        });
        assert_eq!(later.same_as(&first), Ok(()), "{ending}");
    }
}
