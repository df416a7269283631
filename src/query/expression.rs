//! The value of an expression in a solution. These are the forms that do not simply apply a
//! function to their operands; `value/` has the functions.

use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use oxrdf::{NamedNode, Term};

use super::algebra::{Expression, Group, Operator, Slot};
use super::cell::Cell;
use super::faults::{Failure, Faults};
use super::members::{Members, SHORT_LIST};
use super::parsed::{Call, Parsed};
use super::value::{Arithmetic, Comparison, Environment, Fault, Function, Value};
use crate::common::error::Excerpt;
use crate::graph::dictionary::Dictionary;
use crate::{Code, Error};

pub(super) type Custom = Arc<dyn Fn(&[Term]) -> Option<Term> + Send + Sync>;

enum Callee {
    Custom(Custom),
    Cast(Function),
}

/// What all expressions of one run share.
pub(super) struct Evaluation {
    pub environment: Environment,
    pub faults: Faults,
    callees: Arc<[Callee]>,
}

impl Evaluation {
    pub fn new(query: &Parsed, functions: &HashMap<NamedNode, Custom>) -> Result<Self, Error> {
        let callee = |call: &Call| {
            if let Some(function) = functions.get(&call.name) {
                return Ok(Callee::Custom(function.clone()));
            }
            let cause = match Function::cast(call.name.as_ref()) {
                Some(cast) if call.arguments == 1 => return Ok(Callee::Cast(cast)),
                Some(_) => "takes 1 argument",
                None => "is not known",
            };
            let message = format!("the function <{}> {cause}", Excerpt(call.name.as_str()));
            Err(query.error(Code::UnsupportedQuery, call.at, message))
        };
        Ok(Self {
            environment: Environment::new(query.base.clone()),
            faults: Faults::default(),
            callees: query.calls.iter().map(callee).collect::<Result<_, _>>()?,
        })
    }

    /// One for another thread, which counts its own errors.
    pub fn fork(&self) -> Self {
        Self {
            environment: self.environment.fork(),
            faults: Faults::default(),
            callees: self.callees.clone(),
        }
    }

    /// For expressions that have no EXISTS.
    #[inline]
    pub fn context<'a>(&'a self, dictionary: &'a Dictionary) -> Context<'a> {
        Context {
            evaluation: self,
            dictionary,
            exists: &|_, _| unreachable!("only a search meets EXISTS"),
        }
    }

    /// For expressions that call no function by its IRI.
    pub fn without_calls(query: &Parsed) -> Self {
        Self {
            environment: Environment::new(query.base.clone()),
            faults: Faults::default(),
            callees: Arc::default(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub evaluation: &'a Evaluation,
    pub dictionary: &'a Dictionary,
    /// Whether a pattern has a solution, with a solution's values put in.
    pub exists: &'a dyn Fn(&Group, &[Cell<'_>]) -> bool,
}

type Outcome<T> = Result<T, Failure>;

impl<'a> Context<'a> {
    /// Whether all filters hold. An error is counted if it is the only reason that they do not.
    #[inline]
    pub fn passes(&self, filters: &[Expression], row: &[Cell<'_>]) -> bool {
        let truths = filters.iter().map(|filter| self.truth(filter, row));
        settle(truths, false).unwrap_or_else(|failure| {
            self.evaluation.faults.dropped_row(failure);
            false
        })
    }

    /// The value for a variable or a key. What is computed from an unbound variable is meant to
    /// be unbound, so only other errors are counted.
    #[inline]
    pub fn optional<'v>(&self, expression: &'v Expression, row: &'v [Cell<'_>]) -> Option<Value<'v>>
    where
        'a: 'v,
    {
        self.value(expression, row)
            .inspect_err(|&failure| {
                if failure.fault != Fault::Unbound {
                    self.evaluation.faults.lost_value(failure);
                }
            })
            .ok()
    }

    /// Gives each variable its expression's value, in what is one solution to BNODE.
    #[inline]
    pub fn bind(&self, expressions: &[(Slot, Expression)], row: &mut [Cell<'_>]) {
        self.evaluation.environment.next_solution();
        for (slot, expression) in expressions {
            row[*slot] = self.cell(expression, row);
        }
    }

    pub fn cell<'c>(&self, expression: &Expression, row: &[Cell<'c>]) -> Cell<'c> {
        if let Operator::Variable(slot) = expression.operator {
            return row[slot].clone();
        }
        let value = self.optional(expression, row);
        value.map_or(Cell::Unbound, |v| Cell::new(v.into_term(), self.dictionary))
    }

    #[cold]
    pub fn failure(&self, fault: Fault, at: usize) -> Failure {
        let slot = None;
        let failure = Failure { fault, at, slot };
        if let Fault::Limit(_) = fault {
            self.evaluation.faults.met_limit(failure);
        }
        failure
    }

    pub fn truth(&self, expression: &Expression, row: &[Cell<'_>]) -> Outcome<bool> {
        let (operands, at) = (&expression.operands, expression.at);
        let truths = operands.iter().map(|operand| self.truth(operand, row));
        match &expression.operator {
            Operator::Bound(slot) => Ok(row[*slot].is_bound()),
            Operator::Not => self.truth(&operands[0], row).map(|truth| !truth),
            Operator::Or => settle(truths, true),
            Operator::And => settle(truths, false),
            Operator::Compare(comparison) => self.compare(*comparison, expression, row),
            Operator::In(_) if operands.len() == 1 => Ok(false),
            Operator::In(members) if operands.len() > 1 + SHORT_LIST => {
                self.is_member(members, expression, row)
            }
            Operator::In(_) => self.compare(Comparison::Equal, expression, row),
            Operator::Exists(group) => Ok((self.exists)(group, row)),
            _ => self
                .value(expression, row)?
                .effective_boolean()
                .map_err(|fault| self.failure(fault, at)),
        }
    }

    /// Whether the first operand compares so with any other.
    fn compare(&self, how: Comparison, expression: &Expression, row: &[Cell<'_>]) -> Outcome<bool> {
        let left = self.value(&expression.operands[0], row)?;
        let truths = expression.operands[1..].iter().map(|right| {
            how.apply(&left, &self.value(right, row)?)
                .map_err(|fault| self.failure(fault, expression.at))
        });
        settle(truths, true)
    }

    fn is_member(
        &self,
        members: &OnceLock<Members>,
        expression: &Expression,
        row: &[Cell<'_>],
    ) -> Outcome<bool> {
        let left = self.value(&expression.operands[0], row)?;
        let list = &expression.operands[1..];
        let members = members.get_or_init(|| Members::new(list));
        let truths = members.deciding(&left).map(|place| {
            Comparison::Equal
                .apply(&left, &self.value(&list[place], row)?)
                .map_err(|fault| self.failure(fault, expression.at))
        });
        settle(truths, true)
    }

    pub fn value<'v>(&self, expression: &'v Expression, row: &'v [Cell<'_>]) -> Outcome<Value<'v>>
    where
        'a: 'v,
    {
        let operands = &expression.operands;
        match &expression.operator {
            Operator::Constant(value) => Ok(value.borrowed()),
            Operator::Variable(slot) => row[*slot].value(self.dictionary).ok_or(Failure {
                fault: Fault::Unbound,
                at: expression.at,
                slot: Some(*slot),
            }),
            Operator::Arithmetic(operators) => self.arithmetic(operators, expression, row),
            Operator::If => {
                let truth = self.truth(&operands[0], row)?;
                self.value(&operands[if truth { 1 } else { 2 }], row)
            }
            Operator::Coalesce => operands
                .iter()
                .find_map(|operand| self.value(operand, row).ok())
                .ok_or_else(|| self.failure(Fault::Unbound, expression.at)),
            Operator::BuiltIn(function) => self.call(function, expression, row),
            Operator::Call(index) => match &self.evaluation.callees[*index] {
                Callee::Cast(function) => self.call(function, expression, row),
                Callee::Custom(function) => self.call_custom(function, expression, row),
            },
            _ => self.truth(expression, row).map(Value::from),
        }
    }

    fn arithmetic<'v>(
        &self,
        operators: &[Arithmetic],
        expression: &'v Expression,
        row: &'v [Cell<'_>],
    ) -> Outcome<Value<'v>>
    where
        'a: 'v,
    {
        let mut result = self.value(&expression.operands[0], row)?;
        for (operator, operand) in operators.iter().zip(&expression.operands[1..]) {
            result = operator
                .apply(&result, &self.value(operand, row)?)
                .map_err(|fault| self.failure(fault, expression.at))?;
        }
        Ok(result)
    }

    fn call<'v>(
        &self,
        function: &Function,
        expression: &'v Expression,
        row: &'v [Cell<'_>],
    ) -> Outcome<Value<'v>>
    where
        'a: 'v,
    {
        let apply =
            |arguments: &[Value<'v>]| function.call(arguments, &self.evaluation.environment);
        match &expression.operands[..] {
            [a] => apply(&[self.value(a, row)?]),
            [a, b] => apply(&[self.value(a, row)?, self.value(b, row)?]),
            all => {
                let mut arguments = Vec::with_capacity(all.len());
                for operand in all {
                    arguments.push(self.value(operand, row)?);
                }
                apply(&arguments)
            }
        }
        .map_err(|fault| self.failure(fault, expression.at))
    }

    fn call_custom(
        &self,
        function: &Custom,
        expression: &Expression,
        row: &[Cell<'_>],
    ) -> Outcome<Value<'static>> {
        let mut arguments = Vec::new();
        for operand in &expression.operands {
            arguments.push(self.value(operand, row)?.into_term());
        }
        let fault = Fault::Type("the function has no value for its arguments");
        function(&arguments)
            .map(Value::from)
            .ok_or_else(|| self.failure(fault, expression.at))
    }
}

/// `||` if `decisive` is true, and `&&` if it is false: a decisive operand outweighs an error.
#[inline]
fn settle(truths: impl Iterator<Item = Outcome<bool>>, decisive: bool) -> Outcome<bool> {
    let mut result = Ok(!decisive);
    for truth in truths {
        match truth {
            Ok(truth) if truth == decisive => return Ok(decisive),
            Err(failure) if result.is_ok() => result = Err(failure),
            _ => {}
        }
    }
    result
}
