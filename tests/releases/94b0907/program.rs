//! A program that uses every public item of the release, and was checked against it.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::iter::FusedIterator;
use std::ops::ControlFlow;

use futures_util::{StreamExt, TryStreamExt, stream};
use rdfpush::oxrdf::{Literal, NamedNode, Quad, QuadRef, Term, Triple, Variable};
use rdfpush::query::{Answer, Form, PREFIXES, Query, QuerySink};
use rdfpush::{
    AsyncReader, ChunkReader, Code, Error, Format, Grammar, Limit, Locator, Parser, ParserBuilder,
    Position, ProcessingMode, Queue, RdfDirection, Reader, Severity, Sink,
};

const TURTLE: &[u8] = b"@prefix e: <u:> .\ne:a e:p <b>, 2 .";
const REMOTE: &[u8] = br#"{"@context": "u:context", "@id": "u:a", "name": "b"}"#;
const CONTEXT: &[u8] = br#"{"@context": {"name": "u:name"}}"#;

fn turtle() -> ParserBuilder {
    Parser::builder(Format::Turtle)
        .base_iri("http://example.org/")
        .unwrap()
}

#[derive(Default)]
struct Notes(Vec<String>);

impl Sink for Notes {
    fn quad(&mut self, _: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.0.push(locator.position().line().to_string());
        ControlFlow::Continue(())
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.0.push(format!("{name}={iri}"));
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        self.0.push(diagnostic.code().to_string());
    }
}

/// It has only the method that is required.
struct Stopper;

impl Sink for Stopper {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

#[test]
fn pushing() -> Result<(), Error> {
    let builder = (turtle()
        .encoding("utf-8")?
        .lenient(false)
        .skip_errors(true)
        .embedded(false))
    .check_iris(true)
    .check_language_tags(true)
    .check_unique_ids(true)
    .limit(Limit::Depth, 10)
    .blank_node_scope(7)
    .keep_blank_node_labels(true);
    let mut parser: Parser<Queue> = builder.clone().build();
    parser.feed(TURTLE)?;
    let first: Option<Triple> = parser.triples().next();
    assert_eq!(
        first.unwrap().to_string(),
        "<u:a> <u:p> <http://example.org/b>"
    );
    parser.feed(b" e:a x:p 3 .")?;
    parser.finish()?;
    assert_eq!(parser.quads().collect::<Vec<Quad>>().len(), 1);
    assert_eq!(
        parser.diagnostics().next().unwrap().severity(),
        Severity::Skipped
    );
    assert_eq!(
        (parser.format(), parser.position().byte()),
        (Some(Format::Turtle), 46)
    );

    let mut parser = builder.build_with_sink(Notes::default());
    parser.feed(TURTLE)?;
    parser.feed(b" e:a x:p 3 .\n")?;
    parser.sink_mut().0.push("end".into());
    assert_eq!(
        parser.sink().0,
        ["e=u:", "2", "2", "undefined-prefix", "end"]
    );
    assert_eq!(parser.into_sink().0.len(), 5);

    let mut count = 0;
    Parser::builder(None)
        .build_with_sink(|_: QuadRef<'_>| count += 1)
        .feed(b"<u:a> <u:p> <u:o> .\n")?;
    assert_eq!(count, 1);
    let stopped = turtle().build_with_sink(Stopper).feed(TURTLE).unwrap_err();
    assert_eq!(stopped.code(), Code::Stopped);
    Ok(())
}

#[test]
fn errors() {
    let error = Parser::builder(Format::Turtle)
        .build()
        .feed(TURTLE)
        .unwrap_err();
    let position: Position = error.position();
    assert_eq!(
        (position.line(), position.column(), position.byte()),
        (2, 9, 26)
    );
    assert_eq!(
        (error.code(), error.severity()),
        (Code::RelativeIri, Severity::Fatal)
    );
    assert_ne!(error.severity(), Severity::Warning);
    assert!(error.to_string().contains(error.message()) && error.hint().is_some());
    assert_eq!(error.spec_code(), None::<&'static str>);
}

#[test]
fn pulling() {
    let mut reader: Reader<&[u8]> = turtle().read(TURTLE);
    assert_eq!(
        reader
            .by_ref()
            .collect::<Result<Vec<Quad>, Error>>()
            .unwrap()
            .len(),
        2
    );
    assert_eq!(reader.diagnostics().count(), 0);

    let load = |_: String| async { Ok::<_, io::Error>(CONTEXT.to_vec()) };
    let json = || Parser::builder(Format::JsonLd);
    let mut reader: AsyncReader<&[u8]> = json().read_async(REMOTE).load_context(load);
    let chunks = stream::iter([Ok::<_, io::Error>(REMOTE)]);
    let mut stream: ChunkReader<_> = json().read_chunks(chunks).load_context(load);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .build()
        .unwrap();
    runtime.block_on(async {
        assert_eq!(
            reader.next().await.unwrap().ok(),
            stream.try_next().await.unwrap()
        );
    });
    assert_eq!(reader.diagnostics().chain(stream.diagnostics()).count(), 0);
}

#[test]
fn json_ld() -> Result<(), Error> {
    let builder = (Parser::builder(Format::JsonLd)
        .streaming(true)
        .expand_context(b"{}"))
    .processing_mode(ProcessingMode::default())
    .rdf_direction(RdfDirection::I18nDatatype);
    let given = builder.clone().remote_context("u:context", CONTEXT);
    assert_eq!(given.read(REMOTE).collect::<Result<Vec<_>, _>>()?.len(), 1);
    let [mut supplied, mut refused] = [builder.clone().build(), builder.build()];
    supplied.feed(REMOTE)?;
    assert_eq!(supplied.needed_context(), Some("u:context"));
    supplied.supply_context(CONTEXT)?;
    assert_eq!(supplied.quads().count(), 1);
    refused.feed(REMOTE)?;
    assert_eq!(
        refused.refuse_context("no").unwrap_err().code(),
        Code::RemoteContext
    );
    Ok(())
}

#[test]
fn queries_and_grammars() -> Result<(), Error> {
    let query = Query::parse("SELECT (<u:f>(?o) AS ?v) { ?s rdfs:label ?o }")?
        .function(NamedNode::new_unchecked("u:f"), |terms: &[Term]| {
            terms.first().cloned()
        })
        .set_semantics(true)
        .merge_graphs(true)
        .max_kept_size(Query::DEFAULT_MAX_KEPT_SIZE);
    assert_eq!(
        (query.form(), query.variables()),
        (Form::Select, &[Variable::new_unchecked("v")][..])
    );
    assert!(!String::is_empty(&query.explain()));
    let mut answers = Vec::new();
    let sink: QuerySink<_> = query.into_sink(|answer| {
        answers.push(answer);
        ControlFlow::Continue(())
    })?;
    let grammar = Grammar::parse("f ::= [a-z]+ @add (f, rdfs:label, text(f)) ;")?;
    let mut parser = Parser::builder(None)
        .grammar(&grammar)
        .build_with_sink(sink);
    parser.feed(b"tea")?;
    parser.finish()?;
    parser.sink_mut().flush()?;
    assert!(!parser.sink().is_done());
    let () = parser.into_sink().finish()?;
    assert_eq!(
        answers,
        [Answer::Solution(vec![Some(Literal::from("tea").into())])]
    );
    assert_eq!(Query::parse("ASK {}")?.form(), Form::Ask);
    assert_eq!(Query::parse("CONSTRUCT {} {}")?.form(), Form::Construct);
    let _: fn(bool) -> Answer = Answer::Boolean;
    let _: fn(Triple) -> Answer = Answer::Triple;
    assert!(PREFIXES.contains(&("owl", "http://www.w3.org/2002/07/owl#")));
    Ok(())
}

#[test]
fn names() {
    fn check<T: Copy + Debug + Eq + Hash + Send + Sync>(
        all: &[T],
        name: fn(T) -> &'static str,
        rows: &[(T, &str)],
    ) {
        for &(value, expected) in rows {
            assert!(all.contains(&value) && name(value) == expected, "{value:?}");
        }
    }
    let formats = [
        (Format::RdfXml, "rdfxml"),
        (Format::NTriples, "ntriples"),
        (Format::NQuads, "nquads"),
        (Format::Turtle, "turtle"),
        (Format::TriG, "trig"),
        (Format::JsonLd, "jsonld"),
    ];
    check(Format::ALL, Format::name, &formats);
    assert_eq!(
        [
            Format::from_name("turtle"),
            Format::from_extension("ttl"),
            Format::from_media_type("text/turtle")
        ],
        [Some(Format::Turtle); 3]
    );
    let limits = [
        (Limit::Depth, "max-depth"),
        (Limit::TripleDepth, "max-triple-depth"),
        (Limit::Attributes, "max-attributes"),
        (Limit::TokenSize, "max-token-size"),
        (Limit::ExpansionAllowance, "max-expansion-allowance"),
        (Limit::ExpansionRatio, "max-expansion-ratio"),
        (Limit::HeldSize, "max-held-size"),
    ];
    check(Limit::ALL, Limit::name, &limits);
    assert!(Limit::Depth.default_value() >= 10_000);
    let modes = [
        (ProcessingMode::JsonLd10, "json-ld-1.0"),
        (ProcessingMode::JsonLd11, "json-ld-1.1"),
    ];
    check(ProcessingMode::ALL, ProcessingMode::name, &modes);
    let directions = [
        (RdfDirection::I18nDatatype, "i18n-datatype"),
        (RdfDirection::CompoundLiteral, "compound-literal"),
        (RdfDirection::DirLangString, "dir-lang-string"),
    ];
    check(RdfDirection::ALL, RdfDirection::name, &directions);
    let codes = [
        (Code::EmptyInput, "empty-input"),
        (Code::Truncated, "truncated"),
        (Code::WrongFormat, "wrong-format"),
        (Code::UnknownEncoding, "unknown-encoding"),
        (Code::EncodingMismatch, "encoding-mismatch"),
        (Code::MalformedBytes, "malformed-bytes"),
        (Code::LimitExceeded, "limit-exceeded"),
        (Code::InvalidIri, "invalid-iri"),
        (Code::RelativeIri, "relative-iri"),
        (Code::InvalidLanguage, "invalid-language"),
        (Code::InvalidDirection, "invalid-direction"),
        (Code::LangStringDatatype, "langstring-datatype"),
        (Code::RdfVersion, "rdf-version"),
        (Code::XmlSyntax, "xml-syntax"),
        (Code::XmlCharacter, "xml-character"),
        (Code::XmlName, "xml-name"),
        (Code::XmlNamespace, "xml-namespace"),
        (Code::XmlDuplicateAttribute, "xml-duplicate-attribute"),
        (Code::XmlMismatchedTag, "xml-mismatched-tag"),
        (Code::XmlDeclaration, "xml-declaration"),
        (Code::XmlDtd, "xml-dtd"),
        (Code::XmlEntity, "xml-entity"),
        (Code::XmlExternalEntity, "xml-external-entity"),
        (Code::MultipleDocuments, "multiple-documents"),
        (Code::UnexpectedElement, "unexpected-element"),
        (Code::UnexpectedAttribute, "unexpected-attribute"),
        (Code::UnexpectedText, "unexpected-text"),
        (Code::MultipleNodes, "multiple-nodes"),
        (Code::UnqualifiedName, "unqualified-name"),
        (Code::WithdrawnTerm, "withdrawn-term"),
        (Code::UnknownRdfName, "unknown-rdf-name"),
        (Code::UnknownParseType, "unknown-parse-type"),
        (Code::InvalidId, "invalid-id"),
        (Code::DuplicateId, "duplicate-id"),
        (Code::InvalidTripleTerm, "invalid-triple-term"),
        (Code::NoEmbeddedRdf, "no-embedded-rdf"),
        (Code::InvalidToken, "invalid-token"),
        (Code::UnexpectedToken, "unexpected-token"),
        (Code::InvalidEscape, "invalid-escape"),
        (Code::UndefinedPrefix, "undefined-prefix"),
        (Code::JsonSyntax, "json-syntax"),
        (Code::InvalidContext, "invalid-context"),
        (Code::InvalidJsonLd, "invalid-jsonld"),
        (Code::RemoteContext, "remote-context"),
        (Code::KeyOrder, "key-order"),
        (Code::DroppedData, "dropped-data"),
        (Code::InvalidQuery, "invalid-query"),
        (Code::UnsupportedQuery, "unsupported-query"),
        (Code::InvalidGrammar, "invalid-grammar"),
        (Code::GrammarConflict, "grammar-conflict"),
        (Code::Stopped, "stopped"),
        (Code::Finished, "finished"),
        (Code::Io, "io"),
    ];
    check(Code::ALL, Code::name, &codes);
}

/// A trait that a type has lost would break a program as a missing method does.
const _: () = {
    const fn shared<T: Debug + Send + Sync + Unpin>() {}
    const fn cloned<T: Clone + Debug + Send + Sync>() {}
    const fn shown<T: Copy + Display + Eq + Hash + Send + Sync>() {}
    const fn fault<T: std::error::Error + Clone + Eq + Send + Sync + 'static>() {}
    const fn fused<T: Debug + FusedIterator + Send + Sync>() {}
    const fn sent<T: Debug + Send + Unpin>() {}
    const fn ordered<T: Ord>() {}
    const fn plain<T: Default + Sink>() {}
    shared::<Parser>();
    cloned::<(ParserBuilder, Grammar, Query, Answer, Form, Severity)>();
    shown::<Code>();
    shown::<Format>();
    shown::<Position>();
    ordered::<Position>();
    fault::<Error>();
    fused::<Reader<&[u8]>>();
    sent::<AsyncReader<&[u8]>>();
    sent::<QuerySink<fn(Answer) -> ControlFlow<()>>>();
    plain::<Queue>();
};
