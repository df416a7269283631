//! From a grammar's statements to a [`Program`].

mod ancestry;
mod bnf;
mod children;
mod commits;
mod conflict;
mod decisions;
mod earlier;
mod lower;
mod meaning;
mod order;
mod records;
mod rules;
mod scanner;
mod scope;
mod size;
mod stall;
mod states;
mod table;
mod threads;
mod traps;

use hashbrown::HashSet;

pub(crate) use self::meaning::Meanings;
use self::order::Tables;
pub(crate) use self::records::repetition as records;
pub(crate) use self::rules::Rules;
pub(crate) use self::scope::{BLANK, IRI, Kinds, LITERAL, Source, Want};
use self::size::MAX_TERMINALS;
use super::fault::{Fault, Result, within};
use super::language::ast::{Kind, Rule, Statement};
use super::language::pattern::any_case;
use super::program::{EARLIER, Input, Program, RuleInfo};
use super::terminals::{Named, Terminals, XmlName};

/// Each set is looked up range by range, among those of all sets.
const MAX_RANGES: usize = 10_000;

/// Also gives the warnings.
pub(crate) fn compile(text: &str, statements: Vec<Statement>) -> Result<(Program, Vec<Fault>)> {
    let rules = Rules::new(statements)?;
    let meanings = Meanings::new(&rules)?;
    let mut terminals = classes(&rules)?;
    // The scanner finds even the tokens that no rule uses, so the table needs columns for them.
    for token in rules.tokens.iter().filter(|token| !token.is_ignored) {
        let rule = &rules.list[token.rule];
        for branch in 0..rule.branches.len() {
            terminals.intern(Named::Token(rule.name.text.clone(), branch));
        }
    }
    let Tables {
        bnf,
        table,
        lookahead,
        mut warnings,
    } = order::tables(text, &rules, &meanings, &mut terminals)?;
    let input = if rules.is_xml {
        Input::Xml(children::pairs(&bnf, &terminals))
    } else if rules.tokens.is_empty() {
        Input::Characters
    } else {
        Input::Tokens(scanner::build(&rules, &mut terminals)?)
    };
    warnings.extend(traps::find(&rules, &meanings, &input, &terminals));
    warnings.sort_by_key(|warning| warning.at);
    let (record_end, record_has_end) = records::end(&bnf, &rules, &terminals);
    let holders = bnf.holders_of_records();
    let describe = |(index, rule): (usize, &Rule)| RuleInfo {
        name: rule.name.text.clone(),
        is_wanted: bnf.wanted[index],
        holds_records: holders[index],
        forgets: (EARLIER..)
            .zip(&meanings.kept)
            .filter_map(|(slot, kept)| (kept.part.scope == index).then_some(slot))
            .collect(),
    };
    let attribute = |name: &XmlName| terminals.find(&Named::Attribute(name.clone()));
    let inherited = rules.inherited.iter().filter_map(attribute).collect();
    let program = Program {
        rules: rules.list.iter().enumerate().map(describe).collect(),
        reductions: bnf.reductions(),
        prefixes: rules.prefixes,
        record_has_end,
        record_end,
        terminals,
        input,
        table,
        lookahead,
        inherited,
        opened: bnf.opened,
        earlier: meanings.kept.len(),
    };
    Ok((program, warnings))
}

fn classes(rules: &Rules) -> Result<Terminals> {
    let mut sets = vec![vec![('\n', '\n')]];
    for part in rules.parts() {
        match &part.kind {
            Kind::String(text) => sets.extend(text.chars().map(|c| vec![(c, c)])),
            Kind::Caseless(text) => sets.extend(text.chars().map(any_case)),
            Kind::Set(set) => sets.push(set.clone()),
            _ => {}
        }
    }
    sets.sort_unstable();
    sets.dedup();
    within(
        sets.len(),
        MAX_TERMINALS,
        0,
        "different characters and sets",
    )?;
    let ranges: HashSet<_> = sets.iter().flatten().collect();
    within(
        ranges.len(),
        MAX_RANGES,
        0,
        "different ranges of characters",
    )?;
    let terminals = Terminals::new(&sets);
    within(terminals.len(), MAX_TERMINALS, 0, "kinds of characters")?;
    Ok(terminals)
}
