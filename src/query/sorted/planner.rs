//! Turns a query into pipelines, or says why it has to be searched in memory.
//!
//! Pipelines work from the inside out, as the algebra does, so an outer solution cannot narrow an inner pattern.
//! Where that could make an inner pattern explode, the query is left to the search.

use super::pipeline::{Join, Kind, Pipeline, Plan, Side, Source, Stage, Target};
use super::star::Star;
use crate::query::algebra::{Expression, Group, Node, Operator, Select, Slot, Slots, Step, Values};
use crate::query::join::{Choice, order};
use crate::query::modifiers;
use crate::query::parsed::{Form, Parsed};

/// Each pipeline takes a share of the memory. Each group, and each step of a star, takes a level of the stack.
const MAX_PIPELINES: usize = 128;
const MAX_STEPS: usize = 256;
const MAX_DEPTH: usize = 32;

type Planned<T> = Result<T, &'static str>;

const TOO_LARGE: &str = "the query is very large";
const HAS_EXISTS: &str =
    "it has an EXISTS inside an expression, or one with more than patterns and filters in it";
const IN_GRAPH: &str = "a GRAPH in it does not start with a triple pattern, or uses its own name";
const MAYBE_UNBOUND: &str = "it joins by a variable that may be unbound";

/// Some pipelines whose target is yet to be chosen, and what is known of their solutions.
#[derive(Default)]
struct Part {
    ends: Vec<usize>,
    certain: Slots,
    possible: Slots,
    /// The variables that are the subject of a star. Few statements share one, so a join by it stays small.
    subjects: Slots,
}

/// Where a group stands.
#[derive(Clone, Copy)]
struct Place<'q> {
    graph: Option<&'q Node>,
    /// Whether a search would have outer values for it.
    is_nested: bool,
}

/// The equalities that a group's solutions must meet.
struct Demands<'q> {
    equalities: Vec<&'q Expression>,
    /// The variables that only one of its steps binds, so that no later join can change them.
    settled: Slots,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    None,
    ByObject,
    ByEquality,
    BySubject,
}

struct Planner {
    pipelines: Vec<Pipeline>,
    depth: usize,
}

pub(in crate::query) fn plan(query: &Parsed) -> Planned<Plan> {
    if query.form == Form::Describe {
        return Err("it is a DESCRIBE");
    }
    let mut planner = Planner {
        pipelines: Vec::new(),
        depth: 0,
    };
    let part = planner.pattern(&query.select)?;
    planner.hand_to_modifiers(&part, &query.select, Target::Answers);
    Ok(Plan {
        pipelines: planner.pipelines,
        width: query.width(),
    })
}

fn without_exists<'e>(expressions: impl IntoIterator<Item = &'e Expression>) -> Planned<()> {
    let mut patterns = expressions.into_iter().flat_map(Expression::patterns);
    patterns.next().map_or(Ok(()), |_| Err(HAS_EXISTS))
}

/// The pattern of a filter that is EXISTS or NOT EXISTS.
fn as_exists(filter: &Expression) -> Option<(Kind, &Group)> {
    match (
        &filter.operator,
        filter.operands.first().map(|it| &it.operator),
    ) {
        (Operator::Exists(group), _) => Some((Kind::Exists, group)),
        (Operator::Not, Some(Operator::Exists(group))) => Some((Kind::NotExists, group)),
        _ => None,
    }
}

/// Whether values from outside can only narrow its solutions.
fn is_plain(step: &Step) -> bool {
    let is_plain_group = |group: &Group| {
        let is_own = |filter: &Expression| filter.variables().is_subset(&group.scope.certain);
        group.steps.iter().all(is_plain) && group.filters.iter().all(is_own)
    };
    match step {
        Step::Triple(_) | Step::TripleTerm(..) | Step::Values(_) => true,
        Step::Union(branches) => branches.iter().all(is_plain_group),
        Step::Graph(_, group) => is_plain_group(group),
        _ => false,
    }
}

fn is_same(a: &Node, b: &Node) -> bool {
    a.slot() == b.slot() && a.constant() == b.constant()
}

impl<'q> Demands<'q> {
    fn of(group: &'q Group) -> Self {
        let (mut once, mut again) = (Slots::new(), Slots::new());
        for slot in group.steps.iter().flat_map(|step| step.scope().possible) {
            if !once.insert(slot) {
                again.insert(slot);
            }
        }
        let implied = group.implied.iter().map(|equality| &**equality);
        Self::new(group.filters.iter().chain(implied), &once - &again)
    }

    fn new(filters: impl Iterator<Item = &'q Expression>, settled: Slots) -> Self {
        let conjuncts = filters.flat_map(Expression::conjuncts);
        Self {
            equalities: conjuncts
                .filter(|it| it.is_equality())
                .take(MAX_STEPS)
                .collect(),
            settled,
        }
    }

    /// Those that have an operand for each side.
    fn between(&self, left: &Part, right: &Part) -> Vec<[Expression; 2]> {
        let decides = |part: &Part, operand: &Expression| {
            let is_final = |slot: &Slot| {
                part.certain.contains(slot)
                    || part.possible.contains(slot) && self.settled.contains(slot)
            };
            operand.variables().iter().all(is_final)
        };
        let mut pairs = Vec::new();
        for equality in &self.equalities {
            let (a, b) = (&equality.operands[0], &equality.operands[1]);
            let ways = [[a, b], [b, a]].into_iter();
            let mut fitting = ways.filter(|[a, b]| decides(left, a) && decides(right, b));
            pairs.extend(fitting.next().map(|pair| pair.map(Clone::clone)));
        }
        pairs
    }

    fn link(&self, left: &Part, right: &Part, place: Place<'_>) -> Link {
        let mut shared = &left.possible & &right.possible;
        shared.retain(|&slot| Some(slot) != place.graph_slot());
        if !shared.is_disjoint(&left.subjects) || !shared.is_disjoint(&right.subjects) {
            Link::BySubject
        } else if !self.between(left, right).is_empty() {
            Link::ByEquality
        } else if shared.is_empty() {
            Link::None
        } else {
            Link::ByObject
        }
    }
}

impl Place<'_> {
    fn graph_slot(self) -> Option<Slot> {
        self.graph.and_then(Node::slot)
    }
}

impl Planner {
    fn start(&mut self, source: Source, certain: Slots, possible: Slots) -> Planned<Part> {
        if self.pipelines.len() == MAX_PIPELINES {
            return Err(TOO_LARGE);
        }
        self.pipelines.push(Pipeline {
            source,
            stages: Vec::new(),
            target: Target::Answers,
            columns: Vec::new(),
            combines: false,
        });
        Ok(Part {
            ends: vec![self.pipelines.len() - 1],
            certain,
            possible,
            subjects: Slots::new(),
        })
    }

    /// The one solution that binds nothing.
    fn unit(&mut self) -> Planned<Part> {
        let values = Values {
            slots: Vec::new(),
            rows: vec![Vec::new()],
        };
        self.start(Source::Values(values), Slots::new(), Slots::new())
    }

    fn add_stage(&mut self, part: &Part, stage: Stage) {
        for &end in &part.ends {
            self.pipelines[end].stages.push(stage.clone());
        }
    }

    fn hand_to(&mut self, part: &Part, target: Target, columns: &[Slot], combines: bool) {
        for &end in &part.ends {
            let pipeline = &mut self.pipelines[end];
            (pipeline.target, pipeline.columns, pipeline.combines) =
                (target, columns.into(), combines);
        }
    }

    fn hand_to_modifiers(&mut self, part: &Part, select: &Select, target: Target) {
        let columns = Vec::from_iter(modifiers::columns(select));
        // Rows are combined by their text alone, so only those of one target may be.
        let combines = target == Target::Answers && modifiers::combines(select);
        self.hand_to(part, target, &columns, combines);
    }

    fn pattern(&mut self, select: &Select) -> Planned<Part> {
        without_exists(select.all_expressions())?;
        let place = Place {
            graph: None,
            is_nested: false,
        };
        self.group(&select.pattern, place)
    }

    fn group(&mut self, group: &Group, place: Place<'_>) -> Planned<Part> {
        let mut part = self.steps_of(group, place)?;
        let mut filters = Vec::new();
        for filter in group.filters.iter().flat_map(Expression::conjuncts) {
            match as_exists(filter) {
                Some((kind, pattern)) => part = self.exists(kind, part, pattern, place)?,
                None => filters.push(filter.clone()),
            }
        }
        self.filter(&part, filters)?;
        Ok(part)
    }

    fn filter(&mut self, part: &Part, filters: Vec<Expression>) -> Planned<()> {
        without_exists(&filters)?;
        if !filters.is_empty() {
            self.add_stage(part, Stage::Filter(filters));
        }
        Ok(())
    }

    fn steps_of(&mut self, group: &Group, place: Place<'_>) -> Planned<Part> {
        if group.steps.len() > MAX_STEPS || self.depth == MAX_DEPTH {
            return Err(TOO_LARGE);
        }
        // In a GRAPH, it is a statement that gives each solution its graph.
        let is_statement = |step: &Step| {
            matches!(
                step,
                Step::Triple(_) | Step::TripleTerm(..) | Step::Union(_)
            )
        };
        if place.graph.is_some() && !group.steps.first().is_some_and(is_statement) {
            return Err(IN_GRAPH);
        }
        let choices = order(group, &[], &Slots::new(), None);
        self.depth += 1;
        let part = self.steps(group, &choices, &Demands::of(group), place);
        self.depth -= 1;
        part
    }

    fn steps(
        &mut self,
        group: &Group,
        choices: &[Choice<'_>],
        demands: &Demands<'_>,
        place: Place<'_>,
    ) -> Planned<Part> {
        let inner = Place {
            is_nested: place.is_nested || group.steps.len() > 1,
            ..place
        };
        let (mut part, mut commuting, mut follows_bind) = (None, Vec::new(), false);
        for choice in choices {
            let steps = choice.steps().iter().map(|&index| &group.steps[index]);
            if steps.clone().all(Step::commutes) {
                commuting.extend(steps);
                follows_bind = false;
                continue;
            }
            let left = self.join_all(part, &commuting, demands, place, inner)?;
            commuting.clear();
            part = Some(match choice {
                Choice::HashJoin(steps, _) => {
                    let choices: Vec<_> = steps.iter().copied().map(Choice::Step).collect();
                    let right = self.steps(group, &choices, demands, place)?;
                    self.inner_join(left, right, demands, place)?
                }
                _ => self.apply(left, &group.steps[choice.steps()[0]], follows_bind, inner)?,
            });
            follows_bind = matches!(choice, Choice::Step(index) if matches!(group.steps[*index], Step::Bind(..)));
        }
        self.join_all(part, &commuting, demands, place, inner)
    }

    /// Joins steps that may change places to the part so far. Each time it takes the one with the safest link.
    fn join_all(
        &mut self,
        first: Option<Part>,
        steps: &[&Step],
        demands: &Demands<'_>,
        place: Place<'_>,
        inner: Place<'_>,
    ) -> Planned<Part> {
        let mut waiting = self.operands(steps, inner)?;
        let mut part = match first {
            Some(part) => part,
            None if waiting.is_empty() => return self.unit(),
            None => waiting.remove(0),
        };
        let links = |part: &Part, waiting: &[Part]| {
            let indexes = (0..waiting.len()).rev();
            indexes.max_by_key(|&index| demands.link(part, &waiting[index], place))
        };
        while let Some(index) = links(&part, &waiting) {
            part = self.inner_join(part, waiting.remove(index), demands, place)?;
        }
        Ok(part)
    }

    /// A part for each star among the steps, and for each other step.
    fn operands(&mut self, steps: &[&Step], place: Place<'_>) -> Planned<Vec<Part>> {
        let triples = steps.iter().filter_map(|step| match step {
            Step::Triple(nodes) => Some(nodes),
            _ => None,
        });
        let (mut parts, mut subjects) = (Vec::new(), Vec::<&Node>::new());
        for step in steps {
            match step {
                Step::Triple([subject, ..]) if subjects.iter().any(|it| is_same(it, subject)) => {}
                Step::Triple([subject, ..]) => {
                    subjects.push(subject);
                    let own: Vec<_> = triples
                        .clone()
                        .filter(|it| is_same(&it[0], subject))
                        .collect();
                    let star = Star::new(&own, place.graph);
                    let variables = star.variables.clone();
                    let mut part = self.start(Source::Star(star), variables.clone(), variables)?;
                    part.subjects.extend(subject.slot());
                    parts.push(part);
                }
                Step::TripleTerm(..) => {}
                _ => parts.push(self.operand(step, place)?),
            }
        }
        self.take_triple_terms_apart(steps, &mut parts)?;
        Ok(parts)
    }

    fn take_triple_terms_apart(&mut self, steps: &[&Step], parts: &mut [Part]) -> Planned<()> {
        let mut waiting: Vec<_> = steps
            .iter()
            .filter_map(|step| match step {
                Step::TripleTerm(whole, nodes) => Some((*whole, nodes)),
                _ => None,
            })
            .collect();
        while !waiting.is_empty() {
            let owner = |(index, (whole, _)): (usize, &(Slot, _))| {
                Some((
                    index,
                    parts.iter().position(|part| part.certain.contains(whole))?,
                ))
            };
            let Some((index, owner)) = waiting.iter().enumerate().find_map(owner) else {
                return Err("it matches a triple term apart from its statement");
            };
            let ((whole, nodes), part) = (waiting.remove(index), &mut parts[owner]);
            self.add_stage(part, Stage::TripleTerm(whole, nodes.clone().into()));
            part.certain.extend(nodes.iter().filter_map(Node::slot));
            part.possible.extend(nodes.iter().filter_map(Node::slot));
        }
        Ok(())
    }

    fn operand(&mut self, step: &Step, place: Place<'_>) -> Planned<Part> {
        let scope = step.scope();
        match step {
            Step::Union(branches) => {
                let mut union = Part::default();
                for branch in branches {
                    let part = self.group(branch, place)?;
                    union.certain = if union.ends.is_empty() {
                        part.certain
                    } else {
                        &union.certain & &part.certain
                    };
                    union.ends.extend(part.ends);
                    union.possible.extend(part.possible);
                    union.subjects.extend(part.subjects);
                }
                Ok(union)
            }
            Step::Path(_) => Err("it has a property path that repeats or negates"),
            _ if place.graph.is_some() => Err(IN_GRAPH),
            Step::Graph(name, group) => {
                let is_triple = |step: &Step| matches!(step, Step::Triple(_));
                if let Some(slot) = name.slot()
                    && group.scope.mentioned.contains(&slot)
                    && !(group.scope.certain.contains(&slot) && group.steps.iter().all(is_triple))
                {
                    return Err(IN_GRAPH);
                }
                self.group(
                    group,
                    Place {
                        graph: Some(name),
                        ..place
                    },
                )
            }
            Step::Values(values) => self.start(
                Source::Values(values.clone()),
                scope.certain,
                scope.possible,
            ),
            Step::Subquery(select, outer) => {
                let inner = self.pattern(select)?;
                self.hand_to_modifiers(&inner, select, Target::Subquery(self.pipelines.len()));
                // A key of the groups is as certain as it was in the pattern.
                let mut certain = scope.certain;
                let pairs = select.projection.iter().zip(outer);
                certain.extend(
                    pairs
                        .filter(|pair| inner.certain.contains(pair.0) && is_key(select, *pair.0))
                        .map(|pair| pair.1),
                );
                self.start(
                    Source::Subquery(select.clone(), outer.clone()),
                    certain,
                    scope.possible,
                )
            }
            _ => unreachable!("only steps that commute are operands"),
        }
    }

    /// Applies a step that does not commute.
    fn apply(
        &mut self,
        mut left: Part,
        step: &Step,
        follows_bind: bool,
        place: Place<'_>,
    ) -> Planned<Part> {
        match step {
            Step::Bind(slot, expression) => {
                without_exists([expression])?;
                if !left.possible.insert(*slot) {
                    return Err(MAYBE_UNBOUND);
                }
                for &end in &left.ends {
                    let (stages, bind) =
                        (&mut self.pipelines[end].stages, (*slot, expression.clone()));
                    match stages.last_mut() {
                        Some(Stage::Bind(binds)) if follows_bind => binds.push(bind),
                        _ => stages.push(Stage::Bind(vec![bind])),
                    }
                }
                Ok(left)
            }
            Step::Optional(group, conditions) => {
                let right = self.group(group, place)?;
                self.outer_join(Kind::Optional, left, right, conditions, place)
            }
            Step::Minus(group) => {
                let right = self.group(group, place)?;
                self.minus(left, right, place)
            }
            _ => Err("it has LATERAL"),
        }
    }

    fn exists(
        &mut self,
        kind: Kind,
        left: Part,
        pattern: &Group,
        place: Place<'_>,
    ) -> Planned<Part> {
        // It would be evaluated anew for each solution.
        let is_volatile = pattern.steps.iter().any(Step::holds_volatile) || pattern.is_volatile;
        if is_volatile || !pattern.steps.iter().all(is_plain) {
            return Err(HAS_EXISTS);
        }
        let place = Place {
            is_nested: true,
            ..place
        };
        let right = self.steps_of(pattern, place)?;
        self.outer_join(kind, left, right, &pattern.filters, place)
    }

    fn inner_join(
        &mut self,
        mut left: Part,
        mut right: Part,
        demands: &Demands<'_>,
        place: Place<'_>,
    ) -> Planned<Part> {
        if place.is_nested && demands.link(&left, &right, place) < Link::ByEquality {
            return Err("a pattern inside it is not joined by a subject");
        }
        if key(&left, &right, place).is_err() {
            (left, right) = (right, left);
        }
        let (key, has_wildcards) = key(&left, &right, place)?;
        let join = Join {
            kind: Kind::Inner,
            key,
            has_wildcards,
            equalities: demands.between(&left, &right),
            conditions: Vec::new(),
            columns: Default::default(),
        };
        self.join(join, left, right, place)
    }

    fn outer_join(
        &mut self,
        kind: Kind,
        left: Part,
        right: Part,
        filters: &[Expression],
        place: Place<'_>,
    ) -> Planned<Part> {
        let conjuncts = filters.iter().flat_map(Expression::conjuncts).cloned();
        let is_own =
            |filter: &Expression| filter.is_pure() && filter.variables().is_subset(&right.certain);
        let (own, conditions): (Vec<_>, Vec<_>) = conjuncts.partition(is_own);
        self.filter(&right, own)?;
        without_exists(&conditions)?;
        let (key, has_wildcards) = key(&left, &right, place)?;
        let demands = Demands::new(conditions.iter(), &left.possible ^ &right.possible);
        let join = Join {
            kind,
            key,
            has_wildcards,
            equalities: demands.between(&left, &right),
            conditions,
            columns: Default::default(),
        };
        self.join(join, left, right, place)
    }

    /// Only solutions that share a bound variable can remove each other.
    fn minus(&mut self, left: Part, right: Part, place: Place<'_>) -> Planned<Part> {
        let (certain, possible) = (
            &left.certain & &right.certain,
            &left.possible & &right.possible,
        );
        let own = |slots: &Slots| {
            slots
                .iter()
                .filter(|&&slot| Some(slot) != place.graph_slot())
                .count()
        };
        let key = match (own(&certain), own(&possible)) {
            (1.., _) => certain,
            (_, 1) => possible,
            _ => return Err(MAYBE_UNBOUND),
        };
        let join = Join {
            kind: Kind::NotExists,
            key: key.into_iter().collect(),
            has_wildcards: false,
            equalities: Vec::new(),
            conditions: Vec::new(),
            columns: Default::default(),
        };
        self.join(join, left, right, place)
    }

    fn join(
        &mut self,
        mut join: Join,
        mut left: Part,
        mut right: Part,
        place: Place<'_>,
    ) -> Planned<Part> {
        if join.kind != Kind::Inner
            && place
                .graph_slot()
                .is_some_and(|slot| !left.certain.contains(&slot))
        {
            return Err(IN_GRAPH);
        }
        if join.kind.is_filter() {
            let in_conditions: Slots = join
                .conditions
                .iter()
                .flat_map(Expression::variables)
                .collect();
            right
                .possible
                .retain(|slot| left.possible.contains(slot) || in_conditions.contains(slot));
        }
        join.columns = [&left, &right].map(|part| part.possible.iter().copied().collect());
        let index = self.pipelines.len();
        self.hand_to(
            &left,
            Target::Join(index, Side::Left),
            &join.columns[0],
            false,
        );
        self.hand_to(
            &right,
            Target::Join(index, Side::Right),
            &join.columns[1],
            false,
        );
        if join.kind == Kind::Inner {
            left.certain.extend(right.certain);
        }
        if !join.kind.is_filter() {
            left.possible.extend(right.possible);
            left.subjects.extend(right.subjects);
        }
        let part = self.start(Source::Join(join), left.certain, left.possible)?;
        Ok(Part {
            subjects: left.subjects,
            ..part
        })
    }
}

fn is_key(select: &Select, slot: Slot) -> bool {
    select
        .grouping
        .as_ref()
        .is_some_and(|grouping| grouping.keys.contains(&slot))
}

/// The variables to sort by, and whether the left side may have them unbound.
fn key(left: &Part, right: &Part, place: Place<'_>) -> Planned<(Vec<Slot>, bool)> {
    let has_own = |slots: &Slots| slots.iter().any(|&slot| Some(slot) != place.graph_slot());
    let (certain, on_the_right) = (
        &left.certain & &right.certain,
        &left.possible & &right.certain,
    );
    if has_own(&certain) || !has_own(&(&left.possible & &right.possible)) {
        Ok((certain.into_iter().collect(), false))
    } else if has_own(&on_the_right) {
        Ok((on_the_right.into_iter().collect(), true))
    } else {
        Err(MAYBE_UNBOUND)
    }
}
