use rdfpush::Code;

use super::{builder, faults, graphs, reading, refused};
use crate::support::run;

#[test]
fn attributes_come_in_any_order() {
    let grammar = "f ::= xml(ex:a, x=[0-9]+, ex:y=v?, xml:lang=v?)
        @add (ex:s, ex:x, text(x)) @add (ex:s, ex:y, lang(y, text(lang))) ; v ::= [^]* @node text(v) ;";
    let wrap = |attributes: &str| format!("<n:a xmlns:n='{}' {attributes}/>", crate::fixture::EX);
    crate::fixture::table(wrap).with(builder(grammar)).graphs(&[
        (
            "x='1' n:y='a&lt;\tb' xml:lang='en'",
            "ex:s ex:x '1' ; ex:y 'a< b'@en .",
        ),
        ("n:y='' x='1'", "ex:s ex:x '1' ; ex:y '' ."),
        ("y='no' n:x='no' x='1' z='no'", "ex:s ex:x '1' ."),
    ]);
}

#[test]
fn content() {
    for (content, input, text) in [
        (
            "[^]*",
            " a<!--c-->&amp;<![CDATA[<]]><?p?>\r\né ",
            " a&<\\né ",
        ),
        ("[^]*", "", ""),
        ("[a-z]+", "\n ab \n", "ab"),
        ("([^] | xml(b, k=[a-z], [^]*))*", "a<b k='v'>b</b>c", "abc"),
        ("xml(b)*", " <b/> <b> </b> ", ""),
        ("xml(*)* [a-z]", "<z>y<a/></z><a xmlns='u:'/>x", "x"),
        (
            "xml(b, k='1', 'x') | xml(b, k='2', 'y')",
            "<b k='2'>y</b>",
            "y",
        ),
    ] {
        let grammar = format!("f ::= xml(a, (all=({content}))) @add (ex:s, ex:p, text(all)) ;");
        graphs(&[(
            &grammar,
            &format!("<a>{input}</a>"),
            &format!("ex:s ex:p '{text}' ."),
        )]);
    }
}

#[test]
fn elements_nest() {
    let grammar = "f ::= xml(a, id=[a-z], (kid=f*)) @node iri(text(id)) @add (f, ex:p, kid) ;";
    reading(builder(grammar)).graphs(&[(
        "<!DOCTYPE a [<!ENTITY e '<a id=\"z\"/>'>]><a id='w'><a id='x'><a id='y'/></a>&e;</a>",
        "<w> ex:p <x>, <z> . <x> ex:p <y> .",
    )]);
}

#[test]
fn faults_say_what_was_expected() {
    faults(
        "f ::= xml(a, b*) ; b ::= xml(b, k=[0-9], [a-z]+) ;",
        &[
            (
                "<z/>",
                "1:1: error[unexpected-element]: expected <a>, but found <z>",
            ),
            (
                "<a xmlns='u:'/>",
                r#"1:1: error[unexpected-element]: expected <a>, but found <a> in the namespace "u:", not """#,
            ),
            (
                "<a>\nx</a>",
                r#"2:1: error[unexpected-text]: expected an end tag or <b> in f, but found "x""#,
            ),
            (
                "<a><b>x</b></a>",
                "1:4: error[unexpected-element]: expected the attribute k in b, but found the tag <b>",
            ),
            (
                "<a><b K='1' j=''/></a>",
                r#"1:4: error[unexpected-element]: expected the attribute k in b, but found the tag <b K="1" j="">"#,
            ),
            (
                "<a><b k='1st'/></a>",
                r#"1:7: error[unexpected-attribute]: expected the end of the attribute in b, but found the attribute k="1st", which does not fit from "st" on"#,
            ),
            (
                "<a><b k='x'/></a>",
                r#"1:7: error[unexpected-attribute]: expected [0-9] in b, but found the attribute k="x""#,
            ),
            (
                "<a><b k=''/></a>",
                r#"1:7: error[unexpected-attribute]: expected [0-9] in b, but found the attribute k="", which ends too soon"#,
            ),
            (
                "<a><b k='1'></b></a>",
                "1:13: error[unexpected-element]: expected [a-z] in b, but found the end of <b>",
            ),
            (
                "<a><b k='1'>x y</b></a>",
                r#"1:15: error[unexpected-text]: expected [a-z] or an end tag in b, but found white space before "y""#,
            ),
        ],
    );
}

#[test]
fn a_name_is_known_only_where_the_grammar_has_it() {
    let grammar = "f ::= xml(a, (item | xml(*))* xml(n, [^]*)) ;
        item ::= xml(i, xml(link, k=[^]*?)? xml(n, l=[a-z]) xml(*)*) @add (ex:s, ex:p, join(text(k), text(l))) ;";
    reading(builder(grammar)).graphs(&[(
        "<a><link/><i><link k='x'/><n l='y'/><i/></i><i><link/><n l='z'/></i><n l='ignored'/></a>",
        "ex:s ex:p 'xy', 'z' .",
    )]);
    faults(
        grammar,
        &[(
            "<a><i><n l='y'/><link/></i></a>",
            "1:17: error[unexpected-element]: expected an end tag or an element that the grammar does not name here in item, but found <link>",
        )],
    );
}

#[test]
fn a_wrong_value_is_shown_beside_the_right_ones() {
    faults(
        "f ::= xml(a, v='1.1', rel=('self' | 'next')?) ;",
        &[
            (
                "<a v='1.0'/>",
                r#"1:4: error[unexpected-attribute]: expected "1.1" in f, but found the attribute v="1.0""#,
            ),
            (
                "<a rel='search' v='1.1'/>",
                r#"1:4: error[unexpected-attribute]: expected "next" or "self" in f, but found the attribute rel="search""#,
            ),
        ],
    );
    faults(
        "f ::= xml(a, l*) ; l ::= xml(l, rel='next') | xml(l, rel='self', 'x') ;",
        &[(
            "<a><l rel='next'/><l rel='search'/></a>",
            r#"1:22: error[unexpected-attribute]: expected "next" or "self" in l, but found the attribute rel="search""#,
        )],
    );
}

const MASSES: &str = "f ::= xml(g, (f | m | xml(*))*) ;
    m ::= xml(m, unit=[a-z]*?, (n=[0-9])) @add (ex:s, ex:p, join(text(n), text(unit))) ;";

#[test]
fn an_attribute_is_inherited_only_if_the_grammar_says_so() {
    let input = "<g><g unit='kg'><x unit='t'/><m>1</m><g><m unit='g'>2</m><m>3</m></g>
        <g unit=''><m>4</m></g></g><m>5</m></g>";
    let inheriting = format!("{MASSES} inherit unit ;");
    graphs(&[
        (
            &inheriting,
            input,
            "ex:s ex:p '1kg', '2g', '3kg', '4', '5' .",
        ),
        (MASSES, input, "ex:s ex:p '1', '2g', '3', '4', '5' ."),
    ]);
    faults(
        &inheriting,
        &[(
            "<g unit='%'><m>1</m></g>",
            r#"1:13: error[unexpected-attribute]: expected [a-z] or the end of the attribute in m, but found the inherited attribute unit="%""#,
        )],
    );
}

#[test]
fn a_long_value_is_not_handed_down_without_bound() {
    let reader = builder("inherit k ; f ::= xml(a, xml(b, k=[^]*)*) ;");
    let input = format!(
        "<a k='{}'>{}</a>",
        "x".repeat(100_000),
        "<b/>".repeat(100_000)
    );
    let outcome = run(&reader, [input.as_bytes()]);
    assert_eq!(outcome.failure().unwrap().code(), Code::LimitExceeded);
}

#[test]
fn statements_for_xml_must_apply_to_something() {
    refused(
        Code::InvalidGrammar,
        &[
            (
                "inherit ▸xml:lang ; f ::= xml(a, lang=[^]*) ;",
                "no xml() names the attribute xml:lang",
            ),
            ("inherit k, ▸k ; f ::= xml(a, k=[^]*) ;", "declared twice"),
            (
                "write namespace ▸<u:> ; f ::= xml(a) ;",
                "no element has one",
            ),
            (
                "write namespace ▸<u> ; f ::= xml(*:a) ;",
                "not an absolute IRI",
            ),
            (
                "write namespace <u:> ; write namespace ▸<v:> ; f ::= xml(*:a) ;",
                "declared twice",
            ),
        ],
    );
    graphs(&[(
        "write ::= inherit namespace=[a-z] @add (ex:s, ex:p, text(namespace)) ; inherit ::= '!' ;",
        "!a",
        "ex:s ex:p 'a' .",
    )]);
}
