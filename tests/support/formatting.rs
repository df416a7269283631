//! What must hold of any document that is formatted.

use std::collections::HashMap;

use oxttl::TriGParser;
use rdfpush::oxrdf::Quad;
use rdfpush::{Error, Format, Formatter, Parser};

use crate::support::{Verdict, run};

const BASE: &str = "http://example.org/dir/doc";

pub fn formatted(format: Format, document: &[u8], chunk_size: usize) -> Result<String, Error> {
    let mut formatter = match format {
        Format::Turtle => Formatter::turtle(),
        _ => Formatter::trig(),
    };
    let mut text = String::new();
    for chunk in document.chunks(chunk_size) {
        text += &formatter.feed(chunk)?;
    }
    Ok(text + &formatter.finish()?)
}

/// A sound document keeps its statements and its comments, in chunks of any size, and a second run
/// changes nothing. A faulty one is refused at the place where the parser refuses it.
pub fn only_layout_changes(format: Format, document: &[u8], chunk_size: usize) -> Verdict {
    let builder = Parser::builder(format).base_iri(BASE).unwrap();
    let before = run(&builder, [document]);
    let whole = formatted(format, document, usize::MAX);
    if whole != formatted(format, document, chunk_size) {
        return Err(format!("chunks of {chunk_size} give another result"));
    }
    let place = |error: &Error| (error.code(), error.position());
    let text = match (whole, &before.error) {
        (Ok(text), None) => text,
        (Err(ours), Some(parsers)) if place(&ours) == place(parsers) => return Ok(()),
        (ours, parsers) => return Err(format!("it gives {ours:?}, and the parser {parsers:?}")),
    };
    let fail = |why: &str| Err(format!("{why} in:\n{text}"));
    if numbered(run(&builder, [text.as_bytes()]).success()?) != numbered(&before.quads) {
        return fail("the statements differ");
    }
    // oxttl refuses some valid RDF 1.2.
    if let Some(theirs) = read_by_oxttl(document)
        && read_by_oxttl(text.as_bytes()) != Some(theirs)
    {
        return fail("oxttl reads other statements");
    }
    if let Ok(document) = str::from_utf8(document)
        && !document.bytes().take(4).any(|byte| byte == 0)
        && without_layout(document.trim_start_matches('\u{FEFF}')) != without_layout(&text)
    {
        return fail("a token or a comment is lost, changed or moved");
    }
    if formatted(format, text.as_bytes(), usize::MAX).as_ref() != Ok(&text) {
        return fail("a second run changes something");
    }
    Ok(())
}

fn read_by_oxttl(document: &[u8]) -> Option<Vec<String>> {
    let parser = TriGParser::new().with_base_iri(BASE).unwrap();
    let quads: Result<Vec<_>, _> = parser.for_slice(document).collect();
    quads.ok().map(|quads| numbered(&quads))
}

/// The statements in their order, with blank nodes numbered as they first appear.
fn numbered(quads: &[Quad]) -> Vec<String> {
    let mut numbers = HashMap::new();
    let mut renumber = |word: &str| {
        if !word.starts_with("_:") {
            return word.to_owned();
        }
        let next = numbers.len();
        format!("_:{}", numbers.entry(word.to_owned()).or_insert(next))
    };
    let line = |quad: &Quad| {
        let words: Vec<_> = quad.to_string().split(' ').map(&mut renumber).collect();
        words.join(" ")
    };
    quads.iter().map(line).collect()
}

/// A sound document without its white space, but for that in strings and comments.
fn without_layout(document: &str) -> Vec<u8> {
    let mut rest = document.as_bytes();
    let mut kept = Vec::new();
    while let Some(&first) = rest.first() {
        let until = |ends: &[u8]| rest.iter().position(|byte| ends.contains(byte));
        let length = match first {
            b'#' => until(b"\r\n").unwrap_or(rest.len()),
            b'<' if rest.starts_with(b"<<") => 2,
            b'<' => until(b">").unwrap() + 1,
            b'"' | b'\'' => string_length(rest),
            b'\\' => 2,
            _ => 1,
        };
        if !first.is_ascii_whitespace() {
            kept.extend(&rest[..length]);
        }
        if first == b'#' {
            kept.push(b'\n');
        }
        rest = &rest[length..];
    }
    kept
}

fn string_length(text: &[u8]) -> usize {
    let is_long = text.starts_with(&[text[0]; 3]);
    let quotes = &text[..if is_long { 3 } else { 1 }];
    let mut at = quotes.len();
    while !text[at..].starts_with(quotes) {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at + quotes.len()
}
