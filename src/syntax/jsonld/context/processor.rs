//! What context processing and the definition of terms share.

use std::sync::Arc;

use super::documents::Document;
use super::shared::{Id, SharedContext};
use super::{Context, Contexts, Failure, Made, Processed, Scope, invalid};
use crate::common::terms::iri;
use crate::common::terms::literal::Direction;
use crate::engine::json::Json;

/// How deeply contexts and term definitions may depend on each other. It bounds the recursion.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub base_url: Option<&'a Arc<str>>,
    pub override_protected: bool,
    pub propagate: bool,
    /// The result is thrown away: a scoped context is only being checked.
    pub checking: bool,
}

impl<'a> Call<'a> {
    pub fn new(scope: Scope, base_url: Option<&'a Arc<str>>) -> Self {
        Self {
            base_url,
            override_protected: scope == Scope::Property,
            propagate: scope != Scope::Type,
            checking: false,
        }
    }
}

/// One application of a local context, with all that it draws in.
pub(super) struct Processor<'a> {
    pub contexts: &'a mut Contexts,
    /// The remote contexts being processed, outermost first.
    pub remote: Vec<Arc<str>>,
    pub depth: usize,
    /// The bytes of definitions that this context may yet have.
    pub budget: usize,
    /// Those that it has made and not found in the parser's cache, and the most that it may make.
    pub made: usize,
    pub may_make: usize,
    /// How much of `made` another parser has done the work for.
    pub found_shared: usize,
    /// The most that a context may have together with those that it was made from.
    pub max_size: usize,
    /// The remote documents that it has used, by the URLs that it asked for.
    pub documents: Vec<(Arc<str>, Id)>,
    /// The result may hold for this parser alone, as when it depends on the document's base.
    pub is_particular: bool,
    pub warnings: Vec<String>,
    pub prefixes: Vec<(Arc<str>, Arc<str>)>,
    pub reusable: Vec<Applied>,
}

/// A remote context that was applied to `active`.
pub(super) struct Applied {
    pub active: Arc<Context>,
    pub url: Arc<str>,
    pub made: Made,
}

impl<'a> Processor<'a> {
    pub fn new(
        contexts: &'a mut Contexts,
        budget: usize,
        may_make: usize,
        max_size: usize,
    ) -> Self {
        Self {
            contexts,
            remote: Vec::new(),
            depth: 0,
            budget,
            made: 0,
            may_make,
            found_shared: 0,
            max_size,
            documents: Vec::new(),
            is_particular: false,
            warnings: Vec::new(),
            prefixes: Vec::new(),
            reusable: Vec::new(),
        }
    }

    pub fn spend(&mut self, bytes: usize) -> Processed<()> {
        const OVERHEAD: usize = 128;
        self.pay(OVERHEAD + bytes)
    }

    pub fn pay(&mut self, cost: usize) -> Processed<()> {
        self.made += cost;
        self.budget = self.budget.checked_sub(cost).ok_or(Failure::TooCostly)?;
        if self.made > self.may_make {
            return Err(Failure::TooCostly);
        }
        Ok(())
    }

    pub fn offer_prefix(&mut self, name: &Arc<str>, namespace: &Arc<str>) {
        if iri::is_valid(namespace) {
            self.prefixes.push((name.clone(), namespace.clone()));
        }
    }

    pub fn document(&mut self, url: &Arc<str>) -> Processed<Document> {
        let document = self.contexts.document(url)?;
        self.documents.push((url.clone(), document.id));
        Ok(document)
    }

    /// Applies the document `id` to `active` by `process`, unless a parser of the same builder has.
    pub fn shared(
        &mut self,
        active: &Arc<Context>,
        id: Id,
        process: impl FnOnce(&mut Self) -> Processed<Arc<Context>>,
    ) -> Processed<Arc<Context>> {
        let Some(active_id) = active.shared_id else {
            return process(self);
        };
        let shared = self.contexts.settings.shared.clone();
        if let Some(known) = shared.context(active_id, id)
            && self.has_documents(&known.documents)?
        {
            self.found_shared += known.cost;
            self.pay(known.cost)?;
            self.warnings.extend_from_slice(&known.warnings);
            self.prefixes.extend_from_slice(&known.prefixes);
            self.documents.extend_from_slice(&known.documents);
            let base = active.base.clone();
            return Ok(Arc::new(Context {
                base,
                ..known.context.clone()
            }));
        }
        let made = self.made;
        let warnings = self.warnings.len();
        let prefixes = self.prefixes.len();
        let documents = self.documents.len();
        let was_particular = std::mem::take(&mut self.is_particular);
        let mut result = process(self)?;
        let cost = self.made - made;
        if !self.is_particular && result.previous.is_none() {
            let context = Arc::make_mut(&mut result);
            let entry = SharedContext {
                context: context.clone(),
                cost,
                warnings: self.warnings[warnings..].into(),
                prefixes: self.prefixes[prefixes..].into(),
                documents: self.documents[documents..].into(),
            };
            context.shared_id = Some(shared.add_context(active_id, id, entry));
        }
        self.is_particular |= was_particular;
        Ok(result)
    }

    /// Whether this parser has been given the same documents as another.
    fn has_documents(&mut self, documents: &[(Arc<str>, Id)]) -> Processed<bool> {
        for (url, id) in documents {
            match self.contexts.document(url) {
                Ok(document) if document.id == *id => {}
                Err(needs @ Failure::Needs(_)) => return Err(needs),
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Processed<T>) -> Processed<T> {
        if self.depth == MAX_DEPTH {
            let cause =
                format!("contexts or terms depend on each other more than {MAX_DEPTH} deep");
            return invalid("context overflow", cause);
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    pub fn require_1_1(&self, code: &'static str, what: &str) -> Processed<()> {
        if self.contexts.is_1_0 {
            return invalid(
                code,
                format!("{what} needs the processing mode json-ld-1.1"),
            );
        }
        Ok(())
    }
}

pub(super) fn flag(value: &Json, code: &'static str) -> Processed<bool> {
    value
        .as_bool()
        .map_or_else(|| invalid(code, "expected true or false"), Ok)
}

pub(super) fn language(value: &Json, code: &'static str) -> Processed<Option<Arc<str>>> {
    match value {
        Json::Null => Ok(None),
        Json::String(tag) => Ok(Some(tag.clone())),
        _ => invalid(code, "@language takes a string or null"),
    }
}

pub(super) fn direction(value: &Json) -> Processed<Option<Direction>> {
    match value.as_str().and_then(Direction::parse) {
        None if *value != Json::Null => invalid(
            "invalid base direction",
            "@direction takes \"ltr\", \"rtl\" or null",
        ),
        direction => Ok(direction),
    }
}
