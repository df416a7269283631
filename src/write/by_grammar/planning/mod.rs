//! From a grammar's statements to a [`Plan`], or to the rule that cannot be run backwards.

mod branches;
mod edges;
mod facts;
mod languages;
mod names;
mod patterns;
mod planner;
mod seeds;
mod shortest;
mod terms;

use std::sync::Arc;

use self::facts::{Facts, WritableBranch};
use self::languages::{Languages, plainness};
use self::names::Names;
use self::planner::{Planner, Request};
use super::plan::{Branch, Columns, Layout, Plan, Rule};
use crate::syntax::annotated::compile::{self, Meanings, Rules};
use crate::syntax::annotated::fault::{Result, fault};
use crate::syntax::annotated::language::ast::Statement;
use crate::syntax::annotated::program::Program;

pub(crate) fn plan(statements: Vec<Statement>, program: Arc<Program>) -> Result<Plan> {
    let rules = Rules::new(statements)?;
    let meanings = Meanings::new(&rules)?;
    let facts = Facts::new(&rules, &meanings);
    let mut planner = Planner {
        facts: &facts,
        languages: Languages::new(&facts),
        names: Names::new(&rules)?,
        records: compile::records(&rules),
        has_header: has_header(&rules, &meanings)?,
        nodes: Vec::new(),
        constants: Vec::new(),
        dictionary: Default::default(),
        triples: 0,
        asked: vec![Request {
            rule: 0,
            is_spelled: false,
        }],
        place: (0, 0),
        locals: Default::default(),
        labels: Vec::new(),
    };
    let ignored = rules
        .tokens
        .iter()
        .filter(|token| token.is_ignored)
        .map(|token| token.rule);
    for rule in ignored.clone() {
        planner.ask(rule, false);
    }
    let mut planned: Vec<_> = rules
        .list
        .iter()
        .enumerate()
        .map(|(index, rule)| Rule {
            name: rule.name.text.clone(),
            is_token: rules.token(index).is_some(),
            ..Rule::default()
        })
        .collect();
    let (mut branches, mut is_meant, mut done) = (Vec::<Branch>::new(), Vec::new(), 0);
    while let Some(&Request { rule, is_spelled }) = planner.asked.get(done) {
        done += 1;
        if is_spelled {
            for (WritableBranch { index, pattern, .. }, branch) in
                facts.branches(rule).zip(planned[rule].branches.clone())
            {
                if branches[branch].spelled.is_none() {
                    planner.enter((rule, index));
                    branches[branch].spelled = Some(planner.pattern(pattern, true)?);
                }
            }
            continue;
        }
        let (first, mut ranks) = (branches.len(), Vec::new());
        for WritableBranch { index, meaning, .. } in facts.branches(rule) {
            ranks.push((plainness(meaning.node.as_ref()), branches.len()));
            is_meant.push(rules.list[rule].branches[index].spelling().is_some());
            branches.push(planner.branch((rule, index))?);
        }
        ranks.sort_unstable();
        planned[rule].branches = first..branches.len();
        planned[rule].plainest = ranks.into_iter().map(|rank| rank.1).collect();
    }
    let mut plan = Plan {
        program,
        columns: columns(&branches, &rules, &meanings)?,
        layout: if rules.is_xml {
            Layout::Xml(planner.names.declarations())
        } else {
            Layout::Characters
        },
        nodes: planner.nodes,
        constants: planner.constants,
        rules: planned,
        branches,
        seeds: Vec::new(),
        cursors: 0,
        links_blank_nodes: false,
    };
    seeds::add(&mut plan, &rules)?;
    if !shortest::sort(&mut plan, &is_meant) {
        let cause = "each match of it has an @error, is vast, or has a character that would not be read back";
        return fault(
            rules.list[0].name.at,
            format!("{} cannot be run backwards: {cause}", rules.name(0)),
        );
    }
    if !rules.tokens.is_empty() {
        let says = |rule: usize| plan.rules[rule].branches.clone().any(|it| is_meant[it]);
        let gaps = ignored.filter_map(|rule| {
            Some((
                says(rule),
                shortest::text(&plan, shortest::body(&plan, rule)?)?,
            ))
        });
        let best = gaps.min_by_key(|(says, gap)| (!says, !gap.trim().is_empty(), gap.len()));
        let (is_always, gap) = best.unwrap_or_default();
        plan.layout = Layout::Tokens { gap, is_always };
    }
    Ok(plan)
}

fn has_header(rules: &Rules, meanings: &Meanings) -> Result<Vec<bool>> {
    let part = match &meanings.kept[..] {
        [] => return Ok(vec![false; rules.list.len()]),
        [only] => &only.part,
        [_, second, ..] => return second_header(rules, second.part.scope),
    };
    let (is_inside, reaches) = (rules.inside(part.scope, None), rules.reaching(part.rule));
    let is_header =
        |rule| is_inside[rule] && reaches[rule] && (rule != part.rule || part.label.is_some());
    Ok((0..rules.list.len()).map(is_header).collect())
}

fn columns(branches: &[Branch], rules: &Rules, meanings: &Meanings) -> Result<Option<Columns>> {
    let Some(scope) = meanings.kept.first().map(|kept| kept.part.scope) else {
        return Ok(None);
    };
    let mut paired = branches.iter().enumerate().flat_map(|(branch, it)| {
        let triples = it.triples.iter().enumerate();
        triples.filter_map(move |(index, triple)| {
            triple.cells.map(|_| Columns {
                scope,
                branch,
                triple: index,
            })
        })
    });
    match (paired.next(), paired.next()) {
        (_, Some(_)) => second_header(rules, scope),
        (only, None) => Ok(only),
    }
}

fn second_header<T>(rules: &Rules, scope: usize) -> Result<T> {
    let cause = "earlier parts can only be written as one header, which one @add names";
    fault(
        rules.list[scope].name.at,
        format!("{} cannot be run backwards: {cause}", rules.name(scope)),
    )
}
