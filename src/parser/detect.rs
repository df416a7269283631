//! Recognises the syntax from the first bytes, without holding a statement back.
//!
//! XML and JSON show at once. TriG takes in Turtle and N-Triples, so that leaves TriG and N-Quads. A line
//! that means the same in both is read as it comes, and the first that does not settles the matter.
//! Each step depends on the text alone, never on how much of it has arrived.

use std::mem;

use oxrdf::QuadRef;

use super::setup::Setup;
use crate::common::error::Result;
use crate::common::input_state::InputState;
use crate::common::options::Options;
use crate::common::output::Output;
use crate::common::terms::{Base, BlankNodes};
use crate::common::text::scan;
use crate::engine::input::{Seam, Split, Syntax, after_line_feed};
use crate::{Code, Error, Format};

/// The most that is held, and the most that is judged line by line before lines are read in bulk.
const PATIENCE: usize = 64 << 10;

/// After a line that was not plain N-Triples, this much is judged line by line again.
const WARINESS: usize = 4 << 10;

/// How far the first word is searched for its end.
const OPENING: usize = 256;

pub(crate) struct Detector {
    setup: Setup,
    stage: Stage,
    /// The text that is yet to be judged.
    held: String,
    /// The rest of the line is a comment, whose start was passed on.
    in_comment: bool,
    /// Reads lines in bulk, for as long as they are plain N-Triples.
    bulk: Option<Box<dyn Syntax>>,
    /// Lines have been read in bulk before, so this is most likely a dump.
    is_late: bool,
}

enum Stage {
    /// With the length of the white space that is held.
    Opening(usize),
    /// With the size of the statements that were read.
    Lines(Box<dyn Syntax>, usize),
    Known(Box<dyn Syntax>),
}

/// What the first characters after any white space show.
enum Opening {
    Undecided,
    Is(Format),
    TurtleFamily,
}

/// Both JSON and TriG may start with a bracket, and the JSON of web pages with a comment.
fn bracket(bytes: &[u8]) -> Opening {
    let mut marks = bytes.iter().filter(|&&byte| !scan::is_space(byte));
    let is_json = loop {
        match (marks.next(), marks.next()) {
            (None, _) | (Some(b'{' | b'[' | b'/'), None) => return Opening::Undecided,
            // Empty brackets show nothing, but a document on the next line may.
            (Some(b'{'), Some(b'}')) | (Some(b'['), Some(b']')) => {}
            (Some(b'{'), Some(second)) => break matches!(second, b'"' | b'/'),
            (Some(b'['), Some(second)) => break matches!(second, b'"' | b'{' | b'[' | b'/'),
            (Some(b'/'), Some(second)) => break matches!(second, b'/' | b'*'),
            (Some(first), _) => break *first == b';',
        }
    };
    Opening::Is(
        Format::from_name("jsonld")
            .filter(|_| is_json)
            .unwrap_or(Format::TriG),
    )
}

/// GeoNames puts a line with an IRI before each XML document.
fn after_iri_line(bytes: &[u8]) -> Opening {
    let fits = |start: &str| start.bytes().zip(bytes).all(|(a, b)| a == *b);
    if !fits("http://") && !fits("https://") {
        return Opening::TurtleFamily;
    }
    let end = bytes.iter().position(|&byte| scan::is_space(byte));
    match bytes[end.unwrap_or(bytes.len())..].trim_ascii_start() {
        next @ ([] | [b'<', ..]) => opening(next),
        _ => Opening::TurtleFamily,
    }
}

fn opening(bytes: &[u8]) -> Opening {
    let name = match bytes {
        [] | [b'<'] => return Opening::Undecided,
        [b'<', b'?' | b'!', ..] => return Opening::Is(Format::RdfXml),
        [b'<', name @ ..] => name,
        [b'h', ..] => return after_iri_line(bytes),
        [b'{' | b'[', ..] | [b'/'] | [b'/', b'/' | b'*', ..] => return bracket(bytes),
        [b'@' | b'P' | b'p' | b'B' | b'b', ..] => return Opening::Is(Format::TriG),
        _ => return Opening::TurtleFamily,
    };
    // A root element needs an attribute, to declare its namespace.
    let in_name = |byte: &u8| {
        byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_' | b'-' | b'.' | 0x80..)
    };
    let (name, rest) = name.split_at(name.iter().copied().take_while(in_name).count());
    match rest.first() {
        None => Opening::Undecided,
        Some(_) if name == b"rdf:RDF" || name.eq_ignore_ascii_case(b"html") => {
            Opening::Is(Format::RdfXml)
        }
        Some(&next) if !scan::is_space(next) || name.is_empty() => Opening::TurtleFamily,
        Some(_) => match rest.iter().find(|byte| b"=>".contains(byte)) {
            None => Opening::Undecided,
            Some(b'=') => Opening::Is(Format::RdfXml),
            Some(_) => Opening::TurtleFamily,
        },
    }
}

/// If `text` can start a document in `format`, whether it names a graph.
fn trial(format: Format, text: &str) -> Result<bool> {
    let setup = Setup {
        base: Some(Base::new("trial:/")),
        blank_nodes: BlankNodes::new(Some(0), true),
        #[cfg(feature = "jsonld")]
        jsonld: Default::default(),
        #[cfg(feature = "jsonld")]
        may_be_lines: false,
        #[cfg(feature = "html")]
        extract: Default::default(),
    };
    let (mut options, mut input) = (Options::default(), InputState::new(None));
    options.lenient = true;
    let mut named = false;
    let mut sink = |quad: QuadRef<'_>| named |= !quad.graph_name.is_default_graph();
    let out = &mut Output::new(&mut sink, &options, &mut input);
    setup.syntax(format).feed(text, out)?;
    Ok(named)
}

/// Whether `line` starts a directive or a graph. If it is faulty, it cannot be skipped on its own.
fn changes_context(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace().take(3).peekable();
    let first = words.peek().map_or("", |word| word.trim_start_matches('@'));
    ["base", "prefix"]
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(first))
        || words
            .take_while(|word| !word.starts_with('"'))
            .any(|word| word.ends_with('{'))
}

/// The syntax that `line` shows, if any. `first` says that no statement came before it.
fn judge(line: &str, first: bool) -> Option<Format> {
    let fault = match trial(Format::NQuads, line) {
        Ok(named) => return named.then_some(Format::NQuads),
        Err(fault) => fault,
    };
    let is_terse = first && !line.trim_start().starts_with(['<', '_'])
        || changes_context(line)
        // A line that fits neither is a bad line in a dump, unless it is all there is to go by.
        || trial(Format::TriG, line).err().is_none_or(|other| first && other.position() > fault.position());
    is_terse.then_some(Format::TriG)
}

/// Whether a line that TriG takes is more than a line of a dump that was cut, or has a relative IRI.
fn is_clearly_terse(line: &str) -> bool {
    let is_other = |fault: Error| fault.code() != Code::RelativeIri;
    changes_context(line)
        || line.contains("\"\"\"")
        || line.trim_end().ends_with([';', ',', '[', '('])
        || line.trim_end().ends_with('.') && trial(Format::NQuads, line).is_err_and(is_other)
}

impl Detector {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            stage: Stage::Opening(0),
            held: String::new(),
            in_comment: false,
            bulk: None,
            is_late: false,
        }
    }

    fn settle(&mut self, format: Format, out: &mut Output<'_>) -> Result {
        out.input.format = Some(format);
        self.bulk = None;
        self.stage = Stage::Known(match mem::replace(&mut self.stage, Stage::Opening(0)) {
            Stage::Lines(lines, _) if format == Format::NQuads => lines,
            _ => self.setup.clone().syntax(format),
        });
        self.feed_held(out)
    }

    fn feed_held(&mut self, out: &mut Output<'_>) -> Result {
        let held = mem::take(&mut self.held);
        self.feed(&held, out)
    }

    fn start_lines(&mut self, out: &mut Output<'_>) -> Result {
        self.stage = Stage::Lines(self.setup.clone().syntax(Format::NQuads), 0);
        self.feed_held(out)
    }

    /// Decides on what is held, since no more may be waited for. `end` ends its last token.
    fn force(&mut self, end: &str, out: &mut Output<'_>) -> Result {
        if matches!(self.stage, Stage::Opening(_)) {
            self.start_lines(out)?;
        }
        let Stage::Lines(_, read) = self.stage else {
            return Ok(());
        };
        let line = Some(format!("{}{end}", self.held)).filter(|_| !self.in_comment);
        let format = line.and_then(|line| self.judge(&line, read == 0, out));
        self.settle(format.unwrap_or(Format::NQuads), out)
    }

    /// Whether what is held is blank or a comment, which tells nothing of the syntax.
    fn holds_no_token(&self) -> bool {
        let first = self.held.trim_ascii_start().bytes().next();
        self.in_comment || matches!(first, None | Some(b'#'))
    }

    /// Makes room, when no more may be held.
    fn overflow(&mut self, out: &mut Output<'_>) -> Result {
        if matches!(self.stage, Stage::Opening(_)) {
            return self.start_lines(out);
        }
        if !self.holds_no_token() {
            return self.force("", out);
        }
        self.in_comment |= self.held.contains('#');
        self.end_line(out)
    }

    /// Judges the line that is held.
    fn end_line(&mut self, out: &mut Output<'_>) -> Result {
        let has_tokens = !self.holds_no_token();
        let first = matches!(self.stage, Stage::Lines(_, 0));
        if has_tokens {
            if let Some(format) = self.judge(&self.held, first, out) {
                return self.settle(format, out);
            }
            self.setup.blank_nodes.avoid_labels_in(&self.held);
        }
        let Stage::Lines(lines, read) = &mut self.stage else {
            return Ok(());
        };
        *read += if has_tokens { self.held.len() } else { 0 };
        if *read > PATIENCE && has_tokens {
            out.input.format = Some(Format::NQuads);
            self.bulk = Some(self.setup.clone().syntax(Format::NTriples));
            self.is_late = true;
        }
        // Plain lines give no more than they hold, so they need no pause.
        out.without_pausing(|out| lines.feed(&mem::take(&mut self.held), out))
    }

    /// Where faults are skipped, a bad line late in a dump should cost only itself.
    fn judge(&self, line: &str, first: bool, out: &Output<'_>) -> Option<Format> {
        let is_doubtful = self.is_late && out.options.skip_errors && !is_clearly_terse(line);
        judge(line, first).filter(|&format| format == Format::NQuads || !is_doubtful)
    }

    /// Reads whole lines up to the first that has to be judged, and gives their length.
    fn read_in_bulk(&mut self, lines: &str, out: &mut Output<'_>) -> Result<usize> {
        let Some(bulk) = &mut self.bulk else {
            return Ok(0);
        };
        let start = out.offset(0);
        let mut strict = out.options.clone();
        strict.lenient = false;
        strict.skip_errors = false;
        let length = match out
            .with_options(&strict)
            .without_pausing(|out| bulk.feed(lines, out))
        {
            Ok(()) => lines.len(),
            Err(error) if matches!(error.code(), Code::Stopped | Code::LimitExceeded) => {
                return Err(error);
            }
            Err(error) => {
                let at = (error.position().byte().saturating_sub(start) as usize).min(lines.len());
                let end = memchr::memrchr2(b'\n', b'\r', &lines.as_bytes()[..at]);
                let length = end.map_or(0, |end| end + 1);
                out.input.lines.consume(&lines[..length]);
                if let Stage::Lines(_, read) = &mut self.stage {
                    *read = PATIENCE - WARINESS;
                }
                self.bulk = None;
                length
            }
        };
        self.setup.blank_nodes.avoid_labels_in(&lines[..length]);
        Ok(length)
    }
}

impl Syntax for Detector {
    fn feed(&mut self, mut text: &str, out: &mut Output<'_>) -> Result {
        while !text.is_empty() {
            if let Stage::Known(syntax) = &mut self.stage {
                return syntax.feed(text, out);
            }
            let room = text.ceil_char_boundary(PATIENCE - self.held.len());
            if self.bulk.is_some()
                && self.held.is_empty()
                && !self.in_comment
                && let Some(end) = memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..room])
            {
                text = &text[self.read_in_bulk(&text[..=end], out)?..];
                continue;
            }
            let line_end = memchr::memchr2(b'\n', b'\r', &text.as_bytes()[..room]);
            let (piece, rest) = text.split_at(line_end.map_or(room, |at| at + 1));
            self.held.push_str(piece);
            text = rest;
            if let Stage::Opening(blank) = &mut self.stage {
                *blank = scan::skip_space(self.held.as_bytes(), *blank);
                let start = &self.held.as_bytes()[*blank..];
                match opening(&start[..start.len().min(OPENING)]) {
                    Opening::Is(format) => self.settle(format, out)?,
                    Opening::Undecided if start.len() < OPENING => {}
                    _ => self.start_lines(out)?,
                }
            } else if line_end.is_some() {
                let held = mem::take(&mut self.held);
                if self.in_comment || self.read_in_bulk(&held, out)? == 0 {
                    self.held = held;
                    self.end_line(out)?;
                }
                self.in_comment = false;
            }
            if self.held.len() >= PATIENCE {
                self.overflow(out)?;
            }
        }
        Ok(())
    }

    fn proceed(&mut self, out: &mut Output<'_>) -> Result {
        match &mut self.stage {
            Stage::Known(syntax) => syntax.proceed(out),
            _ => Ok(()),
        }
    }

    fn base(&self) -> Option<&Base> {
        match &self.stage {
            Stage::Known(syntax) => syntax.base(),
            _ => None,
        }
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result {
        if matches!(self.stage, Stage::Opening(blank) if blank == self.held.len()) {
            out.warn(Code::EmptyInput, 0, "the input is empty");
        }
        // With nothing after them, empty brackets are JSON.
        let marks = || self.held.split_ascii_whitespace().flat_map(str::bytes);
        let is_json = marks().eq(*b"[]") || marks().eq(*b"{}");
        if let Some(json) = Format::from_name("jsonld").filter(|_| is_json) {
            self.settle(json, out)?;
        }
        self.force(" ", out)?;
        match &mut self.stage {
            Stage::Known(syntax) if !out.is_paused() => syntax.finish(out),
            _ => Ok(()),
        }
    }

    fn tail(&self) -> &str {
        match &self.stage {
            Stage::Known(syntax) => syntax.tail(),
            _ => &self.held,
        }
    }

    fn skip_malformed(&mut self, error: Error, out: &mut Output<'_>) -> Result {
        // A comment tells nothing of the syntax, whatever is in it.
        if self.in_comment || self.held.trim_ascii_start().starts_with('#') {
            out.skip(error)?;
            return self.feed("\u{FFFD}", out);
        }
        out.without_pausing(|out| self.force("", out))?;
        match &mut self.stage {
            Stage::Known(syntax) => syntax.skip_malformed(error, out),
            _ => Err(error),
        }
    }

    fn awaited(&self) -> Option<&str> {
        match &self.stage {
            Stage::Known(syntax) => syntax.awaited(),
            _ => None,
        }
    }

    #[cfg(feature = "jsonld")]
    fn resume(
        &mut self,
        document: std::result::Result<(&str, &[u8]), &str>,
        out: &mut Output<'_>,
    ) -> Result {
        match &mut self.stage {
            Stage::Known(syntax) => syntax.resume(document, out),
            _ => Ok(()),
        }
    }

    fn split(&self) -> Option<&dyn Split> {
        match &self.stage {
            Stage::Known(syntax) => syntax.split(),
            _ => Some(self),
        }
    }

    fn may_declare_encoding(&self, lenient: bool) -> bool {
        match &self.stage {
            Stage::Opening(_) => true,
            Stage::Lines(..) => false,
            Stage::Known(syntax) => syntax.may_declare_encoding(lenient),
        }
    }
}

/// Lines that are read in bulk can be split, though the syntax is not settled.
impl Split for Detector {
    fn seam(&self, offset: u64) -> Option<Seam> {
        let Stage::Lines(lines, _) = &self.stage else {
            return None;
        };
        let mut seam = lines.split()?.seam(offset)?;
        seam.context[3] = self.setup.blank_nodes.prefix_length() as u64;
        self.bulk
            .as_ref()?
            .split()?
            .seam(offset)
            .filter(|_| self.held.is_empty() && !self.in_comment)?;
        Some(seam)
    }

    fn fork(&self) -> Option<Box<dyn Syntax>> {
        let Stage::Lines(lines, read) = &self.stage else {
            return None;
        };
        Some(Box::new(Self {
            stage: Stage::Lines(lines.split()?.fork()?, *read),
            bulk: self.bulk.as_ref()?.split()?.fork(),
            is_late: true,
            ..Self::new(self.setup.clone())
        }))
    }

    fn guess(&self, bytes: &[u8]) -> Option<usize> {
        after_line_feed(bytes)
    }
}
