//! Grammars that are run backwards.

use rdfpush::{Code, Grammar, Writer};

use super::{load, same};
use crate::fixture::turtle;
use crate::support::assert_all;
use crate::unparsing::{Written, write};

const HOSTS: &str = include_str!("../../../examples/grammars/hosts.ebnf");

fn written(grammar: &str, graph: &str) -> Result<Written, rdfpush::Error> {
    let graph = turtle(&format!("PREFIX net: <http://example.org/net#> {graph}"));
    write(&load(grammar).unwrap(), &graph).unwrap()
}

/// Each grammar writes all of some Turtle as this text.
#[track_caller]
fn texts(rows: &[(&str, &str, &str)]) {
    assert_all(rows.iter().map(|&(grammar, graph, text)| {
        let outcome = written(grammar, graph).map(|it| (it.text, it.refused));
        (
            format!("{grammar}\n{graph}"),
            same(outcome, Ok((text.into(), vec![]))),
        )
    }));
}

/// Each gives this text, and errors that end in these causes.
#[track_caller]
fn partly(rows: &[(&str, &str, &str, &[&str])]) {
    assert_all(rows.iter().map(|&(grammar, graph, text, causes)| {
        let outcome = written(grammar, graph).unwrap();
        let found = outcome
            .refused
            .iter()
            .map(|it| it.message().rsplit_once(": ").unwrap().1);
        let verdict = same(
            (&*outcome.text, &found.collect::<Vec<_>>()[..]),
            (text, causes),
        );
        (format!("{grammar}\n{graph}"), verdict)
    }));
}

#[test]
fn repetitions_follow_the_input_or_a_list() {
    let list = r#"f ::= n ("," n)* @add (ex:s, ex:p, list(n)) ; n ::= [0-9]+ @node text(n) ;"#;
    let kinds = r#"f ::= (a | b)* ; a ::= "a" v=[0-9] @add (a, ex:a, text(v)) ; b ::= "b" v=[0-9] @add (b, ex:b, text(v)) ;"#;
    texts(&[
        (
            HOSTS,
            "_:b net:alias 'z' . _:a net:address '1' ; net:alias 'x' . _:b net:address '2' ; net:alias 'y' .",
            "2 z y\n1 x\n",
        ),
        (HOSTS, "", ""),
        (list, "ex:s ex:p ('3' '1' '3') .", "3,1,3"),
        (kinds, "[] ex:b '1' . [] ex:a '2' . [] ex:b '3' .", "b1a2b3"),
        (
            "f ::= v=[a-z] '+' v=[a-z] @add (ex:s, ex:p, text(v)) ;",
            "ex:s ex:p 'a' .",
            "a+a",
        ),
    ]);
}

#[test]
fn what_nothing_names_is_shortest_unless_the_grammar_says_otherwise() {
    let value = "v=[a-z]+ @add (ex:s, ex:p, text(v)) ;";
    let tokens = "tokens w ; ignore s ; f ::= (a=w '=' 'is' end)* @add (ex:s, ex:p, text(a)) ; w ::= [a-z]+ ; s ::= [ \\t\\n]+";
    let folded = r#"f ::= (v=[a-z]+ | "\n ")* "\n" @add (ex:s, ex:p, join(text(v))) ;"#;
    texts(&[(folded, "ex:s ex:p 'a' .", "a\n")]);
    let records =
        r#"f ::= (record | "\n")* ; record ::= (v=[a-z] "\n")+ @add (record, ex:p, text(v)) ;"#;
    texts(&[
        (
            &format!("f ::= ('long' | 'so') [0-9]{{2}} '-'* ' '? {value}"),
            "ex:s ex:p 'a' .",
            "so00a",
        ),
        (
            &format!("f ::= gap? {value} gap ::= ' '+ @write '  ' ;"),
            "ex:s ex:p 'a' .",
            "  a",
        ),
        (
            &format!("{tokens} ; end ::= '' ;"),
            "ex:s ex:p 'a', 'b' .",
            "a=is b=is",
        ),
        (
            &format!("{tokens} @write ' ' ; end ::= '' @write '\\n' ;"),
            "ex:s ex:p 'a', 'b' .",
            "a = is\nb = is\n",
        ),
        (records, "[] ex:p 'a', 'b' . [] ex:p 'c' .", "a\nb\n\nc\n"),
        (
            "f ::= (v=[a-z]+ ' '*)* @add (ex:s, ex:p, text(v)) ;",
            "ex:s ex:p 'a', 'b' .",
            "a b",
        ),
    ]);
}

#[test]
fn terms_are_taken_apart() {
    let object = |pattern: &str, term: &str| format!("f ::= {pattern} @add (ex:s, ex:p, {term}) ;");
    let escapes = r#"piece ::= "\\u" h=[0-9a-f]{4} @node hex-char(text(h)) | [a-z]+ @node text(piece) | "\\n" @node "\n" ;"#;
    let empty = object("q ('#' q)*", "join(q)") + "q ::= '{' t=[a-z]* '}' @node text(t) ;";
    texts(&[(&empty, "ex:s ex:p '' .", "{}")]);
    let two = object("a=[a-z]+ ' ' b=[a-z-]+", "iri(ex:, text(a), '-', text(b))");
    let tagged = object("v=[a-z]+ ('@' t=[a-z]+)?", "lang(text(v), text(t))");
    texts(&[
        (
            &object("v=[^]*", "iri(ex:, text(v))"),
            "ex:s ex:p ex:a%20%2F%C3%A9 .",
            "a /é",
        ),
        (
            &object("v=[a-z: ]*", "iri(text(v))"),
            "ex:s ex:p <u:a%20b> .",
            "u:a b",
        ),
        (&two, "ex:s ex:p ex:a-b-c .", "a b-c"),
        (
            &object("d=[0-9]+ '.' m=[0-9]+", "join(text(m), '-', text(d))^^ex:t"),
            "ex:s ex:p '3-9'^^ex:t .",
            "9.3",
        ),
        (
            &object("v=[0-9] t=[a-z]", "text(v)^^iri(ex:, text(t))"),
            "ex:s ex:p '1'^^ex:t .",
            "1t",
        ),
        (&tagged, "ex:s ex:p 'a'@en .", "a@en"),
        (&tagged, "ex:s ex:p 'a' .", "a"),
        (
            &(object("piece*", "join(piece)") + escapes),
            "ex:s ex:p 'ab\\né' .",
            "ab\\n\\u00e9",
        ),
        (
            &object("v=[A-Z]+", "lower-case(text(v))"),
            "ex:s ex:p 'ab' .",
            "AB",
        ),
        (
            &object("v=[^;]+", "percent-decode(text(v))"),
            "ex:s ex:p 'a;b %' .",
            "a%3Bb %25",
        ),
        (
            "f ::= v=[A-Za-z]+ @node iri(ex:, lower-case(text(v))) @add (f, ex:p, text(v)) ;",
            "ex:ab ex:p 'aB' .",
            "aB",
        ),
    ]);
}

#[test]
fn each_node_gets_the_rule_that_fits_it() {
    let kinds = "f ::= (thing | person)* ; thing ::= 'T' n=[a-z] @add (thing, ex:name, text(n)) ;
        person ::= 'P' n=[a-z] a=[0-9] @add (person, ex:name, text(n)) @add (person, ex:age, text(a)) ;";
    let trees = "f ::= tree* ; tree ::= '(' n=[a-z] sub=tree* ')' @add (tree, ex:name, text(n)) @add (tree, ex:has, sub) ;";
    let rivals = "f ::= (a | b)* @add (ex:s, ex:has, a) @add (ex:s, ex:has, b) ;
        a ::= 'a' @add (a, ex:is, ex:A) ; b ::= 'b' @add (b, ex:is, ex:B) ;";
    let feed = "feed ::= id=[a-z] ':' entry* @node iri(ex:, text(id)) @add (feed, ex:is, ex:named) @add (feed, ex:has, entry) ;
        entry ::= id=[a-z] @node iri(ex:, text(id)) @add (entry, ex:is, ex:named) ;";
    let inward = "f ::= part* ; part ::= '[' n=[a-z] item* ']' @add (part, ex:name, text(n)) ;
        item ::= [0-9] @new note @add (item, ex:in, part) @add (item, ex:note, note) @add (note, ex:v, text(item)) ;";
    texts(&[
        (
            kinds,
            "[] ex:name 'a' ; ex:age '1' . [] ex:name 'b' .",
            "Pa1Tb",
        ),
        (
            trees,
            "_:c ex:name 'c' . _:b ex:has _:c ; ex:name 'b' . [] ex:name 'a' ; ex:has _:b .",
            "(a(b(c)))",
        ),
        (rivals, "ex:s ex:has [ ex:is ex:B ], [ ex:is ex:A ] .", "ba"),
        (
            feed,
            "ex:e ex:is ex:named . ex:f ex:is ex:named ; ex:has ex:e .",
            "f:e",
        ),
        (
            inward,
            "[] ex:in _:b ; ex:note [ ex:v '1' ] . [] ex:name 'a' . _:b ex:name 'b' .",
            "[b1][a]",
        ),
    ]);
}

#[test]
fn xml_is_escaped_indented_and_has_its_namespaces() {
    let grammar = "prefix o: <u:o&> ; f ::= xml(ex:r, e*) ;
        e ::= xml(ex:e, o:k=[^]*?, xml(o:t, (v=[^]*))) @add (e, ex:k, text(k)) @add (e, ex:v, text(v)) ;";
    let text = r#"<?xml version="1.0" encoding="UTF-8"?>
<r xmlns="http://example.org/ns#" xmlns:o="u:o&amp;">
  <e o:k="&quot;&#10;&#9;">
    <o:t> &lt;&amp;]]&gt;&#13;
</o:t>
  </e>
  <e>
    <o:t/>
  </e>
</r>
"#;
    texts(&[(
        grammar,
        r#"[] ex:k '"\n\t' ; ex:v ' <&]]>\r\n' . [] ex:v '' ."#,
        text,
    )]);
    let refused = written(grammar, "[] ex:v '\\u0001' .").unwrap().refused;
    assert!(
        refused[0]
            .message()
            .ends_with("v in e does not match its text")
    );
}

#[test]
fn what_cannot_be_expressed_is_left_out_with_its_cause() {
    let keys = r#"f ::= line* ; line ::= "name=" v=[a-z]* ";" @add (ex:s, ex:label, text(v))
        | k=[a-z]+ "=" v=[a-z]* ";" @add (ex:s, iri(ex:, text(k)), text(v)) ;"#;
    let braces = r#"f ::= line* ; line ::= "{" inner "}" @add (line, ex:p, text(inner)) ; inner ::= ([^{}] | "{" inner "}")* ;"#;
    let shared = "f ::= e* @add (ex:s, ex:p, e) ; e ::= 'e' sub=e? '.' @add (e, ex:q, sub) ;";
    let typed = "f ::= e* ; e ::= v=[a-z] @add (e, ex:v, text(v)) @add (e, ex:is, ex:E) ;";
    let csv = include_str!("../../../examples/grammars/csv.ebnf");
    partly(&[
        (
            HOSTS,
            "[] net:address '1' ; net:alias 'a\\nb', 'c' .",
            "1 c\n",
            &["alias in entry does not match its text"],
        ),
        (
            HOSTS,
            "[] net:address '1' ; net:alias '!' .",
            "",
            &[
                "alias in entry does not match its text",
                "entry lacks a value for alias",
            ],
        ),
        (
            HOSTS,
            "[] net:address '1', '2' ; net:alias 'a' ; ex:p 1 .",
            "1 a\n",
            &["no rule states it", "entry has no place left for address"],
        ),
        (
            HOSTS,
            "[] net:address '1' ; net:alias 'a', 'b'@en, ex:c .",
            "1 a\n",
            &[
                "@add number 2 of entry cannot give its terms",
                "no rule states it",
            ],
        ),
        (
            keys,
            "ex:s ex:a 'b' ; ex:name 'c' ; ex:label 'd' .",
            "a=b;name=d;",
            &["the text for it or its record would be read as something else"],
        ),
        (
            braces,
            "[] ex:p 'a' . [] ex:p '{{{{}}}' . [] ex:p '{{{{}}}}' .",
            "{a}{{{{{}}}}}",
            &["the text for it or its record would be read as something else"],
        ),
        (
            shared,
            "ex:s ex:p _:a . _:a ex:q _:a .",
            "e.",
            &["a blank node in it would have to be written twice"],
        ),
        (
            typed,
            "[] ex:v 'a' .",
            "",
            &["the graph lacks what @add number 2 of e would state with it"],
        ),
        (
            csv,
            "[] <http://example.org/column#a> 'x\\r' ; <http://example.org/column#b> 'y' .",
            "a,b\n,y\n",
            &["piece in value does not match its text"],
        ),
    ]);
    let error = written("f ::= v=[a-z] @add (ex:s, ex:p, text(v)) ;", "")
        .err()
        .unwrap();
    assert_eq!(
        error.message(),
        "the grammar cannot express this graph: f lacks a value for v"
    );
}

#[test]
fn many_faulty_records_cost_only_themselves() {
    let grammar = r#"f ::= line* ; line ::= "x=" v=[0-9]+ ";" | k=[a-z] "=" v=[0-9]+ ";" @add (ex:s, iri(ex:, text(k)), text(v)) ;"#;
    let pairs = (0..1500).map(|n| format!("ex:s ex:{} '{n}' .", ["x", "y", "y"][n % 3]));
    let outcome = written(grammar, &pairs.collect::<String>()).unwrap();
    assert_eq!((outcome.written, outcome.refused.len()), (1000, 500));
}

#[test]
fn a_deep_or_large_graph_meets_a_limit() {
    let nested = "f ::= e @add (ex:s, ex:p, e) ; e ::= '(' sub=e? ')' @add (e, ex:p, sub) ;";
    let chain = (0..5000).map(|n| format!("_:n{n} ex:p _:n{} .", n + 1));
    let outcome = written(
        nested,
        &format!("ex:s ex:p _:n0 . {}", chain.collect::<String>()),
    )
    .unwrap();
    assert!(outcome.written > 100 && outcome.refused[0].message().ends_with("too deeply"));

    let doubling = (0..40).map(|n| format!("r{n} ::= r{0} r{0} ;", n + 1));
    let error = written(&(doubling.collect::<String>() + "r40 ::= 'x' ;"), "")
        .err()
        .unwrap();
    assert_eq!(error.code(), Code::LimitExceeded);

    let builder = Writer::builder(None)
        .grammar(&Grammar::parse(HOSTS).unwrap())
        .unwrap();
    let mut writer = builder.max_kept_size(1000).build();
    let aliases = (0..100).map(|n| format!("[] <http://example.org/net#alias> '{n}' ."));
    let error = turtle(&aliases.collect::<String>())
        .iter()
        .find_map(|it| writer.write(it).err());
    assert_eq!(error.unwrap().hint(), Some("raise max_kept_size()"));
}

#[test]
fn loading_names_the_rule_that_cannot_be_run_backwards() {
    let rows = [
        (
            "f ::= g ; g ::= ▸k=[a-z] '=' @add (g, ex:k, text(k)) @add (g, ex:all, text(g)) ;",
            "g cannot be run backwards: text() is asked",
        ),
        (
            "f ::= ▸g ; g ::= g ',' | 'a' @add (g, ex:p, g) ;",
            "g starts with itself",
        ),
        (
            "f ::= ▸v=[a-z] @add (f, ex:p, iri('#', text(v))) ;",
            "depends on the base",
        ),
        (
            "f ::= h=[a-z] g* ; g ::= ▸'1' @add (g, ex:p, text(h)) ;",
            "g cannot be run backwards: an earlier part",
        ),
        (
            "f ::= ▸g* @add (f, ex:p, list(g)) @add (f, ex:q, list(g)) ; g ::= 'g' ;",
            "g is in two lists",
        ),
        (
            "f ::= v=[a-z] @add (f, ex:p, text(v)) @write ▸'a' ;",
            "leaves no place for its values",
        ),
        ("f ::= ' '+ @write ▸'a' ;", "does not match its alternative"),
        ("▸f ::= 'a' @error 'no' ;", "each match of it has an @error"),
    ];
    assert_all(rows.map(|(marked, message)| {
        let grammar = load(&marked.replace('▸', "")).unwrap();
        let error = Writer::builder(None).grammar(&grammar).unwrap_err();
        let found = (
            error.code(),
            Some(error.position().byte() as usize),
            error.message().contains(message),
        );
        (
            format!("{marked}\n{error}"),
            same(found, (Code::InvalidGrammar, marked.find('▸'), true)),
        )
    }));
}

#[test]
fn a_header_is_the_first_line() {
    let csv = include_str!("../../../examples/grammars/csv.ebnf");
    let row = |name, value| format!("[] <http://example.org/column#{name}> '{value}' .");
    texts(&[
        (csv, &row("size", "1"), "size\n1\n"),
        (csv, &row("a", " "), "a\n\" \"\n"),
    ]);
}

#[test]
fn what_fails_is_not_tried_again_and_again() {
    let count = |grammar: &str, graph: &str| {
        let outcome = written(grammar, graph).unwrap();
        (outcome.written, outcome.refused.len())
    };
    let many = |statement: fn(usize) -> String| (0..4000).map(statement).collect::<String>();
    let lines =
        "f ::= l* ; l ::= s=[a-z] a=[0-9]+ ';' @node iri(ex:, text(s)) @add (l, ex:a, text(a)) ;";
    let values = many(|n| format!("ex:s ex:a 'x{n}', '{n}' ."));
    assert_eq!(count(lines, &values), (4000, 4000));

    let lists = "f ::= l* ; l ::= '(' (v=[a-z])* ')' @add (l, ex:p, list(text(v))) ;";
    let tail = many(|n| {
        format!(
            "[] ex:p _:c0 . _:c{n} rdf:first 'a' ; rdf:rest _:c{} .",
            n + 1
        )
    });
    assert_eq!(
        count(lists, &format!("{tail} [] ex:p ('b') .")),
        (3, 12_000)
    );

    let tree = |mark| {
        format!("'{mark}' n=[a-z] kid=node+ ')' @node iri(ex:, text(n)) @add (node, ex:k, kid)")
    };
    let trees = format!(
        "f ::= node* ; node ::= {} | {} | '.' @node ex:leaf ;",
        tree('('),
        tree('[')
    );
    assert_eq!(
        count(
            &trees,
            "ex:a ex:k ex:b . ex:b ex:k ex:a . ex:c ex:k ex:leaf ."
        ),
        (1, 2)
    );
}

#[test]
fn several_misread_values_in_one_place_cost_only_themselves() {
    let field = "field ::= 'no' [0-9]* ';' @add (ex:s, ex:no, '') | v=[a-z0-9]+ ';' @add (ex:s, ex:p, text(v)) ;";
    let values: String = (0..12)
        .map(|n| format!("ex:s ex:p 'ok{n}', 'no{n}' ."))
        .collect();
    for start in [
        "f ::= record* ; record ::= '[' field* ']' ;",
        "f ::= field* '-' ('.' '.')* ;",
    ] {
        let outcome = written(&format!("{start} {field}"), &values).unwrap();
        assert_eq!((outcome.written, outcome.refused.len()), (12, 12));
    }
}

#[test]
fn a_reason_names_what_was_in_the_way() {
    let trimmed = "f ::= (id ';')? @add (ex:s, ex:p, id) ; id ::= [a ]+ @node trim(text(id)) ;";
    let nested = "f ::= e* ; e ::= '(' sub=e? ')' @add (e, ex:p, sub) ;";
    partly(&[
        (
            trimmed,
            "ex:s ex:p ' a' .",
            "",
            &["id cannot give a term in it"],
        ),
        (
            nested,
            "_:a ex:p _:b . _:b ex:p _:a .",
            "",
            &["nothing that is written leads to its subject"; 2],
        ),
    ]);
}

#[test]
fn elements_of_any_namespace_are_written_in_the_one_that_is_named() {
    let grammar = |rules| format!("write namespace <u:v2> ; {rules} @add (ex:s, ex:p, text(k)) ;");
    let document = |body| format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{body}\n");
    texts(&[
        (
            &grammar("f ::= xml(*:a, xml(*:b, *:k=[0-9]))"),
            "ex:s ex:p '1' .",
            &document("<a xmlns=\"u:v2\">\n  <b k=\"1\"/>\n</a>"),
        ),
        (
            &grammar("f ::= xml(*:a, xml(b, k=[0-9]))"),
            "ex:s ex:p '1' .",
            &document("<n:a xmlns:n=\"u:v2\">\n  <b k=\"1\"/>\n</n:a>"),
        ),
    ]);
}

#[test]
fn a_calendar_is_written_without_the_blanks_that_reading_allows() {
    texts(&[(
        include_str!("../../../examples/grammars/icalendar.ebnf"),
        "PREFIX i: <http://example.org/ical#> [] a i:VEVENT ; i:SUMMARY [ rdf:value 'a, b' ] .",
        "BEGIN:VEVENT\nSUMMARY:a\\, b\nEND:VEVENT\n",
    )]);
}
