//! What the parsers of one builder share: remote documents as JSON, and the contexts made of them.
//!
//! A parser's results must not depend on what others have done. So it still asks its host for each
//! document, and shares only if the bytes are the same. And a shared context costs it as much, and
//! gives it the same warnings and prefixes, as if it had processed that itself.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::Context;
use super::documents::Document;
use crate::engine::json::Json;

/// Past this many bytes of documents and definitions, it starts afresh.
const MAX_SIZE: usize = 64 << 20;

/// Names a document or a processed context. No two ever have the same one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id(u64);

impl Id {
    pub const EMPTY_CONTEXT: Self = Self(0);
    pub const EXPAND_CONTEXT: Self = Self(1);
}

#[derive(Default)]
pub(crate) struct Shared {
    store: Mutex<Store>,
    pub(super) expand_context: OnceLock<Result<Json, String>>,
}

#[derive(Default)]
struct Store {
    /// With their bytes, by the URL at which they were found.
    documents: HashMap<Arc<str>, (Box<[u8]>, Document)>,
    /// By the active context, and the document that was applied to it.
    contexts: HashMap<(Id, Id), Arc<SharedContext>>,
    size: usize,
    ids: u64,
}

/// A processed context that depends on no base, and all that processing it did.
pub(super) struct SharedContext {
    pub context: Context,
    pub cost: usize,
    pub warnings: Vec<String>,
    pub prefixes: Vec<(Arc<str>, Arc<str>)>,
    /// The further documents that it drew in, by the URLs that it asked for.
    pub documents: Vec<(Arc<str>, Id)>,
}

impl Store {
    fn make_room(&mut self, size: usize) {
        const OVERHEAD: usize = 256;
        if self.size > MAX_SIZE {
            self.documents.clear();
            self.contexts.clear();
            self.size = 0;
        }
        self.size += OVERHEAD + size;
    }

    fn next_id(&mut self) -> Id {
        self.ids += 1;
        Id(Id::EXPAND_CONTEXT.0 + self.ids)
    }
}

impl Shared {
    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The document that was found at `url`, if it had these bytes.
    pub(super) fn document(&self, url: &str, bytes: &[u8]) -> Option<Document> {
        let store = self.store();
        let (known, document) = store.documents.get(url)?;
        (**known == *bytes).then(|| document.clone())
    }

    pub(super) fn add_document(&self, url: Arc<str>, bytes: &[u8], context: Json) -> Document {
        let mut store = self.store();
        store.make_room(url.len() + 4 * bytes.len());
        let id = store.next_id();
        let document = Document { id, url, context };
        store
            .documents
            .insert(document.url.clone(), (bytes.into(), document.clone()));
        document
    }

    pub(super) fn context(&self, active: Id, document: Id) -> Option<Arc<SharedContext>> {
        self.store().contexts.get(&(active, document)).cloned()
    }

    /// Gives the context's own id.
    pub(super) fn add_context(&self, active: Id, document: Id, mut made: SharedContext) -> Id {
        let mut store = self.store();
        store.make_room(made.cost);
        let id = store.next_id();
        made.context.shared_id = Some(id);
        store.contexts.insert((active, document), made.into());
        id
    }
}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shared").finish_non_exhaustive()
    }
}
