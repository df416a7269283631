//! Compressed input.

use std::io::Read;

use crate::containers::{members, stored_zip, tar};
use crate::support::{Folder, document, nodes, pipe, statements};

pub const FORMATS: [&str; 4] = ["gzip", "bzip2", "xz", "zstd"];

pub fn compress(format: &str, text: impl AsRef<[u8]>) -> Vec<u8> {
    let bytes = text.as_ref();
    let mut encoder: Box<dyn Read> = match format {
        "gzip" => Box::new(flate2::read::GzEncoder::new(
            bytes,
            flate2::Compression::fast(),
        )),
        "bzip2" => Box::new(bzip2::read::BzEncoder::new(
            bytes,
            bzip2::Compression::fast(),
        )),
        "xz" => Box::new(liblzma::read::XzEncoder::new(bytes, 0)),
        _ => {
            let mut encoder = zstd::stream::read::Encoder::new(bytes, 1).unwrap();
            encoder.include_checksum(true).unwrap();
            Box::new(encoder)
        }
    };
    let mut archive = Vec::new();
    encoder.read_to_end(&mut archive).unwrap();
    archive
}

#[test]
fn archives_are_known_by_their_first_bytes() {
    for format in FORMATS {
        let archive = compress(format, document(&nodes(5000)));
        assert_eq!(
            pipe("convert", &archive).clean(),
            statements(5000),
            "{format}"
        );
        let folder = Folder::new().with("plain.rdf", archive);
        assert_eq!(
            folder.run("count plain.rdf --chunk-size 7").clean(),
            "5000\n",
            "{format}"
        );
    }
}

#[test]
fn every_member_is_read() {
    let text = document(&nodes(50));
    for format in FORMATS {
        let streams = [&text[..333], "", &text[333..]].map(|part| compress(format, part));
        assert_eq!(
            pipe("convert", streams.concat()).clean(),
            statements(50),
            "{format}"
        );
        let padded = [streams.concat(), vec![0; 512]].concat();
        assert_eq!(pipe("convert", padded).clean(), statements(50), "{format}");
    }
}

#[test]
fn zstd_may_start_with_a_skippable_frame() {
    let archive = [
        b"\x50\x2A\x4D\x18\x01\0\0\0x",
        &*compress("zstd", document(&nodes(1))),
    ]
    .concat();
    assert_eq!(pipe("convert", archive).clean(), statements(1));
}

#[test]
fn a_cut_archive_is_an_error_after_what_was_read() {
    for format in FORMATS {
        let archive = compress(format, document(&nodes(10_000)));
        for length in [archive.len() * 3 / 4, archive.len() - 1] {
            let message = format!("error[truncated]: the {format} archive is cut short");
            let ran = pipe("convert", &archive[..length]).expect(1, &message);
            assert!(!ran.stdout.is_empty(), "{format}");
            assert_eq!(
                ran.stdout,
                statements(ran.stdout.lines().count()),
                "{format}"
            );
        }
    }
}

#[test]
fn bytes_after_a_whole_stream_are_a_warning_where_its_own_tool_allows_them() {
    for format in FORMATS {
        let archive = compress(format, document(&nodes(3)));
        let trailing = [&archive[..], b"this is no further member"].concat();
        let ran = match format {
            "gzip" | "bzip2" => {
                pipe("convert", trailing).expect(0, "<stdin>:6:1: warning[trailing-bytes]: ")
            }
            _ => pipe("convert", trailing).expect(1, "<stdin>:6:1: error[corrupt-archive]: "),
        };
        assert_eq!(ran.stdout, statements(3), "{format}");
    }
}

#[test]
fn a_wrong_checksum_is_an_error_after_all_the_text() {
    for format in FORMATS {
        let mut archive = compress(format, document(&nodes(5000)));
        let index = archive.len() - 3;
        archive[index] ^= 0xFF;
        for size in [7, 4096, 1 << 20] {
            let ran = pipe(&format!("convert --chunk-size {size}"), &archive)
                .expect(1, "error[corrupt-archive]: ");
            assert!(ran.stdout == statements(5000), "{format} by {size}");
        }
    }
}

#[test]
fn a_failed_download_is_a_fault_beside_a_sound_file() {
    let sound = statements(1);
    let zeros = vec![0; 4096];
    let begun = [&zeros, sound.as_bytes()].concat();
    for name in [
        "b.nt.gz", "b.nt.BZ2", "b.nt.xz", "b.nt.zst", "b.tgz", "b.tar", "b.zip",
    ] {
        for (bytes, message) in [
            (&zeros[..0], "error[truncated]: the input is empty"),
            (
                &zeros[..7],
                "error[corrupt-archive]: the input is all zeros",
            ),
            (&zeros, "error[corrupt-archive]: the input is all zeros"),
            (&begun, "error[corrupt-archive]: the input starts with 4096"),
        ] {
            let list = members([("a.nt", sound.as_bytes()), (name, bytes)]);
            let folder = Folder::new().with("all.tar", tar(&list));
            let folder = folder
                .with("d/a.nt", &sound)
                .with(&format!("d/{name}"), bytes);
            for input in ["d", "all.tar"] {
                let ran = folder.run(&format!("count --skip-errors {input}"));
                ran.expect(1, &format!("{name}: {message}"));
            }
        }
    }
    let beside = |name: &str, bytes: &[u8]| {
        let folder = Folder::new().with("a.nt", &sound).with(name, bytes);
        folder.run(&format!("count a.nt {name}"))
    };
    beside("b.nt", &[0; 10240]).expect(1, "all zeros");
    beside("b.tar.gz", &[0; 10240]).expect(1, "all zeros");
    beside("b.nt.gz", &compress("gzip", [0; 10240])).expect(1, "all zeros");
    beside("b.tar.gz", &compress("gzip", "")).expect(1, "is no tar archive");
    // These are sound, and hold nothing.
    beside("b.tar", &[0; 10240]).expect(0, "warning[empty-input]");
    beside("b.tar.gz", &compress("gzip", [0; 10240])).clean();
    beside("b.nt.gz", &compress("gzip", "")).clean();
    beside("b.nt", b"").clean();
}

#[test]
fn text_that_has_a_magic_number_by_chance_is_text() {
    let line = statements(1);
    let mustard = format!("#{}mustard\n{line}", " ".repeat(255));
    assert_eq!(pipe("convert", mustard).clean(), line);
    // Where a tar has its checksum, this has the sum of its first 512 bytes.
    let mut summed = format!("#{}\n{line}", " ".repeat(511));
    summed.replace_range(148..156, &format!("{:08o}", 511 * 32 + 35));
    assert_eq!(pipe("convert", summed).clean(), line);
    for text in ["BZh", "BZh9,b\n1,2\n"] {
        pipe("convert --from turtle", text).expect(1, "<stdin>:1:");
        assert!(!pipe("convert --from turtle", text).stderr.contains("bzip2"));
    }
}

/// A zstd frame of one raw block, which asks for a window of 2 to the power of `log`.
fn zstd_frame(log: u8, bytes: &[u8]) -> Vec<u8> {
    let block = (bytes.len() as u32) << 3 | 1;
    let header = [0x28, 0xB5, 0x2F, 0xFD, 0, (log - 10) << 3];
    [&header, &block.to_le_bytes()[..3], bytes].concat()
}

/// An xz stream whose block asks for a window of 2 to the power of `log`.
fn xz_stream(log: u8, bytes: &[u8]) -> Vec<u8> {
    let mut stream = compress("xz", bytes);
    assert_eq!(stream[12..16], [2, 0, 0x21, 1]);
    stream[16] = 2 * (log - 12);
    let checksum = crc32fast::hash(&stream[12..20]);
    stream[20..24].copy_from_slice(&checksum.to_le_bytes());
    stream
}

#[test]
fn a_large_window_is_read_inside_an_archive_as_outside() {
    let text = statements(2);
    for stream in [
        zstd_frame(28, text.as_bytes()),
        xz_stream(28, text.as_bytes()),
    ] {
        // Together they would be over the limit, if each did not give its window back.
        let list: Vec<_> = (0..20)
            .map(|n| (format!("{n}.nt"), stream.clone()))
            .collect();
        let archives = [
            compress("gzip", tar(&list)),
            zstd_frame(29, &tar(&list)),
            stored_zip(&list),
        ];
        for archive in archives {
            assert_eq!(pipe("convert", archive).clean(), text.repeat(20));
        }
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn the_limits_on_windows_are_named() {
    let text = statements(2);
    let frame = zstd_frame(32, text.as_bytes());
    for input in [tar(&members([("a.nt.zst", &frame)])), frame] {
        let ran = pipe("count", input).expect(1, "error[limit-exceeded]");
        ran.expect(1, "a window of 4096 MiB, which is over the limit of 2 GiB");
    }
    let inner = xz_stream(32, text.as_bytes());
    pipe(
        "count",
        zstd_frame(
            28,
            &tar(&members([("a.nt.xz", &inner), ("b.txt", &[1; 100_000])])),
        ),
    )
    .expect(1, "together over the limit of 4 GiB");
}

#[test]
#[cfg(target_os = "linux")]
fn a_window_that_the_system_refuses_is_not_called_damage() {
    let text = statements(2).into_bytes();
    for stream in [zstd_frame(30, &text), xz_stream(30, &text)] {
        let folder = Folder::new().with("a", stream);
        let ran = folder.shell("ulimit -v 800000; rdfpush count a --jobs 1");
        ran.expect(1, "error[limit-exceeded]: there is not enough memory");
    }
}

#[test]
fn bzip2_whose_first_block_is_damaged_does_not_pass_for_text() {
    for at in 3..10 {
        let mut archive = compress("bzip2", statements(50));
        archive[at] = b'<';
        pipe("count --from ntriples --skip-errors", archive).expect(1, "the bzip2 archive");
    }
}
