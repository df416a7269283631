//! From the patterns of a branch to the nodes that write them.

use std::ptr;

use super::planner::Planner;
use crate::syntax::annotated::compile::{Source, Want};
use crate::syntax::annotated::fault::Result;
use crate::syntax::annotated::language::ast::{self, Kind as Ast, Pattern};
use crate::syntax::annotated::terminals::plainness;
use crate::write::by_grammar::plan::{
    Element, HEADER, Kind, Node, NodeId, Repeat, Site, Slot, Target,
};

impl Planner<'_> {
    pub(super) fn add(&mut self, kind: Kind) -> NodeId {
        let (mut slots, mut free) = (Vec::new(), Vec::new());
        let children: Vec<NodeId> = match &kind {
            Kind::Text(_) | Kind::Verbatim(..) => Vec::new(),
            Kind::Sequence(parts) | Kind::Choice(parts, _) => parts.clone(),
            Kind::Repeat(repeat) => vec![repeat.item],
            Kind::Element(it) => it.attributes.iter().chain(&it.content).copied().collect(),
            Kind::Site(site) => {
                slots.extend(site.nodes.iter().chain(&site.texts));
                match site.target {
                    Target::Text { spelled, .. } => vec![spelled],
                    Target::Rule { rule, .. } => {
                        if slots.is_empty() && self.facts.speaks[rule] {
                            free.push(rule);
                        }
                        if self.has_header[rule] {
                            slots.push(HEADER);
                        }
                        Vec::new()
                    }
                }
            }
        };
        for child in children {
            slots.extend(&self.nodes[child].slots);
            free.extend(&self.nodes[child].free);
        }
        for list in [&mut slots, &mut free] {
            list.sort_unstable();
            list.dedup();
        }
        self.nodes.push(Node { kind, slots, free });
        self.nodes.len() - 1
    }

    /// The slots for the nodes or the text of a label or a rule here.
    fn slots(&self, source: Source, is_text: bool) -> Vec<Slot> {
        let is_header = self.facts.meanings.kept.iter().any(|kept| {
            let part = &kept.part;
            kept.is_text == is_text
                && match &source {
                    Source::Rule(rule) => part.rule == *rule && part.label.is_none(),
                    Source::Label(it) => {
                        part.rule == self.place.0 && part.label.as_ref() == Some(it)
                    }
                    Source::Whole => false,
                }
        });
        let mut slots = Vec::new();
        if let Some(own) = self.slot_of(&Want { source, is_text }) {
            slots.push(own);
        }
        if is_header {
            slots.push(HEADER);
        }
        slots
    }

    fn has_sites(&self, pattern: &Pattern) -> bool {
        pattern.descendants().any(|part| {
            let source = match &part.kind {
                Ast::Rule(name) => Source::Rule(self.facts.rule(name)),
                Ast::Label(name, _) => Source::Label(name.clone()),
                _ => return false,
            };
            (self.slots(source.clone(), false).len() + self.slots(source, true).len()) > 0
        }) || !self.labels.is_empty() && pattern.rules().next().is_some()
    }

    fn repeat(
        &mut self,
        pattern: &Pattern,
        least: usize,
        most: usize,
        is_records: bool,
    ) -> Result<NodeId> {
        let item = self.pattern(pattern, false)?;
        // A rule that says how it is written is meant to be written.
        let node = &self.nodes[item];
        let is_meant = if let Kind::Site(site) = &node.kind
            && let Target::Rule { rule, .. } = site.target
            && node.slots.is_empty()
        {
            let branches = &self.facts.rules.list[rule].branches;
            branches.iter().any(|it| it.spelling().is_some())
        } else {
            false
        };
        Ok(self.add(Kind::Repeat(Repeat {
            item,
            least: least.max(usize::from(is_meant)),
            most,
            is_records,
            first: self.facts.edges(pattern).first,
            spacer: None,
        })))
    }

    fn choice(&mut self, parts: &[Pattern], is_spelled: bool) -> Result<NodeId> {
        let first = self.nodes.len();
        let parts = parts.iter().map(|part| self.pattern(part, is_spelled));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        let all: Vec<_> = parts
            .iter()
            .flat_map(|&it| self.nodes[it].slots.clone())
            .collect();
        let is_shared = |slot| all.iter().filter(|&known| known == slot).nth(1).is_some();
        for node in &mut self.nodes[first..] {
            if let Kind::Site(site) = &mut node.kind {
                site.is_contested |= site.nodes.iter().chain(&site.texts).any(is_shared);
            }
        }
        Ok(self.add(Kind::Choice(parts.clone(), parts)))
    }

    /// With `is_spelled`, the node writes a match that has a given text.
    pub(super) fn pattern(&mut self, pattern: &Pattern, is_spelled: bool) -> Result<NodeId> {
        self.check_size(pattern.at)?;
        let facts = self.facts;
        let has_characters = facts.has_text(pattern, false) || !facts.has_text(pattern, true);
        if is_spelled && facts.is_bare(pattern) && has_characters && !self.has_sites(pattern) {
            let language = self.languages.of_pattern(pattern, true);
            let regex = self.languages.compile(language, true, pattern.at)?;
            return Ok(self.add(Kind::Verbatim(regex, facts.edges(pattern).more)));
        }
        let is_records = self
            .records
            .is_some_and(|records| ptr::eq(records, pattern));
        let kind = match &pattern.kind {
            Ast::String(text) | Ast::Caseless(text) => Kind::Text(text.replace("\r\n", "\n")),
            Ast::Commit => Kind::Text(String::new()),
            Ast::Set(set) => {
                let set = self.languages.writable(set);
                let some = set
                    .iter()
                    .flat_map(|range| (range.start()..=range.end()).take(128));
                match some.min_by_key(|&c| plainness(c)) {
                    Some(c) => Kind::Text(c.into()),
                    None => Kind::Choice(Vec::new(), Vec::new()),
                }
            }
            Ast::Rule(name) => {
                return self.rule_site(pattern, facts.rule(name), Vec::new(), is_spelled);
            }
            Ast::Label(name, inner) => return self.label(name, inner, is_spelled),
            Ast::Sequence(parts) => {
                let mut holders = parts.iter().filter(|part| facts.has_text(part, true));
                let holder = holders.next().unwrap_or(&parts[0]);
                if is_spelled && holders.next().is_some() {
                    return self.covered(pattern);
                }
                let parts = parts
                    .iter()
                    .map(|it| self.pattern(it, is_spelled && ptr::eq(it, holder)));
                match parts.collect::<Result<Vec<_>>>()? {
                    only if only.len() == 1 => return Ok(only[0]),
                    parts => Kind::Sequence(parts),
                }
            }
            Ast::Choice(parts) => return self.choice(parts, is_spelled),
            Ast::Optional(item) | Ast::Repeated(item) | Ast::Counted(item, 0..=1, _)
                if is_spelled =>
            {
                let mut parts = vec![self.pattern(item, true)?];
                if matches!(pattern.kind, Ast::Optional(_) | Ast::Counted(_, 0, _)) {
                    let regex =
                        self.languages
                            .compile(regex_syntax::hir::Hir::empty(), true, item.at)?;
                    parts.push(self.add(Kind::Verbatim(regex, 0)));
                }
                Kind::Choice(parts.clone(), parts)
            }
            Ast::Counted(..) | Ast::Interleave(_) if is_spelled => return self.covered(pattern),
            Ast::Optional(inner) if let Ast::Repeated(item) = &inner.kind => {
                let is_records = self
                    .records
                    .is_some_and(|records| ptr::eq(records, &**inner));
                return self.repeat(item, 0, usize::MAX, is_records);
            }
            Ast::Optional(item) | Ast::Repeated(item) | Ast::Counted(item, ..) => {
                let (least, most) = match pattern.kind {
                    Ast::Counted(_, least, most) => (least, most.unwrap_or(usize::MAX)),
                    Ast::Optional(_) => (0, 1),
                    _ => (1, usize::MAX),
                };
                return self.repeat(item, least, most, is_records);
            }
            Ast::Interleave(members) => {
                let member = |member: &ast::Member| {
                    let most = if member.is_repeated { usize::MAX } else { 1 };
                    let least = usize::from(!member.is_optional);
                    self.repeat(
                        &member.pattern,
                        least,
                        most,
                        is_records && member.is_repeated,
                    )
                };
                Kind::Sequence(members.iter().map(member).collect::<Result<_>>()?)
            }
            Ast::Element(element) => self.element(element, is_spelled)?,
            Ast::OtherElement => Kind::Element(Element {
                name: self.names.other.clone(),
                attributes: Vec::new(),
                content: None,
                is_attribute: false,
                is_indented: false,
            }),
        };
        Ok(self.add(kind))
    }

    fn covered<T>(&self, pattern: &Pattern) -> Result<T> {
        let cause = "text() is asked of this, and parts of it are elements, have annotations, or are named too; name either the whole or its parts";
        self.refuse(pattern.at, cause)
    }

    fn element(&mut self, element: &ast::Element, is_spelled: bool) -> Result<Kind> {
        let mut attributes = Vec::new();
        for attribute in &element.attributes {
            let kind = Kind::Element(Element {
                name: self.names.qualified(&attribute.name, true)?,
                attributes: Vec::new(),
                content: Some(self.pattern(&attribute.value, false)?),
                is_attribute: true,
                is_indented: false,
            });
            let repeat = Repeat {
                item: self.add(kind),
                least: usize::from(!attribute.is_optional),
                most: 1,
                is_records: false,
                first: 0,
                spacer: None,
            };
            attributes.push(self.add(Kind::Repeat(repeat)));
        }
        let content = element.content.as_ref();
        Ok(Kind::Element(Element {
            name: self.names.qualified(&element.name, false)?,
            attributes,
            content: content.map(|it| self.pattern(it, is_spelled)).transpose()?,
            is_attribute: false,
            is_indented: !content.is_some_and(|it| self.facts.has_text(it, false)),
        }))
    }

    fn label(&mut self, name: &str, inner: &Pattern, is_spelled: bool) -> Result<NodeId> {
        let [nodes, texts] = [false, true].map(|it| self.slots(Source::Label(name.into()), it));
        let outer = self.labels.len();
        self.labels.extend(nodes);
        let mut only = inner;
        while let Ast::Sequence(parts) = &only.kind
            && let [part] = &parts[..]
        {
            only = part;
        }
        let node = match &only.kind {
            Ast::Rule(name) => self.rule_site(only, self.facts.rule(name), texts, is_spelled),
            _ if texts.is_empty() => self.pattern(inner, is_spelled),
            _ if is_spelled => self.covered(inner),
            _ => {
                let (spelled, filler) = (self.pattern(inner, true)?, self.pattern(inner, false)?);
                Ok(self.site(Vec::new(), texts, Target::Text { spelled, filler }))
            }
        };
        self.labels.truncate(outer);
        node
    }

    fn rule_site(
        &mut self,
        pattern: &Pattern,
        rule: usize,
        mut texts: Vec<Slot>,
        is_spelled: bool,
    ) -> Result<NodeId> {
        let mut nodes = self.slots(Source::Rule(rule), false);
        nodes.extend(&self.labels);
        nodes.sort_unstable();
        nodes.dedup();
        texts.extend(self.slots(Source::Rule(rule), true));
        let facts = self.facts;
        let is_plain =
            facts.is_bare(pattern) && facts.has_text(pattern, false) && !facts.speaks[rule];
        if !texts.is_empty() && nodes.is_empty() && is_plain && !is_spelled {
            let language = self.languages.of_pattern(pattern, true);
            let regex = self.languages.compile(language, true, pattern.at)?;
            let spelled = self.add(Kind::Verbatim(regex, facts.edges(pattern).more));
            self.ask(rule, false);
            let filler = self.site(
                Vec::new(),
                Vec::new(),
                Target::Rule {
                    rule,
                    is_spelled: false,
                },
            );
            return Ok(self.site(nodes, texts, Target::Text { spelled, filler }));
        }
        if (!nodes.is_empty() || facts.speaks[rule]) && facts.is_left_recursive(rule) {
            let cause = format!(
                "{} starts with itself; write that with * or +",
                facts.rules.name(rule)
            );
            return self.refuse(pattern.at, &cause);
        }
        self.ask(rule, is_spelled || !texts.is_empty());
        Ok(self.site(nodes, texts, Target::Rule { rule, is_spelled }))
    }

    fn site(&mut self, nodes: Vec<Slot>, texts: Vec<Slot>, target: Target) -> NodeId {
        self.add(Kind::Site(Site {
            nodes,
            texts,
            target,
            is_contested: false,
        }))
    }

    /// How many sites for `slot` every match of a node has.
    pub(super) fn least(&self, node: NodeId, slot: Slot) -> usize {
        let least = |&node: &NodeId| self.least(node, slot);
        match &self.nodes[node].kind {
            _ if !self.nodes[node].slots.contains(&slot) => 0,
            Kind::Text(_) | Kind::Verbatim(..) => 0,
            Kind::Sequence(parts) => parts.iter().map(least).sum(),
            Kind::Choice(parts, _) => parts.iter().map(least).min().unwrap_or(0),
            Kind::Repeat(repeat) => (repeat.least * least(&repeat.item)).min(u16::MAX.into()),
            Kind::Element(it) => it.attributes.iter().chain(&it.content).map(least).sum(),
            Kind::Site(site) if site.nodes.contains(&slot) || site.texts.contains(&slot) => 1,
            Kind::Site(Site {
                target: Target::Text { spelled, .. },
                ..
            }) => least(spelled),
            Kind::Site(_) => 0,
        }
    }
}
