//! Joins that may outgrow memory.
//!
//! The statements that a pattern could match are sorted by subject. One pass over those solves every *star*, which
//! is the triple patterns that share a subject, on all threads. The solutions of the stars are then joined by
//! sorting each side by the variables that they share, and merging. So all that is held lies in a sorter.
//!
//! The plan is a list of pipelines. Each takes solutions from a source, passes them through filters and BINDs, and
//! hands them to a later pipeline or to the answers.
//!
//! If you change this, keep one invariant: the order of solutions depends on the statements alone. It must not
//! depend on where a batch or a run ends, nor on a hash, since those vary with the threads and the memory. That is
//! why each record has a number that counts its arrival, and why a join holds whichever side ends first.

mod execution;
mod hub;
mod merge_join;
mod pipeline;
mod planner;
mod solutions;
mod star;
mod subjects;

pub(super) use self::pipeline::Plan;
pub(super) use self::planner::plan;
pub(super) use self::subjects::Subjects;
