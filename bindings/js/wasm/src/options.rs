//! Options cross the boundary as text, so that a new one needs no new function.

use std::str::FromStr;

use rdfpush::{
    Error, Extract, Format, HashAlgorithm, Limit, Parser, ParserBuilder, ProcessingMode,
    RdfDirection, Resources, Writer, WriterBuilder,
};

pub enum Refusal {
    /// The library's own error.
    Fault(Error),
    /// What is wrong with an option's name or with the type of its value.
    Usage(String),
}

/// Reads a format, then names and values in turn, with a NUL between each two. The name
/// `remoteContexts` comes once for each context, and has two values: the URL and the document.
pub fn builder(options: &str) -> Result<ParserBuilder, Refusal> {
    let mut fields = options.split('\0');
    let mut builder = Parser::builder(format(fields.next(), "have the syntax recognised")?);
    while let (Some(name), Some(value)) = (fields.next(), fields.next()) {
        let flag = || parse(name, value, "true or false");
        let number = || parse::<u64>(name, value, "a whole number, from 0");
        builder = match name {
            "baseIRI" => builder.base_iri(value).map_err(Refusal::Fault)?,
            "encoding" => builder.encoding(value).map_err(Refusal::Fault)?,
            "lenient" => builder.lenient(flag()?),
            "skipErrors" => builder.skip_errors(flag()?),
            "separateBlankNodes" => builder.separate_blank_nodes(flag()?),
            "embedded" => builder.embedded(flag()?),
            "checkIris" => builder.check_iris(flag()?),
            "checkLanguageTags" => builder.check_language_tags(flag()?),
            "checkUniqueIds" => builder.check_unique_ids(flag()?),
            "blankNodeScope" => builder.blank_node_scope(number()?),
            "keepBlankNodeLabels" => builder.keep_blank_node_labels(flag()?),
            "extract" => builder.extract(match Extract::from_name(value) {
                Some(extract) => extract,
                None => choose(name, value, Extract::ALL, Extract::name)?,
            }),
            "streaming" => builder.streaming(flag()?),
            "remoteContexts" => {
                builder.remote_context(value, fields.next().unwrap_or_default().as_bytes())
            }
            "expandContext" => builder.expand_context(value.as_bytes()),
            "processingMode" => builder.processing_mode(choose(
                name,
                value,
                ProcessingMode::ALL,
                ProcessingMode::name,
            )?),
            "rdfDirection" => {
                builder.rdf_direction(choose(name, value, RdfDirection::ALL, RdfDirection::name)?)
            }
            _ => {
                let limit = Limit::ALL
                    .iter()
                    .find(|&&limit| limit_name(limit) == name)
                    .ok_or_else(|| unknown(name))?;
                builder.limit(*limit, size(name, value)?)
            }
        };
    }
    Ok(builder)
}

/// Reads as [`builder`] does. `prefix` comes once for each, with the name and the IRI.
pub fn writer(options: &str) -> Result<WriterBuilder, Refusal> {
    let mut fields = options.split('\0');
    let format = format(fields.next(), "write N-Quads")?;
    if let Some(format) = format.filter(|format| !format.is_writable()) {
        return Err(Refusal::Usage(format!(
            "{format} can be read, but not written"
        )));
    }
    let mut builder = Writer::builder(format.unwrap_or(Format::NQuads));
    while let (Some(name), Some(value)) = (fields.next(), fields.next()) {
        let flag = || parse(name, value, "true or false");
        builder = match name {
            "pretty" => builder.pretty(flag()?),
            "prefix" => {
                let iri = fields.next().unwrap_or_default();
                builder.prefix(value, iri).map_err(Refusal::Fault)?
            }
            "relativeTo" => builder.relative_to(value).map_err(Refusal::Fault)?,
            _ => shared_option(builder, name, value)?,
        };
    }
    Ok(builder)
}

/// Reads as [`builder`] does, but the format must be empty.
pub fn canonical_writer(options: &str) -> Result<WriterBuilder, Refusal> {
    let mut fields = options.split('\0');
    if fields.next() != Some("") {
        return Err(unknown("format"));
    }
    // There is no disk, and the caller holds the quads already.
    let mut builder = Writer::builder(Format::NQuads)
        .resources(Resources::default().memory(usize::MAX))
        .canonical(HashAlgorithm::default());
    while let (Some(name), Some(value)) = (fields.next(), fields.next()) {
        builder = match name {
            "algorithm" => builder.canonical(choose(
                name,
                value,
                HashAlgorithm::ALL,
                HashAlgorithm::name,
            )?),
            _ => shared_option(builder, name, value)?,
        };
    }
    Ok(builder)
}

/// An option that both kinds of writer have.
fn shared_option(
    builder: WriterBuilder,
    name: &str,
    value: &str,
) -> Result<WriterBuilder, Refusal> {
    Ok(match name {
        "mergeGraphs" => builder.merge_graphs(parse(name, value, "true or false")?),
        "maxKeptSize" => builder.max_kept_size(size(name, value)?),
        "maxCanonicalWork" => builder.max_canonical_work(limit(name, value)?),
        _ => return Err(unknown(name)),
    })
}

fn unknown(name: &str) -> Refusal {
    Refusal::Usage(format!("there is no option \"{name}\""))
}

fn limit(name: &str, value: &str) -> Result<u64, Refusal> {
    if value == "Infinity" {
        return Ok(u64::MAX);
    }
    parse(name, value, "a whole number, from 0")
}

fn size(name: &str, value: &str) -> Result<usize, Refusal> {
    Ok(limit(name, value)?.try_into().unwrap_or(usize::MAX))
}

/// `max-depth` as `maxDepth`.
pub fn limit_name(limit: Limit) -> String {
    rdfpush_terms::camel_case(limit.name())
}

fn format(name: Option<&str>, default: &str) -> Result<Option<Format>, Refusal> {
    let name = name.unwrap_or_default();
    let format = Format::from_extension(name).or_else(|| Format::from_media_type(name));
    if format.is_some() || name.is_empty() {
        return Ok(format);
    }
    let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
    let names = names.join(", ");
    Err(Refusal::Usage(format!(
        "the format \"{name}\" is none of {names}; leave it out to {default}"
    )))
}

fn choose<T: Copy>(
    name: &str,
    value: &str,
    all: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, Refusal> {
    let choices = || all.iter().copied();
    choices()
        .find(|&choice| name_of(choice) == value)
        .ok_or_else(|| {
            let names = Vec::from_iter(choices().map(name_of)).join(", ");
            Refusal::Usage(format!("{name} must be one of {names}, not {value}"))
        })
}

fn parse<T: FromStr>(name: &str, value: &str, expected: &str) -> Result<T, Refusal> {
    value
        .parse()
        .map_err(|_| Refusal::Usage(format!("{name} must be {expected}, not {value}")))
}
