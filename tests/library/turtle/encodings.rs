use rdfpush::{Code, Format};

use super::builder;
use crate::fixture::{assert_graph, parse};
use crate::generator::turtle::FORMATS;
use crate::generator::utf16;

fn formats() -> impl Iterator<Item = Option<Format>> {
    FORMATS.map(Some).into_iter().chain([None])
}

#[test]
fn files_as_people_save_them() {
    for format in formats() {
        for (between, last) in [("\n", ""), ("\r\n", "\r\n"), ("\r", "\r")] {
            let text =
                format!("# é{between}<u:s> <u:p> \"é😀\" .{between}<u:s> <u:p> <u:o> .{last}");
            let marked = format!("\u{FEFF}{text}");
            for bytes in [
                utf16(&marked, true),
                utf16(&marked, false),
                marked.into(),
                text.into(),
            ] {
                assert_graph(
                    parse(&builder(format), bytes).success().unwrap(),
                    "<u:s> <u:p> 'é😀', <u:o> .",
                );
            }
        }
    }
}

#[test]
fn a_legacy_code_page_needs_an_option() {
    let bytes = b"<u:s> <u:p> <u:a> .\n<u:s> <u:p> \"caf\xE9\" .\n<u:s> <u:p> <u:b> .\n";
    for format in formats() {
        let outcome = parse(&builder(format), bytes);
        let error = outcome.failure().unwrap();
        assert_eq!(
            (error.code(), error.position().line()),
            (Code::MalformedBytes, 2)
        );
        assert!(error.hint().unwrap().contains("encoding("), "{error:?}");
        assert_graph(&outcome.quads, "<u:s> <u:p> <u:a> .");
        for (builder, objects) in [
            (
                builder(format).encoding("latin1").unwrap(),
                "<u:a>, 'café', <u:b>",
            ),
            (builder(format).lenient(true), "<u:a>, 'café', <u:b>"),
            (builder(format).skip_errors(true), "<u:a>, <u:b>"),
        ] {
            assert_graph(
                parse(&builder, bytes).success().unwrap(),
                &format!("<u:s> <u:p> {objects} ."),
            );
        }
    }
}

#[test]
fn bad_bytes_in_a_comment_lose_no_statement() {
    for format in [Some(Format::Turtle), None] {
        let outcome = parse(
            &builder(format).skip_errors(true),
            b"# caf\xE9\n<s> <p> 1 ; # \xE9\n<q> 2 .",
        );
        assert_graph(outcome.success().unwrap(), "<s> <p> 1 ; <q> 2 .");
        assert_eq!(outcome.diagnostics.len(), 2);
    }
}
