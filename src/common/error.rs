use std::fmt::{self, Write};
use std::io;
use std::sync::Arc;

use crate::common::hint::{Hint, Remedy};
use crate::common::meter::SinkError;
use crate::{Code, Position};

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

/// A fault: what it is, where it is, and what might get past it.
///
/// A call returns one when the parse cannot go on. Warnings and skipped faults have the same
/// type, and go to [`Sink::diagnostic`](crate::Sink::diagnostic).
///
/// ```
/// use rdfpush::{Code, Format, Parser};
///
/// let mut parser = Parser::builder(Format::RdfXml).build();
/// let error = parser.feed(b"<a:A xmlns:a='http://example.org/'>\n</a:B>").unwrap_err();
/// assert_eq!(error.code(), Code::XmlMismatchedTag);
/// assert_eq!((error.position().line(), error.position().column()), (2, 1));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    code: Code,
    severity: Severity,
    position: Position,
    message: String,
    hint: Option<String>,
    /// What `hint` was worded from.
    ways: Option<Hint>,
    /// What `message` was worded from, if it names an option.
    message_template: Option<Hint>,
    spec_code: Option<&'static str>,
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
    input_name: Option<String>,
    #[cfg(feature = "jsonld")]
    needed_context: Option<String>,
    /// It is about a whole input or about writing, so its position means nothing.
    is_placeless: bool,
    /// Its text has the number of a line, which a part of a document counts from its own start.
    names_a_line: bool,
    /// It was met in reading or unpacking bytes that may hold more than one document.
    #[cfg(feature = "files")]
    is_of_source: bool,
}

/// What a fault did to the parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input was read on.
    Warning,
    /// A part of the input was dropped, as [`skip_errors`](crate::ParserBuilder::skip_errors) asks.
    Skipped,
    /// The parse ended.
    Fatal,
}

impl Error {
    /// The kind of fault.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// What the fault did to the parse.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether the fault has a place in the input. One that a writer finds on its own has none, nor
    /// has one about an input as a whole.
    pub fn has_position(&self) -> bool {
        !self.0.is_placeless
    }

    /// Where the fault is, if it [has a position](Self::has_position).
    pub fn position(&self) -> Position {
        self.0.position
    }

    /// The cause, on one line, without the position. Quoted input is shortened, and its control
    /// characters are escaped.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What would get past the fault. Options go by their names in this library, such as
    /// `skip_errors(true)`, `Format::Turtle` or `Limit::Depth`.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The same error, with the options in its hint and its message as `word` names them. Advice
    /// that needs an option for which `word` gives `None` is left out. `and` goes between two options
    /// that are to be given together.
    ///
    /// ```
    /// use rdfpush::{Format, Parser};
    ///
    /// let mut parser = Parser::builder(Format::NTriples).build();
    /// let error = parser.feed(b"<urn:a> <urn:b> oops .\n").unwrap_err();
    /// let ours = error.reworded("&", |remedy| Some(format!("?{}", remedy.name())));
    /// assert_eq!(ours.hint(), Some("?skip-errors drops this part and goes on"));
    /// assert_eq!(error.reworded("", |_| None).hint(), None);
    /// ```
    #[must_use]
    pub fn reworded(&self, and: &str, word: impl Fn(Remedy) -> Option<String>) -> Self {
        let mut error = self.clone();
        if let Some(ways) = &self.0.ways {
            error.0.hint = ways.worded(and, &word);
        }
        if let Some(template) = &self.0.message_template {
            error.0.message = template.worded(and, &word).unwrap_or_default();
        }
        error
    }

    /// The error's name in the syntax's own spec, if it has one, such as JSON-LD's
    /// `invalid IRI mapping`. The message starts with it.
    pub fn spec_code(&self) -> Option<&'static str> {
        self.0.spec_code
    }

    /// The file, or the member of an archive, if the fault comes from the module `files`. The
    /// error is then displayed with it, and with no position if it is about that input as a whole.
    pub fn input_name(&self) -> Option<&str> {
        self.0.input_name.as_deref()
    }

    /// The URL of a remote context, if the parse failed because it was neither supplied nor
    /// refused. The [hint](Self::hint) then says how to give one.
    #[cfg(feature = "jsonld")]
    pub fn needed_context(&self) -> Option<&str> {
        self.0.needed_context.as_deref()
    }

    #[cfg(feature = "jsonld")]
    pub(crate) fn while_awaiting(mut self, url: Option<&str>) -> Self {
        if matches!(self.code(), Code::RemoteContext | Code::LimitExceeded) {
            self.0.needed_context = url.map(Into::into);
        }
        self
    }

    #[cfg(any(feature = "files", feature = "lint"))]
    pub(crate) fn in_input(mut self, name: &str, position: Option<Position>) -> Self {
        self.0.input_name = Some(name.into());
        self.0.is_placeless = position.is_none();
        self.0.position = position.unwrap_or(Position::START);
        self
    }

    /// Names the input, and keeps the position.
    #[cfg(any(feature = "files", feature = "lint"))]
    pub(crate) fn named(self, name: &str) -> Self {
        let position = self.position();
        self.in_input(name, Some(position))
    }

    #[cfg(feature = "jsonld")]
    pub(crate) fn with_spec_code(mut self, code: &'static str) -> Self {
        self.0.spec_code = Some(code);
        self
    }

    #[cold]
    pub(crate) fn new(code: Code, position: Position, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code,
            severity: Severity::Fatal,
            position,
            message: message.into(),
            hint: None,
            ways: None,
            message_template: None,
            spec_code: None,
            source: None,
            input_name: None,
            #[cfg(feature = "jsonld")]
            needed_context: None,
            is_placeless: false,
            names_a_line: false,
            #[cfg(feature = "files")]
            is_of_source: false,
        }))
    }

    /// A fault that has no place in any input.
    #[cold]
    pub(crate) fn placeless(code: Code, message: impl Into<String>) -> Self {
        let mut error = Self::new(code, Position::START, message);
        error.0.is_placeless = true;
        error
    }

    /// A fault whose message names an option.
    #[cfg(feature = "jsonld")]
    pub(crate) fn from_template(code: Code, position: Position, template: Hint) -> Self {
        let mut error = Self::new(code, position, template.in_rust().unwrap_or_default());
        error.0.message_template = Some(template);
        error
    }

    pub(crate) fn io(source: io::Error, position: Position) -> Self {
        Self::failed_to("read the input", source).at(position)
    }

    #[cfg(feature = "graph")]
    pub(crate) fn with_code(mut self, code: Code) -> Self {
        self.0.code = code;
        self
    }

    pub(crate) fn failed_to(work: &str, source: io::Error) -> Self {
        let message = format!("cannot {work}: {source}");
        let mut error = Self::placeless(Code::Io, message);
        error.0.source = Some(Arc::new(source));
        error
    }

    /// The end of a parse that its sink has asked for, with the sink's own error if it gave one.
    pub(crate) fn stopped(position: Position, failure: Option<SinkError>) -> Self {
        let mut error = Self::new(Code::Stopped, position, "the sink stopped the parse");
        if let Some(failure) = failure {
            let cause = match failure.downcast_ref::<Self>() {
                // A writer's error has the same place, and a hint that the host may want to reword.
                Some(ours) => {
                    error.0.hint.clone_from(&ours.0.hint);
                    error.0.ways.clone_from(&ours.0.ways);
                    ours.message().to_owned()
                }
                None => Excerpt(&failure.to_string()).to_string(),
            };
            error.0.message = format!("{}: {cause}", error.0.message);
            error.0.source = Some(failure.into());
        }
        error
    }

    /// Roughly the memory that it takes.
    pub(crate) fn size(&self) -> usize {
        // It may decide where a limit is passed, so it is the same on every target.
        const DETAILS: usize = 200;
        DETAILS + self.message().len() + self.hint().map_or(0, str::len)
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = position;
        self.0.is_placeless = false;
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Hint>) -> Self {
        let hint = hint.into();
        self.0.hint = hint.in_rust();
        self.0.ways = Some(hint);
        self
    }

    /// The hint as data, to give to another error.
    #[cfg(feature = "jsonld")]
    pub(crate) fn ways(&self) -> Option<Hint> {
        self.0.ways.clone()
    }

    pub(crate) fn with_optional_hint(self, hint: Option<impl Into<Hint>>) -> Self {
        match hint {
            Some(hint) => self.with_hint(hint),
            None => self,
        }
    }

    /// Sets a hint that has the number of a line in it.
    pub(crate) fn with_hint_at_line(mut self, hint: String) -> Self {
        self.0.names_a_line = true;
        self.with_hint(hint)
    }

    #[cfg(feature = "files")]
    pub(crate) fn names_a_line(&self) -> bool {
        self.0.names_a_line
    }

    /// Adds one more way past the fault, after those that are more particular.
    pub(crate) fn also_hint(mut self, hint: impl Into<Hint>) -> Self {
        let hints = match self.0.ways.take() {
            Some(first) => first.or(hint.into()),
            None => hint.into(),
        };
        self.with_hint(hints)
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    /// Turns the fault into a warning that says how it was mended.
    pub(crate) fn mended(mut self, remedy: &str) -> Self {
        self.0.message = format!("{}; {remedy}", self.0.message);
        self.0.message_template = None;
        self.0.hint = None;
        self.0.ways = None;
        self.with_severity(Severity::Warning)
    }

    #[cfg(feature = "files")]
    pub(crate) fn of_source(mut self, is_of_source: bool) -> Self {
        self.0.is_of_source = is_of_source;
        self
    }

    #[cfg(all(feature = "files", feature = "graph"))]
    pub(crate) fn is_of_source(&self) -> bool {
        self.0.is_of_source
    }

    /// A fatal fault as a skipped one. `loss` says what that costs.
    #[cfg(all(feature = "files", feature = "graph"))]
    pub(crate) fn leaving_out(mut self, loss: &str) -> Self {
        self.0.message = format!("{}; {loss}", self.0.message);
        self.0.message_template = self
            .0
            .message_template
            .take()
            .map(|it| it.text(format!("; {loss}")));
        self.with_severity(Severity::Skipped)
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        (a.code, a.severity, a.position, &a.message, &a.hint)
            == (b.code, b.severity, b.position, &b.message, &b.hint)
            && a.input_name == b.input_name
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.severity() == Severity::Warning {
            "warning"
        } else {
            "error"
        };
        if let Some(name) = self.input_name() {
            for c in name.chars() {
                write_harmless(c, f)?;
            }
            f.write_char(':')?;
        }
        if self.has_position() {
            write!(f, "{}:", self.position())?;
        }
        if self.has_position() || self.input_name().is_some() {
            f.write_char(' ')?;
        }
        write!(f, "{level}[{}]: {}", self.code(), self.message())?;
        if let Some(hint) = self.hint() {
            write!(f, " ({hint})")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_deref()? as _)
    }
}

/// A failure of the source or of the output keeps its kind. Input that is cut short is
/// `UnexpectedEof`, and any other fault is `InvalidData`.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.code() {
            Code::Io => {
                let source = error.0.source.as_deref();
                let cause = source.and_then(|source| source.downcast_ref::<Self>());
                cause.map_or(io::ErrorKind::Other, Self::kind)
            }
            Code::Truncated => io::ErrorKind::UnexpectedEof,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Input text made fit for a message: short, on one line, and harmless to a terminal.
pub(crate) struct Excerpt<'a>(pub &'a str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (count, c) in self.0.chars().enumerate() {
            if count == 120 {
                return f.write_str("...");
            }
            write_harmless(c, f)?;
        }
        Ok(())
    }
}

fn write_harmless(c: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}') {
        write!(f, "{}", c.escape_default())
    } else {
        f.write_char(c)
    }
}

/// A character as a message names it: `U+0022 (")`.
pub(crate) struct CodePoint(pub char);

impl fmt::Display for CodePoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "U+{:04X}", u32::from(self.0))?;
        match self.0 {
            ' ' => f.write_str(" (a space)"),
            c if c.is_ascii_graphic() || c.is_alphanumeric() => write!(f, " ({c})"),
            _ => Ok(()),
        }
    }
}

/// Alternatives as a message lists them: `a, b or c`.
pub(crate) fn one_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<_> = names.into_iter().collect();
    let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, [])) => (*last).into(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        None => "nothing".into(),
    }
}
