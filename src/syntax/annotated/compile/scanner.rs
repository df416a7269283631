//! The automaton that finds declared tokens, by Thompson's construction and then by subsets.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::rules::Rules;
use crate::syntax::annotated::fault::{Result, fault, within};
use crate::syntax::annotated::language::ast::{Kind, Pattern};
use crate::syntax::annotated::language::pattern::any_case;
use crate::syntax::annotated::program::{Scanned, Scanner, ScannerState};
use crate::syntax::annotated::terminals::{Named, Terminal, Terminals};

const MAX_PARTS: usize = 20_000;
const MAX_DEPTH: usize = 200;
const MAX_STATES: usize = 4000;
const MAX_WORK: usize = 5_000_000;

#[derive(Default)]
struct Node {
    /// The nodes that are reached without a character.
    free: Vec<usize>,
    steps: Vec<(Terminal, usize)>,
    token: Option<Scanned>,
}

/// Node 0 is the start. Of two tokens that match the same text, the earlier node wins.
struct Automaton<'g> {
    rules: &'g Rules,
    terminals: &'g mut Terminals,
    nodes: Vec<Node>,
    parts: usize,
    work: usize,
}

pub(super) fn build(rules: &Rules, terminals: &mut Terminals) -> Result<Scanner> {
    let mut automaton = Automaton {
        rules,
        terminals,
        nodes: vec![Node::default()],
        parts: 0,
        work: 0,
    };
    for terminal in 0..automaton.terminals.len() {
        let (end, terminal) = match automaton.terminals.named(terminal).cloned() {
            Some(Named::Keyword(word)) => match *word.chars().collect::<Vec<_>>() {
                [only] => (
                    automaton.string(&word, 0, 0)?,
                    automaton.terminals.class(only),
                ),
                _ => (automaton.string(&word, 0, 0)?, terminal),
            },
            Some(Named::Caseless(word)) => (automaton.caseless(&word, 0, 0)?, terminal),
            _ => continue,
        };
        automaton.nodes[end].token = Some(Scanned::Terminal(terminal));
    }
    for token in &rules.tokens {
        let rule = &rules.list[token.rule];
        for (number, branch) in rule.branches.iter().enumerate() {
            if token.is_ignored && (branch.has_meaning() || rules.has_meaning_in(&branch.pattern)) {
                return fault(
                    branch.pattern.at,
                    "an ignored token cannot have annotations, other than @write",
                );
            }
            let last = automaton.pattern(&branch.pattern, 0, 0)?;
            let end = automaton.after(&[last], branch.pattern.at)?;
            automaton.nodes[end].token = Some(if token.is_ignored {
                Scanned::Ignored
            } else {
                Scanned::Terminal(
                    automaton
                        .terminals
                        .intern(Named::Token(rule.name.text.clone(), number)),
                )
            });
        }
    }
    automaton.determinise()
}

impl Automaton<'_> {
    /// A new node, which these reach without a character.
    fn after(&mut self, sources: &[usize], at: usize) -> Result<usize> {
        let node = self.nodes.len();
        within(node, MAX_PARTS, at, "parts in its tokens")?;
        self.nodes.push(Node::default());
        for &source in sources.iter() {
            self.nodes[source].free.push(node);
        }
        Ok(node)
    }

    fn step(&mut self, classes: &[Terminal], from: usize, at: usize) -> Result<usize> {
        let to = self.after(&[], at)?;
        self.work += classes.len();
        within(self.work, MAX_WORK, at, "steps in its tokens")?;
        self.nodes[from]
            .steps
            .extend(classes.iter().map(|&class| (class, to)));
        Ok(to)
    }

    fn string(&mut self, text: &str, from: usize, at: usize) -> Result<usize> {
        text.chars().try_fold(from, |from, c| {
            self.step(&[self.terminals.class(c)], from, at)
        })
    }

    fn caseless(&mut self, text: &str, from: usize, at: usize) -> Result<usize> {
        text.chars().try_fold(from, |from, c| {
            self.step(&self.terminals.classes(&any_case(c)), from, at)
        })
    }

    fn repeated(&mut self, item: &Pattern, from: usize, depth: usize) -> Result<usize> {
        let start = self.after(&[from], item.at)?;
        let end = self.pattern(item, start, depth)?;
        self.nodes[end].free.push(start);
        self.after(&[end], item.at)
    }

    /// Adds the ways through `pattern` from a node, and gives the node where they end.
    fn pattern(&mut self, pattern: &Pattern, from: usize, depth: usize) -> Result<usize> {
        let (at, depth) = (pattern.at, depth + 1);
        if depth > MAX_DEPTH {
            return fault(at, "a token cannot contain itself, or nest this deeply");
        }
        self.parts += 1;
        within(self.parts, MAX_PARTS, at, "parts in its tokens")?;
        let choices = match &pattern.kind {
            Kind::String(text) => return self.string(&text.replace("\r\n", "\n"), from, at),
            Kind::Commit => {
                return fault(
                    at,
                    "~ has no effect in a token, since the longest match is taken",
                );
            }
            Kind::Set(set) => return self.step(&self.terminals.classes(set), from, at),
            Kind::Caseless(text) => return self.caseless(text, from, at),
            Kind::Repeated(item) => return self.repeated(item, from, depth),
            Kind::Counted(item, least, most) => {
                let mut ends = vec![from];
                for count in 1..=most.unwrap_or(*least) {
                    ends.push(match most {
                        None if count == *least => self.repeated(item, ends[count - 1], depth)?,
                        _ => self.pattern(item, ends[count - 1], depth)?,
                    });
                }
                return self.after(&ends[*least..], at);
            }
            Kind::Interleave(_) => {
                return fault(at, "the parts of a token cannot come in any order");
            }
            Kind::Optional(part) => {
                let end = self.pattern(part, from, depth)?;
                return self.after(&[from, end], at);
            }
            Kind::Choice(parts) => parts.iter().collect(),
            Kind::Rule(name) => {
                let index = self.rules.index(name, at)?;
                let branches = &self.rules.list[index].branches;
                branches
                    .iter()
                    .map(|branch| &branch.pattern)
                    .collect::<Vec<_>>()
            }
            _ => {
                let mut end = from;
                for part in pattern.children() {
                    end = self.pattern(part, end, depth)?;
                }
                return Ok(end);
            }
        };
        let ends = choices
            .into_iter()
            .map(|choice| self.pattern(choice, from, depth))
            .collect::<Result<Vec<_>>>()?;
        self.after(&ends, at)
    }

    fn closure(&mut self, mut waiting: Vec<usize>) -> Result<BTreeSet<usize>> {
        let mut reached = BTreeSet::new();
        while let Some(node) = waiting.pop() {
            self.work += 1;
            if reached.insert(node) {
                waiting.extend(&self.nodes[node].free);
            }
        }
        within(self.work, MAX_WORK, 0, "steps in its tokens")?;
        Ok(reached)
    }

    fn determinise(mut self) -> Result<Scanner> {
        let mut subsets = vec![self.closure(vec![0])?];
        let (mut numbers, mut states) = (HashMap::new(), Vec::new());
        while let Some(subset) = subsets.get(states.len()) {
            let token = subset.iter().find_map(|&node| self.nodes[node].token);
            let mut targets = vec![Vec::new(); self.terminals.classes_end()];
            for &(class, to) in subset.iter().flat_map(|&node| &self.nodes[node].steps) {
                targets[class].push(to);
            }
            let mut next = Vec::new();
            for target in targets {
                let subset = self.closure(target)?;
                if subset.is_empty() {
                    next.push(None);
                    continue;
                }
                let number = *numbers.entry(subset).or_insert_with_key(|subset| {
                    subsets.push(subset.clone());
                    (subsets.len() - 1) as u16
                });
                next.push(Some(number));
            }
            within(subsets.len(), MAX_STATES, 0, "states in its tokens")?;
            if next.iter().all(Option::is_none) {
                next.clear();
            }
            states.push(ScannerState { next, token });
        }
        Ok(Scanner { states })
    }
}
