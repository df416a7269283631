//! What counts as a record when faults are skipped.

use super::bnf::Bnf;
use super::rules::Rules;
use crate::syntax::annotated::language::ast::{Kind, Pattern};
use crate::syntax::annotated::terminals::{Named, Terminal, Terminals};

/// The repetition whose items `--skip-errors` drops: the last of the outermost ones in the start
/// rule, or else in the nearest rule that has one. Runs of single characters do not count.
pub(crate) fn repetition(rules: &Rules) -> Option<&Pattern> {
    fn last(pattern: &Pattern) -> Option<&Pattern> {
        match &pattern.kind {
            Kind::Repeated(item)
                if !matches!(
                    item.kind,
                    Kind::Set(_) | Kind::String(_) | Kind::Caseless(_) | Kind::OtherElement
                ) =>
            {
                Some(pattern)
            }
            // Where no member repeats, the records lie further in.
            Kind::Interleave(members) if members.iter().any(|member| member.is_repeated) => {
                Some(pattern)
            }
            Kind::Element(element) => last(element.content.as_ref()?),
            _ => pattern.children().into_iter().rev().find_map(last),
        }
    }
    let (mut order, mut done) = (vec![0], 0);
    while let Some(&rule) = order.get(done) {
        done += 1;
        let branches = rules.list[rule]
            .branches
            .iter()
            .filter(|_| rules.token(rule).is_none());
        if let Some(found) = branches
            .clone()
            .rev()
            .find_map(|branch| last(&branch.pattern))
        {
            return Some(found);
        }
        let used: Vec<_> = branches.flat_map(|branch| branch.pattern.rules()).collect();
        for used in used.iter().rev().filter_map(|used| rules.find(used.0)) {
            if !order.contains(&used) {
                order.push(used);
            }
        }
    }
    None
}

/// The terminal to resume after, and whether it is a part of the record before it.
pub(super) fn end(bnf: &Bnf, rules: &Rules, terminals: &Terminals) -> (Terminal, bool) {
    let last = bnf
        .records
        .map(|records| bnf.last(records))
        .unwrap_or_default();
    let end = match last[..] {
        [only] if is_mark(only, rules, terminals) => only,
        _ => terminals.class('\n'),
    };
    (end, last.contains(&end))
}

/// Whether `terminal` is written as a string. What a set or a token matches is a record's content,
/// and says nothing of where it ends.
fn is_mark(terminal: Terminal, rules: &Rules, terminals: &Terminals) -> bool {
    let ends_in_it = |text: &str| text.ends_with(|c| terminals.class(c) == terminal);
    matches!(
        terminals.named(terminal),
        Some(Named::Keyword(_) | Named::Caseless(_))
    ) || rules
        .parts()
        .any(|part| matches!(&part.kind, Kind::String(text) if ends_in_it(text)))
}
