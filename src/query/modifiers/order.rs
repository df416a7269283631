//! ORDER BY. Each row becomes a record of bytes that sorts as the row does: its keys, then its terms, so that
//! ties fall the same way whatever the order of the input, and then what tells it from rows that look the same.
//! With a LIMIT, little more is held than the rows that will be given.

use std::mem;

use hashbrown::HashSet;

use super::spelling;
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Dictionary;
use crate::graph::spill::Sorter;
use crate::query::algebra::{Select, Slot};
use crate::query::cell::Cell;
use crate::query::expression::Context;
use crate::query::stop::Flow;
use crate::query::value::{DateTypes, SortKey, reverse_order};

/// Rows are sorted and cut only once this many more, or this many more bytes, have come.
const SLACK_ROWS: usize = 1024;
const SLACK_BYTES: usize = 1 << 20;

/// What a record takes in a list, beside its bytes.
const OVERHEAD: usize = 32;

pub(super) struct Order {
    /// Solutions that agree in these variables count once.
    statement: Option<Vec<Slot>>,
    /// For each condition.
    date_types: Vec<DateTypes>,
    record: Vec<u8>,
    count: u64,
    wanted: usize,
    /// The rows that may be among those wanted, as long as they fit in memory.
    leading: Vec<Box<[u8]>>,
    leading_size: usize,
    /// The size after the last cut, and of all that has gone to the sorter since.
    size: usize,
    /// The last row that is wanted, once there is one.
    threshold: Option<Box<[u8]>>,
    all: Option<Sorter>,
    resources: Resources,
}

/// A record ends with the length of its keys.
fn after_keys(record: &[u8]) -> &[u8] {
    let (rest, length) = record.split_last_chunk().expect("it was written");
    &rest[u32::from_le_bytes(*length) as usize..]
}

impl Order {
    pub fn new(select: &Select, statement: Option<&[Slot]>, resources: Resources) -> Self {
        Self {
            statement: statement.map(Vec::from),
            date_types: vec![DateTypes::default(); select.order.len()],
            record: Vec::new(),
            count: 0,
            wanted: select.wanted(),
            leading: Vec::new(),
            leading_size: 0,
            size: 0,
            threshold: None,
            all: select.limit.is_none().then(|| Sorter::new(&resources)),
            resources,
        }
    }

    /// The bytes that it needs, which leaves out the rows that the next cut will drop.
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn push(&mut self, select: &Select, row: &[Cell<'_>], context: &Context<'_>) -> Result {
        self.write_keys(select, row, context);
        let keys = self.record.len();
        if let Some(threshold) = &self.threshold
            && self.record[..] > threshold[..keys.min(threshold.len())]
        {
            return Ok(());
        }
        let mut write = |slots: &[Slot]| {
            for cell in slots.iter().map(|&slot| &row[slot]) {
                let kept = cell.id().map(|id| context.dictionary.term(id));
                let term = kept.as_ref().map(|term| term.as_ref()).or(cell.other());
                spelling::write(term, &mut self.record);
            }
        };
        write(&select.projection);
        match &self.statement {
            _ if select.distinct => {}
            Some(statement) => write(statement),
            None => self.record.extend(self.count.to_be_bytes()),
        }
        self.count += 1;
        self.record.extend((keys as u32).to_le_bytes());
        if let Some(all) = &mut self.all {
            self.size += self.record.len();
            return all.push(&[&self.record]);
        }
        self.leading.push(self.record[..].into());
        self.leading_size += self.record.len() + OVERHEAD;
        let room = self.size.saturating_mul(2).saturating_add(SLACK_BYTES);
        if self.leading.len() > self.wanted.saturating_mul(2).saturating_add(SLACK_ROWS)
            || self.leading_size > room.min(self.resources.memory / 2)
        {
            self.cut(select)?;
        }
        Ok(())
    }

    #[inline]
    fn write_keys(&mut self, select: &Select, row: &[Cell<'_>], context: &Context<'_>) {
        self.record.clear();
        for (condition, date_types) in select.order.iter().zip(&mut self.date_types) {
            let key = SortKey::new(context.optional(&condition.key, row));
            if date_types.note(&key) && date_types.is_mixed() {
                let faults = &context.evaluation.faults;
                faults.mixed_dates("ORDER BY", &condition.key, *date_types);
            }
            let start = self.record.len();
            key.write(&mut self.record);
            if condition.descending {
                reverse_order(&mut self.record[start..]);
            }
        }
    }

    #[cold]
    fn cut(&mut self, select: &Select) -> Result {
        self.leading.sort_unstable();
        self.leading.dedup();
        if select.distinct {
            let mut answers = HashSet::new();
            self.leading
                .retain(|record| answers.insert(after_keys(record).to_vec()));
        }
        self.leading.truncate(self.wanted);
        if self.leading.len() == self.wanted {
            self.threshold = self.leading.last().cloned();
        }
        self.size = self.leading.iter().map(|it| it.len() + OVERHEAD).sum();
        self.leading_size = self.size;
        if self.size > self.resources.memory / 4 {
            let all = self.all.insert(Sorter::new(&self.resources.share(1, 2)));
            for record in mem::take(&mut self.leading) {
                all.push(&[&record])?;
            }
        }
        Ok(())
    }

    /// Gives the answers in order, each of which has `width` cells.
    pub fn finish(
        mut self,
        width: usize,
        kept: &Dictionary,
        take: &mut dyn FnMut(&mut [Cell<'_>]) -> Flow,
    ) -> Flow {
        let mut answer = vec![Cell::Unbound; width];
        let mut give = |record: &[u8]| {
            let mut terms = after_keys(record);
            answer.fill_with(|| match spelling::take(&mut terms) {
                Some(term) => Cell::new(term, kept),
                None => Cell::Unbound,
            });
            take(&mut answer)
        };
        let Some(all) = self.all else {
            self.leading.sort_unstable();
            self.leading.dedup();
            return self.leading.iter().try_for_each(|record| give(record));
        };
        let mut in_order = all.finish()?;
        while let Some(record) = in_order.record() {
            give(record)?;
            in_order.advance()?;
        }
        Ok(())
    }
}
