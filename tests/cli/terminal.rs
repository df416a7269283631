//! What a terminal is shown.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::support::{CLOSE, Folder, OPEN, nodes, wait};

/// Feeds `parts` with a pause between them that makes the work long. Gives what the terminal got.
fn screen(args: &str, parts: &[&[u8]]) -> String {
    screen_of(Command::stderr, args, parts)
}

/// The same, for the stream that `attach` sets.
fn screen_of(
    attach: fn(&mut Command, OwnedFd) -> &mut Command,
    args: &str,
    parts: &[&[u8]],
) -> String {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&master).unwrap();
    pty::unlockpt(&master).unwrap();
    let name = pty::ptsname(&master, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let terminal = rustix::fs::open(name, flags, Mode::empty()).unwrap();
    let folder = Folder::new();
    let mut command = folder.command(args);
    let child = attach(&mut command, terminal)
        .env("TERM", "xterm")
        .env_remove("NO_COLOR")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    drop(command);
    let reader = thread::spawn(move || {
        let mut shown = Vec::new();
        // Linux reports the closing of the other end as an error.
        let _ = File::from(master).read_to_end(&mut shown);
        String::from_utf8(shown).unwrap().replace("\r\n", "\n")
    });
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            thread::sleep(Duration::from_millis(1100));
        }
        child.stdin.as_ref().unwrap().write_all(part).unwrap();
    }
    wait(child);
    reader.join().unwrap()
}

/// The lines between the one diagnostic and the totals.
fn snippet(input: impl AsRef<[u8]>) -> Vec<String> {
    let screen = screen("check --progress never", &[input.as_ref()]);
    assert!(screen.starts_with("<stdin>:"), "{screen}");
    let lines = screen
        .lines()
        .skip(1)
        .take_while(|line| !line.starts_with("rdfpush: "));
    lines.map(str::to_owned).collect()
}

#[test]
fn a_caret_points_at_the_fault() {
    let input = format!("{OPEN}{}\t<!--語--></e:x>\u{1B}[2J\r\n", nodes(9000));
    assert_eq!(
        snippet(input),
        ["   <!--語--></e:x>\\u{1b}[2J", "            ^"]
    );
}

#[test]
fn a_long_line_is_clipped() {
    let (left, right) = ("é".repeat(200_000), "y".repeat(50));
    let lines = snippet(format!(
        "\u{FEFF}{}<!--{left}--></e:x>{right}",
        OPEN.trim_end()
    ));
    assert_eq!(
        lines[0],
        format!("  ...{}--></e:x>{}...", "é".repeat(33), "y".repeat(30))
    );
    assert_eq!(lines[1], format!("{}^", " ".repeat(41)));
}

#[test]
fn no_line_is_better_than_a_wrong_one() {
    let text = format!("\u{FEFF}{OPEN}{}</e:x>", nodes(3));
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(snippet(utf16), [""; 0]);
}

#[test]
fn long_work_that_keeps_off_the_screen_shows_a_bar() {
    // More than a pipe holds, so the command has started by the time that this is written.
    let start = format!("{OPEN}{}", " ".repeat(2 << 20));
    let slowly = [start.as_bytes(), CLOSE.as_bytes()];
    let shown = screen("count", &slowly);
    assert!(
        shown.contains("MiB") && shown.ends_with("\u{1B}[2K"),
        "{shown:?}"
    );
    assert_eq!(screen("convert", &slowly), "");
    assert_eq!(screen("count --progress never", &slowly), "");
}

#[test]
fn answers_are_a_table_and_no_control_character_is_raw() {
    let input: &[&[u8]] = &[br#"<urn:s> <urn:p> "a\u001B[2J\u009B\r\u0007" ."#];
    let shown = |args: &str| screen_of(Command::stdout, args, input);
    assert!(
        shown("query SELECT*{?s?p[]}")
            .starts_with("?s       ?p\n-------  -------\n<urn:s>  <urn:p>\n")
    );
    for format in ["table", "csv", "spreadsheet", "tsv", "json"]
        .map(|format| format!("query SELECT*{{?s?p?o}} --results {format}"))
        .into_iter()
        .chain(["query CONSTRUCT{?s?p?o}{?s?p?o}".into(), "convert".into()])
    {
        let text = shown(&format).replace("\r\n", "\n");
        assert!(
            text.contains("[2J") && !text.contains(|c: char| c.is_control() && !"\t\n".contains(c)),
            "{format}: {text:?}"
        );
    }
}

#[test]
fn changes_have_colours_and_prefixes_and_data_cannot_add_any() {
    let input = "PREFIX e: <urn:e:> e:a e:p '\\u001B[2J\\u009B'^^e:t .";
    let shown = screen_of(
        Command::stdout,
        "diff --from turtle /dev/null -",
        &[input.as_bytes()],
    );
    assert_eq!(
        shown,
        "\x1b[32m+ e:a e:p \"\\u001B[2J\\u{9b}\"^^e:t .\x1b[0m\n"
    );
}
