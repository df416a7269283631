//! A whole JSON value, for the few that have to be kept or sorted.

use std::collections::BTreeMap;
use std::sync::Arc;

use json_event_parser::{JsonEvent, SliceJsonParser};

use super::{Kind, Tape};
use crate::common::error::Excerpt;

/// Trees are compared, written and dropped by recursion, which this bounds.
const MAX_DEPTH: usize = 128;

pub(crate) type Map = BTreeMap<Arc<str>, Json>;

/// It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Json {
    Null,
    Boolean(bool),
    Number(f64),
    String(Arc<str>),
    Array(Arc<[Json]>),
    Object(Arc<Map>),
}

enum Open {
    Array(Vec<Json>),
    Object(Map, Arc<str>),
}

fn too_deep() -> String {
    format!("it nests more than {MAX_DEPTH} deep")
}

impl Json {
    /// The error says what is wrong.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let (mut open, mut root) = (Vec::new(), Self::Null);
        for event in SliceJsonParser::new(bytes) {
            let event = event.map_err(|error| {
                let line = error.location().start.line + 1;
                format!(
                    "it is not JSON, at its line {line}: {}",
                    Excerpt(error.message())
                )
            })?;
            let value = match event {
                JsonEvent::StartArray | JsonEvent::StartObject if open.len() == MAX_DEPTH => {
                    return Err(too_deep());
                }
                JsonEvent::StartArray => {
                    open.push(Open::Array(Vec::new()));
                    continue;
                }
                JsonEvent::StartObject => {
                    open.push(Open::Object(Map::new(), Arc::default()));
                    continue;
                }
                JsonEvent::ObjectKey(key) => {
                    if let Some(Open::Object(_, pending)) = open.last_mut() {
                        *pending = key.into();
                    }
                    continue;
                }
                JsonEvent::EndArray | JsonEvent::EndObject => match open.pop() {
                    Some(Open::Array(items)) => Self::Array(items.into()),
                    Some(Open::Object(map, _)) => Self::Object(map.into()),
                    None => continue,
                },
                JsonEvent::Null => Self::Null,
                JsonEvent::Boolean(value) => Self::Boolean(value),
                JsonEvent::Number(text) => Self::Number(text.parse().unwrap_or(f64::INFINITY)),
                JsonEvent::String(text) => Self::String(text.into()),
            };
            match open.last_mut() {
                Some(Open::Array(items)) => items.push(value),
                Some(Open::Object(map, key)) => drop(map.insert(key.clone(), value)),
                None => root = value,
            }
        }
        Ok(root)
    }

    /// The whole value at `at`. Its text may have been mended, so that is not read again.
    pub fn from_tape(tape: &Tape, at: u64) -> Result<Self, String> {
        Self::nested(tape, at, 0)
    }

    fn nested(tape: &Tape, at: u64, depth: usize) -> Result<Self, String> {
        let inner = |at| Self::nested(tape, at, depth + 1);
        Ok(match tape.kind(at) {
            Kind::Array | Kind::Object if depth == MAX_DEPTH => return Err(too_deep()),
            Kind::Array => Self::Array(tape.items(at).map(inner).collect::<Result<_, _>>()?),
            Kind::Object => {
                let mut map = Map::new();
                for key in tape.keys(at) {
                    map.insert(tape.string(key).into(), inner(key + 1)?);
                }
                Self::Object(map.into())
            }
            Kind::Key | Kind::String => Self::String(tape.string(at).into()),
            Kind::Number => Self::Number(tape.source(at).parse().unwrap_or(f64::INFINITY)),
            Kind::Boolean => Self::Boolean(tape.source(at) == "true"),
            Kind::Null | Kind::End => Self::Null,
        })
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match *self {
            Self::Boolean(value) => Some(value),
            _ => None,
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        match self {
            Self::Object(map) => map.get(key),
            _ => None,
        }
    }

    /// The items of an array, or else the value itself.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Array(items) => items,
            _ => std::slice::from_ref(self),
        }
    }
}
