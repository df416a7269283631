//! TSV, which has each term as Turtle writes it.

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, Term, TermRef, Variable};

use super::list::separated;
use crate::common::text::escape::{self, Case};
use crate::common::text::scan::Block;

pub(super) fn head(variables: &[Variable], out: &mut String) {
    let names: Vec<_> = variables.iter().map(Variable::to_string).collect();
    out.extend([&names.join("\t"), "\n"]);
}

pub(super) fn row(values: &[Option<Term>], out: &mut String) {
    separated(values, '\t', out, |value, out| {
        if let Some(value) = value {
            term(value.as_ref(), out);
        }
    });
    out.push('\n');
}

fn term(value: TermRef<'_>, out: &mut String) {
    match value {
        TermRef::NamedNode(node) => out.extend(["<", node.as_str(), ">"]),
        TermRef::BlankNode(node) => out.extend(["_:", node.as_str()]),
        TermRef::Literal(value) if has_shorthand(value) => out.push_str(value.value()),
        TermRef::Literal(value) => literal(value, out),
        TermRef::Triple(triple) => {
            out.push_str("<<( ");
            term(triple.subject.as_ref().into(), out);
            out.extend([" <", triple.predicate.as_str(), "> "]);
            term(triple.object.as_ref(), out);
            out.push_str(" )>>");
        }
    }
}

fn literal(literal: LiteralRef<'_>, out: &mut String) {
    out.push('"');
    let set = |b: Block| b.is(b'"') | b.is(b'\\') | b.within(b'\t', b'\n') | b.is(b'\r');
    escape::string(literal.value(), set, Case::Upper, out);
    out.push('"');
    if let Some(language) = literal.language() {
        out.extend(["@", language]);
        if let Some(direction) = literal.direction() {
            *out += &format!("--{direction}");
        }
    } else if literal.datatype() != xsd::STRING {
        out.extend(["^^<", literal.datatype().as_str(), ">"]);
    }
}

/// Whether Turtle reads the bare text as this very literal.
fn has_shorthand(literal: LiteralRef<'_>) -> bool {
    fn unsigned(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_whole = |text: &str| !text.is_empty() && is_digits(text);
    let number = unsigned(literal.value());
    match literal.datatype() {
        xsd::BOOLEAN => matches!(literal.value(), "true" | "false"),
        xsd::INTEGER => is_whole(number),
        xsd::DECIMAL => number
            .split_once('.')
            .is_some_and(|(whole, fraction)| is_digits(whole) && is_whole(fraction)),
        xsd::DOUBLE => number
            .split_once(['e', 'E'])
            .is_some_and(|(mantissa, exponent)| {
                is_whole(&mantissa.replacen('.', "", 1)) && is_whole(unsigned(exponent))
            }),
        _ => false,
    }
}
