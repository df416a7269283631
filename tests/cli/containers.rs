//! Folders, tar and zip archives, and what is not RDF at all.

use std::io::{Cursor, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use zip::write::SimpleFileOptions;

use crate::archives::{FORMATS, compress};
use crate::support::{Folder, document, nodes, pipe, statements};

type Members = [(String, Vec<u8>)];

pub fn members<const N: usize>(list: [(&str, &[u8]); N]) -> Vec<(String, Vec<u8>)> {
    list.map(|(name, bytes)| (name.into(), bytes.into())).into()
}

pub fn tar(members: &Members) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

pub fn zip_with(members: &Members, options: SimpleFileOptions) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn zip(members: &Members) -> Vec<u8> {
    zip_with(members, SimpleFileOptions::default())
}

pub fn stored_zip(members: &Members) -> Vec<u8> {
    let method = zip::CompressionMethod::Stored;
    zip_with(
        members,
        SimpleFileOptions::default().compression_method(method),
    )
}

/// A name's extension, and its text with `%` for a number.
const KINDS: [(&str, &str); 5] = [
    ("nt", "_:a <urn:p> \"%\" .\n"),
    ("TTL", "[] <urn:p> _:a, % ."),
    ("rdf", "<e:A xmlns:e='urn:e:' e:p='%'/>"),
    ("owl", "@prefix e: <urn:e:> . e:s e:p ( % ) ."),
    ("jsonld", r#"{"@id": "_:a", "urn:p": {"urn:q": %}}"#),
];

/// Documents in sorted order, some compressed, some with long names, and some of several blocks.
fn documents() -> impl Strategy<Value = Vec<(String, Vec<u8>)>> {
    let padding = select(&[0, 1, 480, 512, 70_000]);
    let one = (select(&KINDS), 0..8usize, select(&[1, 120]), padding);
    vec(one, 2..7).prop_map(|list| {
        let member =
            |(n, ((extension, text), codec, length, padding)): (usize, ((_, &str), _, _, _))| {
                let text = text.replace('%', &n.to_string()) + &" ".repeat(padding);
                let name = format!("{}/{n}{}.{extension}", n / 2, "é".repeat(length));
                match FORMATS.iter().zip(["gz", "bz2", "xz", "zst"]).nth(codec) {
                    Some((format, suffix)) => (format!("{name}.{suffix}"), compress(format, &text)),
                    None => (name, text.into_bytes()),
                }
            };
        list.into_iter().enumerate().map(member).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn containers_give_what_their_documents_give_one_by_one(list in documents(), cut in 0..3usize) {
        let folder = list.iter().fold(Folder::new(), |f, (name, bytes)| f.with(&format!("all/{name}"), bytes));
        let names: Vec<_> = list.iter().map(|(name, _)| format!("all/{name}")).collect();
        let expected = folder.run(&format!("convert {}", names.join(" "))).clean();
        prop_assert_eq!(&folder.run("convert all").clean(), &expected);
        let (head, rest) = list.split_at(cut);
        let nested = [head, &[("x.zip".into(), zip(&[("y.tgz".into(), compress("gzip", tar(rest)))]))]].concat();
        let archives = [
            tar(&list),
            compress("zstd", tar(&list)),
            [tar(head), tar(rest)].concat(),
            zip(&list),
            zip_with(&list, SimpleFileOptions::default().large_file(true)),
            stored_zip(&nested),
            tar(&nested),
        ];
        for archive in archives {
            prop_assert_eq!(&pipe("convert", &archive).clean(), &expected);
            let folder = Folder::new().with("dump", archive);
            prop_assert_eq!(&folder.run("convert dump --chunk-size 999").clean(), &expected);
        }
    }
}

#[test]
fn a_member_has_its_own_name_and_base() {
    let inner = members([("./b c.ttl", b"<#s> <urn:p> <../o> .\n<s> oops")]);
    let folder = Folder::new().with("a.tar", tar(&members([("d/e.zip", &zip(&inner))])));
    let ran = folder
        .run("convert a.tar")
        .expect(1, "a.tar!/d/e.zip!/b c.ttl:2:5: error[");
    assert!(
        ran.stdout.contains("/a.tar/d/e.zip/b%20c.ttl#s> "),
        "{ran:?}"
    );
    assert!(ran.stdout.contains("/a.tar/d/o> "), "{ran:?}");
    let ran = folder.run("convert a.tar --base urn:x:/y");
    assert!(ran.stdout.starts_with("<urn:x:/y#s>"), "{ran:?}");
}

#[test]
fn members_are_chosen_by_name_or_by_glob() {
    let line = statements(1);
    let names = [
        "README",
        "__MACOSX/a/._b.nt",
        "a/b.nt",
        "a/c.txt",
        ".git/d.nt",
        "e.ttl",
    ];
    let list = names.map(|name| (name.to_owned(), line.clone().into_bytes()));
    let folder = Folder::new().with("z.zip", zip(&list));
    let folder = names
        .iter()
        .fold(folder, |f, name| f.with(&format!("f/{name}"), &line));
    for input in ["z.zip", "f"] {
        let ran = folder.run(&format!("count {input}"));
        assert_eq!(
            ran.expect(0, "passed over 4 files that are not RDF by name")
                .stdout,
            "2\n"
        );
        for (globs, count) in [
            ("*.txt", 1),
            ("*.nt", 2),
            ("a", 1),
            ("a/*", 2),
            ("*.ttl --include README", 2),
            ("*", 5),
        ] {
            let ran = folder.run(&format!("count {input} --include {globs}"));
            assert_eq!(
                ran.expect(0, "passed over").stdout,
                format!("{count}\n"),
                "{globs}"
            );
        }
    }
    folder.run("count f --include [").expect(2, "not a glob");
}

#[test]
fn finding_no_rdf_is_an_error_whose_hint_leads_to_some() {
    let folder = Folder::new().with(
        "a.tar",
        tar(&members([("part-0", statements(2).as_bytes())])),
    );
    let ran = folder.run("count a.tar --skip-errors");
    ran.expect(1, "a.tar: error[no-rdf]").expect(1, "--include");
    folder
        .run("count a.tar --include *.nt")
        .expect(1, "widen --include");
    assert_eq!(folder.run("count a.tar --include part-*").clean(), "2\n");
    pipe("count", zip(&[])).expect(1, "error[no-rdf]");
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_ends_and_the_output_is_not_read() {
    let folder = Folder::new()
        .with("d/e/a.nt", statements(1))
        .with("d/z.nt", "old");
    std::os::unix::fs::symlink("..", folder.path("d/e/up")).unwrap();
    folder.run("convert d -o d/z.nt").expect(0, "passed over");
    assert_eq!(folder.read("d/z.nt"), statements(1));
    let output = std::fs::File::create(folder.path("d/z.nt")).unwrap();
    crate::support::wait(folder.command("convert d").stdout(output).spawn().unwrap());
    assert_eq!(folder.read("d/z.nt"), statements(1));
}

#[test]
fn an_archive_that_is_cut_anywhere_is_a_fault_in_every_mode() {
    let text = statements(20);
    let inner = zip(&members([("c.nt", text.as_bytes())]));
    let list = members([("a.nt", text.as_bytes()), ("b.zip", &inner)]);
    let whole = tar(&list);
    // A tar is whole with the first of its two blocks of zeros.
    for (archive, end) in [
        (&whole, whole.len() - 513),
        (&stored_zip(&list), stored_zip(&list).len() - 1),
    ] {
        for length in (128..end).step_by(128).chain([end]) {
            let ran = pipe("count --skip-errors --lenient", &archive[..length]);
            assert_eq!(ran.expect(1, "error[").stdout, "", "{length}");
        }
    }
}

#[test]
fn a_damaged_archive_is_a_fault_and_check_goes_on() {
    let text = statements(3);
    let list = members([("a.nt", text.as_bytes()), ("b.nt", b"oops\n")]);
    let damage = |mut archive: Vec<u8>, what: &[u8]| {
        let at = archive.windows(what.len()).position(|w| w == what).unwrap();
        archive[at] ^= 1;
        archive
    };
    let archive = damage(stored_zip(&list), b"2\" .");
    pipe("convert --skip-errors", &archive).expect(1, "!/a.nt:4:1: error[corrupt-archive]");
    pipe("check", &archive).expect(1, "!/b.nt:1:1: error[");
    for name in [b"a.nt", b"b.nt"] {
        pipe("count --skip-errors", damage(tar(&list), name)).expect(1, "error[corrupt-archive]");
    }
    let mut archive = compress("gzip", tar(&list[..1]));
    *archive.iter_mut().nth_back(5).unwrap() ^= 1;
    pipe("count --skip-errors", archive).expect(1, "error[corrupt-archive]");
}

#[test]
fn nesting_and_holding_are_bounded() {
    let mut archive = compress("gzip", statements(1));
    for depth in 2..=13 {
        archive = compress("gzip", &archive);
        match depth {
            ..=12 => assert_eq!(pipe("count", &archive).clean(), "1\n"),
            _ => drop(pipe("count", &archive).expect(1, "nest over 12 deep")),
        }
    }
    let archive = stored_zip(&members([("a.nt", statements(100).as_bytes())]));
    pipe("count --max-held-size 1K", &archive)
        .expect(1, "save it as a file, or raise --max-held-size");
    assert_eq!(pipe("count --max-held-size 1M", &archive).clean(), "100\n");
    let folder = Folder::new().with("a.zip", archive);
    assert_eq!(
        folder.run("count --max-held-size 1K a.zip").clean(),
        "100\n"
    );
}

#[test]
fn a_binary_file_is_named_and_is_fatal_in_every_mode() {
    for (start, name) in [
        (&b"%PDF-1.7\n"[..], "a PDF document"),
        (b"\xFF\xD8\xFF\xE0", "a JPEG image"),
        (b"$HDT\x01<http://purl.org/HDT/hdt#HDTv1>\0", "an HDT file"),
        (b"7z\xBC\xAF\x27\x1C", "a 7z archive"),
        (b"odd\x03\0\0\0\x09", "binary data"),
    ] {
        let bytes = [start, b"\n", statements(1).as_bytes()].concat();
        for input in [compress("gzip", &bytes), bytes] {
            let ran = pipe("convert --from ntriples --skip-errors --lenient", input);
            assert_eq!(
                ran.expect(1, &format!("error[wrong-format]: the input is {name}"))
                    .stdout,
                ""
            );
        }
    }
    let odd_name = tar(&members([("%PDF-1.nt", document(&nodes(0)).as_bytes())]));
    assert_eq!(pipe("count --from rdfxml", odd_name).clean(), "0\n");
}

#[test]
fn piped_turtle_may_start_with_any_number_of_plain_triples() {
    let start = statements(5000) + "_:g0_1 <urn:p> <urn:o> .\n";
    for rest in [
        "@prefix e: <urn:e:> .\n[] e:p 1 .",
        "<urn:s> <urn:p> [] ;\n a <urn:C> .",
    ] {
        let text = start.clone() + rest;
        for options in ["", "--skip-errors", "--chunk-size 7"] {
            let found = pipe(&format!("convert {options}"), &text).clean();
            assert_eq!(
                found.lines().count(),
                pipe("convert --from turtle", &text).clean().lines().count()
            );
            assert_eq!(found.matches("_:g0_1 ").count(), 1, "{rest}");
        }
    }
    let dump = [
        &start,
        "<urn:s> <urn:p>\n",
        &start,
        "<urn:s> <urn:p> <urn:o> <urn:g> .\n",
    ]
    .concat();
    let ran = pipe("count --skip-errors", dump).expect(0, "<stdin>:5002:16: error[");
    assert_eq!(ran.expect(0, "1 error").stdout, "10003\n");
}
