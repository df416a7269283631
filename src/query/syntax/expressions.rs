//! Expressions, from the loosest operator to the tightest.

use oxrdf::Term;

use super::lexer::Token;
use super::parser::Parser;
use crate::common::error::Result;
use crate::query::algebra::{Expression, Operator};
use crate::query::value::{Arithmetic, Comparison, Function, Value};

/// The longer ones come first.
const COMPARISONS: &[(&str, Comparison)] = &[
    ("!=", Comparison::NotEqual),
    ("<=", Comparison::LessOrEqual),
    (">=", Comparison::GreaterOrEqual),
    ("=", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

impl Expression {
    pub(super) fn new(operator: Operator, operands: Vec<Self>, at: usize) -> Self {
        Self {
            operator,
            operands,
            at,
        }
    }

    pub(super) fn constant(term: impl Into<Term>, at: usize) -> Self {
        let value = Value::constant(term.into());
        Self::new(Operator::Constant(value.into()), Vec::new(), at)
    }

    pub(super) fn negated(self) -> Self {
        let at = self.at;
        Self::new(Operator::Not, vec![self], at)
    }

    fn chain(operator: Operator, mut operands: Vec<Self>) -> Self {
        if operands.len() == 1 {
            return operands.remove(0);
        }
        let at = operands[0].at;
        Self::new(operator, operands, at)
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expression> {
        let conjunction = |parser: &mut Self| {
            let operands = parser.separated("&&", Self::relation)?;
            Ok(Expression::chain(Operator::And, operands))
        };
        let operands = self.separated("||", conjunction)?;
        Ok(Expression::chain(Operator::Or, operands))
    }

    fn relation(&mut self) -> Result<Expression> {
        let mut operands = vec![self.sum()?];
        if self.is_any(&["IN", "NOT"]) {
            let is_negated = self.eat("NOT")?;
            self.expect("IN")?;
            operands.extend(self.arguments()?);
            let at = operands[0].at;
            let test = Expression::new(Operator::In(Box::default()), operands, at);
            return Ok(if is_negated { test.negated() } else { test });
        }
        let Some(comparison) = self.comparison()? else {
            return Ok(operands.remove(0));
        };
        operands.push(self.sum()?);
        Ok(Expression::chain(Operator::Compare(comparison), operands))
    }

    /// By the longest match, `<1&&?b>` is an IRI. No IRI can stand here, so it is read as meant,
    /// except between variables, which the spec's own tests refuse.
    fn comparison(&mut self) -> Result<Option<Comparison>> {
        if matches!(self.token, Token::Iri(text) if text.starts_with('?')) {
            let error = self.expected("an operator");
            return Err(error.with_hint("this reads as an IRI; put a space after the <"));
        }
        let written = self.written();
        let Some(&(mark, comparison)) = COMPARISONS.iter().find(|c| written.starts_with(c.0))
        else {
            return Ok(None);
        };
        self.advance_by(mark.len())?;
        Ok(Some(comparison))
    }

    fn sum(&mut self) -> Result<Expression> {
        let product = |parser: &mut Self| {
            let operators = [('*', Arithmetic::Multiply), ('/', Arithmetic::Divide)];
            parser.arithmetic(operators, Self::unary)
        };
        let operators = [('+', Arithmetic::Add), ('-', Arithmetic::Subtract)];
        self.arithmetic(operators, product)
    }

    /// The sign of a number is an operator here, as in `?a -1`.
    fn arithmetic(
        &mut self,
        marks: [(char, Arithmetic); 2],
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let (mut operators, mut operands) = (Vec::new(), vec![operand(self)?]);
        while let Some(mark) = marks.iter().find(|m| self.written().starts_with(m.0)) {
            self.advance_by(1)?;
            operators.push(mark.1);
            operands.push(operand(self)?);
        }
        Ok(Expression::chain(Operator::Arithmetic(operators), operands))
    }

    fn unary(&mut self) -> Result<Expression> {
        let at = self.at;
        let function = match self.token {
            Token::Mark("+") => Function::UnaryPlus,
            Token::Mark("-") => Function::UnaryMinus,
            Token::Mark("!") => {
                self.open("!")?;
                let operand = self.unary()?;
                self.leave();
                return Ok(operand.negated());
            }
            _ => return self.primary(),
        };
        self.advance()?;
        let operator = Operator::BuiltIn(function.into());
        Ok(Expression::new(operator, vec![self.primary()?], at))
    }

    pub fn primary(&mut self) -> Result<Expression> {
        if self.is("(") {
            self.open("(")?;
            let expression = self.expression()?;
            self.close(")")?;
            return Ok(expression);
        }
        let at = self.at;
        match self.token {
            Token::Word(_) if !self.is_literal() => self.built_in_call(),
            _ if self.is_iri() => self.iri_or_call(),
            _ => self.term_expression(at),
        }
    }

    fn term_expression(&mut self, at: usize) -> Result<Expression> {
        match self.token {
            Token::Variable(_) => {
                let variable = Operator::Variable(self.variable()?);
                Ok(Expression::new(variable, Vec::new(), at))
            }
            _ if self.is_literal() => Ok(Expression::constant(self.literal()?, at)),
            _ if self.is_iri() => Ok(Expression::constant(self.iri()?, at)),
            Token::Mark("<<(") => {
                self.open("<<(")?;
                let mut parts = Vec::new();
                for is_predicate in [false, true] {
                    parts.push(match self.token {
                        Token::Variable(_) => self.term_expression(self.at)?,
                        _ if is_predicate => Expression::constant(self.predicate()?, at),
                        _ => Expression::constant(self.iri()?, at),
                    });
                }
                parts.push(self.term_expression(self.at)?);
                self.close(")>>")?;
                let triple = Operator::BuiltIn(Function::Triple.into());
                Ok(Expression::new(triple, parts, at))
            }
            _ => Err(self.expected("an expression")),
        }
    }

    /// What follows FILTER or HAVING: an expression in brackets, or a call.
    pub fn constraint(&mut self) -> Result<Expression> {
        if !self.is_constraint() {
            return Err(self.expected("\"(\" or a call of a function"));
        }
        let is_iri = self.is_iri();
        let expression = self.primary()?;
        if is_iri && !matches!(expression.operator, Operator::Call(_)) {
            return Err(self.expected("\"(\""));
        }
        Ok(expression)
    }

    pub fn is_constraint(&self) -> bool {
        const CLAUSES: &[&str] = &["HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"];
        match self.token {
            Token::Word(_) => !self.is_literal() && !self.is_any(CLAUSES),
            _ => self.is_iri() || self.is("("),
        }
    }
}
