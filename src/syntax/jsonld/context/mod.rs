//! Active contexts: section 4 of the JSON-LD 1.1 API, and IRI expansion. Step numbers in this
//! folder are those of its algorithms.

mod cache;
mod definition;
mod documents;
mod processing;
mod processor;
mod shared;
mod standalone;

use std::sync::Arc;

use self::shared::Id;
pub(super) use self::shared::Shared;
pub(crate) use self::standalone::{Load, Standalone};
pub(super) use cache::Contexts;
use hashbrown::DefaultHashBuilder;
use rpds::HashTrieMapSync;

use super::keyword::{Keyword, Keywords, has_keyword_form};
use crate::common::terms::literal::Direction;
use crate::common::terms::{Base, iri};
use crate::engine::json::Json;

#[derive(Clone)]
pub(crate) struct Context {
    /// Persistent, so that a small context on top of a large one costs little.
    terms: HashTrieMapSync<Arc<str>, Arc<Term>, DefaultHashBuilder>,
    base: Option<Arc<Base>>,
    /// The document has set `@base`, if only to null.
    has_own_base: bool,
    vocabulary: Option<Arc<str>>,
    pub language: Option<Arc<str>>,
    pub direction: Option<Direction>,
    /// What nested nodes go back to, if this context does not propagate.
    pub previous: Option<Arc<Context>>,
    protected_terms: usize,
    /// Whether any term was ever an alias of a keyword, or had a context.
    has_aliases: bool,
    pub has_scoped_contexts: bool,
    /// The bytes of definitions in it and in those that it was made from.
    size: usize,
    /// The context among the [shared](Shared) ones that it equals, but for its base.
    shared_id: Option<Id>,
}

/// A value that a definition may set to JSON's `null`, which is `None`.
type Nullable<T> = Option<T>;

/// A term definition.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Term {
    pub name: Arc<str>,
    pub mapping: Mapping,
    pub is_prefix: bool,
    is_protected: bool,
    pub is_reverse: bool,
    pub coercion: Option<Mapping>,
    pub container: Keywords,
    pub index: Option<Arc<str>>,
    /// Each overrides the context's default, if it is there.
    pub language: Option<Nullable<Arc<str>>>,
    pub direction: Option<Nullable<Direction>>,
    pub nest: Option<Arc<str>>,
    pub context: Option<Json>,
    /// The document that `context` stands in.
    base_url: Option<Arc<str>>,
}

impl Term {
    pub fn maps_to(&self, iri: &str) -> bool {
        matches!(&self.mapping, Mapping::Iri(own) if **own == *iri)
    }

    /// Whether it has neither a context nor a container that changes what a value gives.
    pub fn is_ordinary(&self) -> bool {
        self.context.is_none() && self.container.is_within(&[Keyword::Set])
    }

    pub fn is_json(&self) -> bool {
        matches!(self.coercion, Some(Mapping::Keyword(Keyword::Json)))
    }

    pub fn is_null(&self) -> bool {
        self.mapping == Mapping::Null
    }
}

/// What a term or a type stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Mapping {
    #[default]
    Null,
    Keyword(Keyword),
    /// It may be relative, or a blank node identifier.
    Iri(Arc<str>),
}

/// The result of IRI expansion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expanded {
    Null,
    Keyword(Keyword),
    /// The IRI was appended to the buffer.
    Iri,
}

/// What a value may be relative to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relative {
    Vocabulary,
    Document,
    Either,
}

/// Why a context could not be processed.
pub(super) enum Failure {
    /// With the spec's error code, and the cause.
    Invalid(&'static str, String),
    /// The host has yet to supply this URL.
    Needs(Arc<str>),
    TooCostly,
}

/// Where a local context applies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    Embedded,
    /// It may override protected terms.
    Property,
    /// It does not propagate.
    Type,
}

/// A processed context, with what it took and what it gave beside.
#[derive(Clone)]
struct Made {
    context: Arc<Context>,
    cost: usize,
    /// Kept only for lines, each of which gets them again.
    warnings: Vec<Arc<str>>,
}

type Processed<T> = Result<T, Failure>;

fn invalid<T>(code: &'static str, cause: impl Into<String>) -> Processed<T> {
    Err(Failure::Invalid(code, cause.into()))
}

/// Splits a compact IRI, but not a blank node identifier or an IRI with an authority.
#[inline]
fn compact_iri(value: &str) -> Option<(&str, &str)> {
    let (prefix, suffix) = split_at_colon(value)?;
    (prefix != "_" && !suffix.starts_with("//")).then_some((prefix, suffix))
}

#[inline]
fn split_at_colon(value: &str) -> Option<(&str, &str)> {
    let colon = 1 + value.bytes().skip(1).position(|byte| byte == b':')?;
    Some((&value[..colon], &value[colon + 1..]))
}

impl Context {
    pub fn new(base: Option<Arc<Base>>) -> Self {
        Self {
            terms: HashTrieMapSync::new_with_hasher_and_ptr_kind(DefaultHashBuilder::default()),
            base,
            has_own_base: false,
            vocabulary: None,
            language: None,
            direction: None,
            previous: None,
            protected_terms: 0,
            has_aliases: false,
            has_scoped_contexts: false,
            size: 0,
            shared_id: Some(Id::EMPTY_CONTEXT),
        }
    }

    /// Whether there is no base, though one from the host would be used.
    pub fn lacks_base(&self) -> bool {
        self.base.is_none() && !self.has_own_base
    }

    pub fn base(&self) -> Option<&Base> {
        self.base.as_deref()
    }

    pub fn with_base(&self, iri: &str) -> Self {
        Self {
            base: Some(Base::new(iri).into()),
            shared_id: None,
            ..self.clone()
        }
    }

    pub fn vocabulary(&self) -> Option<&str> {
        self.vocabulary.as_deref()
    }

    /// Whether both have the same base and vocabulary.
    pub fn resolves_like(&self, other: &Self) -> bool {
        self.vocabulary == other.vocabulary
            && self.base().map(Base::as_str) == other.base().map(Base::as_str)
    }

    pub fn has_protected_terms(&self) -> bool {
        self.protected_terms > 0
    }

    pub fn terms(&self) -> impl Iterator<Item = &Arc<Term>> {
        self.terms.values()
    }

    pub fn has_vocabulary(&self) -> bool {
        self.vocabulary.is_some()
    }

    #[inline]
    pub fn term(&self, name: &str) -> Option<&Arc<Term>> {
        self.terms.get(name)
    }

    /// The keyword that `key` is, or is an alias of.
    #[inline]
    pub fn keyword(&self, key: &str) -> Option<Keyword> {
        if key.starts_with('@')
            && let Some(keyword) = Keyword::parse(key)
        {
            return Some(keyword);
        }
        if !self.has_aliases {
            return None;
        }
        match self.term(key)?.mapping {
            Mapping::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// Section 5.2.
    #[inline]
    pub fn expand(&self, value: &str, relative: Relative, buffer: &mut String) -> Expanded {
        let term = if relative != Relative::Document || self.has_aliases {
            self.term(value)
        } else {
            None
        };
        self.expand_with(value, term, relative, buffer)
    }

    /// The same, where `term` is the definition of `value`.
    pub fn expand_with(
        &self,
        value: &str,
        term: Option<&Arc<Term>>,
        relative: Relative,
        buffer: &mut String,
    ) -> Expanded {
        if has_keyword_form(value) {
            return Keyword::parse(value).map_or(Expanded::Null, Expanded::Keyword);
        }
        let in_vocabulary = relative != Relative::Document;
        let mut join = |start: &str, rest: &str| {
            buffer.push_str(start);
            buffer.push_str(rest);
            Expanded::Iri
        };
        match term.map(|term| &term.mapping) {
            Some(&Mapping::Keyword(keyword)) => return Expanded::Keyword(keyword),
            Some(Mapping::Null) if in_vocabulary => return Expanded::Null,
            Some(Mapping::Iri(iri)) if in_vocabulary => return join(iri, ""),
            _ => {}
        }
        // The usual absolute IRIs need no search for their scheme.
        if value.starts_with("http://") || value.starts_with("https://") {
            return join(value, "");
        }
        if let Some((prefix, suffix)) = split_at_colon(value) {
            if prefix == "_" || suffix.starts_with("//") && iri::has_scheme(value) {
                return join(value, "");
            }
            if let Some(term) = self
                .term(prefix)
                .filter(|term| term.is_prefix && !suffix.starts_with("//"))
                && let Mapping::Iri(iri) = &term.mapping
            {
                return join(iri, suffix);
            }
            if iri::has_scheme(value) {
                return join(value, "");
            }
        }
        match (&self.vocabulary, &self.base) {
            (Some(vocabulary), _) if in_vocabulary => join(vocabulary, value),
            (_, Some(base)) if relative != Relative::Vocabulary => match base.stem(value) {
                Some(stem) => join(stem, value),
                None => join(&base.resolve_unchecked(value), ""),
            },
            _ => join(value, ""),
        }
    }

    fn mapping(&self, value: &str, relative: Relative) -> Mapping {
        let mut iri = String::new();
        match self.expand(value, relative, &mut iri) {
            Expanded::Null => Mapping::Null,
            Expanded::Keyword(keyword) => Mapping::Keyword(keyword),
            Expanded::Iri => Mapping::Iri(iri.into()),
        }
    }

    fn insert(&mut self, term: Arc<Term>) {
        self.protected_terms += usize::from(term.is_protected);
        self.has_aliases |= matches!(term.mapping, Mapping::Keyword(_));
        self.has_scoped_contexts |= term.context.is_some();
        self.terms.insert_mut(term.name.clone(), term);
    }

    fn remove(&mut self, name: &str) -> Option<Arc<Term>> {
        let term = self.term(name)?.clone();
        self.terms.remove_mut(name);
        self.protected_terms -= usize::from(term.is_protected);
        Some(term)
    }
}
