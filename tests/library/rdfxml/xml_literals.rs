//! XML literals are in Exclusive XML Canonicalization 1.0, with comments.

use rdfpush::Code;

use crate::fixture::{properties, table};

const XML_LITERAL: &str = "^^rdf:XMLLiteral";

fn literal(content: &str) -> String {
    let context = "xmlns:a='urn:z' xmlns:b='urn:y' xml:lang='en' xml:base='b'";
    properties(&format!(
        "<ex:p rdf:parseType='Literal' {context}>{content}</ex:p>"
    ))
}

#[test]
fn text_and_markup() {
    table(literal).literals(
        XML_LITERAL,
        &[
            (" a\r\n<i/> <j ></j >\t", " a\n<i></i> <j></j>\t"),
            (
                "&lt;>&amp;&quot;&apos;&#13;&#10;&#9;&#xE9;",
                "&lt;&gt;&amp;\"'&#xD;\n\té",
            ),
            ("<![CDATA[<&>]]>", "&lt;&amp;&gt;"),
            (
                "<!-- <&>\r\n --><i><!----></i>",
                "<!-- <&>\n --><i><!----></i>",
            ),
            ("<?p?><?p  ?><?p \n <&>\r\nb ?>", "<?p?><?p?><?p <&>\nb ?>"),
            (
                "<i t = '&lt;>&amp;\"&apos;&#9;&#10;&#13;\t\r\n'/>",
                r#"<i t="&lt;>&amp;&quot;'&#x9;&#xA;&#xD;  "></i>"#,
            ),
        ],
    );
}

#[test]
fn namespaces_are_declared_where_they_are_first_used() {
    table(literal).literals(
        XML_LITERAL,
        &[
            ("<a:i><a:j/></a:i><a:k/>", r#"<a:i xmlns:a="urn:z"><a:j></a:j></a:i><a:k xmlns:a="urn:z"></a:k>"#),
            ("<i xmlns:c='urn:c' t='c:v'/>", r#"<i t="c:v"></i>"#),
            ("<i xmlns:c='urn:c'><c:j/><k c:t=''/></i>", r#"<i><c:j xmlns:c="urn:c"></c:j><k xmlns:c="urn:c" c:t=""></k></i>"#),
            ("<a:i><a:j xmlns:a='urn:z'/></a:i>", r#"<a:i xmlns:a="urn:z"><a:j></a:j></a:i>"#),
            (
                "<a:i><a:j xmlns:a='urn:c'><a:k xmlns:a='urn:z'/></a:j><a:l/></a:i>",
                r#"<a:i xmlns:a="urn:z"><a:j xmlns:a="urn:c"><a:k xmlns:a="urn:z"></a:k></a:j><a:l></a:l></a:i>"#,
            ),
            ("<a:i><j xmlns:a='urn:c'><a:k xmlns:a='urn:z'/></j></a:i>", r#"<a:i xmlns:a="urn:z"><j><a:k></a:k></j></a:i>"#),
            ("<i xmlns=''/>", "<i></i>"),
            ("<i xmlns='urn:d'><j xmlns=''><k/></j></i>", r#"<i xmlns="urn:d"><j xmlns=""><k></k></j></i>"#),
            ("<a:i xmlns='urn:d' t=''><j xmlns=''/><k/></a:i>", r#"<a:i xmlns:a="urn:z" t=""><j></j><k xmlns="urn:d"></k></a:i>"#),
            ("<c:i xmlns:c='urn:c?&amp;'/>", r#"<c:i xmlns:c="urn:c?&amp;"></c:i>"#),
        ],
    );
    table(|content| {
        properties(&format!(
            "<ex:p xmlns='urn:d' rdf:parseType='Literal'>{content}</ex:p>"
        ))
    })
    .literals(
        XML_LITERAL,
        &[(
            "<i><j/></i><k xmlns=''/>",
            r#"<i xmlns="urn:d"><j></j></i><k></k>"#,
        )],
    );
}

#[test]
fn declarations_sort_by_prefix_and_attributes_by_namespace() {
    table(literal).literals(
        XML_LITERAL,
        &[
            (
                "<i a:t='1' b:u='2' z='3' xml:lang='fr' b:t='4' Z='5' xmlns='urn:zz'/>",
                r#"<i xmlns="urn:zz" xmlns:a="urn:z" xmlns:b="urn:y" Z="5" z="3" xml:lang="fr" b:t="4" b:u="2" a:t="1"></i>"#,
            ),
            // By the namespace first, not by the two joined.
            ("<i xmlns:c='urn:ya' c:a='' b:z=''/>", r#"<i xmlns:b="urn:y" xmlns:c="urn:ya" b:z="" c:a=""></i>"#),
        ],
    );
}

#[test]
fn the_rules_of_rdf_do_not_apply_inside_but_those_of_xml_do() {
    let rdf = r#"xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#""#;
    table(literal).literals(
        XML_LITERAL,
        &[
            (
                "<rdf:RDF rdf:bagID='' rdf:ID='1' rdf:about='a b'>v</rdf:RDF>",
                &format!(r#"<rdf:RDF {rdf} rdf:ID="1" rdf:about="a b" rdf:bagID="">v</rdf:RDF>"#),
            ),
            (
                "<i xml:lang='en_GB' xml:base='a b' xmlx=''/>",
                r#"<i xmlx="" xml:base="a b" xml:lang="en_GB"></i>"#,
            ),
        ],
    );
    table(literal).faults(Code::XmlNamespace, &["<c:i/>"]);
    table(literal).faults(Code::XmlMismatchedTag, &["<i>"]);
    table(literal).faults(Code::XmlDuplicateAttribute, &["<i t='' t=''/>"]);
}

#[test]
fn the_dtd_is_applied() {
    let dtd = "<!DOCTYPE r [<!ENTITY e '<i>&#38;lt;</i><!--c-->'><!ATTLIST i t CDATA 'v'>]>";
    table(|content| dtd.to_owned() + &literal(content))
        .literals(XML_LITERAL, &[("a&e;b", r#"a<i t="v">&lt;</i><!--c-->b"#)]);
}
