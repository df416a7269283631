//! JSON whose keys keep their order, and its text.

use crate::engine::json::Json;
use crate::write::pen::Pen;

/// An array or an object with none inside it stays on one line if it has at most this many bytes.
const SHORT: usize = 80;

pub(super) type Entries = Vec<(String, Compacted)>;

pub(super) enum Compacted {
    /// A number, a boolean or null.
    Token(String),
    String(String),
    Array(Vec<Compacted>),
    Object(Entries),
}

impl From<&Json> for Compacted {
    fn from(json: &Json) -> Self {
        match json {
            Json::Null => Self::Token("null".into()),
            Json::Boolean(value) => Self::Token(value.to_string()),
            Json::Number(number) => Self::Token(ryu_js::Buffer::new().format(*number).into()),
            Json::String(text) => Self::String(text.to_string()),
            Json::Array(items) => Self::Array(items.iter().map(Self::from).collect()),
            Json::Object(map) => {
                let entries = map.iter().map(|(key, it)| (key.to_string(), it.into()));
                Self::Object(entries.collect())
            }
        }
    }
}

impl Compacted {
    /// The only item, unless there has to be an array.
    pub fn unwrapped(mut items: Vec<Self>, needs_array: bool) -> Self {
        if items.len() == 1 && !needs_array {
            return items.remove(0);
        }
        Self::Array(items)
    }

    /// `depth` is that of the line, or `None` for text with no white space.
    pub fn put(&self, pen: &mut Pen, depth: Option<usize>) {
        match self {
            Self::Token(text) => pen.put(text),
            Self::String(text) => put_string(pen, text),
            Self::Array(items) => {
                put_members(pen, ["[", "]"], items.iter().map(|it| (None, it)), depth);
            }
            Self::Object(entries) => {
                let members = entries.iter().map(|(key, it)| (Some(&**key), it));
                put_members(pen, ["{", "}"], members, depth);
            }
        }
    }
}

fn put_string(pen: &mut Pen, text: &str) {
    pen.put("\"");
    pen.put_string(text);
    pen.put("\"");
}

pub(super) fn put_key(pen: &mut Pen, key: &str, depth: Option<usize>) {
    put_string(pen, key);
    pen.put(if depth.is_some() { ": " } else { ":" });
}

pub(super) fn new_line(pen: &mut Pen, depth: Option<usize>) {
    if let Some(depth) = depth {
        pen.put("\n");
        pen.text.resize(pen.text.len() + 2 * depth, b' ');
    }
}

fn put_members<'m>(
    pen: &mut Pen,
    [open, close]: [&str; 2],
    members: impl Iterator<Item = (Option<&'m str>, &'m Compacted)> + Clone,
    depth: Option<usize>,
) {
    let width = |(key, value): (Option<&str>, &Compacted)| match value {
        Compacted::Token(text) | Compacted::String(text) => {
            key.map_or(0, |key| key.len() + 4) + text.len() + 4
        }
        _ => SHORT + 1,
    };
    let is_short = depth.is_some_and(|depth| {
        let room = if depth == 0 { 0 } else { SHORT };
        members.clone().map(width).sum::<usize>() <= room
    });
    let inner = depth.map(|depth| depth + 1);
    let mut is_empty = true;
    pen.put(open);
    for (key, value) in members {
        if !is_empty {
            pen.put(",");
        }
        if !is_short {
            new_line(pen, inner);
        } else if !is_empty || key.is_some() {
            pen.put(" ");
        }
        if let Some(key) = key {
            put_key(pen, key, depth);
        }
        value.put(pen, inner);
        is_empty = false;
    }
    if !is_short {
        new_line(pen, depth);
    } else if !is_empty && close == "}" {
        pen.put(" ");
    }
    pen.put(close);
}
