//! The contexts that one parser has loaded and processed.

use std::sync::Arc;

use hashbrown::HashMap;

use super::processing::{Call, Processor, Scope};
use super::{Context, Failure, Processed, Term, invalid};
use crate::error::Excerpt;
use crate::json::Json;
use crate::jsonld::Settings;
use crate::output::Output;
use crate::terms::{Base, iri};
use crate::{Code, Limit};

/// Past this many bytes of definitions, the processed contexts are forgotten.
const CACHED_BYTES: usize = 4 << 20;

pub(in crate::jsonld) struct Contexts {
    pub is_1_0: bool,
    pub(super) base: Option<Arc<Base>>,
    base_url: Option<Arc<str>>,
    settings: Arc<Settings>,
    /// Each remote document, or the spec's error code and the cause.
    documents: HashMap<Arc<str>, Result<Document, (&'static str, String)>>,
    documents_size: usize,
    /// By the active context's address, and the local context.
    processed: HashMap<(usize, Source), Entry>,
    processed_size: usize,
}

#[derive(Clone)]
pub(super) struct Document {
    /// After redirects.
    pub url: Arc<str>,
    pub context: Json,
}

#[derive(PartialEq, Eq, Hash)]
enum Source {
    Text(Box<str>),
    Remote(Arc<str>),
    /// By the term's address.
    Scoped(usize, Scope),
}

struct Entry {
    result: Arc<Context>,
    /// While these live, nothing else can have their addresses.
    _keys: (Arc<Context>, Option<Arc<Term>>),
}

fn address<T>(value: &Arc<T>) -> usize {
    Arc::as_ptr(value).addr()
}

impl Contexts {
    pub fn new(base: Option<Base>, settings: Arc<Settings>) -> Self {
        Self {
            is_1_0: settings.processing_mode == crate::ProcessingMode::JsonLd10,
            base_url: base.as_ref().map(|base| base.as_str().into()),
            base: base.map(Arc::new),
            settings,
            documents: HashMap::new(),
            documents_size: 0,
            processed: HashMap::new(),
            processed_size: 0,
        }
    }

    pub fn empty(&self) -> Arc<Context> {
        Context::new(self.base.clone()).into()
    }

    /// The bytes in the remote documents so far.
    pub fn size(&self) -> usize {
        self.documents_size
    }

    /// Takes the document at `url`, or the reason that there is none.
    pub fn supply(&mut self, url: Arc<str>, document: Result<(&str, &[u8]), &str>) {
        let found_at = match document {
            Ok((found_at, _)) => Base::new(&url).resolve_unchecked(found_at).into(),
            Err(_) => url.clone(),
        };
        let document = document.map(|(_, bytes)| bytes);
        self.documents_size += url.len() + document.map_or(0, <[u8]>::len);
        let context = match document
            .map_err(|why| Excerpt(why).to_string())
            .and_then(Json::parse)
        {
            Ok(json) => json.get("@context").cloned().ok_or_else(|| {
                (
                    "invalid remote context",
                    format!("<{}> has no @context", Excerpt(&url)),
                )
            }),
            Err(why) => Err((
                "loading remote context failed",
                format!("<{}>: {why}", Excerpt(&url)),
            )),
        };
        let document = context.map(|context| Document {
            url: found_at,
            context,
        });
        self.documents.insert(url, document);
    }

    pub(super) fn document(&mut self, url: &Arc<str>) -> Processed<Document> {
        if !self.documents.contains_key(url) {
            let given = self
                .settings
                .documents
                .get(url)
                .ok_or_else(|| Failure::Needs(url.clone()))?
                .clone();
            self.supply(url.clone(), Ok((url, &given)));
        }
        self.documents[url]
            .clone()
            .or_else(|(code, cause)| invalid(code, cause))
    }

    /// Applies the context that is written as `text`. Warnings stand at `offset`.
    pub fn embedded(
        &mut self,
        active: &Arc<Context>,
        text: &str,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Processed<Arc<Context>> {
        let key = (address(active), Source::Text(text.into()));
        if let Some(entry) = self.processed.get(&key) {
            return Ok(entry.result.clone());
        }
        let local = Json::parse(text.as_bytes()).or_else(|why| invalid("context overflow", why))?;
        let (result, cost) = self.apply(
            active,
            &local,
            (Scope::Embedded, self.base_url.clone()),
            offset + text.len() as u64,
            offset,
            out,
        )?;
        self.remember(key, (active, None), &result, cost + text.len());
        Ok(result)
    }

    /// Applies the host's own context, which may be wrapped in a document.
    pub fn initial(&mut self, out: &mut Output<'_>) -> Processed<Arc<Context>> {
        let Some(bytes) = self.settings.expand_context.clone() else {
            return Ok(self.empty());
        };
        let local = Json::parse(&bytes).or_else(|why| {
            invalid(
                "invalid local context",
                format!("the expand context: {why}"),
            )
        })?;
        let local = local.get("@context").unwrap_or(&local);
        let scope = (Scope::Embedded, self.base_url.clone());
        Ok(self
            .apply(&self.empty(), local, scope, bytes.len() as u64, 0, out)?
            .0)
    }

    /// Applies the context of `term`, if it has one.
    pub fn scoped(
        &mut self,
        active: &Arc<Context>,
        term: &Arc<Term>,
        scope: Scope,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Processed<Arc<Context>> {
        let Some(local) = &term.context else {
            return Ok(active.clone());
        };
        let key = (address(active), Source::Scoped(address(term), scope));
        if let Some(entry) = self.processed.get(&key) {
            return Ok(entry.result.clone());
        }
        let (result, cost) = self.apply(
            active,
            local,
            (scope, term.base_url.clone()),
            offset,
            offset,
            out,
        )?;
        self.remember(key, (active, Some(term)), &result, cost);
        Ok(result)
    }

    /// Gives the new context and its cost. The budget for that grows with the bytes `read`.
    fn apply(
        &mut self,
        active: &Arc<Context>,
        local: &Json,
        (scope, base_url): (Scope, Option<Arc<str>>),
        read: u64,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Processed<(Arc<Context>, usize)> {
        let given: usize = self
            .settings
            .documents
            .values()
            .map(|document| document.len())
            .sum();
        let read = usize::try_from(read)
            .unwrap_or(usize::MAX)
            .saturating_add(self.documents_size + given);
        let budget = (read.saturating_mul(out.options.limit(Limit::ExpansionRatio)))
            .min(out.options.held_size)
            .saturating_add(out.options.limit(Limit::ExpansionAllowance));
        let mut processor = Processor {
            contexts: self,
            remote: Vec::new(),
            depth: 0,
            budget,
            warnings: Vec::new(),
            prefixes: Vec::new(),
            reusable: Vec::new(),
        };
        let call = Call {
            base_url: base_url.as_ref(),
            override_protected: scope == Scope::Property,
            propagate: scope != Scope::Type,
            checking: false,
        };
        let result = processor.process(active, local, call);
        // After a pause all is done again, and a cached part would keep its warnings and prefixes back.
        if !matches!(result, Err(Failure::Needs(_))) {
            for part in processor.reusable {
                let key = (address(&part.active), Source::Remote(part.url));
                processor
                    .contexts
                    .remember(key, (&part.active, None), &part.result, part.cost);
            }
        }
        let result = result?;
        for warning in processor.warnings {
            out.warn(Code::DroppedData, offset, warning);
        }
        for (name, iri) in processor
            .prefixes
            .iter()
            .filter(|(_, iri)| iri::is_valid(iri))
        {
            out.prefix(name, iri);
        }
        Ok((result, budget - processor.budget))
    }

    pub(super) fn known_remote(
        &self,
        active: &Arc<Context>,
        url: &Arc<str>,
    ) -> Option<Arc<Context>> {
        let entry = self
            .processed
            .get(&(address(active), Source::Remote(url.clone())))?;
        Some(entry.result.clone())
    }

    fn remember(
        &mut self,
        key: (usize, Source),
        (active, term): (&Arc<Context>, Option<&Arc<Term>>),
        result: &Arc<Context>,
        cost: usize,
    ) {
        /// An entry, and the parts of the map that it does not share.
        const OVERHEAD: usize = 1024;
        // Large documents get more room, or their contexts would drive each other out.
        if self.processed_size > CACHED_BYTES + 32 * self.documents_size {
            self.processed.clear();
            self.processed_size = 0;
        }
        self.processed_size += OVERHEAD + cost;
        let entry = Entry {
            result: result.clone(),
            _keys: (active.clone(), term.cloned()),
        };
        self.processed.insert(key, entry);
    }
}
