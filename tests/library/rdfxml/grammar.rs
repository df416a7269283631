//! The productions of RDF 1.1 XML Syntax, section 7.

use rdfpush::Code;

use crate::fixture::{RDF, builder, document, nodes, properties, table, turtle};

#[test]
fn doc() {
    table(document).graphs(&[
        ("<rdf:RDF XMLNS/>", ""),
        (
            "<rdf:RDF XMLNS> \t\r\n<!-- c --><?pi?><![CDATA[ ]]>&#32;</rdf:RDF>",
            "",
        ),
        (
            "<ex:T XMLNS rdf:about='s'><ex:p>v</ex:p></ex:T>",
            "<s> a ex:T; ex:p 'v'.",
        ),
        ("<rdf:Description XMLNS ex:p='v'/>", "[] ex:p 'v'."),
        (
            "<rdf:RDF XMLNS xml:space='preserve' xmlfoo='x'><ex:T/></rdf:RDF>",
            "[] a ex:T.",
        ),
    ]);
    table(document).faults(
        Code::UnexpectedAttribute,
        &[
            "<rdf:RDF XMLNS rdf:about='s'/>",
            "<rdf:RDF XMLNS ex:p='v'/>",
        ],
    );
}

#[test]
fn node_element() {
    table(nodes).graphs(&[
        ("<rdf:Description rdf:about='s'/>", ""),
        ("<ex:T/><ex:T></ex:T>", "[] a ex:T. [] a ex:T."),
        ("<ex:T rdf:ID='é.1'/>", "<#é.1> a ex:T."),
        (
            "<ex:T rdf:nodeID='n'/><ex:U rdf:nodeID='n'/>",
            "[] a ex:T, ex:U.",
        ),
        (
            "<ex:T ex:p='v' ex:q='' rdf:about='s'/>",
            "<s> a ex:T; ex:p 'v'; ex:q ''.",
        ),
        ("<ex:T rdf:type='U' xml:lang='en'/>", "[] a ex:T, <U>."),
        (
            "<rdf:Seq rdf:_2='b' rdf:value='v'/>",
            "[] a rdf:Seq; rdf:_2 'b'; rdf:value 'v'.",
        ),
        (
            "<rdf:nil rdf:about='s'/><rdf:_1 rdf:about='s'/>",
            "<s> a rdf:nil, rdf:_1.",
        ),
        (
            "<ex:Description ex:about='v' ex:ID='1'/>",
            "[] a ex:Description; ex:about 'v'; ex:ID '1'.",
        ),
        // 6.1.2: names that begin with "xml", in any case, are dropped.
        (
            "<ex:T xml:id='i' XMLx='1' xmlns:XmLa='urn:a:' XmLa:b='2'/>",
            "[] a ex:T.",
        ),
        ("<ex:T ex:xmlish='v'/>", "[] a ex:T; ex:xmlish 'v'."),
    ]);
    table(nodes).faults(
        Code::UnexpectedAttribute,
        &[
            "<ex:T rdf:about='s' rdf:ID='i'/>",
            "<ex:T rdf:about='s' rdf:nodeID='n'/>",
            "<ex:T rdf:ID='i' rdf:nodeID='n'/>",
            "<ex:T rdf:resource='o'/>",
            "<ex:T rdf:datatype='d'/>",
            "<ex:T rdf:parseType='Resource'/>",
            "<ex:T rdf:li='v'/>",
            "<ex:T rdf:Description='v'/>",
            "<ex:T rdf:RDF='v'/>",
        ],
    );
    table(nodes).faults(
        Code::UnexpectedText,
        &[
            "v",
            "<ex:T>v</ex:T>",
            "<ex:T/>v",
            "<ex:T><ex:p/>v</ex:T>",
            "<ex:T>\u{A0}</ex:T>",
        ],
    );
}

#[test]
fn reserved_names() {
    let core = [
        "RDF",
        "ID",
        "about",
        "parseType",
        "resource",
        "nodeID",
        "datatype",
    ];
    let node = table(|name| nodes(&format!("<rdf:{name}/>")));
    let property = table(|name| properties(&format!("<rdf:{name}/>")));
    node.faults(Code::UnexpectedElement, &[&core[..], &["li"]].concat());
    property.faults(
        Code::UnexpectedElement,
        &[&core[..], &["Description"]].concat(),
    );

    let old = ["aboutEach", "aboutEachPrefix", "bagID"];
    node.faults(Code::WithdrawnTerm, &old);
    property.faults(Code::WithdrawnTerm, &old);
    table(|name| nodes(&format!("<ex:T rdf:{name}='x'/>"))).faults(Code::WithdrawnTerm, &old);
    table(|name| properties(&format!("<ex:p rdf:{name}='x'/>"))).faults(Code::WithdrawnTerm, &old);

    // 5.1: any other name in the namespace is allowed, and worth a warning.
    table(nodes).check(
        &[("<rdf:Kettle/>", ()), ("<ex:T rdf:colour='v'/>", ())],
        |outcome, ()| {
            outcome.success()?;
            match &outcome.diagnostics[..] {
                [warning] if warning.code() == Code::UnknownRdfName => Ok(()),
                other => Err(format!("expected one warning, got {other:?}")),
            }
        },
    );
}

#[test]
fn resource_property_elt() {
    table(properties).graphs(&[
        (
            "<ex:p> <ex:T rdf:about='o'/>\n</ex:p>",
            "<s> ex:p <o>. <o> a ex:T.",
        ),
        ("<ex:p><rdf:Description/></ex:p>", "<s> ex:p []."),
        (
            "<ex:p><ex:T><ex:q><ex:U/></ex:q><ex:r>1</ex:r></ex:T></ex:p><ex:r>2</ex:r>",
            "<s> ex:p [a ex:T; ex:q [a ex:U]; ex:r '1']; ex:r '2'.",
        ),
    ]);
    table(properties).faults(Code::MultipleNodes, &["<ex:p><ex:T/> <ex:T/></ex:p>"]);
    table(properties).faults(Code::UnexpectedText, &["<ex:p><ex:T/>v</ex:p>"]);
    table(properties).faults(
        Code::UnexpectedElement,
        &[
            "<ex:p rdf:resource='o'><ex:T/></ex:p>",
            "<ex:p rdf:nodeID='n'><ex:T/></ex:p>",
            "<ex:p rdf:datatype='d'><ex:T/></ex:p>",
            "<ex:p ex:q='v'><ex:T/></ex:p>",
            "<ex:p>v<ex:T/></ex:p>",
        ],
    );
}

#[test]
fn literal_property_elt() {
    table(properties).graphs(&[
        ("<ex:p> a  b\n</ex:p>", r"<s> ex:p ' a  b\n'."),
        ("<ex:p> </ex:p>", "<s> ex:p ' '."),
        (
            "<ex:p rdf:datatype='#d'> 01 </ex:p>",
            "<s> ex:p ' 01 '^^<#d>.",
        ),
        (
            "<ex:p rdf:datatype='d' xml:lang='en'>v</ex:p>",
            "<s> ex:p 'v'^^<d>.",
        ),
        (
            "<ex:p rdf:datatype='http://www.w3.org/2001/XMLSchema#string'>v</ex:p>",
            "<s> ex:p 'v'.",
        ),
        ("<rdf:type>v</rdf:type>", "<s> a 'v'."),
    ]);
    table(properties).faults(
        Code::UnexpectedText,
        &[
            "<ex:p rdf:resource='o'>v</ex:p>",
            "<ex:p rdf:nodeID='n'>v</ex:p>",
            "<ex:p ex:q='w'>v</ex:p>",
        ],
    );
    table(|name| {
        properties(&format!(
            "<ex:p xml:lang='en' rdf:datatype='{RDF}{name}'>v</ex:p>"
        ))
    })
    .faults(Code::LangStringDatatype, &["langString", "dirLangString"]);
}

#[test]
fn empty_property_elt() {
    table(properties).graphs(&[
        (
            "<ex:p/><ex:q></ex:q><ex:r><!-- c --></ex:r>",
            "<s> ex:p ''; ex:q ''; ex:r ''.",
        ),
        ("<ex:p xml:lang='en'/>", "<s> ex:p ''@en."),
        ("<ex:p rdf:datatype='d'/>", "<s> ex:p ''^^<d>."),
        ("<ex:p rdf:resource='o'></ex:p>", "<s> ex:p <o>."),
        (
            "<ex:p rdf:resource='o'><![CDATA[]]><?pi?></ex:p>",
            "<s> ex:p <o>.",
        ),
        (
            "<ex:p rdf:nodeID='n'/><ex:q rdf:nodeID='n' ex:r='v'/>",
            "<s> ex:p _:n; ex:q _:n. _:n ex:r 'v'.",
        ),
        (
            "<ex:p ex:q='v' rdf:type='T' xml:lang='en'/>",
            "<s> ex:p [ex:q 'v'@en; a <T>].",
        ),
        ("<ex:p rdf:type='T'/>", "<s> ex:p [a <T>]."),
        (
            "<ex:p ex:q='v' rdf:resource='o'/>",
            "<s> ex:p <o>. <o> ex:q 'v'.",
        ),
    ]);
    table(properties).faults(
        Code::UnexpectedAttribute,
        &[
            "<ex:p rdf:about='o'/>",
            "<ex:p rdf:resource='o' rdf:nodeID='n'/>",
            "<ex:p rdf:resource='o' rdf:datatype='d'/>",
            "<ex:p rdf:li='v'/>",
        ],
    );
}

#[test]
fn parse_types() {
    table(properties).graphs(&[
        ("<ex:p rdf:parseType='Resource'/>", "<s> ex:p []."),
        (
            "<ex:p rdf:parseType='Resource'> <ex:q rdf:parseType='Resource'><ex:r>1</ex:r></ex:q> \
             <ex:r>2</ex:r></ex:p><ex:r>3</ex:r>",
            "<s> ex:p [ex:q [ex:r '1']; ex:r '2']; ex:r '3'.",
        ),
        ("<ex:p rdf:parseType='Collection'> </ex:p>", "<s> ex:p ()."),
        (
            "<ex:p rdf:parseType='Collection'><rdf:Description rdf:about='a'/> <ex:T>\
             <ex:q rdf:parseType='Collection'><ex:U/></ex:q></ex:T><ex:T rdf:about='a'/></ex:p>",
            "<s> ex:p (<a> [a ex:T; ex:q ([a ex:U])] <a>). <a> a ex:T.",
        ),
        (
            "<ex:p rdf:parseType='Literal' xml:lang='en'/>",
            "<s> ex:p ''^^rdf:XMLLiteral.",
        ),
        (
            "<ex:p rdf:parseType='resource'><a/></ex:p>",
            "<s> ex:p '<a></a>'^^rdf:XMLLiteral.",
        ),
        (
            "<ex:p rdf:parseType=''>v</ex:p>",
            "<s> ex:p 'v'^^rdf:XMLLiteral.",
        ),
    ]);
    for kind in ["Resource", "Collection", "Literal", "Other"] {
        table(|other| properties(&format!("<ex:p rdf:parseType='{kind}' {other}/>"))).faults(
            Code::UnexpectedAttribute,
            &[
                "rdf:resource='o'",
                "rdf:nodeID='n'",
                "rdf:datatype='d'",
                "ex:q='v'",
            ],
        );
    }
    table(|kind| properties(&format!("<ex:p rdf:parseType='{kind}'>v</ex:p>")))
        .faults(Code::UnexpectedText, &["Resource", "Collection"]);
}

#[test]
fn list_expansion() {
    table(properties).graphs(&[
        (
            "<rdf:li>a</rdf:li><rdf:_7>b</rdf:_7><rdf:li rdf:resource='c'/>",
            "<s> rdf:_1 'a'; rdf:_7 'b'; rdf:_2 <c>.",
        ),
        (
            "<rdf:li><rdf:Bag><rdf:li>a</rdf:li><rdf:li>b</rdf:li></rdf:Bag></rdf:li>\
             <rdf:li rdf:parseType='Resource'><rdf:li>c</rdf:li></rdf:li><rdf:li>d</rdf:li>",
            "<s> rdf:_1 [a rdf:Bag; rdf:_1 'a'; rdf:_2 'b']; rdf:_2 [rdf:_1 'c']; rdf:_3 'd'.",
        ),
    ]);
    // The counter belongs to the element, not to the resource.
    table(|value| nodes(&format!("<ex:T rdf:about='s'><rdf:li>{value}</rdf:li></ex:T>").repeat(2)))
        .graphs(&[("a", "<s> a ex:T; rdf:_1 'a'.")]);
}

#[test]
fn reification() {
    let rows = [
        (">v", ("'v'", "")),
        (">", ("''", "")),
        ("rdf:datatype='d'>v", ("'v'^^<d>", "")),
        ("rdf:resource='o' ex:q='v'>", ("<o>", "<o> ex:q 'v'.")),
        ("ex:q='v'>", ("_:o", "_:o ex:q 'v'.")),
        (
            "><ex:T><ex:q>v</ex:q></ex:T>",
            ("_:o", "_:o a ex:T; ex:q 'v'."),
        ),
        (
            "><ex:T xml:base='/other' rdf:ID='r'/>",
            ("</other#r>", "</other#r> a ex:T."),
        ),
        (
            "rdf:parseType='Resource'><ex:q>v</ex:q>",
            ("_:o", "_:o ex:q 'v'."),
        ),
        (
            "rdf:parseType='Literal'><a/>",
            ("'<a></a>'^^rdf:XMLLiteral", ""),
        ),
        ("rdf:parseType='Collection'>", ("rdf:nil", "")),
        (
            "rdf:parseType='Collection'><ex:T/>",
            ("_:o", "_:o rdf:first [a ex:T]; rdf:rest ()."),
        ),
    ];
    table(|rest| properties(&format!("<rdf:li rdf:ID='r' {rest}</rdf:li>"))).check(
        &rows,
        |outcome, (object, more)| {
            outcome.gives(&turtle(&format!(
                "<s> rdf:_1 {object}. {more} <#r> a rdf:Statement; \
                 rdf:subject <s>; rdf:predicate rdf:_1; rdf:object {object}."
            )))
        },
    );
}

#[test]
fn ids() {
    let twice = "<ex:T rdf:ID='i'/><ex:U rdf:ID='i'/>";
    table(nodes).faults(
        Code::DuplicateId,
        &[
            twice,
            "<ex:T rdf:ID='i'><ex:p rdf:ID='i'/></ex:T>",
            "<ex:T><ex:p rdf:ID='i'/><ex:p rdf:ID='i'>v</ex:p></ex:T>",
            "<ex:T rdf:ID='i'/><ex:T xml:base='doc' rdf:ID='i'/>",
        ],
    );
    table(nodes)
        .with(builder().check_unique_ids(false))
        .graphs(&[(twice, "<#i> a ex:T, ex:U.")]);
    table(nodes).graphs(&[
        (
            "<ex:T rdf:ID='i'/><ex:U xml:base='b' rdf:ID='i'/>",
            "<#i> a ex:T. <b#i> a ex:U.",
        ),
        (
            "<ex:T rdf:ID='i'/><ex:U rdf:about='#i'/><ex:T rdf:nodeID='i'/>",
            "<#i> a ex:T, ex:U. [] a ex:T.",
        ),
    ]);
    for tag in [
        "<ex:T rdf:ID='?'/>",
        "<ex:T rdf:nodeID='?'/>",
        "<ex:T><ex:p rdf:ID='?'/></ex:T>",
    ] {
        table(|id| nodes(&tag.replace('?', id))).faults(
            Code::InvalidId,
            &["", "1a", "-a", "a:b", "a b", " a", "a/b", "#a", "\u{301}a"],
        );
    }
}

#[test]
fn unqualified_names() {
    table(nodes).graphs(&[
        (
            "<ex:T about='s' type='U'><ex:p resource='o'/></ex:T>",
            "<s> a ex:T, <U>; ex:p <o>.",
        ),
        (
            "<ex:T ID='i'><ex:p parseType='Resource'/></ex:T>",
            "<#i> a ex:T; ex:p [].",
        ),
    ]);
    table(nodes).faults(
        Code::UnqualifiedName,
        &[
            "<T/>",
            "<ex:T><p/></ex:T>",
            "<ex:T nodeID='n'/>",
            "<ex:T><ex:p datatype='d'>v</ex:p></ex:T>",
            "<T xmlns='http://example.org/' p='v'/>",
        ],
    );
    table(nodes).faults(
        Code::UnexpectedAttribute,
        &["<ex:T about='a' rdf:about='b'/>"],
    );
}
