//! The terms of annotations, as they are written.

use super::ast::{Name, Term};
use crate::common::error::Excerpt;
use crate::syntax::annotated::fault::{Result, fault};
use crate::syntax::annotated::functions::Function;

impl Term {
    pub fn call(function: Name, mut arguments: Vec<Self>) -> Result<Self> {
        match (function.text.as_str(), &arguments[..]) {
            ("text", [Self::Name(name)]) => Ok(Self::Text(name.clone())),
            ("iri", _) => Ok(Self::BuiltIri(arguments)),
            ("join", _) => Ok(Self::Join(arguments)),
            ("list", [_]) => Ok(Self::List(Box::new(arguments.remove(0)))),
            ("lang", [_, _]) => Ok(Self::Tagged(Box::new([
                arguments.remove(0),
                arguments.remove(0),
            ]))),
            ("text", _) => fault(function.at, "text() takes one name"),
            ("list", _) => fault(function.at, "list() takes one term"),
            ("lang", _) => fault(function.at, "lang() takes a text and a language tag"),
            (name, _) => match Function::ALL.into_iter().find(|it| it.name() == name) {
                Some(it) if arguments.len() == 1 => {
                    Ok(Self::Applied(it, Box::new(arguments.remove(0))))
                }
                Some(_) => fault(function.at, format!("{name}() takes one term")),
                None => {
                    let (name, others) =
                        (Excerpt(name), Function::ALL.map(Function::name).join(", "));
                    let message = format!(
                        "{name} is none of the functions text, iri, join, list, lang, {others}"
                    );
                    fault(function.at, message)
                }
            },
        }
    }

    pub fn at(&self) -> usize {
        match self {
            Self::Name(name)
            | Self::PrefixedName(name)
            | Self::Iri(name)
            | Self::String(name)
            | Self::Text(name) => name.at,
            Self::BuiltIri(terms) | Self::Join(terms) => terms[0].at(),
            Self::List(term) | Self::Applied(_, term) => term.at(),
            Self::Typed(pair) | Self::Tagged(pair) => pair[0].at(),
        }
    }

    /// Whether it has the same value wherever it stands.
    pub fn is_constant(&self) -> bool {
        match self {
            Self::Name(_) | Self::Text(_) | Self::List(_) => false,
            Self::PrefixedName(_) | Self::Iri(_) | Self::String(_) => true,
            Self::BuiltIri(terms) | Self::Join(terms) => terms.iter().all(Self::is_constant),
            Self::Applied(_, term) => term.is_constant(),
            Self::Typed(pair) | Self::Tagged(pair) => pair.iter().all(Self::is_constant),
        }
    }
}
