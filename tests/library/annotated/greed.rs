//! A fault names the greedy rule that took what a later one needed.

use super::{builder, same};
use crate::support::{assert_all, run_whole_and_bytewise};

const LIST: &str = "f ::= block* ; block ::= '{' list ws '}' ws ;
    list ::= [a-z] (ws ',' ws [a-z])* ; ws ::= [ \\n]* ;";

/// What follows the semicolon in each message.
#[track_caller]
fn blames(rows: &[(&str, &str, Option<&str>)]) {
    assert_all(rows.iter().map(|&(grammar, input, expected)| {
        let outcome = run_whole_and_bytewise(&builder(grammar), input.as_bytes());
        let verdict = outcome.and_then(|outcome| {
            let blame = outcome.failure()?.message().split_once("; ");
            same(blame.map(|it| it.1), expected)
        });
        (format!("{grammar}\n{input:?}"), verdict)
    }));
}

#[test]
fn the_greedy_rule_is_named() {
    let list = Some(r#"list is greedy, and went on with an earlier " " that block needed"#);
    blames(&[
        (LIST, "{a, b  }", list),
        (LIST, &("{a}\n".repeat(500) + "{a }"), list),
        (
            "f ::= word ('ing' | '!') '.' ; word ::= [a-z]+ ;",
            "brewing.",
            Some(r#"word is greedy, and went on with an earlier "i" that f needed"#),
        ),
        (
            "f ::= note* ('##END\\n' [0-9]+)? ; note ::= '#' [^\\n]* '\\n' ;",
            "#a\n##END\n1",
            Some(
                r##"f is greedy, and went on with an earlier "#" that a later part of it needed"##,
            ),
        ),
    ]);
}

#[test]
fn other_faults_are_not_blamed_on_greed() {
    blames(&[
        (LIST, "{a ?}", None),
        (LIST, "{a , }", None),
        (LIST, "{a ", None),
    ]);
}
