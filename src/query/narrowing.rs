//! The tests that filters and VALUES put to a single statement, so that it need not be kept.
//!
//! A test is on a few variables. Any solution that binds them all and fails it is dropped in the
//! end, so a pattern that has those variables can do without the statements that fail it.

use oxrdf::{GraphNameRef, QuadRef, TermRef};

use super::algebra::{Expression, Operator, Slot, Slots, Values};
use super::cell::Cell;
use super::expression::Evaluation;
use super::parsed::Parsed;
use super::value::Function;
use crate::graph::dictionary::Dictionary;

/// No more tests than this are in force at once, so that narrowing is linear in the query.
const MAX_IN_FORCE: usize = 64;
const GRAPH: usize = 3;

pub(super) struct Tests {
    tests: Vec<Test>,
    /// Its errors are never told, since a statement that causes one is kept and meets it again.
    evaluation: Evaluation,
    no_terms: Dictionary,
}

struct Test {
    variables: Vec<Slot>,
    condition: Condition,
}

enum Condition {
    OneOf(Box<Dictionary>),
    /// Its variables are numbered by their places in the test's list.
    Filter(Expression),
}

/// The numbers of some tests.
pub(super) type InForce = Vec<usize>;

/// A test, with the place in a statement of each of its variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Check {
    test: usize,
    places: Vec<usize>,
}

/// Whether it has the same value now as at the end, and hides no error.
fn can_be_tested_early(filter: &Expression) -> bool {
    filter.is_pure()
        && filter.parts().all(|part| match &part.operator {
            Operator::Call(_) | Operator::Coalesce => false,
            Operator::BuiltIn(function) => !matches!(**function, Function::Now),
            _ => true,
        })
}

fn renumbered(filter: &Expression, variables: &[Slot]) -> Expression {
    let mut filter = filter.clone();
    let mut parts = vec![&mut filter];
    while let Some(part) = parts.pop() {
        if let Operator::Variable(slot) | Operator::Bound(slot) = &mut part.operator {
            *slot = variables.partition_point(|variable| variable < slot);
        }
        parts.extend(&mut part.operands);
    }
    filter
}

impl Tests {
    pub fn new(query: &Parsed) -> Self {
        Self {
            tests: Vec::new(),
            evaluation: Evaluation::without_calls(query),
            no_terms: Dictionary::default(),
        }
    }

    fn add(&mut self, variables: Vec<Slot>, condition: Condition, in_force: &mut InForce) {
        if in_force.len() < MAX_IN_FORCE {
            in_force.push(self.tests.len());
            self.tests.push(Test {
                variables,
                condition,
            });
        }
    }

    pub fn add_filters(&mut self, filters: &[Expression], in_force: &mut InForce) {
        for filter in filters.iter().flat_map(Expression::conjuncts) {
            let variables = Vec::from_iter(filter.variables());
            if (1..=3).contains(&variables.len()) && can_be_tested_early(filter) {
                let condition = Condition::Filter(renumbered(filter, &variables));
                self.add(variables, condition, in_force);
            }
        }
    }

    pub fn add_values(&mut self, values: &Values, in_force: &mut InForce) {
        for (column, &slot) in values.slots.iter().enumerate() {
            let cells = values.rows.iter().map(|row| row[column].as_ref());
            let Some(terms) = cells.collect::<Option<Vec<_>>>() else {
                continue;
            };
            let mut allowed = Box::<Dictionary>::default();
            for term in terms {
                allowed.insert(term.as_ref());
            }
            self.add(vec![slot], Condition::OneOf(allowed), in_force);
        }
    }

    /// Those whose variables are all among `slots`.
    pub fn within(&self, in_force: &[usize], slots: &Slots) -> InForce {
        let is_within = |&test: &usize| {
            let variables = &self.tests[test].variables;
            variables.iter().all(|slot| slots.contains(slot))
        };
        in_force.iter().copied().filter(is_within).collect()
    }

    /// Those that can be put to a statement with these variables as its subject, predicate, object
    /// and graph.
    pub fn checks(&self, in_force: &[usize], slots: [Option<Slot>; 4]) -> Vec<Check> {
        let place = |variable: &Slot| slots.iter().position(|slot| *slot == Some(*variable));
        let check = |&test: &usize| {
            let places = self.tests[test].variables.iter().map(place);
            let places = places.collect::<Option<_>>()?;
            Some(Check { test, places })
        };
        in_force.iter().filter_map(check).collect()
    }

    pub fn allow(&self, check: &Check, quad: QuadRef<'_>) -> bool {
        let graph: TermRef<'_> = match quad.graph_name {
            GraphNameRef::NamedNode(name) => name.into(),
            GraphNameRef::BlankNode(name) => name.into(),
            // No check of a pattern for the default graph looks at this.
            GraphNameRef::DefaultGraph => quad.object,
        };
        let terms = [
            quad.subject.into(),
            quad.predicate.into(),
            quad.object,
            graph,
        ];
        let filter = match &self.tests[check.test].condition {
            Condition::OneOf(allowed) => return allowed.find(terms[check.places[0]]).is_some(),
            Condition::Filter(filter) => filter,
        };
        let mut row: [Cell<'_>; 3] = Default::default();
        for (cell, &place) in row.iter_mut().zip(&check.places) {
            *cell = Cell::Read(&terms[place]);
        }
        let context = self.evaluation.context(&self.no_terms);
        context.truth(filter, &row).unwrap_or(true)
    }

    pub fn describe(&self, check: &Check) -> String {
        let name = |&place: &usize| match place {
            GRAPH => "the graph",
            _ => ["the subject", "the predicate", "the object"][place],
        };
        let places: Vec<_> = check.places.iter().map(name).collect();
        let source = match self.tests[check.test].condition {
            Condition::OneOf(_) => "VALUES",
            Condition::Filter(_) => "a filter",
        };
        format!("{source} allows {}", places.join(" and "))
    }
}
