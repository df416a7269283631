//! Writes a dataset in each syntax, and reads it back with our parser and with oxrdfio.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use rdfpush::oxrdf::vocab::rdf;
use rdfpush::oxrdf::{GraphName, Quad, QuadRef, TermRef};
use rdfpush::{Code, Format, Parser, ParserBuilder, Writer, WriterBuilder};

use crate::support::{Verdict, same_dataset};

/// The search for an isomorphism is too slow for more statements than this.
const SMALL: usize = 100;

#[derive(Debug, Default)]
pub struct Sample {
    pub quads: Vec<Quad>,
    pub prefixes: Vec<(String, String)>,
    pub base: Option<&'static str>,
}

/// Checks each syntax, plain and pretty, on the statements that it can express. Pretty output
/// must also stay as it is when it is prettified.
pub fn round_trip(sample: &Sample) -> Verdict {
    let mut seen = Vec::new();
    let whole = Shape::of(&sample.quads);
    for (&format, pretty) in Format::ALL
        .iter()
        .filter(|format| format.is_writable())
        .flat_map(|f| [(f, false), (f, true)])
    {
        let mut builder = Writer::builder(format).pretty(pretty);
        if let Some(base) = sample.base {
            builder = builder.relative_to(base).unwrap();
        }
        let is_small = sample.quads.len() <= SMALL;
        if pretty && !is_small && matches!(format, Format::NTriples | Format::NQuads) {
            continue;
        }
        let (text, kept) = write(sample, &builder, format)?;
        // With no named graph, TriG is Turtle and N-Quads is N-Triples.
        if !is_small && seen.contains(&text) {
            continue;
        }
        let part = kept.as_deref().map(Shape::of);
        let expected = part.as_ref().unwrap_or(&whole);
        check(format, &text, expected, pretty.then_some(builder)).map_err(|why| {
            let text = if is_small { &text } else { "" };
            format!("{format}, pretty: {pretty}: {why}\n{text}")
        })?;
        seen.push(text);
    }
    Ok(())
}

/// The text, and the statements in it unless they are all.
fn write(
    sample: &Sample,
    builder: &WriterBuilder,
    format: Format,
) -> Verdict<(String, Option<Vec<Quad>>)> {
    let (mut writer, mut kept) = (builder.clone().build(), Vec::new());
    for (name, iri) in &sample.prefixes {
        writer.prefix(name, iri);
    }
    for quad in &sample.quads {
        match writer.write(quad) {
            Ok(()) => kept.push(quad),
            Err(e) if e.code() == Code::Inexpressible && has_obstacle(format, quad.as_ref()) => {}
            Err(error) => return Err(format!("{format} refuses {quad}: {error}")),
        }
    }
    writer.finish().map_err(|error| error.to_string())?;
    let text = String::from_utf8(writer.take_bytes()).map_err(|error| error.to_string())?;
    let is_part = kept.len() < sample.quads.len();
    Ok((text, is_part.then(|| kept.into_iter().cloned().collect())))
}

/// Whether there is a cause to refuse it. One that is wrongly accepted fails to read back.
fn has_obstacle(format: Format, quad: QuadRef<'_>) -> bool {
    let is_named = !quad.graph_name.is_default_graph();
    match format {
        Format::NQuads | Format::TriG => false,
        Format::NTriples | Format::Turtle => is_named,
        Format::RdfXml => is_named || is_beyond_xml(quad.predicate.as_str(), quad.object),
        #[cfg(feature = "jsonld")]
        Format::NdJsonLd
            if quad.subject.is_blank_node()
                || quad.object.is_blank_node()
                || quad.graph_name.is_blank_node() =>
        {
            true
        }
        _ => matches!(quad.object, TermRef::Triple(_)),
    }
}

fn is_beyond_xml(predicate: &str, object: TermRef<'_>) -> bool {
    let tail = predicate.rsplit(['/', '#', ':']).next().unwrap_or_default();
    let tail = tail.rsplit_once('%').map_or(tail, |(_, rest)| &rest[2..]);
    let mut tail = tail
        .chars()
        .rev()
        .take_while(|&c| c.is_alphanumeric() || "_-.".contains(c));
    let reserved = ["li", "Description", "about"];
    let in_rdf = predicate.strip_prefix(rdf::TYPE.as_str().trim_end_matches("type"));
    let is_forbidden =
        |c| matches!(c, '\0'..' ' | '\u{FFFE}' | '\u{FFFF}') && !"\t\n\r".contains(c);
    !tail.any(|c| c.is_alphabetic() || c == '_')
        || in_rdf.is_some_and(|name| reserved.contains(&name))
        || match object {
            TermRef::Literal(literal) => literal.value().contains(is_forbidden),
            TermRef::Triple(inner) => {
                is_beyond_xml(inner.predicate.as_str(), inner.object.as_ref())
            }
            _ => false,
        }
}

pub fn reader(format: Format) -> ParserBuilder {
    let builder = Parser::builder(format);
    #[cfg(feature = "jsonld")]
    let builder = builder.rdf_direction(rdfpush::RdfDirection::DirLangString);
    builder
}

fn check(
    format: Format,
    text: &str,
    expected: &Shape<'_>,
    again: Option<WriterBuilder>,
) -> Verdict {
    let ours = crate::support::run(&reader(format), [text.as_bytes()]);
    expected
        .is(ours.success()?)
        .map_err(|why| format!("rdfpush reads: {why}"))?;
    let extension = match format {
        Format::NTriples => "nt",
        Format::NQuads => "nq",
        Format::Turtle => "ttl",
        Format::TriG => "trig",
        Format::RdfXml => "rdf",
        _ => "jsonld",
    };
    let syntax = oxrdfio::RdfFormat::from_extension(extension).unwrap();
    let peer = |text| oxrdfio::RdfParser::from_format(syntax).for_slice(text);
    let theirs: Result<Vec<_>, _> = match format.name() {
        "ndjsonld" => text.lines().flat_map(peer).collect(),
        _ => peer(text).collect(),
    };
    theirs
        .map_err(|error| error.to_string())
        .and_then(|quads| expected.is(&quads))
        .map_err(|why| format!("oxrdfio reads: {why}"))?;
    let Some(builder) = again.filter(|_| !matches!(format, Format::NTriples | Format::NQuads))
    else {
        return Ok(());
    };
    let sample = Sample {
        quads: ours.quads,
        prefixes: ours.prefixes,
        base: None,
    };
    let (second, _) = write(&sample, &builder, format)?;
    let difference = text.lines().zip(second.lines()).find(|(a, b)| a != b);
    (second == text)
        .then_some(())
        .ok_or_else(|| format!("prettifying it again changes it: {difference:?}"))
}

/// A dataset, with a hash of each statement in which a blank node stands for its surroundings.
struct Shape<'q> {
    quads: &'q [Quad],
    hashes: Vec<u64>,
}

fn mix(a: u64, b: u64) -> u64 {
    let product = (a.rotate_left(23) ^ b).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 29
}

impl<'q> Shape<'q> {
    /// Colour refinement, which is exact where blank nodes form trees.
    fn of(quads: &'q [Quad]) -> Self {
        let mut numbers = HashMap::new();
        let mut rows: Vec<_> = quads.iter().map(|quad| row(quad, &mut numbers)).collect();
        rows.sort_unstable();
        rows.dedup();
        let (ground, rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.1.is_empty());
        let (mut colours, mut classes) = (vec![0; numbers.len()], 0);
        loop {
            let hash = |(ground, nodes): &(u64, Vec<usize>)| {
                nodes
                    .iter()
                    .fold(*ground, |hash, &node| mix(hash, colours[node]))
            };
            let mut hashes: Vec<_> = rows.iter().map(hash).collect();
            let mut distinct = colours.clone();
            distinct.sort_unstable();
            distinct.dedup();
            if distinct.len() <= classes {
                hashes.extend(ground.iter().map(|row| row.0));
                hashes.sort_unstable();
                return Self { quads, hashes };
            }
            classes = distinct.len();
            for ((_, nodes), hash) in rows.iter().zip(hashes) {
                for (place, &node) in (1..).zip(nodes) {
                    colours[node] = colours[node].wrapping_add(mix(hash, place));
                }
            }
        }
    }

    fn is(&self, found: &[Quad]) -> Verdict {
        if self.quads.len() <= SMALL {
            same_dataset(found, self.quads)
        } else if Shape::of(found).hashes == self.hashes {
            Ok(())
        } else {
            same_dataset(found, self.quads).and(Err("the blank nodes differ".into()))
        }
    }
}

/// A hash of all but the blank nodes, and the numbers of those.
fn row<'q>(quad: &'q Quad, numbers: &mut HashMap<&'q str, usize>) -> (u64, Vec<usize>) {
    let (mut hasher, mut nodes) = (DefaultHasher::new(), Vec::new());
    let mut add = |term: TermRef<'q>| match term {
        TermRef::BlankNode(node) => {
            let next = numbers.len();
            nodes.push(*numbers.entry(node.as_str()).or_insert(next));
            hasher.write_u8(0xFE);
        }
        _ => term.hash(&mut hasher),
    };
    let mut triple = rdfpush::oxrdf::TripleRef::from(quad.as_ref());
    loop {
        add(triple.subject.into());
        add(triple.predicate.into());
        match triple.object {
            TermRef::Triple(inner) => triple = inner.as_ref(),
            object => break add(object),
        }
    }
    match &quad.graph_name {
        GraphName::NamedNode(node) => add(node.into()),
        GraphName::BlankNode(node) => add(node.into()),
        GraphName::DefaultGraph => {}
    }
    (hasher.finish(), nodes)
}
