//! Character encodings (XML 1.0, 4.3.3 and appendix F).

use rdfpush::Code;

use crate::fixture::{assert_graph, builder, content, parse, table};
use crate::generator::utf16;

fn declaration(label: &str) -> String {
    format!("<?xml version='1.0' encoding='{label}'?>")
}

/// A document in an ASCII-compatible encoding, with `text` as its literal.
fn encoded(prolog: &str, text: &[u8]) -> Vec<u8> {
    let document = prolog.to_owned() + &content("|");
    let (before, after) = document.split_once('|').unwrap();
    [before.as_bytes(), text, after.as_bytes()].concat()
}

#[test]
fn declared_encodings() {
    let rows: &[(&str, &[u8], &str)] = &[
        ("UTF-8", b"\xC3\xA9\xF0\x9F\x98\x80", "é😀"),
        ("utf8", b"\xC3\xA9", "é"),
        ("US-ASCII", b"&#233;", "é"),
        ("ISO-8859-1", b"\xE9\xFF", "éÿ"),
        ("iso-8859-2", b"\xB3", "ł"),
        ("ISO-8859-15", b"\xA4", "€"),
        ("windows-1251", b"\xE4\xE0", "да"),
        ("windows-1252", b"\x80\x93", "€“"),
        ("KOI8-R", b"\xC4\xC1", "да"),
        // The second byte of the first character is ASCII's `]`.
        ("Shift_JIS", b"\x83\x5D]>\x93\xFA", "ゾ]>日"),
        ("EUC-JP", b"\xC6\xFC", "日"),
        // The first byte of the character is ASCII's `<`.
        ("ISO-2022-JP", b"\x1B$B<B\x1B(B", "実"),
        ("EUC-KR", b"\xC7\xD1", "한"),
        ("GB2312", b"\xD6\xD0", "中"),
        ("GB18030", b"\x94\x39\xFC\x36", "😀"),
        ("Big5", b"\xA4\xA4", "中"),
    ];
    for (label, bytes, text) in rows {
        table(|label| encoded(&declaration(label), bytes)).strings(&[(label, text)]);
    }
}

#[test]
fn byte_order_marks_and_utf_16() {
    let text = "é😀\u{FEFF}\u{3C00}";
    let marked = |label| format!("\u{FEFF}{}", declaration(label));
    table(|prolog| prolog.to_owned() + &content(text)).strings(&[
        ("", text),
        ("\u{FEFF}", text),
        (&marked("UTF-8"), text),
    ]);
    for (big_endian, label) in [(true, "UTF-16BE"), (false, "UTF-16LE")] {
        table(|prolog| utf16(&(prolog.to_owned() + &content(text)), big_endian)).strings(&[
            ("\u{FEFF}", text),
            (&marked("UTF-16"), text),
            (&declaration(label), text),
        ]);
    }
}

#[test]
fn the_builder_overrides_the_declaration_but_not_a_mark() {
    table(|prolog| encoded(prolog, b"\xC3\xA9"))
        .with(builder().encoding("latin1").unwrap())
        .strings(&[
            ("", "Ã©"),
            (&declaration("UTF-8"), "Ã©"),
            (&declaration("unheard-of"), "Ã©"),
            ("\u{FEFF}", "é"),
        ]);
    assert_eq!(
        builder().encoding("unheard-of").unwrap_err().code(),
        Code::UnknownEncoding
    );
}

#[test]
fn wrong_declarations() {
    let declared = table(|label| encoded(&declaration(label), b"v"));
    declared.faults(
        Code::UnknownEncoding,
        &["unheard-of", "UTF-7", "ISO-2022-KR"],
    );
    declared.faults(Code::EncodingMismatch, &["UTF-16", "UTF-16BE"]);
}

/// As in RFC 7303, section 3.2.
#[test]
fn a_mark_wins_over_the_declaration_with_a_warning() {
    let text = |label| format!("\u{FEFF}{}{}", declaration(label), content("é"));
    for bytes in [
        utf16(&text("UTF-8"), false),
        text("ISO-8859-1").into_bytes(),
    ] {
        let outcome = parse(&builder(), bytes);
        assert_graph(outcome.success().unwrap(), "<s> ex:p 'é'.");
        let codes: Vec<_> = outcome
            .diagnostics
            .iter()
            .map(|warning| warning.code())
            .collect();
        assert_eq!(codes, [Code::EncodingMismatch]);
    }
}

#[test]
fn malformed_bytes_are_never_replaced() {
    let utf8: [&[u8]; 6] = [
        b"\xE9",
        b"\x80",
        b"\xC0\xAF",
        b"\xED\xA0\x80",
        b"\xF4\x90\x80\x80",
        b"\xF0\x9F\x98",
    ];
    for bytes in utf8 {
        table(|prolog| encoded(prolog, bytes)).faults(Code::MalformedBytes, &[""]);
    }
    table(|label| encoded(&declaration(label), b"\x81"))
        .faults(Code::MalformedBytes, &["Shift_JIS", "EUC-KR"]);

    let sound = utf16(&format!("\u{FEFF}{}", content("😀")), true);
    let mut unpaired = sound.clone();
    unpaired[sound.iter().position(|&byte| byte == 0xDE).unwrap()] = 0x30;
    assert_eq!(
        parse(&builder(), unpaired).failure().unwrap().code(),
        Code::MalformedBytes
    );

    let odd = parse(&builder(), [&sound[..], &[0]].concat());
    assert!(odd.error.is_some());
    assert_graph(&odd.quads, "<s> ex:p '😀'.");
}

#[test]
fn japanese_encodings_have_the_jis_mappings_unless_they_are_windows() {
    let jis = "\u{301C}\u{2016}\u{2212}\u{A2}\u{A3}\u{AC}";
    let windows = "\u{FF5E}\u{2225}\u{FF0D}\u{FFE0}\u{FFE1}\u{FFE2}";
    let shifted = b"\x81\x60\x81\x61\x81\x7C\x81\x91\x81\x92\x81\xCA";
    let rows: &[(&str, &[u8], &str)] = &[
        ("Shift_JIS", shifted, jis),
        (
            "EUC-JP",
            b"\xA1\xC1\xA1\xC2\xA1\xDD\xA1\xF1\xA1\xF2\xA2\xCC",
            jis,
        ),
        ("ISO-2022-JP", b"\x1B$B!A!B!]!q!r\"L\x1B(B", jis),
        ("windows-31j", shifted, windows),
        ("cp932", shifted, windows),
        ("MS932", shifted, windows),
        // These look-alikes have codes of their own.
        (
            "Shift_JIS",
            b"\x81\xCAT\xFA\x54\xEE\xF9\x81\xCA",
            "¬T\u{FFE2}\u{FFE2}¬",
        ),
        (
            "EUC-JP",
            b"\x8F\xA2\xB7\xA1\xC1\xB7\xA1\xFC\xFB",
            "\u{FF5E}\u{301C}掘\u{FFE2}",
        ),
        ("ISO-2022-JP", b"\x1B$B\"L|{\"L\x1B(B", "¬\u{FFE2}¬"),
    ];
    for (label, bytes, text) in rows {
        table(|label| encoded(&declaration(label), bytes)).strings(&[(label, text)]);
    }
}
