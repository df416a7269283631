//! `convert --sort` and `--canonical`.

use std::collections::BTreeSet;

use crate::support::{Folder, pipe, statements};

/// Out of order and with repeats, and long enough for several threads.
fn dump() -> String {
    let line = |n: usize| {
        let n = n * 7919 % 1500;
        match n % 5 {
            0 => format!("_:n{n} <urn:p> \"a \\\"_:b\\\" \\n\\u0001é\"@en--rtl <urn:g> .\n"),
            1 => format!(
                "<urn:s{}> <urn:p> <<( _:n{n} <urn:q> \"{n}\"^^<urn:t> )>> .\n",
                n % 40
            ),
            _ => format!("<urn:s{}> <urn:p{}> <urn:o{n}> .\n", n % 40, n % 3),
        }
    };
    (0..2500).map(line).collect()
}

fn sorted(text: &str) -> String {
    text.split_inclusive('\n')
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

#[test]
fn the_order_is_that_of_the_lines_whatever_the_memory_and_the_jobs() {
    let folder = Folder::new().with("in.nq", dump());
    let canonical = folder.run("convert --canonical in.nq").clean();
    assert_eq!(canonical, sorted(&canonical));
    for options in [
        "-j1",
        "-j3 --chunk-size 512",
        "-j1 --memory 0",
        "-j3 --chunk-size 512 --memory 9K",
    ] {
        let run = |how| {
            folder
                .run(&format!("convert {how} in.nq --temp-dir . {options}"))
                .clean()
        };
        assert_eq!(run("--sort"), sorted(&dump()), "{options}");
        assert_eq!(run("--canonical"), canonical, "{options}");
    }
    assert_eq!(folder.names(), ["in.nq"]);
}

#[test]
fn any_syntax_is_written_as_it_would_be_from_sorted_input() {
    let triples = statements(900).repeat(2);
    let late = format!("{triples}PREFIX e: <http://example.org/>\n{triples}");
    for (input, format) in [
        (dump(), "trig"),
        (triples.clone(), "rdfxml"),
        (triples, "jsonld"),
    ] {
        let plain = pipe(&format!("convert --to {format}"), sorted(&input)).clean();
        for jobs in [1, 3] {
            let call = format!("convert --sort --to {format} --chunk-size 512 -j{jobs}");
            assert_eq!(pipe(&call, &input).clean(), plain, "{call}");
        }
    }
    for jobs in [1, 3] {
        let call = format!("convert --sort --from turtle --to turtle --chunk-size 512 -j{jobs}");
        assert!(pipe(&call, &late).clean().contains("<urn:n:0> e:p \"0\""));
    }
}

#[test]
fn what_cannot_be_written_is_refused_at_its_place() {
    let input = format!("{0}<urn:a> <urn:1> <urn:b> .\n{0}", statements(900));
    for jobs in [1, 3] {
        let call = format!("convert --sort --from ntriples --to rdfxml --chunk-size 512 -j{jobs}");
        pipe(&call, &input).expect(1, "<stdin>:901:1: error[inexpressible]");
        let skipped = pipe(&format!("{call} --skip-errors"), &input).expect(0, "<stdin>:901:1");
        assert_eq!(pipe("count", skipped.stdout).clean(), "900\n");
    }
}

#[test]
fn the_canonical_form_is_of_the_whole_dataset_and_of_nothing_else() {
    let turtle = "PREFIX e: <urn:e:> e:a e:p [ e:q 1 ] .";
    let form = "<urn:e:a> <urn:e:p> _:c14n0 .\n_:c14n0 <urn:e:q> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> .\n";
    assert_eq!(pipe("convert --canonical", turtle).clean(), form);
    assert_eq!(
        pipe("convert --canonical --to turtle", turtle).clean(),
        pipe("convert --canonical --to turtle", form).clean()
    );
    let cut = pipe("convert --canonical", format!("{turtle} e:b")).expect(1, "error[");
    assert_eq!(cut.stdout, "");
}

#[test]
fn what_the_canonical_form_keeps_has_a_limit_that_can_be_raised() {
    let folder = Folder::new().with("in.nq", dump());
    for jobs in [1, 3] {
        let call = format!("convert --canonical in.nq --chunk-size 512 -j{jobs} --max-kept-size");
        let ran = folder
            .run(&format!("{call} 30K"))
            .expect(1, "(raise --max-kept-size)");
        assert_eq!((ran.stdout.as_str(), ran.stderr.lines().count()), ("", 1));
        folder.run(&format!("{call} 30M")).clean();
    }
}

#[cfg(unix)]
#[test]
fn a_temporary_folder_that_fails_gives_no_result() {
    let folder = Folder::new().with("in.nq", dump());
    for call in [
        "convert --sort -o out.nq in.nq",
        "convert --canonical in.nq",
        "diff in.nq in.nq",
    ] {
        for jobs in [1, 3] {
            let call = format!("rdfpush {call} --memory 20K --chunk-size 512 -j{jobs}");
            let named = folder.shell(&format!("{call} --temp-dir absent"));
            let by_default = folder.shell(&format!("export TMPDIR=absent; {call}"));
            // No file may grow past 512 bytes.
            let full = folder.shell(&format!("trap '' XFSZ; ulimit -f 1; {call} --temp-dir ."));
            for ran in [named, by_default, full] {
                let ran = ran.expect(
                    2,
                    "rdfpush: error[temp-storage]: cannot use the temporary folder",
                );
                assert_eq!(ran.expect(2, "(choose another with --temp-dir)").stdout, "");
            }
            assert_eq!(folder.names(), ["in.nq"]);
        }
    }
    folder
        .shell("export TMPDIR=absent; rdfpush convert --sort in.nq --memory 20K --temp-dir .")
        .clean();
    folder
        .shell("export TMPDIR=absent; rdfpush convert --sort in.nq")
        .clean();
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_run_leaves_no_file() {
    use std::io::Write;
    use std::{fs, thread, time};

    let folder = Folder::new();
    let mut child = folder.start("convert --sort --from nquads --memory 20K --temp-dir .");
    child
        .stdin
        .as_ref()
        .unwrap()
        .write_all(dump().as_bytes())
        .unwrap();
    let (start, place) = (
        time::Instant::now(),
        folder.path("").canonicalize().unwrap(),
    );
    let has_spilled = || {
        let open = fs::read_dir(format!("/proc/{}/fd", child.id()))
            .unwrap()
            .flatten();
        let paths = open.filter_map(|entry| fs::read_link(entry.path()).ok());
        paths.filter(|path| path.starts_with(&place)).count() > 1
    };
    while !has_spilled() {
        assert!(start.elapsed() < crate::support::PATIENCE);
        thread::sleep(time::Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(folder.names().is_empty());
}

#[test]
fn options_that_do_not_fit_are_named() {
    pipe("convert --sort --pretty", "").expect(2, "cannot be used with");
    pipe("convert --canonical=md5", "").expect(2, "sha384");
    pipe("convert --memory 1M", statements(1)).expect(0, "warning[ignored-option]");
}
