//! The remote contexts that the host has given, so that other threads need not ask it.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use crate::files::reading::Context;

const MAX_SIZE: usize = 16 << 20;

#[derive(Clone, Default)]
pub(super) struct Contexts(Arc<Mutex<(HashMap<String, Context>, usize)>>);

#[cfg_attr(not(feature = "jsonld"), expect(dead_code))]
impl Contexts {
    pub fn get(&self, url: &str) -> Option<Context> {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.0.get(url).cloned()
    }

    pub fn remember(&self, url: &str, answer: &Context) {
        let (known, size) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let more = url.len()
            + answer
                .as_ref()
                .map_or_else(String::len, |found| found.1.len())
            + 256;
        if *size + more <= MAX_SIZE && !known.contains_key(url) {
            *size += more;
            known.insert(url.into(), answer.clone());
        }
    }
}
