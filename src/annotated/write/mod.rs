//! Runs a grammar backwards. `planning/` turns its rules round, once, and `generator/` follows that
//! plan to make a [`Draft`] of a [`Graph`].

mod draft;
mod generator;
mod graph;
mod pen;
mod plan;
mod planning;

pub(crate) use self::draft::{Draft, Failure, Reason, Style};
pub(crate) use self::generator::generate;
pub(crate) use self::graph::{Graph, Index, Statement};
pub(crate) use self::plan::Plan;
pub(super) use self::planning::plan;
