//! Every result of the suites and every sound file of the corpus, written and read back.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;

use rdfpush::oxrdf::Quad;
use rdfpush::{Format, Parser};

use crate::round_trip::{Sample, round_trip};
use crate::support::{Outcome, Verdict, assert_all, run};
use crate::{corpus, folder, read, read_text, w3c};

fn check(outcome: Outcome) -> Verdict {
    outcome.success()?;
    round_trip(&Sample {
        quads: outcome.quads,
        prefixes: outcome.prefixes,
        base: None,
    })
}

/// On every core.
fn check_all(paths: &[PathBuf], check: impl Fn(&Path) -> Verdict + Sync) {
    let (queue, checks) = (Mutex::new(paths.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(path) = next() {
                    let verdict = (path.display().to_string(), check(path));
                    checks.lock().unwrap().push(verdict);
                }
            });
        }
    });
    assert_all(checks.into_inner().unwrap());
}

fn check_results(paths: &[PathBuf], count: usize) {
    check_all(paths, |path| {
        let bytes = read(path);
        let peer = oxttl::NQuadsParser::new().for_slice(&bytes);
        let quads: Result<Vec<Quad>, _> = peer.collect();
        let outcome = run(&Parser::builder(Format::NQuads), [&bytes[..]]);
        outcome.gives(&quads.map_err(|error| error.to_string())?)?;
        check(outcome)
    });
    assert_eq!(paths.len(), count, "the number of results");
}

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn w3c_results() {
    check_results(&w3c::results(), 507);
}

#[cfg(feature = "jsonld")]
#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn to_rdf_results() {
    check_results(&crate::jsonld::results(), 339);
}

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn sound_corpus_files() {
    let corpus = folder("RDFPUSH_CORPUS");
    let sources = read_text(&corpus.join("SOURCES.tsv"));
    let paths: Vec<_> = sources
        .lines()
        .skip(1)
        .filter(|row| !row.starts_with("jsonld/contexts/") && !row.contains("\tfaulty"))
        .filter(|row| cfg!(feature = "jsonld") || !row.starts_with("jsonld/"))
        .map(|row| PathBuf::from(row.split('\t').next().unwrap()))
        .collect();
    check_all(&paths, |path| {
        #[cfg(feature = "jsonld")]
        if path.starts_with("jsonld") {
            let builder = Parser::builder(Format::JsonLd);
            let path = path.to_str().unwrap();
            return check(crate::jsonld::read_corpus_file(&builder, path));
        }
        check(run(
            &corpus::builder(path)?,
            [&read(&corpus.join(path))[..]],
        ))
    });
}
