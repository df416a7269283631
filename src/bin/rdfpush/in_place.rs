//! `convert FILE -o FILE`, which must leave the file its syntax and its relative IRIs.

use std::fs;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use rdfpush::files::{Files, Host, extension};
use rdfpush::oxrdf::QuadRef;
use rdfpush::{Format, Locator, Parser, Sink};

use crate::args::InputArgs;
use crate::report::say;
use crate::snippet::printable;

/// The input that `output` will replace, if there is one.
pub fn replaced_input<'a>(input: &'a InputArgs, output: Option<&Path>) -> Option<&'a Path> {
    let output = fs::canonicalize(output?)
        .ok()
        .filter(|path| path.is_file())?;
    let mut paths = input.files.iter().map(|path| path.as_path());
    paths.find(|path| fs::canonicalize(path).is_ok_and(|path| path == output))
}

/// The syntax that the file at `path` is in, unless its name settles what to write.
pub fn own_format(path: &Path, input: &InputArgs, pretty: bool) -> Option<Format> {
    let extension = extension(path);
    let asks_for_default = extension.is_empty() && !pretty;
    if Format::from_extension(&extension).is_some() || asks_for_default || input.grammar.is_some() {
        return None;
    }
    match input.from.or_else(|| recognise(path))? {
        // Turtle that happens to start with plain lines is recognised as this.
        Format::NQuads if pretty => Some(Format::TriG),
        format => format.is_writable().then_some(format),
    }
}

fn recognise(path: &Path) -> Option<Format> {
    let tolerant = || Parser::builder(None).lenient(true).skip_errors(true);
    let mut files = Files::builder(tolerant()).path(path).build();
    let mut host = Recognition(tolerant().build());
    while host.0.format().is_none() && files.step(&mut host).unwrap_or(false) {}
    // Any fault is reported when the file is read in earnest.
    let _ = host.0.finish();
    host.0.format()
}

/// Shows the unpacked bytes to a parser that can be asked for its syntax.
struct Recognition(Parser);

impl Sink for Recognition {
    fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Host for Recognition {
    fn chunk(&mut self, bytes: &[u8]) {
        let _ = self.0.feed(bytes);
    }
}

/// An output that notes whether the paths of this machine get into the replaced file. A writer
/// passes on whole terms, so no IRI is cut.
pub struct PathWatch<'a, W> {
    output: W,
    replaced: Option<&'a Path>,
    has_paths: bool,
}

impl<'a, W> PathWatch<'a, W> {
    pub fn new(output: W, replaced: Option<&'a Path>) -> Self {
        Self {
            output,
            replaced,
            has_paths: false,
        }
    }

    pub fn warn(&self) {
        if let Some(path) = self.replaced.filter(|_| self.has_paths) {
            let name = printable(&path.to_string_lossy());
            say(&format!(
                "{name}: warning[relative-iri]: the file now has file: IRIs, which name folders of \
                 this machine (if they were relative, --base IRI says what they should stand for)\n"
            ));
        }
    }
}

impl<W: Write> Write for PathWatch<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.replaced.is_some() && !self.has_paths {
            self.has_paths = memchr::memmem::find(bytes, b"file:///").is_some();
        }
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
