//! `a & b`: any number of any member, which are counted at the end.

use super::Lowering;
use crate::common::error::Excerpt;
use crate::syntax::annotated::compile::bnf::{Body, Role, Symbol};
use crate::syntax::annotated::fault::Result;
use crate::syntax::annotated::language::ast::{Kind, Member, Pattern};
use crate::syntax::annotated::program::{Bound, Capture};
use crate::syntax::annotated::terminals::{ANY, OTHER_ELEMENT, quoted};

impl Lowering<'_> {
    pub(super) fn interleave(
        &mut self,
        members: &[Member],
        is_records: bool,
        at: usize,
    ) -> Result<Symbol> {
        let (mut parts, mut bounds) = (Vec::new(), Vec::new());
        for member in members {
            let mut bodies = self.bodies(&member.pattern)?;
            if !(member.is_optional && member.is_repeated) {
                let slot = self.next_slot;
                let rule = self.rules.name(self.rule);
                let name = name(&member.pattern);
                self.next_slot += 1;
                for body in bodies.iter_mut() {
                    body.labels.push(Capture::Text(slot, 0..0));
                }
                bounds.push(Bound {
                    slot,
                    if_missing: (!member.is_optional).then(|| format!("this {rule} has no {name}")),
                    if_repeated: (!member.is_repeated)
                        .then(|| format!("this {rule} has more than one {name}")),
                });
            }
            parts.push((bodies, member.pattern.at));
        }
        if self.rules.is_xml && !self.takes_other_elements(members) {
            parts.push((vec![Body::of([Symbol::Terminal(OTHER_ELEMENT)])], at));
        }
        let item = self.choice(parts, at)?;
        let items = vec![self.repetition(item, is_records, at)?];
        let bodies = self.optional(items, at)?;
        self.bnf.bounds.push(bounds.into());
        let role = Role::Interleave(self.bnf.bounds.len() - 1);
        self.helper(role, vec![bodies], at).map(Symbol::Nonterminal)
    }

    fn takes_other_elements(&self, members: &[Member]) -> bool {
        let mut waiting: Vec<_> = members.iter().map(|member| &member.pattern).collect();
        let mut seen = vec![false; self.rules.list.len()];
        while let Some(pattern) = waiting.pop() {
            match &pattern.kind {
                Kind::OtherElement => return true,
                Kind::Element(element) if element.name.text == ANY => return true,
                Kind::Element(_) => {}
                Kind::Rule(name) => {
                    if let Some(rule) = self.rules.find(name)
                        && !seen[rule]
                    {
                        seen[rule] = true;
                        let branches = &self.rules.list[rule].branches;
                        waiting.extend(branches.iter().map(|branch| &branch.pattern));
                    }
                }
                _ => waiting.extend(pattern.children()),
            }
        }
        false
    }
}

fn name(member: &Pattern) -> String {
    let name = member.descendants().find_map(|part| match &part.kind {
        Kind::Rule(name) | Kind::Label(name, _) => Some(Excerpt(name).to_string()),
        Kind::Element(element) => Some(format!("<{}>", Excerpt(&element.name.text))),
        Kind::String(text) | Kind::Caseless(text) => Some(quoted(text)),
        _ => None,
    });
    name.unwrap_or_else(|| "match of a set".into())
}
