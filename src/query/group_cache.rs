//! Speeds up the commonest query of a dump, which lists or counts the distinct IRIs in one place of
//! a statement. It caches the groups of recent IRIs, so most statements need no solution built.

use oxrdf::TermRef;

use super::algebra::{Aggregate, Operator, Select};
use super::stream::Stream;
use super::value::SetFunction;
use crate::common::text::slot;

const SLOTS: usize = 256;
const MAX_LENGTH: usize = 256;

pub(super) struct GroupCache {
    /// 0 for the subject, 1 for the predicate and 2 for the object.
    place: usize,
    /// IRIs, each with its group.
    recent: Vec<Option<(String, usize)>>,
}

impl GroupCache {
    pub fn of(select: &Select, stream: &Stream) -> Option<Self> {
        let counts_all = |aggregate: &Aggregate| {
            let is_bound = match aggregate.argument.as_ref().map(|it| &it.operator) {
                None => true,
                Some(Operator::Variable(slot)) => stream.place_of(*slot).is_some(),
                Some(_) => false,
            };
            is_bound && matches!(aggregate.function, SetFunction::Count) && !aggregate.distinct
        };
        let is_plain_distinct = select.distinct
            && select.order.is_empty()
            && select.expressions.is_empty()
            && select.having.is_empty()
            && select.values.is_none();
        let keys = match &select.grouping {
            Some(grouping)
                if grouping.expressions.is_empty()
                    && grouping.aggregates.iter().all(counts_all) =>
            {
                &grouping.keys[..]
            }
            None if is_plain_distinct => &select.projection[..],
            _ => return None,
        };
        let &[key] = keys else {
            return None;
        };
        Some(Self {
            place: stream.place_of(key)?,
            recent: vec![None; SLOTS],
        })
    }

    #[inline]
    fn locate<'t>(&self, terms: &[TermRef<'t>; 3]) -> Option<(usize, &'t str)> {
        let TermRef::NamedNode(iri) = terms[self.place] else {
            return None;
        };
        let iri = Some(iri.as_str()).filter(|iri| iri.len() <= MAX_LENGTH)?;
        Some((slot::of_text(iri, SLOTS), iri))
    }

    /// The group of a statement, if it is known.
    #[inline]
    pub fn find(&self, terms: &[TermRef<'_>; 3]) -> Option<usize> {
        let (slot, iri) = self.locate(terms)?;
        let (known, group) = self.recent[slot].as_ref()?;
        (known == iri).then_some(*group)
    }

    pub fn note(&mut self, terms: &[TermRef<'_>; 3], group: usize) {
        if let Some((slot, iri)) = self.locate(terms) {
            let known = self.recent[slot].get_or_insert_default();
            iri.clone_into(&mut known.0);
            known.1 = group;
        }
    }
}
