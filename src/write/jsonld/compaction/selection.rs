//! Term Selection: section 4.4, with step 4 of IRI Compaction, which says what to look for.

use std::sync::Arc;

use super::Value;
use super::active::Active;
use super::literals::{self, same_language};
use crate::syntax::jsonld::context::{self, Context, Mapping};
use crate::syntax::jsonld::keyword::Keyword::{Graph, Id, Index, Language, List, Set, Type, Vocab};
use crate::syntax::jsonld::keyword::{Keyword, Keywords};
use crate::write::terms::{Suffix, Term};

type Containers = &'static [&'static [Keyword]];

const FOR_NODES: Containers = &[
    &[Id],
    &[Id, Set],
    &[Type],
    &[Type, Set],
    &[Set],
    &[],
    &[Index],
    &[Index, Set],
];
const FOR_GRAPHS: Containers = &[
    &[Graph],
    &[Graph, Set],
    &[Set],
    &[Graph, Index],
    &[Graph, Index, Set],
    &[Graph, Id],
    &[Graph, Id, Set],
    &[Index],
    &[Index, Set],
    &[],
];
const FOR_LISTS: Containers = &[&[List], &[], &[Index], &[Index, Set]];
const FOR_TYPED: Containers = &[&[Set], &[], &[Index], &[Index, Set]];
const FOR_TAGGED: Containers = &[
    &[Language],
    &[Language, Set],
    &[Set],
    &[],
    &[Index],
    &[Index, Set],
];
const FOR_STRINGS: Containers = &[
    &[Set],
    &[],
    &[Index],
    &[Index, Set],
    &[Language],
    &[Language, Set],
];

/// What a term may say of its values.
#[derive(Clone, Copy, PartialEq)]
enum Kind<'a> {
    Coerced(Keyword),
    Datatype(&'a str),
    /// A language and a direction, either of which may be null.
    Text(Option<&'a str>, Option<&'static str>),
    /// The term says nothing.
    Unspecified,
    /// Any term will do.
    Any,
}

/// The containers and the kinds of term that suit a value, the best first.
pub(super) struct Wish<'a> {
    containers: Containers,
    kinds: Vec<Kind<'a>>,
}

impl<'a> Wish<'a> {
    pub fn name() -> Self {
        Self::new(FOR_NODES, vec![Kind::Coerced(Id)])
    }

    pub fn of(value: &Value<'a>, active: &Active) -> Self {
        let kind = kind_of(value);
        let [id, vocab] = [Id, Vocab].map(Kind::Coerced);
        match value {
            Value::Term(Term::Iri(iri)) if !active.terms_for(iri).is_empty() => {
                Self::new(FOR_NODES, vec![vocab, id])
            }
            Value::Term(Term::Literal(literal)) => match kind {
                Kind::Text(None, _) => Self::new(FOR_STRINGS, vec![kind]),
                Kind::Text(..) => Self::new(FOR_TAGGED, vec![kind]),
                _ if literals::json(*literal).is_some() => {
                    Self::new(FOR_TYPED, vec![Kind::Coerced(Keyword::Json), kind])
                }
                _ if literals::native(*literal, false).is_some() => {
                    Self::new(FOR_TYPED, vec![kind, Kind::Text(None, None)])
                }
                _ => Self::new(FOR_TYPED, vec![kind]),
            },
            Value::Term(_) | Value::Node(_) => Self::new(FOR_NODES, vec![id, vocab]),
            Value::Graph(_) => Self::new(FOR_GRAPHS, vec![id]),
            Value::List(items) => {
                let mut kinds = items.iter().map(kind_of);
                let common = match kinds.next() {
                    None => vec![Kind::Any],
                    Some(first) if kinds.any(|kind| kind != first) => Vec::new(),
                    Some(first) if first == id => vec![id, vocab],
                    Some(first) => vec![first],
                };
                Self::new(FOR_LISTS, common)
            }
        }
    }

    fn new(containers: Containers, mut kinds: Vec<Kind<'a>>) -> Self {
        let first = kinds.first().copied();
        kinds.extend([Kind::Unspecified, Kind::Coerced(Keyword::None)]);
        if let Some(Kind::Text(Some(_), direction @ Some(_))) = first {
            kinds.push(Kind::Text(None, direction));
        }
        Self { containers, kinds }
    }
}

fn kind_of<'a>(value: &Value<'a>) -> Kind<'a> {
    let Value::Term(Term::Literal(literal)) = value else {
        return Kind::Coerced(Id);
    };
    match Suffix::of(*literal) {
        Suffix::None => Kind::Text(None, None),
        Suffix::Datatype(datatype) => Kind::Datatype(datatype.as_str()),
        Suffix::Language(tag, direction) => Kind::Text(Some(tag), direction),
    }
}

/// Whether the inverse context lists `term` under `kind`.
fn is_listed(term: &context::Term, kind: Kind<'_>, context: &Context) -> bool {
    match (kind, &term.coercion) {
        (Kind::Any, _) => true,
        (Kind::Coerced(wanted), Some(Mapping::Keyword(own))) => wanted == *own,
        (Kind::Datatype(wanted), Some(Mapping::Iri(own))) => wanted == &**own,
        (Kind::Unspecified, None) => term.language.is_none() && term.direction.flatten().is_none(),
        (Kind::Text(language, direction), None) => {
            let (own_language, own_direction) = match (&term.language, term.direction) {
                (None, None) => (context.language.as_deref(), context.direction),
                (Some(own), direction) => (own.as_deref(), direction.flatten()),
                (None, Some(direction)) => (None, direction),
            };
            let says_anything =
                term.language.is_some() || own_language.is_some() || own_direction.is_some();
            says_anything
                && same_language(language, own_language)
                && direction == own_direction.map(literals::direction_name)
        }
        _ => false,
    }
}

/// The best term for `iri` among those that `fits` accepts.
pub(super) fn select<'c>(
    active: &'c Active,
    iri: &str,
    wish: &Wish<'_>,
    fits: &dyn Fn(&Arc<context::Term>) -> bool,
) -> Option<&'c Arc<context::Term>> {
    let terms = active.terms_for(iri);
    for &container in wish.containers {
        let container = Keywords::of(container);
        for &kind in &wish.kinds {
            let found = terms.iter().find(|term| {
                term.container == container && is_listed(term, kind, &active.context) && fits(term)
            });
            if found.is_some() {
                return found;
            }
        }
    }
    None
}
