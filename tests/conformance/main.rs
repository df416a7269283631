//! Tests on outside data. `docs/testing.md` tells where to get it and how to run them.

#[cfg(feature = "graph")]
mod canon;
mod cases;
mod corpus;
mod dirty;
mod dumps;
mod fmt;
#[path = "../support/formatting.rs"]
mod formatting;
#[cfg(all(feature = "html", feature = "query"))]
mod html;
#[cfg(all(feature = "files", feature = "jsonld"))]
mod jobs;
#[cfg(feature = "jsonld")]
mod jsonld;
mod manifest;
#[path = "../support/round_trip.rs"]
mod round_trip;
#[cfg(all(feature = "query", feature = "files"))]
mod sparql;
#[cfg(feature = "graph")]
#[path = "../support/stability.rs"]
#[allow(dead_code, reason = "the library's tests use the rest")]
mod stability;
#[cfg(feature = "graph")]
mod stable;
#[path = "../support/mod.rs"]
mod support;
mod w3c;
mod writing;

use std::path::{Path, PathBuf};
use std::{env, fs};

/// The folder that an environment variable names.
fn folder(variable: &str) -> PathBuf {
    let path = PathBuf::from(env::var_os(variable).unwrap_or_else(|| panic!("set {variable}")));
    assert!(
        path.is_dir(),
        "{variable} is {}, which is no folder",
        path.display()
    );
    path
}

/// The files in a folder, sorted.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn read(path: &Path) -> Vec<u8> {
    fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn read_text(path: &Path) -> String {
    String::from_utf8(read(path)).unwrap()
}
