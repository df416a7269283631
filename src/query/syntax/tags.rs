//! Language tags are held in lower case, whatever the input wrote. So a constant that is compared
//! with one is put in lower case too, and the comparison ignores case at no cost for each row.

use std::mem;

use crate::query::algebra::{Expression, Group, Operator, Select, Slot, Slots, Step};
use crate::query::value::{Function, Value};

/// The variables that are known to hold a language tag.
#[derive(Default)]
struct Tags(Slots);

pub(super) fn fold_in_group(group: &mut Group, filters: &mut [Expression]) {
    let tags = Tags::after(group);
    filters.iter_mut().for_each(|filter| tags.fold(filter));
}

pub(super) fn fold_in_modifiers(select: &mut Select) {
    let mut tags = Tags::after(&mut select.pattern);
    if let Some(grouping) = &mut select.grouping {
        for (slot, expression) in &mut grouping.expressions {
            tags.bind(*slot, expression);
        }
        for aggregate in &mut grouping.aggregates {
            aggregate.argument.iter_mut().for_each(|it| tags.fold(it));
        }
    }
    select.having.iter_mut().for_each(|it| tags.fold(it));
    for (slot, expression) in &mut select.expressions {
        tags.bind(*slot, expression);
    }
    for condition in &mut select.order {
        tags.fold(&mut condition.key);
    }
}

impl Tags {
    /// Folds the expressions of the group's BINDs on the way.
    fn after(group: &mut Group) -> Self {
        let mut tags = Self::default();
        for step in &mut group.steps {
            if let Step::Bind(slot, expression) = step {
                tags.bind(*slot, expression);
            } else if !tags.0.is_empty() {
                // Where a BIND has failed, this step may give the variable any value.
                for slot in step.scope().possible {
                    tags.0.remove(&slot);
                }
            }
        }
        tags
    }

    fn bind(&mut self, slot: Slot, expression: &mut Expression) {
        self.fold(expression);
        if self.is_tag(expression) {
            self.0.insert(slot);
        } else {
            self.0.remove(&slot);
        }
    }

    fn is_tag(&self, mut expression: &Expression) -> bool {
        loop {
            match &expression.operator {
                Operator::Variable(slot) => return self.0.contains(slot),
                Operator::BuiltIn(function) if matches!(**function, Function::Str) => {
                    expression = &expression.operands[0];
                }
                Operator::BuiltIn(function) => return matches!(**function, Function::Lang),
                _ => return false,
            }
        }
    }

    /// The patterns of EXISTS are groups, which were folded when they were read.
    fn fold(&self, expression: &mut Expression) {
        let mut waiting = vec![expression];
        while let Some(part) = waiting.pop() {
            if compares(&part.operator) {
                self.fold_comparison(part);
            }
            waiting.extend(&mut part.operands);
        }
    }

    /// The first operand is compared with each of the others.
    fn fold_comparison(&self, comparison: &mut Expression) {
        let [first, others @ ..] = &mut comparison.operands[..] else {
            return;
        };
        if self.is_tag(first) {
            others.iter_mut().for_each(lower);
        } else if others.iter().all(|other| self.is_tag(other)) {
            lower(first);
        } else if matches!(first.operator, Operator::Constant(_))
            && others.iter().any(|other| self.is_tag(other))
        {
            // This IN needs its constant in both spellings, so it becomes two.
            let (first, at) = (first.clone(), comparison.at);
            let others = mem::take(&mut comparison.operands).into_iter().skip(1);
            let (tags, rest): (Vec<_>, Vec<_>) = others.partition(|other| self.is_tag(other));
            let halves = [tags, rest].map(|mut operands| {
                operands.insert(0, first.clone());
                Expression::new(Operator::In(Box::default()), operands, at)
            });
            *comparison = Expression::new(Operator::Or, halves.into(), at);
        }
    }
}

fn compares(operator: &Operator) -> bool {
    use Function::{Contains, SameTerm, StrEnds, StrStarts};
    match operator {
        Operator::Compare(_) | Operator::In(_) => true,
        Operator::BuiltIn(function) => {
            matches!(**function, SameTerm | StrStarts | StrEnds | Contains)
        }
        _ => false,
    }
}

fn lower(expression: &mut Expression) {
    if let Operator::Constant(value) = &mut expression.operator
        && let Value::String(text, None) = &mut **value
    {
        text.to_mut().make_ascii_lowercase();
    }
}
