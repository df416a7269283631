//! `--jobs` changes nothing but the time.

use std::io::{BufRead, BufReader, Write};

use crate::archives::{FORMATS, compress};
use crate::containers::tar;
use crate::support::{BAD_IRI, Folder, Ran, document, nodes, pipe, statements, wait};

/// Runs with one job and with three, from a file and from standard input.
#[track_caller]
pub fn same_for_any_jobs(args: &str, input: &[u8]) -> Ran {
    let folder = Folder::new()
        .with("<stdin>", input)
        .with("q.rq", "SELECT ?o { ?s ?p ?o } LIMIT 7000");
    let one = folder.run(&format!("{args} <stdin> --jobs 1"));
    let many = format!("{args} --jobs 3 --chunk-size 2K");
    let mut from_stdin = folder.command(&many);
    from_stdin.stdin(std::fs::File::open(folder.path("<stdin>")).unwrap());
    for many in [
        folder.run(&format!("{many} <stdin>")),
        wait(from_stdin.spawn().unwrap()),
    ] {
        assert_eq!(
            (many.status, &many.stderr),
            (one.status, &one.stderr),
            "{args}"
        );
        assert!(many.stdout == one.stdout, "{args}");
    }
    one
}

#[test]
fn every_subcommand_gives_the_same() {
    let text = document(&[&nodes(6000), BAD_IRI, &nodes(6000)].concat());
    for args in [
        "convert --to turtle",
        "convert --pretty",
        "count",
        "check",
        "query q.rq",
    ] {
        same_for_any_jobs(args, text.as_bytes()).expect(1, "<stdin>:6002:");
        same_for_any_jobs(&format!("{args} --skip-errors"), text.as_bytes())
            .expect(0, "<stdin>:6002:");
    }
    let graph = statements(5000) + "<urn:s> <urn:p> <urn:o> <urn:g> .\n";
    same_for_any_jobs("convert --to turtle", graph.as_bytes())
        .expect(1, ":5001:1: error[inexpressible]");
    same_for_any_jobs("convert --pretty --max-kept-size 500K", graph.as_bytes())
        .expect(1, "max-kept-size");
}

#[test]
fn so_do_many_members_with_faults_among_them() {
    let member = |n: usize| match n % 97 {
        40 => (format!("{n}.txt"), Vec::new()),
        90 => (
            format!("{n}.nt"),
            format!("<html>{}", statements(500)).into(),
        ),
        _ => (format!("{n}.rdf"), document(&nodes(n % 13)).into()),
    };
    let archive = tar(&(0..300).map(member).collect::<Vec<_>>());
    for args in ["convert", "check"] {
        same_for_any_jobs(args, &archive).expect(1, "90.nt:1:");
        same_for_any_jobs(args, &archive[..archive.len() * 2 / 3]).expect(1, "passed over");
    }
}

#[test]
fn so_does_compressed_input_however_it_is_damaged() {
    // In bzip2 this is several blocks.
    let text = statements(12_000);
    for format in FORMATS {
        let archive = compress(format, &text);
        assert!(same_for_any_jobs("convert", &archive).clean() == text);
        for at in [archive.len() / 2, archive.len() - 9] {
            let ran = same_for_any_jobs("convert", &archive[..at]).expect(1, "cut short");
            assert!(text.starts_with(&ran.stdout) && !ran.stdout.is_empty());
            let mut damaged = archive.clone();
            damaged[at] ^= 0x10;
            same_for_any_jobs("convert", &damaged).expect(1, "error[");
        }
    }
}

#[test]
fn a_magic_number_within_a_bzip2_block_does_not_end_it() {
    // A block lists the bytes that it uses as bits, so these put 0x314159265359 into each.
    let used = (0..48).filter(|bit| 0x3141_5926_5359_u64 >> (47 - bit) & 1 == 1);
    let used: Vec<u8> = used.map(|bit| 0x40 + bit).collect();
    let comment: Vec<_> = (0..300_000usize)
        .map(|n| used[n * n / 7 % used.len()])
        .collect();
    let text = [b"#", &used[..], &comment, b"\n<x:1> <x:2> <x:3> .\n"].concat();
    assert_eq!(
        same_for_any_jobs("count", &compress("bzip2", text)).clean(),
        "1\n"
    );
    let run = format!("#{}\n{}", "a".repeat(6 << 20), statements(1));
    assert_eq!(pipe("count", compress("bzip2", run)).clean(), "1\n");
}

#[test]
fn compressed_output_is_the_same() {
    let long = format!("<urn:s> <urn:p> \"{}\" .\n", "abc".repeat(800_000));
    let folder = Folder::new().with("a.nt", long);
    for name in ["b.nt.gz", "b.nt.bz2"] {
        let [one, many] = [1, 3].map(|jobs| {
            folder
                .run(&format!("convert a.nt -o {name} --jobs {jobs}"))
                .clean();
            std::fs::read(folder.path(name)).unwrap()
        });
        assert!(one == many, "{name}");
    }
}

#[test]
fn a_pipe_that_stalls_has_all_written_and_a_limit_ends_the_threads() {
    let text = statements(20_000);
    for input in [
        text.clone().into_bytes(),
        compress("gzip", &text),
        compress("bzip2", &text),
    ] {
        let folder = Folder::new().with("q.rq", "SELECT ?o { ?s ?p ?o } LIMIT 20000");
        for (args, lines) in [("convert", 20_000), ("query q.rq", 20_001)] {
            let mut child = folder.start(&format!("{args} --jobs 3"));
            let (mut stdin, input) = (child.stdin.take().unwrap(), input.clone());
            let writer = std::thread::spawn(move || stdin.write_all(&input).map(|()| stdin));
            let stdout = BufReader::new(child.stdout.take().unwrap());
            assert_eq!(stdout.lines().take(lines).count(), lines);
            // The query has to end while its input is open.
            let stdin = writer.join().unwrap().ok().filter(|_| args != "convert");
            wait(child).clean();
            drop(stdin);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_job_starts_no_thread() {
    for (jobs, is_alone) in [(1, true), (2, false)] {
        let folder = Folder::new();
        let mut child = folder.start(&format!("count --jobs {jobs}"));
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(statements(50_000).as_bytes()).unwrap();
        let threads = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
        assert_eq!(threads.count() == 1, is_alone);
        drop(stdin);
        assert_eq!(wait(child).clean(), "50000\n");
    }
}

#[cfg(unix)]
#[test]
fn a_fault_ends_the_run_though_a_fifo_with_no_writer_comes_next() {
    let folder = Folder::new().with("a.nt", statements(20_000) + "oops\n");
    folder.shell("mkfifo fifo").clean();
    for jobs in [1, 2] {
        let command = &mut folder.command(&format!("count a.nt fifo --jobs {jobs}"));
        let mut child = command.spawn().unwrap();
        let start = std::time::Instant::now();
        while child.try_wait().unwrap().is_none() {
            if start.elapsed() > crate::support::PATIENCE {
                child.kill().unwrap();
            }
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        wait(child).expect(1, "a.nt:20001:1: error[");
    }
}
