//! The document around the nodes: its context, its `@graph`, and those of named graphs.

use std::sync::Arc;

use super::active::Active;
use super::json::{Compacted, Entries, new_line, put_key};
use super::nodes::Compactor;
use super::{Node, OutputContext};
use crate::engine::json::Json;
use crate::syntax::jsonld::context::Context;
use crate::syntax::jsonld::keyword::Keyword;
use crate::write::pen::Pen;
use crate::write::terms::Term;

#[derive(Clone)]
pub(in crate::write) struct Body {
    output: Arc<OutputContext>,
    /// The context as it is written, and what it gives.
    json: Json,
    root: Arc<Active>,
    empty: Arc<Active>,
    is_pretty: bool,
    is_open: bool,
    /// The context inside the named graph that is open.
    graph: Option<Arc<Active>>,
    /// The innermost array has an item.
    needs_comma: bool,
}

fn null_context() -> (String, Compacted) {
    ("@context".into(), Compacted::from(&Json::Null))
}

impl Body {
    pub fn new(output: &Arc<OutputContext>, pen: &Pen, is_pretty: bool) -> Self {
        let (mut json, mut root) = (output.json.clone(), output.root.clone());
        if let Some(base) = &pen.base {
            if base.is_declared {
                let entry = ("@base".into(), Json::String(base.as_str().into()));
                let declaration = Json::Object(Arc::new([entry].into()));
                json = Json::Array(json.items().iter().cloned().chain([declaration]).collect());
            }
            // In an array, a context propagates whatever it says. Such a one keeps its IRIs in full.
            if root.previous.is_some() {
                json = output.json.clone();
            } else if base.is_declared || root.context.lacks_base() {
                root = Active::new(root.context.with_base(base.as_str()).into(), None);
            }
        }
        Self {
            output: output.clone(),
            json,
            root,
            empty: Active::new(Context::new(None).into(), None),
            is_pretty,
            is_open: false,
            graph: None,
            needs_comma: false,
        }
    }

    fn depth(&self, depth: usize) -> Option<usize> {
        self.is_pretty.then_some(depth)
    }

    fn compact(&self, active: &Arc<Active>, node: &Node<'_>) -> Option<Entries> {
        Compactor::new(&self.output)
            .root(active, node)
            .or_else(|| Compactor::plain(&self.output).root(active, node))
    }

    /// Puts an object's `entries` and the start of its `@graph`.
    fn open_object(&mut self, pen: &mut Pen, entries: Entries, graph_key: &str, depth: usize) {
        let inner = self.depth(depth + 1);
        pen.put("{");
        for (key, value) in entries {
            new_line(pen, inner);
            put_key(pen, &key, inner);
            value.put(pen, inner);
            pen.put(",");
        }
        new_line(pen, inner);
        put_key(pen, graph_key, inner);
        pen.put("[");
        self.needs_comma = false;
    }

    fn close_object(&mut self, pen: &mut Pen, depth: usize) {
        new_line(pen, self.depth(depth + 1));
        pen.put("]");
        new_line(pen, self.depth(depth));
        pen.put("}");
        self.needs_comma = true;
    }

    fn context_entry(&self) -> (String, Compacted) {
        ("@context".into(), Compacted::from(&self.json))
    }

    fn open(&mut self, pen: &mut Pen) {
        if !std::mem::replace(&mut self.is_open, true) {
            let key = self.root.alias(Keyword::Graph, &[]);
            self.open_object(pen, vec![self.context_entry()], &key, 0);
        }
    }

    /// Starts an item of the innermost array, and gives its depth.
    fn next_item(&mut self, pen: &mut Pen) -> usize {
        self.open(pen);
        if std::mem::replace(&mut self.needs_comma, true) {
            pen.put(",");
        }
        let depth = if self.graph.is_some() { 4 } else { 2 };
        if !self.is_pretty && self.graph.is_none() {
            pen.put("\n");
        }
        new_line(pen, self.depth(depth));
        depth
    }

    pub fn open_graph(&mut self, pen: &mut Pen, name: Term<'_>) {
        let depth = self.next_item(pen);
        let (mut active, mut entries) = (self.root.reverted().clone(), Entries::new());
        if active.id(name).is_none() {
            active = self.empty.clone();
            entries.push(null_context());
        }
        let id = active.id(name).expect(IN_FULL);
        entries.push((active.alias(Keyword::Id, &[]), Compacted::String(id)));
        self.open_object(pen, entries, &active.alias(Keyword::Graph, &[]), depth);
        self.graph = Some(active);
    }

    pub fn close_graph(&mut self, pen: &mut Pen) {
        if self.graph.take().is_some() {
            self.close_object(pen, 2);
        }
    }

    pub fn node(&mut self, pen: &mut Pen, node: &Node<'_>) {
        let depth = self.next_item(pen);
        let active = self.graph.as_ref().unwrap_or(self.root.reverted());
        let entries = self.compact(active, node).unwrap_or_else(|| {
            let mut entries = self.compact(&self.empty, node).expect(IN_FULL);
            entries.insert(0, null_context());
            entries
        });
        Compacted::Object(entries).put(pen, self.depth(depth));
    }

    /// Ends the document with a node of the default graph. If that is the only one, it is the document.
    pub fn finish_with(&mut self, pen: &mut Pen, node: &Node<'_>) {
        if !self.is_open
            && let Some(mut entries) = self.compact(&self.root, node)
        {
            entries.insert(0, self.context_entry());
            Compacted::Object(entries).put(pen, self.depth(0));
            return pen.put("\n");
        }
        self.node(pen, node);
        self.finish(pen);
    }

    pub fn finish(&mut self, pen: &mut Pen) {
        self.open(pen);
        self.close_graph(pen);
        if !self.is_pretty {
            pen.put("\n");
        }
        self.close_object(pen, 0);
        pen.put("\n");
    }
}

const IN_FULL: &str = "the terms were checked, and the empty context misreads none";
