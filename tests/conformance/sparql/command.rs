//! The command's formats of results, on every entry whose result is in one of them.

use std::io::{Seek, Write};
use std::process::Command;

use super::entry::{Entry, Kind, entries};
use super::results::Results;
use super::{check_all, compare};
use crate::manifest::path;
use crate::read_text;
use crate::support::Verdict;

#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn result_formats() {
    let mut entries = entries(&[Kind::Evaluation, Kind::CsvFormat]);
    entries.retain(|entry| format(entry).is_some());
    check_all(&entries, check);
    assert_eq!(entries.len(), 407, "the number of entries");
}

fn format(entry: &Entry) -> Option<&'static str> {
    match entry.result.as_ref()?.rsplit('.').next()? {
        "srx" => Some("xml"),
        "srj" => Some("json"),
        "tsv" => Some("tsv"),
        "csv" => Some("csv"),
        _ => None,
    }
}

fn check(entry: &Entry) -> Verdict {
    let mut data = tempfile::tempfile().unwrap();
    data.write_all(entry.dataset().as_bytes()).unwrap();
    data.rewind().unwrap();
    let format = format(entry).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_rdfpush"))
        .args([
            "query",
            "--from=nquads",
            "--results",
            format,
            "--base",
            &entry.query,
        ])
        .arg(path(&entry.query))
        .stdin(data)
        .output()
        .unwrap();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let expected = read_text(&path(entry.result.as_ref().unwrap()));
    let actual = String::from_utf8(output.stdout).unwrap();
    if entry.kind == Kind::CsvFormat {
        let is_same = cells(&actual) == cells(&expected);
        return is_same
            .then_some(())
            .ok_or_else(|| format!("expected\n{expected}got\n{actual}"));
    }
    let expected = Results::read(format, expected.as_bytes())?;
    compare::same_results(entry, &Results::read(format, actual.as_bytes())?, &expected)
}

/// The text between commas, with the blank nodes numbered as they appear.
fn cells(csv: &str) -> Vec<Vec<String>> {
    let mut labels = Vec::new();
    let mut cell = |text| match str::strip_prefix(text, "_:") {
        Some(label) => {
            labels.push(label);
            format!("_:{:?}", labels.iter().position(|&known| known == label))
        }
        None => text.to_owned(),
    };
    csv.lines()
        .map(|line| line.split(',').map(&mut cell).collect())
        .collect()
}
