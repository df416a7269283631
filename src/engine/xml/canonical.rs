//! Exclusive XML Canonicalization 1.0, with comments, of an element's content.

use super::StartTag;
use super::bindings::Bindings;
use crate::common::text::escape::{self, Radix};

/// Writes events in canonical form. It remembers which namespaces the output has declared.
#[derive(Clone, Default)]
pub(crate) struct Canonical {
    rendered: Bindings,
    /// For each open element, how many namespaces were rendered before it.
    open: Vec<usize>,
}

impl Canonical {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn start<Class>(&mut self, tag: &StartTag<'_, Class>, output: &mut String) {
        self.open.push(self.rendered.len());
        output.extend(["<", &tag.name.qname]);
        let mut attributes: Vec<_> = tag
            .attributes()
            .filter(|a| !a.name.is_declaration)
            .collect();
        attributes.sort_by_key(|a| (a.name.namespace(), a.name.local()));

        // Only the namespaces that this tag visibly uses are declared.
        let mut used: Vec<_> = attributes
            .iter()
            .map(|a| a.name)
            .filter(|n| !n.prefix().is_empty())
            .collect();
        used.push(tag.name);
        used.sort_by_key(|name| name.prefix());
        for (prefix, namespace) in used.iter().map(|name| (name.prefix(), name.namespace())) {
            if self.rendered.get(prefix) != namespace {
                self.rendered.bind(prefix, namespace);
                output.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix]);
                value(namespace, output);
            }
        }
        for attribute in attributes {
            output.extend([" ", &attribute.name.qname]);
            value(attribute.value, output);
        }
        output.push('>');
    }

    pub fn end(&mut self, qname: &str, output: &mut String) {
        output.extend(["</", qname, ">"]);
        self.rendered.truncate(self.open.pop().unwrap_or(0));
    }

    /// Writes what follows the name of an attribute.
    #[cfg(feature = "html")]
    pub fn value(text: &str, output: &mut String) {
        value(text, output);
    }

    pub fn text(text: &str, output: &mut String) {
        escape::xml(
            text,
            |b| b.is(b'&') | b.is(b'<') | b.is(b'>') | b.is(b'\r'),
            Radix::Hexadecimal,
            output,
        );
    }
}

fn value(text: &str, output: &mut String) {
    output.push_str("=\"");
    escape::xml(
        text,
        |b| b.is(b'&') | b.is(b'<') | b.is(b'"') | (b.is_space() & !b.is(b' ')),
        Radix::Hexadecimal,
        output,
    );
    output.push('"');
}
