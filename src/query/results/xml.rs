//! The SPARQL Query Results XML Format.

use rdfpush::oxrdf::vocab::xsd;
use rdfpush::oxrdf::{LiteralRef, TermRef, Variable};

const START: &str =
    r#"<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#"><head>"#;
pub const TAIL: &str = "</results></sparql>\n";
const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

/// A character that XML has no way to write.
pub struct Forbidden(pub char);

pub fn boolean(value: bool, out: &mut String) {
    *out += &format!("{START}</head><boolean>{value}</boolean></sparql>\n");
}

pub fn head(variables: &[Variable], out: &mut String) {
    out.push_str(START);
    for variable in variables {
        out.extend(["<variable name=\"", variable.as_str(), "\"/>"]);
    }
    out.push_str("</head><results>");
}

pub fn row<'a>(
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
    let is_forbidden =
        |c: &char| matches!(c, '\0'..' ' | '\u{FFFE}' | '\u{FFFF}') && !WHITE_SPACE.contains(c);
    out[start..].chars().find(is_forbidden).map_or(Ok(()), |c| {
        out.truncate(start);
        Err(Forbidden(c))
    })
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
    escape(value, &WHITE_SPACE, out);
    out.push('"');
}

/// Some readers trim text, and all turn a CR into a line feed.
fn text(text: &str, out: &mut String) {
    let rest = text.trim_start_matches(WHITE_SPACE);
    let inner = rest.trim_end_matches(WHITE_SPACE);
    escape(&text[..text.len() - rest.len()], &WHITE_SPACE, out);
    escape(inner, &['\r'], out);
    escape(&rest[inner.len()..], &WHITE_SPACE, out);
}

/// Escapes markup, and the characters to write `by_number`.
fn escape(text: &str, by_number: &[char], out: &mut String) {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&apos;"),
            _ if by_number.contains(&c) => *out += &format!("&#{};", u32::from(c)),
            _ => out.push(c),
        }
    }
}
