//! A join by an equality in a filter. One side is solved once and indexed by its expression. The
//! index only leaves out rows that cannot be equal, and the filter still decides on the others.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::bindings::Bindings;
use super::budget::{Budget, Share};
use super::order::Equality;
use super::search::Search;
use super::table::Table;
use crate::graph::dictionary::Id;
use crate::query::algebra::{Expression, Group, Operator};
use crate::query::cell::Cell;
use crate::query::expression::Context;
use crate::query::value::{EqualityIndex, EqualityIndexBuilder, Fault, Value};

/// The most bytes that an index takes for a value, which has up to three keys.
const INDEXED_SIZE: usize = 3 * size_of::<(u64, usize)>();

pub(super) struct HashJoin {
    side: Group,
    keys: Vec<Expression>,
    /// What each key has to equal.
    sought: Vec<Expression>,
    /// For each graph, an index by each key.
    indexes: RefCell<HashMap<Id, Rc<[EqualityIndex]>>>,
    share: Share,
}

/// The numbers of some rows of a table.
pub(super) type Rows = Box<dyn Iterator<Item = usize>>;

impl HashJoin {
    pub fn new(
        group: &Group,
        conditions: &[Expression],
        steps: &[usize],
        equalities: &[Equality<'_>],
        budget: &Rc<Budget>,
    ) -> Self {
        let mut side = Group::default();
        for &index in steps {
            side.push(group.steps[index].clone());
        }
        let filters = group.filters.iter().chain(conditions);
        let own = filters
            .flat_map(Expression::conjuncts)
            .filter(|filter| filter.is_pure() && filter.variables().is_subset(&side.scope.certain));
        side.filter(own.map(unless_false).collect());
        let equalities = equalities.iter();
        Self {
            side,
            keys: equalities
                .clone()
                .map(|e| e.key.expression.clone())
                .collect(),
            sought: equalities.map(|e| e.sought.expression.clone()).collect(),
            indexes: RefCell::default(),
            share: budget.share(),
        }
    }

    /// The side's solutions, and those among them that may go with the solution so far.
    pub fn rows(&self, search: &Search<'_>, graph: Id, bindings: &Bindings) -> (Rc<Table>, Rows) {
        let table = search.solutions(&self.side, graph, bindings);
        // Under EXISTS or LATERAL, the side may have other solutions each time.
        let rows = if bindings.fixes_any(&self.side.scope.mentioned) {
            Box::new(0..table.len())
        } else {
            search.with_context(graph, |context| {
                self.find(&table, graph, &bindings.cells, context)
            })
        };
        (table, rows)
    }

    fn find(&self, table: &Table, graph: Id, row: &[Cell<'_>], context: &Context<'_>) -> Rows {
        let index = |key| index(table, key, row.len(), context);
        let indexes = self
            .indexes
            .borrow_mut()
            .entry(graph)
            .or_insert_with(|| {
                let fits = |_: &_| self.share.add(table.len().saturating_mul(INDEXED_SIZE));
                self.keys.iter().take_while(fits).map(index).collect()
            })
            .clone();
        let matches = indexes
            .iter()
            .zip(&self.sought)
            .filter_map(|(index, sought)| Some(index.find(&operand(sought, row, context)?)));
        match matches.min_by_key(|matches| matches.remaining()) {
            Some(fewest) => Box::new(fewest),
            // Any row fails the filter, and one is enough for the error to be told.
            None => Box::new(0..table.len().min(1)),
        }
    }
}

fn index(table: &Table, key: &Expression, width: usize, context: &Context<'_>) -> EqualityIndex {
    let (mut index, mut row) = (EqualityIndexBuilder::default(), vec![Cell::Unbound; width]);
    for number in 0..table.len() {
        for (slot, cell) in table.row(number) {
            row[slot] = cell.clone();
        }
        if let Some(value) = operand(key, &row, context) {
            index.insert(&value, number);
        }
    }
    index.build()
}

/// A value that is past a limit matches only its own spelling, so that is told.
fn operand<'v>(
    expression: &'v Expression,
    row: &'v [Cell<'_>],
    context: &Context<'v>,
) -> Option<Value<'v>> {
    let value = context.value(expression, row).ok()?;
    if let Some(fault @ Fault::Limit(_)) = value.comparison_fault() {
        context.failure(fault, expression.at);
    }
    Some(value)
}

/// A filter that lets an error pass, which is then counted only if it drops a whole solution.
fn unless_false(filter: &Expression) -> Expression {
    let form = |operator, operands| Expression {
        operator,
        operands,
        at: filter.at,
    };
    let truth = form(Operator::And, vec![filter.clone()]);
    let otherwise = form(Operator::Constant(Value::from(true).into()), Vec::new());
    form(Operator::Coalesce, vec![truth, otherwise])
}
