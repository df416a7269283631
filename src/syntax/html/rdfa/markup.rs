//! The content of an element as an `rdf:XMLLiteral` or an `rdf:HTML`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::element::{Foreign, Host, Tag, is_void};
use super::foreign_names;
use crate::common::text::escape::{self, Radix};
use crate::common::text::name_chars::{is_ncname, is_ncname_char, is_ncname_start};
use crate::common::text::scan::Block;
use crate::engine::xml::Canonical;

const XHTML: &str = "http://www.w3.org/1999/xhtml";
const XLINK: &str = "http://www.w3.org/1999/xlink";

pub(super) struct Markup {
    pub text: String,
    /// What each outermost element declares. It is `None` in HTML.
    namespaces: Option<BTreeMap<Box<str>, Arc<str>>>,
    host: Host,
    open: Vec<Open>,
    /// For each prefix, the number of open elements that declare it.
    declarations: HashMap<String, usize>,
}

struct Open {
    name: Box<str>,
    is_html: bool,
    foreign: Option<Foreign>,
    prefixes: Vec<String>,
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
            declarations: HashMap::new(),
        }
    }

    pub fn start(&mut self, tag: &dyn Tag) {
        let (is_xml, foreign) = (self.namespaces.is_some(), tag.foreign());
        let mut seen = HashSet::new();
        let mut attributes = Vec::new();
        for (name, value) in tag.attributes().chain(self.implied_declarations(tag)) {
            if seen.insert(name) {
                attributes.push((foreign_names::attribute(name, foreign), value));
            }
        }
        let mut prefixes = Vec::new();
        for (name, value) in &attributes {
            if let Some(prefix) = name.strip_prefix("xmlns:").filter(|_| !value.is_empty()) {
                *self.declarations.entry_ref(prefix).or_default() += 1;
                prefixes.push(prefix.into());
            }
        }
        let name = self.legal_name(foreign_names::element(tag.name(), foreign));
        self.text.extend(["<", &name]);
        for (name, value) in attributes {
            if !is_xml || name.splitn(2, ':').all(is_ncname) {
                attribute(&self.legal_name(name), value, is_xml, &mut self.text);
            }
        }
        if self.open.is_empty() {
            for (prefix, iri) in self.namespaces.iter().flatten() {
                let name = ["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat();
                if !seen.contains(&*name) {
                    attribute(&name, iri, true, &mut self.text);
                }
            }
        }
        self.text.push('>');
        self.open.push(Open {
            name: name.into(),
            is_html: !tag.html_name().is_empty(),
            foreign,
            prefixes,
        });
    }

    /// The namespaces that HTML knows without being told, and XML does not.
    fn implied_declarations(&self, tag: &dyn Tag) -> Vec<(&'static str, &'static str)> {
        let mut implied = Vec::new();
        if self.namespaces.is_none() || self.host != Host::Html {
            return implied;
        }
        if tag.foreign() != self.open.last().and_then(|parent| parent.foreign) {
            let namespace = match tag.foreign() {
                Some(Foreign::Svg) => "http://www.w3.org/2000/svg",
                Some(Foreign::MathMl) => "http://www.w3.org/1998/Math/MathML",
                None => XHTML,
            };
            implied.push(("xmlns", namespace));
        }
        let has_links = tag.attributes().any(|(name, _)| name.starts_with("xlink:"));
        if has_links && !self.is_declared("xlink") {
            implied.push(("xmlns:xlink", XLINK));
        }
        implied
    }

    fn is_declared(&self, prefix: &str) -> bool {
        matches!(prefix, "xml" | "xmlns")
            || self
                .declarations
                .get(prefix)
                .is_some_and(|&count| count > 0)
            || self
                .namespaces
                .as_ref()
                .is_some_and(|all| all.contains_key(prefix))
    }

    /// For XML, a name of HTML with each character that cannot stand in it written as `U` and six
    /// digits, as the HTML Standard has it. That includes the colon of an undeclared prefix.
    fn legal_name<'n>(&self, name: &'n str) -> Cow<'n, str> {
        let is_legal = match name.split_once(':') {
            _ if self.namespaces.is_none() || self.host != Host::Html => true,
            Some((prefix, local)) => {
                is_ncname(prefix) && self.is_declared(prefix) && is_ncname(local)
            }
            None => is_ncname(name),
        };
        if is_legal {
            return name.into();
        }
        let mut legal = String::new();
        for c in name.chars() {
            if is_ncname_start(c) || is_ncname_char(c) && !legal.is_empty() {
                legal.push(c);
            } else {
                legal.push_str(&format!("U{:06X}", u32::from(c)));
            }
        }
        legal.into()
    }

    pub fn end(&mut self) {
        let Some(open) = self.open.pop() else {
            return;
        };
        if !(self.namespaces.is_none() && open.is_html && is_void(&open.name)) {
            self.text.extend(["</", &open.name, ">"]);
        }
        for prefix in open.prefixes {
            self.declarations
                .entry(prefix)
                .and_modify(|count| *count -= 1);
        }
    }

    pub fn characters(&mut self, text: &str) {
        let parent = self.open.last().filter(|open| open.is_html);
        match parent.map_or("", |open| &open.name) {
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
    // 0xC2 starts the no-break space.
    let in_text = |b: Block| b.is(b'&') | b.is(b'<') | b.is(b'>') | b.is(0xC2);
    if in_attribute {
        escape::xml(text, |b| in_text(b) | b.is(b'"'), Radix::Decimal, output);
    } else {
        escape::xml(text, in_text, Radix::Decimal, output);
    }
}
