//! Dumps as they are published, with the `files` feature: paths and readers, folders, tar and zip
//! archives, and gzip, bzip2, xz and zstd. This is the only part of the crate that opens a file
//! or starts a thread.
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

mod archive;
mod blank;
mod bzip2;
mod codec;
mod compressor;
mod context_map;
mod decompress;
mod documents;
mod download;
mod foreign;
#[cfg(feature = "graph")]
mod harvest;
mod host;
mod jobs;
mod layer;
mod names;
#[cfg(feature = "graph")]
mod parts;
mod pool;
mod profiles;
mod reading;
mod relay;
#[cfg(feature = "graph")]
mod resources;
mod serial;
mod signature;
mod source;
#[doc(hidden)]
pub mod split;
mod stretch;
mod tar;
mod walk;
mod window;
mod zip;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, fs, mem};

pub use self::compressor::{Compression, Compressor};
pub use self::context_map::ContextMap;
use self::documents::Documents;
pub use self::download::Download;
pub use self::host::{Host, Shortcut};
use self::jobs::{Jobs, Starter};
use self::names::Selection;
pub use self::names::{extension, file_iri};
#[cfg(feature = "graph")]
pub use self::parts::Parts;
use self::reading::Parsers;
use self::relay::Relay;
use self::serial::Serial;
use self::walk::{Input, Walk};
use crate::common::error::Result;
use crate::{Code, Error, Limit, ParserBuilder};

/// Bigger chunks are no faster, and the buffer is allocated before anything is read.
const MAX_CHUNK_SIZE: usize = 64 << 20;

/// Each takes memory for the parts that it may be ahead.
const MAX_JOBS: usize = 256;

/// The inputs of [`Files`], and its options.
#[must_use]
pub struct FilesBuilder {
    parser: ParserBuilder,
    inputs: Vec<Input>,
    walk: Walk,
    selection: Selection,
    chunk_size: usize,
    jobs: usize,
    graph_per_document: bool,
    relay: relay::State,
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
        self.inputs
            .push(Input::Reader(name.into(), None, Box::new(reader)));
        self
    }

    /// Adds bytes that were fetched from `iri`, which is to them what its `file:` IRI is to a file:
    /// the base of the document, or the start of the base of each member.
    ///
    /// ```
    /// use rdfpush::{Parser, files::Files, oxrdf::QuadRef};
    ///
    /// let (iri, text) = ("http://example.org/a.ttl", "<#kettle> a <#Thing> .");
    /// let files = Files::builder(Parser::builder(None)).reader_at("a.ttl", iri, text.as_bytes())?;
    /// let mut subjects = Vec::new();
    /// files.build().read(&mut |quad: QuadRef<'_>| subjects.push(quad.subject.to_string()))?;
    /// assert_eq!(subjects, [format!("<{iri}#kettle>")]);
    /// # Ok::<(), rdfpush::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`ParserBuilder::base_iri`].
    pub fn reader_at(
        mut self,
        name: &str,
        iri: &str,
        reader: impl Read + Send + 'static,
    ) -> Result<Self, Error> {
        drop(self.parser.clone().base_iri(iri)?);
        self.inputs.push(Input::Reader(
            name.into(),
            Some(iri.into()),
            Box::new(reader),
        ));
        Ok(self)
    }

    /// Adds what `fetch` gives, which is called in its turn, maybe on another thread. The library itself opens no
    /// connection. `url` stands for it in diagnostics.
    pub fn download(
        mut self,
        url: &str,
        fetch: impl FnOnce() -> std::io::Result<Download> + Send + 'static,
    ) -> Self {
        self.inputs
            .push(Input::Download(url.into(), Box::new(fetch)));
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

    /// Puts the statements of each document's default graph in a graph that is named by its base. If the parser
    /// has a base of its own, the name is that and the document's path.
    pub fn graph_per_document(mut self, per_document: bool) -> Self {
        self.graph_per_document = per_document;
        self
    }

    /// Leaves a document that has a fatal fault out whole, and goes on. The host gets the fault through
    /// [`Host::bad_document`]. A document's statements wait until its end, within a quarter of the memory of
    /// `resources`. An input that cannot be read, a damaged archive, and having no sound document are still errors.
    #[cfg(feature = "graph")]
    pub fn skip_bad_documents(mut self, resources: crate::Resources) -> Self {
        let skips_errors = self.parser.options().skip_errors;
        self.relay.harvest = Some(harvest::Harvest::new(&resources, skips_errors).into());
        self
    }

    /// Passes over the XML and JSON files in folders and archives that are plainly not RDF, such as `pom.xml`
    /// and `package.json`, and counts them. It does not apply to a member that [`include`](Self::include) chooses.
    pub fn pass_over_foreign(mut self, pass_over: bool) -> Self {
        self.selection.passes_over_foreign = pass_over;
        self
    }

    /// Passes over this file if it turns up in a folder, as the output must be. Unless it is empty
    /// now, that draws a warning. It works on Unix.
    pub fn except(mut self, path: impl AsRef<Path>) -> Self {
        if let Ok(metadata) = fs::metadata(path) {
            self.walk.excepted.push(metadata);
        }
        self
    }

    /// Parses on this many threads, with one more for reading. The host is still called on its own
    /// thread, in order, with the same result. The default is 1, which starts none.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs.clamp(1, MAX_JOBS);
        self
    }

    /// How much is read at a time: 64 KiB by default. A thread takes four times that, up to 1 MiB.
    /// It never changes the result.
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
            Input::Reader(..) | Input::Download(..) => None,
        });
        let first = self.inputs.first().map(|input| match input {
            Input::Path(path) => path.to_string_lossy().into(),
            Input::Reader(name, ..) | Input::Download(name, _) => name.clone(),
        });
        let is_alone = self.inputs.len() == 1;
        let inputs = self.inputs.into_iter().rev();
        self.walk.waiting = inputs.map(|input| (input, String::new())).collect();
        self.selection.takes_any_name = self.parser.has_grammar();
        let max_held_size = self.parser.options().limit(Limit::HeldSize);
        self.relay.profiles = self.parser.given_base().is_none().then(Default::default);
        let serial = Serial {
            documents: Documents::new(self.walk, self.selection, max_held_size, self.jobs),
            parsers: Parsers {
                builder: self.parser,
                is_alone,
                graph_per_document: self.graph_per_document,
                count: 0,
            },
            reading: None,
            offset: 0,
            total: 0,
            chunk: vec![0; self.chunk_size],
            first,
        };
        Files {
            stage: Stage::Serial(serial.into()),
            jobs: self.jobs,
            size,
            relay: self.relay,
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
    stage: Stage,
    jobs: usize,
    size: Option<u64>,
    relay: relay::State,
}

enum Stage {
    Serial(Box<Serial>),
    Jobs(Box<Jobs>),
    Stopped { consumed: u64, passed_over: u64 },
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
            jobs: 1,
            graph_per_document: false,
            relay: relay::State::default(),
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

    /// Reads a little more, and tells whether anything may be left. One call gives a few megabytes of
    /// statements at most, whatever the input.
    ///
    /// # Errors
    ///
    /// A fatal fault, with its [`input_name`](Error::input_name). The next call goes on with the
    /// next document that can be reached, unless the host has stopped the reading. Inputs that hold no document at all give [`Code::NoRdf`].
    pub fn step(&mut self, host: &mut impl Host) -> Result<bool, Error> {
        self.start_threads();
        let state = &mut self.relay;
        let relay = &mut Relay { host, state };
        #[cfg(feature = "graph")]
        let is_releasing = relay.with_harvest(|harvest, relay| harvest.go_on(relay)) == Some(true);
        let stepped = match &mut self.stage {
            #[cfg(feature = "graph")]
            _ if is_releasing => Ok(true),
            Stage::Serial(serial) => serial.step(relay),
            Stage::Jobs(jobs) => jobs.step(relay),
            Stage::Stopped { .. } => Ok(false),
        };
        #[cfg(feature = "graph")]
        let stepped = relay
            .with_harvest(|harvest, relay| harvest.settle(stepped.clone(), relay))
            .unwrap_or(stepped);
        if stepped.as_ref().is_err_and(|e| e.code() == Code::Stopped) {
            self.stage = Stage::Stopped {
                consumed: self.consumed(),
                passed_over: self.passed_over(),
            };
        }
        stepped
    }

    /// An input of less than one part is not worth a thread.
    fn start_threads(&mut self) {
        let Stage::Serial(serial) = &self.stage else {
            return;
        };
        let part_size = (4 * serial.chunk.len()).clamp(64, 1 << 20);
        if self.jobs == 1 || serial.total < part_size as u64 {
            return;
        }
        let Some(starter) = Starter::new() else {
            self.jobs = 1;
            return;
        };
        let placeholder = Stage::Stopped {
            consumed: 0,
            passed_over: 0,
        };
        if let Stage::Serial(serial) = mem::replace(&mut self.stage, placeholder) {
            self.stage = Stage::Jobs(starter.start(*serial, self.jobs, part_size).into());
        }
    }

    /// How many faults have been skipped so far, whatever the host did with them.
    pub fn skipped_count(&self) -> u64 {
        self.relay.skipped
    }

    /// How many warnings there have been so far, whatever the host did with them.
    pub fn warning_count(&self) -> u64 {
        self.relay.warnings
    }

    /// How many members of folders and archives have not been wanted so far.
    pub fn passed_over(&self) -> u64 {
        match &self.stage {
            Stage::Serial(serial) => serial.documents.walk.passed_over,
            Stage::Jobs(jobs) => jobs.passed_over,
            Stage::Stopped { passed_over, .. } => *passed_over,
        }
    }

    /// How many bytes of the inputs have been taken, as they are stored.
    pub fn consumed(&self) -> u64 {
        match &self.stage {
            Stage::Serial(serial) => serial.documents.notes.consumed,
            Stage::Jobs(jobs) => jobs.consumed,
            Stage::Stopped { consumed, .. } => *consumed,
        }
    }

    /// How many bytes the inputs have, if all are files.
    pub fn size(&self) -> Option<u64> {
        self.size
    }
}

impl fmt::Debug for FilesBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FilesBuilder")
            .field("parser", &self.parser)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Files")
            .field("consumed", &self.consumed())
            .finish_non_exhaustive()
    }
}
