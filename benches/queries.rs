//! Common questions to a dump beside DuckDB, and roundabout ways to write a query beside the plainest,
//! as whole processes on every core:
//! `cargo bench --bench queries -- [--job=questions|shapes] [--megabytes=500] [--memory=64M] [--rounds=3] [--python=python3]`.
//!
//! The Python needs the packages in `benches/python/requirements.txt`.

mod common;

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use tempfile::NamedTempFile;

use crate::common::knowledge_graph::{CLASS, ITEM, PROPERTY, TYPE, XSD, knowledge_graph};
use crate::common::process::{peak, quiet};
use crate::common::shell::{OURS, size};
use crate::common::table::print_row;
use crate::common::{Result, in_earnest, option};

/// Each has a name, and is in SPARQL and in SQL over the table `t(s, p, o)`.
fn questions() -> [(&'static str, &'static str, String); 7] {
    [
        (
            "Members of each class",
            "SELECT ?class (COUNT(*) AS ?n) { ?s a ?class } GROUP BY ?class",
            format!("SELECT o, count(*) FROM t WHERE p = '{TYPE}' GROUP BY o"),
        ),
        (
            "Uses of each property",
            "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
            "SELECT p, count(*) FROM t GROUP BY p".into(),
        ),
        (
            "Number of subjects",
            "SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }",
            "SELECT count(DISTINCT s) FROM t".into(),
        ),
        (
            "All about one class",
            "SELECT ?s ?p ?o { ?s a class:Town ; ?p ?o }",
            format!(
                "SELECT s, p, o FROM t \
                 WHERE s IN (SELECT s FROM t WHERE p = '{TYPE}' AND o = '<{CLASS}Town>')"
            ),
        ),
        (
            "Three properties of each",
            "SELECT ?s ?home ?since ?code { ?s :home ?home ; :since ?since ; :code ?code }",
            format!(
                "SELECT s, home.o, since.o, code.o \
                 FROM t home JOIN t since USING (s) JOIN t code USING (s) \
                 WHERE home.p = '<{PROPERTY}home>' AND since.p = '<{PROPERTY}since>' \
                 AND code.p = '<{PROPERTY}code>'"
            ),
        ),
        (
            "Distinct objects",
            "SELECT DISTINCT ?o { ?s ?p ?o }",
            "SELECT DISTINCT o FROM t".into(),
        ),
        (
            "Properties of each class",
            "SELECT ?class ?p (COUNT(*) AS ?n) { ?s a ?class ; ?p ?o } GROUP BY ?class ?p",
            format!(
                "SELECT class.o, fact.p, count(*) FROM t class JOIN t fact USING (s) \
                 WHERE class.p = '{TYPE}' GROUP BY class.o, fact.p"
            ),
        ),
    ]
}

/// Each has a name, a pattern, and the plainest pattern with the same answers.
fn shapes() -> Vec<(&'static str, [String; 2])> {
    let by_filter = |test: &str| {
        [
            format!("?a :see ?x . ?b :code ?c FILTER ({test})"),
            "?a :see ?b . ?b :code ?c".into(),
        ]
    };
    let between = |step: &str| {
        [
            format!("?a :code ?x . ?b :pages ?y {step} ?a :see ?b"),
            format!("?a :see ?b ; :code ?x . ?b :pages ?y {step}"),
        ]
    };
    let absent = ["?z :see ?x FILTER (?x = ?a)", "?z :see ?a"]
        .map(|pattern| format!("?a :code ?c FILTER NOT EXISTS {{ {pattern} }}"));
    let items = |count: usize| Vec::from_iter((0..count).map(|n| format!("item:{}", 3 * n)));
    let (many, few) = (items(5000), items(10));
    let listed = [
        format!("?a :code ?c FILTER (?a IN ({}))", many.join(", ")),
        format!("VALUES ?a {{ {} }} ?a :code ?c", many.join(" ")),
    ];
    let given = [
        format!("VALUES ?a {{ {} }} ?a ?b ?c", few.join(" ")),
        format!("?a ?b ?c FILTER (?a IN ({}))", few.join(", ")),
    ];
    vec![
        ("A join by =", by_filter("?x = ?b")),
        ("A join by STR", by_filter("STR(?x) = STR(?b)")),
        (
            "A join by LCASE",
            by_filter("LCASE(STR(?x)) = LCASE(STR(?b))"),
        ),
        ("= in NOT EXISTS", absent),
        ("BIND between", between("BIND (STRLEN(?x) + ?y AS ?c)")),
        ("OPTIONAL between", between("OPTIONAL { ?b :home ?c }")),
        ("IN with 5,000 terms", listed),
        ("VALUES and any statement", given),
    ]
}

fn our_line(query: &str, dump: &Path, output: &Path) -> Vec<String> {
    let prefixes = format!("PREFIX : <{PROPERTY}> PREFIX class: <{CLASS}> PREFIX item: <{ITEM}>");
    let query = format!("{prefixes} {query}");
    let [dump, output] = [dump, output].map(|path| path.display().to_string());
    let line = [OURS, "query", "--results=tsv", "-o", &output, &query, &dump];
    line.map(String::from).into()
}

fn seconds(line: &[String]) -> Result<f64> {
    let start = Instant::now();
    let status = quiet(line).status()?;
    assert!(status.success(), "{line:?}");
    Ok(start.elapsed().as_secs_f64())
}

/// It times itself, so that starting Python does not count against it.
fn duckdb_seconds(kind: &str, query: &str, dump: &Path, output: &Path) -> Result<f64> {
    let peer = Command::new(option("python").unwrap_or("python3".into()))
        .args(["benches/python/sql.py", kind, query])
        .args([dump, output])
        .output()?;
    let complaint = String::from_utf8_lossy(&peer.stderr);
    assert!(peer.status.success(), "{complaint}");
    Ok(str::from_utf8(&peer.stdout)?.trim().parse()?)
}

/// The least seconds of each contender. They take turns, so that a busy machine slows all alike.
fn best<const N: usize>(mut round: impl FnMut() -> Result<[f64; N]>) -> Result<[f64; N]> {
    let rounds = if in_earnest() { 3 } else { 1 };
    let mut best = [f64::INFINITY; N];
    for _ in 0..option("rounds").map_or(Ok(rounds), |rounds| rounds.parse())? {
        for (best, time) in best.iter_mut().zip(round()?) {
            *best = time.min(*best);
        }
    }
    Ok(best)
}

/// The number of rows under the heading, and a hash of them that ignores their order.
fn digest(answers: &Path) -> Result<(usize, u64)> {
    // TSV results may spell a number without its datatype.
    let endings = ["integer", "decimal"].map(|name| format!("\"^^<{XSD}{name}>"));
    let (mut rows, mut sum) = (0, 0u64);
    for line in BufReader::new(File::open(answers)?).lines().skip(1) {
        let mut hasher = DefaultHasher::new();
        for term in line?.split('\t') {
            let number = endings.iter().find_map(|ending| term.strip_suffix(ending));
            number.map_or(term, |number| &number[1..]).hash(&mut hasher);
        }
        (rows, sum) = (rows + 1, sum.wrapping_add(hasher.finish()));
    }
    assert!(rows > 0, "there are no answers to compare");
    Ok((rows, sum))
}

fn print_heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n");
    print_row("Query", columns.iter().map(|&name| name.into()));
    print_row("---", columns.iter().map(|_| "--:".into()));
}

fn beside_duckdb() -> Result {
    let memory = format!("--memory={}", option("memory").unwrap_or("64M".into()));
    let dump = knowledge_graph(size(500)?, 0)?;
    let (ours, theirs) = (NamedTempFile::new()?, NamedTempFile::new()?);
    let (dump, ours, theirs) = (dump.path(), ours.path(), theirs.path());
    print_heading(
        &format!("Seconds, with DuckDB's better of a view and a table, and our peak with {memory}"),
        &["DuckDB", "rdfpush", "Times as fast", "Peak in MB"],
    );
    let mut logarithms = Vec::new();
    for (name, sparql, sql) in questions() {
        let mut line = our_line(sparql, dump, ours);
        let [view, table, time] = best(|| {
            let peer = |kind| duckdb_seconds(kind, &sql, dump, theirs);
            Ok([peer("VIEW")?, peer("TABLE")?, seconds(&line)?])
        })?;
        let expected = digest(theirs)?;
        assert_eq!(digest(ours)?, expected, "{name}");
        line.push(memory.clone());
        File::create(ours)?;
        let peak = peak(&line);
        if peak.is_some() {
            assert_eq!(digest(ours)?, expected, "{name}, with {memory}");
        }
        let peer = view.min(table);
        let figures = [peer, time, peer / time].map(|figure| format!("{figure:.2}"));
        let peak = peak.map_or(String::new(), |megabytes| format!("{megabytes:.0}"));
        print_row(name, figures.into_iter().chain([peak]));
        logarithms.push((peer / time).ln());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!(
        "\nAs a geometric mean, rdfpush is {:.2} times as fast",
        mean.exp()
    );
    Ok(())
}

fn beside_the_plainest() -> Result {
    let small = size(500)? / 20;
    let dumps = [knowledge_graph(small, 0)?, knowledge_graph(10 * small, 0)?];
    let outputs = [NamedTempFile::new()?, NamedTempFile::new()?];
    print_heading(
        &format!(
            "Seconds on {} MB and on ten times that, each with its multiple of the plainest query's",
            small as f64 / 1e6
        ),
        &["Small", "Large", "Growth"],
    );
    for (name, patterns) in shapes() {
        let measure = |dump: &NamedTempFile| -> Result<[f64; 2]> {
            let [shape, plain] = [0, 1].map(|index| {
                let query = format!("SELECT ?a ?b ?c {{ {} }}", patterns[index]);
                our_line(&query, dump.path(), outputs[index].path())
            });
            let times = best(|| Ok([seconds(&shape)?, seconds(&plain)?]))?;
            assert_eq!(
                digest(outputs[0].path())?,
                digest(outputs[1].path())?,
                "{name}"
            );
            Ok(times)
        };
        let times = [measure(&dumps[0])?, measure(&dumps[1])?];
        let cells = times.map(|[shape, plain]| format!("{shape:.2} ({:.2})", shape / plain));
        let growth = format!("{:.1}", times[1][0] / times[0][0]);
        print_row(name, cells.into_iter().chain([growth]));
    }
    Ok(())
}

fn main() -> Result {
    let is_wanted = |job| option("job").is_none_or(|name| name == job);
    if is_wanted("questions") {
        beside_duckdb()?;
    }
    if is_wanted("shapes") {
        beside_the_plainest()?;
    }
    Ok(())
}
