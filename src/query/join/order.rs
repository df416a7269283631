//! The order in which a group's steps are taken: of those that may change places, the one that
//! promises the fewest solutions comes next.
//!
//! Where that would be a cross product, three ways around it are tried: a later step that shares a
//! variable, a BIND or OPTIONAL that may lead to one, and a join by an equality in a filter.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::estimate::estimate;
use crate::query::algebra::{Expression, Group, Scope, Slot, Slots, Step};
use crate::query::store::Store;

/// Only this many steps ahead are weighed, so that planning is linear in the query.
pub(super) const WINDOW: usize = 64;
/// The first steps that are tried, to find an order with fewer cross products.
const STARTS: usize = 8;

/// Steps are given by their indexes in the group.
#[derive(Clone)]
pub(in crate::query) enum Choice<'q> {
    Step(usize),
    /// A step that shares no variable with those before it.
    CrossProduct(usize),
    /// Steps that share none either. They are solved once, and their solutions are looked up.
    HashJoin(Vec<usize>, Vec<Equality<'q>>),
}

/// Two pure expressions that are equal in every solution that is wanted.
#[derive(Clone)]
pub(in crate::query) struct Equality<'q> {
    /// What the solutions of the joined steps are looked up by.
    pub key: Side<'q>,
    /// What the solution so far looks for.
    pub sought: Side<'q>,
}

#[derive(Clone)]
pub(in crate::query) struct Side<'q> {
    pub expression: &'q Expression,
    pub variables: Slots,
}

/// What is known of a step, wherever it is taken.
struct Facts<'q> {
    step: &'q Step,
    scope: Scope,
    /// If it is no plain join, the variables that would change its effect by being bound sooner.
    guarded: Slots,
    /// Whether no step may pass it, as that would change how often it is evaluated.
    is_barrier: bool,
}

#[derive(Clone)]
struct Planner<'p, 'q> {
    facts: &'p [Facts<'q>],
    equalities: &'p [Equality<'q>],
    store: Option<&'p Store>,
    waiting: VecDeque<usize>,
    /// How many waiting steps may bind each variable.
    binders: HashMap<Slot, usize>,
    /// The variables that have a value by now, and those that may have one.
    certain: Slots,
    possible: Slots,
    choices: Vec<Choice<'q>>,
}

/// `bound` are the variables that have a value from the start. Solutions that fail the `conditions`
/// may be left out.
pub(in crate::query) fn order<'q>(
    group: &'q Group,
    conditions: &'q [Expression],
    bound: &Slots,
    store: Option<&Store>,
) -> Vec<Choice<'q>> {
    let facts = facts(group, bound);
    let implied = group.implied.iter().map(|equality| &**equality);
    let equalities = equalities(group.filters.iter().chain(conditions).chain(implied));
    let mut binders = HashMap::new();
    for &slot in facts.iter().flat_map(|facts| &facts.scope.possible) {
        *binders.entry(slot).or_default() += 1;
    }
    let start = Planner {
        facts: &facts,
        equalities: &equalities,
        store,
        waiting: (0..facts.len()).collect(),
        binders,
        certain: bound.clone(),
        possible: bound.clone(),
        choices: Vec::new(),
    };
    let mut best = start.clone().finish();
    // A BIND leads only from its operands to its variable, so it matters where the search starts.
    if group.leading.is_some() && facts.len() <= WINDOW && bound.is_empty() {
        for first in start.leading(start.waiting.iter().copied()).take(STARTS) {
            if cross_products(&best) == 0 {
                break;
            }
            let mut planner = start.clone();
            planner.take(Choice::Step(first));
            let other = planner.finish();
            if cross_products(&other) < cross_products(&best) {
                best = other;
            }
        }
    }
    best
}

fn cross_products(choices: &[Choice<'_>]) -> usize {
    let is_product = |choice: &&Choice<'_>| matches!(choice, Choice::CrossProduct(_));
    choices.iter().filter(is_product).count()
}

fn facts<'q>(group: &'q Group, bound: &Slots) -> Vec<Facts<'q>> {
    let mut certain = bound.clone();
    let of_step = |step: &'q Step| {
        let scope = step.scope();
        let (mut guarded, mut is_barrier) = (Slots::new(), step.holds_volatile());
        if !step.commutes() {
            guarded = &scope.mentioned - &certain;
            // BINDs that follow each other are one solution to BNODE.
            is_barrier |= group.is_volatile || matches!(step, Step::Lateral(_));
        }
        certain.extend(&scope.certain);
        Facts {
            step,
            scope,
            guarded,
            is_barrier,
        }
    };
    group.steps.iter().map(of_step).collect()
}

/// Each in both directions.
fn equalities<'q>(filters: impl Iterator<Item = &'q Expression>) -> Vec<Equality<'q>> {
    let conjuncts = filters.flat_map(Expression::conjuncts);
    let mut equalities = Vec::new();
    for filter in conjuncts.filter(|c| c.is_equality()).take(WINDOW) {
        let side = |index: usize| Side {
            expression: &filter.operands[index],
            variables: filter.operands[index].variables(),
        };
        equalities.extend([(0, 1), (1, 0)].map(|(key, sought)| Equality {
            key: side(key),
            sought: side(sought),
        }));
    }
    equalities
}

impl Choice<'_> {
    pub fn steps(&self) -> &[usize] {
        match self {
            Self::Step(index) | Self::CrossProduct(index) => std::slice::from_ref(index),
            Self::HashJoin(steps, _) => steps,
        }
    }
}

impl<'q> Planner<'_, 'q> {
    fn finish(mut self) -> Vec<Choice<'q>> {
        while let Some(choice) = self.choose() {
            self.take(choice);
        }
        self.choices
    }

    fn take(&mut self, choice: Choice<'q>) {
        for index in choice.steps() {
            if let Ok(place) = self.waiting.binary_search(index) {
                self.waiting.remove(place);
            }
            let scope = &self.facts[*index].scope;
            self.certain.extend(&scope.certain);
            self.possible.extend(&scope.possible);
            for slot in &scope.possible {
                self.binders.entry(*slot).and_modify(|count| *count -= 1);
            }
        }
        self.choices.push(choice);
    }

    fn choose(&self) -> Option<Choice<'q>> {
        let best = self.cheapest(self.waiting.iter().copied(), &self.certain)?;
        let Facts { step, scope, .. } = &self.facts[best];
        let is_alone = self.facts.len() == 1 && self.equalities.is_empty();
        if is_alone || !step.commutes() || !scope.possible.is_disjoint(&self.certain) {
            return Some(Choice::Step(best));
        }
        let solutions = estimate(step, &self.certain, self.store);
        if solutions <= 1 {
            return Some(Choice::Step(best));
        }
        if let Some((fewest, connected)) = self.connected() {
            if fewest <= solutions || connected == best {
                return Some(Choice::Step(connected));
            }
        } else if let Some(index) = self.ready() {
            return Some(Choice::Step(index));
        } else if let Some(join) = self.hash_join() {
            return Some(join);
        }
        Some(if self.possible.is_empty() {
            Choice::Step(best)
        } else {
            Choice::CrossProduct(best)
        })
    }

    /// The plain joins with which `steps` start.
    fn leading(&self, steps: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let steps = steps.take(WINDOW);
        steps.take_while(|&index| self.facts[index].step.commutes())
    }

    /// The best of the leading plain joins, or else the first step.
    fn cheapest(
        &self,
        mut steps: impl Iterator<Item = usize> + Clone,
        bound: &Slots,
    ) -> Option<usize> {
        if self.leading(steps.clone()).nth(1).is_none() {
            return steps.next();
        }
        self.leading(steps)
            .min_by_key(|&index| estimate(self.facts[index].step, bound, self.store))
    }

    /// The waiting steps that may be taken out of turn.
    fn window(&self) -> impl Iterator<Item = (usize, &Facts<'q>)> {
        let steps = self
            .waiting
            .iter()
            .map(|&index| (index, &self.facts[index]));
        let steps = steps.take(WINDOW);
        steps.take_while(|(_, facts)| !facts.is_barrier)
    }

    /// The best plain join that shares a variable with the solution so far and may come now, after
    /// its estimate.
    fn connected(&self) -> Option<(usize, usize)> {
        let mut steps: Vec<_> = self.leading(self.waiting.iter().copied()).collect();
        let mut guarded = Slots::new();
        for (index, facts) in self.window().skip(steps.len()) {
            guarded.extend(&facts.guarded);
            if facts.step.commutes() && facts.scope.possible.is_disjoint(&guarded) {
                steps.push(index);
            }
        }
        steps.retain(|&index| !self.facts[index].scope.possible.is_disjoint(&self.possible));
        let guess = |index: usize| estimate(self.facts[index].step, &self.possible, self.store);
        steps.into_iter().map(|index| (guess(index), index)).min()
    }

    /// A BIND, OPTIONAL or MINUS that builds on the solution so far, and has nothing to do with the
    /// steps that wait before it.
    fn ready(&self) -> Option<usize> {
        let mut unsettled = Slots::new();
        for (index, Facts { step, scope, .. }) in self.window() {
            if !step.commutes()
                && scope.mentioned.is_disjoint(&unsettled)
                && !scope.mentioned.is_disjoint(&self.possible)
            {
                return Some(index);
            }
            unsettled.extend(scope.mentioned.difference(&self.certain));
        }
        None
    }

    fn hash_join(&self) -> Option<Choice<'q>> {
        let is_settled = |slot: &Slot| self.certain.contains(slot) || self.binders(*slot) == 0;
        let usable: Vec<_> = self
            .equalities
            .iter()
            .filter(|equality| equality.sought.variables.iter().all(is_settled))
            .collect();
        if usable.is_empty() {
            return None;
        }
        self.components()
            .into_iter()
            .find_map(|component| self.join_with(component, &usable))
    }

    fn binders(&self, slot: Slot) -> usize {
        self.binders.get(&slot).copied().unwrap_or(0)
    }

    /// The steps that may come now and need nothing of the solution so far, in sets that share no
    /// variable with each other.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut components: Vec<(Slots, Vec<usize>)> = Vec::new();
        // The variables of the steps that stay behind, and of those among them that do not commute.
        let (mut behind, mut blocked) = (Slots::new(), Slots::new());
        for (index, Facts { step, scope, .. }) in self.window() {
            let in_the_way = if step.commutes() { &blocked } else { &behind };
            let mentioned = &scope.mentioned;
            if !mentioned.is_disjoint(&self.possible) || !mentioned.is_disjoint(in_the_way) {
                behind.extend(mentioned);
                if !step.commutes() {
                    blocked.extend(mentioned);
                }
                continue;
            }
            let (mut slots, mut steps) = (mentioned.clone(), vec![index]);
            for touched in components.extract_if(.., |other| !other.0.is_disjoint(mentioned)) {
                slots.extend(touched.0);
                steps.extend(touched.1);
            }
            steps.sort_unstable();
            components.push((slots, steps));
        }
        components.into_iter().map(|(_, steps)| steps).collect()
    }

    /// Takes no more of a component than the keys need, since the rest may multiply its solutions.
    fn join_with(&self, mut rest: Vec<usize>, usable: &[&Equality<'q>]) -> Option<Choice<'q>> {
        let most = self.keyed_by(&rest, usable).len();
        let (mut steps, mut bound, mut keyed) = (Vec::new(), Slots::new(), Vec::new());
        while keyed.len() < most {
            let next = self.cheapest(rest.iter().copied(), &bound)?;
            if !keyed.is_empty() && estimate(self.facts[next].step, &bound, self.store) > 2 {
                break;
            }
            rest.retain(|&index| index != next);
            steps.push(next);
            bound.extend(&self.facts[next].scope.possible);
            keyed = self.keyed_by(&steps, usable);
        }
        steps.sort_unstable();
        (most > 0).then_some(Choice::HashJoin(steps, keyed))
    }

    /// The equalities whose keys these steps decide for good.
    fn keyed_by(&self, steps: &[usize], usable: &[&Equality<'q>]) -> Vec<Equality<'q>> {
        let scopes = steps.iter().map(|&index| &self.facts[index].scope);
        let is_decided = |slot: &Slot| {
            let binders = scopes.clone().filter(|s| s.possible.contains(slot)).count();
            scopes.clone().any(|scope| scope.certain.contains(slot))
                || binders > 0 && binders == self.binders(*slot)
        };
        let keyed = usable
            .iter()
            .filter(|e| e.key.variables.iter().all(is_decided));
        keyed.map(|&equality| equality.clone()).collect()
    }
}
