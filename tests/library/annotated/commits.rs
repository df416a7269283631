//! After `~`, later alternatives are not tried.

use rdfpush::Code;

use super::examples::read;
use super::{builder, faults, graphs, refused};
use crate::support::run_whole_and_bytewise;

#[test]
fn a_record_that_is_cut_short_is_a_fault() {
    let manual = read("docs/grammars.md");
    let mut blocks = manual.split("```");
    let grammar = blocks.find(|it| it.contains("prefix ris:")).unwrap();
    let reader = builder(grammar.strip_prefix("ebnf").unwrap());
    let whole = "TY  - A\nTI  - one\nER  - \n";
    let long = format!("TY  - B\n{}", "TI  - two\n".repeat(500));
    for (more, code, cause) in [
        (
            "TY  - B\nTI  - two\n",
            Code::Truncated,
            "the end of the input",
        ),
        ("TY  - B\nTI  - tw", Code::Truncated, "the end of the input"),
        (&long, Code::Truncated, "the end of the input"),
        (
            "TY  - B\nTY  - C\nER  - \n",
            Code::UnexpectedToken,
            "lacks its ER line",
        ),
        ("TY  - ?\nER  - \n", Code::UnexpectedToken, "found \"?\""),
    ] {
        let outcome = run_whole_and_bytewise(&reader, format!("{whole}{more}").as_bytes()).unwrap();
        let error = outcome.failure().unwrap();
        assert_eq!(error.code(), code, "{error}");
        assert!(error.message().contains(cause), "{error}");
        assert!(!error.message().contains("greedy"), "{error}");
        assert!(outcome.quads.len() >= 2);
    }
}

#[test]
fn it_holds_at_any_depth_and_where_the_table_has_no_conflict() {
    let message = r#"1:3: error[unexpected-token]: expected "c" in f, but found "x""#;
    faults("f ::= 'ab' ~ 'c' | [a-z] [a-z] 'x' ;", &[("abx", message)]);
    faults(
        "f ::= g 'c' | [a-z] [a-z] 'x' ; g ::= ('ab' ~)+ ;",
        &[("abx", &message.replace(r#""c" in f"#, "[ac] in g"))],
    );
    let grammar = "f ::= 'abd' @add (ex:s, ex:p, '1') | 'ab' ~ 'c' @add (ex:s, ex:p, '2')
        | [a-z]{3} @add (ex:s, ex:p, '3') ;";
    graphs(&[
        (grammar, "abd", "ex:s ex:p '1' ."),
        (grammar, "abc", "ex:s ex:p '2' ."),
        (grammar, "axc", "ex:s ex:p '3' ."),
    ]);
}

#[test]
fn it_is_refused_where_it_makes_no_sense() {
    refused(
        Code::InvalidGrammar,
        &[
            ("f ::= ▸~ 'a' ;", "but found '~'"),
            (
                "f ::= t ; tokens t ; t ::= 'a' ▸~ 'b' ;",
                "no effect in a token",
            ),
        ],
    );
    refused(
        Code::GrammarConflict,
        &[("f ::= 'a' ~ 'b' | ▸'ac' ;", "never taken")],
    );
}
