//! The difference between two datasets. Once blank nodes are labelled by their content, it is that
//! between two sorted sets of lines.

mod components;
pub(crate) mod groups;

use std::cmp::Ordering;
use std::fmt;

use oxrdf::Quad;

use super::line::Statement;
use super::spill::Merge;
use crate::Error;

/// The statements that only one side of a [`Diff`](crate::Diff) has, in the order of their lines.
/// There are none if the two datasets are isomorphic. It ends after an error.
pub struct Changes {
    /// Those of the old dataset and of the new, until the end.
    sides: Option<(Merge, Merge)>,
}

/// A statement that was added or removed. It is displayed as `+ ` or `- ` and its line of N-Quads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    is_added: bool,
    quad: Quad,
    line: String,
}

impl Change {
    fn new(is_added: bool, line: &[u8]) -> Result<Self, Error> {
        Ok(Self {
            is_added,
            quad: Statement::read(line)?.quad().into_owned(),
            line: String::from_utf8_lossy(line.trim_ascii_end()).into_owned(),
        })
    }

    /// Whether the new dataset has it. Otherwise the old one does.
    pub fn is_added(&self) -> bool {
        self.is_added
    }

    /// The statement. Its blank nodes have labels that are made from their content.
    pub fn quad(&self) -> &Quad {
        &self.quad
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_added { "+ " } else { "- " })?;
        f.write_str(&self.line)
    }
}

impl Changes {
    pub(crate) fn between(old: Merge, new: Merge) -> Self {
        Self {
            sides: Some((old, new)),
        }
    }
}

fn next_change(old: &mut Merge, new: &mut Merge) -> Result<Option<Change>, Error> {
    loop {
        let order = match (old.record(), new.record()) {
            (None, None) => return Ok(None),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (Some(old), Some(new)) => old.cmp(new),
        };
        if order.is_le() {
            old.advance()?;
        }
        if order.is_ge() {
            new.advance()?;
        }
        match order {
            Ordering::Less => return Change::new(false, old.previous()).map(Some),
            Ordering::Greater => return Change::new(true, new.previous()).map(Some),
            Ordering::Equal => {}
        }
    }
}

impl Iterator for Changes {
    type Item = Result<Change, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (old, new) = self.sides.as_mut()?;
        let next = next_change(old, new).transpose();
        if !matches!(next, Some(Ok(_))) {
            self.sides = None;
        }
        next
    }
}

impl fmt::Debug for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}
