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

    /// Makes the copies. A pattern that nothing uses is stated as it is.
    pub fn finish(self, out: &mut Output<'_>) -> Result {
        let target = |triple: &Triple| {
            let name = (triple.predicate == COPY).then(|| triple.object.to_string())?;
            self.patterns.get_key_value(&name)
        };
        let used: HashSet<_> = self.held.iter().filter_map(target).map(|t| t.0).collect();
        for triple in &self.held {
            if used.contains(&triple.subject.to_string()) {
                continue;
            }
            let (mut seen, mut waiting) = (HashSet::new(), vec![triple]);
            while let Some(next) = waiting.pop() {
                let Some((name, members)) = target(next) else {
                    let copy = TripleRef::new(&triple.subject, &next.predicate, &next.object);
                    out.quad(copy.in_graph(GraphNameRef::DefaultGraph))?;
                    continue;
                };
                if seen.insert(name) {
                    charge(members.len() * size_of::<usize>(), out)?;
                    let members = members.iter().rev().map(|&index| &self.held[index]);
                    waiting.extend(members.filter(|member| !declares(member.as_ref())));
                }
            }
        }
        Ok(())
    }
}
