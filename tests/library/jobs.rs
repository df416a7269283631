//! Many threads give what one gives.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdfpush::files::Files;
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Code, Error, Format, Limit, Locator, Parser, ParserBuilder, Queue, Sink, Writer};

use self::support::{Job, all_jobs, split_equals_whole};
use crate::generator::{self, Choices, long};
use crate::properties::{choices, config, holds};

#[path = "../support/jobs.rs"]
mod support;

fn parser(format: impl Into<Option<Format>>) -> ParserBuilder {
    Parser::builder(format).base_iri(generator::BASE).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config() })]

    #[test]
    fn tiny_parts_give_what_the_whole_gives(
        format in select(Vec::from_iter(Format::ALL.iter().filter(|format| format.is_writable()).copied())),
        choices in vec(choices(), 1..6),
        edits in vec(vec(any::<u8>(), 16), 1..4),
        (job, mode, chunk) in (select(all_jobs()), 0..8u8, 16..160usize),
    ) {
        let choices: Vec<_> = choices.iter().map(Vec::as_slice).collect();
        let valid = long::generate(format, &choices);
        let mut damaged = valid.clone();
        edits.iter().for_each(|edits| long::damage(format, &mut damaged, &mut Choices::new(edits)));
        let parser = parser((mode & 4 == 0).then_some(format)).lenient(mode & 1 != 0).skip_errors(mode & 2 != 0);
        for inputs in [&[&valid[..]][..], &[&damaged], &[&damaged, b"", &valid, &damaged]] {
            holds(split_equals_whole(&parser, inputs, job, chunk).map(drop), inputs[0])?;
        }
    }
}

const RDF: &str =
    "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='urn:e:'>";
const PREFIX: &str = "@prefix e: <urn:e:> .\n";

/// `%` stands for the record's number.
fn records(record: &str, numbers: std::ops::Range<usize>) -> String {
    numbers
        .map(|n| record.replace('%', &n.to_string()))
        .collect()
}

/// Checks each job and mode, and gives the share of a count that other threads did.
#[track_caller]
fn check(parser: ParserBuilder, document: impl AsRef<[u8]>) -> f64 {
    let run = |parser: &ParserBuilder, job| {
        split_equals_whole(parser, &[document.as_ref()], job, 256).unwrap()
    };
    for job in all_jobs() {
        run(&parser, job);
        run(&parser.clone().lenient(true), job);
    }
    run(&parser.skip_errors(true), Job::Count)
}

#[test]
fn a_part_that_starts_with_the_subject_of_an_earlier_cut_keeps_its_values() {
    let mut document = String::new();
    for line in 0..3000 {
        let (subject, predicate) = (line % 7, line % 2);
        document += &format!("<urn:s{subject}> <urn:p{predicate}> \"{line}\" .\n");
    }
    let parser = Parser::builder(Format::NTriples);
    for job in all_jobs() {
        let share = split_equals_whole(&parser, &[document.as_bytes()], job, 256).unwrap();
        assert!(matches!(job, Job::Take) || share > 0.5, "{job:?}: {share}");
    }
}

/// Where `document` is saved for a test.
fn saved(name: &str, document: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, document).unwrap();
    path
}

#[test]
fn threads_that_read_their_own_parts_of_a_file_give_what_one_gives() {
    let long = format!("e:s e:p '''{}''' .\n", "a .\n".repeat(120_000));
    let turtle = records("e:s% e:p [ e:q 'é%' ] .\n", 0..12_000);
    let other = "@prefix e: <urn:other:> .\n";
    let sound = [PREFIX, &turtle, &long, other, &turtle].concat();
    let faulty = [PREFIX, &turtle, "e:s .\n", &turtle].concat();
    let paths = [saved("faulty.ttl", &faulty), saved("sound.ttl", &sound)];
    let [one, many] = [1, 3].map(|jobs| {
        let files = Files::builder(parser(None)).jobs(jobs).chunk_size(16 << 10);
        let mut files = files.path(&paths[0]).path(&paths[1]).build();
        let mut writer = Writer::builder(Format::NQuads).build();
        let fault = files.read(&mut writer).unwrap_err();
        files.read(&mut writer).unwrap();
        writer.finish().unwrap();
        (fault, writer.output().clone())
    });
    assert_eq!(one.0.position().line(), 12_002);
    assert!(one == many);
}

#[test]
fn a_hint_names_the_same_line_on_any_number_of_threads() {
    let turtle = records("e:a% e:p 1 .\ne:b e:p e:c ;\ne:d e:p e:f .\n", 0..300);
    check(parser(Format::Turtle), [PREFIX, &turtle].concat());
    let xml = records(
        "<e:A>\n<e:p>%\n<e:q rdf:resource='u:a'/></e:p></e:A>\n",
        0..300,
    );
    check(parser(Format::RdfXml), [RDF, &xml, "</rdf:RDF>"].concat());
}

#[test]
fn most_of_an_ordinary_document_is_read_by_other_threads() {
    let xml = |record| [RDF, &records(record, 0..1000), "</rdf:RDF>"].concat();
    let triples = records("<urn:s%> <urn:p> _:b% .\r\n", 0..8000);
    for (format, document) in [
        (
            Some(Format::RdfXml),
            xml("<e:A rdf:ID='a%'>\n<e:p><e:B e:q='%'/></e:p>\n</e:A>\n"),
        ),
        (
            None,
            xml("<e:A><e:p rdf:parseType='Collection'><e:B/><e:B/></e:p></e:A>"),
        ),
        (Some(Format::NTriples), triples.clone()),
        (None, triples),
        (
            None,
            [
                PREFIX,
                &records("e:s% e:p [ e:q ( 1 2 ) ] ;\n  e:r '''a.\nb''' .\n", 0..1000),
            ]
            .concat(),
        ),
        (
            Some(Format::Turtle),
            records(&format!("{PREFIX}e:s e:p % .\n"), 0..2000),
        ),
        (
            Some(Format::TriG),
            [PREFIX, &records("e:g% {\n  e:s e:p [] .\n}\n", 0..2000)].concat(),
        ),
        (
            Some(Format::TriG),
            [PREFIX, "e:g {\n", &records("  e:s e:p % .\n", 0..4000), "}"].concat(),
        ),
        (
            None,
            records(
                "{\"@context\": {\"p\": \"urn:p\"}, \"p\": {\"p\": %}}\n",
                0..1000,
            ),
        ),
    ] {
        let share = check(parser(format), &document);
        assert!(share > 0.25, "{share} of {}", &document[..200]);
    }
}

#[test]
fn what_crosses_parts_is_as_with_one_thread() {
    let nodes = |numbers| records("<e:A rdf:ID='a%' e:p='&x;'/>\n", numbers);
    let xml = |body: &str| {
        format!(
            "<!DOCTYPE a [<!ENTITY x '{}'>]>{RDF}{body}</rdf:RDF>",
            "x".repeat(50)
        )
    };
    check(
        parser(None),
        xml(&(nodes(0..900) + &nodes(500..501) + &nodes(900..1500))),
    );
    check(parser(None), xml(&nodes(0..500)).repeat(3));
    let tight = parser(None)
        .limit(Limit::ExpansionAllowance, 40_000)
        .limit(Limit::ExpansionRatio, 0);
    check(tight, xml(&nodes(0..1500)));

    let triples = records("e:s% e:p <o>, [] .\n", 0..700);
    let turtle = [
        PREFIX,
        &triples,
        "@prefix e: <urn:other:> .\n",
        &triples,
        "BASE <urn:b/>\n",
        &triples,
    ];
    assert!(check(parser(None), turtle.concat()) > 0.1);

    // Mending the byte makes the text longer than the input.
    let (lines, bad) = (
        records("<urn:s> <urn:p> _:b% .\n", 0..2000),
        b"<urn:s> <urn:p> \"\xE9\" .\n",
    );
    for format in [Format::NTriples, Format::Turtle] {
        let document = [
            lines.as_bytes(),
            bad,
            lines.as_bytes(),
            b"oops .\n",
            lines.as_bytes(),
        ];
        assert!(check(parser(format), document.concat()) > 0.25);
    }
}

#[test]
fn a_guess_that_falls_in_a_comment_or_a_string_changes_nothing() {
    let nodes = records("<e:A rdf:about='urn:%'/>\n", 0..400);
    for [open, close] in [
        ["<!--", "-->"],
        ["<e:A><e:p><![CDATA[", "]]></e:p></e:A>"],
        ["<e:A><e:p rdf:parseType='Collection'>", "</e:p></e:A>"],
    ] {
        check(
            parser(None),
            [RDF, &nodes, open, &nodes, close, &nodes, "</rdf:RDF>"].concat(),
        );
    }
    let triples = records("e:s% e:p [] .\n", 0..500);
    for [open, close] in [["e:s e:p '''\n", "''' .\n"], ["e:g {\n", "}\n"]] {
        check(
            parser(None),
            [PREFIX, &triples, open, &triples, close, &triples].concat(),
        );
    }
}

#[test]
fn a_checkpoint_proves_only_its_own_state() {
    let head = [PREFIX, &records("e:s e:p [] .\n", 0..100)].concat();
    let mut first = Parser::builder(Format::Turtle).build();
    first.feed(head.as_bytes()).unwrap();
    let checkpoint = first.checkpoint().unwrap();
    for (more, is_there) in [
        ("e:s e:p 1 .\n", true),
        (PREFIX, true),
        ("e:s e:p '''.\n", false),
        ("# a", false),
        ("@prefix e: <urn:f:> .\n", false),
        ("e:s e:p 1 ;\n", false),
    ] {
        let mut part = checkpoint.resume(9000, Queue::default());
        part.feed(more.as_bytes()).unwrap();
        assert_eq!(part.is_at(&checkpoint), is_there, "{more}");
    }
    let mut part = checkpoint.resume(9000, Queue::default());
    let place = part.feed(b"\n e:s oops ").unwrap_err().position();
    assert_eq!((place.byte(), place.line(), place.column()), (9006, 2, 6));
}

#[test]
fn the_limit_on_output_fires_at_the_same_statement_on_any_number_of_threads() {
    let prefix = format!("@prefix e: <urn:{}> .\n", "e".repeat(200));
    let document = prefix + &records("e:a% e:p e:b .\n", 0..2000);
    for allowance in [100_000, 300_000, 500_000] {
        let parser = parser(Format::Turtle)
            .limit(Limit::OutputAllowance, allowance)
            .limit(Limit::OutputRatio, 10);
        let refused = parser.clone().build().feed(document.as_bytes());
        assert_eq!(refused.unwrap_err().code(), Code::LimitExceeded);
        check(parser, &document);
    }
}

fn files(parser: ParserBuilder, document: &str, jobs: usize) -> Files {
    let reader = std::io::Cursor::new(document.to_owned());
    let files = Files::builder(parser).reader("input", reader);
    files.jobs(jobs).chunk_size(64).build()
}

#[test]
fn a_step_gives_little_however_much_a_chunk_holds() {
    let entities = format!(
        "<!ENTITY a '{}'><!ENTITY b '{}'>",
        "<p/>".repeat(300),
        "&a;".repeat(300)
    );
    let document = format!("<!DOCTYPE A [{entities}]><A xmlns='urn:e:'>&b;</A>");
    for jobs in [1, 2] {
        let mut files = files(parser(Format::RdfXml), &document, jobs);
        let (mut total, mut has_more) = (0, true);
        while has_more {
            let mut count = 0;
            has_more = files.step(&mut |_: QuadRef<'_>| count += 1).unwrap();
            assert!(count < 20_000, "{count}");
            total += count;
        }
        assert_eq!(total, 90_001);
    }
}

#[test]
fn a_writer_in_a_pair_leaves_out_the_same_on_any_number_of_threads() {
    let record = "<u:a%> <u:p> <u:b> .\n<u:a%> <u:p> <u:b> <u:g> .\nbad\n";
    let document = records(record, 0..300);
    for jobs in [1, 3] {
        let mut files = files(parser(Format::NQuads).skip_errors(true), &document, jobs);
        let mut writer = Writer::builder(Format::NTriples).build();
        let mut count = 0;
        let counter = |_: QuadRef<'_>| count += 1;
        files.read(&mut (&mut writer, counter)).unwrap();
        assert_eq!(count, 600);
        assert_eq!((files.skipped_count(), files.warning_count()), (600, 0));
    }
}

/// Stops at the fault with this number, or fails at the statement with that one.
struct Stopper {
    faults: usize,
    statements: usize,
}

impl Sink for Stopper {
    fn quad(&mut self, _: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.statements -= 1;
        if self.statements == 0 {
            return locator.fail(std::fmt::Error);
        }
        ControlFlow::Continue(())
    }

    fn try_diagnostic(&mut self, _: Error) -> ControlFlow<()> {
        self.faults -= 1;
        if self.faults == 0 {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn a_host_stops_at_the_same_place_on_any_number_of_threads() {
    let document = records("<u:a%> <u:p> <u:b> .\nbad\n", 0..300);
    for jobs in [1, 3] {
        for (faults, statements, line) in [(200, 999, 400), (999, 200, 399)] {
            let mut host: Box<dyn Sink> = Box::new(Stopper { faults, statements });
            let mut files = files(parser(Format::NTriples).skip_errors(true), &document, jobs);
            let error = files.read(&mut host).unwrap_err();
            assert_eq!(error.code(), Code::Stopped);
            assert_eq!(error.input_name(), Some("input"));
            assert_eq!(error.position().line(), line);
            let source = std::error::Error::source(&error);
            let is_ours = source.is_some_and(|source| source.is::<std::fmt::Error>());
            assert_eq!(is_ours, statements == 200);
        }
    }
}
