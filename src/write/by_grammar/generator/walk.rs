//! Writes a pattern. Each part is there as often as there is something for it to say.

use std::borrow::Cow;
use std::mem;

use super::matches::Demand;
use super::state::{Generator, Need, Value};
use crate::write::by_grammar::draft::Reason;
use crate::write::by_grammar::plan::{Element, Kind, NodeId, Repeat, Site, Slot, Target};

/// Of patterns and rules together. It bounds the stack.
const MAX_DEPTH: usize = 400;

impl<'g> Generator<'g> {
    /// After `false`, the caller has to [`rewind`](Self::rewind).
    pub(super) fn walk(&mut self, node: NodeId) -> bool {
        let kind = &self.plan.nodes[node].kind;
        if !self.spend(1) {
            return false;
        } else if let Kind::Text(text) = kind {
            self.pen.put(text);
            return true;
        } else if self.depth == MAX_DEPTH {
            return self.fail(|_, _| Reason::TooDeep, 0);
        }
        self.depth += 1;
        let is_written = match kind {
            Kind::Text(_) => true,
            Kind::Verbatim(regex, _) => {
                let text = self.asked.take_if(|text| regex.is_match(&**text));
                if let Some(text) = &text {
                    self.verbatim(node, text);
                }
                text.is_some()
            }
            Kind::Sequence(parts) => parts.iter().all(|&part| self.walk(part)),
            Kind::Choice(parts, shortest) => self.choice(parts, shortest),
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Site(site) => self.site(site),
            Kind::Element(element) => self.element(element),
        };
        self.depth -= 1;
        is_written
    }

    fn choice(&mut self, parts: &[NodeId], shortest: &[NodeId]) -> bool {
        let (mut excluded, was_choosing) = (Vec::new(), self.is_choosing);
        let mut reason = Reason::NoRule;
        while self.spend(parts.len() * (1 + excluded.len() / 16)) {
            let mut best = None;
            for &part in parts.iter().filter(|part| !excluded.contains(*part)) {
                if let Some(call) = self.call(part)
                    && self.precedes(&call, best.as_ref().map(|(_, call)| call))
                {
                    best = Some((part, call));
                }
            }
            let Some((part, call)) = best else { break };
            self.is_choosing = self.is_repeating;
            let is_written = self.guarded(true, |this| this.walk(part));
            self.is_choosing = false;
            if is_written {
                return true;
            }
            reason = reason.max(self.reason);
            if self.call(part) == Some(call) {
                excluded.push(part);
            } else if was_choosing {
                return false;
            }
        }
        let is_written = shortest
            .iter()
            .any(|&part| self.guarded(false, |this| this.walk(part)));
        if !excluded.is_empty() {
            self.reason = reason;
        }
        is_written
    }

    fn repeat(&mut self, repeat: &'g Repeat) -> bool {
        let Repeat {
            item,
            least,
            most,
            is_records,
            ..
        } = *repeat;
        let was_repeating = self.is_repeating;
        let was_in_record = self.is_in_record;
        self.is_repeating |= most > 1;
        self.is_in_record |= is_records;
        let mut count = 0;
        while count < most && self.failure.is_none() {
            // An optional part could not be there beside its spacer.
            let has_room = most == usize::MAX;
            self.pen
                .offer(repeat.spacer.as_deref().filter(|_| has_room));
            let call = (count >= least).then(|| self.call(item));
            if call == Some(None) {
                break;
            }
            let mark = self.mark();
            if self.guarded(count >= least, |this| this.walk(item)) {
                if is_records && !was_in_record {
                    self.note_record(&mark);
                }
                count += 1;
            } else if call.is_none_or(|call| self.call(item) == call) {
                break;
            }
        }
        if count < most {
            self.pen.offer(repeat.spacer.as_deref());
            self.pen
                .leave_open(if count > 0 { repeat.first } else { 0 });
        }
        self.is_repeating = was_repeating;
        self.is_in_record = was_in_record;
        count >= least
    }

    fn element(&mut self, element: &Element) -> bool {
        self.pen.open(element);
        let asked = self.asked.take();
        if !element
            .attributes
            .iter()
            .all(|&attribute| self.walk(attribute))
        {
            return false;
        }
        self.asked = asked;
        let entered = self.pen.enter(element);
        if !element.content.is_none_or(|content| self.walk(content)) {
            return false;
        }
        self.pen.close(element, entered);
        true
    }

    fn verbatim(&mut self, node: NodeId, text: &str) {
        self.pen.put(text);
        if let Kind::Verbatim(_, more) = self.plan.nodes[node].kind {
            self.pen.leave_open(more);
        }
    }

    /// Writes a node so that it has `text`, the value of `slot`.
    pub(super) fn spell(&mut self, slot: Slot, node: NodeId, text: Cow<'g, str>) -> bool {
        // If there is only one pattern for the slot, its value has been tried against that.
        if self.info(slot).is_some_and(|info| info.patterns == [node]) {
            self.verbatim(node, &text);
            return true;
        }
        self.fail(Reason::Value, slot);
        self.work += text.len() / 64;
        let outer = self.asked.replace(text);
        let is_written = self.walk(node);
        let left = mem::replace(&mut self.asked, outer);
        is_written && left.is_none_or(|text| text.is_empty())
    }

    fn site(&mut self, site: &Site) -> bool {
        let slots = || site.nodes.iter().chain(&site.texts).copied();
        loop {
            let pending =
                |slots: &[Slot]| slots.iter().find_map(|&it| Some((it, self.pending(it)?)));
            let (node, text) = (pending(&site.nodes), pending(&site.texts));
            let Some((slot, need)) = node.or(text).map(|(slot, entry)| (slot, entry.need)) else {
                return self.site_without_value(site);
            };
            let mut demand = Demand {
                node: node.map(|(_, entry)| entry.value.clone()),
                text: text.and_then(|(_, entry)| match &entry.value {
                    Value::Text(text) => Some(text.clone()),
                    _ => None,
                }),
                seed: None,
            };
            self.is_choosing = false;
            let write = |this: &mut Self, demand: &Demand<'g>| match (&site.target, &demand.text) {
                (Target::Rule { rule, is_spelled }, _) => this.rule(*rule, *is_spelled, demand),
                (Target::Text { spelled, .. }, Some(text)) => {
                    this.guarded(false, |this| this.spell(slot, *spelled, text.clone()))
                }
                (Target::Text { .. }, None) => this.fail(Reason::Missing, slot),
            };
            if need == Need::Unfit {
                self.reason = self
                    .pending(slot)
                    .map_or(self.reason, |it| self.reason_of(it.statement));
            } else if write(self, &demand) {
                for slot in slots() {
                    self.take(slot, false);
                }
                return true;
            }
            if site.is_contested || need == Need::Required || !self.spend(1) {
                if let Some(entry) = self.pending(slot) {
                    self.blame(entry.statement);
                }
                self.cause = self.cause.max(self.reason);
                return false;
            }
            for slot in slots() {
                self.take(slot, true);
            }
            if need == Need::Cell {
                demand.node = Some(Value::Absent);
                demand.text = None;
                return write(self, &demand);
            }
        }
    }

    fn rule(&mut self, rule: usize, is_spelled: bool, demand: &Demand<'g>) -> bool {
        let asked = self.asked.take();
        let is_written = if is_spelled {
            let spelled = Demand {
                text: asked.clone(),
                ..demand.clone()
            };
            self.demanded(rule, &spelled)
        } else if demand.node.is_none() && demand.text.is_none() {
            self.free(rule)
        } else {
            self.demanded(rule, demand)
        };
        self.asked = asked.filter(|_| !(is_spelled && is_written));
        is_written
    }

    fn site_without_value(&mut self, site: &Site) -> bool {
        let matters = |&&slot: &&Slot| {
            self.frame.node_matters || self.info(slot).is_none_or(|it| it.is_stated)
        };
        match (
            site.nodes.iter().chain(&site.texts).find(matters),
            &site.target,
        ) {
            // If its values were dropped, the reason for that stands.
            (Some(&slot), _)
                if self
                    .queue(slot)
                    .entries
                    .last()
                    .is_some_and(|it| it.is_dropped) =>
            {
                false
            }
            (Some(&slot), _) => self.fail(Reason::Missing, slot),
            (None, Target::Text { filler, .. }) => self.walk(*filler),
            (None, &Target::Rule { rule, is_spelled }) => {
                self.rule(rule, is_spelled, &Demand::default())
            }
        }
    }
}
