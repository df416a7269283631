//! SELECT and the solution modifiers, with the rules for the scope of their variables.

use std::mem;

use oxrdf::vocab::xsd;

use super::lexer::Token;
use super::parser::Parser;
use super::tags;
use crate::Error;
use crate::common::error::Result;
use crate::query::algebra::{
    Aggregate, Expression, Group, Grouping, Operator, OrderCondition, Select, Slot, Slots, Step,
};
use crate::query::value::SetFunction;

/// What a query asks for, which is read before its pattern and checked after it.
#[derive(Default)]
pub(super) struct Selection {
    distinct: bool,
    /// The offset of a `*`.
    pub star: Option<usize>,
    pub members: Vec<Member>,
}

pub(super) struct Member {
    pub at: usize,
    pub slot: Slot,
    pub expression: Option<Expression>,
}

impl Parser<'_> {
    pub fn subquery(&mut self) -> Result<Step> {
        let outer = mem::take(&mut self.scope);
        let selection = self.select_clause()?;
        let pattern = self.where_clause()?;
        let select = self.modifiers(pattern, selection)?;
        let inner = mem::replace(&mut self.scope, outer);
        let names: hashbrown::HashMap<_, _> = inner.iter().map(|(&n, &slot)| (slot, n)).collect();
        let slots = select.projection.iter().map(|s| self.slot(names[s]));
        let slots = slots.collect();
        Ok(Step::Subquery(select, slots))
    }

    pub fn select_clause(&mut self) -> Result<Selection> {
        self.expect("SELECT")?;
        let mut selection = Selection {
            distinct: self.eat("DISTINCT")?,
            ..Selection::default()
        };
        if !selection.distinct {
            self.eat("REDUCED")?;
        }
        self.aggregates = Some(Vec::new());
        if self.is("*") {
            selection.star = Some(self.at);
            return self.advance().map(|()| selection);
        }
        while self.is("(") || matches!(self.token, Token::Variable(_)) {
            let mut expression = None;
            if self.is("(") {
                self.open("(")?;
                expression = Some(self.expression()?);
                self.expect("AS")?;
            }
            let (at, slot) = (self.at, self.variable()?);
            if expression.is_some() {
                self.close(")")?;
            }
            selection.members.push(Member {
                at,
                slot,
                expression,
            });
        }
        if selection.members.is_empty() {
            return Err(self.expected("a variable, \"*\" or \"(expression AS ?name)\""));
        }
        Ok(selection)
    }

    pub fn where_clause(&mut self) -> Result<Box<Group>> {
        self.eat("WHERE")?;
        self.group()
    }

    /// `SolutionModifier` and `ValuesClause`.
    #[allow(
        clippy::boxed_local,
        reason = "it keeps the frames of a recursion small"
    )]
    pub fn modifiers(&mut self, pattern: Box<Group>, selection: Selection) -> Result<Box<Select>> {
        let mut select = Box::new(Select {
            pattern: *pattern,
            distinct: selection.distinct,
            ..Select::default()
        });
        let aggregates = self.aggregates.take().unwrap_or_default();
        if self.eat("GROUP")? {
            select.grouping = Some(self.group_clause()?);
        }
        self.aggregates = Some(aggregates);
        if self.eat("HAVING")? {
            while select.having.is_empty() || self.is_constraint() {
                select.having.push(self.constraint()?);
            }
        }
        if self.eat("ORDER")? {
            self.expect("BY")?;
            while select.order.is_empty() || self.is_condition() {
                select.order.push(self.order_condition()?);
            }
        }
        let aggregates = self.aggregates.take().unwrap_or_default();
        if !aggregates.is_empty() {
            select.grouping.get_or_insert_default().aggregates = aggregates;
        }
        select.limit = self.count_after("LIMIT")?;
        select.offset = self.count_after("OFFSET")?.unwrap_or(0);
        if select.limit.is_none() {
            select.limit = self.count_after("LIMIT")?;
        }
        if self.eat("VALUES")? {
            select.values = Some(self.values()?);
        }
        self.project(&mut select, selection)?;
        Ok(select)
    }

    fn is_condition(&self) -> bool {
        matches!(self.token, Token::Variable(_)) || self.is_constraint()
    }

    fn variable_or_constraint(&mut self) -> Result<Expression> {
        match self.token {
            Token::Variable(_) => self.primary(),
            _ => self.constraint(),
        }
    }

    fn group_clause(&mut self) -> Result<Grouping> {
        self.expect("BY")?;
        let mut grouping = Grouping::default();
        while grouping.keys.is_empty() || self.is_condition() {
            let (expression, name) = if self.is("(") {
                self.open("(")?;
                let expression = self.expression()?;
                let name = self.eat("AS")?.then(|| self.variable()).transpose()?;
                self.close(")")?;
                (expression, name)
            } else {
                (self.variable_or_constraint()?, None)
            };
            if let (Operator::Variable(slot), None) = (&expression.operator, name) {
                grouping.keys.push(*slot);
            } else {
                let slot = name.unwrap_or_else(|| self.anonymous());
                grouping.keys.push(slot);
                grouping.expressions.push((slot, expression));
            }
        }
        Ok(grouping)
    }

    fn order_condition(&mut self) -> Result<OrderCondition> {
        let descending = self.eat("DESC")?;
        if (descending || self.eat("ASC")?) && !self.is("(") {
            return Err(self.expected("\"(\""));
        }
        let key = self.variable_or_constraint()?;
        Ok(OrderCondition { key, descending })
    }

    fn count_after(&mut self, keyword: &str) -> Result<Option<usize>> {
        if !self.eat(keyword)? {
            return Ok(None);
        }
        match self.token {
            Token::Number(digits, xsd::INTEGER) if !digits.starts_with(['+', '-']) => {
                self.advance()?;
                Ok(Some(digits.parse().unwrap_or(usize::MAX)))
            }
            _ => Err(self.expected("a whole number")),
        }
    }

    /// Section 18.2.4.
    fn project(&mut self, select: &mut Select, selection: Selection) -> Result {
        let is_named = |slot: &&Slot| self.names[**slot].is_some();
        let in_pattern = &select.pattern.scope.possible;
        let mut in_scope: Slots = in_pattern.iter().filter(is_named).copied().collect();
        if let Some(grouping) = &mut select.grouping {
            if let Some(at) = selection.star {
                let message = "* cannot stand for the variables of groups; list them";
                return Err(self.invalid(at, message));
            }
            grouping.visible = in_scope.into_iter().collect();
            let results = grouping.aggregates.iter().map(|a| a.result);
            in_scope = grouping.keys.iter().copied().chain(results).collect();
        }
        in_scope.extend(select.values.iter().flat_map(|values| &values.slots));
        if selection.star.is_some() {
            select.projection.extend(&in_scope);
        }
        let mut projected = Slots::new();
        for member in selection.members {
            let is_new = projected.insert(member.slot);
            if is_new {
                select.projection.push(member.slot);
            }
            if select.grouping.is_some() {
                self.check_grouped(&member, &in_scope)?;
            }
            if let Some(expression) = member.expression {
                if !is_new || !in_scope.insert(member.slot) {
                    return Err(self.bound_again(member.at, member.slot));
                }
                select.expressions.push((member.slot, expression));
            }
        }
        sample_the_rest(select, in_scope);
        tags::fold_in_modifiers(select);
        // In the pattern, the values can narrow the search.
        if select.grouping.is_none()
            && select.having.is_empty()
            && let Some(values) = select.values.take()
        {
            let pattern = mem::take(&mut select.pattern);
            select.pattern.push(Step::Union(vec![pattern]));
            select.pattern.push(Step::Values(values));
        }
        Ok(())
    }

    fn check_grouped(&self, member: &Member, in_scope: &Slots) -> Result {
        let mut used = vec![(member.slot, member.at)];
        if let Some(expression) = &member.expression {
            used.clear();
            let mut parts = vec![expression];
            while let Some(part) = parts.pop() {
                match part.operator {
                    Operator::Variable(slot) => used.push((slot, part.at)),
                    // It is made for what may be unbound.
                    Operator::Coalesce => {}
                    _ => parts.extend(part.operands.iter().rev()),
                }
            }
        }
        let Some(&(slot, at)) = used.iter().find(|used| !in_scope.contains(&used.0)) else {
            return Ok(());
        };
        let name = self.show(slot);
        let message = format!("{name} is selected from groups, but it is not one of their keys");
        let hint = format!("add GROUP BY {name}, or select an aggregate such as SAMPLE({name})");
        Err(self.invalid(at, message).with_hint(hint))
    }

    pub fn bound_again(&self, at: usize, slot: Slot) -> Error {
        let message = format!("AS needs a new variable, and {} is in use", self.show(slot));
        self.invalid(at, message)
    }
}

/// Section 18.2.4.1: after grouping, a variable that is no key stands for a sample of its values.
fn sample_the_rest(select: &mut Select, mut in_scope: Slots) {
    let Some(grouping) = &mut select.grouping else {
        return;
    };
    let later = select
        .having
        .iter()
        .chain(select.expressions.iter().map(|e| &e.1))
        .chain(select.order.iter().map(|condition| &condition.key));
    for part in later.flat_map(Expression::parts) {
        if let Operator::Variable(slot) | Operator::Bound(slot) = part.operator
            && select.pattern.scope.possible.contains(&slot)
            && in_scope.insert(slot)
        {
            grouping.aggregates.push(Aggregate {
                function: SetFunction::Sample,
                distinct: false,
                argument: Some(Expression::new(
                    Operator::Variable(slot),
                    Vec::new(),
                    part.at,
                )),
                result: slot,
                at: part.at,
            });
        }
    }
}
