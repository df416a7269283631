//! Solves the triple patterns that share a subject, over the statements of one subject.

use hashbrown::HashSet;

use crate::query::algebra::{Node, Slot, Slots};
use crate::query::encoded::{Property, content_of};
use crate::query::stop::Flow;

/// Repeats among this many statements are found by comparing each with each.
const FEW: usize = 16;

/// A pattern with more candidates than this is taken first, so that they need not all be in memory.
const MANY: usize = 1024;

pub(super) struct Star {
    subject: Place,
    /// For each pattern, an order of them all in which that comes first.
    orders: Vec<Vec<Pattern>>,
    pub variables: Slots,
}

/// The patterns are taken in a fixed order, so it is known which of them binds each variable.
enum Place {
    Constant(String),
    Binds(Slot),
    Checks(Slot),
}

struct Pattern {
    /// Its number in the star.
    index: usize,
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
        let mut orders = Vec::new();
        for first in 0..triples.len() {
            variables = triples[0][0].slot().into_iter().collect();
            let indexes = [first]
                .into_iter()
                .chain((0..triples.len()).filter(|&index| index != first));
            let pattern = |index: usize| Pattern::new(index, triples[index], graph, &mut variables);
            orders.push(indexes.map(pattern).collect());
        }
        Self {
            subject,
            orders,
            variables,
        }
    }

    /// The number of its patterns, if the subject may have a solution, and else 0.
    pub fn patterns_for(&self, subject: &str) -> usize {
        if self.subject.allows(subject) {
            self.orders.len()
        } else {
            0
        }
    }

    /// Whether a statement has the constants of the pattern with this number.
    #[inline]
    pub fn is_candidate(&self, pattern: usize, property: &Property<'_>) -> bool {
        let [predicate, object, graph] = &self.orders[0][pattern].places;
        predicate.allows(property[0]) && object.allows(property[1]) && graph.allows(property[2])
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
        let (Scratch { candidates, values }, count) = (scratch, self.patterns_for(subject));
        if count == 0 {
            return Ok(());
        }
        if candidates.len() < count {
            candidates.resize(count, Vec::new());
        }
        let candidates = &mut candidates[..count];
        for (pattern, candidates) in candidates.iter_mut().enumerate() {
            candidates.clear();
            candidates.extend(
                properties
                    .iter()
                    .filter(|it| self.is_candidate(pattern, it)),
            );
            if candidates.is_empty() {
                return Ok(());
            }
        }
        candidates.iter_mut().for_each(drop_repeats);
        let first = first_pattern(candidates.iter().map(Vec::len));
        self.prepare(first, candidates);
        self.solve_from(first, subject, &candidates[first], candidates, values, give)
    }

    /// Sorts the candidates of the patterns after `first`, so that they can be looked up.
    #[inline]
    pub fn prepare(&self, first: usize, candidates: &mut [Vec<Property<'_>>]) {
        for pattern in &self.orders[first][1..] {
            if let Some((place, _)) = pattern.lookup {
                candidates[pattern.index].sort_by_key(|property| property[place]);
            }
        }
    }

    /// Gives the solutions in which the pattern `first` matches one of `own`. It leaves the `values` empty.
    #[inline]
    pub fn solve_from<'t>(
        &self,
        first: usize,
        subject: &'t str,
        own: &[Property<'t>],
        candidates: &[Vec<Property<'t>>],
        values: &mut [&'t str],
        give: &mut impl FnMut(&[&'t str]) -> Flow,
    ) -> Flow {
        self.subject.unify(subject, values);
        let flow = search(&self.orders[first], own, candidates, values, give);
        for &slot in &self.variables {
            values[slot] = "";
        }
        flow
    }
}

impl Pattern {
    fn new(
        index: usize,
        [_, predicate, object]: &[Node; 3],
        graph: Option<&Node>,
        bound: &mut Slots,
    ) -> Self {
        let nodes = [Some(predicate), Some(object), graph];
        // The object tells statements apart best.
        let lookup = [1, 0, 2].into_iter().find_map(|place| {
            let slot = nodes[place]?.slot()?;
            bound.contains(&slot).then_some((place, slot))
        });
        Self {
            index,
            places: nodes.map(|node| place(node, bound)),
            lookup,
        }
    }
}

/// The pattern to start with, given the number of distinct candidates of each.
#[inline]
pub(super) fn first_pattern(counts: impl Iterator<Item = usize>) -> usize {
    let many = counts.enumerate().filter(|&(_, count)| count > MANY);
    many.max_by_key(|&(_, count)| count)
        .map_or(0, |most| most.0)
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
    own: &[Property<'t>],
    candidates: &[Vec<Property<'t>>],
    values: &mut [&'t str],
    give: &mut impl FnMut(&[&'t str]) -> Flow,
) -> Flow {
    for property in own {
        let mut pairs = patterns[0].places.iter().zip(property);
        if !pairs.all(|(place, content)| place.unify(content, values)) {
            continue;
        }
        let Some(next) = patterns.get(1) else {
            give(values)?;
            continue;
        };
        let mut fitting = &candidates[next.index][..];
        if let Some((place, slot)) = next.lookup {
            fitting = &fitting[fitting.partition_point(|it| it[place] < values[slot])..];
            fitting = &fitting[..fitting.partition_point(|it| it[place] == values[slot])];
        }
        search(&patterns[1..], fitting, candidates, values, give)?;
    }
    Ok(())
}
