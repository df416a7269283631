//! Formatting changes only the layout of real files and of those in the W3C's suites.

use std::path::Path;

use rdfpush::Format;

use crate::formatting::only_layout_changes;
use crate::support::{Verdict, assert_all};
use crate::{files, folder, read};

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn corpus() {
    assert_all(check_folder(&folder("RDFPUSH_CORPUS")));
}

/// Manifests and the data of other suites count too, and so do the faulty files.
#[test]
#[ignore = "needs the W3C suites in RDFPUSH_W3C"]
fn w3c() {
    let checks = check_folder(&folder("RDFPUSH_W3C"));
    assert!(checks.len() > 1000, "only {} files", checks.len());
    assert_all(checks);
}

fn check_folder(folder: &Path) -> Vec<(String, Verdict)> {
    let mut checks = Vec::new();
    for path in files(folder) {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            checks.extend(check_folder(&path));
        } else if let Some(format @ (Format::Turtle | Format::TriG)) =
            Format::from_extension(&extension)
        {
            let document = read(&path);
            let chunk_size = 1 + document.len() / 1000;
            let verdict = only_layout_changes(format, &document, chunk_size);
            checks.push((path.display().to_string(), verdict));
        }
    }
    checks
}
