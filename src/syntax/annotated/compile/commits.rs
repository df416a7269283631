//! Finds the alternatives whose `~` shuts out a later one.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::bnf::{Bnf, Symbol, Way};
use crate::syntax::annotated::terminals::Terminal;

/// The ways that have a `~` at any depth, and can start as a later alternative does.
pub(super) fn contested(bnf: &Bnf) -> BTreeSet<Way> {
    let has_commit = with_commits(bnf);
    let mut first = HashMap::new();
    let mut starts = BTreeMap::<Way, BTreeSet<Terminal>>::new();
    let mut committing = BTreeSet::new();
    for (index, production) in bnf.productions.iter().enumerate() {
        let body = &production.body;
        for &(place, way) in body.ways.iter().filter(|it| bnf.forks[it.1.0].is_choice) {
            if has_commit[index] {
                committing.insert(way);
            }
            for &symbol in &body.symbols[place..] {
                let terminals = first.entry(symbol).or_insert_with(|| bnf.first(symbol));
                starts.entry(way).or_default().extend(&*terminals);
                if !bnf.is_nullable(symbol) {
                    break;
                }
            }
        }
    }
    committing.retain(|&(fork, way)| {
        let mut later = starts.range((fork, way + 1)..(fork + 1, 0));
        let own = starts.get(&(fork, way));
        own.is_some_and(|own| later.any(|(_, other)| !own.is_disjoint(other)))
    });
    committing
}

/// For each production, whether a match of it can pass a `~`.
fn with_commits(bnf: &Bnf) -> Vec<bool> {
    let mut users = vec![Vec::new(); bnf.nonterminals.len()];
    let mut waiting = Vec::new();
    for (index, production) in bnf.productions.iter().enumerate() {
        if !production.body.commits.is_empty() {
            waiting.push(index);
        }
        for symbol in &production.body.symbols {
            if let Symbol::Nonterminal(used) = *symbol {
                users[used].push(index);
            }
        }
    }
    let mut has_commit = vec![false; bnf.productions.len()];
    while let Some(index) = waiting.pop() {
        has_commit[index] = true;
        waiting.append(&mut users[bnf.productions[index].nonterminal]);
    }
    has_commit
}
