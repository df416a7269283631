//! Regular expressions for the texts that a pattern matches, and for the values that a term gives.
//! Where rules contain themselves they allow too much, and leave the rest to reading back.

use regex_automata::meta::Regex;
use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, Look, Repetition};

use super::facts::Facts;
use crate::syntax::annotated::compile::{Source, Want};
use crate::syntax::annotated::fault::{Result, within};
use crate::syntax::annotated::functions::Function;
use crate::syntax::annotated::language::ast::{Kind, Pattern};
use crate::syntax::annotated::language::pattern::any_case;
use crate::syntax::annotated::program::{EARLIER, Each, Slot, Term};

const MAX_PARTS: usize = 500_000;
const MAX_DEPTH: usize = 100;
const MAX_MEMORY: usize = 64 << 20;

/// A rule, and the index of a branch in it.
pub(super) type Place = (usize, usize);

pub(super) struct Languages<'g> {
    facts: &'g Facts<'g>,
    /// The characters that can be written so that they are read again.
    writable: ClassUnicode,
    open: Vec<usize>,
    depth: usize,
    parts: usize,
    memory: usize,
}

fn class(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(
        ranges
            .iter()
            .map(|&(first, last)| ClassUnicodeRange::new(first, last)),
    )
}

pub(super) fn repeat(sub: Hir, min: usize, max: Option<usize>) -> Hir {
    Hir::repetition(Repetition {
        min: min as u32,
        max: max.map(|max| max as u32),
        greedy: true,
        sub: Box::new(sub),
    })
}

fn any_char() -> Hir {
    Hir::class(Class::Unicode(class(&[('\0', char::MAX)])))
}

pub(super) fn any_text() -> Hir {
    repeat(any_char(), 0, None)
}

/// What `iri()` makes of a piece after the first.
pub(super) fn segment() -> Hir {
    let ranges = [
        ('%', '%'),
        ('-', '.'),
        ('0', '9'),
        ('A', 'Z'),
        ('_', '_'),
        ('a', 'z'),
        ('~', '~'),
    ];
    repeat(Hir::class(Class::Unicode(class(&ranges))), 0, None)
}

/// Group `index + 1`.
pub(super) fn group(index: usize, sub: Hir) -> Hir {
    Hir::capture(Capture {
        index: index as u32 + 1,
        name: None,
        sub: Box::new(sub),
    })
}

/// Escapes are the last resort, and a text that stands for itself the first.
pub(super) fn plainness(node: Option<&Each>) -> u8 {
    match node.map(|node| &node.term) {
        Some(Term::Applied(Function::HexChar | Function::DecimalChar, _)) => 2,
        Some(Term::Part(_)) => 0,
        _ => 1,
    }
}

impl<'g> Languages<'g> {
    pub fn new(facts: &'g Facts<'g>) -> Self {
        let writable: &[_] = if facts.rules.is_xml {
            &[
                ('\t', '\n'),
                ('\r', '\r'),
                (' ', '\u{FFFD}'),
                ('\u{10000}', char::MAX),
            ]
        } else {
            &[('\0', '\x0C'), ('\x0E', char::MAX)]
        };
        Self {
            facts,
            writable: class(writable),
            open: Vec::new(),
            depth: 0,
            parts: 0,
            memory: 0,
        }
    }

    /// It matches at the start of a text, and with `is_whole` only all of it.
    pub fn compile(&mut self, language: Hir, is_whole: bool, at: usize) -> Result<Regex> {
        within(
            self.parts,
            MAX_PARTS,
            at,
            "parts in the patterns of its values",
        )?;
        let mut anchored = vec![Hir::look(Look::Start), language];
        if is_whole {
            anchored.push(Hir::look(Look::End));
        }
        let regex = Regex::builder().build_from_hir(&Hir::concat(anchored));
        self.memory += regex.as_ref().map_or(MAX_MEMORY + 1, Regex::memory_usage);
        within(
            self.memory,
            MAX_MEMORY,
            at,
            "bytes in the patterns of its values",
        )?;
        Ok(regex.expect("its failure counts as too much memory"))
    }

    fn nested(&mut self, rule: Option<usize>, make: impl FnOnce(&mut Self) -> Hir) -> Hir {
        self.parts += 1;
        let is_cycle = self.open.iter().filter(|&&open| Some(open) == rule).count() > 1;
        if is_cycle || self.depth >= MAX_DEPTH || self.parts > MAX_PARTS {
            return any_text();
        }
        let outer = self.open.len();
        if let Some(rule) = rule {
            self.open.push(rule);
        }
        self.depth += 1;
        let language = make(self);
        self.depth -= 1;
        self.open.truncate(outer);
        language
    }

    pub fn writable(&self, set: &[(char, char)]) -> ClassUnicode {
        let mut set = class(set);
        set.intersect(&self.writable);
        set
    }

    fn set(&mut self, set: &[(char, char)]) -> Hir {
        self.parts += 1 + set.len() / 4;
        Hir::class(Class::Unicode(self.writable(set)))
    }

    /// The texts of `pattern`: those of any match, or only if `is_bare` those that can be written as they are.
    pub fn of_pattern(&mut self, pattern: &Pattern, is_bare: bool) -> Hir {
        let rule = match &pattern.kind {
            Kind::Rule(name) => Some(self.facts.rule(name)),
            _ => None,
        };
        self.nested(rule, |this| {
            let mut all = |parts: Vec<&Pattern>| {
                Vec::from_iter(parts.into_iter().map(|part| this.of_pattern(part, is_bare)))
            };
            match &pattern.kind {
                Kind::String(text) => {
                    this.parts += text.len() / 4;
                    Hir::literal(text.replace("\r\n", "\n").into_bytes())
                }
                Kind::Caseless(text) => {
                    Hir::concat(text.chars().map(|c| this.set(&any_case(c))).collect())
                }
                Kind::Set(set) => this.set(set),
                Kind::Rule(_) => this.of_rule(rule.unwrap_or_default(), is_bare),
                Kind::Sequence(_) | Kind::Label(..) => Hir::concat(all(pattern.children())),
                Kind::Choice(_) => Hir::alternation(all(pattern.children())),
                Kind::Optional(part) => repeat(this.of_pattern(part, is_bare), 0, Some(1)),
                Kind::Repeated(item) => repeat(this.of_pattern(item, is_bare), 1, None),
                Kind::Counted(item, min, max) => repeat(this.of_pattern(item, is_bare), *min, *max),
                Kind::Interleave(_) => repeat(Hir::alternation(all(pattern.children())), 0, None),
                Kind::Element(_) | Kind::OtherElement if is_bare => Hir::fail(),
                Kind::Element(element) => Hir::concat(all(element.content.iter().collect())),
                Kind::OtherElement | Kind::Commit => Hir::empty(),
            }
        })
    }

    fn of_rule(&mut self, rule: usize, is_bare: bool) -> Hir {
        let patterns: Vec<_> = if is_bare {
            self.facts.silent_branches(rule).collect()
        } else {
            self.facts
                .branches(rule)
                .map(|branch| branch.pattern)
                .collect()
        };
        Hir::alternation(
            patterns
                .iter()
                .map(|it| self.of_pattern(it, is_bare))
                .collect(),
        )
    }

    /// The lexical forms that `term` can have in a branch.
    pub fn of_term(&mut self, term: &Term, place: Place) -> Hir {
        self.nested(None, |this| match term {
            Term::Constant(value) => Hir::literal(value.text.as_bytes()),
            Term::Part(slot @ ..EARLIER) => this.of_part(*slot, place),
            Term::Join(pieces) => {
                let piece = |piece: &Each| {
                    let most = (!this.is_repeated(piece, place)).then_some(1);
                    repeat(this.of_term(&piece.term, place), 0, most)
                };
                Hir::concat(pieces.iter().map(piece).collect())
            }
            Term::Typed(pair) => this.of_term(&pair[0], place),
            Term::Tagged(value, _) => this.of_term(value, place),
            Term::Applied(Function::HexChar | Function::DecimalChar, _) => any_char(),
            _ => any_text(),
        })
    }

    fn want(&self, slot: Slot, (rule, branch): Place) -> Option<&'g Want> {
        let mut wants = self.facts.meanings.branches[rule][branch].wants.iter();
        wants.find_map(|(want, known)| (*known == slot).then_some(want))
    }

    fn is_repeated(&self, each: &Each, place: Place) -> bool {
        let repeated = &self.facts.meanings.branches[place.0][place.1].repeated;
        each.slots.iter().any(|slot| repeated.contains(slot))
    }

    fn of_part(&mut self, slot: Slot, place: Place) -> Hir {
        let facts = self.facts;
        let whole = &facts.rules.list[place.0].branches[place.1].pattern;
        let Some(want) = self.want(slot, place) else {
            return any_text();
        };
        let is_it = |part: &&Pattern| match (&want.source, &part.kind) {
            (Source::Whole, _) => std::ptr::eq(*part, whole),
            (Source::Rule(rule), Kind::Rule(name)) => facts.rule(name) == *rule,
            (Source::Label(label), Kind::Label(name, _)) => label == name,
            _ => false,
        };
        self.parts += whole.descendants().count();
        let parts = whole.descendants().filter(is_it);
        if want.is_text {
            return Hir::alternation(parts.map(|part| self.of_pattern(part, false)).collect());
        }
        let mut rules: Vec<_> = parts
            .flat_map(Pattern::rules)
            .map(|it| facts.rule(it.0))
            .collect();
        rules.sort_unstable();
        rules.dedup();
        let mut branches: Vec<_> = rules
            .iter()
            .flat_map(|&rule| {
                facts
                    .branches(rule)
                    .map(move |it| ((rule, it.index), it.meaning.node.as_ref()))
            })
            .collect();
        branches.sort_by_key(|branch| plainness(branch.1));
        let value = |(place, node): (Place, Option<&Each>)| {
            let node = node?;
            Some(self.nested(Some(place.0), |this| this.of_term(&node.term, place)))
        };
        Hir::alternation(branches.into_iter().filter_map(value).collect())
    }
}
