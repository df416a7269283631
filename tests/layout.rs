//! Each folder of `src/` imports only what `docs/architecture.md` says that it may.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

/// A module, and what it may import beside itself. The first row that covers a module counts.
const ALLOWED: &[(&str, &[&str])] = &[
    ("common", &[]),
    ("engine", &["common"]),
    ("syntax::annotated", &["common", "engine"]),
    ("syntax::html", &["common", "engine", "syntax::jsonld"]),
    ("syntax::jsonld", &["common", "engine"]),
    ("syntax::rdfxml", &["common", "engine"]),
    ("syntax::turtle", &["common", "engine"]),
    ("syntax", &[]),
    ("parser", &["common", "engine", "syntax"]),
    ("graph", &["common"]),
    (
        "write::by_grammar",
        &[
            "common",
            "engine",
            "syntax::annotated",
            "parser",
            "graph",
            "write",
        ],
    ),
    (
        "write::jsonld::compaction",
        &[
            "common",
            "engine::json",
            "syntax::jsonld::context",
            "syntax::jsonld::keyword",
            "write",
        ],
    ),
    ("write", &["common", "graph"]),
    ("query", &["common", "graph", "write"]),
    (
        "files",
        &[
            "common", "engine", "syntax", "parser", "graph", "write", "query",
        ],
    ),
];

/// Only `files` may use these.
const OUTSIDE_WORLD: &[&str] = &["std::fs", "std::net", "std::process", "std::thread"];

fn is_within(path: &str, module: &str) -> bool {
    path.strip_prefix(module)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

/// Every path in the code that starts with one of `roots`, with the braces of a `use` spelt out.
fn paths(source: &str, roots: &[&str]) -> Vec<String> {
    let lines = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join(" ");
    let is_in_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let (mut found, mut open) = (Vec::new(), Vec::<String>::new());
    for piece in code.split_inclusive(|c| !is_in_path(c)) {
        let word = piece.trim_end_matches(|c| !is_in_path(c));
        let path = open.last().cloned().unwrap_or_default() + word;
        if word.ends_with("::") && piece.ends_with('{') {
            open.push(path);
            continue;
        }
        if !word.is_empty()
            && roots
                .iter()
                .any(|root| path.starts_with(&format!("{root}::")))
        {
            found.push(path);
        }
        if piece.ends_with('}') {
            open.pop();
        }
    }
    found
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The imports in `source` that `module` may not have.
fn forbidden(module: &str, source: &str) -> Vec<String> {
    let exported = paths(
        &read("src/lib.rs"),
        &["common", "graph", "parser", "syntax", "write"],
    );
    let home_of: HashMap<_, _> = exported
        .iter()
        .filter_map(|path| Some((path.rsplit("::").next()?, path.as_str())))
        .collect();
    let row = ALLOWED.iter().find(|(own, _)| is_within(module, own));
    let (own, allowed) = row.unwrap_or_else(|| panic!("the table has no row for {module}"));
    let mut found = Vec::new();
    for path in paths(source, &["crate", "super", "std"]) {
        let mut target: Vec<_> = module.split("::").collect();
        for segment in path.split("::") {
            match segment {
                "crate" => target.clear(),
                "std" => target = vec!["std"],
                "super" => drop(target.pop()),
                _ if target.is_empty() => target.push(home_of.get(segment).unwrap_or(&segment)),
                _ => target.push(segment),
            }
        }
        let target = target.join("::");
        let is_among = |modules: &[&str]| modules.iter().any(|other| is_within(&target, other));
        let is_allowed = if is_within(&target, "std") {
            *own == "files" || !is_among(OUTSIDE_WORLD)
        } else {
            is_within(&target, own) || is_among(allowed)
        };
        if !is_allowed {
            found.push(target);
        }
    }
    found
}

fn check_folder(folder: &Path, module: &str, faults: &mut Vec<String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let module = match (module, path.file_stem().unwrap().to_str().unwrap()) {
            // The command is a crate of its own, so it sees only the public API.
            ("", "bin" | "lib") => continue,
            ("", name) => name.to_owned(),
            (module, "mod") => module.to_owned(),
            (module, name) => format!("{module}::{name}"),
        };
        if path.is_dir() {
            check_folder(&path, &module, faults);
        } else {
            let imports = forbidden(&module, &read(&path));
            faults.extend(
                imports
                    .iter()
                    .map(|import| format!("{module} uses {import}")),
            );
        }
    }
}

#[test]
fn no_folder_imports_what_it_may_not() {
    let mut faults = Vec::new();
    check_folder(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        "",
        &mut faults,
    );
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_forbidden_import_is_found_however_it_is_spelt() {
    for (source, expected) in [
        ("use crate::write::Pen;", "write::Pen"),
        (
            "use crate::{Code, syntax::{turtle::a, rdfxml::b}};",
            "syntax::rdfxml::b",
        ),
        (
            "use crate::{\n    Error,\n    Parser,\n};",
            "parser::Parser",
        ),
        ("fn a() { super::super::jsonld::b() }", "syntax::jsonld::b"),
        ("use std::{fmt, fs};", "std::fs"),
    ] {
        assert_eq!(forbidden("syntax::turtle::lexer", source), [expected]);
    }
}
