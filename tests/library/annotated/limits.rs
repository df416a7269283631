use rdfpush::{Code, Grammar, Limit};

use super::{builder, load, refused};
use crate::fixture::parse;
use crate::support::run;

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Rule `r{i}` has `pattern`, with the next rule for `@`. The last has `last`.
fn chain(count: usize, pattern: &str, last: &str) -> String {
    let rule = |i| {
        format!(
            "r{i} ::= {} ;",
            pattern.replace('@', &format!("r{}", i + 1))
        )
    };
    each(count, rule) + &format!("r{count} ::= {last} ;")
}

fn letter(index: usize) -> char {
    char::from_u32(0x4E00 + index as u32).unwrap()
}

#[test]
fn a_grammar_may_be_as_large_as_the_manual_says() {
    let nested = |depth| {
        format!(
            "f ::= {}'a'{} ;",
            "('b' | ".repeat(depth),
            ")+".repeat(depth)
        )
    };
    assert!(load(&nested(32).replace("'b' | ", "'b' ")).is_ok());
    assert!(load(&chain(999, "'a' @", "'a'")).is_ok());
    refused(
        Code::LimitExceeded,
        &[
            (
                format!("f ::= {}▸(", "(".repeat(32)),
                "over 32 levels of brackets",
            ),
            (
                chain(999, "'a' @", "'a'") + "▸f ::= 'a' ;",
                "over 1000 rules",
            ),
            (
                format!("f ::= {}▸;", "f ".repeat(19_998)),
                "over 20000 names, strings and marks",
            ),
            (
                format!("f ::= ▸'{}' ;", "a".repeat(1001)),
                "over 1000 bytes in one string",
            ),
            (
                format!("f ::= {} ;", each(1001, |i| format!("[{}]", letter(i)))),
                "over 1000 different characters",
            ),
            (
                format!("f ::= [{}] ;", each(10_001, |i| letter(2 * i).into())),
                "over 10000 different ranges",
            ),
            (
                format!("f ::= {} ;", each(1000, |i| format!("xml(e{i})"))),
                "over 1000 kinds",
            ),
            (
                format!("f ::= {} ;", format!("'{}'", "a".repeat(1000)).repeat(9)),
                "over 8000 states",
            ),
            (" ".repeat(1 << 20), "over 1048576 bytes"),
        ],
    );
}

#[test]
fn a_small_grammar_that_would_blow_up_is_refused() {
    // Each state is the set of rules whose letter has not come yet.
    let subsets = each(16, |i| {
        let others = each(16, |j| {
            if i == j {
                String::new()
            } else {
                format!("'{}' r{i} | ", letter(j))
            }
        });
        format!("r{i} ::= {others}'{i};' ;")
    });
    let subsets = format!("f ::= {}'.' ; {subsets}", each(16, |i| format!("r{i} | ")));
    // The states have the same items, with their lookaheads in every order.
    let orders = each(12, |i| {
        let swapped = if i < 2 { 1 - i } else { i };
        format!("r{i} ::= 's' r{swapped} | 'r' r{} | '.' ;", (i + 1) % 12)
    });
    let orders = format!(
        "f ::= {}'!' ; {orders}",
        each(12, |i| format!("r{i} '{}' | ", letter(i)))
    );
    for (grammar, what) in [
        (subsets, "states"),
        (orders, "steps in making its table"),
        (chain(60, "@ @", "''"), "rules in one empty match"),
        (
            format!("tokens r0 ; {}", chain(60, "@ @", "'a'")),
            "parts in its tokens",
        ),
        (
            format!("tokens r0 ; {}", chain(60, "@ @", "''")),
            "parts in its tokens",
        ),
        (
            format!("tokens f ; f ::= [ab]* 'a' {} ;", "[ab]".repeat(30)),
            "states in its tokens",
        ),
    ] {
        let error = Grammar::parse(&grammar).unwrap_err();
        assert_eq!(error.code(), Code::LimitExceeded, "{error}");
        assert!(error.message().ends_with(what), "{error}");
    }
}

#[test]
fn many_options_and_long_examples_are_no_burden() {
    let options = each(60, |i| format!("'{}'? ", letter(i)));
    let outcome = parse(
        &builder(&format!("f ::= {options} @add (f, ex:p, text(f)) ;")),
        letter(59).to_string(),
    );
    assert_eq!(outcome.success().unwrap().len(), 1);
    let error = load(&format!(
        "f ::= r0 e ; e ::= e e | 'b' ; {}",
        chain(100, "@ @", "'a'")
    ))
    .unwrap_err();
    assert!(error.message().starts_with("after \"...aaa"), "{error}");
}

#[test]
fn each_limit_on_the_input_holds_and_cannot_be_skipped() {
    let many = "a".repeat(2000);
    for (grammar, limit) in [
        ("f ::= [a]* @add (f, ex:p, text(f)) ;", Limit::TokenSize),
        ("tokens w ; f ::= w* ; w ::= [a]+ ;", Limit::TokenSize),
        (
            "f ::= x=f 'a' @node join(x, x) | 'a' @node 'a' ;",
            Limit::TokenSize,
        ),
        ("f ::= 'a' f? ;", Limit::HeldSize),
        ("f ::= r* @add (f, ex:p, r) ; r ::= 'a' ;", Limit::HeldSize),
        (
            "f ::= r* n='.'? @node iri(text(n)) ; r ::= 'a' @add (f, ex:p, r) ;",
            Limit::HeldSize,
        ),
    ] {
        let builder = builder(grammar).skip_errors(true).limit(limit, 1000);
        assert_eq!(parse(&builder, "aaa").error, None, "{grammar}");
        let error = parse(&builder, &many).error.expect(grammar);
        assert_eq!(error.code(), Code::LimitExceeded);
        assert!(error.message().contains(limit.name()), "{error}");
    }
    let exact = builder("f ::= [a]* @add (f, ex:p, text(f)) ;");
    let fits = |size| {
        parse(&exact.clone().limit(Limit::TokenSize, size), &many)
            .error
            .is_none()
    };
    assert_eq!([1999, 2000].map(fits), [false, true]);
}

#[test]
fn text_that_nothing_needs_is_not_held() {
    for (grammar, frame) in [
        ("f ::= k='k' [aé]* @add (f, ex:p, text(k)) ;", "k|"),
        (
            "f ::= xml(k, ([aé] | 'bc')*) @add (f, ex:p, 'k') ;",
            "<k>|</k>",
        ),
    ] {
        let builder = builder(grammar)
            .limit(Limit::TokenSize, 100)
            .limit(Limit::HeldSize, 500);
        let outcome = parse(&builder, frame.replace('|', &"aaé".repeat(1000)));
        assert_eq!(outcome.success().unwrap().len(), 1);
    }
}

#[test]
fn depth_costs_no_call_stack() {
    let builder = builder("f ::= '(' x=f? ')' @add (f, ex:p, x) ;");
    let input = "(".repeat(50_000) + &")".repeat(50_000);
    assert_eq!(
        run(&builder, [input.as_bytes()]).success().unwrap().len(),
        49_999
    );
}

#[test]
fn records_are_not_held() {
    let record = "r ::= n=[0-9]+ ';' @add (f, ex:p, list(iri(text(n)))) ;";
    for (grammar, frame, item) in [
        ("f ::= r* ;", "|", "?;"),
        ("f ::= r* @node iri('') ;", "|", "?;"),
        ("f ::= r* ;", "|", "?!;?;"),
        ("f ::= f0 ; f0 ::= f0 r | r ;", "|", "?;"),
        (
            "f ::= '(' h r* ')' ; h ::= r @add (h, ex:q, r) ;",
            "(0;|)",
            "?;",
        ),
        ("ignore s ; f ::= r* ; s ::= [ \\n]+ ;", "|", "? ;\r\n"),
        (
            "f ::= xml(a, (xml(b, k=r) | xml(*))*) ;",
            "<a>|</a>",
            "<b k='?;'/> <z>?</z>",
        ),
    ] {
        let builder = builder(&format!("{grammar} {record}")).skip_errors(true);
        let builder = builder
            .limit(Limit::TokenSize, 100)
            .limit(Limit::HeldSize, 500);
        let input = frame.replace('|', &each(1000, |n| item.replace('?', &n.to_string())));
        assert!(run(&builder, [input.as_bytes()]).success().unwrap().len() >= 3000);
    }
}
