//! HTML+RDFa 3.5: property copying. A pattern may be used anywhere, so it waits for the end.

use hashbrown::{HashMap, HashSet};
use oxrdf::vocab::rdf;
use oxrdf::{GraphNameRef, NamedNodeRef, TermRef, Triple, TripleRef};

use super::element::check_held;
use super::names::charge;
use crate::common::error::Result;
use crate::common::output::Output;

pub(super) const PATTERN: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/ns/rdfa#Pattern");
const COPY: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://www.w3.org/ns/rdfa#copy");

#[derive(Default)]
pub(super) struct Patterns {
    /// Each use of a pattern, and all that is said of one.
    held: Vec<Triple>,
    /// Indices into `held`, by the pattern in N-Triples.
    patterns: HashMap<String, Vec<usize>>,
    size: usize,
    copying: Option<Box<Copying>>,
}

fn declares(triple: TripleRef<'_>) -> bool {
    triple.predicate == rdf::TYPE && triple.object == TermRef::from(PATTERN)
}

impl Patterns {
    /// Whether it keeps the triple for later.
    #[inline]
    pub fn takes(&mut self, triple: TripleRef<'_>, out: &mut Output<'_>) -> Result<bool> {
        if self.patterns.is_empty() && triple.predicate != COPY && !declares(triple) {
            return Ok(false);
        }
        let subject = triple.subject.to_string();
        if declares(triple) {
            self.patterns.entry_ref(&subject).or_default();
        }
        match self.patterns.get_mut(&subject) {
            Some(members) => members.push(self.held.len()),
            None if triple.predicate != COPY => return Ok(false),
            None => {}
        }
        self.size += size_of::<Triple>() + subject.len() + triple.to_string().len();
        self.held.push(triple.into_owned());
        check_held(self.size, out).map(|()| true)
    }

    /// Makes the copies. A pattern that nothing uses is stated as it is. After a pause, call it again.
    pub fn finish(&mut self, out: &mut Output<'_>) -> Result {
        let mut copying = match self.copying.take() {
            Some(copying) => copying,
            None => Box::new(Copying::of(std::mem::take(self))),
        };
        while !out.pauses() {
            if !copying.step(out)? {
                return Ok(());
            }
        }
        self.copying = Some(copying);
        Ok(())
    }
}

/// The copying that is under way, with patterns as numbers.
struct Copying {
    held: Vec<Triple>,
    /// For each of `held`, the pattern that it uses.
    uses: Vec<Option<usize>>,
    /// For each pattern, what is said of it, but for its being one.
    members: Vec<Vec<usize>>,
    /// The triples that are yet to be stated or followed, last first: those of no pattern in use.
    roots: Vec<usize>,
    root: usize,
    /// What the root has led to so far and is yet to be stated or followed, last first.
    waiting: Vec<usize>,
    /// For each pattern, the latest root that has led to it.
    reached_from: Vec<Option<usize>>,
}

impl Copying {
    fn of(Patterns { held, patterns, .. }: Patterns) -> Self {
        let (names, mut members): (Vec<_>, Vec<_>) = patterns.into_iter().unzip();
        let numbers: HashMap<_, _> = names.into_iter().zip(0..).collect();
        for members in &mut members {
            members.retain(|&index| !declares(held[index].as_ref()));
        }
        let mut uses = vec![None; held.len()];
        for (index, triple) in held.iter().enumerate() {
            if triple.predicate == COPY {
                uses[index] = numbers.get(&triple.object.to_string()).copied();
            }
        }
        let used: HashSet<_> = uses.iter().flatten().copied().collect();
        let is_root = |&index: &usize| {
            let own = numbers.get(&held[index].subject.to_string());
            own.is_none_or(|pattern| !used.contains(pattern))
        };
        Self {
            roots: (0..held.len()).rev().filter(is_root).collect(),
            root: 0,
            waiting: Vec::new(),
            reached_from: vec![None; members.len()],
            held,
            uses,
            members,
        }
    }

    /// States one copy or follows one use, and tells whether there was any to do.
    fn step(&mut self, out: &mut Output<'_>) -> Result<bool> {
        let next = match self.waiting.pop() {
            Some(next) => next,
            None if let Some(root) = self.roots.pop() => {
                self.root = root;
                root
            }
            None => return Ok(false),
        };
        let Some(pattern) = self.uses[next] else {
            let (root, next) = (&self.held[self.root], &self.held[next]);
            let copy = TripleRef::new(&root.subject, &next.predicate, &next.object);
            out.quad(copy.in_graph(GraphNameRef::DefaultGraph))?;
            return Ok(true);
        };
        out.spend(size_of::<u64>());
        if self.reached_from[pattern].replace(self.root) != Some(self.root) {
            let members = &self.members[pattern];
            charge((members.len() + 1) * size_of::<u64>(), out)?;
            self.waiting.extend(members.iter().rev());
        }
        Ok(true)
    }
}
