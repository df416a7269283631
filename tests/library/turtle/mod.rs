//! N-Triples, N-Quads, Turtle and TriG.

mod encodings;
mod formatter;
mod grammar;
mod lenient;
mod limits;
mod messages;
mod plain_lines;
mod properties;
mod recognition;
mod skipping;

use rdfpush::{Format, Parser, ParserBuilder};

use crate::fixture::{BASE, EX, Table, table};

pub fn builder(format: impl Into<Option<Format>>) -> ParserBuilder {
    Parser::builder(format).base_iri(BASE).unwrap()
}

/// For inputs that are whole documents.
fn bare(builder: ParserBuilder) -> Table<impl Fn(&str) -> String> {
    table(str::to_owned).with(builder)
}

/// For inputs that use the prefix `ex:`.
fn prefixed(builder: ParserBuilder) -> Table<impl Fn(&str) -> String> {
    table(|text| format!("@prefix ex: <{EX}> .\n{text}")).with(builder)
}

/// For inputs that are the object of `<s> ex:p`, in any of the four syntaxes.
fn objects(builder: ParserBuilder) -> Table<impl Fn(&str) -> String> {
    table(|object| format!("<http://example.org/dir/s> <{EX}p> {object} .\n")).with(builder)
}
