//! Solves the triple patterns that share a subject, over the statements of one subject.

use hashbrown::HashSet;

use crate::query::algebra::{Node, Slot, Slots};
use crate::query::encoded::{Property, content_of};
use crate::query::stop::Flow;

/// Repeats among this many statements are found by comparing each with each.
const FEW: usize = 16;

pub(super) struct Star {
    subject: Place,
    patterns: Vec<Pattern>,
    pub variables: Slots,
}

/// The patterns are taken in a fixed order, so it is known which of them binds each variable.
enum Place {
    Constant(String),
    Binds(Slot),
    Checks(Slot),
}

struct Pattern {
    /// The predicate, the object and the graph.
    places: [Place; 3],
    /// A place whose variable an earlier pattern has bound, by which the candidates are looked up.
    lookup: Option<(usize, Slot)>,
}

/// What is reused from one subject to the next.
pub(super) struct Scratch<'t> {
    /// The statements that have the constants of each pattern.
    candidates: Vec<Vec<Property<'t>>>,
    /// The content of each variable's field.
    values: Vec<&'t str>,
}

impl Scratch<'_> {
    pub fn new(width: usize) -> Self {
        Self {
            candidates: Vec::new(),
            values: vec![""; width],
        }
    }
}

/// `None` is the default graph.
fn place(node: Option<&Node>, bound: &mut Slots) -> Place {
    match node {
        None => Place::Constant(String::new()),
        Some(Node::Constant(term)) => Place::Constant(content_of(term)),
        Some(Node::Variable(slot)) if bound.insert(*slot) => Place::Binds(*slot),
        Some(Node::Variable(slot)) => Place::Checks(*slot),
    }
}

/// Terms differ most at their ends, and the default graph is empty, so this spares most calls of `memcmp`.
#[inline]
fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.as_bytes().last() == b.as_bytes().last() && (a.is_empty() || a == b)
}

impl Place {
    /// Whether a statement with this term could fit. A variable does not stand for the default graph.
    #[inline]
    fn allows(&self, content: &str) -> bool {
        match self {
            Self::Constant(constant) => is_same(constant, content),
            _ => !content.is_empty(),
        }
    }

    #[inline]
    fn unify<'t>(&self, content: &'t str, values: &mut [&'t str]) -> bool {
        match *self {
            Self::Constant(_) => {}
            Self::Binds(slot) => values[slot] = content,
            Self::Checks(slot) => return values[slot] == content,
        }
        true
    }
}

impl Star {
    /// The triples have one subject.
    pub fn new(triples: &[&[Node; 3]], graph: Option<&Node>) -> Self {
        let mut variables = Slots::new();
        let subject = place(Some(&triples[0][0]), &mut variables);
        let mut patterns = Vec::new();
        for [_, predicate, object] in triples {
            let nodes = [Some(predicate), Some(object), graph];
            // The object tells statements apart best.
            let lookup = [1, 0, 2].into_iter().find_map(|index| {
                let slot = nodes[index]?.slot()?;
                variables.contains(&slot).then_some((index, slot))
            });
            let places = nodes.map(|node| place(node, &mut variables));
            patterns.push(Pattern { places, lookup });
        }
        Self {
            subject,
            patterns,
            variables,
        }
    }

    /// Gives each solution as the contents of its fields. A statement that is repeated counts once.
    #[inline]
    pub fn solve<'t>(
        &self,
        subject: &'t str,
        properties: &[Property<'t>],
        scratch: &mut Scratch<'t>,
        give: &mut impl FnMut(&[&'t str]) -> Flow,
    ) -> Flow {
        if !self.subject.allows(subject) {
            return Ok(());
        }
        let Scratch { candidates, values } = scratch;
        if candidates.len() < self.patterns.len() {
            candidates.resize(self.patterns.len(), Vec::new());
        }
        for (pattern, candidates) in self.patterns.iter().zip(&mut *candidates) {
            let [predicate, object, graph] = &pattern.places;
            let fits = |it: &&Property<'t>| {
                predicate.allows(it[0]) && object.allows(it[1]) && graph.allows(it[2])
            };
            candidates.clear();
            candidates.extend(properties.iter().filter(fits));
            if candidates.is_empty() {
                return Ok(());
            }
        }
        for (pattern, candidates) in self.patterns.iter().zip(&mut *candidates) {
            drop_repeats(candidates);
            if let Some((index, _)) = pattern.lookup {
                candidates.sort_by_key(|property| property[index]);
            }
        }
        self.subject.unify(subject, values);
        let flow = search(&self.patterns, candidates, values, give);
        for &slot in &self.variables {
            values[slot] = "";
        }
        flow
    }
}

#[inline]
fn drop_repeats(properties: &mut Vec<Property<'_>>) {
    if properties.len() > FEW {
        let mut seen = HashSet::with_capacity(properties.len());
        properties.retain(|&property| seen.insert(property));
        return;
    }
    let mut kept = 0;
    for index in 0..properties.len() {
        let [predicate, object, graph] = properties[index];
        let is_repeat = |it: &Property<'_>| {
            is_same(it[1], object) && is_same(it[0], predicate) && is_same(it[2], graph)
        };
        if !properties[..kept].iter().any(is_repeat) {
            properties[kept] = properties[index];
            kept += 1;
        }
    }
    properties.truncate(kept);
}

/// The planner bounds the number of patterns, and so the depth of this.
fn search<'t>(
    patterns: &[Pattern],
    candidates: &[Vec<Property<'t>>],
    values: &mut [&'t str],
    give: &mut impl FnMut(&[&'t str]) -> Flow,
) -> Flow {
    let (pattern, mut own) = (&patterns[0], &candidates[0][..]);
    if let Some((index, slot)) = pattern.lookup {
        own = &own[own.partition_point(|it| it[index] < values[slot])..];
        own = &own[..own.partition_point(|it| it[index] == values[slot])];
    }
    for property in own {
        let mut pairs = pattern.places.iter().zip(property);
        if !pairs.all(|(place, content)| place.unify(content, values)) {
            continue;
        }
        match &patterns[1..] {
            [] => give(values)?,
            rest => search(rest, &candidates[1..], values, give)?,
        }
    }
    Ok(())
}
