//! Fills in a CONSTRUCT template. New blank nodes are numbered, so every run gives the same.

use hashbrown::HashMap;
use oxrdf::{BlankNode, Term, Triple};

use super::algebra::{Node, Slot, Step};
use super::labels::PREFIX;
use super::parsed::Parsed;

#[derive(Default)]
pub(super) struct Template {
    made: u64,
    /// The values of this solution, and the template's own nodes and triple terms.
    terms: HashMap<Slot, Option<Term>>,
}

impl Template {
    /// A pattern with an unbound variable, or with a term that cannot stand there, gives nothing.
    pub fn fill<'a>(
        &'a mut self,
        query: &'a Parsed,
        values: impl Iterator<Item = Option<Term>>,
    ) -> impl Iterator<Item = Triple> + 'a {
        self.terms.clear();
        self.terms
            .extend(query.select.projection.iter().copied().zip(values));
        query.template.iter().filter_map(|step| match step {
            Step::Triple(nodes) => self.triple(nodes),
            Step::TripleTerm(whole, nodes) => {
                let term = self.triple(nodes).map(Term::from);
                self.terms.insert(*whole, term);
                None
            }
            _ => None,
        })
    }

    fn triple(&mut self, nodes: &[Node; 3]) -> Option<Triple> {
        let [subject, predicate, object] = nodes.each_ref().map(|node| match node {
            Node::Constant(term) => Some(term.clone()),
            Node::Variable(slot) => self
                .terms
                .entry(*slot)
                .or_insert_with(|| {
                    self.made += 1;
                    Some(BlankNode::new_unchecked(format!("{PREFIX}{}", self.made)).into())
                })
                .clone(),
        });
        Triple::from_terms(subject?, predicate?, object?).ok()
    }
}
