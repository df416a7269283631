//! Counts what a parse does, for two ends: to pause when the host's budget is spent, and to refuse a
//! document whose output is out of all proportion.
//!
//! The budget only decides where a call returns, so it may be counted roughly, and may depend on
//! where chunks end. The cost decides where an error is raised, so it must depend on the bytes alone.

use std::panic::AssertUnwindSafe;

use crate::Error;

/// Terms up to this length cost too little to be counted before they are part of a statement.
pub(crate) const LONG_TERM: usize = 1024;

/// What a statement takes from the budget beside the bytes of its terms.
pub(crate) const STATEMENT_WORK: usize = 64;

pub(crate) type SinkError = Box<dyn std::error::Error + Send + Sync>;

/// What a sink can change or ask for, through its [`Locator`](crate::Locator).
pub(crate) struct Requests {
    /// The work that the call may still do. Below zero, it is time to pause.
    pub budget: i64,
    /// Whether a statement may be left out, as the host has asked to skip errors.
    pub may_leave_out: bool,
    pub left_out: Vec<Error>,
    /// Why the sink has stopped the parse. It is only ever moved.
    pub failure: AssertUnwindSafe<Option<SinkError>>,
}

impl Requests {
    pub fn new(may_leave_out: bool) -> Self {
        Self {
            budget: i64::MAX,
            may_leave_out,
            left_out: Vec::new(),
            failure: AssertUnwindSafe(None),
        }
    }
}

/// All that is counted over the whole input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// The bytes in the statements and diagnostics that were given, and in the long terms that were built.
    pub output: u64,
    /// `output` may reach this before the limit has to be worked out again.
    pub output_checked: u64,
    /// The most that was added to `output` at once.
    pub largest: u64,
    /// The bytes of definitions that JSON-LD's contexts have made.
    #[cfg_attr(not(any(feature = "jsonld", feature = "files")), expect(dead_code))]
    pub definitions: u64,
    pub skipped: u64,
    pub warnings: u64,
}

pub(crate) struct Meter {
    pub requests: Requests,
    pub totals: Totals,
    /// Some layer has returned early, and holds work that must be done before any further input.
    pub is_paused: bool,
    pub may_pause: bool,
    /// The parse is over, but the layer that found out had no way to say so. Nothing more is output.
    pub halt: Option<Error>,
}

impl Default for Meter {
    fn default() -> Self {
        Self {
            requests: Requests::new(false),
            totals: Totals::default(),
            is_paused: false,
            may_pause: true,
            halt: None,
        }
    }
}
