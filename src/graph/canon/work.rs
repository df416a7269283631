//! The bound on searching. A step takes about as long as hashing a line.

use crate::common::error::Result;
use crate::{Code, Error};

/// So that ordinary data of any size stays within the limit.
const STEPS_FOR_EACH_STATEMENT: u64 = 32;

/// The steps that may yet be taken to tell blank nodes apart, over the whole input.
#[derive(Clone)]
pub(crate) struct Work {
    limit: u64,
    spent: u64,
    /// What the statements at hand may take before they draw on the limit.
    allowance: u64,
}

impl Work {
    pub const DEFAULT: u64 = 10_000_000;

    pub fn new(limit: u64) -> Self {
        Self {
            limit,
            spent: 0,
            allowance: 0,
        }
    }

    /// Turns to other statements. What the last ones left of their allowance lapses, or else the order
    /// of the groups would decide whether the limit is reached.
    pub(super) fn start_on(&mut self, statements: usize) {
        self.allowance = statements as u64 * STEPS_FOR_EACH_STATEMENT;
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result {
        let allowed = self.allowance.min(steps as u64);
        self.allowance -= allowed;
        let beyond = steps as u64 - allowed;
        self.spent = self.spent.saturating_add(beyond);
        if beyond > 0 && self.spent > self.limit {
            return Err(self.exceeded());
        }
        Ok(())
    }

    /// Fails at once if spending this much is bound to fail.
    #[cfg(feature = "graph")]
    pub(super) fn foresee(&self, steps: usize) -> Result {
        self.clone().spend(steps)
    }

    #[cold]
    fn exceeded(&self) -> Error {
        let message = format!(
            "the work to tell apart blank nodes that look alike is over the limit max-canonical-work ({})",
            self.limit
        );
        Error::placeless(Code::LimitExceeded, message).with_hint("raise `max-canonical-work`")
    }
}
