//! The Context Processing algorithm, section 4.1.

use std::sync::Arc;

use super::definition::Definitions;
use super::processor::{Applied, Call, Processor, direction, flag, language};
use super::shared::Id;
use super::{Context, Contexts, Failure, Made, Mapping, Processed, Relative, Scope, invalid};
use crate::Code;
use crate::common::error::Excerpt;
use crate::common::output::Output;
use crate::common::terms::{Base, iri};
use crate::engine::json::{Json, Map};

/// A local context, and how it is applied.
pub(super) struct Local<'a> {
    pub json: &'a Json,
    pub scope: Scope,
    pub base_url: Option<Arc<str>>,
    /// Its name, if other parsers have it too.
    pub shared_id: Option<Id>,
}

impl Contexts {
    pub(super) fn apply(
        &mut self,
        active: &Arc<Context>,
        local: Local<'_>,
        read: u64,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Processed<Made> {
        let budget = self.budget(read, out);
        let may_make = self.remaining(read, out);
        let mut processor = Processor::new(self, budget, may_make, out.options.held_size);
        let call = Call::new(local.scope, local.base_url.as_ref());
        let process = |processor: &mut Processor<'_>| processor.process(active, local.json, call);
        let result = match local.shared_id {
            Some(id) => processor.shared(active, id, process),
            None => process(&mut processor),
        };
        out.spend(processor.made - processor.found_shared.min(processor.made));
        // After a pause all is done again, and a cached part would keep its warnings and prefixes back.
        if !matches!(result, Err(Failure::Needs(_))) {
            out.input.meter.totals.definitions += processor.made as u64;
            for part in processor.reusable {
                processor
                    .contexts
                    .remember_remote(&part.active, part.url, part.made);
            }
        }
        let Processor {
            contexts, warnings, ..
        } = processor;
        let made = contexts.made(result?, budget - processor.budget, &warnings);
        contexts.warn_once(&made, offset, out);
        for warning in warnings.into_iter().filter(|_| !contexts.is_for_lines()) {
            out.warn(Code::DroppedData, offset, warning);
        }
        for (name, iri) in &processor.prefixes {
            out.prefix(name, iri);
        }
        Ok(made)
    }
}

impl Processor<'_> {
    pub fn process(
        &mut self,
        active: &Arc<Context>,
        local: &Json,
        mut call: Call<'_>,
    ) -> Processed<Arc<Context>> {
        call.propagate = local
            .get("@propagate")
            .and_then(Json::as_bool)
            .unwrap_or(call.propagate);
        let mut result = active.clone();
        if !call.propagate && result.previous.is_none() {
            let result = Arc::make_mut(&mut result);
            result.previous = Some(active.clone());
            result.shared_id = None;
        }
        for context in local.items() {
            self.spend(0)?;
            match context {
                Json::Null if !call.override_protected && result.protected_terms > 0 => {
                    return invalid(
                        "invalid context nullification",
                        "null would remove protected terms",
                    );
                }
                Json::Null => {
                    result = Arc::new(Context {
                        previous: result.previous.clone().filter(|_| !call.propagate),
                        size: result.size,
                        shared_id: None,
                        ..Context::new(self.contexts.base.clone())
                    });
                }
                Json::String(reference) => result = self.remote(&result, reference, call)?,
                Json::Object(map) => self.definition(&mut result, map, call)?,
                _ => {
                    return invalid(
                        "invalid local context",
                        "a context is an object, a URL or null",
                    );
                }
            }
        }
        Ok(result)
    }

    /// Step 5.2.
    fn remote(
        &mut self,
        active: &Arc<Context>,
        reference: &str,
        call: Call<'_>,
    ) -> Processed<Arc<Context>> {
        let url = self.locate(reference, call)?;
        self.spend(url.len())?;
        if self.remote.contains(&url) {
            if call.checking {
                return Ok(active.clone());
            }
            let code = if self.contexts.is_1_0 {
                "recursive context inclusion"
            } else {
                "context overflow"
            };
            return invalid(code, format!("<{}> includes itself", Excerpt(&url)));
        }
        let is_reusable =
            self.remote.is_empty() && !call.checking && call.propagate && !call.override_protected;
        if is_reusable && let Some(known) = self.contexts.known_remote(active, &url) {
            // A line fares the same, whether or not one before it had this context.
            if self.contexts.is_for_lines() {
                self.budget = self
                    .budget
                    .checked_sub(known.cost)
                    .ok_or(Failure::TooCostly)?;
                self.warnings
                    .extend(known.warnings.iter().map(ToString::to_string));
            }
            // What it drew in is not known here, so what is made of it cannot be shared.
            self.is_particular = true;
            return Ok(known.context);
        }
        let loaded = self.document(&url)?;
        self.remote.push(url.clone());
        let (budget, warned) = (self.budget, self.warnings.len());
        let call = Call {
            base_url: Some(&loaded.url),
            ..call
        };
        let process =
            |this: &mut Self| this.nested(|this| this.process(active, &loaded.context, call));
        let result = if is_reusable {
            self.shared(active, loaded.id, process)
        } else {
            process(self)
        };
        self.remote.pop();
        match result {
            Ok(result) if is_reusable => {
                self.reusable.push(Applied {
                    active: active.clone(),
                    url,
                    made: self.contexts.made(
                        result.clone(),
                        budget - self.budget,
                        &self.warnings[warned..],
                    ),
                });
                Ok(result)
            }
            Err(Failure::Invalid(code, cause)) if self.remote.is_empty() => {
                invalid(code, format!("{cause}, in <{}>", Excerpt(&url)))
            }
            result => result,
        }
    }

    /// Step 5.6.
    fn import(&mut self, map: &Map, reference: &Json, call: Call<'_>) -> Processed<Map> {
        self.require_1_1("invalid context entry", "@import")?;
        let Some(reference) = reference.as_str() else {
            return invalid("invalid @import value", "@import takes a URL");
        };
        let url = self.locate(reference, call)?;
        let Json::Object(imported) = self.document(&url)?.context else {
            return invalid(
                "invalid remote context",
                format!("the context in <{}> is no single object", Excerpt(&url)),
            );
        };
        if imported.contains_key("@import") {
            return invalid(
                "invalid context entry",
                format!("<{}> has an @import of its own", Excerpt(&url)),
            );
        }
        Ok(imported
            .iter()
            .chain(map)
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect())
    }

    /// Steps 5.5 to 5.13.
    fn definition(
        &mut self,
        active: &mut Arc<Context>,
        map: &Map,
        call: Call<'_>,
    ) -> Processed<()> {
        match map.get("@version") {
            Some(Json::Number(1.1)) => self.require_1_1("processing mode conflict", "@version")?,
            Some(_) => return invalid("invalid @version value", "@version must be the number 1.1"),
            None => {}
        }
        let merged = map
            .get("@import")
            .map(|reference| self.import(map, reference, call))
            .transpose()?;
        let map = merged.as_ref().unwrap_or(map);
        let made = self.made;
        let result = Arc::make_mut(active);
        result.shared_id = None;
        let vocabulary = map.get("@vocab").and_then(Json::as_str);
        self.is_particular |=
            map.contains_key("@base") || vocabulary.is_some_and(|text| !iri::has_scheme(text));
        if let Some(base) = map.get("@base").filter(|_| self.remote.is_empty()) {
            result.base = new_base(base, result)?;
            result.has_own_base = true;
            self.spend(result.base.as_ref().map_or(0, |base| base.len()))?;
        }
        if let Some(vocabulary) = map.get("@vocab") {
            result.vocabulary = self.vocabulary(vocabulary, result)?;
            self.spend(result.vocabulary.as_deref().map_or(0, str::len))?;
        }
        if let Some(value) = map.get("@language") {
            result.language = language(value, "invalid default language")?;
        }
        if let Some(value) = map.get("@direction") {
            self.require_1_1("invalid context entry", "@direction")?;
            result.direction = direction(value)?;
        }
        if let Some(value) = map.get("@propagate") {
            self.require_1_1("invalid context entry", "@propagate")?;
            flag(value, "invalid @propagate value")?;
        }
        let protected = map
            .get("@protected")
            .map_or(Ok(false), |value| flag(value, "invalid @protected value"))?;
        let mut definitions = Definitions::new(active, map, protected, call);
        for name in map.keys() {
            let is_setting = matches!(
                &**name,
                "@base"
                    | "@direction"
                    | "@import"
                    | "@language"
                    | "@propagate"
                    | "@protected"
                    | "@version"
                    | "@vocab"
            );
            if !is_setting {
                definitions.define(name, self)?;
            }
        }
        drop(definitions);
        let result = Arc::make_mut(active);
        result.size += self.made - made;
        if result.size > self.max_size {
            return Err(Failure::TooCostly);
        }
        Ok(())
    }

    fn locate(&mut self, reference: &str, call: Call<'_>) -> Processed<Arc<str>> {
        self.is_particular |= self.remote.is_empty() && !iri::has_scheme(reference);
        locate(reference, call)
    }

    fn vocabulary(&self, value: &Json, active: &Context) -> Processed<Option<Arc<str>>> {
        let is_absolute = |iri: &str| iri::has_scheme(iri) || iri.starts_with("_:");
        let mapping = match value {
            Json::Null => return Ok(None),
            Json::String(text) if !self.contexts.is_1_0 || is_absolute(text) => {
                active.mapping(text, Relative::Either)
            }
            _ => Mapping::Null,
        };
        match mapping {
            Mapping::Iri(iri) => Ok(Some(iri)),
            _ => invalid("invalid vocab mapping", "@vocab takes an IRI or null"),
        }
    }
}

fn locate(reference: &str, call: Call<'_>) -> Processed<Arc<str>> {
    match call.base_url {
        _ if iri::has_scheme(reference) => Ok(reference.into()),
        Some(base) => Ok(Base::new(base).resolve_unchecked(reference).into()),
        None => {
            let cause = format!(
                "\"{}\" is relative, and there is no base IRI",
                Excerpt(reference)
            );
            invalid("loading document failed", cause)
        }
    }
}

fn new_base(value: &Json, active: &Context) -> Processed<Option<Arc<Base>>> {
    let base = match (value, &active.base) {
        (Json::Null, _) => return Ok(None),
        (Json::String(iri), _) if iri::has_scheme(iri) => Base::new(iri),
        (Json::String(reference), Some(base)) => Base::new(&base.resolve_unchecked(reference)),
        (Json::String(_), None) => {
            return invalid(
                "invalid base IRI",
                "@base is relative, and there is no base IRI",
            );
        }
        _ => return invalid("invalid base IRI", "@base takes an IRI or null"),
    };
    Ok(Some(base.into()))
}
