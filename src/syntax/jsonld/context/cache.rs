//! The contexts that one parser has loaded and processed.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::documents::{Document, Documents};
use super::processing::Local;
use super::shared::Id;
use super::{Context, Failure, Made, Processed, Scope, Term, invalid};
use crate::common::output::Output;
use crate::common::terms::Base;
use crate::engine::json::{Json, Tape};
use crate::syntax::jsonld::Settings;
use crate::{Code, Limit};

/// The bytes of definitions that may be cached for any input.
const CACHED_BYTES: usize = 4 << 20;

/// The most that is added to that for an input with large contexts.
const MOST_CACHED_BYTES: usize = 256 << 20;

/// Past this many remote documents, or bytes of them, they are forgotten between lines.
const CACHED_DOCUMENTS: (usize, usize) = (1024, 32 << 20);

/// The most warnings that a line gets for one context.
const KEPT_WARNINGS: usize = 16;

#[derive(Clone)]
pub(in crate::syntax::jsonld) struct Contexts {
    pub is_1_0: bool,
    pub(super) base: Option<Arc<Base>>,
    base_url: Option<Arc<str>>,
    pub(super) settings: Arc<Settings>,
    documents: Documents,
    processed: Cache,
    spare: Cache,
    /// Where the line starts, if each is a document.
    line: Option<u64>,
    /// The warnings that this line has had.
    warned: HashSet<Arc<str>>,
}

#[derive(Clone, Default)]
struct Cache {
    /// By the active context's address, and the local context.
    entries: HashMap<(usize, Source), Entry>,
    /// The keys of `entries`, to choose one from.
    keys: Vec<(usize, Source)>,
    size: usize,
    evictions: u64,
    /// The length of the longest context that a document has had in itself.
    longest_text: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Initial,
    Text(Arc<str>),
    Remote(Arc<str>),
    /// By the term's address.
    Scoped(usize, Scope),
}

#[derive(Clone)]
struct Entry {
    made: Made,
    size: usize,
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
            documents: Documents::default(),
            processed: Cache::default(),
            spare: Cache::default(),
            line: None,
            warned: HashSet::new(),
        }
    }

    /// Sets the base of the documents to come.
    #[cfg(feature = "html")]
    pub fn rebase(&mut self, base: Option<Arc<Base>>) {
        if base.as_ref().map(address) != self.base.as_ref().map(address) {
            self.base_url = base.as_ref().map(|base| base.as_str().into());
            self.base = base;
            self.processed = Cache::default();
        }
    }

    pub fn is_for_lines(&self) -> bool {
        self.line.is_some()
    }

    /// Starts the line at `offset`. `room` is the limit on the size of the remote documents.
    pub fn start_line(&mut self, offset: u64, room: usize) {
        let (count, size) = CACHED_DOCUMENTS;
        let is_full = self.documents.len() > count || self.documents.size > size.min(room / 2);
        if is_full {
            self.documents = Documents::default();
        }
        // What was made before the first line lacks its warnings.
        if self.line.replace(offset).is_none() || is_full {
            (self.processed, self.spare) = Default::default();
        }
    }

    pub fn forget_warnings(&mut self) {
        self.warned.clear();
    }

    /// Changes to or from the cache for work whose output is thrown away. Only what is not cached
    /// gives its prefixes.
    pub fn swap_caches(&mut self) {
        std::mem::swap(&mut self.processed, &mut self.spare);
    }

    pub fn empty(&self) -> Arc<Context> {
        Context::new(self.base.clone()).into()
    }

    /// The bytes in the remote documents so far.
    pub fn size(&self) -> usize {
        self.documents.size
    }

    /// Takes the document at `url`, or the reason that there is none.
    pub fn supply(&mut self, url: Arc<str>, document: Result<(&str, &[u8]), &str>) {
        self.documents.supply(url, document, &self.settings);
    }

    pub(super) fn document(&mut self, url: &Arc<str>) -> Processed<Document> {
        self.documents.get(url, &self.settings)
    }

    /// Applies the context at a token. Warnings stand at `offset`.
    pub fn embedded(
        &mut self,
        active: &Arc<Context>,
        (tape, at): (&Tape, u64),
        offset: u64,
        out: &mut Output<'_>,
    ) -> Processed<Arc<Context>> {
        let text = tape.source(at);
        let key = (address(active), Source::Text(text.into()));
        let read = self.read_before(offset) + text.len() as u64;
        if let Some(known) = self.known(&key, read, offset, out) {
            return known;
        }
        let local = Local {
            json: &Json::from_tape(tape, at).or_else(|why| invalid("context overflow", why))?,
            scope: Scope::Embedded,
            base_url: self.base_url.clone(),
            shared_id: None,
        };
        let made = self.apply(active, local, read, offset, out)?;
        Ok(self.remember(key, (active, None), made))
    }

    /// Applies the host's own context, which may be wrapped in a document.
    pub fn initial(&mut self, offset: u64, out: &mut Output<'_>) -> Processed<Arc<Context>> {
        let (key, given) = ((0, Source::Initial), self.settings.expand_context.clone());
        let read = given.as_ref().map_or(0, |bytes| bytes.len() as u64);
        if let Some(known) = self.known(&key, read, offset, out) {
            return known;
        }
        let empty = self.empty();
        let made = match given {
            None if !self.is_for_lines() => return Ok(empty),
            // Lines have to start from one address, to share what is made of it.
            None => self.made(empty.clone(), 0, &[]),
            Some(bytes) => {
                let parsed = self
                    .settings
                    .shared
                    .expand_context
                    .get_or_init(|| Json::parse(&bytes));
                let document = parsed.clone().or_else(|why| {
                    invalid(
                        "invalid local context",
                        format!("the expand context: {why}"),
                    )
                })?;
                let local = Local {
                    json: document.get("@context").unwrap_or(&document),
                    scope: Scope::Embedded,
                    base_url: self.base_url.clone(),
                    shared_id: Some(Id::EXPAND_CONTEXT),
                };
                self.apply(&empty, local, read, offset, out)?
            }
        };
        Ok(self.remember(key, (&empty, None), made))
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
        let Some(json) = &term.context else {
            return Ok(active.clone());
        };
        let key = (address(active), Source::Scoped(address(term), scope));
        let read = self.read_before(offset);
        if let Some(known) = self.known(&key, read, offset, out) {
            return known;
        }
        let local = Local {
            json,
            scope,
            base_url: term.base_url.clone(),
            shared_id: None,
        };
        let made = self.apply(active, local, read, offset, out)?;
        Ok(self.remember(key, (active, Some(term)), made))
    }

    /// How much of the document comes before `offset`.
    fn read_before(&self, offset: u64) -> u64 {
        offset - self.line.unwrap_or(0)
    }

    /// What one context may cost, which grows with the bytes `read`.
    pub(super) fn budget(&self, read: u64, out: &Output<'_>) -> usize {
        // What was loaded depends on the lines before.
        let loaded = if self.is_for_lines() {
            0
        } else {
            self.documents.size
        };
        let read = usize::try_from(read)
            .unwrap_or(usize::MAX)
            .saturating_add(loaded + self.given_size());
        read.saturating_mul(out.options.limit(Limit::ExpansionRatio))
            .min(out.options.held_size)
            .saturating_add(out.options.limit(Limit::ExpansionAllowance))
    }

    /// What the contexts of the whole input may still define.
    /// Each line starts afresh, unless those before have defined more than their bytes paid for.
    pub(super) fn remaining(&self, read: u64, out: &mut Output<'_>) -> usize {
        let ratio = out.options.limit(Limit::ExpansionRatio) as u64;
        let line = self.line.unwrap_or(0);
        let totals = &mut out.input.meter.totals;
        totals.definitions = totals.definitions.max(line.saturating_mul(ratio));
        let loaded = if self.is_for_lines() {
            0
        } else {
            self.documents.size
        };
        let earned = out
            .options
            .expansion(line + read + (loaded + self.given_size()) as u64);
        usize::try_from(earned.saturating_sub(totals.definitions)).unwrap_or(usize::MAX)
    }

    fn given_size(&self) -> usize {
        self.settings
            .documents
            .values()
            .map(|bytes| bytes.len())
            .sum()
    }

    /// A cached context. For a line it has the same cost and warnings as when it was made.
    fn known(
        &mut self,
        key: &(usize, Source),
        read: u64,
        offset: u64,
        out: &mut Output<'_>,
    ) -> Option<Processed<Arc<Context>>> {
        let made = &self.processed.entries.get(key)?.made;
        if self.is_for_lines()
            && made.cost > out.options.limit(Limit::ExpansionAllowance)
            && made.cost > self.budget(read, out)
        {
            return Some(Err(Failure::TooCostly));
        }
        warn_once(made, &mut self.warned, offset, out);
        Some(Ok(made.context.clone()))
    }

    pub(super) fn made(&self, context: Arc<Context>, cost: usize, warnings: &[String]) -> Made {
        let kept = warnings.iter().take(if self.is_for_lines() {
            KEPT_WARNINGS
        } else {
            0
        });
        Made {
            context,
            cost,
            warnings: kept.map(|warning| warning.as_str().into()).collect(),
        }
    }

    pub(super) fn known_remote(&self, active: &Arc<Context>, url: &Arc<str>) -> Option<Made> {
        let key = (address(active), Source::Remote(url.clone()));
        Some(self.processed.entries.get(&key)?.made.clone())
    }

    pub(super) fn remember_remote(&mut self, active: &Arc<Context>, url: Arc<str>, made: Made) {
        self.remember((address(active), Source::Remote(url)), (active, None), made);
    }

    pub(super) fn warn_once(&mut self, made: &Made, offset: u64, out: &mut Output<'_>) {
        warn_once(made, &mut self.warned, offset, out);
    }

    fn remember(
        &mut self,
        key: (usize, Source),
        (active, term): (&Arc<Context>, Option<&Arc<Term>>),
        made: Made,
    ) -> Arc<Context> {
        /// An entry, and the parts of the map that it does not share.
        const OVERHEAD: usize = 1024;
        let cache = &mut self.processed;
        let warnings: usize = made.warnings.iter().map(|text| text.len()).sum();
        let mut size = OVERHEAD + made.cost + warnings;
        if let Source::Text(text) = &key.1 {
            size += text.len();
            cache.longest_text = cache.longest_text.max(text.len());
        }
        // Large contexts get more room, or the scoped ones in them would drive each other out.
        let room = CACHED_BYTES
            + (self.documents.size + cache.longest_text)
                .saturating_mul(64)
                .min(MOST_CACHED_BYTES);
        while cache.size > room {
            cache.evict();
        }
        let context = made.context.clone();
        let _keys = (active.clone(), term.cloned());
        cache.size += size;
        match cache
            .entries
            .insert(key.clone(), Entry { made, size, _keys })
        {
            Some(old) => cache.size -= old.size,
            None => cache.keys.push(key),
        }
        context
    }
}

impl Cache {
    /// Drops an entry as if at random. Dropping the oldest would miss every time on contexts that
    /// are used in turn and do not quite fit.
    fn evict(&mut self) {
        self.evictions += 1;
        let scattered = self.evictions.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let key = self.keys.swap_remove(scattered as usize % self.keys.len());
        if let Some(entry) = self.entries.remove(&key) {
            self.size -= entry.size;
        }
    }
}

fn warn_once(made: &Made, warned: &mut HashSet<Arc<str>>, offset: u64, out: &mut Output<'_>) {
    for warning in &made.warnings {
        if warned.insert(warning.clone()) {
            out.warn(Code::DroppedData, offset, &**warning);
        }
    }
}
