//! Every corpus file gives on many threads what it gives on one.

use rdfpush::{Format, Parser};

use self::support::{Job, split_equals_whole};
use crate::support::assert_all;
use crate::{folder, read, read_text};

#[allow(dead_code, reason = "two of its jobs are enough here")]
#[path = "../support/jobs.rs"]
mod support;

#[test]
#[ignore = "needs the corpus in RDFPUSH_CORPUS"]
fn split_equals_whole_on_the_corpus() {
    let corpus = folder("RDFPUSH_CORPUS");
    let sources = read_text(&corpus.join("SOURCES.tsv"));
    let names = sources
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next());
    assert_all(names.map(|name| {
        let (bytes, extension) = (read(&corpus.join(name)), rdfpush::files::extension(name));
        let parser = Parser::builder(Format::from_extension(&extension))
            .embedded(matches!(&*extension, "svg" | "xmp"))
            .skip_errors(true)
            .base_iri("http://example.org/");
        let (parser, inputs) = (parser.unwrap(), [&bytes[..]]);
        let verdict = split_equals_whole(&parser, &inputs, Job::Write(Format::TriG), 2048);
        eprintln!("{name}: {verdict:.2?} was done by other threads");
        (name.to_owned(), verdict.map(drop))
    }));
}
