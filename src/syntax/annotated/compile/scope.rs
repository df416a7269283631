//! What the names in a branch's annotations stand for, and which kinds of term they may give.

use super::earlier::{self, Earlier};
use super::rules::Rules;
use crate::common::error::Excerpt;
use crate::syntax::annotated::fault::{Result, fault};
use crate::syntax::annotated::language::ast::{self, Branch, Kind, Name, Pattern};

/// What an annotation asks of a part.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Want {
    pub source: Source,
    pub is_text: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Whole,
    Rule(usize),
    Label(String),
}

/// The kinds of RDF term that a term may give, as bits.
pub(crate) type Kinds = u8;
pub(crate) const BLANK: Kinds = 1;
pub(crate) const IRI: Kinds = 2;
pub(crate) const LITERAL: Kinds = 4;

/// The kinds of each rule's node. They depend on each other, so they grow until they settle.
pub(super) fn node_kinds(rules: &Rules) -> Vec<Kinds> {
    let mut sources = Vec::new();
    let mut kinds = vec![0; rules.list.len()];
    for (rule, definition) in rules.list.iter().enumerate() {
        for branch in &definition.branches {
            let (own, others) = Scope {
                rules,
                kinds: &[],
                rule,
                branch,
            }
            .node_sources();
            kinds[rule] |= own;
            sources.extend(others.into_iter().map(|other| (rule, other)));
        }
    }
    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        for &(rule, other) in &sources {
            let before = kinds[rule];
            kinds[rule] |= kinds[other];
            has_grown |= kinds[rule] != before;
        }
    }
    kinds
}

/// The names that one branch knows.
#[derive(Clone, Copy)]
pub(super) struct Scope<'g> {
    pub rules: &'g Rules,
    pub kinds: &'g [Kinds],
    pub rule: usize,
    pub branch: &'g Branch,
}

pub(super) enum Referent {
    New(usize),
    Part(Source),
    Enclosing(usize),
    Earlier(Earlier),
}

impl<'g> Scope<'g> {
    pub fn labelled(&self, label: &str) -> impl Iterator<Item = &'g Pattern> {
        self.branch
            .pattern
            .descendants()
            .filter_map(move |part| match &part.kind {
                Kind::Label(name, inner) if name == label => Some(&**inner),
                _ => None,
            })
    }

    pub fn look_up(&self, name: &Name) -> Result<Referent> {
        if let Some(index) = self
            .branch
            .new_nodes()
            .position(|new| new.text == name.text)
        {
            return Ok(Referent::New(index));
        } else if self.labelled(&name.text).next().is_some() {
            return Ok(Referent::Part(Source::Label(name.text.clone())));
        }
        Ok(match self.rules.find(&name.text) {
            Some(rule) if rule == self.rule => Referent::Part(Source::Whole),
            Some(rule) if self.branch.pattern.rules().any(|used| used.0 == name.text) => {
                Referent::Part(Source::Rule(rule))
            }
            _ if let Some(part) = earlier::find(self.rules, self.rule, &name.text) => {
                Referent::Earlier(part)
            }
            Some(rule) => Referent::Enclosing(rule),
            None => {
                return fault(
                    name.at,
                    format!(
                        "{} is no rule, and no label or new node of this alternative, or of one rule before it",
                        Excerpt(&name.text)
                    ),
                );
            }
        })
    }

    /// The kinds that a term gives of itself, and the rules whose nodes it passes on.
    fn sources(&self, term: &ast::Term) -> (Kinds, Vec<usize>) {
        use ast::Term as T;
        let own = match term {
            T::PrefixedName(_) | T::Iri(_) | T::BuiltIri(_) => IRI,
            T::String(_)
            | T::Text(_)
            | T::Join(_)
            | T::Typed(_)
            | T::Tagged(_)
            | T::Applied(..) => LITERAL,
            T::List(_) => BLANK | IRI,
            T::Name(name) => match self.look_up(name) {
                Ok(Referent::New(_)) => BLANK,
                Ok(Referent::Enclosing(rule) | Referent::Part(Source::Rule(rule))) => {
                    return (0, vec![rule]);
                }
                Ok(Referent::Part(Source::Label(label))) => {
                    let used = self.labelled(&label).flat_map(Pattern::rules);
                    return (
                        0,
                        used.filter_map(|(name, _)| self.rules.find(name)).collect(),
                    );
                }
                Ok(Referent::Earlier(part)) => return (0, part.covered_rules(self.rules)),
                Ok(Referent::Part(Source::Whole)) | Err(_) => 0,
            },
        };
        (own, Vec::new())
    }

    fn node_sources(&self) -> (Kinds, Vec<usize>) {
        self.branch
            .node()
            .map_or((BLANK, Vec::new()), |term| self.sources(term))
    }

    /// Fails unless `term` gives only `allowed` kinds.
    pub fn require(&self, term: &ast::Term, allowed: Kinds, place: &str) -> Result {
        let is_own = matches!(term, ast::Term::Name(name) if matches!(self.look_up(name), Ok(Referent::Part(Source::Whole))));
        let (own, others) = if is_own {
            self.node_sources()
        } else {
            self.sources(term)
        };
        let wrong = others
            .iter()
            .fold(own, |kinds, &rule| kinds | self.kinds[rule])
            & !allowed;
        match wrong {
            0 => Ok(()),
            LITERAL => fault(
                term.at(),
                format!(
                    "this may be a literal, which cannot be {place}; iri() makes an IRI of text"
                ),
            ),
            _ => fault(
                term.at(),
                format!(
                    "this may be a blank node, which cannot be {place}; text() gives a part's text"
                ),
            ),
        }
    }

    /// How often one match of `pattern` can give what is wanted: 0, 1, or 2 for more.
    pub fn matches(&self, pattern: &Pattern, want: &Want, in_label: bool) -> usize {
        let is_label = matches!((&pattern.kind, &want.source), (Kind::Label(name, _), Source::Label(label)) if name == label);
        match &pattern.kind {
            Kind::Rule(name)
                if in_label && !want.is_text
                    || self.rules.find(name).map(Source::Rule).as_ref() == Some(&want.source) =>
            {
                1
            }
            _ => {
                let inner = pattern.times(|part| self.matches(part, want, in_label || is_label));
                (usize::from(is_label && want.is_text) + inner).min(2)
            }
        }
    }
}
