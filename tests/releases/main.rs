//! What was written against a release still works. Each has a folder here, which `record` makes.

#[path = "94b0907/program.rs"]
mod program_94b0907;
#[path = "f3a9b98/program.rs"]
mod program_f3a9b98;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use rdfpush::Code;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The text of one file of each release.
fn recorded(name: &str) -> Vec<String> {
    let folders = fs::read_dir(Path::new(ROOT).join("tests/releases")).unwrap();
    let texts = folders.filter_map(|it| fs::read_to_string(it.unwrap().path().join(name)).ok());
    let texts: Vec<_> = texts.collect();
    assert!(
        !texts.is_empty() && texts.iter().all(|it| !it.is_empty()),
        "no {name}"
    );
    texts
}

fn shell(call: &str) -> Output {
    let folder = PathBuf::from(env!("CARGO_BIN_EXE_rdfpush")).with_file_name("");
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([folder].into_iter().chain(env::split_paths(&path))).unwrap();
    let mut command = Command::new("sh");
    command
        .args(["-c", call])
        .env("PATH", path)
        .stdin(Stdio::null());
    command
        .current_dir(Path::new(ROOT).join("tests/releases/data"))
        .output()
        .unwrap()
}

/// Labels are not promised, so each becomes its number in the order of appearance.
fn relabelled(text: &str) -> String {
    let mut labels = Vec::new();
    let words = text.split(' ').map(|word| match word.split_once("_:") {
        Some((before, label)) => {
            let known = labels.iter().position(|it| *it == label);
            labels.extend(known.is_none().then_some(label));
            format!("{before}_:{}", known.unwrap_or(labels.len() - 1))
        }
        None => word.into(),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_feature_is_there() {
    let manifest = fs::read_to_string(Path::new(ROOT).join("Cargo.toml")).unwrap();
    let features = manifest
        .split("\n[")
        .find(|it| it.starts_with("features]"))
        .unwrap();
    for feature in recorded("features.txt").concat().lines() {
        assert!(features.contains(&format!("\n{feature} = [")), "{feature}");
    }
}

#[test]
fn every_error_code_is_there() {
    for name in recorded("codes.txt").concat().lines() {
        assert!(Code::ALL.iter().any(|code| code.name() == name), "{name}");
    }
}

#[test]
fn every_option_is_there() {
    let options = recorded("options.txt").concat();
    let options: Vec<_> = options
        .lines()
        .filter_map(|it| it.split_once(' '))
        .collect();
    for group in options.chunk_by(|a, b| a.0 == b.0) {
        let help = String::from_utf8(shell(&format!("rdfpush {} -h", group[0].0)).stdout).unwrap();
        let terms = help
            .lines()
            .flat_map(|line| line.trim_start().split([' ', ',']).take(3));
        let terms: BTreeSet<_> = terms.collect();
        group
            .iter()
            .for_each(|it| assert!(terms.contains(it.1), "{it:?}"));
    }
}

#[test]
fn every_call_and_every_example_grammar_gives_what_it_gave() {
    let transcripts = format!("\n{}", recorded("transcript.txt").concat());
    for entry in transcripts.split("\n$ ").skip(1) {
        let (call, expected) = entry.split_once('\n').unwrap();
        let output = shell(call);
        let errors = String::from_utf8_lossy(&output.stderr);
        let is_reported = |code: &&str| errors.contains(&format!("[{code}]: "));
        let codes: BTreeSet<_> = Code::ALL
            .iter()
            .map(|it| it.name())
            .filter(is_reported)
            .collect();
        let found = format!(
            "{}exit {}{}",
            String::from_utf8_lossy(&output.stdout),
            output.status.code().unwrap(),
            codes
                .iter()
                .map(|code| format!(" [{code}]"))
                .collect::<String>(),
        );
        assert_eq!(
            relabelled(&found),
            relabelled(expected.trim_end()),
            "{call}\n{errors}"
        );
    }
}
