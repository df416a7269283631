//! The solution modifiers, from grouping to LIMIT. Solutions are pushed in one at a time, so the same code
//! serves every way of answering. What outgrows the memory goes to the spill, and that changes no answer.

mod distinct;
mod groups;
mod new_values;
mod order;
mod overflow;
mod spelling;
mod total;
mod tuples;

use std::mem;

use self::distinct::Distinct;
use self::groups::Groups;
use self::order::Order;
use super::algebra::{Aggregate, Expression, Operator, Select, Slot, Slots};
use super::cell::Cell;
use super::expression::Context;
use super::stop::{Flow, Stop, failure};
use crate::Resources;
use crate::common::error::Result;

/// Takes a solution, and the places in it of the projected variables.
pub(super) type Emit<'e> = &'e mut dyn FnMut(&[Cell<'_>], &[Slot]) -> Flow;

pub(super) struct Modifiers {
    groups: Option<Box<Groups>>,
    held: Held,
    /// The solutions yet to be passed over, and then to be given.
    offset: usize,
    limit: usize,
    /// The share of each part that holds solutions.
    resources: Resources,
}

enum Held {
    Nothing,
    Distinct(Box<Distinct>),
    Ordered(Box<Order>),
}

/// The variables of the pattern's solutions that the modifiers look at.
pub(super) fn columns(select: &Select) -> Slots {
    let mut slots: Slots = select
        .all_expressions()
        .flat_map(Expression::variables)
        .collect();
    slots.extend(&select.projection);
    slots.extend(select.values.iter().flat_map(|values| &values.slots));
    if let Some(grouping) = &select.grouping {
        slots.extend(&grouping.keys);
        if grouping
            .aggregates
            .iter()
            .any(|it| it.distinct && it.argument.is_none())
        {
            slots.extend(&grouping.visible);
        }
    }
    slots.retain(|slot| select.pattern.scope.possible.contains(slot));
    slots
}

/// Whether solutions that agree in the [`columns`] may be pushed as one, with their number. Not even the count
/// of evaluation errors may change by that.
pub(super) fn combines(select: &Select) -> bool {
    let is_variable = |it: &Expression| matches!(it.operator, Operator::Variable(_));
    let Some(grouping) = &select.grouping else {
        return select.distinct
            && select.having.is_empty()
            && select.all_expressions().all(is_variable);
    };
    let is_simple = |aggregate: &Aggregate| {
        aggregate.argument.iter().all(is_variable)
            && (aggregate.is_plain_count() || aggregate.ignores_repeats())
    };
    grouping.expressions.is_empty() && grouping.aggregates.iter().all(is_simple)
}

impl Modifiers {
    /// Under ORDER BY, solutions that agree in `statement` count once.
    pub fn new(select: &Select, statement: Option<&[Slot]>, resources: &Resources) -> Self {
        let holders = [
            select.grouping.is_some(),
            select.distinct,
            !select.order.is_empty(),
        ];
        let resources = resources.share(1, holders.iter().filter(|&&it| it).count().max(1));
        let is_distinct_first = select.limit.is_none() && select.orders_distinct_answers();
        let held = if !select.order.is_empty() && !is_distinct_first {
            Held::Ordered(Order::new(select, statement, resources.clone()).into())
        } else if select.distinct {
            Held::Distinct(Distinct::new(select.wanted(), resources.clone()).into())
        } else {
            Held::Nothing
        };
        let groups = |grouping| Groups::new(grouping, resources.clone()).into();
        Self {
            groups: select.grouping.as_ref().map(groups),
            held,
            offset: select.offset,
            limit: select.limit.unwrap_or(usize::MAX),
            resources,
        }
    }

    /// The bytes that count as kept.
    pub fn size(&self) -> usize {
        let held = match &self.held {
            Held::Nothing => 0,
            Held::Distinct(distinct) => distinct.size,
            Held::Ordered(order) => order.size(),
        };
        held.saturating_add(self.groups.as_ref().map_or(0, |groups| groups.size()))
    }

    /// Takes a solution, which stands for `times` that have been combined. It may write over `row`.
    #[inline]
    pub fn push(
        &mut self,
        select: &Select,
        row: &mut [Cell<'_>],
        times: u64,
        context: &Context<'_>,
        emit: Emit<'_>,
    ) -> Flow {
        match (&mut self.groups, &select.grouping) {
            _ if self.limit == 0 => Err(Stop::Enough),
            (Some(groups), Some(grouping)) => Ok(groups.push(grouping, row, times, context)?),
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
    ) -> Flow {
        if !select.having.is_empty() && !context.passes(&select.having, row) {
            return Ok(());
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
        Ok(())
    }

    #[inline]
    fn project(
        &mut self,
        select: &Select,
        row: &mut [Cell<'_>],
        context: &Context<'_>,
        emit: Emit<'_>,
    ) -> Flow {
        context.bind(&select.expressions, row);
        match &mut self.held {
            Held::Nothing => self.slice(row, &select.projection, emit),
            Held::Ordered(order) => Ok(order.push(select, row, context)?),
            Held::Distinct(distinct) => distinct.push(row, &select.projection, context.dictionary),
        }
    }

    fn slice(&mut self, row: &[Cell<'_>], columns: &[Slot], emit: Emit<'_>) -> Flow {
        if self.offset > 0 {
            self.offset -= 1;
        } else if self.limit > 0 {
            self.limit -= 1;
            emit(row, columns).inspect_err(|_| self.limit = 0)?;
        }
        if self.limit == 0 {
            return Err(Stop::Enough);
        }
        Ok(())
    }

    /// Gives the solutions that had to wait for the last. `width` is the length of one.
    pub fn finish(
        mut self,
        select: &Select,
        width: usize,
        context: &Context<'_>,
        emit: Emit<'_>,
    ) -> Result {
        if let (Some(groups), Some(grouping)) = (self.groups.take(), &select.grouping) {
            let take = &mut |row: &mut [Cell<'_>]| self.join_values(select, row, context, emit);
            failure(groups.finish(grouping, width, context, take))?;
        }
        let (kept, columns) = (
            context.dictionary,
            Vec::from_iter(0..select.projection.len()),
        );
        let (held, resources) = (
            mem::replace(&mut self.held, Held::Nothing),
            self.resources.clone(),
        );
        let give = &mut |answer: &mut [Cell<'_>]| self.slice(answer, &columns, emit);
        failure(match held {
            Held::Nothing => Ok(()),
            Held::Distinct(distinct) if select.order.is_empty() => {
                distinct.finish(&columns, columns.len(), kept, give)
            }
            Held::Distinct(distinct) => {
                let mut order = Order::new(select, None, resources);
                let take = &mut |row: &mut [Cell<'_>]| Ok(order.push(select, row, context)?);
                failure(distinct.finish(&select.projection, width, kept, take))?;
                order.finish(columns.len(), kept, give)
            }
            Held::Ordered(order) if select.distinct => {
                let mut distinct = Distinct::new(select.wanted(), resources);
                let take = &mut |answer: &mut [Cell<'_>]| distinct.push(answer, &columns, kept);
                failure(order.finish(columns.len(), kept, take))?;
                distinct.finish(&columns, columns.len(), kept, give)
            }
            Held::Ordered(order) => order.finish(columns.len(), kept, give),
        })
    }
}
