//! The characters at the ends of a pattern, which tell where two parts would run together.

use crate::syntax::annotated::compile::Rules;
use crate::syntax::annotated::language::ast::{Kind, Pattern};
use crate::syntax::annotated::language::pattern::any_case;
use crate::write::by_grammar::plan::{Chars, chars};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Edges {
    /// What a match can start with, and what it could go on with at its end.
    pub first: Chars,
    pub more: Chars,
    is_nullable: bool,
}

impl Edges {
    fn or(self, other: Self) -> Self {
        Self {
            first: self.first | other.first,
            more: self.more | other.more,
            is_nullable: self.is_nullable | other.is_nullable,
        }
    }

    fn then(self, next: Self) -> Self {
        Self {
            first: self.first | if self.is_nullable { next.first } else { 0 },
            more: next.more | if next.is_nullable { self.more } else { 0 },
            is_nullable: self.is_nullable && next.is_nullable,
        }
    }

    fn repeated(self, is_optional: bool) -> Self {
        Self {
            more: self.more | self.first,
            is_nullable: self.is_nullable || is_optional,
            ..self
        }
    }
}

pub(super) fn of_rules(rules: &Rules) -> Vec<Edges> {
    let mut all = vec![Edges::default(); rules.list.len()];
    let mut waiting: Vec<_> = (0..all.len()).collect();
    while let Some(rule) = waiting.pop() {
        let branches = rules.list[rule].branches.iter();
        let now = branches.fold(all[rule], |sum, it| sum.or(of(&it.pattern, rules, &all)));
        if std::mem::replace(&mut all[rule], now) != now {
            waiting.extend(&rules.users[rule]);
        }
    }
    all
}

pub(super) fn of(pattern: &Pattern, rules: &Rules, known: &[Edges]) -> Edges {
    let set = |ranges: &[(char, char)]| Edges {
        first: ranges
            .iter()
            .fold(0, |all, &(first, last)| all | chars(first, last)),
        more: 0,
        is_nullable: ranges.is_empty(),
    };
    let parts = pattern
        .children()
        .into_iter()
        .map(|part| of(part, rules, known));
    let any = |parts: &mut dyn Iterator<Item = Edges>| parts.fold(Edges::default(), Edges::or);
    match &pattern.kind {
        Kind::String(text) => set(text.chars().next().map(|c| (c, c)).as_slice()),
        Kind::Caseless(text) => set(&text.chars().next().map(any_case).unwrap_or_default()),
        Kind::Commit => set(&[]),
        Kind::Set(ranges) => set(ranges),
        Kind::Rule(name) => known[rules.find(name).unwrap_or_default()],
        Kind::Sequence(_) => parts.fold(set(&[]), Edges::then),
        Kind::Choice(_) | Kind::Label(..) => any(&mut { parts }),
        Kind::Counted(_, least, Some(most)) if least == most => any(&mut { parts }),
        Kind::Repeated(_) | Kind::Counted(_, 1.., _) => any(&mut { parts }).repeated(false),
        Kind::Optional(_) | Kind::Counted(..) | Kind::Interleave(_) => {
            any(&mut { parts }).repeated(true)
        }
        Kind::Element(_) | Kind::OtherElement => Edges::default(),
    }
}
