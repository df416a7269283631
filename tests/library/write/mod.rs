//! The writers.

mod contract;
#[cfg(feature = "jsonld")]
mod jsonld;
mod large;
mod plain;
mod pretty;
mod properties;

use rdfpush::oxrdf::Quad;
use rdfpush::{Format, Writer, WriterBuilder};

use crate::fixture::EX;

fn text(builder: WriterBuilder, quads: &[Quad]) -> String {
    let mut writer = builder.build();
    writer.prefix("ex", EX);
    quads.iter().for_each(|quad| writer.write(quad).unwrap());
    writer.finish().unwrap();
    String::from_utf8(writer.take_bytes()).unwrap()
}

fn pretty(format: Format) -> WriterBuilder {
    Writer::builder(format).pretty(true)
}

/// Each syntax, plain and pretty.
fn builders() -> impl Iterator<Item = (Format, WriterBuilder)> {
    Format::ALL
        .iter()
        .filter(|format| format.is_writable())
        .flat_map(|&f| [(f, Writer::builder(f)), (f, pretty(f))])
}
