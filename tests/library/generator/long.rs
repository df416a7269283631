//! Documents that are long enough to be split, made of random ones.

use rdfpush::Format;

use super::{Choices, turtle};

/// Each of `parts` is the choices for a piece that is repeated.
pub fn generate(format: Format, parts: &[&[u8]]) -> Vec<u8> {
    let mut document = Vec::new();
    for part in parts {
        let choices = &mut Choices::new(part);
        match format.name() {
            "rdfxml" => {
                let whole = super::generate(choices).1;
                let root = memchr::memmem::find(&whole, b"RDF").unwrap_or(0);
                let start = memchr::memchr(b'>', &whole[root..]).map_or(0, |at| root + at + 1);
                let end = memchr::memrchr(b'<', &whole).unwrap_or(0).max(start);
                let body = whole[start..end].repeat(copies(end - start));
                document.extend([&whole[..start], &body, &whole[end..]].concat());
            }
            #[cfg(feature = "jsonld")]
            "jsonld" | "ndjsonld" => {
                let line = super::jsonld::generate(choices).replace(['\n', '\r'], " ") + "\n";
                document.extend(line.repeat(copies(line.len())).bytes());
            }
            _ => {
                let text = turtle::generate(format, choices).1 + "\n";
                document.extend(text.repeat(copies(text.len())).bytes());
            }
        }
    }
    document
}

fn copies(length: usize) -> usize {
    2 + 4000 / (length + 20)
}

/// Damages a stretch somewhere in it.
pub fn damage(format: Format, document: &mut Vec<u8>, choices: &mut Choices<'_>) {
    let start = document.len() * choices.below(255) / 255;
    let mut rest = document.split_off(start);
    let end = rest.split_off(rest.len().min(250));
    match format {
        Format::RdfXml => super::damage(&mut rest, choices),
        _ => turtle::damage(&mut rest, choices),
    }
    document.extend([rest, end].concat());
}
