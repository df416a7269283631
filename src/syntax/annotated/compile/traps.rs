//! Warnings of patterns that load, but do not read what they seem to.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::meaning::Meanings;
use super::rules::Rules;
use super::scope::{Source, Want};
use crate::Code;
use crate::syntax::annotated::fault::Fault;
use crate::syntax::annotated::language::ast::{Kind, Pattern, Set};
use crate::syntax::annotated::program::{Input, Scanned, Scanner};
use crate::syntax::annotated::terminals::{Named, Terminals};

const MAX_WARNINGS: usize = 10;
/// How many sets are tried against the tokens.
const MAX_SETS: usize = 200;

/// A pattern, and what is around it.
#[derive(Clone, Copy)]
struct Place<'g> {
    pattern: &'g Pattern,
    branch: (usize, usize),
    is_text: bool,
    is_repeated: bool,
}

pub(super) fn find(
    rules: &Rules,
    meanings: &Meanings,
    input: &Input,
    terminals: &Terminals,
) -> Vec<Fault> {
    let wants_text = |(rule, branch): (usize, usize), source| {
        let is_text = true;
        meanings.branches[rule][branch]
            .wants
            .contains_key(&Want { source, is_text })
    };
    let branches = |rule: usize, is_text: bool, is_repeated| {
        let outside_tokens = rules.list[rule]
            .branches
            .iter()
            .enumerate()
            .filter(move |_| rules.token(rule).is_none());
        outside_tokens.map(move |(index, branch)| Place {
            pattern: &branch.pattern,
            branch: (rule, index),
            is_text: is_text || wants_text((rule, index), Source::Whole),
            is_repeated,
        })
    };
    let mut waiting: Vec<_> = branches(0, false, false).collect();
    let (mut found, mut seen, mut sets) = (BTreeMap::new(), HashSet::new(), 0);
    while let Some(mut place) = waiting.pop() {
        let pattern = place.pattern;
        match (&pattern.kind, input) {
            (Kind::Rule(name), _) => {
                let rule = rules.find(name).unwrap_or_default();
                let is_text = place.is_text || wants_text(place.branch, Source::Rule(rule));
                if seen.insert((rule, is_text, place.is_repeated)) {
                    waiting.extend(branches(rule, is_text, place.is_repeated));
                }
            }
            (Kind::Label(name, _), _) => {
                place.is_text |= wants_text(place.branch, Source::Label(name.clone()));
            }
            (Kind::Repeated(_) | Kind::Counted(..), _) => place.is_repeated = true,
            (Kind::Choice(_), _) => {}
            (Kind::OtherElement, _) if place.is_text => {
                let message = "text() leaves out the text in the elements that this passes over; words ::= ([^] | xml(*, words))* keeps it";
                found.insert(pattern.at, (Code::DroppedData, message.to_owned()));
            }
            (Kind::Set(set), Input::Tokens(scanner)) if place.is_repeated && sets < MAX_SETS => {
                sets += 1;
                if let Some(warning) = hidden_token(set, place.is_text, scanner, terminals) {
                    found.insert(pattern.at, warning);
                }
            }
            (Kind::Sequence(parts), _) if parts.len() == 1 => {}
            _ => place.is_repeated = false,
        }
        waiting.extend(
            pattern
                .children()
                .into_iter()
                .map(|pattern| Place { pattern, ..place }),
        );
    }
    let fault = |(at, (code, message))| Fault { code, at, message };
    found.into_iter().take(MAX_WARNINGS).map(fault).collect()
}

/// A run of a set does not see the text in it that forms a token.
fn hidden_token(
    set: &Set,
    is_text: bool,
    scanner: &Scanner,
    terminals: &Terminals,
) -> Option<(Code, String)> {
    const REMEDY: &str = "make the whole of it a token, whose parts can be named";
    let (classes, mut seen) = (terminals.classes(set), vec![false; scanner.states.len()]);
    let (mut waiting, mut token) = (vec![0], None);
    while let Some(index) = waiting.pop() {
        let state = &scanner.states[index];
        match state.token.filter(|_| index != 0) {
            Some(Scanned::Ignored) if is_text => {
                let message = format!(
                    "what is ignored is dropped from the text that this matches, so \"green tea\" may become \"greentea\"; {REMEDY}"
                );
                return Some((Code::DroppedData, message));
            }
            Some(Scanned::Terminal(it)) if let Some(named) = terminals.named(it) => {
                token = token
                    .filter(|_| !matches!(named, Named::Token(..)))
                    .or(Some(it));
            }
            _ => {}
        }
        let next = classes.iter().filter_map(|&class| *state.next.get(class)?);
        let next = next.map(usize::from);
        waiting.extend(next.filter(|&next| !std::mem::replace(&mut seen[next], true)));
    }
    let message = format!(
        "this never matches text that forms the token {}; do without tokens, or {REMEDY}",
        terminals.describe(&[token?])
    );
    Some((Code::GrammarConflict, message))
}
