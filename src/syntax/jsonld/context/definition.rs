//! The Create Term Definition algorithm, section 4.2.

use std::sync::Arc;

use hashbrown::HashMap;

use super::processor::{Call, Processor, direction, flag, language};
use super::{
    Context, Failure, Mapping, Processed, Relative, Term, compact_iri, invalid, split_at_colon,
};
use crate::common::error::Excerpt;
use crate::common::terms::iri;
use crate::engine::json::{Json, Map};
use crate::syntax::jsonld::keyword::{Keyword, Keywords, has_keyword_form};

const ENTRIES: &[&str] = &[
    "@id",
    "@reverse",
    "@container",
    "@context",
    "@direction",
    "@index",
    "@language",
    "@nest",
    "@prefix",
    "@protected",
    "@type",
];

/// The terms of one context definition, which may depend on each other in any order.
pub(super) struct Definitions<'a> {
    active: &'a mut Arc<Context>,
    local: &'a Map,
    /// `false` while a term is being defined.
    defined: HashMap<&'a str, bool>,
    protected: bool,
    call: Call<'a>,
}

fn is_node(iri: &str) -> bool {
    iri::has_scheme(iri) || iri.starts_with("_:")
}

impl<'a> Definitions<'a> {
    pub fn new(
        active: &'a mut Arc<Context>,
        local: &'a Map,
        protected: bool,
        call: Call<'a>,
    ) -> Self {
        Self {
            active,
            local,
            defined: HashMap::new(),
            protected,
            call,
        }
    }

    /// Defines `name`, if the local context has it.
    pub fn define(&mut self, name: &str, processor: &mut Processor<'_>) -> Processed<()> {
        let Some((name, value)) = self.local.get_key_value(name) else {
            return Ok(());
        };
        match self.defined.get(&**name) {
            Some(true) => return Ok(()),
            Some(false) => {
                return invalid(
                    "cyclic IRI mapping",
                    format!("\"{}\" depends on itself", Excerpt(name)),
                );
            }
            None => self.defined.insert(name, false),
        };
        let is_outermost = processor.depth == processor.remote.len();
        match processor.nested(|processor| self.replace(name, value, processor)) {
            Err(Failure::Invalid(code, cause)) if is_outermost => {
                return invalid(code, format!("{cause}, in the term \"{}\"", Excerpt(name)));
            }
            result => result?,
        }
        self.defined.insert(name, true);
        Ok(())
    }

    /// IRI expansion, once the terms that `value` uses are defined.
    fn mapping(&mut self, value: &str, processor: &mut Processor<'_>) -> Processed<Mapping> {
        if !has_keyword_form(value) {
            self.define(value, processor)?;
            if let Some((prefix, _)) =
                compact_iri(value).filter(|_| self.active.term(value).is_none())
            {
                self.define(prefix, processor)?;
            }
        }
        let mapping = self.active.mapping(value, Relative::Vocabulary);
        if let Mapping::Iri(iri) = &mapping {
            processor.spend(iri.len())?;
        }
        Ok(mapping)
    }

    /// Steps 2 to 6, and 27.
    fn replace(
        &mut self,
        name: &'a Arc<str>,
        value: &Json,
        processor: &mut Processor<'_>,
    ) -> Processed<()> {
        processor.spend(name.len())?;
        if name.is_empty() {
            return invalid("invalid term definition", "a term cannot be empty");
        }
        let only_sets_a_container = matches!(value, Json::Object(map) if !map.is_empty()
            && map.iter().all(|(key, value)| &**key == "@protected" || &**key == "@container" && value.as_str() == Some("@set")));
        match Keyword::parse(name) {
            Some(Keyword::Type) if only_sets_a_container && !processor.contexts.is_1_0 => {}
            Some(_) => return invalid("keyword redefinition", "a keyword cannot be redefined"),
            None if has_keyword_form(name) => {
                ignore(name, processor);
                return Ok(());
            }
            None => {}
        }
        let previous = Arc::make_mut(self.active).remove(name);
        let term = self.create(name, value, processor)?;
        let term = match previous
            .filter(|previous| previous.is_protected && !self.call.override_protected)
        {
            Some(previous) => {
                let is_same = |term| {
                    Term {
                        is_protected: true,
                        base_url: previous.base_url.clone(),
                        ..term
                    } == *previous
                };
                if !term.is_some_and(is_same) {
                    return invalid(
                        "protected term redefinition",
                        "a protected term cannot be changed",
                    );
                }
                Some(previous)
            }
            None => term.map(Arc::new),
        };
        if let Some(term) = term {
            if let (Mapping::Iri(iri), true) =
                (&term.mapping, term.is_prefix && !self.call.checking)
            {
                processor.offer_prefix(name, iri);
            }
            Arc::make_mut(self.active).insert(term);
        }
        Ok(())
    }

    /// Steps 7 to 26. `None` means that the term is ignored.
    fn create(
        &mut self,
        name: &'a Arc<str>,
        value: &Json,
        processor: &mut Processor<'_>,
    ) -> Processed<Option<Term>> {
        let id = match value {
            Json::Null | Json::String(_) => Some(value),
            Json::Object(_) => value.get("@id"),
            _ => {
                return invalid(
                    "invalid term definition",
                    "a definition is an IRI, an object or null",
                );
            }
        };
        let mut term = Term {
            name: name.clone(),
            is_protected: self.protected,
            ..Term::default()
        };
        if let Some(protected) = value.get("@protected") {
            term.is_protected = flag(protected, "invalid @protected value")?;
            processor.require_1_1("invalid term definition", "@protected")?;
        }
        if let Some(coercion) = value.get("@type") {
            term.coercion = Some(self.coercion(coercion, processor)?);
        }
        let reverse = value.get("@reverse");
        if reverse.is_some() && (id.is_some() || value.get("@nest").is_some()) {
            return invalid(
                "invalid reverse property",
                "@reverse excludes @id and @nest",
            );
        }
        if let Some(target) = reverse.or(id).and_then(Json::as_str)
            && has_keyword_form(target)
            && (reverse.is_some() || Keyword::parse(target).is_none())
        {
            ignore(target, processor);
            return Ok(None);
        }
        term.is_reverse = reverse.is_some();
        term.mapping = match (reverse, id.filter(|id| id.as_str() != Some(name))) {
            (Some(reverse), _) => match self.target(reverse, processor)? {
                Mapping::Iri(iri) => Mapping::Iri(iri),
                _ => return invalid("invalid IRI mapping", "@reverse takes an IRI"),
            },
            (_, Some(Json::Null)) => Mapping::Null,
            (_, Some(id)) => self.given_mapping(name, id, processor)?,
            _ => self.implied_mapping(name, processor)?,
        };
        term.is_prefix = matches!((value, &term.mapping), (Json::String(id), Mapping::Iri(iri))
            if id != name && !name.contains([':', '/'])
                && (iri.ends_with([':', '/', '?', '#', '[', ']', '@']) || iri.starts_with("_:")));
        if let Json::Object(map) = value {
            self.options(&mut term, map, processor)?;
        }
        Ok(Some(term))
    }

    /// Step 12.
    fn coercion(&mut self, value: &Json, processor: &mut Processor<'_>) -> Processed<Mapping> {
        let mapping = value
            .as_str()
            .map_or(Ok(Mapping::Null), |value| self.mapping(value, processor))?;
        match &mapping {
            Mapping::Keyword(Keyword::Id | Keyword::Vocab) => {}
            Mapping::Keyword(keyword @ (Keyword::Json | Keyword::None)) => {
                processor.require_1_1("invalid type mapping", keyword.name())?
            }
            Mapping::Iri(iri) if iri::has_scheme(iri) => {}
            _ => {
                return invalid(
                    "invalid type mapping",
                    "@type takes an absolute IRI, @id, @vocab, @json or @none",
                );
            }
        }
        Ok(mapping)
    }

    fn target(&mut self, value: &Json, processor: &mut Processor<'_>) -> Processed<Mapping> {
        let Some(text) = value.as_str() else {
            return invalid("invalid IRI mapping", "expected an IRI in a string");
        };
        match self.mapping(text, processor)? {
            Mapping::Iri(iri) if !is_node(&iri) => invalid(
                "invalid IRI mapping",
                format!("\"{}\" is no absolute IRI", Excerpt(&iri)),
            ),
            mapping => Ok(mapping),
        }
    }

    /// Step 14.2.
    fn given_mapping(
        &mut self,
        name: &'a str,
        id: &Json,
        processor: &mut Processor<'_>,
    ) -> Processed<Mapping> {
        let mapping = self.target(id, processor)?;
        if mapping == Mapping::Keyword(Keyword::Context) {
            return invalid("invalid keyword alias", "@context cannot have an alias");
        }
        if name.contains('/') || split_at_colon(name).is_some_and(|(_, suffix)| !suffix.is_empty())
        {
            self.defined.insert(name, true);
            if !processor.contexts.is_1_0 && self.mapping(name, processor)? != mapping {
                return invalid(
                    "invalid IRI mapping",
                    "a term that looks like an IRI must stand for that IRI",
                );
            }
        }
        Ok(mapping)
    }

    /// Steps 15 to 18.
    fn implied_mapping(&mut self, name: &str, processor: &mut Processor<'_>) -> Processed<Mapping> {
        let join = |start: &str, rest: &str, processor: &mut Processor<'_>| {
            processor
                .spend(start.len())
                .map(|()| Mapping::Iri([start, rest].concat().into()))
        };
        if let Some((prefix, suffix)) = compact_iri(name) {
            self.define(prefix, processor)?;
            if let Some(Mapping::Iri(iri)) = self.active.term(prefix).map(|term| &term.mapping) {
                return join(iri, suffix, processor);
            }
        }
        match &self.active.vocabulary {
            _ if split_at_colon(name).is_some() => join("", name, processor),
            _ if name == "@type" => Ok(Mapping::Keyword(Keyword::Type)),
            Some(vocabulary) => join(vocabulary, name, processor),
            None => invalid("invalid IRI mapping", "there is no @id, and no @vocab"),
        }
    }

    /// Steps 19 to 26.
    fn options(
        &mut self,
        term: &mut Term,
        map: &Map,
        processor: &mut Processor<'_>,
    ) -> Processed<()> {
        for key in ["@index", "@context", "@nest", "@prefix"]
            .into_iter()
            .filter(|&key| map.contains_key(key))
        {
            processor.require_1_1("invalid term definition", key)?;
        }
        match map.get("@container") {
            Some(value)
                if term.is_reverse
                    && !matches!(value.as_str(), Some("@set" | "@index"))
                    && *value != Json::Null =>
            {
                return invalid(
                    "invalid reverse property",
                    "the container of a reverse property is @set or @index",
                );
            }
            None | Some(Json::Null) => {}
            Some(value) => term.container = container(value, processor)?,
        }
        if term.container.has(Keyword::Type) {
            let coercion = term.coercion.get_or_insert(Mapping::Keyword(Keyword::Id));
            if !matches!(coercion, Mapping::Keyword(Keyword::Id | Keyword::Vocab)) {
                return invalid(
                    "invalid type mapping",
                    "in a type map, @type is @id or @vocab",
                );
            }
        }
        if let Some(index) = map.get("@index") {
            let property = index
                .as_str()
                .map_or(Ok(Mapping::Null), |index| self.mapping(index, processor))?;
            if !term.container.has(Keyword::Index)
                || !matches!(property, Mapping::Iri(iri) if iri::has_scheme(&iri))
            {
                return invalid(
                    "invalid term definition",
                    "@index takes a property, and needs an @index container",
                );
            }
            term.index = index.as_str().map(Into::into);
        }
        if let Some(context) = map.get("@context") {
            let call = Call {
                override_protected: true,
                propagate: true,
                checking: true,
                ..self.call
            };
            match processor.process(self.active, context, call) {
                Err(Failure::Invalid(code, cause))
                    if !matches!(code, "invalid scoped context" | "context overflow") =>
                {
                    return invalid("invalid scoped context", format!("{code}: {cause}"));
                }
                checked => drop(checked?),
            }
            term.context = Some(context.clone());
            term.base_url = self.call.base_url.cloned();
        }
        if !map.contains_key("@type") {
            term.language = map
                .get("@language")
                .map(|value| language(value, "invalid language mapping"))
                .transpose()?;
            term.direction = map.get("@direction").map(direction).transpose()?;
        }
        if let Some(nest) = map.get("@nest") {
            let Some(nest) = nest
                .as_str()
                .filter(|&nest| nest == "@nest" || Keyword::parse(nest).is_none())
            else {
                return invalid("invalid @nest value", "@nest takes a term, or @nest");
            };
            term.nest = Some(nest.into());
        }
        if let Some(prefix) = map.get("@prefix") {
            term.is_prefix = flag(prefix, "invalid @prefix value")?;
            if term.name.contains([':', '/'])
                || term.is_prefix && matches!(term.mapping, Mapping::Keyword(_))
            {
                return invalid(
                    "invalid term definition",
                    "an IRI or an alias of a keyword cannot be a prefix",
                );
            }
        }
        match map.keys().find(|&key| !ENTRIES.contains(&&**key)) {
            Some(key) => invalid(
                "invalid term definition",
                format!("a definition has no \"{}\"", Excerpt(key)),
            ),
            None => Ok(()),
        }
    }
}

fn ignore(word: &str, processor: &mut Processor<'_>) {
    processor.warnings.push(format!(
        "\"{}\" has the form of a keyword, so its term is ignored",
        Excerpt(word)
    ));
}

/// Step 19.
fn container(value: &Json, processor: &Processor<'_>) -> Processed<Keywords> {
    use Keyword::{Graph, Id, Index, Language, List, Set, Type};
    const CODE: &str = "invalid container mapping";
    let mut container = Keywords::default();
    for item in value.items() {
        container.insert(
            item.as_str()
                .and_then(Keyword::parse)
                .unwrap_or(Keyword::None),
        );
    }
    if value.as_str().is_none() || container.has_any(&[Graph, Id, Type]) {
        processor.require_1_1(CODE, "this container")?;
    }
    let combinations: [&[_]; 5] = [
        &[List],
        &[Graph, Id, Set],
        &[Graph, Index, Set],
        &[Type, Set],
        &[Language, Set],
    ];
    if !combinations
        .iter()
        .any(|allowed| container.is_within(allowed))
    {
        return invalid(CODE, "there is no such container");
    }
    Ok(container)
}
