//! Evaluates a pattern over the kept statements, by a search with one cursor for each step.
//!
//! A cursor gives the solutions of its step that are compatible with the solution so far. SPARQL
//! evaluates from the inside out, so a group first hides the outer values that it must not see.

mod bindings;
mod budget;
mod cursor;
mod estimate;
mod explain;
mod graphs;
mod hash_join;
mod moves;
mod order;
mod path;
mod scan;
mod search;
mod table;
#[cfg(test)]
mod tests;

pub(super) use self::explain::explain;
pub(super) use self::order::{Choice, order};
pub(super) use self::search::Search;
