//! Faults, their totals and the exit status.

use crate::support::{BAD_IRI, Folder, OPEN, document, nodes, pipe, statements};

#[test]
fn a_fault_follows_the_statements_before_it() {
    let folder = Folder::new()
        .with("bad.rdf", format!("{OPEN}{}  </e:other>", nodes(2)))
        .with("good.rdf", document(&nodes(1)));
    let ran = folder.run("convert bad.rdf good.rdf");
    assert_eq!((ran.status, &ran.stdout), (1, &statements(2)));
    let lines: Vec<_> = ran.stderr.lines().collect();
    assert!(
        lines[0].starts_with("bad.rdf:4:3: error[xml-mismatched-tag]: "),
        "{lines:?}"
    );
    assert_eq!(lines[1..], ["rdfpush: 1 error, 0 warnings, 2 statements"]);
    assert_eq!(
        folder
            .run("count bad.rdf")
            .expect(1, "bad.rdf:4:3: ")
            .stdout,
        ""
    );
}

#[test]
fn faults_skipped_on_request_are_no_failure() {
    let input = document(&format!("{BAD_IRI}{}", nodes(1)));
    pipe("convert", &input).expect(1, " (with --lenient, ");
    let ran = pipe("convert --skip-errors", &input).expect(0, "error[invalid-iri]: ");
    assert_eq!(ran.stdout, statements(1));
    pipe("check", &input).expect(1, "error[invalid-iri]: ");
    pipe(
        "check --lenient",
        document("<e:A colour='x'/><e:B>text</e:B>"),
    )
    .expect(1, "error[");
    pipe("check --skip-errors", &input).expect(0, "error[invalid-iri]: ");
    pipe("check --skip-errors", OPEN).expect(1, "error[truncated]: ");
}

#[test]
fn faults_mended_on_request_are_warnings() {
    let input = document("<e:A rdf:ID='a'/>\n<e:B rdf:ID='a'/>\n");
    for command in ["convert", "count", "check"] {
        pipe(&format!("{command} --base a:b"), &input).expect(1, "error[duplicate-id]: ");
        pipe(&format!("{command} --base a:b --lenient"), &input)
            .expect(0, "warning[duplicate-id]: ")
            .expect(0, "rdfpush: 0 errors, 1 warning, 2 statements\n");
    }
}

#[test]
fn check_lists_every_fault_of_every_file() {
    let folder = Folder::new()
        .with("a", OPEN)
        .with("b", document(&BAD_IRI.repeat(2)));
    let ran = folder
        .run("check a b")
        .expect(1, "rdfpush: 3 errors")
        .expect(1, "error[truncated]");
    assert!(
        ran.stderr.contains("\nb:2:") && ran.stderr.contains("\nb:3:"),
        "{}",
        ran.stderr
    );
    assert_eq!(ran.stdout, "");
    folder
        .run("check missing b")
        .expect(2, "missing: error[io]: ")
        .expect(2, "\nb:3:");
}

#[test]
fn a_flood_of_one_code_is_summed_up() {
    let input = document(&(BAD_IRI.repeat(1005) + "<e:A colour='x'/>"));
    for (args, shown) in [
        ("convert --skip-errors", 10),
        ("count --skip-errors --max-reports 3", 3),
        ("check --skip-errors", 1000),
        ("check --skip-errors --max-reports 0", 1005),
    ] {
        let ran = pipe(args, &input)
            .expect(0, "error[unqualified-name]")
            .expect(0, "1006 errors");
        assert_eq!(
            ran.stderr.matches("error[invalid-iri]").count(),
            shown,
            "{args}"
        );
        let summary = format!("rdfpush: {} more [invalid-iri] not shown", 1005 - shown);
        assert_eq!(ran.stderr.contains(&summary), shown < 1005, "{args}");
    }
}

#[test]
fn unreadable_and_empty_input_are_told_apart() {
    let folder = Folder::new().with("folder/empty.rdf", "");
    folder
        .run("convert missing")
        .expect(2, "missing: error[io]: ");
    folder
        .run("convert folder/empty.rdf")
        .expect(1, "folder/empty.rdf:1:1: error[empty-input]: ");
    folder
        .run("convert")
        .expect(0, "<stdin>:1:1: warning[empty-input]: ");
}

#[test]
fn a_byte_order_mark_between_statements_is_named() {
    let file = "\u{FEFF}@prefix e: <urn:e:> .\ne:s e:p 1 .\n";
    crate::support::pipe("count --from turtle", file.repeat(2)).expect(1, "files had been joined");
}
