//! Runs a grammar backwards. `planning/` turns its rules round, once, and `generator/` follows that
//! plan to make a [`Draft`] of a [`Graph`]. `writer.rs` passes on only a draft that reads back.

mod draft;
mod generator;
mod graph;
mod pen;
mod plan;
mod planning;
mod proof;
mod writer;

use self::draft::{Draft, Failure, Reason, Style};
use self::generator::generate;
use self::graph::{Graph, Index, Statement};
use self::plan::Plan;
use crate::syntax::annotated::language;
use crate::{Error, Grammar};

impl Grammar {
    fn plan(&self) -> Result<Plan, Error> {
        language::parse(&self.text)
            .and_then(|statements| planning::plan(statements, self.program.clone()))
            .map_err(|fault| fault.in_text(&self.text))
    }
}
