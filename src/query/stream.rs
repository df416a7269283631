//! Solves a pattern whose solutions each come from one statement, so no statement has to be kept.

use oxrdf::{Term, TermRef};

use super::algebra::{Expression, Group, Node, Select, Slot, Step};
use super::cell::Cell;
use super::expression::Context;

/// Subject, predicate and object, and the name of a graph that has one.
pub(super) type Statement<'a> = (&'a [TermRef<'a>; 3], Option<&'a TermRef<'a>>);

#[derive(Default)]
pub(super) struct Stream {
    stages: Vec<Stage>,
    /// The variables that tell one matching statement from another.
    pub statement: Vec<Slot>,
    is_in_graph: bool,
}

/// The constants of the triple pattern and its GRAPH have been checked, by `StatementFilter`.
enum Stage {
    Take(usize, Slot),
    TakeGraph(Slot),
    TripleTerm(Slot, Box<[Node; 3]>),
    /// Each in turn, in one solution.
    Bind(Vec<(Slot, Expression)>),
    Filter(Vec<Expression>),
    /// From a subquery's variable to the outer one.
    Project(Slot, Slot),
}

impl Stream {
    pub fn of(select: &Select) -> Option<Self> {
        let mut stream = Self::default();
        stream.add_group(&select.pattern)?;
        let mut expressions = stream.expressions().chain(select.all_expressions());
        let has_exists = expressions.any(|expression| expression.patterns().next().is_some());
        drop(expressions);
        (!has_exists).then_some(stream)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.stages.iter().flat_map(|stage| match stage {
            Stage::Bind(binds) => binds.iter().map(|bind| &bind.1).collect(),
            Stage::Filter(filters) => filters.iter().collect(),
            _ => Vec::new(),
        })
    }

    /// Where in a statement the term of each column stands, if every match gives a solution as it is.
    pub fn places(&self, columns: &[Slot]) -> Option<Vec<usize>> {
        let mut taken = Vec::new();
        for stage in &self.stages {
            match *stage {
                Stage::Take(place, slot) if taken.iter().all(|&(_, other)| other != slot) => {
                    taken.push((place, slot))
                }
                _ => return None,
            }
        }
        let place = |&column: &Slot| Some(taken.iter().find(|it| it.1 == column)?.0);
        columns.iter().map(place).collect()
    }

    fn add_group(&mut self, group: &Group) -> Option<()> {
        let is_bind = |step: &Step| matches!(step, Step::Bind(..));
        let last = group.steps.iter().rposition(|step| !is_bind(step))?;
        match &group.steps[..=last] {
            [triple_terms @ .., Step::Triple(nodes)] => {
                for (index, node) in nodes.iter().enumerate() {
                    if let Some(slot) = node.slot() {
                        self.stages.push(Stage::Take(index, slot));
                        self.statement.push(slot);
                    }
                }
                for step in triple_terms.iter().rev() {
                    let Step::TripleTerm(whole, parts) = step else {
                        return None;
                    };
                    self.stages
                        .push(Stage::TripleTerm(*whole, parts.clone().into()));
                }
            }
            [Step::Union(branches)] if branches.len() == 1 => self.add_group(&branches[0])?,
            [Step::Graph(name, inner)] if !self.is_in_graph => {
                self.is_in_graph = true;
                self.add_group(inner)?;
                if let Some(slot) = name.slot() {
                    self.stages.push(Stage::TakeGraph(slot));
                    self.statement.push(slot);
                }
            }
            [Step::Subquery(select, outer)] => self.add_subquery(select, outer)?,
            _ => return None,
        }
        let binds = group.steps.iter().filter_map(|step| match step {
            Step::Bind(slot, expression) => Some((*slot, expression.clone())),
            _ => None,
        });
        if last + 1 < group.steps.len() {
            self.stages.push(Stage::Bind(binds.collect()));
        }
        if !group.filters.is_empty() {
            self.stages.push(Stage::Filter(group.filters.clone()));
        }
        Some(())
    }

    fn add_subquery(&mut self, select: &Select, outer: &[Slot]) -> Option<()> {
        let takes_one_at_a_time = select.grouping.is_none()
            && select.having.is_empty()
            && select.order.is_empty()
            && !select.distinct
            && (select.offset, select.limit) == (0, None);
        if !takes_one_at_a_time {
            return None;
        }
        self.add_group(&select.pattern)?;
        self.stages.push(Stage::Bind(select.expressions.clone()));
        let pairs = select.projection.iter().zip(outer);
        self.stages
            .extend(pairs.map(|(&a, &b)| Stage::Project(a, b)));
        Some(())
    }

    /// Fills an unbound `row`, and tells whether the statement gives a solution.
    #[inline]
    pub fn solve<'a>(
        &self,
        (terms, graph): Statement<'a>,
        row: &mut [Cell<'a>],
        context: &Context<'_>,
    ) -> bool {
        self.stages.iter().all(|stage| {
            let (slot, cell) = match stage {
                Stage::Take(index, slot) => (slot, Cell::Read(&terms[*index])),
                Stage::TakeGraph(slot) => (slot, graph.map_or(Cell::Unbound, Cell::Read)),
                Stage::Bind(binds) => {
                    context.bind(binds, row);
                    return true;
                }
                Stage::Project(inner, outer) => (outer, row[*inner].clone()),
                Stage::Filter(filters) => return context.passes(filters, row),
                Stage::TripleTerm(whole, parts) => return take_apart(*whole, parts, row),
            };
            row[*slot].unify(cell)
        })
    }
}

/// Binds the parts of the triple term in `whole`, and tells whether they fit.
pub(super) fn take_apart(whole: Slot, parts: &[Node; 3], row: &mut [Cell<'_>]) -> bool {
    let Some(TermRef::Triple(triple)) = row[whole].other() else {
        return false;
    };
    let triple = triple.clone();
    let terms: [Term; 3] = [
        triple.subject.into(),
        triple.predicate.into(),
        triple.object,
    ];
    parts.iter().zip(terms).all(|(part, term)| match part {
        Node::Variable(slot) => row[*slot].unify(Cell::Made(term.into())),
        Node::Constant(constant) => *constant == term,
    })
}
