//! RDF/XML, with a node element for each run of one subject.

use hashbrown::HashSet;
use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, QuadRef};

use super::pen::Pen;
use super::prefixes::Prefix;
use super::terms::{Last, Parts, Suffix, Term};
use crate::common::error::Excerpt;
use crate::common::terms::syntax_names::{ITS, RDF, SyntaxName};
use crate::common::text::escape::{self, Forbidden, Radix};
use crate::common::text::name_chars::{is_ncname, is_ncname_char, is_ncname_start};
use crate::common::text::scan::Block;

const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// Each element whose namespace has no prefix declares this one.
const LOCAL_PREFIX: &str = "_ns";

/// An `Err` names what XML cannot express.
pub(super) type Written<T = ()> = Result<T, String>;

#[derive(Clone, Default)]
pub(super) struct RdfXml {
    subject: Last,
    /// The name of the open node element.
    element: Vec<u8>,
    /// Each `rdf:ID` may be used once.
    ids: HashSet<String>,
}

impl RdfXml {
    /// After an `Err` it is as it was, and the caller takes back the text.
    #[inline]
    pub fn write(&mut self, pen: &mut Pen, quad: QuadRef<'_>) -> Written {
        let Parts {
            subject,
            predicate,
            object,
        } = Term::all(quad);
        if self.subject.is(subject) {
            pen.put("\n\t\t");
            return property(pen, predicate, object);
        }
        self.close(pen);
        pen.put("\n\t");
        let class = match object {
            Term::Iri(class) if predicate == rdf::TYPE.as_str() => Name::of(pen, class).ok(),
            _ => None,
        };
        let name = class.unwrap_or(Name::DESCRIPTION).open(pen)?;
        let id = id_of(pen, subject).filter(|id| !self.ids.contains(id));
        name_subject(pen, id.as_deref(), subject)?;
        pen.put(">");
        if class.is_none() {
            pen.put("\n\t\t");
            property(pen, predicate, object)?;
        }
        self.ids.extend(id);
        self.subject.set(subject);
        self.element.clear();
        self.element.extend_from_slice(&pen.text[name]);
        Ok(())
    }

    fn close(&self, pen: &mut Pen) {
        if self.subject.is_some() {
            pen.put("\n\t</");
            pen.text.extend_from_slice(&self.element);
            pen.put(">");
        }
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        self.close(pen);
        pen.put("\n</rdf:RDF>\n");
    }
}

pub(super) fn can_declare(name: &str, iri: &str) -> bool {
    let is_reserved = name.get(..3).is_some_and(|n| n.eq_ignore_ascii_case("xml"));
    !is_reserved && !["rdf", "its", LOCAL_PREFIX].contains(&name) && iri != RDF && is_namespace(iri)
}

/// XML reserves two namespaces, and RDF/XML forbids those that extend its own.
fn is_namespace(iri: &str) -> bool {
    !(iri.starts_with(RDF) || iri == XML || iri == XMLNS)
}

/// The root's start tag, but for its `>`. `space` comes before each further attribute.
pub(super) fn open_root(pen: &mut Pen, prefixes: &[Prefix], space: &str) {
    pen.put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    pen.put_all(["<rdf:RDF xmlns:rdf=\"", RDF, "\""]);
    // A valid IRI holds nothing else that an attribute escapes.
    let put_iri = |pen: &mut Pen, iri: &str| {
        pen.put("=\"");
        escape::xml(iri, |b| b.is(b'&'), Radix::Decimal, &mut pen.text);
        pen.put("\"");
    };
    for Prefix { name, iri } in prefixes {
        let colon = if name.is_empty() { "" } else { ":" };
        pen.put_all([space, "xmlns", colon, name]);
        put_iri(pen, iri);
    }
    if let Some(base) = pen.declared_base() {
        pen.put_all([space, "xml:base"]);
        put_iri(pen, &base);
    }
}

/// The name of the element that stands for a predicate or a class.
#[derive(Clone, Copy)]
pub(super) struct Name<'i> {
    namespace: Namespace<'i>,
    local: &'i str,
}

#[derive(Clone, Copy)]
enum Namespace<'i> {
    Rdf,
    Declared(usize),
    Other(&'i str),
}

impl<'i> Name<'i> {
    pub const DESCRIPTION: Self = Self {
        namespace: Namespace::Rdf,
        local: "Description",
    };

    #[inline]
    pub fn of(pen: &mut Pen, iri: &'i str) -> Written<Self> {
        let name = |namespace, local| Ok(Self { namespace, local });
        if !iri.starts_with(RDF)
            && let Some((prefix, local)) = pen.split(iri, |iri, start| is_ncname(&iri[start..]))
        {
            return name(Namespace::Declared(prefix), local);
        }
        let cause = match split(iri) {
            (_, "") => "does not end in an XML name",
            (RDF, local) if SyntaxName::parse(local).is_none() => {
                return name(Namespace::Rdf, local);
            }
            (namespace, local) if is_namespace(namespace) => {
                return name(Namespace::Other(namespace), local);
            }
            _ => "has a reserved name",
        };
        Err(format!("the predicate <{}>, which {cause}", Excerpt(iri)))
    }

    /// Its namespace, if that has no prefix.
    pub fn undeclared(self) -> Option<&'i str> {
        match self.namespace {
            Namespace::Other(namespace) => Some(namespace),
            _ => None,
        }
    }

    #[inline]
    fn put(self, pen: &mut Pen) {
        match self.namespace {
            Namespace::Rdf => pen.put("rdf:"),
            Namespace::Other(_) => pen.put_all([LOCAL_PREFIX, ":"]),
            Namespace::Declared(prefix) => {
                if pen.put_prefix(prefix) {
                    pen.put(":");
                }
            }
        }
        pen.put(self.local);
    }

    /// Starts the start tag, and tells where in the text the name is.
    #[inline]
    pub fn open(self, pen: &mut Pen) -> Written<std::ops::Range<usize>> {
        pen.put("<");
        let start = pen.text.len();
        self.put(pen);
        let name = start..pen.text.len();
        if let Some(namespace) = self.undeclared() {
            pen.put_all([" xmlns:", LOCAL_PREFIX]);
            value(pen, namespace)?;
        }
        Ok(name)
    }

    #[inline]
    pub fn close(self, pen: &mut Pen) {
        pen.put("</");
        self.put(pen);
        pen.put(">");
    }
}

/// The namespace and the longest local name. A cut within `%C3` would leave a namespace that is no IRI.
fn split(iri: &str) -> (&str, &str) {
    let (head, mut tail) = iri.split_at(iri.trim_end_matches(is_ncname_char).len());
    if head.ends_with('%')
        && matches!(tail.as_bytes(), [a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit())
    {
        tail = &tail[2..];
    }
    let local = tail.trim_start_matches(|c| !is_ncname_start(c));
    iri.split_at(iri.len() - local.len())
}

#[inline]
fn property(pen: &mut Pen, predicate: &str, term: Term<'_>) -> Written {
    let name = Name::of(pen, predicate)?;
    name.open(pen)?;
    object(pen, name, term)
}

/// The rest of a property element whose start tag is open.
#[inline]
pub(super) fn object(pen: &mut Pen, name: Name<'_>, object: Term<'_>) -> Written {
    match object {
        Term::Literal(literal) => content(pen, literal)?,
        Term::Triple(triple) => triple_term(pen, Term::all(triple))?,
        _ => {
            node_attribute(pen, "resource", object)?;
            pen.put("/>");
            return Ok(());
        }
    }
    name.close(pen);
    Ok(())
}

fn triple_term(pen: &mut Pen, parts: Parts<'_>) -> Written {
    let Parts {
        subject,
        predicate,
        object,
    } = parts;
    pen.put(" rdf:version=\"1.2\" rdf:parseType=\"Triple\"><rdf:Description");
    node_attribute(pen, "about", subject)?;
    pen.put(">");
    property(pen, predicate, object)?;
    pen.put("</rdf:Description>");
    Ok(())
}

/// The `rdf:ID` that names a subject, if one is wanted and can.
#[inline]
pub(super) fn id_of(pen: &Pen, subject: Term<'_>) -> Option<String> {
    match subject {
        Term::Iri(iri) => Some(id_reference(pen, iri)?[1..].into()),
        _ => None,
    }
}

/// `#` and an `rdf:ID`. Whoever asks for those gets them under any base, even one that some readers mistake.
#[inline]
fn id_reference<'i>(pen: &Pen, iri: &'i str) -> Option<&'i str> {
    let base = pen.base.as_ref().filter(|_| pen.names_by_id)?;
    let reference = iri.strip_prefix(base.as_str())?;
    is_ncname(reference.strip_prefix('#')?).then_some(reference)
}

#[inline]
pub(super) fn name_subject(pen: &mut Pen, id: Option<&str>, subject: Term<'_>) -> Written {
    match id {
        Some(id) => {
            pen.put(" rdf:ID");
            value(pen, id)
        }
        None => node_attribute(pen, "about", subject),
    }
}

/// Names a node, by `rdf:nodeID` or else by `attribute`.
#[inline]
pub(super) fn node_attribute(pen: &mut Pen, attribute: &str, node: Term<'_>) -> Written {
    match node {
        Term::Blank(label) if label.contains(':') => Err(format!(
            "the label _:{}, which holds a colon",
            Excerpt(label)
        )),
        Term::Blank(label) => {
            // An XML name cannot start with a digit, so `1` is written `_1`. To make way, `_1` is `__1`.
            let is_odd = label
                .trim_start_matches('_')
                .starts_with(|c: char| c.is_ascii_digit());
            pen.put_all([" rdf:nodeID=\"", if is_odd { "_" } else { "" }]);
            pen.put_all([label, "\""]);
            Ok(())
        }
        Term::Iri(iri) => {
            pen.put_all([" rdf:", attribute]);
            match id_reference(pen, iri) {
                Some(reference) => value(pen, reference),
                None => value(pen, pen.relative(iri).as_deref().unwrap_or(iri)),
            }
        }
        _ => unreachable!("only an object is a literal or a triple term"),
    }
}

#[inline]
fn content(pen: &mut Pen, literal: LiteralRef<'_>) -> Written {
    match Suffix::of(literal) {
        Suffix::None => {}
        Suffix::Datatype(datatype) => {
            pen.put(" rdf:datatype");
            value(pen, datatype.as_str())?;
        }
        Suffix::Language(tag, direction) => {
            pen.put(" xml:lang=\"");
            pen.put_language(tag);
            pen.put("\"");
            if let Some(direction) = direction {
                pen.put_all([
                    " rdf:version=\"1.2\" xmlns:its=\"",
                    ITS,
                    "\" its:version=\"2.0\"",
                ]);
                pen.put_all([" its:dir=\"", direction, "\""]);
            }
        }
    }
    pen.put(">");
    escaped(pen, literal.value(), false)
}

/// An attribute's `="…"`.
#[inline]
fn value(pen: &mut Pen, text: &str) -> Written {
    pen.put("=\"");
    escaped(pen, text, true)?;
    pen.put("\"");
    Ok(())
}

#[inline]
fn escaped(pen: &mut Pen, text: &str, is_attribute: bool) -> Written {
    // A bare carriage return would be read as a line feed.
    let in_text = |b: Block| b.is(b'&') | b.is(b'<') | b.is(b'>') | b.is(b'\r');
    let written = if is_attribute {
        escape::checked_xml(
            text,
            |b| in_text(b) | b.is(b'"'),
            Radix::Decimal,
            &mut pen.text,
        )
    } else {
        escape::checked_xml(text, in_text, Radix::Decimal, &mut pen.text)
    };
    written
        .map_err(|Forbidden(c)| format!("the character U+{:04X}, which XML forbids", u32::from(c)))
}
