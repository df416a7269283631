//! Compaction as statements arrive: a node object for each run of one subject.

use std::sync::Arc;

use oxrdf::{Quad, QuadRef};

use super::{Body, Node, OutputContext, Value};
use crate::write::jsonld::check;
use crate::write::pen::Pen;
use crate::write::terms::{Term, graph_name};

/// A run is cut once it takes about this many bytes.
const MAX_RUN_SIZE: usize = 4 << 20;

#[derive(Clone)]
pub(in crate::write) struct Stream {
    body: Body,
    /// It waits for its end, since a type may change the meaning of every key.
    run: Vec<Quad>,
    size: usize,
}

impl Stream {
    pub fn new(output: &Arc<OutputContext>, pen: &Pen) -> Self {
        Self {
            body: Body::new(output, pen, false),
            run: Vec::new(),
            size: 0,
        }
    }

    pub fn write(&mut self, pen: &mut Pen, quad: &QuadRef<'_>) -> Result<(), String> {
        let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
        let mut size = size_of::<Quad>();
        for term in terms.into_iter().chain(graph_name(quad.graph_name)) {
            let term = Term::new(term);
            size += check(term)?.map_or(0, str::len);
            if let Term::Literal(literal) = term {
                size += literal.value().len();
            }
        }
        let goes_on = self.run.last().is_some_and(|last| {
            last.subject.as_ref() == quad.subject && last.graph_name.as_ref() == quad.graph_name
        });
        if !goes_on || self.size > MAX_RUN_SIZE {
            self.end_run(pen);
        }
        self.run.push(quad.into_owned());
        self.size += size;
        Ok(())
    }

    fn end_run(&mut self, pen: &mut Pen) {
        let Some(first) = self.run.first() else {
            return;
        };
        if let Some(name) = graph_name(first.graph_name.as_ref()) {
            self.body.open_graph(pen, Term::new(name));
        }
        self.body.node(pen, &node(&mut self.run));
        self.body.close_graph(pen);
        self.run.clear();
        self.size = 0;
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        match self.run.first() {
            Some(first) if first.graph_name.is_default_graph() => {
                self.body.finish_with(pen, &node(&mut self.run));
            }
            _ => {
                self.end_run(pen);
                self.body.finish(pen);
            }
        }
    }
}

fn node(run: &mut [Quad]) -> Node<'_> {
    run.sort_by(|a, b| a.predicate.cmp(&b.predicate));
    let mut node = Node::default();
    for quad in run.iter() {
        node.id = Some(Term::new(&quad.subject));
        let object = Value::Term(Term::new(&quad.object));
        node.add(quad.predicate.as_str(), object);
    }
    node
}
