//! Tells XML and JSON that are plainly not RDF, such as the build files of a repository, by their start.

use memchr::memmem;

use super::names::extension;

/// JSON-LD has one of these near its start, unless a context from outside gives it meaning.
const KEYWORDS: &[&str] = &[
    "\"@context\"",
    "\"@graph\"",
    "\"@id\"",
    "\"@type\"",
    "\"@value\"",
];

const NAMESPACE: &str = "www.w3.org/1999/02/22-rdf-syntax-ns";

/// Whether a file of this name need not be RDF.
pub(super) fn may_be_foreign(name: &str) -> bool {
    matches!(&*extension(name), "xml" | "json" | "jsonl" | "ndjson")
}

/// What is neither XML nor JSON in an encoding like ASCII is left to the parser, which will say what it is.
pub(super) fn is_foreign(start: &[u8]) -> bool {
    let has = |text: &str| memmem::find(start, text.as_bytes()).is_some();
    let text = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start);
    match text.trim_ascii_start().first() {
        _ if has("\0") => false,
        // With no end of an element, the root may be yet to come.
        Some(b'<') => (has("</") || has("/>")) && !declares_rdf(start),
        Some(b'{' | b'[' | b'/') => !KEYWORDS.iter().any(|keyword| has(keyword)),
        _ => false,
    }
}

/// A catalog may name RDF's namespace too, but not in `xmlns` or in an entity.
fn declares_rdf(xml: &[u8]) -> bool {
    memmem::find_iter(xml, NAMESPACE).any(|at| {
        let before = String::from_utf8_lossy(&xml[at.saturating_sub(256)..at]);
        let before = before.rsplit_once(['"', '\'']).map_or("", |parts| parts.0);
        let mut words = before
            .trim_end_matches(|c: char| c == '=' || c.is_whitespace())
            .split_whitespace();
        words
            .next_back()
            .is_some_and(|name| name.starts_with("xmlns"))
            || words
                .next_back()
                .is_some_and(|keyword| keyword.ends_with("<!ENTITY"))
    })
}
