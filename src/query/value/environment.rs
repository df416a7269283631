//! What functions share during one run of a query.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use hashbrown::HashMap;

use super::pattern::Pattern;
use super::size_limit::check_size;
use super::term::{Text, Value};
use crate::common::terms::{Base, iri};
use crate::common::xsd::datatype::Meaning;
use crate::common::xsd::duration::SECOND;
use crate::common::xsd::fault::{Fault, Result};
use crate::common::xsd::moment::Moment;

/// The cache of patterns is emptied when it passes either.
const MAX_PATTERNS: usize = 1024;
const MAX_PATTERN_BYTES: usize = 32 << 20;

pub(crate) struct Environment {
    base: Option<Base>,
    now: Result<Value<'static>>,
    blank_nodes: Arc<AtomicU64>,
    /// The nodes that BNODE has made for strings, and whether that was for this solution.
    named: Mutex<HashMap<String, u64>>,
    named_is_current: AtomicBool,
    patterns: Mutex<Patterns>,
}

#[derive(Default)]
struct Patterns {
    /// By the length of the flags, the flags and the pattern.
    compiled: HashMap<(usize, String), Result<Arc<Pattern>>>,
    size: usize,
}

impl Environment {
    pub fn new(base: Option<Base>) -> Self {
        let nanoseconds = match SystemTime::now().duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        let now = Moment::from_unix_time(nanoseconds * (SECOND / 1_000_000_000));
        Self {
            base,
            now: now.map(|now| Meaning::Moment(now).into()),
            blank_nodes: Arc::default(),
            named: Mutex::default(),
            named_is_current: AtomicBool::new(false),
            patterns: Mutex::default(),
        }
    }

    /// One for another thread. It has the same NOW, and gives no blank node that this gives.
    pub fn fork(&self) -> Self {
        Self {
            base: self.base.clone(),
            now: self.now.clone(),
            blank_nodes: self.blank_nodes.clone(),
            named: Mutex::default(),
            named_is_current: AtomicBool::new(false),
            patterns: Mutex::default(),
        }
    }

    /// From here on, BNODE gives new nodes for the strings that it has seen.
    #[inline]
    pub fn next_solution(&self) {
        self.named_is_current.store(false, Relaxed);
    }

    pub(super) fn now(&self) -> Result<Value<'static>> {
        self.now.clone()
    }

    pub(super) fn blank_node(&self, name: Option<&str>) -> Value<'static> {
        let fresh = || self.blank_nodes.fetch_add(1, Relaxed);
        let number = name.map_or_else(fresh, |name| {
            let mut named = self.named.lock().unwrap_or_else(PoisonError::into_inner);
            if !self.named_is_current.swap(true, Relaxed) {
                named.clear();
            }
            *named.entry_ref(name).or_insert_with(fresh)
        });
        Value::Blank(format!("q_b{number}").into())
    }

    pub(super) fn iri<'a>(&self, reference: &Text<'a>) -> Result<Value<'a>> {
        const INVALID: Fault = Fault::Type("a string is not a valid IRI");
        if iri::has_scheme(reference) {
            return iri::is_valid(reference)
                .then(|| Value::Iri(reference.clone()))
                .ok_or(INVALID);
        }
        let base = self
            .base
            .as_ref()
            .ok_or(Fault::Type("a relative IRI has no base"))?;
        let resolved = base.resolve(reference).map_err(|_| INVALID)?;
        check_size(resolved.len())?;
        Ok(Value::Iri(resolved.into()))
    }

    pub(super) fn pattern(&self, pattern: &str, flags: &str) -> Result<Arc<Pattern>> {
        let key = (flags.len(), [flags, pattern].concat());
        let mut cache = self.patterns.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiled) = cache.compiled.get(&key) {
            return compiled.clone();
        }
        if cache.compiled.len() >= MAX_PATTERNS || cache.size > MAX_PATTERN_BYTES {
            *cache = Patterns::default();
        }
        let compiled = Pattern::new(pattern, flags)
            .map(Arc::new)
            .map_err(|refusal| refusal.0);
        cache.size += key.1.len() + compiled.as_ref().map_or(0, |pattern| pattern.heap_size);
        cache.compiled.insert(key, compiled.clone());
        compiled
    }
}
