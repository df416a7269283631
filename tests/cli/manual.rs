//! Runs the `console` blocks of the README and of `docs`.
//!
//! A command starts with `$ `, and goes on while a `'` is open or its line ends in `\`. The lines
//! after it are its standard output and error, where a last line `...` stands for any further ones.
//! The commands of a page run in order, in a folder with a copy of `examples`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::{Folder, wait};

/// Each command of a page, with what it is shown to print.
fn examples(page: &str) -> Vec<(String, String)> {
    let mut examples: Vec<(String, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        assert!(block.starts_with("$ "), "no command starts {block}");
        let mut lines = block.lines().take_while(|line| line.trim() != "```");
        while let Some(line) = lines.next() {
            if let Some(start) = line.strip_prefix("$ ") {
                let mut command = start.to_owned();
                while command.ends_with('\\') || command.matches('\'').count() % 2 == 1 {
                    command.push('\n');
                    command.push_str(lines.next().expect("the command does not end"));
                }
                examples.push((command, String::new()));
            } else {
                let (_, shown) = examples.last_mut().unwrap();
                shown.push_str(line);
                shown.push('\n');
            }
        }
    }
    examples
}

fn run(page: &Path, examples: &[(String, String)]) {
    let folder = Folder::new();
    let copied = Command::new("cp")
        .arg("-R")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"))
        .arg(folder.path("examples"))
        .status();
    assert!(copied.unwrap().success());
    let built = Path::new(env!("CARGO_BIN_EXE_rdfpush")).parent().unwrap();
    let path = format!("{}:{}", built.display(), env::var("PATH").unwrap());

    for (command, shown) in examples {
        let child = Command::new("sh")
            .arg("-c")
            .arg(format!("exec 2>&1\n{command}"))
            .current_dir(folder.path("."))
            .env("PATH", &path)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn();
        let ran = wait(child.unwrap());
        let printed = ran.stdout.replace("\r\n", "\n");
        let report = format!("{}:\n$ {command}\n{printed}", page.display());
        match shown.strip_suffix("...\n") {
            Some(start) if start.is_empty() || start.ends_with('\n') => {
                assert!(printed.starts_with(start), "{report}");
            }
            _ => assert_eq!(&printed, shown, "{report}"),
        }
        assert!(ran.status == 0 || shown.contains("error"), "{report}");
    }
}

#[test]
fn every_command_prints_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pages: Vec<PathBuf> = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .collect();
    pages.push(root.join("README.md"));
    let mut commands = 0;
    for page in pages {
        let examples = examples(&fs::read_to_string(&page).unwrap());
        commands += examples.len();
        run(&page, &examples);
    }
    assert!(commands > 0, "the manual has no console block");
}
