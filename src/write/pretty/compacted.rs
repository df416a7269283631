//! JSON-LD for people, in the user's context.

use std::io::{self, Write};
use std::sync::Arc;

use hashbrown::HashMap;
use oxrdf::vocab::rdf;

use super::layout::Layout;
use crate::graph::dictionary::{Id, Stored};
use crate::write::jsonld::compaction::{Body, Node, OutputContext, Value};
use crate::write::pen::Pen;
use crate::write::terms::Term;
use crate::write::writer::BUFFER_SIZE;

type WriteLayout = fn(&Layout<'_>, &Arc<OutputContext>, Pen, &mut dyn Write) -> io::Result<()>;

/// A pointer to the function below.
pub(in crate::write) struct WriteCompacted(pub(super) WriteLayout);

impl WriteCompacted {
    pub fn new() -> Self {
        Self(write)
    }
}

fn write(
    layout: &Layout<'_>,
    context: &Arc<OutputContext>,
    mut pen: Pen,
    output: &mut dyn Write,
) -> io::Result<()> {
    let nodes = Nodes::new(layout);
    let mut body = Body::new(context, &pen, true);
    let mut roots = layout.roots.clone();
    roots.retain(|&block| !nodes.nested_graphs.contains_key(&layout.head(block).graph));
    if let [only] = roots[..]
        && layout.head(only).graph == 0
    {
        body.finish_with(&mut pen, &nodes.node(only));
        return output.write_all(&pen.text);
    }
    for blocks in roots.chunk_by(|&a, &b| layout.head(a).graph == layout.head(b).graph) {
        let name = layout.head(blocks[0]).graph;
        if name != 0 {
            body.open_graph(&mut pen, nodes.term(name));
        }
        for &block in blocks {
            body.node(&mut pen, &nodes.node(block));
            if pen.text.len() >= BUFFER_SIZE {
                output.write_all(&pen.text)?;
                pen.text.clear();
            }
        }
        body.close_graph(&mut pen);
    }
    body.finish(&mut pen);
    output.write_all(&pen.text)
}

/// Makes node objects of blocks.
struct Nodes<'l> {
    layout: &'l Layout<'l>,
    /// The blocks of each graph whose name is a blank node that stands in just one other place, as
    /// an object in the default graph. Such a graph is written in that place.
    nested_graphs: HashMap<Id, &'l [usize]>,
}

impl<'l> Nodes<'l> {
    fn new(layout: &'l Layout<'l>) -> Self {
        let graph_of = |block: usize| layout.head(block).graph;
        let mut nested_graphs: HashMap<_, _> = layout
            .roots
            .chunk_by(|&a, &b| graph_of(a) == graph_of(b))
            .map(|blocks| (graph_of(blocks[0]), blocks))
            .filter(|&(name, _)| layout.graph.is_blank(name))
            .collect();
        let mut uses = HashMap::<Id, usize>::new();
        for row in &layout.graph.rows {
            nested_graphs.remove(&row.subject);
            if row.graph != 0 {
                nested_graphs.remove(&row.object);
            } else if nested_graphs.contains_key(&row.object) {
                *uses.entry(row.object).or_default() += 1;
            }
        }
        nested_graphs.retain(|name, _| uses.get(name) == Some(&1));
        Self {
            layout,
            nested_graphs,
        }
    }

    /// A blank node must not be anonymous.
    fn term(&self, id: Id) -> Term<'l> {
        match self.layout.graph.term(id) {
            Stored::Term(term @ (Term::Iri(_) | Term::Literal(_))) => term,
            _ => Term::Blank(&self.layout.labels[&id]),
        }
    }

    fn node(&self, block: usize) -> Node<'l> {
        let (layout, head) = (self.layout, self.layout.head(block));
        let mut node = Node::default();
        if !layout.is_anonymous(head.subject) {
            node.id = Some(self.term(head.subject));
        }
        for (_, row) in layout.rows(block) {
            let value = self.value(row.graph, row.object);
            node.add(layout.graph.iri(row.predicate), value);
        }
        node
    }

    fn value(&self, graph: Id, id: Id) -> Value<'l> {
        let layout = self.layout;
        if let Some(blocks) = self.nested_graphs.get(&id) {
            return Value::Graph(blocks.iter().map(|&block| self.node(block)).collect());
        }
        if !layout.is_anonymous(id) {
            return Value::Term(self.term(id));
        }
        match layout.block(graph, id) {
            None => Value::Node(Node::default()),
            Some(block) if layout.blocks[block].is_list => {
                let item = |id| {
                    if layout.graph.iri(id) == rdf::NIL.as_str() {
                        return Value::List(Vec::new());
                    }
                    self.value(graph, id)
                };
                Value::List(layout.items(block).map(item).collect())
            }
            Some(block) => Value::Node(self.node(block)),
        }
    }
}
