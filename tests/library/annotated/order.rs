//! Choices that the table cannot make by itself.

use rdfpush::{Code, Limit};

use super::{builder, faults, graphs, load, refused};
use crate::support::run_whole_and_bytewise;

const KEYS: &str = r#"f ::= line* ;
    line ::= "name:" v=[^\n]* "\n" @add (ex:s, ex:known, text(v))
           | %i"size:" v=[0-9]+ "\n" @add (ex:s, ex:number, text(v))
           | key=[A-Za-z]+ ":" v=[^\n]* "\n" @add (ex:s, iri(ex:, text(key)), text(v)) ;"#;

#[test]
fn the_first_alternative_that_fits_is_taken() {
    let in_rules = r#"f ::= (name | other)* ; key ::= [a-z]+ ;
        name ::= "name" "=" v=[^;]* ";" @add (ex:s, ex:known, text(v)) ;
        other ::= key "=" v=[^;]* ";" @add (ex:s, iri(ex:, text(key)), text(v)) ;"#;
    let short = r#"f ::= key ":" @add (ex:s, key, "") ; key ::= "name" @node ex:known | [a-z]+ @node iri(ex:, text(key)) ;"#;
    let dash = r#"f ::= "x" ("-" | v=[^ \n]+) @add (ex:s, ex:p, text(v)) ;"#;
    let digits = r#"f ::= a=[0-9]+ "." | b=[0-9a-f]+ ":" @add (ex:s, ex:hex, text(b)) ;"#;
    let tokens = r#"tokens w ; ignore s ; f ::= (a | b)* ; w ::= [a-z]+ ; s ::= " "+ ;
        a ::= one w "!" @add (ex:s, ex:a, text(w)) ; b ::= two w "?" @add (ex:s, ex:b, text(w)) ;
        one ::= w ; two ::= w ;"#;
    graphs(&[
        (
            KEYS,
            "name:a\nnames:b\nnam:name:\nn:\n",
            "ex:s ex:known 'a' ; ex:names 'b' ; ex:nam 'name:' ; ex:n '' .",
        ),
        (
            KEYS,
            "SIZE:12\r\nsize:big\rSize:3",
            "ex:s ex:number '12', '3' ; ex:size 'big' .",
        ),
        (
            in_rules,
            "name=1;named=2;a=3;",
            "ex:s ex:known '1' ; ex:named '2' ; ex:a '3' .",
        ),
        (short, "name:", "ex:s ex:known '' ."),
        (short, "named:", "ex:s ex:named '' ."),
        (dash, "x-", ""),
        (dash, "x-\n", ""),
        (dash, "x--", "ex:s ex:p '--' ."),
        (digits, "12.", ""),
        (digits, "12:", "ex:s ex:hex '12' ."),
        (tokens, "x  y ? z u !", "ex:s ex:b 'y' ; ex:a 'u' ."),
    ]);
}

#[test]
fn a_repetition_stops_for_what_it_would_swallow() {
    let comment = r#"f ::= "<!--" v=[^]* "-->" w=[a-z]* @add (ex:s, ex:v, text(v)) ;"#;
    let block = r#"f ::= block* ; block ::= "BEGIN\n" lines "END\n" @add (ex:s, ex:p, text(lines)) ; lines ::= ([A-Z]+ "\n")* ;"#;
    let folded = r#"f ::= (":" " "* value "\n")* @add (ex:s, ex:p, text(value)) ; value ::= [^\n]+ ("\n " [^\n]+)* ;"#;
    graphs(&[
        (comment, "<!--a-b--c--->x", "ex:s ex:v 'a-b--c-' ."),
        (
            block,
            "BEGIN\nENDS\nE\nEND\nBEGIN\nEND\n",
            "ex:s ex:p 'ENDS\\nE\\n', '' .",
        ),
        (folded, ":  a\n b\n:c", "ex:s ex:p 'a\\n b', 'c' ."),
    ]);
}

#[test]
fn the_look_ahead_is_bounded() {
    let grammar = r#"f ::= a=[a-z]+ "!" | b=[a-m]+ "?" @add (ex:s, ex:p, "b") ;"#;
    graphs(&[(
        grammar,
        &format!("{}?", "a".repeat(4000)),
        "ex:s ex:p 'b' .",
    )]);
    let message = r#"1:4101: error[unexpected-token]: expected [!a-z] in f, but found "?"; a later alternative may fit, but the first 4096 bytes did not tell them apart"#;
    faults(grammar, &[(&format!("{}?", "a".repeat(4100)), message)]);
    let small = builder(grammar).limit(Limit::TokenSize, 8);
    let outcome = run_whole_and_bytewise(&small, b"aaaaaaaaaaaa?").unwrap();
    assert_eq!(outcome.failure().unwrap().code(), Code::UnexpectedToken);
}

#[test]
fn a_fault_costs_only_its_record() {
    let outcome = run_whole_and_bytewise(
        &builder(KEYS).skip_errors(true),
        b"name:a\nna!\nsize:\xFF\nx:b\n",
    )
    .unwrap();
    outcome
        .gives(&crate::fixture::turtle("ex:s ex:known 'a' ; ex:x 'b' ."))
        .unwrap();
    assert_eq!(outcome.diagnostics.len(), 2);
}

#[test]
fn attributes_and_texts_decide_in_xml() {
    let page = "page ::= xml(l, rel='a', href=[^]+) @add (ex:s, ex:page, text(href)) ;";
    let links = "<r><l href='0'/><l href='1' rel='a'/><l rel='ab' href='2'/><l rel='a'/></r>";
    let values = "f ::= xml(r, l*) ; l ::= xml(l, rel='a') @add (ex:s, ex:is, 'a') | xml(l, rel=[^]*) @add (ex:s, ex:not, text(rel)) | xml(l) ;";
    let texts = "f ::= xml(r, xml(t, v)*) @add (ex:s, ex:p, v) ; v ::= 'ok' @node ex:ok | [^]+ @node text(v) ;";
    graphs(&[
        (
            &format!("f ::= xml(r, (page | xml(l))*) ; {page}"),
            links,
            "ex:s ex:page '1' .",
        ),
        (
            &format!("f ::= xml(r, (xml(l) | page)*) ; {page}"),
            links,
            "ex:s ex:page '1' .",
        ),
        (values, links, "ex:s ex:is 'a' ; ex:not 'ab' ."),
        (
            texts,
            "<r><t>o<!-- -->k\n </t><t>okay</t><t>o</t><t>ok &amp; so</t></r>",
            "ex:s ex:p ex:ok, 'okay', 'o', 'ok & so' .",
        ),
    ]);
    // The value is that of the only pattern that could take the element.
    faults(
        "f ::= xml(l, n=[0-9]+?) ;",
        &[(
            "<l n='x'/>",
            r#"1:4: error[unexpected-attribute]: expected [0-9] in f, but found the attribute n="x""#,
        )],
    );
}

#[test]
fn an_attribute_that_upsets_the_order_has_a_warning_whose_remedy_works() {
    let grammar = |more| {
        format!(
            "f ::= xml(r, t='x'?, l) ; l ::= xml(l, k='1'{more}) @add (ex:s, ex:p, 'first') | xml(l, t=[^]*?, u='u') ;"
        )
    };
    let warnings = load(&grammar("")).unwrap().warnings().to_vec();
    assert!(
        warnings[0]
            .message()
            .contains("the attribute t goes to a later alternative")
    );
    let mended = grammar(", t=[^]*?");
    assert_eq!(load(&mended).unwrap().warnings(), []);
    graphs(&[(
        &mended,
        "<r><l t='' k='1' u='u'/></r>",
        "ex:s ex:p 'first' .",
    )]);
}

#[test]
fn an_alternative_that_is_never_taken_is_refused() {
    refused(
        Code::GrammarConflict,
        &[
            (
                "f ::= h k ; h ::= [a-z]+ '.' ; k ::= [a-z]+ ':' | ▸'name:' ;",
                "this alternative in k is never taken",
            ),
            (
                "tokens w ; f ::= 'let' (a | ▸b) ';' ; a ::= w ; b ::= w ; w ::= [a-z]+ ;",
                "put the more particular one first",
            ),
            (
                "f ::= xml(r, a | ▸b) ; a ::= xml(e, k='1') ; b ::= xml(e, k='1') ;",
                "up to the end of a start tag",
            ),
        ],
    );
}

#[test]
fn rules_that_could_open_each_other_for_ever_are_refused() {
    for grammar in [
        "f ::= f 'a' | [a-b] | 'a' ;",
        "f ::= ('' | 'a') f 'b' | 'a' | '' ;",
        "f ::= g | 'a' ; g ::= f 'a'? ;",
    ] {
        assert_eq!(
            load(grammar).unwrap_err().code(),
            Code::GrammarConflict,
            "{grammar}"
        );
    }
}

#[test]
fn many_keys_that_are_written_alike_load() {
    let key = |n| format!(r#"%i"key{n}:" " "* v=[^\n]+ "\n" @add (ex:s, ex:p{n}, text(v)) | "#);
    let keys: String = (0..60).map(key).collect();
    let grammar = format!(r#"f ::= line* ; line ::= {keys} [a-z0-9]+ ":" [^\n]* "\n" ;"#);
    graphs(&[(&grammar, "KEY59:  a\nkey60: b\n", "ex:s ex:p59 'a' .")]);
}
