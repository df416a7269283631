//! Turns solutions into the answers of a query's form.

use std::ops::ControlFlow;

use hashbrown::HashSet;
use oxrdf::{Quad, Term, TermRef, Triple};

use super::algebra::Slot;
use super::cell::Cell;
use super::encoded::{self, push_property, push_term, take_field, take_property};
use super::parsed::{Form, Parsed};
use super::seen::Seen;
use super::statement_digest::StatementDigester;
use super::stop::{Flow, Stop, enough_if, failure};
use super::store::{DEFAULT_GRAPH, Store};
use super::template::Template;
use crate::Resources;
use crate::common::error::Result;
use crate::graph::dictionary::{Id, Stored};

/// A piece of a query's result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Answer {
    /// A value for each of [`Query::variables`](super::Query::variables), or `None` where it is unbound.
    Solution(Vec<Option<Term>>),
    /// Whether the pattern has a solution.
    Boolean(bool),
    /// A triple of the template, or of a description.
    Triple(Triple),
    /// A statement from a GRAPH in the template. It is never in the default graph.
    Quad(Quad),
}

pub(super) struct Answers<F> {
    receiver: F,
    /// Whether anything has been found.
    pub has_any: bool,
    template: Template,
    /// The statements so far, if repeats are dropped.
    constructed: Option<Constructed>,
    described: HashSet<Id>,
}

struct Constructed {
    seen: Seen,
    digester: StatementDigester,
    text: String,
}

impl Constructed {
    fn admit(&mut self, quad: &Quad) -> Result<bool> {
        let (quad, text) = (quad.as_ref(), &mut self.text);
        self.seen.admit(self.digester.digest(&quad), || {
            text.clear();
            push_term(quad.subject.into(), text);
            push_property(quad, text);
            text
        })
    }
}

impl<F: FnMut(Answer) -> ControlFlow<()>> Answers<F> {
    /// With `resources`, a statement that has been constructed before is dropped.
    pub fn new(receiver: F, resources: Option<Resources>) -> Self {
        Self {
            receiver,
            has_any: false,
            template: Template::default(),
            constructed: resources.map(|resources| Constructed {
                seen: Seen::new(resources),
                digester: StatementDigester::new(),
                text: String::new(),
            }),
            described: HashSet::new(),
        }
    }

    pub fn take(
        &mut self,
        query: &Parsed,
        store: &Store,
        row: &[Cell<'_>],
        columns: &[Slot],
    ) -> Flow {
        let cells = columns.iter().map(|&column| &row[column]);
        let values = cells.clone().map(|cell| cell.term(&store.dictionary));
        self.has_any |= query.form != Form::Describe;
        match query.form {
            Form::Select => enough_if((self.receiver)(Answer::Solution(values.collect()))),
            Form::Ask => Err(Stop::Enough),
            Form::Construct => self.template.fill(query, values, &mut |quad| {
                if let Some(constructed) = &mut self.constructed
                    && !constructed.admit(&quad)?
                {
                    return Ok(());
                }
                // A receiver that has had enough wants none of those that were put off.
                enough_if((self.receiver)(statement(quad))).inspect_err(|_| self.constructed = None)
            }),
            Form::Describe => cells
                .filter_map(Cell::id)
                .try_for_each(|id| self.describe(id, store)),
        }
    }

    /// The statements of a resource, and of the blank nodes that they lead to.
    pub fn describe(&mut self, resource: Id, store: &Store) -> Flow {
        let mut waiting = vec![resource];
        while let Some(subject) = waiting.pop() {
            if !self.described.insert(subject) {
                continue;
            }
            for row in store
                .statements
                .matching([Some(subject), None, None, Some(DEFAULT_GRAPH)])
            {
                if let Stored::Term(TermRef::BlankNode(_)) = store.dictionary.borrow(row[2]) {
                    waiting.push(row[2]);
                }
                let triple = store.dictionary.triple([row[0], row[1], row[2]]);
                self.has_any = true;
                enough_if((self.receiver)(Answer::Triple(triple)))?;
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, query: &Parsed) -> Result {
        if query.form == Form::Ask {
            let _ = (self.receiver)(Answer::Boolean(self.has_any));
        }
        let Some(constructed) = self.constructed.take() else {
            return Ok(());
        };
        failure(constructed.seen.finish(|mut text| {
            let subject = take_field(&mut text);
            let quad =
                encoded::with_quad(subject, take_property(&mut text), |quad| quad.into_owned());
            enough_if((self.receiver)(statement(quad)))
        }))
    }
}

fn statement(quad: Quad) -> Answer {
    if quad.graph_name.is_default_graph() {
        Answer::Triple(quad.into())
    } else {
        Answer::Quad(quad)
    }
}
