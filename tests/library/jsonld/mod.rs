//! JSON-LD.

mod expansion;
mod limits;
mod lines;
mod order;
mod pause;
mod properties;
mod published;
mod sharing;

use rdfpush::{Format, Parser, ParserBuilder};

use crate::fixture::{BASE, EX, Table, table};

fn builder() -> ParserBuilder {
    Parser::builder(Format::JsonLd).base_iri(BASE).unwrap()
}

/// Takes `'` for `"`, `VOCAB` for the entry that makes `ex:` the vocabulary, and `PAD` for enough
/// white space to have an object tried before its end.
fn json(text: &str) -> String {
    text.replace("VOCAB", &format!("'@vocab':'{EX}'"))
        .replace("PAD", &" ".repeat(66_000))
        .replace('\'', "\"")
}

/// A document in which `<s>` has these entries.
fn entries(entries: &str) -> String {
    json(&format!("{{'@context':{{VOCAB}},'@id':'s',{entries}}}"))
}

fn rows(wrap: fn(&str) -> String, builder: ParserBuilder) -> Table<fn(&str) -> String> {
    table(wrap).with(builder)
}
