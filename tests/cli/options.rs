//! The options, and wrong calls.

use rdfpush::Limit;

use crate::support::{Folder, document, nodes, pipe, statements};

#[test]
fn a_bad_value_is_a_wrong_call() {
    for option in [
        "--base relative",
        "--encoding klingon",
        "--from csv",
        "--to csv",
        "--chunk-size 0",
        "--chunk-size 1.5K",
        "--chunk-size K",
        "--max-depth 5T",
        "--max-token-size 99999999999999G",
    ] {
        let ran = pipe(&format!("convert {option}"), document(&nodes(1)));
        assert_eq!(ran.expect(2, option.split(' ').next().unwrap()).stdout, "");
    }
    Folder::new().run("").expect(2, "Usage:");
}

#[cfg(target_pointer_width = "64")]
#[test]
fn an_absurd_chunk_size_is_not_allocated() {
    assert_eq!(
        pipe("convert --chunk-size 999999G", document(&nodes(1))).clean(),
        statements(1)
    );
}

#[test]
fn the_encoding_can_be_overridden() {
    let text = document("<rdf:Description rdf:about='urn:s' e:p='é'/>");
    let latin1: Vec<_> = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    pipe("convert", &latin1).expect(1, "error[malformed-bytes]");
    assert!(
        pipe("convert --encoding latin1", &latin1)
            .clean()
            .ends_with("\"é\" .\n")
    );
}

#[test]
fn limits_take_effect() {
    let input = document(&format!("<e:A><e:p>{}</e:p></e:A>", "x".repeat(1500)));
    pipe("count --max-token-size 1K", &input).expect(1, "max-token-size");
    pipe("count --max-depth 2", &input).expect(1, "max-depth");
    assert_eq!(
        pipe("count --max-token-size 2k --max-depth 3", &input).clean(),
        "2\n"
    );
}

#[test]
fn every_limit_has_an_option_in_the_help_and_the_manual() {
    let help = Folder::new().run("check --help").clean();
    for limit in Limit::ALL {
        let option = format!("--{}", limit.name());
        assert!(help.contains(&option), "{option}");
        assert!(
            include_str!("../../docs/faulty-input.md").contains(&option),
            "{option}"
        );
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).clean();
        assert!(
            script.contains("skip-errors") && script.contains("max-depth"),
            "{shell}"
        );
    }
}

#[test]
fn a_relative_iri_in_a_dump_is_resolved_only_against_a_given_base() {
    let folder = Folder::new().with("a.nq", "<s> <u:p> <u:o> <u:g> .\n");
    folder
        .run("convert a.nq --lenient")
        .expect(1, "--lenient --base");
    let ran = folder
        .run("convert a.nq --lenient --base u:/")
        .expect(0, "warning[relative-iri]");
    assert_eq!(ran.stdout, "<u:/s> <u:p> <u:o> <u:g> .\n");
}

#[test]
fn the_man_page_has_every_option() {
    let folder = Folder::new();
    let page = folder.run("man").clean().replace("\\-", "-");
    assert!(page.contains("\n.TH RDFPUSH 1 "), "{page}");
    assert!(page.contains(".SH \"EXIT STATUS\""), "{page}");
    for subcommand in ["convert", "count", "check", "diff", "query"] {
        let help = folder.run(&format!("{subcommand} -h")).clean();
        let terms = help
            .lines()
            .flat_map(|line| line.split_whitespace().take(2));
        let options: Vec<_> = terms
            .filter(|it| it.starts_with("--") && *it != "--help")
            .collect();
        assert!(options.len() > 20 && page.contains(&format!(".SS {subcommand}\n")));
        for option in options {
            // An optional value is written as `--canonical[=<HASH>]`.
            let option = option.split('[').next().unwrap();
            assert!(page.contains(&format!("\\fB{option}\\fR")), "{option}");
        }
    }
}

#[test]
fn every_limit_can_be_off() {
    let input = document(&nodes(2));
    let tight = "convert --max-output-allowance 10 --max-output-ratio 0";
    pipe(tight, &input).expect(1, "raise it with --max-output-");
    let mut call = String::from("convert --max-kept-size off");
    for limit in Limit::ALL {
        call += &format!(" --{} off", limit.name());
    }
    assert_eq!(pipe(&call, &input).clean(), pipe("convert", &input).clean());
}
