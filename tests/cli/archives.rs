//! Compressed input.

use std::io::Read;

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
        let members = [&text[..333], "", &text[333..]].map(|part| compress(format, part));
        assert_eq!(
            pipe("convert", members.concat()).clean(),
            statements(50),
            "{format}"
        );
        let padded = [members.concat(), vec![0; 512]].concat();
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
