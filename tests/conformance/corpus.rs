//! Real files, with the number of distinct statements that `SOURCES.tsv` gives for each.

use std::collections::HashSet;
use std::path::Path;

use rdfpush::{Format, Parser, ParserBuilder};

use crate::support::{Verdict, assert_all, run};
use crate::{files, folder, read, read_text};

/// An extension, its syntax, and whether the RDF is embedded in other XML.
const EXTENSIONS: &[(&str, Format, bool)] = &[
    ("owl", Format::RdfXml, false),
    ("rdf", Format::RdfXml, false),
    ("rdfs", Format::RdfXml, false),
    ("svg", Format::RdfXml, true),
    ("xmp", Format::RdfXml, true),
    ("nt", Format::NTriples, false),
    ("nq", Format::NQuads, false),
    ("ttl", Format::Turtle, false),
];

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn rdfxml() {
    run_folder("rdfxml");
}

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn turtle_family() {
    run_folder("ntriples");
    run_folder("turtle");
}

fn run_folder(name: &str) {
    let corpus = folder("RDFPUSH_CORPUS");
    let sources = read_text(&corpus.join("SOURCES.tsv"));
    let mut rows: Vec<_> = sources
        .lines()
        .filter_map(|line| {
            let mut columns = line.split('\t');
            Some((corpus.join(columns.next()?), columns.next()?))
        })
        .filter(|(path, _)| path.starts_with(corpus.join(name)))
        .collect();
    rows.sort();
    let listed: Vec<_> = rows.iter().map(|(path, _)| path.clone()).collect();
    assert_eq!(
        listed,
        files(&corpus.join(name)),
        "SOURCES.tsv should list every file"
    );
    assert_all(
        rows.iter()
            .map(|(path, count)| (path.display().to_string(), check(path, count))),
    );
}

pub fn builder(path: &Path) -> Verdict<ParserBuilder> {
    let &(_, format, embedded) = EXTENSIONS
        .iter()
        .find(|(extension, ..)| path.extension().is_some_and(|own| own == *extension))
        .ok_or("unknown extension")?;
    let builder = Parser::builder(format).embedded(embedded);
    Ok(builder.base_iri("http://example.org/dir/doc").unwrap())
}

fn check(path: &Path, statements: &str) -> Verdict {
    let (builder, bytes) = (builder(path)?, read(path));
    let outcome = run(&builder, [&bytes[..]]);
    outcome.same_as(&run(&builder, bytes.chunks(1021)))?;
    if statements.starts_with("faulty") {
        return outcome.failure().map(drop);
    }
    let distinct = outcome.success()?.iter().collect::<HashSet<_>>().len();
    if distinct.to_string() == statements {
        Ok(())
    } else {
        Err(format!("{distinct} distinct statements, not {statements}"))
    }
}
