//! The writer's functions. `src/records.ts` makes their input, and `src/writer-core.ts` calls them.
//!
//! Each call answers with a piece of the document, and tells whether there is more to [`take`].

use rdfpush::oxrdf::BaseDirection;
use rdfpush::{Writer, WriterBuilder};
use rdfpush_terms::{Refusal, Statement, Term};

use crate::{INPUT, options, value};

/// The most text in one answer. A pretty document may be longer than a JavaScript string can be.
const PIECE: usize = 64 << 10;

pub struct Document {
    writer: Writer,
    text: String,
    taken: usize,
}

/// A run of letters and strings. A string is its length in UTF-16 code units, a colon and its text.
struct Records<'a>(&'a str);

impl<'a> Records<'a> {
    fn letter(&mut self) -> Option<char> {
        let mut chars = self.0.chars();
        let letter = chars.next();
        self.0 = chars.as_str();
        letter
    }

    fn string(&mut self) -> &'a str {
        let (length, rest) = self.0.split_once(':').unwrap_or_default();
        let mut units: usize = length.parse().unwrap_or_default();
        let end = if rest.get(..units).is_some_and(str::is_ascii) {
            units
        } else {
            let past = rest.char_indices().find(|&(_, c)| {
                let is_past = units == 0;
                units = units.saturating_sub(c.len_utf16());
                is_past
            });
            past.map_or(rest.len(), |(at, _)| at)
        };
        let string;
        (string, self.0) = rest.split_at(end);
        string
    }

    /// Whether `letter` comes next, which is then passed.
    fn has(&mut self, letter: char) -> bool {
        let rest = self.0.strip_prefix(letter);
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    fn term(&mut self) -> Term<'a> {
        let (letter, value) = (self.letter(), self.string());
        match letter {
            Some('N') => Term::Iri(value),
            Some('B') => Term::blank_node(value),
            Some('L') => {
                let datatype = self.has('^').then(|| self.string());
                let language = self.string();
                let direction = match self.letter() {
                    Some('>') => Some(BaseDirection::Ltr),
                    Some('<') => Some(BaseDirection::Rtl),
                    _ => None,
                };
                Term::literal(value, datatype, language, direction)
            }
            _ => Term::Other(value),
        }
    }

    fn write(&mut self, writer: &mut Writer) -> Result<(), Refusal> {
        let graph = self.has('G').then(|| self.term());
        let mut statement = Statement::new(graph, [self.term(), self.term()]);
        while self.has('T') {
            statement.nest([self.term(), self.term()])?;
        }
        statement.write(&self.term(), writer)
    }
}

/// Makes a writer from the options in the input, or gives null and answers with the reason.
#[unsafe(no_mangle)]
pub extern "C" fn create_writer() -> Option<Box<Document>> {
    create(options::writer)
}

/// The same, for a writer of the canonical form.
#[unsafe(no_mangle)]
pub extern "C" fn create_canonical_writer() -> Option<Box<Document>> {
    create(options::canonical_writer)
}

fn create(read: fn(&str) -> Result<WriterBuilder, options::Refusal>) -> Option<Box<Document>> {
    match INPUT.with_borrow(|input| read(&String::from_utf8_lossy(input))) {
        Ok(builder) => {
            return Some(Box::new(Document {
                writer: builder.build(),
                text: String::new(),
                taken: 0,
            }));
        }
        Err(options::Refusal::Fault(error)) => value(error.message()),
        Err(options::Refusal::Usage(message)) => value(&message),
    }
    None
}

/// Answers with the next piece. After that come the index, code, reason and hint of any refusal.
fn answer(document: &mut Document, refused: Option<(usize, Refusal)>) -> bool {
    let more = take(document);
    if let Some((index, refusal)) = refused {
        value(&index.to_string());
        value(refusal.code.name());
        value(&refusal.message);
        let error = refusal.error.as_ref().map(crate::remedy::in_javascript);
        value(
            error
                .as_ref()
                .and_then(|error| error.hint())
                .unwrap_or_default(),
        );
    }
    more
}

/// Writes the prefixes and statements in the input, up to the first that is refused.
#[unsafe(no_mangle)]
pub extern "C" fn write_records(document: &mut Document) -> bool {
    let refused = INPUT.with_borrow(|input| {
        let mut records = Records(str::from_utf8(input).expect("TextEncoder makes UTF-8"));
        let mut index = 0;
        while !records.0.is_empty() {
            if records.has('P') {
                document.writer.prefix(records.string(), records.string());
            } else if let Err(refusal) = records.write(&mut document.writer) {
                return Some((index, refusal));
            } else {
                index += 1;
            }
        }
        None
    });
    answer(document, refused)
}

/// Ends the document.
#[unsafe(no_mangle)]
pub extern "C" fn finish_writer(document: &mut Document) -> bool {
    let refused = document.writer.finish().err();
    answer(document, refused.map(|error| (0, error.into())))
}

/// After the end, answers with the code, reason and hint of a warning, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn writer_warning(document: &mut Document) {
    if let Some(warning) = document.writer.warning() {
        let warning = crate::remedy::in_javascript(&warning);
        value(warning.code().name());
        value(warning.message());
        value(warning.hint().unwrap_or_default());
    }
}

/// Answers with the next piece.
#[unsafe(no_mangle)]
pub extern "C" fn take(document: &mut Document) -> bool {
    if document.taken == document.text.len() {
        let bytes = document.writer.take_bytes();
        document.text = String::from_utf8(bytes).expect("a writer makes UTF-8");
        document.taken = 0;
    }
    let end = document.text.floor_char_boundary(document.taken + PIECE);
    value(&document.text[document.taken..end]);
    document.taken = end;
    end < document.text.len()
}

/// Frees a writer.
#[unsafe(no_mangle)]
pub extern "C" fn release_writer(document: Box<Document>) {
    drop(document);
}
