//! Which statements call for a match of a branch whose node nothing names.

use std::collections::BTreeSet;

use crate::syntax::annotated::compile::{BLANK, Rules};
use crate::syntax::annotated::fault::{Result, within};
use crate::write::by_grammar::plan::{Filter, OWN, Plan, Seed, Term, Triple};

const MAX_SEEDS: usize = 1_000_000;

fn place_of(triple: &Triple, is_it: impl Fn(&Term) -> bool) -> Option<usize> {
    [0, 2, 1]
        .into_iter()
        .find(|&place| is_it(&triple.terms[place]))
}

pub(super) fn add(plan: &mut Plan, rules: &Rules) -> Result {
    let is_link =
        |triple: &Triple| matches!(triple.filters[2], Filter::Kinds(it) if it & BLANK != 0);
    plan.links_blank_nodes = plan
        .branches
        .iter()
        .any(|it| it.triples.iter().any(is_link));
    for index in 0..plan.branches.len() {
        for mut seed in of_branch(plan, index, rules) {
            let cursors = match seed.anchor {
                Some((rule, _)) => &mut plan.rules[rule].cursors,
                None => &mut plan.cursors,
            };
            seed.cursor = *cursors;
            *cursors += 1;
            plan.branches[index].seeds.push(plan.seeds.len());
            plan.seeds.push(seed);
        }
        within(plan.seeds.len(), MAX_SEEDS, 0, "ways to start a rule")?;
    }
    let mut count = 0;
    for index in 0..plan.branches.len() {
        let (mut seeds, mut seen, mut waiting) = (BTreeSet::new(), BTreeSet::new(), vec![index]);
        while let Some(branch) = waiting.pop().map(|it| &plan.branches[it]) {
            let free = plan.nodes[branch.body]
                .free
                .iter()
                .filter(|_| !branch.uses_own);
            for inner in free.filter(|&&rule| seen.insert(rule)) {
                for inner in plan.rules[*inner].branches.clone() {
                    seeds.extend(&plan.branches[inner].seeds);
                    waiting.push(inner);
                }
            }
        }
        count += seeds.len() + seen.len();
        within(count, MAX_SEEDS, 0, "ways to start a rule")?;
        plan.branches[index].inner_seeds = seeds.into_iter().collect();
    }
    Ok(())
}

fn of_branch(plan: &mut Plan, index: usize, rules: &Rules) -> Vec<Seed> {
    let branch = &plan.branches[index];
    let seed = |triple: &Triple, own, number| Seed {
        branch: index,
        triple: number,
        filters: triple.filters.clone(),
        own,
        wants_root: false,
        anchor: None,
        cursor: 0,
    };
    let own = branch.triples.iter().enumerate().map(|(number, triple)| {
        let anchor = [0, 2]
            .into_iter()
            .find_map(|place| match triple.terms[place] {
                Term::Enclosing(rule) => Some((rule, place)),
                _ => None,
            });
        let own = place_of(triple, |term| matches!(term, Term::Own));
        Seed {
            anchor,
            ..seed(triple, own, Some(number))
        }
    });
    let mut seeds: Vec<_> = own.collect();
    let is_inside = rules.inside(branch.rule, None);
    let inner = plan.branches.iter().filter(|it| is_inside[it.rule]);
    for triple in inner.flat_map(|inner| &inner.triples) {
        let own = place_of(
            triple,
            |it| matches!(it, Term::Enclosing(rule) if *rule == branch.rule),
        );
        if own.is_some() {
            seeds.push(seed(triple, own, None));
        }
    }
    let uses_own = seeds.iter().any(|seed| seed.own.is_some())
        || branch.triples.iter().any(|it| it.slots.contains(&OWN));
    let subjects = seeds.iter().filter(|seed| seed.own == Some(0));
    let predicates = subjects.map(|seed| seed.filters[1].clone()).collect();
    // What belongs to an enclosing match is found from there, or it would land in the first.
    if seeds
        .iter()
        .any(|seed| seed.anchor.is_some() && (seed.own.is_some() || !uses_own))
    {
        seeds.retain(|seed| seed.anchor.is_some());
    }
    let has_list = |term: &Term| matches!(term, Term::List(_));
    let is_linked = plan.links_blank_nodes
        || plan
            .branches
            .iter()
            .flat_map(|it| &it.node)
            .any(|node| has_list(&node.term));
    let wants_root = is_linked && seeds.iter().all(|seed| seed.own != Some(2));
    for seed in seeds.iter_mut() {
        seed.wants_root = wants_root;
    }
    let branch = &mut plan.branches[index];
    branch.uses_own = uses_own;
    branch.predicates = predicates;
    seeds
}
