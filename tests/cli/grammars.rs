//! `--grammar` with each subcommand, and `--to-grammar`.

use crate::support::{Folder, wait};

const HOSTS: &str = include_str!("../../examples/grammars/hosts.ebnf");

fn folder() -> Folder {
    Folder::new()
        .with("g.ebnf", HOSTS)
        .with("good.ttl", "::1 a b\n")
        .with("bad.txt", "::1 a\n::2 ?\n::3 c\n")
}

#[test]
fn each_subcommand_reads_by_the_grammar_whatever_the_extension() {
    let folder = folder().with("q.rq", "SELECT ?a { ?s <http://example.org/net#alias> ?a }");
    let run = |command| folder.run(&format!("{command} --grammar g.ebnf good.ttl"));
    assert_eq!(
        run("convert").clean(),
        "_:g0_1 <http://example.org/net#address> \"::1\" .\n\
         _:g0_1 <http://example.org/net#alias> \"a\" .\n\
         _:g0_1 <http://example.org/net#alias> \"b\" .\n"
    );
    assert!(
        run("convert --to turtle")
            .clean()
            .contains("net:alias \"a\"")
    );
    assert_eq!(run("count").clean(), "3\n");
    assert_eq!(run("check").status, 0);
    assert_eq!(run("query q.rq").clean(), "?a\n\"a\"\n\"b\"\n");
}

#[test]
fn several_files_share_no_blank_node() {
    let ran = folder()
        .with("more", "::2 c\n")
        .run("convert --grammar g.ebnf good.ttl more");
    let output = ran.clean();
    let mut subjects: Vec<_> = output.lines().map(|line| line.split(' ').next()).collect();
    subjects.dedup();
    assert_eq!(subjects.len(), 2, "{output}");
}

#[test]
fn a_fault_in_the_input_has_its_place() {
    let message = "bad.txt:2:5: error[unexpected-token]: expected ";
    for command in ["convert", "count", "check"] {
        folder()
            .run(&format!("{command} --grammar g.ebnf bad.txt"))
            .expect(1, message);
    }
    let ran = folder().run("count --skip-errors --grammar g.ebnf bad.txt");
    assert!(ran.stderr.contains(message), "{}", ran.stderr);
    assert_eq!(ran.stdout, "4\n");
}

#[test]
fn a_faulty_or_missing_grammar_is_a_wrong_call() {
    let folder = folder()
        .with("q.rq", "ASK {}")
        .with("name.ebnf", "a ::= b ;\nb ::= 'é' c ;")
        .with("conflict.ebnf", "a ::= 'x'\n  | 'x' ;")
        .with("bytes.ebnf", b"a ::= '\xFF' ;");
    for (grammar, message) in [
        (
            "name.ebnf",
            "name.ebnf:2:11: error[invalid-grammar]: there is no rule c",
        ),
        (
            "conflict.ebnf",
            "conflict.ebnf:2:5: error[grammar-conflict]: this alternative in a",
        ),
        (
            "bytes.ebnf",
            "bytes.ebnf: error[io]: cannot read the grammar: it is not UTF-8",
        ),
        ("none.ebnf", "none.ebnf: error[io]: cannot read the grammar"),
    ] {
        for command in [
            "convert",
            "convert -o out.nt",
            "count",
            "check",
            "query q.rq",
        ] {
            let ran = folder.run(&format!("{command} --grammar {grammar} good.ttl"));
            assert_eq!(ran.expect(2, message).stdout, "");
        }
    }
    assert!(!folder.path("out.nt").exists());
}

#[cfg(unix)]
#[test]
fn the_groups_of_this_machine() {
    let query = "PREFIX : <http://example.org/unix#>
        SELECT ?name ?id (COUNT(DISTINCT ?member) AS ?members)
        { ?group a :Group ; :name ?name ; :id ?id OPTIONAL { ?group :member ?member } }
        GROUP BY ?group ?name ?id";
    let folder = Folder::new()
        .with("g.ebnf", include_str!("../../examples/grammars/group.ebnf"))
        .with("q.rq", query);
    let output = folder.run("query q.rq --grammar g.ebnf /etc/group").clean();
    let mut found: Vec<_> = output.lines().skip(1).collect();

    let file = std::fs::read_to_string("/etc/group").unwrap();
    let lines = file
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let row = |line: &str| {
        let fields: Vec<_> = line.split(':').collect();
        let members: std::collections::HashSet<_> = fields[3].split_terminator(',').collect();
        format!("\"{}\"\t{}\t{}", fields[0], fields[2], members.len())
    };
    let mut expected: Vec<_> = lines.map(row).collect();
    found.sort_unstable();
    expected.sort_unstable();
    assert!(!expected.is_empty());
    assert_eq!(found, expected);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_input() {
    use std::io::Write;

    let grammar = include_str!("../../examples/grammars/access-log.ebnf");
    let sample = include_str!("../../examples/grammars/access-log.log");
    let folder = Folder::new().with("g.ebnf", grammar);
    let mut child = folder.start("count --grammar g.ebnf");
    let (mut input, status) = (
        child.stdin.take().unwrap(),
        format!("/proc/{}/status", child.id()),
    );
    let [few, many] = [2000, 10_000].map(|copies| {
        input.write_all(sample.repeat(copies).as_bytes()).unwrap();
        let status = std::fs::read_to_string(&status).unwrap();
        let peak = status
            .split_once("VmHWM:")
            .unwrap()
            .1
            .split_whitespace()
            .next();
        peak.unwrap().parse::<usize>().unwrap()
    });
    drop(input);
    assert_eq!(wait(child).clean(), format!("{}\n", 12_000 * 23));
    // The second stretch is 2,700 KiB.
    assert!(many < few + 700, "a peak of {few} KiB, then {many}");
}

const HOSTS_AS_TURTLE: &str = "@prefix : <http://example.org/net#> .
    _:a :alias 'a' . _:b :address '::2' ; :alias 'c', 'd\\ne' . _:a :address '::1' .";

#[test]
fn a_grammar_writes_what_it_can_and_reports_the_rest() {
    let folder = folder().with("in.ttl", HOSTS_AS_TURTLE).with("out", "old");
    let message = "rdfpush: error[inexpressible]: the grammar cannot express _:b <http://example.org/net#alias> \"d\\ne\": alias in entry does not match its text";
    folder
        .run("convert --to-grammar g.ebnf in.ttl -o out")
        .expect(1, &format!("{message} (--skip-errors leaves it out)"));
    assert_eq!(folder.read("out"), "old");
    let ran = folder.run("convert --to-grammar g.ebnf in.ttl -o out --skip-errors");
    assert_eq!(
        ran.stderr,
        format!("{message}\nrdfpush: 1 error, 0 warnings, 4 statements\n")
    );
    assert_eq!((ran.status, &*folder.read("out")), (0, "::1 a\n::2 c\n"));
    let again = folder.run("convert --grammar g.ebnf --to-grammar g.ebnf out");
    assert_eq!(again.clean(), "::1 a\n::2 c\n");
}

#[test]
fn the_hints_of_writing_by_a_grammar_lead_somewhere() {
    let named =
        "<u:g> { [] <http://example.org/net#address> '1' ; <http://example.org/net#alias> 'a' }";
    let folder = folder().with("in.trig", named);
    let run = |options| folder.run(&format!("convert --to-grammar g.ebnf in.trig {options}"));
    run("").expect(1, "(drop its name with --merge-graphs)");
    run("--merge-graphs --max-kept-size 10").expect(1, "(raise --max-kept-size)");
    assert_eq!(run("--merge-graphs").clean(), "1 a\n");
    run("--pretty").expect(2, "cannot be used with");
}

#[test]
fn a_graph_that_has_no_document_fails_even_when_errors_are_skipped() {
    let grammar = "f ::= v=[a-z] @add (<u:s>, <u:p>, text(v)) ;";
    let folder = folder()
        .with("one.ebnf", grammar)
        .with("in.nt", "<u:s> <u:p> \"A\" .\n");
    let ran = folder.run("convert --to-grammar one.ebnf --skip-errors in.nt");
    assert_eq!(ran.expect(1, "v in f does not match its text").stdout, "");
}

#[test]
fn loading_warns_of_traps_and_refuses_what_cannot_be_written() {
    let grammar = "ignore s ; f ::= v=[a-z ]+ @add (f, <u:p>, iri('#', text(v))) ; s ::= ' ' ;";
    let folder = folder().with("trap.ebnf", grammar).with("in", "a b");
    let ran = folder.run("count --grammar trap.ebnf in");
    assert_eq!(
        ran.expect(0, "trap.ebnf:1:20: warning[dropped-data]")
            .stdout,
        "1\n"
    );
    let message = "trap.ebnf:1:18: error[invalid-grammar]: f cannot be run backwards";
    folder
        .run("convert --to-grammar trap.ebnf good.ttl")
        .expect(2, message);
}
