//! The value of a property, which depends on its element.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use crate::syntax::html::rdfa::{Checked, Node, Tag, time_datatype};

pub(super) enum Value {
    Node(Node),
    Text(String, Option<Checked>),
    Typed(String, NamedNodeRef<'static>),
}

impl Value {
    pub fn size(&self) -> usize {
        match self {
            Self::Node(node) => node.size(),
            Self::Text(text, language) => text.len() + language.as_ref().map_or(0, Checked::size),
            Self::Typed(text, _) => text.len(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Url,
    Number,
    Time,
    Text,
}

impl Kind {
    /// With the value as an attribute has it, or `None` if it is the element's text.
    pub fn of(tag: &dyn Tag) -> (Self, Option<&str>) {
        let (kind, attribute) = match tag.html_name() {
            "a" | "area" | "link" => (Self::Url, "href"),
            "audio" | "embed" | "iframe" | "img" | "source" | "track" | "video" => {
                (Self::Url, "src")
            }
            "object" => (Self::Url, "data"),
            "data" | "meter" => (Self::Number, "value"),
            "time" => return (Self::Time, tag.get("datetime").or(tag.get("content"))),
            // The note has `content` on `meta` alone, but schema.org teaches it for any element.
            _ => return (Self::Text, tag.get("content")),
        };
        match tag.get(attribute) {
            Some(value) => (kind, Some(value)),
            None => (Self::Text, tag.get("content").or(Some(""))),
        }
    }

    pub fn literal(self, text: &str, language: &Option<Checked>) -> Value {
        let datatype = match self {
            Self::Number => Some(number_datatype(text)),
            Self::Time => time_datatype(text),
            Self::Url | Self::Text => None,
        };
        match datatype {
            Some(datatype) => Value::Typed(text.into(), datatype),
            None => Value::Text(text.into(), language.clone()),
        }
    }
}

fn number_datatype(text: &str) -> NamedNodeRef<'static> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Rust also reads words such as `inf`.
    let is_numeral = digits.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if is_numeral && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        xsd::INTEGER
    } else if is_numeral && text.parse::<f64>().is_ok() {
        xsd::DOUBLE
    } else {
        xsd::STRING
    }
}
