//! Answers as bytes that sort by the spelling of their terms, which is how ORDER BY breaks ties.

use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, Term, TermRef, Triple};

use crate::query::value::write_text;

const UNBOUND: u8 = 0;
const BLANK: u8 = 1;
const IRI: u8 = 2;
const LITERAL: u8 = 3;
const LEFT_TO_RIGHT: u8 = 4;
const RIGHT_TO_LEFT: u8 = 5;
const TRIPLE: u8 = 6;

pub(super) fn write(term: Option<TermRef<'_>>, out: &mut Vec<u8>) {
    match term {
        None => out.push(UNBOUND),
        Some(TermRef::BlankNode(node)) => {
            out.push(BLANK);
            write_text(node.as_str(), out);
        }
        Some(TermRef::NamedNode(node)) => {
            out.push(IRI);
            write_text(node.as_str(), out);
        }
        Some(TermRef::Literal(literal)) => {
            out.push(match literal.direction() {
                None => LITERAL,
                Some(BaseDirection::Ltr) => LEFT_TO_RIGHT,
                Some(BaseDirection::Rtl) => RIGHT_TO_LEFT,
            });
            write_text(literal.value(), out);
            if let Some(tag) = literal.language() {
                out.push(b'@');
                write_text(tag, out);
            } else if literal.datatype() == xsd::STRING {
                out.push(b'S');
            } else {
                out.push(b'D');
                write_text(literal.datatype().as_str(), out);
            }
        }
        Some(TermRef::Triple(triple)) => {
            out.push(TRIPLE);
            write(Some(triple.subject.as_ref().into()), out);
            write(Some(triple.predicate.as_ref().into()), out);
            write(Some(triple.object.as_ref()), out);
        }
    }
}

fn take_text(bytes: &mut &[u8]) -> Option<String> {
    let length = memchr::memchr(0, bytes)?;
    let text = bytes[..length].iter().map(|byte| byte.wrapping_sub(1));
    *bytes = &bytes[length + 1..];
    String::from_utf8(text.collect()).ok()
}

pub(super) fn take(bytes: &mut &[u8]) -> Option<Term> {
    let kind = *bytes.split_off_first()?;
    Some(match kind {
        UNBOUND => return None,
        BLANK => BlankNode::new_unchecked(take_text(bytes)?).into(),
        IRI => NamedNode::new_unchecked(take_text(bytes)?).into(),
        TRIPLE => Triple::from_terms(take(bytes)?, take(bytes)?, take(bytes)?)
            .ok()?
            .into(),
        _ => take_literal(kind, bytes)?.into(),
    })
}

fn take_literal(kind: u8, bytes: &mut &[u8]) -> Option<Literal> {
    let value = take_text(bytes)?;
    let directed = Literal::new_directional_language_tagged_literal_unchecked;
    Some(match (bytes.split_off_first()?, kind) {
        (b'S', _) => Literal::new_simple_literal(value),
        (b'D', _) => Literal::new_typed_literal(value, NamedNode::new_unchecked(take_text(bytes)?)),
        (_, LEFT_TO_RIGHT) => directed(value, take_text(bytes)?, BaseDirection::Ltr),
        (_, RIGHT_TO_LEFT) => directed(value, take_text(bytes)?, BaseDirection::Rtl),
        _ => Literal::new_language_tagged_literal_unchecked(value, take_text(bytes)?),
    })
}
