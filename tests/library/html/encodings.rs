//! Pages as other programs save them.

use encoding_rs::{EUC_KR, ISO_2022_JP, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};
use rdfpush::{Code, Severity};

use super::html;
use crate::fixture::{assert_graph, parse};

#[test]
fn a_declaration_holds_for_the_text_before_it_too() {
    for (encoding, label, word) in [
        (UTF_8, "utf-8", "süß"),
        (UTF_8, "utf-16", "süß"),
        (WINDOWS_1252, "ISO-8859-1", "“süß”"),
        (WINDOWS_1252, "us-ascii", "€"),
        (WINDOWS_1251, "windows-1251", "щи"),
        (SHIFT_JIS, "Shift_JIS", "味噌汁"),
        (ISO_2022_JP, "iso-2022-jp", "味噌汁"),
        (EUC_KR, "euc-kr", "국"),
    ] {
        for (meta, line_end) in [
            (format!("<meta charset={label}>"), "\r\n"),
            (
                format!("<META HTTP-EQUIV=Content-Type CONTENT='text/html; charset={label}'>"),
                "\r",
            ),
        ] {
            let text = format!(
                "<!-- <meta charset=big5> --><title property=urn:p>{word}</title>{meta}<p property=urn:q>{word}{line_end}"
            );
            let outcome = parse(&html(), encoding.encode(&text).0);
            let expected = format!("<> <urn:p> '{word}' ; <urn:q> '{word}\\n' .");
            assert_graph(outcome.success().unwrap(), &expected);
            assert_eq!(outcome.reported(), []);
        }
    }
}

#[test]
fn a_byte_order_mark_or_the_host_overrules_the_page() {
    let text = "\u{FEFF}<meta charset=koi8-r><p property=urn:p>€";
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for (builder, bytes) in [
        (html(), text.as_bytes()),
        (html(), &utf16),
        (
            html().encoding("latin1").unwrap(),
            b"<meta charset=koi8-r><p property=urn:p>\x80",
        ),
    ] {
        assert_graph(
            parse(&builder, bytes).success().unwrap(),
            "<> <urn:p> '€' .",
        );
    }
}

#[test]
fn malformed_bytes_get_one_warning() {
    for (bytes, text) in [
        (&b"<p property=urn:p>\xE9t\xE9"[..], "été"),
        (
            b"<meta charset=utf-8><p property=urn:p>\xE9t\xE9",
            "\u{FFFD}t\u{FFFD}",
        ),
        (
            b"<meta charset=euc-kr><p property=urn:p>\xFFt\xE9",
            "\u{FFFD}t\u{FFFD}",
        ),
    ] {
        let outcome = parse(&html(), bytes);
        assert_graph(
            outcome.success().unwrap(),
            &format!("<> <urn:p> '{text}' ."),
        );
        assert_eq!(
            outcome.reported(),
            [(Severity::Warning, Code::MalformedBytes)]
        );
        assert!(outcome.diagnostics[0].hint().unwrap().contains("encoding("));
        let outcome = parse(&html().encoding("windows-1252").unwrap(), bytes);
        assert_eq!(outcome.reported(), []);
    }
}

#[test]
fn a_declaration_in_the_body_counts_within_the_first_kibibyte() {
    for (padding, expected) in [(900, "Я"), (1000, "ß")] {
        let start = format!("<body>{}<meta charset=cp1251>", " ".repeat(padding));
        let page = [start.as_bytes(), b"<p about=s property=urn:p>\xDF"].concat();
        let outcome = parse(&html(), page);
        assert_graph(&outcome.quads, &format!("<s> <urn:p> '{expected}' ."));
    }
}

#[test]
fn an_xml_page_is_read_in_the_encoding_that_it_declares() {
    let page =
        b"<?xml version='1.0' encoding='windows-1251'?><p about='s' property='urn:p'>\xDF</p>";
    assert_graph(
        parse(&super::xml(), page).success().unwrap(),
        "<s> <urn:p> 'Я' .",
    );
}
