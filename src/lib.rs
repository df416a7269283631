//! A push-style RDF parser: feed it bytes as they arrive, and get triples back.
//!
//! ```
//! use rdfpush::{Format, Parser};
//!
//! let chunks = [
//!     r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="http://exam"#,
//!     r#"ple.org/ns#"><rdf:Description rdf:about="kettle"><ex:colour>bl"#,
//!     r#"ue</ex:colour></rdf:Description></rdf:RDF>"#,
//! ];
//! let mut parser = Parser::builder(Format::RdfXml).base_iri("http://example.org/")?.build();
//! let mut triples = Vec::new();
//! for chunk in chunks {
//!     parser.feed(chunk.as_bytes())?;
//!     triples.extend(parser.triples());
//! }
//! parser.finish()?;
//! triples.extend(parser.triples());
//!
//! assert_eq!(
//!     triples[0].to_string(),
//!     r#"<http://example.org/kettle> <http://example.org/ns#colour> "blue""#
//! );
//! # Ok::<(), rdfpush::Error>(())
//! ```
//!
//! A [`Parser`] does no I/O and starts no thread. Between calls it is plain data, so an event
//! loop can keep thousands of them. What it yields, errors and positions included, depends on
//! the bytes alone and never on where the chunks end. Terms are those of [`oxrdf`].
//!
//! | To | Use |
//! |---|---|
//! | take owned triples after each chunk | [`ParserBuilder::build`], [`Parser::triples`] |
//! | get borrowed statements, with no allocation | [`ParserBuilder::build_with_sink`], [`Sink`] |
//! | bound the work of one call | [`Parser::feed_some`] |
//! | pull from an [`std::io::Read`] | [`ParserBuilder::read`] |
//! | write statements, or convert a document | [`Writer`] |
//! | read faulty input | [`ParserBuilder::lenient`], [`ParserBuilder::skip_errors`] |
//! | parse the parts of one document apart | [`Checkpoint`] |
//! | bound what a stranger's input can cost | [`Limit`] |
//!
//! # Features
//!
//! With `default-features = false`, the crate reads and writes RDF/XML and the Turtle family in RDF 1.1.
//!
//! | Feature | Adds |
//! |---|---|
//! | `rdf-12` | Triple terms and base direction. It adds variants to oxrdf's enums |
//! | `async` | `Stream`s of statements: `ParserBuilder::read_async` and `read_chunks` |
//! | `jsonld` | `Format::JsonLd`, `Format::NdJsonLd` and their options |
//! | `html` | `Format::Html` and `Format::RdfaXml`, for RDFa, JSON-LD and Microdata in web pages. It turns on `jsonld` |
//! | `query` | The module `query`, for SPARQL over a stream. It turns on `graph` and `rdf-12` |
//! | `lint` | `Linter`, a sink that warns of ill-typed literals and misspelt terms |
//! | `graph` | `WriterBuilder::sort` and `canonical`, and `Diff`, which treat statements as a set |
//! | `annotated` | `Grammar`, to read and write any text or XML format as triples |
//! | `files` | The module `files`, for paths, folders, archives and compression |
//! | `cli` | The command, and all of these but `async`. It is the default |
#![forbid(unsafe_code)]

mod common;
mod engine;
#[cfg(feature = "files")]
pub mod files;
mod graph;
mod parser;
#[cfg(feature = "query")]
pub mod query;
mod syntax;
mod write;

pub use common::code::Code;
pub use common::error::{Error, Severity};
pub use common::format::Format;
pub use common::hint::Remedy;
pub use common::options::Limit;
pub use common::sink::{Locator, Queue, Sink};
pub use common::text::Position;
#[cfg(feature = "lint")]
pub use graph::lint::Linter;
#[cfg(feature = "graph")]
pub use graph::{canon::HashAlgorithm, diff::Change, diff::Changes, spill::Resources};
pub use oxrdf;
pub use parser::pull::Reader;
#[cfg(feature = "async")]
pub use parser::pull::{AsyncReader, ChunkReader};
pub use parser::{Checkpoint, Formatter, Parser, ParserBuilder, Progress};
#[cfg(feature = "annotated")]
pub use syntax::annotated::Grammar;
#[cfg(feature = "html")]
pub use syntax::html::Extract;
#[cfg(feature = "jsonld")]
pub use syntax::jsonld::{ProcessingMode, RdfDirection};
#[cfg(feature = "graph")]
pub use write::Diff;
pub use write::{Writer, WriterBuilder};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/writing.md")]
struct Writing;

#[cfg(doctest)]
#[doc = include_str!("../docs/sinks.md")]
struct Sinks;

#[cfg(all(doctest, feature = "async"))]
#[doc = include_str!("../docs/embedding.md")]
struct Embedding;
