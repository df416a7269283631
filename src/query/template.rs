//! Fills in a CONSTRUCT template. New blank nodes are numbered, so every run gives the same.

use hashbrown::HashMap;
use oxrdf::{BlankNode, GraphName, Quad, Term, Triple};

use super::algebra::{Node, Slot, Step};
use super::labels::PREFIX;
use super::parsed::Parsed;
use super::stop::Flow;

#[derive(Default)]
pub(super) struct Template {
    made: u64,
    /// The values of this solution, and the template's own nodes and triple terms.
    terms: HashMap<Slot, Option<Term>>,
}

/// Whether two statements, which differ in the variables `statement`, may give the same triple.
pub(super) fn may_repeat(query: &Parsed, statement: &[Slot]) -> bool {
    match &query.template[..] {
        [] => false,
        [Step::Triple(nodes)] => {
            let is_used = |&slot: &Slot| nodes.iter().any(|node| node.slot() == Some(slot));
            !statement.iter().all(is_used)
        }
        _ => true,
    }
}

impl Template {
    /// A pattern with an unbound variable, or with a term that cannot stand there, gives nothing.
    pub fn fill(
        &mut self,
        query: &Parsed,
        values: impl Iterator<Item = Option<Term>>,
        give: &mut impl FnMut(Quad) -> Flow,
    ) -> Flow {
        self.terms.clear();
        self.terms
            .extend(query.select.projection.iter().copied().zip(values));
        self.fill_graph(&query.template, &GraphName::DefaultGraph, give)
    }

    fn fill_graph(
        &mut self,
        steps: &[Step],
        graph: &GraphName,
        give: &mut impl FnMut(Quad) -> Flow,
    ) -> Flow {
        for step in steps {
            match step {
                Step::Triple(nodes) => {
                    if let Some(triple) = self.triple(nodes) {
                        give(triple.in_graph(graph.clone()))?;
                    }
                }
                Step::TripleTerm(whole, nodes) => {
                    let term = self.triple(nodes).map(Term::from);
                    self.terms.insert(*whole, term);
                }
                Step::Graph(name, group) => {
                    let name = match self.term(name) {
                        Some(Term::NamedNode(name)) => name.into(),
                        Some(Term::BlankNode(name)) => name.into(),
                        _ => continue,
                    };
                    self.fill_graph(&group.steps, &name, give)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn triple(&mut self, nodes: &[Node; 3]) -> Option<Triple> {
        let [subject, predicate, object] = nodes.each_ref().map(|node| self.term(node));
        Triple::from_terms(subject?, predicate?, object?).ok()
    }

    fn term(&mut self, node: &Node) -> Option<Term> {
        match node {
            Node::Constant(term) => Some(term.clone()),
            Node::Variable(slot) => self
                .terms
                .entry(*slot)
                .or_insert_with(|| {
                    self.made += 1;
                    Some(BlankNode::new_unchecked(format!("{PREFIX}{}", self.made)).into())
                })
                .clone(),
        }
    }
}
