//! Puts alternatives in the order of their shortest matches, for where nothing calls for one.

use crate::write::by_grammar::plan::{Kind, NodeId, Plan, Target};

/// A character, against one step into a rule.
const CHARACTER: u64 = 1 << 10;
/// A match that needs a value, or states a triple, comes after all that do not.
const STATEMENT: u64 = 1 << 40;

/// `is_meant` tells the branches that say how they are written. Gives whether the start has a match.
pub(super) fn sort(plan: &mut Plan, is_meant: &[bool]) -> bool {
    let mut costs = vec![u64::MAX; plan.nodes.len()];
    let mut rules = vec![u64::MAX; plan.rules.len()];
    let of_branch = |plan: &Plan, costs: &[u64], index: usize| {
        let branch = &plan.branches[index];
        let triples = branch.triples.len() as u64;
        costs[branch.body].saturating_add(1 + triples * STATEMENT)
    };
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, node) in plan.nodes.iter().enumerate() {
            let sum = |parts: &mut dyn Iterator<Item = &usize>| {
                parts.fold(0, |sum: u64, &part| sum.saturating_add(costs[part]))
            };
            costs[index] = match &node.kind {
                Kind::Text(text) => text.len() as u64 * CHARACTER,
                Kind::Verbatim(..) => 0,
                Kind::Sequence(parts) => sum(&mut parts.iter()),
                Kind::Choice(parts, _) => {
                    parts.iter().map(|&it| costs[it]).min().unwrap_or(u64::MAX)
                }
                Kind::Repeat(repeat) => costs[repeat.item].saturating_mul(repeat.least as u64),
                Kind::Element(element) => {
                    sum(&mut element.attributes.iter().chain(&element.content))
                        .saturating_add(CHARACTER * element.name.len() as u64)
                }
                Kind::Site(site) => match site.target {
                    Target::Rule { rule, .. } => rules[rule],
                    Target::Text { filler, .. } => costs[filler],
                }
                .saturating_add(STATEMENT * (site.nodes.len() + site.texts.len()) as u64),
            };
        }
        for (rule, cost) in plan.rules.iter().zip(&mut rules) {
            let least = rule
                .branches
                .clone()
                .map(|it| of_branch(plan, &costs, it))
                .min();
            has_changed |= std::mem::replace(cost, least.unwrap_or(u64::MAX)) != *cost;
        }
    }
    for node in &mut plan.nodes {
        if let Kind::Choice(_, shortest) = &mut node.kind {
            shortest.sort_by_key(|&part| costs[part]);
        }
    }
    for index in 0..plan.rules.len() {
        let mut shortest: Vec<_> = plan.rules[index].branches.clone().collect();
        shortest.sort_by_key(|&it| (!is_meant[it], of_branch(plan, &costs, it)));
        plan.rules[index].shortest = shortest;
    }
    for index in 0..plan.nodes.len() {
        if let Kind::Repeat(repeat) = &plan.nodes[index].kind
            && costs[repeat.item] < STATEMENT
            && let spacer = text(plan, repeat.item)
            && let Kind::Repeat(repeat) = &mut plan.nodes[index].kind
        {
            repeat.spacer = spacer;
        }
    }
    rules[0] != u64::MAX
}

/// The body of a rule's shortest branch.
pub(super) fn body(plan: &Plan, rule: usize) -> Option<NodeId> {
    Some(plan.branches[*plan.rules[rule].shortest.first()?].body)
}

/// The shortest match of a node that has at least one character, if it is short and plain text.
pub(super) fn text(plan: &Plan, node: NodeId) -> Option<String> {
    let (mut text, mut waiting) = (String::new(), vec![node]);
    for _ in 0..100 {
        let Some(node) = waiting.pop() else {
            return Some(text).filter(|text| !text.is_empty());
        };
        match &plan.nodes[node].kind {
            Kind::Text(more) => text.push_str(more),
            Kind::Sequence(parts) => waiting.extend(parts.iter().rev()),
            Kind::Choice(_, shortest) => waiting.push(*shortest.first()?),
            Kind::Repeat(repeat) => {
                let is_all = text.is_empty() && waiting.is_empty() && repeat.first != 0;
                let item = &plan.nodes[repeat.item];
                let is_silent = item.slots.is_empty() && item.free.is_empty();
                let times = repeat.least.max(usize::from(is_all && is_silent));
                waiting.extend(std::iter::repeat_n(repeat.item, times));
            }
            Kind::Site(site) if let Target::Rule { rule, .. } = site.target => {
                waiting.push(body(plan, rule)?)
            }
            _ => return None,
        }
    }
    None
}
