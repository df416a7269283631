//! Evaluation errors. SPARQL passes over them, so they are counted and told at the end.

use std::collections::BTreeMap;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::advice::{FailedAggregate, MixedDates};
use super::algebra::{Aggregate, Expression, Slot};
use super::parsed::Parsed;
use super::value::{DateTypes, Fault};
use crate::common::error::Excerpt;
use crate::{Code, Error, Severity};

/// A fault, with its offset in the query's text.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    pub fault: Fault,
    pub at: usize,
    /// The variable, if that is what is unbound.
    pub slot: Option<Slot>,
}

#[derive(Default)]
pub(super) struct Faults {
    state: Mutex<State>,
    has_news: AtomicBool,
}

/// The errors of expressions.
#[derive(Default)]
pub(super) struct Counts {
    rows: u64,
    values: u64,
    first: Option<Failure>,
    first_limit: Option<Failure>,
}

#[derive(Default)]
struct State {
    counts: Counts,
    /// These two go by the offset in the query's text.
    failed_aggregates: BTreeMap<usize, FailedAggregate>,
    mixed_dates: BTreeMap<usize, MixedDates>,
}

impl Faults {
    #[cold]
    fn with_state<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        work(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn update(&self, update: impl FnOnce(&mut Counts)) {
        self.has_news.store(true, Relaxed);
        self.with_state(|state| update(&mut state.counts));
    }

    /// The errors since the last call, for a fork to hand over.
    #[inline]
    pub fn take(&self) -> Option<Counts> {
        if !self.has_news.load(Relaxed) {
            return None;
        }
        self.has_news.store(false, Relaxed);
        Some(self.with_state(|state| mem::take(&mut state.counts)))
    }

    /// Takes the errors of a fork, which came after those so far.
    pub fn add(&self, later: &Counts) {
        self.update(|counts| {
            counts.rows += later.rows;
            counts.values += later.values;
            counts.first = counts.first.or(later.first);
            counts.first_limit = counts.first_limit.or(later.first_limit);
        });
    }

    pub fn dropped_row(&self, failure: Failure) {
        self.update(|counts| {
            counts.rows += 1;
            counts.first.get_or_insert(failure);
        });
    }

    pub fn lost_value(&self, failure: Failure) {
        self.update(|counts| {
            counts.values += 1;
            counts.first.get_or_insert(failure);
        });
    }

    /// This counts even where the query handles the error, since SPARQL has none there.
    pub fn met_limit(&self, failure: Failure) {
        self.update(|counts| {
            counts.first_limit.get_or_insert(failure);
        });
    }

    /// To be called once for each group in which the aggregate has no value.
    pub fn failed_aggregate(&self, aggregate: &Aggregate, fault: Fault, has_keys: bool) {
        self.with_state(|state| {
            let entry = state.failed_aggregates.entry(aggregate.at);
            let new = || FailedAggregate::new(aggregate, fault, has_keys);
            entry.or_insert_with(new).groups += 1;
        });
    }

    /// `what` is the keyword that orders by `key`.
    pub fn mixed_dates(&self, what: &'static str, key: &Expression, types: DateTypes) {
        self.with_state(|state| {
            let entry = state.mixed_dates.entry(key.at);
            let new = || MixedDates::new(what, key);
            entry.or_insert_with(new).types.extend(types);
        });
    }

    pub fn warnings(&self, query: &Parsed) -> Vec<Error> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let counts = &state.counts;
        let warning = |code, failure: Failure, what: &str| {
            let cause = match (failure.fault, failure.slot.and_then(|s| query.name(s))) {
                (Fault::Type(cause) | Fault::Limit(cause), _) => cause.into(),
                (Fault::Unbound, Some(name)) => format!("?{} is unbound", Excerpt(name.as_str())),
                (Fault::Unbound, None) => "this has no value".into(),
            };
            let error = query.error(code, failure.at, format!("{what}: {cause}"));
            error.with_severity(Severity::Warning)
        };
        let mut warnings = Vec::new();
        if let Some(failure) = counts.first_limit {
            let what = "a limit on values was met, so the answer may be wrong";
            warnings.push(warning(Code::LimitExceeded, failure, what));
        }
        if let Some(failure) = counts.first {
            let losses: Vec<_> = [(counts.rows, "row"), (counts.values, "value")]
                .into_iter()
                .filter(|&(count, _)| count > 0)
                .map(|(n, noun)| format!("{n} {noun}{}", if n == 1 { "" } else { "s" }))
                .collect();
            let what = format!(
                "evaluation errors dropped {}, first here",
                losses.join(" and ")
            );
            warnings.push(warning(Code::EvaluationError, failure, &what));
        }
        for (&at, aggregate) in &state.failed_aggregates {
            warnings.push(aggregate.warning(query, at));
        }
        for (&at, dates) in &state.mixed_dates {
            warnings.push(dates.warning(query, at));
        }
        warnings
    }
}
