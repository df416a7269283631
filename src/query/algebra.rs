//! A query in the algebra of SPARQL, section 18. Operators take any number of operands, so that
//! only brackets make the tree deeper.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use oxrdf::{NamedNode, Term};

use super::members::Members;
use super::value::{Arithmetic, Comparison, Function, SetFunction, Value};

/// A variable's place in a solution. Blank nodes have one too, and each subquery has its own.
pub(super) type Slot = usize;
pub(super) type Slots = BTreeSet<Slot>;

/// A group hands down no more equalities than this, so that reading is linear in the query.
const MAX_IMPLIED: usize = 8;

#[derive(Clone)]
pub(super) enum Node {
    Variable(Slot),
    Constant(Term),
}

impl Node {
    pub fn slot(&self) -> Option<Slot> {
        match self {
            Self::Variable(slot) => Some(*slot),
            Self::Constant(_) => None,
        }
    }

    pub fn constant(&self) -> Option<&Term> {
        match self {
            Self::Variable(_) => None,
            Self::Constant(term) => Some(term),
        }
    }
}

#[derive(Clone)]
pub(super) enum Path {
    Link(NamedNode),
    Negated(Vec<NamedNode>),
    Inverse(Box<Path>),
    Sequence(Vec<Path>),
    Alternative(Vec<Path>),
    /// `?`, `*` or `+`.
    Repeat {
        path: Box<Path>,
        zero: bool,
        many: bool,
    },
}

impl Path {
    /// Whether it has no repetition and no negation.
    pub fn has_only_links(&self) -> bool {
        match self {
            Self::Link(_) => true,
            Self::Inverse(path) => path.has_only_links(),
            Self::Sequence(paths) | Self::Alternative(paths) => {
                paths.iter().all(Self::has_only_links)
            }
            Self::Negated(_) | Self::Repeat { .. } => false,
        }
    }

    /// Whether it may have length zero.
    pub fn may_be_empty(&self) -> bool {
        match self {
            Self::Link(_) | Self::Negated(_) => false,
            Self::Inverse(path) => path.may_be_empty(),
            Self::Sequence(paths) => paths.iter().all(Self::may_be_empty),
            Self::Alternative(paths) => paths.iter().any(Self::may_be_empty),
            Self::Repeat { path, zero, .. } => *zero || path.may_be_empty(),
        }
    }
}

/// One element of a group, which acts on the solutions of those before it.
#[derive(Clone)]
pub(super) enum Step {
    Triple([Node; 3]),
    /// The variable is a triple term with these parts. It comes before the step that uses it.
    TripleTerm(Slot, [Node; 3]),
    Path(Box<PathStep>),
    /// With one branch, this is a nested group.
    Union(Vec<Group>),
    Graph(Node, Box<Group>),
    Values(Values),
    /// With the outer variable for each that it projects.
    Subquery(Box<Select>, Vec<Slot>),
    /// The group's filters are taken out, since they see the left side too.
    Optional(Box<Group>, Vec<Expression>),
    Minus(Box<Group>),
    Lateral(Box<Group>),
    Bind(Slot, Expression),
}

#[derive(Clone)]
pub(super) struct PathStep {
    pub subject: Node,
    pub path: Path,
    pub object: Node,
}

#[derive(Clone)]
pub(super) struct Values {
    pub slots: Vec<Slot>,
    pub rows: Vec<Vec<Option<Term>>>,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The variables that every solution binds.
    pub certain: Slots,
    /// Those that are in scope.
    pub possible: Slots,
    /// Those, and the ones that only expressions or a MINUS use.
    pub mentioned: Slots,
}

impl Scope {
    fn binding(slots: impl IntoIterator<Item = Slot>) -> Self {
        let certain: Slots = slots.into_iter().collect();
        Self {
            possible: certain.clone(),
            mentioned: certain.clone(),
            certain,
        }
    }

    fn join(&mut self, other: &Self) {
        self.certain.extend(&other.certain);
        self.possible.extend(&other.possible);
        self.mentioned.extend(&other.mentioned);
    }
}

impl Step {
    /// Whether it is a plain join, which may change places with other plain joins.
    pub fn commutes(&self) -> bool {
        !matches!(
            self,
            Self::Optional(..) | Self::Minus(_) | Self::Lateral(_) | Self::Bind(..)
        )
    }

    /// Whether the like of RAND or BNODE is called anywhere in it.
    pub fn holds_volatile(&self) -> bool {
        match self {
            Self::Triple(_) | Self::TripleTerm(..) | Self::Path(_) | Self::Values(_) => false,
            Self::Union(branches) => branches.iter().any(|branch| branch.holds_volatile),
            Self::Graph(_, group) | Self::Minus(group) | Self::Lateral(group) => {
                group.holds_volatile
            }
            Self::Subquery(select, _) => {
                select.pattern.holds_volatile
                    || select.all_expressions().any(Expression::holds_volatile)
            }
            Self::Optional(group, conditions) => {
                group.holds_volatile || conditions.iter().any(Expression::holds_volatile)
            }
            Self::Bind(_, expression) => expression.holds_volatile(),
        }
    }

    pub fn scope(&self) -> Scope {
        let mut scope = Scope::default();
        match self {
            Self::Triple(nodes) => return Scope::binding(nodes.iter().filter_map(Node::slot)),
            Self::TripleTerm(whole, nodes) => {
                return Scope::binding(nodes.iter().filter_map(Node::slot).chain([*whole]));
            }
            Self::Path(path) => {
                return Scope::binding(
                    [&path.subject, &path.object]
                        .into_iter()
                        .filter_map(Node::slot),
                );
            }
            Self::Union(branches) => {
                for branch in branches {
                    scope.join(&branch.scope);
                }
                let in_all = |slot: &Slot| branches.iter().all(|b| b.scope.certain.contains(slot));
                scope.certain.retain(in_all);
            }
            Self::Graph(name, group) => {
                scope = Scope::binding(name.slot());
                scope.join(&group.scope);
            }
            Self::Values(Values { slots, rows }) => {
                scope = Scope::binding(slots.iter().copied());
                for (column, slot) in slots.iter().enumerate() {
                    if rows.iter().any(|row| row[column].is_none()) {
                        scope.certain.remove(slot);
                    }
                }
            }
            Self::Subquery(select, outer) => {
                scope = Scope::binding(outer.iter().copied());
                for (inner, slot) in select.projection.iter().zip(outer) {
                    if select.grouping.is_some() || !select.pattern.scope.certain.contains(inner) {
                        scope.certain.remove(slot);
                    }
                }
            }
            Self::Optional(group, conditions) => {
                scope.join(&group.scope);
                scope.certain.clear();
                scope
                    .mentioned
                    .extend(conditions.iter().flat_map(Expression::variables));
            }
            Self::Minus(group) => scope.mentioned.clone_from(&group.scope.mentioned),
            Self::Lateral(group) => scope.join(&group.scope),
            Self::Bind(slot, expression) => {
                scope.possible.insert(*slot);
                scope.mentioned = expression.variables();
                scope.mentioned.insert(*slot);
            }
        }
        scope
    }
}

/// What stands between braces.
#[derive(Clone, Default)]
pub(super) struct Group {
    pub steps: Vec<Step>,
    pub filters: Vec<Expression>,
    /// Equalities of its certain variables that a filter further out demands. They guide a search.
    pub implied: Vec<Arc<Expression>>,
    pub scope: Scope,
    /// A value from outside for one of these would change the group's solutions, not only narrow them.
    pub private: Slots,
    /// The variables in scope at the first step that cannot change places, if there is one.
    pub leading: Option<Slots>,
    /// Whether it calls the like of RAND or BNODE, and so has other solutions each time.
    pub is_volatile: bool,
    /// Whether it or any pattern in it does.
    holds_volatile: bool,
}

impl Group {
    pub fn push(&mut self, mut step: Step) {
        if let Step::Optional(group, conditions) = &mut step {
            group.hand_down(conditions);
        }
        let scope = step.scope();
        if !step.commutes() {
            self.keep_private(&scope.mentioned);
            self.leading
                .get_or_insert_with(|| self.scope.possible.clone());
        }
        self.is_volatile |= match &step {
            Step::Bind(_, expression) => expression.is_volatile(),
            Step::Optional(_, conditions) => conditions.iter().any(Expression::is_volatile),
            _ => false,
        };
        self.holds_volatile |= step.holds_volatile();
        self.scope.join(&scope);
        self.steps.push(step);
    }

    /// To be called after the last step, since filters see the whole group.
    pub fn filter(&mut self, filters: Vec<Expression>) {
        let variables = filters.iter().flat_map(Expression::variables).collect();
        self.keep_private(&variables);
        self.scope.mentioned.extend(variables);
        self.is_volatile |= filters.iter().any(Expression::is_volatile);
        self.holds_volatile |= filters.iter().any(Expression::holds_volatile);
        self.hand_down(&filters);
        self.filters = filters;
    }

    fn hand_down(&mut self, filters: &[Expression]) {
        let conjuncts = filters.iter().flat_map(Expression::conjuncts);
        for equality in conjuncts.filter(|c| c.is_equality()).take(MAX_IMPLIED) {
            self.imply(&Arc::new(equality.clone()), &equality.variables());
        }
    }

    fn imply(&mut self, equality: &Arc<Expression>, variables: &Slots) {
        for step in &mut self.steps {
            let groups = match step {
                Step::Union(branches) => &mut branches[..],
                Step::Graph(_, group) => std::slice::from_mut(&mut **group),
                _ => continue,
            };
            for group in groups {
                if group.implied.len() < MAX_IMPLIED && variables.is_subset(&group.scope.certain) {
                    group.implied.push(equality.clone());
                    group.imply(equality, variables);
                }
            }
        }
    }

    fn keep_private(&mut self, slots: &Slots) {
        self.private
            .extend(slots.iter().filter(|s| !self.scope.certain.contains(s)));
    }
}

/// A pattern with its solution modifiers, in the order in which they apply.
#[derive(Clone, Default)]
pub(super) struct Select {
    pub pattern: Group,
    pub grouping: Option<Grouping>,
    pub having: Vec<Expression>,
    /// A final VALUES, where it cannot be a part of the pattern.
    pub values: Option<Values>,
    pub expressions: Vec<(Slot, Expression)>,
    pub order: Vec<OrderCondition>,
    pub projection: Vec<Slot>,
    pub distinct: bool,
    pub offset: usize,
    pub limit: Option<usize>,
}

impl Select {
    /// How many solutions OFFSET and LIMIT need.
    pub fn wanted(&self) -> usize {
        self.limit.unwrap_or(usize::MAX).saturating_add(self.offset)
    }

    /// Whether DISTINCT may come before ORDER BY, since the answers alone decide their order.
    pub fn orders_distinct_answers(&self) -> bool {
        let projected = Slots::from_iter(self.projection.iter().copied());
        let mut keys = self.order.iter().map(|condition| &condition.key);
        self.distinct && keys.all(|key| key.is_pure() && key.variables().is_subset(&projected))
    }

    /// The expressions of the modifiers.
    pub fn all_expressions(&self) -> impl Iterator<Item = &Expression> {
        let grouping = self.grouping.iter().flat_map(|grouping| {
            let arguments = grouping.aggregates.iter().flat_map(|a| &a.argument);
            grouping.expressions.iter().map(|e| &e.1).chain(arguments)
        });
        grouping
            .chain(&self.having)
            .chain(self.expressions.iter().map(|e| &e.1))
            .chain(self.order.iter().map(|condition| &condition.key))
    }
}

#[derive(Clone, Default)]
pub(super) struct Grouping {
    /// The keys that are computed.
    pub expressions: Vec<(Slot, Expression)>,
    pub keys: Vec<Slot>,
    pub aggregates: Vec<Aggregate>,
    /// What `*` stands for in `COUNT(DISTINCT *)`.
    pub visible: Vec<Slot>,
}

#[derive(Clone)]
pub(super) struct Aggregate {
    pub function: SetFunction,
    pub distinct: bool,
    /// `None` is `*`.
    pub argument: Option<Expression>,
    pub result: Slot,
    pub at: usize,
}

impl Aggregate {
    pub fn is_plain_count(&self) -> bool {
        matches!(self.function, SetFunction::Count) && !self.distinct
    }

    pub fn ignores_repeats(&self) -> bool {
        use SetFunction::{Max, Min, Sample};
        self.distinct || matches!(self.function, Min | Max | Sample)
    }
}

#[derive(Clone)]
pub(super) struct OrderCondition {
    pub key: Expression,
    pub descending: bool,
}

#[derive(Clone)]
pub(super) struct Expression {
    pub operator: Operator,
    pub operands: Vec<Expression>,
    /// The offset in the query's text.
    pub at: usize,
}

#[derive(Clone)]
pub(super) enum Operator {
    Constant(Box<Value<'static>>),
    Variable(Slot),
    Bound(Slot),
    Not,
    Or,
    And,
    Compare(Comparison),
    /// The first operand is one of the others, which are indexed when that is first needed.
    In(Box<OnceLock<Members>>),
    /// An operator for each operand but the first, from left to right.
    Arithmetic(Vec<Arithmetic>),
    If,
    Coalesce,
    Exists(Box<Group>),
    BuiltIn(Box<Function>),
    /// A cast or a user's function, by its place in the query's list of calls.
    Call(usize),
}

impl Expression {
    /// This and all that is in it, but for the patterns of EXISTS.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.operands.iter().rev());
            Some(part)
        })
    }

    /// The operands of `&&` at any depth, or else this. As a filter, it holds if they all do.
    pub fn conjuncts(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            loop {
                let part = stack.pop()?;
                if !matches!(part.operator, Operator::And) {
                    return Some(part);
                }
                stack.extend(part.operands.iter().rev());
            }
        })
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Group> {
        self.parts().filter_map(|part| match &part.operator {
            Operator::Exists(group) => Some(&**group),
            _ => None,
        })
    }

    pub fn variables(&self) -> Slots {
        let mut slots = Slots::new();
        for part in self.parts() {
            match &part.operator {
                Operator::Variable(slot) | Operator::Bound(slot) => {
                    slots.insert(*slot);
                }
                Operator::Exists(group) => slots.extend(&group.scope.mentioned),
                _ => {}
            }
        }
        slots
    }

    /// Whether the solution alone decides its value.
    pub fn is_pure(&self) -> bool {
        !self.is_volatile() && self.patterns().next().is_none()
    }

    /// Whether it is `=` or sameTerm between two pure expressions that each have a variable.
    pub fn is_equality(&self) -> bool {
        let compares = match &self.operator {
            Operator::Compare(comparison) => *comparison == Comparison::Equal,
            Operator::BuiltIn(function) => matches!(**function, Function::SameTerm),
            _ => false,
        };
        let has_variables = |side: &Self| !side.variables().is_empty();
        compares && self.is_pure() && self.operands.iter().all(has_variables)
    }

    fn holds_volatile(&self) -> bool {
        self.is_volatile() || self.patterns().any(|group| group.holds_volatile)
    }

    fn is_volatile(&self) -> bool {
        self.parts()
            .any(|part| matches!(&part.operator, Operator::BuiltIn(f) if !f.is_deterministic()))
    }
}
