//! The SPARQL Query Results JSON Format.

use oxrdf::vocab::xsd;
use oxrdf::{TermRef, Variable};

use super::list::separated;
use crate::common::text::escape::json_string;

pub(super) const TAIL: &str = "]}}\n";

pub(super) fn boolean(value: bool, out: &mut String) {
    *out += &format!("{{\"head\":{{}},\"boolean\":{value}}}\n");
}

pub(super) fn head(variables: &[Variable], out: &mut String) {
    out.push_str(r#"{"head":{"vars":["#);
    separated(
        variables.iter().map(Variable::as_str),
        ',',
        out,
        json_string,
    );
    out.push_str(r#"]},"results":{"bindings":["#);
}

pub(super) fn row<'a>(
    bindings: impl Iterator<Item = (&'a Variable, TermRef<'a>)>,
    is_first: bool,
    out: &mut String,
) {
    out.push_str(if is_first { "{" } else { ",{" });
    separated(bindings, ',', out, |(variable, value), out| {
        json_string(variable.as_str(), out);
        out.push(':');
        term(value, out);
    });
    out.push('}');
}

fn term(value: TermRef<'_>, out: &mut String) {
    match value {
        TermRef::NamedNode(node) => {
            out.push_str(r#"{"type":"uri""#);
            member("value", node.as_str(), out);
        }
        TermRef::BlankNode(node) => {
            out.push_str(r#"{"type":"bnode""#);
            member("value", node.as_str(), out);
        }
        TermRef::Literal(literal) => {
            out.push_str(r#"{"type":"literal""#);
            member("value", literal.value(), out);
            if let Some(language) = literal.language() {
                member("xml:lang", language, out);
            } else if literal.datatype() != xsd::STRING {
                member("datatype", literal.datatype().as_str(), out);
            }
            if let Some(direction) = literal.direction() {
                member("its:dir", &direction.to_string(), out);
            }
        }
        TermRef::Triple(triple) => {
            out.push_str(r#"{"type":"triple","value":{"subject":"#);
            term(triple.subject.as_ref().into(), out);
            out.push_str(r#","predicate":"#);
            term(triple.predicate.as_ref().into(), out);
            out.push_str(r#","object":"#);
            term(triple.object.as_ref(), out);
            out.push('}');
        }
    }
    out.push('}');
}

/// Any member of an object but the first.
fn member(key: &str, value: &str, out: &mut String) {
    out.extend([",\"", key, "\":"]);
    json_string(value, out);
}
