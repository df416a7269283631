//! Puts the pattern and the annotations of a branch together.

use regex_syntax::hir::Hir;

use super::languages::{Place, repeat};
use super::planner::Planner;
use super::terms::Context;
use crate::common::error::Excerpt;
use crate::syntax::annotated::compile::{BLANK, Kinds, Source};
use crate::syntax::annotated::fault::{Result, fault};
use crate::syntax::annotated::language::ast::{self, Name};
use crate::write::by_grammar::plan::{
    Branch, Kind, NodeId, OWN, Slot, SlotInfo, Target, Term, WHOLE,
};

impl Planner<'_> {
    pub(super) fn branch(&mut self, place: Place) -> Result<Branch> {
        let facts = self.facts;
        let (rule, written) = (place.0, &facts.rules.list[place.0].branches[place.1]);
        let (resolved, pattern) = (&facts.meanings.branches[rule][place.1], &written.pattern);
        let named = |name: &str, is_text| SlotInfo {
            name: name.into(),
            is_text,
            least: 1,
            ..SlotInfo::default()
        };
        let own_name = &facts.rules.list[rule].name.text;
        let mut slots = vec![named(own_name, false), named(own_name, true)];
        slots.extend(written.new_nodes().map(|name| named(&name.text, false)));
        let (parts, first) = (self.enter(place), self.nodes.len());
        let body = match written.spelling() {
            Some(text) => self.spelling(written, text, parts.is_empty())?,
            None => self.pattern(pattern, false)?,
        };
        let has_whole = self.locals.values().any(|&slot| slot == WHOLE);
        let spelled = if has_whole {
            Some(self.pattern(pattern, true)?)
        } else {
            None
        };
        if let Some(node) = spelled
            && matches!(self.nodes[node].kind, Kind::Verbatim(..))
        {
            slots[WHOLE].patterns.push(node);
        }
        let mut kinds = vec![BLANK; slots.len()];
        let mut covered = vec![Vec::new(); slots.len()];
        for (want, number) in parts {
            let (patterns, rules) = self.sites(first, slots.len());
            kinds.push(
                rules
                    .iter()
                    .fold(0, |all, &it| all | facts.meanings.kinds[it]),
            );
            covered.push(rules);
            slots.push(SlotInfo {
                is_repeated: resolved.repeated.contains(&number),
                least: self.least(body, slots.len()),
                patterns,
                ..match &want.source {
                    Source::Label(label) => named(label, want.is_text),
                    Source::Rule(rule) => named(&facts.rules.list[*rule].name.text, want.is_text),
                    Source::Whole => named(own_name, true),
                }
            });
        }
        if resolved.meaning.node.is_some() {
            kinds[OWN] = facts.meanings.kinds[rule];
        }
        let mut branch = self.annotations(slots, &kinds, (body, spelled), pattern.at)?;
        for triple in &branch.triples {
            let rivals = branch
                .triples
                .iter()
                .filter(|it| it.filters[1] == triple.filters[1]);
            if let (Term::Node(slot), 2..) = (&triple.terms[2], rivals.count()) {
                branch.slots[*slot].rivalled.clone_from(&covered[*slot]);
            }
        }
        Ok(branch)
    }

    /// For the sites of `slot` from the node `first` on: their patterns if all have one, and their rules.
    fn sites(&self, first: NodeId, slot: Slot) -> (Vec<NodeId>, Vec<usize>) {
        let (mut patterns, mut rules) = (Some(Vec::new()), Vec::new());
        for node in &self.nodes[first..] {
            let Kind::Site(site) = &node.kind else {
                continue;
            };
            match site.target {
                _ if !site.nodes.contains(&slot) && !site.texts.contains(&slot) => {}
                Target::Text { spelled, .. }
                    if matches!(self.nodes[spelled].kind, Kind::Verbatim(..)) =>
                {
                    if let Some(list) = &mut patterns {
                        list.push(spelled);
                    }
                }
                Target::Text { .. } => patterns = None,
                Target::Rule { rule, .. } => {
                    patterns = None;
                    if !rules.contains(&rule) {
                        rules.push(rule);
                    }
                }
            }
        }
        (patterns.unwrap_or_default(), rules)
    }

    fn annotations(
        &mut self,
        mut slots: Vec<SlotInfo>,
        kinds: &[Kinds],
        (body, spelled): (NodeId, Option<NodeId>),
        at: usize,
    ) -> Result<Branch> {
        let meaning = &self.facts.meanings.branches[self.place.0][self.place.1].meaning;
        let context = Context {
            slots: &slots,
            kinds,
            awaits: None,
            at,
        };
        let node = meaning
            .node
            .as_ref()
            .map(|it| self.each(it, context))
            .transpose()?;
        let triples = meaning.triples.iter().map(|it| self.triple(it, context));
        let triples = triples.collect::<Result<Vec<_>>>()?;
        let mut listed = Vec::<Slot>::new();
        for term in triples
            .iter()
            .flat_map(|it| &it.terms)
            .chain(node.iter().map(|it| &it.term))
        {
            term.walk(&mut |term| {
                if let Term::List(item) = term {
                    listed.extend(&item.direct);
                }
            });
        }
        if let Some((_, &slot)) = listed
            .iter()
            .enumerate()
            .find(|(at, it)| listed[..*at].contains(it))
        {
            return self.refuse(
                at,
                &format!("{} is in two lists", Excerpt(&slots[slot].name)),
            );
        }
        for &slot in triples
            .iter()
            .flat_map(|triple| &triple.slots)
            .chain(&listed)
        {
            slots[slot].is_stated = true;
        }
        Ok(Branch {
            rule: self.place.0,
            body,
            spelled,
            slots,
            node,
            triples,
            uses_own: false,
            seeds: Vec::new(),
            inner_seeds: Vec::new(),
            predicates: Vec::new(),
        })
    }

    /// The text of `@write`, which is to be a match of the pattern, with any layout around it.
    fn spelling(
        &mut self,
        branch: &ast::Branch,
        text: &Name,
        has_no_parts: bool,
    ) -> Result<NodeId> {
        let (rules, pattern) = (self.facts.rules, &branch.pattern);
        if !has_no_parts || self.facts.speaks_in(pattern) {
            let cause = "@write gives the whole text of an alternative, which leaves no place for its values; put it on a rule for the layout alone";
            return self.refuse(text.at, cause);
        }
        let ignored = rules.tokens.iter().filter(|token| token.is_ignored);
        let patterns = ignored.flat_map(|token| &rules.list[token.rule].branches);
        let mut layout: Vec<_> = patterns
            .map(|it| self.languages.of_pattern(&it.pattern, true))
            .collect();
        if rules.is_xml {
            layout.extend([" ", "\t", "\n"].map(|it| Hir::literal(it.as_bytes())));
        }
        let layout = repeat(Hir::alternation(layout), 0, None);
        let own = self.languages.of_pattern(pattern, true);
        let whole = Hir::concat(vec![layout.clone(), own, layout]);
        if !self
            .languages
            .compile(whole, true, text.at)?
            .is_match(&text.text)
        {
            return fault(
                text.at,
                "this text of @write does not match its alternative",
            );
        }
        Ok(self.add(Kind::Text(text.text.clone())))
    }
}
