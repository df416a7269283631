//! The options for writing statements, in `convert` and after CONSTRUCT.

use crate::support::{Folder, Ran, pipe, statements, wait};

const INPUT: &str = "<urn:e:s> <urn:e:p> _:a .\n_:a <urn:e:q> <http://example.org/d/x> .\n";

/// Runs `convert`, and a query that copies its input.
fn both(options: &str, input: &str) -> [Ran; 2] {
    let folder = Folder::new().with("in.nt", input);
    let mut query = folder.command("query");
    query
        .args(["CONSTRUCT WHERE { ?s ?p ?o }", "in.nt"])
        .args(options.split_whitespace());
    [
        folder.run(&format!("convert in.nt {options}")),
        wait(query.spawn().unwrap()),
    ]
}

#[test]
fn pretty_with_a_prefix_and_a_base() {
    let options =
        "--pretty --prefix e=urn:e: --prefix f:=<urn:f:> --relative-to http://example.org/d/";
    for ran in both(options, INPUT) {
        assert_eq!(
            ran.clean(),
            "@base <http://example.org/d/> .\n@prefix e: <urn:e:> .\n\ne:s e:p [ e:q <x> ] .\n"
        );
    }
}

#[test]
fn a_given_prefix_goes_before_that_of_the_input() {
    let ran = pipe(
        "convert --to turtle --prefix e=urn:new:",
        "PREFIX e: <urn:e:> e:s e:p <urn:new:o> .",
    );
    assert_eq!(
        ran.clean(),
        "@prefix e: <urn:new:> .\n<urn:e:s> <urn:e:p> e:o .\n"
    );
}

#[test]
fn unsound_values_are_wrong_calls() {
    for (options, message) in [
        ("--prefix e", "expected NAME=IRI"),
        ("--prefix 1=urn:e:", "cannot be the name of a prefix"),
        ("--prefix e=ns#", "not an absolute IRI"),
        ("--relative-to d/", "--relative-to"),
        ("--max-kept-size much", "expected a whole number"),
    ] {
        for ran in both(options, INPUT) {
            assert_eq!(ran.expect(2, message).stdout, "");
        }
    }
}

#[test]
fn lines_have_no_use_for_the_options_and_trig_has() {
    for option in ["--pretty", "--prefix e=urn:e:", "--relative-to urn:e:s"] {
        for ran in both(&format!("{option} --to ntriples"), &statements(1)) {
            let ran = ran
                .expect(0, "warning[ignored-option]")
                .expect(0, "(use --to trig)");
            assert_eq!(ran.stdout, statements(1));
        }
        for ran in both(&format!("{option} --to trig"), INPUT) {
            assert!(ran.clean().contains(['[', '@']));
        }
    }
}

#[test]
fn each_hint_for_a_named_graph_works() {
    let input = "<urn:s> <urn:p> \"1\" <urn:g> .\n<urn:s> <urn:p> \"1\" .\n";
    let run = |options: &str| pipe(&format!("convert --pretty {options}"), input);
    run("--to turtle")
        .expect(1, "--to trig")
        .expect(1, "--merge-graphs");
    let statement = "<urn:s> <urn:p> \"1\" .\n";
    assert_eq!(run("--to turtle --merge-graphs").clean(), statement);
    assert_eq!(
        run("").clean(),
        format!("{statement}\n<urn:g> {{\n    {statement}}}\n")
    );
}

#[test]
fn each_hint_for_the_limit_works() {
    let input = statements(300);
    for options in ["", "--skip-errors"] {
        for ran in both(&format!("--pretty --max-kept-size 8K {options}"), &input) {
            ran.expect(1, "error[limit-exceeded]")
                .expect(1, "(leave out --pretty, or raise --max-kept-size)");
        }
    }
    for options in [
        "--to trig --max-kept-size 8K",
        "--pretty --max-kept-size 1M",
    ] {
        for ran in both(options, &input) {
            assert_eq!(ran.clean().matches("<urn:n:").count(), 300);
        }
    }
}
