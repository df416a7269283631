//! A writer trusts its terms, so those from C and JavaScript pass through here first.
//!
//! IRIs and language tags are held to the grammar of N-Triples, not to RFC 3987 and BCP 47. So
//! none can break a syntax, and what a lenient parser has kept can still be written.

#![forbid(unsafe_code)]

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::Write;

use rdfpush::oxrdf::vocab::{rdf, xsd};
use rdfpush::oxrdf::{
    BaseDirection, BlankNodeRef, GraphNameRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef,
    TermRef, Triple, TripleRef,
};
use rdfpush::{Code, Error, Writer};

/// The most that a parser can be told to read. oxrdf clones and drops triple terms recursively.
const MAX_TRIPLE_DEPTH: usize = 1024;
/// Starts each blank node label that had to be changed.
const RELABELLED: &str = "odd-";

/// Why a statement is left out.
pub struct Refusal {
    pub code: Code,
    pub message: String,
    /// The writer's own error, which may have a hint for the binding to word.
    pub error: Option<Error>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self {
            code: error.code(),
            message: error.message().into(),
            error: Some(error),
        }
    }
}

/// `max-depth` as `maxDepth`.
pub fn camel_case(name: &str) -> String {
    let mut words = name.split('-');
    let mut camel = words.next().unwrap_or_default().to_owned();
    for word in words {
        let mut letters = word.chars();
        if let Some(first) = letters.next() {
            camel.push(first.to_ascii_uppercase());
        }
        camel.push_str(letters.as_str());
    }
    camel
}

fn refuse<T>(code: Code, message: String) -> Result<T, Refusal> {
    Err(Refusal {
        code,
        message,
        error: None,
    })
}

/// The start of `text`, quoted and on one line.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A term as the host gave it.
pub enum Term<'a> {
    Iri(&'a str),
    /// Made by [`Term::blank_node`].
    BlankNode(Label<'a>),
    /// Made by [`Term::literal`].
    Literal(Literal<'a>),
    /// What can stand nowhere, or not where it was found, such as "a variable".
    Other(&'a str),
}

pub struct Label<'a>(Cow<'a, str>);

pub struct Literal<'a> {
    value: &'a str,
    datatype: Option<&'a str>,
    language: Cow<'a, str>,
    direction: Option<BaseDirection>,
}

impl<'a> Term<'a> {
    /// Any text is a label. One that no syntax can carry is spelt in hexadecimal after the mark,
    /// and one that has the mark already gets it again, so that no two meet.
    pub fn blank_node(label: &'a str) -> Self {
        // oxrdf allows a colon, which the grammars do not.
        let label = if BlankNodeRef::new(label).is_err() || label.contains(':') {
            let mut spelt = String::from(RELABELLED);
            for byte in label.bytes() {
                let _ = write!(spelt, "{byte:02x}");
            }
            spelt.into()
        } else if label.starts_with(RELABELLED) {
            format!("{RELABELLED}{label}").into()
        } else {
            label.into()
        };
        Self::BlankNode(Label(label))
    }

    /// With no datatype, it has the one that the rest implies. An empty language is none.
    pub fn literal(
        value: &'a str,
        datatype: Option<&'a str>,
        language: &'a str,
        direction: Option<BaseDirection>,
    ) -> Self {
        let language = if language.bytes().any(|byte| byte.is_ascii_uppercase()) {
            language.to_ascii_lowercase().into()
        } else {
            language.into()
        };
        Self::Literal(Literal {
            value,
            datatype,
            language,
            direction,
        })
    }

    fn misplaced<T>(&self, place: &str) -> Result<T, Refusal> {
        let kind = match self {
            Self::Iri(_) => "an IRI",
            Self::BlankNode(_) => "a blank node",
            Self::Literal(_) => "a literal",
            Self::Other(kind) => kind,
        };
        let message = format!("the {place} is {kind}, which RDF does not allow");
        refuse(Code::Inexpressible, message)
    }

    fn node(&self, place: &str) -> Result<NamedOrBlankNodeRef<'_>, Refusal> {
        match self {
            Self::Iri(text) => Ok(iri(text, place)?.into()),
            Self::BlankNode(Label(label)) => Ok(BlankNodeRef::new_unchecked(label).into()),
            _ => self.misplaced(place),
        }
    }

    fn predicate(&self) -> Result<NamedNodeRef<'_>, Refusal> {
        match self {
            Self::Iri(text) => iri(text, "predicate"),
            _ => self.misplaced("predicate"),
        }
    }

    fn object(&self) -> Result<TermRef<'_>, Refusal> {
        match self {
            Self::Literal(literal) => Ok(literal.checked()?.into()),
            _ => Ok(self.node("object")?.into()),
        }
    }
}

fn iri<'a>(text: &'a str, place: &str) -> Result<NamedNodeRef<'a>, Refusal> {
    let breaks = |byte| {
        matches!(
            byte,
            0..=b' ' | b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\'
        )
    };
    let has_scheme = text.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    });
    if let Some(byte) = text.bytes().find(|&byte| breaks(byte)) {
        let (text, c) = (excerpt(text), char::from(byte));
        let message = format!("the {place} {text} is not an IRI: it contains {c:?}");
        refuse(Code::InvalidIri, message)
    } else if !has_scheme {
        let message = format!("the {place} {} is not an absolute IRI", excerpt(text));
        refuse(Code::RelativeIri, message)
    } else {
        Ok(NamedNodeRef::new_unchecked(text))
    }
}

fn is_language_tag(tag: &str) -> bool {
    tag.split('-').enumerate().all(|(index, subtag)| {
        let fits = |byte: u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
        !subtag.is_empty() && subtag.bytes().all(fits)
    })
}

impl Literal<'_> {
    fn checked(&self) -> Result<LiteralRef<'_>, Refusal> {
        let (value, tag) = (self.value, &*self.language);
        let datatype = self
            .datatype
            .map(|text| iri(text, "datatype"))
            .transpose()?;
        let literal = match self.direction {
            Some(_) if tag.is_empty() => {
                let message = "the literal has a base direction, but no language tag";
                return refuse(Code::InvalidDirection, message.into());
            }
            None if tag.is_empty() => {
                let datatype = datatype.unwrap_or(xsd::STRING);
                if datatype == rdf::LANG_STRING || datatype == rdf::DIR_LANG_STRING {
                    let message = format!("a literal of type {datatype} needs a language tag");
                    return refuse(Code::LangStringDatatype, message);
                }
                return Ok(LiteralRef::new_typed_literal(value, datatype));
            }
            _ if !is_language_tag(tag) => {
                let message = format!("{} is not a language tag", excerpt(tag));
                return refuse(Code::InvalidLanguage, message);
            }
            None => LiteralRef::new_language_tagged_literal_unchecked(value, tag),
            Some(direction) => {
                LiteralRef::new_directional_language_tagged_literal_unchecked(value, tag, direction)
            }
        };
        match datatype {
            Some(given) if given != literal.datatype() => {
                let (given, implied) = (excerpt(given.as_str()), literal.datatype());
                let message = format!("the literal's tag gives it the type {implied}, not {given}");
                refuse(Code::LangStringDatatype, message)
            }
            _ => Ok(literal),
        }
    }
}

/// A statement, put together from the outside in: triple terms nest only in the object.
pub struct Statement<'a> {
    graph: Option<Term<'a>>,
    head: [Term<'a>; 2],
    nested: Vec<[Term<'a>; 2]>,
}

impl<'a> Statement<'a> {
    /// `head` is the subject and the predicate.
    pub fn new(graph: Option<Term<'a>>, head: [Term<'a>; 2]) -> Self {
        Self {
            graph,
            head,
            nested: Vec::new(),
        }
    }

    /// Makes the object a triple term with this subject and predicate.
    pub fn nest(&mut self, head: [Term<'a>; 2]) -> Result<(), Refusal> {
        if self.nested.len() == MAX_TRIPLE_DEPTH {
            let message = format!(
                "triple terms nest more than {MAX_TRIPLE_DEPTH} deep, or one contains itself"
            );
            return refuse(Code::LimitExceeded, message);
        }
        self.nested.push(head);
        Ok(())
    }

    /// Checks the statement, whose innermost object is `object`, and writes it.
    pub fn write(&self, object: &Term<'_>, writer: &mut Writer<impl Write>) -> Result<(), Refusal> {
        let (subject, predicate) = (self.head[0].node("subject")?, self.head[1].predicate()?);
        let object = object.object()?;
        let mut inner: Option<Triple> = None;
        for [subject, predicate] in self.nested.iter().rev() {
            let object = inner.map_or_else(|| object.into_owned(), Into::into);
            let subject = subject.node("subject")?;
            inner = Some(Triple::new(subject, predicate.predicate()?, object));
        }
        let graph = match &self.graph {
            Some(name) => name.node("graph name")?.into(),
            None => GraphNameRef::DefaultGraph,
        };
        let object = inner.as_ref().map_or(object, TermRef::Triple);
        Ok(writer.write(TripleRef::new(subject, predicate, object).in_graph(graph))?)
    }
}
