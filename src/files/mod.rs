//! Dumps as they are published, with the `files` feature: paths and readers, folders, tar and zip
//! archives, and gzip, bzip2, xz and zstd. This is the only part of the crate that opens a file.
//!
//! ```
//! use rdfpush::files::Files;
//! use rdfpush::{Parser, oxrdf::QuadRef};
//!
//! let mut count = 0;
//! let mut files = Files::builder(Parser::builder(None)).path("examples/data").include("*.rdf")?.build();
//! files.read(&mut |_: QuadRef<'_>| count += 1)?;
//! assert!(count > 0);
//! # Ok::<(), rdfpush::Error>(())
//! ```

mod codec;
mod compressor;
mod decompress;
mod documents;
mod host;
mod layer;
mod names;
mod reading;
mod signature;
mod tar;
mod walk;
mod zip;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

pub use self::compressor::{Compression, Compressor};
use self::documents::Documents;
pub use self::host::Host;
use self::layer::fault;
use self::names::Selection;
pub use self::names::{extension, file_iri};
use self::reading::{Parsers, Reading};
use self::walk::{Input, Walk};
use crate::error::Result;
use crate::{Code, Error, Limit, ParserBuilder};

/// Bigger chunks are no faster, and the buffer is allocated before anything is read.
const MAX_CHUNK_SIZE: usize = 64 << 20;

/// The inputs of [`Files`], and its options.
#[must_use]
pub struct FilesBuilder {
    parser: ParserBuilder,
    inputs: Vec<Input>,
    walk: Walk,
    selection: Selection,
    chunk_size: usize,
}

impl FilesBuilder {
    /// Adds a file or a folder. Nothing is opened before its turn.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.push(Input::Path(path.into()));
        self
    }

    /// Adds the bytes of `reader`, which have no base IRI. `name` stands for them in diagnostics,
    /// and its extension counts as a file's does.
    pub fn reader(mut self, name: &str, reader: impl Read + Send + 'static) -> Self {
        (self.inputs).push(Input::Reader(name.into(), Box::new(reader)));
        self
    }

    /// Chooses the members of folders and archives whose paths end in a match of `glob`, in place
    /// of those that are RDF by their names. It may be called many times.
    ///
    /// # Errors
    ///
    /// [`Code::InvalidToken`] if it is no glob.
    pub fn include(mut self, glob: &str) -> Result<Self, Error> {
        self.selection.include(glob).map(|()| self)
    }

    /// Passes over this file if it turns up in a folder, as the output must be. It works on Unix.
    pub fn except(mut self, path: impl AsRef<Path>) -> Self {
        self.walk.excepted.extend(fs::metadata(path));
        self
    }

    /// The most that is fed to a parser at a time: 64 KiB by default. It never changes the result.
    pub fn chunk_size(mut self, bytes: usize) -> Self {
        self.chunk_size = bytes.clamp(1, MAX_CHUNK_SIZE);
        self
    }

    /// Gets ready to read.
    pub fn build(mut self) -> Files {
        let size = self.inputs.iter().try_fold(0u64, |sum, input| match input {
            Input::Path(path) => {
                sum.checked_add(fs::metadata(path).ok().filter(|m| m.is_file())?.len())
            }
            Input::Reader(..) => None,
        });
        let first = self.inputs.first().map(|input| match input {
            Input::Path(path) => path.to_string_lossy().into(),
            Input::Reader(name, _) => name.clone(),
        });
        let is_alone = self.inputs.len() == 1;
        let inputs = self.inputs.into_iter().rev();
        self.walk.waiting = inputs.map(|input| (input, String::new())).collect();
        self.selection.takes_any_name = self.parser.has_grammar();
        let max_held_size = self.parser.options().limit(Limit::HeldSize);
        Files {
            documents: Documents::new(self.walk, self.selection, max_held_size),
            parsers: Parsers {
                builder: self.parser,
                is_alone,
                count: 0,
            },
            reading: None,
            chunk: vec![0; self.chunk_size],
            size,
            first,
        }
    }
}

/// Reads the documents in its inputs, in order, each with a parser of its own.
///
/// A document's syntax is the parser's, or else goes by its extension, or else by its content. Its
/// base is the parser's, or else its own `file:` IRI. Documents never share a blank node: their
/// [scopes](ParserBuilder::blank_node_scope) count up from the parser's, or else from 0. So to merge
/// what two `Files` give, set scopes that are far apart.
pub struct Files {
    documents: Documents,
    parsers: Parsers,
    reading: Option<Reading>,
    chunk: Vec<u8>,
    size: Option<u64>,
    /// The name of the first input, until something has been found or has gone wrong.
    first: Option<String>,
}

impl Files {
    /// Starts on the inputs for parsers with these options.
    pub fn builder(parser: ParserBuilder) -> FilesBuilder {
        FilesBuilder {
            parser,
            inputs: Vec::new(),
            walk: Walk::default(),
            selection: Selection::default(),
            chunk_size: 64 << 10,
        }
    }

    /// Reads to the end, or to the first fatal fault.
    ///
    /// # Errors
    ///
    /// As for [`step`](Self::step).
    pub fn read(&mut self, host: &mut impl Host) -> Result<(), Error> {
        while self.step(host)? {}
        Ok(())
    }

    /// Reads a little more, and tells whether anything may be left.
    ///
    /// # Errors
    ///
    /// A fatal fault, with its [`input_name`](Error::input_name). The next call goes on with the
    /// next document that can be reached. Inputs that hold no document at all give [`Code::NoRdf`].
    pub fn step(&mut self, host: &mut impl Host) -> Result<bool, Error> {
        let Some(mut reading) = self.reading.take() else {
            return self.open(host);
        };
        let read = self.documents.read(&mut self.chunk, &mut || host.idle());
        for warning in self.documents.notes.warnings.drain(..) {
            host.diagnostic(reading.place(warning));
        }
        let length = read.map_err(|fault| reading.place(fault))?;
        reading.feed(&self.chunk[..length], host)?;
        self.reading = (length > 0).then_some(reading);
        Ok(true)
    }

    fn open(&mut self, host: &mut impl Host) -> Result<bool> {
        let (first, next) = (self.first.take(), self.documents.next(&mut || host.idle()));
        (self.documents.notes.warnings.drain(..)).for_each(|warning| host.diagnostic(warning));
        let Some(origin) = next? else {
            return first.map_or(Ok(false), |name| Err(self.no_rdf().in_input(&name, None)));
        };
        host.document(&origin.name);
        self.reading = Some(Reading {
            parser: self.parsers.next(&origin).core(),
            name: origin.name,
        });
        Ok(true)
    }

    fn no_rdf(&self) -> Error {
        let (cause, hint) = match self.documents.selection.has_globs() {
            _ if self.passed_over() == 0 => {
                return fault(Code::NoRdf, "no RDF was found: it holds no files");
            }
            true => ("no member matches", "widen --include"),
            false => (
                "no member has an extension of RDF",
                "choose members with --include GLOB",
            ),
        };
        fault(Code::NoRdf, format!("no RDF was found: {cause}")).with_hint(hint)
    }

    /// How many members of folders and archives have not been wanted so far.
    pub fn passed_over(&self) -> u64 {
        self.documents.walk.passed_over
    }

    /// How many bytes of the inputs have been taken, as they are stored.
    pub fn consumed(&self) -> u64 {
        self.documents.notes.consumed
    }

    /// How many bytes the inputs have, if all are files.
    pub fn size(&self) -> Option<u64> {
        self.size
    }
}

impl fmt::Debug for FilesBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("FilesBuilder").field("parser", &self.parser)).finish_non_exhaustive()
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Files").field("consumed", &self.consumed())).finish_non_exhaustive()
    }
}
