//! What the conformance and library tests share.

mod isomorphism;
mod run;
#[cfg(all(feature = "query", feature = "files"))]
pub mod ways;

pub use isomorphism::{same_dataset, trig};
pub use run::*;

/// The result of one check. The error says what is wrong, for a person.
pub type Verdict<T = ()> = Result<T, String>;

/// Fails with every failed check at once, or if there is no check.
#[track_caller]
pub fn assert_all(checks: impl IntoIterator<Item = (String, Verdict)>) {
    let checks: Vec<_> = checks.into_iter().collect();
    assert!(!checks.is_empty(), "there is nothing to check");
    let failures: Vec<_> = checks
        .iter()
        .filter_map(|(name, verdict)| Some(format!("--- {name}\n{}", verdict.as_ref().err()?)))
        .collect();
    let (failed, all) = (failures.len(), checks.len());
    assert!(
        failures.is_empty(),
        "{failed} of {all} failed:\n{}",
        failures.join("\n")
    );
}
