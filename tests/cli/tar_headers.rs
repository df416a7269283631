//! The dialects of tar, built block by block.

use crate::archives::compress;
use crate::jobs::same_for_any_jobs;
use crate::support::{Folder, Ran, pipe, statements};

const END: &[u8] = &[0; 1024];

/// A V7 header with the text of its size field, followed by `data`.
fn entry_sized(name: &str, typeflag: u8, size: &str, data: &[u8]) -> Vec<u8> {
    let mut block = vec![0; 512];
    block[..name.len()].copy_from_slice(name.as_bytes());
    block[124..][..size.len()].copy_from_slice(size.as_bytes());
    block[156] = typeflag;
    sign(&mut block, i32::from);
    block.extend(data);
    block.resize(block.len().next_multiple_of(512), 0);
    block
}

fn sign(block: &mut [u8], value: fn(u8) -> i32) {
    block[148..156].fill(b' ');
    let sum: i32 = block[..512].iter().map(|&byte| value(byte)).sum();
    block[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
}

fn entry(name: &str, typeflag: u8, data: impl AsRef<[u8]>) -> Vec<u8> {
    let data = data.as_ref();
    entry_sized(name, typeflag, &format!("{:011o}", data.len()), data)
}

fn file(name: &str) -> Vec<u8> {
    entry(name, b'0', statements(1))
}

fn pax(typeflag: u8, records: &[(&str, &str)]) -> Vec<u8> {
    let mut text = String::new();
    for (keyword, value) in records {
        let rest = format!(" {keyword}={value}\n");
        let counts_itself = |length: &usize| length.to_string().len() + rest.len() == *length;
        text += &format!("{}{rest}", (rest.len()..).find(counts_itself).unwrap());
    }
    entry("PaxHeader", typeflag, text)
}

/// Counts an archive that has `entries` between two sound members.
fn count(entries: &[Vec<u8>]) -> Ran {
    let archive = [&file("first.nt"), &entries.concat(), &file("last.nt"), END].concat();
    pipe("count", archive)
}

#[test]
fn a_folder_or_a_link_with_a_size_hides_no_member() {
    for (name, typeflag) in [
        ("d", b'5'),
        ("d/", 0),
        ("d/", b'0'),
        ("l", b'1'),
        ("l", b'2'),
    ] {
        let bare = entry_sized(name, typeflag, "10000", b"");
        for entry in [bare, entry(name, typeflag, "some data")] {
            let ran = count(&[entry, file("a.nt")]);
            assert_eq!((ran.status, &*ran.stdout), (0, "3\n"), "{name}");
        }
    }
}

#[test]
fn labels_and_lists_are_no_members() {
    for entry in [
        entry_sized("label.nt", b'V', "", b""),
        entry("d.nt", b'D', "Ya.nt\0\0"),
        entry("last.nt", b'A', "user::rw-"),
        pax(b'g', &[("comment", "0123abcd")]),
    ] {
        assert_eq!(count(std::slice::from_ref(&entry)).clean(), "2\n");
        assert_eq!(
            pipe("count", [&entry, &file("a.nt"), END].concat()).clean(),
            "1\n"
        );
    }
}

#[test]
fn old_and_unknown_types_are_files() {
    let mut signed = file("é.nt");
    sign(&mut signed, |byte| byte.cast_signed().into());
    let text = statements(1);
    let entries = [signed, entry("a.nt", 0, &text), entry("b.nt", b'Q', &text)];
    assert_eq!(count(&entries).clean(), "5\n");
    let folder = Folder::new().with("a.tar", [&file("<\"a\">.nt"), END].concat());
    assert_eq!(folder.run("count a.tar").clean(), "1\n");
}

#[test]
fn pax_records_are_measured_by_their_lengths() {
    let (large, long_keyword) = ("x".repeat(3 << 20), "k".repeat(200));
    for attribute in [
        ("SCHILY.xattr.user.a", "ends in a line feed\n"),
        ("SCHILY.xattr.user.a", "\n14 path=b.txt\n10 size=0\n"),
        ("SCHILY.xattr.user.a", &large),
        (&long_keyword, ""),
    ] {
        let path = ("path", "with a\nline feed.nt");
        for records in [[attribute, path], [path, attribute]] {
            assert_eq!(count(&[pax(b'x', &records), file("short")]).clean(), "3\n");
        }
    }
    for records in [
        "99 path=a.nt\n",
        "5 path=a.nt\n",
        "path=a.nt\n",
        "0 \n",
        "9 size=x\n",
    ] {
        count(&[entry("h", b'x', records), file("a")]).expect(1, "error[corrupt-archive]");
    }
}

#[test]
fn extensions_override_the_header_of_their_own_member_only() {
    let text = statements(30);
    let size = text.len().to_string();
    let sizeless = entry_sized("a.nt", b'0', "0", text.as_bytes());
    for typeflag in [b'x', b'X'] {
        let entries = [pax(typeflag, &[("size", &size)]), sizeless.clone()];
        assert_eq!(count(&entries).clean(), "32\n");
    }
    let long = |name: &str| entry("././@LongLink", b'L', format!("{name}\0"));
    let entries = [pax(b'x', &[("path", "a.nt")]), long("b.txt"), file("c")];
    assert_eq!(count(&entries).clean(), "3\n");
    assert_eq!(count(&[long("d"), entry("d", b'5', "")]).clean(), "2\n");
    let global = |path| pax(b'g', &[("path", path)]);
    assert_eq!(
        count(&[global("a.nt"), file("a"), global("")]).clean(),
        "3\n"
    );
}

#[test]
fn a_member_that_is_not_whole_is_refused_if_it_is_wanted() {
    count(&[entry("a.nt", b'M', statements(1))]).expect(1, "from an earlier volume");
    let volume = pax(b'g', &[("GNU.volume.filename", "a.nt")]);
    count(&[volume, file("GNUFileParts/a.nt.2")]).expect(1, "!/a.nt: error[wrong-format]");
    let names = [("GNU.sparse.name", "a.nt"), ("path", "GNUSparseFile.0/a")];
    count(&[pax(b'x', &names), file("a")]).expect(1, "is sparse");

    // The map of this one takes a further block, which its size does not count.
    let mut sparse = entry("disk.img", b'S', "data");
    sparse[257..265].copy_from_slice(b"ustar  \0");
    sparse[482] = 1;
    sign(&mut sparse, i32::from);
    sparse.splice(512..512, [&[b'0'; 24][..], &[0; 488]].concat());
    assert_eq!(count(&[sparse]).expect(0, "passed over 1").stdout, "2\n");
}

#[test]
fn what_follows_the_end_is_left_out_with_a_warning() {
    let whole = [&file("a.nt"), END].concat();
    for length in [1, 512, 5000] {
        let archive = [whole.clone(), vec![b'x'; length]].concat();
        for archive in [compress("gzip", &archive), archive] {
            let ran = pipe("count", archive).expect(0, "warning[trailing-bytes]");
            assert_eq!(ran.stdout, "1\n");
        }
    }
    let indexed = [&whole[..], b"\xA6\x4C\x32\x2E\xD6\x14\xAE\xDBa.nt\0"].concat();
    assert_eq!(pipe("count", compress("xz", indexed)).clean(), "1\n");
    // A header that was wiped is no end.
    let mut wiped = file("a.nt");
    wiped[..512].fill(0);
    count(&[wiped]).expect(1, "error[corrupt-archive]");
}

#[test]
fn warnings_about_members_do_not_depend_on_the_jobs() {
    let member = |n: usize| match n % 7 {
        3 => entry(&format!("link-{n}.nt"), b'2', ""),
        _ => entry(&format!("{}.nt", n % 250), b'0', statements(n % 20)),
    };
    let archive = [&(0..300).flat_map(member).collect::<Vec<_>>(), END, b"x"].concat();
    same_for_any_jobs("convert --max-reports 0", &archive)
        .expect(0, "[duplicate-member]")
        .expect(0, "[passed-over]")
        .expect(0, "[trailing-bytes]");
}
