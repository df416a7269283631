//! N-Triples, N-Quads, Turtle and TriG, and what oxttl makes of them.

use oxttl::{NQuadsParser, TriGParser};
use rdfpush::oxrdf::Quad;
use rdfpush::{Format, Parser};

use crate::case::Case;
use crate::formatting::only_layout_changes;
use crate::generator::turtle::{FORMATS, damage, generate, generate_commented};
use crate::generator::{BASE, Choices};
use crate::support::{Verdict, run, same_dataset};
use crate::{Sample, check_chunks, check_output, document_gives_its_graph};

/// Checks every property of arbitrary bytes. The last byte chooses the syntax, and a line feed
/// leaves it to be recognised.
pub fn any_turtle_bytes(data: &[u8]) {
    let Some((choice, data)) = data.split_last() else {
        return;
    };
    let choice = usize::from(choice ^ b'\n') % (FORMATS.len() + 1);
    let format = choice.checked_sub(1).map(|index| FORMATS[index]);
    let case = Case::new(format, data);
    check_output(&case);
    check_chunks(&case, data);
    if let (Some(format), Some((document, _))) = (format, data.split_last_chunk::<2>()) {
        peer_reads_the_same(format, document);
    }
}

/// Checks a generated document. The first byte chooses the syntax.
pub fn any_turtle_document(data: &[u8]) {
    if let Some((&choice, data)) = data.split_first() {
        document_gives_its_graph(FORMATS[usize::from(choice) % FORMATS.len()], data);
    }
}

/// Formats a generated document that is full of comments, and then a damaged copy. The first byte
/// chooses the syntax and the size of chunks.
pub fn any_formatted_document(data: &[u8]) {
    let Some((&choice, data)) = data.split_first() else {
        return;
    };
    let format = [Format::Turtle, Format::TriG][usize::from(choice % 2)];
    let sound = generate_commented(format, &mut Choices::new(data)).into_bytes();
    let mut damaged = sound.clone();
    let edits = &data[data.len().saturating_sub(16)..];
    damage(&mut damaged, &mut Choices::new(edits));
    for document in [sound, damaged] {
        if let Err(why) = only_layout_changes(format, &document, usize::from(choice / 2) + 1) {
            panic!("{why}\nfrom {format} b\"{}\"", document.escape_ascii());
        }
    }
}

/// What both parsers accept, they read alike.
fn peer_reads_the_same(format: Format, document: &[u8]) {
    let builder = Parser::builder(format).base_iri(BASE).unwrap();
    let outcome = run(&builder, [document]);
    // Comparing datasets with many like blank nodes is slow.
    if let (Ok(ours), Ok(theirs)) = (outcome.success(), oxttl(format, document))
        && ours.len() < 24
        && !oxttl_may_misread(&String::from_utf8_lossy(document))
        && let Err(why) = same_dataset(ours, &theirs)
    {
        panic!("{why}\nin {format} b\"{}\"", document.escape_ascii());
    }
}

pub fn sample(format: Format, choices: &mut Choices<'_>) -> Sample {
    let (quads, document) = generate(format, choices);
    // oxttl refuses some valid RDF 1.2: a long string between `<<` and `>>`, `[]` as a reifier, and
    // a reified triple alone before `}`.
    let may_refuse = document.contains("<<") || document.contains('~');
    let peer = Some(oxttl(format, document.as_bytes()))
        .filter(|read| (read.is_ok() || !may_refuse) && !oxttl_may_misread(&document));
    Sample {
        document: document.into(),
        quads,
        peer,
    }
}

/// After `~`, oxttl can give a second annotation block no reifier of its own.
fn oxttl_may_misread(document: &str) -> bool {
    document.contains('~') && document.matches("{|").count() > 1
}

fn oxttl(format: Format, document: &[u8]) -> Verdict<Vec<Quad>> {
    let quads: Result<_, _> = match format {
        Format::NTriples | Format::NQuads => NQuadsParser::new().for_slice(document).collect(),
        _ => {
            let parser = TriGParser::new().with_base_iri(BASE).unwrap();
            parser.for_slice(document).collect()
        }
    };
    quads.map_err(|error| error.to_string())
}
