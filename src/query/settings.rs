//! A query's options, and the bounds that follow from them.

use hashbrown::HashMap;
use oxrdf::NamedNode;

use super::expression::Custom;
use crate::{Code, Error, Resources};

pub(super) const DEFAULT_MAX_KEPT_SIZE: usize = 1 << 30;

/// What cannot spill may take this much, however small the memory is.
const LEAST_HELD: usize = 4 << 20;

#[derive(Clone)]
pub(super) struct Settings {
    pub functions: HashMap<NamedNode, Custom>,
    pub set_semantics: bool,
    pub assume_distinct: bool,
    pub merge_graphs: bool,
    pub max_kept_size: Option<usize>,
    pub resources: Resources,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            functions: HashMap::new(),
            set_semantics: false,
            assume_distinct: false,
            merge_graphs: false,
            max_kept_size: None,
            resources: Resources::unbounded(),
        }
    }
}

impl Settings {
    /// Why statements are kept in memory whatever the query, if they are.
    pub fn why_not_spill(&self) -> Option<&'static str> {
        if self.resources.storage.is_none() {
            Some("there is no temporary folder")
        } else if self
            .max_kept_size
            .is_some_and(|size| size <= self.resources.memory)
        {
            Some("max-kept-size is met before the memory is full")
        } else {
            None
        }
    }

    /// The limit on what is kept in memory. The default gives way to a memory that the host has chosen.
    pub fn kept_limit(&self) -> usize {
        match self.max_kept_size {
            Some(limit) => limit,
            None if self.resources.is_chosen => usize::MAX,
            None => DEFAULT_MAX_KEPT_SIZE,
        }
    }
}

/// The bytes that may be taken by what cannot spill, if it has `resources` to itself.
pub(super) fn held_limit(resources: &Resources) -> usize {
    if resources.is_chosen {
        resources.memory.max(LEAST_HELD)
    } else {
        usize::MAX
    }
}

pub(super) fn cannot_spill(what: &str) -> Error {
    let message =
        format!("{what} do not fit in the memory that was allowed, and cannot go to disk");
    Error::placeless(Code::LimitExceeded, message)
        .with_hint("narrow the patterns|, |which `explain` shows|, or |raise `memory`")
}
