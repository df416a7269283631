//! What follows for each rule from the rules in it.

use super::edges::{self, Edges};
use crate::syntax::annotated::compile::{Meanings, Rules};
use crate::syntax::annotated::language::ast::{Kind, Pattern};
use crate::syntax::annotated::program::{Meaning, Term};

pub(super) struct Facts<'g> {
    pub rules: &'g Rules,
    pub meanings: &'g Meanings,
    /// It, or a rule in it, states triples.
    pub speaks: Vec<bool>,
    /// It has a match that is characters alone, and states nothing.
    is_bare: Vec<bool>,
    /// It can have characters at any depth, and outside all elements.
    has_text: [Vec<bool>; 2],
    edges: Vec<Edges>,
}

pub(super) struct WritableBranch<'g> {
    /// Its place among all the branches of its rule.
    pub index: usize,
    pub pattern: &'g Pattern,
    pub meaning: &'g Meaning,
}

/// Whether a match of a branch can give statements by itself.
fn states(meaning: &Meaning) -> bool {
    !meaning.triples.is_empty()
        || matches!(&meaning.node, Some(it) if matches!(it.term, Term::List(_)))
}

impl<'g> Facts<'g> {
    pub fn new(rules: &'g Rules, meanings: &'g Meanings) -> Self {
        let none = vec![false; rules.list.len()];
        let mut facts = Self {
            rules,
            meanings,
            speaks: none.clone(),
            is_bare: none.clone(),
            has_text: [none.clone(), none],
            edges: edges::of_rules(rules),
        };
        let mut waiting: Vec<_> = (0..rules.list.len()).collect();
        while let Some(rule) = waiting.pop() {
            let any = |test: &dyn Fn(&Pattern, &Meaning) -> bool| {
                facts
                    .branches(rule)
                    .any(|branch| test(branch.pattern, branch.meaning))
            };
            let now = [
                any(&|pattern, meaning| states(meaning) || facts.speaks_in(pattern)),
                any(&|pattern, meaning| !states(meaning) && facts.is_bare(pattern)),
                any(&|pattern, _| facts.has_text(pattern, true)),
                any(&|pattern, _| facts.has_text(pattern, false)),
            ];
            let [deep, shallow] = &mut facts.has_text;
            let lists = [&mut facts.speaks, &mut facts.is_bare, deep, shallow];
            if lists.map(|list| list[rule]) != now {
                facts.speaks[rule] = now[0];
                facts.is_bare[rule] = now[1];
                facts.has_text[0][rule] = now[2];
                facts.has_text[1][rule] = now[3];
                waiting.extend(&rules.users[rule]);
            }
        }
        facts
    }

    /// The branches of a rule that have no `@error`.
    pub fn branches(&self, rule: usize) -> impl Iterator<Item = WritableBranch<'g>> + use<'g> {
        let both = self.rules.list[rule]
            .branches
            .iter()
            .zip(&self.meanings.branches[rule]);
        both.enumerate()
            .map(|(index, (branch, resolved))| WritableBranch {
                index,
                pattern: &branch.pattern,
                meaning: &resolved.meaning,
            })
            .filter(|branch| branch.meaning.error.is_none())
    }

    pub fn silent_branches(&self, rule: usize) -> impl Iterator<Item = &'g Pattern> + use<'g> {
        self.branches(rule)
            .filter(|branch| !states(branch.meaning))
            .map(|branch| branch.pattern)
    }

    pub fn rule(&self, name: &str) -> usize {
        self.rules.find(name).unwrap_or_default()
    }

    pub fn edges(&self, pattern: &Pattern) -> Edges {
        edges::of(pattern, self.rules, &self.edges)
    }

    pub fn speaks_in(&self, pattern: &Pattern) -> bool {
        pattern
            .rules()
            .any(|(name, _)| self.speaks[self.rule(name)])
    }

    pub fn is_bare(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            Kind::Element(_) | Kind::OtherElement => false,
            Kind::Rule(name) => self.is_bare[self.rule(name)],
            Kind::Optional(_) | Kind::Counted(_, 0, _) => true,
            Kind::Choice(parts) => parts.iter().any(|part| self.is_bare(part)),
            Kind::Interleave(members) => members
                .iter()
                .all(|member| member.is_optional || self.is_bare(&member.pattern)),
            _ => pattern.children().iter().all(|part| self.is_bare(part)),
        }
    }

    pub fn has_text(&self, pattern: &Pattern, in_elements: bool) -> bool {
        match &pattern.kind {
            Kind::String(text) | Kind::Caseless(text) => !text.is_empty(),
            Kind::Set(_) => true,
            Kind::Rule(name) => self.has_text[usize::from(!in_elements)][self.rule(name)],
            Kind::Element(element) => {
                in_elements
                    && element
                        .content
                        .as_ref()
                        .is_some_and(|it| self.has_text(it, true))
            }
            _ => pattern
                .children()
                .iter()
                .any(|part| self.has_text(part, in_elements)),
        }
    }

    /// Whether a match of `rule` can start with another.
    pub fn is_left_recursive(&self, rule: usize) -> bool {
        let patterns = |rule| self.branches(rule).map(|branch| branch.pattern);
        let mut waiting: Vec<_> = patterns(rule).collect();
        let mut seen = vec![false; self.speaks.len()];
        while let Some(pattern) = waiting.pop() {
            match &pattern.kind {
                Kind::Rule(name) if !std::mem::replace(&mut seen[self.rule(name)], true) => {
                    waiting.extend(patterns(self.rule(name)));
                }
                Kind::Sequence(parts) => waiting.push(&parts[0]),
                Kind::Element(_) => {}
                _ => waiting.extend(pattern.children()),
            }
        }
        seen[rule]
    }
}
