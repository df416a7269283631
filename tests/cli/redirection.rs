//! Output through descriptors, and output that is also an input.

use crate::support::{Folder, statements};

fn folder() -> Folder {
    Folder::new().with("d/a.nt", statements(2))
}

/// The limit on the size of files stops a run that would fill the disk.
const GUARD: &str = "ulimit -f 9000";

#[test]
fn an_input_is_not_written_to_by_any_route() {
    let folder = folder();
    folder.shell("ln d/a.nt hard; ln -s d/a.nt soft").clean();
    for line in [
        "convert d/a.nt >> d/a.nt",
        "convert d/a.nt --to rdfxml 1<> d/a.nt",
        "convert hard >> soft",
        "convert < d/a.nt >> d/a.nt",
        "convert /dev/stdin < d/a.nt >> d/a.nt",
        "convert d/a.nt -o - >> d/a.nt",
        "convert d/a.nt -o /dev/stdout >> d/a.nt",
        "convert d/a.nt -o /dev/fd/3 3<> d/a.nt",
        "count d/a.nt >> d/a.nt",
        "query 'CONSTRUCT WHERE { ?s ?p ?o }' d/a.nt >> d/a.nt",
    ] {
        let ran = folder.shell(&format!("{GUARD}; rdfpush {line}"));
        ran.expect(2, "it is the same file as the input");
        assert_eq!(folder.read("d/a.nt"), statements(2), "{line}");
    }
    let device = folder.shell("rdfpush convert --from ntriples /dev/null > /dev/null");
    device.clean();
}

#[test]
fn a_folder_does_not_give_the_output_or_its_draft() {
    let text = statements(20_000);
    for line in [
        "> d/z.nt",
        "-o - > d/z.nt",
        "-o /dev/fd/3 3> d/z.nt",
        "-o d/z.nt",
        "a.nt d --include '*' --include '.*' -o d/z.nt",
    ] {
        let folder = Folder::new().with("d/a.nt", &text).with("a.nt", "");
        let ran = folder.shell(&format!("{GUARD}; rdfpush convert d {line}"));
        ran.clean();
        let copies = if line.contains("a.nt d") { 2 } else { 1 };
        assert!(folder.read("d/z.nt") == text.repeat(copies), "{line}");
    }
    let folder = folder().with("d/z.nt", statements(1));
    let ran = folder.shell(&format!("{GUARD}; rdfpush convert d >> d/z.nt"));
    ran.expect(0, "d/z.nt: warning[passed-over]")
        .expect(0, "the output");
    assert_eq!(folder.read("d/z.nt"), statements(1) + &statements(2));
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_is_reached_through_procfs_is_replaced() {
    for line in [
        "rdfpush convert d -o /proc/self/cwd/out",
        "rdfpush convert d -o /proc/self/root$PWD/out",
        "rdfpush convert d -o /dev/fd/3/out 3< .",
        "rdfpush convert d -o /proc/self/fd/3 3<> out",
        "rdfpush convert d -o /dev/stdout 1<> out",
        "exec 3<> out; echo a >&3; rdfpush convert d -o /proc/$$/fd/3; exit $?",
    ] {
        let folder = folder().with("out", "old\n".repeat(100));
        folder.shell(line).clean();
        assert_eq!(folder.read("out"), statements(2), "{line}");
    }
    let folder = folder().with("out", "old");
    let ran = folder.run("convert d missing -o /proc/self/cwd/out");
    ran.expect(2, "nothing was written");
    assert_eq!(folder.read("out"), "old");
}

#[test]
fn a_descriptor_that_is_being_written_keeps_what_it_has() {
    for line in [
        "{ echo a; rdfpush convert d -o /dev/stdout; echo z; } > out",
        "echo a > out; rdfpush convert d -o /dev/fd/3 3>> out; echo z >> out",
        "{ echo a >&3; rdfpush convert d -o /dev/fd/3; } 3> out; echo z >> out",
    ] {
        let folder = folder();
        folder.shell(line).clean();
        assert_eq!(folder.read("out"), format!("a\n{}z\n", statements(2)));
    }
}

#[test]
fn standard_output_that_cannot_be_written_is_a_failure() {
    let folder = folder();
    for call in ["convert d", "convert d -o /dev/stdout", "count d", "man"] {
        let ran = folder.shell(&format!("rdfpush {call} 1< /dev/null"));
        ran.expect(2, "error[io]: cannot write the output");
    }
    // These do not need it.
    for call in ["check d", "convert d -o out"] {
        folder
            .shell(&format!("rdfpush {call} 1< /dev/null"))
            .clean();
    }
    folder.shell("rdfpush convert d 1<> /dev/null").clean();
}

#[test]
#[cfg(target_os = "linux")]
fn standard_output_that_is_closed_is_a_failure() {
    let folder = folder();
    for call in ["convert d", "convert d -o /dev/stdout", "count d"] {
        let ran = folder.shell(&format!("rdfpush {call} >&-"));
        ran.expect(2, "cannot write the output: it is closed");
    }
    for call in ["check d", "convert d -o out"] {
        folder.shell(&format!("rdfpush {call} >&-")).clean();
    }
}
