//! Writing by a grammar, beside reading by it:
//! `cargo bench --bench grammars -- [--statements=1000000] [--other=COMMAND]`.
//!
//! Both are whole processes with one job, from and to N-Triples. `COMMAND` is another build of
//! rdfpush, which reads too.

mod common;

use std::fs::{self, File};
use std::process::Stdio;

use crate::common::process::{peak, quiet};
use crate::common::{Result, in_earnest, option, race};

const ROUNDS: usize = 5;

struct Sample {
    grammar: &'static str,
    /// What comes before the records, and after them.
    frame: [&'static str; 2],
    record: fn(usize) -> String,
    statements: usize,
}

fn row(n: usize) -> String {
    format!(
        "part {n},\"round, \"\"flat\"\"\",{},shelf {}\n",
        n * 7 % 1000,
        n % 50
    )
}

const SAMPLES: [Sample; 5] = [
    Sample {
        grammar: "examples/grammars/hosts.ebnf",
        frame: ["", ""],
        record: |n| {
            format!(
                "10.{}.{}.{} host-{n} host-{n}.example\n",
                n >> 16,
                n >> 8 & 255,
                n & 255
            )
        },
        statements: 3,
    },
    Sample {
        grammar: "examples/grammars/group.ebnf",
        frame: ["", ""],
        record: |n| format!("group{n}:x:{n}:ana{},bo{}\n", n % 1000, n % 77),
        statements: 5,
    },
    Sample {
        grammar: "tests/releases/94b0907/grammars/csv.ebnf",
        frame: ["part,note,mass,place\n", ""],
        record: row,
        statements: 10,
    },
    Sample {
        grammar: "examples/grammars/csv.ebnf",
        frame: ["part,note,mass,place\n", ""],
        record: row,
        statements: 4,
    },
    Sample {
        grammar: "examples/grammars/atom.ebnf",
        frame: ["<feed xmlns='http://www.w3.org/2005/Atom'>\n", "</feed>\n"],
        record: |n| {
            format!(
                "<entry><id>tag:example.org,2026:{n}</id><title>Note {n}</title>\
                 <link href='http://example.org/{n}'/><summary>Tea &amp; cake</summary></entry>\n"
            )
        },
        statements: 7,
    },
];

fn measure(sample: &Sample, statements: usize) -> Result {
    let folder = tempfile::tempdir()?;
    let [text, ordered, shuffled] = ["text", "ordered.nt", "shuffled.nt"]
        .map(|name| folder.path().join(name).display().to_string());
    let records: String = (0..statements / sample.statements)
        .map(sample.record)
        .collect();
    fs::write(&text, sample.frame.join(&records))?;
    let grammar = format!("{}/{}", env!("CARGO_MANIFEST_DIR"), sample.grammar);
    let (ours, other) = (env!("CARGO_BIN_EXE_rdfpush"), option("other"));
    let read = |command| vec![command, "convert", "-j1", "--grammar", &grammar, &text];
    let write = |input| vec![ours, "convert", "-j1", "--to-grammar", &grammar, input];
    assert!(
        quiet(&read(ours))
            .stdout(File::create(&ordered)?)
            .status()?
            .success()
    );
    let triples = fs::read_to_string(&ordered)?;
    let mut lines: Vec<_> = triples.split_inclusive('\n').zip(0u32..).collect();
    lines.sort_by_key(|line| line.1.wrapping_mul(0x9E37_79B9));
    fs::write(
        &shuffled,
        lines.iter().map(|line| line.0).collect::<String>(),
    )?;

    let mut commands = vec![read(ours), write(&ordered), write(&shuffled)];
    let reads = |line: &Vec<&str>| {
        quiet(line)
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|it| it.success())
    };
    commands.extend(other.as_deref().map(read).filter(reads));
    let times = race(
        if in_earnest() { ROUNDS } else { 1 },
        commands.len(),
        |index| {
            assert!(
                quiet(&commands[index])
                    .status()
                    .is_ok_and(|it| it.success())
            );
        },
    );
    print!("| {} | {:.2} s", sample.grammar, times[0]);
    times[1..]
        .iter()
        .for_each(|time| print!(" | {time:.2} s ({:.2})", time / times[0]));
    let peak = peak(&commands[2]).map_or(String::new(), |peak| format!("{peak:.0} MB"));
    println!("{} | {peak} |", if times.len() < 4 { " |" } else { "" });
    Ok(())
}

fn main() -> Result {
    let default = if in_earnest() { 1_000_000 } else { 1000 };
    let statements = option("statements").map_or(Ok(default), |count| count.parse())?;
    println!(
        "| Grammar | Read | Write | Write, shuffled | The other reads | Peak memory to write |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    SAMPLES
        .iter()
        .try_for_each(|sample| measure(sample, statements))
}
