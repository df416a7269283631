//! Jobs beyond conversion, each beside the usual way to do it, on generated data:
//! `cargo bench --bench jobs -- [--job=NAME] [--megabytes=N] [--rounds=3] [--jobs=1] [--python=python3]`.
//!
//! The Python needs the packages in `benches/python/requirements.txt`.

mod common;

use std::io::{BufWriter, Write};
use std::process::Stdio;

use crate::common::process::{peak, quiet};
use crate::common::table::Table;
use crate::common::{Result, in_earnest, option, race};

const OURS: &str = env!("CARGO_BIN_EXE_rdfpush");

struct Job<'a> {
    name: &'static str,
    megabytes: usize,
    record: fn(usize) -> String,
    /// Two command lines that lack the file: ours, then the baseline.
    contenders: [(&'static str, Vec<&'a str>); 2],
    /// Whether both must write as many lines.
    agree: bool,
}

/// Six statements about a part, and at times two about a firm.
fn part(i: usize) -> String {
    const NS: &str = "http://example.org/ns#";
    let (part, mass, firm) = (
        format!("<http://example.org/parts/{i}>"),
        i * 7919 % 10_000,
        i / 100,
    );
    let maker = format!("<http://example.org/firms/{firm}>");
    let mut record = format!(
        "{part} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{NS}Part> .
{part} <{NS}label> \"Part {i}, with nuts and bolts\"@en .
{part} <{NS}code> \"P-{i:08x}\" .
{part} <{NS}mass> \"{mass}\"^^<http://www.w3.org/2001/XMLSchema#integer> .
{part} <{NS}fits> <http://example.org/machines/{}> .
{part} <{NS}maker> {maker} .\n",
        i % 977
    );
    if i.is_multiple_of(100) {
        record += &format!(
            "{maker} <{NS}label> \"Firm {firm}\" .\n{maker} <{NS}town> \"Town {}\" .\n",
            firm % 50
        );
    }
    record
}

fn request(i: usize) -> String {
    let user = if i.is_multiple_of(10) { "ana" } else { "-" };
    format!(
        "192.0.2.{} - {user} [{:02}/Mar/2026:17:{:02}:{:02} +0100] \"GET /parts/{i}?view=all HTTP/1.1\" 200 {} \
         \"http://example.org/machines/{}\" \"Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0\"\n",
        i % 251,
        1 + i % 28,
        i / 60 % 60,
        i % 60,
        i * 7919 % 100_000,
        i % 977
    )
}

fn jobs(python: &str) -> Vec<Job<'_>> {
    const FILTER: &str =
        "SELECT * { ?part <http://example.org/ns#mass> ?mass FILTER (?mass > 9900) }";
    const JOIN: &str = "PREFIX : <http://example.org/ns#> SELECT ?part { ?part :maker ?firm . ?firm :town 'Town 0' }";
    const DISTINCT: &str = "SELECT DISTINCT ?p { ?s ?p ?o }";
    const TOP_TEN: &str =
        "SELECT * { ?part <http://example.org/ns#mass> ?mass } ORDER BY DESC(?mass) LIMIT 10";
    const GROUPS: &str = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p";
    let jobs = String::leak(format!("--jobs={}", option("jobs").unwrap_or("1".into())));
    let jobs = &*jobs;
    let beside_count = |name, arguments: &[&'static str]| Job {
        name,
        megabytes: 1000,
        record: part,
        contenders: [
            (
                "rdfpush query",
                [&[OURS, "query", jobs, "--from=ntriples"], arguments].concat(),
            ),
            (
                "rdfpush count",
                vec![OURS, "count", jobs, "--from=ntriples"],
            ),
        ],
        agree: false,
    };
    vec![
        beside_count("filter", &["--assume-distinct", FILTER]),
        beside_count("distinct", &[DISTINCT]),
        beside_count("top-ten", &[TOP_TEN]),
        beside_count("grouped-count", &["--assume-distinct", GROUPS]),
        Job {
            name: "join",
            megabytes: 200,
            record: part,
            contenders: [
                (
                    "rdfpush query",
                    vec![OURS, "query", jobs, "--from=ntriples", JOIN],
                ),
                ("pyoxigraph", vec![python, "benches/python/query.py", JOIN]),
            ],
            agree: true,
        },
        Job {
            name: "log",
            megabytes: 500,
            record: request,
            contenders: [
                (
                    "rdfpush",
                    vec![
                        OURS,
                        "convert",
                        jobs,
                        "--grammar=examples/grammars/access-log.ebnf",
                    ],
                ),
                (
                    "re and rdflib",
                    vec![python, "benches/python/access_log.py"],
                ),
            ],
            agree: true,
        },
    ]
}

fn lines_from(line: &[&str]) -> Result<usize> {
    let output = quiet(line).stdout(Stdio::piped()).output()?;
    if !output.status.success() {
        return Err(format!("{line:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output.stdout.iter().filter(|&&byte| byte == b'\n').count())
}

/// A file of at least `size` bytes.
fn generate(record: fn(usize) -> String, size: usize) -> Result<tempfile::NamedTempFile> {
    let mut file = BufWriter::new(tempfile::NamedTempFile::new()?);
    let (mut records, mut written) = ((0..).map(record), 0);
    while written < size
        && let Some(record) = records.next()
    {
        file.write_all(record.as_bytes())?;
        written += record.len();
    }
    Ok(file.into_inner()?)
}

impl Job<'_> {
    fn lines<'a>(&'a self, file: &'a tempfile::NamedTempFile) -> Result<[Vec<&'a str>; 2]> {
        let path = file
            .path()
            .to_str()
            .ok_or("the temporary folder has an odd name")?;
        Ok(self
            .contenders
            .each_ref()
            .map(|(_, line)| [line, &[path][..]].concat()))
    }

    fn try_out(&self) -> Result {
        let sample = generate(self.record, 100_000)?;
        let [ours, theirs] = self.lines(&sample)?.map(|line| lines_from(&line));
        let (ours, theirs) = (ours?, theirs?);
        assert!(
            ours > 1 && (!self.agree || ours == theirs),
            "{}: {ours} and {theirs} lines",
            self.name
        );
        Ok(())
    }

    fn measure(&self) -> Result {
        let megabytes = option("megabytes").map_or(Ok(self.megabytes), |size| size.parse())?;
        let file = generate(self.record, megabytes * 1_000_000)?;
        let lines = self.lines(&file)?;
        let rounds = option("rounds").map_or(Ok(3), |rounds| rounds.parse())?;
        let times = race(rounds, 2, |index| {
            assert!(
                quiet(&lines[index])
                    .status()
                    .is_ok_and(|status| status.success())
            );
        });
        let speeds = times.iter().map(|time| Some(megabytes as f64 / time));
        let table = Table {
            title: self.name.into(),
            columns: self.contenders.iter().map(|(name, _)| *name).collect(),
            baseline: 1,
            rows: vec![(format!("{megabytes} MB"), speeds.collect())],
        };
        table.print();
        println!(
            "\nrdfpush takes {:.2} times as long as {}",
            times[0] / times[1],
            self.contenders[1].0
        );
        if let Some(peak) = peak(&lines[0]) {
            println!("rdfpush peaks at {peak:.1} MB");
        }
        Ok(())
    }
}

fn main() -> Result {
    let python = option("python").unwrap_or("python3".into());
    for job in jobs(&python) {
        if option("job").is_none_or(|name| name == job.name) {
            job.try_out()?;
            if in_earnest() {
                job.measure()?;
            }
        }
    }
    Ok(())
}
