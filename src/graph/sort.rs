//! A dataset as its sorted lines. Those with no blank node go straight into the sort, and the others
//! first get their labels.

use super::canon::{HashAlgorithm, Held, Work};
use super::diff::groups::Groups;
use super::line;
use super::spill::{Merge, Resources, Sorter};
use crate::common::error::Result;
use crate::{Code, Error};

/// The labels that blank nodes are to have.
#[derive(Clone, Copy)]
pub(crate) enum Labels {
    AsGiven,
    /// Those of RDFC-1.0.
    Canonical(HashAlgorithm),
    /// Labels that depend only on the statements that a node is connected to through blank nodes.
    ByContent,
}

enum Waiting {
    Nothing,
    Canonical(Box<Held>, HashAlgorithm),
    ByContent(Box<Groups>),
}

pub(crate) struct LineSet {
    lines: Sorter,
    waiting: Waiting,
    max_kept_size: usize,
}

impl LineSet {
    pub fn new(labels: Labels, resources: &Resources, max_kept_size: usize) -> Self {
        let (waiting, eighths) = match labels {
            Labels::AsGiven => (Waiting::Nothing, 8),
            Labels::Canonical(algorithm) => (Waiting::Canonical(Box::default(), algorithm), 8),
            Labels::ByContent => (Waiting::ByContent(Groups::new(resources).into()), 5),
        };
        Self {
            lines: Sorter::new(&resources.share(eighths, 8)),
            waiting,
            max_kept_size,
        }
    }

    /// Adds whole lines. After an error the set must not be used.
    pub fn push(&mut self, text: &[u8]) -> Result {
        for line in line::split(text) {
            match &mut self.waiting {
                Waiting::Canonical(held, _) if line::has_blank_node(line) => {
                    held.push(line);
                    if held.size() > self.max_kept_size {
                        return Err(too_many_held(self.max_kept_size));
                    }
                }
                Waiting::ByContent(groups) if line::has_blank_node(line) => groups.push(line)?,
                _ => self.lines.push(&[line])?,
            }
        }
        Ok(())
    }

    pub fn finish(mut self, work: &mut Work) -> Result<Merge> {
        let emit = &mut |line: &[u8]| self.lines.push(&[line]);
        match self.waiting {
            Waiting::Nothing => {}
            Waiting::Canonical(held, algorithm) => held.canonicalize(algorithm, work, emit)?,
            Waiting::ByContent(groups) => groups.label(work, emit)?,
        }
        self.lines.finish()
    }
}

fn too_many_held(limit: usize) -> Error {
    let message = format!(
        "the statements with blank nodes, which the canonical form has to keep, are over the limit max-kept-size ({limit})"
    );
    Error::placeless(Code::LimitExceeded, message).with_hint("raise `max-kept-size`")
}
