//! Lints: warnings about data that is sound as syntax, and probably not what its author meant.

mod checks;
mod literal;
mod terms;
mod vocabulary;

use std::fmt;
use std::ops::ControlFlow;

use hashbrown::HashSet;
use oxrdf::QuadRef;

pub(crate) use self::checks::Checks;
use crate::{Code, Error, Locator, Position, Severity, Sink};

/// After this many terms of a document have been reported, further ones are reported at each use.
const MAX_REPORTED: usize = 10_000;

pub(crate) struct Finding {
    code: Code,
    message: String,
    mend: Option<String>,
}

impl Finding {
    pub fn at(self, position: Position) -> Error {
        Error::new(self.code, position, self.message)
            .with_optional_hint(self.mend)
            .with_severity(Severity::Warning)
    }
}

/// A [`Sink`] that looks for mistakes in the data, with the `lint` feature. It passes everything on to
/// another sink, and gives that its warnings as diagnostics. A wrong term is reported once in each document.
///
/// ```
/// use std::ops::ControlFlow;
/// use rdfpush::{Code, Error, Format, Linter, Locator, Parser, Sink, oxrdf::QuadRef};
///
/// struct Warnings(Vec<Error>);
///
/// impl Sink for Warnings {
///     fn quad(&mut self, _: QuadRef<'_>, _: &mut Locator<'_>) -> ControlFlow<()> {
///         ControlFlow::Continue(())
///     }
///
///     fn diagnostic(&mut self, warning: Error) {
///         self.0.push(warning);
///     }
/// }
///
/// let mut parser = Parser::builder(Format::Turtle).build_with_sink(Linter::new(Warnings(Vec::new())));
/// parser.feed(b"<urn:kettle> <http://www.w3.org/2000/01/rdf-schema#lable> 'Kettle' .")?;
/// parser.finish()?;
/// let mut linter = parser.into_sink();
/// linter.finish();
/// let warning = &linter.sink().0[0];
/// assert_eq!((warning.code(), warning.hint()), (Code::UnknownTerm, Some("did you mean rdfs:label?")));
/// # Ok::<(), Error>(())
/// ```
pub struct Linter<S> {
    sink: S,
    checks: Checks,
    pub(crate) document: Document,
}

/// What is known of the document at hand.
#[derive(Default)]
pub(crate) struct Document {
    pub name: Option<String>,
    /// Whether it has given a statement, or a diagnostic has said why it might give none.
    pub has_statement: bool,
    /// The RDF/XML parser warns of unknown names in RDF's namespace by itself.
    has_unknown_rdf_name: bool,
    /// The messages about terms.
    reported: HashSet<String>,
}

impl Document {
    /// Whether a diagnostic is to be passed on.
    fn admits(&mut self, diagnostic: &Error) -> bool {
        let message = diagnostic.message();
        match diagnostic.code() {
            _ if diagnostic.severity() != Severity::Warning => self.has_statement = true,
            Code::NoStatements => self.has_statement = true,
            Code::UnknownRdfName => self.has_unknown_rdf_name = true,
            Code::UnknownTerm if self.has_unknown_rdf_name && message.starts_with("rdf:") => {
                return false;
            }
            Code::UnknownTerm
            | Code::UnknownDatatype
            | Code::MisspeltNamespace
            | Code::RepeatedScheme => {
                if self.reported.contains(message) {
                    return false;
                }
                if self.reported.len() < MAX_REPORTED {
                    self.reported.insert(message.into());
                }
            }
            _ => {}
        }
        true
    }
}

impl<S: Sink> Linter<S> {
    /// Puts the lints before `sink`.
    pub fn new(sink: S) -> Self {
        Self {
            sink,
            checks: Checks::new(),
            document: Document::default(),
        }
    }

    /// The sink that it was made with.
    pub fn sink(&self) -> &S {
        &self.sink
    }

    /// The same, to be changed.
    pub fn sink_mut(&mut self) -> &mut S {
        &mut self.sink
    }

    /// Gives that sink back.
    pub fn into_sink(self) -> S {
        self.sink
    }

    /// Tells it that the parser has finished a document, so that it can warn if that gave no statement.
    /// `Files` does this by itself.
    pub fn finish(&mut self) {
        if !self.document.has_statement {
            let finding = Finding {
                code: Code::NoStatements,
                message: "the document gives no statement".into(),
                mend: None,
            };
            let _ = self.warn(finding.at(Position::START));
        }
        self.document = Document::default();
    }

    fn warn(&mut self, mut warning: Error) -> ControlFlow<()> {
        if let Some(name) = &self.document.name {
            warning = warning.named(name);
        }
        self.try_diagnostic(warning)
    }

    #[cold]
    fn tell(&mut self, position: Position) -> ControlFlow<()> {
        for finding in std::mem::take(&mut self.checks.found) {
            self.warn(finding.at(position))?;
        }
        ControlFlow::Continue(())
    }
}

impl<S: Sink> Sink for Linter<S> {
    #[inline]
    fn quad(&mut self, quad: QuadRef<'_>, locator: &mut Locator<'_>) -> ControlFlow<()> {
        self.document.has_statement = true;
        self.checks.statement(quad);
        if !self.checks.found.is_empty() {
            self.tell(locator.position())?;
        }
        self.sink.quad(quad, locator)
    }

    fn prefix(&mut self, name: &str, iri: &str) {
        self.sink.prefix(name, iri);
    }

    fn diagnostic(&mut self, diagnostic: Error) {
        let _ = self.try_diagnostic(diagnostic);
    }

    fn try_diagnostic(&mut self, diagnostic: Error) -> ControlFlow<()> {
        if !self.document.admits(&diagnostic) {
            return ControlFlow::Continue(());
        }
        self.sink.try_diagnostic(diagnostic)
    }

    fn wants_lints(&self) -> bool {
        true
    }

    fn next_document(&mut self) {
        self.document = Document::default();
        self.sink.next_document();
    }
}

impl<S> fmt::Debug for Linter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Linter").finish_non_exhaustive()
    }
}
