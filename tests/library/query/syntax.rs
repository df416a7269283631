//! Reading a query's text: its spellings, its faults and its size.

use rdfpush::Code;
use rdfpush::query::Query;

use super::{PREFIX, query, shown};

#[test]
fn a_faulty_query_is_told_by_place_and_cause() {
    for (text, place, cause) in [
        (
            "PREFIX a: <urn:>\nASK { a:s foaf:name _:b }",
            "2:11",
            "the prefix foaf: is not declared",
        ),
        (
            "ASK { ?s ?p 'a:b' FILTER (ex:f(?o)) }",
            "1:27",
            "the prefix ex: is not declared",
        ),
        (
            "ASK { FILTER (STRLEN(1, 2)) }",
            "1:15",
            "STRLEN takes 1 argument",
        ),
        ("ASK { FILTER (LEN('')) }", "1:15", "found \"LEN\""),
        (
            "ASK { FILTER REGEX('', '\\d') }",
            "1:24",
            "\\d is no escape",
        ),
        ("ASK { ?s ?p 'open }", "1:13", "not closed"),
        ("ASK { FILTER (COUNT(*) > 1) }", "1:15", "an aggregate"),
        ("ASK { ?s ?p ?o BIND (1 AS ?o) }", "1:27", "?o is in use"),
        ("ASK { ?s ?p ?o ?t ?q ?r }", "1:16", "expected \".\""),
        ("ASK { <#a> ?p ?o }", "1:7", "<#a> is relative"),
        ("BASE <urn:a> ASK { <#a> ?p ?o ", "1:31", "\"}\""),
        (
            "SELECT ?x { ?s ?p ?o } GROUP BY ?s",
            "1:8",
            "?x is selected from groups",
        ),
    ] {
        let error = Query::parse(text).unwrap_err();
        assert_eq!(
            (error.code(), error.position().to_string()),
            (Code::InvalidQuery, place.into()),
            "{text}"
        );
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn columns_come_as_they_are_written() {
    for (text, columns) in [
        ("select distinct * { $s ?p ?o . ?a ?p ?s }", "s p o a"),
        ("SELECT (?o * 2 AS ?z) ?s ?o { ?s ?p ?o }", "z s o"),
    ] {
        let query = query(text);
        let names: Vec<_> = query
            .variables()
            .iter()
            .map(|variable| variable.as_str())
            .collect();
        assert_eq!(names.join(" "), columns);
    }
}

#[test]
fn tokens_need_no_space_between_them() {
    for text in [
        "SELECTDISTINCT?o{?s a?o}ORDERBYDESC(?o)LIMIT1OFFSET0",
        "PREFIXé:<urn:>SELECT?o{?s a:T,?o,é:T FILTERisIRI(?o)}",
        "SELECT?o{?s?p?o FILTER(1<2&&3>2&&4-1*2=2&&2<=2)FILTERNOTEXISTS{?o?p?s}}",
    ] {
        assert_eq!(shown(query(text), ":s a :T ."), ["<urn:T>"], "{text}");
    }
}

#[test]
fn the_hints_of_a_faulty_query_lead_to_an_answer() {
    for (faulty, hint, mended) in [
        (
            "FILTER (?a<?b&&?b>?a)",
            "a space after the <",
            "FILTER (?a< ?b&&?b>?a)",
        ),
        (
            r"FILTER REGEX('1', '\d')",
            r"as \\",
            r"FILTER REGEX('1', '\\d')",
        ),
    ] {
        let text = |filter| format!("ASK {{ VALUES (?a ?b) {{ (1 2) }} {filter} }}");
        assert!(
            Query::parse(&text(faulty))
                .unwrap_err()
                .hint()
                .unwrap()
                .contains(hint)
        );
        assert_eq!(shown(query(&text(mended)), ""), ["true"]);
    }
}

fn nested(open: &str, inner: &str, close: &str, n: usize) -> String {
    [&open.repeat(n), inner, &close.repeat(n)].concat()
}

fn with_stack(size: usize, test: fn()) {
    let thread = std::thread::Builder::new().stack_size(size);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_chain_of_any_length_takes_no_stack() {
    with_stack(256 << 10, || {
        let chain = |link: &str, last: &str| nested(link, last, "", 5000);
        for body in [
            format!("FILTER ({})", chain("1+2*", "1")),
            format!("FILTER ({})", chain("false||true&&", "true")),
            format!("FILTER (1 IN ({}))", chain("0,", "1")),
            chain("{ ?s :q ?o } UNION ", "{}"),
            chain("?s :p ?o . ", ""),
            chain("OPTIONAL { ?s :p ?o FILTER (?o != 1) } ", ""),
            chain("MINUS { ?s :q ?o } FILTER (true) ", ""),
            format!("?s {} ?o", chain(":p/^:p/", ":p")),
            format!("?s ({})+ ?o", chain(":q/:q|", ":p")),
            format!("{{}} UNION {{ ?s :p ({}) }}", chain("1 ", "")),
            format!("VALUES (?a ?b) {{ {} }}", chain("(<urn:a#x> -1.5) ", "")),
            format!("SELECT * {{}} ORDER BY {}", chain("STR(?o) ", "")),
        ] {
            let query = query(&format!("ASK {{ {body} }}"));
            assert!(query.explain().contains("statement"), "{body}");
            assert_eq!(shown(query, ":a :p :b ."), ["true"], "{body}");
        }
    });
}

#[test]
fn brackets_are_answered_up_to_the_limit_and_refused_beyond() {
    // The manual promises 4 KB for each level. Without optimisation, frames are many times larger.
    let level = if cfg!(debug_assertions) {
        32 << 10
    } else {
        4 << 10
    };
    with_stack(level * Query::DEFAULT_MAX_DEPTH, || {
        for (n, is_answered) in [(253, true), (257, false), (100_000, false)] {
            for body in [
                format!(
                    "FILTER {}",
                    nested("(false||true&&0<=0+1*-", "1", "||true)", n)
                ),
                format!("FILTER {}", nested("SUBSTR(", "'a'", ", 1)", n)),
                format!("FILTER ({})", nested("!", "false", "", n)),
                format!("FILTER {}", nested("(", "true", " IN (true, false))", n)),
                nested("{", "", "}", n),
                nested("?s ?p ?o OPTIONAL {", "", "}", n),
                nested("?s ?p ?o MINUS { ?s :q ?o . ", "", "}", n),
                nested("?s ?p ?o FILTER EXISTS {", "", "}", n),
                nested("?s ?p ?o LATERAL {", "", "}", n),
                nested("SELECT DISTINCT * {", "", "}", n),
                nested("{} UNION {", "", "}", n),
                format!("?s {} ?o", nested("(:q|^", ":p", ")*", n)),
                format!("{{}} UNION {{ ?s :p {} }}", nested("[ :p ", "1", "]", n)),
                format!(
                    "{{}} UNION {{ ?s :p {} }}",
                    nested("<< :s :p ", "?o", " >>", n)
                ),
                format!("VALUES ?t {{ {} }}", nested("<<( :s :p ", "1", " )>>", n)),
            ] {
                let start = &body[..30];
                match Query::parse(&format!("{PREFIX} ASK {{ {body} }}")) {
                    Ok(query) => assert!(
                        is_answered && shown(query, ":a :p :b .") == ["true"],
                        "{start}"
                    ),
                    Err(error) => assert!(
                        !is_answered && error.code() == Code::UnsupportedQuery,
                        "{start}: {error}"
                    ),
                }
            }
        }
    });
}
