//! A program that uses every public item that this release added, and was checked against it.

use std::fmt::Debug;
use std::hash::Hash;
use std::io::{self, Cursor, Write};
use std::ops::ControlFlow;

use futures_util::{TryStreamExt, stream};
use rdfpush::files::{
    Compression, Compressor, Files, FilesBuilder, Host, Shortcut, extension, file_iri,
};
use rdfpush::oxrdf::{NamedNodeRef, QuadRef};
use rdfpush::query::{Answer, Query, QueryBuilder};
use rdfpush::{
    Checkpoint, Code, Error, Extract, Format, Grammar, Locator, Parser, Queue, Sink, Writer,
    WriterBuilder,
};

const TURTLE: &[u8] = b"@prefix e: <u:> .\ne:a e:p e:b, 2 .\n";
const REMOTE: &[u8] = br#"{"@context": "u:context", "@id": "u:a", "name": "b"}"#;
const CONTEXT: &[u8] = br#"{"@context": {"name": "u:name"}}"#;

#[test]
fn writing() -> Result<(), Error> {
    let builder: WriterBuilder = Writer::builder(Format::Turtle)
        .pretty(false)
        .prefix("e", "u:")?
        .relative_to("http://example.org/")?
        .merge_graphs(true)
        .max_kept_size(WriterBuilder::DEFAULT_MAX_KEPT_SIZE);
    let node = NamedNodeRef::new_unchecked("u:a");
    let mut writer: Writer<Vec<u8>> = builder.clone().build();
    writer.prefix("f", "v:");
    writer.write(QuadRef::new(node, node, node, node))?;
    writer.flush()?;
    writer.finish()?;
    assert_eq!(writer.left_out().count(), 0);
    let text = writer.take_bytes();
    assert_eq!(Parser::builder(None).read(&text[..]).count(), 1);

    let writer = builder.build_with_output(Cursor::new(Vec::new()));
    let mut parser = Parser::builder(Format::Turtle).build_with_sink(writer);
    parser.feed(TURTLE)?;
    let mut writer = parser.into_sink();
    writer.finish()?;
    assert_eq!(writer.output().position(), writer.output_mut().position());
    let text = writer.into_output().into_inner();
    assert_eq!(Parser::builder(None).read(&text[..]).count(), 2);

    let grammar = Grammar::parse("f ::= [a-z]+ @add (f, rdfs:label, text(f)) ;")?;
    let warnings: &[Error] = grammar.warnings();
    assert!(warnings.is_empty());
    let writer = Writer::builder(None).grammar(&grammar)?.build();
    let builder = Parser::builder(None).grammar(&grammar);
    let mut parser = builder.build_with_sink(writer);
    parser.feed(b"tea")?;
    parser.finish()?;
    parser.sink_mut().finish()?;
    assert_eq!(parser.sink_mut().take_bytes(), b"tea");
    Ok(())
}

#[test]
fn what_parsers_and_readers_tell() -> Result<(), Error> {
    let turtle = || Parser::builder(Format::Turtle).separate_blank_nodes(false);
    let mut parser = turtle().build();
    parser.feed(TURTLE)?;
    assert!(parser.prefixes().eq([("e", "u:")]));

    let mut reader = turtle().read(TURTLE);
    assert_eq!(reader.by_ref().count(), 2);
    assert!(reader.prefixes().eq([("e", "u:")]));
    assert_eq!(reader.format(), Some(Format::Turtle));
    assert_eq!(reader.position().line(), 3);

    let json = || Parser::builder(Format::JsonLd);
    let [mut supplied, mut waiting] = [json().build(), json().build()];
    supplied.feed(REMOTE)?;
    supplied.supply_context_from("u:moved", CONTEXT)?;
    assert_eq!(supplied.quads().count(), 1);
    waiting.feed(REMOTE)?;
    let error = waiting.finish().unwrap_err();
    assert_eq!(error.needed_context(), Some("u:context"));
    assert_eq!(error.input_name(), None);

    let load = |url: String| async { Ok::<_, io::Error>((url, CONTEXT.to_vec())) };
    let mut reader = json().read_async(REMOTE).load_context_from(load);
    let chunks = stream::iter([Ok::<_, io::Error>(REMOTE)]);
    let mut stream = json().read_chunks(chunks).load_context_from(load);
    let runtime = tokio::runtime::Builder::new_current_thread().build();
    runtime.unwrap().block_on(async {
        assert!(reader.try_next().await.unwrap().is_some());
        assert!(stream.try_next().await.unwrap().is_some());
    });
    assert_eq!(reader.prefixes().count(), stream.prefixes().count());
    assert_eq!(reader.format(), stream.format());
    assert_eq!(reader.position(), stream.position());
    Ok(())
}

#[test]
fn checkpoints() -> Result<(), Error> {
    let head = "<u:a> <u:p> <u:o> .\n".repeat(100);
    let mut first = Parser::builder(Format::NTriples).build();
    first.feed(head.as_bytes())?;
    let checkpoint: Checkpoint = first.checkpoint().unwrap();
    let cut = checkpoint.guess(&head.as_bytes()[5..]).unwrap() + 5;
    let mut second = checkpoint.resume((head.len() + cut) as u64, Queue::default());
    second.feed(&head.as_bytes()[cut..])?;
    first.feed(&head.as_bytes()[..cut])?;
    assert!(first.is_at(&checkpoint));
    assert_eq!(first.triples().count() + second.triples().count(), 200);
    Ok(())
}

#[derive(Default)]
struct Tally {
    documents: Vec<String>,
    bytes: usize,
    statements: u64,
}

impl Sink for Tally {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        self.statements += 1;
        ControlFlow::Continue(())
    }
}

impl Host for Tally {
    fn document(&mut self, name: &str) {
        self.documents.push(name.into());
    }

    fn chunk(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len();
    }

    fn idle(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn shortcut(&mut self) -> Option<Shortcut<'_>> {
        Some(Shortcut::count())
    }

    fn bypassed(&mut self, statements: u64) {
        self.statements += statements;
    }

    fn load_context(&mut self, url: &str) -> Result<(String, Vec<u8>), String> {
        Ok((url.into(), CONTEXT.into()))
    }
}

/// It has no method of its own.
struct Plain;

impl Sink for Plain {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Host for Plain {}

#[test]
fn files() -> Result<(), Box<dyn std::error::Error>> {
    let all = [
        ("a.gz", Compression::Gzip),
        ("a.bz2", Compression::Bzip2),
        ("a.xz", Compression::Xz),
        ("a.zst", Compression::Zstd),
    ];
    for (name, compression) in all {
        assert_eq!(Compression::from_path(name), Some(compression));
        let mut compressor = Compressor::new(Vec::new(), compression).jobs(2);
        compressor.write_all(TURTLE)?;
        let _: &Vec<u8> = compressor.output();
        let builder: FilesBuilder = Files::builder(Parser::builder(None))
            .reader(name, Cursor::new(compressor.finish()?))
            .reader_at("b.jsonld", "http://example.org/b", REMOTE)?
            .include("*.ttl")?
            .except("nothing")
            .jobs(2)
            .chunk_size(1000);
        let (mut files, mut tally) = (builder.build(), Tally::default());
        while files.step(&mut tally)? {}
        assert_eq!(tally.documents, [name, "b.jsonld"]);
        assert_eq!(tally.statements, 3);
        assert_eq!(tally.bytes, TURTLE.len() + REMOTE.len());
        assert_eq!((files.passed_over(), files.size()), (0, None));
        assert!(files.consumed() > 0);
    }

    let turtle = || Files::builder(Parser::builder(None)).reader("a.ttl", TURTLE);
    turtle().build().read(&mut Plain)?;
    turtle().build().read(&mut |_: QuadRef<'_>| ())?;
    let mut writer = Writer::builder(None).build();
    turtle().build().read(&mut writer)?;
    let _ = Shortcut::write(&mut writer);
    let mut sink = Query::parse("ASK {}")?.into_sink(|_| ControlFlow::Continue(()))?;
    let _ = turtle().build().read(&mut sink);

    let mut files = Files::builder(Parser::builder(None))
        .path("missing.ttl")
        .build();
    let error = files.read(&mut Plain).unwrap_err();
    assert_eq!(error.input_name(), Some("missing.ttl"));
    assert_eq!(extension("a.TTL.gz"), "ttl");
    assert_eq!(file_iri("/a b")?, "file:///a%20b");
    Ok(())
}

#[test]
fn queries() -> Result<(), Error> {
    let builder: QueryBuilder = Query::builder()
        .base_iri("u:/")?
        .max_depth(Query::DEFAULT_MAX_DEPTH);
    let query = builder.parse("ASK { ?s ?p 2 }")?.assume_distinct(true);
    let mut answers = Vec::new();
    let sink = query.into_sink(|answer| {
        answers.push(answer);
        ControlFlow::Continue(())
    })?;
    let mut parser = Parser::builder(Format::Turtle).build_with_sink(sink);
    let _ = parser.feed(TURTLE);
    let warnings: Vec<Error> = parser.into_sink().finish_with_warnings()?;
    assert_eq!((answers, warnings), (vec![Answer::Boolean(true)], vec![]));
    let describe = builder.parse("DESCRIBE <a>")?;
    assert_eq!(describe.form(), rdfpush::query::Form::Describe);
    Ok(())
}

#[test]
fn names() {
    let formats = [
        (Format::NdJsonLd, "ndjsonld", true),
        (Format::Html, "html", false),
        (Format::RdfaXml, "rdfa-xml", false),
    ];
    for (format, name, is_writable) in formats {
        assert_eq!((format.name(), format.is_writable()), (name, is_writable));
    }
    let extracts = [
        (Extract::Rdfa, "rdfa"),
        (Extract::JsonLd, "jsonld"),
        (Extract::Both, "rdfa,jsonld"),
    ];
    for (extract, name) in extracts {
        assert!(Extract::ALL.contains(&extract) && extract.name() == name);
    }
    assert_eq!(Extract::default(), Extract::Both);
    let _ = Parser::builder(Format::Html).extract(Extract::Rdfa);
    let codes = [
        (Code::EvaluationError, "evaluation-error"),
        (Code::NamedGraphsOnly, "named-graphs-only"),
        (Code::Inexpressible, "inexpressible"),
        (Code::CorruptArchive, "corrupt-archive"),
        (Code::TrailingBytes, "trailing-bytes"),
        (Code::NoRdf, "no-rdf"),
        (Code::DuplicateKey, "duplicate-key"),
        (Code::NoStatements, "no-statements"),
        (Code::LateBase, "late-base"),
    ];
    for (code, name) in codes {
        assert_eq!(code.name(), name);
    }
}

/// A trait that a type has lost would break a program as a missing method does.
const _: () = {
    const fn shared<T: Debug + Send + Sync>() {}
    const fn cloned<T: Clone + Debug + Send + Sync>() {}
    const fn named<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    const fn sent<T: Debug + Send>() {}
    shared::<(Writer, Checkpoint)>();
    cloned::<(WriterBuilder, QueryBuilder)>();
    named::<(Extract, Compression)>();
    sent::<(Files, FilesBuilder, Compressor<Vec<u8>>)>();
};
