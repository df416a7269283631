//! The solution modifiers, from grouping to LIMIT. Solutions are pushed in one at a time, so the
//! same code serves a stream and the kept statements.

mod groups;
mod sorter;
mod tuples;

use std::ops::ControlFlow::{self, Break, Continue};

use self::groups::Groups;
use self::sorter::Sorter;
use self::tuples::{Numbering, Tuples};
use super::algebra::{Select, Slot};
use super::cell::Cell;
use super::expression::Context;

/// Takes a solution, and the places in it of the projected variables.
pub(super) type Emit<'e> = &'e mut dyn FnMut(&[Cell<'_>], &[Slot]) -> ControlFlow<()>;

pub(super) struct Modifiers {
    groups: Option<Groups>,
    held: Held,
    /// The solutions yet to be passed over, and then to be given.
    offset: usize,
    limit: usize,
}

enum Held {
    Nothing,
    Distinct(Numbering, Tuples),
    Sorted(Box<Sorter>),
}

impl Modifiers {
    /// Under ORDER BY, solutions that agree in `statement` count once.
    pub fn new(select: &Select, statement: Option<&[Slot]>) -> Self {
        Self {
            groups: select.grouping.as_ref().map(Groups::new),
            held: if !select.order.is_empty() {
                Held::Sorted(Sorter::new(select, statement).into())
            } else if select.distinct {
                Held::Distinct(Numbering::default(), Tuples::default())
            } else {
                Held::Nothing
            },
            offset: select.offset,
            limit: select.limit.unwrap_or(usize::MAX),
        }
    }

    /// The bytes that are held.
    pub fn size(&self) -> usize {
        let held = match &self.held {
            Held::Nothing => 0,
            Held::Distinct(numbering, tuples) => numbering.size().saturating_add(tuples.size()),
            Held::Sorted(sorter) => sorter.size(),
        };
        held.saturating_add(self.groups.as_ref().map_or(0, Groups::size))
    }

    /// The group of the last solution, if there are groups.
    pub fn last_group(&self) -> usize {
        self.groups.as_ref().map_or(0, |groups| groups.last)
    }

    /// Takes a solution that a `GroupCache` has found the group of.
    #[inline]
    pub fn count(&mut self, select: &Select, group: usize) {
        if let (Some(groups), Some(grouping)) = (&mut self.groups, &select.grouping) {
            groups.count(group, grouping);
        }
    }

    /// `Break` says that no more solutions are needed. It may write over `row`.
    #[inline]
    pub fn push(
        &mut self,
        select: &Select,
        row: &mut [Cell<'_>],
        context: &Context<'_>,
        emit: Emit<'_>,
    ) -> ControlFlow<()> {
        match (&mut self.groups, &select.grouping) {
            _ if self.limit == 0 => Break(()),
            (Some(groups), Some(grouping)) => {
                groups.push(grouping, row, context);
                Continue(())
            }
            _ => self.join_values(select, row, context, emit),
        }
    }

    #[inline]
    fn join_values(
        &mut self,
        select: &Select,
        row: &mut [Cell<'_>],
        context: &Context<'_>,
        emit: Emit<'_>,
    ) -> ControlFlow<()> {
        if !select.having.is_empty() && !context.passes(&select.having, row) {
            return Continue(());
        }
        let Some(values) = &select.values else {
            return self.project(select, row, context, emit);
        };
        for terms in &values.rows {
            let mut joined = row.to_vec();
            let fits = values.slots.iter().zip(terms).all(|(&slot, term)| {
                let cell = term.clone().map(|term| Cell::new(term, context.dictionary));
                joined[slot].unify(cell.unwrap_or_default())
            });
            if fits {
                self.project(select, &mut joined, context, emit)?;
            }
        }
        Continue(())
    }

    #[inline]
    fn project(
        &mut self,
        select: &Select,
        row: &mut [Cell<'_>],
        context: &Context<'_>,
        emit: Emit<'_>,
    ) -> ControlFlow<()> {
        context.bind(&select.expressions, row);
        match &mut self.held {
            Held::Nothing => return self.slice(row, &select.projection, emit),
            Held::Sorted(sorter) => sorter.push(select, row, context),
            Held::Distinct(numbering, tuples) => {
                tuples.insert(select.projection.iter().map(|&s| numbering.number(&row[s])));
                if tuples.len() >= self.offset.saturating_add(self.limit) {
                    return Break(());
                }
            }
        }
        Continue(())
    }

    fn slice(&mut self, row: &[Cell<'_>], columns: &[Slot], emit: Emit<'_>) -> ControlFlow<()> {
        if self.offset > 0 {
            self.offset -= 1;
        } else if self.limit > 0 {
            self.limit -= 1;
            if emit(row, columns).is_break() {
                self.limit = 0;
            }
        }
        if self.limit == 0 {
            Break(())
        } else {
            Continue(())
        }
    }

    /// Gives the solutions that had to wait for the last. `width` is the length of one.
    pub fn finish(mut self, select: &Select, width: usize, context: &Context<'_>, emit: Emit<'_>) {
        if let (Some(groups), Some(grouping)) = (self.groups.take(), &select.grouping) {
            let take = |row: &mut [Cell<'static>]| self.join_values(select, row, context, emit);
            let _ = groups.finish(grouping, width, context, take);
        }
        let columns: Vec<_> = (0..select.projection.len()).collect();
        let held = std::mem::replace(&mut self.held, Held::Nothing);
        let mut give = |row: Vec<Cell<'_>>| self.slice(&row, &columns, emit);
        let _ = match held {
            Held::Nothing => Continue(()),
            Held::Distinct(numbering, tuples) => (0..tuples.len()).try_for_each(|index| {
                give(
                    tuples
                        .get(index)
                        .iter()
                        .map(|&n| numbering.cell(n))
                        .collect(),
                )
            }),
            Held::Sorted(sorter) => sorter
                .ranking(select, context.dictionary)
                .into_iter()
                .try_for_each(|row| give(sorter.cells(row).collect())),
        };
    }
}
