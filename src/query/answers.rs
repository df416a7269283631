//! Turns solutions into the answers of a query's form.

use std::ops::ControlFlow;

use hashbrown::HashSet;
use oxrdf::{Quad, Term, TermRef, Triple};

use super::algebra::Slot;
use super::cell::Cell;
use super::parsed::{Form, Parsed};
use super::seen::Seen;
use super::store::{DEFAULT_GRAPH, Store};
use super::template::Template;
use crate::Error;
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
    constructed: Option<Seen>,
    /// Why those could not be remembered, which has ended the answers.
    pub error: Option<Error>,
    described: HashSet<Id>,
}

impl<F: FnMut(Answer) -> ControlFlow<()>> Answers<F> {
    pub fn new(receiver: F, constructed: Option<Seen>) -> Self {
        Self {
            receiver,
            has_any: false,
            template: Template::default(),
            constructed,
            error: None,
            described: HashSet::new(),
        }
    }

    pub fn take(
        &mut self,
        query: &Parsed,
        store: &Store,
        row: &[Cell<'_>],
        columns: &[Slot],
    ) -> ControlFlow<()> {
        let cells = columns.iter().map(|&column| &row[column]);
        let values = cells.clone().map(|cell| cell.term(&store.dictionary));
        self.has_any |= query.form != Form::Describe;
        match query.form {
            Form::Select => (self.receiver)(Answer::Solution(values.collect())),
            Form::Ask => ControlFlow::Break(()),
            Form::Construct => self.template.fill(query, values, &mut |quad| {
                let constructed = self.constructed.as_mut();
                match constructed.map_or(Ok(true), |seen| seen.admit(quad.as_ref())) {
                    Ok(true) => {
                        let flow = (self.receiver)(statement(quad));
                        if flow.is_break() {
                            // The receiver wants none of those that were put off.
                            self.constructed = None;
                        }
                        flow
                    }
                    Ok(false) => ControlFlow::Continue(()),
                    Err(error) => {
                        self.error = Some(error);
                        ControlFlow::Break(())
                    }
                }
            }),
            Form::Describe => {
                for id in cells.filter_map(Cell::id) {
                    self.describe(id, store)?;
                }
                ControlFlow::Continue(())
            }
        }
    }

    /// The statements of a resource, and of the blank nodes that they lead to.
    pub fn describe(&mut self, resource: Id, store: &Store) -> ControlFlow<()> {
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
                (self.receiver)(Answer::Triple(triple))?;
            }
        }
        ControlFlow::Continue(())
    }

    pub fn finish(&mut self, query: &Parsed) -> Result<(), Error> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        if query.form == Form::Ask {
            let _ = (self.receiver)(Answer::Boolean(self.has_any));
        }
        match self.constructed.take() {
            Some(seen) => seen.finish(|quad| (self.receiver)(statement(quad.into_owned()))),
            None => Ok(()),
        }
    }
}

fn statement(quad: Quad) -> Answer {
    if quad.graph_name.is_default_graph() {
        Answer::Triple(quad.into())
    } else {
        Answer::Quad(quad)
    }
}
