//! The content of an element as an `rdf:XMLLiteral` or an `rdf:HTML`.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashSet;

use super::element::{Host, Tag, is_void};
use crate::text::name_chars::is_ncname;
use crate::xml::Canonical;

const XHTML: &str = "http://www.w3.org/1999/xhtml";

pub(super) struct Markup {
    pub text: String,
    /// What each outermost element declares. It is `None` in HTML.
    namespaces: Option<BTreeMap<Box<str>, Arc<str>>>,
    host: Host,
    /// The names of the open elements, and whether each is HTML's.
    open: Vec<(Box<str>, bool)>,
}

impl Markup {
    pub fn new(mut namespaces: Option<BTreeMap<Box<str>, Arc<str>>>, host: Host) -> Self {
        if let Some(namespaces) = namespaces.as_mut().filter(|_| host == Host::Html) {
            namespaces.entry("".into()).or_insert(XHTML.into());
        }
        Self {
            text: String::new(),
            namespaces,
            host,
            open: Vec::new(),
        }
    }

    pub fn start(&mut self, tag: &dyn Tag) {
        let is_xml = self.namespaces.is_some();
        let text = &mut self.text;
        text.extend(["<", tag.name()]);
        let implied = match tag.name() {
            _ if !is_xml || self.host != Host::Html => None,
            "svg" => Some(("xmlns", "http://www.w3.org/2000/svg")),
            "math" => Some(("xmlns", "http://www.w3.org/1998/Math/MathML")),
            _ => None,
        };
        let mut seen = HashSet::new();
        for (name, value) in tag.attributes().chain(implied) {
            if seen.insert(name) && (!is_xml || name.splitn(2, ':').all(is_ncname)) {
                attribute(name, value, is_xml, text);
            }
        }
        for (prefix, iri) in self
            .namespaces
            .iter()
            .filter(|_| self.open.is_empty())
            .flatten()
        {
            let name = ["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat();
            if !seen.contains(&*name) {
                attribute(&name, iri, true, text);
            }
        }
        text.push('>');
        self.open
            .push((tag.name().into(), !tag.html_name().is_empty()));
    }

    pub fn end(&mut self) {
        if let Some((name, is_html)) = self.open.pop()
            && !(self.namespaces.is_none() && is_html && is_void(&name))
        {
            self.text.extend(["</", &name, ">"]);
        }
    }

    pub fn characters(&mut self, text: &str) {
        let parent = self.open.last().filter(|open| open.1);
        match parent.map_or("", |open| &open.0) {
            _ if self.namespaces.is_some() => Canonical::text(text, &mut self.text),
            "iframe" | "noembed" | "noframes" | "plaintext" | "script" | "style" | "xmp" => {
                self.text.push_str(text)
            }
            _ => escape_html(text, false, &mut self.text),
        }
    }
}

fn attribute(name: &str, value: &str, is_xml: bool, output: &mut String) {
    output.extend([" ", name]);
    if is_xml {
        return Canonical::value(value, output);
    }
    output.push_str("=\"");
    escape_html(value, true, output);
    output.push('"');
}

fn escape_html(text: &str, in_attribute: bool, output: &mut String) {
    for c in text.chars() {
        match c {
            '&' => output.push_str("&amp;"),
            '\u{A0}' => output.push_str("&nbsp;"),
            '<' => output.push_str("&lt;"),
            '>' => output.push_str("&gt;"),
            '"' if in_attribute => output.push_str("&quot;"),
            _ => output.push(c),
        }
    }
}
