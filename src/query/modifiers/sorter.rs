//! ORDER BY. With a LIMIT, it holds little more than the rows that will be given.

use std::cmp::Ordering;

use oxrdf::TermRef;

use super::tuples::{Numbering, Tuples};
use crate::graph::dictionary::{Dictionary, Id, Stored};
use crate::query::algebra::{OrderCondition, Select, Slot};
use crate::query::cell::Cell;
use crate::query::expression::Context;
use crate::query::value::{DateTypes, SortKey};

/// Rows are sorted and cut only once this many more, or this many more bytes, have come.
const SLACK_ROWS: usize = 1024;
const SLACK_BYTES: usize = 1 << 20;

pub(super) struct Sorter {
    /// The variables that are held: the projected ones first.
    columns: Vec<Slot>,
    /// Rows that agree in these columns count once.
    identity: Option<Vec<usize>>,
    /// The answers so far, if repeats can be dropped as they come. There is then no cut.
    answers: Option<Tuples>,
    wanted: usize,
    rows: Rows,
    /// The keys of the last row that is wanted, once there is one.
    threshold: Vec<SortKey<'static>>,
    /// For each condition.
    date_types: Vec<DateTypes>,
    /// The size after the last cut.
    size: usize,
}

#[derive(Default)]
struct Rows {
    len: usize,
    keys: Vec<SortKey<'static>>,
    heap_size: usize,
    numbers: Vec<Id>,
    numbering: Numbering,
}

impl Rows {
    fn size(&self) -> usize {
        let own = size_of_val(&self.keys[..]) + self.heap_size + size_of_val(&self.numbers[..]);
        self.numbering.size().saturating_add(own)
    }

    #[inline]
    fn push_key(&mut self, key: SortKey<'static>) {
        self.heap_size += key.heap_size();
        self.keys.push(key);
    }
}

#[inline]
fn directed(condition: &OrderCondition, ordering: Ordering) -> Ordering {
    if condition.descending {
        ordering.reverse()
    } else {
        ordering
    }
}

impl Sorter {
    /// Solutions that agree in `statement` are repeats of one another.
    pub fn new(select: &Select, statement: Option<&[Slot]>) -> Self {
        let mut columns = select.projection.clone();
        let mut column = |slot: &Slot| {
            columns.iter().position(|s| s == slot).unwrap_or_else(|| {
                columns.push(*slot);
                columns.len() - 1
            })
        };
        let identity = if select.distinct {
            Some((0..select.projection.len()).collect())
        } else {
            statement.map(|slots| slots.iter().map(&mut column).collect())
        };
        Self {
            columns,
            identity,
            answers: (select.limit.is_none() && select.orders_distinct_answers())
                .then(Tuples::default),
            wanted: select
                .limit
                .map_or(usize::MAX, |n| n.saturating_add(select.offset)),
            rows: Rows::default(),
            threshold: Vec::new(),
            date_types: vec![DateTypes::default(); select.order.len()],
            size: 0,
        }
    }

    /// The bytes that it needs, which leaves out the rows that the next cut will drop.
    pub fn size(&self) -> usize {
        match &self.answers {
            Some(answers) => self.rows.size().saturating_add(answers.size()),
            None if self.wanted == usize::MAX => self.rows.size(),
            None => self.size,
        }
    }

    #[inline]
    pub fn push(&mut self, select: &Select, row: &[Cell<'_>], context: &Context<'_>) {
        if let Some(answers) = &mut self.answers {
            let numbers = self
                .columns
                .iter()
                .map(|&s| self.rows.numbering.number(&row[s]));
            if !answers.insert(numbers).is_new {
                return;
            }
        }
        let mut is_ahead = self.threshold.is_empty();
        for (index, condition) in select.order.iter().enumerate() {
            let key = SortKey::new(context.optional(&condition.key, row));
            let date_types = &mut self.date_types[index];
            if date_types.note(&key) && date_types.is_mixed() {
                let faults = &context.evaluation.faults;
                faults.mixed_dates("ORDER BY", &condition.key, *date_types);
            }
            if !is_ahead {
                match directed(condition, key.cmp(&self.threshold[index])) {
                    Ordering::Greater => return,
                    Ordering::Equal if index + 1 < select.order.len() => continue,
                    _ => is_ahead = true,
                }
                for tied in &self.threshold[..index] {
                    self.rows.push_key(tied.clone());
                }
            }
            self.rows.push_key(key.into_owned());
        }
        let rows = &mut self.rows;
        let numbers = self.columns.iter().map(|&s| rows.numbering.number(&row[s]));
        rows.numbers.extend(numbers);
        rows.len += 1;
        if rows.len > self.wanted.saturating_mul(2).saturating_add(SLACK_ROWS)
            || select.limit.is_some()
                && rows.size() > self.size.saturating_mul(2).saturating_add(SLACK_BYTES)
        {
            self.cut(select, context.dictionary);
        }
    }

    fn numbers(&self, row: usize) -> &[Id] {
        &self.rows.numbers[row * self.columns.len()..][..self.columns.len()]
    }

    /// The rows that are wanted, in order.
    pub fn ranking(&self, select: &Select, kept: &Dictionary) -> Vec<usize> {
        let keys = |row: usize| &self.rows.keys[row * select.order.len()..];
        let mut ranking: Vec<_> = (0..self.rows.len).collect();
        ranking.sort_by(|&a, &b| {
            let by_keys = select
                .order
                .iter()
                .zip(keys(a))
                .zip(keys(b))
                .map(|((condition, a), b)| directed(condition, a.cmp(b)));
            // So ties fall the same way whatever the order of the input, and with any LIMIT.
            let by_terms = self
                .numbers(a)
                .iter()
                .zip(self.numbers(b))
                .take(select.projection.len())
                .map(|(&a, &b)| {
                    let [a, b] = [a, b].map(|number| self.rows.numbering.locate(number, kept));
                    by_spelling(a, b)
                });
            by_keys
                .chain(by_terms)
                .find(|o| o.is_ne())
                .unwrap_or(Ordering::Equal)
        });
        let mut seen = Tuples::default();
        let is_first = |&row: &usize| match &self.identity {
            Some(identity) => {
                seen.insert(identity.iter().map(|&c| self.numbers(row)[c]))
                    .is_new
            }
            None => true,
        };
        let ranking = ranking.into_iter().filter(is_first);
        ranking.take(self.wanted).collect()
    }

    #[cold]
    fn cut(&mut self, select: &Select, kept: &Dictionary) {
        let (mut rows, width) = (Rows::default(), select.order.len());
        for row in self.ranking(select, kept) {
            let keys = &self.rows.keys[row * width..][..width];
            for key in keys {
                rows.push_key(key.clone());
            }
            for &number in self.numbers(row) {
                let cell = self.rows.numbering.cell(number);
                rows.numbers.push(rows.numbering.number(&cell));
            }
            rows.len += 1;
        }
        if rows.len == self.wanted {
            self.threshold = rows.keys[rows.keys.len().saturating_sub(width)..].to_vec();
        }
        self.size = rows.size();
        rows.numbering.reserve_like(&self.rows.numbering);
        rows.keys.reserve(self.rows.keys.len());
        self.rows = rows;
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'static>> {
        self.numbers(row)
            .iter()
            .map(|&number| self.rows.numbering.cell(number))
    }
}

/// A cheap order in which only the same term ties.
fn by_spelling(a: (&Dictionary, Id), b: (&Dictionary, Id)) -> Ordering {
    if a.1 == 0 || b.1 == 0 {
        return a.1.cmp(&b.1);
    }
    match (a.0.borrow(a.1), b.0.borrow(b.1)) {
        (Stored::Term(a), Stored::Term(b)) => spelling(a).cmp(&spelling(b)),
        (Stored::Triple(x), Stored::Triple(y)) => x
            .into_iter()
            .zip(y)
            .map(|(x, y)| by_spelling((a.0, x), (b.0, y)))
            .fold(Ordering::Equal, Ordering::then),
        (Stored::Term(_), Stored::Triple(_)) => Ordering::Less,
        (Stored::Triple(_), Stored::Term(_)) => Ordering::Greater,
    }
}

fn spelling(term: TermRef<'_>) -> impl Ord {
    match term {
        TermRef::BlankNode(node) => (0, node.as_str(), "", None),
        TermRef::NamedNode(node) => (1, node.as_str(), "", None),
        TermRef::Literal(literal) => {
            let kind = 2 + literal.direction().map_or(0, |d| 1 + d as u8);
            (
                kind,
                literal.value(),
                literal.datatype().as_str(),
                literal.language(),
            )
        }
        TermRef::Triple(_) => (u8::MAX, "", "", None),
    }
}
