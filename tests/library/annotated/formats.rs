//! What real formats need: headers, any order, any case, escapes, and the parts of tokens.

use rdfpush::{Code, Limit, Severity};

use super::{builder, faults, graphs, load, refused};
use crate::fixture::turtle;
use crate::support::{run, run_whole_and_bytewise};

const TABLE: &str = r#"table ::= head=name ("," head=name)* "\n" row* ;
    row ::= cell ("," cell)* "\n" @add (row, iri(ex:, head), cell) ;
    name ::= v=[a-z]+? @node text(v) ; cell ::= v=[0-9]+? @node text(v) ;"#;

#[test]
fn a_header_names_the_predicates_of_its_rows() {
    let tables = r#"f ::= (table "\n")* ; table ::= "." header row+ ; header ::= name+ "\n" ; name ::= [a-z] ;
        row ::= (cell=[0-9])+ "\n" @add (row, iri(ex:, text(name)), text(cell)) ;"#;
    let title = r#"f ::= part* ; part ::= "[" id=[a-z]+ "]" item* ; item ::= [0-9] @add (iri(ex:, text(id)), ex:p, text(item)) ;"#;
    graphs(&[
        (
            TABLE,
            "a,b,\n1,2,\n,3,\n",
            "[] ex:a '1' ; ex:b '2' . [] ex:b '3' .",
        ),
        (
            tables,
            ".ab\n12\n\n.c\n3\n4\n\n",
            "[] ex:a '1' ; ex:b '2' . [] ex:c '3' . [] ex:c '4' .",
        ),
        (title, "[a]12[b]3", "ex:a ex:p '1', '2' . ex:b ex:p '3' ."),
    ]);
    let end = r#"; the header starts with "a""#;
    faults(
        TABLE,
        &[
            (
                "a,b\n1\n",
                &format!(
                    "2:2: error[unexpected-token]: this row has 1 of cell, but its header has 2 of head{end}"
                ),
            ),
            (
                "a,\n1,2\n",
                &format!(
                    "2:4: error[unexpected-token]: cell 2 of this row has a value, but its head in the header is empty{end}"
                ),
            ),
        ],
    );
    let outcome =
        run_whole_and_bytewise(&builder(TABLE).skip_errors(true), b"a,b\n1,2,3\nx\n4,5\n").unwrap();
    outcome.gives(&turtle("[] ex:a '4' ; ex:b '5' .")).unwrap();
    assert_eq!(outcome.diagnostics.len(), 2);
}

#[test]
fn rows_stream() {
    let input = format!("a,b\n{}", "1,2\n".repeat(2000));
    let outcome = run(
        &builder(TABLE).limit(Limit::HeldSize, 2000),
        [input.as_bytes()],
    );
    assert_eq!(outcome.success().unwrap().len(), 4000);
}

#[test]
fn an_earlier_part_has_to_come_first() {
    let row = "row ::= 'r' @add (row, ex:p, text(▸h)) ; h ::= 'h' ;";
    let rows = ["f ::= row h ;", "f ::= (h row)* ;", "f ::= h row h ;"];
    refused(
        Code::InvalidGrammar,
        &rows.map(|start| (format!("{start} {row}"), "h is no part of this alternative")),
    );
}

#[test]
fn members_come_in_any_order_and_are_counted() {
    let grammar = "f ::= xml(r, e*) ; e ::= xml(e, id & xml(n, (n=[^]*))? & t=xml(t, [^]*)*)
        @node iri(ex:, text(id)) @add (e, ex:n, text(n)) @add (e, ex:t, text(t)) ; id ::= xml(id, [a-z]+) ;";
    let fields = r#"f ::= "a" & n=[0-9]? & ("b" ",")+ @add (ex:s, ex:p, text(n)) ;"#;
    graphs(&[
        (
            grammar,
            "<r><e><t>1</t><x><id/></x><n>2</n><id>a</id><t>3</t></e></r>",
            "ex:a ex:n '2' ; ex:t '1', '3' .",
        ),
        (fields, "b,1ab,", "ex:s ex:p '1' ."),
    ]);
    let inputs = ["<r><e><n/></e></r>", "<r><e><id>a</id><n/><n/></e></r>"];
    faults(
        grammar,
        &[
            (
                inputs[0],
                "1:11: error[unexpected-element]: this e has no id",
            ),
            (
                inputs[1],
                "1:25: error[unexpected-element]: this e has more than one <n>",
            ),
        ],
    );
    let input = b"<r><e><id>a</id><n/><n/></e><e><n/><id>b</id></e></r>";
    let outcome = run_whole_and_bytewise(&builder(grammar).skip_errors(true), input).unwrap();
    outcome.gives(&turtle("ex:b ex:n '' .")).unwrap();
}

#[test]
fn elements_are_passed_through_or_named_in_any_namespace() {
    let words =
        "f ::= xml(t, words) @add (ex:s, ex:p, text(f)) ; words ::= ([^] | xml(*, words))* ;";
    let any = "f ::= xml(*:r, (xml(ex:a, (own=[^]*)) | xml(*:a, *:k=[^]*?, (other=[^]*)))*)
        @add (ex:s, ex:own, text(own)) @add (ex:s, ex:other, text(other)) @add (ex:s, ex:k, text(k)) ;";
    let input = "<r xmlns='u:1' xmlns:e='http://example.org/ns#'><a e:k='0'>1</a><e:a>2</e:a><a xmlns=''>3</a></r>";
    graphs(&[
        (
            words,
            "<t>a <b>H<t k='v'>2</t></b>O<c/></t>",
            "ex:s ex:p 'a H2O' .",
        ),
        (
            any,
            input,
            "ex:s ex:own '2' ; ex:other '1', '3' ; ex:k '0' .",
        ),
        (
            "f ::= xml(*, id=[^]+) @add (ex:s, ex:p, text(id)) ;",
            "<x id='1'/>",
            "ex:s ex:p '1' .",
        ),
    ]);
}

#[test]
fn strings_in_any_case_and_counts() {
    let counted = "f ::= a=[0-9]{4} b=[0-9]{1,2} '-' c='x'{2,} d='y'{0,1} @add (ex:s, ex:p, join(text(b), '.', text(c), text(d))) ;";
    let tokens = "tokens n ; ignore s ; f ::= %i'end' n @add (ex:s, ex:p, text(f)) ; n ::= %i'x' [0-9]{2,3} ; s ::= ' '{1,} ;";
    graphs(&[
        (
            "f ::= %i'Été' @add (ex:s, ex:p, text(f)) ;",
            "éTÉ",
            "ex:s ex:p 'éTÉ' .",
        ),
        (counted, "20263-xx", "ex:s ex:p '3.xx' ."),
        (counted, "202612-xxxy", "ex:s ex:p '12.xxxy' ."),
        (tokens, "End  X123", "ex:s ex:p 'EndX123' ."),
    ]);
    for input in ["2026-xx", "2026123-xx", "20261-x", "20261-xxyy"] {
        assert!(
            run(&builder(counted), [input.as_bytes()]).error.is_some(),
            "{input}"
        );
    }
    refused(
        Code::InvalidGrammar,
        &[
            ("f ::= 'a'▸{3,2} ;", "this is no count"),
            ("f ::= 'a'▸{0} ;", "this is no count"),
            ("f ::= [a-z]+ ▸- 'a' ;", "put the exception first"),
        ],
    );
}

#[test]
fn functions() {
    let grammar = |function| format!("f ::= [^]* @add (ex:s, ex:p, {function}(text(f))) ;");
    let rows = [
        ("lower-case", "ÉtÉ", "été"),
        ("upper-case", "Maß", "MASS"),
        ("trim", " \ta  b\n", "a  b"),
        ("normalize-space", " a \n\t b ", "a b"),
        ("hex-char", "00e9", "é"),
        ("hex-char", "D83DDE00", "😀"),
        ("decimal-char", "233", "é"),
        ("percent-decode", "%C3%a9%2 5%", "é%2 5%"),
    ];
    for (function, input, value) in rows {
        graphs(&[(&grammar(function), input, &format!("ex:s ex:p '{value}' ."))]);
    }
    for (function, input) in [
        ("hex-char", "D800"),
        ("hex-char", "+41"),
        ("hex-char", "00410042"),
        ("decimal-char", ""),
        ("percent-decode", "%FF"),
    ] {
        let outcome = run(&builder(&grammar(function)), [input.as_bytes()]);
        assert_eq!(
            outcome.failure().unwrap().code(),
            Code::InvalidEscape,
            "{input}"
        );
    }
}

#[test]
fn a_tokens_parts_can_be_named() {
    let grammar = r#"tokens string ; ignore space ;
        f ::= ("title" string)* @add (ex:s, ex:p, string) ; space ::= [ \n]+ ;
        string ::= '"' piece* '"' @node join(piece) ;
        piece ::= [^"\\]+ @node text(piece) | "\\u" hex=[0-9A-F]{4} @node hex-char(text(hex)) ;"#;
    assert_eq!(load(grammar).unwrap().warnings(), []);
    graphs(&[(
        grammar,
        "title \"green tea\" title\"title\\u00E9\r\n\"",
        "ex:s ex:p 'green tea', 'titleé\\n' .",
    )]);
    refused(
        Code::InvalidGrammar,
        &[(
            "tokens t ; f ::= t d ; t ::= 't' x=▸d @node text(x) ; d ::= 'd' ;",
            "stands both among tokens and inside a token",
        )],
    );
}

#[test]
fn traps_have_warnings_and_keep_their_meaning() {
    let ignored = r#"ignore s ; f ::= '"' t=[^"]* '"' @add (ex:s, ex:p, text(t)) ; s ::= " "+ ;"#;
    let token = r#"tokens key ; f ::= key ":" [^\n]* ; key ::= [a-z]+ ;"#;
    let mixed = "f ::= xml(t, ([^] | xml(*))*) @add (ex:s, ex:p, text(f)) ;";
    let rows = [
        (ignored, "[^", "\"greentea\""),
        (token, "[^", "forms the token key"),
        (mixed, "xml(*)", "xml(*, words)"),
    ];
    for (grammar, place, message) in rows {
        let loaded = load(grammar).unwrap();
        let [warning] = loaded.warnings() else {
            panic!("{grammar}")
        };
        assert_eq!(warning.severity(), Severity::Warning);
        assert_eq!(
            Some(warning.position().byte() as usize),
            grammar.find(place)
        );
        assert!(warning.message().contains(message), "{warning}");
    }
    graphs(&[
        (ignored, "\"a b\"", "ex:s ex:p 'ab' ."),
        (mixed, "<t>H<b>2</b>O</t>", "ex:s ex:p 'HO' ."),
    ]);
    let message = r#"1:3: error[unexpected-token]: expected a character that starts no token or the end of the input in f, but found "b", which is the token key; a set never matches a token"#;
    faults(
        r#"tokens key ; f ::= key ":" [^]* ; key ::= [a-z]+ ;"#,
        &[("a:b", message)],
    );
}

#[test]
fn a_last_line_feed_needs_no_place() {
    let one = "f ::= 'a' @add (ex:s, ex:p, text(f)) ;";
    let separated = r#"f ::= v=[a-z]+ ("\n" v=[a-z]+)* @add (ex:s, ex:p, text(v)) @add (ex:s, ex:all, text(f)) ;"#;
    graphs(&[
        (one, "a\n", "ex:s ex:p 'a' ."),
        (one, "a\r\n", "ex:s ex:p 'a' ."),
        (separated, "a\nb\n", "ex:s ex:p 'a', 'b' ; ex:all 'a\\nb' ."),
    ]);
    let message = r#"1:2: error[unexpected-token]: expected the end of the input, but found "\n""#;
    faults(one, &[("a\n\n", message), ("a\na", message)]);
}

#[test]
fn a_grammar_can_name_a_fault() {
    let grammar = r#"f ::= ("!" head)? line* ; head ::= "" @error "no head" ;
        line ::= [a-z] "\n" @add (ex:s, ex:p, text(line)) | [0-9] "\n" @error "a digit" ;"#;
    faults(
        grammar,
        &[("a\n1\n", "2:2: error[unexpected-token]: a digit")],
    );
    let skipping = builder(grammar).skip_errors(true);
    assert_eq!(run(&skipping, [&b"1\na\n"[..]]).success().unwrap().len(), 1);
    assert_eq!(
        run(&skipping, [&b"!a\n"[..]]).failure().unwrap().message(),
        "no head"
    );
    // Without a string after them, the new words are still language tags.
    graphs(&[(
        "f ::= '' @add (ex:s, ex:p, 'a'@error) @node 'b' @write ;",
        "",
        "ex:s ex:p 'a'@error .",
    )]);
}

#[test]
fn the_remedies_of_the_manual_work() {
    let list = r#"f ::= list ws "}" @add (ex:s, ex:p, text(list)) ; list ::= "a" ws ("," ws "a" ws)* ; ws ::= " "* ;"#;
    let end = r###"f ::= (end | comment)* ; comment ::= "#" [^\n]* "\n" ; end ::= "##END" v=[^]* @add (ex:s, ex:p, text(v)) ;"###;
    let named = r#"f ::= (record "\n")* ; record ::= "Id: " id=[a-z]+ "\n" & field* @node iri(ex:, text(id)) ;
        field ::= k=[A-Za-z]+ ": " v=[^\n]* "\n" @add (record, iri(ex:, text(k)), text(v)) ;"#;
    graphs(&[
        (list, "a , a }", "ex:s ex:p 'a , a ' ."),
        (end, "#\n##E\n##END\n>x", "ex:s ex:p '\\n>x' ."),
        (
            named,
            "I: 1\nId: a\nIdea: 2\n\n",
            "ex:a ex:I '1' ; ex:Idea '2' .",
        ),
    ]);
    let message =
        r#"1:2: error[unexpected-token]: expected "\t" or more of [^\t\n] in f, but found "\n""#;
    faults(r#"f ::= [^\t\n]+ "\t" ;"#, &[("a\n", message)]);
}
