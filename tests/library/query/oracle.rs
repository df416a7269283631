//! Section 18.5 of SPARQL, written out with no thought of speed, over another parser's algebra. It
//! knows only what the random queries use.

use std::collections::{BTreeMap, HashSet};

use rdfpush::oxrdf::vocab::xsd;
use rdfpush::oxrdf::{GraphName, Literal, Quad, Term, Variable};
use rdfpush::query::Answer;
use rdfpush::{Format, Parser};
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, PropertyPathExpression as Path,
};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::PREFIX;

type Solution = BTreeMap<String, Term>;

#[derive(Clone)]
struct Scope<'a> {
    quads: &'a HashSet<Quad>,
    graph: GraphName,
    /// What EXISTS has put in.
    fixed: Solution,
}

pub fn answers(text: &str, variables: &[Variable], data: &str) -> Vec<Answer> {
    let parsed = spargebra::SparqlParser::new().parse_query(&format!("{PREFIX}{text}"));
    let spargebra::Query::Select {
        pattern, dataset, ..
    } = parsed.unwrap()
    else {
        panic!("{text}");
    };
    let data = format!("{PREFIX}{data}");
    let parser = Parser::builder(Format::TriG).blank_node_scope(0);
    let mut quads: HashSet<Quad> = parser.read(data.as_bytes()).map(Result::unwrap).collect();
    if let Some(dataset) = dataset {
        let all = std::mem::take(&mut quads);
        for name in dataset.named.iter().flatten() {
            // A graph that is named exists even if it is empty.
            quads.insert(Quad::new(
                name.clone(),
                marker(),
                name.clone(),
                name.clone(),
            ));
            quads.extend(
                all.iter()
                    .filter(|q| q.graph_name == name.clone().into())
                    .cloned(),
            );
        }
        for name in dataset.default {
            let in_graph = all.iter().filter(|q| q.graph_name == name.clone().into());
            quads.extend(in_graph.map(|q| Quad {
                graph_name: GraphName::DefaultGraph,
                ..q.clone()
            }));
        }
    }
    let scope = Scope {
        quads: &quads,
        graph: GraphName::DefaultGraph,
        fixed: Solution::new(),
    };
    let row = |s: Solution| {
        variables
            .iter()
            .map(|v| s.get(v.as_str()).cloned())
            .collect()
    };
    scope
        .solve(&pattern)
        .into_iter()
        .map(row)
        .map(Answer::Solution)
        .collect()
}

fn marker() -> rdfpush::oxrdf::NamedNode {
    rdfpush::oxrdf::NamedNode::new_unchecked("urn:marker")
}

fn merge(a: &Solution, b: &Solution) -> Option<Solution> {
    let fits = a
        .iter()
        .all(|(name, term)| b.get(name).is_none_or(|t| t == term));
    fits.then(|| a.clone().into_iter().chain(b.clone()).collect())
}

fn join(left: &[Solution], right: &[Solution]) -> Vec<Solution> {
    left.iter()
        .flat_map(|a| right.iter().filter_map(|b| merge(a, b)))
        .collect()
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        if !kept.contains(&item) {
            kept.push(item);
        }
        kept
    })
}

fn only(solution: &Solution, variables: &[Variable]) -> Solution {
    let mut solution = solution.clone();
    solution.retain(|name, _| variables.iter().any(|v| v.as_str() == name));
    solution
}

fn bind(pattern: &TermPattern, term: Term, solution: Solution) -> Option<Solution> {
    let name = match (pattern, &term) {
        (TermPattern::Variable(variable), _) => variable.as_str().into(),
        (TermPattern::BlankNode(node), _) => node.to_string(),
        (TermPattern::Triple(pattern), Term::Triple(t)) => {
            return bind_all(
                pattern,
                [
                    t.subject.clone().into(),
                    t.predicate.clone().into(),
                    t.object.clone(),
                ],
                solution,
            );
        }
        _ => return (Term::try_from(pattern.clone()) == Ok(term)).then_some(solution),
    };
    merge(&solution, &[(name, term)].into())
}

fn bind_all(pattern: &TriplePattern, [s, p, o]: [Term; 3], solution: Solution) -> Option<Solution> {
    let solution = bind(
        &pattern.predicate.clone().into(),
        p,
        bind(&pattern.subject, s, solution)?,
    )?;
    bind(&pattern.object, o, solution)
}

/// `=`, for the few datatypes in use. No decimal in use is too long for a double.
fn equal(a: &Term, b: &Term) -> Option<bool> {
    let (a, b) = match (a, b) {
        (Term::Literal(a), Term::Literal(b)) if a != b => (a, b),
        (Term::Triple(a), Term::Triple(b))
            if (&a.subject, &a.predicate) == (&b.subject, &b.predicate) =>
        {
            return equal(&a.object, &b.object);
        }
        _ => return Some(a == b),
    };
    if a.language().is_some() || b.language().is_some() {
        return Some(false);
    }
    let types = [a.datatype(), b.datatype()];
    if types.iter().any(|iri| iri.as_str() == "urn:unknown") {
        return None;
    }
    if types.contains(&xsd::STRING) {
        return Some(false);
    }
    let as_floats = types.contains(&xsd::FLOAT) && !types.contains(&xsd::DOUBLE);
    let number = |literal: &Literal| {
        if as_floats || literal.datatype() == xsd::FLOAT {
            f64::from(literal.value().parse::<f32>().unwrap())
        } else {
            literal.value().parse().unwrap()
        }
    };
    Some(number(a) == number(b))
}

impl Scope<'_> {
    fn triples(&self) -> impl Iterator<Item = [Term; 3]> {
        self.quads
            .iter()
            .filter(|quad| quad.graph_name == self.graph && quad.predicate != marker())
            .map(|q| {
                [
                    q.subject.clone().into(),
                    q.predicate.clone().into(),
                    q.object.clone(),
                ]
            })
    }

    fn solve(&self, pattern: &GraphPattern) -> Vec<Solution> {
        let start = || vec![self.fixed.clone()];
        match pattern {
            GraphPattern::Bgp { patterns } => {
                patterns.iter().fold(start(), |solutions, pattern| {
                    let matches = self
                        .triples()
                        .filter_map(|t| bind_all(pattern, t, Solution::new()));
                    join(&solutions, &matches.collect::<Vec<_>>())
                })
            }
            GraphPattern::Path {
                subject,
                path,
                object,
            } => {
                let constants = [subject, object].into_iter().filter_map(|end| match end {
                    TermPattern::Variable(variable) => self.fixed.get(variable.as_str()).cloned(),
                    TermPattern::BlankNode(_) => None,
                    _ => Term::try_from(end.clone()).ok(),
                });
                let nodes = distinct(self.triples().flat_map(|[s, _, o]| [s, o]).chain(constants));
                self.pairs(path, &nodes)
                    .into_iter()
                    .filter_map(|(s, o)| bind(object, o, bind(subject, s, self.fixed.clone())?))
                    .collect()
            }
            GraphPattern::Values {
                variables,
                bindings,
            } => {
                let rows = bindings.iter().map(|row| {
                    let cells = variables.iter().zip(row);
                    cells
                        .filter_map(|(v, t)| Some((v.as_str().into(), t.clone()?.into())))
                        .collect()
                });
                join(&start(), &rows.collect::<Vec<_>>())
            }
            GraphPattern::Join { left, right } => join(&self.solve(left), &self.solve(right)),
            GraphPattern::Union { left, right } => [self.solve(left), self.solve(right)].concat(),
            GraphPattern::LeftJoin {
                left,
                right,
                expression,
            } => {
                let right = self.solve(right);
                let extended = |left: Solution| {
                    let mut joined = join(std::slice::from_ref(&left), &right);
                    joined.retain(|s| expression.iter().all(|e| self.truth(e, s) == Some(true)));
                    if joined.is_empty() {
                        vec![left]
                    } else {
                        joined
                    }
                };
                self.solve(left).into_iter().flat_map(extended).collect()
            }
            GraphPattern::Minus { left, right } => {
                let mut in_scope = Vec::new();
                right.on_in_scope_variable(|variable| in_scope.push(variable.clone()));
                let right: Vec<_> = self
                    .solve(right)
                    .iter()
                    .map(|s| only(s, &in_scope))
                    .collect();
                let removes = |a: &Solution, b: &Solution| {
                    merge(a, b).is_some_and(|m| m.len() < a.len() + b.len())
                };
                let mut left = self.solve(left);
                left.retain(|a| !right.iter().any(|b| removes(a, b)));
                left
            }
            GraphPattern::Filter { expr, inner } => {
                let solutions = self.solve(inner).into_iter();
                solutions
                    .filter(|s| self.truth(expr, s) == Some(true))
                    .collect()
            }
            GraphPattern::Extend {
                inner,
                variable,
                expression,
            } => self
                .solve(inner)
                .iter()
                .filter_map(|s| {
                    let value = self
                        .value(expression, s)
                        .map(|t| (variable.as_str().into(), t));
                    merge(s, &value.into_iter().collect())
                })
                .collect(),
            GraphPattern::Graph { name, inner } => self.in_graphs(name, inner),
            GraphPattern::Project { inner, variables } => {
                let scope = Scope {
                    fixed: only(&self.fixed, variables),
                    ..self.clone()
                };
                let projected: Vec<_> = scope
                    .solve(inner)
                    .iter()
                    .map(|s| only(s, variables))
                    .collect();
                join(&start(), &projected)
            }
            GraphPattern::Distinct { inner } => match &**inner {
                // What is put in comes after DISTINCT.
                GraphPattern::Project { inner, variables } => {
                    let scope = Scope {
                        fixed: only(&self.fixed, variables),
                        ..self.clone()
                    };
                    join(
                        &start(),
                        &distinct(scope.solve(inner).iter().map(|s| only(s, variables))),
                    )
                }
                _ => unreachable!(),
            },
            GraphPattern::Group {
                inner,
                variables,
                aggregates,
            } => {
                let solutions = self.solve(inner);
                let keys = solutions.iter().map(|s| only(s, variables));
                let keys = distinct(keys.chain(variables.is_empty().then(Solution::new)));
                let with_counts = |key: Solution| {
                    let members = solutions.iter().filter(|s| only(s, variables) == key);
                    let counts = aggregates.iter().map(|(variable, aggregate)| {
                        let count = self.count(aggregate, members.clone());
                        (variable.as_str().into(), Literal::from(count as i64).into())
                    });
                    key.clone().into_iter().chain(counts).collect()
                };
                keys.into_iter().map(with_counts).collect()
            }
            _ => panic!("{pattern}"),
        }
    }

    fn count<'s>(
        &self,
        how: &AggregateExpression,
        of: impl Iterator<Item = &'s Solution>,
    ) -> usize {
        match how {
            AggregateExpression::CountSolutions { .. } => of.count(),
            AggregateExpression::FunctionCall {
                expr,
                distinct: once,
                ..
            } => {
                let values = of.filter_map(|solution| self.value(expr, solution));
                if *once {
                    distinct(values).len()
                } else {
                    values.count()
                }
            }
        }
    }

    fn in_graphs(&self, name: &NamedNodePattern, inner: &GraphPattern) -> Vec<Solution> {
        let mut solutions = Vec::new();
        for graph in distinct(self.quads.iter().map(|quad| quad.graph_name.clone())) {
            let term: Term = match graph.clone() {
                GraphName::NamedNode(node) => node.into(),
                GraphName::BlankNode(node) => node.into(),
                GraphName::DefaultGraph => continue,
            };
            let found = Scope {
                graph,
                ..self.clone()
            }
            .solve(inner)
            .into_iter();
            solutions.extend(found.filter_map(|s| bind(&name.clone().into(), term.clone(), s)));
        }
        solutions
    }

    fn pairs(&self, path: &Path, nodes: &[Term]) -> Vec<(Term, Term)> {
        let pairs = |path| self.pairs(path, nodes);
        let edges = |fits: &dyn Fn(&Term) -> bool| {
            self.triples()
                .filter(|t| fits(&t[1]))
                .map(|[s, _, o]| (s, o))
                .collect()
        };
        let compose = |a: &[(Term, Term)], b: &[(Term, Term)]| -> Vec<_> {
            let all = a.iter().flat_map(|x| b.iter().map(move |y| (x, y)));
            all.filter(|(x, y)| x.1 == y.0)
                .map(|(x, y)| (x.0.clone(), y.1.clone()))
                .collect()
        };
        let closure = |step: Vec<_>| {
            let mut all = distinct(step.clone());
            loop {
                let more = distinct([compose(&all, &step), all.clone()].concat());
                if more.len() == all.len() {
                    return all;
                }
                all = more;
            }
        };
        let zero = nodes.iter().map(|node| (node.clone(), node.clone()));
        match path {
            Path::NamedNode(only) => edges(&|p| *p == only.clone().into()),
            Path::NegatedPropertySet(set) => edges(&|p| set.iter().all(|n| *p != n.clone().into())),
            Path::Reverse(path) => pairs(path).into_iter().map(|(s, o)| (o, s)).collect(),
            Path::Sequence(a, b) => compose(&pairs(a), &pairs(b)),
            Path::Alternative(a, b) => [pairs(a), pairs(b)].concat(),
            Path::OneOrMore(path) => closure(pairs(path)),
            Path::ZeroOrMore(path) => distinct(zero.chain(closure(pairs(path)))),
            Path::ZeroOrOne(path) => distinct(zero.chain(pairs(path))),
        }
    }

    fn value(&self, expression: &Expression, solution: &Solution) -> Option<Term> {
        Some(match expression {
            Expression::Variable(variable) => solution.get(variable.as_str())?.clone(),
            Expression::NamedNode(node) => node.clone().into(),
            Expression::Literal(literal) => literal.clone().into(),
            Expression::Add(a, b) => {
                let number = |e| match self.value(e, solution)? {
                    Term::Literal(literal) => literal.value().parse::<i64>().ok(),
                    _ => None,
                };
                Literal::from(number(a)? + number(b)?).into()
            }
            Expression::FunctionCall(Function::LCase, arguments) => {
                let Term::Literal(text) = self.value(&arguments[0], solution)? else {
                    return None;
                };
                let lower = text.value().to_lowercase();
                match text.language() {
                    Some(tag) => Literal::new_language_tagged_literal_unchecked(lower, tag).into(),
                    None if text.datatype() == xsd::STRING => Literal::from(lower).into(),
                    None => return None,
                }
            }
            // STR is the only other function in use.
            Expression::FunctionCall(_, arguments) => match self.value(&arguments[0], solution)? {
                Term::NamedNode(node) => Literal::from(node.as_str()).into(),
                Term::Literal(literal) => Literal::from(literal.value()).into(),
                _ => return None,
            },
            _ => panic!("{expression}"),
        })
    }

    fn truth(&self, expression: &Expression, solution: &Solution) -> Option<bool> {
        match expression {
            Expression::Bound(variable) => Some(solution.contains_key(variable.as_str())),
            Expression::Not(inner) => self.truth(inner, solution).map(|truth| !truth),
            Expression::Equal(a, b) => equal(&self.value(a, solution)?, &self.value(b, solution)?),
            Expression::SameTerm(a, b) => {
                Some(self.value(a, solution)? == self.value(b, solution)?)
            }
            Expression::In(a, list) => {
                let a = self.value(a, solution)?;
                let truths: Vec<_> = list
                    .iter()
                    .map(|b| equal(&a, &self.value(b, solution)?))
                    .collect();
                if truths.contains(&Some(true)) {
                    Some(true)
                } else {
                    (!truths.contains(&None)).then_some(false)
                }
            }
            Expression::And(a, b) | Expression::Or(a, b) => {
                let decisive = matches!(expression, Expression::Or(..));
                let (a, b) = (self.truth(a, solution), self.truth(b, solution));
                if [a, b].contains(&Some(decisive)) {
                    Some(decisive)
                } else {
                    a.and(b)
                }
            }
            Expression::Exists(pattern) => {
                let scope = Scope {
                    fixed: solution.clone(),
                    ..self.clone()
                };
                Some(!scope.solve(pattern).is_empty())
            }
            _ => panic!("{expression}"),
        }
    }
}
