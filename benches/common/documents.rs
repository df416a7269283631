//! The files named on the command line, or else generated documents.

use std::path::Path;
use std::{env, fs};

use rdfpush::Format;

use super::{Result, in_earnest};

pub struct Document {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The documents to measure that are in `format`.
pub fn documents(format: Format) -> Result<Vec<Document>> {
    let paths: Vec<_> = env::args()
        .skip(1)
        .filter(|argument| in_earnest() && !argument.starts_with("--"))
        .collect();
    if paths.is_empty() {
        let records = if in_earnest() { 10_000 } else { 10 };
        return Ok(vec![Document {
            name: "generated".into(),
            bytes: generate(format, records).into(),
        }]);
    }
    let mut documents = Vec::new();
    for path in paths.iter().map(Path::new) {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        if format_of(&extension).ok_or(format!("{}: unknown extension", path.display()))? == format
        {
            documents.push(Document {
                name: path.file_name().unwrap_or_default().display().to_string(),
                bytes: fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?,
            });
        }
    }
    Ok(documents)
}

pub fn format_of(extension: &str) -> Option<Format> {
    Format::from_extension(extension)
        .or(matches!(extension, "rdfs" | "owl").then_some(Format::RdfXml))
}

/// The document with its statements repeated until it has at least `size` bytes.
pub fn grown(format: Format, bytes: &[u8], size: usize) -> Result<Vec<u8>> {
    let body = match format {
        Format::RdfXml => {
            let text = str::from_utf8(bytes)?;
            let root = text.find("<rdf:RDF").ok_or("there is no <rdf:RDF>")?;
            let start = root + text[root..].find('>').ok_or("the root is cut short")? + 1;
            start..text.rfind("</rdf:RDF").ok_or("there is no </rdf:RDF>")?
        }
        // Each copy is an item of a top-level array.
        #[cfg(feature = "jsonld")]
        Format::JsonLd => {
            let copies = vec![bytes; size.div_ceil(bytes.len()).max(1)];
            return Ok([&b"["[..], &copies.join(&b','), b"]"].concat());
        }
        _ => 0..bytes.len(),
    };
    let repeated = bytes[body.clone()].repeat(size.div_ceil(body.len()).max(1));
    Ok([&bytes[..body.start], &repeated, &bytes[body.end..]].concat())
}

/// `%` stands for the record's number.
pub fn generate(format: Format, records: usize) -> String {
    const TRIPLES: &str = r#"<http://example.org/parts/%> <http://example.org/ns#label> "Pièce %, with \"nuts\""@en .
<http://example.org/parts/%> <http://example.org/ns#mass> "%"^^<http://www.w3.org/2001/XMLSchema#integer> .
<http://example.org/parts/%> <http://example.org/ns#maker> _:firm% .
"#;
    const TURTLE: &str = r#"<parts/%> a ex:Part ;
    ex:label "Part %, with \"nuts\""@en ;
    ex:mass % ;
    ex:maker [ a ex:Firm ; ex:name "Société %" ] .
"#;
    const PREFIX: &str = "@prefix ex: <http://example.org/ns#> .\n";
    let (head, record, tail): (&str, String, _) = match format {
        Format::RdfXml => (
            "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\" \
             xmlns:ex=\"http://example.org/ns#\">\n",
            r#"  <ex:Part rdf:about="http://example.org/parts/%">
    <ex:label xml:lang="en">Part %, with nuts &amp; bolts</ex:label>
    <ex:mass rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">%</ex:mass>
    <ex:fits rdf:resource="http://example.org/machines/%"/>
    <ex:maker><ex:Firm><ex:name>Société %</ex:name></ex:Firm></ex:maker>
  </ex:Part>
"#
            .into(),
            "</rdf:RDF>\n",
        ),
        Format::NQuads => (
            "",
            TRIPLES.replace(" .\n", " <http://example.org/stock> .\n"),
            "",
        ),
        Format::Turtle => (PREFIX, TURTLE.into(), ""),
        Format::TriG => (PREFIX, format!("ex:stock {{\n{TURTLE}}}\n"), ""),
        #[cfg(feature = "jsonld")]
        Format::JsonLd => (
            r#"{"@context": {"@vocab": "http://example.org/ns#"}, "@graph": ["#,
            r#"{"@id": "parts/%", "@type": "Part", "label": {"@value": "Part %", "@language": "en"},
  "mass": %, "maker": {"@type": "Firm", "name": "Société %"}},
"#.into(),
            "{}]}\n",
        ),
        #[cfg(feature = "jsonld")]
        Format::NdJsonLd => (
            "",
            r#"{"@context": {"@vocab": "http://example.org/ns#"}, "@id": "parts/%", "@type": "Part", "mass": %, "maker": {"name": "Société %"}}
"#.into(),
            "",
        ),
        _ => ("", TRIPLES.into(), ""),
    };
    let body: String = (0..records)
        .map(|i| record.replace('%', &i.to_string()))
        .collect();
    [head, &body, tail].concat()
}
