//! `--to-context`, and the warnings for options that have no effect.

use crate::support::{Folder, wait};

const PREFIXES: &str = "PREFIX : <urn:e:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n";

fn folder(context: &str, trig: &str) -> Folder {
    Folder::new()
        .with("c.json", context)
        .with("in.trig", PREFIXES.to_owned() + trig)
}

/// Checks that both forms read back as the input. Gives the pretty one with no white space or context.
fn compacted(context: &str, trig: &str) -> String {
    let folder = folder(context, trig);
    for form in ["", "--pretty"] {
        let line = format!("convert in.trig --to-context c.json -o out.jsonld {form}");
        folder.run(&line).clean();
        for reading in ["", "--streaming"] {
            let line = format!("diff in.trig out.jsonld --rdf-direction dir-lang-string {reading}");
            assert_eq!(
                folder.run(&line).clean(),
                "",
                "{}",
                folder.read("out.jsonld")
            );
        }
    }
    let text = folder.read("out.jsonld");
    let (_, rest) = text.split_once(",\n  \"").unwrap();
    format!("{{\"{}", rest.split_whitespace().collect::<String>())
}

#[test]
fn terms_coercion_and_aliases() {
    let context = r#"{"@vocab": "urn:e:", "id": "@id", "type": "@type",
        "x": "http://www.w3.org/2001/XMLSchema#", "link": {"@type": "@id"},
        "kind": {"@type": "@vocab"}, "on": {"@type": "x:date"}}"#;
    let trig = ":s a :T ; :link :o ; :kind :K ; :on '2031-03-14'^^xsd:date, 'soon' ;
        :n 7, 007, true, 2.5E0, 2.0E0 .";
    let text = compacted(context, trig);
    for part in [
        r#"{"id":"urn:e:s","type":"T","kind":"K","link":"urn:e:o","n":["#,
        r#""on":"2031-03-14","urn:e:on":"soon"}"#,
        r#"{"type":"x:integer","@value":"007"}"#,
        r#"{"type":"x:double","@value":"2.0E0"}"#,
        ",2.5,",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn containers() {
    for (definition, objects, expected) in [
        (r#""@container": "@set""#, "1", "[1]"),
        (r#""@container": "@list""#, "(1 (2) ())", "[1,[2],[]]"),
        (
            r#""@container": "@list""#,
            "(1), (1)",
            r#"[1],"urn:e:p":{"@list":[1]}"#,
        ),
        (
            r#""@container": "@language""#,
            "'a'@en, 'b'",
            r#"{"@none":"b","en":"a"}"#,
        ),
        (r#""@container": "@index""#, "1", r#"{"@none":1}"#),
        (r#""@container": "@id""#, ":o", r#"{"urn:e:o":{}}"#),
        (r#""@container": "@type""#, "[a :T]", r#"{"urn:e:T":{}}"#),
        (
            r#""@container": "@graph""#,
            "_:g . _:g { :a :q 1 } #",
            r#"{"@id":"urn:e:a","urn:e:q":1}"#,
        ),
        (
            r#""@type": "@json""#,
            r#"'{"a":[1]}'^^rdf:JSON"#,
            r#"{"a":[1]}"#,
        ),
        (
            r#""@language": "ar", "@direction": "rtl""#,
            "'a'@ar--rtl",
            r#""a""#,
        ),
    ] {
        let context = format!(r#"{{"p": {{"@id": "urn:e:p", {definition}}}}}"#);
        assert_eq!(
            compacted(&context, &format!(":s :p {objects} .")),
            format!(r#"{{"@id":"urn:e:s","p":{expected}}}"#)
        );
    }
}

#[test]
fn a_type_has_a_context_for_its_node_and_a_property_for_all_below() {
    let context = r#"{"@vocab": "urn:e:", "T": {"@context": {"a": "urn:e:p"}},
        "in": {"@context": {"b": "urn:e:p"}}}"#;
    assert_eq!(
        compacted(context, ":s a :T ; :p [ :p 1 ] ; :in [ :p [ :p 2 ] ] ."),
        r#"{"@type":"T","@id":"urn:e:s","a":{"p":1},"in":{"b":{"b":2}}}"#
    );
}

#[test]
fn no_context_changes_the_graph() {
    let trig = ":s a :T ; :p :o, :T, _:b, 'a', 'b'@en, 'c'@none, 1, '[1]'^^rdf:JSON, '[ 2]'^^rdf:JSON,
        (), (:o 'a'), ('a'), [ a :T ; :p :o, 'a', [] ], <http://b/type>, <http://b/> . _:b :p _:b . :g { :s :p 1 }";
    for context in [
        r#"{"urn": "http://other/"}"#,
        r#"{"urn:e:p": null, "urn:e:T": null}"#,
        r#"{"urn:e:p": {"@container": "@list"}}"#,
        r#"{"urn:e:p": {"@container": "@language"}, "none": "@none"}"#,
        r#"{"urn:e:p": {"@type": "@vocab"}, "@language": "en", "@direction": "rtl"}"#,
        r#"{"p": {"@id": "urn:e:p", "@type": "@json", "@container": "@set"}}"#,
        r#"{"p": {"@reverse": "urn:e:p"}, "@base": "http://b/", "type": "@type"}"#,
        r#"{"@propagate": false, "@vocab": "urn:e:", "g": "@graph"}"#,
        r#"{"@vocab": "urn:e:", "T": {"@context": null}, "p": {"@type": "@id", "@context": null}}"#,
        r#"{"@vocab": "urn:e:", "p": {"@context": {"@vocab": "x"}}}"#,
        r#"{"@vocab": "urn:e:", "T": {"@context": {"id": "@id", "p": {"@container": "@id"}}}}"#,
        r#"{"@protected": true, "p": "urn:e:p", "T": {"@id": "urn:e:T", "@context": {"p": "urn:e:q"}}}"#,
        r#"{"n": "@nest", "p": {"@id": "urn:e:p", "@nest": "n"}}"#,
    ] {
        compacted(context, trig);
    }
}

#[test]
fn a_protected_context_that_misreads_an_iri_refuses_the_statement() {
    let folder = folder(
        r#"{"@protected": true, "urn": "http://other/"}"#,
        ":s :p 1 .",
    );
    for form in ["", "--pretty", "--sort"] {
        let ran = folder.run(&format!("convert in.trig --to-context c.json {form}"));
        ran.expect(1, "protected context");
    }
}

#[test]
fn a_url_is_written_as_it_is_by_convert_and_by_query() {
    let folder = folder(r#"{"@context": {"@vocab": "urn:e:"}}"#, ":s :p 1 .");
    let options = "in.trig --to-context https://example.org/c";
    let convert = format!("convert {options}");
    folder.run(&convert).expect(2, "--map URL=PATH");
    let map = "--map=https://example.org/c=c.json";
    let expected = "{\"@context\":\"https://example.org/c\",\"@id\":\"urn:e:s\",\"p\":1}\n";
    assert_eq!(folder.run(&format!("{convert} {map}")).clean(), expected);
    let mut query = folder.command("query");
    query.args(["CONSTRUCT WHERE { ?s ?p ?o }", map]);
    query.args(options.split(' '));
    assert_eq!(wait(query.spawn().unwrap()).clean(), expected);
}

#[test]
fn an_invalid_context_is_a_wrong_call() {
    for (context, message) in [("{", "not JSON"), (r#"{"p": 1}"#, "in the term \"p\"")] {
        let ran = folder(context, "").run("convert in.trig --to-context c.json");
        ran.expect(2, message);
    }
}

#[test]
fn the_bytes_are_the_same_for_any_number_of_jobs() {
    let line = |n| format!("<urn:e:s{}> <urn:e:p{}> \"{n}\" .\n", n / 7, n % 3);
    let input: String = (0..60_000).map(line).collect();
    let folder = folder(r#"{"@vocab": "urn:e:"}"#, "").with("in.nt", input);
    let run = |jobs| folder.run(&format!("convert in.nt --to-context c.json -j {jobs}"));
    let text = run(1).clean();
    assert_eq!(text.lines().count(), 60_000_usize.div_ceil(7) + 2);
    assert!(run(3).clean() == text);
}

#[test]
fn an_option_with_no_effect_gets_a_warning() {
    let folder = folder("{}", "").with("in.nt", "").with("in.jsonld", "{}");
    for (option, rest) in [
        ("--to-context", "c.json --to turtle"),
        ("--prefix", "e=urn:e: --to-context c.json"),
        ("--pretty", "--to ndjsonld"),
        ("--expand-context", "c.json"),
        ("--streaming", ""),
        ("--fetch-contexts", ""),
        ("--extract", "rdfa"),
        ("--embedded", "--from ntriples"),
    ] {
        let ran = folder.run(&format!("convert in.nt {option} {rest}"));
        ran.expect(0, &format!("warning[ignored-option]: {option} "));
    }
    let mixed = folder.run("count in.nt in.jsonld --expand-context c.json");
    assert_eq!(mixed.clean(), "0\n");
}
