//! Terms for a person to read: shortened by prefixes, and safe on a terminal.

use rdfpush::oxrdf::vocab::xsd;
use rdfpush::oxrdf::{LiteralRef, NamedNodeRef, TermRef};

use crate::snippet::printable;

/// `prefixes` are names with their IRIs, of which the first that fits is used.
pub fn short(term: TermRef<'_>, prefixes: &[(impl AsRef<str>, impl AsRef<str>)]) -> String {
    printable(&match term {
        TermRef::NamedNode(node) => iri(node, prefixes),
        TermRef::Literal(literal) if literal.language().is_none() => {
            match (literal.datatype(), literal.value()) {
                (xsd::STRING, _) => literal.to_string(),
                (datatype, text) => format!(
                    "{}^^{}",
                    LiteralRef::new_simple_literal(text),
                    iri(datatype, prefixes)
                ),
            }
        }
        _ => term.to_string(),
    })
}

fn iri(node: NamedNodeRef<'_>, prefixes: &[(impl AsRef<str>, impl AsRef<str>)]) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    for (name, namespace) in prefixes {
        if let Some(local) = node.as_str().strip_prefix(namespace.as_ref())
            && local.chars().all(is_plain)
        {
            return format!("{}:{local}", name.as_ref());
        }
    }
    node.to_string()
}
