//! What a search works out once: the order of each group, and the tables.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::ptr;
use std::rc::Rc;

use hashbrown::HashMap;

use super::bindings::Bindings;
use super::budget::Budget;
use super::moves::{Move, moves};
use super::table::Table;
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::Id;
use crate::query::algebra::{Expression, Group, Select, Slot, Values};
use crate::query::cell::Cell;
use crate::query::expression::{Context, Evaluation};
use crate::query::modifiers::{Emit, Modifiers};
use crate::query::stop::{Stop, failure};
use crate::query::store::{DEFAULT_GRAPH, Store};

/// By the address of a part of the query, and what else the result depends on.
type Cache<K, V> = RefCell<HashMap<(usize, K), Rc<V>>>;

pub(in crate::query) struct Search<'s> {
    pub(super) store: &'s Store,
    pub(super) evaluation: &'s Evaluation,
    /// The length of a solution.
    width: usize,
    pub(super) budget: Rc<Budget>,
    orders: Cache<(u64, Vec<Slot>, bool), [Move]>,
    tables: Cache<Id, Table>,
}

impl<'s> Search<'s> {
    /// `budget` bounds the bytes of its tables, paths, groups and sorted or distinct solutions.
    pub fn new(store: &'s Store, evaluation: &'s Evaluation, width: usize, budget: usize) -> Self {
        Self {
            store,
            evaluation,
            width,
            budget: Budget::new(budget),
            orders: Cache::default(),
            tables: Cache::default(),
        }
    }

    /// Whether it was cut short. The answers that it gave are the first of the right ones.
    #[inline]
    pub fn is_over_budget(&self) -> bool {
        self.budget.is_passed()
    }

    /// The modifiers of `select` spill within `resources`.
    pub fn answer(&self, select: &Select, resources: &Resources, emit: Emit<'_>) -> Result {
        let bindings = Bindings::new(self.width);
        self.select(select, DEFAULT_GRAPH, bindings, Some(resources), emit)
    }

    /// With no `resources`, the modifiers stay in memory, within the budget.
    fn select(
        &self,
        select: &Select,
        graph: Id,
        mut bindings: Bindings,
        resources: Option<&Resources>,
        emit: Emit<'_>,
    ) -> Result {
        let unbounded = Resources::unbounded();
        let mut modifiers = Box::new(Modifiers::new(
            select,
            None,
            resources.unwrap_or(&unbounded),
        ));
        let (share, mut row, mut flow) = (self.budget.share(), Vec::new(), Ok(()));
        // An EXISTS in a modifier may have been cut short.
        let emit: Emit<'_> = &mut |row, columns| {
            if self.is_over_budget() {
                return Err(Stop::Enough);
            }
            emit(row, columns)
        };
        self.with_context(graph, |context| {
            self.each(&select.pattern, graph, &mut bindings, &mut |bindings| {
                row.clone_from(&bindings.cells);
                flow = modifiers.push(select, &mut row, 1, context, emit);
                if resources.is_none() {
                    share.set(modifiers.size());
                }
                if flow.is_ok() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            failure(flow)?;
            if self.is_over_budget() {
                return Ok(());
            }
            modifiers.finish(select, self.width, context, emit)
        })
    }

    #[inline]
    pub(super) fn with_context<T>(&self, graph: Id, work: impl FnOnce(&Context<'_>) -> T) -> T {
        work(&Context {
            evaluation: self.evaluation,
            dictionary: &self.store.dictionary,
            exists: &|group, row| {
                let mut bindings = Bindings::fixing(row.iter().map(Cell::detached).collect());
                self.has_solution(group, graph, &mut bindings)
            },
        })
    }

    pub(super) fn has_solution(&self, group: &Group, graph: Id, bindings: &mut Bindings) -> bool {
        let mut is_found = false;
        self.each(group, graph, bindings, &mut |_| {
            is_found = true;
            ControlFlow::Break(())
        });
        is_found
    }

    /// Searches share an order only if they start with the same variables bound, because its early
    /// filters rely on those, and only if both or neither have the conditions of its OPTIONAL.
    pub(super) fn order(
        &self,
        group: &Group,
        conditions: &[Expression],
        bindings: &Bindings,
    ) -> Rc<[Move]> {
        let is_bound = |slot: &Slot| bindings.cells[*slot].is_bound();
        let bits = |bits: u64, slot| bits.rotate_left(1) ^ u64::from(is_bound(slot));
        let mut slots = group.scope.possible.iter();
        let first = slots.by_ref().take(u64::BITS as usize).fold(0, bits);
        let start = (
            first,
            slots.copied().filter(is_bound).collect(),
            conditions.is_empty(),
        );
        let mut orders = self.orders.borrow_mut();
        let order = orders
            .entry((address(&group.steps), start))
            .or_insert_with(|| {
                let bound = group.scope.possible.iter().copied().filter(is_bound);
                moves(group, conditions, bound.collect(), self).into()
            });
        order.clone()
    }

    fn cached(&self, key: (usize, Id), make: impl FnOnce() -> Table) -> Rc<Table> {
        let known = self.tables.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let table = Rc::new(make());
            self.tables.borrow_mut().insert(key, table.clone());
            table
        })
    }

    pub(super) fn values(&self, values: &Values) -> Rc<Table> {
        self.cached((address(&values.rows), DEFAULT_GRAPH), || {
            let cell = |term| Cell::new(term, &self.store.dictionary);
            let mut table = Table::new(values.slots.clone(), &self.budget);
            for row in &values.rows {
                table.push(row.iter().map(|t| t.clone().map_or(Cell::Unbound, cell)));
            }
            table
        })
    }

    /// The solutions of a group, which sees only what is fixed in `outer`.
    pub(super) fn solutions(&self, group: &Group, graph: Id, outer: &Bindings) -> Rc<Table> {
        if outer.fixes_any(&group.scope.mentioned) {
            let cells = (0..self.width).map(|slot| outer.fixed(slot));
            return self.collect(group, graph, cells.collect()).into();
        }
        self.cached((address(&group.steps), graph), || {
            self.collect(group, graph, vec![Cell::Unbound; self.width])
        })
    }

    /// The solutions of a group with `cells` put in.
    pub(super) fn collect(&self, group: &Group, graph: Id, cells: Vec<Cell<'static>>) -> Table {
        let slots = &group.scope.possible;
        let mut table = Table::new(slots.iter().copied().collect(), &self.budget);
        self.each(
            group,
            graph,
            &mut Bindings::fixing(cells),
            &mut |bindings| {
                table.push(slots.iter().map(|&slot| bindings.cells[slot].clone()));
                ControlFlow::Continue(())
            },
        );
        table
    }

    /// A subquery sees what is fixed only in the variables that it projects.
    pub(super) fn subquery(
        &self,
        select: &Select,
        slots: &[Slot],
        graph: Id,
        outer: &Bindings,
    ) -> Rc<Table> {
        let solve = || {
            let mut cells = vec![Cell::Unbound; self.width];
            for (&inner, &slot) in select.projection.iter().zip(slots) {
                cells[inner] = outer.fixed(slot);
            }
            let mut table = Table::new(slots.to_vec(), &self.budget);
            let emit: Emit<'_> = &mut |row, columns| {
                table.push(columns.iter().map(|&column| row[column].detached()));
                Ok(())
            };
            // In memory, it can fail only on a row of gigabytes.
            if self
                .select(select, graph, Bindings::fixing(cells), None, emit)
                .is_err()
            {
                self.budget.share().set(usize::MAX);
            }
            table
        };
        if outer.fixes_any(slots) {
            return solve().into();
        }
        self.cached((address(&select.projection), graph), solve)
    }
}

/// Identifies a part of the query. Pass one of its fields, because a part can have the same address
/// as the first part inside it.
fn address<T>(part: &T) -> usize {
    ptr::from_ref(part).addr()
}
