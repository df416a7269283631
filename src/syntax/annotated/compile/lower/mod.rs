//! From EBNF to plain productions. Sets, choices and repetitions become helper nonterminals, and
//! equal ones are shared, so that branches may start alike without a conflict.

mod element;
mod forks;
mod interleave;
mod productions;

use std::ptr;

use hashbrown::{HashMap, HashSet};

use super::bnf::{Bnf, Body, Role, Symbol};
use super::meaning::Meanings;
use super::records;
use super::rules::Rules;
use super::scope::{Source, Want};
use crate::syntax::annotated::fault::{Result, fault, within};
use crate::syntax::annotated::language::ast::{Kind, Pattern, Set};
use crate::syntax::annotated::language::pattern::any_case;
use crate::syntax::annotated::program::{Capture, EARLIER, Slot};
use crate::syntax::annotated::terminals::{END, END_TOKEN, Named, OTHER_ELEMENT, Terminals};

const MAX_STRING: usize = 1000;

/// Which optional parts are spelled out in the production that has them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inline {
    All,
    /// Those of more than one symbol.
    Long,
    None,
}

/// A rule that the start rule leads to.
#[derive(Clone, Copy)]
struct MetRule {
    rule: usize,
    is_in_token: bool,
}

struct Lowering<'g> {
    rules: &'g Rules,
    meanings: &'g Meanings,
    terminals: &'g mut Terminals,
    inline: Inline,
    marked: &'g HashSet<usize>,
    bnf: Bnf,
    symbols: usize,
    helpers: HashMap<(Role, Vec<Body>), usize>,
    records: Option<&'g Pattern>,
    /// The rules that were met, in the order that they are lowered.
    met: Vec<MetRule>,
    rule: usize,
    is_in_token: bool,
    wants: &'g HashMap<Want, Slot>,
    /// The labels around the current part whose nodes are wanted.
    labels: Vec<Slot>,
    next_slot: Slot,
}

/// Nonterminal `i` is rule `i`. The last production is the start rule followed by [`END`]. Each way
/// of the forks that are `marked` starts with a marker.
pub(super) fn lower(
    rules: &Rules,
    meanings: &Meanings,
    inline: Inline,
    marked: &HashSet<usize>,
    terminals: &mut Terminals,
) -> Result<Bnf> {
    let mut lowering = Lowering {
        rules,
        meanings,
        terminals,
        inline,
        marked,
        bnf: Bnf::new(rules),
        symbols: 0,
        helpers: HashMap::new(),
        records: records::repetition(rules),
        met: Vec::new(),
        rule: 0,
        is_in_token: false,
        wants: &meanings.branches[0][0].wants,
        labels: Vec::new(),
        next_slot: meanings.slots.len(),
    };
    let start = &rules.list[0].name;
    if rules.token(0) == Some(true) {
        let name = rules.name(0);
        let message = format!(
            "the first rule is the start, and {name} cannot be that since it is ignored; put the rule for the whole input first"
        );
        return fault(start.at, message);
    }
    lowering.meet(0, start.at)?;
    let mut done = 0;
    while let Some(&MetRule { rule, is_in_token }) = lowering.met.get(done) {
        done += 1;
        let branches = &rules.list[rule].branches;
        lowering.rule = rule;
        let fork = lowering.fork(branches.iter().map(|branch| branch.pattern.at), true);
        for (index, resolved) in meanings.branches[rule].iter().enumerate() {
            lowering.is_in_token = is_in_token;
            lowering.wants = &resolved.wants;
            let at = branches[index].pattern.at;
            let bodies = lowering.branch(index)?;
            let bodies = lowering.after_way((fork, index), bodies)?;
            let first = lowering.bnf.productions.len();
            lowering.add(rule, vec![bodies], at)?;
            for production in &mut lowering.bnf.productions[first..] {
                production.meaning = Some(resolved.meaning.clone());
            }
        }
    }
    lowering.rule = 0;
    let whole = Body::of([Symbol::Nonterminal(0), Symbol::Terminal(END)]);
    lowering.bnf.start = lowering.helper(Role::Start, vec![vec![whole]], start.at)?;
    Ok(lowering.bnf)
}

impl Lowering<'_> {
    fn meet(&mut self, rule: usize, at: usize) -> Result {
        let name = self.rules.name(rule);
        if self.rules.token(rule) == Some(true) && !self.is_in_token {
            return fault(at, format!("{name} is ignored, so it can never match here"));
        }
        match self.met.iter().find(|met| met.rule == rule) {
            None => self.met.push(MetRule {
                rule,
                is_in_token: self.is_in_token,
            }),
            Some(met) if met.is_in_token == self.is_in_token => {}
            Some(_) => {
                let message = format!(
                    "{name} stands both among tokens and inside a token whose parts are named; give that token a rule of its own"
                );
                return fault(at, message);
            }
        }
        Ok(())
    }

    fn slot(&self, source: Source, is_text: bool) -> Option<Slot> {
        self.wants.get(&Want { source, is_text }).copied()
    }

    /// The slots in which later rules find the nodes and the text of a rule, or of a label in it.
    fn kept(&self, rule: usize, label: Option<&str>) -> [Vec<Slot>; 2] {
        [false, true].map(|is_text| {
            (EARLIER..)
                .zip(&self.meanings.kept)
                .filter(|(_, it)| (it.part.rule, it.part.label.as_deref()) == (rule, label))
                .filter_map(|(slot, it)| (it.is_text == is_text).then_some(slot))
                .collect()
        })
    }

    fn branch(&mut self, index: usize) -> Result<Vec<Body>> {
        let rule = &self.rules.list[self.rule];
        let pattern = &rule.branches[index].pattern;
        let bodies = if self.rules.token(self.rule).is_none() || self.is_in_token {
            self.bodies(pattern)?
        } else {
            let token = self
                .terminals
                .intern(Named::Token(rule.name.text.clone(), index));
            let one = |terminal| (vec![Body::of([Symbol::Terminal(terminal)])], pattern.at);
            if self.has_named_parts(pattern) {
                self.bnf.opened.push(token);
                self.is_in_token = true;
                let inside = (self.bodies(pattern)?, pattern.at);
                self.sequence(vec![one(token), inside, one(END_TOKEN)])?
            } else {
                one(token).0
            }
        };
        Ok(with_text(bodies, self.slot(Source::Whole, true).as_slice()))
    }

    fn has_named_parts(&self, pattern: &Pattern) -> bool {
        let is_inside = self.rules.inside(self.rule, None);
        let mut kept = self.meanings.kept.iter().map(|kept| &kept.part);
        self.wants.keys().any(|want| want.source != Source::Whole)
            || self.rules.has_meaning_in(pattern)
            || kept.any(|it| is_inside[it.rule] || it.rule == self.rule && it.label.is_some())
    }

    /// The ways to spell `pattern` in a production.
    fn bodies(&mut self, pattern: &Pattern) -> Result<Vec<Body>> {
        let at = pattern.at;
        let one = |symbol| vec![Body::of([symbol])];
        let is_records = self
            .records
            .is_some_and(|records| ptr::eq(records, pattern));
        Ok(match &pattern.kind {
            Kind::String(text) => vec![self.string(&text.replace("\r\n", "\n"), at)?],
            Kind::Caseless(text) => vec![self.caseless(text, at)?],
            Kind::Set(set) => one(self.set(set, Role::Set, at)?),
            Kind::Rule(name) => self.reference(name, at)?,
            Kind::Sequence(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| Ok((self.bodies(part)?, part.at)))
                    .collect::<Result<_>>()?;
                self.sequence(parts)?
            }
            Kind::Choice(parts) => {
                let parts = parts.iter().map(|part| Ok((self.bodies(part)?, part.at)));
                let parts = parts.collect::<Result<_>>()?;
                one(self.choice(parts, at)?)
            }
            Kind::Optional(part) => {
                let bodies = self.bodies(part)?;
                self.optional(bodies, at)?
            }
            Kind::Repeated(item) => {
                let symbol = self.item(item)?;
                vec![self.repetition(symbol, is_records, item.at)?]
            }
            Kind::Counted(item, least, most) => self.counted(item, *least, *most)?,
            Kind::Interleave(members) => one(self.interleave(members, is_records, at)?),
            Kind::Label(label, part) => self.label(label, part, at)?,
            Kind::Element(element) => self.element(element, at)?,
            Kind::Commit => vec![Body {
                commits: vec![0],
                ..Body::default()
            }],
            Kind::OtherElement => one(Symbol::Terminal(OTHER_ELEMENT)),
        })
    }

    fn label(&mut self, label: &str, part: &Pattern, at: usize) -> Result<Vec<Body>> {
        let [mut nodes, mut texts] = self.kept(self.rule, Some(label));
        let is_kept = nodes.len() + texts.len() > 0;
        if let Some(slot) = self.slot(Source::Label(label.into()), false) {
            nodes.push(slot);
        }
        if let Some(slot) = self.slot(Source::Label(label.into()), true) {
            texts.push(slot);
        }
        nodes.retain(|slot| !self.labels.contains(slot));
        let outer = self.labels.len();
        self.labels.extend(nodes);
        let bodies = with_text(self.bodies(part)?, &texts);
        self.labels.truncate(outer);
        self.settled(bodies, is_kept, at)
    }

    /// What later rules name must be captured as it ends, and not with the production around it.
    fn settled(&mut self, bodies: Vec<Body>, is_kept: bool, at: usize) -> Result<Vec<Body>> {
        if is_kept {
            self.grouped(bodies, at)
        } else {
            Ok(bodies)
        }
    }

    fn set(&mut self, set: &Set, role: Role, at: usize) -> Result<Symbol> {
        let classes = self.terminals.classes(set);
        if let [only] = classes[..] {
            return Ok(Symbol::Terminal(only));
        }
        let choices = classes
            .iter()
            .map(|&class| vec![Body::of([Symbol::Terminal(class)])]);
        self.helper(role, choices.collect(), at)
            .map(Symbol::Nonterminal)
    }

    fn is_among_tokens(&self) -> bool {
        !self.rules.tokens.is_empty() && !self.is_in_token
    }

    fn caseless(&mut self, text: &str, at: usize) -> Result<Body> {
        within(text.len(), MAX_STRING, at, "bytes in one string")?;
        if self.is_among_tokens() && !text.is_empty() {
            let keyword = self
                .terminals
                .intern(Named::Caseless(text.to_ascii_lowercase()));
            return Ok(Body::of([Symbol::Terminal(keyword)]));
        }
        let symbols = text
            .chars()
            .map(|c| self.set(&any_case(c), Role::Group, at));
        symbols.collect::<Result<Vec<_>>>().map(Body::of)
    }

    fn string(&mut self, text: &str, at: usize) -> Result<Body> {
        within(text.len(), MAX_STRING, at, "bytes in one string")?;
        if self.is_among_tokens() && !text.is_empty() {
            let keyword = self.terminals.intern(Named::Keyword(text.into()));
            // One character stays in its class, which sets may have too.
            if text.chars().nth(1).is_some() {
                return Ok(Body::of([Symbol::Terminal(keyword)]));
            }
        }
        Ok(Body::of(
            text.chars()
                .map(|c| Symbol::Terminal(self.terminals.class(c))),
        ))
    }

    fn reference(&mut self, name: &str, at: usize) -> Result<Vec<Body>> {
        let rule = self.rules.index(name, at)?;
        self.meet(rule, at)?;
        let mut body = Body::of([Symbol::Nonterminal(rule)]);
        let [nodes, texts] = self.kept(rule, None);
        let node = |&slot| Capture::Node(slot, 0);
        body.labels
            .extend(self.labels.iter().chain(&nodes).map(node));
        if let Some(slot) = self.slot(Source::Rule(rule), false) {
            body.names.push(Capture::Node(slot, 0));
        }
        self.bnf.wanted[rule] |= body.captures().next().is_some();
        if let Some(slot) = self.slot(Source::Rule(rule), true) {
            body.names.push(Capture::Text(slot, 0..1));
        }
        let is_kept = nodes.len() + texts.len() > 0;
        self.settled(with_text(vec![body], &texts), is_kept, at)
    }
}

fn with_text(mut bodies: Vec<Body>, slots: &[Slot]) -> Vec<Body> {
    for body in &mut bodies {
        let whole = |&slot| Capture::Text(slot, 0..body.symbols.len());
        body.labels.extend(slots.iter().map(whole));
    }
    bodies
}
