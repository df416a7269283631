//! Calls of functions and aggregates.

use super::parser::Parser;
use crate::common::error::{Excerpt, Result};
use crate::query::algebra::{Aggregate, Expression, Operator};
use crate::query::parsed::Call;
use crate::query::value::{Function, SetFunction};

fn set_function(keyword: &str) -> Option<SetFunction> {
    Some(match keyword {
        "COUNT" => SetFunction::Count,
        "SUM" => SetFunction::Sum,
        "AVG" => SetFunction::Avg,
        "MIN" => SetFunction::Min,
        "MAX" => SetFunction::Max,
        "SAMPLE" => SetFunction::Sample,
        "GROUP_CONCAT" => SetFunction::GroupConcat(" ".into()),
        _ => return None,
    })
}

impl Parser<'_> {
    /// `ExpressionList`.
    pub fn arguments(&mut self) -> Result<Vec<Expression>> {
        self.open("(")?;
        if self.is("DISTINCT") {
            let message = "DISTINCT belongs to COUNT and the other built-in aggregates";
            return Err(self.unsupported(self.at, message));
        }
        let arguments = if self.is(")") {
            Vec::new()
        } else {
            self.separated(",", Self::expression)?
        };
        self.close(")")?;
        Ok(arguments)
    }

    pub fn iri_or_call(&mut self) -> Result<Expression> {
        let (at, name) = (self.at, self.iri()?);
        if !self.is("(") {
            return Ok(Expression::constant(name, at));
        }
        let operands = self.arguments()?;
        let operator = Operator::Call(self.calls.len());
        self.calls.push(Call {
            name,
            arguments: operands.len(),
            at,
        });
        Ok(Expression::new(operator, operands, at))
    }

    pub fn built_in_call(&mut self) -> Result<Expression> {
        let at = self.at;
        if self.is_any(&["NOT", "EXISTS"]) {
            let is_negated = self.eat("NOT")?;
            self.expect("EXISTS")?;
            let test = Expression::new(Operator::Exists(self.group()?), Vec::new(), at);
            return Ok(if is_negated { test.negated() } else { test });
        }
        let keyword = self.written().to_ascii_uppercase();
        if let Some(function) = set_function(&keyword) {
            return self.aggregate(function);
        }
        if self.eat("BOUND")? {
            self.expect("(")?;
            let operator = Operator::Bound(self.variable()?);
            self.expect(")")?;
            return Ok(Expression::new(operator, Vec::new(), at));
        }
        self.calls_bnode |= keyword == "BNODE";
        let operator = match (keyword.as_str(), Function::by_keyword(&keyword)) {
            ("IF", _) => Operator::If,
            ("COALESCE", _) => Operator::Coalesce,
            (_, Some(function)) => Operator::BuiltIn(function.into()),
            _ => return Err(self.expected("an expression, or a function that SPARQL has")),
        };
        self.advance()?;
        let call = Expression::new(operator, self.arguments()?, at);
        self.checked(call, &keyword)
    }

    fn checked(&self, mut call: Expression, keyword: &str) -> Result<Expression> {
        let arity = match &call.operator {
            Operator::If => 3..=3,
            Operator::BuiltIn(function) => function.arity(),
            _ => return Ok(call),
        };
        let count = call.operands.len();
        if !arity.contains(&count) {
            let wanted = match arity.into_inner() {
                (1, 1) => "1 argument".into(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, most) => format!("{least} or {most} arguments"),
            };
            let message = format!("{} takes {wanted}, not {count}", Excerpt(keyword));
            return Err(self.invalid(call.at, message));
        }
        if let Operator::BuiltIn(function) = &mut call.operator {
            let constants: Vec<_> = call
                .operands
                .iter()
                .map(|operand| match &operand.operator {
                    Operator::Constant(value) => Some(value.borrowed()),
                    _ => None,
                })
                .collect();
            function
                .prepare(&constants)
                .map_err(|bad| self.invalid(call.operands[bad.index].at, bad.message))?;
        }
        Ok(call)
    }

    /// Gives the variable that will hold its value.
    fn aggregate(&mut self, mut function: SetFunction) -> Result<Expression> {
        let at = self.at;
        let Some(mut aggregates) = self.aggregates.take() else {
            let message =
                "an aggregate may stand only in SELECT, HAVING or ORDER BY, and not in another";
            return Err(self.invalid(at, message));
        };
        self.advance()?;
        self.open("(")?;
        let distinct = self.eat("DISTINCT")?;
        let argument = match function {
            SetFunction::Count if self.eat("*")? => None,
            _ => Some(self.expression()?),
        };
        if let SetFunction::GroupConcat(separator) = &mut function
            && self.eat(";")?
        {
            self.expect("SEPARATOR")?;
            self.expect("=")?;
            *separator = self.string()?;
        }
        self.close(")")?;
        let result = self.anonymous();
        aggregates.push(Aggregate {
            function,
            distinct,
            argument,
            result,
            at,
        });
        self.aggregates = Some(aggregates);
        Ok(Expression::new(Operator::Variable(result), Vec::new(), at))
    }
}
