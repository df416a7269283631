//! The SPARQL Query Results XML Format.

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, TermRef, Variable};

use crate::common::text::escape::{self, Forbidden, Radix, is_forbidden_in_xml};
use crate::common::text::scan::{Block, Hits};

const START: &str =
    r#"<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#"><head>"#;
pub(super) const TAIL: &str = "</results></sparql>\n";
const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

pub(super) fn boolean(value: bool, out: &mut String) {
    *out += &format!("{START}</head><boolean>{value}</boolean></sparql>\n");
}

pub(super) fn head(variables: &[Variable], out: &mut String) {
    out.push_str(START);
    for variable in variables {
        out.extend(["<variable name=\"", variable.as_str(), "\"/>"]);
    }
    out.push_str("</head><results>");
}

pub(super) fn row<'a>(
    bindings: impl Iterator<Item = (&'a Variable, TermRef<'a>)>,
    out: &mut String,
) -> Result<(), Forbidden> {
    let start = out.len();
    out.push_str("<result>");
    for (variable, value) in bindings {
        out.extend(["<binding name=\"", variable.as_str(), "\">"]);
        term(value, out);
        out.push_str("</binding>");
    }
    out.push_str("</result>");
    if let Some(c) = out[start..].chars().find(|&c| is_forbidden_in_xml(c)) {
        out.truncate(start);
        return Err(Forbidden(c));
    }
    Ok(())
}

fn term(value: TermRef<'_>, out: &mut String) {
    match value {
        TermRef::NamedNode(node) => element("uri", out, |out| text(node.as_str(), out)),
        TermRef::BlankNode(node) => element("bnode", out, |out| text(node.as_str(), out)),
        TermRef::Literal(value) => literal(value, out),
        TermRef::Triple(triple) => element("triple", out, |out| {
            for (name, part) in [
                ("subject", triple.subject.as_ref().into()),
                ("predicate", triple.predicate.as_ref().into()),
                ("object", triple.object.as_ref()),
            ] {
                element(name, out, |out| term(part, out));
            }
        }),
    }
}

fn element(name: &str, out: &mut String, content: impl FnOnce(&mut String)) {
    out.extend(["<", name, ">"]);
    content(out);
    out.extend(["</", name, ">"]);
}

fn literal(literal: LiteralRef<'_>, out: &mut String) {
    out.push_str("<literal");
    if let Some(language) = literal.language() {
        attribute("xml:lang", language, out);
    } else if literal.datatype() != xsd::STRING {
        attribute("datatype", literal.datatype().as_str(), out);
    }
    if let Some(direction) = literal.direction() {
        attribute("its:dir", &direction.to_string(), out);
        attribute("xmlns:its", "http://www.w3.org/2005/11/its", out);
        attribute("its:version", "2.0", out);
    }
    out.push('>');
    text(literal.value(), out);
    out.push_str("</literal>");
}

/// A reader would turn the white space in a value into spaces.
fn attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    escape(value, Block::is_space, out);
    out.push('"');
}

/// Some readers trim text, and all turn a CR into a line feed.
fn text(text: &str, out: &mut String) {
    let rest = text.trim_start_matches(WHITE_SPACE);
    let inner = rest.trim_end_matches(WHITE_SPACE);
    escape(&text[..text.len() - rest.len()], Block::is_space, out);
    escape(inner, |b| b.is(b'\r'), out);
    escape(&rest[inner.len()..], Block::is_space, out);
}

/// Escapes markup, and the white space in `spaces`.
fn escape(text: &str, spaces: impl Fn(Block) -> Hits, out: &mut String) {
    let markup = |b: Block| b.is(b'&') | b.is(b'<') | b.is(b'>') | b.is(b'"') | b.is(b'\'');
    escape::xml(text, |b| markup(b) | spaces(b), Radix::Decimal, out);
}
