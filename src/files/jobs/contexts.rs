//! The remote contexts that the host has given, so that other threads need not ask it.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use crate::files::reading::Context;

const MAX_SIZE: usize = 16 << 20;

#[derive(Clone, Default)]
pub(super) struct Contexts(Arc<Mutex<Known>>);

#[derive(Default)]
struct Known {
    by_url: HashMap<String, Context>,
    /// Roughly the bytes that those take.
    size: usize,
}

#[cfg_attr(not(feature = "jsonld"), expect(dead_code))]
impl Contexts {
    pub fn get(&self, url: &str) -> Option<Context> {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.by_url.get(url).cloned()
    }

    pub fn remember(&self, url: &str, answer: &Context) {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let length = match answer {
            Ok((_, document)) => document.len(),
            Err(reason) => reason.len(),
        };
        let more = url.len() + length + 256;
        if known.size + more <= MAX_SIZE && !known.by_url.contains_key(url) {
            known.size += more;
            known.by_url.insert(url.into(), answer.clone());
        }
    }
}
