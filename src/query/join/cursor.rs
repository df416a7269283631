//! The cursors for groups, and for the steps that hold groups.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::{mem, slice, vec};

use super::bindings::Bindings;
use super::graphs::graphs;
use super::hash_join::Rows;
use super::moves::Move;
use super::scan::{Scan, Walk};
use super::search::Search;
use super::table::{Candidates, Table};
use crate::graph::dictionary::Id;
use crate::query::algebra::{Expression, Group, Slot, Step};
use crate::query::cell::Cell;

/// Each call of `next` takes back what the last one bound. `mark` is the state of the
/// bindings to go back to.
enum Cursor<'c> {
    /// The solution as it stands, if it has yet to be given.
    Once(bool),
    Scan(Scan<'c>),
    Walk(Box<Walk>),
    Table {
        table: Rc<Table>,
        candidates: Candidates,
        mark: usize,
    },
    HashJoin {
        table: Rc<Table>,
        rows: Rows,
        mark: usize,
    },
    Group(Box<GroupCursor<'c>>),
    /// The branches to come, and the one at hand.
    Union {
        branches: slice::Iter<'c, Group>,
        inner: Box<Cursor<'c>>,
        mark: usize,
    },
    Graph(Box<GraphCursor<'c>>),
    Optional {
        inner: Box<Cursor<'c>>,
        conditions: &'c [Expression],
        /// Whether any solution has been given.
        has_given: bool,
        mark: usize,
    },
}

struct GroupCursor<'c> {
    group: &'c Group,
    moves: Rc<[Move]>,
    /// One that gives the start, and one for each move that has been made.
    cursors: Vec<Cursor<'c>>,
    hidden: Vec<(Slot, Cell<'static>)>,
}

struct GraphCursor<'c> {
    name: Option<Slot>,
    group: &'c Group,
    left: vec::IntoIter<Id>,
    graph: Id,
    inner: Cursor<'c>,
    mark: usize,
}

impl Cursor<'_> {
    fn table(table: Rc<Table>, bindings: &Bindings) -> Self {
        let candidates = table.candidates(&bindings.cells);
        Self::Table {
            table,
            candidates,
            mark: bindings.mark(),
        }
    }
}

/// Goes back to `mark`, and binds a row if it is compatible.
#[inline]
fn take_row(table: &Table, row: usize, mark: usize, bindings: &mut Bindings) -> bool {
    bindings.undo(mark);
    let mut cells = table.row(row);
    cells.all(|(slot, cell)| bindings.unify(slot, cell))
}

impl Search<'_> {
    /// Visits the solutions of a group that are compatible with `bindings`, and leaves those as they were.
    pub(super) fn each(
        &self,
        group: &Group,
        graph: Id,
        bindings: &mut Bindings,
        visit: &mut dyn FnMut(&Bindings) -> ControlFlow<()>,
    ) {
        let mark = bindings.mark();
        let mut cursor = self.open_group(group, &[], graph, bindings);
        // What was cut short looks like the lack of a match to OPTIONAL, MINUS and EXISTS.
        while self.next(&mut cursor, graph, bindings)
            && !self.is_over_budget()
            && visit(bindings).is_continue()
        {}
        bindings.undo(mark);
    }

    /// It may leave out solutions that fail the `conditions`.
    fn open_group<'c>(
        &'c self,
        group: &'c Group,
        conditions: &[Expression],
        graph: Id,
        bindings: &mut Bindings,
    ) -> Cursor<'c> {
        let scope = &group.scope;
        // The search is made once if the outer values cannot narrow its start, or if each outer
        // solution would otherwise see other random values.
        let leading = group.leading.as_ref().unwrap_or(&scope.possible);
        let is_unguided = (group.leading.is_some() || !group.private.is_empty())
            && !bindings.binds_any(leading.difference(&group.private))
            && bindings.binds_any(&scope.possible);
        if (is_unguided || group.is_volatile && bindings.mark() > 0)
            && !bindings.fixes_any(&scope.mentioned)
        {
            return Cursor::table(self.solutions(group, graph, bindings), bindings);
        }
        let mut hidden = Vec::new();
        for &slot in &group.private {
            if bindings.cells[slot].is_bound() && !bindings.fixes_any([&slot]) {
                hidden.push((slot, bindings.set(slot, Cell::Unbound)));
            }
        }
        // The conditions see what is hidden, so they cannot be judged without it.
        let conditions = if hidden.is_empty() { conditions } else { &[] };
        let moves = self.order(group, conditions, bindings);
        let mut cursors = Vec::with_capacity(moves.len() + 1);
        cursors.push(Cursor::Once(true));
        Cursor::Group(Box::new(GroupCursor {
            group,
            moves,
            cursors,
            hidden,
        }))
    }

    fn open<'c>(
        &'c self,
        group: &'c Group,
        of: &Move,
        graph: Id,
        bindings: &mut Bindings,
    ) -> Cursor<'c> {
        let store = self.store;
        match of {
            Move::Triple(places) => {
                Cursor::Scan(Scan::new(&store.statements, places, graph, bindings))
            }
            Move::TripleTerm(places) => {
                Cursor::Scan(Scan::new(&store.triple_terms, places, graph, bindings))
            }
            Move::Path(path) => {
                Cursor::Walk(Walk::new(path.clone(), store, graph, bindings).into())
            }
            Move::HashJoin(join) => {
                let (table, rows) = join.rows(self, graph, bindings);
                let mark = bindings.mark();
                Cursor::HashJoin { table, rows, mark }
            }
            Move::EarlyFilter(filter) => Cursor::Once(self.with_context(graph, |context| {
                context
                    .truth(&group.filters[*filter], &bindings.cells)
                    .unwrap_or(true)
            })),
            Move::Other(index) => {
                if !matches!(group.steps[..*index], [.., Step::Bind(..)]) {
                    self.evaluation.environment.next_solution();
                }
                self.open_step(&group.steps[*index], graph, bindings)
            }
        }
    }

    fn open_step<'c>(&'c self, step: &'c Step, graph: Id, bindings: &mut Bindings) -> Cursor<'c> {
        let mark = bindings.mark();
        let table = match step {
            Step::Union(branches) => {
                return Cursor::Union {
                    branches: branches.iter(),
                    inner: Cursor::Once(false).into(),
                    mark,
                };
            }
            Step::Graph(name, group) => {
                return Cursor::Graph(Box::new(GraphCursor {
                    name: name.slot(),
                    group,
                    left: graphs(name, group, bindings, self.store).into_iter(),
                    graph,
                    inner: Cursor::Once(false),
                    mark,
                }));
            }
            Step::Optional(group, conditions) => {
                let inner = self.open_group(group, conditions, graph, bindings);
                return Cursor::Optional {
                    inner: inner.into(),
                    conditions,
                    has_given: false,
                    mark,
                };
            }
            Step::Minus(group) => return Cursor::Once(!self.removes(group, graph, bindings)),
            Step::Bind(slot, expression) => {
                let cell = self.with_context(graph, |c| c.cell(expression, &bindings.cells));
                return Cursor::Once(bindings.unify(*slot, &cell));
            }
            Step::Values(values) => self.values(values),
            Step::Subquery(select, slots) => self.subquery(select, slots, graph, bindings),
            Step::Lateral(group) => self.collect(group, graph, bindings.cells.clone()).into(),
            Step::Triple(_) | Step::TripleTerm(..) | Step::Path(_) => {
                unreachable!("they have moves of their own")
            }
        };
        Cursor::table(table, bindings)
    }

    /// Whether the right side of a MINUS has a compatible solution that shares a variable.
    fn removes(&self, group: &Group, graph: Id, bindings: &mut Bindings) -> bool {
        if bindings.binds_any(&group.scope.certain) {
            return self.has_solution(group, graph, bindings);
        }
        bindings.binds_any(&group.scope.possible) && {
            let table = self.solutions(group, graph, bindings);
            table.candidates(&bindings.cells).any(|row| {
                let pairs = table
                    .row(row)
                    .map(|(slot, cell)| (&bindings.cells[slot], cell));
                let mut shared = pairs
                    .filter(|(a, b)| a.is_bound() && b.is_bound())
                    .peekable();
                shared.peek().is_some() && shared.all(|(a, b)| a.is(b))
            })
        }
    }

    fn next<'c>(&'c self, cursor: &mut Cursor<'c>, graph: Id, bindings: &mut Bindings) -> bool {
        match cursor {
            Cursor::Once(is_due) => mem::take(is_due),
            Cursor::Scan(scan) => scan.next(bindings),
            Cursor::Walk(walk) => walk.next(self.store, bindings),
            Cursor::Table {
                table,
                candidates,
                mark,
            } => candidates.any(|row| take_row(table, row, *mark, bindings)),
            Cursor::HashJoin { table, rows, mark } => {
                rows.any(|row| take_row(table, row, *mark, bindings))
            }
            Cursor::Group(open) => self.next_in_group(open, graph, bindings),
            Cursor::Union {
                branches,
                inner,
                mark,
            } => {
                while !self.next(inner, graph, bindings) {
                    let Some(branch) = branches.next() else {
                        return false;
                    };
                    bindings.undo(*mark);
                    **inner = self.open_group(branch, &[], graph, bindings);
                }
                true
            }
            Cursor::Graph(graphs) => self.next_in_graphs(graphs, bindings),
            Cursor::Optional {
                inner,
                conditions,
                has_given,
                mark,
            } => {
                while self.next(inner, graph, bindings) {
                    if self.passes(conditions, graph, bindings) {
                        *has_given = true;
                        return true;
                    }
                }
                **inner = Cursor::Once(false);
                bindings.undo(*mark);
                !mem::replace(has_given, true)
            }
        }
    }

    fn passes(&self, filters: &[Expression], graph: Id, bindings: &Bindings) -> bool {
        filters.is_empty() || self.with_context(graph, |c| c.passes(filters, &bindings.cells))
    }

    fn next_in_graphs<'c>(&'c self, graphs: &mut GraphCursor<'c>, bindings: &mut Bindings) -> bool {
        while !self.next(&mut graphs.inner, graphs.graph, bindings) {
            let Some(graph) = graphs.left.next() else {
                return false;
            };
            bindings.undo(graphs.mark);
            if let Some(slot) = graphs.name {
                bindings.set(slot, Cell::Kept(graph));
            }
            graphs.graph = graph;
            graphs.inner = self.open_group(graphs.group, &[], graph, bindings);
        }
        true
    }

    fn next_in_group<'c>(
        &'c self,
        open: &mut GroupCursor<'c>,
        graph: Id,
        bindings: &mut Bindings,
    ) -> bool {
        while let Some(cursor) = open.cursors.last_mut() {
            let has_next = self.next(cursor, graph, bindings);
            if self.is_over_budget() {
                return false;
            } else if !has_next {
                open.cursors.pop();
            } else if let Some(next) = open.moves.get(open.cursors.len() - 1) {
                let cursor = self.open(open.group, next, graph, bindings);
                open.cursors.push(cursor);
            } else if open
                .hidden
                .iter()
                .all(|(slot, cell)| bindings.is_compatible(*slot, cell))
                && self.passes(&open.group.filters, graph, bindings)
            {
                for (slot, cell) in &open.hidden {
                    bindings.unify(*slot, cell);
                }
                return true;
            }
        }
        false
    }
}
