//! Grammars that are refused. A `▸` marks the place.

use rdfpush::Code::{GrammarConflict, InvalidGrammar};
use rdfpush::Grammar;

use super::refused;

#[test]
fn faults_of_spelling() {
    refused(
        InvalidGrammar,
        &[
            ("f ::= ▸'a ;", "this string is not closed on its line"),
            ("f ::= ▸[a\\] ;", "this set is not closed"),
            ("prefix a: ▸<u: ;", "this IRI is not closed"),
            ("f ::= 'é▸\\q' ;", "none of the escapes"),
            ("f ::= '▸\\u{D800}' ;", "none of the escapes"),
            ("f ::= '▸\\x+1' ;", "none of the escapes"),
            ("f ::= ▸[] ;", "this is not a set: it is empty"),
            ("f ::= ▸[^\\s\\S] ;", "this is not a set: it is empty"),
            (
                "f ::= ▸[z-a] ;",
                "this is not a set: invalid character class range",
            ),
            (
                "f ::= ▸[\\p{Tea}] ;",
                "this is not a set: Unicode property not found",
            ),
            ("f ::= ▸. ;", "any character is [^]"),
            ("f ::= ▸1 ;", "text to match goes in quotes"),
            ("f ▸= 'a' ;", r#"expected "::=", but found '='"#),
            ("f ::= 'a'\ng ▸::= 'b' ;", "the one before lacks its"),
            ("f ::= 'a' | ▸;", "expected a name, a string, a set in []"),
            ("f ::= 'a'*▸+ ;", "but found '+'"),
            ("f ::= 'a' @node ▸tea(f) ;", "tea is none of the functions"),
            ("f ::= 'a' @node ▸text('a') ;", "text() takes one name"),
            ("f ::= 'a' @node ▸list(f, f) ;", "list() takes one term"),
            (
                "f ::= 'a' @node ▸lang('a') ;",
                "lang() takes a text and a language tag",
            ),
            (
                "f ::= xml(a, ▸k='a' 'b', 'c') ;",
                "only the last argument may be content",
            ),
        ],
    );
    let error = Grammar::parse("\u{FEFF}# é\r\nf ::= 'é'")
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with("2:10: error[invalid-grammar]: expected "),
        "{error}"
    );
    assert!(error.ends_with("but found the end"), "{error}");
}

#[test]
fn faults_of_statements() {
    refused(
        InvalidGrammar,
        &[
            ("", "the grammar has no rule"),
            ("f ::= ▸g ;", "there is no rule g"),
            ("f ::= 'a' ; ▸f ::= 'b' ;", "the rule f is defined twice"),
            ("prefix ▸a:b <u:> ;", "a prefix ends at its colon"),
            (
                "prefix a: <u:> ; prefix ▸a: <u:> ;",
                "the prefix a: is declared twice",
            ),
            ("prefix a: ▸<b> ;", "<b> is not an absolute IRI"),
            ("f ::= xml(▸no:a) ;", "the prefix no: is not declared"),
            (
                "f ::= xml(a, k='a', ▸k='b') ;",
                "the attribute k is given twice",
            ),
            ("f ::= g ; ▸g ::= '(' (g | g g) ')' ;", "g can never match"),
            (
                "f ::= (▸'a'?)* ;",
                "this can match nothing, so it could be repeated for ever",
            ),
            ("f ::= ▸g+ ; g ::= 'a'* ;", "this can match nothing"),
            ("tokens ▸g ; f ::= 'a' ;", "there is no rule g"),
            (
                "tokens g ; ignore ▸g ; f ::= g ; g ::= 'a' ;",
                "g is declared twice",
            ),
            (
                "tokens ▸g ; f ::= xml(a, g) ; g ::= 'a' ;",
                "a grammar with xml() has no tokens",
            ),
            (
                "ignore g ; f ::= ▸g ; g ::= 'a' ;",
                "g is ignored, so it can never match here",
            ),
            (
                "ignore g ; f ::= 'f' ; g ::= ▸'a' @node 'a' ;",
                "an ignored token cannot have annotations",
            ),
            (
                "tokens g ; f ::= g ; g ::= ▸g ;",
                "a token cannot contain itself",
            ),
            (
                "ignore g ; f ::= 'f' ; g ::= ▸h ; h ::= 'a' @node 'a' ;",
                "an ignored token cannot have annotations",
            ),
            (
                "ignore g ; ▸g ::= ' ' ; f ::= 'f' ;",
                "the first rule is the start, and g cannot be that",
            ),
        ],
    );
}

#[test]
fn faults_of_annotations() {
    let rows = [
        ("@node ▸no", "no is no rule, and no label or new node"),
        ("@node ▸no:a", "the prefix no: is not declared"),
        ("@node ▸<a>", "<a> is not an absolute IRI"),
        ("@node 'a' @node ▸'b'", "an alternative has only one @node"),
        ("@node ▸r", "r is the node that @node defines"),
        (
            "@node ▸a",
            "a can match several times, and @node takes one value",
        ),
        (
            "@node lang('v', text(▸a))",
            "and a language tag takes one value",
        ),
        (
            "@node ▸x",
            "x labels no rule, so it has no node; its text is text(x)",
        ),
        (
            "@node text(▸f)",
            "f is no part of this alternative, so it has no text here",
        ),
        ("@node ▸other", "does not always enclose r"),
        ("@node iri(▸f)", "the node of f is known only at its end"),
        ("@node 'v'▸@e", "\"e\" is not a language tag"),
        (
            "@node 'v'^^▸rdf:langString",
            "only a language tag gives this datatype",
        ),
        (
            "@node 'v'^^▸'t'",
            "this may be a literal, which cannot be a datatype",
        ),
        (
            "@node join(▸a)",
            "this may be a blank node, which cannot be read as text",
        ),
        (
            "@node join(iri(text(a), join(text(▸b))))",
            "every b would be gathered again for each a",
        ),
        (
            "@node list(lang(text(a), join(join(text(▸a)))))",
            "every a would be gathered again for each a",
        ),
        ("@new n, ▸n", "the name n is taken"),
        ("@new ▸x", "the name x is taken"),
        ("@new ▸other", "the name other is taken"),
        (
            "@add (▸b, ex:p, r)",
            "this may be a literal, which cannot be a subject",
        ),
        (
            "@add (r, ▸r, r)",
            "this may be a blank node, which cannot be a predicate",
        ),
        ("@add (a, ex:p, ▸b)", "both a and b can match several times"),
        (
            "@add (f, ex:p, ▸o)",
            "a triple can wait for only one enclosing rule",
        ),
    ];
    let grammar = |annotations| {
        format!(
            "f ::= o @node iri(text(f)) ; o ::= r @node iri(text(o)) ; other ::= r ;
             r ::= x='x' a* b* {annotations} ; a ::= 'a' ; b ::= 'b' | 'c' @node 'c' ;"
        )
    };
    refused(
        InvalidGrammar,
        &rows.map(|(row, message)| (grammar(row), message)),
    );
    refused(
        InvalidGrammar,
        &[(
            "f ::= o | i ; o ::= '(' i ')' ; i ::= 'i' @node ▸o ;",
            "o is no part of this alternative, and does not always enclose i",
        )],
    );
}

#[test]
fn conflicts_have_a_place_and_an_example() {
    refused(
        GrammarConflict,
        &[
            (
                "f ::= h l ; h ::= [a-z]+ ':' ; l ::= [a-z]+ | ▸l l ;",
                r#"after "a:aa", with [a-z] next, the parser cannot tell whether l (1:47) ends here"#,
            ),
            (
                "f ::= g? ; g ::= ▸'a'* ;",
                "at the start, with the end of the input next, the parser cannot tell whether g (1:18) matches nothing here or f (1:7) matches nothing here",
            ),
            (
                "f ::= ▸f '+' f | 'n' ;",
                r#"after "n+n", with "+" next, the parser cannot tell whether f (1:7) ends here or f (1:7) goes on"#,
            ),
            (
                "f ::= ▸f | 'a' ;",
                r#"after "a", with the end of the input next"#,
            ),
        ],
    );
}
