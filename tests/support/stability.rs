//! What is written of a dataset must depend on the dataset alone.

use rdfpush::oxrdf::Quad;
use rdfpush::{Change, Code, Diff, Error, Format, HashAlgorithm, Resources, Writer, WriterBuilder};

use crate::support::{Verdict, run};

pub fn quads(lines: &[String]) -> Vec<Quad> {
    let builder = rdfpush::Parser::builder(Format::NQuads);
    let outcome = run(&builder, [lines.join("\n").as_bytes()]);
    outcome.success().unwrap().to_vec()
}

/// What the syntax cannot express is left out. A warning counts as an error.
pub fn text(builder: WriterBuilder, quads: &[Quad]) -> Result<String, Error> {
    let mut writer = builder.build();
    for quad in quads {
        if let Err(error) = writer.write(quad) {
            assert_eq!(error.code(), Code::Inexpressible);
        }
    }
    writer.finish()?;
    match writer.warning() {
        Some(warning) => Err(warning),
        None => Ok(String::from_utf8(writer.take_bytes()).unwrap()),
    }
}

pub fn canonical() -> WriterBuilder {
    Writer::builder(Format::NQuads).canonical(HashAlgorithm::Sha256)
}

pub fn pretty(format: Format) -> WriterBuilder {
    Writer::builder(format).pretty(true)
}

pub fn changes(old: &[Quad], new: &[Quad]) -> Vec<Change> {
    let mut diff = Diff::new(Resources::default());
    for quad in old {
        diff.old_side().write(quad).unwrap();
    }
    for quad in new {
        diff.new_side().write(quad).unwrap();
    }
    diff.changes().unwrap().map(Result::unwrap).collect()
}

/// Checks that isomorphic datasets have the same canonical form or the same refusal, the same pretty
/// texts, and no difference.
pub fn look_the_same(a: &[Quad], b: &[Quad]) -> Verdict {
    let builders = [
        canonical().max_canonical_work(20_000),
        pretty(Format::Turtle),
        pretty(Format::TriG),
        pretty(Format::RdfXml),
        #[cfg(feature = "jsonld")]
        pretty(Format::JsonLd),
    ];
    for builder in builders {
        let [a, b] = [a, b].map(|quads| text(builder.clone(), quads));
        if a != b {
            let [a, b] = [a, b].map(|text| text.unwrap_or_else(|error| error.to_string()));
            return Err(format!("{builder:?} gives both\n{a}\nand\n{b}"));
        }
    }
    match changes(a, b).first() {
        Some(change) => Err(format!("they differ by {change}")),
        None => Ok(()),
    }
}
