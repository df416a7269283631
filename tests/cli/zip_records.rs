//! Zips whose records are not as tidy as the `zip` crate writes them.

use zip::write::SimpleFileOptions;

use crate::containers::{members, stored_zip, zip_with};
use crate::support::{Folder, pipe, statements};

/// Three members of one statement each.
fn archive() -> Vec<u8> {
    let line = statements(1).into_bytes();
    stored_zip(&members([
        ("a.nt", &line),
        ("b.nt", &line),
        ("c.nt", &line),
    ]))
}

/// Overwrites a field of the end record.
fn with_end(mut archive: Vec<u8>, at: usize, field: &[u8]) -> Vec<u8> {
    let start = archive.len() - 22 + at;
    archive[start..start + field.len()].copy_from_slice(field);
    archive
}

fn renamed(mut archive: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = memchr::memmem::find(&archive, old) {
        archive[at..at + new.len()].copy_from_slice(new);
    }
    archive
}

#[test]
fn all_of_the_directory_is_read_whatever_its_count() {
    for count in [0, 1, 2] {
        let undercounted = with_end(archive(), 8, &[count, 0, count, 0]);
        assert_eq!(pipe("count", &undercounted).clean(), "3\n");
        let undersized = with_end(undercounted, 12, &[50 * count]);
        assert_eq!(pipe("count", undersized).clean(), "3\n");
    }
    pipe("count", with_end(archive(), 8, &[4, 0, 4, 0])).expect(1, "error[corrupt-archive]");
}

#[test]
fn members_of_one_name_are_all_read() {
    let ran = pipe("count", renamed(archive(), b"c.nt", b"a.nt"));
    assert_eq!(
        ran.expect(0, "!/a.nt: warning[duplicate-member]").stdout,
        "3\n"
    );
    let unwanted = renamed(renamed(archive(), b"b.nt", b"NEWS"), b"c.nt", b"NEWS");
    let ran = pipe("count", unwanted).expect(0, "passed over 2 files");
    assert_eq!((&*ran.stdout, ran.stderr.lines().count()), ("1\n", 1));
}

#[test]
fn a_name_may_be_in_code_page_437() {
    let folder = Folder::new().with("a.zip", renamed(archive(), b"b.nt", b"\x82.nt"));
    assert_eq!(folder.run("count a.zip --include é.nt").stdout, "1\n");
}

#[test]
fn bytes_may_come_before_and_after() {
    let list = members([("a.nt", statements(3).as_bytes())]);
    let large = zip_with(&list, SimpleFileOptions::default().large_file(true));
    for archive in [archive(), large] {
        for program in [&b"#!/bin/sh\nexit\n"[..], b"MZ\x90\0\x03\0"] {
            let folder = Folder::new().with("a.zip", [program, &archive].concat());
            assert_eq!(folder.run("count a.zip").clean(), "3\n");
        }
        assert_eq!(
            pipe("count", [&archive[..], &[0; 9000]].concat()).clean(),
            "3\n"
        );
        let ran = pipe("count", [&archive[..], b"more"].concat());
        assert_eq!(ran.expect(0, "warning[trailing-bytes]").stdout, "3\n");
    }
    let comment = b"PK\x05\x06 is how the end of a zip starts";
    let commented = with_end(archive(), 20, &[comment.len() as u8]);
    assert_eq!(
        pipe("count", [&commented[..], comment].concat()).clean(),
        "3\n"
    );
    let misnamed = Folder::new().with("a.zip", statements(3));
    assert_eq!(misnamed.run("count a.zip").clean(), "3\n");
}

#[test]
fn zips_that_are_joined_or_split_are_refused() {
    let other = stored_zip(&members([("z.nt", b"")]));
    for second in [archive(), other, stored_zip(&[])] {
        pipe("count", [archive(), second].concat()).expect(1, "error[");
    }
    pipe("count", with_end(archive(), 4, &[1, 0, 1, 0])).expect(1, "a split zip");
    pipe("count", [b"PK\x07\x08", &archive()[..90]].concat()).expect(1, "a split zip");
}

#[test]
fn no_damaged_byte_loses_a_member_in_silence() {
    let whole = archive();
    let directory = memchr::memmem::find(&whole, b"PK\x01\x02").unwrap();
    for at in directory..whole.len() {
        let mut damaged = whole.clone();
        damaged[at] ^= 0xFF;
        let ran = pipe("count", damaged);
        let is_told = ran.status == 1 || ran.status == 0 && ran.stderr.contains("passed over");
        assert!(ran.stdout == "3\n" || is_told, "{at}: {ran:?}");
    }
}
