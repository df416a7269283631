//! GRAPH in the template of a CONSTRUCT.

use super::query_in;

const DATA: &str = "PREFIX : <urn:> :a :p 1 . :g { :b :p 2 } :h { :b :p 2 }";

fn construct(text: &str, args: &str) -> crate::support::Ran {
    let text = format!("PREFIX : <urn:> CONSTRUCT {text}");
    query_in(DATA, &text, &format!("--from trig {args}"))
}

#[test]
fn statements_go_to_the_graphs_that_the_template_names() {
    for (text, expected) in [
        (
            "{ GRAPH ?g { ?s :q :o } } { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g",
            "<urn:b> <urn:q> <urn:o> <urn:g> .\n<urn:b> <urn:q> <urn:o> <urn:h> .\n",
        ),
        (
            "{ GRAPH :n { ?s :q :o } } { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g",
            "<urn:b> <urn:q> <urn:o> <urn:n> .\n",
        ),
        (
            "{ ?s :q _:x GRAPH _:x { _:x :q ?s . } . { ?s :r ?s } GRAPH :n {} ?s :t ?s } { ?s ?p ?o }",
            "<urn:a> <urn:q> _:q_1 .\n_:q_1 <urn:q> <urn:a> _:q_1 .\n\
             <urn:a> <urn:r> <urn:a> .\n<urn:a> <urn:t> <urn:a> .\n",
        ),
        (
            "{ GRAPH ?s { ?s :q <<( ?s ?p :o )>> } } { ?s ?p ?o }",
            "<urn:a> <urn:q> <<( <urn:a> <urn:p> <urn:o> )>> <urn:a> .\n",
        ),
        (
            "{ GRAPH ?unbound { ?s ?p ?s } GRAPH ?o { ?s ?p ?s } } { ?s ?p ?o }",
            "",
        ),
    ] {
        assert_eq!(construct(text, "").clean(), expected, "{text}");
    }
}

#[test]
fn a_syntax_with_no_graphs_names_one_that_has_them() {
    let text = "{ GRAPH :n { ?s ?p :o } } { ?s ?p 1 }";
    for args in ["--to ntriples", "--to turtle --pretty", "--to rdfxml"] {
        let ran = construct(text, args).expect(1, "error[inexpressible]");
        assert!(
            ran.stderr.contains("(use --to trig or --to nquads)"),
            "{ran:?}"
        );
    }
    let trig = construct(text, "--to trig --merge-graphs").clean();
    assert!(trig.contains(":n {"), "{trig}");
}

#[test]
fn graph_is_refused_where_it_cannot_stand() {
    for (text, words) in [
        ("WHERE { GRAPH ?g { ?s ?p ?o } }", "short form"),
        ("{ GRAPH :g { GRAPH :h { ?s ?p ?o } } } {}", "another GRAPH"),
        ("{ GRAPH 1 { ?s ?p ?o } } {}", "a variable or an IRI"),
    ] {
        construct(text, "").expect(2, words);
    }
}
