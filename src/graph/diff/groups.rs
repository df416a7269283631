//! Labels blank nodes by their content. The statements that blank nodes connect make a group, which is
//! canonicalised by itself and named by a hash. Only one group at a time is in memory.

use std::io::Write;

use siphasher::sip::SipHasher13;

use super::components::{self, split_label};
use crate::common::error::Result;
use crate::graph::canon::{Held, Work};
use crate::graph::line;
use crate::graph::spill::{Merge, Resources, Sorter};
use crate::{Code, Error};

/// A group may be this large however little memory is allowed.
const MIN_GROUP_SIZE: usize = 16 << 20;

/// Groups with one hash are told apart by numbers, so a short hash costs no exactness.
const HASH_DIGITS: usize = 12;

pub(crate) struct Groups {
    /// Each line, after its first label.
    statements: Sorter,
    links: Sorter,
    /// For one sorter. At most three are in use at a time.
    share: Resources,
    max_group_size: usize,
}

impl Groups {
    pub fn new(resources: &Resources) -> Self {
        let share = resources.share(1, 8);
        Self {
            statements: Sorter::new(&share),
            links: Sorter::new(&share),
            share,
            max_group_size: resources.memory.max(MIN_GROUP_SIZE),
        }
    }

    /// Adds a line that has a blank node.
    pub fn push(&mut self, line: &[u8]) -> Result {
        let mut labels = line::blank_labels(line).map(|label| &line[label]);
        let first = labels.next().unwrap_or_default();
        for other in labels.filter(|&other| other != first) {
            components::link(&mut self.links, first, other)?;
        }
        self.statements.push(&[first, b" ", line])
    }

    /// Each line, after the least label of its group.
    fn by_root(self) -> Result<Merge> {
        let roots = components::roots(self.links, &self.share)?;
        let mut by_root = Sorter::new(&self.share);
        gather(self.statements.finish()?, roots, &mut by_root)?;
        by_root.finish()
    }

    /// Gives the lines of each group as they are, or `too_large` for one that has more bytes than `max_size`.
    #[cfg(feature = "files")]
    pub fn each(
        self,
        max_size: usize,
        too_large: Error,
        take: &mut dyn FnMut(&[u8]) -> Result,
    ) -> Result {
        let (mut by_root, mut group) = (self.by_root()?, Vec::new());
        while let Some(record) = by_root.record() {
            group.extend_from_slice(split_label(record).1);
            if group.len() > max_size {
                return Err(too_large);
            }
            by_root.advance()?;
            if starts_group(&by_root) {
                take(&group)?;
                group.clear();
            }
        }
        Ok(())
    }

    /// Gives each line with its new labels.
    pub fn label(self, work: &mut Work, emit: &mut dyn FnMut(&[u8]) -> Result) -> Result {
        let (mut by_hash, max_size) = (Sorter::new(&self.share), self.max_group_size);
        canonicalize(self.by_root()?, max_size, work, &mut by_hash)?;
        name(by_hash.finish()?, emit)
    }
}

/// Whether the record before was the last of its group.
fn starts_group(by_root: &Merge) -> bool {
    by_root.record().map(|next| split_label(next).0) != Some(split_label(by_root.previous()).0)
}

/// Puts the least label of its group before each line.
fn gather(mut statements: Merge, mut roots: Merge, by_root: &mut Sorter) -> Result {
    while let Some(record) = statements.record() {
        let (label, line) = split_label(record);
        while roots
            .record()
            .is_some_and(|link| split_label(link).0 < label)
        {
            roots.advance()?;
        }
        let root = match roots.record().map(split_label) {
            Some((node, root)) if node == label => root,
            _ => label,
        };
        by_root.push(&[root, b" ", line])?;
        statements.advance()?;
    }
    Ok(())
}

/// Makes a record of each group: its hash, its canonical text, and a number that keeps equal ones apart.
fn canonicalize(
    mut by_root: Merge,
    max_size: usize,
    work: &mut Work,
    by_hash: &mut Sorter,
) -> Result {
    let (mut group, mut text, mut number) = (Held::default(), Vec::new(), 0u64);
    while let Some(record) = by_root.record() {
        group.push(split_label(record).1);
        if group.size() > max_size {
            let message = "the statements that one group of blank nodes connects do not fit in the memory that was allowed";
            return Err(Error::placeless(Code::LimitExceeded, message).with_hint("raise `memory`"));
        }
        by_root.advance()?;
        if starts_group(&by_root) {
            text.clear();
            group.take_stable_text(work, &mut text)?;
            let hash = format!("{:016x}", SipHasher13::new().hash(&text));
            by_hash.push(&[
                &hash.as_bytes()[..HASH_DIGITS],
                &text,
                &number.to_be_bytes(),
            ])?;
            number += 1;
        }
    }
    Ok(())
}

/// A label has the group's hash, the number of the group among those with that hash unless it is the
/// first, and the number of the node in the group.
fn name(mut by_hash: Merge, emit: &mut dyn FnMut(&[u8]) -> Result) -> Result {
    let (mut copy, mut stem, mut named) = (0u64, Vec::new(), Vec::new());
    while let Some(record) = by_hash.record() {
        let (hash, text) = record[..record.len() - size_of::<u64>()].split_at(HASH_DIGITS);
        copy = if by_hash.previous().starts_with(hash) {
            copy + 1
        } else {
            0
        };
        stem.clear();
        stem.push(b'b');
        stem.extend_from_slice(hash);
        if copy > 0 {
            write!(stem, "x{copy}").expect("it is written to memory");
        }
        stem.push(b'_');
        for line in line::split(text) {
            named.clear();
            line::relabel(line, &mut named, |number, named| {
                named.extend_from_slice(&stem);
                named.extend_from_slice(number);
            });
            emit(&named)?;
        }
        by_hash.advance()?;
    }
    Ok(())
}
