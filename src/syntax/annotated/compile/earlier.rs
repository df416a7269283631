//! Parts that a later rule names, as a row names the cells of its header.

use super::rules::Rules;
use crate::syntax::annotated::fault::{Result, within};
use crate::syntax::annotated::language::ast::{Kind, Pattern};
use crate::syntax::annotated::program::{EARLIER, Slot};

const MAX_KEPT: usize = 32;

#[derive(Clone, PartialEq)]
pub(crate) struct Earlier {
    /// The rule that is named, or the one that has the label.
    pub rule: usize,
    pub label: Option<String>,
    /// The nearest rule around both it and the rule that names it.
    pub scope: usize,
}

/// The `n`th of these has the slot `EARLIER + n`.
pub(crate) struct Kept {
    pub part: Earlier,
    pub is_text: bool,
    /// How often it can match in its scope: 0, 1, or 2 for more.
    pub times: usize,
}

/// The part of this name that ends before each match of `user` starts, if there is one.
pub(super) fn find(rules: &Rules, user: usize, name: &str) -> Option<Earlier> {
    let has_user = rules.reaching(user);
    let (rule, label) = match rules.find(name) {
        Some(rule) if has_user[rule] => return None,
        Some(rule) => (rule, None),
        None => {
            let has_label = |&rule: &usize| labelled(rules, rule, name).next().is_some();
            let mut owners = (0..rules.list.len()).filter(has_label);
            let only = owners.next().filter(|_| owners.next().is_none())?;
            (only, Some(name.to_owned()))
        }
    };
    let (has_part, mut scope) = (rules.reaching(rule), 0);
    for _ in &rules.list {
        let used = rules.uses[scope].iter();
        let mut holders = used.filter(|&&used| has_part[used] || has_user[used]);
        match (holders.next(), holders.next()) {
            (Some(&only), None) if scope != rule && has_part[only] && has_user[only] => {
                scope = only
            }
            _ => break,
        }
    }
    let order = Order {
        rules,
        has_part: &has_part,
        has_user: &has_user,
        label: label.as_deref().filter(|_| scope == rule),
    };
    let mut branches = rules.list[scope].branches.iter();
    let is_sound = scope != user
        && has_part[scope]
        && has_user[scope]
        && !rules.inside(scope, None)[scope]
        && branches.all(|branch| order.holds(&branch.pattern).is_some());
    is_sound.then_some(Earlier { rule, label, scope })
}

fn labelled<'g>(rules: &'g Rules, rule: usize, label: &str) -> impl Iterator<Item = &'g Pattern> {
    rules.list[rule]
        .branches
        .iter()
        .flat_map(|branch| branch.pattern.descendants())
        .filter(move |part| matches!(&part.kind, Kind::Label(name, _) if name == label))
}

struct Order<'g> {
    rules: &'g Rules,
    has_part: &'g [bool],
    has_user: &'g [bool],
    label: Option<&'g str>,
}

/// Whether a pattern contains the earlier part, and the rule that names it.
struct Contents {
    part: bool,
    user: bool,
}

impl Order<'_> {
    /// What `pattern` contains. `None` if the user could come before the part.
    fn holds(&self, pattern: &Pattern) -> Option<Contents> {
        let (mut part, mut user, mut is_in_order) = (false, false, true);
        for child in pattern.children() {
            let inner = self.holds(child)?;
            is_in_order &= !(user && inner.part);
            part |= inner.part;
            user |= inner.user;
        }
        let allows_both = match &pattern.kind {
            Kind::Rule(name) => {
                let rule = self.rules.find(name)?;
                part = self.has_part[rule];
                user = self.has_user[rule];
                false
            }
            Kind::Label(name, _) if Some(&**name) == self.label => {
                part = true;
                false
            }
            Kind::Repeated(_) | Kind::Counted(..) | Kind::Interleave(_) => false,
            Kind::Choice(_) => true,
            _ => is_in_order,
        };
        (allows_both || !(part && user)).then_some(Contents { part, user })
    }
}

impl Earlier {
    /// The rules whose nodes it stands for.
    pub(super) fn covered_rules(&self, rules: &Rules) -> Vec<usize> {
        let Some(label) = &self.label else {
            return vec![self.rule];
        };
        let used = labelled(rules, self.rule, label).flat_map(Pattern::rules);
        used.filter_map(|(name, _)| rules.find(name)).collect()
    }

    /// Gives its slot, and how often it can match.
    pub(super) fn keep(
        self,
        is_text: bool,
        rules: &Rules,
        kept: &mut Vec<Kept>,
        at: usize,
    ) -> Result<(Slot, usize)> {
        let known = kept
            .iter()
            .position(|it| it.part == self && it.is_text == is_text);
        let index = known.unwrap_or(kept.len());
        if known.is_none() {
            within(index + 1, MAX_KEPT, at, "parts that later rules name")?;
            kept.push(Kept {
                times: self.times(is_text, rules),
                part: self,
                is_text,
            });
        }
        Ok((EARLIER + index, kept[index].times))
    }

    fn times(&self, is_text: bool, rules: &Rules) -> usize {
        let mut counts = vec![0; rules.list.len()];
        let mut waiting = vec![self.rule];
        while let Some(rule) = waiting.pop() {
            let count = Count {
                rules,
                counts: &counts,
                label: self.label.as_deref().filter(|_| rule == self.rule),
                is_text,
            };
            let branches = rules.list[rule].branches.iter();
            let inner = branches
                .map(|branch| count.of(&branch.pattern, false))
                .max();
            let own = usize::from(rule == self.rule && self.label.is_none());
            let times = (own + inner.unwrap_or(0)).min(2);
            if std::mem::replace(&mut counts[rule], times) != times {
                waiting.extend(&rules.users[rule]);
            }
        }
        counts[self.scope]
    }
}

struct Count<'g> {
    rules: &'g Rules,
    /// For each rule, as far as is known.
    counts: &'g [usize],
    label: Option<&'g str>,
    is_text: bool,
}

impl Count<'_> {
    fn of(&self, pattern: &Pattern, in_label: bool) -> usize {
        match &pattern.kind {
            Kind::Rule(name) => {
                usize::from(in_label) + self.rules.find(name).map_or(0, |rule| self.counts[rule])
            }
            Kind::Label(name, inner) if Some(&**name) == self.label => {
                usize::from(self.is_text) + self.of(inner, !self.is_text)
            }
            _ => pattern.times(|part| self.of(part, in_label)),
        }
    }
}
