//! Terms and solutions as text that is quick to write and to cut up, for other threads and for the spill.
//!
//! A *field* is a length and that many bytes. A term is a field whose first character tells its kind, and
//! two terms are the same exactly if their fields are. An empty field is an unbound variable, or the default
//! graph. Numbers are written in ASCII's range, so that a whole buffer is a `str` and is checked at once.

use oxrdf::vocab::xsd;
use oxrdf::{
    BaseDirection, BlankNodeRef, GraphNameRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef,
    QuadRef, Term, TermRef, Triple,
};

use crate::common::error::Result;
use crate::{Code, Error};

const IRI: u8 = b'<';
const BLANK: u8 = b'_';
const STRING: u8 = b'"';
/// These four have a field with the datatype or the language, and then the text.
const TYPED: u8 = b'^';
const TAGGED: u8 = b'@';
const LEFT_TO_RIGHT: u8 = b'L';
const RIGHT_TO_LEFT: u8 = b'R';
/// It has a field for each of its terms.
const TRIPLE: u8 = b'T';

/// Says that more digits of a number follow.
const MORE: u8 = 0x40;

pub(super) const ORDINAL_SIZE: usize = 8;

#[inline]
pub(super) fn push_number(mut number: usize, out: &mut String) {
    while number >= MORE.into() {
        out.push(char::from(number as u8 & (MORE - 1) | MORE));
        number >>= 6;
    }
    out.push(char::from(number as u8 & (MORE - 1)));
}

/// The number that `bytes` start with, and how many of them it takes.
#[inline]
fn first_number(bytes: &[u8]) -> (usize, usize) {
    let (mut number, mut length) = (0, 0);
    loop {
        let digit = bytes[length];
        number |= usize::from(digit & (MORE - 1)) << (6 * length);
        length += 1;
        if digit < MORE {
            return (number, length);
        }
    }
}

#[inline]
pub(super) fn take_number(text: &mut &str) -> usize {
    let (number, length) = first_number(text.as_bytes());
    *text = &text[length..];
    number
}

/// A number whose bytes sort as it does.
#[inline]
pub(super) fn ordinal(number: u64) -> [u8; ORDINAL_SIZE] {
    std::array::from_fn(|index| (number >> (7 * (ORDINAL_SIZE - 1 - index))) as u8 & 0x7F)
}

pub(super) fn read_ordinal(bytes: &[u8]) -> u64 {
    let digits = bytes[..ORDINAL_SIZE].iter();
    digits.fold(0, |number, &digit| number << 7 | u64::from(digit))
}

#[inline]
pub(super) fn push_field(content: &str, out: &mut String) {
    push_number(content.len(), out);
    out.push_str(content);
}

#[inline]
pub(super) fn take_field<'t>(text: &mut &'t str) -> &'t str {
    let (length, start) = first_number(text.as_bytes());
    let (field, rest) = text.split_at(start + length);
    *text = rest;
    &field[start..]
}

/// Parts a record after its first field, which keeps its length.
#[inline]
pub(super) fn split_key(record: &[u8]) -> (&[u8], &[u8]) {
    let (length, start) = first_number(record);
    record.split_at(start + length)
}

/// What has come back from the spill.
#[inline]
pub(super) fn text(bytes: &[u8]) -> Result<&str> {
    simdutf8::basic::from_utf8(bytes)
        .map_err(|_| Error::placeless(Code::TempStorage, "a temporary file was damaged"))
}

#[inline]
fn push_plain(kind: u8, text: &str, out: &mut String) {
    push_number(1 + text.len(), out);
    out.push(char::from(kind & 0x7F));
    out.push_str(text);
}

#[inline]
fn push_literal(literal: LiteralRef<'_>, out: &mut String) {
    let (kind, suffix) = match (literal.language(), literal.direction()) {
        (Some(tag), None) => (TAGGED, tag),
        (Some(tag), Some(BaseDirection::Ltr)) => (LEFT_TO_RIGHT, tag),
        (Some(tag), Some(BaseDirection::Rtl)) => (RIGHT_TO_LEFT, tag),
        (None, _) if literal.datatype() == xsd::STRING => {
            return push_plain(STRING, literal.value(), out);
        }
        (None, _) => (TYPED, literal.datatype().as_str()),
    };
    let digits = 1 + suffix.len().max(1).ilog2() as usize / 6;
    push_number(1 + digits + suffix.len() + literal.value().len(), out);
    out.push(char::from(kind & 0x7F));
    push_field(suffix, out);
    out.push_str(literal.value());
}

#[cold]
fn push_triple(triple: &Triple, out: &mut String) {
    let mut parts = String::new();
    push_term(triple.subject.as_ref().into(), &mut parts);
    push_term(triple.predicate.as_ref().into(), &mut parts);
    push_term(triple.object.as_ref(), &mut parts);
    push_plain(TRIPLE, &parts, out);
}

#[inline]
pub(super) fn push_term(term: TermRef<'_>, out: &mut String) {
    match term {
        TermRef::NamedNode(node) => push_plain(IRI, node.as_str(), out),
        TermRef::BlankNode(node) => push_plain(BLANK, node.as_str(), out),
        TermRef::Literal(literal) => push_literal(literal, out),
        TermRef::Triple(triple) => push_triple(triple, out),
    }
}

/// Writes a statement's predicate, object and graph.
#[inline]
pub(super) fn push_property(quad: QuadRef<'_>, out: &mut String) {
    push_plain(IRI, quad.predicate.as_str(), out);
    push_term(quad.object, out);
    match quad.graph_name {
        GraphNameRef::DefaultGraph => push_number(0, out),
        GraphNameRef::NamedNode(node) => push_plain(IRI, node.as_str(), out),
        GraphNameRef::BlankNode(node) => push_plain(BLANK, node.as_str(), out),
    }
}

/// The contents of the three fields that [`push_property`] writes.
pub(super) type Property<'t> = [&'t str; 3];

#[inline]
pub(super) fn take_property<'t>(text: &mut &'t str) -> Property<'t> {
    [take_field(text), take_field(text), take_field(text)]
}

/// The content of a term's field.
pub(super) fn content_of(term: &Term) -> String {
    let mut field = String::new();
    push_term(term.as_ref(), &mut field);
    take_field(&mut field.as_str()).into()
}

#[inline]
pub(super) fn is_triple(content: &str) -> bool {
    content.as_bytes().first() == Some(&TRIPLE)
}

/// The term, unless there is none or it is a triple term, which has to be owned.
#[inline]
pub(super) fn borrow(content: &str) -> Option<TermRef<'_>> {
    let (kind, mut text) = (*content.as_bytes().first()?, &content[1..]);
    let directed = LiteralRef::new_directional_language_tagged_literal_unchecked;
    Some(match kind {
        IRI => NamedNodeRef::new_unchecked(text).into(),
        BLANK => BlankNodeRef::new_unchecked(text).into(),
        STRING => LiteralRef::new_simple_literal(text).into(),
        TRIPLE => return None,
        _ => {
            let suffix = take_field(&mut text);
            TermRef::Literal(match kind {
                TYPED => LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(suffix)),
                TAGGED => LiteralRef::new_language_tagged_literal_unchecked(text, suffix),
                LEFT_TO_RIGHT => directed(text, suffix, BaseDirection::Ltr),
                _ => directed(text, suffix, BaseDirection::Rtl),
            })
        }
    })
}

pub(super) fn own(content: &str) -> Option<Term> {
    if !is_triple(content) {
        return borrow(content).map(TermRef::into_owned);
    }
    let [subject, predicate, object] = take_property(&mut &content[1..]).map(own);
    Some(
        Triple::from_terms(subject?, predicate?, object?)
            .ok()?
            .into(),
    )
}

#[inline]
pub(super) fn is_node(content: &str, node: NamedOrBlankNodeRef<'_>) -> bool {
    let (kind, text) = match node {
        NamedOrBlankNodeRef::NamedNode(node) => (IRI, node.as_str()),
        NamedOrBlankNodeRef::BlankNode(node) => (BLANK, node.as_str()),
    };
    content.as_bytes().split_first() == Some((&kind, text.as_bytes()))
}

fn node(content: &str) -> Option<NamedOrBlankNodeRef<'_>> {
    match borrow(content)? {
        TermRef::NamedNode(node) => Some(node.into()),
        TermRef::BlankNode(node) => Some(node.into()),
        _ => None,
    }
}

/// Lends the statement that has this subject and this property.
#[inline]
pub(super) fn with_quad<T>(
    subject: &str,
    [predicate, object, graph]: Property<'_>,
    take: impl FnOnce(QuadRef<'_>) -> T,
) -> T {
    let triple;
    let object = match borrow(object) {
        Some(term) => term,
        None => {
            triple = own(object).expect("a statement has an object");
            triple.as_ref()
        }
    };
    take(QuadRef {
        subject: node(subject).expect("a statement has a subject"),
        predicate: NamedNodeRef::new_unchecked(&predicate[1..]),
        object,
        graph_name: node(graph).map_or(GraphNameRef::DefaultGraph, Into::into),
    })
}
