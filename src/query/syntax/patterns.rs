//! Group graph patterns.

use std::mem;

use super::lexer::Token;
use super::parser::Parser;
use super::tags;
use super::triples::Triples;
use crate::common::error::Result;
use crate::query::algebra::{Expression, Group, Node, Step};

impl Parser<'_> {
    /// `GroupGraphPattern`.
    pub fn group(&mut self) -> Result<Box<Group>> {
        let (mut group, filters) = self.group_and_filters()?;
        group.filter(filters);
        Ok(group)
    }

    fn group_and_filters(&mut self) -> Result<(Box<Group>, Vec<Expression>)> {
        self.open("{")?;
        let aggregates = self.aggregates.take();
        let basic_pattern = mem::replace(&mut self.basic_pattern, self.at);
        let (mut group, mut filters) = (Box::<Group>::default(), Vec::new());
        if self.is("SELECT") {
            group.push(self.subquery()?);
        } else {
            while !self.is("}") && self.token != Token::End {
                self.element(&mut group, &mut filters)?;
            }
        }
        tags::fold_in_group(&mut group, &mut filters);
        self.aggregates = aggregates;
        self.basic_pattern = basic_pattern;
        self.close("}")?;
        Ok((group, filters))
    }

    fn element(&mut self, group: &mut Group, filters: &mut Vec<Expression>) -> Result {
        if self.is_any(&["{", "OPTIONAL", "MINUS", "LATERAL", "GRAPH"]) {
            group.push(self.nested_pattern()?);
            self.basic_pattern = self.at;
        } else if self.eat("FILTER")? {
            filters.push(self.constraint()?);
        } else if self.eat("BIND")? {
            self.bind(group)?;
        } else if self.eat("VALUES")? {
            group.push(Step::Values(self.values()?));
        } else {
            self.basic_pattern(group)?;
        }
        self.eat(".")?;
        Ok(())
    }

    fn basic_pattern(&mut self, group: &mut Group) -> Result {
        if self.is("SERVICE") {
            let message = "SERVICE is not supported: a query reads only its input";
            return Err(self.unsupported(self.at, message));
        }
        let mut triples = Triples::new(true);
        self.triples(&mut triples)?;
        for step in triples.steps {
            group.push(step);
        }
        const NEXT: &[&str] = &[
            ".", "}", "{", "OPTIONAL", "MINUS", "LATERAL", "GRAPH", "FILTER", "BIND", "VALUES",
            "SERVICE",
        ];
        if !self.is_any(NEXT) {
            return Err(self.expected("\".\" or \"}\""));
        }
        Ok(())
    }

    fn nested_pattern(&mut self) -> Result<Step> {
        Ok(if self.eat("OPTIONAL")? {
            let (group, conditions) = self.group_and_filters()?;
            Step::Optional(group, conditions)
        } else if self.eat("MINUS")? {
            Step::Minus(self.group()?)
        } else if self.eat("LATERAL")? {
            Step::Lateral(self.group()?)
        } else if self.eat("GRAPH")? {
            Step::Graph(self.variable_or_iri()?, self.group()?)
        } else {
            Step::Union(self.separated("UNION", |parser| Ok(*parser.group()?))?)
        })
    }

    pub fn variable_or_iri(&mut self) -> Result<Node> {
        match self.token {
            Token::Variable(_) => self.variable().map(Node::Variable),
            _ if self.is_iri() => Ok(Node::Constant(self.iri()?.into())),
            _ => Err(self.expected("a variable or an IRI")),
        }
    }

    fn bind(&mut self, group: &mut Group) -> Result {
        self.open("(")?;
        let expression = self.expression()?;
        self.expect("AS")?;
        let (at, slot) = (self.at, self.variable()?);
        if group.scope.possible.contains(&slot) {
            return Err(self.bound_again(at, slot));
        }
        group.push(Step::Bind(slot, expression));
        self.close(")")
    }
}
