//! The contexts that one parser has loaded and processed.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::{Context, Failure, Made, Processed, Scope, Term, invalid};
use crate::common::error::Excerpt;
use crate::common::output::Output;
use crate::common::terms::{Base, iri};
use crate::engine::json::{Json, Tape};
use crate::syntax::jsonld::Settings;
use crate::{Code, Limit};

/// Past this many bytes of definitions, the processed contexts are forgotten.
const CACHED_BYTES: usize = 4 << 20;

/// Past this many remote documents, or bytes of them, they are forgotten between lines.
const CACHED_DOCUMENTS: (usize, usize) = (1024, 32 << 20);

/// The most warnings that a line gets for one context.
const KEPT_WARNINGS: usize = 16;

#[derive(Clone)]
pub(in crate::syntax::jsonld) struct Contexts {
    pub is_1_0: bool,
    pub(super) base: Option<Arc<Base>>,
    base_url: Option<Arc<str>>,
    settings: Arc<Settings>,
    /// Each remote document, or the spec's error code and the cause.
    documents: HashMap<Arc<str>, Result<Document, (&'static str, String)>>,
    documents_size: usize,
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
    size: usize,
}

#[derive(Clone)]
pub(super) struct Document {
    /// After redirects.
    pub url: Arc<str>,
    pub context: Json,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Initial,
    Text(Box<str>),
    Remote(Arc<str>),
    /// By the term's address.
    Scoped(usize, Scope),
}

#[derive(Clone)]
struct Entry {
    made: Made,
    /// While these live, nothing else can have their addresses.
    _keys: (Arc<Context>, Option<Arc<Term>>),
}

fn address<T>(value: &Arc<T>) -> usize {
    Arc::as_ptr(value).addr()
}

/// An excerpt with room for any usual URL, which the user has to copy to map it.
fn in_full(text: &str) -> String {
    const ROOM: usize = 1000;
    let (start, rest) = text.split_at(text.floor_char_boundary(ROOM));
    let characters = start
        .split_inclusive(|_| true)
        .map(|c| Excerpt(c).to_string());
    characters.chain([Excerpt(rest).to_string()]).collect()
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
        let is_full = self.documents.len() > count || self.documents_size > size.min(room / 2);
        if is_full {
            (self.documents, self.documents_size) = Default::default();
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
        self.documents_size
    }

    /// Takes the document at `url`, or the reason that there is none.
    pub fn supply(&mut self, url: Arc<str>, document: Result<(&str, &[u8]), &str>) {
        let found_at = match document {
            Ok((found_at, _)) if iri::has_scheme(found_at) => found_at.into(),
            Ok((found_at, _)) => Base::new(&url).resolve_unchecked(found_at).into(),
            Err(_) => url.clone(),
        };
        let document = document.map(|(_, bytes)| bytes);
        self.documents_size += url.len() + document.map_or(0, <[u8]>::len);
        let context = match document.map_err(in_full).and_then(Json::parse) {
            Ok(json) => json.get("@context").cloned().ok_or_else(|| {
                (
                    "invalid remote context",
                    format!("<{}> has no @context", Excerpt(&url)),
                )
            }),
            Err(why) => Err((
                "loading remote context failed",
                format!("<{}>: {why}", in_full(&url)),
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
        let local = Json::from_tape(tape, at).or_else(|why| invalid("context overflow", why))?;
        let scope = (Scope::Embedded, self.base_url.clone());
        let made = self.apply(active, &local, scope, read, offset, out)?;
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
                let local = Json::parse(&bytes).or_else(|why| {
                    invalid(
                        "invalid local context",
                        format!("the expand context: {why}"),
                    )
                })?;
                let local = local.get("@context").unwrap_or(&local);
                let scope = (Scope::Embedded, self.base_url.clone());
                self.apply(&empty, local, scope, read, offset, out)?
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
        let Some(local) = &term.context else {
            return Ok(active.clone());
        };
        let key = (address(active), Source::Scoped(address(term), scope));
        let read = self.read_before(offset);
        if let Some(known) = self.known(&key, read, offset, out) {
            return known;
        }
        let made = self.apply(
            active,
            local,
            (scope, term.base_url.clone()),
            read,
            offset,
            out,
        )?;
        Ok(self.remember(key, (active, Some(term)), made))
    }

    /// How much of the document comes before `offset`.
    fn read_before(&self, offset: u64) -> u64 {
        offset - self.line.unwrap_or(0)
    }

    /// What a context may cost, which grows with the bytes `read`.
    pub(super) fn budget(&self, read: u64, out: &Output<'_>) -> usize {
        let given: usize = self
            .settings
            .documents
            .values()
            .map(|bytes| bytes.len())
            .sum();
        // What was loaded depends on the lines before.
        let loaded = if self.is_for_lines() {
            0
        } else {
            self.documents_size
        };
        let read = usize::try_from(read)
            .unwrap_or(usize::MAX)
            .saturating_add(loaded + given);
        read.saturating_mul(out.options.limit(Limit::ExpansionRatio))
            .min(out.options.held_size)
            .saturating_add(out.options.limit(Limit::ExpansionAllowance))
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
        // Large documents get more room, or their contexts would drive each other out.
        if cache.size > CACHED_BYTES + 32 * self.documents_size {
            cache.entries.clear();
            cache.size = 0;
        }
        cache.size +=
            OVERHEAD + made.cost + made.warnings.iter().map(|text| text.len()).sum::<usize>();
        if let Source::Text(text) = &key.1 {
            cache.size += text.len();
        }
        let context = made.context.clone();
        let _keys = (active.clone(), term.cloned());
        cache.entries.insert(key, Entry { made, _keys });
        context
    }
}

fn warn_once(made: &Made, warned: &mut HashSet<Arc<str>>, offset: u64, out: &mut Output<'_>) {
    for warning in &made.warnings {
        if warned.insert(warning.clone()) {
            out.warn(Code::DroppedData, offset, &**warning);
        }
    }
}
