//! What context processing and the definition of terms share.

use std::sync::Arc;

use super::{Context, Contexts, Failure, Made, Processed, invalid};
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

/// One application of a local context, with all that it draws in.
pub(super) struct Processor<'a> {
    pub contexts: &'a mut Contexts,
    /// The remote contexts being processed, outermost first.
    pub remote: Vec<Arc<str>>,
    pub depth: usize,
    /// The bytes of definitions that may yet be made.
    pub budget: usize,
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

impl Processor<'_> {
    pub fn spend(&mut self, bytes: usize) -> Processed<()> {
        const OVERHEAD: usize = 128;
        self.budget = self
            .budget
            .checked_sub(OVERHEAD + bytes)
            .ok_or(Failure::TooCostly)?;
        Ok(())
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
