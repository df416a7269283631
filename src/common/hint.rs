//! Hints, with the options that they name kept as data, so that each host can word them.

use std::borrow::Cow;

use crate::{Format, Limit};

/// An option that a [hint](crate::Error::hint) names. See [`Error::reworded`](crate::Error::reworded).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Remedy {
    name: &'static str,
    value: Option<&'static str>,
    placeholder: Option<&'static str>,
}

impl Remedy {
    /// The option, such as `skip-errors`, `base` or a [`Limit::name`]. The syntax to read is `from`,
    /// and the one to write is `to`. Later versions may add names.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The value to give it, such as a [`Format::name`], if the hint knows one.
    pub fn value(self) -> Option<&'static str> {
        self.value
    }

    /// A word such as `IRI`, if the hint has one to stand for a value that the user must choose.
    pub fn placeholder(self) -> Option<&'static str> {
        self.placeholder
    }

    /// Whether the option is only on or off.
    pub fn is_switch(self) -> bool {
        matches!(
            self.name,
            "assume-distinct"
                | "embedded"
                | "fetch-contexts"
                | "lenient"
                | "merge-graphs"
                | "pretty"
                | "separate-blank-nodes"
                | "set-semantics"
                | "skip-errors"
                | "statements-as-graphs"
                | "streaming"
        )
    }

    pub(crate) fn new(name: &'static str, value: Option<&'static str>) -> Self {
        Self {
            name,
            value,
            placeholder: None,
        }
    }

    /// Reads `name`, `name=value` or `name:PLACEHOLDER`.
    fn parse(text: &'static str) -> Self {
        if let Some((name, placeholder)) = text.split_once(':') {
            return Self {
                placeholder: Some(placeholder),
                ..Self::new(name, None)
            };
        }
        match text.split_once('=') {
            Some((name, value)) => Self::new(name, Some(value)),
            None => Self::new(text, None),
        }
    }

    /// The library's own name for it, unless the library has no such option.
    fn in_rust(self) -> Option<String> {
        if let Some(limit) = Limit::ALL.iter().find(|limit| limit.name() == self.name) {
            return Some(format!("Limit::{limit:?}"));
        }
        let method = self.name.replace('-', "_");
        Some(match (self.name, self.value) {
            ("fetch-contexts", _) => return None,
            ("from" | "to", Some(name)) => format!("Format::{:?}", Format::from_name(name)?),
            ("extract", Some("rdfa,jsonld,microdata")) => "Extract::All".into(),
            ("extract", _) => "Extract::Both".into(),
            ("base", _) => "base_iri()".into(),
            ("map", _) => "remote_context() or supply_context()".into(),
            ("max-query-depth", _) => "QueryBuilder::max_depth()".into(),
            (_, Some(value)) => format!("{method}({value:?})"),
            _ if self.is_switch() => format!("{method}(true)"),
            _ => format!("{method}()"),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(Cow<'static, str>),
    Remedy(Remedy),
    /// It stands between two options that are given together.
    And,
}

/// One way past a fault. A host that lacks one of its options leaves all of it out.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Way {
    /// What leads from an earlier way to this one.
    joint: &'static str,
    parts: Vec<Part>,
}

impl Way {
    /// Options stand between backticks.
    fn parse(joint: &'static str, template: &'static str) -> Self {
        let mut parts = Vec::new();
        for (index, piece) in template.split('`').enumerate() {
            if index % 2 == 0 {
                parts.push(Part::Text(piece.into()));
                continue;
            }
            for (index, option) in piece.split(' ').enumerate() {
                if index > 0 {
                    parts.push(Part::And);
                }
                parts.push(Part::Remedy(Remedy::parse(option)));
            }
        }
        Self { joint, parts }
    }

    fn worded(&self, and: &str, word: &dyn Fn(Remedy) -> Option<String>) -> Option<String> {
        let mut text = String::new();
        for part in &self.parts {
            match part {
                Part::Text(words) => text += words,
                Part::Remedy(remedy) => text += &word(*remedy)?,
                Part::And => text += and,
            }
        }
        Some(text)
    }
}

/// The ways past a fault. Only a `&'static str` is searched for options, so no input can forge one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hint(Vec<Way>);

/// Reads a template, in which bars enclose what joins two ways:
/// ``"use `to=trig`|, or |use `lenient base:IRI`"``.
impl From<&'static str> for Hint {
    fn from(template: &'static str) -> Self {
        let mut pieces = template.split('|');
        let mut ways = vec![Way::parse("; ", pieces.next().unwrap_or_default())];
        while let (Some(joint), Some(way)) = (pieces.next(), pieces.next()) {
            ways.push(Way::parse(joint, way));
        }
        Self(ways)
    }
}

/// Takes the text as it is.
impl From<String> for Hint {
    fn from(text: String) -> Self {
        Self::from("").text(text)
    }
}

impl Hint {
    /// Adds text to the last way, as it is.
    pub fn text(self, text: String) -> Self {
        self.push(Part::Text(text.into()))
    }

    /// Adds an option to the last way.
    pub fn remedy(self, remedy: Remedy) -> Self {
        self.push(Part::Remedy(remedy))
    }

    fn push(mut self, part: Part) -> Self {
        if let Some(way) = self.0.last_mut() {
            way.parts.push(part);
        }
        self
    }

    /// Adds the ways of `other`.
    pub fn or(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// `None` if no way is left.
    pub fn worded(&self, and: &str, word: &dyn Fn(Remedy) -> Option<String>) -> Option<String> {
        let mut text = String::new();
        for way in &self.0 {
            if let Some(words) = way.worded(and, word) {
                if !text.is_empty() {
                    text += way.joint;
                }
                text += &words;
            }
        }
        (!text.is_empty()).then_some(text)
    }

    pub fn in_rust(&self) -> Option<String> {
        self.worded(" and ", &Remedy::in_rust)
    }
}
